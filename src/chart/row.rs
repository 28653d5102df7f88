//! Rows of bits over the states of a lattice.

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
