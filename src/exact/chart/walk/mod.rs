//! A deterministic left-to-right walk over the strings of a chart.
//!
//! A frame stands for one prefix. It joins an Earley set, which merges all parses of the prefix, with a row of
//! Levenshtein costs, which merges all of its alignments; so no string is met twice. Each predicted symbol carries the
//! end states from which the rest of the sentence can be finished, and at what cost. The chart says which of those
//! the symbol can reach within the radius, and only they are kept; so every branch leads to a sentence.
//!
//! Of a conjunction the walk follows the first conjunct only. It may then meet dead ends and strings that are not
//! sentences, and its caller has to test them.

mod horizon;
mod moves;
mod predict;

use super::Chart;
use crate::base::budget::{Budget, Stop};
use crate::exact::lattice::{Ball, Lattice};
use crate::grammar::{Nonterminal, Terminal};
use crate::limits;
use horizon::Horizon;
use moves::{Branch, TokenMove};
use std::ops::Range;

/// If `symbol` ends in one of the states `ends`, the sentence can be finished for `cost`.
#[derive(Clone, Copy)]
struct Need {
    symbol: Nonterminal,
    cost: u32,
    index: u32,
    /// In a symbol's first need of a frame: the last step in which the symbol was completed.
    completed: u32,
    ends: u64,
}

/// When `symbol` is complete, so is `head`, which was predicted in frame `origin`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Return {
    symbol: Nonterminal,
    head: Nonterminal,
    origin: u32,
}

/// What the walk knows after one prefix.
pub(super) struct WalkFrame {
    needs: Range<usize>,
    /// Bit `symbol % 64` of each predicted symbol, which spares most searches of `needs`.
    predicted: u64,
    returns: Range<usize>,
    first_move: usize,
    /// Those that spend least come first.
    pub branches: Range<usize>,
    /// The distance of the prefix, if it is a sentence within the radius.
    pub distance: Option<u32>,
}

pub(super) struct Walk {
    pub radius: u32,
    pub frames: Vec<WalkFrame>,
    pub branches: Vec<Branch>,
    needs: Vec<Need>,
    /// The needs before this one have had their consequences drawn.
    closed: usize,
    returns: Vec<Return>,
    moves: Vec<TokenMove>,
    /// The states of the new frame, each with the edits spent.
    row: Vec<(usize, u32)>,
    /// For each symbol, word of states and cost: the ends that the new frame has considered.
    tried: Vec<u64>,
    dirty: Vec<usize>,
    width: usize,
    horizon: Horizon,
    /// Room to join rows in; all zero between uses.
    mids: Vec<u64>,
    agenda: Vec<(Nonterminal, usize)>,
    step: u32,
}

impl Walk {
    /// A walk whose frame 0 is the empty prefix.
    pub fn new(chart: &Chart<'_>, ball: &Ball, radius: u32, budget: &Budget) -> Result<Self, Stop> {
        let (form, width) = (chart.tables.form, ball.states().div_ceil(64));
        let room = ball.states() + 8;
        let mut walk = Self {
            radius,
            frames: Vec::with_capacity(room),
            branches: Vec::with_capacity(2 * room),
            needs: Vec::with_capacity(8 * room),
            closed: 0,
            returns: Vec::with_capacity(4 * room),
            moves: Vec::with_capacity(2 * room),
            row: vec![(0, 0)],
            tried: vec![0; form.len() * width * (radius as usize + 1)],
            dirty: Vec::with_capacity(64),
            width,
            horizon: Horizon::new(chart, ball.states(), radius, budget)?,
            mids: vec![0; width],
            agenda: Vec::with_capacity(16),
            step: 0,
        };
        let start = if width == 1 { Self::start::<true> } else { Self::start::<false> };
        start(&mut walk, chart, ball, budget).map(|()| walk)
    }

    fn start<const NARROW: bool>(&mut self, chart: &Chart<'_>, ball: &Ball, budget: &Budget) -> Result<(), Stop> {
        let form = chart.tables.form;
        for end in ball.back(ball.len(), self.radius)..ball.states() {
            self.offer::<NARROW>(chart, form.start, ball.final_cost(end), end / 64, 1 << (end % 64));
        }
        self.predict::<NARROW>(chart, ball, (0, 0), form.accepts_empty, budget)
    }

    pub fn moves(&self, branch: &Branch) -> &[TokenMove] {
        &self.moves[branch.moves.clone()]
    }

