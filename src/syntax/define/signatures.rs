//! Compiles function signatures into the grammar, so that they constrain the search itself.
//!
//! Each signature gets a terminal, which the lexer gives to a call of any function that has it. Signatures whose types
//! are the same to the grammar share one alternative of the language's rule for calls. A model still tells their
//! terminals apart, so such types are evidence for the ranking and never make a text invalid.

use super::file::FunctionsTable;
use crate::Diagnostic;
use crate::syntax::CallTypes;
use std::collections::BTreeMap;
use std::fmt::Write;

/// Stands between the arguments of a signature and the type of its result.
const ARROW: &str = "->";

/// The name of the terminal for the signature of this index.
pub(super) fn terminal(index: usize) -> String {
    format!("_SIGNATURE_{index}")
}

/// The types of a signature that is known to be well formed.
pub(super) fn types(signature: &str) -> CallTypes {
    let (list, result) = signature.split_once(ARROW).unwrap_or((signature, ""));
    let names = |part: &str| -> Vec<String> {
        part.split(|c: char| c.is_whitespace() || "()?*+".contains(c))
            .filter(|name| !name.is_empty())
            .map(String::from)
            .collect()
    };
    // Only the first type or group that repeats is followed, since a count cannot tell where it ends.
    let Some(sign) = list.find(['*', '+']) else {
        return CallTypes { parameters: names(list), repeated: 0, result: result.trim().into() };
    };
    let group = list[..sign].strip_suffix(')').and_then(|before| before.rsplit_once('('));
    let repeated = group.map_or(1, |(_, group)| names(group).len());
    CallTypes { parameters: names(&list[..sign]), repeated, result: result.trim().into() }
}

/// The statements, in Lark's notation, for all signatures.
pub(super) fn statements(table: &FunctionsTable, faults: &mut Vec<Diagnostic>) -> String {
    let mut callers: BTreeMap<(&str, String), Vec<String>> = BTreeMap::new();
    for (index, signature) in table.signatures.keys().enumerate() {
        match alternative(table, signature.get_ref()) {
            Ok(alternative) => callers.entry(alternative).or_default().push(terminal(index)),
            Err(message) => faults.push(Diagnostic::new(signature.span(), message)),
        }
    }
    let FunctionsTable { open, close, .. } = table;
    let mut text = String::new();
    for ((rule, arguments), terminals) in callers {
        _ = writeln!(text, "%declare {}", terminals.join(" "));
        _ = writeln!(text, "%extend {rule}: ({}) {open:?} {arguments} {close:?}", terminals.join(" | "));
    }
    text
}

/// The rule that calls with this signature belong to, and their arguments in Lark's notation.
fn alternative<'a>(table: &'a FunctionsTable, signature: &str) -> Result<(&'a str, String), String> {
    let Some((list, result)) = signature.split_once(ARROW) else {
        return Ok((table.rule.get_ref(), arguments(table, signature)?));
    };
    let result = result.trim();
    type_of(table, result)?;
    let rule = table.types.get(&format!("{ARROW} {result}")).unwrap_or(table.rule.get_ref());
    Ok((rule, arguments(table, list)?))
}

fn type_of(table: &FunctionsTable, name: &str) -> Result<String, String> {
    match table.types.get(name) {
        Some(rule) => Ok(format!("({rule})")),
        None if name.is_empty() => Err("expected a type in this signature".into()),
        None => Err(format!("`{name}` is not one of the types under [functions.types]")),
    }
}

/// One type or one group of types in a signature.
struct ArgumentGroup {
    types: Vec<String>,
    /// `?`, `*` or `+`.
    count: Option<char>,
}

/// A signature is a list of types and of `(groups of types)`, each followed by nothing, `?`, `*` or `+`.
fn groups(table: &FunctionsTable, signature: &str) -> Result<Vec<ArgumentGroup>, String> {
    let mut groups = Vec::new();
    let mut rest = signature.trim();
    while !rest.is_empty() {
        let (names, after) = match rest.strip_prefix('(') {
            Some(inner) => inner.split_once(')').ok_or("a group in this signature is never closed")?,
            None => rest.split_at(rest.find([' ', '?', '*', '+']).unwrap_or(rest.len())),
        };
        let count = after.chars().next().filter(|c| "?*+".contains(*c));
        rest = after[usize::from(count.is_some())..].trim_start();
        let types = names.split_whitespace().map(|name| type_of(table, name)).collect::<Result<Vec<_>, _>>()?;
        if types.is_empty() {
            return Err("expected a type in this signature".into());
        }
        groups.push(ArgumentGroup { types, count });
    }
    Ok(groups)
}

/// An argument may be left out only with all that follow it.
fn arguments(table: &FunctionsTable, signature: &str) -> Result<String, String> {
    let groups = groups(table, signature)?;
    let Some((head, tail)) = groups.split_first() else { return Ok(String::new()) };
    let is_repeated = matches!(head.count, Some('*' | '+'));
    let again = if is_repeated { format!(" ({})*", later(table, &head.types)) } else { String::new() };
    let after_head = again + &following(table, tail);
    let after_first = later(table, &head.types[1..]) + &after_head;
    // An empty first argument shows only by the separator after it, so the second argument must be there.
    let after_empty = if head.types.len() > 1 {
        Some(after_first.clone())
    } else if is_repeated {
        Some(later(table, &head.types) + &after_head)
    } else {
        tail.split_first().map(|(second, others)| present(table, second) + &following(table, others))
    };
    let mut text = format!("{}{after_first}", head.types[0]);
    if let Some(after_empty) = after_empty.filter(|_| table.empty_first_argument) {
        _ = write!(text, " |{after_empty}");
    }
    let mark = if matches!(head.count, Some('?' | '*')) { "?" } else { "" };
    Ok(format!("({text}){mark}"))
}

/// Groups after the first.
fn following(table: &FunctionsTable, groups: &[ArgumentGroup]) -> String {
    groups.iter().rev().fold(String::new(), |after, group| match group.count {
        Some('?') => format!(" ({}{after})?", present(table, group)),
        Some('*') => format!(" ({})*{after}", later(table, &group.types)),
        _ => present(table, group) + &after,
    })
}

/// A group after the first, at least once.
fn present(table: &FunctionsTable, group: &ArgumentGroup) -> String {
    let once = later(table, &group.types);
    if matches!(group.count, Some('*' | '+')) { format!(" ({once})+") } else { once }
}

/// Arguments that each follow a separator.
fn later(table: &FunctionsTable, types: &[String]) -> String {
    let mark = if table.empty_arguments { "?" } else { "" };
    types.iter().map(|rule| format!(" ({}) {rule}{mark}", table.separator)).collect()
}
