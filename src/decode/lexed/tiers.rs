//! The vocabulary as the lexer sees it.
//!
//! A *tier* sorts some tokens by what they do to one lexeme. Those that end within it are grouped by what it can then
//! become. The others are grouped by how it ends, and each such group is the next tier. A tier is made when the parser
//! first lets a mask get that far, and holds for every state of the parser.

use super::kinds::KindSet;
use super::lexemes::{LexemeEnd, LexemeStep, Lexemes};
use super::threads::ReadingThreads;
use crate::decode::bits::TokenSet;
use crate::decode::index::TokenIndex;
use crate::decode::tables::{Interned, table_bytes};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// A node with more than one in so many of all nodes below it gets a tier of its own, which many lexemes then share.
/// The space is such a node.
const HEAVY_SHARE: usize = 8;

/// The node of the byte that starts a lexeme, and the seam before it.
type LexemeStart = (u32, u32);

struct TierExit {
    end: LexemeEnd,
    /// What the lexeme's bytes in this tier do to the indentation.
    trail: Box<[u8]>,
    /// The number of the list of starts.
    starts: u32,
}

struct Tier {
    stays: Vec<(KindSet, TokenSet)>,
    exits: Vec<TierExit>,
}

/// A tier that is being made.
#[derive(Default)]
struct TierDraft {
    stays: Vec<(KindSet, Vec<u32>)>,
    /// The index of the group that was added to last.
    last: usize,
    exits: Vec<(LexemeEnd, Vec<u8>, Vec<LexemeStart>)>,
}

/// A mask's way through the tiers.
pub(super) trait TierVisitor {
    /// Whether anything that follows `context` is of interest.
    fn enters(&mut self, threads: &mut ReadingThreads, context: u32) -> bool;

    /// `tokens` end in `context`, within a lexeme that can become `kinds`. The parser takes one of those.
    fn reach(&mut self, threads: &mut ReadingThreads, context: u32, kinds: KindSet, tokens: &TokenSet);
}

#[derive(Default)]
pub(super) struct Tiers {
    tiers: Vec<Tier>,
    starts: Interned<Arc<[LexemeStart]>>,
    /// By lexeme; and by the list of starts and the choice of rules.
    first: FxHashMap<u32, usize>,
    later: FxHashMap<(u32, u32), usize>,
    content_bytes: usize,
    stack: Vec<u32>,
}

/// The part of `bytes` that bears on the indentation: from its last line break, up to what is no white space.
fn trail(bytes: &[u8]) -> Vec<u8> {
    let from = memchr::memrchr2(b'\n', b'\r', bytes).unwrap_or(0);
    let mut trail: Vec<u8> = bytes[from..].iter().copied().take_while(u8::is_ascii_whitespace).collect();
    trail.extend((from + trail.len() < bytes.len()).then_some(b'x'));
    trail
}

impl TierDraft {
    /// Notes `step`, which is over the byte of `node`, in a tier that starts at the depth `from`.
    #[inline]
    fn note(
        &mut self,
        lexemes: &Lexemes,
        tokens: &TokenIndex,
        step: LexemeStep,
        node: u32,
        from: usize,
    ) -> Option<u32> {
        if step.exits != 0 {
            self.note_exits(lexemes, tokens, step, node, from);
        }
        let lexeme = step.stay()?;
        let (ending, kinds) = (tokens.trie.tokens_at(node), lexemes.kinds(lexeme));
        if ending.is_empty() {
            return Some(lexeme);
        }
        if self.stays.get(self.last).is_none_or(|group| group.0 != kinds) {
            self.last = self.stays.iter().position(|group| group.0 == kinds).unwrap_or_else(|| {
                self.stays.push((kinds, Vec::new()));
                self.stays.len() - 1
            });
        }
        ending.iter().for_each(|&token| self.stays[self.last].1.push(token));
        Some(lexeme)
    }

    fn note_exits(&mut self, lexemes: &Lexemes, tokens: &TokenIndex, step: LexemeStep, node: u32, from: usize) {
        let (profile, trie) = (&lexemes.profile, &tokens.trie);
        for &(end, seam) in lexemes.exits[step.exits].iter() {
            let has_trail =
                profile.syntax.layout.is_some() && end.outcome.is_some_and(|outcome| profile.is_blank_outcome(outcome));
            let trail = if has_trail {
                trail(&tokens.piece(trie.token_through(node))[from..trie.depth(node)])
            } else {
                Vec::new()
            };
            match self.exits.iter_mut().rfind(|exit| exit.0 == end && exit.1 == trail) {
                Some(exit) => exit.2.push((node, seam)),
                None => self.exits.push((end, trail, vec![(node, seam)])),
            }
        }
    }
}

