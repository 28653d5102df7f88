//! Acts that make one fix at every like place of a bracket.

use super::act::Act;
use super::tuning::{EVERYWHERE_COST, FEWEST_LIKE_PLACES, ROW_COST, ROW_TOKENS};
use crate::Edit;
use crate::ranked::search::beam::{Contender, Search};
use crate::ranked::search::slip::SlipKind;
use crate::syntax::lex::{END, Kind};

impl Search<'_, '_> {
    /// Puts a separator between all the neighbours in a bracket that holds nothing but literals and such brackets.
    pub(super) fn row(&mut self, editor: &Contender) -> Option<Act> {
        let (syntax, text) = (self.machine.syntax, self.text);
        if !syntax.opens(editor.next.token.kind) {
            return None;
        }
        let is_writable = |kind: &usize| syntax.terminals[*kind].is_separator && self.writable[*kind].is_some();
        let separator = &syntax.terminals[(0..syntax.terminals.len()).find(is_writable)?].spelling;
        let from = editor.position();
        let mut edits = Vec::new();
        let mut depth = 0usize;
        // The end of the token before, if that ended a value.
        let mut value_end = None;
        for token in self.machine.lex(text, from.at, from.state).take(ROW_TOKENS) {
            let terminal = syntax.terminal(token.kind)?;
            let is_literal = terminal.is_value || (!terminal.is_literal && !syntax.is_word_kind(token.kind));
            let is_tight = text[token.end..].starts_with(|c: char| c.is_ascii_digit() || c == '.');
            let is_signed = matches!(token.text(text), "-" | "+") && is_tight && value_end != Some(token.start);
            let starts_value = is_literal || is_signed || syntax.opens(token.kind);
            if !starts_value && !terminal.is_separator && !syntax.closes(token.kind) {
                return None;
            }
            if let Some(end) = value_end.filter(|_| starts_value) {
                edits.push(Edit::new(end..end, format!("{separator}{}", if end == token.start { " " } else { "" })));
            }
            depth = (depth + usize::from(syntax.opens(token.kind))).saturating_sub(syntax.closes(token.kind).into());
            if depth == 0 {
                let act = Act { slip: SlipKind::Row, distance: edits.len(), edits, cost: ROW_COST };
                return Some(act).filter(|act| act.distance > 1);
            }
            value_end = (is_literal || syntax.closes(token.kind)).then_some(token.end);
        }
        None
    }

    /// For each sign that can stand for the refused one: writes it wherever the bracket has that slip.
    pub(super) fn everywhere(&mut self, editor: &Contender, into: &mut Vec<Act>) {
        let syntax = self.machine.syntax;
        let from = editor.position();
        let typed = editor.next.token.kind;
        let may_change = syntax.is_sign(typed) && self.terms.surcharges[usize::from(typed)].delete.is_finite();
        if !editor.is_stuck() || !may_change || self.machine.nests.brackets(from.state.nest) == 0 {
            return;
        }
        for kind in self.machine.expected(from.state).flatten().filter(|&kind| syntax.is_sign(kind)) {
            let Some(writable) = self.writable[usize::from(kind)] else { continue };
            let edits = self.like_places(editor, kind);
            if edits.len() >= FEWEST_LIKE_PLACES {
                let once = self.scorer.parts().slips.mistake(editor.next.code, writable.code) + writable.surcharge;
                into.push(Act {
                    slip: SlipKind::Everywhere,
                    distance: edits.len(),
                    edits,
                    cost: once + EVERYWHERE_COST,
                });
            }
        }
    }

    /// The edits that write `meant` for the next token, and for each later one like it that is refused in this bracket.
    fn like_places(&mut self, editor: &Contender, meant: Kind) -> Vec<Edit> {
        let from = editor.position();
        let spelling = self.machine.syntax.spelling(meant);
        let depth = self.machine.nests.brackets(from.state.nest);
        let (mut at, mut state) = (from.at, from.state);
        let mut edits = Vec::new();
        for _ in 0..ROW_TOKENS {
            let token = self.machine.scan(self.text, at, state);
            if token.kind == END || self.machine.nests.brackets(state.nest) < depth {
                break;
            }
            (at, state) = match self.machine.take(self.text, at, state, token) {
                Some((taken, next)) => (taken.end, next),
                None if token.kind == editor.next.token.kind => {
                    let Some(next) = self.machine.write(state, meant, spelling) else { break };
                    edits.push(Edit::new(token.start..token.end, spelling));
                    (token.end, next)
                }
                None => break,
            };
        }
        edits
    }
}
