//! Runs a [`LexNetwork`] by ANTLR's rules, as a deterministic automaton that is built as it runs.
//!
//! The longest match wins, and of equally long ones that of the first rule. A state lists the threads that are alive,
//! in order of precedence. Once a thread of a rule finishes, that rule's later threads die if they have passed a lazy
//! fork, which is all that makes `.*?` stop.

use super::nest::ModeStack;
use super::{IGNORED, Kind};
use crate::grammar::antlr::{LexNetwork, LexNode, LexOutcome, Yield};
use crate::limits::LEXER_THREADS;
use regex_automata::util::pool::Pool;
use regex_syntax::hir::ClassUnicode;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The state without threads.
pub(super) const STUCK: u32 = 0;
const UNKNOWN: u32 = u32::MAX;
const ASCII: usize = 128;
/// A cache is emptied once it takes about this many bytes.
const CACHE_BYTES: usize = 64 << 20;
/// How many empty matches in a row may change the mode.
const EMPTY_MATCHES: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct LexThread {
    node: u32,
    /// Where its calls return: an index into the cache's frames, counted from 1.
    calls: u32,
    /// The entry of its outermost rule.
    rule: u32,
    is_lazy: bool,
}

/// What has been learned of the automaton. It changes speed, never answers.
#[derive(Default)]
pub(super) struct ScannerCache {
    threads: Vec<Arc<[LexThread]>>,
    /// The outcome that each state accepts with.
    accepts: Vec<Option<u32>>,
    known: FxHashMap<Arc<[LexThread]>, u32>,
    starts: Vec<u32>,
    ascii_steps: Vec<u32>,
    /// `None` is the end of the text.
    other_steps: FxHashMap<(u32, Option<char>), u32>,
    /// A node to return to, and the calls below it.
    frames: Vec<(u32, u32)>,
    known_frames: FxHashMap<(u32, u32), u32>,
    bytes: usize,
}

pub(crate) struct Scanner {
    pub(super) network: LexNetwork,
    /// Whether any rule changes the mode.
    pub has_modes: bool,
    /// The outcomes that yield each terminal.
    sources: FxHashMap<Kind, Vec<u32>>,
    pub(super) caches: Pool<ScannerCache>,
}

/// The threads of a state that is being made.
#[derive(Default)]
struct NewThreads {
    threads: Vec<LexThread>,
    seen: FxHashSet<LexThread>,
    agenda: Vec<LexThread>,
    /// The last rule of which a thread finished.
    finished: Option<u32>,
    is_at_end: bool,
}

pub(super) fn holds(class: &ClassUnicode, c: char) -> bool {
    let ranges = class.ranges();
    ranges.get(ranges.partition_point(|range| range.end() < c)).is_some_and(|range| range.start() <= c)
}

impl ScannerCache {
    pub fn prepare(&mut self, network: &LexNetwork) {
        if self.threads.is_empty() || self.bytes > CACHE_BYTES {
            *self = Self { starts: vec![UNKNOWN; network.modes.len()], ..Self::default() };
            self.intern(network, &[]);
        }
    }

    fn intern(&mut self, network: &LexNetwork, threads: &[LexThread]) -> u32 {
        if let Some(&known) = self.known.get(threads) {
            return known;
        }
        let state = self.threads.len() as u32;
        self.accepts.push(threads.iter().find_map(|thread| match network.nodes[thread.node as usize] {
            LexNode::Finish { outcome } => Some(outcome),
            _ => None,
        }));
        self.bytes += size_of_val(threads) + size_of::<[u32; ASCII]>();
        self.threads.push(threads.into());
        self.known.insert(Arc::clone(&self.threads[state as usize]), state);
        self.ascii_steps.extend([UNKNOWN; ASCII]);
        state
    }

