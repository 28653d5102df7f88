//! One diagnostic for each error: where it shows, and its own fixes.

use super::Job;
use super::fixes::WindowFix;
use crate::base::position::Lines;
use crate::patch::diagnostic::describe;
use crate::patch::draft::{self, Draft, Placed};
use crate::ranked::search::{Move, Search};
use crate::syntax::lex::Token;
use crate::{Fix, SyntaxError};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};

impl Job<'_> {
    /// The errors of a window whose best fix makes `moves`. A choice gives an error a fix when it mends the other
    /// errors as the best one does. `chances` are those of the best fix of each error.
    pub(super) fn errors(
        &self,
        search: &mut Search<'_, '_>,
        draft: &Draft<'_>,
        moves: &[Move],
        groups: &[Vec<usize>],
        choices: &[WindowFix],
        chances: &[f32],
    ) -> Vec<SyntaxError> {
        let Some(best) = choices.first() else { return Vec::new() };
        // Indenting a line anew belongs to the edit before it.
        let causes: BTreeMap<usize, usize> =
            (0..).zip(groups).flat_map(|(error, group)| group.iter().map(move |&index| (index, error))).collect();
        let owner = |index: usize| causes.range(..=index).next_back().map_or(0, |(_, &error)| error);
        let owners: FxHashMap<&Placed, usize> =
            best.edits.iter().zip(&best.moves).map(|(edit, &index)| (edit, owner(index))).collect();
        let mut fixes: Vec<Vec<Fix>> = vec![Vec::new(); groups.len()];
        for choice in choices {
            let made: FxHashSet<&Placed> = choice.edits.iter().collect();
            let changed: BTreeSet<usize> =
                owners.iter().filter(|(edit, _)| !made.contains(*edit)).map(|(_, &error)| error).collect();
            for error in (0..groups.len()).filter(|error| changed.iter().all(|other| other == error)) {
                let own = choice.edits.iter().filter(|edit| owners.get(edit).is_none_or(|&owner| owner == error));
                let distance = (choice.distance + groups[error].len() as u32).saturating_sub(best.distance);
                let chance = match fixes[error].first() {
                    None => chances[error],
                    Some(_) => (chances[error] * choice.chance / best.chance).min(1.0 - chances[error]),
                };
                fixes[error].extend(
                    draft::merge(own)
                        .filter(|edits| !edits.is_empty())
                        .map(|edits| Fix::new(distance, edits).with_chance(chance)),
                );
            }
        }
        let errors = groups.iter().zip(fixes).filter_map(|(group, mut fixes)| {
            fixes.truncate(self.fixes_per_error);
            let first = moves[group[0]];
            let (at, state, refused) =
                search.machine.run(search.text, first.at, first.state, |token, _| token.start < search.window.horizon);
            let error = describe(search.machine, draft, at, state, refused.unwrap_or(first.token));
            (!fixes.is_empty()).then_some(SyntaxError { fixes, ..error })
        });
        errors.collect()
    }

    /// Says where the search gave up, and that the rest of the text was not read.
    pub(super) fn what_is_left(&self, draft: &Draft<'_>, error: Token) -> String {
        let (line, _) = Lines::new(self.text).place(draft.origin(error.start));
        let is_last = draft.text()[error.end..].trim().is_empty();
        let rest = if is_last { "" } else { ", and the text after it was not examined" };
        format!("the search found no fix for the error on line {line}{rest}")
    }
}
