//! Bounds where the fix of an error can be. No edit is needed after the longest viable prefix ends; before it, edits
//! are tried near the end, inside the brackets that are still open, and where the localiser points.

use super::margins::{Overdue, Passed, doubled_lines, has_nested_comment, overdue_brackets};
use crate::ranked::scorer::{Scorer, Site};
use crate::ranked::tuning::TUNING;
use crate::syntax::lex::{END, Token, is_break, line_start};
use crate::syntax::recognise::{Machine, POLLED_TOKENS, State};
use crate::syntax::{Gap, gap};
use std::ops::Range;

/// The end of a token, and the state there.
#[derive(Clone, Copy)]
struct Footprint {
    end: u32,
    state: State,
}

/// A footprint for each token read so far. The first is that of the place before the text.
pub(crate) struct Trail(Vec<Footprint>);

/// The part of a text that one search covers. An offset of `usize::MAX` is never reached.
pub(crate) struct Window {
    pub start: usize,
    pub state: State,
    /// The token that the parser refused.
    pub error: Token,
    /// The sorted ranges of the places, each the end of a token, from which an edit may be made.
    sites: Vec<Range<usize>>,
    /// The places at which the indentation says that a bracket should close.
    pub overdue: Vec<Overdue>,
    /// The place from which every place is a site, and the state there.
    pub near: usize,
    pub near_state: State,
    /// The place from which the text is read for evidence, and the state there.
    pub surroundings: (usize, State),
    pub may_end: usize,
    pub must_end: usize,
    /// The parser looks no further ahead than this.
    pub horizon: usize,
}

impl Window {
    /// This window, ending as soon after its error as it can.
    pub fn shortened(&self) -> Self {
        Self {
            sites: self.sites.clone(),
            overdue: self.overdue.clone(),
            may_end: self.error.end,
            must_end: self.error.end,
            ..*self
        }
    }

    /// The start of the first range of sites that is not behind `at`.
    pub(super) fn next_site(&self, at: usize) -> usize {
        self.sites.iter().find(|sites| sites.end > at).map_or(at, |sites| sites.start)
    }
}

impl Trail {
    pub fn new() -> Self {
        Self(vec![Footprint { end: 0, state: State::START }])
    }

    fn place(&self, index: usize) -> usize {
        self.0[index].end as usize
    }

    /// The number of tokens read.
    pub fn tokens(&self) -> usize {
        self.0.len() - 1
    }

    pub fn end(&self) -> usize {
        self.place(self.0.len() - 1)
    }

    pub fn state(&self) -> State {
        self.0.last().map_or(State::START, |last| last.state)
    }

    /// Reads on from the trail's end, for as long as `proceed` agrees. Returns the first token that is refused.
    pub fn extend(
        &mut self,
        machine: &mut Machine<'_>,
        text: &str,
        mut proceed: impl FnMut() -> bool,
    ) -> Option<Token> {
        let last = *self.0.last()?;
        let record = |token: Token, state| {
            self.0.push(Footprint { end: token.end as u32, state });
            !self.0.len().is_multiple_of(POLLED_TOKENS) || proceed()
        };
        let (_, _, refused) = machine.run(text, last.end as usize, last.state, record);
        refused
    }

    /// Forgets the tokens that an edit at `offset` may change, which include the one before it.
    pub fn rewind(&mut self, offset: usize) {
        let unchanged = self.0.partition_point(|footprint| (footprint.end as usize) < offset);
        self.0.truncate(unchanged.saturating_sub(1).max(1));
    }

    /// The window for `error`, which follows the trail's end. Indices here count the trail's tokens.
    pub fn window(&self, machine: &mut Machine<'_>, scorer: &Scorer, text: &str, error: Token) -> Window {
        let last = self.0.len() - 1;
        let tokens_ahead = machine.lex(text, self.place(last), self.state()).take_while(|token| token.kind != END);
        let ends: Vec<usize> = tokens_ahead.take(TUNING.horizon_tokens + 1).map(|token| token.end).collect();
        let is_near_end = ends.len() <= TUNING.tail_tokens;
        let ahead =
            |count: usize| if is_near_end { usize::MAX } else { ends.get(count).copied().unwrap_or(usize::MAX) };

        // A lost closing bracket may show only at the end of the text, or where the outermost bracket closes. Then
        // the slip can be anywhere inside that bracket.
        let is_outside = |index: &usize| machine.nests.brackets(self.0[*index].state.nest) == 0;
        let near = last.saturating_sub(TUNING.near_tokens);
        let is_outermost = is_near_end || (near..=last).any(|index| is_outside(&index));
        let farthest = if is_outermost { 0 } else { last.saturating_sub(TUNING.far_tokens) };
        let bracket = (farthest..=near).rev().find(is_outside).unwrap_or(farthest);
        let open = bracket.saturating_sub(TUNING.tokens_before_bracket);
        let first = if last - open <= TUNING.open_tokens { open } else { last - TUNING.deep_tokens };
        let first = self.shifted_block(machine, text, error).map_or(first, |head| first.min(head));

        let mut far_sites = self.suspects(machine, scorer, text, open..first);
        let mut overdue = Vec::new();
        if machine.syntax.reader.is_none() {
            let refused = Passed { index: last, kind: error.kind, range: self.place(last)..error.end };
            let tokens = (open..last).map(|index| self.passed(index)).chain([refused]);
            overdue = overdue_brackets(machine.syntax, text, tokens);
            far_sites.extend(overdue.iter().map(|overdue| overdue.index).filter(|&index| index < first));
            far_sites.extend(self.doubled(machine, text, open..first));
        }
        // Code that a comment has swallowed may be missed anywhere later. Lines that count cannot be crossed in one move.
        if machine.syntax.reader.is_none() && machine.syntax.layout.is_none() {
            let mut before = (last.saturating_sub(TUNING.comment_tokens)..first).rev();
            far_sites.extend(before.find(|&index| has_nested_comment(&text[self.passed(index).range])));
        }
        far_sites.extend(self.doubted(open..first));
        if is_outermost && last - open < TUNING.far_tokens {
            far_sites.extend(open..first.min(open + TUNING.outermost_sites));
        }
        far_sites.sort_unstable();
        let start = far_sites.first().map_or(first, |&index| index.saturating_sub(TUNING.lead_in_tokens));
        let around = |index: usize| self.place(index.saturating_sub(1))..self.place(index + 1) + 1;
        let mut sites: Vec<Range<usize>> = far_sites.into_iter().map(around).collect();
        sites.push(self.place(first)..usize::MAX);
        let surroundings = last.saturating_sub(TUNING.evidence_tokens);
        Window {
            start: self.place(start),
            state: self.0[start].state.settled(),
            error,
            sites,
            overdue,
            near: self.place(first),
            near_state: self.0[first].state.settled(),
            surroundings: (self.place(surroundings), self.0[surroundings].state),
            may_end: ahead(TUNING.may_end_tokens),
            must_end: ahead(TUNING.must_end_tokens),
            horizon: ahead(TUNING.horizon_tokens),
        }
    }

