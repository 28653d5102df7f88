//! The tokens of a language model.

use super::bounds;
use super::index::TokenIndex;
use super::store::ReaderStores;
use crate::base::budget::Stop;
use crate::{Error, Result};
use std::fmt;
use std::sync::Arc;

/// The tokens of a language model, each by its bytes. It is cheap to clone and can be shared by threads.
///
/// Make it once: decoders for one language and one vocabulary share what they learn.
///
/// ```
/// let vocabulary = spackle::Vocabulary::new(["", "[", "1", ",", "]"], [0])?;
/// assert_eq!((vocabulary.size(), vocabulary.piece(4)), (5, Some(&b"]"[..])));
/// # Ok::<(), spackle::Error>(())
/// ```
#[derive(Clone)]
pub struct Vocabulary {
    pub(super) index: Arc<TokenIndex>,
    pub(crate) stores: Arc<ReaderStores>,
    size: usize,
}

impl Vocabulary {
    /// Token `n` has the bytes `pieces[n]`. One without any is a special token, and is never allowed. Each of `ends`
    /// ends the text, whatever its piece.
    ///
    /// # Errors
    /// [`Error::Usage`] if there is no end token or one is out of range, and [`Error::Limit`] past 4,194,304
    /// tokens, 64 MiB in all, or 4,096 bytes in one.
    pub fn new(
        pieces: impl IntoIterator<Item = impl AsRef<[u8]>>,
        ends: impl IntoIterator<Item = u32>,
    ) -> Result<Self> {
        let index = Arc::new(TokenIndex::new(pieces, ends)?);
        Ok(Self { size: index.count(), index, stores: Arc::default() })
    }

    /// This vocabulary with special tokens added up to `size`, for a model that has more logits than tokens.
    ///
    /// # Errors
    /// [`Error::Usage`] if it has more tokens than that.
    pub fn padded(&self, size: usize) -> Result<Self> {
        Stop::within("the vocabulary", size, bounds::VOCABULARY_TOKENS, "tokens")?;
        let count = self.index.count();
        if size < count {
            return Err(Error::Usage(format!("a vocabulary of {count} tokens cannot be padded to {size}")));
        }
        Ok(Self { size, ..self.clone() })
    }

    /// The number of tokens.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The number of 32-bit words in a mask.
    pub fn mask_words(&self) -> usize {
        self.size.div_ceil(32)
    }

    /// The bytes of `token`, if there is such a token. A special token or an end token has none.
    pub fn piece(&self, token: u32) -> Option<&[u8]> {
        ((token as usize) < self.size).then(|| self.index.piece(token))
    }

    /// The end tokens, in order.
    pub fn ends(&self) -> &[u32] {
        &self.index.ends
    }
}

impl fmt::Debug for Vocabulary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Vocabulary").field("size", &self.size).field("ends", &self.ends()).finish()
    }
}
