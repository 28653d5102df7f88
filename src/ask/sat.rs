//! The choice of a SAT solver, and what one has to offer.

use super::Sparsify;
use std::sync::Arc;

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

/// Tells a solver when to stop.
pub(crate) type Halt = Arc<dyn Fn() -> bool + Send + Sync>;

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
}
