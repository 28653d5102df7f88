//! Fills holes in strings and repairs syntax errors for any context-free or conjunctive grammar.
//!
//! Load a [`Language`], ask it a question under some [`Options`], and read the [`Answer`].
//!
//! ```
//! use spackle::{Language, Options};
//!
//! let python = Language::builtin("python")?;
//! let answer = python.repair("while busy\n    wait()\n", &Options::new().top(3))?;
//! assert_eq!(answer.results[0].text, "while busy:\n    wait()\n");
//! assert_eq!((answer.errors[0].line, answer.errors[0].fixes[0].edits[0].text.as_str()), (1, ":"));
//!
//! let dyck = Language::from_cfg("S -> ( ) | [ ] | ( S ) | [ S ] | S S")?;
//! assert_eq!(dyck.complete("( _ _ ]", &Options::new())?.results[0].text, "( ) [ ]");
//! # Ok::<(), spackle::Error>(())
//! ```

mod answer;
mod budget;
mod characters;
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
