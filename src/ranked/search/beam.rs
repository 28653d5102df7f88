//! The loop of the search: at each place, rank the hypotheses, drop the dear ones, and move the rest on.

use super::foresight::{Fate, Foresight, NextToken};
use super::graph::{Graph, Hypothesis, Move, Position};
use super::ledger::Ledger;
use super::{Reading, Window};
use crate::base::budget::Budget;
use crate::patch::Step;
use crate::ranked::model::{Code, Context};
use crate::ranked::scorer::Scorer;
use crate::syntax::lex::{END, Indentation, Kind, LineChoice, LineMove, Token};
use crate::syntax::recognise::{Machine, State};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// The hypotheses that go on from one place, and how much dearer than the best they may look.
const WIDTH: usize = 32;
const MARGIN: f32 = 13.0;
/// A guess at the cost of an edit that a hypothesis has yet to make.
const EDIT_GUESS: f32 = 4.0;
/// The most that the next token counts against a hypothesis, which may yet edit it.
pub(super) const NEXT_TOKEN_CAP: f32 = 5.0;
/// The most that a typed token costs. A construct that training never saw is no reason to edit it away.
const TYPED_TOKEN_CAP: f32 = 7.0;
/// How far beyond a window, in bytes, rival states are followed to see which lasts.
const RIVALRY_BYTES: usize = 256 << 10;

/// The language's own effort holds for texts up to this size.
const SHORT_BYTES: usize = 2_000;

/// What the caller asks of a search.
pub(crate) struct Terms<'a> {
    pub budget: &'a Budget,
    pub max_edits: u32,
    /// For each terminal, what inserting and deleting it cost on top of the model's own costs.
    pub surcharges: &'a [(f32, f32)],
    /// The texts of tokens that stay.
    pub locked: &'a [String],
    pub caret: Option<usize>,
    /// The sorted ranges that earlier repairs wrote, which stay.
    pub settled: &'a [Range<usize>],
}

pub(crate) struct Search<'a, 'm> {
    pub machine: &'a mut Machine<'m>,
    pub scorer: &'a Scorer,
    pub text: &'a str,
    pub window: &'a Window,
    pub readings: Vec<Reading>,
    /// Where the window ended.
    pub end: usize,
    pub(super) terms: &'a Terms<'a>,
    /// Multiplies the width of the beam.
    pub(super) effort: usize,
    pub(super) graph: Graph,
    pub(super) foresight: Foresight<'a>,
    /// The readings at the current place, by mode.
    pub(super) readings_here: FxHashMap<Option<u8>, Range<usize>>,
    /// The hypothesis in which all repairs end.
    pub(super) goal: Option<u32>,
}

/// A hypothesis at the current place.
#[derive(Clone, Copy)]
pub(super) struct Ranked {
    pub id: u32,
    pub this: Hypothesis,
    pub seen: NextToken,
    pub fate: Fate,
    /// Its cost with a guess at what is to come.
    pub outlook: f32,
}

impl Ranked {
    pub fn is_stuck(&self) -> bool {
        self.fate.failure == self.seen.token.start
    }

    pub fn moved(&self, step: Step, mut costs: [f32; 3]) -> Move {
        costs[0] +=
            if matches!(step, Step::Break(_) | Step::Read(_) | Step::Stretch) { 0.0 } else { self.seen.swallows };
        let Position { at, state, .. } = self.this.position;
        Move { step, at, token: self.seen.token, code: self.seen.code, state, costs }
    }
}

