//! The storage of a chart: the finished rows, and those of the column being closed.

use super::row::{Row, ones};
use crate::grammar::Nonterminal;

/// The finished rows. With at most 64 states ("narrow") a cell is the row itself. Otherwise it locates the row in
/// `arena`: an offset in the high half, then the first word's index and the length. Zero is always the empty row.
pub(super) struct ColumnCells {
    pub symbols: usize,
    pub narrow: bool,
    pub layers: Vec<Vec<u64>>,
    pub arena: Vec<u64>,
}

impl ColumnCells {
    #[inline(always)]
    pub fn unpack<'c>(&'c self, cell: &'c u64, narrow: bool) -> Row<'c> {
        if narrow {
            return Row { first: 0, words: std::slice::from_ref(cell) };
        }
        let (offset, first, length) = ((cell >> 32) as usize, (cell >> 16) as u16, *cell as u16);
        Row { first: first.into(), words: &self.arena[offset..offset + usize::from(length)] }
    }

    #[inline(always)]
    pub fn row(&self, symbol: Nonterminal, end: usize, cost: usize, narrow: bool) -> Row<'_> {
        self.unpack(&self.layers[cost][end * self.symbols + symbol.index()], narrow)
    }
}

/// The rows of the column being closed.
pub(super) struct Column {
    pub width: usize,
    pub found: Vec<u64>,
    /// The part of `found` whose consequences are drawn.
    pub done: Vec<u64>,
    /// Each symbol's first word that may hold a bit.
    pub lowest: Vec<u32>,
    pub touched: Vec<Nonterminal>,
    pub queued: Vec<bool>,
    pub queue: Vec<Nonterminal>,
}

impl Column {
    #[inline(always)]
    pub fn add_word<const NARROW: bool>(&mut self, symbol: Nonterminal, index: usize, bits: u64) {
        let found = &mut self.found[if NARROW { symbol.index() } else { symbol.index() * self.width + index }];
        if bits & !*found != 0 {
            *found |= bits;
            if !NARROW {
                self.touch(symbol, index);
            }
            self.enqueue(symbol);
        }
    }

    #[inline(always)]
    pub fn enqueue(&mut self, symbol: Nonterminal) {
        if !std::mem::replace(&mut self.queued[symbol.index()], true) {
            self.queue.push(symbol);
        }
    }

    #[inline(always)]
    pub fn touch(&mut self, symbol: Nonterminal, word: usize) {
        let lowest = &mut self.lowest[symbol.index()];
        if *lowest == u32::MAX {
            self.touched.push(symbol);
        }
        *lowest = (*lowest).min(word as u32);
    }

    /// Applies `rules` (head and left child) to the right child's starts `mids`, with left children of cost `cost`.
    #[inline(always)]
    pub fn multiply<const NARROW: bool>(
        &mut self,
        cells: &ColumnCells,
        rules: &[(Nonterminal, Nonterminal)],
        (index, mids): (usize, u64),
        cost: usize,
    ) {
        let layer = &cells.layers[cost][..];
        for &(head, left) in rules {
            let lefts = ones(index, mids).map(|mid| &layer[mid * cells.symbols + left.index()]);
            if NARROW {
                self.add_word::<true>(head, 0, lefts.fold(0, |all, bits| all | bits));
            } else {
                // Whether anything is new shows when the head leaves the queue.
                let (found, mut lowest) = (&mut self.found[head.index() * self.width..][..self.width], usize::MAX);
                for cell in lefts {
                    if *cell != 0 {
                        let row = cells.unpack(cell, false);
                        row.add_to(found);
                        lowest = lowest.min(row.first);
                    }
                }
                if lowest != usize::MAX {
                    self.touch(head, lowest);
                    self.enqueue(head);
                }
            }
        }
    }
}
