//! Guides: conjuncts that follow a text beside the parser, and refuse what they rule out.
//!
//! A guide only steers. Where it cannot tell, it lets the text pass, and a real validator has the last word.

use crate::syntax::lex::{Kind, Token};
use rustc_hash::FxHashMap;
use std::hash::Hash;

/// All that a guide remembers of the text so far. Equal memories have one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct GuideState(u32);

impl GuideState {
    pub const START: Self = Self(0);
}

/// What comes next in a repaired text.
#[derive(Clone, Copy)]
pub(crate) enum Piece<'a> {
    /// `token` of `text`, as it is typed, after a gap that starts at `at`. It may be the end of the text.
    Typed { text: &'a str, at: usize, token: Token },
    /// A token that a repair writes.
    Written { kind: Kind, text: &'a str },
    /// A line end that a repair writes or indents anew.
    Line,
    /// Typed text that a repair drops.
    Dropped,
}

pub(crate) trait Guide {
    /// The state after `piece`, or `None` if no text that goes on so is allowed.
    fn follow(&mut self, state: GuideState, piece: Piece<'_>) -> Option<GuideState>;

    /// Why it does not follow `piece`, in words that come after the token, such as "is not allowed by json".
    fn objection(&mut self, state: GuideState, piece: Piece<'_>) -> String;
}

/// Numbers the memories of a guide.
pub(crate) struct GuideStates<T> {
    memories: Vec<T>,
    known: FxHashMap<T, GuideState>,
}

impl<T: Clone + Eq + Hash> GuideStates<T> {
    /// `start` becomes [`GuideState::START`].
    pub fn new(start: T) -> Self {
        let mut states = Self { memories: Vec::new(), known: FxHashMap::default() };
        states.number(start);
        states
    }

    pub fn get(&self, state: GuideState) -> &T {
        &self.memories[state.0 as usize]
    }

    pub fn number(&mut self, memory: T) -> GuideState {
        *self.known.entry(memory).or_insert_with_key(|memory| {
            self.memories.push(memory.clone());
            GuideState(self.memories.len() as u32 - 1)
        })
    }
}

/// Several guides, all of which must follow.
struct AllGuides<'a> {
    guides: Vec<Box<dyn Guide + 'a>>,
    states: GuideStates<Vec<GuideState>>,
}

/// One guide for all of `guides`, if there are any.
pub(crate) fn all_guides<'a>(mut guides: Vec<Box<dyn Guide + 'a>>) -> Option<Box<dyn Guide + 'a>> {
    if guides.len() < 2 {
        return guides.pop();
    }
    Some(Box::new(AllGuides { states: GuideStates::new(vec![GuideState::START; guides.len()]), guides }))
}

impl Guide for AllGuides<'_> {
    fn follow(&mut self, state: GuideState, piece: Piece<'_>) -> Option<GuideState> {
        let each = self.guides.iter_mut().zip(self.states.get(state));
        let after = each.map(|(guide, &own)| guide.follow(own, piece)).collect::<Option<_>>()?;
        Some(self.states.number(after))
    }

    fn objection(&mut self, state: GuideState, piece: Piece<'_>) -> String {
        for (guide, &own) in self.guides.iter_mut().zip(self.states.get(state)) {
            if guide.follow(own, piece).is_none() {
                return guide.objection(own, piece);
            }
        }
        String::new()
    }
}
