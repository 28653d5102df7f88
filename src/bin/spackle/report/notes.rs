//! The notes of an answer, as a person reads them: a run prints each only once, however many inputs have it.

use crate::files::inputs::InputText;
use crate::terminal::visible;
use std::collections::BTreeSet;

/// The notes on one input.
pub struct Notes {
    place: String,
    texts: Vec<String>,
    stopped: bool,
}

impl Notes {
    /// `None` if there is nothing to say.
    pub fn of(input: &InputText, texts: &[String], stopped: bool) -> Option<Self> {
        if texts.is_empty() && !stopped {
            return None;
        }
        Some(Self { place: visible(&input.place()).into(), texts: texts.to_vec(), stopped })
    }

    /// The lines for the notes that are not in `seen`, which then holds them.
    pub fn unseen(&self, seen: &mut BTreeSet<String>) -> String {
        let mut lines = String::new();
        let mut has_repeat = false;
        for text in &self.texts {
            if seen.insert(text.clone()) {
                lines += &format!("{}: note: {text}\n", self.place);
            } else {
                has_repeat = true;
            }
        }
        // An answer that was cut short must never pass for a whole one, even when the cause has been given before.
        if self.stopped && (has_repeat || self.texts.is_empty()) {
            lines += &format!("{}: the search was stopped before its end\n", self.place);
        }
        lines
    }
}
