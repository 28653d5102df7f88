//! The intersection of a grammar with a graph that has loops: for each symbol and pair of states, the fewest tokens that
//! the gaps between them need.
//!
//! It is Earley's algorithm on the normal form, with each column closed cheapest first. So its size does not depend on
//! how long the gaps turn out to be. A conjunction costs what its dearer side does, and a complement nothing. Under
//! those the costs are lower bounds, and only the absence of a string is proved.

use super::graph::{GapArc, GapGraph};
use super::stencil::Sizing;
use crate::base::budget::{Budget, Stop};
use crate::exact::count::{Span, SpanSource, Way};
use crate::grammar::{Nonterminal, Normal, Terminal};
use crate::limits;
use bitvec::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// About what one cell takes in memory.
const CELL_BYTES: usize = 48;

/// The strings of a symbol between two states.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct CostCell {
    symbol: Nonterminal,
    pub start: usize,
    pub end: usize,
}

/// One way to derive a cell.
pub(super) enum Derivation<'a> {
    /// An arc, and those of its tokens that the symbol derives.
    Read(GapArc<'a>, Vec<Terminal>),
    Unit(CostCell),
    Pair(CostCell, CostCell),
    /// The dearer side comes first.
    Both(CostCell, CostCell),
}

/// The cells that end in one state.
#[derive(Default)]
struct CostColumn {
    costs: FxHashMap<(Nonterminal, usize), u32>,
    /// For each symbol, the starts and costs that are final.
    starts: FxHashMap<Nonterminal, Vec<(usize, u32)>>,
    /// The symbols that may start here.
    predicted: BitVec,
}

impl CostColumn {
    fn starts_of(&self, symbol: Nonterminal) -> &[(usize, u32)] {
        self.starts.get(&symbol).map_or(&[], Vec::as_slice)
    }
}

pub(crate) struct CostChart<'a> {
    form: &'a Normal,
    pub(super) graph: GapGraph<'a>,
    columns: Vec<CostColumn>,
}

impl<'a> CostChart<'a> {
    pub fn new(form: &'a Normal, graph: GapGraph<'a>, budget: &Budget) -> Result<Self, Stop> {
        let mut chart = Self { form, graph, columns: Vec::new() };
        let mut bytes = 0;
        for end in 0..chart.graph.states() {
            chart.close(end, budget)?;
            bytes += CELL_BYTES * chart.columns[end].costs.len() + form.len() / 8;
            Stop::within("the chart", bytes, limits::CHART_BYTES, "bytes")?;
        }
        Ok(chart)
    }

    fn close(&mut self, end: usize, budget: &Budget) -> Result<(), Stop> {
        let (form, has_loop) = (self.form, self.graph.has_loop(end));
        self.columns.push(CostColumn { predicted: BitVec::repeat(has_loop, form.len()), ..CostColumn::default() });
        let (mut offers, mut agenda) = (Vec::new(), BinaryHeap::new());
        for (arc, tokens) in self.graph.last_arcs(end) {
            let heads = tokens.iter().flat_map(|token| &form.heads[token.index()]);
            offers.extend(heads.map(|&head| (head, arc.from, arc.cost)));
        }
        loop {
            budget.check()?;
            for (symbol, start, cost) in offers.drain(..) {
                let is_better = self.columns[end].costs.get(&(symbol, start)).is_none_or(|&known| cost < known);
                if is_better && self.columns[start].predicted[symbol.index()] {
                    self.columns[end].costs.insert((symbol, start), cost);
                    agenda.push(Reverse((cost, symbol, start)));
                }
            }
            let Some(Reverse((cost, symbol, start))) = agenda.pop() else { break };
            if self.columns[end].costs[&(symbol, start)] < cost {
                continue;
            }
            self.columns[end].starts.entry(symbol).or_default().push((start, cost));
            let (entry, column) = (form.entry(symbol), &self.columns[end]);
            offers.extend(entry.unit_of.iter().map(|&head| (head, start, cost)));
            for &(head, other) in &entry.conjunct_of {
                offers.extend(column.costs.get(&(other, start)).map(|&other| (head, start, cost.max(other))));
            }
            for &(head, left) in &entry.right_of {
                let lefts = self.columns[start].starts_of(left).iter();
                offers.extend(lefts.map(|&(first, more)| (head, first, cost.saturating_add(more))));
            }
            for &(head, right) in entry.left_of.iter().filter(|_| has_loop) {
                offers.extend(column.costs.get(&(right, end)).map(|&more| (head, start, cost.saturating_add(more))));
            }
        }
        self.predict(end);
        Ok(())
    }

    fn predict(&mut self, state: usize) {
        let mut agenda = Vec::new();
        if self.graph.is_start(state) {
            agenda.extend(self.form.root.symbols().into_iter().chain([self.form.start]));
        }
        for (&left, starts) in &self.columns[state].starts {
            for &(head, right) in &self.form.entry(left).left_of {
                let is_wanted = starts.iter().any(|&(start, _)| self.columns[start].predicted[head.index()]);
                agenda.extend(is_wanted.then_some(right));
            }
        }
        while let Some(symbol) = agenda.pop() {
            if !self.columns[state].predicted.replace(symbol.index(), true) {
                let entry = self.form.entry(symbol);
                agenda.extend(entry.units.iter().copied().chain(entry.pairs.iter().map(|pair| pair.0)));
                agenda.extend(entry.boths.iter().flat_map(|&both| <[_; 2]>::from(both)));
            }
        }
    }

    fn cost(&self, cell: CostCell) -> Option<u32> {
        self.columns[cell.end].costs.get(&(cell.symbol, cell.start)).copied()
    }

