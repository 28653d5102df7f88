//! A trained model and its file.
//!
//! Format version 1: the eight bytes `SPACKLEM`; the version and the CRC-32 of the rest, as little-endian 32-bit
//! numbers; then [`Parts`] in postcard's encoding, deflated. A model knows symbols by name, so it outlives changes to
//! its grammar.

use super::{Network, Ngram, Slips};
use crate::{Error, Result};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

const MAGIC: &[u8; 8] = b"SPACKLEM";
const VERSION: u32 = 1;
const MAX_INFLATED_BYTES: usize = 32 << 20;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Parts {
    /// The name of each code. The first stands for all unknown symbols.
    pub symbols: Vec<String>,
    /// The kinds of edit that training saw to be right. The reranker has no opinion of the others.
    pub learned_edits: Vec<u32>,
    /// What each of the others costs in the reranker: as much as a right edit usually does.
    pub other_edit_cost: f32,
    pub tokens: Ngram,
    pub slips: Slips,
    pub localiser: Network,
    pub reranker: Network,
}

/// What [`Trainer`](crate::Trainer) learned about a language: statistics of tokens and slips, and no text.
///
/// ```
/// use spackle::{Language, Model, Trainer};
///
/// let json = Language::builtin("json")?;
/// let bytes = Trainer::new(&json)?.valid("[1, 2, 3]").train()?.to_bytes();
/// let tuned = json.with_model(Model::from_bytes(&bytes)?)?;
/// # Ok::<(), spackle::Error>(())
/// ```
#[derive(Clone)]
pub struct Model(pub(crate) Arc<Parts>);

impl Parts {
    /// What stands in for a language without a model.
    pub fn flat() -> Self {
        let (tokens, slips, localiser, reranker) = (Ngram::flat(), Slips::flat(1), Network::flat(), Network::flat());
        Self {
            symbols: vec![String::new()],
            learned_edits: Vec::new(),
            other_edit_cost: 0.0,
            tokens,
            slips,
            localiser,
            reranker,
        }
    }
}

impl Model {
    /// Reads a model file.
    ///
    /// # Errors
    /// [`Error::Model`] when the bytes are no model, are damaged, or come from a newer release.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let damaged = || Error::Model("the model file is damaged; train it again or restore it".into());
        let body = Self::body(bytes)?;
        let inflated =
            miniz_oxide::inflate::decompress_to_vec_with_limit(body, MAX_INFLATED_BYTES).map_err(|_| damaged())?;
        let mut parts: Parts = postcard::from_bytes(&inflated).map_err(|_| damaged())?;
        let is_consistent = (1..=256).contains(&parts.symbols.len())
            && parts.slips.is_consistent(parts.symbols.len())
            && parts.localiser.is_consistent()
            && parts.reranker.is_consistent()
            && parts.other_edit_cost.is_finite()
            && parts.tokens.link();
        if is_consistent { Ok(Self(Arc::new(parts))) } else { Err(damaged()) }
    }

    /// Tests the header and the checksum of a file, without unpacking it.
    pub(crate) fn check(bytes: &[u8]) -> Result<()> {
        Self::body(bytes).map(drop)
    }

    /// The compressed part of a file, once its header and checksum are found right.
    fn body(bytes: &[u8]) -> Result<&[u8]> {
        let rest = bytes.strip_prefix(MAGIC).ok_or_else(|| Error::Model("this is not a spackle model file".into()))?;
        let cut = || Error::Model("the model file is damaged: it is cut short".into());
        let (version, rest) = rest.split_first_chunk().ok_or_else(cut)?;
        let (checksum, body) = rest.split_first_chunk().ok_or_else(cut)?;
        match u32::from_le_bytes(*version) {
            VERSION if u32::from_le_bytes(*checksum) == crc32fast::hash(body) => Ok(body),
            VERSION => Err(Error::Model("the model file is damaged: its checksum is wrong".into())),
            other => Err(Error::Model(format!(
                "the model file has format version {other}, and this release reads version {VERSION}; it needs a newer spackle"
            ))),
        }
    }

    /// The model as a file. Every later release reads it.
    pub fn to_bytes(&self) -> Vec<u8> {
        // Encoding plain numbers and lists into memory cannot fail.
        let body = miniz_oxide::deflate::compress_to_vec(&postcard::to_allocvec(&*self.0).unwrap_or_default(), 9);
        [MAGIC.as_slice(), &VERSION.to_le_bytes(), &crc32fast::hash(&body).to_le_bytes(), &body].concat()
    }
}

impl std::fmt::Debug for Model {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Model").field("symbols", &self.0.symbols.len()).finish_non_exhaustive()
    }
}
