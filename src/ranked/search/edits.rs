//! The edits that the hypotheses at one place try. Insertions and substitutions are many, so they are costed roughly
//! first, and only the cheapest reach the parser.

use super::beam::{NEXT_TOKEN_CAP, Ranked, Search};
use super::foresight::NextToken;
use super::graph::{Hypothesis, Move, Position};
use super::readings::{Place, SlipKind};
use crate::patch::Step;
use crate::ranked::model::Code;
use crate::ranked::scorer::Site;
use crate::syntax::Gap;
use crate::syntax::lex::{BEGIN, END, Indentation, Kind, LineChoice, OPTIONAL_HOLE, Token, is_word};

/// The insertions and substitutions that one place tries in each of its rounds.
const TRIES: [usize; 7] = [40, 20, 10, 6, 4, 4, 4];
/// The hypotheses of one place that may edit, and those that may take another reading.
const EDITORS: usize = 12;
const READERS: usize = 5;
/// The cost of each edit beyond one that a language file charges for a token.
pub(crate) const SURCHARGE: f32 = 2.0;
const LOCALISER_WEIGHT: f32 = 0.5;
const REINDENT_COST: f32 = 5.0;
const PROMPT_COST: f32 = 1.0;
const BREAK_COST: f32 = 7.0;

/// The most that the slip which an author made last costs when it is made again.
const HABIT_COST: f32 = 3.5;
const CUT_OFF_COST: f32 = 1.0;

fn habitual(author: &Hypothesis, step: Step, typed: Code, cost: f32) -> f32 {
    if author.habit == step.habit(typed) { cost.min(HABIT_COST) } else { cost }
}

/// A token to put before the next one, or in its place.
struct Try {
    guess: f32,
    editor: usize,
    kind: Kind,
    replaces: bool,
}

impl Search<'_, '_> {
    /// Lets the hypotheses that need an edit make one, where its outlook stays within `limit`.
    pub(super) fn edit(&mut self, ranked: &[Ranked], limit: f32) {
        let Position { at, round, .. } = ranked[0].this.position;
        let may_edit = |one: &&Ranked| one.fate.is_doomed() && one.this.edits < self.terms.max_edits;
        let editors: Vec<&Ranked> = ranked.iter().filter(may_edit).take(EDITORS * self.effort).collect();
        let (Some(leader), Some(&tries)) = (editors.first(), TRIES.get(round as usize)) else { return };
        let settled = self.terms.settled;
        let next_settled = settled.get(settled.partition_point(|range| range.end <= at));
        if next_settled.is_some_and(|range| range.start < at) {
            return;
        }
        let token = leader.seen.token;
        let is_fixed = next_settled.is_some_and(|range| range.start < token.end)
            || self.terms.locked.iter().any(|locked| locked == token.text(self.text));
        let place_cost = self.place_cost(leader);
        let mut candidates = Vec::new();
        for (index, one) in editors.iter().enumerate() {
            let is_line_end = self.machine.syntax.is_layout(one.seen.token.kind);
            if is_line_end {
                self.reindent(one, place_cost);
                if one.this.position.state.last == BEGIN {
                    continue;
                }
            }
            let may_change = !is_fixed && one.seen.token.kind != END && !one.seen.token.is_hole();
            self.guess(index, one, may_change && !is_line_end, limit - place_cost, &mut candidates);
            if may_change {
                // The leader always gets past a token that stops it, so that the search cannot die out.
                self.delete(one, place_cost, if index == 0 && one.is_stuck() { f32::INFINITY } else { limit });
            }
            if index < READERS * self.effort && !is_fixed && at >= self.window.near.0 {
                self.read(one, place_cost);
                self.break_line(one, place_cost);
            }
            if one.seen.token.kind == END && index < 4 && round == 0 {
                self.insert_ending(one);
            }
        }
        candidates.sort_by(|a: &Try, b| a.guess.total_cmp(&b.guess));
        for Try { editor, kind, replaces, .. } in candidates.into_iter().take(tries * self.effort) {
            let one = editors[editor];
            if replaces {
                self.substitute(one, kind, place_cost);
            } else {
                self.insert(one.id, kind, place_cost);
            }
        }
    }

    /// The token after the one that `one` sees.
    fn following(&mut self, one: &Ranked) -> NextToken {
        let state = self.machine.skim(one.this.position.state, one.seen.token.kind);
        self.foresight.see(self.machine, one.seen.token.end, state)
    }

    /// The cost of an edit at `token`, or in the gap from `at` to it, for its distance from the caller's caret.
    pub fn caret_cost(&self, at: usize, token: Token) -> f32 {
        let distance = self.terms.caret.map_or(0, |caret| at.abs_diff(caret).min(token.start.abs_diff(caret)));
        1.5 * (1.0 + distance as f32).ln().min(4.0)
    }

