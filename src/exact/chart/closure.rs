//! The closure of a lattice under a grammar: the Bar-Hillel intersection, never written out as a grammar.
//!
//! For each cost, end state and symbol the chart keeps one row of bits: the start states of the paths that the symbol
//! derives for at most that cost. The product for a rule `A -> B C` is then one OR of a row of `B` for each bit of
//! `C`. Costs are added a layer at a time, so a larger radius reuses all earlier work.
//!
//! A conjunction is the AND of two rows. That is exact when one string leads from each state to each other, and
//! otherwise a superset, since the conjuncts may spell different strings.

use super::column::{Column, ColumnCells};
use super::row::{Row, below, vectorised};
use crate::base::budget::{Budget, Stop};
use crate::exact::lattice::{Label, Lattice};
use crate::grammar::{Alphabet, Nonterminal, Normal};
use crate::limits;

/// What a chart needs besides its lattice.
#[derive(Clone, Copy)]
pub(crate) struct Tables<'a> {
    pub form: &'a Normal,
    pub alphabet: &'a Alphabet,
    pub portable: bool,
}

pub(crate) struct Chart<'a> {
    pub tables: Tables<'a>,
    states: usize,
    cells: ColumnCells,
    column: Column,
}

impl<'a> Chart<'a> {
    /// The chart of the paths that cost nothing.
    pub fn new(tables: Tables<'a>, lattice: &impl Lattice, budget: &Budget) -> Result<Self, Stop> {
        let (symbols, states) = (tables.form.len(), lattice.states());
        let width = states.div_ceil(64);
        Stop::within("the chart", symbols * states * 8, limits::CHART_BYTES, "bytes")?;
        Stop::within("the lattice", states, 64 * usize::from(u16::MAX), "states")?;
        let column = Column {
            width,
            found: vec![0; symbols * width],
            done: vec![0; symbols * width],
            lowest: vec![u32::MAX; if width == 1 { 0 } else { symbols }],
            touched: Vec::new(),
            queued: vec![false; symbols],
            queue: Vec::with_capacity(symbols),
        };
        let cells = ColumnCells { symbols, narrow: width == 1, layers: Vec::new(), arena: Vec::new() };
        let mut chart = Self { tables, states, cells, column };
        chart.grow(lattice, 0, budget)?;
        Ok(chart)
    }

    /// Adds the layers up to `radius`. After a failure the chart is of no use.
    pub fn grow(&mut self, lattice: &impl Lattice, radius: u32, budget: &Budget) -> Result<(), Stop> {
        for cost in self.cells.layers.len()..=radius as usize {
            let cells = self.states * self.cells.symbols;
            Stop::within("the chart", (cost + 1) * cells * 8, limits::CHART_BYTES, "bytes")?;
            self.cells.layers.push(vec![0; cells]);
            for end in 0..self.states {
                if !self.cells.narrow || end % 16 == 0 || self.cells.symbols > 256 {
                    budget.check()?;
                    let words = (cost + 1) * cells + self.cells.arena.len();
                    Stop::within("the chart", words * 8, limits::CHART_BYTES, "bytes")?;
                }
                self.close(lattice, end, cost);
                self.store(end, cost);
            }
        }
        Ok(())
    }

    /// Whether the start symbol would lead from state 0 to `end` for free in `lattice`, which has to agree with the
    /// chart's own before `end`. The chart stays as it is.
    pub fn probe(&mut self, lattice: &impl Lattice, end: usize) -> bool {
        self.close(lattice, end, 0);
        let column = &mut self.column;
        let reached = column.done[self.tables.form.start.index() * column.width] & 1 == 1;
        column.found.fill(0);
        column.done.fill(0);
        column.lowest.fill(u32::MAX);
        column.touched.clear();
        reached
    }

