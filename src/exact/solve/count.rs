//! Counting and uniform sampling of distinct results.

use super::finder::PAST_RADIUS;
use super::gaps::StencilQuestion;
use super::question::{EngineRun, Question};
use super::results::{Results, unless_spent};
use crate::base::budget::Stop;
use crate::exact::count::{Derivations, Numbered, Numbering, numbered, shuffled};
use crate::exact::problem::Problem;
use crate::exact::text::TokenLanguage;
use crate::{Answer, Count, Error, Options, Result, Status, Suggestion, Task, limits};
use num_bigint::BigUint;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64;

fn listing(options: &Options) -> Options {
    Options { top: None, ranker: None, caret: None, costs: Vec::new(), ..options.clone() }
}

impl<'a> Question<'a> {
    /// The radius that was given, or else one more than the distance of the nearest sentence; none if there is none.
    pub(super) fn settled_radius(&self, problem: &Problem<'a>) -> Result<Option<u32>, Stop> {
        if self.radius.is_some() || problem.tables.form.is_empty() {
            return Ok(self.radius);
        }
        let mut search = self.search(problem.clone(), self.engine);
        let mut rejected = 0;
        for distance in 0..limits::RADIUS {
            while let Some(word) = search.next_at(distance)? {
                let is_untested = self.options.filter.is_none() && self.options.judge.is_none();
                if is_untested || self.suggest(&word, distance).is_some() {
                    return Ok(Some(distance + 1));
                }
                rejected += 1;
                self.check_losses(rejected)?;
            }
        }
        Err(PAST_RADIUS)
    }

    /// Counts by listing around an input that is valid, where [`Results`] has nothing to list.
    fn count_around_valid(&self) -> Result<usize, Stop> {
        let problem = self.problem()?;
        let radius = self.settled_radius(&problem)?.unwrap_or(0);
        let mut search = self.search(problem.clone(), self.engine);
        let mut count = 0;
        for distance in 0..=radius {
            while let Some(word) = search.next_at(distance)? {
                count += usize::from(self.suggest(&word, distance).is_some());
            }
        }
        Ok(count)
    }

