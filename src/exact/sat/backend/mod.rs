//! The built-in SAT solvers.

mod batsat;
mod splr;
mod varisat;
mod worker;

use crate::ask::{SatBackend, SatSettings, Solver};
use worker::Worker;

impl Solver {
    /// A new, empty solver of this kind, for instance to wrap in a [`SatBackend`] of one's own.
    ///
    /// ```
    /// use spackle::{Outcome, Solver};
    /// use std::sync::Arc;
    ///
    /// let mut solver = Solver::Varisat.backend();
    /// solver.add_clause(&[1, 2]);
    /// assert_eq!(solver.solve(&[-1], Arc::new(|| false)), Outcome::Satisfiable(vec![false, true]));
    /// ```
    pub fn backend(self) -> Box<dyn SatBackend> {
        match self {
            Self::Batsat => Box::new(batsat::Batsat::default()),
            Self::Varisat => Box::new(Worker::new::<varisat::Varisat>()),
            Self::Splr => Box::new(Worker::new::<splr::Splr>()),
        }
    }
}

impl SatSettings {
    pub(crate) fn new_backend(&self) -> Box<dyn SatBackend> {
        self.backend.as_ref().map_or_else(|| self.solver.backend(), |make| make())
    }
}
