//! A whole result, with the edits that make it.

use crate::Edit;
use serde::Serialize;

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
}

impl Suggestion {
    pub(crate) fn new(input: &str, edits: Vec<Edit>, distance: u32) -> Self {
        Self { text: Edit::apply(input, &edits), distance, edits }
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