    /// Hands `work` the radius, and the numbering of all answers within it.
    fn numbered<T>(&self, work: impl FnOnce(u32, Numbering<'_>) -> Result<T, Stop>) -> Result<T, Stop> {
        let problem = self.problem()?;
        let radius = self.settled_radius(&problem)?.unwrap_or(0);
        numbered(problem, radius, || self.language.unambiguous_form(&self.budget), |strings| work(radius, strings))
    }

    /// Whether results have to be looked at one by one.
    fn needs_listing(&self) -> bool {
        self.options.minimal || self.has_moving_equals()
    }

    /// `total` words as a count, which is one of texts if each word has just one.
    fn labelled(&self, total: BigUint) -> Result<Count, Stop> {
        let is_of_texts =
            !self.input.may_be_reread && (self.language.syntax().is_none() || !self.supplies_many_texts()?);
        Ok(if is_of_texts { Count::Exact(total) } else { Count::Sequences(total) })
    }

    /// Whether a hole or an edit may supply a token that has several texts.
    fn supplies_many_texts(&self) -> Result<bool, Stop> {
        let mut problem = self.problem()?;
        let radius = self.settled_radius(&problem)?.unwrap_or(0);
        let (mut chart, mut supplies) = (None, false);
        let Some(chart) = problem.chart_at(&mut chart, radius, radius)? else { return Ok(false) };
        let on_token = |end: usize, token| {
            supplies |= (radius > 0 || self.ball.slots[end - 1].is_hole()) && self.language.has_many_texts(token);
        };
        chart.outside(
            &problem.ball,
            (&[problem.tables.form.start], radius),
            &self.budget,
            |_, _, _, _| {},
            on_token,
        )?;
        Ok(supplies)
    }

    fn count(&self) -> Result<Count> {
        if !self.needs_listing() && self.options.filter.is_none() {
            let count = self.numbered(|_, strings| match strings {
                Ok(strings) => self.labelled(strings.total()).map(Some),
                // Constraints may leave few enough to list.
                Err(_) if self.has_side_constraints() => Ok(None),
                Err((_, spans)) => Ok(Some(Count::AtMost(Derivations::new(spans, &self.budget)?.total()))),
            })?;
            if let Some(count) = count {
                return Ok(count);
            }
        }
        // A valid input is its own only minimal repair.
        if !self.options.minimal && self.is_valid(&self.problem()?)? {
            return Ok(self.labelled(self.count_around_valid()?.into())?);
        }
        let mut results = Results::new(self.clone(), None);
        let (count, answer) = (results.by_ref().count(), results.finish());
        match answer.notes.last().filter(|_| answer.stopped) {
            Some(limit) => Err(Error::Limit(limit.clone())),
            None => Ok(self.labelled((count + usize::from(answer.status == Status::Valid)).into())?),
        }
    }

    fn sample(self, wanted: usize) -> Answer {
        let mut answer = Answer { notes: self.input.notes(), ..Answer::new(Status::None, !self.input.may_be_reread) };
        let is_valid = || self.is_valid(&self.problem()?);
        let drawn = match (!self.needs_listing()).then(is_valid) {
            Some(Ok(true)) => return Answer { status: Status::Valid, exhaustive: true, ..answer },
            Some(Ok(false)) => self.numbered(|radius, strings| match strings {
                Ok(strings) => self.draw(strings, radius, wanted, &mut answer).map(|()| true),
                Err(_) if self.has_side_constraints() => Ok(false),
                Err((stop, _)) => Err(stop),
            }),
            Some(Err(stop)) => Err(stop),
            None => Ok(false),
        };
        match drawn {
            Ok(true) => {}
            Ok(false) => return self.sample_by_listing(wanted),
            Err(stop) => answer.stop(&stop),
        }
        if answer.results.is_empty() { answer } else { Answer { status: Status::Found, ..answer } }
    }

    /// Adds results to `answer` until it has `wanted`.
    fn draw(&self, strings: &dyn Numbered, radius: u32, wanted: usize, answer: &mut Answer) -> Result<(), Stop> {
        let (mut size, mut lost_words) = (0, 0);
        for rank in shuffled(strings.total(), Pcg64::seed_from_u64(self.options.seed)) {
            if answer.results.len() == wanted {
                answer.exhaustive = false;
                break;
            }
            self.budget.check()?;
            Stop::within("the results", size, limits::RESULT_BYTES, "bytes")?;
            let word = strings.word(rank);
            let suggestion = self.ball.align(&word, radius).and_then(|(distance, _)| self.spell(&word, distance));
            if suggestion.is_none() {
                lost_words += 1;
                self.check_losses(lost_words)?;
            }
            answer.exhaustive &= suggestion.is_some() && self.token_of_many_texts(&word, radius).is_none();
            let suggestion = suggestion.filter(|suggestion| self.passes_filter(suggestion));
            size += suggestion.as_ref().map_or(64, Suggestion::bytes);
            answer.results.extend(suggestion);
        }
        Ok(())
    }

    fn sample_by_listing(self, wanted: usize) -> Answer {
        let mut random = Pcg64::seed_from_u64(self.options.seed);
        let mut answer = Results::new(self, None).finish();
        if answer.stopped {
            // A draw from a part of the results would not be uniform.
            return Answer { status: Status::None, results: Vec::new(), ..answer };
        }
        answer.results.shuffle(&mut random);
        answer.exhaustive &= answer.results.len() <= wanted;
        answer.results.truncate(wanted);
        answer
    }
}

impl TokenLanguage {
    pub fn count(&self, text: &str, task: Task, options: &Options, run: EngineRun) -> Result<Count> {
        if task == Task::Complete && options.has_gaps(text) {
            return StencilQuestion::new(self, text, &listing(options), run)?.count();
        }
        Question::new(self, text, task, &listing(options), run)?.count()
    }

    pub fn sample(&self, text: &str, task: Task, options: &Options, run: EngineRun) -> Result<Answer> {
        if task == Task::Complete && options.has_gaps(text) {
            let budget = run.budget.clone();
            return unless_spent(
                StencilQuestion::new(self, text, options, run).and_then(StencilQuestion::sample),
                &budget,
                |stopped| stopped,
            );
        }
        Ok(Question::new(self, text, task, &listing(options), run)?.sample(options.top.unwrap_or(usize::MAX)))
    }
}
