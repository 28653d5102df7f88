//! Random completions of gaps, of varied lengths and branches.
//!
//! A random derivation gives the lengths and a candidate. Where that fails a conjunct or a constraint, the engine looks
//! for a completion of the same lengths that keeps some of the candidate.

use super::question::StencilQuestion;
use super::search::StencilSearch;
use crate::base::budget::Stop;
use crate::exact::lattice::Fits;
use crate::exact::porous::{CostChart, ENDLESS, GapGraph, Origin, RuleFacts, Sizing, Stencil};
use crate::exact::problem::Word;
use crate::exact::text::Content;
use crate::grammar::Normal;
use crate::{Answer, Result, Status, Suggestion, limits};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use rustc_hash::FxHashSet;

/// How many tokens a sample may have beyond the fewest, unless the gaps have a greatest length, and if they do.
const SPREAD: usize = 24;
const WIDEST_SPREAD: usize = 2_000;
/// A gap of at most this many tokens is kept to its length as it is drawn. Otherwise a draw that is too long is dropped.
const LONGEST_UNROLLED: usize = 32;
/// After this many draws in a row that give nothing new, the shortest completions make up the rest.
const MISSES: usize = 100;
/// The shares of a failed candidate's tokens that are kept in turn.
const KEPT_SHARES: [f64; 3] = [0.5, 0.15, 0.0];

struct GapSampler<'q, 'a> {
    question: &'q StencilQuestion<'a>,
    random: Pcg64,
    /// The sizings without any completion.
    barren: FxHashSet<Sizing>,
    seen: FxHashSet<Word>,
}

impl StencilQuestion<'_> {
    pub fn sample(self) -> Result<Answer> {
        let Some(wanted) = self.options.top else {
            self.need_length("a list of all results")?;
            return Ok(self.sample_of(usize::MAX));
        };
        Ok(self.sample_of(wanted))
    }

    fn sample_of(mut self, wanted: usize) -> Answer {
        let mut answer = Answer { notes: self.notes(), ..Answer::new(Status::None, false) };
        let random = Pcg64::seed_from_u64(self.options.seed);
        let mut sampler = GapSampler { question: &self, random, barren: Default::default(), seen: Default::default() };
        let drawn = sampler.fill(wanted, &mut answer.results);
        let seen = sampler.seen;
        self.options.ranker = None;
        match drawn.and_then(|()| StencilSearch::new(self)) {
            Ok(search) => search.without(seen, !answer.results.is_empty()).make_up(wanted, &mut answer),
            Err(stop) => answer.stop(&stop),
        }
        if answer.results.is_empty() { answer } else { Answer { status: Status::Found, ..answer } }
    }
}

impl StencilSearch<'_> {
    /// Adds results to `answer` until it has `wanted`.
    fn make_up(mut self, wanted: usize, answer: &mut Answer) {
        let mut size: usize = answer.results.iter().map(Suggestion::bytes).sum();
        while answer.results.len() < wanted {
            match Stop::within("the results", size, limits::RESULT_BYTES, "bytes").and_then(|()| self.next()) {
                Ok(Some(result)) => size += answer.results.push_mut(result).bytes(),
                ended => return self.conclude(ended.map(|_| ()), answer),
            }
        }
    }
}

impl GapSampler<'_, '_> {
    fn chart<'s>(&self, stencil: &'s Stencil, form: &'s Normal) -> Result<CostChart<'s>, Stop> {
        let budget = &self.question.budget;
        CostChart::new(form, GapGraph::new(stencil, LONGEST_UNROLLED, budget)?, budget)
    }

    /// How many tokens so many `gaps` may have beyond the fewest.
    fn spread(&self, gaps: usize) -> u32 {
        let counted = self.question.counts.iter().map(|(_, times)| *times.start()).fold(SPREAD, usize::saturating_add);
        self.question.options.max_length.map_or(counted, |most| most.saturating_mul(gaps)).min(WIDEST_SPREAD) as u32
    }

