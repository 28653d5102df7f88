//! The passes that rule out cells by counting: lengths, reachability, Parikh images and Parikh intervals.
//!
//! The papers state the Parikh tests for fixed tokens. One edit, or one optional hole left empty, takes at most one
//! token out of any window of the string and puts at most one in; so here a window may diverge by that many tokens.

use super::cells::Cells;
use crate::base::budget::{Budget, Stop};
use crate::exact::lattice::{Ball, Fits};
use crate::grammar::{Body, Nonterminal, Normal, Terminal, UNBOUNDED};
use crate::limits;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The least and the most of something.
type Interval = Option<(u32, u32)>;

fn hull(first: Interval, second: Interval) -> Interval {
    first.zip(second).map(|(a, b)| (a.0.min(b.0), a.1.max(b.1))).or(first).or(second)
}

/// For each length and symbol, how often `token` occurs in its strings of that length; none if it has no such string.
fn intervals(
    form: &Normal,
    token: Option<Terminal>,
    longest: usize,
    budget: &Budget,
) -> Result<Vec<Vec<Interval>>, Stop> {
    let mut table = vec![vec![None; form.len()]];
    for length in 1..=longest {
        let mut row: Vec<Interval> = vec![None; form.len()];
        for (index, &(head, body)) in form.rules.iter().enumerate() {
            if index % 64 == 0 {
                budget.check()?;
            }
            let found = match body {
                Body::Token(own) => {
                    Some(u32::from(Some(own) == token)).filter(|_| length == 1).map(|count| (count, count))
                }
                Body::Unit(only) => row[only.index()],
                Body::Both(first, second) => {
                    let both = row[first.index()].zip(row[second.index()]);
                    both.map(|(a, b)| (a.0.max(b.0), a.1.min(b.1))).filter(|(least, most)| least <= most)
                }
                Body::Pair(left, right) => (1..length)
                    .map(|split| table[split][left.index()].zip(table[length - split][right.index()]))
                    .map(|parts: Option<((u32, u32), (u32, u32))>| parts.map(|(a, b)| (a.0 + b.0, a.1 + b.1)))
                    .fold(None, hull),
            };
            row[head.index()] = hull(row[head.index()], found);
        }
        table.push(row);
    }
    Ok(table)
}

pub(super) fn by_length(cells: &mut Cells, form: &Normal, budget: &Budget) -> Result<(), Stop> {
    let table = intervals(form, None, cells.length, budget)?;
    cells.retain(budget, |symbol, start, end| table[end - start][symbol.index()].is_some())
}

/// For each symbol, the fewest tokens before it (or else after it) in a derivation from a root.
fn margins(form: &Normal, shortest: &[u32], before: bool) -> Vec<u32> {
    let mut margins = vec![UNBOUNDED; form.len()];
    let mut heap: BinaryHeap<_> = form.root.symbols().into_iter().map(|root| Reverse((0u32, root))).collect();
    while let Some(Reverse((margin, symbol))) = heap.pop() {
        if margin < margins[symbol.index()] {
            margins[symbol.index()] = margin;
            let entry = form.entry(symbol);
            let same = entry.units.iter().copied().chain(entry.boths.iter().flat_map(|&both| <[_; 2]>::from(both)));
            heap.extend(same.map(|child| Reverse((margin, child))));
            for &(left, right) in &entry.pairs {
                let (near, far) = if before { (left, right) } else { (right, left) };
                heap.extend([Reverse((margin, near)), Reverse((margin.saturating_add(shortest[near.index()]), far))]);
            }
        }
    }
    margins
}

