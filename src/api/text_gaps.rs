//! The route of gaps in text that a lexer reads: their solver reads by each lead of a mixture in turn.

use super::language::{Combination, Language};
use crate::base::budget::Budget;
use crate::base::porous::{Fill, Fillings, GapMark, PorousText};
use crate::gaps::{OtherOperands, PorousQuestion};
use crate::patch::sort_by_ranker;
use crate::ranked::solve::Excerpts;
use crate::syntax::recognise::Guide;
use crate::{Answer, Next, NextState, Options, Result, Status, Suggestion, Task, Viability};
use std::time::Duration;

/// The fewest results that a caller's ranker gets to choose from.
pub(super) const RANKER_POOL: usize = 100;
/// The time that an exact engine gets when no fill was found that all operands of a mixture take.
const EXACT_TIME: Duration = Duration::from_secs(5);

/// What a solver found, with the marks that its fills are for: the gaps, and any holes among them.
type MarkedFillings = (Vec<GapMark>, Fillings);

/// One question about one text.
pub(super) struct TextGaps<'a> {
    language: &'a Language,
    porous: PorousText<'a>,
    /// Remarks on how its marks were read.
    notes: Vec<String>,
    options: &'a Options,
    budget: &'a Budget,
}

/// A mixture, as one of its operands sees it.
struct BesideLead<'a> {
    mixture: &'a Combination,
    lead: usize,
    budget: &'a Budget,
}

impl OtherOperands for BesideLead<'_> {
    fn accept(&self, text: &str) -> bool {
        self.mixture.accepts(text, self.budget)
    }

    fn guide(&self) -> Box<dyn Guide + '_> {
        Box::new(self.mixture.guide(self.lead))
    }
}

impl Language {
    /// Lends `work` the question of gaps by the lexer, grammar and model of the operand `lead`, or of this language
    /// if it is no mixture. `None` if that has no lexer.
    pub(super) fn with_gap_question<T>(
        &self,
        lead: usize,
        options: &Options,
        budget: &Budget,
        work: impl FnOnce(PorousQuestion<'_>) -> T,
    ) -> Option<T> {
        let mixture = self.mixture();
        let operand = mixture.map_or(self, |mixture| &mixture.operands[lead]);
        let others = mixture.map(|mixture| BesideLead { mixture, lead, budget });
        let others = others.as_ref().map(|others| others as _);
        let (lead, workshop) = (operand.0.about.text.as_ref()?, &operand.0.gaps);
        Some(work(PorousQuestion { lead, tokens: operand.tokens(), workshop, options, budget, others, far_words: &[] }))
    }

    /// The operands that a search for gaps can read by.
    pub(super) fn gap_leads(&self) -> Vec<usize> {
        self.mixture().map_or(vec![0], |mixture| mixture.leads())
    }
}

impl<'a> TextGaps<'a> {
    pub fn new(language: &'a Language, text: &'a str, options: &'a Options, budget: &'a Budget) -> Result<Self> {
        let porous = options.porous(text)?;
        let as_text = |question: PorousQuestion<'_>| question.with_literal_names(&porous);
        let lead = language.gap_leads().first().copied();
        let literal = lead.and_then(|lead| language.with_gap_question(lead, options, budget, as_text)?);
        let (porous, names) = literal.unwrap_or((porous, Vec::new()));
        let note = |name| format!("`{name}` is no rule of {}, so it is taken as text", language.name());
        Ok(Self { language, porous, notes: names.into_iter().map(note).collect(), options, budget })
    }

    fn top(&self) -> usize {
        self.options.top.unwrap_or(usize::MAX)
    }

    /// `kept` is a document's work on the text, here and below.
    pub fn complete(&self, mut kept: Option<&mut Excerpts>) -> Result<Answer> {
        let count = if self.options.ranker.is_some() { self.top().max(RANKER_POOL) } else { self.top() };
        let ask = |question: PorousQuestion<'_>| match &mut kept {
            Some(kept) => question.in_document(kept, &self.porous, Some(count)),
            None => question.complete(&self.porous, count),
        };
        let mut answer = self.or_exact(self.by_leads(count, ask)?)?;
        if let (Some(ranker), Some(lead)) = (&self.options.ranker, &self.language.0.about.text) {
            let names = |result: &Suggestion| lead.syntax.terminal_names(&result.text);
            sort_by_ranker(&**ranker, self.porous.text, &mut answer.results, |result| (result, names(result)));
        }
        answer.results.truncate(self.top());
        Ok(answer)
    }

    pub fn sample(&self) -> Result<Answer> {
        self.or_exact(self.by_leads(self.top(), |question| question.sample(&self.porous, self.top()))?)
    }

