//! The tokens that each position of a result may hold, and what the distance from the input says of them.

use crate::exact::chart::row::below;
use crate::exact::lattice::{Ball, FAR, Fits};
use crate::grammar::Terminal;

/// For each terminal, a row of the positions that may hold it.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Domains {
    pub length: usize,
    width: usize,
    bits: Vec<u64>,
}

/// The fewest edits on one side of each position of the result and each state of the input near it.
struct Band {
    costs: Vec<u32>,
    radius: usize,
    width: usize,
}

impl Band {
    fn new(ball: &Ball, length: usize, radius: u32) -> Self {
        let width = 2 * radius as usize + ball.optionals + 1;
        Self { costs: vec![FAR; (length + 1) * width], radius: radius as usize, width }
    }

    fn states(&self, ball: &Ball, position: usize) -> std::ops::Range<usize> {
        position.saturating_sub(self.radius)..(position + self.width - self.radius).min(ball.len() + 1)
    }

    fn index(&self, position: usize, state: usize) -> Option<usize> {
        let offset = (state + self.radius).checked_sub(position).filter(|&offset| offset < self.width)?;
        Some(position * self.width + offset)
    }

    fn get(&self, position: usize, state: usize) -> u32 {
        self.index(position, state).and_then(|index| self.costs.get(index)).copied().unwrap_or(FAR)
    }

    fn lower(&mut self, position: usize, state: usize, cost: u32) {
        if let Some(known) = self.index(position, state).and_then(|index| self.costs.get_mut(index)) {
            *known = cost.min(*known);
        }
    }
}

impl Domains {
    pub fn empty(terminals: usize, length: usize) -> Self {
        let width = length / 64 + 1;
        Self { length, width, bits: vec![0; terminals * width] }
    }

    pub fn full(terminals: usize, length: usize) -> Self {
        let mut all = Self::empty(terminals, length);
        all.bits.iter_mut().zip((0..all.width).cycle()).for_each(|(word, index)| *word = below(length, index));
        all
    }

    pub fn terminals(&self) -> impl Iterator<Item = Terminal> + use<> {
        (0..(self.bits.len() / self.width) as u32).map(Terminal)
    }

    pub fn row(&self, token: Terminal) -> &[u64] {
        &self.bits[token.index() * self.width..][..self.width]
    }

    pub fn row_mut(&mut self, token: Terminal) -> &mut [u64] {
        &mut self.bits[token.index() * self.width..][..self.width]
    }

    fn has(&self, position: usize, token: Terminal) -> bool {
        self.row(token)[position / 64] >> (position % 64) & 1 == 1
    }

    pub fn at(&self, position: usize) -> impl Iterator<Item = Terminal> {
        self.terminals().filter(move |&token| self.has(position, token))
    }

    /// Leaves the tokens at `position` that pass `keep`.
    pub fn retain(&mut self, position: usize, keep: impl Fn(Terminal) -> bool) {
        for token in self.terminals().filter(|&token| !keep(token)) {
            self.row_mut(token)[position / 64] &= !(1 << (position % 64));
        }
    }

    pub fn intersect(&mut self, other: &Self) {
        self.bits.iter_mut().zip(&other.bits).for_each(|(own, other)| *own &= other);
    }

    /// Leaves the tokens of the strings that are within `radius` of the input. Says whether there is such a string.
    pub fn keep_near(&mut self, ball: &Ball, radius: u32) -> bool {
        let length = self.length;
        let inserting = |position| if self.at(position).any(|token| ball.offers(token)) { 1 } else { FAR };
        let insertions: Vec<u32> = (0..length).map(inserting).collect();
        let reading = |position: usize, state: usize| {
            let slot = &ball.slots[state];
            let fits = match &slot.fits {
                Fits::Token(token) => self.has(position, *token),
                Fits::Any => insertions[position] < FAR,
                Fits::Among(tokens) => tokens.iter().any(|&token| self.has(position, token)),
                Fits::Nothing => false,
            };
            match fits {
                true => 0,
                false if slot.is_replaceable() => insertions[position],
                false => FAR,
            }
        };
        let mut before = Band::new(ball, length, radius);
        before.lower(0, 0, 0);
        for position in 0..=length {
            for state in before.states(ball, position) {
                let cost = before.get(position, state);
                if let Some(insertion) = insertions[..length].get(position) {
                    before.lower(position + 1, state, cost + insertion);
                }
                if state < ball.len() {
                    before.lower(position, state + 1, cost + ball.slots[state].deletion());
                }
                if position < length && state < ball.len() {
                    before.lower(position + 1, state + 1, cost + reading(position, state));
                }
            }
        }
        if before.get(length, ball.len()) > radius {
            return false;
        }
        let mut after = Band::new(ball, length, radius);
        after.lower(length, ball.len(), 0);
        for position in (0..=length).rev() {
            for state in after.states(ball, position).rev() {
                if position < length {
                    after.lower(position, state, after.get(position + 1, state) + insertions[position]);
                }
                if state < ball.len() {
                    after.lower(position, state, after.get(position, state + 1) + ball.slots[state].deletion());
                }
                if position < length && state < ball.len() {
                    after.lower(position, state, after.get(position + 1, state + 1) + reading(position, state));
                }
            }
        }
        let mut matched = Vec::new();
        for position in 0..length {
            let mut may_edit = false;
            matched.clear();
            for state in before.states(ball, position) {
                let spent = before.get(position, state);
                may_edit |= spent + 1 + after.get(position + 1, state) <= radius;
                let through = spent + after.get(position + 1, state + 1);
                if state < ball.len() && through <= radius {
                    may_edit |= through < radius && ball.slots[state].is_replaceable();
                    matched.push(state);
                }
            }
            self.retain(position, |token| {
                (may_edit && ball.offers(token)) || matched.iter().any(|&state| ball.fits(state, token))
            });
        }
        true
    }
}
