//! Between text and tokens. The engines see none of the text.

mod fill;
mod glue;
mod language;
mod openings;
mod read;
mod render;
mod tokens;

pub(crate) use language::{TokenLanguage, TokenReader};
pub(crate) use openings::{Content, Opening, PorousInput};
pub(crate) use render::Aligned;
pub(crate) use tokens::{Input, InputToken, TokenKind};
