//! Changes to a text, as ranges of its bytes.

use super::characters::is_word;
use super::confidence::Confidence;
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
    /// Whether `text` holds an invented name or value, for which the author must supply the real one.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub placeholder: bool,
    /// Whether that placeholder is only what a JSON Schema gives: its `default`, or the one value that it allows.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub from_schema: bool,
    /// Whether it removes, comments out or changes the value of a word, number, string or comment. A near spelling,
    /// such as `true` for `True`, does not.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub lossy: bool,
    /// The name of the conversion that it makes, if the language file lists it as one: from a related format, as when
    /// JSON loses its comments, rather than from a slip.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub conversion: Option<String>,
}

impl Edit {
    pub(crate) fn new(range: Range<usize>, text: impl Into<String>) -> Self {
        Self {
            start: range.start,
            end: range.end,
            text: text.into(),
            placeholder: false,
            from_schema: false,
            lossy: false,
            conversion: None,
        }
    }

    /// This edit of `text`, without the words and signs at either end that it leaves as they are.
    pub(crate) fn trimmed(self, text: &str) -> Self {
        let (prefix, suffix) = common_ends(&text[self.start..self.end], &self.text);
        let new = self.text[prefix..self.text.len() - suffix].into();
        Self { start: self.start + prefix, end: self.end - suffix, text: new, ..self }
    }

    /// Makes an edit of a part that starts at `offset` one of the whole.
    pub(crate) fn shift(&mut self, offset: usize) {
        self.start += offset;
        self.end += offset;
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

/// The bytes that a long `old` and `new` share at the start and at the end. Words are replaced whole.
fn common_ends(old: &str, new: &str) -> (usize, usize) {
    if old.chars().all(is_word) || !old.contains(is_word) {
        return (0, 0);
    }
    let shared = |(a, b): (char, char)| (a == b).then_some(a.len_utf8());
    let prefix: usize = old.chars().zip(new.chars()).map_while(shared).sum();
    (prefix, old[prefix..].chars().rev().zip(new[prefix..].chars().rev()).map_while(shared).sum())
}

/// One way to mend one [`SyntaxError`](crate::SyntaxError), leaving the input's other errors alone.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[non_exhaustive]
pub struct Fix {
    /// The number of token edits.
    pub distance: u32,
    /// Sorted, disjoint edits of the input.
    pub edits: Vec<Edit>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) confidence: Option<Confidence>,
}

impl Fix {
    pub(crate) fn new(distance: u32, edits: Vec<Edit>) -> Self {
        Self { distance, edits, confidence: None }
    }

    pub(crate) fn with_chance(self, chance: f32) -> Self {
        Self { confidence: Some(Confidence::new(chance)), ..self }
    }

    /// As [`Suggestion::confidence`](crate::Suggestion::confidence), for this one error.
    pub fn confidence(&self) -> Option<f64> {
        self.confidence.map(Confidence::get)
    }
}
