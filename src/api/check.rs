//! Membership.

use super::Language;
use super::route::Ask;
use crate::base::budget::{Budget, timed};
use crate::syntax::lex::Holes;
use crate::{Answer, Options, Result};

impl Language {
    /// Whether `text` is in the language; if not, the first token that no sentence has in its place.
    ///
    /// ```
    /// use spackle::{Language, Options, Status};
    ///
    /// let answer = Language::builtin("dyck1")?.check("( ) )", &Options::new())?;
    /// assert_eq!((answer.status, answer.errors[0].column), (Status::Invalid, 5));
    /// assert_eq!(answer.errors[0].expected, ["("]);
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn check(&self, text: &str, options: &Options) -> Result<Answer> {
        let route = self.route(Ask::Check, text, options)?;
        Ok(timed("checking", || self.check_within(text, options, &route.budget))?.warned(route.notes))
    }

    pub(super) fn check_within(&self, text: &str, options: &Options, budget: &Budget) -> Result<Answer> {
        if let Some(mixture) = self.mixture() {
            // The operands of a combination read by their grammars alone.
            return mixture.check(text, &Options { is_preprocessed: true, ..options.clone() }, budget);
        }
        if let Some(question) = self.preprocessed(text, options, budget) {
            let mut check = |text: &str, options: &Options| self.check_within(text, options, budget);
            return question.check(&mut check, &mut |text, options| self.repair(text, options));
        }
        #[cfg(feature = "schema")]
        if let Some(schema) = &self.0.about.schema
            && self.is_well_formed(text, budget)
        {
            return Ok(super::schema::check(schema, text, budget));
        }
        match &self.0.about.text {
            Some(language) if self.reason_to_be_exact(Ask::Check, options).is_none() => {
                language.check(text, options, budget, crate::json::check)
            }
            _ => self.tokens().check(text, options, budget),
        }
    }

    /// Whether `text` is in the language, without the search for its errors. A text past a limit is not.
    ///
    /// ```
    /// assert!(spackle::Language::builtin("json")?.is_valid("[1, 2]"));
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn is_valid(&self, text: &str) -> bool {
        let budget = Budget::default();
        match (self.mixture(), &self.0.about.text) {
            (Some(mixture), _) => mixture.accepts(text, &budget),
            (None, Some(language)) => language.syntax.accepts(text, &budget),
            (None, None) => self.tokens().accepts(text, &budget),
        }
    }

    /// Whether the grammar of this operand takes `text`. It does not when the budget runs out first.
    pub(super) fn is_well_formed(&self, text: &str, budget: &Budget) -> bool {
        match &self.0.about.text {
            Some(language) => language.syntax.with_machine(Holes(None), |machine| machine.is_valid(text, budget)),
            None => self.tokens().accepts(text, budget),
        }
    }
}
