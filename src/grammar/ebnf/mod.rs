//! The notations that come with a lexer: Lark's, and classic BNF and EBNF. Each reads into one syntax tree, which is
//! lowered to a [`Grammar`] and a [`Lexeme`] for each terminal.

mod classes;
mod classic;
mod cursor;
mod imports;
mod lark;
mod lower;
mod patterns;
mod syntax;

pub(super) use classes::{class_of, code_range};
pub(super) use cursor::{Cursor, Parsed, is_blank};
pub(super) use lower::lower;
pub(crate) use patterns::Lexeme;
pub(super) use patterns::undefined_among;
pub(super) use syntax::{ByteSpan, Definition, Expr, Sheet, Shown};

use super::antlr::{self, LexNetwork};
use super::{Grammar, Notation};
use crate::{Diagnostic, Error, Result};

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
#[derive(Default)]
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

/// Reads `source` in the notation that the extension of `file` names.
pub(crate) fn read(file: &str, source: &str, additions: &Additions<'_>, files: Files<'_>) -> Result<LexedGrammar> {
    if Notation::of(file) == Some(Notation::Antlr) {
        if !additions.lark.is_empty() {
            return Err(Error::Usage(format!("{file} is an ANTLR grammar, which takes no functions or locales")));
        }
        return antlr::read(file, source, additions, files);
    }
    // Additions follow the source in one text, so that their faults have a line to show.
    let whole = if additions.lark.is_empty() { source.to_owned() } else { format!("{source}\n{}", additions.lark) };
    let mut faults: Vec<Diagnostic> = Vec::new();
    let is_lark = Notation::of(file) == Some(Notation::Lark);
    let mut statements =
        if is_lark { lark::parse(source, 0, &mut faults) } else { classic::parse(source, &mut faults) };
    if !additions.lark.is_empty() {
        statements.extend(lark::parse(&whole, source.len() + 1, &mut faults));
    }
    let sheet = imports::gather(statements, files, 0, &mut faults);
    let lexed = lower::lower(&sheet, additions, &mut faults);
    if faults.is_empty() { Ok(lexed) } else { Err(Error::grammar(file, &whole, faults)) }
}
