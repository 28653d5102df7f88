//! What the calibration sees of a window.

use super::{edit_kind, scale, wide};
use crate::patch::Step;
use crate::ranked::model::Template;
use crate::ranked::search::{Move, Path, Search};

/// Signs that none of `paths` may be right, taken from the cheapest: what edits it needs, and how odd the text is.
pub(crate) fn trouble_features(search: &Search<'_, '_>, paths: &[Path]) -> Vec<u32> {
    let Some(Path { moves, .. }) = paths.first() else { return Vec::new() };
    let edits: Vec<&Move> = moves.iter().filter(|taken| taken.step.is_edit()).collect();
    let count = scale(edits.len());
    let slips: f32 = edits.iter().map(|taken| taken.costs.total()).sum();
    let oddness = moves.iter().map(|taken| taken.costs.total()).sum::<f32>() / moves.len() as f32;
    let mut signs = vec![
        Template::Trouble.of([]),
        Template::TroubleEdits.of([count]),
        Template::TroubleLength.of([scale(moves.len())]),
        Template::TroubleCost.of([scale(slips.max(0.0) as usize)]),
        Template::TroubleOddness.of([(2.0 * oddness) as u32]),
        Template::TroublePaths.of([scale(paths.len())]),
    ];
    for taken in edits {
        let kind = edit_kind(search, taken);
        let mut written = 0;
        search.terminals(taken, |_, code| written = wide(code));
        let typed = if matches!(taken.step, Step::Insert(_)) { 0 } else { wide(taken.code) };
        signs.extend([
            Template::TroubleKind.of([kind]),
            Template::TroubleEdit.of([kind, typed, written]),
            Template::TroubleEditAndNext.of([kind, written, wide(taken.code)]),
            Template::TroubleEditAndPrevious.of([
                kind,
                written,
                wide(search.scorer.code(search.machine.syntax.plain_symbol(taken.state.last))),
            ]),
        ]);
    }
    signs.sort_unstable();
    signs.dedup();
    signs
}
