//! The cells of a result of one length, stored by the size of their spans. All spans of one size are then worked on
//! at once, and a size that a symbol never has costs nothing.

use crate::exact::chart::row::Row;
use crate::grammar::Nonterminal;
use std::ops::Range;

#[derive(Clone)]
pub(super) struct Diagonals {
    length: usize,
    /// The words in a row.
    pub width: usize,
    /// For each symbol and size, a row of starts.
    bits: Vec<u64>,
    /// For each row, the words between its first bit and its last.
    filled: Vec<Range<u32>>,
    /// For each symbol, the sizes whose rows are not empty, in order.
    sizes: Vec<Vec<usize>>,
}

/// Word `index` of `row` after each bit has moved `shift` places down.
#[inline(always)]
pub(super) fn shifted_word(row: Row<'_>, index: usize, shift: usize) -> u64 {
    let first = index + shift / 64;
    let pair = u128::from(row.word(first)) | u128::from(row.word(first + 1)) << 64;
    (pair >> (shift % 64)) as u64
}

impl Diagonals {
    /// The words that one takes.
    pub fn words(symbols: usize, length: usize) -> usize {
        symbols.saturating_mul(length + 1).saturating_mul(length / 64 + 1)
    }

    pub fn empty(symbols: usize, length: usize) -> Self {
        Self {
            length,
            width: length / 64 + 1,
            bits: vec![0; Self::words(symbols, length)],
            filled: vec![0..0; symbols * (length + 1)],
            sizes: vec![Vec::new(); symbols],
        }
    }

    #[inline(always)]
    fn index(&self, symbol: Nonterminal, size: usize) -> usize {
        symbol.index() * (self.length + 1) + size
    }

    /// Where a row starts in any buffer of this shape.
    #[inline(always)]
    pub fn offset(&self, symbol: Nonterminal, size: usize) -> usize {
        self.index(symbol, size) * self.width
    }

    #[inline(always)]
    pub fn row(&self, symbol: Nonterminal, size: usize) -> Row<'_> {
        let Range { start, end } = self.filled[self.index(symbol, size)];
        let offset = self.offset(symbol, size);
        Row { first: start as usize, words: &self.bits[offset + start as usize..offset + end as usize] }
    }

    /// Sets a row that is still empty. Each symbol's rows are set in the order of their sizes.
    pub fn set(&mut self, symbol: Nonterminal, size: usize, row: Row<'_>) {
        let Some(first) = row.words.iter().position(|&word| word != 0) else { return };
        let end = row.words.iter().rposition(|&word| word != 0).map_or(first, |last| last + 1);
        let offset = self.offset(symbol, size) + row.first;
        self.bits[offset + first..offset + end].copy_from_slice(&row.words[first..end]);
        let index = self.index(symbol, size);
        self.filled[index] = (row.first + first) as u32..(row.first + end) as u32;
        self.sizes[symbol.index()].push(size);
    }

    pub fn sizes(&self, symbol: Nonterminal) -> &[usize] {
        &self.sizes[symbol.index()]
    }

    /// Visits each way to part `size` between `left` and `right` in which both have cells, with the left part's size
    /// and the two rows. Returns the number of ways tried.
    #[inline(always)]
    pub fn splits(
        &self,
        (left, right): (Nonterminal, Nonterminal),
        size: usize,
        mut visit: impl FnMut(usize, Row<'_>, Row<'_>),
    ) -> usize {
        let goes_by_left = self.sizes(left).len() <= self.sizes(right).len();
        let mut tried = 0;
        for &part in self.sizes(if goes_by_left { left } else { right }).iter().take_while(|&&part| part < size) {
            let split = if goes_by_left { part } else { size - part };
            let (lefts, rights) = (self.row(left, split), self.row(right, size - split));
            if !lefts.words.is_empty() && !rights.words.is_empty() {
                visit(split, lefts, rights);
            }
            tried += 1;
        }
        tried
    }
}
