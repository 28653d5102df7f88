//! Gaps, holes and carets under a schema, answered on its automaton.

mod caret;
mod choices;
mod costs;
mod paths;
mod pieces;
mod random;
mod refute;
mod sampler;
mod search;
mod solver;
mod spacing;
mod stretches;
mod template;

pub(crate) use caret::AllowedTokens;
pub(crate) use solver::{FillQuestion, SchemaFillings};
pub(crate) use template::{with_caret, with_holes};
