//! The results of a completion or a repair, in order.

use super::finder::Finder;
use super::question::{EngineRun, Question};
use crate::base::budget::{Stop, timed};
use crate::exact::problem::Enumerator;
use crate::exact::text::TokenLanguage;
use crate::syntax::recognise::Nearest;
use crate::{Answer, Options, Result, Status, Suggestion, Task, limits};

/// Completions or repairs, best first. The deadline runs from the call that made it.
pub struct Results<'a> {
    /// All but the results.
    answer: Answer,
    /// Results that are already in order.
    ready: std::vec::IntoIter<Suggestion>,
    /// None once the search has ended.
    finder: Option<Finder<'a>>,
    wanted: usize,
}

pub(super) fn bytes(suggestion: &Suggestion) -> usize {
    128 + suggestion.text.len() + 80 * suggestion.edits.len()
}

impl TokenLanguage {
    /// The completions or repairs of `text`.
    pub fn results(&self, text: &str, task: Task, options: &Options, run: EngineRun) -> Result<Results<'_>> {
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
            Ok(true) => results.finder = Some(finder),
            Err(stop) => results.answer.stop(&stop),
        }
        results
    }

    fn sort(&mut self, mut finder: Finder<'a>) {
        let (mut pool, mut size) = (Vec::new(), 0);
        while pool.len() < self.wanted.max(limits::RANKING_POOL) {
            let found =
                Stop::within("the results", size, limits::RESULT_BYTES, "bytes").and_then(|()| finder.next_in_order());
            let Some((word, suggestion)) = self.unless_ended(found, &finder) else { break };
            size += bytes(&suggestion);
            pool.push((word, suggestion));
        }
        finder.sort(&mut pool);
        if pool.len() == self.wanted.max(limits::RANKING_POOL) {
            log::info!("only the first {} results were put in order", pool.len());
        }
        self.answer.exhaustive &= pool.len() <= self.wanted;
        self.ready = pool.into_iter().map(|(_, suggestion)| suggestion).collect::<Vec<_>>().into_iter();
    }

    /// Passes a result on, or records how the search ended.
    fn unless_ended<T>(&mut self, found: Result<Option<T>, Stop>, finder: &Finder<'_>) -> Option<T> {
        match found {
            Ok(Some(result)) => {
                self.answer.status = Status::Found;
                return Some(result);
            }
            Ok(None) => self.answer.exhaustive = finder.proves(),
            Err(stop) => self.answer.stop(&stop),
        }
        if self.answer.exhaustive && !finder.has_found && finder.question.task == Task::Complete {
            finder.question.explain(&mut self.answer);
        }
        None
    }

    /// Runs the search to its end, and returns the answer with the results that the iterator has not yet given out.
    pub fn finish(self) -> Answer {
        if self.finder.is_some() { timed("listing the results", || self.collect_all()) } else { self.collect_all() }
    }

    fn collect_all(mut self) -> Answer {
        let (mut results, mut size) = (Vec::new(), 0);
        while let Some(suggestion) = self.next() {
            size += bytes(&suggestion);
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
        Self { ready: std::mem::take(&mut answer.results).into_iter(), answer, finder: None, wanted: usize::MAX }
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
        let Some(mut finder) = self.finder.take() else { return self.ready.next() };
        let found = finder.next_in_order();
        let (_, suggestion) = self.unless_ended(found, &finder)?;
        self.finder = Some(finder);
        Some(suggestion)
    }
}
