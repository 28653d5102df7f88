//! Recognition from left to right, in linear time and memory on practical grammars.

mod automaton;
mod items;
mod machine;
mod shortest;

pub(crate) use items::Items;
pub(crate) use machine::{Machine, MachineCache, State};
