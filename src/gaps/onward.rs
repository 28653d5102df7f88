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

/// In an excerpt: the first place after the gap where text is left out, and the end of the next token, which a path must
/// pass in this very state.
#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    pub cut: usize,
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
    /// Those after which each terminal has been tried.
    extended: FxHashSet<Walker>,
    /// Those with nothing left open about which the chart has been asked, and whether one was alive.
    closed: FxHashSet<Walker>,
    begins_anew: bool,
    exits: FxHashMap<u32, Vec<usize>>,
}

impl<'a, 'w, 'l, 'm> Onward<'a, 'w, 'l, 'm> {
    pub fn new(
        walk: &'a mut LatticeWalk<'w, 'l, 'm>,
        weights: &'a [f32],
        checkpoint: Option<Checkpoint>,
        budget: &'a Budget,
    ) -> Self {
        let (in_pieces, alive, stuck, extended, closed, exits) = Default::default();
        Self { walk, weights, budget, checkpoint, in_pieces, alive, stuck, extended, closed, begins_anew: false, exits }
    }

    pub fn has_checkpoint(&self) -> bool {
        self.checkpoint.is_some()
    }

    /// Whether a sentence goes on from `from`. `None` if that depends on text which an excerpt leaves out.
    pub fn goes_on(&mut self, from: Walker) -> Result<Option<bool>, Stop> {
        self.budget.check()?;
        // Once a sentence has had to be begun anew, most places lead to that one's.
        let is_found = match self.begins_anew {
            true => self.by_closing(from)? || self.by_finishing(from)?,
            false => self.by_finishing(from)? || self.by_closing(from)?,
        };
        if is_found { Ok(Some(true)) } else { self.by_chart(from) }
    }

    /// Whether a sentence goes on from the place at which all that is open at `from` is finished.
    fn by_closing(&mut self, from: Walker) -> Result<bool, Stop> {
        let ending = self.walk.lattice.facts.cheapest.ending(self.walk.machine.automaton, from.state.set);
        let mut path = vec![from];
        for kind in ending.unwrap_or_default() {
            let last = path[path.len() - 1];
            let next = self.walk.write(last, kind).next();
            match next.filter(|_| !self.alive.contains(&last)) {
                Some((_, next)) => path.push(next),
                None => break,
            }
        }
        let last = path[path.len() - 1];
        let is_alive = self.alive.contains(&last) || (self.closed.insert(last) && self.by_chart(last)? == Some(true));
        if is_alive {
            self.alive.extend(path);
            self.begins_anew = true;
        }
        Ok(is_alive)
    }

    /// Whether the next piece can be read after a few of the open rules are finished.
    fn by_finishing(&mut self, from: Walker) -> Result<bool, Stop> {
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
        // The next piece may need one token that nothing open calls for.
        for (place, &(walker, _)) in reached.iter().enumerate() {
            if found.is_none() && self.leaves_after_one(walker)? {
                found = Some(place);
            }
        }
        let Some(mut at) = found else { return Ok(false) };
        while self.alive.insert(reached[at].0) || at > 0 {
            at = reached[at].1;
        }
        Ok(true)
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

    fn leaves_after_one(&mut self, from: Walker) -> Result<bool, Stop> {
        if !self.extended.insert(from) {
            return Ok(false);
        }
        for kind in self.walk.machine.expected(from.state).flatten() {
            let next = self.walk.write(from, kind).next();
            if let Some((_, next)) = next
                && self.leaves(next)?
            {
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
        let mut chart = GapChart::new(self.walk.lattice, self.walk.machine.automaton, self.weights, &banned);
        let Some(path) = chart.cheapest_path(from.state.set, from.node, from.effect, self.budget)? else {
            return Ok(self.checkpoint.is_none_or(|point| chart.furthest <= point.cut).then_some(false));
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
