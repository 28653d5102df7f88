//! What edits weigh in the order of results, under per-token costs and a caret.

use super::{Ball, Lattice};
use crate::grammar::Terminal;
use rustc_hash::FxHashMap;

/// The lightest way to reach `state` with `edits` edits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WeighedPath {
    pub state: u32,
    pub edits: u32,
    pub weight: u64,
}

/// An edit weighs its token's cost in the high half of a number, and one more than its distance from the caret in the
/// low half; so the caret and the number of edits only break ties.
#[derive(Clone, Debug, Default)]
pub(crate) struct Weights {
    pub costs: FxHashMap<Terminal, u32>,
    /// The state nearest to the caret.
    pub caret: Option<usize>,
}

impl Weights {
    pub const START: [WeighedPath; 1] = [WeighedPath { state: 0, edits: 0, weight: 0 }];

    pub fn is_uniform(&self) -> bool {
        self.costs.is_empty() && self.caret.is_none()
    }

    fn cost(&self, token: Option<Terminal>) -> u64 {
        // The cap keeps a sum over any radius within its half.
        u64::from(token.and_then(|token| self.costs.get(&token)).map_or(1, |&cost| cost.min(1 << 24))) << 32
    }

    /// The least that `edits` more edits can weigh, from `state` on.
    pub fn at_least(&self, state: u32, edits: u32) -> u64 {
        let cheapest = u64::from(self.costs.values().all(|&cost| cost > 0)) << 32;
        u64::from(edits) * (cheapest + self.away(state as usize, usize::MAX))
    }

    fn away(&self, from: usize, to: usize) -> u64 {
        1 + self.caret.map_or(0, |caret| from.saturating_sub(caret).max(caret.saturating_sub(to)) as u64)
    }

    fn deleted(&self, ball: &Ball, path: WeighedPath) -> WeighedPath {
        let (at, slot) = (path.state as usize, &ball.slots[path.state as usize]);
        let weight = if slot.optional { 0 } else { self.cost(slot.token()) + self.away(at, at + 1) };
        WeighedPath { state: path.state + 1, edits: path.edits + slot.deletion(), weight: path.weight + weight }
    }

    /// The paths within `radius` that read `token` after one of `paths`.
    pub fn step(&self, ball: &Ball, paths: &[WeighedPath], token: Terminal, radius: u32) -> Vec<WeighedPath> {
        let (mut next, cost) = (Vec::new(), self.cost(Some(token)));
        for &(mut path) in paths {
            let weight = path.weight + cost + self.away(path.state as usize, path.state as usize);
            next.push(WeighedPath { edits: path.edits + ball.insertion(token), weight, ..path });
            while path.edits <= radius && (path.state as usize) < ball.len() {
                let at = path.state as usize;
                let edits = ball.reading(at, token);
                let replacement = cost.max(self.cost(ball.slots[at].token())) + self.away(at, at + 1);
                let weight = path.weight + if edits == 0 { 0 } else { replacement };
                next.push(WeighedPath { state: path.state + 1, edits: path.edits + edits, weight });
                path = self.deleted(ball, path);
            }
        }
        next.retain(|path| path.edits <= radius);
        next.sort_unstable_by_key(|path| (path.state, path.edits, path.weight));
        next.dedup_by(|later, kept| later.state == kept.state && later.weight >= kept.weight);
        next
    }

    /// The weight of stopping after one of `paths`.
    pub fn finish(&self, ball: &Ball, paths: &[WeighedPath], radius: u32) -> u64 {
        let stops = paths.iter().filter(|path| path.edits + ball.final_cost(path.state as usize) <= radius);
        let rest = |&path: &WeighedPath| {
            (path.state as usize..ball.len()).fold(path, |path, _| self.deleted(ball, path)).weight
        };
        stops.map(rest).min().unwrap_or(u64::MAX)
    }

    /// The weight of the lightest alignment with `word` within `radius`.
    pub fn of_word(&self, ball: &Ball, word: &[Terminal], radius: u32) -> u64 {
        let paths = word.iter().fold(Self::START.to_vec(), |paths, &token| self.step(ball, &paths, token, radius));
        self.finish(ball, &paths, radius)
    }
}
