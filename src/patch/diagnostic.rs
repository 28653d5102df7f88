//! Syntax errors, and the words that describe them.

use super::Draft;
use crate::Fix;
use crate::syntax::lex::{END, Indentation, STRAY, Token, line_start};
use crate::syntax::recognise::{Machine, State};
use serde::Serialize;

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

/// The diagnostic for `token`, which is refused in `state`. Its line and column are set later.
pub(crate) fn describe(machine: &mut Machine<'_>, draft: &Draft<'_>, token: Token, state: State) -> SyntaxError {
    let (text, syntax) = (draft.text(), machine.syntax);
    let shown = crate::base::error::quoted(token.text(text).lines().next().unwrap_or_default());
    let name = |kind| match &syntax.layout {
        Some(layout) if kind == layout.newline => "end of line".to_owned(),
        Some(layout) if kind == layout.indent => "an indented block".to_owned(),
        _ => syntax.terminals[usize::from(kind)].shown.clone(),
    };
    let mut expected: Vec<String> = Vec::new();
    let is_shown = |kind: &u16| syntax.layout.as_ref().is_none_or(|layout| *kind != layout.dedent);
    for name in machine.expected(state).flatten().filter(is_shown).map(name) {
        expected.extend(Some(name).filter(|name| !expected.contains(name)));
    }
    let mut range = token.start..token.end;
    let message = match token.kind {
        END => {
            range = text.trim_end().len()..text.trim_end().len();
            "unexpected end of input".into()
        }
        kind if syntax.is_layout(kind) => {
            let after =
                if syntax.is_layout(state.last) || token.start == 0 { Some(state) } else { machine.feed(state, kind) };
            range = if after.is_some() { line_start(text, token.end)..token.end } else { token.start..token.start };
            let is_deeper = Indentation::at(text, token.end).width > machine.nests.column(state.nest).width;
            let wants_block =
                after.zip(syntax.layout.as_ref()).is_some_and(|(after, layout)| machine.accepts(after, layout.indent));
            if after.is_some() {
                expected.clear();
            }
            match after {
                None => "unexpected end of line",
                Some(_) if wants_block && !is_deeper => "expected an indented block",
                Some(_) if is_deeper => "unexpected indentation",
                Some(_) => "this indentation matches no block that may go on here",
            }
            .into()
        }
        STRAY if syntax.quotes.iter().any(|style| token.text(text).starts_with(style.quote)) => {
            "malformed or unclosed string".into()
        }
        STRAY => format!("unknown token {shown}"),
        _ if token.is_hole() => format!("unfilled hole {shown}"),
        kind if machine.accepts(state, kind) => format!("unexpected space before {shown}"),
        _ => format!("unexpected {shown}"),
    };
    let (start, end) = (draft.origin(range.start), draft.origin(range.end));
    SyntaxError { start, end: end.max(start), line: 0, column: 0, message, expected, fixes: Vec::new() }
}