    fn fill(&mut self, wanted: usize, results: &mut Vec<Suggestion>) -> Result<(), Stop> {
        let question = self.question;
        let (form, input) = (question.tables()?.form, &question.input);
        let chart = self.chart(&input.stencil, form)?;
        let (mut misses, mut size) = (0, 0);
        while results.len() < wanted && misses < MISSES && chart.has_sentence() {
            Stop::within("the results", size, limits::RESULT_BYTES, "bytes")?;
            let drawn = match question.has_rules().then(|| self.with_rules_drawn()).transpose()? {
                None => self.draw(&input.stencil, &chart)?,
                Some(Some(stencil)) => self.draw(&stencil, &self.chart(&stencil, form)?)?,
                Some(None) => None,
            };
            misses += 1;
            if let Some(result) = drawn {
                (misses, size) = (0, size + result.bytes());
                results.push(result);
            }
        }
        Ok(())
    }

    /// The stencil with a random text in each gap of a rule, unless one is too long.
    fn with_rules_drawn(&mut self) -> Result<Option<Stencil>, Stop> {
        let input = &self.question.input;
        let mut stencil = input.stencil.clone();
        for (gap, opening) in input.openings.iter().enumerate() {
            let Content::Rule(facts, most) = &opening.content else { continue };
            let Some(word) = self.text_of(facts)?.filter(|word| word.len() <= *most) else { return Ok(None) };
            let mut own = stencil.stretches.iter_mut().rev().filter(|stretch| stretch.origin == Origin::Gap(gap));
            if let Some(whole) = own.next() {
                (whole.lengths, whole.spelt) = (word.len()..=word.len(), Some(word));
            }
            own.for_each(|part| part.narrow(|_| false));
        }
        Ok(Some(stencil))
    }

    fn text_of(&mut self, rule: &RuleFacts) -> Result<Option<Word>, Stop> {
        let mut stencil = Stencil::default();
        stencil.push(rule.tokens.clone(), Origin::Gap(0), 0..0).lengths = 0..=ENDLESS;
        let drawn = self.chart(&stencil, &rule.form)?.draw(self.spread(1), &mut self.random, &self.question.budget)?;
        Ok(drawn.map(|(_, word)| word))
    }

    /// One try at a new result, from the `chart` of `stencil`.
    fn draw(&mut self, stencil: &Stencil, chart: &CostChart<'_>) -> Result<Option<Suggestion>, Stop> {
        let question = self.question;
        let spread = self.spread(question.input.openings.len());
        let Some((sizing, word)) = chart.draw(spread, &mut self.random, &question.budget)? else { return Ok(None) };
        let most = question.options.max_length.unwrap_or(ENDLESS).max(1);
        if sizing.iter().any(|&(_, length)| length > most) || self.barren.contains(&sizing) {
            return Ok(None);
        }
        let word =
            if question.has_conjuncts(question.tables()?) { self.mended(stencil, &sizing, word)? } else { Some(word) };
        let Some(word) = word.filter(|word| !self.seen.contains(word)) else { return Ok(None) };
        let Some(result) = question.fill(&sizing, &word).filter(|result| question.is_in_language(&result.text)) else {
            return Ok(None);
        };
        self.seen.insert(word);
        Ok(question.passes_filter(&result.text).then_some(result))
    }

    /// `word` if it is a completion, and otherwise another of `sizing`.
    fn mended(&mut self, stencil: &Stencil, sizing: &Sizing, word: Word) -> Result<Option<Word>, Stop> {
        let (question, budget) = (self.question, &self.question.budget);
        let slots = stencil.slots(sizing, question.language.offered(&question.options));
        if question.with_problem((sizing, slots.clone()), budget, |problem| problem.confirms(&word))? == Some(true) {
            return Ok(Some(word));
        }
        for share in KEPT_SHARES {
            let (mut slots, mut words) = (slots.clone(), Vec::new());
            for (slot, &token) in slots.iter_mut().zip(&word).filter(|_| self.random.random_bool(share)) {
                slot.fits = Fits::Token(token);
            }
            question.find_words((sizing, slots), 1, budget, &mut words)?;
            if !words.is_empty() {
                return Ok(words.pop());
            }
        }
        // Other texts for the rules might do.
        self.barren.extend((!question.has_rules()).then(|| sizing.clone()));
        Ok(None)
    }
}
