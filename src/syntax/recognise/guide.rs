//! Guides: conjuncts that follow a text beside the parser, and refuse what they rule out.
//!
//! A guide may also doubt what it lets pass, which changes the order of repairs, and propose texts for a hole. It only
//! steers. Where it cannot tell, it lets the text pass, and a real validator has the last word.

use crate::syntax::lex::{Kind, Token};
use rustc_hash::FxHashMap;
use std::hash::Hash;

/// All that a guide remembers of the text so far. Equal memories have one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
// Packed, it fits in the padding of a parser's state.
#[repr(C, packed(2))]
pub(crate) struct GuideState {
    memory: u32,
    /// The nats by which the guide doubts the text since the state was last settled.
    doubt: u16,
}

impl GuideState {
    pub const START: Self = Self { memory: 0, doubt: 0 };

    pub fn doubt(self) -> u16 {
        self.doubt
    }

    /// This state with `more` doubt.
    pub fn doubted(self, more: u16) -> Self {
        Self { doubt: self.doubt.saturating_add(more), ..self }
    }

    /// This state without its doubt. Only settled states are equal whenever their futures are.
    pub fn settled(self) -> Self {
        Self { doubt: 0, ..self }
    }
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
    /// The state after `piece`, or `None` if no text that goes on so is allowed. A guide that has doubts adds them to
    /// those of `state`.
    fn follow(&mut self, state: GuideState, piece: Piece<'_>) -> Option<GuideState>;

    /// Why it does not follow `piece`, in words that come after the token, such as "is not allowed by json".
    fn objection(&mut self, state: GuideState, piece: Piece<'_>) -> String;

    /// Tokens that it would like next, likeliest first, which the grammar alone could not spell.
    fn proposals(&mut self, _state: GuideState) -> Vec<String> {
        Vec::new()
    }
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
        &self.memories[state.memory as usize]
    }

    pub fn number(&mut self, memory: T) -> GuideState {
        *self.known.entry(memory).or_insert_with_key(|memory| {
            self.memories.push(memory.clone());
            GuideState { memory: self.memories.len() as u32 - 1, doubt: 0 }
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
        let after: Vec<_> = each.map(|(guide, &own)| guide.follow(own, piece)).collect::<Option<_>>()?;
        let together = self.states.number(after.iter().map(|own| own.settled()).collect());
        Some(after.iter().fold(together.doubted(state.doubt()), |together, own| together.doubted(own.doubt())))
    }

    fn proposals(&mut self, state: GuideState) -> Vec<String> {
        self.guides.iter_mut().zip(self.states.get(state)).flat_map(|(guide, &own)| guide.proposals(own)).collect()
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
