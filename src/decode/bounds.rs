//! The limits of vocabularies and decoders.

/// The tokens of a vocabulary, the bytes of all of them, and the bytes of one.
pub(super) const VOCABULARY_TOKENS: usize = 4 << 20;
pub(super) const VOCABULARY_BYTES: usize = 64 << 20;
pub(super) const PIECE_BYTES: usize = 4_096;

/// The terminals of a grammar without a lexer.
pub(super) const DECODER_TERMINALS: usize = 65_000;

/// About the bytes that the decoders of one language and one vocabulary remember together. Past them they start afresh
/// and read their texts again. One text that needs more by itself gets twice what it needs.
pub(super) const DECODER_BYTES: usize = 128 << 20;

/// About the bytes that a decoder and its clones remember of their suffix.
pub(super) const DECODER_SUFFIX_BYTES: usize = 32 << 20;

/// A vocabulary keeps what was learned of this many languages.
pub(super) const KEPT_LANGUAGES: usize = 16;
