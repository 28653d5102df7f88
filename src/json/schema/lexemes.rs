//! The tokens of JSON, with or without comments, as a schema sees them.

use serde_json::{Number, Value};
use std::borrow::Cow;
use std::ops::Range;

/// The signs of JSON. Each is a token of its own.
const SIGNS: &[u8] = b"{}[],:";

/// The ranges of the tokens of `text`. White space and comments are skipped, and nothing is checked.
pub(super) fn lexemes(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = text.len() - skip_blanks(&text[at..]).len();
        at = start + length(&text[start..])?;
        Some(start..at)
    })
}

fn skip_blanks(mut rest: &str) -> &str {
    loop {
        rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        if rest.starts_with("//") {
            rest = rest.trim_start_matches(|c| c != '\n' && c != '\r');
        } else if let Some(comment) = rest.strip_prefix("/*") {
            rest = comment.split_once("*/").map_or("", |(_, after)| after);
        } else {
            return rest;
        }
    }
}

/// The length of the token with which `rest` starts. A string that is not closed ends with its line.
fn length(rest: &str) -> Option<usize> {
    let first = rest.chars().next()?;
    let is_sign = |c: char| c.is_ascii() && SIGNS.contains(&(c as u8));
    if is_sign(first) {
        return Some(1);
    }
    if first != '"' {
        let ends_word = |c: char| is_sign(c) || c.is_whitespace() || c == '"' || c == '/';
        return Some(rest.char_indices().skip(1).find(|&(_, c)| ends_word(c)).map_or(rest.len(), |(end, _)| end));
    }
    let mut is_escaped = false;
    for (index, byte) in rest.bytes().enumerate().skip(1) {
        match byte {
            b'\n' | b'\r' => return Some(index),
            b'"' if !is_escaped => return Some(index + 1),
            _ => is_escaped = byte == b'\\' && !is_escaped,
        }
    }
    Some(rest.len())
}

/// What a string token holds. Half of a surrogate pair, which JSON allows, becomes U+FFFD.
pub(super) fn content(token: &str) -> Cow<'_, str> {
    let inner = token.strip_prefix('"').unwrap_or(token);
    let inner = inner.strip_suffix('"').unwrap_or(inner);
    if !inner.contains('\\') {
        return inner.into();
    }
    let mut units: Vec<u16> = Vec::new();
    let mut characters = inner.chars();
    while let Some(character) = characters.next() {
        let meant = match (character == '\\').then(|| characters.next()).flatten() {
            Some('u') => {
                let digits: String = characters.by_ref().take(4).collect();
                units.push(u16::from_str_radix(&digits, 16).unwrap_or(0xfffd));
                continue;
            }
            Some('b') => '\u{8}',
            Some('f') => '\u{c}',
            Some('n') => '\n',
            Some('r') => '\r',
            Some('t') => '\t',
            Some(other) => other,
            None => character,
        };
        units.extend_from_slice(meant.encode_utf16(&mut [0; 2]));
    }
    String::from_utf16_lossy(&units).into()
}

/// The value of a token that is no sign. A number past the range of a double becomes the largest one.
pub(super) fn scalar(token: &str) -> Value {
    match token {
        "true" => Value::Bool(true),
        "false" => Value::Bool(false),
        "null" => Value::Null,
        _ if token.starts_with('"') => Value::String(content(token).into_owned()),
        _ => {
            let whole = token.parse::<i64>().map(Number::from).or_else(|_| token.parse::<u64>().map(Number::from));
            let double = || Number::from_f64(token.parse::<f64>().ok()?.clamp(f64::MIN, f64::MAX));
            whole.ok().or_else(double).map_or(Value::Null, Value::Number)
        }
    }
}

/// The string token that holds `content`.
pub(super) fn in_quotes(content: &str) -> String {
    Value::from(content).to_string()
}
