//! The edges from a place in a gap: whole tokens, parts of tokens, and the ways out.

use super::graph::{EdgeText, LatticeEdge, LatticePlace, LineStage, PartEnd, SILENT, Surrounding};
use super::tokens::{ANY_BLOCK, EdgeTarget, IN_RUN, Landings, TextLattice};
use crate::gaps::effects::{Columns, Effect, FrameNeed};
use crate::gaps::tuning::{
    CONTINUED_PROSE, HALVED_WORD, NEW_COMMENT, NEW_LINE, SPLIT_SIGN, SPLIT_WORD, SWALLOWED_PROSE, UNSPELT,
};
use crate::grammar::lexis::{ModeCommand, Yield};
use crate::syntax::lex::{BEGIN, IGNORED, Kind, Landing, LexState, ModeChange, Reachable, is_break, is_word};
use std::sync::Arc;

/// One token of which a gap holds a part.
#[derive(Clone, Copy)]
struct SplitToken {
    gap: usize,
    rule: u32,
    /// Where it starts, if that is before the gap.
    start: Option<usize>,
    around: Surrounding,
    columns: Option<Columns>,
}

impl TextLattice<'_> {
    /// The effects that a terminal may have where nothing is known of the stack.
    fn written_effects(&mut self, kind: Kind) -> [Option<Effect>; 2] {
        let (pops, pushed) = match (self.syntax.lexer.change(kind), &self.syntax.layout) {
            (_, Some(layout)) if kind == layout.newline => return [Some(self.effects.of(None, ANY_BLOCK, &[])), None],
            (_, Some(layout)) if kind == layout.indent => {
                return [Some(self.effects.of(None, ANY_BLOCK, &[ANY_BLOCK])), None];
            }
            (_, Some(layout)) if kind == layout.dedent => {
                return [Some(self.effects.of(Some(ANY_BLOCK), ANY_BLOCK, &[])), None];
            }
            (ModeChange::Enter(mode), _) if self.follows_brackets() => (false, Some(mode)),
            (ModeChange::Switch(mode), _) if self.follows_brackets() => (true, Some(mode)),
            (ModeChange::Leave, _) if self.follows_brackets() => (true, None),
            _ => return [Some(Effect::NONE), None],
        };
        let frame = pushed.map(|mode| FrameNeed::Bracket(Some(mode)));
        // Outside all brackets there is nothing to pop.
        let outside = pops.then(|| self.effects.of(None, ANY_BLOCK, frame.as_slice()));
        [Some(self.effects.of(pops.then_some(FrameNeed::Bracket(None)), FrameNeed::Any, frame.as_slice())), outside]
    }

    fn add_written(&mut self, gap: usize, written: u32, line: LineStage, kind: Kind) {
        let plan = &self.plans[gap];
        let is_newline = Some(kind) == self.syntax.lexer.newline;
        let is_block = self.syntax.is_layout(kind) && !is_newline;
        let is_forced = (written as usize) < plan.forced.len();
        let (after, columns) = match line {
            LineStage::Begun if is_block => return,
            LineStage::Begun => (if is_newline { LineStage::Fresh(None) } else { line }, None),
            _ if is_newline => return,
            LineStage::Fresh(typed) | LineStage::Moved(typed) if is_block => {
                (if self.is_fine && !is_forced && plan.rule.is_none() { LineStage::Moved(typed) } else { line }, None)
            }
            LineStage::Fresh(typed) | LineStage::Moved(typed) => {
                (LineStage::Begun, Some(typed.map_or(Columns::ANY, Columns::only)))
            }
        };
        let is_allowed = plan.most.is_none_or(|most| written < most)
            && plan.kinds.as_ref().is_none_or(|kinds| kinds.contains(&kind));
        if !is_forced && !is_block && !is_allowed {
            return;
        }
        let counts = is_forced || (!is_block && (plan.most.is_some() || written < plan.least));
        let to = self.node(LatticePlace::Between { gap, written: written + u32::from(counts), line: after });
        let standing = self.effects.of(None, columns.map_or(FrameNeed::Any, FrameNeed::Block), &[]);
        let cost = if is_newline { NEW_LINE } else { self.facts.spelling(kind).map_or(UNSPELT, |_| 0.0) };
        for effect in self.written_effects(kind).into_iter().flatten() {
            let Some(effect) = self.effects.join(standing, effect) else { continue };
            let edge = LatticeEdge::draft(effect, cost, EdgeText::Written { gap });
            self.edges.push(LatticeEdge { symbol: kind.into(), to, columns, ..edge });
        }
    }

    pub(super) fn write_on(&mut self, gap: usize, written: u32, line: LineStage) {
        let plan = &self.plans[gap];
        if let Some(&kind) = plan.forced.get(written as usize) {
            let blocks = self.syntax.layout.iter().flat_map(|layout| [layout.indent, layout.dedent]);
            // The first token of a line may need blocks that whoever chose it knew nothing of.
            for block in blocks.filter(|&block| block != kind && written == 0 && line != LineStage::Begun) {
                let [effect, _] = self.written_effects(block);
                let edge = LatticeEdge::draft(effect.unwrap_or(Effect::NONE), 0.0, EdgeText::Written { gap });
                let to = self.node(LatticePlace::Between { gap, written, line });
                self.edges.push(LatticeEdge { symbol: block.into(), to, ..edge });
            }
            return self.add_written(gap, written, line, kind);
        }
        (0..self.syntax.terminals.len() as Kind).for_each(|kind| self.add_written(gap, written, line, kind));
        if written >= plan.least {
            self.add_exits(gap, line);
        }
    }

    fn add_exits(&mut self, gap: usize, line: LineStage) {
        let (scanner, start) = (&self.syntax.lexer.scanner, self.porous.piece(gap + 1).start);
        let columns = match line {
            LineStage::Begun => None,
            LineStage::Fresh(typed) | LineStage::Moved(typed) => Some(typed.map_or(Columns::ANY, Columns::only)),
        };
        // The piece opens and closes the blocks for its own first token.
        let has_moved = matches!(line, LineStage::Moved(_));
        for around in self.surroundings(line) {
            let first = self.edges.len();
            if !has_moved {
                let to = self.target(EdgeTarget::Piece { piece: gap + 1, at: start }, around, BEGIN);
                let edge = LatticeEdge::draft(self.standing(around, None), 0.0, EdgeText::Exit { gap });
                self.edges.push(LatticeEdge { to, ..edge });
            }
            let rules =
                scanner.network.modes.get(usize::from(self.mode(around))).filter(|_| self.plans[gap].may_end_inside());
            for &rule in rules.into_iter().flatten() {
                let is_skipped = scanner.kinds_of_rule(rule).all(|kind| self.is_skipped(kind));
                if !(is_skipped && has_moved) {
                    let landings = self.landings_of_rule(gap, rule);
                    let token = SplitToken { gap, rule, start: None, around, columns: columns.filter(|_| !is_skipped) };
                    landings.iter().for_each(|(landing, text)| self.add_landing(token, *landing, text));
                }
            }
            let mode = scanner.has_modes.then(|| self.mode(around));
            self.edges[first..].iter_mut().for_each(|edge| edge.mode = mode);
            if scanner.has_modes && self.plans[gap].may_end_inside() {
                self.add_run_starts(gap, around);
            }
        }
    }

    /// Adds the edges on which `gap` begins a token that `more` puts together, and the piece goes on with it in `around`.
    fn add_run_starts(&mut self, gap: usize, around: Surrounding) {
        let (network, at) = (&self.syntax.lexer.scanner.network, self.porous.piece(gap + 1).start);
        let mode = self.mode(around);
        for (index, outcome) in (0..).zip(&network.outcomes).filter(|(_, outcome)| outcome.result == Yield::More) {
            if !matches!(outcome.commands.last(), Some(&(ModeCommand::Push(own) | ModeCommand::Set(own))) if own == mode)
            {
                continue;
            }
            let from = self.crossings.beginning(outcome.rule);
            if let Some((_, text)) = self.crossings.endings(&from).into_iter().find(|ending| ending.0 == index) {
                let to = self.target(EdgeTarget::Piece { piece: gap + 1, at }, around, IN_RUN);
                let edge =
                    LatticeEdge::draft(Effect::NONE, SPLIT_WORD, EdgeText::Part { gap, text, end: PartEnd::At(at) });
                self.edges.push(LatticeEdge { to, mode: Some(outcome.mode), ..edge });
            }
        }
    }

    fn landings_from(&mut self, gap: usize, from: &Reachable) -> Vec<(Landing, Arc<str>)> {
        self.is_whole &= from.is_whole;
        let piece = &self.porous.text[self.porous.piece(gap + 1)];
        let is_last = gap + 1 == self.porous.gaps.len();
        let mut landings = self.crossings.landings(&self.syntax.lexer.scanner, from, piece.as_bytes(), is_last);
        let may_pass = self.plans.get(gap + 1).is_some_and(|next| next.splits_tokens);
        landings.retain(|(landing, _)| may_pass || matches!(landing, Landing::Ends { .. }));
        landings
    }

    /// What may become of a token that begins in `gap` by this rule.
    fn landings_of_rule(&mut self, gap: usize, rule: u32) -> Landings {
        if let Some(known) = self.landings.get(&(gap, rule)) {
            return Arc::clone(known);
        }
        let piece = &self.porous.text[self.porous.piece(gap + 1)];
        // A token that only passes an empty piece may as well begin in the next gap.
        let mut landings = Vec::new();
        if self.budget.is_spent() {
            self.is_whole = false;
        } else if !piece.is_empty() {
            let from = self.crossings.beginning(rule);
            landings = self.landings_from(gap, &from);
        }
        // More white space before the piece's own changes nothing.
        let scanner = &self.syntax.lexer.scanner;
        let own = self.crossings.table.start_rules(&[rule], LexState::BLANK);
        let own = Reachable { states: vec![(own, "".into())], is_whole: true };
        if landings.iter().any(|(_, text)| text.trim().is_empty())
            && scanner.kinds_of_rule(rule).all(|kind| kind == IGNORED)
        {
            let typed = self.landings_from(gap, &own);
            landings.retain(|(landing, text)| !text.trim().is_empty() || typed.iter().all(|known| known.0 != *landing));
        }
        Arc::clone(self.landings.entry((gap, rule)).or_insert(landings.into()))
    }

    /// What it costs that `gap` has this part of a token of this kind, beside the typed text on each side.
    fn split_cost(&self, token: SplitToken, kind: Kind, part: &str, after: &str) -> f32 {
        let before = token.start.map_or("", |start| &self.porous.text[start..self.porous.gaps[token.gap].range.start]);
        let prose = self.prose(kind, after);
        let is_prose = prose > 0.0 || self.prose(kind, before) > 0.0;
        match token.start {
            Some(_) if is_prose => CONTINUED_PROSE * prose,
            None if kind == IGNORED => NEW_COMMENT + SWALLOWED_PROSE * prose,
            None if is_prose => SPLIT_WORD + SWALLOWED_PROSE * prose,
            _ if kind == IGNORED && part.is_empty() => 0.0,
            _ if before.chars().chain(after.chars()).all(is_word) => SPLIT_WORD,
            _ => SPLIT_SIGN,
        }
    }

    /// The terminals that a split token of this kind may be, each with the part that makes it so. A name may be that of
    /// any known function which fits what is typed.
    fn kinds_of_split(&self, token: SplitToken, kind: Kind, part: &Arc<str>, after: &str) -> Vec<(Kind, Arc<str>)> {
        let mut kinds = vec![(kind, Arc::clone(part))];
        let Some(calls) = self.syntax.lexer.calls.as_ref().filter(|calls| calls.names.contains(&kind)) else {
            return kinds;
        };
        let piece = self.porous.piece(token.gap);
        let before =
            token.start.filter(|&start| start >= piece.start).map_or("", |start| &self.porous.text[start..piece.end]);
        let is_same = |own: Option<&str>, typed: &str| {
            own.is_some_and(|own| own == typed || (calls.any_case && own.eq_ignore_ascii_case(typed)))
        };
        for name in self.syntax.functions.iter().filter(|name| name.len() >= before.len() + after.len()) {
            let middle = before.len()..name.len() - after.len();
            let fits = is_same(name.get(..middle.start), before) && is_same(name.get(middle.end..), after);
            if let Some(called) = calls.kind(name).filter(|&called| fits && kinds.iter().all(|known| known.0 != called))
            {
                kinds.push((called, name[middle].into()));
            }
        }
        kinds
    }

    fn add_landing(&mut self, token: SplitToken, landing: Landing, part: &Arc<str>) {
        let SplitToken { gap, around, columns, .. } = token;
        let (scanner, piece) = (&self.syntax.lexer.scanner, self.porous.piece(gap + 1));
        let effect = self.standing(around, columns);
        let edge = |cost, text, end| LatticeEdge {
            columns,
            ..LatticeEdge::draft(effect, cost, EdgeText::Part { gap, text, end })
        };
        match landing {
            Landing::Ends { end, outcome } => {
                let (at, kind) = (piece.start + end, scanner.kind(outcome));
                let after = &self.porous.text[piece.start..at];
                let is_halved = after.ends_with(is_word)
                    && self.porous.text[at..piece.end].starts_with(is_word)
                    && !self.syntax.lexer.is_scannerless;
                let cost = self.split_cost(token, kind, part, after) + if is_halved { HALVED_WORD } else { 0.0 };
                for (kind, text) in self.kinds_of_split(token, kind, part, after) {
                    let to = EdgeTarget::Piece { piece: gap + 1, at };
                    self.add_token(around, (outcome, kind), to, edge(cost, text, PartEnd::At(at)));
                }
            }
            Landing::Passes(state) => {
                let kind = scanner.kinds_of_rule(token.rule).next().unwrap_or(IGNORED);
                let cost = self.split_cost(token, kind, part, &self.porous.text[piece.clone()]);
                let line = if columns.is_some() { LineStage::Begun } else { around.line };
                let start = token.start.unwrap_or(self.porous.gaps[gap].range.start);
                let to = self.node(LatticePlace::Inside {
                    gap: gap + 1,
                    start,
                    state,
                    around: Surrounding { line, ..around },
                });
                self.edges.push(LatticeEdge { to, ..edge(cost, Arc::clone(part), PartEnd::Beyond) });
            }
        }
    }

    /// Adds the edges for a token that is in `state` at the start of `gap`: it ends in the gap, or goes on across it.
    pub(super) fn finish_token(&mut self, gap: usize, start: usize, state: LexState, around: Surrounding) {
        for rule in self.crossings.table.live_rules(state) {
            if self.budget.is_spent() {
                self.is_whole = false;
                return;
            }
            let own = self.crossings.table.only(state, |other| other == rule);
            let from = self.crossings.going_on(own);
            let token = SplitToken { gap, rule, start: Some(start), around, columns: None };
            self.is_whole &= from.is_whole;
            if self.plans[gap].may_be_bridged() {
                self.landings_from(gap, &from)
                    .iter()
                    .for_each(|(landing, text)| self.add_landing(token, *landing, text));
            }
            for (outcome, part) in self.crossings.endings(&from) {
                let kind = self.syntax.lexer.scanner.kind(outcome);
                let (effect, cost) = (self.standing(around, None), self.split_cost(token, kind, &part, ""));
                let edge = |text| LatticeEdge::draft(effect, cost, EdgeText::Part { gap, text, end: PartEnd::InGap });
                let line = if around.line == LineStage::Begun { around.line } else { LineStage::Fresh(None) };
                if kind == IGNORED && self.ends_only_at_break(&from, around) {
                    let to = self.node(LatticePlace::Commented { gap, line });
                    self.edges.push(LatticeEdge { to, ..edge(part) });
                    continue;
                }
                for (kind, text) in self.kinds_of_split(token, kind, &part, "") {
                    self.add_token(Surrounding { line, ..around }, (outcome, kind), EdgeTarget::Gap(gap), edge(text));
                }
            }
        }
    }

    /// Whether ignored text in one of the states `from` must be followed by the end of its logical line.
    pub(super) fn ends_only_at_break(&mut self, from: &Reachable, around: Surrounding) -> bool {
        self.syntax.layout.is_some() && self.is_outside(around) && self.crossings.runs_to_break(from, self.mode(around))
    }

    pub(super) fn break_line(&mut self, gap: usize, line: LineStage) {
        let piece = self.porous.piece(gap + 1);
        let is_broken = self.porous.text[piece.clone()].chars().next().is_none_or(is_break);
        if is_broken && self.plans[gap].forced.is_empty() && self.plans[gap].least == 0 {
            for around in self.surroundings(line).into_iter().take(1) {
                let to = self.target(EdgeTarget::Piece { piece: gap + 1, at: piece.start }, around, BEGIN);
                self.edges.push(LatticeEdge { to, ..LatticeEdge::draft(Effect::NONE, 0.0, EdgeText::Exit { gap }) });
            }
        }
        let newline = self.syntax.lexer.newline.filter(|_| line == LineStage::Begun);
        let to = self.node(LatticePlace::Between { gap, written: 0, line: LineStage::Fresh(None) });
        let edge = LatticeEdge::draft(Effect::NONE, NEW_LINE, EdgeText::Written { gap });
        self.edges.push(LatticeEdge { symbol: newline.map_or(SILENT, u32::from), to, ..edge });
    }
}
