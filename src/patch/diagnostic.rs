//! Syntax errors, and the words that describe them.

mod brackets;
mod expected;
mod fault;
mod strings;

use super::Draft;
use crate::Fix;
use crate::base::position::Lines;
use crate::syntax::lex::{END, STRAY, Token, is_word, line_start};
use crate::syntax::recognise::{Machine, State};
pub(crate) use brackets::blame_openers;
pub(crate) use fault::Fault;
pub use fault::RelatedPlace;
use serde::Serialize;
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
    /// A shorter way to say `expected` where that is long, in phrases such as "an operator" and "`)`". Else empty.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub expected_summary: Vec<String>,
    /// Other places that take part in the error, such as the bracket that was never closed.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub related: Vec<RelatedPlace>,
    /// The fixes of this error alone, best first. Empty when checking, and where the search found none.
    pub fixes: Vec<Fix>,
    #[serde(skip)]
    pub(crate) insight: Insight,
}

/// How much an error's message says. [`blame_openers`] may improve on one that names no cause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Insight {
    /// It names the cause.
    Cause,
    /// It names only the token at which the error shows.
    Symptom,
    /// As `Symptom`, and that token is a closing bracket where another closing bracket could stand.
    WrongCloser,
    /// It is due to the opening bracket or quote that is its related place. [`locate`] words it, knowing that line.
    Opener { is_mismatched: bool },
}

impl SyntaxError {
    /// Makes an error in a part that starts at `offset` one of the whole. [`locate`] must follow.
    pub(crate) fn shift(&mut self, offset: usize) {
        self.move_ranges(|start, end| {
            *start += offset;
            *end += offset;
        });
    }

    /// Replaces each range of its own and of its fixes by what `moved` gives. [`locate`] must follow.
    pub(crate) fn move_ranges(&mut self, mut moved: impl FnMut(&mut usize, &mut usize)) {
        moved(&mut self.start, &mut self.end);
        self.related.iter_mut().for_each(|place| moved(&mut place.start, &mut place.end));
        self.fixes.iter_mut().flat_map(|fix| &mut fix.edits).for_each(|edit| moved(&mut edit.start, &mut edit.end));
    }

    /// An error without fixes. Its line and column are set by [`locate`].
    pub(crate) fn new(range: Range<usize>, message: String, expected: Vec<String>) -> Self {
        Self {
            start: range.start,
            end: range.end,
            line: 0,
            column: 0,
            message,
            expected,
            expected_summary: Vec::new(),
            related: Vec::new(),
            fixes: Vec::new(),
            insight: Insight::Cause,
        }
    }
}

impl RelatedPlace {
    /// Its line and column are set by [`locate`].
    fn new(range: Range<usize>, message: &str) -> Self {
        Self { start: range.start, end: range.end, line: 0, column: 0, message: message.into() }
    }
}

/// Puts the errors of `text` in order, and sets their lines and columns.
pub(crate) fn locate(text: &str, errors: &mut [SyntaxError]) {
    errors.sort_by_key(|error| error.start);
    let mut lines = Lines::new(text);
    for error in errors.iter_mut() {
        (error.line, error.column) = lines.place(error.start);
    }
    let mut related: Vec<&mut RelatedPlace> = errors.iter_mut().flat_map(|error| &mut error.related).collect();
    related.sort_by_key(|place| place.start);
    for place in related {
        (place.line, place.column) = lines.place(place.start);
    }
    for error in errors {
        if let (Insight::Opener { is_mismatched }, [place]) = (error.insight, &error.related[..]) {
            let opener = &text[place.start..place.end];
            let fault = match is_mismatched {
                true => Fault::Mismatched(&text[error.start..error.end], opener, place.line),
                false => Fault::Unclosed(opener, place.line),
            };
            error.message = fault.to_string();
        }
    }
}

