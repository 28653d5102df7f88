//! The moves that change nothing: over one token, over a well-formed stretch, and out of the window.

use super::beam::{Contender, Search};
use super::foresight::NextToken;
use super::graph::{Costs, GOAL, Move, Position};
use crate::patch::Step;
use crate::ranked::model::{Code, Context};
use crate::ranked::tuning::TUNING;
use crate::syntax::lex::{END, Kind, LineChoice, LineMove, Token};
use crate::syntax::recognise::State;
use rustc_hash::FxHashMap;

/// A hypothesis at the end of a window, followed on without edits.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Rival {
    at: usize,
    state: State,
    /// The start of the token that it refused, once it has.
    failure: Option<usize>,
}

impl Search<'_, '_> {
    pub(super) fn plain_code(&self, kind: Kind) -> Code {
        self.scorer.code(self.machine.syntax.plain_symbol(kind))
    }

    /// The cost of the gap that is typed between a token of `code`, which led to `state`, and `next`.
    pub(super) fn gap_cost(&self, state: State, code: Code, next: NextToken) -> f32 {
        let syntax = self.machine.syntax;
        if next.token.kind == END || syntax.is_layout(next.token.kind) || syntax.is_layout(state.last) {
            return 0.0;
        }
        self.scorer.typed_gap(code, next.code, next.gap)
    }

    /// The token model's cost of `codes` after `from`, and the position after them, which is at `at` in `state`.
    pub(super) fn advance(
        &self,
        from: Position,
        codes: impl IntoIterator<Item = Code>,
        at: usize,
        state: State,
    ) -> (f32, Position) {
        let mut total = 0.0;
        let mut to = Position { at, state, ..from };
        for code in codes {
            let (cost, context) = self.scorer.parts().tokens.step(to.context, code);
            total += cost;
            to.context = context;
            to.code = code;
        }
        (total, to)
    }

    /// As [`advance`](Self::advance), over the terminals of a new line.
    pub(super) fn advance_line(&self, from: Position, line: LineMove, at: usize, state: State) -> (f32, Position) {
        let codes = self.machine.line_terminals(from.state, line).map(|kind| self.plain_code(kind));
        let (cost, to) = self.advance(from, codes, at, state);
        (cost.min(self.scorer.stance.line_cap), to)
    }

    /// The terminal of a name, if the keyword `kind` can be nothing else in `state`.
    pub(super) fn name_for(&mut self, state: State, kind: Kind) -> Option<Kind> {
        let name = self.scorer.name.filter(|_| self.scorer.is_soft(kind))?;
        (self.machine.feed(state, name)?.set == self.machine.feed(state, kind)?.set).then_some(name)
    }

    /// Takes the next token as it is typed, if the parser can.
    pub(super) fn keep(&mut self, contender: &Contender) {
        let from = contender.position();
        let next = contender.next;
        if next.token.is_hole() {
            return self.fill(contender);
        }
        if next.token.kind == END {
            return self.end_text(contender.id);
        }
        let Some((token, state)) = self.machine.take(self.text, from.at, from.state, next.token) else { return };
        if self.machine.syntax.is_layout(token.kind) {
            let Some(line) = self.machine.typed_line(self.text, from.state, token) else { return };
            let (cost, to) = self.advance_line(from, line, token.end, state);
            let step = Step::Line { choice: LineChoice::AsTyped, line, prompt: false };
            self.graph.link(contender.id, contender.taking(step, Costs::of_tokens(cost)), to);
            return;
        }
        // The parser may have taken another terminal that matches here, such as a name for a keyword.
        let name = self.name_for(from.state, token.kind);
        let is_typed = token == next.token && name.is_none();
        let code = if is_typed { next.code } else { self.plain_code(name.unwrap_or(token.kind)) };
        let (cost, to) = self.advance(from, [code], token.end, state);
        let mut slip = self.gap_cost(from.state, from.code, next);
        if (name.is_some() || token.kind != next.token.kind) && self.machine.syntax.is_keyword(next.token.kind) {
            slip += self.scorer.stance.demoted_keyword_cost;
        }
        let costs = Costs { tokens: cost.min(self.scorer.typed_cap()), slip, place: 0.0 };
        self.graph.link(contender.id, Move { token, code, ..contender.taking(Step::Keep, costs) }, to);
    }

