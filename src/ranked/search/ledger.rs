//! What the typed tokens would cost as they stand.
//!
//! Every token costs something under the token model, so a repair that turned code into a string or a comment would
//! gain by the length of what it swallowed. The ledger charges it that amount, and a little more. Prose was never
//! code, and costs little.

use super::Window;
use crate::ranked::model::Context;
use crate::ranked::scorer::Scorer;
use crate::syntax::gap;
use crate::syntax::lex::{END, STRAY, is_word};
use crate::syntax::recognise::Machine;
use std::ops::Range;

/// From this cost on, a token is not read as code in its place.
const SURPRISE: f32 = 7.0;
const PROSE_COST: f32 = 0.7;
const EXTRA_COST: f32 = 0.6;
/// Beyond the window's horizon, text is charged by the byte.
const BYTE_COST: f32 = 1.0;

pub(super) struct Ledger {
    /// The start of each token as the lexer alone reads the window, and the sum of the costs before it.
    entries: Vec<(usize, f32)>,
    horizon: usize,
}

impl Ledger {
    pub fn new(machine: &mut Machine<'_>, scorer: &Scorer, text: &str, window: &Window) -> Self {
        let (syntax, (mut at, state)) = (machine.syntax, window.near);
        let (mut entries, mut sum, mut context) = (Vec::new(), 0.0, Context::default());
        let (mut previous, mut after_word) = (None, false);
        for token in machine.lex(text, at, state).take_while(|token| token.kind != END && token.start < window.horizon)
        {
            let (code, cost) = (scorer.code(syntax.symbol(text, token)), &mut 0.0);
            (*cost, context) = scorer.parts().tokens.step(context, code);
            let (is_layout, is_word) = (syntax.is_layout(token.kind), token.text(text).starts_with(is_word));
            if !is_layout {
                *cost += previous.map_or(0.0, |previous| scorer.typed_gap(previous, code, gap(text, at, token.start)));
                // A reliable number or keyword is data, wherever it stands.
                let is_name = token.text(text).starts_with(char::is_alphabetic)
                    && !syntax.terminal(token.kind).is_some_and(|terminal| terminal.is_literal);
                let is_loose = is_word && (is_name || syntax.delete_cost(token.kind) <= 1.0);
                let is_prose = token.kind == STRAY || (is_loose && after_word && *cost > SURPRISE - 2.0);
                entries.push((token.start, sum));
                sum += if is_prose { PROSE_COST } else { cost.min(SURPRISE) + EXTRA_COST };
            }
            (at, previous, after_word) = (token.end, Some(code).filter(|_| !is_layout), is_word);
        }
        entries.push((usize::MAX, sum));
        Self { entries, horizon: window.horizon }
    }

    fn index(&self, offset: usize) -> usize {
        self.entries.partition_point(|&(start, _)| start < offset)
    }

    pub fn starts_token(&self, offset: usize) -> bool {
        self.entries[self.index(offset)].0 == offset
    }

    /// The cost of the tokens that start in `range`, after the first `spared` of them.
    pub fn charge(&self, range: Range<usize>, spared: usize) -> f32 {
        let unread = if range.start < self.horizon { range.end.saturating_sub(self.horizon) } else { 0 };
        let last = self.index(range.end);
        self.entries[last].1 - self.entries[(self.index(range.start) + spared).min(last)].1 + BYTE_COST * unread as f32
    }
}
