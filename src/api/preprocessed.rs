//! The route of a text whose directives, macros and declarations have a say in how it is read.

use super::Language;
use crate::Options;
use crate::base::budget::{Budget, timed};
use crate::ranked::solve::PreprocessedQuestion;

impl Language {
    /// `None` if the grammar alone reads every text of the language, or if `text` is a view already.
    pub(super) fn preprocessed<'a>(
        &'a self,
        text: &'a str,
        options: &'a Options,
        budget: &'a Budget,
    ) -> Option<PreprocessedQuestion<'a>> {
        let about = &self.0.about;
        let syntax = &*about.text.as_ref().filter(|_| about.combination.is_none())?.syntax;
        let applies = syntax.is_preprocessed() && !options.is_preprocessed;
        applies.then(|| timed("preprocessing", || PreprocessedQuestion::new(syntax, text, options, budget)))
    }

    /// As [`preprocessed`](Self::preprocessed), if a macro is expanded, a branch is left out or a directive is faulty.
    pub(super) fn expanded<'a>(
        &'a self,
        text: &'a str,
        options: &'a Options,
        budget: &'a Budget,
    ) -> Option<PreprocessedQuestion<'a>> {
        self.preprocessed(text, options, budget).filter(|question| !question.is_plain_to_fill())
    }
}
