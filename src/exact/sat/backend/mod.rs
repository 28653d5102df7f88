//! SAT solvers behind one trait.

mod batsat;
mod splr;
mod varisat;
mod worker;

use super::Sparsify;
use std::sync::Arc;
use worker::Worker;

/// What a solver found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// A model: the value of variable `v` at index `v - 1`. Variables past its end are false.
    Satisfiable(Vec<bool>),
    /// There is no model under the assumptions.
    Unsatisfiable,
    /// The solver was stopped, or gave up.
    Unknown,
}

/// An incremental SAT solver. Literals are as in DIMACS: variable `v`, from 1, is `v`, and its negation `-v`.
pub trait SatBackend: Send {
    /// Adds a clause for good. It is not empty, and may name variables that the solver has not seen.
    fn add_clause(&mut self, clause: &[i32]);

    /// Solves the clauses so far, with `assumptions` true for this call alone. Once `stop` returns true it should
    /// soon return [`Outcome::Unknown`]; it is not called again after that.
    fn solve(&mut self, assumptions: &[i32], stop: Arc<dyn Fn() -> bool + Send + Sync>) -> Outcome;
}

type Halt = Arc<dyn Fn() -> bool + Send + Sync>;

type BackendFactory = Arc<dyn Fn() -> Box<dyn SatBackend> + Send + Sync>;

/// The built-in SAT solvers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Solver {
    /// A port of MiniSat. It alone runs on the caller's thread.
    #[default]
    Batsat,
    /// Varisat.
    Varisat,
    /// Splr. It has no assumptions, so it starts afresh whenever they change.
    Splr,
}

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

/// What a caller chooses about the SAT engine.
#[derive(Clone, Default)]
pub(crate) struct SatSettings {
    pub solver: Solver,
    /// The caller's own solver, which takes the place of `solver`.
    pub backend: Option<BackendFactory>,
    pub sparsify: Sparsify,
}

impl SatSettings {
    /// False where either has a solver of the caller's, since those cannot be compared.
    pub fn is_same(&self, other: &Self) -> bool {
        (self.solver, self.sparsify) == (other.solver, other.sparsify)
            && self.backend.is_none()
            && other.backend.is_none()
    }

    pub(super) fn new_backend(&self) -> Box<dyn SatBackend> {
        self.backend.as_ref().map_or_else(|| self.solver.backend(), |make| make())
    }
}
