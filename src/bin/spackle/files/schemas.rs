//! The languages that a long-lived process has made from JSON Schemas, so that each schema is compiled once.

use spackle::Language;
use std::collections::VecDeque;

/// How many schemas are kept, and how many bytes their texts may have together.
const MOST_SCHEMAS: usize = 128;
const MOST_BYTES: usize = 32 << 20;

/// Languages by a key, the one that was used last at the back.
#[derive(Default)]
pub struct SchemaCache(VecDeque<(String, Language)>);

impl SchemaCache {
    /// The language that is kept under `key`, or else the one that `make` makes of the key.
    pub fn language<E>(&mut self, key: String, make: impl FnOnce(&str) -> Result<Language, E>) -> Result<Language, E> {
        let kept = self.0.iter().position(|(known, _)| *known == key).and_then(|index| self.0.remove(index));
        let language = match kept {
            Some((_, language)) => language,
            None => make(&key)?,
        };
        let mut bytes = key.len() + self.0.iter().map(|(known, _)| known.len()).sum::<usize>();
        while (self.0.len() >= MOST_SCHEMAS || bytes > MOST_BYTES)
            && let Some((oldest, _)) = self.0.pop_front()
        {
            bytes -= oldest.len();
        }
        self.0.push_back((key, language.clone()));
        Ok(language)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_schema_that_was_used_longest_ago_goes_first() {
        let language = Language::from_cfg("S -> a").unwrap();
        let mut cache = SchemaCache::default();
        for key in (0..MOST_SCHEMAS).chain([0, MOST_SCHEMAS]) {
            cache.language(key.to_string(), |_| Ok::<_, ()>(language.clone())).unwrap();
        }
        let kept = ["0", "1", "2"].map(|key| cache.language(key.into(), |_| Err(())).is_ok());
        assert_eq!(kept, [true, false, true]);
    }
}
