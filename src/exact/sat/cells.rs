//! A set of cells: triples of a symbol and the start and end of a span of the result.

use crate::base::budget::{Budget, Stop};
use crate::exact::chart::row::{Row, below, ones};
use crate::grammar::Nonterminal;
use crate::limits;

#[derive(Clone)]
pub(crate) struct Cells {
    symbols: usize,
    /// The largest end.
    pub length: usize,
    width: usize,
    /// For each end and symbol, a row of starts.
    bits: Vec<u64>,
}

impl Cells {
    pub fn empty(symbols: usize, length: usize) -> Result<Self, Stop> {
        let width = length / 64 + 1;
        Stop::within("the formula", symbols.saturating_mul(length * length), limits::FORMULA_CELLS, "cells")?;
        Ok(Self { symbols, length, width, bits: vec![0; symbols * (length + 1) * width] })
    }

    pub fn full(symbols: usize, length: usize, budget: &Budget) -> Result<Self, Stop> {
        let mut cells = Self::empty(symbols, length)?;
        for (end, column) in cells.bits.chunks_mut(symbols * cells.width).enumerate() {
            budget.check()?;
            column.iter_mut().zip((0..cells.width).cycle()).for_each(|(bits, index)| *bits = below(end, index));
        }
        Ok(cells)
    }

    fn base(&self, symbol: Nonterminal, end: usize) -> usize {
        (end * self.symbols + symbol.index()) * self.width
    }

    pub fn row(&self, symbol: Nonterminal, end: usize) -> Row<'_> {
        Row { first: 0, words: &self.bits[self.base(symbol, end)..][..self.width] }
    }

    pub fn has(&self, symbol: Nonterminal, start: usize, end: usize) -> bool {
        self.bits[self.base(symbol, end) + start / 64] >> (start % 64) & 1 == 1
    }

    pub fn insert(&mut self, symbol: Nonterminal, start: usize, end: usize) {
        let index = self.base(symbol, end) + start / 64;
        self.bits[index] |= 1 << (start % 64);
    }

    /// The cells that end at `end`, as start and symbol, each after all that it can depend on.
    pub fn ending(&self, end: usize) -> Vec<(usize, Nonterminal)> {
        let starts = |symbol| self.row(symbol, end).states_from(0).map(move |start| (start, symbol));
        let mut cells: Vec<_> = (0..self.symbols as u32).map(Nonterminal).flat_map(starts).collect();
        cells.sort_unstable_by_key(|&(start, symbol)| (std::cmp::Reverse(start), symbol));
        cells
    }

    pub fn retain(
        &mut self,
        budget: &Budget,
        mut keep: impl FnMut(Nonterminal, usize, usize) -> bool,
    ) -> Result<(), Stop> {
        for (row, words) in self.bits.chunks_mut(self.width).enumerate() {
            let (symbol, end) = (Nonterminal((row % self.symbols) as u32), row / self.symbols);
            if row % 8 == 0 {
                budget.check()?;
            }
            for (index, bits) in words.iter_mut().enumerate() {
                ones(index, *bits)
                    .filter(|&start| !keep(symbol, start, end))
                    .for_each(|start| *bits &= !(1 << (start % 64)));
            }
        }
        Ok(())
    }
}
