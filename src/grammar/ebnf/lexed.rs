//! What a notation with a lexer is read with, and into.

use super::patterns::Lexeme;
use crate::Result;
use crate::grammar::Grammar;
use crate::grammar::lexis::LexNetwork;

/// Gives the text of a file that a grammar or language file names, or says why it cannot.
pub(crate) type Files<'a> = &'a dyn Fn(&str) -> Result<String>;

/// A grammar with what its lexer needs.
pub(crate) struct LexedGrammar {
    pub grammar: Grammar,
    /// One for each terminal of `grammar`.
    pub lexemes: Vec<Lexeme>,
    pub ignored: Vec<Lexeme>,
    /// The lexer of an ANTLR grammar, whose lexemes have no patterns.
    pub network: Option<LexNetwork>,
    /// Whether each token is one character.
    pub is_scannerless: bool,
    /// What the grammar's user should know of how it was read.
    pub warnings: Vec<String>,
}

/// What a language file adds to its grammar.
#[derive(Clone, Default)]
pub(crate) struct Additions<'a> {
    /// The start rule. Default: `start`, else the first rule.
    pub start: Option<&'a str>,
    /// More definitions, in Lark's notation.
    pub lark: &'a str,
    /// Terminals to keep although no rule uses them.
    pub keep: Vec<&'a str>,
    /// Terminals to number first, in this order.
    pub first: Vec<&'a str>,
}