    /// What the localiser and the caret add to any edit here.
    fn place_cost(&mut self, leader: &Ranked) -> f32 {
        let (from, following) = (leader.this.position, self.following(leader));
        let site =
            Site { codes: [from.code, leader.seen.code, following.code], gaps: [leader.seen.gap, following.gap] };
        let from_caret = self.caret_cost(from.at, leader.seen.token);
        // This only breaks ties: of equal repairs, the one that keeps the longest prefix comes first.
        let from_error = 1e-3 * leader.fate.failure.saturating_sub(from.at).min(100) as f32;
        LOCALISER_WEIGHT * self.scorer.trust(site).clamp(-4.0, 4.0) + from_caret + from_error
    }

    fn insertion_surcharge(&self, kind: Kind) -> f32 {
        self.terms.surcharges[usize::from(kind)].0
    }

    /// A stray sign is noise, but a stray word is as reliable as any other.
    fn deletion_surcharge(&self, token: Token) -> f32 {
        let syntax = self.machine.syntax;
        let stray = || {
            if token.text(self.text).starts_with(is_word) { syntax.reliable } else { syntax.delete_cost(token.kind) }
        };
        self.terms.surcharges.get(usize::from(token.kind)).map_or_else(|| SURCHARGE * (stray() - 1.0), |costs| costs.1)
    }

    /// The cost of the author typing the token that `one` sees for `kind`.
    fn mistake(&self, one: &Ranked, kind: Kind) -> f32 {
        let seen = one.seen;
        let surcharge = self.insertion_surcharge(kind).max(self.deletion_surcharge(seen.token));
        let cost = self.scorer.parts().slips.mistake(seen.code, self.plain_code(kind));
        habitual(&one.this, Step::Substitute(kind), seen.code, cost) + surcharge
    }

    fn guess(&mut self, editor: usize, one: &Ranked, may_replace: bool, limit: f32, into: &mut Vec<Try>) {
        let (from, seen, following) = (one.this.position, one.seen, self.following(one));
        let (scorer, syntax) = (self.scorer, self.machine.syntax);
        let costs = scorer.parts().tokens.costs(from.context);
        // An edit that cannot mend the failure alone leaves its hypothesis as far behind as it was.
        let base = one.this.cost + 0.5 * (one.outlook - one.this.cost);
        for kind in self.machine.expected(from.state).flatten().filter(|&kind| !syntax.is_layout(kind)) {
            let code = self.plain_code(kind);
            let cost = costs[usize::from(code)];
            // A closing bracket can turn the line break after it into a line end, which the next token says nothing of.
            let may_end_line = syntax.lexer.newline.is_some() && seen.gap.is_break() && syntax.closes(kind);
            let next = if may_end_line { 0.0 } else { scorer.pair(code, seen.code).min(NEXT_TOKEN_CAP + 2.0) };
            let omitted = cost + scorer.parts().slips.omission(code, seen.code) + self.insertion_surcharge(kind) + next;
            let replaced = match may_replace && kind != seen.token.kind {
                true => {
                    cost + self.mistake(one, kind) + scorer.pair(code, following.code).min(NEXT_TOKEN_CAP + 2.0) - 1.0
                }
                false => f32::INFINITY,
            };
            for (cost, replaces) in [(omitted, false), (replaced, true)] {
                if one.this.cost + cost <= limit {
                    into.push(Try { guess: base + cost, editor, kind, replaces });
                }
            }
        }
    }

    /// Whether `step`, as the last edit of a text, mends what cutting a text off leaves behind.
    pub fn may_cut_off(&self, step: Step) -> bool {
        match step {
            Step::Read(index) => self.readings[index as usize].origin == SlipKind::Close,
            Step::Substitute(kind) => self.machine.syntax.closes(kind),
            step => matches!(step, Step::Insert(_) | Step::Delete),
        }
    }

