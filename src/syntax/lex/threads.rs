//! Follows every way through a [`LexNetwork`] at once, a character at a time.
//!
//! A place in a text is a list of threads, in order of precedence. A thread that has passed a look-ahead goes on with a
//! *proviso*, which later characters settle. If it reaches its end first, its match is reported that much late. What
//! looks behind is followed from every place, so that its verdict is at hand when a thread asks.

use crate::base::budget::deeper;
use crate::grammar::lexis::{LexNetwork, LexNode};
use crate::limits::LEXER_THREADS;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The proviso that holds.
const NO_PROVISO: u32 = 0;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct LexThread {
    node: u32,
    /// Where its calls return: an index into the frames, counted from 1.
    calls: u32,
    /// The entry of its outermost rule.
    pub rule: u32,
    proviso: u32,
    /// The bytes that were read since it reached its end.
    pub delay: u32,
    is_lazy: bool,
}

/// A match that has just become certain. A later one of the same rule takes its place, and is longer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Accept {
    pub outcome: u32,
    /// The bytes that were read after its end.
    pub delay: u32,
    /// Whether it takes the end of the text, which makes it the longer of two.
    pub took_end: bool,
}

/// A look-ahead that is not settled.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Pending {
    is_negated: bool,
    threads: Vec<LexThread>,
}

/// All that the lexer knows at a place between two characters.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Frontier {
    pub threads: Vec<LexThread>,
    pub accepts: Vec<Accept>,
    /// The sorted nodes that the look-behinds have reached.
    pub history: Vec<u32>,
}

/// The threads of a frontier that is being made.
#[derive(Default)]
struct NewThreads {
    threads: Vec<LexThread>,
    accepts: Vec<Accept>,
    seen: FxHashSet<LexThread>,
    /// The rule and proviso of each thread that has reached its end.
    finished: Vec<(u32, u32)>,
    is_at_end: bool,
}

pub(super) struct Follower {
    pub network: Arc<LexNetwork>,
    /// A node to return to, and the calls below it.
    frames: Vec<(u32, u32)>,
    known_frames: FxHashMap<(u32, u32), u32>,
    provisos: Vec<Arc<[Pending]>>,
    known_provisos: FxHashMap<Arc<[Pending]>, u32>,
    /// About the bytes that the provisos take.
    pub bytes: usize,
}

impl LexThread {
    fn at(node: u32) -> Self {
        Self { node, calls: 0, rule: node, proviso: NO_PROVISO, delay: 0, is_lazy: false }
    }
}

impl NewThreads {
    /// Whether an earlier thread of the same rule matches whenever this one could.
    fn outranks(&self, thread: LexThread) -> bool {
        let own = self.finished.iter().rev().take_while(|(rule, _)| *rule == thread.rule);
        thread.is_lazy && own.into_iter().any(|&(_, proviso)| proviso == NO_PROVISO || proviso == thread.proviso)
    }

    fn finish(&mut self, thread: LexThread, outcome: u32, took_end: bool) {
        let mut earlier = self.finished.iter().rev().take_while(|(rule, _)| *rule == thread.rule);
        if thread.proviso != NO_PROVISO || earlier.any(|&(_, proviso)| proviso != NO_PROVISO) {
            self.threads.push(thread);
        } else if self.finished.last().is_none_or(|&(rule, _)| rule != thread.rule) {
            self.accepts.push(Accept { outcome, delay: thread.delay, took_end });
        }
        self.finished.push((thread.rule, thread.proviso));
    }
}

impl Follower {
    pub fn new(network: Arc<LexNetwork>) -> Self {
        let (frames, known_frames, provisos, known_provisos) = Default::default();
        let mut this = Self { network, frames, known_frames, provisos, known_provisos, bytes: 0 };
        this.proviso(Vec::new());
        this
    }

    /// The frontier at which the rules with these entries are about to match.
    pub fn start(&mut self, entries: &[u32], history: Vec<u32>) -> Frontier {
        let mut new = NewThreads::default();
        for &entry in entries {
            self.spread(LexThread::at(entry), &history, &mut new);
        }
        Frontier { threads: new.threads, accepts: new.accepts, history }
    }

    /// The frontier after `c`, where `None` is the end of the text.
    pub fn step(&mut self, from: &Frontier, c: Option<char>) -> Frontier {
        let history = c.map_or_else(|| from.history.clone(), |c| self.history_after(&from.history, c));
        let NewThreads { threads, accepts, .. } = self.step_threads(&from.threads, c, &history);
        Frontier { threads, accepts, history }
    }

