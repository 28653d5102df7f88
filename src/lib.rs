//! Fills holes in strings and repairs syntax errors for any context-free or conjunctive grammar.

mod answer;
mod budget;
mod error;
mod grammar;
mod options;
mod position;
mod rank;
pub mod source;

pub use answer::{Answer, Edit, Fix, Status, Suggestion, SyntaxError};
pub use budget::Cancel;
pub use error::{Diagnostic, Error, GrammarErrors, Result};
pub use options::{Engine, Options};
pub use rank::Ranker;
