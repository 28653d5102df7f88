//! The results of a completion or a repair, in order.

use super::finder::Finder;
use super::gaps::{StencilQuestion, StencilSearch};
use super::question::{EngineRun, Question};
use crate::base::budget::{Budget, Stop, timed};
use crate::exact::problem::Enumerator;
use crate::exact::text::TokenLanguage;
use crate::syntax::recognise::Nearest;
use crate::{Answer, Error, Options, Result, Status, Suggestion, Task, limits};

/// Completions or repairs, best first. The deadline runs from the call that made it.
pub struct Results<'a> {
    /// All but the results.
    answer: Answer,
    /// Results that are already in order.
    ready: std::vec::IntoIter<Suggestion>,
    /// None once the search has ended.
    search: Option<RunningSearch<'a>>,
    wanted: usize,
}

enum RunningSearch<'a> {
    Near(Box<Finder<'a>>),
    Gaps(Box<StencilSearch<'a>>),
}

/// `answered`, unless reading its question used up `budget`. Then it is what `wrap` makes of the stopped answer.
pub(super) fn unless_spent<T>(answered: Result<T>, budget: &Budget, wrap: impl FnOnce(Answer) -> T) -> Result<T> {
    match (answered, budget.check()) {
        (Err(Error::Limit(_)), Err(stop)) => Ok(wrap(Answer::stopped_by(&stop))),
        (answered, _) => answered,
    }
}

impl TokenLanguage {
    /// The completions or repairs of `text`.
    pub fn results(&self, text: &str, task: Task, options: &Options, run: EngineRun) -> Result<Results<'_>> {
        if task == Task::Complete && options.has_gaps(text) {
            let budget = run.budget.clone();
            return unless_spent(
                StencilQuestion::new(self, text, options, run).and_then(Results::of_gaps),
                &budget,
                Results::of,
            );
        }
        Ok(Results::new(Question::new(self, text, task, options, run)?, None))
    }
}

impl<'a> Results<'a> {
    /// `search` takes the place of the engine that the options choose.
    pub(crate) fn new(question: Question<'a>, search: Option<Box<dyn Enumerator + 'a>>) -> Self {
        let answer = Answer { notes: question.input.notes(), ..Answer::new(Status::None, false) };
        let mut results = Self { wanted: question.options.top.unwrap_or(usize::MAX), ..Self::of(answer) };
        match question.nearest_at_once() {
            Some(Nearest::Itself) => return Self::of(Answer::new(Status::Valid, true)),
            Some(Nearest::Neighbour(word)) => {
                log::info!("one edit where the parser stops is enough, so no chart is built");
                results.answer.status = Status::Found;
                results.ready = Vec::from_iter(question.spell(&word, 1)).into_iter();
                return results;
            }
            None => {}
        }
        let mut finder = Finder::new(question);
        match timed("starting the engine", || finder.start(search)) {
            Ok(false) => results.answer = Answer::new(Status::Valid, true),
            Ok(true) if finder.needs_sorting() => results.sort(finder),
            Ok(true) => results.search = Some(RunningSearch::Near(Box::new(finder))),
            Err(stop) => results.answer.stop(&stop),
        }
        results
    }

    fn of_gaps(question: StencilQuestion<'a>) -> Result<Self> {
        if question.options.top.is_none() {
            question.need_length("a list of all results")?;
        }
        let answer = Answer { notes: question.notes(), ..Answer::new(Status::None, false) };
        let mut results = Self { wanted: question.options.top.unwrap_or(usize::MAX), ..Self::of(answer) };
        match StencilSearch::new(question) {
            Ok(search) => results.search = Some(RunningSearch::Gaps(Box::new(search))),
            Err(stop) => results.answer.stop(&stop),
        }
        Ok(results)
    }

    fn sort(&mut self, mut finder: Finder<'a>) {
        let (mut pool, mut size) = (Vec::new(), 0);
        while pool.len() < self.wanted.max(limits::RANKING_POOL) {
            let found =
                Stop::within("the results", size, limits::RESULT_BYTES, "bytes").and_then(|()| finder.next_in_order());
            let Ok(Some((word, suggestion))) = found else {
                finder.conclude(found.map(|_| ()), &mut self.answer);
                break;
            };
            self.answer.status = Status::Found;
            size += suggestion.bytes();
            pool.push((word, suggestion));
        }
        finder.sort(&mut pool);
        if pool.len() == self.wanted.max(limits::RANKING_POOL) {
            log::info!("only the first {} results were put in order", pool.len());
        }
        self.answer.exhaustive &= pool.len() <= self.wanted;
        self.ready = pool.into_iter().map(|(_, suggestion)| suggestion).collect::<Vec<_>>().into_iter();
    }

    /// Runs the search to its end, and returns the answer with the results that the iterator has not yet given out.
    pub fn finish(self) -> Answer {
        if self.search.is_some() { timed("listing the results", || self.collect_all()) } else { self.collect_all() }
    }

    fn collect_all(mut self) -> Answer {
        let (mut results, mut size) = (Vec::new(), 0);
        while let Some(suggestion) = self.next() {
            size += suggestion.bytes();
            results.push(suggestion);
            if let Err(stop) = Stop::within("the results", size, limits::RESULT_BYTES, "bytes") {
                self.answer.stop(&stop);
                break;
            }
        }
        Answer { results, ..self.answer }
    }
}

impl Results<'_> {
    /// The results of an answer that is already complete.
    pub(crate) fn of(mut answer: Answer) -> Self {
        Self { ready: std::mem::take(&mut answer.results).into_iter(), answer, search: None, wanted: usize::MAX }
    }

    pub(crate) fn is_of_valid_input(&self) -> bool {
        self.answer.status == Status::Valid
    }

    /// As [`Answer::warned`].
    pub(crate) fn warned(self, warnings: Vec<String>) -> Self {
        Self { answer: self.answer.warned(warnings), ..self }
    }
}

impl Iterator for Results<'_> {
    type Item = Suggestion;

    fn next(&mut self) -> Option<Suggestion> {
        self.wanted = self.wanted.checked_sub(1)?;
        let Some(mut search) = self.search.take() else { return self.ready.next() };
        let found = match &mut search {
            RunningSearch::Near(finder) => finder.next_in_order().map(|found| found.map(|(_, suggestion)| suggestion)),
            RunningSearch::Gaps(search) => search.next(),
        };
        match (found, &search) {
            (Ok(Some(suggestion)), _) => {
                (self.answer.status, self.search) = (Status::Found, Some(search));
                return Some(suggestion);
            }
            (ended, RunningSearch::Near(finder)) => finder.conclude(ended.map(|_| ()), &mut self.answer),
            (ended, RunningSearch::Gaps(search)) => search.conclude(ended.map(|_| ()), &mut self.answer),
        }
        None
    }
}
