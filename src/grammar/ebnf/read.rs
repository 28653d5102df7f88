//! From a grammar's file to its rules, in whichever notation it is.

use super::{Additions, Files, LexedGrammar, abnf, classic, gbnf, imports, lark, lower, scannerless};
use crate::grammar::{Notation, antlr};
use crate::{Diagnostic, Error, Result};

/// The size up to which a file with faults of syntax is still searched for others.
const QUICKLY_LOWERED_BYTES: usize = 2_000;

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
