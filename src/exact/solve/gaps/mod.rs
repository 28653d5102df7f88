//! The questions about an input with gaps. Each sizing of the gaps is a string with holes, for the engine to fill.

mod caret;
mod conflict;
mod count;
mod question;
mod sample;
mod search;

pub(super) use caret::{CaretQuestion, CaretTokens};
pub(super) use question::StencilQuestion;
pub(super) use search::StencilSearch;
