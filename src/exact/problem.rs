//! One question as the engines see it, in terminals and slots, and what an engine has to offer.

use crate::base::budget::{Budget, Stop};
use crate::exact::chart::Tables;
use crate::exact::lattice::Ball;
use crate::grammar::Terminal;
use std::ops::RangeInclusive;

pub(crate) type Word = Vec<Terminal>;

/// Which sentences lie near the porous string of `ball`?
#[derive(Clone)]
pub(crate) struct Problem<'a> {
    pub tables: Tables<'a>,
    pub ball: Ball,
    /// Pairs of slots that take the same token.
    pub equal: Vec<(usize, usize)>,
    /// Bounds on how often a terminal occurs.
    pub counts: Vec<(Terminal, RangeInclusive<usize>)>,
    pub budget: Budget,
}

impl<'a> Problem<'a> {
    pub fn new(tables: Tables<'a>, ball: Ball, budget: Budget) -> Self {
        Self { tables, ball, equal: Vec::new(), counts: Vec::new(), budget }
    }

    /// Whether the chart alone decides the question.
    pub fn is_context_free(&self) -> bool {
        self.tables.form.is_context_free && self.equal.is_empty() && self.counts.is_empty()
    }

    /// Whether `word` meets the side constraints. Equal holes need every slot to keep its position.
    pub fn allows(&self, word: &[Terminal]) -> bool {
        let count = |token: &Terminal| word.iter().filter(|other| *other == token).count();
        self.equal.iter().all(|&(first, second)| word.get(first) == word.get(second))
            && self.counts.iter().all(|(token, times)| times.contains(&count(token)))
    }

    /// Tests a word of the chart for all that the chart only approximates.
    pub fn confirms(&self, word: &[Terminal]) -> Result<bool, Stop> {
        Ok(self.allows(word) && (self.tables.form.is_context_free || self.tables.accepts(word, &self.budget)?))
    }
}

/// An engine at work on one problem.
pub(crate) trait Enumerator: Send {
    /// Another answer at exactly `distance`. Distances are asked for in order from 0, each until it runs out.
    fn next_at(&mut self, distance: u32) -> Result<Option<Word>, Stop>;
}
