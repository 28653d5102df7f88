//! The pieces of JSON's text. The reader, the stream and the schema all go by these.

use std::borrow::Cow;
use std::ops::Range;

/// Why a piece was not read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Holdup {
    /// The text so far ends before that is known.
    Waiting,
    Wrong,
}

pub(super) type Scanned<T> = Result<T, Holdup>;

/// A text of which more may be to come.
#[derive(Clone, Copy)]
pub(super) struct Arrived<'t> {
    pub text: &'t str,
    pub is_whole: bool,
}

pub(super) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\n' | b'\t' | b'\r')
}

pub(super) fn is_quote(byte: u8) -> bool {
    byte == b'"' || byte == b'\''
}

pub(super) fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// Whether `byte` is part of a letter, a digit or `_`. All that is not ASCII counts.
pub(super) fn is_wordy(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

impl<'t> Arrived<'t> {
    pub fn whole(text: &'t str) -> Self {
        Self { text, is_whole: true }
    }

    /// The byte at `at`, or `None` at the end of a whole text.
    #[inline]
    pub fn byte(self, at: usize) -> Scanned<Option<u8>> {
        match self.text.as_bytes().get(at) {
            None if !self.is_whole => Err(Holdup::Waiting),
            byte => Ok(byte.copied()),
        }
    }

    /// The end of the bytes from `at` on that are `wanted`, as far as they have come.
    #[inline]
    pub fn run_end(self, at: usize, wanted: impl Fn(u8) -> bool) -> usize {
        let rest = &self.text.as_bytes()[at..];
        at + rest.iter().position(|&byte| !wanted(byte)).unwrap_or(rest.len())
    }

    /// Whether `wanted` stands at `at`.
    pub fn has(self, at: usize, wanted: &str) -> Scanned<bool> {
        let rest = &self.text.as_bytes()[at..];
        if !self.is_whole && rest.len() < wanted.len() && wanted.as_bytes().starts_with(rest) {
            return Err(Holdup::Waiting);
        }
        Ok(rest.starts_with(wanted.as_bytes()))
    }

    /// The end of the comment at `at`, if one starts there. In an address, the sign of a comment is none.
    pub fn comment_end(self, at: usize) -> Scanned<Option<usize>> {
        let rest = &self.text.as_bytes()[at..];
        if !matches!(rest.first(), Some(b'/' | b'#')) {
            return Ok(None);
        }
        if self.has(at, "/*")? {
            return match memchr::memmem::find(&rest[2..], b"*/") {
                Some(length) => Ok(Some(at + length + "/**/".len())),
                None => self.byte(self.text.len()).map(|_| None),
            };
        }
        if (self.has(at, "//")? && !self.text[..at].ends_with(':')) || self.has(at, "# ")? {
            let end = at + memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
            return self.byte(end).map(|_| Some(end));
        }
        Ok(None)
    }

    /// The end of the white space and comments from `at` on.
    pub fn blanks_end(self, mut at: usize) -> Scanned<usize> {
        loop {
            at = self.run_end(at, is_space);
            match self.comment_end(at)? {
                Some(end) => at = end,
                None => return Ok(at),
            }
        }
    }

    /// The end of the longest number at `at`, as far as it has come. That is `at` if there is none.
    pub fn number_end(self, at: usize) -> usize {
        let bytes = self.text.as_bytes();
        let digits_end = |from: usize| Some(self.run_end(from, |byte| byte.is_ascii_digit())).filter(|&end| end > from);
        let first = at + usize::from(bytes.get(at) == Some(&b'-'));
        let whole = if bytes.get(first) == Some(&b'0') { Some(first + 1) } else { digits_end(first) };
        let Some(mut end) = whole else { return at };
        if bytes.get(end) == Some(&b'.') {
            end = digits_end(end + 1).unwrap_or(end);
        }
        match bytes[end..] {
            [b'e' | b'E', b'+' | b'-', ..] => digits_end(end + 2).unwrap_or(end),
            [b'e' | b'E', ..] => digits_end(end + 1).unwrap_or(end),
            _ => end,
        }
    }

    /// The offset of the first `quote` or line end from `at` on that no backslash escapes, or else the text's end.
    pub fn free_quote(self, mut at: usize, quote: u8) -> usize {
        let bytes = self.text.as_bytes();
        while let Some(&byte) = bytes.get(at).filter(|&&byte| byte != quote && !is_line_end(byte)) {
            at += if byte == b'\\' { 2 } else { 1 };
        }
        at.min(bytes.len())
    }

    /// The white space before `at`, if nothing else stands before it on its line.
    pub fn indentation(self, at: usize) -> Option<Range<usize>> {
        let before = self.text[..at].trim_end_matches([' ', '\t']);
        (before.is_empty() || before.ends_with(['\n', '\r'])).then_some(before.len()..at)
    }
}

/// The ranges of the tokens of `text`. White space and comments are skipped, and nothing is checked. A string that is
/// not closed ends with its line.
#[cfg(feature = "schema")]
pub(super) fn lexemes(text: &str) -> impl Iterator<Item = Range<usize>> {
    let source = Arrived::whole(text);
    let is_sign = |byte: u8| b"{}[],:".contains(&byte);
    let mut at = text.len() - text.trim_start_matches('\u{feff}').len();
    std::iter::from_fn(move || {
        let mut start = source.blanks_end(at).ok()?;
        // In a text that is well formed, this starts a comment even after a colon.
        while text[start..].starts_with("//") {
            start = source.blanks_end(source.run_end(start, |byte| !is_line_end(byte))).ok()?;
        }
        at = match source.byte(start).ok()?? {
            byte if is_sign(byte) => start + 1,
            b'"' => {
                let end = source.free_quote(start + 1, b'"');
                end + usize::from(text[end..].starts_with('"'))
            }
            _ => source.run_end(start + 1, |byte| !is_sign(byte) && !is_space(byte) && byte != b'"' && byte != b'/'),
        };
        Some(start..at)
    })
}

fn code_unit(text: &str) -> Option<u32> {
    let digits = text.strip_prefix("\\u")?.get(..4)?;
    u32::from_str_radix(digits, 16).ok()
}

/// What the inside of a string stands for. Half of a surrogate pair, which JSON allows, becomes U+FFFD.
pub(super) fn decoded(mut inside: &str) -> Cow<'_, str> {
    const UNIT: usize = "\\u0000".len();
    if !inside.contains('\\') {
        return inside.into();
    }
    let mut content = String::with_capacity(inside.len());
    while let Some(at) = inside.find('\\') {
        content += &inside[..at];
        let escape = &inside[at..];
        let (code, length) = match (code_unit(escape), escape[1..].chars().next()) {
            (Some(first), _) => match (first, code_unit(&escape[UNIT..])) {
                (0xd800..0xdc00, Some(low @ 0xdc00..0xe000)) => {
                    (0x10000 + ((first - 0xd800) << 10) + low - 0xdc00, 2 * UNIT)
                }
                _ => (first, UNIT),
            },
            (_, Some('b')) => (8, 2),
            (_, Some('f')) => (12, 2),
            (_, Some('n')) => (10, 2),
            (_, Some('r')) => (13, 2),
            (_, Some('t')) => (9, 2),
            (_, Some(other)) => (other.into(), 1 + other.len_utf8()),
            (_, None) => ('\\'.into(), 1),
        };
        content.push(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER));
        inside = &escape[length..];
    }
    (content + inside).into()
}

