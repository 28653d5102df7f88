//! From the paths of one search to the fixes of its window: reranked, written out and read again.

use super::Job;
use super::ranking::{RankedPath, Ranking};
use crate::patch::Renderer;
use crate::patch::Step;
use crate::patch::draft::{Draft, Placed};
use crate::patch::loss::Excerpt;
use crate::ranked::evidence::Evidence;
use crate::ranked::search::{Move, Search, SlipKind};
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

/// Whether `taken`, which `next` follows, opens or closes blocks without a step of their own.
fn crosses_lines(search: &Search<'_, '_>, taken: &Move, next: &Move) -> bool {
    let nests = &search.machine.nests;
    matches!(taken.step, Step::Read(_) | Step::Stretch)
        && search.machine.syntax.layout.is_some()
        && !nests.is_repaired(next.state.nest)
        && nests.columns(taken.state.nest) != nests.columns(next.state.nest)
}

/// The edits of `moves`, each with the index of its move, if the text that they give is read without error to the
/// window's end. It may not be: a token that is written can run into its neighbour.
pub(crate) fn write(search: &mut Search<'_, '_>, moves: &[Move]) -> Option<Vec<(Edit, usize)>> {
    let text = search.text;
    let columns = search.machine.nests.columns(search.window.state.nest);
    let readings: Vec<_> = search.readings.iter().map(|reading| &reading.new).collect();
    let steps: Vec<_> = moves.iter().map(Move::placed).collect();
    let mut renderer = Renderer::new(search.machine.syntax, search.scorer, text, &readings, columns);
    for (index, pair) in moves.windows(2).enumerate().filter(|(_, pair)| crosses_lines(search, &pair[0], &pair[1])) {
        renderer.land(index, search.machine.nests.columns(pair[1].state.nest));
    }
    search.window.overdue.iter().for_each(|overdue| renderer.pair(overdue.at, overdue.opener));
    let mut edits = renderer.render(&steps);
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
        // Where a string or comment only had the wrong end, the words were typed as a comment.
        let (edit, taken) = &mut edits[index];
        edit.lossy |= !matches!(search.slip(&moves[*taken]), Some(SlipKind::OpenProse | SlipKind::DoubledLines));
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
        Step::Read(_) => search.slip(taken) == Some(SlipKind::ShiftedBlock),
        Step::Delete => search.machine.syntax.is_layout(taken.token.kind),
        _ => false,
    }
}

/// The best fix of a window. It is found in the same way however many are wanted, so that it never depends on that.
pub(super) struct BestFix {
    pub fix: WindowFix,
    pub moves: Vec<Move>,
    /// The indices of the moves that mend each error, and the chance that they are right.
    pub groups: Vec<Vec<usize>>,
    pub chances: Vec<f32>,
    /// The ranking that it comes from.
    pub ranking: Ranking,
}

/// `path` as a fix, unless it cannot be written.
fn written_fix(
    search: &mut Search<'_, '_>,
    evidence: &Evidence,
    draft: &Draft<'_>,
    path: &RankedPath,
    is_best: bool,
) -> Option<WindowFix> {
    let &RankedPath { cost, chance, has_penalty, ref moves, .. } = path;
    let mut written = write(search, moves)?;
    fill_names(search, evidence, moves, &mut written);
    // Nobody means the empty text, however well it parses.
    if is_best && erases(search.text, &written) {
        return None;
    }
    let counted = moves.iter().filter(|taken| taken.step.is_edit() && !taken.fills());
    let mut steps = moves.iter().map(|taken| taken.step).filter(|step| step.is_edit());
    let is_token_edit = matches!(steps.next(), Some(Step::Insert(_) | Step::Delete | Step::Substitute(_)));
    Some(WindowFix {
        is_one_edit: is_token_edit && steps.next().is_none(),
        cost,
        chance,
        has_penalty,
        edits: written.iter().map(|(edit, _)| draft.locate(edit)).collect::<Option<_>>()?,
        moves: written.iter().map(|&(_, index)| index).collect(),
        distance: counted.clone().count() as u32,
        layout_edits: counted.filter(|taken| is_layout_edit(search, taken)).count() as u32,
    })
}

impl BestFix {
    /// `None` when the search found no fix.
    pub fn new(search: &mut Search<'_, '_>, evidence: &Evidence, draft: &Draft<'_>) -> Option<Self> {
        let ranking = Ranking::new(search, evidence, search.breadth.paths);
        let written = |path| Some((written_fix(search, evidence, draft, path, true)?, path));
        let (fix, path) = ranking.paths.iter().find_map(written)?;
        let moves = path.moves.clone();
        let groups = super::groups::group(search, &moves);
        let chances = match &groups[..] {
            [_] => vec![fix.chance],
            _ => groups.iter().map(|group| ranking.chance_of_part(search, &moves, group, groups.len())).collect(),
        };
        Some(Self { fix, moves, groups, chances, ranking })
    }
}

impl Job<'_> {
    /// The fixes of the window, with `best` first and then those that it ranks, and the window's errors.
    pub(super) fn fixes(
        &self,
        search: &mut Search<'_, '_>,
        evidence: &Evidence,
        draft: &Draft<'_>,
        best: BestFix,
    ) -> (Vec<WindowFix>, Vec<SyntaxError>) {
        let BestFix { fix, moves, groups, chances, ranking } = best;
        // With several errors in the window, each needs its share of alternatives.
        let wanted = if self.results > 1 { (self.results + 1) * groups.len().max(1) } else { 1 };
        let left = 1.0 - fix.chance;
        let mut fixes = vec![WindowFix { cost: ranking.paths.first().map_or(0.0, |path| path.cost), ..fix }];
        for path in &ranking.paths {
            if fixes.len() >= wanted {
                break;
            }
            let Some(other) = written_fix(search, evidence, draft, path, false) else { continue };
            // A fix that makes all the edits of a better one adds nothing to it.
            let made: FxHashSet<&Placed> = other.edits.iter().collect();
            if !fixes.iter().any(|known| known.edits.iter().all(|edit| made.contains(edit))) {
                fixes.push(WindowFix { chance: other.chance.min(left), ..other });
            }
        }
        let errors = self.errors(search, draft, &moves, &groups, &fixes, &chances);
        (fixes, errors)
    }
}
