//! Languages in which each line is a document of its own. No fix then reaches from one line into the next.

use super::fixes::WindowFix;
use super::foreign::Guesses;
use super::{Findings, Job};
use crate::Result;
use crate::base::characters::lines_with_starts;
use crate::patch::diagnostic;
use crate::ranked::search::{HoleChoice, Trail};
use crate::syntax::recognise::Machine;

impl Job<'_> {
    /// Searches each line as a text. Returns the fixes of each window, as edits of the whole.
    pub(super) fn search_lines(
        &self,
        machine: &mut Machine<'_>,
        findings: &mut Findings,
    ) -> Result<Vec<Vec<WindowFix>>> {
        let mut windows: Vec<Vec<WindowFix>> = Vec::new();
        let mut guesses = Guesses::default();
        let mut max_edits = self.max_edits;
        for (number, (start, text)) in (1..).zip(lines_with_starts(self.text)) {
            let moved =
                |choice: &HoleChoice| Some(HoleChoice { start: choice.start.checked_sub(start)?, ..choice.clone() });
            let line = Job {
                text,
                caret: self.caret.and_then(|caret| caret.checked_sub(start)),
                hole_choices: &self.hole_choices.iter().filter_map(moved).collect::<Vec<_>>(),
                max_errors: self.max_errors.saturating_sub(findings.errors.len()),
                max_edits,
                ..*self
            };
            let mut own = Findings::default();
            for mut fixes in line.search_windows(machine, Trail::new(), &mut guesses, &mut own)? {
                max_edits = max_edits.saturating_sub(fixes[0].distance);
                fixes.iter_mut().flat_map(|fix| &mut fix.edits).for_each(|placed| placed.edit.shift(start));
                windows.push(fixes);
            }
            own.errors.iter_mut().for_each(|error| error.shift(start));
            findings.errors.append(&mut own.errors);
            findings.foreign = findings.foreign.take().or(own.foreign);
            if own.gave_up || (findings.foreign.is_some() && self.is_too_long_to_guess(start + text.len())) {
                findings.notes.push(format!("the search stopped on line {number}"));
                findings.gave_up = true;
                break;
            }
            if self.budget.is_spent() {
                break;
            }
        }
        diagnostic::locate(self.text, &mut findings.errors);
        Ok(windows)
    }
}
