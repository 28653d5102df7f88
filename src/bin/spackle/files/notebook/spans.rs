//! Where the values of a JSON text lie. The text is known to be valid, and `serde_json` finds the end of each value.

use serde::de::IgnoredAny;
use std::ops::Range;

/// One value in a JSON text.
#[derive(Clone, Copy)]
pub struct JsonSpan<'a> {
    text: &'a str,
    start: usize,
}

/// One character of a string, and the bytes of the JSON text that spell it.
pub struct SpeltCharacter {
    pub character: char,
    pub spelling: Range<usize>,
}

impl<'a> JsonSpan<'a> {
    pub fn root(text: &'a str) -> serde_json::Result<Self> {
        serde_json::from_str::<IgnoredAny>(text)?;
        Ok(Self { text, start: text.len() - text.trim_start().len() })
    }

    fn rest(self) -> &'a str {
        &self.text[self.start..]
    }

    fn end(self) -> usize {
        let mut values = serde_json::Deserializer::from_str(self.rest()).into_iter::<IgnoredAny>();
        values.next();
        self.start + values.byte_offset().max(1)
    }

    /// What lies between this value's brackets, keys included.
    fn children(self) -> impl Iterator<Item = Self> {
        let starting = move |from: usize| {
            let rest = self.text.get(from..)?.trim_start_matches([' ', '\t', '\r', '\n', ',', ':']);
            let start = self.text.len() - rest.len();
            (!rest.is_empty() && !rest.starts_with([']', '}'])).then_some(Self { start, ..self })
        };
        std::iter::successors(starting(self.start + 1), move |child| starting(child.end()))
    }

    /// The items of an array.
    pub fn items(self) -> Option<Vec<Self>> {
        self.rest().starts_with('[').then(|| self.children().collect())
    }

    /// The member of an object. Of two with one key, the later counts.
    pub fn get(self, key: &str) -> Option<Self> {
        let children: Vec<Self> = self.rest().starts_with('{').then(|| self.children().collect())?;
        children.chunks_exact(2).rfind(|member| member[0].string().as_deref() == Some(key)).map(|member| member[1])
    }

    pub fn string(self) -> Option<String> {
        Some(self.characters()?.iter().map(|spelt| spelt.character).collect())
    }

    /// The characters of a string. Half a surrogate pair is read as U+FFFD.
    pub fn characters(self) -> Option<Vec<SpeltCharacter>> {
        self.rest().strip_prefix('"')?;
        let mut characters = Vec::new();
        let mut start = self.start + 1;
        loop {
            let rest = &self.text[start..];
            let unescaped = |length: usize| {
                let character = serde_json::from_str::<char>(&format!("\"{}\"", rest.get(..length)?)).ok()?;
                Some((character, length))
            };
            let (character, length) = match rest.chars().next()? {
                '"' => return Some(characters),
                '\\' if rest.starts_with("\\u") => {
                    unescaped(6).or_else(|| unescaped(12)).unwrap_or((char::REPLACEMENT_CHARACTER, 6))
                }
                '\\' => unescaped(2)?,
                plain => (plain, plain.len_utf8()),
            };
            characters.push(SpeltCharacter { character, spelling: start..start + length });
            start += length;
        }
    }
}