    /// Adds the threads that `first` leads to without taking a character, depth first.
    fn spread(&mut self, network: &LexNetwork, first: LexThread, new: &mut NewThreads) {
        new.agenda.push(first);
        while let Some(thread) = new.agenda.pop() {
            if new.threads.len() >= LEXER_THREADS || new.seen.len() >= 8 * LEXER_THREADS || !new.seen.insert(thread) {
                continue;
            }
            match network.nodes[thread.node as usize] {
                LexNode::AtEnd { next } if new.is_at_end => new.agenda.push(LexThread { node: next, ..thread }),
                LexNode::Take { .. } | LexNode::AtEnd { .. } => {
                    if !thread.is_lazy || new.finished != Some(thread.rule) {
                        new.threads.push(thread);
                    }
                }
                LexNode::Fork { ref ways, is_lazy } => {
                    let is_lazy = is_lazy || thread.is_lazy;
                    new.agenda.extend(ways.iter().rev().map(|&node| LexThread { node, is_lazy, ..thread }));
                }
                LexNode::Call { entry, back } => {
                    let calls = *self.known_frames.entry((back, thread.calls)).or_insert_with(|| {
                        self.frames.push((back, thread.calls));
                        self.frames.len() as u32
                    });
                    new.agenda.push(LexThread { node: entry, calls, ..thread });
                }
                LexNode::Finish { .. } if thread.calls == 0 => {
                    new.threads.push(thread);
                    new.finished = Some(thread.rule);
                }
                LexNode::Finish { .. } => {
                    let (node, calls) = self.frames[thread.calls as usize - 1];
                    new.agenda.push(LexThread { node, calls, ..thread });
                }
            }
        }
    }

    /// The state in which the rules with these entries are about to match.
    pub fn start(&mut self, network: &LexNetwork, entries: &[u32]) -> u32 {
        let mut new = NewThreads::default();
        for &rule in entries {
            self.spread(network, LexThread { node: rule, calls: 0, rule, is_lazy: false }, &mut new);
        }
        self.intern(network, &new.threads)
    }

    fn start_of(&mut self, network: &LexNetwork, mode: u8) -> Option<u32> {
        let mode = usize::from(mode);
        if *self.starts.get(mode)? == UNKNOWN {
            self.starts[mode] = self.start(network, &network.modes[mode]);
        }
        Some(self.starts[mode])
    }

    pub fn accepts(&self, state: u32) -> Option<u32> {
        self.accepts[state as usize]
    }

    /// The sets of characters that lead on from `state`.
    pub fn awaited<'a>(&self, network: &'a LexNetwork, state: u32) -> impl Iterator<Item = &'a ClassUnicode> {
        self.threads[state as usize].iter().filter_map(|thread| match network.nodes[thread.node as usize] {
            LexNode::Take { set, .. } => Some(&network.sets[set as usize]),
            _ => None,
        })
    }

    /// The state after `c`, where `None` is the end of the text.
    #[inline]
    pub fn step(&mut self, network: &LexNetwork, state: u32, c: Option<char>) -> u32 {
        let known = match c {
            Some(c) if c.is_ascii() => self.ascii_steps[state as usize * ASCII + c as usize],
            _ => self.other_steps.get(&(state, c)).copied().unwrap_or(UNKNOWN),
        };
        if known == UNKNOWN { self.first_step(network, state, c) } else { known }
    }

    #[cold]
    fn first_step(&mut self, network: &LexNetwork, state: u32, c: Option<char>) -> u32 {
        let mut new = NewThreads { is_at_end: c.is_none(), ..NewThreads::default() };
        for &thread in Arc::clone(&self.threads[state as usize]).iter() {
            let node = match (&network.nodes[thread.node as usize], c) {
                _ if thread.is_lazy && new.finished == Some(thread.rule) => continue,
                (&LexNode::Take { set, next }, Some(c)) if holds(&network.sets[set as usize], c) => next,
                (&LexNode::AtEnd { next }, None) => next,
                _ => continue,
            };
            self.spread(network, LexThread { node, ..thread }, &mut new);
        }
        let next = self.intern(network, &new.threads);
        match c {
            Some(c) if c.is_ascii() => self.ascii_steps[state as usize * ASCII + c as usize] = next,
            _ => {
                self.bytes += size_of::<[u32; 4]>();
                self.other_steps.insert((state, c), next);
            }
        }
        next
    }

    /// The end and the outcome of the best match at `at`. There is none if one token alone fills the cache twice over.
    pub fn longest(&mut self, network: &LexNetwork, text: &str, at: usize, mode: u8) -> Option<(usize, u32)> {
        let mut state = self.start_of(network, mode)?;
        let mut best = self.accepts(state).map(|outcome| (at, outcome));
        for (index, c) in text[at..].char_indices() {
            state = self.step(network, state, Some(c));
            if state == STUCK {
                return best;
            }
            if self.bytes > 3 * CACHE_BYTES {
                return None;
            }
            if let Some(outcome) = self.accepts(state) {
                best = Some((at + index + c.len_utf8(), outcome));
            }
        }
        state = self.step(network, state, None);
        self.accepts(state).map(|outcome| (text.len(), outcome)).or(best)
    }
}

