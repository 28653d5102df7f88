//! The reader for a JSON Schema.
//!
//! Outside strings nearly every token is refused at its first or second byte. Inside one, most tokens are plain text,
//! and are allowed all at once.

use super::bits::{MaskCache, TokenMask, allow, allow_all, allows, forbid};
use super::index::{SHORT_CHARACTERS, TokenIndex};
use super::members::with_last_members_first;
use super::reader::{ByteReader, Fidelity};
use super::trie::TokenTrie;
use crate::json::schema::constraint::{SchemaAutomaton, SchemaState};

pub(crate) struct ConformingReader {
    automaton: SchemaAutomaton,
    masks: MaskCache,
}

impl ConformingReader {
    pub fn new(automaton: SchemaAutomaton) -> Self {
        Self { automaton, masks: MaskCache::default() }
    }

    fn allow_taken(&mut self, trie: &TokenTrie, from: SchemaState, mask: &mut [u32]) {
        trie.follow(from.0, |state, byte| self.advance(state, byte), |token, _| allow(mask, token));
    }

    /// The tokens without a quote that the inside of a string takes.
    fn unquoted(&mut self, inside: SchemaState, tokens: &TokenIndex) -> TokenMask {
        if let Some(known) = self.masks.get(inside.0) {
            return known;
        }
        let mut mask = vec![0; tokens.width()];
        if self.automaton.plain_run(inside) >= SHORT_CHARACTERS {
            allow_all(&mut mask, &tokens.in_json.short_plain);
            self.allow_taken(&tokens.in_json.long_plain, inside, &mut mask);
            self.allow_taken(&tokens.in_json.others, inside, &mut mask);
        } else {
            self.allow_taken(&tokens.trie, inside, &mut mask);
        }
        self.masks.keep(inside.0, &mask)
    }

    fn forgetful_mask(&mut self, state: SchemaState, tokens: &TokenIndex) -> TokenMask {
        if let Some(known) = self.masks.get(state.0) {
            return known;
        }
        let mut mask = vec![0; tokens.width()];
        match self.automaton.inside_string(state, tokens.longest as u32) {
            Some(inside) => {
                mask.copy_from_slice(&self.unquoted(inside, tokens));
                self.allow_taken(&tokens.in_json.quoted, state, &mut mask);
            }
            None if self.automaton.is_in_comment(state) => self.allow_taken(&tokens.trie, state, &mut mask),
            None => self.allow_taken(&tokens.in_json.outside, state, &mut mask),
        }
        self.masks.keep(state.0, &mask)
    }
}

impl ByteReader for ConformingReader {
    fn start(&mut self) -> Option<u32> {
        self.automaton.start().map(|state| state.0)
    }

    #[inline]
    fn advance(&mut self, state: u32, byte: u8) -> Option<u32> {
        self.automaton.advance(SchemaState(state), byte).map(|state| state.0)
    }

    fn may_end(&mut self, state: u32) -> bool {
        self.automaton.may_end(SchemaState(state))
    }

    fn mask(&mut self, state: u32, tokens: &TokenIndex) -> TokenMask {
        let forgetful = self.automaton.forgetful(SchemaState(state));
        let mut mask = self.forgetful_mask(forgetful, tokens);
        // Only these tokens can repeat a string that was forgotten.
        for &token in &tokens.in_json.much_quoted {
            if allows(&mask, token) && self.run(state, tokens.piece(token)).is_none() {
                forbid(TokenMask::make_mut(&mut mask), token);
            }
        }
        mask
    }

    fn successors(&mut self, state: u32, tokens: &TokenIndex) -> Vec<(u32, u32)> {
        let (forgetful, mut successors) = (self.automaton.forgetful(SchemaState(state)), Vec::new());
        let unquoted = |state, byte| if byte == b'"' { None } else { self.advance(state, byte) };
        tokens.trie.follow(forgetful.0, unquoted, |token, next| successors.push((token, next)));
        let quoted = &tokens.in_json.quoted;
        quoted.follow(state, |state, byte| self.advance(state, byte), |token, next| successors.push((token, next)));
        successors
    }

    fn closing_move(&mut self, state: u32) -> Option<Vec<u8>> {
        self.automaton.closing_move(SchemaState(state))
    }

    fn refutes(&mut self, text: &[u8], suffix: &str) -> bool {
        let moved = self.automaton.is_strict().then(|| with_last_members_first(text, suffix.as_bytes())).flatten();
        moved.is_some_and(|moved| self.start().and_then(|start| self.run(start, &moved)).is_none())
    }

    fn fidelity(&self) -> Fidelity {
        Fidelity::Judged
    }

    fn notes(&mut self) -> Vec<String> {
        let keywords = self.automaton.unenforced().join("`, `");
        let note = format!("only the validator judges `{keywords}` in some places, when the text is to end");
        (!keywords.is_empty()).then_some(note).into_iter().collect()
    }

    fn bytes(&self) -> usize {
        self.automaton.size() + self.masks.bytes
    }

    fn fresh(&self) -> Box<dyn ByteReader> {
        Box::new(Self::new(self.automaton.fresh()))
    }
}