impl<'a, 'm> Search<'a, 'm> {
    /// Searches `window`. When the budget runs out, there are no paths.
    ///
    /// A narrow beam finds the repairs of one edit. Where the best takes a few, or there is none, a wider one follows.
    pub fn run(
        machine: &'a mut Machine<'m>,
        scorer: &'a Scorer,
        text: &'a str,
        window: &'a Window,
        terms: &'a Terms<'a>,
    ) -> Self {
        let foresight = Foresight::new(text, scorer, window.horizon, Ledger::new(machine, scorer, text, window));
        let (graph, readings, readings_here) = Default::default();
        let effort = if text.len() <= SHORT_BYTES { machine.syntax.effort } else { 1 };
        let mut this = Self {
            machine,
            scorer,
            text,
            window,
            readings,
            end: 0,
            terms,
            effort,
            graph,
            foresight,
            readings_here,
            goal: None,
        };
        this.walk();
        this.effort = match this.goal.map(|goal| this.graph.get(goal).edits) {
            None => 4 * effort,
            Some(2..=5) => 2 * effort,
            Some(_) => return this,
        };
        let narrow = (std::mem::take(&mut this.graph), this.goal.take(), this.end);
        this.walk();
        if this.goal.is_none() {
            (this.graph, this.goal, this.end) = narrow;
        }
        this
    }

    /// The number of edits of the cheapest repair.
    pub fn edits(&self) -> u32 {
        self.goal.map_or(0, |goal| self.graph.get(goal).edits)
    }

    fn margin(&self) -> f32 {
        MARGIN + 3.0 * self.effort.ilog2() as f32
    }

    fn walk(&mut self) {
        let (at, state, code) = (self.window.start, self.window.state, self.plain_code(self.window.state.last));
        let context = self.scorer.parts().tokens.step(Context::default(), code).1;
        self.graph.start(Position { at, round: 0, state, context, code }, self.margin());
        self.end = self.text.len();
        let (mut place, mut reference, mut best) = (usize::MAX, None, f32::INFINITY);
        while let Some(members) = self.graph.pop() {
            let at = self.graph.get(members[0]).position.at;
            if at == usize::MAX || self.terms.budget.is_spent() {
                self.goal = self.goal.filter(|_| at == usize::MAX);
                return;
            }
            // A hypothesis that has read further for less sets the bar for those here.
            let ahead = self.graph.pending.range((at + 1, 0)..(usize::MAX, 0)).filter_map(|(_, bucket)| bucket.least);
            let ahead = ahead.fold(f32::INFINITY, f32::min);
            if at != place {
                (place, reference, best) = (at, None, ahead + 2.0 * EDIT_GUESS + NEXT_TOKEN_CAP);
                self.readings_here.clear();
            }
            let ranked = self.rank(&members, &mut reference, &mut best);
            let Some(leader) = ranked.first() else { continue };
            if leader.this.cost <= ahead + 3.0 && self.may_end(leader) {
                return self.finish(&ranked);
            }
            let next_site = self.window.sites.iter().find(|sites| sites.end > at).map_or(at, |sites| sites.start);
            if next_site > at + 64 {
                ranked.iter().for_each(|one| self.stretch(one, next_site));
                continue;
            }
            ranked.iter().for_each(|one| self.keep(one));
            if next_site <= at {
                self.edit(&ranked, best + self.margin());
            }
        }
    }

    /// The members that are worth going on with, best first. `reference` is the fate of the cheapest hypothesis at this
    /// place, and `best` the best outlook there; both last over the place's rounds.
    fn rank(&mut self, members: &[u32], reference: &mut Option<Fate>, best: &mut f32) -> Vec<Ranked> {
        let mut members: Vec<(u32, Hypothesis)> = members.iter().map(|&id| (id, self.graph.get(id))).collect();
        members.sort_by(|a, b| a.1.cost.total_cmp(&b.1.cost));
        let mut ranked = Vec::with_capacity(members.len());
        for (id, this) in members {
            let Position { at, state, context, code, .. } = this.position;
            let seen = self.foresight.see(self.machine, at, state);
            let next = self.scorer.parts().tokens.step(context, seen.code).0 + self.gap_cost(state, code, seen);
            let known = this.cost
                + seen.swallows.min(NEXT_TOKEN_CAP)
                + if seen.token.is_hole() { 0.0 } else { next.min(NEXT_TOKEN_CAP) };
            if known > *best + self.margin() && this.edits > 0 {
                continue;
            }
            let fate = self.foresight.fate(self.machine, at, state);
            if this.edits.saturating_add(fate.is_doomed().into()) > self.terms.max_edits {
                continue;
            }
            let reference = *reference.get_or_insert(fate);
            let edits_to_come = match fate.failure {
                _ if !fate.is_doomed() => 0.0,
                failure if failure == reference.failure => {
                    2.0 + 0.6 * (fate.brackets as f32 - reference.brackets as f32).clamp(-2.0, 2.0)
                }
                failure if failure > reference.failure || (!reference.is_doomed() && failure > seen.token.start) => 1.0,
                _ => 2.0,
            };
            let outlook = known + EDIT_GUESS * edits_to_come;
            *best = best.min(outlook);
            ranked.push(Ranked { id, this, seen, fate, outlook });
        }
        ranked.retain(|one| one.outlook <= *best + self.margin() || one.this.edits == 0);
        ranked.sort_by(|a, b| a.outlook.total_cmp(&b.outlook));
        ranked.truncate(WIDTH * self.effort);
        ranked
    }

