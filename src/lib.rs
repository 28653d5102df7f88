//! Fills holes in strings and repairs syntax errors for any context-free or conjunctive grammar.

mod answer;
mod budget;
mod chart;
mod error;
mod grammar;
mod language;
mod lattice;
pub mod limits;
mod options;
mod position;
mod problem;
mod rank;
mod sat;
pub mod source;

pub use answer::{Answer, Edit, Fix, Status, Suggestion, SyntaxError};
pub use budget::Cancel;
pub use error::{Diagnostic, Error, GrammarErrors, Result};
pub use grammar::Sample;
pub use language::{Language, Results, Task};
pub use options::{Constraint, Engine, Options};
pub use rank::Ranker;
pub use sat::{Outcome, SatBackend, Solver, Sparsify};
