//! A JSON Schema as a hard constraint on bytes, and the questions that it answers.
//!
//! From the bottom up: `keywords` turns a schema into `claims`, whose `meaning` is a set of `texts` or a list of
//! `forms`. `sizes` finds which of those hold a value. `levels` follows them through brackets, the `reader` through
//! bytes, and the `automaton` remembers its steps.

mod automaton;
mod claims;
mod closing;
pub(crate) mod fill;
mod forms;
mod keywords;
mod levels;
mod meaning;
mod numbers;
mod patterns;
mod pool;
mod reader;
mod situation;
mod sizes;
mod spelling;
mod strings;
#[cfg(test)]
mod tests;
mod text_search;
mod texts;

pub(crate) use automaton::{SchemaAutomaton, SchemaState};
pub(crate) use reader::SchemaDialect;
