//! The ways in which a token can cross the edge of a gap.
//!
//! A rule of the lexer has few states, so all that a gap can lead it to are listed once, each with a shortest text.
//! Reading a fixed piece from each of them shows where a token that begins in the gap may end. Each rule is taken by
//! itself, so a longer match of another may spoil a crossing: they allow too much, and never too little.

use super::scanner::{LexMatch, Scanner};
use super::table::{LexState, LexTable};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The most states that are listed from one place, and the most ways that those follow in all.
const MOST_STATES: usize = 3_000;
const MOST_THREADS: usize = 100_000;
/// A recursive rule, such as that of nested comments, has no end of states. It is followed this deep.
const DEEPEST_RECURSION: usize = 1;

/// The states that some text leads to, nearest first.
pub(crate) struct Reachable {
    pub states: Vec<(LexState, Arc<str>)>,
    /// Whether they are all.
    pub is_whole: bool,
}

/// What becomes of a token in the piece after a gap.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Landing {
    /// It ends at this offset of the piece.
    Ends { end: usize, outcome: u32 },
    /// It takes all of the piece, and is then in this state.
    Passes(LexState),
}

/// A lexer's table whose states last, with what has been listed in it.
pub(crate) struct Crossings {
    pub table: LexTable,
    from_states: FxHashMap<LexState, Arc<Reachable>>,
    from_rules: FxHashMap<u32, Arc<Reachable>>,
    histories: Option<Arc<Reachable>>,
}

impl Crossings {
    pub fn new(scanner: &Scanner) -> Self {
        let (from_states, from_rules) = Default::default();
        Self { table: LexTable::new(Arc::clone(&scanner.network)), from_states, from_rules, histories: None }
    }

    /// The states after each kind of character.
    fn successors(&mut self, state: LexState, text: &str) -> Vec<(LexState, Arc<str>)> {
        let alphabet = self.table.alphabet(state);
        let step = |&c: &char| (self.table.run(state, c.encode_utf8(&mut [0; 4]).as_bytes()), c);
        let mut steps: Vec<_> = alphabet.iter().map(step).collect();
        steps.dedup_by_key(|step| step.0);
        steps.into_iter().map(|(after, c)| (after, format!("{text}{c}").into())).collect()
    }

    /// Breadth first from `seeds`, through the states that pass `is_kept`.
    fn explore(&mut self, seeds: Vec<(LexState, Arc<str>)>, is_kept: fn(LexState) -> bool) -> Arc<Reachable> {
        let mut seen = FxHashSet::default();
        let mut states: Vec<_> = seeds.into_iter().filter(|seed| is_kept(seed.0) && seen.insert(seed.0)).collect();
        let (mut done, mut threads, mut is_whole) = (0, 0, true);
        while let Some((state, text)) = states.get(done).cloned() {
            let (breadth, depth) = self.table.breadth_and_depth(state);
            (done, threads) = (done + 1, threads + breadth);
            if states.len() > MOST_STATES || threads > MOST_THREADS || self.table.is_overgrown() {
                return Arc::new(Reachable { states, is_whole: false });
            }
            if depth > DEEPEST_RECURSION {
                is_whole = false;
                continue;
            }
            states.extend(
                self.successors(state, &text).into_iter().filter(|next| is_kept(next.0) && seen.insert(next.0)),
            );
        }
        Arc::new(Reachable { states, is_whole })
    }

    /// All that look-behind can remember of a text.
    pub fn histories(&mut self) -> Arc<Reachable> {
        let known = self.histories.take().unwrap_or_else(|| self.explore(vec![(LexState::BLANK, "".into())], |_| true));
        Arc::clone(self.histories.insert(known))
    }

    /// Where any text, also none, leads a token that is in `state`.
    pub fn going_on(&mut self, state: LexState) -> Arc<Reachable> {
        if let Some(known) = self.from_states.get(&state) {
            return Arc::clone(known);
        }
        let found = self.explore(vec![(state, "".into())], |state| state.is_alive() || state.accepts());
        Arc::clone(self.from_states.entry(state).or_insert(found))
    }

