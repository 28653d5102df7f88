//! Whether a sentence goes on from a place in a gap. Many places are asked about, and they share what is found.
//!
//! Most lead, by finishing what is open, to one from which the next piece can be read. The chart decides the rest.

use super::chart::GapChart;
use super::effects::Effect;
use super::lattice::EdgeText;
use super::walk::{LatticeWalk, Walker};
use crate::base::budget::{Budget, Stop};
use crate::syntax::lex::Kind;
use crate::syntax::recognise::EarleySet;
use rustc_hash::{FxHashMap, FxHashSet};

/// The places that are reached by finishing what is open, before the chart is asked.
const MOST_FINISHED: usize = 48;

/// A place after the last gap that a path must pass in this very state.
#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    pub at: usize,
    pub set: EarleySet,
    pub effect: Effect,
}

pub(super) struct Onward<'a, 'w, 'l, 'm> {
    pub walk: &'a mut LatticeWalk<'w, 'l, 'm>,
    weights: &'a [f32],
    budget: &'a Budget,
    checkpoint: Option<Checkpoint>,
    /// Whether a sentence goes on from each walker in a piece, and those in the gap from which one does.
    in_pieces: FxHashMap<Walker, bool>,
    alive: FxHashSet<Walker>,
    /// The walkers in the gap from which the next piece cannot be read at once.
    stuck: FxHashSet<Walker>,
    exits: FxHashMap<u32, Vec<usize>>,
}

impl<'a, 'w, 'l, 'm> Onward<'a, 'w, 'l, 'm> {
    pub fn new(
        walk: &'a mut LatticeWalk<'w, 'l, 'm>,
        weights: &'a [f32],
        checkpoint: Option<Checkpoint>,
        budget: &'a Budget,
    ) -> Self {
        let (in_pieces, alive, stuck, exits) = Default::default();
        Self { walk, weights, budget, checkpoint, in_pieces, alive, stuck, exits }
    }

    /// Whether a sentence goes on from `from`. `None` if the only ones found miss the checkpoint.
    pub fn goes_on(&mut self, from: Walker) -> Result<Option<bool>, Stop> {
        self.budget.check()?;
        // Each walker, with the index of the one that it came from.
        let mut reached = vec![(from, 0)];
        let mut seen = FxHashSet::from_iter([from]);
        let mut agenda = vec![0];
        let mut found = self.leaves(from)?.then_some(0);
        while let Some(place) = agenda.pop().filter(|_| found.is_none() && reached.len() < MOST_FINISHED) {
            let first_new = agenda.len();
            'endings: for ending in self.endings(reached[place].0) {
                let mut at = place;
                for kind in ending {
                    let Some((_, next)) = self.walk.write(reached[at].0, kind).next() else { continue 'endings };
                    if !seen.insert(next) {
                        continue 'endings;
                    }
                    reached.push((next, at));
                    at = reached.len() - 1;
                    if self.leaves(next)? {
                        found = Some(at);
                        break 'endings;
                    }
                }
                agenda.extend((at != place).then_some(at));
            }
            agenda[first_new..].reverse();
        }
        let Some(mut at) = found else { return self.by_chart(from) };
        while self.alive.insert(reached[at].0) || at > 0 {
            at = reached[at].1;
        }
        Ok(Some(true))
    }

    /// The shortest way to finish each open rule of `from`, the shortest first.
    fn endings(&self, from: Walker) -> impl Iterator<Item = Vec<Kind>> + use<'l> {
        let (items, cheapest) = (&*self.walk.lattice.syntax.items, &self.walk.lattice.facts.cheapest);
        let mut dots: Vec<(u32, u32)> =
            self.walk.machine.automaton.dots(from.state.set).map(|(dot, _)| (cheapest.rest(items, dot), dot)).collect();
        dots.sort_unstable();
        dots.dedup();
        dots.into_iter().filter(|&(cost, _)| cost > 0).map(move |(_, dot)| {
            let mut symbols: Vec<u32> = items.rest(dot).collect();
            symbols.reverse();
            cheapest.spell(items, symbols)
        })
    }

    /// Whether `from` is known to be alive, or the rest of the text can be read right after it.
    fn leaves(&mut self, from: Walker) -> Result<bool, Stop> {
        if self.alive.contains(&from) || !self.stuck.insert(from) {
            return Ok(self.alive.contains(&from));
        }
        let lattice = &mut *self.walk.lattice;
        let exits = self.exits.entry(from.node).or_insert_with(|| {
            lattice
                .edges_from(from.node)
                .filter(|&index| matches!(lattice.edges[index].text, EdgeText::Exit { .. }))
                .collect()
        });
        let starts: Vec<Walker> = exits.iter().filter_map(|&index| self.walk.step(from, index)).collect();
        for start in starts {
            if self.reads_on(start)? {
                self.alive.insert(from);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// What is known of `walker` without going on from it.
    fn verdict(&self, walker: Walker) -> Option<bool> {
        let at = self.walk.lattice.offset(walker.node);
        match self.checkpoint {
            Some(point) if at >= point.at => {
                Some((at, walker.state.set, walker.effect) == (point.at, point.set, point.effect))
            }
            _ if at == usize::MAX => Some(true),
            _ => self.in_pieces.get(&walker).copied(),
        }
    }

    /// Whether the rest of the text can be read from `start` in a piece.
    fn reads_on(&mut self, start: Walker) -> Result<bool, Stop> {
        let (mut reached, mut agenda) = (vec![(start, 0)], vec![0]);
        while let Some(mut place) = agenda.pop() {
            let walker = reached[place].0;
            let verdict = match self.verdict(walker) {
                None if self.walk.lattice.gap_at(walker.node).is_some() => self.by_chart(walker)?,
                known => known,
            };
            if verdict == Some(true) {
                while self.in_pieces.insert(reached[place].0, true) != Some(true) || place > 0 {
                    place = reached[place].1;
                }
                return Ok(true);
            }
            if verdict.is_none() {
                self.budget.check()?;
                self.in_pieces.insert(walker, false);
                let first = reached.len();
                for index in self.walk.lattice.edges_from(walker.node) {
                    reached.extend(self.walk.step(walker, index).map(|next| (next, place)));
                }
                agenda.extend(first..reached.len());
            }
        }
        Ok(false)
    }

    fn by_chart(&mut self, from: Walker) -> Result<Option<bool>, Stop> {
        let banned = FxHashSet::default();
        let chart = GapChart::new(self.walk.lattice, self.walk.machine.automaton, self.weights, &banned);
        let Some(path) = chart.cheapest_path(from.state.set, from.node, from.effect, self.budget)? else {
            return Ok(Some(false));
        };
        let mut walkers = vec![from];
        for index in path {
            let last = walkers[walkers.len() - 1];
            match self.walk.step(last, index).filter(|_| self.verdict(last) != Some(true)) {
                Some(next) => walkers.push(next),
                None => break,
            }
        }
        if self.verdict(walkers[walkers.len() - 1]) != Some(true) {
            return Ok(None);
        }
        for walker in walkers {
            match self.walk.lattice.gap_at(walker.node) {
                Some(_) => _ = self.alive.insert(walker),
                None => _ = self.in_pieces.insert(walker, true),
            }
        }
        Ok(Some(true))
    }
}