/// `inside` without half an escape or half a surrogate pair at its end.
pub(super) fn without_half_escape(inside: &str) -> &str {
    let last_escape = |text: &str| {
        let at = text.rfind('\\')?;
        let run = at + 1 - text[..at].trim_end_matches('\\').len();
        (run % 2 == 1).then_some(at)
    };
    let is_half = |&at: &usize| match &inside.as_bytes()[at + 1..] {
        [b'u', digits @ ..] => digits.len() < 4 && digits.iter().all(u8::is_ascii_hexdigit),
        rest => rest.is_empty(),
    };
    let whole = &inside[..last_escape(inside).filter(is_half).unwrap_or(inside.len())];
    let is_first_half =
        |&at: &usize| whole.len() - at == "\\ud800".len() && matches!(code_unit(&whole[at..]), Some(0xd800..0xdc00));
    &whole[..last_escape(whole).filter(is_first_half).unwrap_or(whole.len())]
}

/// Adds the escape of `c`, which is a quote, a backslash or a control character.
pub(super) fn push_escape(into: &mut String, c: char) {
    match c {
        '"' | '\'' | '\\' | '\n' | '\r' | '\t' => into.extend(c.escape_default()),
        _ => *into += &format!("\\u{:04x}", u32::from(c)),
    }
}

/// The string token that holds `content`.
pub(super) fn in_quotes(content: &str) -> String {
    let mut token = String::with_capacity(content.len() + 2);
    token.push('"');
    for c in content.chars() {
        match c {
            '"' | '\\' | '\0'..' ' => push_escape(&mut token, c),
            _ => token.push(c),
        }
    }
    token + "\""
}
