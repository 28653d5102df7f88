//! From the fixes of each window to results for the whole text.

use super::Job;
use super::fixes::WindowFix;
use crate::patch::{distance, draft};
use crate::syntax::recognise::Machine;
use crate::{Suggestion, limits};

/// Some combinations overlap or spell one text, so this many are kept for each result that is wanted.
const COMBINATIONS_PER_RESULT: usize = 2;
/// The results of a long text take at most this share of the limit on their size.
const SHARE_OF_LIMIT: usize = 4;

/// One fix from each window.
struct Selection {
    /// How much dearer it is than the best.
    extra_cost: f32,
    /// The windows in which it does not take the best fix, each with the rank that it takes.
    departures: Vec<(usize, usize)>,
}

impl Selection {
    fn rank_in(&self, window: usize) -> usize {
        self.departures.iter().find(|&&(other, _)| other == window).map_or(0, |&(_, rank)| rank)
    }
}

/// The `count` cheapest selections, cheapest first.
fn cheapest(windows: &[Vec<WindowFix>], count: usize) -> Vec<Selection> {
    let mut selections = vec![Selection { extra_cost: 0.0, departures: Vec::new() }];
    for (window, fixes) in windows.iter().enumerate() {
        for known in 0..selections.len() {
            // The fix of rank r after the selection of rank k has at least r × k cheaper rivals.
            for (rank, fix) in fixes.iter().enumerate().skip(1).take(count / (known + 1)) {
                let extra_cost = selections[known].extra_cost + fix.cost - fixes[0].cost;
                let departures = [&selections[known].departures[..], &[(window, rank)]].concat();
                selections.push(Selection { extra_cost, departures });
            }
        }
        selections.sort_by(|a, b| a.extra_cost.total_cmp(&b.extra_cost));
        selections.truncate(count);
    }
    selections
}

impl Job<'_> {
    /// The cheapest ways to take one fix from each window, as texts that are read again in full.
    pub(super) fn combine(&self, machine: &mut Machine<'_>, windows: &[Vec<WindowFix>]) -> Vec<Suggestion> {
        let wanted = self.results.min(limits::RESULT_BYTES / SHARE_OF_LIMIT / self.text.len().max(1)).max(1);
        let mut results: Vec<Suggestion> = Vec::new();
        for selection in cheapest(windows, COMBINATIONS_PER_RESULT * wanted) {
            if results.len() == wanted || self.budget.is_spent() {
                break;
            }
            let fixes: Vec<_> = windows.iter().enumerate().map(|(index, own)| &own[selection.rank_in(index)]).collect();
            let Some(result) = self.apply(machine, &fixes) else { continue };
            let adds_to = |better: &Suggestion| better.edits.iter().all(|edit| result.edits.contains(edit));
            if !results.iter().any(|better| better.text == result.text || (self.minimal && adds_to(better))) {
                results.push(result);
            }
        }
        results
    }

    /// The text with all of `fixes`, unless they overlap, are too many, or do not make it valid together.
    fn apply(&self, machine: &mut Machine<'_>, fixes: &[&WindowFix]) -> Option<Suggestion> {
        let edits = draft::merge(fixes.iter().flat_map(|fix| &fix.edits))?;
        let mut result = Suggestion::new(self.text, edits, 0).with_chance(fixes.iter().map(|fix| fix.chance).product());
        let is_one_edit = matches!(fixes, [only] if only.is_one_edit);
        result.distance = match if is_one_edit { None } else { distance::between(machine, self.text, &result) } {
            Some(tokens) => tokens + fixes.iter().map(|fix| fix.layout_edits).sum::<u32>(),
            None => fixes.iter().map(|fix| fix.distance).sum(),
        };
        let is_result =
            result.distance <= self.max_edits && machine.without_holes().is_valid(&result.text, self.budget);
        is_result.then_some(result)
    }
}
