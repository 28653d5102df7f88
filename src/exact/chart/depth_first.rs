//! Lists the strings of a chart one distance at a time, in memory that does not grow with their number.
//!
//! Within a distance, a string that follows the input for longer comes first; then the grammar's order of terminals.

use super::Chart;
use super::walk::Walk;
use crate::base::budget::Stop;
use crate::exact::lattice::{FAR, Lattice};
use crate::exact::problem::{Enumerator, Problem, Word};

/// Below this many cells a layer, rebuilding a chart for a larger radius costs more than pruning saves.
const SMALL_CHART: usize = 4096;

pub(crate) struct DepthFirst<'a> {
    problem: Problem<'a>,
    /// The largest distance that will be asked for.
    radius: u32,
    chart: Option<Chart<'a>>,
    walk: Option<Walk>,
    prefix: Word,
}

impl<'a> DepthFirst<'a> {
    pub fn new(problem: Problem<'a>, radius: u32) -> Self {
        let prefix = Vec::with_capacity(problem.ball.len() + 8);
        Self { problem, radius, chart: None, walk: None, prefix }
    }
}

impl<'a> Problem<'a> {
    /// Brings `chart` up to `distance`, on the way to at most `radius`. Returns it if it holds any string.
    pub fn chart_at<'c>(
        &mut self,
        chart: &'c mut Option<Chart<'a>>,
        distance: u32,
        radius: u32,
    ) -> Result<Option<&'c Chart<'a>>, Stop> {
        let Some(spare) = distance.checked_sub(self.ball.faults()) else { return Ok(None) };
        let chart = match chart.take().filter(|_| distance <= self.ball.cap) {
            Some(grown) => chart.insert(grown),
            None => {
                // Pruning is tightest for the present distance, but has to start over past its cap.
                let is_small = self.ball.states() * self.tables.form.len() < SMALL_CHART;
                let cap = if is_small { radius } else { radius.min(distance + spare / 2) };
                self.ball.cap = if self.ball.faults() == 0 { FAR } else { cap };
                chart.insert(Chart::new(self.tables, &self.ball, &self.budget)?)
            }
        };
        chart.grow(&self.ball, distance, &self.budget)?;
        Ok(chart.reaches(&self.ball, distance).then_some(chart))
    }
}

impl Enumerator for DepthFirst<'_> {
    fn next_at(&mut self, distance: u32) -> Result<Option<Word>, Stop> {
        if self.walk.as_ref().is_none_or(|walk| walk.radius != distance) {
            let Some(chart) = self.problem.chart_at(&mut self.chart, distance, self.radius)? else { return Ok(None) };
            let walk = self.walk.insert(Walk::new(chart, &self.problem.ball, distance, &self.problem.budget)?);
            if walk.frames[0].distance == Some(distance) && self.problem.confirms(&[])? {
                return Ok(Some(Vec::new()));
            }
        }
        let Self { problem, chart: Some(chart), walk: Some(walk), prefix, .. } = self else { return Ok(None) };
        while let Some(depth) = walk.frames.len().checked_sub(1) {
            let Some(branch) = walk.frames[depth].branches.next() else {
                walk.pop();
                continue;
            };
            let branch = walk.branches[branch].clone();
            prefix.truncate(depth);
            prefix.push(branch.token);
            if let Some(rest) = walk.forced_rest(&problem.ball, &branch) {
                prefix.extend(rest);
            } else {
                walk.push(chart, &problem.ball, depth, &branch, &problem.budget)?;
                if walk.frames[depth + 1].distance != Some(distance) {
                    continue;
                }
            }
            problem.budget.check()?;
            if problem.confirms(prefix)? {
                return Ok(Some(prefix.clone()));
            }
        }
        Ok(None)
    }
}