pub(super) fn by_reach(cells: &mut Cells, form: &Normal, budget: &Budget) -> Result<(), Stop> {
    let (shortest, longest) = (form.least(|_| 1, budget)?, cells.length);
    let (before, after) = (margins(form, &shortest, true), margins(form, &shortest, false));
    // A symbol that is never to the right of another stands at the very start, if anywhere.
    let mut floats = vec![false; form.len()];
    let mut agenda: Vec<Nonterminal> =
        form.symbols().filter(|&symbol| !form.entry(symbol).right_of.is_empty()).collect();
    while let Some(symbol) = agenda.pop() {
        if !std::mem::replace(&mut floats[symbol.index()], true) {
            let entry = form.entry(symbol);
            agenda.extend(entry.units.iter().chain(entry.pairs.iter().map(|pair| &pair.0)));
            agenda.extend(entry.boths.iter().flat_map(|&both| <[_; 2]>::from(both)));
        }
    }
    cells.retain(budget, |symbol, start, end| {
        let at = symbol.index();
        start >= before[at] as usize && longest - end >= after[at] as usize && (start == 0 || floats[at])
    })
}

/// How many of the first slots pass a test, for every number of slots up to the longest result.
struct SlotCounts(Vec<u32>);

impl SlotCounts {
    fn new(ball: &Ball, longest: usize, test: impl Fn(&Fits) -> bool) -> Self {
        // A position past the input can hold anything.
        let fits = ball.slots.iter().map(|slot| &slot.fits).chain(std::iter::repeat(&Fits::Any)).take(longest);
        let mut sums = vec![0];
        fits.enumerate().for_each(|(at, fits)| sums.push(sums[at] + u32::from(test(fits))));
        Self(sums)
    }

    fn within(&self, start: usize, end: usize) -> u32 {
        self.0[end] - self.0[start]
    }
}

fn given_tokens(ball: &Ball) -> Vec<Terminal> {
    let mut tokens: Vec<_> = ball.slots.iter().filter_map(|slot| slot.token()).collect();
    tokens.sort_unstable();
    tokens.dedup();
    tokens
}

pub(super) fn by_parikh_image(
    cells: &mut Cells,
    form: &Normal,
    ball: &Ball,
    slack: u32,
    budget: &Budget,
) -> Result<(), Stop> {
    let given = given_tokens(ball);
    let holders = given
        .iter()
        .map(|&token| budget.check().map(|()| form.holders(token, true, true)))
        .collect::<Result<Vec<_>, _>>()?;
    let mut foreign = Vec::new();
    for symbol in form.symbols() {
        budget.check()?;
        foreign.push(SlotCounts::new(ball, cells.length, |fits| match fits {
            Fits::Token(token) => given.binary_search(token).is_ok_and(|at| !holders[at][symbol.index()]),
            other => *other == Fits::Nothing,
        }));
    }
    cells.retain(budget, |symbol, start, end| foreign[symbol.index()].within(start, end) <= slack)
}

pub(super) fn by_parikh_intervals(
    cells: &mut Cells,
    form: &Normal,
    ball: &Ball,
    slack: u32,
    budget: &Budget,
) -> Result<(), Stop> {
    let (given, longest) = (given_tokens(ball), cells.length);
    Stop::within(
        "the Parikh intervals",
        given.len() * form.len() * longest * size_of::<Interval>(),
        limits::CHART_BYTES,
        "bytes",
    )?;
    let mut tables = Vec::new();
    for token in given {
        let tally = SlotCounts::new(ball, longest, |fits| *fits == Fits::Token(token));
        tables.push((tally, intervals(form, Some(token), longest, budget)?));
    }
    let holes = SlotCounts::new(ball, longest, |fits| matches!(fits, Fits::Any | Fits::Among(_)));
    let unknown = SlotCounts::new(ball, longest, |fits| *fits == Fits::Nothing);
    cells.retain(budget, |symbol, start, end| {
        let (mut excess, mut deficit) = (unknown.within(start, end), 0);
        for (tally, table) in &tables {
            let Some((least, most)) = table[end - start][symbol.index()] else { return false };
            excess += tally.within(start, end).saturating_sub(most);
            deficit += least.saturating_sub(tally.within(start, end));
        }
        excess <= slack && deficit <= slack + holes.within(start, end)
    })
}
