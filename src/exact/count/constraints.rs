//! The words of a set that meet a constraint: its product with a small deterministic automaton.

use super::automaton::{NOTHING, WordAutomaton, WordSet};
use crate::base::budget::{Stop, deeper};
use crate::grammar::Terminal;
use crate::limits;
use rustc_hash::FxHashMap;
use std::hash::Hash;
use std::ops::RangeInclusive;

struct Sieve<'a, S> {
    /// None if no word may go on with the token.
    step: &'a dyn Fn(S, Terminal) -> Option<S>,
    may_end: &'a dyn Fn(S) -> bool,
    known: FxHashMap<(WordSet, S), WordSet>,
}

impl<S: Copy + Eq + Hash> Sieve<'_, S> {
    fn sift(&mut self, automaton: &mut WordAutomaton, set: WordSet, state: S) -> Result<WordSet, Stop> {
        if let Some(&known) = self.known.get(&(set, state)) {
            return Ok(known);
        }
        automaton.check(self.known.len())?;
        let (all, mut kept) = (automaton.arcs(set).to_vec(), Vec::new());
        for (token, target) in all {
            let Some(next) = (self.step)(state, token) else { continue };
            let target = deeper(|| self.sift(automaton, target, next))?;
            kept.extend((target != NOTHING).then_some((token, target)));
        }
        let sifted = automaton.state(automaton.accepts(set) && (self.may_end)(state), &kept);
        self.known.insert((set, state), sifted);
        Ok(sifted)
    }
}

impl WordAutomaton {
    /// The words of `set` that hold `token` a number of times within `times`.
    pub fn with_count(
        &mut self,
        set: WordSet,
        token: Terminal,
        times: &RangeInclusive<usize>,
    ) -> Result<WordSet, Stop> {
        // Where no word can have too many, all numbers that are enough are alike.
        let cap = if *times.end() < limits::INPUT_TOKENS { usize::MAX } else { *times.start() };
        let step =
            |seen: usize, next| Some(cap.min(seen + usize::from(next == token))).filter(|seen| seen <= times.end());
        Sieve { step: &step, may_end: &|seen| times.contains(&seen), known: FxHashMap::default() }.sift(self, set, 0)
    }

    /// The words of `set` that have the same token at two positions.
    pub fn with_equal(&mut self, set: WordSet, (one, other): (usize, usize)) -> Result<WordSet, Stop> {
        let step = |(position, held): (usize, Option<Terminal>), next| match held {
            _ if (position != one && position != other) || one == other => Some((position + 1, held)),
            None => Some((position + 1, Some(next))),
            Some(held) => (held == next).then_some((position + 1, None)),
        };
        Sieve { step: &step, may_end: &|_| true, known: FxHashMap::default() }.sift(self, set, (0, None))
    }
}
