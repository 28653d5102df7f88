//! Fills holes in strings and repairs syntax errors for any context-free or conjunctive grammar.

mod answer;
mod budget;
mod chart;
mod count;
mod error;
mod grammar;
mod language;
mod lattice;
pub mod limits;
mod options;
mod parse;
mod position;
mod problem;
mod rank;
mod sample;
mod sat;
pub mod source;
mod text;

pub use answer::{Answer, Edit, Fix, Status, Suggestion, SyntaxError};
pub use budget::Cancel;
pub use error::{Diagnostic, Error, GrammarErrors, Result};
pub use grammar::{NormalForm, Sample};
pub use language::{
    Ambiguity, Bounded, Count, Difference, Document, Encoding, Language, LiveCell, Parse, PassStatistics, Results,
    Sampler, Task,
};
pub use num_bigint::BigUint;
pub use options::{Constraint, Engine, Options};
pub use parse::Tree;
pub use rank::{Model, Ranker};
pub use sat::{Outcome, SatBackend, Solver, Sparsify};
pub use text::train::{Learned, Trainer};
