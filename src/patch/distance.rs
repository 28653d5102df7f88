//! The token Levenshtein distance between a text and its repair, leaving out line ends and indentation.

use super::{EditCosts, EditTable, common_ends};
use crate::Suggestion;
use crate::syntax::lex::{END, HOLE, OPTIONAL_HOLE, Token};
use crate::syntax::recognise::{Machine, State};

/// Longer texts, and longer differing parts in tokens, have their edits counted instead.
const MAX_BYTES: usize = 4096;
const MAX_TOKENS: usize = 400;

/// The tokens of a text, and those of its repair.
struct TextEdits<'a> {
    text: &'a str,
    typed: &'a [Token],
    repair: &'a str,
    mended: &'a [Token],
}

impl TextEdits<'_> {
    fn is_same(&self, slot: usize, token: usize) -> bool {
        let old = &self.typed[slot];
        old.kind == HOLE || old.text(self.text) == self.mended[token].text(self.repair)
    }
}

impl EditCosts for TextEdits<'_> {
    fn reading(&self, slot: usize, token: usize) -> u32 {
        u32::from(!self.typed[slot].is_hole() && !self.is_same(slot, token))
    }

    fn deletion(&self, slot: usize) -> u32 {
        u32::from(self.typed[slot].kind != OPTIONAL_HOLE)
    }
}

pub(crate) fn between(machine: &mut Machine<'_>, text: &str, repair: &Suggestion) -> Option<u32> {
    if text.len() > MAX_BYTES {
        return None;
    }
    let syntax = machine.syntax;
    let is_written = |token: &Token| token.kind != END && !syntax.is_layout(token.kind);
    let typed: Vec<Token> = machine.lex(text, 0, State::START).filter(is_written).collect();
    let mended: Vec<Token> = machine.without_holes().lex(&repair.text, 0, State::START).filter(is_written).collect();
    let whole = TextEdits { text, typed: &typed, repair: &repair.text, mended: &mended };
    let (head, tail) = common_ends(typed.len(), mended.len(), |slot, token| whole.is_same(slot, token));
    let (typed, mended) = (&typed[head..typed.len() - tail], &mended[head..mended.len() - tail]);
    if typed.len().min(mended.len()) > MAX_TOKENS {
        return None;
    }
    // No alignment costs more than this, so the band is the whole table.
    let radius = typed.len().max(mended.len()) as u32;
    let table = EditTable::new(TextEdits { typed, mended, ..whole }, typed.len(), mended.len(), radius, 0)?;
    Some(table.distance())
}
