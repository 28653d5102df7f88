//! Counting and numbering the distinct strings of a chart.
//!
//! A derivation is not a string, so in general the strings go into a minimal automaton, where each has one path. When
//! the grammar is unambiguous and no token can move, derivations are strings after all, and are counted directly.
//! Under conjunction a decision diagram is tried first.

mod automaton;
mod choose;
mod constraints;
mod derivations;
mod diagram;
mod numbered;
mod spans;
mod strings;

pub(crate) use choose::{Numbering, numbered};
pub(crate) use derivations::Derivations;
pub(crate) use numbered::{Numbered, shuffled};
pub(crate) use spans::{Span, SpanSource, Way};
pub(crate) use strings::Strings;
