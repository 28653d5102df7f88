//! Options to a job: guides steer the search, and validators test what it finds.

use super::constraints::TextConstraints;
use crate::ask::CHECKED_ERRORS;
use crate::base::budget::Budget;
use crate::patch::{Locks, sort_by_ranker};
use crate::ranked::{Findings, Job, TextLanguage};
use crate::syntax::conjuncts::CountGuide;
use crate::syntax::recognise::{Guide, all_guides};
use crate::{Answer, Options, Result, Status, Suggestion, Task, limits};

/// The fewest results that a caller's ranker or filter gets to choose from, and that a validator sees once it has
/// rejected some.
const CALLER_POOL: usize = 100;

/// Finds the repairs of a job that a guide follows.
type JobRunner<'a> = &'a dyn Fn(&Job<'_>, Option<&mut (dyn Guide + '_)>) -> Result<Findings>;

/// One completion or repair of a text, by the lexer, grammar and model of `lead`.
pub(crate) struct RankedQuestion<'a> {
    pub lead: &'a TextLanguage,
    /// The name of the whole language.
    pub name: &'a str,
    pub text: &'a str,
    pub task: Task,
    pub options: &'a Options,
    pub budget: &'a Budget,
}

impl RankedQuestion<'_> {
    fn top(&self) -> usize {
        self.options.top.unwrap_or(usize::MAX)
    }

    /// What `run` finds with the `others` to guide it, as far as that `is_in_language` and meets the options.
    pub fn findings(
        &self,
        others: Vec<Box<dyn Guide + '_>>,
        is_in_language: &dyn Fn(&str) -> bool,
        run: JobRunner<'_>,
    ) -> Result<Findings> {
        let Self { lead, name, text, task, options, budget } = *self;
        let syntax = &*lead.syntax;
        let holes = options.holes(syntax, Some(task));
        let constraints = TextConstraints::new(&options.constraints, name, syntax, text, holes)?;
        let mut guides: Vec<Box<dyn Guide + '_>> = others.into_iter().map(|guide| guide as _).collect();
        if !constraints.counts.is_empty() {
            guides.push(Box::new(CountGuide::new(&constraints.counts)));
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
        let is_allowed = |result: &Suggestion| {
            Locks(&options.locked).hold_in(syntax, text, holes, &result.text)
                && constraints.allow(syntax, result)
                && is_in_language(&result.text)
        };
        // A guide may let through what a validator rejects, so the search goes deeper until enough results pass.
        let mut findings = loop {
            let mut findings = run(&job, guide.as_deref_mut())?;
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
}

impl TextLanguage {
    /// The answer for what `run` finds, which does the work of [`Job::check`].
    pub fn check(
        &self,
        text: &str,
        options: &Options,
        budget: &Budget,
        run: fn(&Job<'_>) -> Result<Findings>,
    ) -> Result<Answer> {
        let holes = options.holes(&self.syntax, None);
        let Findings { is_valid, errors, notes, foreign, .. } =
            run(&Job { holes, force: options.force, max_errors: CHECKED_ERRORS, ..Job::new(self, text, budget) })?;
        Ok(match budget.check() {
            _ if is_valid => Answer::new(Status::Valid, true),
            Err(stop) if errors.is_empty() => Answer::stopped_by(&stop),
            _ => Answer { errors, notes, foreign, ..Answer::new(Status::Invalid, true) },
        })
    }
}
