//! Lists the strings of a chart in the order of a ranker's step costs and then of edit weights, by A* over prefixes.
//!
//! The chart gives the number of edits that each prefix still needs, which bounds their weight from below. Where that
//! bound is too weak the search could fan out for ever; so once its effort is spent, it takes the best prefix straight
//! down to a sentence, and the order is no longer exact.

use super::Chart;
use super::walk::Walk;
use crate::Ranker;
use crate::base::budget::Stop;
use crate::exact::lattice::{WeighedPath, Weights};
use crate::exact::problem::{Problem, Word};
use crate::grammar::TerminalInfo;
use crate::limits;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

/// The prefixes that may be extended before the first result, and more for each result.
const EFFORT: usize = 20_000;
const EFFORT_PER_RESULT: usize = 100;

/// A prefix to extend or a sentence to give out. The fields up to `age` are its priority.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Open {
    /// The bits of the sum of step costs, which order as the sums do since none is negative.
    steps: u64,
    weight: u64,
    /// Among equals the newest goes first, so that the search runs to a sentence instead of fanning out.
    age: Reverse<usize>,
    frame: usize,
    /// None for the frame's own prefix, as a sentence.
    branch: Option<usize>,
}

/// What this search adds to each frame of the walk.
struct WeighedPrefix {
    parent: usize,
    branch: usize,
    paths: Vec<WeighedPath>,
}

pub(crate) struct BestFirst<'a> {
    problem: Problem<'a>,
    chart: Chart<'a>,
    walk: Walk,
    weights: Weights,
    ranker: Option<(Arc<dyn Ranker>, &'a [TerminalInfo])>,
    nodes: Vec<WeighedPrefix>,
    heap: BinaryHeap<Reverse<Open>>,
    opened: usize,
    effort: usize,
    /// The next step of a run straight down.
    dive: Option<Open>,
}

impl<'a> BestFirst<'a> {
    pub fn new(
        mut problem: Problem<'a>,
        radius: u32,
        weights: Weights,
        ranker: Option<(Arc<dyn Ranker>, &'a [TerminalInfo])>,
    ) -> Result<Self, Stop> {
        problem.ball.cap = radius;
        let mut chart = Chart::new(problem.tables, &problem.ball, &problem.budget)?;
        chart.grow(&problem.ball, radius, &problem.budget)?;
        let walk = Walk::new(&chart, &problem.ball, radius, &problem.budget)?;
        let nodes = vec![WeighedPrefix { parent: 0, branch: 0, paths: Weights::START.to_vec() }];
        let mut search = Self {
            problem,
            chart,
            walk,
            weights,
            ranker,
            nodes,
            heap: BinaryHeap::new(),
            opened: 0,
            effort: EFFORT,
            dive: None,
        };
        search.open(0, 0.0);
        Ok(search)
    }

    fn prefix(&self, mut frame: usize) -> Word {
        let mut word = Vec::new();
        while frame != 0 {
            word.push(self.walk.branches[self.nodes[frame].branch].token);
            frame = self.nodes[frame].parent;
        }
        word.reverse();
        word
    }

    /// The paths down a branch that can still be finished, and the least that a finished one weighs.
    fn follow(&self, frame: usize, branch: usize) -> (Vec<WeighedPath>, u64) {
        let (branch, radius, mut least) = (&self.walk.branches[branch], self.walk.radius, u64::MAX);
        let mut paths = self.weights.step(&self.problem.ball, &self.nodes[frame].paths, branch.token, radius);
        paths.retain(|path| {
            let mut moves = self.walk.moves(branch).iter();
            let Some(step) = moves.find(|step| step.state == path.state && path.edits + step.left <= radius) else {
                return false;
            };
            least = least.min(path.weight + self.weights.at_least(path.state, step.left));
            true
        });
        (paths, least)
    }

    fn open(&mut self, frame: usize, steps: f64) {
        let named = |(_, names): &(_, &'a [TerminalInfo])| {
            self.prefix(frame).iter().map(|token| &*names[token.index()].name).collect()
        };
        let prefix: Vec<&str> = self.ranker.as_ref().map(named).unwrap_or_default();
        let branches = self.walk.frames[frame].branches.clone().rev().map(Some);
        for branch in branches.chain(self.walk.frames[frame].distance.map(|_| None)) {
            let (mut steps, weight) = match branch {
                Some(branch) => (steps, self.follow(frame, branch).1),
                None => (steps, self.weights.finish(&self.problem.ball, &self.nodes[frame].paths, self.walk.radius)),
            };
            if let (Some(branch), Some((ranker, names))) = (branch, &self.ranker) {
                steps += ranker.step(&prefix, &names[self.walk.branches[branch].token.index()].name).max(0.0);
            }
            self.opened += 1;
            let mut open = Some(Open { steps: steps.to_bits(), weight, age: Reverse(self.opened), frame, branch });
            if self.effort == 0 && (self.dive.is_none() || open < self.dive) {
                std::mem::swap(&mut open, &mut self.dive);
            }
            self.heap.extend(open.map(Reverse));
        }
    }

    /// The best string not yet given out, with its distance.
    pub fn next(&mut self) -> Result<Option<(Word, u32)>, Stop> {
        while let Some(Open { steps, frame, branch, .. }) = self.dive.take().or_else(|| Some(self.heap.pop()?.0)) {
            self.effort = self.effort.saturating_sub(1);
            self.problem.budget.check()?;
            let bytes = self.heap.len() * size_of::<Open>() + self.nodes.len() * 128;
            Stop::within("the decoder", bytes, limits::CHART_BYTES / 2, "bytes")?;
            if let Some(branch) = branch {
                self.nodes.push(WeighedPrefix { parent: frame, branch, paths: self.follow(frame, branch).0 });
                let branch = self.walk.branches[branch].clone();
                self.walk.push(&self.chart, &self.problem.ball, frame, &branch, &self.problem.budget)?;
                self.open(self.nodes.len() - 1, f64::from_bits(steps));
            } else if let Some(distance) = self.walk.frames[frame].distance {
                let word = self.prefix(frame);
                if self.problem.confirms(&word)? {
                    self.effort += EFFORT_PER_RESULT;
                    return Ok(Some((word, distance)));
                }
            }
        }
        Ok(None)
    }
}
