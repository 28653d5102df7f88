//! From text to tokens. The lexer never fails: what no terminal matches becomes a stray token.

mod crossings;
mod examples;
mod indentation;
mod layout;
mod lexer;
mod nest;
mod pattern;
mod regular;
mod rough;
mod scanner;
mod spaces;
mod table;
mod threads;

pub(crate) use crate::base::characters::{is_break, is_word};
pub(crate) use crossings::{Crossings, Landing, Reachable};
pub(crate) use indentation::{Indentation, Tabs, line_start};
pub(crate) use layout::{Layout, LineChoice, LineMove};
pub(crate) use lexer::{Calls, Holes, Lexer};
pub(crate) use nest::{ModeChange, ModeStack, Nest, Nests};
pub(crate) use pattern::Pattern;
pub(crate) use scanner::{LexMatch, LexRule, Scanner};
pub(crate) use spaces::{SpaceRule, Spaces};
pub(crate) use table::{LexState, LexTable};

/// A terminal's index in the grammar, or one of the constants below.
pub(crate) type Kind = u16;

/// Text that no terminal matches.
pub(crate) const STRAY: Kind = Kind::MAX;
pub(crate) const HOLE: Kind = Kind::MAX - 1;
pub(crate) const OPTIONAL_HOLE: Kind = Kind::MAX - 2;
/// The empty token at the end of the text.
pub(crate) const END: Kind = Kind::MAX - 3;
/// Stands before the first token.
pub(crate) const BEGIN: Kind = Kind::MAX - 4;
pub(crate) const IGNORED: Kind = Kind::MAX - 5;

/// In a language with indentation, a line-end token runs up to the first token of the next line that has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Token {
    pub start: usize,
    pub end: usize,
    pub kind: Kind,
}

impl Token {
    pub fn text(self, text: &str) -> &str {
        &text[self.start..self.end]
    }

    pub fn is_hole(self) -> bool {
        self.kind == HOLE || self.kind == OPTIONAL_HOLE
    }
}
