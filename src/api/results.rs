//! Completion and repair: drives an engine outwards from the input, then filters and orders what it finds.

use super::Language;
use super::guess::Guess;
use super::question::{Question, Task};
use super::route::{Ask, Method, timed};
use super::text_gaps::TextGaps;
use crate::base::budget::{Budget, Stop};
use crate::exact::chart::BestFirst;
use crate::exact::problem::{Enumerator, Word};
use crate::exact::sample::Adaptive;
use crate::patch::levenshtein;
use crate::patch::sort_by_ranker;
use crate::syntax::recognise::Nearest;
use crate::{Answer, Engine, Options, Result, Status, Suggestion, Viability, limits};
use rustc_hash::FxHashSet;

pub(super) const PAST_RADIUS: Stop = Stop::Size("the radius", limits::RADIUS as usize, "edits");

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
        if route.method == Method::TextGaps {
            return TextGaps::new(self, text, options, &route.budget)?.viable();
        }
        let options = options.clone().top(1);
        if self.has_lexer() && !options.has_gaps(text) && !self.has_holes(text, &options) {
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
        let mut results = match route.method {
            Method::Ranked => Results::of(Guess { language: self, text, task, options, budget }.answer()?),
            Method::TextGaps => Results::of(TextGaps::new(self, text, options, budget)?.complete()?),
            Method::Exact(_) if self.mixture().is_some() => self.exact_results(text, task, options, budget)?,
            Method::Exact(_) => Results::new(Question::new(self, text, task, options, route.clone())?, task, None),
        };
        results.answer = results.answer.warned(route.notes);
        Ok(results)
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
        let mut each = self.exact_leads().into_iter().map(|lead| -> Result<Results<'_>> {
            let route = lead.exact_route(Ask::List(task), &options, budget);
            Ok(Results::new(Question::new(lead, text, task, &options, route)?, task, None))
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

enum Stream<'a> {
    /// Nearest first, up to the distance `last`.
    Layers {
        search: Box<dyn Enumerator + 'a>,
        distance: u32,
        last: u32,
    },
    Best(Box<BestFirst<'a>>),
    Adaptive {
        search: Box<Adaptive<'a>>,
        last: u32,
    },
    Empty,
}

struct Finder<'a> {
    question: Question<'a>,
    task: Task,
    stream: Stream<'a>,
    has_found: bool,
    /// Whether a result has been asked for in order, and what waits to be given next.
    has_given: bool,
    postponed: Option<Result<Option<(Word, Suggestion)>, Stop>>,
    /// The words for which there was no text.
    lost_words: usize,
    /// The minimal repairs so far, when only those are wanted.
    minimal: Vec<(Word, u32)>,
}

impl<'a> Finder<'a> {
    /// Starts the engine, unless the input is valid.
    fn start(&mut self, search: Option<Box<dyn Enumerator + 'a>>) -> Result<bool, Stop> {
        let (question, options) = (&self.question, &self.question.options);
        let problem = question.problem()?;
        // Without holes the search's own chart says as much, and need not be built twice.
        let is_left_to_search =
            search.is_none() && question.engine == Engine::Chart && question.is_valid_by_chart(&problem);
        if !is_left_to_search && question.is_valid(&problem)? {
            return Ok(false);
        }
        let (form, engine, weights) = (problem.tables.form, question.engine, question.weights());
        if form.is_empty() {
            return Ok(true);
        }
        let last = question.radius.unwrap_or(limits::RADIUS);
        if engine == Engine::Sample && options.adaptive && !options.minimal {
            self.stream = Stream::Adaptive { search: Box::new(Adaptive::new(question.sampler(problem))), last };
            return Ok(true);
        }
        let is_ranked = options.ranker.is_some() || !weights.is_uniform();
        let ranked = (engine == Engine::Chart && is_ranked && !options.minimal).then(|| problem.clone());
        let mut search = search.unwrap_or_else(|| question.search(problem, engine));
        if is_left_to_search && search.next_at(0)?.is_some() {
            return Ok(false);
        }
        self.stream = Stream::Layers { search, distance: 0, last };
        if let Some(problem) = ranked {
            // Best first needs the radius in advance, and the nearest result settles it.
            if self.question.radius.is_none() {
                self.next()?;
            }
            let Self { question, stream: Stream::Layers { last, .. }, .. } = self else { return Ok(true) };
            let ranker =
                question.options.ranker.clone().map(|ranker| (ranker, &question.language.grammar().terminals[..]));
            self.stream = Stream::Best(Box::new(BestFirst::new(problem, *last, weights, ranker)?));
        }
        Ok(true)
    }

    fn next_word(&mut self) -> Result<Option<(Word, u32)>, Stop> {
        match &mut self.stream {
            Stream::Empty => Ok(None),
            Stream::Best(search) => search.next(),
            Stream::Adaptive { search, last } => match search.next(*last)? {
                None if !self.has_found && self.question.radius.is_none() => Err(PAST_RADIUS),
                found => Ok(found),
            },
            Stream::Layers { search, distance, last } => loop {
                if let Some(word) = search.next_at(*distance)? {
                    return Ok(Some((word, *distance)));
                } else if *distance < *last {
                    *distance += 1;
                } else if self.has_found || self.question.radius.is_some() {
                    return Ok(None);
                } else {
                    return Err(PAST_RADIUS);
                }
            },
        }
    }

    fn next(&mut self) -> Result<Option<(Word, Suggestion)>, Stop> {
        while let Some((word, distance)) = self.next_word()? {
            // A repair has a valid proper sub-patch just when a nearer one lies on a shortest way to it.
            let mut nearer = self.minimal.iter().take_while(|(_, less)| *less < distance);
            if nearer.any(|(other, less)| levenshtein(other, &word, distance - less)) {
                continue;
            }
            let Some(suggestion) = self.question.spell(&word, distance) else {
                self.lost_words += 1;
                self.question.check_losses(self.lost_words)?;
                continue;
            };
            if !self.question.passes_filter(&suggestion) {
                continue;
            }
            if let (Stream::Layers { last, .. } | Stream::Adaptive { last, .. }, None) =
                (&mut self.stream, self.question.radius)
            {
                *last = (distance + 1).min(*last);
            }
            if self.question.options.minimal && self.task == Task::Repair {
                self.minimal.push((word.clone(), distance));
            }
            self.has_found = true;
            return Ok(Some((word, suggestion)));
        }
        Ok(None)
    }

    /// Whether the stream's order is not yet the order asked for.
    fn needs_sorting(&self) -> bool {
        let is_weighed = matches!(self.stream, Stream::Best(_));
        self.question.options.ranker.is_some() || (!is_weighed && !self.question.weights().is_uniform())
    }

    /// As [`next`](Self::next), but a repair that leaves nothing of the input waits for another: for any other in a
    /// language with a lexer, and otherwise for one that is as near.
    fn next_in_order(&mut self) -> Result<Option<(Word, Suggestion)>, Stop> {
        if let Some(postponed) = self.postponed.take() {
            return postponed;
        }
        let is_first = !std::mem::replace(&mut self.has_given, true);
        let Some(first) = self.next()? else { return Ok(None) };
        if !is_first || self.task != Task::Repair || !first.1.text.trim_start().is_empty() {
            return Ok(Some(first));
        }
        match self.next() {
            Ok(Some(second)) if self.question.language.has_lexer() || second.1.distance == first.1.distance => {
                self.postponed = Some(Ok(Some(first)));
                Ok(Some(second))
            }
            later => {
                self.postponed = Some(later);
                Ok(Some(first))
            }
        }
    }

    /// Puts `pool` in the order of the caller's ranker, and then of the weights of the edits.
    fn sort(&self, pool: &mut Vec<(Word, Suggestion)>) {
        let question = &self.question;
        if let Stream::Layers { last, .. } | Stream::Adaptive { last, .. } = self.stream {
            let weights = question.weights();
            pool.sort_by_cached_key(|(word, _)| weights.of_word(&question.ball, word, last));
        }
        if let Some(ranker) = &question.options.ranker {
            let names = |word: &Word| word.iter().map(|&token| question.language.terminal_name(token)).collect();
            sort_by_ranker(&**ranker, &question.text, pool, |(word, suggestion)| (suggestion, names(word)));
        }
    }

    /// Whether the words that the engine listed stand for all texts.
    fn proves(&self) -> bool {
        self.lost_words == 0 && !self.question.input.may_be_reread
    }
}

pub(super) fn bytes(suggestion: &Suggestion) -> usize {
    128 + suggestion.text.len() + 80 * suggestion.edits.len()
}

impl<'a> Results<'a> {
    /// `search` takes the place of the engine that the options choose.
    pub(super) fn new(question: Question<'a>, task: Task, search: Option<Box<dyn Enumerator + 'a>>) -> Self {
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
        let mut finder = Finder {
            question,
            task,
            stream: Stream::Empty,
            has_found: false,
            has_given: false,
            postponed: None,
            lost_words: 0,
            minimal: Vec::new(),
        };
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
        if self.answer.exhaustive && !finder.has_found && finder.task == Task::Complete {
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
    fn of(mut answer: Answer) -> Self {
        Self { ready: std::mem::take(&mut answer.results).into_iter(), answer, finder: None, wanted: usize::MAX }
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
