//! The chart engine: the intersection of a grammar with a lattice, held as bit rows, and the walks that read it.

mod best_first;
mod closure;
mod column;
mod depth_first;
mod incremental;
mod outside;
mod prefix;
pub(crate) mod row;
mod walk;

pub(crate) use best_first::BestFirst;
pub(crate) use closure::{Chart, Tables};
pub(crate) use depth_first::DepthFirst;
pub(crate) use incremental::Incremental;
pub(crate) use prefix::{Verdict, recognize};
