//! Reading text: language files, the lexer, the recogniser and parse trees. No language's name appears here; each is
//! data.

mod compiled;
pub(crate) mod conjuncts;
pub(crate) mod define;
mod gap;
pub(crate) mod habits;
pub(crate) mod lex;
pub(crate) mod names;
pub(crate) mod preprocess;
pub(crate) mod recognise;
pub(crate) mod rewrite;
mod texts;
mod tokens;
pub(crate) mod trees;
pub(crate) mod wrapping;

pub(crate) use compiled::{CallTypes, Category, LetterCase, Quotes, Syntax, TerminalSpec};
pub(crate) use gap::{Gap, gap};
