//! Sets of tokens. In a mask, token `n` is bit `n % 32` of word `n / 32`.

use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

pub(crate) type TokenMask = Arc<[u32]>;

/// A cache of masks is emptied once they take this many bytes.
const CACHED_MASK_BYTES: usize = 16 << 20;
/// Setting one bit takes about as long as joining this many words.
const WORDS_PER_BIT: usize = 8;

#[inline]
pub(super) fn allow(mask: &mut [u32], token: u32) {
    mask[token as usize / 32] |= 1 << (token % 32);
}

#[inline]
pub(super) fn forbid(mask: &mut [u32], token: u32) {
    mask[token as usize / 32] &= !(1 << (token % 32));
}

#[inline]
pub(super) fn allows(mask: &[u32], token: u32) -> bool {
    mask.get(token as usize / 32).is_some_and(|word| word >> (token % 32) & 1 == 1)
}

#[inline]
pub(super) fn allow_all(mask: &mut [u32], more: &[u32]) {
    mask.iter_mut().zip(more).for_each(|(word, more)| *word |= more);
}

/// The tokens that `mask` allows, in order.
pub(super) fn allowed(mask: &[u32]) -> impl Iterator<Item = u32> {
    (0..).zip(mask).flat_map(|(index, &word)| {
        let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(move |rest| index * 32 + rest.trailing_zeros())
    })
}

/// Some tokens, in the form that is quickest to add to a mask.
pub(super) enum TokenSet {
    Listed(Box<[u32]>),
    Masked(Box<[u32]>),
}

impl TokenSet {
    /// `width` is the number of words in a mask.
    pub fn new(tokens: &[u32], width: usize) -> Self {
        if tokens.len() * WORDS_PER_BIT <= width {
            return Self::Listed(tokens.into());
        }
        let mut mask = vec![0; width];
        tokens.iter().for_each(|&token| allow(&mut mask, token));
        Self::Masked(mask.into())
    }

    #[inline]
    pub fn add_to(&self, mask: &mut [u32]) {
        match self {
            Self::Listed(tokens) => tokens.iter().for_each(|&token| allow(mask, token)),
            Self::Masked(more) => allow_all(mask, more),
        }
    }

    pub fn bytes(&self) -> usize {
        let (Self::Listed(words) | Self::Masked(words)) = self;
        size_of::<Self>() + size_of_val(&**words)
    }
}

/// The masks of some states. Equal masks are kept once.
#[derive(Default)]
pub(super) struct MaskCache {
    by_state: FxHashMap<u32, TokenMask>,
    distinct: FxHashSet<TokenMask>,
    pub bytes: usize,
}

impl MaskCache {
    pub fn get(&self, state: u32) -> Option<TokenMask> {
        self.by_state.get(&state).cloned()
    }

    pub fn keep(&mut self, state: u32, mask: &[u32]) -> TokenMask {
        if self.bytes > CACHED_MASK_BYTES {
            *self = Self::default();
        }
        let kept = self.distinct.get(mask).cloned().unwrap_or_else(|| {
            let new = TokenMask::from(mask);
            self.bytes += size_of_val(mask);
            self.distinct.insert(Arc::clone(&new));
            new
        });
        self.bytes += size_of::<(u32, TokenMask)>();
        self.by_state.insert(state, Arc::clone(&kept));
        kept
    }
}
