//! Membership, with the place of the first error and the tokens expected there.

use crate::base::budget::Budget;
use crate::exact::chart::{Verdict, recognize};
use crate::exact::lattice::{Fits, Slot};
use crate::exact::text::{Input, TokenKind, TokenLanguage};
use crate::patch::diagnostic::{Fault, locate};
use crate::{Answer, Options, Result, Status, SyntaxError};

impl TokenLanguage {
    pub fn check(&self, text: &str, options: &Options, budget: &Budget) -> Result<Answer> {
        Ok(self.check_tokens(text, &self.tokenise(text, options)?, options, budget))
    }

    /// Whether `text` is a sentence. It is not when the budget runs out first.
    pub fn accepts(&self, text: &str, budget: &Budget) -> bool {
        self.check(text, &Options::new(), budget).is_ok_and(|answer| answer.status == Status::Valid)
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
