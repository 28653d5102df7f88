//! The likeliest paths through the lattice, from left to right. It finds short fills, and may miss any other.

use super::lattice::{EdgeText, NodeId, SILENT};
use super::pricing::{Pricing, Recollection};
use super::trails::{BeamTrail, Trails};
use super::tuning::OTHER_MODE;
use super::walk::{LatticeWalk, Walker};
use crate::base::budget::{Budget, Stop};
use crate::ranked::model::Code;
use crate::syntax::lex::Kind;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// A path is dropped once it costs this much more than the best at its place.
const MARGIN: f32 = 30.0;
/// How many paths go on at a place in a piece, by how many bytes of that piece it has behind it.
const WIDTHS: [(usize, usize); 3] = [(40, 200), (200, 32), (usize::MAX, 8)];
/// The blocks that may be opened or closed for one line whose column is not known.
pub(super) const MOST_BLOCKS: usize = 128;
/// Only so many fills of one length may go on to begin a string or comment that takes in the next piece.
const PROSE_FILLS: usize = 12;
/// What a token is taken to cost more if the next piece cannot come right after it.
const GOING_ON: f32 = 3.0;

/// How hard a gap is searched.
#[derive(Clone, Copy)]
pub(super) struct GapEffort {
    /// The tokens of a fill.
    pub length: usize,
    /// The fills of one length that are tried, and those of them that are made longer.
    pub tried: usize,
    pub extended: usize,
    /// The paths that are listed.
    pub paths: usize,
}

#[derive(Clone, Copy)]
struct PathEnd {
    walker: Walker,
    so_far: Recollection,
    cost: f32,
    trail: BeamTrail,
}

pub(super) struct Beam<'a, 'w, 'l, 'm> {
    walk: &'a mut LatticeWalk<'w, 'l, 'm>,
    pricing: &'a mut Pricing<'l>,
    effort: GapEffort,
    budget: &'a Budget,
    agenda: BTreeMap<(usize, u8), Vec<PathEnd>>,
    trails: Trails,
    has_dropped: bool,
}

/// What a beam found.
pub(super) struct BeamPaths {
    /// The edges of each, cheapest first.
    pub paths: Vec<Vec<usize>>,
    /// Whether it followed every path, so that there is none if it found none.
    pub is_complete: bool,
}

impl<'a, 'w, 'l, 'm> Beam<'a, 'w, 'l, 'm> {
    pub fn new(
        walk: &'a mut LatticeWalk<'w, 'l, 'm>,
        pricing: &'a mut Pricing<'l>,
        effort: GapEffort,
        budget: &'a Budget,
    ) -> Self {
        Self { walk, pricing, effort, budget, agenda: BTreeMap::new(), trails: Trails::default(), has_dropped: false }
    }

    pub fn search(mut self, walker: Walker, so_far: Recollection) -> Result<BeamPaths, Stop> {
        self.schedule(PathEnd { walker, so_far, cost: 0.0, trail: BeamTrail::START });
        let (mut last_stage, mut repeats) = ((0, 0), 0);
        let mut paths = Vec::new();
        while let Some((stage, mut ends)) = self.agenda.pop_first() {
            self.budget.check()?;
            (last_stage, repeats) = (stage, if stage == last_stage { repeats + 1 } else { 0 });
            if stage.0 == usize::MAX {
                ends.sort_by(|a, b| a.cost.total_cmp(&b.cost));
                let all = ends[1..]
                    .iter()
                    .fold(ends[0].trail, |all, other| self.trails.merge(all, other.trail, other.cost - ends[0].cost));
                paths = self.trails.cheapest(all, self.effort.paths);
            } else if let Some(gap) = self.walk.lattice.gap_at(ends[0].walker.node) {
                self.search_gap(gap, ends)?;
            } else if repeats < MOST_BLOCKS {
                self.read_on(ends);
            } else {
                self.has_dropped = true;
            }
        }
        Ok(BeamPaths { paths, is_complete: !self.has_dropped })
    }

    fn schedule(&mut self, end: PathEnd) {
        self.agenda.entry(self.walk.lattice.stage(end.walker.node)).or_default().push(end);
    }

    fn extended(&mut self, from: &PathEnd, index: usize, walker: Walker) -> PathEnd {
        let (mut cost, so_far) = self.pricing.price(self.walk.lattice, from.so_far, index);
        let left_mode = self.walk.machine.nests.modes(from.walker.state.nest).top();
        if self.walk.lattice.edges[index].mode.is_some_and(|mode| mode != left_mode) {
            cost += OTHER_MODE;
        }
        PathEnd { walker, so_far, cost: from.cost + cost, trail: self.trails.extend(from.trail, index) }
    }

    fn follow(&mut self, from: &PathEnd, index: usize) {
        if let Some(walker) = self.walk.step(from.walker, index) {
            let end = self.extended(from, index, walker);
            self.schedule(end);
        }
    }

