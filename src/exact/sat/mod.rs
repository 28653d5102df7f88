//! The SAT engine: the chart as a formula over unknown tokens, solved by one incremental solver.
//!
//! `encodings/README.md` specifies the formulas.

mod ambiguity;
mod backend;
mod bounds;
mod cells;
mod constraints;
mod edits;
mod encoder;
mod formula;
mod liveness;
mod matrix;
mod narrow;
mod search;
mod template;
#[cfg(test)]
mod tests;

pub(crate) use ambiguity::ambiguous_word;
pub(crate) use encoder::Encoder;
pub(crate) use formula::{Formula, Meaning, TRUE};
pub(crate) use liveness::Liveness;
pub(crate) use narrow::Narrowing;
pub(crate) use search::SatSearch;
pub(crate) use template::Template;
