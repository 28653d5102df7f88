//! The words for what is wrong, and for the places that take part.

use crate::base::error::quoted;
use serde::Serialize;
use std::fmt;

/// A place that helps to explain a [`SyntaxError`](crate::SyntaxError).
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct RelatedPlace {
    /// The UTF-8 offset of its first byte.
    pub start: usize,
    /// The offset after its last byte.
    pub end: usize,
    /// The line of `start`, from 1.
    pub line: usize,
    /// The column of `start` in characters, from 1.
    pub column: usize,
    /// What it has to do with the error.
    pub message: String,
}

/// What is wrong at an error. This is the one place that words it; each text is the token's own.
pub(crate) enum Fault<'a> {
    EndOfInput,
    EndOfLine,
    MissingBlock,
    Indented,
    NoSuchBlock,
    MixedTabs,
    BadString,
    /// The opening quote or bracket, and its line.
    Unclosed(&'a str, usize),
    UnclosedString,
    /// A string that reaches the end of its line.
    UnclosedLine,
    /// What a string holds and may not.
    InString(&'a str),
    /// The quote that was typed, and the one that the language has.
    WrongQuote(char, char),
    /// A closing bracket, the opening bracket that it meets, and the line of that.
    Mismatched(&'a str, &'a str, usize),
    Unopened(&'a str),
    /// A closing bracket, and the separator before it.
    AfterSeparator(&'a str, &'a str),
    /// The words of the language file.
    Known(&'a str),
    Unknown(&'a str),
    Hole(&'a str),
    SpaceBefore(&'a str),
    AfterEnd(&'a str),
    Unexpected(&'a str),
    Escaped,
    SecondDocument,
    /// What stands outside the document.
    Outside(&'a str),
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
            Self::MixedTabs => write!(out, "this indentation mixes tabs and spaces unlike the lines above it"),
            Self::BadString => write!(out, "malformed string"),
            Self::Unclosed(opener, line) => write!(out, "the {} on line {line} was never closed", shown(opener)),
            Self::UnclosedString => write!(out, "this string was never closed"),
            Self::UnclosedLine => write!(out, "this string is not closed before the end of its line"),
            Self::InString(piece) if piece.starts_with('\\') => {
                write!(out, "invalid escape {} in a string", shown(piece))
            }
            Self::InString(piece) => write!(out, "a string cannot hold a bare `{}`", piece.escape_default()),
            Self::WrongQuote(typed, right) => write!(out, "a string is quoted with `{right}`, not with `{typed}`"),
            Self::Mismatched(closer, opener, line) => {
                write!(out, "{} does not match the {} on line {line}", shown(closer), shown(opener))
            }
            Self::Unopened(closer) => write!(out, "unmatched {}: no bracket is open here", shown(closer)),
            Self::AfterSeparator(closer, last) => write!(out, "unexpected {} after {}", shown(closer), shown(last)),
            Self::Known(cause) => write!(out, "{cause}"),
            Self::Unknown(token) => write!(out, "unknown token {}", shown(token)),
            Self::Hole(token) => write!(out, "unfilled hole {}", shown(token)),
            Self::SpaceBefore(token) => write!(out, "unexpected space before {}", shown(token)),
            Self::AfterEnd(token) => write!(out, "unexpected {} after the end of the sentence", shown(token)),
            Self::Unexpected(token) => write!(out, "unexpected {}", shown(token)),
            Self::Escaped => write!(out, "the document is escaped once too often"),
            Self::SecondDocument => write!(out, "a second document starts here"),
            Self::Outside(what) => write!(out, "unexpected {what} outside the document"),
            Self::Excluded(names) => write!(out, "this is a text of {names}, which is ruled out"),
            Self::Objection("", why) => write!(out, "ending here {why}"),
            Self::Objection(token, why) => write!(out, "{} {why}", shown(token)),
        }
    }
}
