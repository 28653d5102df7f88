//! Values that are kept once and named by numbers.

use rustc_hash::FxHashMap;
use std::borrow::Borrow;
use std::hash::Hash;
use std::ops::Index;
use std::sync::Arc;

/// The bytes that an entry takes beside its value: its counts, its places in two tables, and what is noted about it.
pub(super) const ENTRY_BYTES: usize = 96;

pub(super) struct Pool<T: ?Sized> {
    values: Vec<Arc<T>>,
    numbers: FxHashMap<Arc<T>, u32>,
    /// About how much memory it holds.
    pub bytes: usize,
}

impl<T: ?Sized> Default for Pool<T> {
    fn default() -> Self {
        Self { values: Vec::new(), numbers: FxHashMap::default(), bytes: 0 }
    }
}

impl<T: ?Sized + Eq + Hash> Pool<T> {
    /// The number of `value`, which points to `further_bytes` of its own.
    pub fn add<V: Borrow<T> + Into<Arc<T>>>(&mut self, value: V, further_bytes: usize) -> u32 {
        if let Some(&known) = self.numbers.get(value.borrow()) {
            return known;
        }
        let (number, value) = (self.values.len() as u32, value.into());
        self.bytes += size_of_val(&*value) + further_bytes + ENTRY_BYTES;
        self.values.push(Arc::clone(&value));
        self.numbers.insert(value, number);
        number
    }

    /// A handle that outlives the borrow of the pool.
    pub fn share(&self, number: u32) -> Arc<T> {
        Arc::clone(&self.values[number as usize])
    }
}

impl<T: ?Sized> Index<u32> for Pool<T> {
    type Output = T;

    fn index(&self, number: u32) -> &T {
        &self.values[number as usize]
    }
}

/// `items` in order, each once.
pub(super) fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort_unstable();
    items.dedup();
    items
}