    pub(super) fn gap_cost(&self, state: State, code: Code, seen: NextToken) -> f32 {
        let syntax = self.machine.syntax;
        let is_spaced = seen.token.kind != END && !syntax.is_layout(seen.token.kind) && !syntax.is_layout(state.last);
        if is_spaced { self.scorer.typed_gap(code, seen.code, seen.gap) } else { 0.0 }
    }

    /// The token model's cost of `codes` after `from`, and the position after them.
    pub(super) fn advance(
        &self,
        from: Position,
        codes: impl IntoIterator<Item = Code>,
        at: usize,
        state: State,
    ) -> (f32, Position) {
        codes.into_iter().fold((0.0, Position { at, state, ..from }), |(total, position), code| {
            let (cost, context) = self.scorer.parts().tokens.step(position.context, code);
            (total + cost, Position { context, code, ..position })
        })
    }

    pub(super) fn plain_code(&self, kind: Kind) -> Code {
        self.scorer.code(self.machine.syntax.plain_symbol(kind))
    }

    /// As [`advance`](Self::advance), over the terminals of a new line.
    pub(super) fn advance_line(&mut self, from: Position, line: LineMove, at: usize) -> Option<(f32, Position)> {
        let state = self.machine.feed_line(from.state, line)?;
        let codes = self.machine.line_terminals(from.state, line).map(|kind| self.plain_code(kind));
        Some(self.advance(from, codes, at, state))
    }

    /// Takes the next token as it is typed.
    fn keep(&mut self, one: &Ranked) {
        let (from, token) = (one.this.position, one.seen.token);
        if token.is_hole() {
            return self.fill(one);
        }
        if token.kind == END {
            return self.end_text(one.id);
        }
        if self.machine.syntax.is_layout(token.kind) {
            let line =
                self.machine.nests.line(from.state.nest, Indentation::at(self.text, token.end), LineChoice::AsTyped);
            if let Some((line, (cost, to))) =
                line.and_then(|line| Some((line, self.advance_line(from, line, token.end)?)))
            {
                let step = Step::Line { choice: LineChoice::AsTyped, line, prompt: false };
                self.graph.link(one.id, one.moved(step, [cost, 0.0, 0.0]), to);
            }
        } else if let Some((token, state)) = self.machine.take(self.text, from.at, from.state, token) {
            let code = if token == one.seen.token { one.seen.code } else { self.plain_code(token.kind) };
            let (cost, to) = self.advance(from, [code], token.end, state);
            let costs = [cost.min(TYPED_TOKEN_CAP), self.gap_cost(from.state, from.code, one.seen), 0.0];
            self.graph.link(one.id, Move { token, code, ..one.moved(Step::Keep, costs) }, to);
        }
    }