    /// The rest of the only sentence down `branch`, if no edit and no hole is left to decide.
    pub fn forced_rest<'b>(&self, ball: &'b Ball, branch: &Branch) -> Option<impl Iterator<Item = Terminal> + use<'b>> {
        match *self.moves(branch) {
            [TokenMove { state, spent, .. }] if spent == self.radius && state as usize >= ball.fixed_from => {
                Some(ball.slots[state as usize..].iter().filter_map(|slot| slot.token()))
            }
            _ => None,
        }
    }

    /// Forgets the newest frame.
    pub fn pop(&mut self) {
        if let Some(frame) = self.frames.pop() {
            self.needs.truncate(frame.needs.start);
            self.returns.truncate(frame.returns.start);
            self.moves.truncate(frame.first_move);
            self.branches.truncate(self.frames.last().map_or(0, |older| older.branches.end));
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.needs[..])
            + size_of_val(&self.returns[..])
            + size_of_val(&self.moves[..])
            + size_of_val(&self.branches[..])
            + size_of_val(&self.frames[..])
    }

    /// Adds the frame that `branch` of frame `parent` leads to.
    pub fn push(
        &mut self,
        chart: &Chart<'_>,
        ball: &Ball,
        parent: usize,
        branch: &Branch,
        budget: &Budget,
    ) -> Result<(), Stop> {
        if self.width > 1 || self.step.is_multiple_of(16) {
            budget.check()?;
            Stop::within("the decoder", self.bytes(), limits::CHART_BYTES / 2, "bytes")?;
        }
        let complete = if self.width == 1 { Self::complete::<true> } else { Self::complete::<false> };
        complete(self, chart, ball, (parent, branch), budget)
    }

    /// Completes all that the branch's token ends, and predicts what may come next.
    fn complete<const NARROW: bool>(
        &mut self,
        chart: &Chart<'_>,
        ball: &Ball,
        (parent, branch): (usize, &Branch),
        budget: &Budget,
    ) -> Result<(), Stop> {
        let form = chart.tables.form;
        self.step = self.step.checked_add(1).unwrap_or_else(|| {
            self.needs.iter_mut().for_each(|need| need.completed = 0);
            1
        });
        self.closed = self.needs.len();
        self.row.clear();
        self.row.extend(self.moves[branch.moves.clone()].iter().map(|step| (step.state as usize, step.spent)));
        let (firsts, mut is_sentence) = ((self.needs.len(), self.returns.len()), false);
        form.heads[branch.token.index()].iter().for_each(|&head| self.finish(head, parent));
        while let Some((symbol, origin)) = self.agenda.pop() {
            is_sentence |= origin == 0 && symbol == form.start;
            let entry = form.entry(symbol);
            entry.unit_of.iter().for_each(|&head| self.finish(head, origin));
            for &(head, other) in &entry.conjunct_of {
                if form.entry(head).boths.contains(&(symbol, other)) {
                    self.finish(head, origin);
                }
            }
            let returns = if entry.right_of.is_empty() { 0..0 } else { self.frames[origin].returns.clone() };
            for at in returns.start + self.returns[returns.clone()].partition_point(|waiting| waiting.symbol < symbol)
                ..returns.end
            {
                let waiting = self.returns[at];
                if waiting.symbol != symbol {
                    break;
                }
                self.finish(waiting.head, waiting.origin as usize);
            }
            for &(head, right) in &entry.left_of {
                if self.horizon.of::<NARROW>(right, &self.row, self.radius) == 0 {
                    continue;
                }
                let Some(first) = self.first_need(origin, head) else { continue };
                self.returns.push(Return { symbol: right, head, origin: origin as u32 });
                for at in first..self.frames[origin].needs.end {
                    let need = self.needs[at];
                    if need.symbol != head {
                        break;
                    }
                    self.offer::<NARROW>(chart, right, need.cost, need.index as usize, need.ends);
                }
            }
        }
        self.predict::<NARROW>(chart, ball, firsts, is_sentence, budget)
    }

    /// Notes that `symbol` is complete, if frame `origin` predicted it.
    #[inline(always)]
    fn finish(&mut self, symbol: Nonterminal, origin: usize) {
        if let Some(first) = self.first_need(origin, symbol)
            && std::mem::replace(&mut self.needs[first].completed, self.step) != self.step
        {
            self.agenda.push((symbol, origin));
        }
    }

    #[inline(always)]
    fn first_need(&self, frame: usize, symbol: Nonterminal) -> Option<usize> {
        let range =
            Some(&self.frames[frame]).filter(|frame| frame.predicted >> (symbol.0 % 64) & 1 == 1)?.needs.clone();
        let at = range.start + self.needs[range.clone()].partition_point(|need| need.symbol < symbol);
        (at < range.end && self.needs[at].symbol == symbol).then_some(at)
    }
}
