//! Why gaps cannot be filled: a minimal set of the typed words that already rules it out.

use super::question::StencilQuestion;
use crate::base::budget::Stop;
use crate::exact::porous::Sizings;
use crate::exact::solve::conflict::{PATIENCE, minimal_set, record};
use crate::grammar::Terminal;
use crate::{Answer, limits};
use std::ops::Range;

impl StencilQuestion<'_> {
    /// For a stencil in which the chart of costs finds no sentence.
    pub(super) fn explain(&self, answer: &mut Answer) {
        // A count has already been spent on the typed tokens, which then cannot be taken back.
        if self.counts.is_empty() {
            record(self.conflict().map(Some), answer);
        }
    }

    fn conflict(&self) -> Result<Vec<Range<usize>>, Stop> {
        let (stencil, tables, budget) = (&self.input.stencil, self.tables()?, self.budget.at_most(PATIENCE));
        let given = stencil.stretches.iter().filter(|stretch| stretch.is_given());
        let mut words: Vec<_> = given.map(|stretch| stretch.range.clone()).collect();
        words.dedup();
        Stop::within("the input", words.len(), limits::EXPLAINED_TOKENS, "tokens")?;
        let can_fill = |kept: &[Range<usize>]| {
            let mut holed = stencil.clone();
            for stretch in
                holed.stretches.iter_mut().filter(|stretch| stretch.is_given() && !kept.contains(&stretch.range))
            {
                let stubs = stretch.tokens.iter().copied().filter(|token| token.0 >= tables.alphabet.size);
                stretch.tokens = (0..tables.alphabet.size).map(Terminal).chain(stubs).collect();
            }
            Ok(Sizings::new(tables.form, &holed).next(&holed, u32::MAX, &budget)?.is_some())
        };
        minimal_set(words, can_fill)
    }
}
