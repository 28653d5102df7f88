//! Gaps in text that a lexer reads: of any length, and beginning or ending anywhere.
//!
//! The text becomes a `lattice` that allows too much. A `beam` finds its likely short paths, and a `chart` finds the
//! cheapest of all or proves that there is none. A path gets real `words`, is written out and is read again, so a result
//! is valid whatever the lattice allowed.

mod assembly;
mod beam;
mod caret;
mod chart;
mod conditions;
mod effects;
mod excerpts;
mod facts;
mod holes;
mod lattice;
mod marks;
mod onward;
mod plan;
mod prefix;
mod pricing;
mod question;
mod sample;
mod sketch;
mod solve;
mod trails;
mod tuning;
mod usage;
mod walk;
mod words;
mod workshop;
mod writer;

pub(crate) use question::{OtherOperands, PorousQuestion};
pub(crate) use workshop::GapWorkshop;
