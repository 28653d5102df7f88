//! Why a quote starts no string.

use super::{Fault, RelatedPlace};
use crate::syntax::Syntax;
use crate::syntax::lex::{STRAY, Token, is_break};
use crate::syntax::recognise::{Machine, State};
use std::ops::Range;

/// The quotes of a language whose file lists none.
const USUAL_QUOTES: [char; 2] = ['"', '\''];
/// A string is searched for its fault this far, in bytes.
const LONGEST_STRING: usize = 1 << 16;
/// The most characters after a backslash that belong to its escape.
const LONGEST_ESCAPE: usize = 9;

/// Whether `c` starts strings in this language.
pub(super) fn is_quote(syntax: &Syntax, c: char) -> bool {
    let starts_pattern = || {
        syntax.lexer.rules.iter().any(|rule| {
            let is_pattern = rule.literal.is_none() && syntax.terminal(rule.kind).is_some();
            is_pattern && rule.pattern.as_ref().is_some_and(|pattern| pattern.may_start_with(c as u8))
        })
    };
    if syntax.quotes.is_empty() {
        USUAL_QUOTES.contains(&c) && starts_pattern()
    } else {
        syntax.quotes.iter().any(|style| style.quote == c)
    }
}

/// The fault of `token` if it is a stray that starts with a quote, and the place in the string that is to blame.
pub(super) fn fault<'a>(
    machine: &Machine<'_>,
    text: &'a str,
    state: State,
    token: Token,
) -> Option<(Fault<'a>, Option<RelatedPlace>)> {
    let syntax = machine.syntax;
    if token.kind != STRAY {
        // A grammar may have a terminal for three quotes that start no string, so that they are not read as two and one.
        let signs: Vec<char> = token.text(text).trim_start_matches(char::is_alphabetic).chars().take(4).collect();
        let is_triple = matches!(signs[..], [a, b, c] if a == b && b == c && is_quote(syntax, a));
        let is_bracket = syntax.opens(token.kind) || syntax.closes(token.kind);
        return (is_triple && !is_bracket).then_some((Fault::UnclosedString, None));
    }
    let quote = token.text(text).chars().next()?;
    if !is_quote(syntax, quote) {
        let style = syntax.quotes.iter().find(|style| style.mistaken.contains(&quote))?;
        let is_fence = text[token.start..].starts_with("```");
        return (machine.accepts(state, style.kind) && !is_fence)
            .then_some((Fault::WrongQuote(quote, style.quote), None));
    }
    let start = token.start + quote.len_utf8();
    let rest = &text[start..text.floor_char_boundary(start + LONGEST_STRING)];
    if rest.chars().take(2).eq([quote, quote]) {
        return Some((Fault::UnclosedString, None));
    }
    let Some(length) = length_on_line(rest, quote) else {
        let goes_on = rest.trim_end().contains(is_break) && rest.contains(quote);
        let is_cut = start + rest.len() < text.len() && !rest.contains(is_break);
        let fault = match (is_cut, goes_on) {
            (true, _) => Fault::BadString,
            (false, true) => Fault::UnclosedLine,
            (false, false) => Fault::UnclosedString,
        };
        return Some((fault, None));
    };
    let mode = machine.nests.mode(state.nest).unwrap_or(0);
    let is_string = |body: &str| syntax.lexer.whole(&format!("{quote}{body}{quote}"), mode).is_some();
    Some(match forbidden_piece(&rest[..length], is_string) {
        Some(piece) => {
            let place = RelatedPlace::new(start + piece.start..start + piece.end, "this is not allowed in a string");
            (Fault::InString(&rest[piece]), Some(place))
        }
        None => (Fault::BadString, None),
    })
}

/// How many bytes of `rest` come before a `quote` on its first line that no backslash escapes.
fn length_on_line(rest: &str, quote: char) -> Option<usize> {
    let mut is_escaped = false;
    for (index, c) in rest.char_indices().take_while(|&(_, c)| !is_break(c)) {
        if c == quote && !is_escaped {
            return Some(index);
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    None
}

/// The first escape or control character of `body` that no string may hold.
fn forbidden_piece(body: &str, is_string: impl Fn(&str) -> bool) -> Option<Range<usize>> {
    let mut characters = body.char_indices();
    while let Some((start, c)) = characters.next() {
        if c == '\\' {
            let (index, escaped) = characters.next()?;
            let end = index + escaped.len_utf8();
            let digits = body[end..].bytes().take(LONGEST_ESCAPE).take_while(u8::is_ascii_alphanumeric).count();
            if !is_string(&body[start..end + digits]) {
                return Some(start..end);
            }
        } else if c.is_control() && !is_string(&c.to_string()) {
            return Some(start..start + c.len_utf8());
        }
    }
    None
}
