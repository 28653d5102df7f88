//! The paths of a stencil that may hold a sentence, cheapest first, by Lawler's method: the cheapest path of a set is
//! given out, and the rest of the set is split by the first place at which a path leaves that one.

use super::costs::CostChart;
use super::graph::{GapGraph, Leg};
use super::stencil::{Sizing, Stencil};
use crate::base::budget::{Budget, Stop};
use crate::grammar::Normal;
use crate::limits;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// The paths that start with `taken`, and go on from `node` by one of `turns`.
struct PathSet {
    taken: Sizing,
    node: usize,
    turns: Vec<Leg>,
    /// The cheapest of them, once it is known.
    best: Option<Sizing>,
}

pub(crate) struct Sizings<'a> {
    form: &'a Normal,
    /// By a lower bound on their cost, whether it is only that, and their age.
    sets: BTreeMap<(u32, bool, usize), PathSet>,
    made: usize,
    bytes: usize,
}

/// Most bounds on a length are never reached, so a loop comes first.
fn leg(stretch: usize, lengths: RangeInclusive<usize>) -> Leg {
    Leg::new(stretch, lengths, 1)
}

/// The stretches whose first node passes `test`.
fn legs_from(stencil: &Stencil, test: impl Fn(usize) -> bool) -> impl Iterator<Item = Leg> {
    let stretches = stencil.stretches.iter().enumerate().filter(move |(_, stretch)| test(stretch.from));
    stretches.map(|(index, stretch)| leg(index, stretch.lengths.clone()))
}

impl<'a> Sizings<'a> {
    /// Each later call takes the same `stencil`.
    pub fn new(form: &'a Normal, stencil: &Stencil) -> Self {
        let mut sizings = Self { form, sets: BTreeMap::new(), made: 0, bytes: 0 };
        let turns = legs_from(stencil, |from| from == 0).collect();
        sizings.add(0, PathSet { taken: Vec::new(), node: 0, turns, best: None });
        sizings
    }

    fn add(&mut self, cost: u32, set: PathSet) {
        self.made += 1;
        self.sets.insert((cost, set.best.is_none(), self.made), set);
    }

    /// No path that is still to come costs less. None if there is no such path.
    pub fn least_left(&self) -> Option<u32> {
        self.sets.first_key_value().map(|(key, _)| key.0)
    }

    /// The next path and its cost, unless that is more than `most`. After a failure nothing is lost.
    pub fn next(&mut self, stencil: &Stencil, most: u32, budget: &Budget) -> Result<Option<(Sizing, u32)>, Stop> {
        while let Some((&key, set)) = self.sets.first_key_value().filter(|(key, _)| key.0 <= most) {
            Stop::within("the lengths that are left to try", self.bytes, limits::CHART_BYTES, "bytes")?;
            let solved = if set.best.is_none() { self.cheapest(stencil, set, budget)? } else { None };
            let Some(mut set) = self.sets.remove(&key) else { break };
            if let Some(best) = set.best.take() {
                self.bytes -= size_of_val(&*best) + size_of_val(&*set.taken);
                self.split(stencil, set, &best, key.0);
                return Ok(Some((best, key.0)));
            }
            match solved {
                Some((best, cost)) => {
                    self.bytes += size_of_val(&*best);
                    self.add(cost, PathSet { best: Some(best), ..set });
                }
                None => self.bytes -= size_of_val(&*set.taken),
            }
        }
        Ok(None)
    }

    fn cheapest(&self, stencil: &Stencil, set: &PathSet, budget: &Budget) -> Result<Option<(Sizing, u32)>, Stop> {
        let mut legs: Vec<Leg> = set.taken.iter().map(|&(stretch, length)| leg(stretch, length..=length)).collect();
        legs.extend(set.turns.iter().cloned().chain(legs_from(stencil, |from| from > set.node)));
        legs.sort_by_key(|leg| leg.stretch);
        loop {
            let chart = CostChart::new(self.form, GapGraph::of_legs(stencil, &legs, budget)?, budget)?;
            let Some((sizing, cost)) = chart.cheapest(budget)? else { return Ok(None) };
            let mut is_allowed = true;
            for &(stretch, length) in &sizing {
                let own = legs.partition_point(|leg| leg.stretch < stretch)
                    ..legs.partition_point(|leg| leg.stretch <= stretch);
                if legs[own.clone()].iter().all(|leg| !leg.lengths.contains(&length)) {
                    legs[own].iter_mut().filter(|leg| *leg.lengths.end() < length).for_each(|leg| leg.loops = false);
                    is_allowed = false;
                }
            }
            if is_allowed {
                return Ok(Some((sizing, cost)));
            }
        }
    }

    /// Adds the paths of `set` other than `best`, none of which is cheaper than `cost`.
    fn split(&mut self, stencil: &Stencil, set: PathSet, best: &Sizing, cost: u32) {
        let mut leaving = vec![Vec::new(); stencil.last + 1];
        for turn in legs_from(stencil, |from| from > set.node) {
            leaving[stencil.stretches[turn.stretch].from].push(turn);
        }
        leaving[set.node] = set.turns;
        // Of two equal paths, the one that differs in a later gap comes first.
        for (step, &(stretch, length)) in best.iter().enumerate().skip(set.taken.len()).rev() {
            let node = stencil.stretches[stretch].from;
            let mut turns = Vec::new();
            for turn in std::mem::take(&mut leaving[node]) {
                if turn.stretch != stretch || !turn.lengths.contains(&length) {
                    turns.push(turn);
                    continue;
                }
                let (least, most) = turn.lengths.into_inner();
                turns.extend((least < length).then(|| leg(stretch, least..=length - 1)));
                turns.extend((length < most).then(|| leg(stretch, length + 1..=most)));
            }
            if !turns.is_empty() {
                self.bytes += size_of_val(&best[..step]);
                self.add(cost, PathSet { taken: best[..step].to_vec(), node, turns, best: None });
            }
        }
    }
}
