//! Recognition from left to right, in linear time and memory on practical grammars.

mod automaton;
mod guide;
mod items;
mod known;
mod machine;
mod neighbours;
mod shortest;

pub(crate) use guide::{Guide, GuideState, GuideStates, Piece, all_guides};
pub(crate) use items::Items;
pub(crate) use known::{KnownLines, Shift};
pub(crate) use machine::{Lease, Machine, MachineCache, POLLED_TOKENS, State};
pub(crate) use neighbours::{Nearest, Neighbours};
