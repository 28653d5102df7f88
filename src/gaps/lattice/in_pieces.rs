//! The edges from a place between two tokens of a fixed piece.

use super::graph::{EdgeText, KnownStack, LatticeEdge, LatticePlace, LineStage, NodeId, Surrounding};
use super::tokens::{ANY_BLOCK, EdgeTarget, IN_RUN, TextLattice};
use crate::gaps::effects::{Columns, Effect, FrameNeed};
use crate::gaps::tuning::{NEW_INDENTATION, OTHER_MODE, RIVAL, TYPED_PROSE};
use crate::syntax::lex::{BEGIN, IGNORED, Kind, LexMatch, LexState, is_break, is_word, line_start};

/// An unfinished token of at most this many bytes is taken for a sign, which hides no code.
const LONGEST_SIGN: usize = 3;

/// What the lexer may make of one place.
#[derive(Default)]
struct LexerChoices {
    /// Each with the number of better matches.
    matches: Vec<(LexMatch, usize)>,
    /// The states in which a token from here is still open at the end of the piece.
    open: Vec<LexState>,
}

impl TextLattice<'_> {
    fn choices_at(&mut self, piece: usize, at: usize, mode: u8) -> LexerChoices {
        let (scanner, range) = (&self.syntax.lexer.scanner, self.porous.piece(piece));
        let (text, is_last) = (&self.porous.text[..range.end], piece == self.porous.gaps.len());
        let mut choices = LexerChoices::default();
        let sees_gap = piece > 0
            && text[range.start..at].chars().take(scanner.network.longest_behind).count()
                < scanner.network.longest_behind;
        let histories = match sees_gap {
            true => self.crossings.histories().states.iter().map(|(history, _)| *history).collect(),
            false => vec![self.crossings.table.history_of(&text.as_bytes()[..at])],
        };
        for mut history in histories {
            let table = &mut self.crossings.table;
            if sees_gap {
                history = table.run(history, &text.as_bytes()[range.start..at]);
            }
            let mut matches = Vec::new();
            let start = table.start(mode, history);
            scanner.note(table, start, at, &mut matches);
            let (last, reached) = scanner.gather(table, start, text.as_bytes(), at, &mut matches);
            if is_last {
                let end = table.finish(last);
                scanner.note(table, end, reached, &mut matches);
            } else if last.is_alive() && !choices.open.contains(&last) {
                choices.open.push(last);
            }
            matches.extend(scanner.outside_matches(text, at, mode));
            matches.retain(|found| found.end > at || !scanner.network.outcome(found.outcome).commands.is_empty());
            scanner.rank(&mut matches);
            matches.truncate(if self.syntax.contextual { matches.len() } else { 1 });
            let undecided = self.crossings.undecided_matches(last, reached).filter(|found| !is_last && found.end > at);
            for (found, rank) in matches.into_iter().zip(0..).chain(undecided.map(|found| (found, 0))) {
                if choices.matches.iter().all(|known| known.0 != found) {
                    choices.matches.push((found, rank));
                }
            }
        }
        choices
    }

    /// The columns in which a token at `at` may stand, if it is the first of its line.
    fn columns_at(&self, piece: usize, at: usize, line: LineStage) -> Option<Columns> {
        let (LineStage::Fresh(typed) | LineStage::Moved(typed)) = line else { return None };
        let (text, start) = (self.porous.text, self.porous.piece(piece).start);
        if piece == 0 || text[start..at].contains(is_break) {
            return Some(Columns::only(self.syntax.tabs.at(text, at).width));
        }
        let lead = self.syntax.tabs.of(&text[start..at]).width;
        Some(match typed {
            Some(typed) => Columns::only(typed.saturating_add(lead)),
            None => Columns::from(if self.facts.has_inline_comments { 0 } else { lead }),
        })
    }

    /// Adds the loops at `node` that open and close blocks for a line in these columns.
    fn add_blocks(&mut self, node: NodeId, columns: Columns) {
        let Some(layout) = &self.syntax.layout else { return };
        let opens = self.effects.of(None, ANY_BLOCK, &[FrameNeed::Block(columns)]);
        let closes = self.effects.of(Some(FrameNeed::Block(columns.inner())), ANY_BLOCK, &[]);
        for (kind, effect) in [(layout.indent, opens), (layout.dedent, closes)] {
            self.edges.push(LatticeEdge {
                symbol: kind.into(),
                to: node,
                ..LatticeEdge::draft(effect, 0.0, EdgeText::Unseen)
            });
        }
    }

    /// The terminals that a token of this kind may be: the name of a known function is another one where it is called.
    fn kinds_of(&self, piece: usize, (start, end): (usize, usize), kind: Kind) -> [Option<Kind>; 2] {
        let (text, range) = (self.porous.text, self.porous.piece(piece));
        let calls = self.syntax.lexer.calls.as_ref().filter(|calls| calls.names.contains(&kind));
        let Some((calls, called)) = calls.and_then(|calls| Some((calls, calls.kind(&text[start..end])?))) else {
            return [Some(kind), None];
        };
        let (before, after) = (&text[range.start..start], text[end..range.end].trim_start());
        let is_open = calls.open.starts_with(after) && after != calls.open && piece < self.porous.gaps.len();
        let may_be_member = calls.member.as_ref().is_some_and(|member| piece > 0 && member.ends_with(before));
        if calls.member.as_ref().is_some_and(|member| before.ends_with(member)) {
            return [Some(kind), None];
        }
        let is_called = after.starts_with(&calls.open);
        [(!is_called || may_be_member).then_some(kind), (is_called || is_open).then_some(called)]
    }

    pub(super) fn read_on(&mut self, node: NodeId, piece: usize, first: usize, mut around: Surrounding, last: Kind) {
        let (text, scanner) = (self.porous.text, &self.syntax.lexer.scanner);
        let (end, may_split) =
            (self.porous.piece(piece).end, self.plans.get(piece).is_some_and(|plan| plan.splits_tokens));
        let (mut at, mut cost, mut is_in_run) = (first, 0.0, last == IN_RUN);
        // Ignored text that can be read in only one way gets no edge of its own.
        let choices = loop {
            if at == end && is_in_run {
                return self.leave_run(piece, around, cost);
            }
            if at == end {
                return self.leave_piece(node, piece, around, cost);
            }
            let mut choices = self.choices_at(piece, at, self.mode(around));
            choices.open.retain(|_| may_split);
            let only = match choices.matches[..] {
                [] if at == 0 && text.starts_with('\u{feff}') => Some(('\u{feff}'.len_utf8(), IGNORED)),
                [(only, _)] if choices.open.is_empty() && scanner.network.outcome(only.outcome).commands.is_empty() => {
                    is_in_run = self.last_after_skipped(only.outcome) == IN_RUN;
                    Some((only.end, scanner.kind(only.outcome)))
                }
                _ => None,
            };
            let ends_line = |kind| kind != IGNORED && self.is_outside(around);
            match only.filter(|&(_, kind)| self.is_skipped(kind)) {
                Some((_, kind)) if ends_line(kind) && around.line == LineStage::Begun => break choices,
                Some((after, kind)) => {
                    around.line = if ends_line(kind) { LineStage::Fresh(None) } else { around.line };
                    cost += TYPED_PROSE * self.prose(IGNORED, &text[at..after]);
                    at = after;
                }
                None => break choices,
            }
        };
        let columns = self.columns_at(piece, at, around.line);
        let edges_before = self.edges.len();
        for &(found, rank) in &choices.matches {
            let kind = scanner.kind(found.outcome);
            let cost = cost + RIVAL * rank as f32 + TYPED_PROSE * self.prose(kind, &text[at..found.end]);
            for kind in self.kinds_of(piece, (at, found.end), kind).into_iter().flatten() {
                let is_misplaced =
                    if at > first { self.syntax.is_tight(last, kind) } else { self.syntax.is_spaced(last, kind) };
                let (columns, typed) = match self.is_skipped(kind) {
                    true => (None, EdgeText::Unseen),
                    false => (columns, EdgeText::Typed { start: at, end: found.end }),
                };
                let edge = LatticeEdge { columns, ..LatticeEdge::draft(self.standing(around, columns), cost, typed) };
                if kind == IGNORED && found.end == end && self.is_open_comment(&choices.open, found.outcome, around) {
                    let line = if around.line == LineStage::Begun { around.line } else { LineStage::Fresh(None) };
                    let to = self.node(LatticePlace::Commented { gap: piece, line });
                    self.edges.push(LatticeEdge { to, ..edge });
                } else if !is_misplaced {
                    self.add_token(around, (found.outcome, kind), EdgeTarget::Piece { piece, at: found.end }, edge);
                }
            }
        }
        // White space that is whole gains nothing by growing.
        let is_blank = |found: &LexMatch| found.end == end && text[at..end].trim().is_empty();
        let blanks =
            choices.matches.iter().filter(|(found, _)| is_blank(found) && scanner.kind(found.outcome) == IGNORED);
        let blanks: Vec<u32> = blanks.map(|(found, _)| scanner.rule_of(found.outcome)).collect();
        for state in choices.open {
            let state = self.without_blanks(state, &blanks);
            self.open_token(piece, at, state, (around, columns), cost);
        }
        if let Some(columns) = columns.filter(|_| self.edges[edges_before..].iter().any(|edge| edge.columns.is_some()))
        {
            self.add_blocks(node, columns);
        }
    }

    /// Whether the match with this outcome, which goes on in one of the states `open`, ends only with its line.
    fn is_open_comment(&mut self, open: &[LexState], outcome: u32, around: Surrounding) -> bool {
        let [state] = *open else { return false };
        let rule = self.syntax.lexer.scanner.rule_of(outcome);
        let own = self.crossings.table.only(state, |other| other == rule);
        let from = self.crossings.going_on(own);
        self.ends_only_at_break(&from, around)
    }

    /// `state` without those of `rules` that match nothing but white space.
    fn without_blanks(&mut self, state: LexState, rules: &[u32]) -> LexState {
        let is_blank =
            |&rule: &u32| self.crossings.beginning(rule).states.iter().all(|(_, text)| text.trim().is_empty());
        let blanks: Vec<u32> = rules.iter().copied().filter(is_blank).collect();
        self.crossings.table.only(state, |rule| !blanks.contains(&rule))
    }

    /// Adds the edges for a token from `start` on that the gap after `piece` may go on with.
    fn open_token(
        &mut self,
        piece: usize,
        start: usize,
        state: LexState,
        (around, columns): (Surrounding, Option<Columns>),
        cost: f32,
    ) {
        let typed = &self.porous.text[start..self.porous.piece(piece).end];
        let is_prose = typed.len() > LONGEST_SIGN && !typed.chars().all(is_word);
        let cost = cost + if is_prose { TYPED_PROSE * self.prose(IGNORED, typed) } else { 0.0 };
        let scanner = &self.syntax.lexer.scanner;
        for is_skipped in [false, true] {
            let skipped = |kind: Kind| kind == IGNORED || Some(kind) == self.syntax.lexer.newline;
            let state = self
                .crossings
                .table
                .only(state, |rule| scanner.kinds_of_rule(rule).any(|kind| skipped(kind) == is_skipped));
            let columns = columns.filter(|_| !is_skipped);
            let line = if is_skipped { around.line } else { LineStage::Begun };
            if state.is_alive() {
                let to = self.node(LatticePlace::Inside {
                    gap: piece,
                    start,
                    state,
                    around: Surrounding { line, ..around },
                });
                let edge = LatticeEdge::draft(self.standing(around, columns), cost, EdgeText::Opens { start });
                self.edges.push(LatticeEdge { to, columns, ..edge });
            }
        }
    }

    /// Adds the edges from the end of `piece`, where `more` has left a token unfinished. The text cannot end there.
    fn leave_run(&mut self, piece: usize, around: Surrounding, cost: f32) {
        if !self.plans.get(piece).is_some_and(|plan| plan.splits_tokens) {
            return;
        }
        // The last character stands for all that is typed of the token.
        let range = self.porous.piece(piece);
        let start = self.porous.text.floor_char_boundary(range.end.saturating_sub(1)).max(range.start);
        let state = self.crossings.table.start(self.mode(around), LexState::BLANK);
        self.open_token(piece, start, state, (around, None), cost);
        self.enter_gap(
            piece,
            around.line,
            LatticeEdge::draft(Effect::NONE, cost + OTHER_MODE, EdgeText::Enter { gap: piece }),
        );
    }

    /// Adds the edges from the end of `piece`: into its gap, or to the end of the text.
    fn leave_piece(&mut self, node: NodeId, piece: usize, around: Surrounding, cost: f32) {
        let effect = self.standing(around, None);
        if piece < self.porous.gaps.len() {
            return self.enter_gap(
                piece,
                around.line,
                LatticeEdge::draft(effect, cost, EdgeText::Enter { gap: piece }),
            );
        }
        let mut edge = LatticeEdge::draft(effect, cost, EdgeText::Unseen);
        match &self.syntax.layout {
            Some(layout) if around.line == LineStage::Begun => {
                if around.brackets != KnownStack::EMPTY {
                    edge.effect = self.effects.join(effect, Effect::FORGET).unwrap_or(effect);
                }
                let around = Surrounding { line: LineStage::Fresh(None), brackets: KnownStack::EMPTY, ..around };
                let to = self.target(EdgeTarget::Piece { piece, at: self.porous.text.len() }, around, BEGIN);
                return self.edges.push(LatticeEdge { symbol: layout.newline.into(), to, ..edge });
            }
            Some(_) => {
                edge.effect = self.standing(around, Some(Columns::only(0)));
                self.add_blocks(node, Columns::only(0));
            }
            None => {}
        }
        let to = self.node(LatticePlace::End);
        self.edges.push(LatticeEdge { symbol: self.end_symbol(), to, ..edge });
    }

    fn enter_gap(&mut self, gap: usize, line: LineStage, mut edge: LatticeEdge) {
        let (text, range) = (self.porous.text, self.porous.piece(gap));
        let start = line_start(text, range.end);
        let is_indented =
            line != LineStage::Begun && (gap == 0 || start > range.start) && text[start..range.end].trim().is_empty();
        if is_indented && self.is_fine {
            let line = LineStage::Fresh(Some(self.syntax.tabs.of(&text[start..range.end]).width));
            let to = self.node(LatticePlace::Between { gap, written: 0, line });
            self.edges.push(LatticeEdge { to, ..edge.clone() });
            edge.cost += NEW_INDENTATION;
        }
        let line = if line == LineStage::Begun { line } else { LineStage::Fresh(None) };
        let to = self.node(LatticePlace::Between { gap, written: 0, line });
        self.edges.push(LatticeEdge { to, ..edge });
    }
}
