//! Why holes cannot be filled: a minimal set of the given tokens that already rules it out.

use super::question::Question;
use crate::base::budget::Stop;
use crate::exact::lattice::{Ball, Fits};
use crate::exact::problem::Problem;
use crate::grammar::Terminal;
use crate::{Answer, Engine, limits};
use std::ops::Range;
use std::time::Duration;

/// An explanation is a courtesy, and must not hold up the answer for long.
pub(super) const PATIENCE: Duration = Duration::from_secs(2);

pub(super) fn record(conflict: Result<Option<Vec<Range<usize>>>, Stop>, answer: &mut Answer) {
    match conflict {
        Ok(conflict) => answer.conflict = conflict,
        Err(stop) => answer.notes.push(format!("the conflicting tokens were not found: {stop}")),
    }
}

/// A minimal part of the tokens `kept` with which `can_fill` fails, as it does with all of them.
pub(super) fn minimal_set<T: Clone>(
    mut kept: Vec<T>,
    can_fill: impl Fn(&[T]) -> Result<bool, Stop>,
) -> Result<Vec<T>, Stop> {
    // Turn ever smaller blocks into holes. After the blocks of one, no token that is left can go.
    let mut block = kept.len();
    while block > 0 {
        let mut at = 0;
        while at < kept.len() {
            let rest = [&kept[..at], &kept[kept.len().min(at + block)..]].concat();
            if can_fill(&rest)? { at += block } else { kept = rest }
        }
        block = if block == 1 { 0 } else { block.min(kept.len().max(2)).div_ceil(2) };
    }
    Ok(kept)
}

impl Question<'_> {
    pub(super) fn explain(&self, answer: &mut Answer) {
        record(self.conflict(), answer);
    }

    /// None if the grammar has completions, and only their texts were rejected.
    fn conflict(&self) -> Result<Option<Vec<Range<usize>>>, Stop> {
        Stop::within("the input", self.ball.len(), limits::EXPLAINED_TOKENS, "tokens")?;
        let problem = Problem { budget: self.budget.at_most(PATIENCE), ..self.problem()? };
        let kept: Vec<usize> = (0..self.ball.len()).filter(|&at| !self.ball.slots[at].is_hole()).collect();
        if self.can_fill(&problem, &kept)? {
            return Ok(None);
        }
        let kept = minimal_set(kept, |rest| self.can_fill(&problem, rest))?;
        Ok(Some(kept.iter().map(|&at| self.input.tokens[at].range.clone()).collect()))
    }

    /// Whether there is a completion once every given token but `kept` is a hole.
    fn can_fill(&self, problem: &Problem<'_>, kept: &[usize]) -> Result<bool, Stop> {
        let mut slots = self.ball.slots.clone();
        for (_, slot) in
            slots.iter_mut().enumerate().filter(|(at, slot)| !slot.is_hole() && kept.binary_search(at).is_err())
        {
            slot.fits = match slot.token().filter(|&token| !self.ball.offers(token)) {
                Some(stub) => Fits::Among((0..self.ball.alphabet).map(Terminal).chain([stub]).collect()),
                None => Fits::Any,
            };
        }
        let mut problem = Problem { ball: Ball::new(slots, self.ball.alphabet), ..problem.clone() };
        if problem.is_context_free() {
            return Ok(problem.chart_at(&mut None, 0, 0)?.is_some());
        }
        Ok(self.search(problem, Engine::Sat).next_at(0)?.is_some())
    }
}
