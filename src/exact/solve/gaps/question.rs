//! An input with gaps and its options, and the problem of each of its sizings.

use crate::ask::{Condition, no_such_hole};
use crate::base::budget::{Budget, Stop};
use crate::exact::chart::Tables;
use crate::exact::lattice::{Ball, Slot};
use crate::exact::porous::{ENDLESS, Origin, Sizing, with_spans};
use crate::exact::problem::{Problem, Word};
use crate::exact::solve::question::{EngineRun, enumerator};
use crate::exact::text::{Content, Opening, PorousInput, TokenLanguage};
use crate::grammar::{Alphabet, Terminal};
use crate::{Engine, Error, Options, Result, Suggestion, limits};
use std::ops::{Range, RangeInclusive};

#[derive(Clone)]
pub(crate) struct StencilQuestion<'a> {
    pub language: &'a TokenLanguage,
    pub input: PorousInput,
    pub options: Options,
    pub engine: Engine,
    pub budget: Budget,
    /// Pairs of holes, by their bytes, that take the same token.
    pub equal: Vec<[Range<usize>; 2]>,
    pub counts: Vec<(Terminal, RangeInclusive<usize>)>,
}

impl<'a> StencilQuestion<'a> {
    /// The question about the gaps that `text` marks.
    pub fn new(language: &'a TokenLanguage, text: &str, options: &Options, run: EngineRun) -> Result<Self> {
        let openings = language.openings(&options.porous(text)?.gaps, options, &run.budget)?;
        Self::with_openings(language, text, openings, options, run)
    }

    pub fn with_openings(
        language: &'a TokenLanguage,
        text: &str,
        openings: Vec<Opening>,
        options: &Options,
        EngineRun { engine, budget }: EngineRun,
    ) -> Result<Self> {
        let input = language.read_porous(text, openings, options, &budget)?;
        let (equal, counts) = Default::default();
        let mut question = Self { language, input, options: options.clone(), engine, budget, equal, counts };
        for constraint in &options.constraints {
            question.constrain(&constraint.0)?;
        }
        question.limit_counts();
        Ok(question)
    }

    fn constrain(&mut self, condition: &Condition) -> Result<()> {
        match condition {
            Condition::Hole { hole, tokens, allowed } => {
                let named = tokens.iter().map(|name| self.language.named(name)).collect::<Result<Vec<_>>>()?;
                let stretch = self.hole(*hole)?;
                self.input.stencil.stretches[stretch].narrow(|token| named.contains(&token) == *allowed);
            }
            Condition::Equal(first, second) => {
                let pair = [self.hole(*first)?, self.hole(*second)?];
                let stretches = &mut self.input.stencil.stretches;
                for (own, other) in [(pair[0], pair[1]), (pair[1], pair[0])] {
                    let shared = stretches[other].tokens.clone();
                    stretches[own].narrow(|token| shared.contains(&token));
                    stretches[own].lengths = 1..=1;
                }
                self.equal.push(pair.map(|stretch| stretches[stretch].range.clone()));
            }
            Condition::Count(name, times) => self.counts.push((self.language.named(name)?, times.clone())),
        }
        Ok(())
    }

    /// The stretch of the hole with this number. Its mark is then a hole, even if it could be part of a glued word.
    fn hole(&mut self, number: usize) -> Result<usize> {
        let stretches = &mut self.input.stencil.stretches;
        let holes: Vec<_> = (0..stretches.len()).filter(|&at| stretches[at].origin == Origin::Hole).collect();
        let hole = *holes.get(number).ok_or_else(|| no_such_hole(number, holes.len()))?;
        let (from, to) = (stretches[hole].from, stretches[hole].to);
        for (_, rival) in stretches.iter_mut().enumerate().filter(|(at, s)| *at != hole && s.from < to && from < s.to) {
            rival.narrow(|_| false);
            rival.lengths = 1..=1;
        }
        Ok(hole)
    }

    /// Takes from the gaps and holes the tokens of which the input has as many as a count allows.
    pub fn limit_counts(&mut self) {
        for (token, times) in &self.counts {
            self.input.stencil.limit(*token, *times.end());
        }
        // A gap has an end if each of its tokens has a greatest count.
        let most_of = |token: &Terminal| {
            let bounds = self.counts.iter().filter(|count| count.0 == *token).map(|(_, times)| *times.end());
            bounds.min().unwrap_or(ENDLESS)
        };
        for stretch in self.input.stencil.stretches.iter_mut().filter(|stretch| *stretch.lengths.end() == ENDLESS) {
            let most = stretch.tokens.iter().map(most_of).fold(0, usize::saturating_add);
            if most <= limits::INPUT_TOKENS {
                stretch.lengths = *stretch.lengths.start()..=most;
            }
        }
    }