impl Tiers {
    pub fn bytes(&self) -> usize {
        self.content_bytes + self.starts.bytes() + table_bytes(&self.first) + table_bytes(&self.later)
    }

    fn keep(&mut self, draft: TierDraft, tokens: &TokenIndex) -> usize {
        let stays: Vec<_> =
            draft.stays.iter().map(|(kinds, list)| (*kinds, TokenSet::new(list, tokens.width()))).collect();
        let is_heavy = |&(node, _): &LexemeStart| tokens.trie.below(node).len() * HEAVY_SHARE > tokens.trie.all().len();
        let mut exits = Vec::new();
        for (end, trail, starts) in draft.exits {
            let (heavy, light): (Vec<_>, Vec<_>) = starts.into_iter().partition(is_heavy);
            for list in heavy.chunks(1).chain((!light.is_empty()).then_some(&light[..])) {
                let (known, starts) = (self.starts.len(), self.starts.number_of(list));
                self.content_bytes +=
                    size_of::<TierExit>() + if starts as usize == known { size_of_val(list) } else { 0 };
                exits.push(TierExit { end, trail: trail[..].into(), starts });
            }
        }
        self.content_bytes += size_of::<Tier>() + stays.iter().map(|(_, set)| set.bytes()).sum::<usize>();
        self.tiers.push(Tier { stays, exits });
        self.tiers.len() - 1
    }

    /// The tier of all tokens, in `lexeme`.
    fn first(&mut self, lexemes: &mut Lexemes, tokens: &TokenIndex, lexeme: u32) -> usize {
        if let Some(&known) = self.first.get(&lexeme) {
            return known;
        }
        let mut draft = TierDraft::default();
        tokens.trie.walk(tokens.trie.all(), lexeme, &mut self.stack, |lexeme, byte, node| {
            let step = lexemes.step(lexeme, byte);
            draft.note(lexemes, tokens, step, node, 0)
        });
        let tier = self.keep(draft, tokens);
        self.first.insert(lexeme, tier);
        tier
    }

    /// The tier of the tokens that go on from `starts`, under the choice of `rules`.
    #[inline]
    fn later(&mut self, lexemes: &mut Lexemes, tokens: &TokenIndex, starts: u32, rules: u32) -> usize {
        if let Some(&known) = self.later.get(&(starts, rules)) {
            return known;
        }
        let mut draft = TierDraft::default();
        for &(node, seam) in self.starts[starts].iter() {
            let (step, from) = (lexemes.begin(seam, rules), tokens.trie.depth(node));
            let Some(lexeme) = draft.note(lexemes, tokens, step, node, from) else { continue };
            tokens.trie.walk(tokens.trie.below(node), lexeme, &mut self.stack, |lexeme, byte, node| {
                let step = lexemes.step(lexeme, byte);
                draft.note(lexemes, tokens, step, node, from)
            });
        }
        let tier = self.keep(draft, tokens);
        self.later.insert((starts, rules), tier);
        tier
    }

    /// Shows `visitor` all tokens that can follow `state`.
    pub fn visit(
        &mut self,
        threads: &mut ReadingThreads,
        tokens: &TokenIndex,
        state: u32,
        visitor: &mut impl TierVisitor,
    ) {
        let mut agenda = Vec::new();
        for thread in threads.of(state).iter() {
            agenda.push((self.first(&mut threads.lexemes, tokens, thread.lexeme), thread.context));
        }
        // Only where a text can be cut up in many ways do many ways lead to one place.
        let mut seen = threads.profile.syntax.looks_ahead.then(FxHashSet::default);
        while let Some((tier, context)) = agenda.pop() {
            if seen.as_mut().is_some_and(|seen| !seen.insert((tier, context))) || !visitor.enters(threads, context) {
                continue;
            }
            let allowed = threads.contexts.facts(context).allowed;
            for (kinds, set) in &self.tiers[tier].stays {
                if threads.lexemes.sets.meet(*kinds, allowed) {
                    visitor.reach(threads, context, *kinds, set);
                }
            }
            let ReadingThreads { lexemes, contexts, .. } = threads;
            for index in 0..self.tiers[tier].exits.len() {
                let TierExit { end, ref trail, starts } = self.tiers[tier].exits[index];
                let context = if trail.is_empty() { context } else { contexts.after_blank(lexemes, context, trail) };
                for next in contexts.take(lexemes, context, end).into_iter().flatten() {
                    agenda.push((self.later(lexemes, tokens, starts, contexts.facts(next).rules), next));
                }
            }
        }
    }
}
