//! The exact engines, which list every sentence in a lattice of tokens and so can prove that there is no other.
//! `text` turns an input into tokens and words back into text, and `solve` puts each question to an engine. The
//! engines themselves know nothing of bytes, lexers or models.

pub(crate) mod chart;
pub(crate) mod count;
pub(crate) mod followers;
pub(crate) mod lattice;
pub(crate) mod porous;
pub(crate) mod problem;
pub(crate) mod sample;
pub(crate) mod sat;
pub(crate) mod solve;
pub(crate) mod text;
