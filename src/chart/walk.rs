//! A deterministic left-to-right walk over the strings of a chart.
//!
//! A frame stands for one prefix. It joins an Earley set, which merges all parses of the prefix, with a row of
//! Levenshtein costs, which merges all of its alignments; so no string is met twice. Each predicted symbol carries the
//! end states from which the rest of the sentence can be finished, and at what cost. The chart says which of those
//! the symbol can reach within the radius, and only they are kept; so every branch leads to a sentence.
//!
//! Of a conjunction the walk follows the first conjunct only. It may then meet dead ends and strings that are not
//! sentences, and its caller has to test them.

use super::Chart;
use super::row::{Row, ones};
use crate::budget::{Budget, Stop};
use crate::grammar::{Nonterminal, Terminal};
use crate::lattice::{Ball, FAR, Fits, Lattice};
use crate::limits;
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

/// Reading `token` can lead to `state` with `spent` edits in all, and `left` more to come.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Move {
    pub token: Terminal,
    pub state: u32,
    pub spent: u32,
    pub left: u32,
}

/// One token that can follow a frame's prefix.
#[derive(Clone)]
pub(super) struct Branch {
    pub token: Terminal,
    spent: u32,
    moves: Range<usize>,
}

pub(super) struct Frame {
    needs: Range<usize>,
    returns: Range<usize>,
    first_move: usize,
    /// Those that spend least come first.
    pub branches: Range<usize>,
    /// The distance of the prefix, if it is a sentence within the radius.
    pub distance: Option<u32>,
}