    /// Crosses the well-formed region up to `until` in one move. It costs all hypotheses the same, so it costs nothing.
    pub(super) fn stretch(&mut self, contender: &Contender, until: usize) {
        let from = contender.position();
        let (at, state, refused) = self.machine.run(self.text, from.at, from.state, |token, _| token.end < until);
        if refused.is_none() {
            let without_context = Position { context: Context::default(), ..from };
            let (_, to) = self.advance(without_context, [self.plain_code(state.last)], at, state);
            self.graph.link(contender.id, contender.taking(Step::Stretch, Costs::FREE), to);
        }
    }

    /// Links hypothesis `id`, which has no token left, to the goal if the text may end there.
    pub(super) fn end_text(&mut self, id: u32) {
        let from = self.graph.get(id).position;
        let end = Token { start: self.text.len(), end: self.text.len(), kind: END };
        if self.machine.take(self.text, from.at, from.state, end).is_none() {
            return;
        }
        let last_line = self.machine.nests.last_line(from.state.nest);
        let (line_cost, after_line) = self.advance_line(from, last_line, from.at, from.state);
        let (end_cost, _) = self.advance(after_line, [self.plain_code(END)], from.at, from.state);
        let swallows = self.foresight.see(self.machine, from.at, from.state).swallows;
        self.reach_goal(id, end, Costs::of_tokens(line_cost + swallows + end_cost.min(self.scorer.typed_cap())));
    }

    fn reach_goal(&mut self, id: u32, token: Token, costs: Costs) {
        let Position { at, state, .. } = self.graph.get(id).position;
        let taken = Move { step: Step::Finish, at, token, code: self.plain_code(token.kind), state, costs };
        let goal = Position { at: GOAL, round: 0, state: State::START, context: Context::default(), code: 0 };
        self.goal = Some(self.graph.link(id, taken, goal));
    }

    /// Whether the window may end here, before the end of the text, with `leader` as its best hypothesis.
    pub(super) fn may_end_window(&self, leader: &Contender) -> bool {
        let Position { at, round, state, .. } = leader.position();
        if round > 0 || at < self.window.may_end || leader.next.token.kind == END {
            return false;
        }
        // The lines of a block that is indented anew must all be in one window.
        if self.machine.nests.is_repaired(state.nest) {
            return false;
        }
        let last_edit = leader.hypothesis.last_edit;
        let is_calm_ahead = leader.fate.failure.saturating_sub(at) > TUNING.calm_bytes_ahead;
        let is_calm = is_calm_ahead && at > last_edit + TUNING.calm_bytes_behind;
        let is_overdue = at >= self.window.must_end && !leader.is_stuck() && at > last_edit;
        is_calm || is_overdue
    }

    /// Ends the window here. A hypothesis that fails sooner than another is charged for the edits that it will need.
    pub(super) fn end_window(&mut self, contenders: &[Contender]) {
        self.end = contenders[0].position().at;
        let is_settled = |contender: &&Contender| !self.machine.nests.is_repaired(contender.position().state.nest);
        let contenders: Vec<&Contender> = contenders.iter().filter(is_settled).collect();
        let rival = |contender: &&Contender| Rival { at: self.end, state: contender.position().state, failure: None };
        let mut rivals: Vec<Rival> = contenders.iter().map(rival).collect();
        self.race(&mut rivals);
        let reach = |rival: &Rival| rival.failure.unwrap_or(usize::MAX);
        let furthest = rivals.iter().map(reach).max();
        for (contender, rival) in contenders.into_iter().zip(&rivals) {
            let slip = if Some(reach(rival)) == furthest { 0.0 } else { TUNING.edits_if_behind * TUNING.edit_guess };
            self.reach_goal(contender.id, contender.next.token, Costs { slip, ..Costs::FREE });
        }
    }

    /// Reads on with each rival, in ever longer strides, until those that have not failed are in one state.
    fn race(&mut self, rivals: &mut [Rival]) {
        let mut stride = TUNING.first_rivalry_bytes;
        while stride <= TUNING.rivalry_bytes && !self.terms.budget.is_spent() {
            let mut living = rivals.iter().filter(|rival| rival.failure.is_none());
            let first = living.next();
            if living.all(|rival| Some(rival) == first || rival.at == self.text.len()) {
                return;
            }
            let until = self.end + stride;
            let mut outcomes = FxHashMap::default();
            for rival in rivals.iter_mut().filter(|rival| rival.failure.is_none()) {
                *rival = *outcomes.entry(*rival).or_insert_with(|| {
                    let (at, state, refused) =
                        self.machine.run(self.text, rival.at, rival.state, |token, _| token.end < until);
                    Rival { at, state: state.settled(), failure: refused.map(|token| token.start) }
                });
            }
            stride *= 2;
        }
    }
}
