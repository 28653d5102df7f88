//! The threads, the tiers and the moves as one reader.

use super::kinds::KindSet;
use super::moves::ClosingMoves;
use super::notes::notes;
use super::profile::LexProfile;
use super::threads::ReadingThreads;
use super::tiers::{TierVisitor, Tiers};
use crate::decode::bits::{MaskCache, TokenMask, TokenSet, allowed};
use crate::decode::index::TokenIndex;
use crate::decode::reader::{ByteReader, Fidelity};
use crate::decode::shelter::Shelter;
use crate::syntax::Syntax;
use crate::syntax::lex::Holes;
use std::sync::Arc;

pub(crate) struct LexedReader {
    threads: ReadingThreads,
    tiers: Tiers,
    moves: ClosingMoves,
    masks: MaskCache,
    fidelity: Fidelity,
}

/// Gathers all tokens.
struct AllTokens(Vec<u32>);

impl TierVisitor for AllTokens {
    fn enters(&mut self, _: &mut ReadingThreads, _: u32) -> bool {
        true
    }

    #[inline]
    fn reach(&mut self, _: &mut ReadingThreads, _: u32, _: KindSet, tokens: &TokenSet) {
        tokens.add_to(&mut self.0);
    }
}

/// Gathers the tokens that lead out of a shelter. The mask is empty until there is one.
struct ExposedTokens<'a> {
    shelter: &'a mut Shelter,
    mask: Vec<u32>,
    width: usize,
}

/// Whether `shelter` covers a lexeme in `context` that can become `kinds`.
fn is_covered(shelter: &mut Shelter, threads: &mut ReadingThreads, context: u32, kinds: KindSet) -> bool {
    let sets = threads.sets_after(context, kinds);
    sets.into_iter().any(|(_, set)| shelter.covers(threads.contexts.machine().automaton, set))
}

impl TierVisitor for ExposedTokens<'_> {
    fn enters(&mut self, threads: &mut ReadingThreads, context: u32) -> bool {
        let set = threads.contexts.contexts[context].state.set;
        !self.shelter.seals(threads.contexts.machine().automaton, set)
    }

    fn reach(&mut self, threads: &mut ReadingThreads, context: u32, kinds: KindSet, tokens: &TokenSet) {
        if !is_covered(self.shelter, threads, context, kinds) {
            self.mask.resize(self.width, 0);
            tokens.add_to(&mut self.mask);
        }
    }
}

impl LexedReader {
    pub fn new(syntax: Arc<Syntax>) -> Self {
        Self::with(Arc::new(LexProfile::new(syntax)))
    }

    fn with(profile: Arc<LexProfile>) -> Self {
        let (tiers, moves, masks) = Default::default();
        Self { fidelity: profile.fidelity(), threads: ReadingThreads::new(profile), tiers, moves, masks }
    }
}

impl ByteReader for LexedReader {
    fn start(&mut self) -> Option<u32> {
        self.threads.start()
    }

    #[inline]
    fn advance(&mut self, state: u32, byte: u8) -> Option<u32> {
        self.threads.advance(state, byte)
    }

    fn may_end(&mut self, state: u32) -> bool {
        self.threads.may_end(state)
    }

    fn mask(&mut self, state: u32, tokens: &TokenIndex) -> TokenMask {
        let state = self.threads.settled(state);
        self.masks.get(state).unwrap_or_else(|| {
            let mut all = AllTokens(vec![0; tokens.width()]);
            self.tiers.visit(&mut self.threads, tokens, state, &mut all);
            self.masks.keep(state, &all.0)
        })
    }

    fn closing_move(&mut self, state: u32) -> Option<Vec<u8>> {
        self.moves.next(&mut self.threads, state)
    }

    fn fidelity(&self) -> Fidelity {
        self.fidelity
    }

    fn notes(&mut self) -> Vec<String> {
        notes(&self.threads.profile)
    }

    fn bytes(&self) -> usize {
        self.threads.bytes() + self.tiers.bytes() + self.moves.bytes() + self.masks.bytes
    }

    fn fresh(&self) -> Box<dyn ByteReader> {
        Box::new(Self::with(Arc::clone(&self.threads.profile)))
    }

    fn show_sentence(&mut self, shelter: &mut Shelter, sentence: &str, suffix: usize) {
        let profile = Arc::clone(&self.threads.profile);
        let tokens = profile.syntax.tokens(sentence, Holes(None));
        if tokens.iter().all(|token| token.kind < profile.skipped) {
            // The end of the text stands for some terminals too, which have no width.
            let written = tokens.iter().take_while(|token| token.start < suffix && token.end <= suffix).count();
            shelter.add(
                self.threads.contexts.machine().automaton,
                tokens.iter().map(|token| token.kind).collect(),
                written,
            );
        }
    }

    fn is_sheltered(&mut self, shelter: &mut Shelter, state: u32) -> bool {
        self.threads.of(state).iter().any(|thread| {
            let kinds = self.threads.lexemes.kinds(thread.lexeme);
            is_covered(shelter, &mut self.threads, thread.context, kinds)
        })
    }

    fn exposed(&mut self, shelter: &mut Shelter, state: u32, tokens: &TokenIndex) -> Vec<(u32, u32)> {
        let mut exposed = ExposedTokens { shelter, mask: Vec::new(), width: tokens.width() };
        self.tiers.visit(&mut self.threads, tokens, state, &mut exposed);
        allowed(&exposed.mask)
            .filter_map(|token| Some((token, self.threads.run(state, tokens.piece(token))?)))
            .collect()
    }
}
