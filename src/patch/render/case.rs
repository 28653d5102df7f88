//! Keywords that may be in any case are written in the case that the author uses.

use super::Renderer;
use crate::patch::{PlacedStep, Replacement, Step};
use crate::syntax::LetterCase;
use crate::syntax::lex::Kind;

impl<'a> Renderer<'a> {
    /// The case of the typed keywords among `moves` that most have; of equally common ones, the last.
    pub(super) fn authors_case(&self, moves: &[PlacedStep]) -> Option<LetterCase> {
        let is_keyword = |taken: &&PlacedStep| {
            matches!(taken.step, Step::Keep)
                && self.syntax.terminal(taken.token.kind).is_some_and(|spec| spec.cases.is_some())
        };
        let mut counts = [0usize; 3];
        let mut best: Option<LetterCase> = None;
        for case in moves.iter().filter(is_keyword).filter_map(|taken| LetterCase::of(taken.token.text(self.text))) {
            counts[case as usize] += 1;
            if best.is_none_or(|best| counts[case as usize] >= counts[best as usize]) {
                best = Some(case);
            }
        }
        best
    }

    /// The text of `kind` in `case`.
    pub(super) fn in_case(&self, kind: Kind, case: Option<LetterCase>) -> &'a str {
        let cases = self.syntax.terminal(kind).and_then(|terminal| terminal.cases.as_ref());
        cases.zip(case).map_or(self.syntax.spelling(kind), |(cases, case)| &cases[case as usize])
    }

    /// The text of a reading. A keyword that it makes of a misspelt word gets the case of that word.
    pub(super) fn recased(&self, reading: &Replacement) -> String {
        let typed = &self.text[reading.start..reading.end];
        let mut text = reading.text.clone();
        for (token, _) in &reading.tokens {
            let keyword = token.text(&reading.text);
            if keyword == self.syntax.spelling(token.kind) && !typed.contains(keyword) {
                text.replace_range(
                    token.start..token.end,
                    self.in_case(token.kind, LetterCase::of(typed).or(self.case)),
                );
            }
        }
        text
    }
}
