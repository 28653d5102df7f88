//! Gaps, holes and carets under a JSON Schema: the router's calls of its automaton, and the findings as answers.

use super::guess::Guess;
use super::language::{About, Language};
use super::route::Ask;
use super::text_gaps::{RANKER_POOL, TextGaps};
use crate::base::budget::Budget;
use crate::base::porous::{Fill, Filler, Fillings, GapMark, PorousText};
use crate::json::schema::constraint::fill::{FillQuestion, SchemaFillings, with_caret, with_holes};
use crate::json::schema::constraint::{SchemaAutomaton, SchemaDialect};
use crate::limits;
use crate::patch::sort_by_ranker;
use crate::{Answer, Engine, Error, Next, NextState, Options, Result, Schema, Status, Suggestion, Task, Viability};

/// Texts that tell the dialects of JSON apart.
const RELAXED_SAMPLES: [&str; 4] = ["[1,]", "1 // a", "1 /* a */", ""];
const LINES_SAMPLE: &str = "1\n1";
/// Completions are listed to be counted, up to this many.
const MOST_COUNTED: usize = 1_000;

impl Language {
    /// The operand that carries a schema to which every text of this language conforms, with that schema.
    fn schema_operand(&self) -> Option<(&Self, &Schema)> {
        let mixture = self.mixture()?;
        let mut required = mixture.operands.iter().enumerate().filter(|&(index, _)| mixture.requires(index));
        required.find_map(|(_, operand)| Some((operand, operand.0.about.schema.as_ref()?)))
    }

    /// An automaton for `schema` that reads the dialect of JSON which this operand's grammar does.
    pub(super) fn automaton_for(&self, schema: &Schema) -> SchemaAutomaton {
        let takes = |sample: &&str| self.0.about.text.as_ref().is_some_and(|language| language.is_valid(sample));
        let dialect = match () {
            () if takes(&LINES_SAMPLE) => SchemaDialect::Lines,
            () if RELAXED_SAMPLES.iter().any(takes) => SchemaDialect::Comments,
            () => SchemaDialect::Strict,
        };
        SchemaAutomaton::new(schema.clone(), dialect)
    }

    fn is_one_operand(&self) -> bool {
        self.mixture().is_some_and(|mixture| mixture.operands.len() == 1)
    }

    /// Whether the automaton of a schema answers the question.
    pub(super) fn fills_by_schema(&self, ask: Ask, text: &str, options: &Options) -> bool {
        if self.schema_operand().is_none() || options.engine != Engine::Auto {
            return false;
        }
        let takes_holes = self.is_one_operand() && options.constraints.is_empty();
        let has_holes = || with_holes(PorousText { text, gaps: Vec::new() }, options.hole_mark()).gaps.len();
        match ask {
            Ask::Next => self.is_one_operand(),
            Ask::Sample(_) if text.trim().is_empty() => options.max_edits.is_none() && options.constraints.is_empty(),
            Ask::Viable | Ask::List(Task::Complete) | Ask::Sample(Task::Complete) => {
                options.has_gaps(text) || (takes_holes && has_holes() > 0)
            }
            _ => false,
        }
    }

    /// Answers a question that was routed to the automaton of a schema, other than that for the next tokens.
    pub(super) fn answer_by_schema(&self, ask: Ask, text: &str, options: &Options, budget: &Budget) -> Result<Answer> {
        let mut porous = with_holes(options.porous(text)?, options.hole_mark());
        let has_gaps = options.has_gaps(text);
        if has_gaps && !options.constraints.is_empty() {
            return Err(Error::Usage("constraints do not apply to gaps under a schema".into()));
        }
        let is_endless = options.top.is_none() && (has_gaps || porous.gaps.is_empty()) && options.max_length.is_none();
        if is_endless {
            return Err(Error::Usage("a gap has endless fills, so listing all of them needs `max-length`".into()));
        }
        if porous.gaps.is_empty() {
            porous.gaps.push(GapMark { range: 0..text.len(), filler: Filler::AnyText });
        }
        let ranker = options.ranker.as_ref().filter(|_| matches!(ask, Ask::List(_)));
        let answer = match (ranker, &self.0.about.text, options.top) {
            (Some(ranker), Some(lead), top) => {
                let pool = Options { top: top.map(|top| top.max(RANKER_POOL)), ..options.clone() };
                let mut answer = self.fill_by_schema(ask, &porous, &pool, budget)?;
                let names = |result: &Suggestion| lead.syntax.terminal_names(&result.text);
                sort_by_ranker(&**ranker, text, &mut answer.results, |result| (result, names(result)));
                answer.exhaustive &= top.is_none_or(|top| answer.results.len() <= top);
                answer.results.truncate(top.unwrap_or(usize::MAX));
                answer
            }
            _ => self.fill_by_schema(ask, &porous, options, budget)?,
        };
        if answer.viability() != Viability::Unknown || answer.stopped || text.trim().is_empty() {
            return Ok(answer);
        }
        if has_gaps {
            return Ok(self.refute_as_plain_json(text, options, budget)?.unwrap_or(answer));
        }
        // The ranked search knows doubled keys, and its guesses may please keywords that only the validator judges.
        let options = options.clone().top(options.top.unwrap_or(limits::RANKING_POOL));
        let guessed =
            Guess { language: self, text, task: Task::Complete, options: &options, budget, falls_back: false }
                .answer()?;
        Ok(if guessed.results.is_empty() { answer } else { guessed })
    }

