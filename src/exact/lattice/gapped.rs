//! A string with holes and one gap.

use super::{FAR, Label, Lattice, Slot};
use std::ops::Range;

/// A porous string, with any string at all in one of its states.
pub(crate) struct Gapped<'a> {
    pub slots: &'a [Slot],
    pub gap: usize,
}

impl Gapped<'_> {
    /// The first state from which `state` is reached by skipping optional holes.
    fn back(&self, state: usize) -> usize {
        state - self.slots[..state].iter().rev().take_while(|slot| slot.optional).count()
    }
}

impl Lattice for Gapped<'_> {
    fn states(&self) -> usize {
        self.slots.len() + 1
    }

    fn arcs(&self, end: usize, _: u32, mut visit: impl FnMut(Range<usize>, Label<'_>)) {
        if let Some(label) = end.checked_sub(1).and_then(|slot| self.slots[slot].fits.label()) {
            visit(self.back(end - 1)..end, label);
        }
    }

    fn final_cost(&self, state: usize) -> u32 {
        if self.slots[state..].iter().all(|slot| slot.optional) { 0 } else { FAR }
    }

    fn is_gap(&self, state: usize) -> bool {
        state == self.gap
    }
}
