//! A trained model and its file.
//!
//! Format version 3: the eight bytes `SPACKLEM`; the version and the CRC-32 of the rest, as little-endian 32-bit
//! numbers; then [`Parts`] in postcard's encoding. They are deflated, unless they follow the byte [`STORED`]. A model
//! knows symbols by name, so it outlives changes to its grammar. Version 2 ends after `knows_evidence`.
//! Version 1 ends after the reranker, and its codes are bytes.

use super::unread::Unread;
use super::{Calibration, MOST_CODES, Network, Ngram, Slips};
use crate::{Error, Result};
use miniz_oxide::deflate::compress_to_vec;
use miniz_oxide::inflate::decompress_to_vec_with_limit;
use serde::Serialize;
use std::borrow::Cow;
use std::sync::Arc;

const MAGIC: &[u8; 8] = b"SPACKLEM";
const VERSION: u32 = 3;
/// A model that shrinks by less than this factor is stored as it is. Inflating one so dense would take longer than all
/// else before a first answer.
const LEAST_COMPRESSION: usize = 3;
/// No deflated stream starts with this byte.
const STORED: u8 = 0xff;
const MAX_INFLATED_BYTES: usize = 64 << 20;

#[derive(Clone, Serialize)]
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
    /// The sorted hashes of the words that many texts have. The reranker tells only these apart.
    pub common_words: Vec<u32>,
    pub calibration: Calibration,
    /// Whether the reranker was trained on what a text says of itself. Its tables are hashed, so it would take
    /// features that it never saw for others.
    pub knows_evidence: bool,
    /// The same for what words and strings hold.
    pub knows_contents: bool,
    /// What it was trained under: the name of each part of that, and its fingerprint.
    pub conditions: Vec<(String, u32)>,
}

impl Unread<'_> {
    fn parts(mut self, version: u32) -> Option<Parts> {
        let first = Parts {
            symbols: self.value()?,
            learned_edits: self.value()?,
            other_edit_cost: self.value()?,
            tokens: if version == 1 { self.value::<Ngram<u8>>()?.widened() } else { self.value()? },
            slips: Slips::read(&mut self)?,
            localiser: Network::read(&mut self)?,
            reranker: Network::read(&mut self)?,
            ..Parts::flat()
        };
        if version == 1 {
            return Some(first);
        }
        let second =
            Parts { common_words: self.value()?, calibration: self.value()?, knows_evidence: self.value()?, ..first };
        if version == 2 {
            return Some(second);
        }
        Some(Parts { knows_contents: self.value()?, conditions: self.value()?, ..second })
    }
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
    /// A model that has learned nothing.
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
            common_words: Vec::new(),
            calibration: Calibration::cautious(),
            knows_evidence: false,
            knows_contents: false,
            conditions: Vec::new(),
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
        let (version, body) = Self::body(bytes)?;
        let encoded = match body {
            [STORED, stored @ ..] => Cow::Borrowed(stored),
            _ => decompress_to_vec_with_limit(body, MAX_INFLATED_BYTES).map_err(|_| damaged())?.into(),
        };
        let mut parts = Unread(&encoded).parts(version).ok_or_else(damaged)?;
        let is_consistent = (1..=MOST_CODES).contains(&parts.symbols.len())
            && parts.slips.is_consistent(parts.symbols.len())
            && parts.localiser.is_consistent()
            && parts.reranker.is_consistent()
            && parts.calibration.is_consistent()
            && parts.other_edit_cost.is_finite()
            && parts.tokens.link();
        if is_consistent { Ok(Self(Arc::new(parts))) } else { Err(damaged()) }
    }

    /// Tests the header and the checksum of a file, without unpacking it.
    pub(crate) fn check(bytes: &[u8]) -> Result<()> {
        Self::body(bytes).map(drop)
    }

    /// The version and the compressed part of a file, once its header and checksum are found right.
    fn body(bytes: &[u8]) -> Result<(u32, &[u8])> {
        let rest = bytes.strip_prefix(MAGIC).ok_or_else(|| Error::Model("this is not a spackle model file".into()))?;
        let cut = || Error::Model("the model file is damaged: it is cut short".into());
        let (version, rest) = rest.split_first_chunk().ok_or_else(cut)?;
        let (checksum, body) = rest.split_first_chunk().ok_or_else(cut)?;
        match u32::from_le_bytes(*version) {
            version @ 1..=VERSION if u32::from_le_bytes(*checksum) == crc32fast::hash(body) => Ok((version, body)),
            1..=VERSION => Err(Error::Model("the model file is damaged: its checksum is wrong".into())),
            other => Err(Error::Model(format!(
                "the model file has format version {other}, and this release reads versions 1 to {VERSION}; it needs a newer spackle"
            ))),
        }
    }

    /// The model as a file. Every later release reads it.
    pub fn to_bytes(&self) -> Vec<u8> {
        // Encoding plain numbers and lists into memory cannot fail.
        let parts = postcard::to_allocvec(&*self.0).unwrap_or_default();
        let mut body = compress_to_vec(&parts, 9);
        if body.len() * LEAST_COMPRESSION > parts.len() {
            body = [&[STORED], &parts[..]].concat();
        }
        [MAGIC.as_slice(), &VERSION.to_le_bytes(), &crc32fast::hash(&body).to_le_bytes(), &body].concat()
    }
}

impl std::fmt::Debug for Model {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Model").field("symbols", &self.0.symbols.len()).finish_non_exhaustive()
    }
}