    /// The cells of `symbol` that span a whole path, with their costs.
    fn whole_cells(&self, symbol: Nonterminal) -> Vec<(CostCell, u32)> {
        let Some(end) = self.graph.end else { return Vec::new() };
        let starts = self.columns[end].starts_of(symbol).iter().filter(|(start, _)| self.graph.is_start(*start));
        starts.map(|&(start, cost)| (CostCell { symbol, start, end }, cost)).collect()
    }

    /// The cells of the sentences that are not empty, cheapest first.
    pub(super) fn sentences(&self) -> Vec<(CostCell, u32)> {
        self.whole_cells(self.form.start)
    }

    /// The ways to derive `cell`, each with its least cost.
    pub(super) fn derivations(&self, cell: CostCell) -> Vec<(Derivation<'a>, u32)> {
        let (entry, mut ways) = (self.form.entry(cell.symbol), Vec::new());
        if !entry.tokens.is_empty() {
            for (arc, tokens) in self.graph.last_arcs(cell.end).filter(|(arc, _)| arc.from == cell.start) {
                let own: Vec<_> =
                    entry.tokens.iter().copied().filter(|own| tokens.binary_search(own).is_ok()).collect();
                ways.extend((!own.is_empty()).then_some((Derivation::Read(arc, own), arc.cost)));
            }
        }
        let priced = |cell| Some((cell, self.cost(cell)?));
        let units = entry.units.iter().filter_map(|&symbol| priced(CostCell { symbol, ..cell }));
        ways.extend(units.map(|(only, cost)| (Derivation::Unit(only), cost)));
        for &both in &entry.boths {
            if let [Some(first), Some(second)] = <[_; 2]>::from(both).map(|symbol| priced(CostCell { symbol, ..cell }))
            {
                let (dearer, other) = if first.1 < second.1 { (second, first) } else { (first, second) };
                ways.push((Derivation::Both(dearer.0, other.0), dearer.1));
            }
        }
        for &(left, right) in &entry.pairs {
            for &(mid, more) in self.columns[cell.end].starts_of(right) {
                if let Some((left, cost)) = priced(CostCell { symbol: left, end: mid, ..cell }) {
                    let right = CostCell { symbol: right, start: mid, ..cell };
                    ways.push((Derivation::Pair(left, right), cost.saturating_add(more)));
                }
            }
        }
        ways
    }

    /// Whether the graph may hold a sentence.
    pub fn has_sentence(&self) -> bool {
        self.has_empty_answer() || !self.sentences().is_empty()
    }

    /// The path of a cheapest sentence, and its cost.
    pub(super) fn cheapest(&self, budget: &Budget) -> Result<Option<(Sizing, u32)>, Stop> {
        if self.has_empty_answer() {
            return Ok(Some((self.graph.sizing(&[]), 0)));
        }
        let Some(&(whole, cost)) = self.sentences().first() else { return Ok(None) };
        Stop::within("the shortest completion", cost as usize, limits::INPUT_TOKENS, "tokens")?;
        let (mut reading, mut agenda) = (Vec::new(), vec![whole]);
        while let Some(cell) = agenda.pop() {
            budget.check()?;
            match self.derivations(cell).into_iter().min_by_key(|way| way.1).map(|way| way.0) {
                Some(Derivation::Read(arc, _)) => reading.push(arc),
                Some(Derivation::Unit(only) | Derivation::Both(only, _)) => agenda.push(only),
                Some(Derivation::Pair(left, right)) => agenda.extend([right, left]),
                None => {}
            }
        }
        Ok(Some((self.graph.sizing(&reading), cost)))
    }

    /// The tokens that some sentence reads in each stretch, as pairs of a stretch's number and a token.
    pub fn live_tokens(&self, budget: &Budget) -> Result<FxHashSet<(usize, Terminal)>, Stop> {
        let mut agenda: Vec<CostCell> = self.sentences().into_iter().map(|(whole, _)| whole).collect();
        let (mut seen, mut live) = (FxHashSet::default(), FxHashSet::default());
        while let Some(cell) = agenda.pop() {
            budget.check()?;
            for (way, _) in self.derivations(cell) {
                let mut visit = |cell| agenda.extend(seen.insert(cell).then_some(cell));
                match way {
                    Derivation::Read(arc, tokens) => live.extend(tokens.into_iter().map(|token| (arc.stretch, token))),
                    Derivation::Unit(only) => visit(only),
                    Derivation::Pair(first, second) | Derivation::Both(first, second) => {
                        visit(first);
                        visit(second);
                    }
                }
            }
        }
        Ok(live)
    }
}

impl CostCell {
    fn span(self) -> Span {
        Span { symbol: self.symbol, start: self.start as u32, end: self.end as u32, cost: 0 }
    }
}

/// The strings can only be counted if the graph has no loop.
impl SpanSource for CostChart<'_> {
    fn form(&self) -> &Normal {
        self.form
    }

    fn wholes(&self, symbol: Nonterminal) -> Vec<Span> {
        self.whole_cells(symbol).into_iter().map(|(whole, _)| whole.span()).collect()
    }

    fn has_empty_answer(&self) -> bool {
        self.form.accepts_empty && self.graph.end.is_some_and(|end| self.graph.is_start(end))
    }

    fn ways(&self, span: Span) -> Vec<Way> {
        let cell = CostCell { symbol: span.symbol, start: span.start as usize, end: span.end as usize };
        let way = |(derivation, _)| match derivation {
            Derivation::Read(_, tokens) => Way::Tokens(tokens),
            Derivation::Unit(only) => Way::Unit(only.span()),
            Derivation::Pair(left, right) => Way::Pair(left.span(), right.span()),
            Derivation::Both(first, second) => Way::Both(first.span(), second.span()),
        };
        self.derivations(cell).into_iter().map(way).collect()
    }
}
