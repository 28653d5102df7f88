//! Changes to a text, as ranges of its bytes.

use serde::Serialize;
use std::ops::Range;

/// The replacement of one range of the input.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[non_exhaustive]
pub struct Edit {
    /// The UTF-8 offset of the first byte replaced.
    pub start: usize,
    /// The offset after the last byte replaced; `start` for an insertion.
    pub end: usize,
    /// What stands there instead; empty for a deletion.
    pub text: String,
    /// Whether `text` holds an invented name or literal, for which the author must supply the real one.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub placeholder: bool,
}

impl Edit {
    pub(crate) fn new(range: Range<usize>, text: impl Into<String>) -> Self {
        Self { start: range.start, end: range.end, text: text.into(), placeholder: false }
    }

    /// `text` with sorted, disjoint `edits` applied.
    pub(crate) fn apply(text: &str, edits: &[Edit]) -> String {
        let mut patched = String::with_capacity(text.len() + 16);
        let mut position = 0;
        for edit in edits {
            patched.push_str(&text[position..edit.start]);
            patched.push_str(&edit.text);
            position = edit.end;
        }
        patched.push_str(&text[position..]);
        patched
    }
}

/// One way to mend one [`SyntaxError`](crate::SyntaxError), leaving the input's other errors alone.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[non_exhaustive]
pub struct Fix {
    /// The number of token edits.
    pub distance: u32,
    /// Sorted, disjoint edits of the input.
    pub edits: Vec<Edit>,
}
