//! Completion and repair by the ranked search: guides steer it, validators test what it finds, and an exact engine
//! stands behind it.

use super::constraints::TextConstraints;
use super::route::timed;
use super::text::holes;
use super::{Language, Task};
use crate::base::budget::Budget;
use crate::patch::{Locks, sort_by_ranker};
use crate::ranked::{Findings, Job};
use crate::syntax::conjuncts::CountGuide;
use crate::syntax::recognise::{Guide, all_guides};
use crate::{Answer, Options, Result, Status, Suggestion, limits};
use std::time::Duration;

/// The fewest results that a caller's ranker or filter gets to choose from, and that a validator sees once it has
/// rejected some.
const CALLER_POOL: usize = 100;
/// When the ranked search finds too little in a text of at most this many bytes, an exact engine gets this long.
const EXACT_BYTES: usize = 2_000;
const EXACT_TIME: Duration = Duration::from_secs(2);

/// One completion or repair of a text.
pub(super) struct Guess<'a> {
    pub language: &'a Language,
    pub text: &'a str,
    pub task: Task,
    pub options: &'a Options,
    pub budget: &'a Budget,
}

impl Guess<'_> {
    pub fn answer(&self) -> Result<Answer> {
        let Findings { is_valid, results, errors, notes, gave_up, foreign } =
            timed("the ranked search", || self.search())?;
        if is_valid {
            let mut answer = Answer { results, notes, ..Answer::new(Status::Valid, true) };
            answer.results.retain(|result| self.is_sure_enough(result.confidence()));
            return Ok(answer);
        }
        let stopped = gave_up && foreign.is_none();
        let mut answer = Answer { results, errors, notes, stopped, foreign, ..Answer::new(Status::None, false) };
        let needed = if self.task == Task::Complete { self.top() } else { 1 };
        // Under a schema the nearest sentence is no fallback: it may drop any value that is in the way.
        let may_fall_back = !self.language.has_schema() && (answer.foreign.is_none() || self.options.force);
        if let Err(stop) = self.budget.check() {
            answer.stop(&stop);
        } else if answer.results.len() < needed && self.text.len() <= EXACT_BYTES && may_fall_back {
            log::info!("the ranked search found too little, so an exact engine goes on");
            timed("the exact engine", || self.add_exact(&mut answer));
        }
        self.drop_unsure(&mut answer);
        if !answer.results.is_empty() {
            answer.status = Status::Found;
            if self.task == Task::Complete {
                answer.errors.clear();
            }
        }
        Ok(answer)
    }

    fn is_sure_enough(&self, confidence: Option<f64>) -> bool {
        confidence.unwrap_or(0.0) >= self.options.min_confidence
    }

    fn drop_unsure(&self, answer: &mut Answer) {
        let best = answer.results.first().map(|best| best.confidence().unwrap_or(0.0));
        let found = answer.results.len();
        answer.results.retain(|result| self.is_sure_enough(result.confidence()));
        answer.errors.iter_mut().for_each(|error| error.fixes.retain(|fix| self.is_sure_enough(fix.confidence())));
        answer.exhaustive &= answer.results.len() == found;
        if let Some(best) = best.filter(|_| answer.results.is_empty()) {
            let least = self.options.min_confidence;
            answer.notes.insert(0, format!("the best result has a confidence of {best}, which is below {least}"));
        }
    }

    fn top(&self) -> usize {
        self.options.top.unwrap_or(usize::MAX)
    }

    /// Searches by each lead in turn. One that every text must be in is enough, if it need invent nothing.
    fn search(&self) -> Result<Findings> {
        let Some(mixture) = self.language.mixture() else {
            return self.search_by(self.language, None);
        };
        let marks_holes = self.task == Task::Complete || self.options.hole.is_some();
        let may_have_holes = marks_holes && self.text.contains(self.options.hole_mark());
        if !may_have_holes && self.options.constraints.is_empty() && mixture.accepts(self.text, self.budget) {
            return Ok(Findings {
                is_valid: true,
                #[cfg(feature = "schema")]
                notes: super::schema::remarks(mixture, self.text, self.budget),
                ..Findings::default()
            });
        }
        let mut all = Vec::new();
        for lead in mixture.leads() {
            let language = &mixture.operands[lead];
            if !language.has_lexer() {
                continue;
            }
            let others = (mixture.operands.len() > 1).then(|| Box::new(mixture.guide(lead)) as _);
            let findings = self.search_by(language, others)?;
            let is_enough =
                mixture.requires(lead) && findings.results.first().is_some_and(|best| !best.has_placeholder());
            if findings.is_valid || is_enough {
                return Ok(findings);
            }
            all.push(findings);
        }
        // The costs of different models cannot be compared, so the leads are ordered by their best results.
        all.sort_by_key(|findings| {
            findings.results.first().map_or((true, u32::MAX), |best| (best.has_placeholder(), best.distance))
        });
        let mut all = all.into_iter();
        let mut best = all.next().unwrap_or_default();
        for result in all.flat_map(|findings| findings.results) {
            if best.results.len() < self.top() && best.results.iter().all(|known| known.text != result.text) {
                best.results.push(result);
            }
        }
        if best.errors.is_empty() && !may_have_holes {
            best.errors = mixture.check(self.text, self.options, self.budget)?.errors;
        }
        Ok(best)
    }

    /// Searches by the lexer, grammar and model of `operand`, with `others` to guide it.
    fn search_by(&self, operand: &Language, others: Option<Box<dyn Guide + '_>>) -> Result<Findings> {
        let lead = operand.text_language("the ranked search")?;
        let Self { language, text, task, options, budget } = *self;
        let syntax = &*lead.syntax;
        let holes = holes(syntax, options, Some(task));
        let constraints = TextConstraints::new(&options.constraints, language.name(), syntax, text, holes)?;
        let mut guides: Vec<Box<dyn Guide + '_>> = Vec::new();
        if let Some(others) = others {
            guides.push(others);
        }
        if !constraints.counts.is_empty() {
            guides.push(Box::new(CountGuide::new(&constraints.counts)));
        }
        #[cfg(feature = "schema")]
        if let Some(schema) = &operand.0.about.schema {
            guides.push(Box::new(schema.guide()));
        }
        let mut guide = all_guides(guides);

        let top = self.top().min(limits::RANKING_POOL);
        let has_callers_choice = options.ranker.is_some() || options.filter.is_some();
        let mut job = Job {
            holes,
            hole_choices: &constraints.hole_choices,
            max_edits: if task == Task::Complete { 0 } else { options.max_edits.unwrap_or(u32::MAX) },
            results: if has_callers_choice { top.max(CALLER_POOL) } else { top },
            fixes_per_error: self.top().max(1),
            minimal: options.minimal,
            caret: options.caret,
            costs: &options.costs,
            locks: Locks(&options.locked),
            symbols: &options.symbols,
            force: options.force,
            ..Job::new(lead, text, budget)
        };
        let is_in_language = |text: &str| language.mixture().is_none_or(|mixture| mixture.accepts(text, budget));
        let is_allowed = |result: &Suggestion| {
            Locks(&options.locked).hold_in(syntax, text, holes, &result.text)
                && constraints.allow(syntax, result)
                && is_in_language(&result.text)
        };
        // A guide may let through what a validator rejects, so the search goes deeper until enough results pass.
        let mut findings = loop {
            let mut findings = operand.repairs_for(&job, guide.as_deref_mut())?;
            let found = findings.results.len();
            findings.results.retain(is_allowed);
            let deepest = if findings.results.is_empty() { limits::RANKING_POOL } else { CALLER_POOL };
            let may_have_more = found >= job.results && job.results < deepest && !budget.is_spent();
            if findings.results.len() >= top.min(found) || !may_have_more {
                break findings;
            }
            job.results = if job.results < CALLER_POOL { CALLER_POOL } else { deepest };
        };
        if findings.is_valid {
            findings.is_valid = is_in_language(text);
            return Ok(findings);
        }
        if let Some(ranker) = &options.ranker {
            sort_by_ranker(&**ranker, text, &mut findings.results, |result| {
                (result, syntax.terminal_names(&result.text))
            });
        }
        let passes = |result: &Suggestion| {
            options.filter.as_ref().is_none_or(|passes| !budget.is_spent() && passes(&result.text))
        };
        findings.results = findings.results.into_iter().filter(passes).take(self.top()).collect();
        Ok(findings)
    }

    /// Adds what an exact engine finds. The beam may have lost results, and only such an engine can prove that it did not.
    fn add_exact(&self, answer: &mut Answer) {
        let budget = self.budget.at_most(EXACT_TIME);
        let Ok(exact) = self.language.exact_results(self.text, self.task, self.options, &budget) else { return };
        let exact = exact.finish();
        if exact.status == Status::Valid {
            return;
        }
        // A result that differs from a known one only in the spelling of a placeholder is no news.
        let lexer = self.language.0.about.text.as_ref();
        let shape = |result: &Suggestion| lexer.map(|language| language.syntax.terminal_names(&result.text));
        let known: Vec<_> = answer.results.iter().filter_map(shape).collect();
        for result in exact.results {
            let is_known = answer.results.iter().any(|other| other.text == result.text);
            if !is_known && shape(&result).is_none_or(|shape| !known.contains(&shape)) {
                answer.results.push(result);
            }
        }
        answer.exhaustive = exact.exhaustive && answer.results.len() <= self.top();
        answer.results.truncate(self.top());
        answer.stopped = exact.stopped && answer.results.is_empty();
        answer.conflict = exact.conflict;
        answer.notes = exact.notes;
    }
}

impl Language {
    /// The repairs of `job` under this operand, with its schema if it has one.
    fn repairs_for(&self, job: &Job<'_>, guide: Option<&mut (dyn Guide + '_)>) -> Result<Findings> {
        #[cfg(feature = "schema")]
        if let Some(schema) = &self.0.about.schema {
            return super::schema::repair(schema, job, guide);
        }
        job.repair(guide)
    }
}
