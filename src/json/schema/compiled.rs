//! A schema as the validator holds it, with what its references and patterns come to.

use super::files::Neighbours;
use super::outline::NESTING;
use fancy_regex::Regex;
use jsonschema::{Draft, Registry, Validator};
use rustc_hash::FxHashMap;
use serde_json::Value;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// The stack that the validator gets for each level of a text or schema.
pub(super) const STACK_PER_LEVEL: usize = 32 << 10;

pub(super) struct CompiledSchema {
    pub name: String,
    pub validator: Validator,
    /// How many of its keywords apply another subschema to the same value.
    pub links: usize,
    pub root: Arc<Value>,
    pub address: String,
    pub draft: Draft,
    pub neighbours: Neighbours,
    /// The targets of references, and the patterns of keys. Only a text that needs steering makes them.
    pub registry: OnceLock<Option<Registry<'static>>>,
    pub patterns: Mutex<FxHashMap<String, Option<Arc<Regex>>>>,
}

impl CompiledSchema {
    pub fn registry(&self) -> Option<&Registry<'static>> {
        let prepare = || {
            let builder = Registry::new().retriever(self.neighbours.clone()).draft(self.draft);
            builder.add(&self.address, Arc::clone(&self.root)).ok()?.prepare().ok()
        };
        self.registry.get_or_init(|| with_stack(NESTING * STACK_PER_LEVEL, prepare)).as_ref()
    }

    /// Whether `pattern` is known to match in `key`.
    pub fn matches(&self, pattern: &str, key: &str) -> bool {
        let compile = || Regex::new(&jsonschema_regex::to_rust_regex(pattern).ok()?).ok().map(Arc::new);
        let mut patterns = self.patterns.lock().unwrap_or_else(PoisonError::into_inner);
        let regex = patterns.entry(pattern.into()).or_insert_with(compile).clone();
        drop(patterns);
        regex.is_some_and(|regex| regex.is_match(key).unwrap_or(false))
    }
}

/// Runs `work` with at least `bytes` of stack.
pub(super) fn with_stack<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(bytes, bytes, work)
}
