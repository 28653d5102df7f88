//! Tokens that a repair must keep.

use crate::syntax::Syntax;
use crate::syntax::lex::{Holes, Token};

/// Names of terminals, and texts of tokens.
#[derive(Clone, Copy, Default)]
pub(crate) struct Locks<'a>(pub &'a [String]);

impl Locks<'_> {
    pub fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    pub fn covers(self, syntax: &Syntax, text: &str, token: Token) -> bool {
        self.0.iter().any(|name| name == token.text(text) || syntax.is_called(token.kind, name))
    }

    /// Whether the locked ones among the `typed` tokens of `text` all stand among `kept`, in their order.
    pub fn hold<'k>(
        self,
        syntax: &Syntax,
        text: &str,
        typed: impl Iterator<Item = Token>,
        mut kept: impl Iterator<Item = &'k str>,
    ) -> bool {
        let mut locked = typed.filter(|&token| !syntax.is_layout(token.kind) && self.covers(syntax, text, token));
        locked.all(|token| kept.any(|other| other == token.text(text)))
    }

    /// Whether `repaired` still has each locked token of `text` as a token. An edit elsewhere can take one into a
    /// string or a comment.
    pub fn hold_in(self, syntax: &Syntax, text: &str, holes: Holes<'_>, repaired: &str) -> bool {
        if self.is_empty() {
            return true;
        }
        let kept = syntax.tokens(repaired, Holes(None));
        self.hold(syntax, text, syntax.tokens(text, holes).into_iter(), kept.iter().map(|token| token.text(repaired)))
    }
}
