//! A JSON Schema behind the front door.
//!
//! The language with a schema is a combination of one operand, which carries the schema. So every question that
//! knows a mixture honours it, and it combines with other languages like any other.

use super::check::CHECKED_ERRORS;
use super::combination::Combination;
use super::{About, Language};
use crate::base::budget::Budget;
use crate::patch::diagnostic::locate;
use crate::{Answer, Error, Result, Schema, Status};
use std::sync::Arc;

/// How the tokens of JSON start, and a text that any dialect of it takes.
const TOKEN_STARTS: [&str; 10] = ["{", "}", "[", "]", ",", ":", "\"", "true", "false", "null"];
const SAMPLE: &str = "{\"a\": [1, true, false, null]}\n";

impl Language {
    /// The texts of this language that conform to `schema`. It must be `json`, `jsonc` or `jsonl`, in which each line
    /// must conform.
    ///
    /// ```
    /// use spackle::{Language, Options, Schema};
    ///
    /// let schema = Schema::from_json(r#"{"properties": {"port": {"type": "integer"}}}"#)?;
    /// let config = Language::builtin("json")?.with_schema(&schema)?;
    /// let answer = config.check(r#"{"port": "80"}"#, &Options::new())?;
    /// assert_eq!(answer.errors[0].message, r#"`"80"` is not of type integer, at `/port`"#);
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn with_schema(&self, schema: &Schema) -> Result<Self> {
        if !self.is_json() {
            let name = if self.mixture().is_some() { "a combination or a language with a schema" } else { self.name() };
            return Err(Error::Usage(format!("a JSON Schema applies to json, jsonc and jsonl, not to {name}")));
        }
        let operand = Self::new(About { schema: Some(schema.clone()), ..self.0.about.clone() }, self.0.written.clone());
        let combination = Some(Arc::new(Combination::of(operand)));
        Ok(Self::new(About { combination, ..self.0.about.clone() }, self.0.written.clone()))
    }

    /// Whether this is one grammar that has the tokens of JSON and no others.
    fn is_json(&self) -> bool {
        let Ok(language) = self.text_language("a schema") else { return false };
        let is_known = |spelling: &str| {
            let is_number = spelling.starts_with(|c: char| c.is_ascii_digit());
            is_number || spelling.trim().is_empty() || TOKEN_STARTS.iter().any(|start| spelling.starts_with(start))
        };
        language.syntax.terminals.iter().all(|terminal| is_known(&terminal.spelling)) && language.is_valid(SAMPLE)
    }
}

/// What `schema` makes of a `text` that its grammar takes.
pub(super) fn check(schema: &Schema, text: &str, budget: &Budget) -> Answer {
    let mut errors = match schema.violations(text, budget) {
        Ok(errors) if errors.is_empty() => return Answer::new(Status::Valid, true),
        Ok(errors) => errors,
        Err(stop) => return Answer::stopped_by(&stop),
    };
    locate(text, &mut errors);
    errors.dedup();
    let mut answer = Answer::new(Status::Invalid, true);
    if errors.len() > CHECKED_ERRORS {
        answer.notes.push(format!("only the first {CHECKED_ERRORS} of {} violations are listed", errors.len()));
        errors.truncate(CHECKED_ERRORS);
    }
    Answer { errors, ..answer }
}
