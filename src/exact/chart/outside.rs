//! The outside pass: the parts of a chart that some whole answer uses.

use super::Chart;
use super::row::{Row, ones};
use crate::base::budget::{Budget, Stop};
use crate::exact::lattice::{Label, Lattice};
use crate::grammar::{Nonterminal, Terminal};
use crate::limits;
use rustc_hash::FxHashMap;

/// The starts of the live spans of one symbol into one state, for one allowance of edits.
struct Live {
    symbol: Nonterminal,
    allowance: u32,
    /// The index of the first word, as in the chart's row.
    first: usize,
    /// For each word, the starts found, and those of them that were passed down.
    words: Vec<(u64, u64)>,
    is_queued: bool,
}

struct OutsidePass<'c> {
    chart: &'c Chart<'c>,
    ids: FxHashMap<(Nonterminal, u32, u32), usize>,
    rows: Vec<Live>,
    /// For each state, the rows with new starts.
    queues: Vec<Vec<usize>>,
    bytes: usize,
}

impl OutsidePass<'_> {
    fn mark(&mut self, symbol: Nonterminal, end: usize, allowance: u32, index: usize, starts: u64) {
        let row = self.chart.row(symbol, end, allowance);
        let starts = starts & row.word(index);
        if starts == 0 {
            return;
        }
        let id = *self.ids.entry((symbol, end as u32, allowance)).or_insert_with(|| {
            self.bytes += 96 + 16 * row.words.len();
            self.rows.push(Live {
                symbol,
                allowance,
                first: row.first,
                words: vec![(0, 0); row.words.len()],
                is_queued: false,
            });
            self.rows.len() - 1
        });
        let live = &mut self.rows[id];
        let (found, _) = &mut live.words[index - row.first];
        if starts & !*found != 0 && !std::mem::replace(&mut live.is_queued, true) {
            self.queues[end].push(id);
        }
        *found |= starts;
    }

    fn split(
        &mut self,
        (left, right): (Nonterminal, Nonterminal),
        end: usize,
        allowance: u32,
        starts: &[(usize, u64)],
    ) {
        let (chart, mut cheaper) = (self.chart, Row::EMPTY);
        let lowest = starts[0].0 * 64 + starts[0].1.trailing_zeros() as usize;
        for right_cost in 0..=allowance {
            let (mids, spare) = (chart.row(right, end, right_cost), allowance - right_cost);
            for mid in mids.words_from(lowest).flat_map(|(index, bits)| ones(index, bits & !cheaper.word(index))) {
                let meets =
                    |cost: u32| starts.iter().any(|&(index, bits)| chart.row(left, mid, cost).word(index) & bits != 0);
                if meets(spare) {
                    starts.iter().for_each(|&(index, bits)| self.mark(left, mid, spare, index, bits));
                    let left_cost = (0..spare).find(|&cost| meets(cost)).unwrap_or(spare);
                    self.mark(right, end, allowance - left_cost, mid / 64, 1 << (mid % 64));
                }
            }
            cheaper = mids;
        }
    }
}

impl Chart<'_> {
    /// Walks down from `roots`, over whole paths within `radius`. It reports each span that a derivation uses as a
    /// symbol, an end and a word of starts, and each token that one reads with the state it leads to; some twice.
    pub fn outside(
        &self,
        lattice: &impl Lattice,
        (roots, radius): (&[Nonterminal], u32),
        budget: &Budget,
        mut on_spans: impl FnMut(Nonterminal, usize, usize, u64),
        mut on_token: impl FnMut(usize, Terminal),
    ) -> Result<(), Stop> {
        let queues = vec![Vec::new(); lattice.states()];
        let mut pass = OutsidePass { chart: self, ids: FxHashMap::default(), rows: Vec::new(), queues, bytes: 0 };
        let mut starts = Vec::new();
        for end in (0..lattice.states()).rev() {
            if let Some(allowance) = radius.checked_sub(lattice.final_cost(end)) {
                roots.iter().for_each(|&root| pass.mark(root, end, allowance, 0, 1));
            }
            let mut next = 0;
            while let Some(&id) = pass.queues[end].get(next) {
                next += 1;
                budget.check()?;
                Stop::within("the chart", pass.bytes, limits::CHART_BYTES, "bytes")?;
                let live = &mut pass.rows[id];
                live.is_queued = false;
                let new = live.words.iter_mut().map(|(found, done)| *found & !std::mem::replace(done, *found));
                starts.clear();
                starts.extend((live.first..).zip(new).filter(|&(_, bits)| bits != 0));
                let (symbol, allowance) = (live.symbol, live.allowance);
                let entry = self.tables.form.entry(symbol);
                for &(index, bits) in &starts {
                    on_spans(symbol, end, index, bits);
                    for child in
                        entry.units.iter().copied().chain(entry.boths.iter().flat_map(|&both| <[_; 2]>::from(both)))
                    {
                        pass.mark(child, end, allowance, index, bits);
                    }
                }
                entry.pairs.iter().for_each(|&pair| pass.split(pair, end, allowance, &starts));
                if entry.tokens.is_empty() {
                    continue;
                }
                lattice.arcs(end, allowance, |leaving, label| {
                    if starts.iter().flat_map(|&(index, bits)| ones(index, bits)).any(|start| leaving.contains(&start))
                    {
                        let fits = |token: &&Terminal| match label {
                            Label::Any => token.0 < self.tables.alphabet.size,
                            Label::Among(tokens) => tokens.binary_search(token).is_ok(),
                        };
                        entry.tokens.iter().filter(fits).for_each(|&token| on_token(end, token));
                    }
                });
            }
            pass.queues[end] = Vec::new();
        }
        Ok(())
    }
}
