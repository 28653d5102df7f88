//! The proper way to write a string whose content was typed with other quotes or too few escapes.

use crate::base::backslashes::{false_escapes, is_markdown, starts_escape};
use crate::json::scan::push_escape;

/// Whether `inside` may stand between double quotes as it is.
pub(super) fn is_proper(inside: &str) -> bool {
    let mut bytes = inside.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'\\' if starts_escape(&inside[at + 1..]) && !inside[at + 1..].starts_with('\'') => _ = bytes.next(),
            b'\\' | b'"' | 0..b' ' => return false,
            _ => {}
        }
    }
    true
}

/// The character of the escape that only Python has, if `rest` follows the backslash of one, and its length.
fn pythons_escape(rest: &str) -> Option<(char, usize)> {
    let length = match rest.as_bytes().first()? {
        b'x' => "x00".len(),
        b'U' => "U0001f600".len(),
        _ => return None,
    };
    let digits = rest.get(1..length).filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()))?;
    Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, length))
}

fn push_content(into: &mut String, c: char) {
    match c {
        '"' | '\\' | '\0'..' ' => push_escape(into, c),
        _ => into.push(c),
    }
}

/// `typed` as the inside of a JSON string. With `is_pythons`, that language's escapes count if it has no others.
pub(super) fn escaped(typed: &str, is_pythons: bool) -> String {
    let has_backslash = typed.contains('\\');
    let is_known = |piece: &str| starts_escape(piece) || pythons_escape(piece).is_some();
    let is_pythons =
        has_backslash && is_pythons && typed.split("\\\\").all(|stretch| stretch.split('\\').skip(1).all(is_known));
    let mut literal =
        if has_backslash && !is_pythons { false_escapes(typed) } else { Vec::new() }.into_iter().peekable();
    let is_markdown = has_backslash && is_markdown(typed);
    let mut inside = String::with_capacity(typed.len() + typed.len() / 8);
    let mut rest = typed;
    while let Some(length) = rest.bytes().position(|byte| byte < b' ' || byte == b'"' || byte == b'\\') {
        inside += &rest[..length];
        let sign = char::from(rest.as_bytes()[length]);
        let at = typed.len() - rest.len() + length;
        rest = &rest[length + 1..];
        if sign != '\\' || literal.next_if_eq(&at).is_some() {
            push_escape(&mut inside, sign);
        } else if let Some((c, length)) = pythons_escape(rest).filter(|_| is_pythons) {
            push_content(&mut inside, c);
            rest = &rest[length..];
        } else if rest.starts_with('\'') || (is_markdown && rest.starts_with('_')) {
            continue;
        } else if starts_escape(rest) {
            inside.extend(["\\", &rest[..1]]);
            rest = &rest[1..];
        } else {
            push_escape(&mut inside, sign);
        }
    }
    inside + rest
}

/// `typed` as the inside of a JSON5 string in `quote`. There a backslash may stand before anything.
pub(super) fn escaped_for_json5(typed: &str, quote: u8) -> String {
    let mut inside = String::with_capacity(typed.len());
    let mut characters = typed.chars().peekable();
    while let Some(c) = characters.next() {
        if c == '\\' {
            let escaped = characters.next().unwrap_or(c);
            inside.extend([c, escaped]);
            inside.extend(characters.next_if(|&next| (escaped, next) == ('\r', '\n')));
        } else if c == char::from(quote) || c == '\n' || c == '\r' {
            push_escape(&mut inside, c);
        } else {
            inside.push(c);
        }
    }
    inside
}