    /// The set from which `thread` takes its next character, unless it only waits.
    pub fn set_of(&self, thread: LexThread) -> Option<u32> {
        if let LexNode::Take { set, .. } = *self.network.node(thread.node) { Some(set) } else { None }
    }

    /// How many of the open calls of `thread` are made again from within themselves.
    pub fn recursion(&self, thread: LexThread) -> usize {
        let frame = |calls: u32| Some(self.frames[calls.checked_sub(1)? as usize]);
        let mut backs: Vec<u32> =
            std::iter::successors(frame(thread.calls), |&(_, below)| frame(below)).map(|(back, _)| back).collect();
        let calls = backs.len();
        backs.sort_unstable();
        backs.dedup();
        calls - backs.len()
    }

    /// The match of `thread`, if it only waits for a look-ahead or for the end of the text.
    pub fn waiting_match(&self, thread: LexThread) -> Option<Accept> {
        let mut agenda = vec![thread.node];
        let mut seen = FxHashSet::default();
        while let Some(node) = agenda.pop() {
            match *self.network.node(node) {
                LexNode::Take { .. } => {}
                _ if !seen.insert(node) => {}
                LexNode::Finish { outcome } if thread.calls == 0 => {
                    return Some(Accept { outcome, delay: thread.delay, took_end: false });
                }
                LexNode::Finish { .. } => {
                    let (node, calls) = self.frames[thread.calls as usize - 1];
                    return self.waiting_match(LexThread { node, calls, ..thread });
                }
                LexNode::AtEnd { next } => agenda.push(next),
                LexNode::Fork { ref ways, .. } => agenda.extend(ways),
                _ => {}
            }
        }
        None
    }

    /// The sorted sets of characters that bear on the next step.
    pub fn awaited(&self, frontier: &Frontier) -> Vec<u32> {
        let behind = self.closed(frontier.history.iter().chain(&self.network.behinds).copied().collect());
        let mut threads: Vec<LexThread> = behind.into_iter().map(LexThread::at).collect();
        threads.extend(&frontier.threads);
        let (mut sets, mut provisos) = (Vec::new(), FxHashSet::default());
        while let Some(thread) = threads.pop() {
            sets.extend(self.set_of(thread));
            if provisos.insert(thread.proviso) {
                threads.extend(self.provisos[thread.proviso as usize].iter().flat_map(|pending| &pending.threads));
            }
        }
        sets.sort_unstable();
        sets.dedup();
        sets
    }

