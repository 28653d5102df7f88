//! What the typed tokens would cost as they stand.
//!
//! Every token costs something under the token model, so a repair that turned code into a string or a comment would
//! gain by the length of what it swallowed. The ledger charges it that amount, and a little more. Prose was never
//! code, and costs little.

use super::Window;
use crate::ranked::model::{Code, Context};
use crate::ranked::scorer::Scorer;
use crate::ranked::spelling::{Spelling, spelling};
use crate::ranked::tuning::TUNING;
use crate::syntax::lex::{END, STRAY, Token, is_word};
use crate::syntax::recognise::Machine;
use crate::syntax::{Syntax, gap};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// One token as the lexer alone reads the window.
struct Posting {
    start: usize,
    /// The sum of the charges of the tokens before it.
    before: f32,
}

/// Which brackets the text may have too many of, as far as counting them tells.
#[derive(Clone, Copy)]
pub(super) struct Excess {
    pub openers: bool,
    pub closers: bool,
}

pub(super) struct Ledger {
    pub excess: Excess,
    /// The last stands after every offset.
    postings: Vec<Posting>,
    horizon: usize,
    /// The first and the last offset of each word that is typed as a name.
    names: FxHashMap<Spelling, (usize, usize)>,
}

/// Whether `token` could be a word of prose. A reliable number or keyword is data, wherever it stands.
fn may_be_prose(syntax: &Syntax, text: &str, token: Token) -> bool {
    let typed = token.text(text);
    let is_keyword = syntax.terminal(token.kind).is_some_and(|terminal| terminal.is_literal);
    let is_name = typed.starts_with(char::is_alphabetic) && !is_keyword;
    typed.starts_with(is_word) && (is_name || syntax.delete_cost(token.kind) <= 1.0)
}

impl Ledger {
    pub fn new(machine: &mut Machine<'_>, scorer: &Scorer, text: &str, window: &Window) -> Self {
        let syntax = machine.syntax;
        let mut postings = Vec::with_capacity(TUNING.tail_tokens);
        let mut names = FxHashMap::default();
        let mut sum = 0.0;
        let mut context = Context::default();
        // The token before, if it is on the same line.
        let mut previous: Option<(Token, Code)> = None;
        let mut depth = machine.nests.brackets(window.near_state.nest);
        let mut excess = Excess { openers: false, closers: false };
        for token in machine.lex(text, window.near, window.near_state) {
            if token.kind == END {
                excess.openers = depth > 0;
                break;
            }
            if token.start >= window.horizon {
                excess = Excess { openers: true, closers: true };
                break;
            }
            excess.closers |= depth == 0 && syntax.closes(token.kind);
            depth = (depth + u32::from(syntax.opens(token.kind))).saturating_sub(syntax.closes(token.kind).into());
            let code = scorer.code(syntax.symbol(text, token));
            let (mut cost, next_context) = scorer.parts().tokens.step(context, code);
            context = next_context;
            if syntax.is_layout(token.kind) {
                previous = None;
                continue;
            }
            let is_stray = syntax.terminal(token.kind).is_some_and(|terminal| terminal.is_stray);
            let mut is_prose = token.kind == STRAY || (is_stray && token.text(text).starts_with(is_word));
            if let Some((before, before_code)) = previous {
                cost += scorer.typed_gap(before_code, code, gap(text, before.end, token.start));
                let follows_word = before.text(text).starts_with(is_word);
                is_prose |= follows_word && cost > TUNING.prose_surprise && may_be_prose(syntax, text, token);
            }
            if !is_prose && syntax.terminal(token.kind).is_some_and(|terminal| Some(terminal.base) == scorer.name) {
                names.entry(spelling(token.text(text))).or_insert((token.start, token.start)).1 = token.start;
            }
            postings.push(Posting { start: token.start, before: sum });
            let as_code = cost.min(TUNING.swallowed_token_cap) + TUNING.swallowed_token_extra;
            sum += if is_prose { TUNING.prose_cost } else { as_code };
            previous = Some((token, code));
        }
        postings.push(Posting { start: usize::MAX, before: sum });
        Self { excess, postings, horizon: window.horizon, names }
    }

    /// Whether the window has `word` as a name somewhere outside `range`.
    pub fn knows(&self, word: &str, range: &Range<usize>) -> bool {
        self.names.get(&spelling(word)).is_some_and(|&(first, last)| first < range.start || last >= range.end)
    }

    fn index(&self, offset: usize) -> usize {
        self.postings.partition_point(|posting| posting.start < offset)
    }

    pub fn starts_token(&self, offset: usize) -> bool {
        self.postings[self.index(offset)].start == offset
    }

    /// The cost of the tokens that start in `range`, after the first `spared` of them.
    pub fn charge(&self, range: Range<usize>, spared: usize) -> f32 {
        let unread = if range.start < self.horizon { range.end.saturating_sub(self.horizon) } else { 0 };
        let last = self.index(range.end);
        let first = (self.index(range.start) + spared).min(last);
        self.postings[last].before - self.postings[first].before + TUNING.swallowed_byte_cost * unread as f32
    }
}
