//! Trees in the author's own grammar. The normal form plays no part here, so nothing has to be undone.

mod earley;
mod forest;
mod tree;

pub(crate) use earley::{Parser, Starts};
pub(crate) use forest::Labels;
pub use tree::Tree;
