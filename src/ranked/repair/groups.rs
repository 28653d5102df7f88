//! Which edits of a repair belong to one error.

use crate::patch::Step;
use crate::ranked::search::{Move, Search};
use crate::syntax::lex::LineChoice;

/// The indices of the edits among `moves`, in one list for each error. An edit belongs to the error before it when it
/// is next to that error's last edit, closes a bracket that the error opened, or mends the same failure.
pub(super) fn group(search: &mut Search<'_, '_>, moves: &[Move]) -> Vec<Vec<usize>> {
    let syntax = search.machine.syntax;
    let mut groups: Vec<Vec<usize>> = Vec::new();
    // For each open bracket, the error whose edit opened it, if one did.
    let mut open: Vec<Option<usize>> = Vec::new();
    // Where the text would have failed without the last error's edits.
    let mut failure = 0;
    for (index, taken) in moves.iter().enumerate() {
        let mut opened = 0;
        let mut partner = None;
        search.terminals(taken, |kind, _| {
            if syntax.opens(kind) {
                opened += 1;
            } else if syntax.closes(kind) && opened > 0 {
                opened -= 1;
            } else if syntax.closes(kind) {
                partner = open.pop().flatten();
            }
        });
        let mut owner = None;
        if taken.step.is_edit() {
            let ahead = search.failure(taken.at, taken.state);
            let is_follow_up =
                matches!(taken.step, Step::Line { choice: LineChoice::EndAdded, .. } | Step::Line { prompt: true, .. });
            let is_adjacent = groups.last().and_then(|group| group.last()).is_some_and(|&last| index - last <= 1);
            let goes_on = !groups.is_empty() && (is_follow_up || is_adjacent || ahead <= failure);
            if partner.is_none() && !goes_on {
                groups.push(Vec::new());
                failure = ahead;
            }
            let group = partner.unwrap_or(groups.len() - 1);
            groups[group].push(index);
            owner = Some(group);
        }
        open.extend(std::iter::repeat_n(owner, opened));
    }
    groups
}
