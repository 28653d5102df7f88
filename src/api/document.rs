//! A text that is edited and asked about again and again.

use super::Language;
use super::route::Ask;
use super::text_gaps::TextGaps;
use crate::base::budget::Stop;
use crate::exact::solve::KeptTokens;
use crate::ranked::solve::{Excerpts, settled};
use crate::{Answer, Error, Next, Options, Result, Status, Task, Viability, limits};
use std::fmt;
use std::ops::Range;

/// A text with the work on it kept between edits.
///
/// Without a lexer, [`status`](Self::status) recomputes only the cells of the chart that overlap an edit. With the SAT
/// engine, [`complete`](Self::complete) keeps its formula and solver while holes are filled and cleared.
///
/// With a lexer, [`check`](Self::check) and [`repair`](Self::repair) read only the lines near what has changed, so their
/// time hardly grows with the text. Each result is valid as a whole, but the ranking sees less of a long text than that
/// of [`Language::repair`] does, and its order may differ.
///
/// ```
/// use spackle::{Language, Options, Status};
///
/// let mut document = Language::builtin("dyck2")?.document("( [ ] ]", &Options::new())?;
/// assert_eq!(document.status()?, Status::Invalid);
/// document.edit(6..7, "_")?;
/// assert_eq!(document.complete()?.results[0].text, "( [ ] )");
/// document.edit(6..7, ")")?;
/// assert_eq!(document.status()?, Status::Valid);
/// # Ok::<(), spackle::Error>(())
/// ```
pub struct Document {
    language: Language,
    options: Options,
    text: String,
    kept: KeptWork,
}

enum KeptWork {
    /// For a text that a lexer reads.
    Lines(Box<Excerpts>),
    Tokens(Box<KeptTokens>),
}

impl Language {
    /// Opens `text` as a document. `options` hold for all of its questions, each with a deadline of its own.
    pub fn document(&self, text: &str, options: &Options) -> Result<Document> {
        self.route(Ask::Parse, text, options)?;
        let kept = match self.reads_free_text() {
            true => KeptWork::Lines(Box::default()),
            false => KeptWork::Tokens(Box::new(KeptTokens::new(self.tokens(), text, options)?)),
        };
        Ok(Document { language: self.clone(), options: options.clone(), text: text.into(), kept })
    }
}

impl Document {
    /// The text as it now stands.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Sets the options of all later questions.
    pub fn set_options(&mut self, options: &Options) -> Result<()> {
        if options.hole != self.options.hole || options.stubs != self.options.stubs {
            *self = self.language.document(&self.text, options)?;
        }
        self.language.route(Ask::Parse, &self.text, options)?;
        if let (KeptWork::Tokens(tokens), false) = (&mut self.kept, options.sat.is_same(&self.options.sat)) {
            tokens.drop_formula();
        }
        self.options = options.clone();
        Ok(())
    }

    /// Replaces the bytes `range` of the text. On an error the document stays as it was.
    pub fn edit(&mut self, range: Range<usize>, replacement: &str) -> Result<()> {
        if self.text.get(range.clone()).is_none() {
            return Err(Error::Usage(format!("bytes {range:?} are outside the text or cut through a character")));
        }
        Stop::within("the input", self.text.len() - range.len() + replacement.len(), limits::INPUT_BYTES, "bytes")?;
        match &mut self.kept {
            KeptWork::Lines(excerpts) => excerpts.edit(range.clone(), replacement.len()),
            KeptWork::Tokens(tokens) => {
                tokens.edit(self.language.tokens(), &self.text, (range.clone(), replacement), &self.options)?;
            }
        }
        self.text.replace_range(range, replacement);
        Ok(())
    }

    /// [`Status::Valid`] or [`Status::Invalid`]; with holes or gaps, [`Status::Found`] if they can be filled and
    /// [`Status::None`] if not. A deadline gives [`Error::Limit`], and so do gaps that are left undecided.
    pub fn status(&mut self) -> Result<Status> {
        if self.options.has_gaps(&self.text) {
            let answer = self.language.complete(&self.text, &self.options.clone().top(1))?;
            return match answer.viability() {
                Viability::Unknown => Err(Error::Limit(answer.notes.join("; "))),
                _ => Ok(answer.status),
            };
        }
        let has_holes = self.has_holes();
        match self.derives()? {
            Some(true) => return Ok(if has_holes { Status::Found } else { Status::Valid }),
            Some(false) => return Ok(if has_holes { Status::None } else { Status::Invalid }),
            None => {}
        }
        // As a repair without edits, a failure is not explained.
        let answer =
            if has_holes { self.fill(Task::Repair, self.options.clone().top(1).max_edits(0))? } else { self.check()? };
        match answer.notes.last().filter(|_| answer.stopped && answer.results.is_empty()) {
            Some(limit) => Err(Error::Limit(limit.clone())),
            None => Ok(answer.status),
        }
    }

    fn has_holes(&self) -> bool {
        match &self.kept {
            KeptWork::Lines(_) => self.language.tokens().has_holes(&self.text, &self.options),
            KeptWork::Tokens(tokens) => tokens.has_holes(),
        }
    }