    pub fn viable(&self, mut kept: Option<&mut Excerpts>) -> Result<Viability> {
        let ask = |question: PorousQuestion<'_>| match &mut kept {
            Some(kept) => question.in_document(kept, &self.porous, None),
            None => question.viable(&self.porous),
        };
        Ok(self.or_exact(self.by_leads(1, ask)?)?.viability())
    }

    pub fn next(&self, caret: usize, kept: Option<&mut Excerpts>) -> Result<Next> {
        let Self { language, options, budget, .. } = *self;
        let is_plain = language.mixture().is_none() && options.constraints.is_empty();
        let own = |question: PorousQuestion<'_>| question.next(&self.porous, caret);
        let alone = |question: PorousQuestion<'_>| match kept {
            Some(kept) => question.next_in_document(kept, &self.porous, caret),
            None => own(question),
        };
        if let Some(next) = is_plain.then(|| language.with_gap_question(0, options, budget, alone)).flatten() {
            return next;
        }
        // The tokens under a conjunction are an exact engine's. Each lead may still show how the text stands.
        let mut next = language.next_by_tokens(self.porous.text, caret, options, budget)?;
        let mut states = Vec::new();
        for lead in language.gap_leads() {
            let Some(own) = language.with_gap_question(lead, options, budget, own).transpose()? else { continue };
            states.push((lead, own.state));
            next.endings
                .extend(own.endings.into_iter().filter(|ending| self.may_end_with(caret, ending)).collect::<Vec<_>>());
        }
        let dead: Vec<usize> =
            states.iter().filter(|(_, state)| *state == NextState::Dead).map(|(lead, _)| *lead).collect();
        let known = [NextState::Finished, NextState::Open]
            .into_iter()
            .find(|known| states.iter().any(|(_, state)| state == known));
        next.state = known.unwrap_or(if self.is_ruled_out_by(&dead) { NextState::Dead } else { next.state });
        next.exhaustive &= !next.tokens.is_empty() || next.endings.is_empty();
        Ok(next)
    }

    /// Whether some valid text has `ending` at the caret.
    fn may_end_with(&self, caret: usize, ending: &str) -> bool {
        let text = [&self.porous.text[..caret], ending, &self.porous.text[caret..]].concat();
        let is_open = |question: PorousQuestion<'_>| {
            let state = question.state_at(&self.options.porous(&text)?, caret + ending.len())?.0;
            Ok::<_, crate::Error>(matches!(state, NextState::Finished | NextState::Open))
        };
        let mut leads = self.language.gap_leads().into_iter();
        leads.any(|lead| {
            matches!(self.language.with_gap_question(lead, self.options, self.budget, is_open), Some(Ok(true)))
        })
    }

    /// Whether no text is in the language if none is in the leads `dead`.
    fn is_ruled_out_by(&self, dead: &[usize]) -> bool {
        let Some(mixture) = self.language.mixture() else { return !dead.is_empty() };
        let leads = mixture.leads();
        !mixture.formula.holds(&|operand| leads.contains(&operand.index()) && !dead.contains(&operand.index()))
    }

    /// Asks each lead in turn, until there are `count` results or it is proved that there is none.
    fn by_leads(
        &self,
        count: usize,
        mut ask: impl FnMut(PorousQuestion<'_>) -> Result<MarkedFillings>,
    ) -> Result<Answer> {
        let mut answer = Answer::new(Status::None, false);
        let (mut dead, mut conflict) = (Vec::new(), Vec::new());
        for lead in self.language.gap_leads() {
            let Some(found) = self.language.with_gap_question(lead, self.options, self.budget, &mut ask) else {
                continue;
            };
            let (gaps, fillings) = found?;
            let porous = PorousText { text: self.porous.text, gaps };
            match fillings {
                Fillings::Found(ways) => {
                    let results =
                        ways.iter().map(|fills: &Vec<Fill>| Suggestion::new(porous.text, porous.edits(fills), 0));
                    let known = answer.results.len();
                    for result in results {
                        if answer.results[..known].iter().all(|other| other.text != result.text) {
                            answer.results.push(result);
                        }
                    }
                }
                Fillings::Dead(pieces) => {
                    dead.push(lead);
                    conflict.extend(pieces);
                }
                Fillings::Unknown(reason) => answer.notes = vec![reason],
            }
            if answer.results.len() >= count || self.is_ruled_out_by(&dead) {
                break;
            }
        }
        if self.is_ruled_out_by(&dead) {
            conflict.sort_by_key(|piece| (piece.start, std::cmp::Reverse(piece.end)));
            conflict.dedup_by(|later, earlier| later.end <= earlier.end);
            return Ok(Answer { conflict: Some(conflict), ..Answer::new(Status::None, true) });
        }
        answer.results.truncate(count);
        if !answer.results.is_empty() {
            (answer.status, answer.notes) = (Status::Found, Vec::new());
        }
        if let Err(stop) = self.budget.check() {
            answer.notes.clear();
            answer.stop(&stop);
        }
        Ok(answer.warned(self.notes.clone()))
    }

    /// `answer`, unless it knows nothing and an exact engine finds whole tokens that all operands take.
    fn or_exact(&self, mut answer: Answer) -> Result<Answer> {
        let is_unknown = answer.viability() == Viability::Unknown && !answer.stopped;
        if !is_unknown || self.language.mixture().is_none() || self.language.has_schema() {
            return Ok(answer);
        }
        let (options, budget) =
            (self.options.clone().top(self.top().min(RANKER_POOL)), self.budget.at_most(EXACT_TIME));
        let Ok(exact) = self.language.exact_results(self.porous.text, Task::Complete, &options, &budget) else {
            return Ok(answer);
        };
        let exact = exact.finish();
        if exact.status == Status::Found {
            return Ok(Answer { results: exact.results, ..Answer::new(Status::Found, false) });
        }
        answer.notes.extend(exact.notes);
        Ok(answer)
    }
}
