//! The strings that a question is about, as an automaton whose arcs cost edits. Nothing here knows a grammar's rules.

mod align;
mod ball;
mod gapped;
mod grid;
mod weights;

use crate::grammar::Terminal;
pub(crate) use ball::{Ball, FAR, Fits, Slot};
pub(crate) use gapped::Gapped;
pub(crate) use grid::Grid;
use std::ops::Range;
pub(crate) use weights::{WeighedPath, Weights};

/// The tokens that an arc reads. A wildcard is one arc, not one for each terminal.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Label<'a> {
    Among(&'a [Terminal]),
    /// Any terminal of the alphabet that holes and edits draw on.
    Any,
}

/// An automaton that starts in state 0 and whose arcs never lead to a smaller state. Only an arc with a cost may loop.
pub(crate) trait Lattice {
    fn states(&self) -> usize;

    /// Visits the arcs into `end` that cost at most `cost`, with the states that they leave.
    fn arcs(&self, end: usize, cost: u32, visit: impl FnMut(Range<usize>, Label<'_>));

    /// What it costs to stop in `state`; [`FAR`] or more where that is impossible.
    fn final_cost(&self, state: usize) -> u32;

    /// A path into `end` that costs `cost` can only be part of an answer if it leaves a state below this.
    fn useful_starts(&self, end: usize, _cost: u32) -> usize {
        end + 1
    }

    /// Whether any string may be read for free in `state`. Only a lattice without costs has such gaps.
    fn is_gap(&self, _state: usize) -> bool {
        false
    }
}
