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

mod api;
mod ask;
mod base;
mod decode;
mod exact;
mod gaps;
mod grammar;
mod json;
mod patch;
mod ranked;
mod syntax;

pub use api::{Document, Language, Sampler, Trainer};
pub use ask::{
    Answer, Constraint, Count, Engine, Next, NextState, Options, Outcome, Parse, SatBackend, Solver, Sparsify, Status,
    Task, Viability,
};
pub use base::budget::Cancel;
pub use base::edit::{Edit, Fix};
pub use base::error::{Diagnostic, Error, GrammarErrors, Result};
pub use base::{limits, source};
#[cfg(feature = "tokenizer")]
pub use decode::EndToken;
pub use decode::{Decoder, DecoderOptions, Vocabulary};
pub use exact::solve::{Ambiguity, Bounded, Difference, Encoding, LiveCell, PassStatistics, Results};
pub use grammar::{NormalForm, Notation, Sample};
#[cfg(feature = "schema")]
pub use json::schema::Schema;
pub use json::{JsonChange, JsonEvent, JsonPart, JsonReading, JsonStep, JsonStream, JsonValue};
pub use num_bigint::BigUint;
pub use patch::diagnostic::RelatedPlace;
pub use patch::{Ranker, Suggestion, SyntaxError};
pub use ranked::{Learned, Model};
pub use syntax::trees::Tree;