    /// Links hypothesis `id`, which stands at the end of the text, to the goal if the text may end there.
    pub(super) fn end_text(&mut self, id: u32) {
        let from = self.graph.get(id).position;
        let last = self.machine.nests.last_line(from.state.nest);
        if self.machine.may_end(from.state)
            && let Some((cost, to)) = self.advance_line(from, last, from.at)
        {
            let swallows = self.foresight.see(self.machine, from.at, from.state).swallows;
            let cost =
                cost + swallows + self.advance(to, [self.plain_code(END)], from.at, to.state).0.min(TYPED_TOKEN_CAP);
            self.reach_goal(id, Token { start: self.text.len(), end: self.text.len(), kind: END }, [cost, 0.0, 0.0]);
        }
    }

    fn reach_goal(&mut self, id: u32, token: Token, costs: [f32; 3]) {
        let Position { at, state, .. } = self.graph.get(id).position;
        let taken = Move { step: Step::Finish, at, token, code: self.plain_code(token.kind), state, costs };
        let goal = Position { at: usize::MAX, round: 0, state: State::START, context: Context::default(), code: 0 };
        self.goal = Some(self.graph.link(id, taken, goal));
    }

    /// Crosses the well-formed region up to `until` in one move. It costs all hypotheses the same, so it costs nothing.
    fn stretch(&mut self, one: &Ranked, until: usize) {
        let from = one.this.position;
        let (at, state, refused) = self.machine.run(self.text, from.at, from.state, |token, _| token.end < until);
        if refused.is_none() {
            let fresh = Position { context: Context::default(), ..from };
            let (_, to) = self.advance(fresh, [self.plain_code(state.last)], at, state);
            self.graph.link(one.id, one.moved(Step::Stretch, [0.0; 3]), to);
        }
    }

    fn may_end(&self, leader: &Ranked) -> bool {
        let Position { at, round, state, .. } = leader.this.position;
        let is_calm = leader.fate.failure.saturating_sub(at) > 200 && at > leader.this.last_edit + 40;
        round == 0
            && at >= self.window.may_end
            && leader.seen.token.kind != END
            && !self.machine.nests.is_repaired(state.nest)
            && (is_calm || (at >= self.window.must_end && !leader.is_stuck() && at > leader.this.last_edit))
    }

    /// Ends the window here. A hypothesis that fails sooner than a rival is charged for the edit that it will need.
    fn finish(&mut self, ranked: &[Ranked]) {
        self.end = ranked[0].this.position.at;
        let ranked: Vec<&Ranked> =
            ranked.iter().filter(|one| !self.machine.nests.is_repaired(one.this.position.state.nest)).collect();
        let mut runs: Vec<(usize, State)> = ranked.iter().map(|one| (self.end, one.this.position.state)).collect();
        let mut failures = vec![usize::MAX; runs.len()];
        let mut stride = 64;
        while stride <= RIVALRY_BYTES && !self.terms.budget.is_spent() {
            let mut results = FxHashMap::default();
            let living = || runs.iter().zip(&failures).filter(|run| *run.1 == usize::MAX).map(|run| *run.0);
            if living().all(|run| Some(run) == living().next() || run.0 == self.text.len()) {
                break;
            }
            for (run, failure) in runs.iter_mut().zip(&mut failures).filter(|run| *run.1 == usize::MAX) {
                let ahead = || self.machine.run(self.text, run.0, run.1, |token, _| token.end < self.end + stride);
                let result = *results.entry(*run).or_insert_with(ahead);
                (*run, *failure) = ((result.0, result.1), result.2.map_or(usize::MAX, |token| token.start));
            }
            stride *= 2;
        }
        let last = failures.iter().copied().max();
        for (one, failure) in ranked.into_iter().zip(failures) {
            let charge = if Some(failure) == last { 0.0 } else { 2.0 * EDIT_GUESS };
            self.reach_goal(one.id, one.seen.token, [0.0, charge, 0.0]);
        }
    }

    /// Where the text would fail after `at` in `state`, without more edits.
    pub fn failure(&mut self, at: usize, state: State) -> usize {
        self.foresight.fate(self.machine, at, state).failure
    }
}
