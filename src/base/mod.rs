//! What every other part stands on: deadlines, limits, errors, edits, and reading files.

pub(crate) mod backslashes;
pub(crate) mod budget;
pub(crate) mod characters;
pub(crate) mod confidence;
pub(crate) mod edit;
pub(crate) mod error;
pub mod limits;
pub(crate) mod porous;
pub(crate) mod position;
pub mod source;
