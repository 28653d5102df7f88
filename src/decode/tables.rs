//! The tables in which readers remember things, and their sizes.

use rustc_hash::FxHashMap;
use std::hash::Hash;
use std::sync::Arc;

/// About the bytes that one entry of a hash table takes beside its key and its value.
const ENTRY_OVERHEAD: usize = 16;

/// Gives equal values one number, counting from 0.
pub(super) struct Interned<T> {
    values: Vec<T>,
    numbers: FxHashMap<T, u32>,
}

impl<T> Default for Interned<T> {
    fn default() -> Self {
        Self { values: Vec::new(), numbers: FxHashMap::default() }
    }
}

impl<T: Clone + Eq + Hash> Interned<T> {
    pub fn number(&mut self, value: T) -> u32 {
        *self.numbers.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.values.len() as u32 - 1
        })
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// The bytes that it holds, without what the values point to.
    pub fn bytes(&self) -> usize {
        self.values.len() * (2 * size_of::<T>() + ENTRY_OVERHEAD)
    }
}

impl<T: Clone + Eq + Hash> Interned<Arc<[T]>> {
    /// As [`number`](Self::number), which copies `items` only if they are new.
    pub fn number_of(&mut self, items: &[T]) -> u32 {
        self.numbers.get(items).copied().unwrap_or_else(|| self.number(items.into()))
    }
}

impl<T> std::ops::Index<u32> for Interned<T> {
    type Output = T;

    #[inline]
    fn index(&self, number: u32) -> &T {
        &self.values[number as usize]
    }
}

/// About the bytes of a hash table, without what its entries point to.
pub(super) fn table_bytes<K, V>(table: &FxHashMap<K, V>) -> usize {
    table.len() * (size_of::<(K, V)>() + ENTRY_OVERHEAD)
}
