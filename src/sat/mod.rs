//! The SAT engine: the chart as a formula over unknown tokens, solved by one incremental solver.

mod backend;
mod sparsify;

pub(crate) use backend::BackendFactory;
pub use backend::{Outcome, SatBackend, Solver};
pub use sparsify::Sparsify;
