//! Where each symbol can lead from each state. The chart's rows go by end; this answers the walk's question by start.

use crate::base::budget::{Budget, Stop};
use crate::exact::chart::Chart;
use crate::exact::chart::row::ones;
use crate::grammar::Nonterminal;

pub(super) struct Horizon {
    symbols: usize,
    states: usize,
    /// For each cost, start and symbol. With at most 64 states: a bit for each end. With more, the exact rows would
    /// double the chart, so only one more than the furthest end.
    entries: Vec<u64>,
}

impl Horizon {
    pub fn new(chart: &Chart<'_>, states: usize, radius: u32, budget: &Budget) -> Result<Self, Stop> {
        let (symbols, width) = (chart.tables.form.len(), states.div_ceil(64));
        let (mut entries, mut seen) = (vec![0; (radius as usize + 1) * states * symbols], vec![0; symbols * width]);
        for (cost, layer) in (0..).zip(entries.chunks_mut(states * symbols)) {
            seen.fill(0);
            for end in (0..states).rev() {
                if end % 16 == 15 {
                    budget.check()?;
                }
                for (symbol, row) in chart.rows(end, cost) {
                    if width == 1 {
                        ones(0, row.words[0]).for_each(|start| layer[start * symbols + symbol] |= 1 << end);
                        continue;
                    }
                    for (index, bits) in (row.first..).zip(row.words) {
                        let seen = &mut seen[symbol * width + index];
                        ones(index, bits & !*seen).for_each(|start| layer[start * symbols + symbol] = end as u64 + 1);
                        *seen |= bits;
                    }
                }
            }
        }
        Ok(Self { symbols, states, entries })
    }

    /// The joined entries of `symbol` for the states of `row`, with `spare` edits in all. 0 if it leads nowhere.
    #[inline(always)]
    pub fn of<const NARROW: bool>(&self, symbol: Nonterminal, row: &[(usize, u32)], spare: u32) -> u64 {
        let entry = |&(start, spent): &(usize, u32)| match spare.checked_sub(spent) {
            Some(cost) => self.entries[(cost as usize * self.states + start) * self.symbols + symbol.index()],
            None => 0,
        };
        match row {
            [only] => entry(only),
            _ => row.iter().map(entry).fold(0, |all, one| if NARROW { all | one } else { all.max(one) }),
        }
    }
}
