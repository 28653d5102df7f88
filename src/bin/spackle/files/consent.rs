//! What `--write` and `fix` may put into a file: nothing that loses or invents what the author did not ask it to.

use crate::files::cut_off::CutOff;
use crate::files::inputs::InputText;
use crate::report::confidence::{SURE, is_sure, percent};
use crate::report::{describe, foreign};
use spackle::{Answer, Edit, Options, Suggestion};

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
        if let Some(invented) = edits.iter().find(|edit| edit.placeholder) {
            let edit = describe(text, std::slice::from_ref(*invented));
            return Some(format!("the best result invents text: {edit}"));
        }
        let conversions = conversions(best).filter(|_| self == Self::SafeEdits)?;
        Some(format!("the best result converts the text ({conversions}), which is done only if you name `{language}`"))
    }
}

/// Why `fix` leaves a file alone whose invalid inputs have these answers, if it does.
pub fn reason_to_leave(answers: &[(&InputText, &Answer)], options: &Options) -> Option<String> {
    let mut confidence = 1.0;
    for &(input, answer) in answers {
        let language = input.document.language.name();
        if let Some(why) = &answer.foreign {
            return Some(foreign(language, why));
        }
        if answer.stopped {
            return Some("the search was stopped before its end".into());
        }
        let Some(best) = answer.results.first() else { return Some("no repair was found".into()) };
        if let Some(cut) = CutOff::of(input, answer, best, options) {
            return Some(cut.reason().into());
        }
        if let Some(objection) = Consent::Conversions.objection(language, input.text(), answer, best) {
            return Some(objection);
        }
        if let Some(names) = conversions(best) {
            return Some(format!(
                "the best result converts the text ({names}); `spackle repair {language} --write` does that"
            ));
        }
        let Some(own) = best.confidence() else { return Some("nothing says how likely the best result is".into()) };
        confidence *= own;
    }
    let [found, needed] = [confidence, SURE].map(percent);
    (!is_sure(confidence))
        .then(|| format!("the best result is not sure: its confidence is {found}, and {needed} is needed"))
}

/// The names of the conversions that `result` makes, if it makes any.
pub fn conversions(result: &Suggestion) -> Option<String> {
    let mut names: Vec<&str> = result.edits.iter().filter_map(|edit| edit.conversion.as_deref()).collect();
    names.sort_unstable();
    names.dedup();
    (!names.is_empty()).then(|| names.join(", "))
}
