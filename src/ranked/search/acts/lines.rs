//! Acts on whole lines: dropping those that are doubled, and closing a bracket where the indentation ends it.

use super::act::Act;
use super::tuning::{DOUBLED_LINES_COST, OVERDUE_COST};
use crate::Edit;
use crate::patch::spacing::line_end;
use crate::ranked::search::beam::{Contender, Search};
use crate::ranked::search::graph::Position;
use crate::ranked::search::margins::{doubled_lines, end_of_line};
use crate::ranked::search::slip::SlipKind;
use crate::syntax::lex::{END, is_break, line_start};

impl Search<'_, '_> {
    /// Drops the second copy of the lines that start with the next token, or of the one in which a long token ends.
    pub(super) fn drop_doubled_lines(&mut self, editor: &Contender) {
        let (syntax, text) = (self.machine.syntax, self.text);
        let token = editor.next.token;
        if token.kind == END || syntax.is_layout(token.kind) {
            return;
        }
        let first = line_start(text, token.start);
        let starts_line = first >= editor.position().at || syntax.is_layout(editor.position().state.last);
        let is_long = token.text(text).contains(is_break);
        let starts = [(starts_line || is_long).then_some(first), is_long.then(|| line_start(text, token.end))];
        for copy in starts.into_iter().flatten().filter_map(|start| doubled_lines(text, start)) {
            let edits = vec![Edit::new(copy.clone(), "")];
            let distance = syntax.tokens(&text[copy.clone()], self.machine.holes).len();
            let act = Act { slip: SlipKind::DoubledLines, edits, cost: DOUBLED_LINES_COST, distance };
            // A second copy that opens a long string has hidden the code after it.
            let from = editor.position();
            let last = self.machine.lex(text, from.at, from.state).find(|token| token.end > copy.end);
            if let Some(string) = last
                .filter(|token| token.start < copy.end && syntax.is_string(token.kind) && *token != editor.next.token)
            {
                self.attempt_revealing(editor, act, string.end);
                continue;
            }
            let Some(rehearsal) = self.rehearse(editor, &act) else { continue };
            // The same slip in both copies is not mended by dropping one.
            let failure = editor.fate.failure;
            let moved = if failure <= copy.start { failure + copy.len() } else { failure };
            let Position { at, state, .. } = rehearsal.to;
            if self.failure(at, state.settled()) > moved && !self.is_repeated_data(editor, copy.start) {
                self.perform(editor, &act, rehearsal, 0.0);
            }
        }
    }

    /// Whether the text from here to `end` is whole items without a word. Those may be meant twice, and lack a separator.
    fn is_repeated_data(&mut self, editor: &Contender, end: usize) -> bool {
        let syntax = self.machine.syntax;
        let from = editor.position();
        let mut depth = 0isize;
        let mut has_value = false;
        for token in self.machine.lex(self.text, from.at, from.state).take_while(|token| token.end <= end) {
            let Some(terminal) = syntax.terminal(token.kind) else { return false };
            if syntax.is_word_kind(token.kind) || (syntax.is_keyword(token.kind) && !terminal.is_value) {
                return false;
            }
            has_value |= terminal.is_value || !terminal.is_literal;
            depth += isize::from(syntax.opens(token.kind)) - isize::from(syntax.closes(token.kind));
        }
        has_value && depth == 0 && self.machine.nests.brackets(from.state.nest) > 0
    }

    /// Closes the bracket that the next line is too shallow to be in. Where the parser refuses that line, a plain
    /// insertion finds the place.
    pub(super) fn close_overdue(&mut self, editor: &Contender) {
        let text = self.text;
        let at = editor.position().at;
        let Some(overdue) = self.window.overdue.iter().find(|overdue| overdue.at == at) else { return };
        let is_writable = |kind| self.writable.get(usize::from(kind)).is_some_and(Option::is_some);
        if editor.is_stuck() || !self.machine.syntax.lexer.whole(overdue.closer, 0).is_some_and(is_writable) {
            return;
        }
        let margin = self.machine.syntax.tabs.spell(overdue.margin);
        let own_line = format!("{}{margin}", line_end(text));
        let between = &text[at..editor.next.token.start];
        let is_emptied = |&(index, _): &(usize, &str)| between[index + own_line.len()..].starts_with(is_break);
        let emptied = between.match_indices(&own_line).find(is_emptied).filter(|_| !margin.is_empty());
        let (place, new) = match emptied {
            _ if !overdue.hangs => (at, overdue.closer.to_owned()),
            Some((index, _)) => (at + index + own_line.len(), overdue.closer.to_owned()),
            None => (end_of_line(text, at), own_line + overdue.closer),
        };
        let edits = vec![Edit::new(place..place, new)];
        self.attempt(editor, &Act { slip: SlipKind::Overdue, edits, cost: OVERDUE_COST, distance: 1 }, 0.0);
    }
}
