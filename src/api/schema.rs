//! A JSON Schema behind the front door.
//!
//! The language with a schema is a combination of one operand, which carries the schema. So every question that
//! knows a mixture honours it, and it combines with other languages like any other.

use super::language::{About, Combination, Language};
use crate::ask::{CHECKED_ERRORS, Next, check_caret};
use crate::base::budget::Budget;
use crate::grammar::Terminal;
use crate::json::schema::{Offer, is_json};
use crate::patch::diagnostic::locate;
use crate::{Answer, Error, Result, Schema, Status};
use std::sync::Arc;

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
        if !self.text_language("a schema").is_ok_and(|language| is_json(language)) {
            let name = if self.mixture().is_some() { "a combination or a language with a schema" } else { self.name() };
            return Err(Error::Usage(format!("a JSON Schema applies to json, jsonc and jsonl, not to {name}")));
        }
        let operand = Self::new(About { schema: Some(schema.clone()), ..self.0.about.clone() }, self.written().clone());
        let combination = Some(Arc::new(Combination::of(operand)));
        Ok(Self::new(About { combination, ..self.0.about.clone() }, self.written().clone()))
    }

    /// The tokens that this operand's grammar and `schema` allow after the text before `caret`.
    pub(super) fn next_under(&self, schema: &Schema, text: &str, caret: usize, budget: &Budget) -> Result<Next> {
        check_caret(text, caret)?;
        let name = |offer| match offer {
            Offer::Text(text) => text,
            Offer::Terminal(kind) => self.tokens().terminal_name(Terminal(kind.into())).into(),
        };
        let offers =
            schema.offers(&self.text_language("a schema")?.syntax, self.automaton_for(schema), text, caret, budget);
        let stopped = offers.is_err();
        let (tokens, note) = match offers {
            Ok(Some(offers)) => {
                let note = "only a whole text can be validated, so these tokens are only likely";
                (offers.into_iter().map(name).collect(), note.into())
            }
            Ok(None) => (Vec::new(), "the text before the caret has a syntax error".into()),
            Err(stop) => (Vec::new(), stop.to_string()),
        };
        Ok(Next::unproved(tokens, vec![note], stopped))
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

/// What the schema of `mixture`, if it is one language with a schema, remarks on a conforming `text`.
pub(super) fn remarks(mixture: &Combination, text: &str, budget: &Budget) -> Vec<String> {
    let [only] = &mixture.operands[..] else { return Vec::new() };
    let schema = only.0.about.schema.as_ref().filter(|_| mixture.requires(0));
    schema.map_or_else(Vec::new, |schema| schema.remarks(text, budget))
}
