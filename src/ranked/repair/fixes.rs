//! From the paths of one search to the fixes of its window: reranked, written out and read again.

use super::Job;
use crate::patch::Renderer;
use crate::patch::Step;
use crate::patch::draft::{Draft, Placed};
use crate::ranked::features::features;
use crate::ranked::search::{Move, Path, Search};
use crate::syntax::lex::{END, LineChoice};
use crate::{Edit, SyntaxError};
use rustc_hash::FxHashSet;

/// The paths that the reranker sees at the least. It is the same for all small `top`, so that their orders agree.
pub(crate) const RERANKED: usize = 48;
/// A window with more edits than this gets fewer paths: each is long, and nobody reads its alternatives.
const MANY_EDITS: u32 = 12;
/// What a repair loses for differing from a better one only in names or literals.
const SAME_SHAPE_COST: f32 = 6.0;

/// One way to mend a window.
pub(super) struct Choice {
    pub cost: f32,
    pub edits: Vec<Placed>,
    /// For each edit, the index of its move.
    pub moves: Vec<usize>,
    pub distance: u32,
    /// The part of `distance` that is line ends and indentation.
    pub layout_edits: u32,
}

/// The paths of `search` with their costs, best first.
fn rerank(search: &Search<'_, '_>, count: usize) -> Vec<(f32, Path)> {
    let paths = search.paths(if search.edits() > MANY_EDITS { count / 4 } else { count });
    let model = search.scorer.parts();
    let costs = features(search, &paths).into_iter().map(|(mut features, kinds)| {
        features.keep_bags(&kinds, &model.learned_edits);
        model.reranker.cost(&features) + model.other_edit_cost * (kinds.len() - features.bags.len()) as f32
    });
    let mut ranked: Vec<(f32, Path)> = costs.zip(paths).collect();
    // Training never saw a caret, so the reranker gives it too little weight.
    for (cost, path) in &mut ranked {
        let edits = path.moves.iter().filter(|taken| taken.step.is_edit());
        *cost += edits.map(|taken| search.caret_cost(taken.at, taken.token)).sum::<f32>();
    }
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut shapes = FxHashSet::default();
    for (cost, _) in ranked.iter_mut().filter(|(_, path)| !shapes.insert(path.shape)) {
        *cost += SAME_SHAPE_COST;
    }
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    ranked
}

/// The edits of `moves`, if the text that they give is read without error to the window's end.
pub(crate) fn write(search: &mut Search<'_, '_>, moves: &[Move]) -> Option<Vec<(Edit, usize)>> {
    let columns = search.machine.nests.columns(search.window.state.nest);
    let readings: Vec<_> = search.readings.iter().map(|reading| &reading.new).collect();
    let steps: Vec<_> =
        moves.iter().map(|&Move { step, at, token, .. }| crate::patch::PlacedStep { step, at, token }).collect();
    let edits = Renderer::new(search.machine.syntax, search.scorer, search.text, &readings, columns).render(&steps);
    let (first, last) = (edits.first()?.0.start, edits.last()?.0.end);
    // Reading starts a token early, since an edit may change how the token before it is read.
    let from =
        &moves[moves[..=edits[0].1].iter().rposition(|taken| taken.token.end < first && taken.at < first).unwrap_or(0)];
    let text = search.text;
    let offset = text.floor_char_boundary(from.at.min(first).saturating_sub(256));
    let end = text.ceil_char_boundary(search.end.max(last).saturating_add(4096));
    let shifted: Vec<Edit> =
        edits.iter().map(|(edit, _)| Edit::new(edit.start - offset..edit.end - offset, &edit.text)).collect();
    let patched = Edit::apply(&text[offset..end], &shifted);
    let is_last = moves.last().is_some_and(|finish| finish.token.kind == END);
    let until = if is_last { usize::MAX } else { patched.len() - (end - search.end.max(last)) };
    let start = Some(from.at - offset).filter(|_| from.at <= first)?;
    let refused = search.machine.run(&patched, start, from.state, |token, _| token.end < until).2;
    refused.is_none().then_some(edits)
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
        draft: &Draft<'_>,
    ) -> Option<(Vec<Choice>, Vec<SyntaxError>)> {
        let pool = self.pool();
        let (mut choices, mut groups): (Vec<Choice>, Vec<Vec<usize>>) = (Vec::new(), Vec::new());
        let mut best = Vec::new();
        for (cost, Path { moves, .. }) in rerank(search, RERANKED.max(2 * pool)) {
            // With several errors in the window, each needs its share of alternatives.
            if choices.len() >= (pool + 1) * groups.len().max(1) || (pool <= 1 && !choices.is_empty()) {
                break;
            }
            let Some(written) = write(search, &moves) else { continue };
            let Some(edits) = written.iter().map(|(edit, _)| draft.locate(edit)).collect::<Option<Vec<_>>>() else {
                continue;
            };
            // A choice that makes all the edits of a better one adds nothing to it.
            let made: FxHashSet<&Placed> = edits.iter().collect();
            if choices.iter().any(|known| known.edits.iter().all(|edit| made.contains(edit))) {
                continue;
            }
            let counted = moves.iter().filter(|taken| taken.step.is_edit() && !matches!(taken.step, Step::Fill(_)));
            let layout_edits = counted.clone().filter(|taken| is_layout_edit(search, taken)).count() as u32;
            let distance = counted.count() as u32;
            if choices.is_empty() {
                groups = super::report::group(search, &moves);
                best = moves;
            }
            choices.push(Choice {
                cost,
                edits,
                moves: written.iter().map(|edit| edit.1).collect(),
                distance,
                layout_edits,
            });
        }
        let errors = self.errors(search, draft, &best, &groups, &choices);
        (!choices.is_empty()).then_some((choices, errors))
    }
}
