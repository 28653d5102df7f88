//! Valid text that is likely to be a slip all the same, such as new syntax that used to mean something else.

use super::{Findings, Job};
use crate::patch::loss::loses_letters;
use crate::syntax::lex::END;
use crate::syntax::recognise::{Machine, State};
use crate::{Edit, Suggestion};

impl Job<'_> {
    /// Puts first the best result, or the valid input, with the language file's doubts mended.
    pub(super) fn doubt(&self, machine: &mut Machine<'_>, findings: &mut Findings) {
        let syntax = machine.syntax;
        let doubts: Vec<_> =
            syntax.rewrites.iter().filter_map(|rewrite| Some((rewrite, rewrite.doubt.as_ref()?))).collect();
        if doubts.is_empty() {
            return;
        }
        let unchanged = findings.is_valid.then(|| Suggestion::new(self.text, Vec::new(), 0));
        let Some(base) = findings.results.first().or(unchanged.as_ref()) else { return };
        let mut edits: Vec<Edit> = Vec::new();
        let mut notes: Vec<String> = Vec::new();
        let mut done = 0;
        for token in machine.lex(self.text, 0, State::START).take_while(|token| token.kind != END) {
            for (rewrite, note) in &doubts {
                if token.start < done {
                    break;
                }
                let Some((end, text)) = rewrite.apply(self.text, token.start) else { continue };
                let next_edit = base.edits.get(base.edits.partition_point(|edit| edit.end < token.start));
                if next_edit.is_some_and(|edit| edit.start <= end) || !self.locks.is_empty() {
                    continue;
                }
                let lossy = !rewrite.same && loses_letters(&self.text[token.start..end], &text);
                edits.push(Edit { lossy, ..Edit::new(token.start..end, text).trimmed(self.text) });
                done = end;
                if !notes.contains(note) {
                    notes.push((*note).clone());
                }
            }
        }
        let distance = base.distance + edits.len() as u32;
        if edits.is_empty() || distance > self.max_edits {
            return;
        }
        edits.extend_from_slice(&base.edits);
        edits.sort_by_key(|edit| (edit.start, edit.end));
        let mended = Suggestion::new(self.text, edits, distance);
        if machine.is_valid(&mended.text, self.budget) {
            findings.notes.extend(notes);
            findings.improve_first(mended);
        }
    }
}
