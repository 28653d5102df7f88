//! Recognition from left to right, in linear time and memory on practical grammars.

mod automaton;
mod cache;
mod guide;
mod items;
mod known;
mod machine;
mod shortest;
mod single_edits;

pub(crate) use automaton::{Automaton, EarleySet};
pub(crate) use cache::MachineCache;
pub(crate) use guide::{Guide, GuideState, GuideStates, Piece, all_guides};
pub(crate) use items::Items;
pub(crate) use known::{KnownLines, Shift};
pub(crate) use machine::{LOOKAHEAD_STEPS, Lease, Machine, POLLED_TOKENS, State};
pub(crate) use shortest::{Cheapest, Endings};
pub(crate) use single_edits::{Nearest, SingleEdits};