pub(super) struct Walk {
    pub radius: u32,
    pub frames: Vec<Frame>,
    pub branches: Vec<Branch>,
    needs: Vec<Need>,
    returns: Vec<Return>,
    moves: Vec<Move>,
    /// The states of the new frame, each with the edits spent.
    row: Vec<(usize, u32)>,
    /// For each symbol, word of states and cost: the ends that the new frame has considered.
    tried: Vec<u64>,
    dirty: Vec<usize>,
    width: usize,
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
            returns: Vec::with_capacity(4 * room),
            moves: Vec::with_capacity(2 * room),
            row: vec![(0, 0)],
            tried: vec![0; form.len() * width * (radius as usize + 1)],
            dirty: Vec::with_capacity(64),
            width,
            agenda: Vec::with_capacity(16),
            step: 0,
        };
        for end in ball.back(ball.len(), radius)..ball.states() {
            walk.offer(chart, form.start, ball.final_cost(end), end / 64, 1 << (end % 64));
        }
        walk.predict(chart, ball, (0, 0), form.accepts_empty, budget)?;
        Ok(walk)
    }

    pub fn moves(&self, branch: &Branch) -> &[Move] {
        &self.moves[branch.moves.clone()]
    }

    /// The rest of the only sentence down `branch`, if no edit and no hole is left to decide.
    pub fn forced_rest<'b>(&self, ball: &'b Ball, branch: &Branch) -> Option<impl Iterator<Item = Terminal> + use<'b>> {
        match *self.moves(branch) {
            [Move { state, spent, .. }] if spent == self.radius && state as usize >= ball.fixed_from => {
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
        Stop::within("the decoder", self.bytes(), limits::CHART_BYTES / 2, "bytes")?;
        let form = chart.tables.form;
        self.step = self.step.checked_add(1).unwrap_or_else(|| {
            self.needs.iter_mut().for_each(|need| need.completed = 0);
            1
        });
        if self.width > 1 || self.step.is_multiple_of(16) {
            budget.check()?;
        }
        self.row.clear();
        self.row.extend(self.moves[branch.moves.clone()].iter().map(|step| (step.state as usize, step.spent)));
        let (firsts, mut is_sentence) = ((self.needs.len(), self.returns.len()), false);
        self.agenda.extend(form.heads[branch.token.index()].iter().map(|&head| (head, parent)));
        while let Some((symbol, origin)) = self.agenda.pop() {
            let Some(first) = self.first_need(origin, symbol) else { continue };
            if std::mem::replace(&mut self.needs[first].completed, self.step) == self.step {
                continue;
            }
            is_sentence |= origin == 0 && symbol == form.start;
            let entry = form.entry(symbol);
            self.agenda.extend(entry.unit_of.iter().map(|&head| (head, origin)));
            for &(head, other) in &entry.conjunct_of {
                if form.entry(head).boths.contains(&(symbol, other)) {
                    self.agenda.push((head, origin));
                }
            }
            let returns = &self.returns[self.frames[origin].returns.clone()];
            for waiting in &returns[returns.partition_point(|waiting| waiting.symbol < symbol)..] {
                if waiting.symbol != symbol {
                    break;
                }
                self.agenda.push((waiting.head, waiting.origin as usize));
            }
            for &(head, right) in &entry.left_of {
                let Some(first) = self.first_need(origin, head) else { continue };
                self.returns.push(Return { symbol: right, head, origin: origin as u32 });
                for at in first..self.frames[origin].needs.end {
                    let need = self.needs[at];
                    if need.symbol != head {
                        break;
                    }
                    self.offer(chart, right, need.cost, need.index as usize, need.ends);
                }
            }
        }
        self.predict(chart, ball, firsts, is_sentence, budget)
    }

    #[inline]
    fn first_need(&self, frame: usize, symbol: Nonterminal) -> Option<usize> {
        let range = self.frames[frame].needs.clone();
        let at = range.start + self.needs[range.clone()].partition_point(|need| need.symbol < symbol);
        (at < range.end && self.needs[at].symbol == symbol).then_some(at)
    }

    /// Predicts `symbol` for those of `ends` that are new and that it can reach from the row.
    #[inline(always)]
    fn offer(&mut self, chart: &Chart<'_>, symbol: Nonterminal, cost: u32, index: usize, ends: u64) {
        let (costs, spare) = (self.radius as usize + 1, self.radius - cost);
        let base = (symbol.index() * self.width + index) * costs;
        let fresh = ends & !self.tried[base + cost as usize];
        if fresh == 0 {
            return;
        }
        if self.tried[base + costs - 1] == 0 {
            self.dirty.push(base);
        }
        self.tried[base + cost as usize..base + costs].iter_mut().for_each(|tried| *tried |= fresh);
        let mut ends = 0;
        for &(start, spent) in self.row.iter().filter(|(_, spent)| *spent <= spare) {
            for end in ones(index, fresh & !ends) {
                ends |= u64::from(chart.has(symbol, start, end, spare - spent)) << (end % 64);
            }
        }
        if ends != 0 {
            self.needs.push(Need { symbol, cost, index: index as u32, completed: 0, ends });
        }
    }

    /// Closes the new frame's needs under the rules, lists its branches and adds it.
    fn predict(
        &mut self,
        chart: &Chart<'_>,
        ball: &Ball,
        (first_need, first_return): (usize, usize),
        is_sentence: bool,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let lowest = self.row[0].0;
        let least_spent = self.row.iter().map(|&(_, spent)| spent).min().unwrap_or(0);
        let (first_move, first_branch) = (self.moves.len(), self.branches.len());
        let mut next = first_need;
        while let Some(&need) = self.needs.get(next) {
            if next % 64 == 0 {
                budget.check()?;
            }
            next += 1;
            let (entry, index) = (chart.tables.form.entry(need.symbol), need.index as usize);
            for &child in entry.units.iter().chain(entry.boths.iter().map(|both| &both.0)) {
                self.offer(chart, child, need.cost, index, need.ends);
            }
            for end in ones(index, need.ends) {
                for &(left, right) in &entry.pairs {
                    let mut cheaper = Row::EMPTY;
                    for cost in 0..=self.radius - need.cost - least_spent {
                        let mids = chart.row(right, end, cost);
                        for (index, bits) in mids.words_from(lowest) {
                            let bits = bits & !cheaper.word(index);
                            if bits != 0 {
                                self.offer(chart, left, need.cost + cost, index, bits);
                            }
                        }
                        cheaper = mids;
                    }
                }
                if !entry.tokens.is_empty() {
                    self.add_moves(ball, &entry.tokens, end, need.cost);
                }
            }
        }
        for base in self.dirty.drain(..) {
            self.tried[base..=base + self.radius as usize].fill(0);
        }
        self.needs[first_need..].sort_unstable_by_key(|need| need.symbol);
        self.returns[first_return..].sort_unstable();
        self.add_branches(first_move);
        let stops = self.row.iter().map(|&(state, spent)| spent + ball.final_cost(state));
        self.frames.push(Frame {
            needs: first_need..self.needs.len(),
            returns: first_return..self.returns.len(),
            first_move,
            branches: first_branch..self.branches.len(),
            distance: stops.min().filter(|&distance| is_sentence && distance <= self.radius),
        });
        Ok(())
    }

    /// Adds the moves that read one of `tokens` from the row into `end`, and leave room for `left` more edits.
    fn add_moves(&mut self, ball: &Ball, tokens: &[Terminal], end: usize, left: u32) {
        let (mut matched, mut edited) = (FAR, FAR);
        for &(state, spent) in &self.row {
            if state == end {
                edited = spent + 1;
            } else if state < end {
                matched = matched.min(spent + ball.deletion(state, end - 1));
            }
        }
        let slot = end.checked_sub(1).map(|slot| &ball.slots[slot]);
        if slot.is_some_and(|slot| slot.is_replaceable()) {
            edited = edited.min(matched + 1);
        }
        let step = |spent: u32| move |&token: &Terminal| Move { token, state: end as u32, spent, left };
        if edited + left <= self.radius {
            self.moves.extend(tokens.iter().take_while(|&&token| ball.offers(token)).map(step(edited)));
        }
        match slot.filter(|_| matched + left <= self.radius).map(|slot| &slot.fits) {
            Some(Fits::Token(token)) => {
                self.moves.extend(tokens.binary_search(token).ok().map(|_| step(matched)(token)))
            }
            Some(_) => self.moves.extend(tokens.iter().filter(|&&token| ball.fits(end - 1, token)).map(step(matched))),
            None => {}
        }
    }

    /// Merges the moves from `first` on into one for each token and state, and groups them by token.
    fn add_branches(&mut self, first: usize) {
        self.moves[first..].sort_unstable();
        let (first_branch, mut kept) = (self.branches.len(), first);
        for at in first..self.moves.len() {
            let step = self.moves[at];
            match self.branches[first_branch..].last_mut().filter(|branch| branch.token == step.token) {
                Some(_) if self.moves[kept - 1].state == step.state => {
                    self.moves[kept - 1].left = self.moves[kept - 1].left.min(step.left);
                    continue;
                }
                Some(branch) => (branch.spent, branch.moves.end) = (branch.spent.min(step.spent), kept + 1),
                None => self.branches.push(Branch { token: step.token, spent: step.spent, moves: kept..kept + 1 }),
            }
            self.moves[kept] = step;
            kept += 1;
        }
        self.moves.truncate(kept);
        self.branches[first_branch..].sort_unstable_by_key(|branch| (branch.spent, branch.token));
    }
}