    /// The cheapest `width` of `ends` at each node, in order. Those with the same future become one.
    fn pruned(&mut self, mut ends: Vec<PathEnd>, width: usize) -> Vec<PathEnd> {
        if ends.len() < 2 {
            return ends;
        }
        ends.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let mut kept: Vec<PathEnd> = Vec::new();
        let mut places: FxHashMap<(Walker, Recollection), usize> = FxHashMap::default();
        // Readings of a piece differ too much in cost to be compared, so each node has its own count and its own best.
        let mut nodes: FxHashMap<NodeId, (usize, f32)> = FxHashMap::default();
        for end in &ends {
            let (count, best) = nodes.entry(end.walker.node).or_insert((0, end.cost));
            match places.get(&(end.walker, end.so_far)) {
                Some(&place) => {
                    kept[place].trail = self.trails.merge(kept[place].trail, end.trail, end.cost - kept[place].cost)
                }
                None if *count < width && end.cost <= *best + MARGIN => {
                    *count += 1;
                    places.insert((end.walker, end.so_far), kept.len());
                    kept.push(*end);
                }
                None => self.has_dropped = true,
            }
        }
        kept
    }

    fn read_on(&mut self, mut ends: Vec<PathEnd>) {
        // At the start of a piece nothing has yet tested the fills.
        if let Some(behind) = self.walk.lattice.bytes_behind(ends[0].walker.node).filter(|&behind| behind > 0) {
            let width = WIDTHS.iter().find(|(bytes, _)| behind <= *bytes).map_or(1, |&(_, width)| width);
            ends = self.pruned(ends, width);
        }
        for end in &ends {
            self.walk.lattice.edges_from(end.walker.node).for_each(|index| self.follow(end, index));
        }
    }

    fn search_gap(&mut self, gap: usize, mut ends: Vec<PathEnd>) -> Result<(), Stop> {
        let plan = &self.walk.lattice.plans[gap];
        let mut exits: FxHashMap<u32, (Vec<usize>, Vec<usize>)> = FxHashMap::default();
        let mut next = None;
        for _ in 0..=self.effort.length + plan.forced.len() + plan.least as usize {
            self.budget.check()?;
            ends = self.pruned(ends, self.effort.tried);
            for (rank, end) in ends.iter().enumerate() {
                let lattice = &mut *self.walk.lattice;
                let (into_prose, others) = exits.entry(end.walker.node).or_insert_with(|| {
                    let all = lattice.edges_from(end.walker.node);
                    let ways = all.filter(|&index| !matches!(lattice.edges[index].text, EdgeText::Written { .. }));
                    ways.partition(|&index| lattice.is_prose(index))
                });
                let into_prose = if rank < PROSE_FILLS { &into_prose[..] } else { &[] };
                others.iter().chain(into_prose).for_each(|&index| self.follow(end, index));
                next = next.or_else(|| self.first_code(others));
            }
            self.has_dropped |= ends.len() > self.effort.extended.min(PROSE_FILLS);
            ends.truncate(self.effort.extended);
            ends = self.longer(gap, &ends, next);
        }
        self.has_dropped |= !ends.is_empty();
        Ok(())
    }

    /// The code of the token that the piece behind these `exits` most plainly starts with.
    fn first_code(&mut self, exits: &[usize]) -> Option<Code> {
        let lattice = &mut *self.walk.lattice;
        let plain = exits.iter().find(|&&index| matches!(lattice.edges[index].text, EdgeText::Exit { .. }))?;
        let mut first =
            lattice.edges_from(lattice.edges[*plain].to).filter(|&index| lattice.edges[index].symbol != SILENT);
        let first = first.next_back()?;
        Some(self.pricing.scorer.code(self.pricing.category(lattice, first)))
    }

    /// The likeliest ways to write one more token after `ends`, where the piece after the gap starts with `next`.
    fn longer(&mut self, gap: usize, ends: &[PathEnd], next: Option<Code>) -> Vec<PathEnd> {
        let scorer = self.pricing.scorer;
        let mut costs = vec![0.0; scorer.parts().symbols.len()];
        let mut moves: Vec<(f32, usize, Kind)> = Vec::new();
        for (place, end) in ends.iter().enumerate() {
            scorer.parts().tokens.fill_costs(end.so_far.context, &mut costs);
            for kind in self.walk.machine.expected(end.walker.state).flatten() {
                if self.walk.lattice.edges_with(end.walker.node, kind.into()).is_empty()
                    || !self.walk.rule_allows(end.walker, gap, kind)
                {
                    continue;
                }
                let (lattice, code) = (&*self.walk.lattice, scorer.code(kind));
                let own = self.pricing.setting(lattice, end.so_far, kind, code)
                    + self.pricing.writing(lattice, end.so_far, kind, costs[usize::from(code)]);
                let ahead = next.map_or(0.0, |next| scorer.pair(code, next).min(GOING_ON));
                moves.push((end.cost + own + ahead, place, kind));
            }
        }
        if moves.len() > self.effort.tried {
            moves.select_nth_unstable_by(self.effort.tried, |a, b| {
                a.0.total_cmp(&b.0).then((a.1, a.2).cmp(&(b.1, b.2)))
            });
            moves.truncate(self.effort.tried);
            self.has_dropped = true;
        }
        let mut longer = Vec::new();
        for (_, place, kind) in moves {
            let steps: Vec<_> = self.walk.write(ends[place].walker, kind).collect();
            longer.extend(steps.into_iter().map(|(index, walker)| self.extended(&ends[place], index, walker)));
        }
        longer
    }
}
