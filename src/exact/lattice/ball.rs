//! The Levenshtein automaton of a porous string.
//!
//! State `i` stands between slots `i - 1` and `i`. Unlike the papers' automaton it has no copy of each state for each
//! number of edits: arcs carry costs instead. Deletions are folded into the arc of the next token, or into the final
//! cost, so that every arc reads a token. At radius 0 it is the porous string itself.

use super::{Label, Lattice};
use crate::grammar::Terminal;
use crate::limits;
use std::ops::Range;

/// A cost beyond every radius, yet small enough to be summed over any input.
pub(crate) const FAR: u32 = 10_000;
const _: () = assert!(FAR > 2 * limits::RADIUS && (FAR as usize) * (limits::INPUT_TOKENS + 100) < 1 << 31);

/// The tokens that can stand in a slot without an edit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Fits {
    Token(Terminal),
    Any,
    /// Sorted.
    Among(Box<[Terminal]>),
    /// The input has a token that the grammar lacks.
    Nothing,
}

impl Fits {
    pub fn label(&self) -> Option<Label<'_>> {
        match self {
            Self::Token(token) => Some(Label::Among(std::slice::from_ref(token))),
            Self::Any => Some(Label::Any),
            Self::Among(tokens) => Some(Label::Among(tokens)),
            Self::Nothing => None,
        }
    }
}

/// One token or hole of the input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Slot {
    pub fits: Fits,
    /// Whether it may stay empty for free.
    pub optional: bool,
    /// Whether edits must leave it alone.
    pub locked: bool,
}

impl Slot {
    pub const OPTIONAL: Self = Self { fits: Fits::Any, optional: true, locked: false };

    pub fn new(fits: Fits) -> Self {
        Self { fits, optional: false, locked: false }
    }

    pub fn token(&self) -> Option<Terminal> {
        if let Fits::Token(token) = self.fits { Some(token) } else { None }
    }

    pub fn is_hole(&self) -> bool {
        matches!(self.fits, Fits::Any | Fits::Among(_))
    }

    pub fn deletion(&self) -> u32 {
        match self {
            Self { optional: true, .. } => 0,
            Self { locked: true, .. } => FAR,
            _ => 1,
        }
    }

    pub fn is_replaceable(&self) -> bool {
        !self.locked && !self.is_hole()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Ball {
    pub slots: Vec<Slot>,
    /// Holes and edits supply the terminals numbered below this.
    pub alphabet: u32,
    /// The cost of deleting everything before each state.
    deleted: Vec<u32>,
    /// Disjoint runs of slots that each need an edit, in order. Here slots count from 1, between the two ends.
    faults: Vec<Range<usize>>,
    /// The radius up to which pruning by `faults` loses nothing.
    pub cap: u32,
    /// The first state after which there are only given tokens.
    pub fixed_from: usize,
    pub optionals: usize,
    /// Whether every slot can be deleted, and every token of the input inserted, for one edit.
    pub(super) is_plain: bool,
}

impl Ball {
    pub fn new(slots: Vec<Slot>, alphabet: u32) -> Self {
        let mut deleted = Vec::with_capacity(slots.len() + 1);
        deleted.push(0);
        slots.iter().enumerate().for_each(|(index, slot)| deleted.push(deleted[index] + slot.deletion()));
        let fixed_from = slots.iter().rposition(|slot| slot.token().is_none()).map_or(0, |last| last + 1);
        let optionals = slots.iter().filter(|slot| slot.optional).count();
        let is_plain =
            slots.iter().all(|slot| slot.deletion() == 1 && slot.token().is_none_or(|token| token.0 < alphabet));
        Self { slots, alphabet, deleted, faults: Vec::new(), cap: FAR, fixed_from, optionals, is_plain }
    }

    pub fn of_word(word: &[Terminal]) -> Self {
        Self::new(word.iter().map(|&token| Slot::new(Fits::Token(token))).collect(), 0)
    }

    pub fn len(&self) -> usize {
        self.slots.len()
    }

    /// Notes the unknown tokens and the pairs that cannot stand side by side. Each needs an edit of its own, so a span
    /// cannot spend what those outside it need.
    pub fn find_faults(&mut self, allows: impl Fn(Option<Terminal>, Option<Terminal>) -> bool) {
        let given = |at: usize| match at.checked_sub(1).and_then(|slot| self.slots.get(slot)) {
            Some(slot) => slot.token().map(Some),
            None => Some(None),
        };
        let mut at = 0;
        while at <= self.slots.len() && !self.slots.is_empty() {
            let is_unknown = at > 0 && self.slots[at - 1].fits == Fits::Nothing;
            let is_clash = given(at).zip(given(at + 1)).is_some_and(|(left, right)| !allows(left, right));
            let length = if is_clash { 2 } else { 1 };
            if is_unknown || is_clash {
                self.faults.push(at..at + length);
            }
            at += length;
        }
    }

    /// A lower bound on the edits of any repair.
    pub fn faults(&self) -> u32 {
        self.faults.len() as u32
    }

    /// The cost of deleting the slots between two states.
    pub fn deletion(&self, from: usize, to: usize) -> u32 {
        self.deleted[to] - self.deleted[from]
    }

    pub fn offers(&self, token: Terminal) -> bool {
        token.0 < self.alphabet
    }

    pub fn fits(&self, slot: usize, token: Terminal) -> bool {
        match &self.slots[slot].fits {
            Fits::Token(given) => *given == token,
            Fits::Any => self.offers(token),
            Fits::Among(tokens) => tokens.binary_search(&token).is_ok(),
            Fits::Nothing => false,
        }
    }

    /// The cost of reading `token` in `slot`.
    pub fn reading(&self, slot: usize, token: Terminal) -> u32 {
        match self.fits(slot, token) {
            true => 0,
            false if self.slots[slot].is_replaceable() => self.insertion(token),
            false => FAR,
        }
    }

    pub fn insertion(&self, token: Terminal) -> u32 {
        if self.offers(token) { 1 } else { FAR }
    }

    /// The first state from which deleting up to `state` costs at most `cost`.
    pub fn back(&self, state: usize, cost: u32) -> usize {
        if self.is_plain {
            return state.saturating_sub(cost as usize);
        }
        self.deleted[..state].partition_point(|&before| before + cost < self.deleted[state])
    }
}

impl Lattice for Ball {
    fn states(&self) -> usize {
        self.len() + 1
    }

    #[inline(always)]
    fn arcs(&self, end: usize, cost: u32, mut visit: impl FnMut(Range<usize>, Label<'_>)) {
        let slot = end.checked_sub(1).map(|slot| &self.slots[slot]);
        if let Some(label) = slot.and_then(|slot| slot.fits.label()) {
            visit(self.back(end - 1, cost)..end, label);
        }
        if cost > 0 {
            // A replacement, or from `end` itself an insertion.
            let first = if slot.is_some_and(Slot::is_replaceable) { self.back(end - 1, cost - 1) } else { end };
            visit(first..end + 1, Label::Any);
        }
    }

    fn final_cost(&self, state: usize) -> u32 {
        self.deletion(state, self.len())
    }

    fn useful_starts(&self, end: usize, cost: u32) -> usize {
        let after = self.faults.len() - self.faults.partition_point(|fault| fault.start <= end);
        match (self.cap as usize).checked_sub(cost as usize + after) {
            Some(spare) => self.faults.get(spare).map_or(end + 1, |fault| (fault.end - 1).min(end + 1)),
            None => 0,
        }
    }
}