    /// Where the first characters of a token lead the rule with this entry.
    pub fn beginning(&mut self, rule: u32) -> Arc<Reachable> {
        if let Some(known) = self.from_rules.get(&rule) {
            return Arc::clone(known);
        }
        let histories = self.histories();
        let mut seeds = Vec::new();
        for &(history, _) in &histories.states {
            let start = self.table.start_rules(&[rule], history);
            seeds.extend(self.successors(start, ""));
        }
        let mut found = self.explore(seeds, |state| state.is_alive() || state.accepts());
        if !histories.is_whole {
            found = Arc::new(Reachable { states: found.states.clone(), is_whole: false });
        }
        Arc::clone(self.from_rules.entry(rule).or_insert(found))
    }

    /// The outcomes with which a token may end in one of the states `from`, each with a shortest text up to its end.
    pub fn endings(&self, from: &Reachable) -> Vec<(u32, Arc<str>)> {
        let mut endings: Vec<(u32, Arc<str>)> = Vec::new();
        for (state, text) in &from.states {
            for accept in self.table.accepted(*state).iter().copied().chain(self.table.undecided(*state)) {
                let end = text.len().checked_sub(accept.delay as usize);
                if let Some(end) = end.filter(|_| endings.iter().all(|known| known.0 != accept.outcome)) {
                    endings.push((accept.outcome, text[..end].into()));
                }
            }
        }
        endings
    }

    /// What `piece` makes of a token in any of the states `from`, each with a shortest text that leads to such a state.
    /// The text ends with the piece if it `is_last`.
    pub fn landings(
        &mut self,
        scanner: &Scanner,
        from: &Reachable,
        piece: &[u8],
        is_last: bool,
    ) -> Vec<(Landing, Arc<str>)> {
        let mut landings: Vec<(Landing, Arc<str>)> = Vec::new();
        // Readings soon meet, and are compared at ever longer intervals.
        let mut met = FxHashSet::default();
        let mut matches = Vec::new();
        'readings: for (first, text) in from.states.iter().filter(|(state, _)| state.is_alive()) {
            let (mut state, mut at) = (*first, 0);
            matches.clear();
            while state.is_alive() && at < piece.len() && !self.table.is_bursting() {
                let until = piece.len().min(2 * at + 1);
                (state, at) = scanner.gather(&mut self.table, state, &piece[..until], at, &mut matches);
                if state.is_alive()
                    && matches.len() < 2
                    && !met.insert((at, state, matches.first().map(|only| only.end)))
                {
                    continue 'readings;
                }
            }
            let passes = (state.is_alive() && !is_last).then_some(Landing::Passes(state));
            if is_last {
                let end = self.table.finish(state);
                scanner.note(&self.table, end, at, &mut matches);
            } else {
                matches.extend(self.undecided_matches(state, at));
            }
            let ends = matches.iter().filter(|found| found.end > 0);
            for landing in ends.map(|found| Landing::Ends { end: found.end, outcome: found.outcome }).chain(passes) {
                if landings.iter().all(|known| known.0 != landing) {
                    landings.push((landing, Arc::clone(text)));
                }
            }
        }
        landings
    }

    /// The matches up to the offset `at` that wait in `state` for the text after them.
    pub fn undecided_matches(&self, state: LexState, at: usize) -> impl Iterator<Item = LexMatch> {
        self.table.undecided(state).filter_map(move |accept| {
            Some(LexMatch { end: at.checked_sub(accept.delay as usize)?, outcome: accept.outcome, took_end: false })
        })
    }

    /// Whether a token that has ended in any of the states `from` would go on over all that can follow it in `mode`,
    /// but for a line break. A comment to the end of its line does.
    pub fn runs_to_break(&mut self, from: &Reachable, mode: u8) -> bool {
        let mut ends = from.states.iter().map(|(state, _)| *state).filter(|state| state.accepts()).peekable();
        from.is_whole
            && ends.peek().is_some()
            && ends.all(|state| {
                let start = self.table.start(mode, self.table.history(state));
                let others = [self.table.alphabet(state), self.table.alphabet(start)].concat();
                others.into_iter().chain('\0'..='\x7f').filter(|c| !matches!(c, '\r' | '\n')).all(|c| {
                    let [longer, next] =
                        [state, start].map(|from| self.table.run(from, c.encode_utf8(&mut [0; 4]).as_bytes()));
                    longer.accepts() || !(next.is_alive() || next.accepts())
                })
            })
    }
}
