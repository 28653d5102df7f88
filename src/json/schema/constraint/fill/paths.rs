//! The graph that a search has explored, and its cheapest paths.

use super::choices::TextChoice;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A step that writes some text into a gap.
pub(super) struct FillStep {
    pub from: usize,
    pub to: usize,
    pub gap: usize,
    pub choice: TextChoice,
}

/// The paths from node 0 to a goal, cheapest first. Of equal ones, that with the earlier steps comes first.
pub(super) struct FillPaths<'g> {
    steps: &'g [FillStep],
    /// For each node, the steps from it that lead to the goal, and the least cost of that.
    onward: Vec<Vec<usize>>,
    distances: Vec<u64>,
    goal: usize,
    /// Beginnings of paths: a step, the beginning before it, and the cost so far.
    begun: Vec<(usize, Option<usize>, u64)>,
    queue: BinaryHeap<(Reverse<u64>, usize)>,
}

impl<'g> FillPaths<'g> {
    pub fn new(steps: &'g [FillStep], nodes: usize, goal: usize) -> Self {
        let (mut inward, mut onward) = (vec![Vec::new(); nodes], vec![Vec::new(); nodes]);
        steps.iter().for_each(|step| inward[step.to].push(step));
        let (mut distances, mut queue) = (vec![u64::MAX; nodes], BinaryHeap::from([Reverse((0, goal))]));
        while let Some(Reverse((distance, node))) = queue.pop() {
            if distances[node] == u64::MAX {
                distances[node] = distance;
                queue.extend(
                    inward[node].iter().map(|step| Reverse((distance + u64::from(step.choice.cost), step.from))),
                );
            }
        }
        for (index, step) in steps.iter().enumerate().filter(|(_, step)| distances[step.to] < u64::MAX) {
            onward[step.from].push(index);
        }
        let mut paths = Self { steps, onward, distances, goal, begun: Vec::new(), queue: BinaryHeap::new() };
        paths.extend(0, None, 0);
        paths
    }

    fn extend(&mut self, node: usize, before: Option<usize>, cost: u64) {
        for &index in self.onward[node].iter().rev() {
            let step = &self.steps[index];
            let cost = cost + u64::from(step.choice.cost);
            self.queue.push((Reverse(cost + self.distances[step.to]), self.begun.len()));
            self.begun.push((index, before, cost));
        }
    }

    /// The beginnings of paths that are kept.
    pub fn size(&self) -> usize {
        self.begun.len()
    }
}

impl<'g> Iterator for FillPaths<'g> {
    type Item = Vec<&'g FillStep>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (_, last) = self.queue.pop()?;
            let (step, _, cost) = self.begun[last];
            if self.steps[step].to == self.goal {
                let way = std::iter::successors(Some(last), |&at| self.begun[at].1);
                let mut path: Vec<_> = way.map(|at| &self.steps[self.begun[at].0]).collect();
                path.reverse();
                return Some(path);
            }
            self.extend(self.steps[step].to, Some(last), cost);
        }
    }
}
