//! The completions of an input with gaps, shortest first.

use super::question::StencilQuestion;
use crate::base::budget::{Budget, Stop};
use crate::exact::porous::{Sizing, Sizings};
use crate::exact::problem::Word;
use crate::grammar::Terminal;
use crate::patch::sort_by_ranker;
use crate::{Answer, Suggestion, limits};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;
use std::time::Duration;

/// How long endless gaps are lengthened for a first result, unless the caller sets a deadline, and for each later one.
const PATIENCE: Duration = Duration::from_secs(5);
const LATER_PATIENCE: Duration = Duration::from_secs(1);
/// The most results of one length that are put in order, and how many that is for each result wanted.
const LARGEST_POOL: usize = 64;
const POOL_PER_RESULT: usize = 4;
/// An engine that has more words for a sizing is started again, for this many times as many.
const GROWTH: usize = 8;

/// The sizing whose words are being listed.
struct CurrentSizing {
    sizing: Sizing,
    cost: u32,
    words: VecDeque<Word>,
    /// How many words the engine was asked for, while it may have more.
    asked: Option<usize>,
    /// What stopped it, to be reported after its words.
    stop: Option<Stop>,
}

pub(crate) struct StencilSearch<'a> {
    pub question: StencilQuestion<'a>,
    sizings: Sizings<'a>,
    current: Option<CurrentSizing>,
    /// The words that have been given a text. Gaps can often be sized in several ways for one word.
    seen: FxHashSet<Word>,
    seen_bytes: usize,
    rejected: usize,
    /// The cost of the last result, or else of the first sizing.
    base: Option<u32>,
    /// How much dearer than `base` a sizing may be.
    reach: u32,
    has_found: bool,
    has_tried: bool,
    pool: VecDeque<Suggestion>,
    /// What ended the search while the pool was filled.
    stop: Option<Stop>,
}

/// How often a token of `word` stands twice in a row, as in a tower of brackets.
fn repeats(word: &Word) -> usize {
    word.windows(2).filter(|pair| pair[0] == pair[1]).count()
}

impl<'a> StencilSearch<'a> {
    pub fn new(question: StencilQuestion<'a>) -> Result<Self, Stop> {
        let (tables, stencil) = (question.tables()?, &question.input.stencil);
        let always_finds = question.is_context_free(tables) && !question.is_tested() && !question.input.may_be_misread;
        let counted = question.counts.iter().fold(0, |sum: usize, (_, times)| sum.saturating_add(*times.start()));
        let reach = (limits::NEXT_GAP + limits::NEXT_GAP_PER_TOKEN * stencil.last).saturating_add(counted);
        let reach = if always_finds || !stencil.is_endless() { u32::MAX } else { reach.try_into().unwrap_or(u32::MAX) };
        let sizings = Sizings::new(tables.form, stencil);
        let (current, seen, seen_bytes, rejected, base, has_found, has_tried, pool, stop) = Default::default();
        Ok(Self {
            question,
            sizings,
            current,
            seen,
            seen_bytes,
            rejected,
            base,
            reach,
            has_found,
            has_tried,
            pool,
            stop,
        })
    }

    /// This search, after results have been found in another way for the words `seen`.
    pub fn without(self, seen: FxHashSet<Word>, has_found: bool) -> Self {
        Self { seen, has_found, ..self }
    }

    /// The time for one more result.
    fn patience(&self) -> Budget {
        let StencilQuestion { budget, options, input, .. } = &self.question;
        match self.has_found {
            _ if !input.stencil.is_endless() => budget.clone(),
            true => budget.at_most(LATER_PATIENCE),
            false if options.timeout.is_some() => budget.clone(),
            false => budget.at_most(PATIENCE),
        }
    }

    /// Whether every sizing has been tried.
    pub fn is_exhausted(&self) -> bool {
        self.current.is_none() && self.sizings.least_left().is_none()
    }

    /// The next word whose cost is at most `most`. It is that of the current sizing, and may have come before.
    fn next_word(&mut self, most: u32, budget: &Budget) -> Result<Option<Word>, Stop> {
        loop {
            let Some(current) = &mut self.current else {
                let most = most.min(self.base.map_or(u32::MAX, |base| base.saturating_add(self.reach)));
                let Some((sizing, cost)) = self.sizings.next(&self.question.input.stencil, most, budget)? else {
                    return Ok(None);
                };
                (self.base, self.has_tried) = (self.base.or(Some(cost)), true);
                self.current = Some(CurrentSizing { sizing, cost, words: VecDeque::new(), asked: Some(0), stop: None });
                continue;
            };
            if let Some(word) = current.words.pop_front() {
                return self.question.budget.check().map(|()| Some(word));
            }
            current.stop.clone().map_or(Ok(()), Err)?;
            let Some(asked) = current.asked else {
                self.current = None;
                continue;
            };
            let (asked, mut words) = (pool_size(self.question.options.top).max(asked * GROWTH), Vec::new());
            let slots = self.question.slots(&current.sizing);
            let bytes = asked.saturating_mul(size_of::<Word>() + size_of::<Terminal>() * slots.len());
            Stop::within("the results", bytes, limits::RESULT_BYTES, "bytes")?;
            current.stop = self.question.find_words((&current.sizing, slots), asked, budget, &mut words).err();
            (current.asked, current.words) = ((words.len() == asked).then_some(asked), words.into());
        }
    }

