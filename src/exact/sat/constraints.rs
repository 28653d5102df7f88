//! The clauses of side constraints. Those on one hole need none, since they narrow its tokens.

use super::formula::{FALSE, Literal, TRUE};
use super::{Encoder, Liveness};
use crate::base::budget::Stop;
use crate::exact::problem::Problem;

impl Encoder {
    /// Equal holes whose positions cannot move.
    pub(super) fn bind_equal_positions(&mut self, problem: &Problem<'_>, selector: Literal) {
        debug_assert!(self.is_rigid, "slots are positions");
        for &(first, second) in &problem.equal {
            let Some((first, second)) = self.tokens.get(first).zip(self.tokens.get(second)) else { continue };
            first
                .options
                .iter()
                .for_each(|&(token, holds)| self.formula.clause([-selector, -holds, second.get(token)]));
        }
    }

    /// A sequential counter for each bounded token.
    pub(super) fn add_counts(&mut self, problem: &Problem<'_>, live: &Liveness, selector: Literal) -> Result<(), Stop> {
        let longest = live.domains.len();
        for (token, times) in &problem.counts {
            let (least, excess) = ((*times.start()).min(longest + 1), times.end().saturating_add(1));
            // Entry `k` says that there are at least `k` so far.
            let mut reached = vec![FALSE; 1 + if excess > longest { least } else { least.max(excess) }];
            reached[0] = TRUE;
            for position in 0..longest {
                self.formula.check(&problem.budget)?;
                let holds = self.tokens[position].get(*token);
                for &length in live.lengths.iter().filter(|&&length| length <= position) {
                    self.formula.clause([-selector, -self.length.get(length), -holds]);
                }
                for count in (1..reached.len()).rev() {
                    let one_more = self.formula.and(reached[count - 1], holds, true);
                    reached[count] = self.formula.or(reached[count], one_more);
                }
            }
            self.formula.clause([-selector, reached[least]]);
            self.formula.clause([-selector, -reached.get(excess).copied().unwrap_or(FALSE)]);
        }
        Ok(())
    }
}
