//! The caret as a gap: the tokens that can stand there under gaps and constraints, and how the text stands.

use super::question::StencilQuestion;
use super::search::StencilSearch;
use crate::base::budget::{Budget, Stop};
use crate::exact::porous::{CostChart, ENDLESS, GapGraph, Origin};
use crate::exact::solve::question::EngineRun;
use crate::exact::text::{Content, InputToken, Opening, TokenLanguage};
use crate::grammar::Terminal;
use crate::grammar::cfg::is_space;
use crate::{Engine, Error, NextState, Options, Result, Viability};
use std::ops::Range;
use std::time::Duration;

/// How long completions are sought for the tokens or endings of one caret, unless the caller sets a deadline.
const PATIENCE: Duration = Duration::from_secs(5);

/// A text with a caret, which is in none of its gaps.
pub(crate) struct CaretQuestion<'a> {
    language: &'a TokenLanguage,
    text: &'a str,
    caret: usize,
    openings: Vec<Opening>,
    options: Options,
    run: EngineRun,
}

/// What is known of the tokens at a caret, in order.
#[derive(Default)]
pub(crate) struct CaretTokens {
    pub confirmed: Vec<Terminal>,
    pub undecided: Vec<Terminal>,
}

impl<'a> CaretQuestion<'a> {
    pub fn new(
        language: &'a TokenLanguage,
        text: &'a str,
        caret: usize,
        options: &Options,
        budget: &Budget,
    ) -> Result<Self> {
        let openings = language.openings(&options.porous(text)?.gaps, options, budget)?;
        if openings.iter().any(|opening| opening.range.start < caret && caret < opening.range.end) {
            return Err(Error::Usage(format!("the caret at byte {caret} is inside the mark of a gap")));
        }
        let options = Options { top: Some(1), ranker: None, filter: None, ..options.clone() };
        Ok(Self {
            language,
            text,
            caret,
            openings,
            options,
            run: EngineRun { engine: Engine::Auto, budget: budget.clone() },
        })
    }

    /// The text with spaces for the marks of its gaps.
    pub fn blanked(&self) -> String {
        let mut text = self.text.to_owned();
        self.openings.iter().for_each(|gap| text.replace_range(gap.range.clone(), &" ".repeat(gap.range.len())));
        text
    }

    /// The question in which the `added` openings follow each other, the first of them in place of `replaced`. Returns
    /// the number of that one too.
    fn with(
        &self,
        replaced: Range<usize>,
        added: Vec<Content>,
        budget: &Budget,
    ) -> Result<(StencilQuestion<'a>, usize)> {
        let first = self.openings.partition_point(|opening| opening.range.end <= replaced.start);
        let ranges = std::iter::once(replaced.clone()).chain(std::iter::repeat(replaced.end..replaced.end));
        let mut openings = self.openings.clone();
        openings.splice(first..first, ranges.zip(added).map(|(range, content)| Opening { range, content }));
        let run = EngineRun { budget: budget.clone(), ..self.run };
        let mut question = StencilQuestion::with_openings(self.language, self.text, openings, &self.options, run)?;
        let is_context_free = question.tables().is_ok_and(|tables| question.is_context_free(tables));
        question.engine = if is_context_free { Engine::Chart } else { Engine::Sat };
        Ok((question, first))
    }

    fn patience(&self) -> Budget {
        if self.options.timeout.is_some() { self.run.budget.clone() } else { self.run.budget.at_most(PATIENCE) }
    }

    /// Decides which of the undecided `tokens` can stand in place of `replaced`, with any further tokens after them.
    /// Returns what stopped it, if anything did.
    pub fn decide(&self, replaced: Range<usize>, tokens: &mut CaretTokens) -> Result<Option<Stop>> {
        let added = vec![Content::OneOf(tokens.undecided.as_slice().into()), Content::Tokens];
        let (question, gap) = self.with(replaced, added, &self.run.budget)?;
        let stretches = &question.input.stencil.stretches;
        let stretch = stretches.iter().position(|stretch| stretch.origin == Origin::Gap(gap)).unwrap_or(0);
        let decided = question.refute(stretch, tokens).and_then(|()| {
            let patient = StencilQuestion { budget: self.patience(), ..question.clone() };
            patient.confirm(stretch, tokens).or_else(|stop| self.unless_impatient(stop))
        });
        tokens.confirmed.sort_unstable();
        Ok(decided.err())
    }

    /// `stop`, unless it is only the end of [`patience`](Self::patience).
    fn unless_impatient(&self, stop: Stop) -> Result<(), Stop> {
        if stop == Stop::Deadline { self.run.budget.check() } else { Err(stop) }
    }

    /// Whether the text, which is no sentence, can be made one at the caret.
    pub fn state(&self) -> Result<NextState> {
        Ok(match self.viability(self.caret..self.caret, vec![Content::Text(ENDLESS)], &self.patience())? {
            Viability::Viable => NextState::Open,
            Viability::Dead => NextState::Dead,
            Viability::Unknown => NextState::Unknown,
        })
    }

