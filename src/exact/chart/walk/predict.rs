//! The second half of a step: closes the new frame's needs under the rules, and lists its branches.

use super::moves::{add_branches, add_moves};
use super::{Need, Walk, WalkFrame};
use crate::base::budget::{Budget, Stop};
use crate::exact::chart::Chart;
use crate::exact::chart::row::{below, ones};
use crate::exact::lattice::{Ball, Lattice};
use crate::grammar::Nonterminal;

impl Walk {
    /// Predicts `symbol` for those of `ends` that are new and that it can reach from the row.
    #[inline(always)]
    pub(super) fn offer<const NARROW: bool>(
        &mut self,
        chart: &Chart<'_>,
        symbol: Nonterminal,
        cost: u32,
        index: usize,
        ends: u64,
    ) {
        let (costs, spare) = (self.radius as usize + 1, self.radius - cost);
        let horizon = self.horizon.of::<NARROW>(symbol, &self.row, spare);
        let base = if NARROW { symbol.index() } else { symbol.index() * self.width + index } * costs;
        let mut ends =
            ends & if NARROW { horizon } else { below(horizon as usize, index) } & !self.tried[base + cost as usize];
        if ends == 0 {
            return;
        }
        if self.tried[base + costs - 1] == 0 {
            self.dirty.push(base);
        }
        self.tried[base + cost as usize..base + costs].iter_mut().for_each(|tried| *tried |= ends);
        if !NARROW {
            let fresh = std::mem::take(&mut ends);
            for &(start, spent) in self.row.iter().filter(|(_, spent)| *spent <= spare) {
                for end in ones(index, fresh & !ends) {
                    ends |= u64::from(chart.row_in::<false>(symbol, end, spare - spent).has(start)) << (end % 64);
                }
            }
        }
        // A need that still waits its turn, among the last few, takes the new ends along.
        let mut waiting = self.needs[self.closed..].iter_mut().rev().take(4);
        match waiting.find(|need| need.symbol == symbol && need.cost == cost && need.index == index as u32) {
            Some(need) => need.ends |= ends,
            None if ends == 0 => {}
            None => self.needs.push(Need { symbol, cost, index: index as u32, completed: 0, ends }),
        }
    }

    /// Predicts `left` for the states from which `right` leads to an end of `need`.
    #[inline(always)]
    fn predict_left<const NARROW: bool>(
        &mut self,
        chart: &Chart<'_>,
        (left, right): (Nonterminal, Nonterminal),
        need: Need,
    ) {
        for cost in need.cost..self.radius + 1 {
            let horizon = self.horizon.of::<NARROW>(left, &self.row, self.radius - cost);
            if horizon == 0 {
                return;
            }
            let rows =
                ones(need.index as usize, need.ends).map(|end| chart.row_in::<NARROW>(right, end, cost - need.cost));
            let words = if NARROW { 0..1 } else { self.row[0].0 / 64..(horizon as usize).div_ceil(64) };
            if words.len() == 1 {
                self.offer::<NARROW>(
                    chart,
                    left,
                    cost,
                    words.start,
                    rows.fold(0, |all, row| all | row.word(words.start)),
                );
                continue;
            }
            rows.for_each(|row| row.within(words.clone()).add_to(&mut self.mids));
            for index in words.start..words.end.min(need.index as usize + 1) {
                if self.mids[index] != 0 {
                    let mids = std::mem::take(&mut self.mids[index]);
                    self.offer::<NARROW>(chart, left, cost, index, mids);
                }
            }
        }
    }

    /// Closes the new frame's needs under the rules, lists its branches and adds it.
    pub(super) fn predict<const NARROW: bool>(
        &mut self,
        chart: &Chart<'_>,
        ball: &Ball,
        (first_need, first_return): (usize, usize),
        is_sentence: bool,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let (first_move, first_branch) = (self.moves.len(), self.branches.len());
        while let Some(&need) = self.needs.get(self.closed) {
            self.closed += 1;
            if self.closed.is_multiple_of(64) {
                budget.check()?;
            }
            let (entry, index) = (chart.tables.form.entry(need.symbol), need.index as usize);
            for &pair in &entry.pairs {
                self.predict_left::<NARROW>(chart, pair, need);
            }
            for &child in &entry.units {
                self.offer::<NARROW>(chart, child, need.cost, index, need.ends);
            }
            for &(child, _) in &entry.boths {
                self.offer::<NARROW>(chart, child, need.cost, index, need.ends);
            }

            for end in ones(index, if entry.tokens.is_empty() { 0 } else { need.ends }) {
                add_moves(&mut self.moves, ball, &self.row, &entry.tokens, (end, need.cost), self.radius);
            }
        }
        for base in self.dirty.drain(..) {
            match self.radius {
                0 => self.tried[base] = 0,
                radius => self.tried[base..=base + radius as usize].fill(0),
            }
        }
        self.needs[first_need..].sort_unstable_by_key(|need| need.symbol);
        self.returns[first_return..].sort_unstable();
        add_branches(&mut self.branches, &mut self.moves, first_move);
        let stops = self.row.iter().map(|&(state, spent)| spent + ball.final_cost(state));
        self.frames.push(WalkFrame {
            needs: first_need..self.needs.len(),
            predicted: self.needs[first_need..].iter().fold(0, |bits, need| bits | 1 << (need.symbol.0 % 64)),
            returns: first_return..self.returns.len(),
            first_move,
            branches: first_branch..self.branches.len(),
            distance: stops.min().filter(|&distance| is_sentence && distance <= self.radius),
        });
        Ok(())
    }
}
