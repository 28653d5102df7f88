//! A Levenshtein automaton whose states also count the tokens read. Its spans map onto spans of the result, which is
//! what the cells of a SAT formula are.

use super::{Ball, FAR, Label, Lattice};
use crate::base::budget::{Budget, Stop};
use crate::limits;
use std::ops::Range;

pub(crate) struct Grid<'a> {
    ball: &'a Ball,
    /// The position in the result and the state of the ball, in order. Only those within the radius exist.
    pub places: Vec<(usize, usize)>,
    /// The states at each position.
    pub rows: Vec<Range<usize>>,
}

impl Ball {
    /// Whether `slot` is an optional hole like the one before it. Skipping that one to fill this one would only spell
    /// the same strings again, so it is left out.
    pub fn is_twin(&self, slot: usize) -> bool {
        slot > 0 && self.slots[slot].optional && self.slots[slot] == self.slots[slot - 1]
    }
}

impl<'a> Grid<'a> {
    pub fn new(ball: &'a Ball, radius: u32, budget: &Budget) -> Result<Self, Stop> {
        let mut grid = Self { ball, places: Vec::new(), rows: Vec::new() };
        let (mut row, mut next) = (vec![(0, 0)], Vec::new());
        while !row.is_empty() {
            budget.check()?;
            Stop::within("the lattice", grid.places.len(), 10 * limits::INPUT_TOKENS, "states")?;
            grid.rows.push(grid.places.len()..grid.places.len() + row.len());
            for (state, spent) in row.drain(..) {
                grid.places.push((grid.rows.len() - 1, state));
                next.push((state, spent + 1));
                for slot in (state..ball.len()).take_while(|&slot| spent + ball.deletion(state, slot) <= radius) {
                    if slot == state || !ball.is_twin(slot) {
                        let reading = u32::from(ball.slots[slot].fits.label().is_none());
                        next.push((slot + 1, spent + ball.deletion(state, slot) + reading));
                    }
                }
            }
            next.retain(|&(_, spent)| spent <= radius);
            next.sort_unstable();
            next.dedup_by_key(|(state, _)| *state);
            std::mem::swap(&mut row, &mut next);
        }
        Ok(grid)
    }
}

impl Lattice for Grid<'_> {
    fn states(&self) -> usize {
        self.places.len()
    }

    fn arcs(&self, end: usize, cost: u32, mut visit: impl FnMut(Range<usize>, Label<'_>)) {
        let (position, state) = self.places[end];
        let Some(row) = position.checked_sub(1).map(|before| self.rows[before].clone()) else { return };
        let first = |state: usize| row.start + self.places[row.clone()].partition_point(|place| place.1 < state);
        self.ball.arcs(state, cost, |starts, label| visit(first(starts.start)..first(starts.end), label));
    }

    fn final_cost(&self, state: usize) -> u32 {
        self.ball.final_cost(self.places[state].1).min(FAR)
    }
}
