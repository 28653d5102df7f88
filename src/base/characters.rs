//! The kinds of character that grammar files and texts are both read by.

pub(crate) fn is_break(c: char) -> bool {
    c == '\n' || c == '\r'
}

pub(crate) fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}