    /// The number of completions, where the schema leaves so few that they can be listed.
    pub(super) fn count_by_schema(&self, text: &str, options: &Options, budget: &Budget) -> Result<Option<usize>> {
        let (ask, options) = (Ask::List(Task::Complete), options.clone().top(MOST_COUNTED));
        let porous = with_holes(options.porous(text)?, options.hole_mark());
        if !self.fills_by_schema(ask, text, &options) || !options.constraints.is_empty() {
            return Ok(None);
        }
        let answer = self.fill_by_schema(ask, &porous, &options, budget)?;
        Ok(answer.exhaustive.then_some(answer.results.len()))
    }

    /// The proof that `text` has no completion even without the schema, if there is one.
    fn refute_as_plain_json(&self, text: &str, options: &Options, budget: &Budget) -> Result<Option<Answer>> {
        let Some((operand, _)) = self.schema_operand() else { return Ok(None) };
        let plain = Self::new(About { schema: None, ..operand.0.about.clone() }, operand.written().clone());
        let options = options.clone().top(1);
        let answer = TextGaps::new(&plain, text, &options, budget).and_then(|gaps| gaps.complete(None));
        Ok(answer.ok().filter(|answer| answer.viability() == Viability::Dead))
    }

    fn fill_by_schema(&self, ask: Ask, porous: &PorousText<'_>, options: &Options, budget: &Budget) -> Result<Answer> {
        let (Some(mixture), Some((operand, schema))) = (self.mixture(), self.schema_operand()) else {
            return Err(Error::Usage(format!("{} has no schema", self.name())));
        };
        let is_valid = |text: &str| {
            Ok(mixture.verdict(text, budget)? && options.filter.as_ref().is_none_or(|filter| filter(text)))
        };
        let question = FillQuestion {
            porous,
            top: if matches!(ask, Ask::Viable | Ask::Next) { 1 } else { options.top.unwrap_or(usize::MAX) },
            max_length: options.max_length,
            is_valid: &is_valid,
            has_other_judges: !self.is_one_operand() || options.filter.is_some(),
            budget,
        };
        let mut automaton = operand.automaton_for(schema);
        let SchemaFillings { fillings, is_exhaustive, stop } = match ask {
            Ask::Sample(_) => automaton.sample(question, options.seed)?,
            _ => automaton.complete(question)?,
        };
        let mut answer = match fillings {
            Fillings::Found(ways) => {
                let results = ways.iter().map(|fills| result(porous, fills)).collect();
                Answer { results, ..Answer::new(Status::Found, is_exhaustive) }
            }
            Fillings::Dead(conflict) => Answer { conflict: Some(conflict), ..Answer::new(Status::None, true) },
            Fillings::Unknown(_) if stop.is_some() => Answer::new(Status::None, false),
            Fillings::Unknown(mut reason) => {
                let unenforced = automaton.unenforced();
                if !unenforced.is_empty() {
                    reason += &format!("; only the validator judges `{}`", unenforced.join("`, `"));
                }
                Answer { notes: vec![reason], ..Answer::new(Status::None, false) }
            }
        };
        if let Some(stop) = stop {
            answer.stop(&stop);
        }
        Ok(answer)
    }

    /// The tokens that the text before the caret allows, and how the whole text stands.
    pub(super) fn next_by_schema(&self, text: &str, caret: usize, options: &Options, budget: &Budget) -> Result<Next> {
        let mut next = self.next_by_tokens(text, caret, options, budget)?;
        let (Some(mixture), Some((operand, schema))) = (self.mixture(), self.schema_operand()) else { return Ok(next) };
        let porous = with_holes(options.porous(text)?, options.hole_mark());
        next.endings = operand.automaton_for(schema).endings_after(&text[..caret]);
        if porous.gaps.is_empty() && mixture.accepts(text, budget) {
            return Ok(Next { state: NextState::Finished, ..next });
        }
        let answer = self.fill_by_schema(Ask::Next, &with_caret(porous, caret), options, budget)?;
        next.state = match answer.viability() {
            Viability::Viable => NextState::Open,
            Viability::Dead => NextState::Dead,
            Viability::Unknown => NextState::Unknown,
        };
        next.stopped |= answer.stopped;
        next.notes.extend(answer.notes);
        next.notes.dedup();
        Ok(next)
    }
}

/// The text with `fills`. An optional hole that stays empty takes the spaces beside it along.
fn result(porous: &PorousText<'_>, fills: &[Fill]) -> Suggestion {
    let (text, mut edits) = (porous.text, porous.edits(fills));
    let mut done = 0;
    let mut is_at_start = true;
    for (edit, gap) in edits.iter_mut().zip(&porous.gaps) {
        is_at_start &= edit.start == done && edit.text.is_empty();
        if edit.text.is_empty() && matches!(gap.filler, Filler::OneToken { .. }) {
            match is_at_start {
                true => edit.end = text.len() - text[edit.end..].trim_start_matches(' ').len(),
                false => edit.start = done + text[done..edit.start].trim_end_matches(' ').len(),
            }
        }
        done = edit.end;
    }
    Suggestion::new(text, edits, 0)
}
