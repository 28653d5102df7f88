//! Rows of bits over the states of a lattice.

use std::ops::Range;

/// A row without its leading and trailing zero words.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row<'a> {
    pub first: usize,
    pub words: &'a [u64],
}

impl Row<'_> {
    pub const EMPTY: Self = Self { first: 0, words: &[] };

    #[inline(always)]
    pub fn word(&self, index: usize) -> u64 {
        self.words.get(index.wrapping_sub(self.first)).copied().unwrap_or(0)
    }

    #[inline(always)]
    pub fn has(&self, state: usize) -> bool {
        self.word(state / 64) >> (state % 64) & 1 == 1
    }

    /// The part of the row in the words `indices`.
    #[inline(always)]
    pub fn within(self, indices: Range<usize>) -> Self {
        let first = self.first.max(indices.start);
        let end = indices.end.saturating_sub(self.first).min(self.words.len());
        Self { first, words: self.words.get(first - self.first..end).unwrap_or(&[]) }
    }

    /// ORs the row into `whole`, four words at a time so that even a short row fills a vector register.
    #[inline(always)]
    pub fn add_to(&self, whole: &mut [u64]) {
        let (targets, last_targets) = whole[self.first..][..self.words.len()].as_chunks_mut::<4>();
        let (blocks, last_words) = self.words.as_chunks::<4>();
        for (target, block) in targets.iter_mut().zip(blocks) {
            *target = std::array::from_fn(|lane| target[lane] | block[lane]);
        }
        last_targets.iter_mut().zip(last_words).for_each(|(target, bits)| *target |= bits);
    }

    /// The index and the bits of each word, from the word of `state` on and without the bits below it.
    #[inline(always)]
    pub fn words_from(self, state: usize) -> impl Iterator<Item = (usize, u64)> {
        let indices = self.first.max(state / 64)..self.first + self.words.len();
        indices.map(move |index| (index, self.words[index - self.first] & !below(state, index)))
    }

    /// The states in the row from `state` on, in order.
    pub fn states_from(self, state: usize) -> impl Iterator<Item = usize> {
        self.words_from(state).flat_map(|(index, bits)| ones(index, bits))
    }
}

/// Does `work`, which should be inlined, compiled for the widest vectors that this processor has.
#[inline(always)]
pub(super) fn vectorised(portable: bool, work: impl FnOnce()) {
    #[cfg(target_arch = "x86_64")]
    if !portable && is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi1") {
        #[target_feature(enable = "avx2,bmi1")]
        fn with_avx2(work: impl FnOnce()) {
            work();
        }
        // SAFETY: the function needs only the two features that were just found on this processor.
        #[allow(unsafe_code)]
        return unsafe { with_avx2(work) };
    }
    let _ = portable;
    work();
}

/// The bits of word `index` that stand for states below `state`.
#[inline(always)]
pub(crate) fn below(state: usize, index: usize) -> u64 {
    match state.saturating_sub(index * 64) {
        64.. => u64::MAX,
        count => (1 << count) - 1,
    }
}

/// The states whose bits are set in word `index`.
#[inline(always)]
pub(crate) fn ones(index: usize, mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let state = (bits != 0).then(|| index * 64 + bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        state
    })
}
