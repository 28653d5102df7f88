//! Sets of terminals. After the grammar's own come a few that stand for ignored text.

use crate::decode::tables::Interned;
use crate::syntax::lex::Kind;
use std::sync::Arc;

/// A set in [`KindSets`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct KindSet(u32);

impl KindSet {
    pub const EMPTY: Self = Self(0);
}

pub(super) struct KindSets {
    sets: Interned<Arc<[u64]>>,
    scratch: Vec<u64>,
}

impl KindSets {
    /// All kinds are less than `count`.
    pub fn new(count: usize) -> Self {
        let mut this = Self { sets: Interned::default(), scratch: vec![0; count.div_ceil(64)] };
        this.of([]);
        this
    }

    pub fn of(&mut self, kinds: impl IntoIterator<Item = Kind>) -> KindSet {
        self.scratch.fill(0);
        kinds.into_iter().for_each(|kind| self.scratch[usize::from(kind / 64)] |= 1 << (kind % 64));
        KindSet(self.sets.number_of(&self.scratch))
    }

    pub fn has(&self, set: KindSet, kind: Kind) -> bool {
        self.sets[set.0][usize::from(kind / 64)] >> (kind % 64) & 1 == 1
    }

    #[inline]
    pub fn meet(&self, one: KindSet, other: KindSet) -> bool {
        self.sets[one.0].iter().zip(self.sets[other.0].iter()).any(|(one, other)| one & other != 0)
    }

    /// The kinds in both sets, in order.
    pub fn common(&self, one: KindSet, other: KindSet) -> impl Iterator<Item = Kind> {
        let words = self.sets[one.0].iter().zip(self.sets[other.0].iter()).map(|(one, other)| one & other);
        (0..).zip(words).flat_map(|(index, word): (Kind, u64)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| index * 64 + rest.trailing_zeros() as Kind)
        })
    }

    pub fn bytes(&self) -> usize {
        self.sets.bytes() + self.sets.len() * size_of_val(&self.scratch[..])
    }
}
