//! The shortest text that finishes a lexeme as a given terminal.

use super::lexemes::Lexemes;
use crate::decode::tables::table_bytes;
use crate::grammar::lexis::Yield;
use crate::syntax::lex::Kind;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::sync::Arc;

/// The lexemes that one search looks at.
const MOST_SEARCHED: usize = 2_000;

#[derive(Default)]
pub(super) struct LexemeRests(FxHashMap<(u32, Kind), Option<Arc<[u8]>>>);

/// One text for each way in which `lexeme` can go on by a character, the plainest first.
fn continuations(lexemes: &mut Lexemes, lexeme: u32) -> Vec<Vec<u8>> {
    let open = lexemes.lexemes[lexeme];
    if open.lex.is_inside_character() {
        return lexemes.character_rests(open);
    }
    lexemes.guarded.table.alphabet(open.lex).iter().map(|c| c.to_string().into_bytes()).collect()
}

fn search(lexemes: &mut Lexemes, from: u32, kind: Kind) -> Option<Vec<u8>> {
    let names = lexemes.lexemes[from].names;
    let functions = lexemes.profile.functions[names.from..names.to].iter().filter(|function| function.1 == kind);
    if let Some((name, _)) = functions.min_by_key(|function| function.0.len()) {
        return Some(name[names.read..].into());
    }
    let (mut agenda, mut seen) = (VecDeque::from([(from, Vec::new())]), FxHashSet::from_iter([from]));
    // A piece that is joined to the next only starts the token, and will do if nothing ends it.
    let mut start = None;
    while let Some((lexeme, text)) = agenda.pop_front() {
        for possible in lexemes.ends(lexeme).iter().filter(|possible| lexemes.may_yield(possible.end, kind)) {
            if possible
                .end
                .outcome
                .is_none_or(|outcome| lexemes.profile.network().outcome(outcome).result != Yield::More)
            {
                return Some(text);
            }
            start.get_or_insert_with(|| text.clone());
        }
        for more in continuations(lexemes, lexeme) {
            let Some(next) = more.iter().try_fold(lexeme, |lexeme, &byte| lexemes.step(lexeme, byte).stay()) else {
                continue;
            };
            if lexemes.sets.has(lexemes.kinds(next), kind) && seen.len() < MOST_SEARCHED && seen.insert(next) {
                agenda.push_back((next, [&text[..], &more].concat()));
            }
        }
    }
    start
}

impl LexemeRests {
    pub fn of(&mut self, lexemes: &mut Lexemes, lexeme: u32, kind: Kind) -> Option<Arc<[u8]>> {
        self.0.entry((lexeme, kind)).or_insert_with(|| search(lexemes, lexeme, kind).map(Arc::from)).clone()
    }

    pub fn bytes(&self) -> usize {
        table_bytes(&self.0)
    }
}
