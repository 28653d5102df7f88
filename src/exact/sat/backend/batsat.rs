//! Batsat, which polls a callback before every decision.

use crate::ask::{Halt, Outcome, SatBackend};
use batsat::{Callbacks, Lit, SolverInterface, lbool};
use std::cell::Cell;

#[derive(Default)]
struct Watch {
    stop: Option<Halt>,
    polls: Cell<u32>,
    stopped: Cell<bool>,
}

impl Callbacks for Watch {
    fn stop(&self) -> bool {
        // Reading the clock costs more than an easy decision.
        let polls = self.polls.replace(self.polls.get().wrapping_add(1));
        if polls.is_multiple_of(8) && self.stop.as_ref().is_some_and(|stop| stop()) {
            self.stopped.set(true);
        }
        self.stopped.get()
    }
}

#[derive(Default)]
pub(super) struct Batsat {
    solver: batsat::Solver<Watch>,
    literals: Vec<Lit>,
}

impl Batsat {
    fn translate(&mut self, literals: &[i32]) {
        let translated =
            literals.iter().map(|&literal| Lit::new(self.solver.var_of_int(literal.unsigned_abs() - 1), literal > 0));
        self.literals.clear();
        self.literals.extend(translated);
    }
}

impl SatBackend for Batsat {
    fn add_clause(&mut self, clause: &[i32]) {
        self.translate(clause);
        self.solver.add_clause_reuse(&mut self.literals);
    }

    fn solve(&mut self, assumptions: &[i32], stop: Halt) -> Outcome {
        self.translate(assumptions);
        *self.solver.cb_mut() = Watch { stop: Some(stop), ..Watch::default() };
        match self.solver.solve_limited(&self.literals) {
            found if found == lbool::TRUE => {
                Outcome::Satisfiable(self.solver.get_model().iter().map(|&value| value == lbool::TRUE).collect())
            }
            found if found == lbool::FALSE => Outcome::Unsatisfiable,
            _ => Outcome::Unknown,
        }
    }
}
