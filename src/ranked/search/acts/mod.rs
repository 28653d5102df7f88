//! Acts: what a person does in one go, though it takes several edits of tokens. The search prices each as one slip, and the
//! reranker learns it as one. An act is tried only where it gets past the error.

mod act;
mod blocks;
mod lines;
mod phrases;
mod prose;
mod repeats;
mod tuning;

pub(crate) use tuning::act_numbers;

use super::beam::{Contender, Search};

impl Search<'_, '_> {
    /// Lets the `leader` of those that need an edit, and the one that has made the fewest, try each act that starts here.
    pub(super) fn act(&mut self, leader: &Contender, contenders: &[Contender], place_cost: f32) {
        let syntax = self.machine.syntax;
        // In JSON the order and the repetition of values are data, and the one-pass reader has its own acts.
        if syntax.reader.is_some() || syntax.is_verbatim() || !self.terms.locks.is_empty() {
            return;
        }
        let doomed = contenders.iter().filter(|one| one.fate.is_doomed());
        let plainest = doomed.min_by_key(|one| one.hypothesis.edits).filter(|one| one.id != leader.id);
        // No act follows another edit at its own place.
        let is_settled = |one: &&Contender| one.position().round == 0 || one.hypothesis.edits == 0;
        for editor in plainest.into_iter().chain([leader]).filter(is_settled) {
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
