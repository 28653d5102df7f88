//! From the paths of one search to the fixes of its window: reranked, written out and read again.

use super::Job;
use super::foreign::Guesses;
use super::ranking::{RankedPath, Ranking};
use crate::patch::Renderer;
use crate::patch::Step;
use crate::patch::draft::{Draft, Placed};
use crate::patch::loss::Excerpt;
use crate::ranked::evidence::Evidence;
use crate::ranked::search::{Move, Search};
use crate::ranked::tuning::TUNING;
use crate::syntax::lex::{END, LineChoice};
use crate::{Edit, SyntaxError};
use rustc_hash::FxHashSet;

/// One way to mend a window.
pub(super) struct WindowFix {
    pub cost: f32,
    /// The probability that it is what the author meant.
    pub chance: f32,
    pub edits: Vec<Placed>,
    /// For each edit, the index of its move.
    pub moves: Vec<usize>,
    pub distance: u32,
    /// The part of `distance` that is line ends and indentation.
    pub layout_edits: u32,
    /// Whether it inserts, deletes or replaces just one token, so that its distance needs no measuring.
    pub is_one_edit: bool,
    /// Whether it costs more than the reranker says, as for a loss or a doubled key.
    pub has_penalty: bool,
}

impl WindowFix {
    /// A fix that no search found, and that has no rivals.
    pub fn only(edits: Vec<Placed>, distance: u32, chance: f32) -> Self {
        Self {
            cost: 0.0,
            chance,
            edits,
            moves: Vec::new(),
            distance,
            layout_edits: 0,
            is_one_edit: false,
            has_penalty: false,
        }
    }
}

/// Puts names from the text in place of those that `edits` make up. They are still placeholders.
fn fill_names(search: &Search<'_, '_>, evidence: &Evidence, moves: &[Move], edits: &mut [(Edit, usize)]) {
    let syntax = search.machine.syntax;
    let Some(names) = &syntax.names else { return };
    let made_up = syntax.spelling(names.terminal);
    for (edit, first) in edits.iter_mut().filter(|(edit, _)| edit.placeholder) {
        let writes_name = |taken: &Move| taken.step.spelt() == Some(names.terminal);
        let Some(index) = moves[*first..].iter().position(writes_name).map(|offset| *first + offset) else { continue };
        let mut next = None;
        if let Some(taken) = moves.get(index + 1) {
            search.terminals(taken, |kind, _| next = next.or(Some(kind)));
        }
        let last = moves[index].state.last;
        let is_bound = names.bound_after.contains(&last) || next.is_some_and(|next| names.bound_before.contains(&next));
        if !names.members.contains(&last)
            && let Some(name) = evidence.filler(search.text, edit.start, is_bound)
        {
            edit.text = edit.text.replacen(made_up, name, 1);
        }
    }
}

/// The edits of `moves`, each with the index of its move, if the text that they give is read without error to the
/// window's end. It may not be: a token that is written can run into its neighbour.
pub(crate) fn write(search: &mut Search<'_, '_>, moves: &[Move]) -> Option<Vec<(Edit, usize)>> {
    let text = search.text;
    let columns = search.machine.nests.columns(search.window.state.nest);
    let readings: Vec<_> = search.readings.iter().map(|reading| &reading.new).collect();
    let steps: Vec<_> = moves.iter().map(Move::placed).collect();
    let mut edits = Renderer::new(search.machine.syntax, search.scorer, text, &readings, columns).render(&steps);
    let (first_edit, first_move) = edits.first()?;
    let changed = first_edit.start..edits.last()?.0.end;

    // Reading starts a token early, since an edit may change how the token before it is read.
    let is_before = |taken: &&Move| taken.token.end < changed.start && taken.at < changed.start;
    let from = moves[..=*first_move].iter().rfind(is_before).unwrap_or(&moves[0]);
    if from.at > changed.start {
        return None;
    }
    // Only an excerpt is patched, so that the work does not grow with the text.
    let window_end = search.end.max(changed.end);
    let offset = text.floor_char_boundary(from.at.saturating_sub(TUNING.reread_bytes_before));
    let end = text.ceil_char_boundary(window_end.saturating_add(TUNING.reread_bytes_after));
    let shift = |(edit, _): &(Edit, usize)| Edit::new(edit.start - offset..edit.end - offset, &edit.text);
    let shifted: Vec<Edit> = edits.iter().map(shift).collect();
    let patched = Edit::apply(&text[offset..end], &shifted);
    let ends_text = moves.last().is_some_and(|finish| finish.token.kind == END);
    let until = if ends_text { usize::MAX } else { patched.len() - (end - window_end) };
    let at = from.at - offset;
    let (_, _, refused) = search.machine.run(&patched, at, from.state, |token, _| token.end < until);
    if refused.is_some() {
        return None;
    }
    let excerpt = Excerpt { typed: &text[offset..end], patched: &patched, at, state: from.state, until };
    for index in excerpt.commenting(search.machine, &shifted) {
        edits[index].0.lossy = true;
    }
    Some(edits)
}

