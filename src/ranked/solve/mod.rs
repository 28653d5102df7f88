//! Each question, put to the ranked search.

mod answer;
mod constraints;
mod excerpts;
mod question;

pub(crate) use answer::settled;
pub(crate) use excerpts::{Abridgement, ExcerptSearch, Excerpts, WholeRepair};
pub(crate) use question::RankedQuestion;
