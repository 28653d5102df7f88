//! The names that a repair leaves undeclared. Where a text declares its other names, such a repair seldom compiles.

use super::search::{Move, Search};
use crate::patch::Step;
use crate::syntax::lex::{Kind, Token};
use std::ops::Range;

/// A name, and the keyword after which it is declared.
pub(crate) struct Declaration {
    pub binder: Token,
    pub name: Token,
}

/// What a text says of its declarations.
#[derive(Default)]
pub(crate) struct Declarations {
    /// Whether it declares nearly all of its names.
    pub are_usual: bool,
    /// The only declarations of names that are used elsewhere.
    pub needed: Vec<Declaration>,
    /// The sorted offsets of the names that stand once, and are not declared there.
    pub strangers: Vec<usize>,
}

#[derive(Default)]
pub(crate) struct Undeclared {
    /// The names that a repair makes up, or whose declaration it takes away.
    pub made: u32,
    /// The typed ones that it keeps.
    pub left: u32,
}

impl Declarations {
    pub fn after(&self, search: &Search<'_, '_>, moves: &[Move]) -> Undeclared {
        let syntax = search.machine.syntax;
        let mut found = Undeclared::default();
        let Some(names) = &syntax.names else { return found };
        let is_binder = |kind: Kind| names.bound_after.contains(&kind);
        for taken in moves {
            let is_declared_here = is_binder(taken.state.last);
            let typed = taken.token.start..taken.token.end;
            match taken.step {
                Step::Keep => found.left += u32::from(!is_declared_here && self.has_stranger(&typed)),
                Step::Delete => found.made += self.broken(search.text, &typed, false, &[]),
                Step::Substitute(kind) => found.made += self.broken(search.text, &typed, is_binder(kind), &[]),
                Step::Read(index) => {
                    let reading = &search.readings[index as usize];
                    let new = &reading.new;
                    let written = new.tokens.iter().map(|(token, _)| token);
                    let words: Vec<&str> = written
                        .clone()
                        .filter(|token| syntax.is_name(token.kind))
                        .map(|token| token.text(&new.text))
                        .collect();
                    let has_binder = written.clone().any(|token| is_binder(token.kind));
                    found.made += self.broken(search.text, &(new.start..new.end), has_binder, &words);
                    found.made += u32::from(reading.is_disguise() && !words.is_empty() && !is_declared_here);
                    let kept = self.strangers_in(&(new.start..new.end)).iter();
                    let is_kept = |&&at: &&usize| words.iter().any(|word| search.text[at..].starts_with(word));
                    found.left += kept.filter(is_kept).count() as u32;
                }
                _ => {}
            }
        }
        found
    }

    fn strangers_in(&self, range: &Range<usize>) -> &[usize] {
        let [from, to] = [range.start, range.end].map(|offset| self.strangers.partition_point(|&at| at < offset));
        &self.strangers[from..to]
    }

    fn has_stranger(&self, range: &Range<usize>) -> bool {
        !self.strangers_in(range).is_empty()
    }

    /// How many declarations are lost when `range` is replaced by a text with these `words`, and perhaps a binder.
    fn broken(&self, text: &str, range: &Range<usize>, has_binder: bool, words: &[&str]) -> u32 {
        let is_lost = |Declaration { binder, name }: &&Declaration| {
            (range.contains(&binder.start) && !has_binder)
                || (range.contains(&name.start) && !words.contains(&name.text(text)))
        };
        self.needed.iter().filter(is_lost).count() as u32
    }
}
