//! The notations that come with a lexer: Lark's, classic BNF and EBNF, ABNF and GBNF. Each reads into one syntax tree, which is
//! lowered to a [`Grammar`] and a [`Lexeme`] for each terminal.

mod abnf;
mod classes;
mod classic;
mod cursor;
mod exceptions;
mod gbnf;
mod imports;
mod lark;
mod lower;
mod patterns;
mod scannerless;
mod syntax;

pub(super) use classes::{class_of, code_range};
pub(super) use cursor::{Cursor, Parsed, is_blank};
pub(super) use lower::lower;
pub(crate) use patterns::Lexeme;
pub(super) use patterns::undefined_among;
pub(super) use syntax::{ByteSpan, Definition, Expr, Sheet, Shown};

use super::antlr;
use super::lexis::LexNetwork;
use super::{Grammar, Notation};
use crate::{Diagnostic, Error, Result};

/// The size up to which a file with faults of syntax is still searched for others.
const QUICKLY_LOWERED_BYTES: usize = 2_000;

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
    let mut warnings = Vec::new();
    let notation = Notation::of(file);
    let (mut statements, is_scannerless) = match notation {
        Some(Notation::Lark) => (lark::parse(source, 0, &mut faults), false),
        Some(Notation::Abnf) => (abnf::parse(source, &mut faults, &mut warnings), true),
        Some(Notation::Gbnf) => (gbnf::parse(source, &mut faults), true),
        _ => classic::parse(source, &mut faults, &mut warnings),
    };
    if !additions.lark.is_empty() {
        statements.extend(lark::parse(&whole, source.len() + 1, &mut faults));
    }
    let sheet = imports::gather(statements, files, 0, &mut faults);
    // Lowering finds further faults, but in a large file it would keep the user waiting for those of syntax.
    if !faults.is_empty() && source.len() > QUICKLY_LOWERED_BYTES {
        return Err(Error::grammar(file, &whole, faults));
    }
    let usual_start = match notation {
        Some(Notation::Abnf) => sheet.top_rule(),
        Some(Notation::Gbnf) => sheet.definitions.contains_key("root").then(|| "root".into()),
        _ => None,
    };
    let additions = Additions { start: additions.start.or(usual_start.as_deref()), ..additions.clone() };
    let mut lexed = match (is_scannerless, faults.is_empty()) {
        (true, true) => scannerless::lower_characters(sheet, &additions, &mut faults),
        (true, false) => return Err(Error::grammar(file, &whole, faults)),
        (false, _) => lower(&sheet, &additions, &mut faults),
    };
    if !faults.is_empty() {
        return Err(Error::grammar(file, &whole, faults));
    }
    lexed.warnings = worded(source, warnings);
    Ok(lexed)
}

/// Each distinct warning once, with its first line.
fn worded(source: &str, mut warnings: Vec<Diagnostic>) -> Vec<String> {
    let mut seen = rustc_hash::FxHashSet::default();
    warnings.retain(|warning| seen.insert(warning.message.clone()));
    let mut lines = crate::base::position::Lines::new(source);
    warnings.iter().map(|warning| format!("line {}: {}", lines.place(warning.span.start).0, warning.message)).collect()
}