    pub fn tables(&self) -> Result<Tables<'a>, Stop> {
        self.language.tables(&self.options, &self.budget)
    }

    pub fn has_rules(&self) -> bool {
        self.input.openings.iter().any(|opening| matches!(opening.content, Content::Rule(..)))
    }

    /// Whether a result's text has to pass a test of the caller's or of another grammar.
    pub fn is_tested(&self) -> bool {
        let Options { filter, judge, membership, .. } = &self.options;
        filter.is_some() || judge.is_some() || membership.is_some()
    }

    /// Whether each sentence that the chart of costs finds in the stencil is a completion, in tokens.
    pub fn is_context_free(&self, tables: Tables<'_>) -> bool {
        !self.has_rules() && !self.has_conjuncts(tables)
    }

    /// Whether there is a conjunction, a complement, or a constraint that the stencil does not express.
    pub fn has_conjuncts(&self, tables: Tables<'_>) -> bool {
        let has_own =
            |opening: &Opening| matches!(&opening.content, Content::Rule(rule, _) if !rule.form.is_context_free);
        self.input.openings.iter().any(has_own)
            || !tables.form.is_context_free
            || !self.equal.is_empty()
            || !self.counts.is_empty()
    }

    /// Whether the strings of the stencil stand for all texts. With a lexer, a gap could also end inside a token.
    pub fn covers_all_texts(&self) -> bool {
        self.language.syntax().is_none()
    }

    /// What an answer has to say about how the input was read.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = self.input.notes.clone();
        if !self.covers_all_texts() {
            let most = self.options.max_length.map_or_else(String::new, |most| format!("up to {most} "));
            notes.push(format!(
                "each gap was taken as {most}whole tokens, each in one spelling; a gap could also begin or end inside one"
            ));
        }
        notes
    }

    /// Refuses a question about all results if there may be no end to them.
    pub fn need_length(&self, question: &str) -> Result<()> {
        if self.options.max_length.is_none() {
            return Err(Error::Usage(format!(
                "a gap has no end, so {question} needs the option `max-length`: the most tokens that a gap takes"
            )));
        }
        Ok(())
    }

    /// Hands `work` the problem of `sizing`, whose slots are `slots`. None if it plainly has no answer.
    pub fn with_problem<T>(
        &self,
        (sizing, slots): (&Sizing, Vec<Slot>),
        budget: &Budget,
        work: impl FnOnce(Problem<'_>) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        let placed: Vec<_> = self.input.stencil.placed(sizing).collect();
        let mut spans = Vec::new();
        for run in placed.chunk_by(|a, b| a.0.origin == b.0.origin) {
            let span = run[0].1.start..run[run.len() - 1].1.end;
            if let Some(Content::Rule(facts, _)) = run[0].0.origin.gap().map(|gap| &self.input.openings[gap].content) {
                spans.extend((!span.is_empty()).then_some((&**facts, span)));
            }
        }
        let position = |hole: &Range<usize>| {
            let found = placed.iter().find(|(stretch, _)| stretch.origin == Origin::Hole && stretch.range == *hole);
            found.map_or(0, |(_, positions)| positions.start)
        };
        let equal = self.equal.iter().map(|[first, second]| (position(first), position(second))).collect();

        let mut tables = self.tables()?;
        let (form, alphabet);
        if !spans.is_empty() {
            form = with_spans(self.language.grammar(), &spans, slots.len(), budget)?;
            alphabet = Alphabet::new(&form, tables.alphabet.size as usize, budget)?;
            tables = Tables { form: &form, alphabet: &alphabet, ..tables };
        }
        if tables.form.is_empty() {
            return Ok(None);
        }
        let ball = Ball::new(slots, tables.alphabet.size);
        work(Problem { tables, ball, equal, counts: self.counts.clone(), budget: budget.clone() }).map(Some)
    }

    pub fn slots(&self, sizing: &Sizing) -> Vec<Slot> {
        self.input.stencil.slots(sizing, self.language.offered(&self.options))
    }

    /// Adds the engine's first `most` words to `words`. After a failure those so far are there.
    pub fn find_words(
        &self,
        sized: (&Sizing, Vec<Slot>),
        most: usize,
        budget: &Budget,
        words: &mut Vec<Word>,
    ) -> Result<(), Stop> {
        let list = |problem: Problem<'_>| {
            let mut search = enumerator(problem, self.engine, 0, &self.options);
            for _ in 0..most {
                let Some(word) = search.next_at(0)? else { break };
                words.push(word);
            }
            Ok(())
        };
        self.with_problem(sized, budget, list).map(|_| ())
    }

    pub fn fill(&self, sizing: &Sizing, word: &[Terminal]) -> Option<Suggestion> {
        self.language.fill(&self.input, sizing, word, &self.options)
    }

    /// Whether `text` passes the tests that stand for a language.
    pub fn is_in_language(&self, text: &str) -> bool {
        self.options.judge.iter().chain(&self.options.membership).all(|test| test(text))
    }

    pub fn passes_filter(&self, text: &str) -> bool {
        self.options.filter.as_ref().is_none_or(|test| test(text))
    }
}
