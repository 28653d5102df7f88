//! Reading a vocabulary from the `tokenizer.json` of a Hugging Face model.

use super::bounds;
use super::vocabulary::Vocabulary;
use crate::base::budget::Stop;
use crate::base::error::quoted;
use crate::{Error, Result};
use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::Value;

/// A token that ends the text. A `tokenizer.json` does not say which do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EndToken<'a> {
    /// By its number.
    Id(u32),
    /// By its name in the file, such as `<|endoftext|>`.
    Name(&'a str),
}

impl From<u32> for EndToken<'_> {
    fn from(id: u32) -> Self {
        Self::Id(id)
    }
}

impl<'a> From<&'a str> for EndToken<'a> {
    fn from(name: &'a str) -> Self {
        Self::Name(name)
    }
}

#[derive(Deserialize)]
struct TokenizerFile {
    model: TokenizerModel,
    #[serde(default)]
    added_tokens: Vec<AddedToken>,
    #[serde(default)]
    decoder: Value,
}

#[derive(Deserialize)]
struct TokenizerModel {
    vocab: TokenNames,
    unk_id: Option<u32>,
    unk_token: Option<String>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum TokenNames {
    Numbered(FxHashMap<String, u32>),
    Scored(Vec<(String, f64)>),
}

#[derive(Deserialize)]
struct AddedToken {
    id: u32,
    content: String,
    #[serde(default)]
    special: bool,
}

/// How the name of a token becomes its bytes.
#[derive(Default)]
struct TokenSpelling {
    /// Whether each character of a name stands for one byte.
    is_byte_level: bool,
    /// Whether `<0x0A>` stands for a byte.
    has_byte_names: bool,
    replacements: Vec<(String, String)>,
}

/// The byte that `c` stands for in a byte-level name. Visible Latin-1 stands for itself, and the other bytes follow it.
fn byte_of(c: char) -> Option<u8> {
    let is_visible = |byte: &u8| matches!(byte, b'!'..=b'~' | 0xa1..=0xac | 0xae..);
    match u8::try_from(c) {
        Ok(byte) => Some(byte).filter(is_visible),
        Err(_) => (0..=u8::MAX).filter(|byte| !is_visible(byte)).nth(c as usize - 0x100),
    }
}

impl TokenSpelling {
    /// Takes in one step of the file's decoder.
    fn add(&mut self, step: &Value) -> Result<()> {
        match (step["type"].as_str().unwrap_or("none"), step["pattern"]["String"].as_str()) {
            ("Sequence", _) => step["decoders"].as_array().into_iter().flatten().try_for_each(|step| self.add(step))?,
            ("ByteLevel", _) => self.is_byte_level = true,
            ("ByteFallback", _) => self.has_byte_names = true,
            ("Metaspace", _) => {
                self.replacements.push((step["replacement"].as_str().unwrap_or("▁").into(), " ".into()))
            }
            ("Replace", Some(from)) => {
                self.replacements.push((from.into(), step["content"].as_str().unwrap_or("").into()))
            }
            // These join the tokens, and take a space from the very start of the prompt.
            ("Fuse" | "Strip", _) => {}
            (other, _) => {
                let other = quoted(other);
                return Err(Error::Usage(format!(
                    "the tokenizer's decoder is {other}; only byte-level and SentencePiece tokens have bytes of their own"
                )));
            }
        }
        Ok(())
    }

    fn bytes(&self, name: &str) -> Vec<u8> {
        let digits = name.strip_prefix("<0x").and_then(|rest| rest.strip_suffix('>'));
        let digits = digits.filter(|digits| self.has_byte_names && digits.len() == 2);
        if let Some(byte) = digits.and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            return vec![byte];
        }
        let text = self.replacements.iter().fold(name.to_owned(), |text, (from, to)| text.replace(from, to));
        let bytes = self.is_byte_level.then(|| text.chars().map(byte_of).collect::<Option<_>>());
        bytes.flatten().unwrap_or_else(|| text.into_bytes())
    }
}

impl Vocabulary {
    /// Reads the text of a `tokenizer.json`, byte-level or SentencePiece. Its special tokens and its unknown token are
    /// never allowed. It needs the feature `tokenizer`.
    ///
    /// ```
    /// let file = r#"{"model": {"vocab": {"</s>": 0, "Ġa": 1}}, "decoder": {"type": "ByteLevel"}}"#;
    /// let vocabulary = spackle::Vocabulary::from_tokenizer_json(file, ["</s>"])?;
    /// assert_eq!(vocabulary.piece(1), Some(&b" a"[..]));
    /// # Ok::<(), spackle::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Usage`] if it is no such file, if its tokens are of another kind, or if it lacks one of `ends`.
    pub fn from_tokenizer_json<'a>(
        json: &str,
        ends: impl IntoIterator<Item = impl Into<EndToken<'a>>>,
    ) -> Result<Self> {
        let TokenizerFile { model, added_tokens, decoder } =
            serde_json::from_str(json).map_err(|error| Error::Usage(format!("this is no tokenizer.json: {error}")))?;
        let mut spelling = TokenSpelling::default();
        spelling.add(&decoder)?;
        let mut names: Vec<(u32, &str, bool)> = match &model.vocab {
            TokenNames::Numbered(names) => names.iter().map(|(name, &id)| (id, &**name, false)).collect(),
            TokenNames::Scored(names) => (0..).zip(names).map(|(id, (name, _))| (id, &**name, false)).collect(),
        };
        names.extend(added_tokens.iter().map(|added| (added.id, &*added.content, added.special)));
        let size = names.iter().map(|&(id, ..)| (id as usize).saturating_add(1)).max().unwrap_or(0);
        Stop::within("the vocabulary", size, bounds::VOCABULARY_TOKENS, "tokens")?;
        let mut pieces = vec![Vec::new(); size];
        for &(id, name, is_special) in &names {
            let is_unknown = model.unk_id == Some(id) || model.unk_token.as_deref() == Some(name);
            pieces[id as usize] = if is_special || is_unknown { Vec::new() } else { spelling.bytes(name) };
        }
        let id_of = |end: EndToken<'_>| match end {
            EndToken::Id(id) => Ok(id),
            EndToken::Name(name) => {
                let found = names.iter().rfind(|entry| entry.1 == name).map(|entry| entry.0);
                found.ok_or_else(|| Error::Usage(format!("the tokenizer has no token {}", quoted(name))))
            }
        };
        Self::new(pieces, ends.into_iter().map(|end| id_of(end.into())).collect::<Result<Vec<_>>>()?)
    }
}