    /// The token after the place with this index.
    fn passed(&self, index: usize) -> Passed {
        Passed { index, kind: self.0[index + 1].state.last, range: self.place(index)..self.place(index + 1) }
    }

    /// The last few places among `indices` before lines that are doubled, and that open or close a bracket for good.
    fn doubled(&self, machine: &Machine<'_>, text: &str, indices: Range<usize>) -> Vec<usize> {
        let depth = |index: usize| machine.nests.brackets(self.0[index].state.nest);
        let is_doubled = |&index: &usize| {
            let Passed { range, .. } = self.passed(index);
            let starts_line = text[range.clone()].contains(is_break);
            starts_line.then(|| doubled_lines(text, line_start(text, range.end))).flatten().is_some_and(|copy| {
                depth(self.0.partition_point(|footprint| footprint.end as usize <= copy.start) - 1) != depth(index)
            })
        };
        indices.rev().filter(is_doubled).take(TUNING.far_sites).collect()
    }

    /// For an `error` of indentation: the place before the block that may be at the wrong depth. That is the last one to
    /// have closed the level at which the text goes on, or to have opened a level past it.
    fn shifted_block(&self, machine: &Machine<'_>, text: &str, error: Token) -> Option<usize> {
        let syntax = machine.syntax;
        let column = syntax.is_layout(error.kind).then(|| syntax.tabs.at(text, error.end))?;
        let last = self.0.len() - 1;
        let line_ends = (last.saturating_sub(TUNING.block_tokens)..last).rev();
        let mut line_ends = line_ends.filter(|&index| syntax.is_layout(self.passed(index).kind));
        let is_too_deep = column.width > machine.nests.column(self.state().nest).width;
        let head = line_ends.find(|&index| match is_too_deep {
            true => machine.nests.columns(self.0[index].state.nest).contains(&column),
            false => machine.nests.column(self.0[index].state.nest).width < column.width,
        })?;
        Some(head.saturating_sub(TUNING.lead_in_tokens))
    }

    /// The places just before the first few tokens among `indices` that the guide doubts much, or else at all.
    fn doubted(&self, indices: Range<usize>) -> Vec<usize> {
        let doubt = |index: usize| self.0[index + 1].state.doubt().saturating_sub(self.0[index].state.doubt());
        let mut doubted: Vec<usize> = indices.filter(|&index| doubt(index) > 0).collect();
        doubted.sort_by_key(|&index| std::cmp::Reverse(doubt(index).min(TUNING.strong_doubt)));
        let with_lead_in = |index: usize| index.saturating_sub(TUNING.tokens_before_doubt)..=index;
        doubted.into_iter().take(TUNING.far_sites).flat_map(with_lead_in).collect()
    }

    /// The few places among `indices` that have an odd gap after them and that the localiser trusts least.
    fn suspects(&self, machine: &Machine<'_>, scorer: &Scorer, text: &str, indices: Range<usize>) -> Vec<usize> {
        let kind = |index: usize| self.0[index].state.last;
        let code = |index: usize| scorer.code(machine.syntax.plain_symbol(kind(index)));
        let gap_after = |index: usize| {
            if machine.syntax.is_layout(kind(index + 1)) {
                return Gap::None;
            }
            let from = self.place(index);
            let until_next_end = &text.as_bytes()[from..self.place(index + 1)];
            gap(text, from, from + until_next_end.iter().take_while(|byte| byte.is_ascii_whitespace()).count())
        };
        let mut suspects: Vec<(f32, usize)> = Vec::new();
        for index in indices {
            let codes = [index, index + 1, index + 2].map(code);
            let before = gap_after(index);
            let surprise = scorer.gap(codes[0], codes[1], before);
            if surprise >= TUNING.odd_gap {
                let trust = scorer.trust(Site { codes, gaps: [before, gap_after(index + 1)] });
                suspects.push((trust - surprise, index));
            }
        }
        // Of two equal suspects, the one nearer the error comes first.
        suspects.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
        suspects.into_iter().take(TUNING.far_sites).map(|(_, index)| index).collect()
    }
}
