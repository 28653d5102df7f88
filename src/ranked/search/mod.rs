//! The ranked search for the repairs of one window of text.
//!
//! It walks the text from left to right with a beam of hypotheses, each a parser state with a cost under
//! P(repair) × P(typed | repair). Hypotheses that reach the same state at the same place merge, so they form a graph
//! whose paths are repairs, and errors far apart add to the work instead of multiplying it. Running the parser ahead
//! tells whether a hypothesis still needs an edit; only those that do may make one. The beam can lose a repair, so
//! nothing found here is called exhaustive.

mod acts;
mod beam;
mod breadth;
mod contents;
mod edits;
mod foresight;
mod graph;
mod keep;
mod keywords;
mod ledger;
mod lines;
mod margins;
mod paths;
mod proposals;
mod quotes;
mod readings;
mod remarks;
mod signs;
mod slip;
#[cfg(test)]
mod tests;
mod window;
mod words;

pub(crate) use acts::act_numbers;
pub(crate) use beam::{HoleChoice, Search, Surcharge, Terms};
pub(crate) use graph::Move;
pub(crate) use margins::PROSE_SIGNS;
pub(crate) use paths::Path;
pub(crate) use readings::Reading;
pub(crate) use slip::{SLIP_NAMES, SlipKind};
pub(crate) use window::{Trail, Window};
