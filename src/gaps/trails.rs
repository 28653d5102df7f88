//! The ways by which a beam came to its places, and the cheapest of them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Costs are compared in steps of one over this.
const STEPS_PER_NAT: f32 = 1_000.0;

/// All the ways to one place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct BeamTrail(u32);

impl BeamTrail {
    pub const START: Self = Self(u32::MAX);
}

enum TrailLink {
    Edge {
        before: BeamTrail,
        index: u32,
    },
    /// The ways of `best`, and those of `other`, whose cheapest costs so much more.
    Merge {
        best: BeamTrail,
        other: BeamTrail,
        excess: u32,
    },
}

#[derive(Default)]
pub(super) struct Trails(Vec<TrailLink>);

impl Trails {
    fn add(&mut self, link: TrailLink) -> BeamTrail {
        self.0.push(link);
        BeamTrail(self.0.len() as u32 - 1)
    }

    pub fn extend(&mut self, before: BeamTrail, index: usize) -> BeamTrail {
        self.add(TrailLink::Edge { before, index: index as u32 })
    }

    pub fn merge(&mut self, best: BeamTrail, other: BeamTrail, excess: f32) -> BeamTrail {
        self.add(TrailLink::Merge { best, other, excess: (excess * STEPS_PER_NAT) as u32 })
    }

    /// The edges of the `count` cheapest ways of `trail`.
    pub fn cheapest(&self, trail: BeamTrail, count: usize) -> Vec<Vec<usize>> {
        // Each is listed from its end. A way that is yet to be listed shares so many edges with an earlier one.
        let mut paths: Vec<Vec<usize>> = Vec::new();
        let mut waiting = BinaryHeap::from([Reverse((0u32, 0usize, 0usize, trail))]);
        while let Some(Reverse((cost, earlier, shared, mut at))) = waiting.pop().filter(|_| paths.len() < count) {
            let mut path = paths.get(earlier).map_or_else(Vec::new, |earlier| earlier[..shared].to_vec());
            while let Some(link) = self.0.get(at.0 as usize) {
                at = match *link {
                    TrailLink::Edge { before, index } => {
                        path.push(index as usize);
                        before
                    }
                    TrailLink::Merge { best, other, excess } => {
                        waiting.push(Reverse((cost.saturating_add(excess), paths.len(), path.len(), other)));
                        best
                    }
                };
            }
            paths.push(path);
        }
        paths.iter_mut().for_each(|path| path.reverse());
        paths
    }
}
