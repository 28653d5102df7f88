//! How much of a window one walk explores.

use crate::ranked::tuning::TUNING;

#[derive(Clone, Copy)]
pub(crate) struct Breadth {
    /// The hypotheses that go on from one place.
    pub(super) width: usize,
    /// How much dearer than the best they may look.
    pub(super) margin: f32,
    /// Those that may edit, and those that may take another reading.
    pub(super) editors: usize,
    pub(super) readers: usize,
    /// The share of the usual insertions and substitutions that a place tries.
    pub(super) tries: f32,
    /// So many tokens up to a failure are near it.
    pub(super) near_tokens: usize,
    /// Further back, only brackets are edited at a place that the localiser trusts more than this.
    pub(super) most_trust: f32,
    /// The paths that the reranker sees.
    pub paths: usize,
    /// A repair whose edits cost more than this may only be the best of those that the walk can see.
    pub(super) most_cost: f32,
}

impl Breadth {
    /// The likeliest edits at the likeliest places, for a list of `results`.
    pub(super) fn narrow(effort: usize, results: usize) -> Self {
        let margin = TUNING.narrow_margin + TUNING.narrow_margin_per_doubling * effort.ilog2() as f32;
        let lists_several_edits = results > 1 && effort > 1;
        Self {
            width: TUNING.narrow_width,
            margin: if results > 1 { margin + TUNING.narrow_list_margin } else { margin },
            editors: TUNING.narrow_editors,
            readers: TUNING.narrow_readers,
            tries: TUNING.narrow_tries,
            near_tokens: if lists_several_edits { TUNING.narrow_list_tokens } else { TUNING.narrow_tokens },
            most_trust: TUNING.narrow_trust,
            paths: TUNING.narrow_paths + results,
            most_cost: if lists_several_edits { TUNING.narrow_list_cost } else { TUNING.narrow_cost },
        }
    }

    pub(super) fn full(effort: usize) -> Self {
        Self {
            width: TUNING.beam_width * effort,
            margin: TUNING.beam_margin + TUNING.margin_per_doubling * effort.ilog2() as f32,
            editors: TUNING.editors * effort,
            readers: TUNING.readers * effort,
            tries: effort as f32,
            near_tokens: TUNING.near_tokens,
            most_trust: f32::INFINITY,
            paths: TUNING.reranked_paths,
            most_cost: f32::INFINITY,
        }
    }
}
