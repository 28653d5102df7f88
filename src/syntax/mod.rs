//! Reading text: language files, the lexer, the recogniser and parse trees. No language's name appears here; each is
//! data.

mod compiled;
pub(crate) mod conjuncts;
pub(crate) mod define;
mod gap;
pub(crate) mod habits;
pub(crate) mod lex;
pub(crate) mod recognise;
mod tokens;
pub(crate) mod trees;

pub(crate) use compiled::{Category, Quotes, Rewrite, Syntax, TerminalSpec};
pub(crate) use gap::{Gap, gap};
