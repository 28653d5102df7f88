//! Literals, ranges and sets of characters, with their escapes and Unicode properties.

use super::syntax::{Element, Mention};
use crate::Diagnostic;
use crate::base::characters::is_break;
use crate::grammar::ebnf::{ByteSpan, Cursor, Parsed, class_of, code_range};
use regex_syntax::hir::ClassUnicode;

/// ANTLR's own properties, as classes of regular expressions.
const EXTRA_PROPERTIES: [(&str, &str); 8] = [
    ("alnum", r"[\p{Alphabetic}\p{Nd}]"),
    ("digit", r"\p{Nd}"),
    ("blank", r"[\p{Zs}\t]"),
    ("xdigit", r"[\p{Nd}\p{Hex_Digit}]"),
    ("cs", r"[a&&b]"),
    ("emojipresentation=emojidefault", r"[\p{Emoji}&&\p{Emoji_Presentation}]"),
    ("emojipresentation=textdefault", r"[\p{Emoji}--\p{Emoji_Presentation}]"),
    ("emojipresentation=text", r"\P{Emoji}"),
];

/// Passes the character at the cursor and the text up to `close` on the same line, and returns that text.
pub(super) fn delimited<'a>(cursor: &mut Cursor<'a>, close: char) -> Option<&'a str> {
    let rest = &cursor.rest()[1..];
    let mut is_escaped = false;
    let end = rest.find(|c| {
        let ends = is_break(c) || (c == close && !is_escaped);
        is_escaped = c == '\\' && !is_escaped;
        ends
    })?;
    rest[end..].starts_with(close).then(|| {
        cursor.at += end + 2;
        &rest[..end]
    })
}

/// Takes one character or escape from `rest`, which is not empty. The code may be half of a surrogate pair.
fn code(rest: &mut &str, span: &ByteSpan) -> Parsed<u32> {
    let mut chars = rest.chars();
    let first = chars.next().unwrap_or_default();
    let escaped = if first == '\\' { chars.next() } else { None };
    *rest = chars.as_str();
    let c = match escaped {
        None => first,
        Some('n') => '\n',
        Some('r') => '\r',
        Some('t') => '\t',
        Some('b') => '\x08',
        Some('f') => '\x0c',
        Some('u') => {
            let braced = rest.strip_prefix('{').and_then(|inner| inner.split_once('}'));
            let (digits, after) = braced.or_else(|| rest.split_at_checked(4)).unwrap_or_default();
            *rest = after;
            let value = u32::from_str_radix(digits, 16).ok().filter(|&value| value <= char::MAX.into());
            return value
                .ok_or_else(|| Diagnostic::new(span.clone(), r"expected an escape such as `\u00E9` or `\u{1F600}`"));
        }
        Some(other) if other.is_alphanumeric() => {
            return Err(Diagnostic::new(span.clone(), format!("`\\{other}` is not an escape")));
        }
        Some(sign) => sign,
    };
    Ok(c.into())
}

fn literal_codes(cursor: &mut Cursor<'_>) -> Parsed<(Vec<u32>, ByteSpan)> {
    let start = cursor.at;
    if cursor.peek() != Some('\'') {
        return Err(cursor.expected("a literal"));
    }
    let mut rest =
        delimited(cursor, '\'').ok_or_else(|| Diagnostic::new(cursor.here(), "this literal is never closed"))?;
    let span = start..cursor.at;
    let mut codes = Vec::new();
    while !rest.is_empty() {
        codes.push(code(&mut rest, &span)?);
    }
    if codes.is_empty() { Err(Diagnostic::new(span, "a literal cannot be empty")) } else { Ok((codes, span)) }
}

/// A literal in single quotes. No text holds a lone surrogate, so a noncharacter stands for it.
pub(super) fn literal(cursor: &mut Cursor<'_>) -> Parsed<Mention> {
    let (codes, span) = literal_codes(cursor)?;
    let units = codes.into_iter().flat_map(|code| match char::from_u32(code) {
        Some(c) => c.encode_utf16(&mut [0; 2]).to_vec(),
        None => vec![code as u16],
    });
    Ok(Mention { text: char::decode_utf16(units).map(|c| c.unwrap_or('\u{fdd0}')).collect(), span })
}

/// The range `'a'..'z'` that starts at `start`, with the cursor at its second literal.
pub(super) fn range(cursor: &mut Cursor<'_>, start: usize) -> Parsed<Element> {
    let (first, _) = literal_codes(&mut Cursor::new(cursor.source, start))?;
    let (last, _) = literal_codes(cursor)?;
    match (&first[..], &last[..]) {
        (&[first], &[last]) if first <= last => Ok(Element::Set(code_range(first, last), start..cursor.at)),
        _ => Err(Diagnostic::new(start..cursor.at, "a range runs from one character to a later one")),
    }
}

/// A set in square brackets.
pub(super) fn set(cursor: &mut Cursor<'_>) -> Parsed<ClassUnicode> {
    let start = cursor.at;
    let mut rest = delimited(cursor, ']').ok_or_else(|| Diagnostic::new(cursor.here(), "this set is never closed"))?;
    let span = start..cursor.at;
    let mut ranges = Vec::new();
    while !rest.is_empty() {
        let named = rest.strip_prefix(r"\p{").or_else(|| rest.strip_prefix(r"\P{"));
        if let Some((name, after)) = named.and_then(|inner| inner.split_once('}')) {
            let unknown = || Diagnostic::new(span.clone(), format!("the Unicode property `{name}` is not supported"));
            let mut class = property(name).ok_or_else(unknown)?;
            if rest.starts_with(r"\P") {
                class.negate();
            }
            ranges.extend(class.ranges());
            rest = after;
            continue;
        }
        let first = code(&mut rest, &span)?;
        let mut last = first;
        if let Some(after) = rest.strip_prefix('-').filter(|after| !after.is_empty()) {
            rest = after;
            last = code(&mut rest, &span)?;
        }
        if last < first {
            return Err(Diagnostic::new(span, "a range runs from one character to a later one"));
        }
        ranges.extend(code_range(first, last).ranges());
    }
    Ok(ClassUnicode::new(ranges))
}

fn property(name: &str) -> Option<ClassUnicode> {
    match EXTRA_PROPERTIES.iter().find(|extra| extra.0.eq_ignore_ascii_case(name)) {
        Some((_, class)) => class_of(class),
        None => class_of(&format!(r"\p{{{name}}}")),
    }
}

/// `class` with both cases of its letters. ASCII letters gain only ASCII ones, so `k` never matches the Kelvin sign.
pub(super) fn in_any_case(class: &ClassUnicode) -> ClassUnicode {
    let mut both = class.clone();
    for mut part in [code_range(0, 0x7f), code_range(0x80, char::MAX.into())] {
        let mut folded = class.clone();
        folded.intersect(&part);
        folded.case_fold_simple();
        part.intersect(&folded);
        both.union(&part);
    }
    both
}