    /// The starts of the paths into `end` that `symbol` derives for at most `cost`.
    #[inline(always)]
    pub fn row(&self, symbol: Nonterminal, end: usize, cost: u32) -> Row<'_> {
        self.cells.row(symbol, end, cost as usize, self.cells.narrow)
    }

    /// As [`row`](Self::row), for a caller that is compiled once for narrow charts and once for others.
    #[inline(always)]
    pub(super) fn row_in<const NARROW: bool>(&self, symbol: Nonterminal, end: usize, cost: u32) -> Row<'_> {
        self.cells.row(symbol, end, cost as usize, NARROW)
    }

    /// The rows into `end` that are not empty, each with its symbol's index.
    #[inline(always)]
    pub(super) fn rows(&self, end: usize, cost: u32) -> impl Iterator<Item = (usize, Row<'_>)> {
        let cells = self.cells.layers[cost as usize][end * self.cells.symbols..][..self.cells.symbols].iter();
        cells
            .enumerate()
            .filter(|(_, cell)| **cell != 0)
            .map(|(symbol, cell)| (symbol, self.cells.unpack(cell, self.cells.narrow)))
    }

    #[inline(always)]
    pub fn has(&self, symbol: Nonterminal, start: usize, end: usize, cost: u32) -> bool {
        self.row(symbol, end, cost).has(start)
    }

    /// Whether the lattice holds a string of the start symbol, or an accepted empty one, within `radius`.
    pub fn reaches(&self, lattice: &impl Lattice, radius: u32) -> bool {
        let form = self.tables.form;
        (0..self.states).rev().any(|end| {
            radius
                .checked_sub(lattice.final_cost(end))
                .is_some_and(|spare| self.has(form.start, 0, end, spare) || (end == 0 && form.accepts_empty))
        })
    }

    fn close(&mut self, lattice: &impl Lattice, end: usize, cost: usize) {
        if self.cells.narrow {
            return self.close_column::<true>(lattice, end, cost);
        }
        vectorised(
            self.tables.portable,
            #[inline(always)]
            || self.close_column::<false>(lattice, end, cost),
        );
    }

    #[inline(always)]
    fn close_column<const NARROW: bool>(&mut self, lattice: &impl Lattice, end: usize, cost: usize) {
        let Self { tables: Tables { form, alphabet, .. }, cells, column, .. } = self;
        let (useful, is_gap) = (lattice.useful_starts(end, cost as u32), lattice.is_gap(end));
        let width = if NARROW { 1 } else { column.width };
        if cost > 0 && NARROW {
            let cheaper = &cells.layers[cost - 1][end * cells.symbols..][..cells.symbols];
            column.found.copy_from_slice(cheaper);
            column.done.copy_from_slice(cheaper);
        }
        if useful == 0 {
            return;
        }
        if cost > 0 && !NARROW {
            for symbol in form.symbols() {
                let row = cells.row(symbol, end, cost - 1, false);
                if !row.words.is_empty() {
                    let start = symbol.index() * width + row.first;
                    column.found[start..][..row.words.len()].copy_from_slice(row.words);
                    column.done[start..][..row.words.len()].copy_from_slice(row.words);
                    column.touch(symbol, row.first);
                }
            }
        }

        lattice.arcs(end, cost as u32, |starts, label| {
            for index in starts.start / 64..starts.end.div_ceil(64) {
                let bits = below(starts.end, index) & !below(starts.start, index);
                let mut seed =
                    |heads: &[Nonterminal]| heads.iter().for_each(|&head| column.add_word::<NARROW>(head, index, bits));
                match label {
                    Label::Any => seed(&alphabet.heads),
                    Label::Among(tokens) => tokens.iter().for_each(|token| seed(&form.heads[token.index()])),
                }
            }
        });

        // Right children from cheaper layers, with left children that spend the rest.
        for (right, entry) in
            form.symbols().zip(&form.entries).filter(|(_, entry)| cost > 0 && !entry.right_of.is_empty())
        {
            let mut cheaper = Row::EMPTY;
            for spent in 0..cost {
                let row = cells.row(right, end, spent, NARROW);
                for (index, &bits) in (row.first..).zip(row.words) {
                    let mids = bits & !cheaper.word(index);
                    if mids != 0 {
                        column.multiply::<NARROW>(cells, &entry.right_of, (index, mids), cost - spent);
                    }
                }
                cheaper = row;
            }
        }

        // Whatever is new in this layer, with left children that cost nothing.
        let mut next = 0;
        while let Some(&symbol) = column.queue.get(next) {
            next += 1;
            column.queued[symbol.index()] = false;
            let (entry, base) = (form.entry(symbol), symbol.index() * width);
            let indices = if NARROW { 0..1 } else { column.lowest[symbol.index()] as usize..useful.div_ceil(64) };
            for index in indices.rev() {
                let new = column.found[base + index] & !column.done[base + index];
                if new == 0 {
                    continue;
                }
                let new = new & below(useful, index);
                column.done[base + index] |= new;
                for &head in &entry.unit_of {
                    column.add_word::<NARROW>(head, index, new);
                }
                for &(head, other) in &entry.conjunct_of {
                    column.add_word::<NARROW>(head, index, new & column.done[other.index() * width + index]);
                }
                if is_gap {
                    for &(head, _) in entry.left_of.iter().filter(|rule| alphabet.spells(rule.1)) {
                        column.add_word::<NARROW>(head, index, new);
                    }
                }
                column.multiply::<NARROW>(cells, &entry.right_of, (index, new), 0);
            }
        }
        column.queue.clear();
        if is_gap {
            for symbol in form.symbols().filter(|&symbol| alphabet.spells(symbol)) {
                column.done[symbol.index() * width + end / 64] |= 1 << (end % 64);
                if !NARROW {
                    column.touch(symbol, end / 64);
                }
            }
        }
    }

    /// Moves the closed column into its layer, and clears it.
    fn store(&mut self, end: usize, cost: usize) {
        let Self { cells, column, .. } = self;
        let place = end * cells.symbols..(end + 1) * cells.symbols;
        if cells.narrow {
            cells.layers[cost][place].copy_from_slice(&column.done);
            column.found.fill(0);
            return column.done.fill(0);
        }
        if let [.., cheaper, layer] = &mut cells.layers[..] {
            layer[place.clone()].copy_from_slice(&cheaper[place.clone()]);
        }
        for symbol in column.touched.drain(..) {
            let lowest = std::mem::replace(&mut column.lowest[symbol.index()], u32::MAX) as usize;
            let used = symbol.index() * column.width + lowest..=symbol.index() * column.width + end / 64;
            let words = &column.done[used.clone()];
            if let (Some(first), Some(last)) =
                (words.iter().position(|&bits| bits != 0), words.iter().rposition(|&bits| bits != 0))
            {
                let (words, first) = (&words[first..=last], lowest + first);
                let cheaper = cells.row(symbol, end, cost, false);
                if cheaper.first != first || cheaper.words != words {
                    let cell = (cells.arena.len() as u64) << 32 | (first as u64) << 16 | words.len() as u64;
                    cells.layers[cost][place.start + symbol.index()] = cell;
                    cells.arena.extend_from_slice(words);
                }
            }
            column.found[used.clone()].fill(0);
            column.done[used].fill(0);
        }
    }
}