/// Whether `edits` leave nothing of `text` but white space.
fn erases(text: &str, edits: &[(Edit, usize)]) -> bool {
    let mut position = 0;
    for (edit, _) in edits {
        if !text[position..edit.start].trim_start().is_empty() || !edit.text.trim_start().is_empty() {
            return false;
        }
        position = edit.end;
    }
    text[position..].trim_start().is_empty()
}

fn is_layout_edit(search: &Search<'_, '_>, taken: &Move) -> bool {
    match taken.step {
        Step::Line { choice, .. } => choice != LineChoice::AsTyped,
        Step::Break(_) => true,
        Step::Delete => search.machine.syntax.is_layout(taken.token.kind),
        _ => false,
    }
}

impl Job<'_> {
    /// The fixes of the window, best first, and its errors. `None` when the search found no fix.
    pub(super) fn fixes(
        &self,
        search: &mut Search<'_, '_>,
        evidence: &Evidence,
        draft: &Draft<'_>,
        guesses: &mut Guesses,
    ) -> Option<(Vec<WindowFix>, Vec<SyntaxError>)> {
        let mut fixes: Vec<WindowFix> = Vec::new();
        // The moves of the best fix, and which of them mend each error.
        let mut best: &[Move] = &[];
        let mut groups: Vec<Vec<usize>> = Vec::new();
        let ranking = Ranking::new(search, evidence, search.breadth.paths.max(2 * self.results));
        for &RankedPath { cost, chance, has_penalty, ref moves, .. } in &ranking.paths {
            // With several errors in the window, each needs its share of alternatives.
            let wanted = if self.results > 1 { (self.results + 1) * groups.len().max(1) } else { 1 };
            if fixes.len() >= wanted {
                break;
            }
            let Some(mut written) = write(search, moves) else { continue };
            fill_names(search, evidence, moves, &mut written);
            // Nobody means the empty text, however well it parses.
            if fixes.is_empty() && erases(search.text, &written) {
                continue;
            }
            let Some(edits) = written.iter().map(|(edit, _)| draft.locate(edit)).collect::<Option<Vec<_>>>() else {
                continue;
            };
            // A fix that makes all the edits of a better one adds nothing to it.
            let made: FxHashSet<&Placed> = edits.iter().collect();
            if fixes.iter().any(|known| known.edits.iter().all(|edit| made.contains(edit))) {
                continue;
            }
            let counted = moves.iter().filter(|taken| taken.step.is_edit() && !taken.fills());
            let mut steps = moves.iter().map(|taken| taken.step).filter(|step| step.is_edit());
            let is_token_edit = matches!(steps.next(), Some(Step::Insert(_) | Step::Delete | Step::Substitute(_)));
            fixes.push(WindowFix {
                is_one_edit: is_token_edit && steps.next().is_none(),
                cost,
                chance,
                has_penalty,
                edits,
                moves: written.iter().map(|&(_, index)| index).collect(),
                distance: counted.clone().count() as u32,
                layout_edits: counted.filter(|taken| is_layout_edit(search, taken)).count() as u32,
            });
            if fixes.len() == 1 {
                groups = super::groups::group(search, moves);
                best = moves;
            }
        }
        guesses.add(search, best);
        let chances: Vec<f32> = match &fixes[..] {
            [first, ..] if groups.len() == 1 => vec![first.chance],
            _ => groups.iter().map(|group| ranking.chance_of_part(search, best, group, groups.len())).collect(),
        };
        let errors = self.errors(search, draft, best, &groups, &fixes, &chances);
        (!fixes.is_empty()).then_some((fixes, errors))
    }
}
