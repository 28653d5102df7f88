//! Finite sets of words as the states of one minimal acyclic automaton. Equal sets are the same state.

use crate::base::budget::{Budget, Stop, deeper};
use crate::grammar::Terminal;
use crate::limits;
use rustc_hash::FxHashMap;
use std::hash::BuildHasher;

/// A state. Its arcs lead to smaller ones.
pub(super) type WordSet = u32;
pub(super) const NOTHING: WordSet = 0;
pub(super) const EMPTY_WORD: WordSet = 1;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    Union,
    Intersection,
    Difference,
    Concatenation,
}

struct WordState {
    accepts: bool,
    first_arc: u32,
    arcs: u32,
}

pub(super) struct WordAutomaton {
    states: Vec<WordState>,
    arcs: Vec<(Terminal, WordSet)>,
    /// The states by hash; one whose hash is taken moves to the next free one.
    ids: FxHashMap<u64, WordSet>,
    memo: FxHashMap<(Operation, WordSet, WordSet), WordSet>,
    budget: Budget,
}

impl WordAutomaton {
    pub fn new(budget: Budget) -> Self {
        let mut automaton = Self {
            states: Vec::new(),
            arcs: Vec::new(),
            ids: FxHashMap::default(),
            memo: FxHashMap::default(),
            budget,
        };
        automaton.state(false, &[]);
        automaton.state(true, &[]);
        automaton
    }

    pub fn accepts(&self, set: WordSet) -> bool {
        self.states[set as usize].accepts
    }

    pub fn arcs(&self, set: WordSet) -> &[(Terminal, WordSet)] {
        let state = &self.states[set as usize];
        &self.arcs[state.first_arc as usize..][..state.arcs as usize]
    }

    /// `arcs` are sorted, and none leads to `NOTHING`.
    pub fn state(&mut self, accepts: bool, arcs: &[(Terminal, WordSet)]) -> WordSet {
        let mut hash = rustc_hash::FxBuildHasher.hash_one((accepts, arcs));
        while let Some(&known) = self.ids.get(&hash) {
            if self.accepts(known) == accepts && self.arcs(known) == arcs {
                return known;
            }
            hash = hash.wrapping_add(1);
        }
        self.ids.insert(hash, self.states.len() as WordSet);
        self.states.push(WordState { accepts, first_arc: self.arcs.len() as u32, arcs: arcs.len() as u32 });
        self.arcs.extend(arcs);
        self.states.len() as WordSet - 1
    }

    pub fn check(&self, other_entries: usize) -> Result<(), Stop> {
        let size = self.arcs.len() + self.memo.len() + other_entries;
        Stop::within("the automaton of distinct strings", size, limits::AUTOMATON_SIZE, "entries")?;
        self.budget.check()
    }

    pub fn apply(&mut self, operation: Operation, first: WordSet, second: WordSet) -> Result<WordSet, Stop> {
        use Operation::*;
        match (operation, first, second) {
            (Union, NOTHING, other) | (Union | Difference, other, NOTHING) => return Ok(other),
            (Concatenation, EMPTY_WORD, other) | (Concatenation, other, EMPTY_WORD) => return Ok(other),
            (_, NOTHING, _) | (_, _, NOTHING) => return Ok(NOTHING),
            (Union | Intersection, ..) if first == second => return Ok(first),
            (Union | Intersection, ..) if first > second => return self.apply(operation, second, first),
            _ => {}
        }
        if let Some(&known) = self.memo.get(&(operation, first, second)) {
            return Ok(known);
        }
        if self.memo.len().is_multiple_of(64) {
            self.check(0)?;
        }
        let mut targets: Vec<_> = self.arcs(first).iter().map(|&(token, target)| (token, target, NOTHING)).collect();
        if operation == Concatenation {
            targets.iter_mut().for_each(|target| target.2 = second);
        } else {
            targets.extend(self.arcs(second).iter().map(|&(token, target)| (token, NOTHING, target)));
            targets.sort_by_key(|target| target.0);
            targets.dedup_by(|later, kept| (later.0 == kept.0).then(|| kept.2 = later.2).is_some());
        }
        let mut arcs = Vec::with_capacity(targets.len());
        for (token, first, second) in targets {
            let target = deeper(|| self.apply(operation, first, second))?;
            arcs.extend((target != NOTHING).then_some((token, target)));
        }
        let accepts = match operation {
            Union => self.accepts(first) || self.accepts(second),
            Intersection => self.accepts(first) && self.accepts(second),
            Difference => self.accepts(first) && !self.accepts(second),
            Concatenation => false,
        };
        let mut set = self.state(accepts, &arcs);
        if operation == Concatenation && self.accepts(first) {
            set = self.apply(Union, set, second)?;
        }
        self.memo.insert((operation, first, second), set);
        Ok(set)
    }
}
