//! Each question, put to the ranked search.

mod answer;
mod bodies;
mod caution;
mod constraints;
mod excerpts;
mod preprocessed;
mod question;

pub(crate) use answer::settled;
pub(crate) use caution::look_again;
pub(crate) use excerpts::{Abridgement, ExcerptSearch, Excerpts, WholeRepair};
pub(crate) use preprocessed::PreprocessedQuestion;
pub(crate) use question::RankedQuestion;