    /// The texts that are known to finish a token which starts before the caret, in a language without a lexer.
    pub fn endings(&self) -> Result<Vec<String>> {
        let (blanked, caret, budget) = (self.blanked(), self.caret, self.patience());
        let before = blanked[..caret].rsplit(is_space).next().unwrap_or_default();
        let after = blanked[caret..].split(is_space).next().unwrap_or_default();
        let mut endings = Vec::new();
        for token in (0..self.language.offered(&self.options)).map(Terminal) {
            let name = self.language.terminal_name(token);
            for (typed, _) in name.char_indices().skip(1).filter(|(typed, _)| before.ends_with(&name[..*typed])) {
                // The token ends in the gap, or in the text after it.
                let rest = &name[typed..];
                let cuts =
                    rest.char_indices().skip(1).map(|(cut, _)| cut).filter(|&cut| after.starts_with(&rest[cut..]));
                for cut in cuts.chain([rest.len()]) {
                    let (ending, replaced) = (rest[..cut].to_owned(), caret - typed..caret + rest.len() - cut);
                    let more = (cut == rest.len()).then_some(Content::Text(ENDLESS));
                    let added = [Content::OneOf([token].into())].into_iter().chain(more).collect();
                    let word = [before, &ending, if cut == rest.len() { "" } else { after }].concat();
                    let is_new = !endings.contains(&ending) && self.holds(&word, token, before.len() - typed);
                    if is_new && self.viability(replaced, added, &budget)? == Viability::Viable {
                        endings.push(ending);
                    }
                }
            }
        }
        Ok(endings)
    }

    /// Whether `word` is read with `token` at the byte `start`.
    fn holds(&self, word: &str, token: Terminal, start: usize) -> bool {
        let is_it = |read: &InputToken| read.range.start == start && read.terminal() == Some(token);
        self.language.tokenise(word, &self.options).is_ok_and(|word| word.tokens.iter().any(is_it))
    }

    /// Whether the text can be completed, [`with`](Self::with) more openings.
    fn viability(&self, replaced: Range<usize>, added: Vec<Content>, budget: &Budget) -> Result<Viability> {
        match self.with(replaced, added, budget) {
            Ok((question, _)) => Ok(question.viability()),
            Err(Error::Limit(_)) => Ok(Viability::Unknown),
            Err(error) => Err(error),
        }
    }
}

impl StencilQuestion<'_> {
    fn viability(self) -> Viability {
        let Ok(mut search) = StencilSearch::new(self) else { return Viability::Unknown };
        match search.witness() {
            Ok(Some(_)) => Viability::Viable,
            Ok(None) if search.is_exhausted() => Viability::Dead,
            _ => Viability::Unknown,
        }
    }

    /// This question with only `tokens` in `stretch`.
    fn narrowed(&self, stretch: usize, tokens: &[Terminal]) -> Self {
        let mut question = self.clone();
        question.input.stencil.stretches[stretch].narrow(|token| tokens.contains(&token));
        question.limit_counts();
        question
    }

    fn loose_chart(&self) -> Result<CostChart<'_>, Stop> {
        CostChart::new(self.tables()?.form, GapGraph::new(&self.input.stencil, 1, &self.budget)?, &self.budget)
    }

    /// Drops the tokens that the chart of costs rules out in `stretch`. If it is exact, the rest are confirmed.
    fn refute(&self, stretch: usize, tokens: &mut CaretTokens) -> Result<(), Stop> {
        let live = self.loose_chart()?.live_tokens(&self.budget)?;
        tokens.undecided.retain(|&token| live.contains(&(stretch, token)));
        let is_misread = self.input.may_be_misread && self.covers_all_texts();
        if self.is_context_free(self.tables()?) && self.options.max_length.is_none() && !is_misread {
            tokens.confirmed.append(&mut tokens.undecided);
        }
        for token in tokens.undecided.clone() {
            if !self.narrowed(stretch, &[token]).loose_chart()?.has_sentence() {
                tokens.undecided.retain(|&other| other != token);
            }
        }
        Ok(())
    }

    /// Seeks a completion for each undecided token of `stretch`, shortest first.
    fn confirm(&self, stretch: usize, tokens: &mut CaretTokens) -> Result<(), Stop> {
        while !tokens.undecided.is_empty() {
            let mut search = StencilSearch::new(self.narrowed(stretch, &tokens.undecided))?;
            let Some((sizing, word)) = search.witness()? else {
                tokens.undecided.retain(|_| !search.is_exhausted());
                break;
            };
            let token = word[sizing.iter().take_while(|leg| leg.0 != stretch).map(|leg| leg.1).sum::<usize>()];
            tokens.undecided.retain(|&other| other != token);
            tokens.confirmed.push(token);
        }
        Ok(())
    }
}