    /// Whether some sentence matches the text, if the incremental chart can tell.
    fn derives(&mut self) -> Result<Option<bool>, Stop> {
        match &mut self.kept {
            KeptWork::Lines(_) => Ok(None),
            KeptWork::Tokens(tokens) => tokens.derives(self.language.tokens(), &self.options),
        }
    }

    /// Whether the incremental chart shows that the text is a sentence.
    fn is_sentence(&mut self) -> bool {
        matches!(&self.kept, KeptWork::Tokens(tokens) if !tokens.has_holes()) && self.derives() == Ok(Some(true))
    }

    /// As [`Language::check`].
    pub fn check(&mut self) -> Result<Answer> {
        if self.is_sentence() {
            return Ok(Answer::new(Status::Valid, true));
        }
        let Self { language, text, options, kept } = self;
        let budget = options.budget();
        match language.preprocessed(text, options, &budget) {
            Some(question) if question.is_plain() => {
                let mut check = |text: &str, options: &Options| kept.check(language, text, options);
                question.check(&mut check, &mut |text, options| language.repair(text, options))
            }
            Some(_) => language.check(text, options),
            None => kept.check(language, text, options),
        }
    }

    /// As [`Language::complete`].
    pub fn complete(&mut self) -> Result<Answer> {
        self.fill(Task::Complete, self.options.clone())
    }

    /// As [`Language::viable`].
    pub fn viable(&mut self) -> Result<Viability> {
        if !self.options.has_gaps(&self.text)
            && self.options.constraints.is_empty()
            && self.options.filter.is_none()
            && let Ok(Some(derives)) = self.derives()
        {
            return Ok(if derives { Viability::Viable } else { Viability::Dead });
        }
        let Self { language, text, options, kept } = self;
        if let KeptWork::Lines(excerpts) = kept
            && let Some(route) = language.gaps_by_excerpts(Ask::Viable, text, options)?
        {
            return TextGaps::new(language, text, options, &route.budget)?.viable(Some(excerpts));
        }
        if matches!(kept, KeptWork::Lines(_))
            && !options.has_gaps(text)
            && options.constraints.is_empty()
            && !self.has_holes()
        {
            return Ok(self.check()?.viability());
        }
        self.language.viable(&self.text, &self.options)
    }

    /// As [`Language::next`].
    pub fn next(&mut self, caret: usize) -> Result<Next> {
        let Self { language, text, options, kept } = self;
        if let KeptWork::Lines(excerpts) = kept
            && let Some(route) = language.gaps_by_excerpts(Ask::Next, text, options)?
        {
            return TextGaps::new(language, text, options, &route.budget)?.next(caret, Some(excerpts));
        }
        language.next(text, caret, options)
    }

    fn fill(&mut self, task: Task, options: Options) -> Result<Answer> {
        let Self { language, text, kept, .. } = self;
        match kept {
            KeptWork::Lines(excerpts) if task == Task::Complete => {
                let Some(route) = language.gaps_by_excerpts(Ask::List(task), text, &options)? else {
                    return language.complete(text, &options);
                };
                Ok(TextGaps::new(language, text, &options, &route.budget)?
                    .complete(Some(excerpts))?
                    .warned(route.notes))
            }
            KeptWork::Lines(_) => language.repair(text, &options.hole(self.options.hole_mark())),
            KeptWork::Tokens(_) if options.has_gaps(text) => language.complete(text, &options),
            KeptWork::Tokens(tokens) => {
                let route = language.route(Ask::List(task), text, &options)?;
                Ok(tokens.fill(language.tokens(), text, task, &options, route.engine_run())?.warned(route.notes))
            }
        }
    }

    /// As [`Language::repair`].
    pub fn repair(&mut self) -> Result<Answer> {
        if self.options.constraints.is_empty() && self.is_sentence() {
            return Ok(Answer::new(Status::Valid, true));
        }
        let Self { language, text, options, kept } = self;
        let budget = options.budget();
        match language.preprocessed(text, options, &budget) {
            Some(question)
                if question.is_plain() && language.reason_to_be_exact(Ask::List(Task::Repair), options).is_none() =>
            {
                let answer = question.repair(&mut |text, options| kept.repair(language, text, options))?;
                Ok(settled(answer, Task::Repair, options.min_confidence))
            }
            Some(_) => language.repair(text, options),
            None => kept.repair(language, text, options),
        }
    }
}

impl KeptWork {
    /// Checks `text`, which is the document's, by an excerpt where one will do.
    fn check(&mut self, language: &Language, text: &str, options: &Options) -> Result<Answer> {
        let repair = |text: &str, options: &Options| language.repair(text, options);
        if let Self::Lines(excerpts) = self
            && let Some(search) = language.by_excerpts(text, &options.clone().top(1), &repair)?
            && let Some(answer) = excerpts.check(search, text, options)
        {
            return Ok(answer);
        }
        language.check(text, options)
    }

    fn repair(&mut self, language: &Language, text: &str, options: &Options) -> Result<Answer> {
        let repair = |text: &str, options: &Options| language.repair(text, options);
        if let Self::Lines(excerpts) = self
            && let Some(search) = language.by_excerpts(text, options, &repair)?
        {
            return excerpts.repair(search, text, options);
        }
        repair(text, options)
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Document").field("language", &self.language).field("text", &self.text).finish_non_exhaustive()
    }
}
