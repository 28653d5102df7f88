//! Membership, with the place of the first error and the tokens expected there.

use super::Language;
use super::tokens::{Input, TokenKind};
use crate::base::budget::Budget;
use crate::base::error::quoted;
use crate::base::position::Lines;
use crate::exact::chart::{Verdict, recognize};
use crate::exact::lattice::{Fits, Slot};
use crate::{Answer, Options, Result, Status, SyntaxError};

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
        if let Some(answer) = self.ranked(text, None, options)? {
            return Ok(answer);
        }
        let budget = options.budget();
        Ok(self.judge(text, &self.tokenise(text, options)?, options, &budget))
    }

    /// Whether `text` is in the language, without the search for its errors. A text past a limit is not.
    ///
    /// ```
    /// assert!(spackle::Language::builtin("json")?.is_valid("[1, 2]"));
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn is_valid(&self, text: &str) -> bool {
        match self.text_language("") {
            Ok(language) => language.is_valid(text),
            Err(_) => self.check(text, &Options::new()).is_ok_and(|answer| answer.status == Status::Valid),
        }
    }

    pub(super) fn judge(&self, text: &str, input: &Input, options: &Options, budget: &Budget) -> Answer {
        let slots = input.tokens.iter().map(|token| Slot::new(token.terminal().map_or(Fits::Nothing, Fits::Token)));
        match self.tables(options, budget).and_then(|tables| recognize(tables, slots.collect(), budget)) {
            Ok(Verdict::Valid) => Answer::new(Status::Valid, true),
            Ok(Verdict::Invalid { at, expected, may_end }) => {
                let expected = expected.iter().map(|&token| self.terminal_name(token).to_owned()).collect();
                Answer { errors: vec![error(text, input, at, expected, may_end)], ..Answer::new(Status::Invalid, true) }
            }
            Err(stop) => {
                let mut answer = Answer::new(Status::None, false);
                answer.stop(&stop);
                answer
            }
        }
    }
}

/// The error that shows at token `at`, or at the end.
pub(super) fn error(text: &str, input: &Input, at: usize, expected: Vec<String>, may_end: bool) -> SyntaxError {
    let end = input.tokens.last().map_or(0, |last| last.range.end);
    let range = input.tokens.get(at).map_or(end..end, |token| token.range.clone());
    let shown = quoted(&text[range.clone()]);
    let remark = input.remarks.iter().find(|(start, _)| *start == range.start);
    let message = match (input.tokens.get(at).map(|token| token.kind), remark) {
        (None, _) => "unexpected end of input".into(),
        (_, Some((_, remark))) => remark.clone(),
        (Some(TokenKind::Unknown), _) => format!("unknown token {shown}"),
        (Some(TokenKind::Hole | TokenKind::OptionalHole), _) => format!("unfilled hole {shown}"),
        _ if may_end && expected.is_empty() => format!("unexpected {shown} after the end of the sentence"),
        _ => format!("unexpected {shown}"),
    };
    let (line, column) = Lines::new(text).place(range.start);
    SyntaxError { start: range.start, end: range.end, line, column, message, expected, fixes: Vec::new() }
}
