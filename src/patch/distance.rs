//! The token Levenshtein distance between a text and its repair, leaving out line ends and indentation.

use crate::Suggestion;
use crate::syntax::lex::{END, HOLE, OPTIONAL_HOLE, Token};
use crate::syntax::recognise::{Machine, State};

/// Longer texts, and longer differing parts in tokens, have their edits counted instead.
const MAX_BYTES: usize = 4096;
const MAX_TOKENS: usize = 400;

pub(crate) fn between(machine: &mut Machine<'_>, text: &str, repair: &Suggestion) -> Option<u32> {
    if text.len() > MAX_BYTES {
        return None;
    }
    let syntax = machine.syntax;
    let is_written = |token: &Token| token.kind != END && !syntax.is_layout(token.kind);
    let typed: Vec<Token> = machine.lex(text, 0, State::START).filter(is_written).collect();
    let mended: Vec<Token> = machine.without_holes().lex(&repair.text, 0, State::START).filter(is_written).collect();
    let same = |(old, new): &(&Token, &Token)| old.kind == HOLE || old.text(text) == new.text(&repair.text);
    let prefix = typed.iter().zip(&mended).take_while(same).count();
    let suffix = typed[prefix..].iter().rev().zip(mended[prefix..].iter().rev()).take_while(same).count();
    let (typed, mended) = (&typed[prefix..typed.len() - suffix], &mended[prefix..mended.len() - suffix]);
    if typed.len().min(mended.len()) > MAX_TOKENS {
        return None;
    }
    let mut row: Vec<u32> = (0..=mended.len() as u32).collect();
    for old in typed {
        let (mut diagonal, dropping) = (row[0], u32::from(old.kind != OPTIONAL_HOLE));
        row[0] += dropping;
        for (index, new) in mended.iter().enumerate() {
            let replaced = diagonal + u32::from(!old.is_hole() && !same(&(old, new)));
            diagonal = row[index + 1];
            row[index + 1] = replaced.min(diagonal + dropping).min(row[index] + 1);
        }
    }
    row.last().copied()
}
