//! The order of a window's paths, and the chance that each is what the author meant.

use crate::patch::Step;
use crate::ranked::candidates::{Facts, candidates, shares};
use crate::ranked::evidence::Evidence;
use crate::ranked::model::Favourite;
use crate::ranked::search::{Move, Search, SlipKind};
use crate::ranked::tuning::TUNING;
use rustc_hash::FxHashSet;

pub(super) struct RankedPath {
    pub moves: Vec<Move>,
    pub cost: f32,
    pub chance: f32,
    /// Whether it costs more than the reranker says, as for a loss or a doubled key.
    pub has_penalty: bool,
    /// Its probability against that of the best.
    odds: f32,
}

pub(super) struct Ranking {
    /// Best first.
    pub paths: Vec<RankedPath>,
    favourite: Option<Favourite>,
}

/// Whether the one edit of `moves` closes a string or comment, and the code that it hid then parses.
fn only_reveals_code(search: &Search<'_, '_>, moves: &[Move]) -> bool {
    let reveals = |[taken, next]: &[Move; 2]| {
        search.slip(taken) == Some(SlipKind::OpenProse) && matches!(next.step, Step::Stretch)
    };
    moves.iter().filter(|taken| taken.step.is_edit()).count() == 1 && moves.array_windows().any(reveals)
}

impl Ranking {
    pub fn new(search: &Search<'_, '_>, evidence: &Evidence, count: usize) -> Self {
        let model = search.scorer.parts();
        let calibration = &model.calibration;
        let (found, trouble) = candidates(search, evidence, count);
        let costed = found.into_iter().map(|mut one| {
            ((model.rerank(&mut one.features, &one.kinds) + one.facts.penalty, one.facts), one.path.moves)
        });
        let mut costed: Vec<_> = costed.collect();
        costed.sort_by(|((a, _), _), ((b, _), _)| a.total_cmp(b));
        let (costs, moves): (Vec<(f32, Facts)>, Vec<_>) = costed.into_iter().unzip();
        let Some(&(least, facts)) = costs.first() else { return Self { paths: Vec::new(), favourite: None } };
        let shares = shares(&costs);
        let favourite = facts.favourite(shares[0], &calibration.trouble, &trouble);

        let mut shapes = FxHashSet::default();
        let mut paths: Vec<RankedPath> = Vec::with_capacity(costs.len());
        for (((cost, facts), share), moves) in costs.into_iter().zip(shares).zip(moves) {
            let chance = match paths.first() {
                None if only_reveals_code(search, &moves) => {
                    calibration.chance(favourite).max(share * TUNING.revealed_code_chance)
                }
                None => calibration.chance(favourite),
                Some(_) => calibration.chance_of_other(favourite, share),
            };
            // A list of repairs that differ only in names would show the reader one idea.
            let repetition = if shapes.insert(facts.shape) { 0.0 } else { TUNING.same_shape_cost };
            let has_penalty = facts.penalty > 0.0;
            paths.push(RankedPath { moves, cost: cost + repetition, chance, has_penalty, odds: (least - cost).exp() });
        }
        paths.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        Self { paths, favourite: Some(favourite) }
    }

    /// The chance that the edits of `best` with the indices in `group` are right, whatever is done about the other
    /// errors of the window. It has `errors` in all.
    pub fn chance_of_part(&self, search: &Search<'_, '_>, best: &[Move], group: &[usize], errors: usize) -> f32 {
        let Some(favourite) = self.favourite else { return 0.0 };
        let has = |path: &RankedPath, wanted: &Move| {
            let here = &path.moves[path.moves.partition_point(|taken| taken.at < wanted.at)..];
            here.iter().take_while(|taken| taken.at == wanted.at).any(|taken| taken.identity() == wanted.identity())
        };
        let agreeing = self.paths.iter().filter(|path| group.iter().all(|&index| has(path, &best[index])));
        let share = agreeing.map(|path| path.odds).sum::<f32>() / self.paths.iter().map(|path| path.odds).sum::<f32>();
        let own = Facts::of(search, group.iter().map(|&index| &best[index]));
        let calibration = &search.scorer.parts().calibration;
        // The signs of trouble are those of the whole window, so the error takes its part of them.
        let trouble = favourite.trouble.min(favourite.trouble / errors as f32);
        let part =
            Favourite { share: share.max(favourite.share), trouble, ..own.favourite(0.0, &calibration.trouble, &[]) };
        calibration.chance(part).max(calibration.chance(favourite))
    }
}