    /// The nodes that `agenda` leads to through forks, which is all that a look-behind has.
    fn closed(&self, mut agenda: Vec<u32>) -> Vec<u32> {
        let (mut nodes, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(node) = agenda.pop() {
            match self.network.node(node) {
                _ if !seen.insert(node) => {}
                LexNode::Fork { ways, .. } => agenda.extend(ways),
                _ => nodes.push(node),
            }
        }
        nodes.sort_unstable();
        nodes
    }

    fn history_after(&self, history: &[u32], c: char) -> Vec<u32> {
        let before = self.closed(history.iter().chain(&self.network.behinds).copied().collect());
        let after = before.into_iter().filter_map(|node| match *self.network.node(node) {
            LexNode::Take { set, next } if self.network.holds(set, c) => Some(next),
            _ => None,
        });
        self.closed(after.collect())
    }

    fn step_threads(&mut self, threads: &[LexThread], c: Option<char>, history: &[u32]) -> NewThreads {
        let mut new = NewThreads { is_at_end: c.is_none(), ..NewThreads::default() };
        let mut settled: FxHashMap<u32, Option<u32>> = FxHashMap::default();
        for &thread in threads {
            let moved = match (self.network.node(thread.node), c) {
                (&LexNode::Take { set, next }, Some(c)) if self.network.holds(set, c) => {
                    LexThread { node: next, ..thread }
                }
                (&LexNode::AtEnd { next }, None) => LexThread { node: next, ..thread },
                (LexNode::Finish { .. }, Some(c)) => LexThread { delay: thread.delay + c.len_utf8() as u32, ..thread },
                (LexNode::Finish { .. } | LexNode::Seen, _) => thread,
                _ => continue,
            };
            let proviso = match thread.proviso {
                NO_PROVISO => Some(NO_PROVISO),
                open => *settled.entry(open).or_insert_with(|| deeper(|| self.step_proviso(open, c, history))),
            };
            let Some(proviso) = proviso else { continue };
            let moved = LexThread { proviso, ..moved };
            match *self.network.node(thread.node) {
                LexNode::Finish { .. } if new.outranks(moved) => {}
                LexNode::Finish { outcome } => new.finish(moved, outcome, false),
                _ => self.spread(moved, history, &mut new),
            }
        }
        new
    }

    /// What is left of a proviso after `c`, unless it fails.
    fn step_proviso(&mut self, proviso: u32, c: Option<char>, history: &[u32]) -> Option<u32> {
        let mut left = Vec::new();
        for Pending { is_negated, threads } in Arc::clone(&self.provisos[proviso as usize]).iter() {
            let threads = self.step_threads(threads, c, history).threads;
            self.weigh(Pending { is_negated: *is_negated, threads }, &mut left)?;
        }
        Some(self.proviso(left))
    }

    /// Adds `pending` to `left` if it is not settled. `None` if it is settled the wrong way.
    fn weigh(&self, pending: Pending, left: &mut Vec<Pending>) -> Option<()> {
        let is_seen = |thread: &LexThread| {
            thread.proviso == NO_PROVISO && matches!(self.network.node(thread.node), LexNode::Seen)
        };
        if pending.threads.iter().any(is_seen) {
            return (!pending.is_negated).then_some(());
        }
        if pending.threads.is_empty() {
            return pending.is_negated.then_some(());
        }
        left.push(pending);
        Some(())
    }

    fn proviso(&mut self, mut all: Vec<Pending>) -> u32 {
        all.sort_unstable();
        all.dedup();
        *self.known_provisos.entry(all.into()).or_insert_with_key(|all| {
            self.bytes +=
                all.iter().map(|pending| size_of::<Pending>() + size_of_val(&*pending.threads)).sum::<usize>();
            self.provisos.push(Arc::clone(all));
            self.provisos.len() as u32 - 1
        })
    }

    /// `proviso` with the look-ahead that starts at `entry`, unless that fails at once.
    fn look_ahead(&mut self, proviso: u32, entry: u32, is_negated: bool, history: &[u32]) -> Option<u32> {
        let mut inner = NewThreads::default();
        deeper(|| self.spread(LexThread::at(entry), history, &mut inner));
        let mut all = self.provisos[proviso as usize].to_vec();
        self.weigh(Pending { is_negated, threads: inner.threads }, &mut all)?;
        Some(self.proviso(all))
    }

    /// Adds the threads that `first` leads to without taking a character, depth first.
    fn spread(&mut self, first: LexThread, history: &[u32], new: &mut NewThreads) {
        let network = Arc::clone(&self.network);
        let mut agenda = vec![first];
        while let Some(thread) = agenda.pop() {
            let is_full = new.threads.len() >= LEXER_THREADS || new.seen.len() >= 8 * LEXER_THREADS;
            if is_full || new.outranks(thread) || !new.seen.insert(thread) {
                continue;
            }
            match *network.node(thread.node) {
                LexNode::AtEnd { next } if new.is_at_end => agenda.push(LexThread { node: next, ..thread }),
                LexNode::Take { .. } | LexNode::AtEnd { .. } | LexNode::Seen => new.threads.push(thread),
                LexNode::Fork { ref ways, is_lazy } => {
                    let is_lazy = is_lazy || thread.is_lazy;
                    agenda.extend(ways.iter().rev().map(|&node| LexThread { node, is_lazy, ..thread }));
                }
                // A call at the very end of a called rule need not return there, which keeps right recursion finite.
                LexNode::Call { entry, back }
                    if thread.calls > 0 && matches!(network.node(back), LexNode::Finish { .. }) =>
                {
                    agenda.push(LexThread { node: entry, ..thread });
                }
                LexNode::Call { entry, back } => {
                    let calls = *self.known_frames.entry((back, thread.calls)).or_insert_with(|| {
                        self.frames.push((back, thread.calls));
                        self.frames.len() as u32
                    });
                    agenda.push(LexThread { node: entry, calls, ..thread });
                }
                LexNode::Finish { outcome } if thread.calls == 0 => new.finish(thread, outcome, new.is_at_end),
                LexNode::Finish { .. } => {
                    let (node, calls) = self.frames[thread.calls as usize - 1];
                    agenda.push(LexThread { node, calls, ..thread });
                }
                LexNode::Ahead { entry, is_negated, next } => {
                    let proviso = self.look_ahead(thread.proviso, entry, is_negated, history);
                    agenda.extend(proviso.map(|proviso| LexThread { node: next, proviso, ..thread }));
                }
                LexNode::Behind { seen, is_negated, next } => {
                    if history.binary_search(&seen).is_ok() != is_negated {
                        agenda.push(LexThread { node: next, ..thread });
                    }
                }
            }
        }
    }
}
