//! Drives an engine outwards from the input, and filters what it finds.

use super::question::Question;
use crate::base::budget::Stop;
use crate::base::error::quoted;
use crate::exact::chart::BestFirst;
use crate::exact::problem::{Enumerator, Word};
use crate::exact::sample::Adaptive;
use crate::grammar::Terminal;
use crate::patch::{levenshtein, sort_by_ranker};
use crate::{Answer, Engine, Suggestion, Task, limits};

pub(super) const PAST_RADIUS: Stop = Stop::Size("the radius", limits::RADIUS as usize, "edits");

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

pub(super) struct Finder<'a> {
    pub question: Question<'a>,
    stream: Stream<'a>,
    has_found: bool,
    /// Whether a result has been asked for in order, and what waits to be given next.
    has_given: bool,
    postponed: Option<Result<Option<(Word, Suggestion)>, Stop>>,
    /// The words for which there was no text.
    lost_words: usize,
    /// A token with several texts that some result supplies.
    many_texts: Option<Terminal>,
    /// The minimal repairs so far, when only those are wanted.
    minimal: Vec<(Word, u32)>,
}

impl<'a> Finder<'a> {
    pub fn new(question: Question<'a>) -> Self {
        Self {
            question,
            stream: Stream::Empty,
            has_found: false,
            has_given: false,
            postponed: None,
            lost_words: 0,
            many_texts: None,
            minimal: Vec::new(),
        }
    }

    /// Starts the engine, unless the input is valid.
    pub fn start(&mut self, search: Option<Box<dyn Enumerator + 'a>>) -> Result<bool, Stop> {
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
            if self.question.options.minimal && self.question.task == Task::Repair {
                self.minimal.push((word.clone(), distance));
            }
            self.has_found = true;
            self.many_texts = self.many_texts.or_else(|| self.question.token_of_many_texts(&word, distance));
            return Ok(Some((word, suggestion)));
        }
        Ok(None)
    }

    /// Whether the stream's order is not yet the order asked for.
    pub fn needs_sorting(&self) -> bool {
        let is_weighed = matches!(self.stream, Stream::Best(_));
        self.question.options.ranker.is_some() || (!is_weighed && !self.question.weights().is_uniform())
    }

    /// As [`next`](Self::next), but a repair that leaves nothing of the input waits for another: for any other in a
    /// language with a lexer, and otherwise for one that is as near.
    pub fn next_in_order(&mut self) -> Result<Option<(Word, Suggestion)>, Stop> {
        if let Some(postponed) = self.postponed.take() {
            return postponed;
        }
        let is_first = !std::mem::replace(&mut self.has_given, true);
        let Some(first) = self.next()? else { return Ok(None) };
        if !is_first || self.question.task != Task::Repair || !first.1.text.trim_start().is_empty() {
            return Ok(Some(first));
        }
        match self.next() {
            Ok(Some(second)) if self.question.language.syntax().is_some() || second.1.distance == first.1.distance => {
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
    pub fn sort(&self, pool: &mut Vec<(Word, Suggestion)>) {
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

    /// Records in `answer` how the search has `ended`.
    pub fn conclude(&self, ended: Result<(), Stop>, answer: &mut Answer) {
        if let Err(stop) = ended {
            return answer.stop(&stop);
        }
        // The words that the engine listed have to stand for all texts.
        answer.exhaustive = self.lost_words == 0 && !self.question.input.may_be_reread && self.many_texts.is_none();
        if let Some(token) = self.many_texts.filter(|_| self.question.options.top.is_none()) {
            let name = quoted(self.question.language.terminal_name(token));
            answer.notes.push(format!("{name} has more than one text, and each such token is listed with just one"));
        }
        if answer.exhaustive && !self.has_found && self.question.task == Task::Complete {
            self.question.explain(answer);
        }
    }
}
