//! The sampler: walks the Levenshtein ball in a scrambled order and tests each string, so it needs no grammar.

mod adaptive;
mod lfsr;
mod scripts;
mod uniform;

pub(crate) use adaptive::Adaptive;
pub(crate) use uniform::{Membership, Uniform};