    fn insert(&mut self, id: u32, kind: Kind, place_cost: f32) -> Option<u32> {
        let (author, syntax, scorer) = (self.graph.get(id), self.machine.syntax, self.scorer);
        let from = author.position;
        let (state, code) = (self.machine.feed(from.state, kind)?, self.plain_code(kind));
        let [before, next] = [from.state, state].map(|state| self.foresight.see(self.machine, from.at, state));
        let usual = |left, right, other| {
            [Gap::None, Gap::Space, other]
                .map(|gap| scorer.typed_gap(left, right, gap))
                .into_iter()
                .fold(f32::INFINITY, f32::min)
        };
        // The move that keeps the next token pays for its gap, so that much is taken off here.
        let spacing = if syntax.is_layout(next.token.kind) || !self.machine.accepts(state, next.token.kind) {
            usual(from.code, code, if before.gap.is_break() { Gap::Shallower } else { Gap::None })
        } else if syntax.is_layout(from.state.last) {
            usual(code, next.code, Gap::None) - self.gap_cost(state, code, next)
        } else {
            scorer.split_gap([from.code, code, next.code], next.gap) - self.gap_cost(state, code, next)
        };
        let omission = habitual(&author, Step::Insert(kind), next.code, scorer.parts().slips.omission(code, next.code));
        let (cost, to) = self.advance(from, [code], from.at, state);
        let mut costs = [cost, omission + spacing, place_cost];
        // A text that is cut off has lost all of its ending in one slip, and the grammar leaves that little choice.
        let is_forced = !syntax.opens(kind) && !syntax.terminals[usize::from(kind)].placeholder;
        if next.token.kind == END && self.may_cut_off(author.last_step) && author.last_edit == from.at && is_forced {
            costs =
                [cost.min(CUT_OFF_COST), omission.min(CUT_OFF_COST) + if syntax.closes(kind) { 0.0 } else { 1.0 }, 0.0];
        }
        costs[1] += self.insertion_surcharge(kind);
        let taken = Move {
            step: Step::Insert(kind),
            at: from.at,
            token: next.token,
            code: next.code,
            state: from.state,
            costs,
        };
        costs[1].is_finite().then(|| self.graph.link(id, taken, to))
    }

    /// Finishes a text that is cut off, however many tokens that takes.
    fn insert_ending(&mut self, one: &Ranked) -> Option<()> {
        let (mut id, syntax) = (one.id, self.machine.syntax);
        let ending = self.machine.ending(one.this.position.state)?;
        let written = ending.iter().rposition(|&kind| !syntax.is_layout(kind))? + 1;
        // Fewer are found in the usual way.
        if written < 3 || self.terms.max_edits < written as u32 {
            return None;
        }
        for (index, &kind) in ending[..written].iter().enumerate() {
            if index % 1024 == 1023 && self.terms.budget.is_spent() {
                return None;
            }
            id = self.insert(id, kind, 0.0).filter(|_| !syntax.is_layout(kind))?;
        }
        self.end_text(id);
        Some(())
    }

    fn substitute(&mut self, one: &Ranked, kind: Kind, place_cost: f32) {
        let (from, code) = (one.this.position, self.plain_code(kind));
        if let Some(state) = self.machine.feed(from.state, kind) {
            let (cost, to) = self.advance(from, [code], one.seen.token.end, state);
            let slip =
                self.mistake(one, kind) + self.gap_cost(from.state, from.code, NextToken { code, ..one.seen }).min(3.0);
            self.graph.link(one.id, one.moved(Step::Substitute(kind), [cost, slip, place_cost]), to);
        }
    }

    fn delete(&mut self, one: &Ranked, place_cost: f32, limit: f32) {
        let (from, NextToken { token, code, .. }) = (one.this.position, one.seen);
        let is_line_end = self.machine.syntax.is_layout(token.kind);
        // Joining two lines must not pull the second into a comment.
        if is_line_end && !self.text[from.at..token.end].trim().is_empty() {
            return;
        }
        let following = self.following(one);
        let surcharge = if is_line_end { SURCHARGE } else { self.deletion_surcharge(token) };
        let next = self.foresight.see(self.machine, token.end, from.state);
        // The gaps on both sides become one, and either may be the one that was meant.
        let is_kept = self.machine.accepts(from.state, next.token.kind);
        let paid = if is_kept { self.gap_cost(from.state, from.code, next) } else { 0.0 };
        let spacing = paid.min(self.gap_cost(from.state, from.code, NextToken { gap: one.seen.gap, ..next })) - paid;
        let addition = self.scorer.parts().slips.addition(code, following.code);
        // A habit must not make it cheaper to delete a token than to keep it.
        let kept = self.scorer.parts().tokens.step(from.context, code).0;
        let slip = addition.min(habitual(&one.this, Step::Delete, code, addition) + kept) + surcharge + spacing + 0.5;
        if slip.is_finite() && one.this.cost + slip + place_cost <= limit {
            self.graph.link(
                one.id,
                one.moved(Step::Delete, [0.0, slip, place_cost]),
                Position { at: token.end, ..from },
            );
        }
    }

