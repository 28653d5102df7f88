//! A formula kept across the edits of a document: filling or clearing one of its holes only changes assumptions.

use super::Encoder;
use super::formula::{FALSE, Formula, Literal, Meaning, TRUE};
use crate::ask::SatBackend;
use crate::ask::SatSettings;
use crate::base::budget::{Budget, Stop};
use crate::exact::lattice::{Ball, Fits, Slot};
use crate::exact::problem::{Enumerator, Problem, Word};

pub(crate) struct Template {
    /// A slot is a hole here if it ever was one.
    slots: Vec<Slot>,
    encoder: Encoder,
    solver: Box<dyn SatBackend>,
    /// The selector of the present question's blocking clauses, then its filled holes.
    assumptions: Vec<Literal>,
    budget: Budget,
    /// Whether a search was cut short, after which a solver promises nothing.
    is_spoilt: bool,
}

impl Template {
    /// Turns `kept` into a template for `problem`, which has neither optional holes nor constraints. It encodes afresh
    /// only if the formula in `kept` does not cover the problem.
    pub fn fit<'t>(
        kept: &'t mut Option<Self>,
        problem: &Problem<'_>,
        settings: &SatSettings,
    ) -> Result<&'t mut Self, Stop> {
        let ball = &problem.ball;
        let mut slots = ball.slots.clone();
        if let Some(old) = kept.as_ref().filter(|old| old.slots.len() == slots.len()) {
            for (slot, old) in slots.iter_mut().zip(&old.slots) {
                if old.fits == Fits::Any && slot.token().is_some_and(|token| ball.offers(token)) {
                    *slot = old.clone();
                }
            }
        }
        let template = match kept.take().filter(|old| old.slots == slots && !old.is_spoilt) {
            Some(old) => kept.insert(old),
            None => {
                let general = Problem { ball: Ball::new(slots.clone(), ball.alphabet), ..problem.clone() };
                let mut encoder = Encoder::new(Formula::default(), &general, 0, settings.sparsify);
                encoder.add_layer(&general, 0, &encoder.liveness(&general, 0)?, TRUE)?;
                let (solver, budget) = (settings.new_backend(), Budget::default());
                kept.insert(Self { slots, encoder, solver, assumptions: Vec::new(), budget, is_spoilt: false })
            }
        };
        let Self { slots, encoder, assumptions, budget, .. } = template;
        assumptions.first().into_iter().for_each(|&finished| encoder.formula.clause([-finished]));
        *assumptions = vec![encoder.formula.variable(Meaning::Helper)];
        for (position, slot) in ball.slots.iter().enumerate().filter(|(position, _)| slots[*position].is_hole()) {
            assumptions.extend(
                slot.token().map(|token| encoder.tokens.get(position).map_or(FALSE, |choice| choice.get(token))),
            );
        }
        *budget = problem.budget.clone();
        Ok(template)
    }
}

impl Enumerator for &mut Template {
    fn next_at(&mut self, _: u32) -> Result<Option<Word>, Stop> {
        let model = self.encoder.formula.solve(&mut *self.solver, &self.assumptions, &self.budget);
        let word = model.and_then(|model| model.map(|model| self.encoder.word(&model)).transpose());
        match &word {
            Ok(word) => word.iter().for_each(|word| self.encoder.block(word, self.assumptions[0])),
            Err(_) => self.is_spoilt = true,
        }
        word
    }
}
