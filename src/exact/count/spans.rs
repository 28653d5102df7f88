//! A chart read from the top down, as a grammar over spans.

use crate::exact::chart::Chart;
use crate::exact::lattice::{Ball, Label, Lattice};
use crate::grammar::{Nonterminal, Normal, Terminal};

/// The strings that `symbol` derives between two states for at most `cost`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub symbol: Nonterminal,
    pub start: u32,
    pub end: u32,
    pub cost: u32,
}

/// One part of a span's strings. No span depends on itself, since reading a token in place costs an edit.
pub(crate) enum Way {
    /// Sorted.
    Tokens(Vec<Terminal>),
    Unit(Span),
    Pair(Span, Span),
    Both(Span, Span),
}

/// A finite set of strings, as a grammar over spans.
pub(crate) trait SpanSource {
    fn form(&self) -> &Normal;

    /// The spans of `symbol` that make a whole answer.
    fn wholes(&self, symbol: Nonterminal) -> Vec<Span>;

    fn has_empty_answer(&self) -> bool;

    fn ways(&self, span: Span) -> Vec<Way>;
}

/// The spans of a Levenshtein ball.
pub(crate) struct Spans<'a> {
    pub chart: &'a Chart<'a>,
    pub ball: &'a Ball,
    pub radius: u32,
}

impl Spans<'_> {
    fn exists(&self, span: &Span) -> bool {
        self.chart.has(span.symbol, span.start as usize, span.end as usize, span.cost)
    }
}

impl SpanSource for Spans<'_> {
    fn form(&self) -> &Normal {
        self.chart.tables.form
    }

    fn wholes(&self, symbol: Nonterminal) -> Vec<Span> {
        (self.ball.back(self.ball.len(), self.radius)..self.ball.states())
            .map(move |end| Span { symbol, start: 0, end: end as u32, cost: self.radius - self.ball.final_cost(end) })
            .filter(move |span| self.exists(span))
            .collect()
    }

    fn has_empty_answer(&self) -> bool {
        self.chart.tables.form.accepts_empty && self.ball.final_cost(0) <= self.radius
    }

    fn ways(&self, span: Span) -> Vec<Way> {
        let (entry, start, end) = (self.chart.tables.form.entry(span.symbol), span.start as usize, span.end as usize);
        let mut tokens = Vec::new();
        self.ball.arcs(end, span.cost, |starts, label| {
            let fits = |token: &Terminal| match label {
                Label::Any => self.ball.offers(*token),
                Label::Among(tokens) => tokens.binary_search(token).is_ok(),
            };
            tokens.extend(entry.tokens.iter().copied().filter(|_| starts.contains(&start)).filter(fits));
        });
        tokens.sort_unstable();
        tokens.dedup();
        let mut ways = if tokens.is_empty() { Vec::new() } else { vec![Way::Tokens(tokens)] };
        let same = |symbol| Some(Span { symbol, ..span }).filter(|span| self.exists(span));
        ways.extend(entry.units.iter().filter_map(|&only| same(only).map(Way::Unit)));
        ways.extend(entry.boths.iter().filter_map(|&(first, second)| Some(Way::Both(same(first)?, same(second)?))));
        for &(left, right) in &entry.pairs {
            for mid in self.chart.row(right, end, span.cost).states_from(start) {
                for cost in 0..=span.cost {
                    let left = Span { symbol: left, end: mid as u32, cost, ..span };
                    let right = Span { symbol: right, start: mid as u32, cost: span.cost - cost, ..span };
                    ways.extend((self.exists(&left) && self.exists(&right)).then_some(Way::Pair(left, right)));
                }
            }
        }
        ways
    }
}