    fn read(&mut self, one: &Ranked, place_cost: f32) {
        let from = one.this.position;
        let mode = self.machine.nests.mode(from.state.nest);
        let Self { readings, readings_here, machine, foresight, text, .. } = self;
        let known = readings_here.entry(mode).or_insert_with(|| {
            let (first, place) = (
                readings.len(),
                Place {
                    syntax: machine.syntax,
                    ledger: &foresight.ledger,
                    text,
                    at: from.at,
                    token: one.seen.token,
                    mode,
                },
            );
            readings.extend(place.readings());
            first..readings.len()
        });
        for index in known.clone() {
            let reading = &self.readings[index];
            let Some(state) =
                reading.new.tokens.iter().try_fold(from.state, |state, token| self.machine.feed(state, token.0))
            else {
                continue;
            };
            let codes = || reading.new.tokens.iter().map(|token| self.scorer.code(token.1));
            let (cost, to) = self.advance(from, codes(), reading.new.end, state);
            // The author all but typed these tokens, so their being rare says little against them.
            let cost = cost.min(NEXT_TOKEN_CAP * reading.new.tokens.len() as f32);
            let spacing = codes()
                .next()
                .map_or(0.0, |code| self.gap_cost(from.state, from.code, NextToken { code, ..one.seen }).min(3.0));
            self.graph.link(
                one.id,
                one.moved(Step::Read(index as u32), [cost, reading.cost + spacing, place_cost]),
                to,
            );
        }
    }

    /// Takes a line end with the next line indented otherwise, or its prompt stripped.
    fn reindent(&mut self, one: &Ranked, place_cost: f32) {
        let (from, token) = (one.this.position, one.seen.token);
        let layout = self.machine.syntax.layout.as_ref();
        let prompt_end = layout.and_then(|layout| layout.prompt.as_ref()?.end(self.text, token.end));
        let stripped = prompt_end.map(|end| {
            let rest = &self.text[end..];
            (Indentation::of(rest), end + rest.len() - rest.trim_start_matches([' ', '\t']).len(), true)
        });
        for (column, end, prompt) in
            [(Indentation::at(self.text, token.end), token.end, false)].into_iter().chain(stripped)
        {
            for choice in LineChoice::REPAIRS.into_iter().chain(prompt.then_some(LineChoice::AsTyped)) {
                let Some(line) = self.machine.nests.line(from.state.nest, column, choice) else { continue };
                let Some((cost, to)) = self.advance_line(from, line, end) else { continue };
                let slip = match choice {
                    LineChoice::AsTyped => 0.0,
                    LineChoice::EndAdded => 1.0,
                    LineChoice::Close => REINDENT_COST + 2.0,
                    _ => REINDENT_COST,
                };
                let costs = if prompt { [cost, slip + PROMPT_COST, 0.0] } else { [cost, slip, place_cost] };
                let taken =
                    Move { token: Token { end, ..token }, ..one.moved(Step::Line { choice, line, prompt }, costs) };
                self.graph.link(one.id, taken, to);
            }
        }
    }

    /// Starts a new line, in the same block or in a new one, before the next token.
    fn break_line(&mut self, one: &Ranked, place_cost: f32) {
        let (from, syntax) = (one.this.position, self.machine.syntax);
        let Some(newline) = syntax.lexer.newline.filter(|&newline| self.machine.accepts(from.state, newline)) else {
            return;
        };
        if one.seen.token.kind == newline || one.seen.token.kind == END {
            return;
        }
        let column = self.machine.nests.column(from.state.nest);
        for choice in [LineChoice::AsTyped, LineChoice::Indent] {
            let Some(line) = self.machine.nests.line(from.state.nest, column, choice) else { continue };
            if let Some((cost, to)) = self.advance_line(from, line, from.at) {
                let slip = BREAK_COST + if one.seen.gap == Gap::None { 2.0 } else { 0.0 };
                self.graph.link(one.id, one.moved(Step::Break(line), [cost, slip, place_cost]), to);
            }
        }
    }

    /// Puts each terminal that fits in the hole that `one` sees.
    pub(super) fn fill(&mut self, one: &Ranked) {
        let (from, token, syntax) = (one.this.position, one.seen.token, self.machine.syntax);
        let fits = |&kind: &Kind| !syntax.is_layout(kind) && !syntax.terminals[usize::from(kind)].spelling.is_empty();
        for kind in self.machine.expected(from.state).flatten().filter(fits) {
            if let Some(state) = self.machine.feed(from.state, kind) {
                let (cost, to) = self.advance(from, [self.plain_code(kind)], token.end, state);
                self.graph.link(one.id, one.moved(Step::Fill(Some(kind)), [cost, 0.0, 0.0]), to);
            }
        }
        if token.kind == OPTIONAL_HOLE {
            self.graph.link(one.id, one.moved(Step::Fill(None), [0.0; 3]), Position { at: token.end, ..from });
        }
    }
}
