//! Gaps of any length, in tokens.
//!
//! A `stencil` is the regular language of an input with gaps. Its `graph` has a loop for each gap, and the `costs` of
//! that graph under a grammar say how few tokens the gaps need, or prove that no number will do. `sizings` lists the
//! ways to give each gap a length, cheapest first. Each is a string with holes, which any engine can fill.

mod costs;
mod draw;
mod graph;
mod rule;
mod sizings;
mod stencil;

pub(crate) use costs::CostChart;
pub(crate) use graph::GapGraph;
pub(crate) use rule::{RuleFacts, with_spans};
pub(crate) use sizings::Sizings;
pub(crate) use stencil::{ENDLESS, GlobPart, Origin, Sizing, Stencil, Stretch};