impl Scanner {
    pub fn new(network: LexNetwork) -> Self {
        let mut sources: FxHashMap<Kind, Vec<u32>> = FxHashMap::default();
        for (index, outcome) in (0..).zip(&network.outcomes).filter(|(_, outcome)| !outcome.is_fragment) {
            if let Yield::Terminal(kind) = outcome.result
                && outcome.is_visible != Some(false)
            {
                sources.entry(kind).or_default().push(index);
            }
        }
        let has_modes = network.outcomes.iter().any(|outcome| !outcome.commands.is_empty());
        Self { network, has_modes, sources, caches: Pool::new(ScannerCache::default) }
    }

    pub fn modes(&self) -> usize {
        self.network.modes.len()
    }

    /// The alternatives that yield `kind`.
    pub fn sources(&self, kind: Kind) -> impl Iterator<Item = &LexOutcome> + Clone {
        self.sources.get(&kind).into_iter().flatten().map(|&index| &self.network.outcomes[index as usize])
    }

    /// The end and the kind of the token at `start`, which is never empty. `modes` follows its commands, and means
    /// nothing if there is no token.
    pub fn read(&self, text: &str, start: usize, modes: &mut ModeStack<'_>) -> Option<(usize, Kind)> {
        let mut cache = self.caches.get();
        let mut at = start;
        let mut is_visible = true;
        let mut empty_matches = 0;
        loop {
            cache.prepare(&self.network);
            let (end, outcome) = cache.longest(&self.network, text, at, modes.top())?;
            let outcome = &self.network.outcomes[outcome as usize];
            outcome.commands.iter().for_each(|&command| modes.obey(command));
            is_visible = outcome.is_visible.unwrap_or(is_visible);
            match outcome.result {
                Yield::More => {}
                Yield::Terminal(kind) if is_visible => return (end > start).then_some((end, kind)),
                _ if end > start => return Some((end, IGNORED)),
                _ => is_visible = true,
            }
            empty_matches = if end == at { empty_matches + 1 } else { 0 };
            if empty_matches > EMPTY_MATCHES {
                return None;
            }
            at = end;
        }
    }

    /// The offset after the last character that a match at `start` looks at. That is past the text if it sees the end.
    pub fn reach(&self, text: &str, start: usize, mode: u8) -> usize {
        let mut cache = self.caches.get();
        cache.prepare(&self.network);
        let Some(mut state) = cache.start_of(&self.network, mode) else { return start };
        for (index, c) in text[start..].char_indices() {
            state = cache.step(&self.network, state, Some(c));
            if state == STUCK {
                return start + index + c.len_utf8();
            }
            if cache.bytes > 3 * CACHE_BYTES {
                break;
            }
        }
        text.len() + 1
    }

    /// Lets `modes` follow a token that a repair writes as `text`.
    pub fn write(&self, kind: Kind, text: &str, modes: &mut ModeStack<'_>) {
        let mut after = modes.clone();
        if self.read(text, 0, &mut after) == Some((text.len(), kind)) {
            *modes = after;
            return;
        }
        let here = self.sources(kind).find(|outcome| outcome.mode == modes.top());
        if let Some(outcome) = here.or_else(|| self.sources(kind).next()) {
            outcome.commands.iter().for_each(|&command| modes.obey(command));
        }
    }
}
