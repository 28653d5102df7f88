//! A text that is edited and asked about again and again.

use super::excerpts::Excerpts;
use super::question::{Question, Task, slot};
use super::route::Ask;
use super::tokens::{InputToken, TokenKind};
use super::{Language, Next, Results};
use crate::base::budget::Stop;
use crate::exact::chart::Incremental;
use crate::exact::sat::Template;
use crate::grammar::cfg::is_space;
use crate::{Answer, Engine, Error, Options, Result, Status, Viability, limits};
use std::fmt;
use std::ops::Range;

/// The steps for each token that an update may take. Past that the bit-parallel chart is quicker afresh.
const EFFORT: usize = 1000;
/// The edits after which a text that was too dense gets another try.
const RETRY: u32 = 64;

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
    tokens: Vec<InputToken>,
    /// How many tokens are of each kind in `ODD`.
    odd: [usize; 3],
    chart: Option<Incremental>,
    /// How many tokens at the start, and at the end, are as the chart last saw them.
    unchanged: Option<(usize, usize)>,
    /// The edits to go before the chart is built again.
    pause: u32,
    template: Option<Template>,
    excerpts: Excerpts,
}

const ODD: [TokenKind; 3] = [TokenKind::Hole, TokenKind::OptionalHole, TokenKind::Unknown];

fn count_odd(tokens: &[InputToken]) -> [usize; 3] {
    ODD.map(|kind| tokens.iter().filter(|token| token.kind == kind).count())
}

