//! The tokens of a text without a lexer, with the chart and the formula that are kept while it is edited.

use super::question::{EngineRun, Question};
use super::results::Results;
use crate::base::budget::Stop;
use crate::exact::chart::Incremental;
use crate::exact::sat::Template;
use crate::exact::text::{InputToken, TokenKind, TokenLanguage};
use crate::grammar::cfg::is_space;
use crate::{Answer, Engine, Options, Result, Task, limits};
use std::ops::Range;

/// The steps for each token that an update may take. Past that the bit-parallel chart is quicker afresh.
const EFFORT: usize = 1000;
/// The edits after which a text that was too dense gets another try.
const RETRY: u32 = 64;

pub(crate) struct KeptTokens {
    tokens: Vec<InputToken>,
    /// How many tokens are of each kind in `ODD`.
    odd: [usize; 3],
    chart: Option<Incremental>,
    /// How many tokens at the start, and at the end, are as the chart last saw them.
    unchanged: Option<(usize, usize)>,
    /// The edits to go before the chart is built again.
    pause: u32,
    template: Option<Template>,
}

const ODD: [TokenKind; 3] = [TokenKind::Hole, TokenKind::OptionalHole, TokenKind::Unknown];

fn count_odd(tokens: &[InputToken]) -> [usize; 3] {
    ODD.map(|kind| tokens.iter().filter(|token| token.kind == kind).count())
}

impl KeptTokens {
    pub fn new(language: &TokenLanguage, text: &str, options: &Options) -> Result<Self> {
        let tokens = language.tokenise(text, options)?.tokens;
        Ok(Self { odd: count_odd(&tokens), tokens, chart: None, unchanged: None, pause: 0, template: None })
    }

    /// Forgets the formula, since another solver is to be used.
    pub fn drop_formula(&mut self) {
        self.template = None;
    }

    /// Follows an edit that is about to be made to `text`. On an error nothing has changed.
    pub fn edit(
        &mut self,
        language: &TokenLanguage,
        text: &str,
        (range, replacement): (Range<usize>, &str),
        options: &Options,
    ) -> Result<()> {
        // Words between white space are read one by one.
        let read = text[..range.start].trim_end_matches(|c| !is_space(c)).len()
            ..text.len() - text[range.end..].trim_start_matches(|c| !is_space(c)).len();
        let old = self.tokens.partition_point(|token| token.range.start < read.start)
            ..self.tokens.partition_point(|token| token.range.start < read.end);
        let piece = [&text[read.start..range.start], replacement, &text[range.end..read.end]].concat();
        let mut new = language.tokenise(&piece, options)?.tokens;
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
        self.pause = self.pause.saturating_sub(1);
        Ok(())
    }

    fn has(&self, kind: TokenKind) -> bool {
        ODD.iter().zip(self.odd).any(|(odd, count)| *odd == kind && count > 0)
    }

    pub fn has_holes(&self) -> bool {
        self.has(TokenKind::Hole) || self.has(TokenKind::OptionalHole)
    }

    /// Whether some sentence matches the tokens, if the incremental chart can tell.
    pub fn derives(&mut self, language: &TokenLanguage, options: &Options) -> Result<Option<bool>, Stop> {
        if self.has(TokenKind::Unknown) {
            return Ok(Some(false));
        }
        let budget = options.budget();
        let (tables, length) = (language.tables(options, &budget)?, self.tokens.len());
        let is_plain = tables.form.is_context_free && options.constraints.is_empty() && options.filter.is_none();
        if self.pause > 0 || self.has(TokenKind::OptionalHole) || (self.has_holes() && !is_plain) {
            return Ok(None);
        }
        let unchanged = self.unchanged.take();
        let unchanged = if self.chart.is_some() { unchanged } else { Some((0, 0)) };
        let mut chart = self.chart.take().unwrap_or_default();
        if let Some((head, tail)) = unchanged {
            let tail = tail.min(length - head).min(chart.len() - head);
            let slots: Vec<_> = self.tokens[head..length - tail].iter().map(InputToken::slot).collect();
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

    /// The results of `task` on `text`, by the formula that is kept where that can serve.
    pub fn fill(
        &mut self,
        language: &TokenLanguage,
        text: &str,
        task: Task,
        options: &Options,
        run: EngineRun,
    ) -> Result<Answer> {
        let is_rigid = !self.has(TokenKind::OptionalHole) && options.constraints.is_empty();
        let question = Question::new(language, text, task, options, run)?;
        let problem = question.problem().ok().filter(|_| is_rigid && question.engine == Engine::Sat);
        let template = problem.and_then(|problem| Template::fit(&mut self.template, &problem, &options.sat).ok());
        Ok(Results::new(question, template.map(|template| Box::new(template) as _)).finish())
    }
}
