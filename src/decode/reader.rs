//! A language as a deterministic automaton over bytes, which is built as it runs.

use super::bits::TokenMask;
use super::index::TokenIndex;
use super::shelter::Shelter;

/// How far a reader can be trusted. None refuses the beginning of a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fidelity {
    /// It lets a text end just if that is a sentence.
    Exact,
    /// It may let other texts end too, so the referee judges the end.
    Judged,
    /// Besides, a text that cannot go on tells nothing of another in the same state, or is too slow to find.
    Rough,
}

/// A reader numbers its states, and is always asked about the same vocabulary.
pub(crate) trait ByteReader: Send {
    /// `None` if the language has no text.
    fn start(&mut self) -> Option<u32>;

    /// `None` if no sentence goes on so.
    fn advance(&mut self, state: u32, byte: u8) -> Option<u32>;

    fn run(&mut self, state: u32, bytes: &[u8]) -> Option<u32> {
        bytes.iter().try_fold(state, |state, &byte| self.advance(state, byte))
    }

    fn may_end(&mut self, state: u32) -> bool;

    /// Just the tokens that [`run`](Self::run) takes.
    fn mask(&mut self, state: u32, tokens: &TokenIndex) -> TokenMask;

    /// Each of those tokens, with the state after it or one that is as easy to close.
    fn successors(&mut self, state: u32, tokens: &TokenIndex) -> Vec<(u32, u32)> {
        let mut successors = Vec::new();
        tokens.trie.follow(
            state,
            |state, byte| self.advance(state, byte),
            |token, next| successors.push((token, next)),
        );
        successors
    }

    /// A few bytes on a short way to the end, from a state that may not end.
    fn closing_move(&mut self, state: u32) -> Option<Vec<u8>>;

    fn fidelity(&self) -> Fidelity;

    /// Where it may allow too much, in sentences for a user.
    fn notes(&mut self) -> Vec<String>;

    /// About how much memory it holds.
    fn bytes(&self) -> usize;

    /// A reader of the same language that has no states yet.
    fn fresh(&self) -> Box<dyn ByteReader>;

    /// Whether it is quickly shown that no text which it takes starts with `text` and ends with `suffix`.
    fn refutes(&mut self, _text: &[u8], _suffix: &str) -> bool {
        false
    }

    /// Shows `shelter` a sentence, in which the suffix starts at the offset `suffix`.
    fn show_sentence(&mut self, _shelter: &mut Shelter, _sentence: &str, _suffix: usize) {}

    /// Whether `shelter` shows that the suffix can still be reached from `state`.
    fn is_sheltered(&mut self, _shelter: &mut Shelter, _state: u32) -> bool {
        false
    }

    /// Those of the [`successors`](Self::successors) that may not be sheltered.
    fn exposed(&mut self, _shelter: &mut Shelter, state: u32, tokens: &TokenIndex) -> Vec<(u32, u32)> {
        self.successors(state, tokens)
    }
}
