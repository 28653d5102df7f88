//! The clauses of the Levenshtein ball: all of it in one formula, where the papers try hole templates one by one.
//!
//! A variable says that the rest of the result is within so many edits of the rest of the input, and implies one of
//! the steps that make it so.

use super::formula::{FALSE, Literal, Meaning, OneOf};
use super::{Encoder, Liveness};
use crate::base::budget::Stop;
use crate::exact::lattice::{FAR, Fits};
use crate::exact::problem::Problem;
use crate::grammar::Terminal;
use rustc_hash::FxHashMap;

/// For a position of the result and a state of the input near it, the fewest edits that the live tokens allow.
struct Needed {
    costs: Vec<u32>,
    below: usize,
    width: usize,
}

impl Needed {
    fn new(problem: &Problem<'_>, radius: u32, live: &Liveness) -> Result<Self, Stop> {
        let (ball, below, longest) = (&problem.ball, radius as usize, live.domains.len());
        let width = 2 * below + ball.optionals + 1;
        let mut needed = Self { costs: vec![FAR; (longest + 1) * width], below, width };
        for position in (0..=longest).rev() {
            problem.budget.check()?;
            let domain = live.domains.get(position).map_or(&[][..], Vec::as_slice);
            for state in (position.saturating_sub(below)..(position + width - below).min(ball.len() + 1)).rev() {
                let mut cost =
                    needed.get(position + 1, state) + domain.first().map_or(FAR, |&token| ball.insertion(token));
                if let Some(slot) = ball.slots.get(state) {
                    let reading = domain.iter().map(|&token| ball.reading(state, token)).fold(FAR, u32::min);
                    cost = cost.min(needed.get(position + 1, state + 1) + reading);
                    cost = cost.min(needed.get(position, state + 1) + slot.deletion());
                } else if live.lengths.contains(&position) {
                    cost = 0;
                }
                needed.costs[position * width + state + below - position] = cost.min(FAR);
            }
        }
        Ok(needed)
    }

    fn get(&self, position: usize, state: usize) -> u32 {
        let offset = (state + self.below).checked_sub(position).filter(|&offset| offset < self.width);
        offset.and_then(|offset| self.costs.get(position * self.width + offset)).copied().unwrap_or(FAR)
    }
}

impl Encoder {
    pub(super) fn add_edits(
        &mut self,
        problem: &Problem<'_>,
        radius: u32,
        live: &Liveness,
        selector: Literal,
    ) -> Result<(), Stop> {
        debug_assert!(!self.is_rigid, "edits move tokens");
        let (ball, needed) = (&problem.ball, Needed::new(problem, radius, live)?);
        let Self { formula, tokens, length, .. } = self;
        let mut values = vec![OneOf::<Terminal>::default(); problem.equal.len()];
        let (mut known, mut agenda) = (FxHashMap::default(), Vec::new());
        let mut rest = |formula: &mut super::Formula, agenda: &mut Vec<_>, position, state, edits: Option<u32>| {
            let Some(edits) = edits.filter(|&edits| needed.get(position, state) <= edits) else { return FALSE };
            *known.entry((position, state, edits)).or_insert_with(|| {
                let variable = formula.variable(Meaning::Rest { position, state, edits });
                agenda.push((variable, position, state, edits));
                variable
            })
        };
        let whole = rest(formula, &mut agenda, 0, 0, Some(radius));
        formula.clause([-selector, whole]);
        while let Some((here, position, state, edits)) = agenda.pop() {
            formula.check(&problem.budget)?;
            let (slot, choice) =
                (ball.slots.get(state), tokens.get(position).filter(|_| position < live.domains.len()));
            let mut after = |tokens: usize, slots: usize, cost: u32| {
                rest(formula, &mut agenda, position + tokens, state + slots, edits.checked_sub(cost))
            };
            // The step that reads no token: a deletion, or the end of both strings.
            let silent = match slot {
                Some(slot) => after(0, 1, slot.deletion()),
                None if live.lengths.contains(&position) => length.get(position),
                None => FALSE,
            };
            let inserted = after(1, 0, 1);
            let replaced = if slot.is_some_and(|slot| slot.is_replaceable()) { after(1, 1, 1) } else { FALSE };
            let options = choice.map_or(&[][..], |choice| &choice.options);
            let fitting = || options.iter().filter(|option| slot.is_some() && ball.fits(state, option.0));
            let mut matched = if fitting().next().is_some() { after(1, 1, 0) } else { FALSE };
            for (value, pair) in
                values.iter_mut().zip(&problem.equal).filter(|(_, pair)| pair.0 == state || pair.1 == state)
            {
                let filled = formula.variable(Meaning::Helper);
                formula.clause([-filled, std::mem::replace(&mut matched, filled)]);
                for &(token, holds) in fitting() {
                    let value = value.add(token, formula, Meaning::Value { slot: pair.0, token });
                    formula.clause([-filled, -holds, value]);
                }
            }
            formula.clause([-here, silent, inserted, replaced, matched]);
            if matched != FALSE && slot.is_some_and(|slot| slot.fits != Fits::Any) {
                formula.clause(fitting().map(|option| option.1).chain([-here, silent, inserted, replaced]));
            }
            // A stub of the input can be kept, but no edit or hole supplies one.
            for &(stub, holds) in options.iter().filter(|option| !ball.offers(option.0)) {
                let is_given = slot.is_some() && ball.fits(state, stub);
                formula.clause([-here, -holds, silent, if is_given { matched } else { FALSE }]);
            }
        }
        Ok(())
    }
}
