//! Compiles function signatures into the grammar, so that they constrain the search itself.
//!
//! Each signature gets a terminal, which the lexer gives to a call of any function that has it, and one alternative of
//! the language's rule for calls.

use super::file::FunctionsTable;
use crate::Diagnostic;
use std::fmt::Write;

/// The name of the terminal for the signature of this index.
pub(super) fn terminal(index: usize) -> String {
    format!("_SIGNATURE_{index}")
}

/// The statements, in Lark's notation, for all signatures.
pub(super) fn statements(table: &FunctionsTable, faults: &mut Vec<Diagnostic>) -> String {
    let mut text = String::new();
    for (index, signature) in table.signatures.keys().enumerate() {
        match arguments(table, signature.get_ref()) {
            Ok(arguments) => {
                let FunctionsTable { rule, open, close, .. } = table;
                let terminal = terminal(index);
                _ = writeln!(text, "%declare {terminal}\n%extend {rule}: {terminal} {open:?} {arguments} {close:?}");
            }
            Err(message) => faults.push(Diagnostic::new(signature.span(), message)),
        }
    }
    text
}

/// A signature is a list of types and of `(groups of types)`, each followed by nothing, `?`, `*` or `+`. An argument may
/// be left out only with all that follow it.
fn arguments(table: &FunctionsTable, signature: &str) -> Result<String, String> {
    let (mut text, mut open_options) = (String::new(), 0);
    let mut rest = signature.trim();
    while !rest.is_empty() {
        let (names, after) = match rest.strip_prefix('(') {
            Some(inner) => inner.split_once(')').ok_or("a group in this signature is never closed")?,
            None => rest.split_at(rest.find([' ', '?', '*', '+']).unwrap_or(rest.len())),
        };
        let count = after.chars().next().filter(|c| "?*+".contains(*c));
        rest = after[usize::from(count.is_some())..].trim_start();
        let types = names.split_whitespace().map(|name| match table.types.get(name) {
            Some(rule) => Ok(format!("({rule})")),
            None => Err(format!("`{name}` is not one of the types under [functions.types]")),
        });
        let types = types.collect::<Result<Vec<_>, _>>()?;
        let (first, others) = types.split_first().ok_or("expected a type in this signature")?;
        let later = |types: &[String]| -> String {
            let mark = if table.empty_arguments { "?" } else { "" };
            types.iter().map(|rule| format!(" ({}) {rule}{mark}", table.separator)).collect()
        };
        let once = if text.is_empty() { format!("{first}{}", later(others)) } else { later(&types) };
        match count {
            None => text += &once,
            Some('+') => text += &format!("{once} ({})*", later(&types)),
            Some('*') if !text.is_empty() => text += &format!(" ({once})*"),
            Some('*') => (text, open_options) = (format!("({once} ({})*", later(&types)), 1),
            _ => (text, open_options) = (format!("{text} ({once}"), open_options + 1),
        }
    }
    Ok(text + &")?".repeat(open_options))
}
