//! Counting and uniform sampling of distinct results.

use super::finder::PAST_RADIUS;
use super::question::{EngineRun, Question};
use super::results::{Results, bytes};
use crate::base::budget::Stop;
use crate::exact::chart::{Chart, Tables};
use crate::exact::count::{Derivations, Diagram, Numbered, Spans, Strings, shuffled};
use crate::exact::problem::Problem;
use crate::exact::sat::Narrowing;
use crate::exact::text::TokenLanguage;
use crate::grammar::Alphabet;
use crate::{Answer, Count, Error, Options, Result, Status, Task, limits};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64;

/// Whether results have to be looked at one by one.
fn needs_listing(options: &Options, question: &Question<'_>) -> bool {
    options.minimal || options.filter.is_some() || question.has_side_constraints()
}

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

    /// Hands `work` the numbering of all answers and their radius. Where that is too large it gets the chart instead.
    fn numbered<T>(
        &self,
        work: impl FnOnce(u32, Result<&dyn Numbered, (Stop, Spans<'_>)>) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let (mut problem, budget) = (self.problem()?, &self.budget);
        let radius = self.settled_radius(&problem)?.unwrap_or(0);
        problem.ball.cap = radius;
        let is_rigid = radius == 0 && problem.ball.optionals == 0;
        if is_rigid && let Some(diagram) = diagram(&problem)? {
            return work(radius, Ok(&diagram));
        }
        let unambiguous = if is_rigid { self.language.unambiguous_form(budget)? } else { None };
        let alphabet =
            unambiguous.map(|form| Alphabet::new(form, problem.ball.alphabet as usize, budget)).transpose()?;
        let tables = match unambiguous.zip(alphabet.as_ref()) {
            Some((form, alphabet)) => Tables { form, alphabet, ..problem.tables },
            None => problem.tables,
        };
        let mut chart = Chart::new(tables, &problem.ball, budget)?;
        chart.grow(&problem.ball, radius, budget)?;
        let spans = Spans { chart: &chart, ball: &problem.ball, radius };
        if unambiguous.is_some() {
            return work(radius, Ok(&Derivations::new(spans, budget)?));
        }
        match Strings::new(spans, budget) {
            Ok(strings) => work(radius, Ok(&strings)),
            Err(stop @ Stop::Size(..)) => work(radius, Err((stop, spans))),
            Err(stop) => Err(stop),
        }
    }
}

/// The completions of a conjunctive problem whose tokens cannot move, unless their diagram is too large.
fn diagram(problem: &Problem<'_>) -> Result<Option<Diagram>, Stop> {
    let lengths = Narrowing::default().lengths(problem, 0)?.unwrap_or_default();
    let Some(only) = lengths.first().filter(|_| problem.ball.len() > 0) else { return Ok(None) };
    match only.liveness(problem).and_then(|live| Diagram::new(problem.tables.form, live, &problem.budget)) {
        Ok(diagram) => Ok(Some(diagram)),
        Err(Stop::Size(..)) => Ok(None),
        Err(stop) => Err(stop),
    }
}

impl TokenLanguage {
    pub fn count(&self, text: &str, task: Task, options: &Options, run: EngineRun) -> Result<Count> {
        let question = Question::new(self, text, task, &listing(options), run)?;
        if needs_listing(options, &question) {
            // A valid input is its own only minimal repair.
            if !options.minimal && question.is_valid(&question.problem()?)? {
                return Ok(Count::Exact(question.count_around_valid()?.into()));
            }
            let mut results = Results::new(question, None);
            let (count, answer) = (results.by_ref().count(), results.finish());
            return match answer.notes.last().filter(|_| answer.stopped) {
                Some(limit) => Err(Error::Limit(limit.clone())),
                None => Ok(Count::Exact((count + usize::from(answer.status == Status::Valid)).into())),
            };
        }
        Ok(question.numbered(|_, strings| match strings {
            Ok(strings) => Ok(Count::Exact(strings.total())),
            Err((_, spans)) => Ok(Count::AtMost(Derivations::new(spans, &question.budget)?.total())),
        })?)
    }

    pub fn sample(&self, text: &str, task: Task, options: &Options, run: EngineRun) -> Result<Answer> {
        let question = Question::new(self, text, task, &listing(options), run)?;
        let (mut random, wanted) = (Pcg64::seed_from_u64(options.seed), options.top.unwrap_or(usize::MAX));
        if options.minimal || question.has_side_constraints() {
            let mut answer = Results::new(question, None).finish();
            if answer.stopped {
                // A draw from a part of the results would not be uniform.
                return Ok(Answer { status: Status::None, results: Vec::new(), ..answer });
            }
            answer.results.shuffle(&mut random);
            answer.exhaustive &= answer.results.len() <= wanted;
            answer.results.truncate(wanted);
            return Ok(answer);
        }
        let mut answer =
            Answer { notes: question.input.notes(), ..Answer::new(Status::None, !question.input.may_be_reread) };
        let mut lost_words = 0;
        let draw = |radius: u32, strings: Result<&dyn Numbered, (Stop, Spans<'_>)>| {
            let strings = strings.map_err(|(stop, _)| stop)?;
            let mut size = 0;
            for rank in shuffled(strings.total(), random) {
                if answer.results.len() == wanted {
                    answer.exhaustive = false;
                    break;
                }
                question.budget.check()?;
                Stop::within("the results", size, limits::RESULT_BYTES, "bytes")?;
                let word = strings.word(rank);
                let suggestion =
                    question.ball.align(&word, radius).and_then(|(distance, _)| question.spell(&word, distance));
                if suggestion.is_none() {
                    answer.exhaustive = false;
                    lost_words += 1;
                    question.check_losses(lost_words)?;
                }
                let suggestion = suggestion.filter(|suggestion| question.passes_filter(suggestion));
                size += suggestion.as_ref().map_or(64, bytes);
                answer.results.extend(suggestion);
            }
            Ok(false)
        };
        let is_valid = question.problem().and_then(|problem| question.is_valid(&problem));
        match is_valid.and_then(|is_valid| if is_valid { Ok(true) } else { question.numbered(draw) }) {
            Ok(true) => (answer.status, answer.exhaustive) = (Status::Valid, true),
            Ok(false) => {}
            Err(stop) => answer.stop(&stop),
        }
        Ok(if answer.results.is_empty() { answer } else { Answer { status: Status::Found, ..answer } })
    }
}
