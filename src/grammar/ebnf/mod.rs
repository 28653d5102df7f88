//! The notations that come with a lexer: Lark's, classic BNF and EBNF, ABNF and GBNF. Each reads into one syntax tree, which is
//! lowered to a [`Grammar`](super::Grammar) and a [`Lexeme`] for each terminal.

mod abnf;
mod classes;
mod classic;
mod cursor;
mod exceptions;
mod gbnf;
mod imports;
mod lark;
mod lexed;
mod lower;
mod patterns;
mod read;
mod scannerless;
mod syntax;

pub(super) use classes::{class_of, code_range};
pub(super) use cursor::{Cursor, Parsed, is_blank};
pub(crate) use lexed::{Additions, Files, LexedGrammar};
pub(super) use lower::lower;
pub(crate) use patterns::Lexeme;
pub(super) use patterns::undefined_among;
pub(crate) use read::read;
pub(super) use syntax::{ByteSpan, Definition, Expr, Sheet, Shown};
