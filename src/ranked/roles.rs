//! The roles that tokens have in any language. A model that knows only roles can rank the repairs of any grammar.

use crate::syntax::lex::Kind;
use crate::syntax::{Category, Syntax};

/// The names of a model's codes, if it goes by roles. Stored models depend on them.
pub(crate) const ROLES: [&str; 33] = [
    "", EDGE, STRAY, NAME, NUMBER, STRING, LITERAL, KEYWORD, VALUE, OPERATOR, OPENER, CLOSER, "(", ")", "[", "]", "{",
    "}", ",", ";", ":", "=", "==", "+", "-", "*", MEMBER, COMPARISON, LOGIC, NEGATION, UPDATE, STEP, TYPE,
];
pub(crate) const EDGE: &str = "<any edge>";
const STRAY: &str = "<any stray>";
const NAME: &str = "<any name>";
const NUMBER: &str = "<any number>";
const STRING: &str = "<any string>";
const LITERAL: &str = "<any other literal>";
pub(crate) const KEYWORD: &str = "<any keyword>";
const VALUE: &str = "<any keyword for a value>";
const TYPE: &str = "<any keyword for a type>";
const OPERATOR: &str = "<any other operator>";
const OPENER: &str = "<any other opener>";
const CLOSER: &str = "<any other closer>";
const MEMBER: &str = "<any sign of a member>";
const COMPARISON: &str = "<any comparison>";
const LOGIC: &str = "<any connective>";
const NEGATION: &str = "<any negation>";
const UPDATE: &str = "<any update>";
const STEP: &str = "<any step>";

/// The words and signs that have one role in nearly every language that has them.
const USUAL: [(&str, &str); 9] = [
    (MEMBER, ". -> :: ?."),
    (COMPARISON, "< > <= >= != <> ~= /= !== ==="),
    (LOGIC, "&& || and or"),
    (NEGATION, "! ~ not"),
    (UPDATE, "+= -= *= /= %= &= |= ^= <<= >>= **= //="),
    (STEP, "++ --"),
    ("=", ":= <-"),
    (VALUE, "true false null nil none this"),
    (TYPE, "int integer float double real char long short void bool boolean byte string"),
];

fn of_literal(syntax: &Syntax, kind: Kind, text: &str) -> &'static str {
    // Without its partner, this sign joins strings or choices.
    if text == "||" && syntax.kinds_called("&&").next().is_none() {
        return OPERATOR;
    }
    let usual = USUAL.iter().find(|(_, texts)| texts.split(' ').any(|usual| usual.eq_ignore_ascii_case(text)));
    match ROLES.iter().find(|&&role| role == text).or(usual.map(|(role, _)| role)) {
        Some(role) => role,
        None if syntax.opens(kind) => OPENER,
        None if syntax.closes(kind) => CLOSER,
        None if text.contains(char::is_alphabetic) => KEYWORD,
        None => OPERATOR,
    }
}

/// The terminal of a word that is no keyword, if there is one.
pub(crate) fn plain_name(syntax: &Syntax) -> Option<Kind> {
    let is_used = |kind: &Kind| syntax.terminal(*kind).is_some_and(|own| !own.is_stray && !own.is_literal);
    ["someword", "SOMEWORD"].into_iter().filter_map(|word| syntax.lexer.whole(word, 0)).find(is_used)
}

fn of_terminal(syntax: &Syntax, kind: Kind) -> &'static str {
    let Some(terminal) = syntax.terminal(kind).filter(|terminal| !terminal.is_stray) else { return STRAY };
    let text = terminal.spelling.as_str();
    match &syntax.layout {
        // Line ends and indentation do what these signs do in other languages.
        Some(layout) if kind == layout.indent => "{",
        Some(layout) if kind == layout.dedent => "}",
        _ if syntax.is_layout(kind) || (text.contains('\n') && text.trim().is_empty()) => ";",
        _ if terminal.is_literal && !text.is_empty() => of_literal(syntax, kind, text),
        // Some languages let a name stand in quotes.
        _ if syntax.is_string(kind) && plain_name(syntax) == Some(kind) => NAME,
        _ if syntax.is_string(kind) || text.ends_with(['"', '\'']) => STRING,
        _ if text.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit()) => NUMBER,
        _ if text.starts_with(|c: char| c.is_alphabetic() || c == '_') => NAME,
        _ => LITERAL,
    }
}

/// The role of each symbol of `syntax`. A class of tokens has that of its terminal.
pub(crate) fn roles(syntax: &Syntax) -> Vec<&'static str> {
    let mut roles = vec![NAME; syntax.symbols.len()];
    for (terminal, kind) in syntax.terminals.iter().zip(0..) {
        let role = of_terminal(syntax, kind);
        let classes = terminal.classes.iter().map(|&(_, class)| class);
        classes.chain([kind as Category]).for_each(|symbol| roles[usize::from(symbol)] = role);
    }
    roles[usize::from(syntax.edge())] = EDGE;
    roles[usize::from(syntax.plain_symbol(crate::syntax::lex::STRAY))] = STRAY;
    roles
}
