//! What `--write` may put into a file: nothing that loses or invents what the author did not ask it to.

use crate::report::{describe, foreign};
use spackle::{Answer, Edit, Suggestion};

/// How far the user has let `--write` go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Consent {
    /// The language was picked by the file's name, so nobody has said that the file should be in it.
    SafeEdits,
    /// The user named the language, and so asked for the conversions that its language file lists.
    Conversions,
    /// `--force`.
    Anything,
}

impl Consent {
    /// Why `best`, a result for `text` in the language called `language`, may not be written.
    pub fn objection(self, language: &str, text: &str, answer: &Answer, best: &Suggestion) -> Option<String> {
        if self == Self::Anything {
            return None;
        }
        if let Some(why) = &answer.foreign {
            return Some(foreign(language, why));
        }
        let edits: Vec<&Edit> = best.edits.iter().filter(|edit| edit.conversion.is_none()).collect();
        if let Some(lossy) = edits.iter().find(|edit| edit.lossy) {
            let edit = describe(text, std::slice::from_ref(*lossy));
            return Some(format!("the best result loses text: {edit}"));
        }
        if edits.iter().any(|edit| edit.placeholder) {
            return Some("the best result holds a placeholder for a name or literal".into());
        }
        let conversions = conversions(best).filter(|_| self == Self::SafeEdits)?;
        Some(format!("the best result converts the text ({conversions}), which is done only if you name `{language}`"))
    }
}

/// The names of the conversions that `result` makes, if it makes any.
pub fn conversions(result: &Suggestion) -> Option<String> {
    let mut names: Vec<&str> = result.edits.iter().filter_map(|edit| edit.conversion.as_deref()).collect();
    names.sort_unstable();
    names.dedup();
    (!names.is_empty()).then(|| names.join(", "))
}
