//! Vocabularies and decoders. A mask takes microseconds, so these skip the JSON of the shared calls.

use crate::{Handle, detached};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use spackle::{DecoderOptions, EndToken};
use spackle_calls::{Object, usage};
use std::sync::{Mutex, PoisonError};

#[pyclass(frozen)]
pub struct Vocabulary(spackle::Vocabulary);

#[pyclass(frozen)]
pub struct Decoder(Mutex<spackle::Decoder>);

#[derive(FromPyObject)]
enum End {
    Id(i64),
    Name(String),
}

/// `number` as an id. Whether the vocabulary has that token is for the library to say.
fn id(number: i64) -> spackle::Result<u32> {
    u32::try_from(number).map_err(|_| usage(format!("there is no token {number}")))
}

fn count(number: i64, what: &str) -> spackle::Result<usize> {
    usize::try_from(number).map_err(|_| usage(format!("{what} cannot be {number}")))
}

#[pymethods]
impl Vocabulary {
    #[new]
    fn new(py: Python<'_>, pieces: Vec<Bound<'_, PyBytes>>, ends: Vec<i64>) -> PyResult<Self> {
        let pieces: Vec<&[u8]> = pieces.iter().map(|piece| piece.as_bytes()).collect();
        detached(py, || {
            spackle::Vocabulary::new(pieces, ends.into_iter().map(id).collect::<spackle::Result<Vec<_>>>()?)
        })
        .map(Self)
    }

    #[staticmethod]
    fn from_tokenizer_json(py: Python<'_>, json: &str, ends: Vec<End>) -> PyResult<Self> {
        let read = || {
            let ends = ends.iter().map(|end| match end {
                End::Id(number) => id(*number).map(EndToken::Id),
                End::Name(name) => Ok(EndToken::Name(name)),
            });
            spackle::Vocabulary::from_tokenizer_json(json, ends.collect::<spackle::Result<Vec<_>>>()?)
        };
        detached(py, read).map(Self)
    }

    fn padded(&self, py: Python<'_>, size: i64) -> PyResult<Self> {
        detached(py, || self.0.padded(count(size, "the size")?)).map(Self)
    }

    fn size(&self) -> usize {
        self.0.size()
    }

    fn ends(&self) -> Vec<u32> {
        self.0.ends().into()
    }

    fn piece(&self, token: i64) -> Option<&[u8]> {
        self.0.piece(id(token).ok()?)
    }
}

impl Decoder {
    /// Lends the decoder to `work`, without the GIL. Another thread's call waits for it.
    fn with<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut spackle::Decoder) -> spackle::Result<T> + Send,
    ) -> PyResult<T> {
        detached(py, || work(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner)))
    }
}

#[pymethods]
impl Decoder {
    #[new]
    fn new(
        py: Python<'_>,
        language: &Handle,
        vocabulary: &Vocabulary,
        prefix: String,
        suffix: Vec<String>,
        max_tokens: Option<i64>,
    ) -> PyResult<Self> {
        detached(py, || {
            let Object::Language(language) = &language.0 else { return Err(usage("a decoder needs a language")) };
            let mut options = DecoderOptions::new().prefix(prefix).suffix_with_gaps(suffix);
            if let Some(most) = max_tokens {
                options = options.max_tokens(count(most, "`max_tokens`")?);
            }
            Ok(Self(Mutex::new(language.decoder(&vocabulary.0, &options)?)))
        })
    }

    /// The mask as words in the machine's order of bytes, or else as just enough bytes, the lowest first.
    fn mask<'py>(&self, py: Python<'py>, as_words: bool) -> PyResult<Bound<'py, PyBytes>> {
        let (mask, size) = self.with(py, |decoder| Ok((decoder.mask()?, decoder.vocabulary().size())))?;
        let bytes_of = |word: u32| if as_words { word.to_ne_bytes() } else { word.to_le_bytes() };
        let bytes: Vec<[u8; 4]> = mask.into_iter().map(bytes_of).collect();
        let bytes = bytes.as_flattened();
        Ok(PyBytes::new(py, if as_words { bytes } else { &bytes[..size.div_ceil(8)] }))
    }

    fn allows(&self, py: Python<'_>, token: i64) -> PyResult<bool> {
        self.with(py, |decoder| decoder.allows(id(token)?))
    }

    fn may_end(&self, py: Python<'_>) -> PyResult<bool> {
        self.with(py, spackle::Decoder::may_end)
    }

    fn push(&self, py: Python<'_>, token: i64) -> PyResult<()> {
        self.with(py, |decoder| decoder.push(id(token)?))
    }

    fn rollback(&self, py: Python<'_>, tokens: i64) -> PyResult<()> {
        self.with(py, |decoder| decoder.rollback(count(tokens, "the number of tokens")?))
    }

    fn copy(&self, py: Python<'_>) -> PyResult<Self> {
        self.with(py, |decoder| Ok(Self(Mutex::new(decoder.clone()))))
    }

    fn closing(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        self.with(py, spackle::Decoder::closing)
    }

    fn tokens(&self, py: Python<'_>) -> PyResult<Vec<u32>> {
        self.with(py, |decoder| Ok(decoder.tokens().into()))
    }

    fn text(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        self.with(py, |decoder| Ok(decoder.text().into()))
    }

    fn is_finished(&self, py: Python<'_>) -> PyResult<bool> {
        self.with(py, |decoder| Ok(decoder.is_finished()))
    }

    fn notes(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.with(py, |decoder| Ok(decoder.notes()))
    }
}