impl Language {
    /// Opens `text` as a document. `options` hold for all of its questions, each with a deadline of its own.
    pub fn document(&self, text: &str, options: &Options) -> Result<Document> {
        self.route(Ask::Parse, text, options)?;
        let tokens = if self.has_lexer() { Vec::new() } else { self.tokenise(text, options)?.tokens };
        let (language, options, odd) = (self.clone(), options.clone(), count_odd(&tokens));
        Ok(Document {
            language,
            options,
            text: text.into(),
            tokens,
            odd,
            chart: None,
            unchanged: None,
            pause: 0,
            template: None,
            excerpts: Excerpts::default(),
        })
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
        if !options.sat.is_same(&self.options.sat) {
            self.template = None;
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
        if self.language.has_lexer() {
            self.excerpts.edit(range.clone(), replacement.len());
            self.text.replace_range(range, replacement);
            return Ok(());
        }
        // Words between white space are read one by one.
        let read = self.text[..range.start].trim_end_matches(|c| !is_space(c)).len()
            ..self.text.len() - self.text[range.end..].trim_start_matches(|c| !is_space(c)).len();
        let old = self.tokens.partition_point(|token| token.range.start < read.start)
            ..self.tokens.partition_point(|token| token.range.start < read.end);
        let piece = [&self.text[read.start..range.start], replacement, &self.text[range.end..read.end]].concat();
        let mut new = self.language.tokenise(&piece, &self.options)?.tokens;
        let length = self.tokens.len() - old.len() + new.len();
        Stop::within("the input", length, limits::INPUT_TOKENS, "tokens")?;

        let gone = &self.tokens[old.clone()];
        let head = gone.iter().zip(&new).take_while(|(old, new)| old.kind == new.kind).count();
        let tail = gone[head..]
            .iter()
            .rev()
            .zip(new[head..].iter().rev())
            .take_while(|(old, new)| old.kind == new.kind)
            .count();
        if head + tail < gone.len().max(new.len()) {
            let (head, tail) = (old.start + head, self.tokens.len() - old.end + tail);
            self.unchanged =
                Some(self.unchanged.map_or((head, tail), |earlier| (earlier.0.min(head), earlier.1.min(tail))));
        }
        let (fewer, more) = (count_odd(gone), count_odd(&new));
        self.odd = std::array::from_fn(|kind| self.odd[kind] - fewer[kind] + more[kind]);
        let shift = |tokens: &mut [InputToken], by: usize| {
            tokens
                .iter_mut()
                .for_each(|InputToken { range, .. }| *range = range.start.wrapping_add(by)..range.end.wrapping_add(by));
        };
        shift(&mut new, read.start);
        shift(&mut self.tokens[old.end..], replacement.len().wrapping_sub(range.len()));
        self.tokens.splice(old, new);
        self.text.replace_range(range, replacement);
        self.pause = self.pause.saturating_sub(1);
        Ok(())
    }

    /// [`Status::Valid`] or [`Status::Invalid`]; with holes, [`Status::Found`] if they can be filled and
    /// [`Status::None`] if not. A deadline gives [`Error::Limit`].
    pub fn status(&mut self) -> Result<Status> {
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

    /// Whether a lexer reads the text, so that the chart keeps nothing between edits.
    fn is_free_text(&self) -> bool {
        self.language.has_lexer() || self.language.mixture().is_some()
    }

    fn has(&self, kind: TokenKind) -> bool {
        ODD.iter().zip(self.odd).any(|(odd, count)| *odd == kind && count > 0)
    }

    fn has_holes(&self) -> bool {
        if self.language.has_lexer() {
            return self.language.has_holes(&self.text, &self.options);
        }
        self.has(TokenKind::Hole) || self.has(TokenKind::OptionalHole)
    }

    /// Whether some sentence matches the text, if the incremental chart can tell.
    fn derives(&mut self) -> Result<Option<bool>, Stop> {
        if self.is_free_text() {
            return Ok(None);
        }
        if self.has(TokenKind::Unknown) {
            return Ok(Some(false));
        }
        let budget = self.options.budget();
        let (tables, length) = (self.language.tables(&self.options, &budget)?, self.tokens.len());
        let is_plain =
            tables.form.is_context_free && self.options.constraints.is_empty() && self.options.filter.is_none();
        if self.pause > 0 || self.has(TokenKind::OptionalHole) || (self.has_holes() && !is_plain) {
            return Ok(None);
        }
        let unchanged = self.unchanged.take();
        let unchanged = if self.chart.is_some() { unchanged } else { Some((0, 0)) };
        let mut chart = self.chart.take().unwrap_or_default();
        if let Some((head, tail)) = unchanged {
            let tail = tail.min(length - head).min(chart.len() - head);
            let slots: Vec<_> = self.tokens[head..length - tail].iter().map(slot).collect();
            if !chart.replace(tables, head..chart.len() - tail, &slots, EFFORT * (length + 10), &budget)? {
                self.pause = RETRY;
                return Ok(None);
            }
        }
        let chart = self.chart.insert(chart);
        Ok(Some(if length == 0 {
            tables.form.accepts_empty
        } else {
            tables.form.root.holds(&|symbol| chart.derives(symbol))
        }))
    }

    /// As [`Language::check`].
    pub fn check(&mut self) -> Result<Answer> {
        if self.language.has_lexer() {
            return self.excerpts.check(&self.language, &self.text, &self.options);
        }
        if !self.has_holes() && self.derives() == Ok(Some(true)) {
            return Ok(Answer::new(Status::Valid, true));
        }
        self.language.check(&self.text, &self.options)
    }

    /// As [`Language::complete`].
    pub fn complete(&mut self) -> Result<Answer> {
        self.fill(Task::Complete, self.options.clone())
    }

    /// As [`Language::viable`].
    pub fn viable(&mut self) -> Result<Viability> {
        self.language.viable(&self.text, &self.options)
    }

    /// As [`Language::next`].
    pub fn next(&mut self, caret: usize) -> Result<Next> {
        self.language.next(&self.text, caret, &self.options)
    }

    fn fill(&mut self, task: Task, options: Options) -> Result<Answer> {
        let is_rigid = !self.has(TokenKind::OptionalHole) && options.constraints.is_empty();
        if self.is_free_text() && task == Task::Complete {
            return self.language.complete(&self.text, &options);
        }
        if self.is_free_text() {
            return self.language.repair(&self.text, &options.hole(self.options.hole_mark()));
        }
        let route = self.language.route(Ask::List(task), &self.text, &options)?;
        let warnings = route.notes.clone();
        let question = Question::new(&self.language, &self.text, task, &options, route)?;
        let problem = question.problem().ok().filter(|_| is_rigid && question.engine == Engine::Sat);
        let template = problem.and_then(|problem| Template::fit(&mut self.template, &problem, &options.sat).ok());
        Ok(Results::new(question, task, template.map(|template| Box::new(template) as _)).finish().warned(warnings))
    }

    /// As [`Language::repair`].
    pub fn repair(&mut self) -> Result<Answer> {
        if self.language.has_lexer() {
            return self.excerpts.repair(&self.language, &self.text, &self.options);
        }
        if !self.has_holes() && self.options.constraints.is_empty() && self.derives() == Ok(Some(true)) {
            return Ok(Answer::new(Status::Valid, true));
        }
        self.language.repair(&self.text, &self.options)
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Document").field("language", &self.language).field("text", &self.text).finish_non_exhaustive()
    }
}