    /// The next result whose cost is at most `most`, with its word.
    fn next_within(&mut self, most: u32, budget: &Budget) -> Result<Option<(Word, Suggestion)>, Stop> {
        while let Some(word) = self.next_word(most, budget)? {
            let Some(current) = self.current.as_ref().filter(|_| !self.seen.contains(&word)) else { continue };
            let Some(suggestion) = self.question.fill(&current.sizing, &word) else { continue };
            self.seen_bytes += size_of::<Word>() * 2 + size_of_val(&*word);
            Stop::within("the results", self.seen_bytes, limits::RESULT_BYTES, "bytes")?;
            self.seen.insert(word.clone());
            if !self.question.is_in_language(&suggestion.text) {
                self.rejected += usize::from(self.question.options.judge.is_some());
                let what = "the candidates that another grammar rejects";
                Stop::within(what, self.rejected, limits::REJECTED_WORDS, "strings")?;
            } else if self.question.passes_filter(&suggestion.text) {
                (self.base, self.has_found) = (Some(current.cost), true);
                return Ok(Some((word, suggestion)));
            }
        }
        Ok(None)
    }

    /// What a search found that had the time of [`patience`](Self::patience). When only that has run out, nothing.
    fn patiently<T>(&self, found: Result<Option<T>, Stop>) -> Result<Option<T>, Stop> {
        match found {
            Err(Stop::Deadline) => self.question.budget.check().map(|()| None),
            found => found,
        }
    }

    /// The sizing and the tokens of a first completion.
    pub fn witness(&mut self) -> Result<Option<(Sizing, Word)>, Stop> {
        let budget = self.patience();
        let found = match self.question.covers_all_texts() {
            true => self.next_within(u32::MAX, &budget).map(|found| found.map(|(word, _)| word)),
            false => self.next_word(u32::MAX, &budget),
        };
        let word = self.patiently(found)?;
        Ok(self.current.as_ref().map(|current| current.sizing.clone()).zip(word))
    }

    /// The next result. It is none when there is no other, and when endless gaps have been lengthened enough.
    pub fn next(&mut self) -> Result<Option<Suggestion>, Stop> {
        if self.pool.is_empty() && self.stop.is_none() {
            self.fill_pool();
        }
        match self.pool.pop_front() {
            Some(suggestion) => Ok(Some(suggestion)),
            None => self.patiently(self.stop.clone().map_or(Ok(None), Err)),
        }
    }

    /// Finds some results of one cost and puts the plainest first, or finds many for the caller's ranker.
    fn fill_pool(&mut self) {
        let ranker = self.question.options.ranker.clone();
        let top = self.question.options.top;
        let size = if ranker.is_some() { top.unwrap_or(usize::MAX).max(limits::RANKING_POOL) } else { pool_size(top) };
        let (mut pool, mut most) = (Vec::new(), u32::MAX);
        while pool.len() < size {
            match self.next_within(most, &self.patience()) {
                Ok(Some(found)) => pool.push(found),
                Ok(None) => break,
                Err(stop) => {
                    self.stop = Some(stop);
                    break;
                }
            }
            most = self.base.filter(|_| ranker.is_none()).unwrap_or(most);
        }
        match ranker {
            Some(ranker) => {
                let names =
                    |word: &Word| word.iter().map(|&token| self.question.language.terminal_name(token)).collect();
                sort_by_ranker(&*ranker, &self.question.input.text, &mut pool, |(word, result)| (result, names(word)));
            }
            None => pool.sort_by_cached_key(|(word, _)| repeats(word)),
        }
        self.pool = pool.into_iter().map(|(_, suggestion)| suggestion).collect();
    }

    /// Records in `answer` how the search has `ended`.
    pub fn conclude(&self, ended: Result<(), Stop>, answer: &mut Answer) {
        let least_left = self.current.as_ref().map(|current| current.cost).or(self.sizings.least_left());
        let proves = self.question.covers_all_texts() && self.rejected == 0;
        answer.exhaustive = ended.is_ok() && least_left.is_none() && proves;
        if let Some(least) = least_left {
            let other = if self.has_found { " other" } else { "" };
            answer.notes.push(match least.checked_sub(1).filter(|_| proves) {
                Some(most) => {
                    format!("no{other} completion adds {most} tokens or fewer; longer ones are not ruled out")
                }
                None => format!("no{other} completion was found, and none is ruled out"),
            });
            answer.stopped |= !self.has_found;
        }
        if let Some(most) = self.question.options.max_length.filter(|_| answer.exhaustive && !self.has_found) {
            answer.notes.push(format!("this is proved for gaps of at most {most} tokens"));
        }
        match ended {
            Err(stop) => answer.stop(&stop),
            Ok(()) if answer.exhaustive && !self.has_tried => self.question.explain(answer),
            Ok(()) => {}
        }
    }
}

/// How many results of one cost are found together, if `top` are wanted.
fn pool_size(top: Option<usize>) -> usize {
    match top {
        Some(1) => 1,
        _ => top.unwrap_or(usize::MAX).saturating_mul(POOL_PER_RESULT).clamp(1, LARGEST_POOL),
    }
}
