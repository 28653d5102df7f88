//! Completion and repair.

use super::Language;
use super::guess::Guess;
use super::route::{Ask, Method, Route};
use super::text_gaps::TextGaps;
use crate::base::budget::Budget;
use crate::base::error::quoted;
use crate::ranked::solve::settled;
use crate::{Answer, Options, Result, Results, Status, Task, Viability};
use rustc_hash::FxHashSet;

impl Language {
    /// Fills the holes of `text`. When that is impossible, [`Answer::conflict`] says why.
    ///
    /// ```
    /// use spackle::{Language, Options};
    ///
    /// let dyck = Language::builtin("dyck2")?;
    /// let answer = dyck.complete("[ _? _? ]", &Options::new().all())?;
    /// assert_eq!(answer.results.len(), 4);
    /// assert_eq!(dyck.complete("( _ _ (", &Options::new())?.conflict, Some(vec![6..7]));
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn complete(&self, text: &str, options: &Options) -> Result<Answer> {
        Ok(self.completions(text, options)?.finish())
    }

    /// Whether some text fits the [gaps](Options::gap) and holes of `text`. Without any, whether it is valid.
    ///
    /// ```
    /// use spackle::{Language, Options, Viability};
    ///
    /// let dyck = Language::builtin("dyck2")?;
    /// assert_eq!(dyck.viable("( _ _ ]", &Options::new())?, Viability::Viable);
    /// assert_eq!(dyck.viable("( _ ]", &Options::new())?, Viability::Dead);
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn viable(&self, text: &str, options: &Options) -> Result<Viability> {
        let route = self.route(Ask::Viable, text, options)?;
        if self.expanded(text, options, &route.budget).is_some() {
            return Ok(self.complete(text, &options.clone().top(1))?.viability());
        }
        #[cfg(feature = "schema")]
        if route.method == Method::Schema {
            return Ok(self.answer_by_schema(Ask::Viable, text, &options.clone().top(1), &route.budget)?.viability());
        }
        if route.method == Method::TextGaps {
            return TextGaps::new(self, text, options, &route.budget)?.viable(None);
        }
        let options = options.clone().top(1);
        if self.has_lexer() && !options.has_gaps(text) && !self.tokens().has_holes(text, &options) {
            return Ok(self.check_within(text, &options, &route.budget)?.viability());
        }
        Ok(self.exact_results(text, Task::Complete, &options, &route.budget)?.finish().viability())
    }

    /// Finds the sentences nearest to `text`, which may have holes.
    ///
    /// ```
    /// use spackle::{Language, Options};
    ///
    /// let answer = Language::builtin("dyck2")?.repair("( [ )", &Options::new().top(1))?;
    /// assert_eq!((answer.results[0].text.as_str(), answer.results[0].distance), ("( [ ] )", 1));
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn repair(&self, text: &str, options: &Options) -> Result<Answer> {
        Ok(self.repairs(text, options)?.finish())
    }

    /// The results of [`complete`](Self::complete), each found when it is asked for.
    ///
    /// ```
    /// use spackle::{Language, Options};
    ///
    /// let dyck = Language::builtin("dyck4")?;
    /// let mut results = dyck.completions(&"_ ".repeat(60), &Options::new().all())?;
    /// assert!(results.any(|result| result.text.contains('{')));
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn completions(&self, text: &str, options: &Options) -> Result<Results<'_>> {
        self.results(text, Task::Complete, options)
    }

    /// The results of [`repair`](Self::repair), each found when it is asked for.
    pub fn repairs(&self, text: &str, options: &Options) -> Result<Results<'_>> {
        self.results(text, Task::Repair, options)
    }

    fn results(&self, text: &str, task: Task, options: &Options) -> Result<Results<'_>> {
        let route = self.route(Ask::List(task), text, options)?;
        let budget = &route.budget;
        if let Some(answer) = self.list_preprocessed(text, task, options, &route)? {
            return Ok(Results::of(answer));
        }
        let results = match route.method {
            Method::Ranked => {
                let falls_back = self.falls_back(text);
                Results::of(Guess { language: self, text, task, options, budget, falls_back }.answer()?)
            }
            Method::TextGaps => Results::of(TextGaps::new(self, text, options, budget)?.complete(None)?),
            #[cfg(feature = "schema")]
            Method::Schema => Results::of(self.answer_by_schema(Ask::List(task), text, options, budget)?),
            Method::Exact(_) if self.mixture().is_some() => self.exact_results(text, task, options, budget)?,
            Method::Exact(_) => self.tokens().results(text, task, options, route.engine_run())?,
        };
        if task == Task::Complete
            && results.is_of_valid_input()
            && let Some(refusal) = self.unfilled_hole(text, options)
        {
            return Ok(Results::of(refusal.warned(route.notes)));
        }
        Ok(results.warned(route.notes))
    }

    /// The results for a text that is not read by the grammar alone. `None` for any other, whose results can then be
    /// given one by one.
    fn list_preprocessed(&self, text: &str, task: Task, options: &Options, route: &Route) -> Result<Option<Answer>> {
        let Some(question) = self.preprocessed(text, options, &route.budget) else { return Ok(None) };
        let is_ranked = route.method == Method::Ranked;
        let mut list = |text: &str, options: &Options| Ok(self.results(text, task, options)?.finish());
        let answer = match task {
            Task::Repair if is_ranked || !question.is_plain() => question.repair(&mut list)?,
            Task::Complete if !question.is_plain_to_fill() => question.fill(&mut list)?,
            _ => return Ok(None),
        };
        Ok(Some(if is_ranked { settled(answer, task, options.min_confidence) } else { answer }))
    }

    /// The answer for a `text` that is only valid because the mark of a hole was not read as one.
    fn unfilled_hole(&self, text: &str, options: &Options) -> Option<Answer> {
        let start = self.tokens().swallowed_hole(text, options)?;
        let note = format!(
            "the {} at byte {start} is read as a part of a string, a comment or a name, so it is no hole; \
             a gap can stand inside a token",
            quoted(options.hole_mark())
        );
        Some(Answer { notes: vec![note], ..Answer::new(Status::None, false) })
    }

    /// What an exact engine finds among the tokens of each lead.
    pub(super) fn exact_results(
        &self,
        text: &str,
        task: Task,
        options: &Options,
        budget: &Budget,
    ) -> Result<Results<'_>> {
        let options = self.judging(options, budget);
        let mut each = self.exact_leads().into_iter().map(|lead| {
            lead.tokens().results(text, task, &options, lead.engine_run(Ask::List(task), text, &options, budget))
        });
        if !self.has_several_lexers()
            && let Some(only) = each.next()
        {
            return only;
        }
        let mut all = Answer::new(Status::None, false);
        let mut texts = FxHashSet::default();
        for results in each {
            let Answer { status, results, notes, stopped, .. } = results?.finish();
            if status == Status::Valid {
                return Ok(Results::of(Answer::new(Status::Valid, true)));
            }
            all.results.extend(results.into_iter().filter(|result| texts.insert(result.text.clone())));
            all.notes.extend(notes);
            all.stopped |= stopped;
        }
        if options.ranker.is_none() && options.costs.is_empty() && options.caret.is_none() {
            all.results.sort_by_key(|result| result.distance);
        }
        all.results.truncate(options.top.unwrap_or(usize::MAX));
        all.notes.dedup();
        if !all.results.is_empty() {
            all.status = Status::Found;
        }
        Ok(Results::of(all))
    }
}