/// What is wrong with the indentation of the line after `line_end`. `None` if the line may not end there at all.
fn indentation_fault(machine: &mut Machine<'_>, text: &str, line_end: Token, state: State) -> Option<Fault<'static>> {
    let syntax = machine.syntax;
    let has_ended = syntax.is_layout(state.last) || line_end.start == 0;
    let after = if has_ended { state } else { machine.feed(state, line_end.kind)? };
    let typed = syntax.tabs.at(text, line_end.end);
    if machine.nests.columns(state.nest).iter().any(|&open| typed.compare(open).is_none()) {
        return Some(Fault::MixedTabs);
    }
    let is_deeper = typed.width > machine.nests.column(state.nest).width;
    let wants_block = syntax.layout.as_ref().is_some_and(|layout| machine.accepts(after, layout.indent));
    Some(match (is_deeper, wants_block) {
        (true, _) => Fault::Indented,
        (false, true) => Fault::MissingBlock,
        (false, false) => Fault::NoSuchBlock,
    })
}

/// Whether an indented block would follow if the line ended in `state`.
fn lacks_block(machine: &mut Machine<'_>, state: State) -> bool {
    let Some(layout) = &machine.syntax.layout else { return false };
    machine.feed(state, layout.newline).is_some_and(|after| machine.accepts(after, layout.indent))
}

/// The last line above that of `offset` that holds a token, without the white space around it.
fn code_line_before(machine: &Machine<'_>, text: &str, offset: usize) -> Option<Range<usize>> {
    let mut above = &text[..line_start(text, offset)];
    loop {
        above = above.trim_end();
        let start = line_start(above, above.len());
        let line = above.get(start..).filter(|line| !line.is_empty())?.trim_start();
        if machine.syntax.lexer.scan(line, 0, None, machine.holes).kind != END {
            return Some(above.len() - line.len()..above.len());
        }
        above = &above[..start];
    }
}

/// The cause that a rewrite gives, and what it matches, if that takes in `token`. It may start at the token before.
fn known_cause<'m>(machine: &Machine<'m>, text: &str, at: usize, token: Token) -> Option<(&'m str, Range<usize>)> {
    let syntax = machine.syntax;
    let quote = text[..at].chars().next_back().filter(|&last| strings::is_quote(syntax, last));
    let previous = match quote {
        Some(quote) => text[..at - quote.len_utf8()].rfind(quote).unwrap_or(at),
        None => text[..at].trim_end_matches(is_word).len(),
    };
    let mut starts = vec![token.start, at, previous];
    starts.dedup();
    syntax.rewrites.iter().find_map(|rewrite| {
        let cause = rewrite.cause.as_deref()?;
        let end = starts.iter().filter_map(|&start| rewrite.pattern.end(text, start)).find(|&end| end > token.start)?;
        Some((cause, token.start..end))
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
    let mut range =
        if token.kind == END { text.trim_end().len()..text.trim_end().len() } else { token.start..token.end };
    let mut related = None;
    let fault = if let Some(why) = machine.objection(text, at, state, token) {
        Fault::Objection(typed, why)
    } else if let Some((cause, matched)) = known_cause(machine, text, at, token) {
        range = matched;
        Fault::Known(cause)
    } else if syntax.is_layout(token.kind) {
        let fault = indentation_fault(machine, text, token, state);
        range = if fault.is_some() { line_start(text, token.end)..token.end } else { token.start..token.start };
        fault.unwrap_or(Fault::EndOfLine)
    } else if let Some((fault, place)) = strings::fault(machine, text, state, token) {
        related = place;
        fault
    } else {
        match token.kind {
            END if lacks_block(machine, state) => Fault::MissingBlock,
            END => Fault::EndOfInput,
            _ if syntax.layout.as_ref().is_some_and(|layout| machine.accepts(state, layout.indent)) => {
                Fault::MissingBlock
            }
            STRAY => Fault::Unknown(typed),
            _ if token.is_hole() => Fault::Hole(typed),
            kind if machine.accepts(state, kind) => Fault::SpaceBefore(typed),
            kind if syntax.closes(kind) => closer_fault(machine, state, typed),
            _ => Fault::Unexpected(typed),
        }
    };
    if matches!(fault, Fault::MissingBlock) && token.kind != END {
        related = code_line_before(machine, text, range.start)
            .map(|line| RelatedPlace::new(line, "this line opens the block"));
    }

    let origin = |range: Range<usize>| {
        let start = draft.origin(range.start);
        start..draft.origin(range.end).max(start)
    };
    let mut error = SyntaxError::new(origin(range), fault.to_string(), Vec::new());
    error.related.extend(related.map(|place| RelatedPlace::new(origin(place.start..place.end), &place.message)));
    let takes_closer = machine.expected(state).flatten().any(|kind| syntax.closes(kind));
    error.insight = match fault {
        Fault::Unexpected(_) if syntax.closes(token.kind) && takes_closer => Insight::WrongCloser,
        Fault::EndOfInput | Fault::EndOfLine | Fault::Unknown(_) | Fault::Unexpected(_) => Insight::Symptom,
        _ => Insight::Cause,
    };
    let is_about_layout =
        matches!(fault, Fault::MissingBlock | Fault::Indented | Fault::NoSuchBlock | Fault::MixedTabs);
    let is_about_tokens = !(syntax.is_layout(token.kind) && is_about_layout);
    if is_about_tokens && !matches!(fault, Fault::Objection(..)) {
        error.expected = expected::names(machine, state);
        error.expected_summary = expected::summary(machine, state, error.expected.len());
    }
    error
}

/// What is wrong with the closing bracket `typed`, as far as `state` shows.
fn closer_fault<'a, 'm: 'a>(machine: &Machine<'m>, state: State, typed: &'a str) -> Fault<'a> {
    if machine.nests.brackets(state.nest) == 0 {
        return Fault::Unopened(typed);
    }
    let takes_closer = machine.expected(state).flatten().any(|kind| machine.syntax.closes(kind));
    match machine.syntax.terminal(state.last) {
        Some(last) if last.is_separator && !takes_closer => Fault::AfterSeparator(typed, &last.shown),
        _ => Fault::Unexpected(typed),
    }
}
