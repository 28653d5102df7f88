//! Membership, with the place of the first error and the tokens expected there.

use super::Language;
use super::route::{Ask, timed};
use super::text::holes;
use super::tokens::{Input, TokenKind};
use crate::base::budget::Budget;
use crate::exact::chart::{Verdict, recognize};
use crate::exact::lattice::{Fits, Slot};
use crate::patch::diagnostic::{Fault, locate};
use crate::ranked::{Findings, Job, TextLanguage};
use crate::syntax::lex::Holes;
use crate::{Answer, Options, Result, Status, SyntaxError};

/// The errors that a check of a text with a lexer looks for before it stops.
pub(super) const CHECKED_ERRORS: usize = 100;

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
            return mixture.check(text, options, budget);
        }
        #[cfg(feature = "schema")]
        if let Some(schema) = &self.0.about.schema
            && self.is_well_formed(text, budget)
        {
            return Ok(super::schema::check(schema, text, budget));
        }
        match &self.0.about.text {
            Some(language) if self.reason_to_be_exact(Ask::Check, options).is_none() => {
                check_text(language, text, options, budget)
            }
            _ => Ok(self.check_tokens(text, &self.tokenise(text, options)?, options, budget)),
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
            (None, Some(language)) => language.is_valid(text),
            (None, None) => self.accepts_words(text, &budget),
        }
    }

    /// Whether the grammar of this operand takes `text`. It does not when the budget runs out first.
    pub(super) fn is_well_formed(&self, text: &str, budget: &Budget) -> bool {
        match &self.0.about.text {
            Some(language) => language.syntax.with_machine(Holes(None), |machine| machine.is_valid(text, budget)),
            None => self.accepts_words(text, budget),
        }
    }

    /// Whether `text` is in a language without a lexer.
    fn accepts_words(&self, text: &str, budget: &Budget) -> bool {
        let options = Options::new();
        let input = self.tokenise(text, &options);
        input.is_ok_and(|input| self.check_tokens(text, &input, &options, budget).status == Status::Valid)
    }

    fn check_tokens(&self, text: &str, input: &Input, options: &Options, budget: &Budget) -> Answer {
        let slots = input.tokens.iter().map(|token| Slot::new(token.terminal().map_or(Fits::Nothing, Fits::Token)));
        match self.tables(options, budget).and_then(|tables| recognize(tables, slots.collect(), budget)) {
            Ok(Verdict::Valid) => Answer::new(Status::Valid, true),
            Ok(Verdict::Invalid { at, expected, may_end }) => {
                let expected = expected.iter().map(|&token| self.terminal_name(token).to_owned()).collect();
                Answer { errors: vec![error(text, input, at, expected, may_end)], ..Answer::new(Status::Invalid, true) }
            }
            Err(stop) => Answer::stopped_by(&stop),
        }
    }
}

fn check_text(language: &TextLanguage, text: &str, options: &Options, budget: &Budget) -> Result<Answer> {
    let holes = holes(&language.syntax, options, None);
    let Findings { is_valid, errors, notes, foreign, .. } =
        Job { holes, force: options.force, max_errors: CHECKED_ERRORS, ..Job::new(language, text, budget) }.check()?;
    Ok(match budget.check() {
        _ if is_valid => Answer::new(Status::Valid, true),
        Err(stop) if errors.is_empty() => Answer::stopped_by(&stop),
        _ => Answer { errors, notes, foreign, ..Answer::new(Status::Invalid, true) },
    })
}

/// The error that shows at token `at`, or at the end.
fn error(text: &str, input: &Input, at: usize, expected: Vec<String>, may_end: bool) -> SyntaxError {
    let end = input.tokens.last().map_or(0, |last| last.range.end);
    let range = input.tokens.get(at).map_or(end..end, |token| token.range.clone());
    let typed = &text[range.clone()];
    let fault = match input.tokens.get(at).map(|token| token.kind) {
        None => Fault::EndOfInput,
        Some(TokenKind::Unknown) => Fault::Unknown(typed),
        Some(TokenKind::Hole | TokenKind::OptionalHole) => Fault::Hole(typed),
        Some(_) if may_end && expected.is_empty() => Fault::AfterEnd(typed),
        Some(_) => Fault::Unexpected(typed),
    };
    let remark = input.remarks.iter().find(|(start, _)| *start == range.start);
    let message = remark.map_or_else(|| fault.to_string(), |(_, remark)| remark.clone());
    let mut error = SyntaxError::new(range, message, expected);
    locate(text, std::slice::from_mut(&mut error));
    error
}
