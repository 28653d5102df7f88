//! Bounds where the fix of an error can be. No edit is needed after the longest viable prefix ends; before it, edits
//! are tried near the end, inside the brackets that are still open, and where the localiser points.

use crate::ranked::model::Code;
use crate::ranked::scorer::{Scorer, Site};
use crate::syntax::Gap;
use crate::syntax::gap;
use crate::syntax::lex::{END, Token};
use crate::syntax::recognise::{Machine, State};
use std::ops::Range;

/// Edits are tried at each of this many tokens before an error, and back to an open bracket up to `OPEN_TOKENS`.
const NEAR_TOKENS: usize = 40;
const OPEN_TOKENS: usize = 160;
/// Beyond that the localiser picks up to `FAR_SITES` places among this many tokens, or among all if the error is near
/// the end of the text or of its outermost bracket.
const FAR_TOKENS: usize = 10_000;
const FAR_SITES: usize = 8;
/// The cost under the model of spacing from which a gap is worth showing to the localiser.
const ODD_GAP: f32 = 3.0;
/// The tokens after an error at which the window may end, at which it must, and up to which the parser looks ahead.
const AHEAD_TOKENS: [usize; 3] = [40, 300, 360];
/// A window runs to the end of the text when that is at most this many tokens away.
const TAIL_TOKENS: usize = 120;

/// Reading looks at its budget once in this many tokens.
pub(crate) const POLLED_TOKENS: usize = 64;

/// The end of each token read so far, and the state there. It starts with the place before the first token.
pub(crate) struct Trail(Vec<(u32, State)>);

pub(crate) struct Window {
    pub start: usize,
    pub state: State,
    /// The token that the parser refused.
    pub error: Token,
    /// The sorted ranges of the places, each the end of a token, from which an edit may be made.
    pub sites: Vec<Range<usize>>,
    /// The place and state from which every place is a site.
    pub near: (usize, State),
    pub may_end: usize,
    pub must_end: usize,
    pub horizon: usize,
}

impl Window {
    /// This window, ending as soon after its error as it can.
    pub fn shortened(&self) -> Self {
        Self { sites: self.sites.clone(), may_end: self.error.end, must_end: self.error.end, ..*self }
    }
}

impl Trail {
    pub fn new() -> Self {
        Self(vec![(0, State::START)])
    }

    fn place(&self, index: usize) -> usize {
        self.0[index].0 as usize
    }

    pub fn state(&self) -> State {
        self.0.last().map_or(State::START, |last| last.1)
    }

    /// Reads on from the trail's end. Returns the first token that is refused.
    pub fn extend(
        &mut self,
        machine: &mut Machine<'_>,
        text: &str,
        mut proceed: impl FnMut() -> bool,
    ) -> Option<Token> {
        let &(at, state) = self.0.last()?;
        let record = |token: Token, state| {
            self.0.push((token.end as u32, state));
            !self.0.len().is_multiple_of(POLLED_TOKENS) || proceed()
        };
        machine.run(text, at as usize, state, record).2
    }

    /// Forgets the tokens that an edit at `offset` may change.
    pub fn rewind(&mut self, offset: usize) {
        let unchanged = self.0.partition_point(|&(end, _)| (end as usize) < offset);
        self.0.truncate(unchanged.saturating_sub(1).max(1));
    }

    /// The window for `error`, which follows the trail's end.
    pub fn window(&self, machine: &mut Machine<'_>, scorer: &Scorer, text: &str, error: Token) -> Window {
        let last = self.0.len() - 1;
        let ahead = ends_ahead(machine, text, self.place(last), self.0[last].1);
        let [may_end, must_end, horizon] =
            AHEAD_TOKENS.map(|count| ahead.get(count).filter(|_| ahead.len() > TAIL_TOKENS));
        let depth = |index: usize| machine.nests.brackets(self.0[index].1.nest);
        let near = last.saturating_sub(NEAR_TOKENS);
        let is_outermost = may_end.is_none() || (near..=last).any(|index| depth(index) == 0);
        let farthest = if is_outermost { 0 } else { last.saturating_sub(FAR_TOKENS) };
        let open = (farthest..=near).rev().find(|&index| depth(index) == 0).unwrap_or(farthest).saturating_sub(8);
        let first = if last - open <= OPEN_TOKENS { open } else { last - (2 * NEAR_TOKENS) };
        let mut suspects = self.suspects(machine, scorer, text, open..first);
        suspects.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
        let mut indices: Vec<usize> = suspects.into_iter().take(FAR_SITES).map(|(_, index)| index).collect();
        // The outermost bracket may be the wrong one, or one too many.
        indices.extend((open..first.min(open + 12)).filter(|_| is_outermost && last - open < FAR_TOKENS));
        indices.sort_unstable();
        let start = indices.first().map_or(first, |&index| index.saturating_sub(4));
        let around = |index: usize| self.place(index.saturating_sub(1))..self.place(index + 1) + 1;
        let mut sites: Vec<Range<usize>> = indices.into_iter().map(around).collect();
        sites.push(self.place(first)..usize::MAX);
        let or_never = |place: Option<&usize>| place.copied().unwrap_or(usize::MAX);
        let (may_end, must_end, horizon) = (or_never(may_end), or_never(must_end), or_never(horizon));
        Window {
            start: self.place(start),
            state: self.0[start].1,
            error,
            sites,
            near: (self.place(first), self.0[first].1),
            may_end,
            must_end,
            horizon,
        }
    }

    /// The places among `indices` with an odd gap after them, each with the localiser's cost.
    fn suspects(&self, machine: &Machine<'_>, scorer: &Scorer, text: &str, indices: Range<usize>) -> Vec<(f32, usize)> {
        let code = |index: usize| -> Code { scorer.code(machine.syntax.plain_symbol(self.0[index].1.last)) };
        let gap_after = |index: usize| {
            let (from, to) = (self.place(index), self.place(index + 1));
            let blank = text.as_bytes()[from..to].iter().take_while(|byte| byte.is_ascii_whitespace()).count();
            if machine.syntax.is_layout(self.0[index + 1].1.last) { Gap::None } else { gap(text, from, from + blank) }
        };
        let suspects = indices.filter_map(|index| {
            let (before, codes) = (gap_after(index), [index, index + 1, index + 2].map(code));
            let surprise = scorer.gap(codes[0], codes[1], before);
            (surprise >= ODD_GAP)
                .then(|| (scorer.trust(Site { codes, gaps: [before, gap_after(index + 1)] }) - surprise, index))
        });
        suspects.collect()
    }
}

/// The ends of the tokens from `at` on, as the lexer alone reads them, up to the horizon.
fn ends_ahead(machine: &mut Machine<'_>, text: &str, at: usize, state: State) -> Vec<usize> {
    machine
        .lex(text, at, state)
        .take_while(|token| token.kind != END)
        .take(AHEAD_TOKENS[2] + 1)
        .map(|token| token.end)
        .collect()
}
