//! Acts: what a person does in one go, though it takes several edits of tokens. The search prices each as one slip, and the
//! reranker learns it as one. An act is tried only where it gets past the error.

mod act;
mod blocks;
mod lines;
mod phrases;
mod prose;
mod tuning;

use super::beam::{Contender, Search};
use tuning::ACTORS;

impl Search<'_, '_> {
    /// Lets the best of `editors` try each act that starts here.
    pub(super) fn act(&mut self, editors: &[&Contender], place_cost: f32) {
        let syntax = self.machine.syntax;
        // In JSON the order and the repetition of values are data, and the one-pass reader has its own acts.
        if syntax.reader.is_some() || syntax.is_verbatim() || !self.terms.locks.is_empty() {
            return;
        }
        for editor in editors.iter().take(ACTORS).filter(|editor| editor.position().round == 0) {
            self.close_prose(editor);
            self.drop_doubled_lines(editor);
            self.close_overdue(editor);
            self.shift_block(editor);
            for act in self.phrase_acts(editor) {
                self.attempt(editor, &act, place_cost);
            }
        }
    }
}
