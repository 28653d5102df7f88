//! What a language file says of names, so that a text's own names can be evidence.

use super::Syntax;
pub(crate) use super::compiled::Names;
use super::lex::{Kind, is_word};

impl Syntax {
    /// Whether `kind` is the language file's terminal for names, or that of a function's signature.
    pub fn is_name(&self, kind: Kind) -> bool {
        self.names.as_ref().is_some_and(|names| self.terminal(kind).is_some_and(|own| own.base == names.terminal))
    }

    /// Whether the texts of `kind` are words that people choose.
    pub fn is_word_kind(&self, kind: Kind) -> bool {
        let is_wordlike =
            |text: &str| text.starts_with(|c: char| c.is_alphabetic() || c == '_') && text.chars().all(is_word);
        let is_chosen =
            self.terminal(kind).is_some_and(|terminal| !terminal.is_literal && is_wordlike(&terminal.spelling));
        self.is_name(kind) || (is_chosen && !self.lexer.is_owned(kind) && !self.lexer.is_scannerless)
    }

    pub fn is_separator(&self, kind: Kind) -> bool {
        self.terminal(kind).is_some_and(|own| own.is_separator)
    }

    /// Whether `kind` has one text, which is no word and no bracket.
    pub fn is_sign(&self, kind: Kind) -> bool {
        let is_bracket = self.opens(kind) || self.closes(kind);
        !is_bracket && self.terminal(kind).is_some_and(|own| own.is_literal && !own.spelling.contains(is_word))
    }

    pub fn is_keyword(&self, kind: Kind) -> bool {
        self.terminal(kind).is_some_and(|own| own.is_literal && own.spelling.starts_with(char::is_alphabetic))
    }
}
