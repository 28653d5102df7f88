//! Closes a long string or comment where its prose ends: at the first line after which the text is code again.

use super::act::Act;
use super::tuning::*;
use crate::Edit;
use crate::patch::Step;
use crate::patch::spacing::line_end;
use crate::ranked::search::beam::{Contender, Search};
use crate::ranked::search::graph::{Costs, Move, Position};
use crate::ranked::search::margins::{PROSE_SIGNS, end_of_line};
use crate::ranked::search::slip::SlipKind;
use crate::syntax::lex::{Holes, STRAY, Token, is_break, line_start};

/// A string may have this many letters before its quotes.
const PREFIX_LETTERS: usize = 2;
/// A line with one of these is taken for code.
const SIGNS_OF_CODE: [char; 4] = ['(', '=', '[', ';'];

/// A string or comment that may have lost its end.
struct Prose {
    start: usize,
    /// The end of its opening sign.
    content: usize,
    closer: &'static str,
    /// Where the next closing sign ends it, if there is one.
    typed_end: Option<usize>,
}

impl Search<'_, '_> {
    pub(super) fn close_prose(&mut self, editor: &Contender) {
        let is_indented_anew = self.machine.nests.is_repaired(editor.position().state.nest);
        let Some(prose) = self.prose(editor).filter(|_| !is_indented_anew) else { return };
        let text = self.text;
        let mut cost = PROSE_COST;
        let mut line = prose.content;
        for _ in 0..PROSE_LINES {
            let end = end_of_line(text, line);
            if prose.typed_end.is_some_and(|typed_end| end >= typed_end) || self.terms.budget.is_spent() {
                return;
            }
            let next = end + (text.len() - end - text[end..].trim_start().len());
            if self.close_prose_at(editor, &prose, line..end, cost) {
                // The next line parses, but it may be a last word of the prose all the same.
                let next_line = &text[next..end_of_line(text, next)];
                let first = self.machine.syntax.lexer.scan(next_line, 0, Some(0), Holes(None));
                let is_code = next_line.contains(SIGNS_OF_CODE) || self.machine.syntax.is_keyword(first.kind);
                if cost > PROSE_COST || is_code {
                    return;
                }
                cost += LONGER_PROSE_COST;
            }
            if next == text.len() {
                return;
            }
            line = next;
        }
    }

    /// The first string or comment up to the next token that may have lost its end.
    fn prose(&self, editor: &Contender) -> Option<Prose> {
        let text = self.text;
        let mut at = editor.position().at;
        while at <= editor.next.token.start && at < text.len() {
            let start = text.len() - text[at..].trim_start().len();
            let read = self.machine.syntax.lexer.read(text, start, 0, Holes(None));
            if let Some(prose) = self.open_prose(read, editor.fate.failure) {
                return Some(prose).filter(|_| start <= editor.next.token.start);
            }
            at = read.end;
        }
        None
    }

    /// `read` is suspect if it never ends, or if it has several lines and either holds another start or ends just before
    /// the `failure`.
    fn open_prose(&self, read: Token, failure: usize) -> Option<Prose> {
        let (text, start) = (self.text, read.start);
        let letters = text[start..].bytes().take(PREFIX_LETTERS).take_while(u8::is_ascii_alphabetic).count();
        let [opener, closer] =
            PROSE_SIGNS.into_iter().find(|[opener, _]| text[start + letters..].starts_with(opener))?;
        let content = start + letters + opener.len();
        let inside = text.get(content..read.end).and_then(|rest| rest.strip_suffix(closer));
        let is_near = failure.saturating_sub(read.end) <= PROSE_ERROR_BYTES;
        let is_suspect = match inside {
            Some(inside) => {
                inside.contains(is_break) && if opener == closer { is_near } else { inside.contains(opener) }
            }
            None => is_near,
        };
        is_suspect.then_some(Prose { start, content, closer, typed_end: inside.map(|_| read.end) })
    }

    /// Closes `prose` after the words of `line`, and says whether the text is then read well.
    fn close_prose_at(&mut self, editor: &Contender, prose: &Prose, line: std::ops::Range<usize>, cost: f32) -> bool {
        let text = self.text;
        let end = line.start + text[line.clone()].trim_end().len();
        if text[prose.content..end].trim().is_empty() {
            return false;
        }
        let is_comment = prose.closer.starts_with(['*', '-']);
        let new = if line.start == prose.content {
            format!("{}{}", if is_comment { " " } else { "" }, prose.closer)
        } else {
            // In a comment with a column of stars, the end goes under them.
            let model = if is_comment && text[line.clone()].starts_with('*') { line.start } else { prose.start };
            let margin = self.machine.syntax.tabs.at(text, model);
            format!("{}{}{}", line_end(text), self.machine.syntax.tabs.spell(margin), prose.closer)
        };
        let whole = [&text[prose.start..end], &new].concat();
        let read = self.machine.syntax.lexer.read(&whole, 0, 0, Holes(None));
        if read.kind == STRAY || read.end < whole.len() {
            return false;
        }
        let act = Act { slip: SlipKind::OpenProse, edits: vec![Edit::new(end..end, new)], cost, distance: 1 };
        self.attempt_revealing(editor, act, prose.typed_end.unwrap_or(0))
    }

    /// Takes an `act` after which the text up to `hidden_end` is no string or comment any more, if it is then read well.
    pub(super) fn attempt_revealing(&mut self, editor: &Contender, mut act: Act, hidden_end: usize) -> bool {
        let text = self.text;
        let Some(rehearsal) = self.rehearse(editor, &act) else { return false };
        let to = rehearsal.to;

        // No rival pays for the code that the string hid, so this act crosses it for nothing too.
        let mut revealed = 0;
        let (at, state, refused) = match hidden_end > to.at {
            true => self.machine.run(text, to.at, to.state.settled(), |token, _| {
                revealed += usize::from(token.end < line_start(text, hidden_end));
                token.end < hidden_end
            }),
            false => (to.at, to.state, None),
        };
        if refused.is_some() {
            return false;
        }
        let proof = editor.fate.failure.max(at).saturating_add(PROSE_PROOF_BYTES);
        let reach = self.window.horizon.max(proof);
        let (read, _, refused) = self.machine.run(text, at, state.settled(), |token, _| token.start < reach);
        if refused.is_some_and(|token| token.start <= proof) {
            return false;
        }
        // As typed, all later strings are inside out too, so it goes on for nothing until near the next error.
        let until = read.saturating_sub(if refused.is_some() { PROSE_PROOF_BYTES } else { 0 });
        let (at, state, _) = match revealed >= CONVINCING_TOKENS && at < until {
            true => self.machine.run(text, at, state.settled(), |token, _| token.end < until),
            false => (at, state, None),
        };
        act.cost -= REVEALED_TOKEN_GAIN * revealed.min(REVEALED_TOKENS) as f32;
        let closed = self.perform(editor, &act, rehearsal, 0.0);
        if at > to.at {
            let next = self.foresight.see(self.machine, to.at, to.state);
            let state_before = to.state.settled();
            let (token, code) = (next.token, next.code);
            let taken = Move { step: Step::Stretch, at: to.at, token, code, state: state_before, costs: Costs::FREE };
            let (_, after) = self.advance(to, [self.plain_code(state.last)], at, state);
            self.graph.link(closed, taken, Position { at, ..after });
        }
        true
    }
}
