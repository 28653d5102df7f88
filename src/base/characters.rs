//! The kinds of character that grammar files and texts are both read by.

pub(crate) fn is_break(c: char) -> bool {
    c == '\n' || c == '\r'
}

pub(crate) fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Each line of `text` without its end, and its offset. CR alone ends a line too, and CRLF ends one.
pub(crate) fn lines_with_starts(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let start = next;
        let rest = text.get(start..).filter(|rest| !rest.is_empty())?;
        let length = memchr::memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len());
        next += length + 1 + usize::from(rest[length..].starts_with("\r\n"));
        Some((start, &rest[..length]))
    })
}
