//! Between text and tokens. The engines see none of the text.

mod language;
mod read;
mod render;
mod tokens;

pub(crate) use language::{TokenLanguage, TokenReader};
pub(crate) use render::Aligned;
pub(crate) use tokens::{Input, InputToken, TokenKind};
