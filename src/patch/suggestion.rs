//! A whole result, with the edits that make it.

use crate::Edit;
use crate::base::confidence::Confidence;
use serde::Serialize;
use std::ops::Range;

/// One completion or repair of the whole input.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[non_exhaustive]
pub struct Suggestion {
    /// The valid text.
    pub text: String,
    /// Its token Levenshtein distance from the input. Filling a hole is free.
    pub distance: u32,
    /// Sorted, disjoint edits that turn the input into `text`.
    pub edits: Vec<Edit>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) confidence: Option<Confidence>,
}

impl Suggestion {
    pub(crate) fn new(input: &str, edits: Vec<Edit>, distance: u32) -> Self {
        Self { text: Edit::apply(input, &edits), distance, edits, confidence: None }
    }

    /// Where the text of each edit stands in its own.
    pub(crate) fn written(&self) -> Vec<Range<usize>> {
        let mut growth = 0usize;
        let place = |edit: &Edit| {
            let start = edit.start.wrapping_add(growth);
            growth = growth.wrapping_add(edit.text.len()).wrapping_sub(edit.end - edit.start);
            start..start + edit.text.len()
        };
        self.edits.iter().map(place).collect()
    }

    /// Whether its edits of `input` start on several lines.
    pub(crate) fn is_spread(&self, input: &str) -> bool {
        matches!(&self.edits[..], [first, .., last] if input[first.start..last.start].contains(['\r', '\n']))
    }

    /// About what it takes in memory.
    pub(crate) fn bytes(&self) -> usize {
        128 + self.text.len() + 80 * self.edits.len()
    }

    pub(crate) fn with_chance(self, chance: f32) -> Self {
        Self { confidence: Some(Confidence::new(chance)), ..self }
    }

    /// The probability that this is what the author meant, names and literals aside. It counts the chance that no
    /// result is right. Only the ranked search has one: an exact engine knows what is near, and not what is likely.
    ///
    /// ```
    /// use spackle::{Language, Options};
    ///
    /// let answer = Language::builtin("json")?.repair(r#"{"a": 1 "b": 2}"#, &Options::new())?;
    /// assert!(answer.results[0].confidence() > Some(0.9));
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn confidence(&self) -> Option<f64> {
        self.confidence.map(Confidence::get)
    }

    /// Whether any edit holds an invented name or value.
    pub fn has_placeholder(&self) -> bool {
        self.edits.iter().any(|edit| edit.placeholder)
    }

    /// Whether any edit is [lossy](Edit::lossy).
    pub fn is_lossy(&self) -> bool {
        self.edits.iter().any(|edit| edit.lossy)
    }
}
