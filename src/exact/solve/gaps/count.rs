//! The number of distinct completions of gaps that have a greatest length.

use super::question::StencilQuestion;
use super::search::StencilSearch;
use crate::base::budget::Stop;
use crate::exact::count::{Derivations, Numbered, Strings, numbered};
use crate::exact::porous::{CostChart, ENDLESS, GapGraph, Origin, Sizings};
use crate::{Count, Result};
use num_bigint::BigUint;

impl StencilQuestion<'_> {
    pub fn count(self) -> Result<Count> {
        self.need_length("a count")?;
        let covers_all_texts = self.covers_all_texts();
        let total = match self.total() {
            Ok(total) => total,
            Err(Stop::Size(..)) => return Ok(Count::AtMost(Derivations::new(&self.chart()?, &self.budget)?.total())),
            Err(stop) => return Err(stop.into()),
        };
        Ok(if covers_all_texts { Count::Exact(total) } else { Count::Sequences(total) })
    }

    fn chart(&self) -> Result<CostChart<'_>, Stop> {
        CostChart::new(self.tables()?.form, GapGraph::new(&self.input.stencil, ENDLESS, &self.budget)?, &self.budget)
    }

    fn total(&self) -> Result<BigUint, Stop> {
        if self.is_tested() || (self.input.may_be_misread && self.covers_all_texts()) {
            self.total_by_listing()
        } else if self.has_one_sizing_per_length() {
            self.total_by_length()
        } else if self.has_rules() || !self.equal.is_empty() {
            self.total_by_listing()
        } else {
            Ok(Strings::new(&self.chart()?, &[], &self.counts, &self.budget)?.total())
        }
    }

    fn has_one_sizing_per_length(&self) -> bool {
        let is_rigid = |origin: &Origin| matches!(origin, Origin::Typed | Origin::Hole);
        let others: Vec<_> =
            self.input.stencil.stretches.iter().filter(|stretch| stretch.origin != Origin::Gap(0)).collect();
        others.iter().all(|stretch| is_rigid(&stretch.origin) && stretch.lengths == (1..=1))
            && others.windows(2).all(|pair| pair[0].to <= pair[1].from)
    }

    /// Each length has the shortcuts of a string with holes.
    fn total_by_length(&self) -> Result<BigUint, Stop> {
        let (stencil, budget) = (&self.input.stencil, &self.budget);
        let unambiguous = || if self.has_rules() { Ok(None) } else { self.language.unambiguous_form(budget) };
        let (mut sizings, mut total) = (Sizings::new(self.tables()?.form, stencil), BigUint::ZERO);
        while let Some((sizing, _)) = sizings.next(stencil, u32::MAX, budget)? {
            let own = self.with_problem((&sizing, self.slots(&sizing)), budget, |problem| {
                numbered(problem, 0, unambiguous, |strings| strings.map(Numbered::total).map_err(|(stop, _)| stop))
            })?;
            total += own.unwrap_or_default();
        }
        Ok(total)
    }

    fn total_by_listing(&self) -> Result<BigUint, Stop> {
        let (mut search, mut total) = (StencilSearch::new(self.clone())?, 0usize);
        while search.next()?.is_some() {
            total += 1;
        }
        Ok(total.into())
    }
}
