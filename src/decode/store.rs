//! What the decoders of one language and one vocabulary share. It changes speed, never answers.

use super::bounds;
use super::goal::Goal;
use super::reader::ByteReader;
use crate::Result;
use std::any::Any;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

/// Stands for a language for as long as that lives.
type LanguageKey = Weak<dyn Any + Send + Sync>;

pub(super) struct ReaderStore {
    pub reader: Box<dyn ByteReader>,
    /// The goal of all decoders without a suffix.
    pub plain_goal: Goal,
    /// How often the reader was replaced. States of an earlier one mean nothing.
    pub generation: u64,
    /// The size past which it is replaced.
    pub most_bytes: usize,
}

#[derive(Clone)]
pub(crate) struct SharedStore(Arc<Mutex<ReaderStore>>);

impl ReaderStore {
    pub fn bytes(&self) -> usize {
        self.reader.bytes() + self.plain_goal.bytes()
    }

    fn renew(&mut self) {
        self.reader = self.reader.fresh();
        self.plain_goal.renew();
        self.generation += 1;
        self.most_bytes = bounds::DECODER_BYTES;
    }
}

impl SharedStore {
    fn new(reader: Box<dyn ByteReader>) -> Self {
        let plain_goal = Goal::new([String::new()].into());
        Self(Arc::new(Mutex::new(ReaderStore { reader, plain_goal, generation: 0, most_bytes: bounds::DECODER_BYTES })))
    }

    /// The store, which starts afresh if it has grown too large.
    pub(super) fn lock(&self) -> MutexGuard<'_, ReaderStore> {
        let mut store = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if self.0.is_poisoned() || store.bytes() > store.most_bytes {
            store.renew();
            self.0.clear_poison();
        }
        store
    }
}

/// The stores of one vocabulary, the one that was used last at the end.
#[derive(Default)]
pub(crate) struct ReaderStores(Mutex<Vec<(LanguageKey, SharedStore)>>);

impl ReaderStores {
    pub fn of(
        &self,
        key: LanguageKey,
        make_reader: impl FnOnce() -> Result<Box<dyn ByteReader>>,
    ) -> Result<SharedStore> {
        let mut stores = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let store = match stores.iter().position(|(known, _)| known.ptr_eq(&key)) {
            Some(index) => stores.remove(index).1,
            None => SharedStore::new(make_reader()?),
        };
        stores.retain(|(known, _)| known.strong_count() > 0);
        if stores.len() >= bounds::KEPT_LANGUAGES {
            stores.remove(0);
        }
        stores.push((key, store.clone()));
        Ok(store)
    }
}
