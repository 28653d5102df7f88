//! Counting and sampling of distinct results.

use super::Language;
use super::route::{Ask, Method, Route};
use super::text_gaps::TextGaps;
use crate::base::budget::timed;
use crate::{Answer, Count, Options, Result, Status, Task};
use num_bigint::BigUint;

impl Language {
    /// The number of distinct sentences that complete `text`, or that lie within the radius of it. A valid `text`
    /// counts as one of them.
    ///
    /// A [gap](Options::gap) needs [`Options::max_length`]. With [`Options::minimal`] or a filter the results are listed
    /// to be counted.
    ///
    /// ```
    /// use spackle::{Language, Options, Task};
    ///
    /// let count = Language::builtin("dyck1")?.count(&"_ ".repeat(40), Task::Complete, &Options::new())?;
    /// assert_eq!(count.to_string(), "6564120420");
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn count(&self, text: &str, task: Task, options: &Options) -> Result<Count> {
        let route = self.route(Ask::Count(task), text, options)?;
        route.warn();
        if !self.has_several_lexers() {
            return timed("counting", || self.tokens().count(text, task, options, route.engine_run()));
        }
        #[cfg(feature = "schema")]
        if task == Task::Complete
            && let Some(count) = self.count_by_schema(text, options, &route.budget)?
        {
            return Ok(Count::Exact(count.into()));
        }
        // A word stands for many texts, and the other lexers may take some and not others.
        let mut bound = BigUint::ZERO;
        for lead in self.exact_leads() {
            let run = lead.engine_run(Ask::Count(task), text, options, &route.budget);
            let (Count::Exact(count) | Count::AtMost(count) | Count::Sequences(count)) =
                lead.tokens().count(text, task, options, run)?;
            bound += count;
        }
        Ok(Count::AtMost(bound))
    }

    /// Draws [`Options::top`] results without replacement, each distinct string as likely as any other.
    /// With [gaps](Options::gap) the draw is not uniform, but varies the lengths and the rules that are used.
    ///
    /// ```
    /// use spackle::{Language, Options, Task};
    ///
    /// let (ml, options) = (Language::builtin("ml")?, Options::new().top(3).seed(7));
    /// let drawn = ml.sample("let _ _ _ _ _ _", Task::Complete, &options)?;
    /// assert_eq!(drawn.results.len(), 3);
    /// assert_eq!(drawn, ml.sample("let _ _ _ _ _ _", Task::Complete, &options)?);
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn sample(&self, text: &str, task: Task, options: &Options) -> Result<Answer> {
        let Route { method, budget, mut notes } = self.route(Ask::Sample(task), text, options)?;
        if let Some(question) = self.expanded(text, options, &budget) {
            return question.fill(&mut |text, options| self.sample(text, task, options));
        }
        #[cfg(feature = "schema")]
        if method == Method::Schema {
            return Ok(self.answer_by_schema(Ask::Sample(task), text, options, &budget)?.warned(notes));
        }
        if method == Method::TextGaps {
            return Ok(TextGaps::new(self, text, options, &budget)?.sample()?.warned(notes));
        }
        let leads = self.exact_leads();
        if leads.len() > 1 {
            notes.push(format!("the results are drawn from those of {} alone", leads[0].name()));
        }
        let options = self.judging(options, &budget);
        let run = leads[0].engine_run(Ask::Sample(task), text, &options, &budget);
        let mut answer = timed("sampling", || leads[0].tokens().sample(text, task, &options, run))?;
        if self.has_several_lexers() && answer.status != Status::Valid {
            answer.exhaustive = false;
        }
        Ok(answer.warned(notes))
    }
}
