//! Syntax errors, and the words that describe them.

use super::Draft;
use crate::Fix;
use crate::base::error::quoted;
use crate::base::position::Lines;
use crate::syntax::lex::{END, STRAY, Token, line_start};
use crate::syntax::recognise::{Machine, State};
use serde::Serialize;
use std::fmt;
use std::ops::Range;

/// One place where the input leaves the language.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct SyntaxError {
    /// The UTF-8 offset of the token at which the error shows.
    pub start: usize,
    /// The offset after that token; `start` at the end of the input.
    pub end: usize,
    /// The line of `start`, from 1.
    pub line: usize,
    /// The column of `start` in characters, from 1.
    pub column: usize,
    /// What is wrong, in a few words.
    pub message: String,
    /// The tokens that could stand here.
    pub expected: Vec<String>,
    /// The fixes of this error alone, best first. Empty when checking, and where the search found none.
    pub fixes: Vec<Fix>,
}

/// What is wrong at an error. This is the one place that words it; each text is the token's own.
pub(crate) enum Fault<'a> {
    EndOfInput,
    EndOfLine,
    MissingBlock,
    Indented,
    NoSuchBlock,
    BadString,
    Unknown(&'a str),
    Hole(&'a str),
    SpaceBefore(&'a str),
    AfterEnd(&'a str),
    Unexpected(&'a str),
    /// The names of the languages that the text is in and must not be.
    Excluded(&'a str),
    /// The token, which is empty at the end of the input, and a guide's objection to it.
    Objection(&'a str, String),
}

impl fmt::Display for Fault<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = |token: &str| quoted(token.lines().next().unwrap_or_default());
        match self {
            Self::EndOfInput => write!(out, "unexpected end of input"),
            Self::EndOfLine => write!(out, "unexpected end of line"),
            Self::MissingBlock => write!(out, "expected an indented block"),
            Self::Indented => write!(out, "unexpected indentation"),
            Self::NoSuchBlock => write!(out, "this indentation matches no block that may go on here"),
            Self::BadString => write!(out, "malformed or unclosed string"),
            Self::Unknown(token) => write!(out, "unknown token {}", shown(token)),
            Self::Hole(token) => write!(out, "unfilled hole {}", shown(token)),
            Self::SpaceBefore(token) => write!(out, "unexpected space before {}", shown(token)),
            Self::AfterEnd(token) => write!(out, "unexpected {} after the end of the sentence", shown(token)),
            Self::Unexpected(token) => write!(out, "unexpected {}", shown(token)),
            Self::Excluded(names) => write!(out, "this is a text of {names}, which is ruled out"),
            Self::Objection("", why) => write!(out, "ending here {why}"),
            Self::Objection(token, why) => write!(out, "{} {why}", shown(token)),
        }
    }
}

impl SyntaxError {
    /// An error without fixes. Its line and column are set by [`locate`].
    pub(crate) fn new(range: Range<usize>, message: String, expected: Vec<String>) -> Self {
        Self { start: range.start, end: range.end, line: 0, column: 0, message, expected, fixes: Vec::new() }
    }
}

/// Puts the errors of `text` in order, and sets their lines and columns.
pub(crate) fn locate(text: &str, errors: &mut [SyntaxError]) {
    errors.sort_by_key(|error| error.start);
    let mut lines = Lines::new(text);
    for error in errors {
        (error.line, error.column) = lines.place(error.start);
    }
}

/// The names of the tokens that can come next in `state`.
fn expected(machine: &Machine<'_>, state: State) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for kind in machine.expected(state).flatten() {
        let name = match &machine.syntax.layout {
            Some(layout) if kind == layout.dedent => continue,
            Some(layout) if kind == layout.newline => "end of line",
            Some(layout) if kind == layout.indent => "an indented block",
            _ => &machine.syntax.terminals[usize::from(kind)].shown,
        };
        if names.iter().all(|known| known != name) {
            names.push(name.into());
        }
    }
    names
}

/// What is wrong with the indentation of the line after `line_end`. `None` if the line may not end there at all.
fn indentation_fault(machine: &mut Machine<'_>, text: &str, line_end: Token, state: State) -> Option<Fault<'static>> {
    let syntax = machine.syntax;
    let has_ended = syntax.is_layout(state.last) || line_end.start == 0;
    let after = if has_ended { state } else { machine.feed(state, line_end.kind)? };
    let is_deeper = syntax.tabs.at(text, line_end.end).width > machine.nests.column(state.nest).width;
    let wants_block = syntax.layout.as_ref().is_some_and(|layout| machine.accepts(after, layout.indent));
    Some(match (is_deeper, wants_block) {
        (true, _) => Fault::Indented,
        (false, true) => Fault::MissingBlock,
        (false, false) => Fault::NoSuchBlock,
    })
}

/// The diagnostic for `token` of the draft, which is refused in `state` after a gap that starts at `at`.
pub(crate) fn describe(
    machine: &mut Machine<'_>,
    draft: &Draft<'_>,
    at: usize,
    state: State,
    token: Token,
) -> SyntaxError {
    let text = draft.text();
    let syntax = machine.syntax;
    let typed = token.text(text);
    let mut expected = expected(machine, state);
    let mut range =
        if token.kind == END { text.trim_end().len()..text.trim_end().len() } else { token.start..token.end };
    let fault = if let Some(why) = machine.objection(text, at, state, token) {
        expected.clear();
        Fault::Objection(typed, why)
    } else if syntax.is_layout(token.kind) {
        if let Some(fault) = indentation_fault(machine, text, token, state) {
            expected.clear();
            range = line_start(text, token.end)..token.end;
            fault
        } else {
            range = token.start..token.start;
            Fault::EndOfLine
        }
    } else {
        match token.kind {
            END => Fault::EndOfInput,
            STRAY if syntax.quotes.iter().any(|style| typed.starts_with(style.quote)) => Fault::BadString,
            STRAY => Fault::Unknown(typed),
            _ if token.is_hole() => Fault::Hole(typed),
            kind if machine.accepts(state, kind) => Fault::SpaceBefore(typed),
            _ => Fault::Unexpected(typed),
        }
    };
    let start = draft.origin(range.start);
    SyntaxError::new(start..draft.origin(range.end).max(start), fault.to_string(), expected)
}
