//! What stands around the text that a model writes.

/// The text around what a [`Decoder`](crate::Decoder) writes, and its budget. By default there is neither.
///
/// ```
/// let options = spackle::DecoderOptions::new().prefix("def f(x):\n").suffix("\n    return y\n").max_tokens(50);
/// ```
#[derive(Clone, Debug, Default)]
pub struct DecoderOptions {
    pub(super) prefix: String,
    pub(super) suffix: Vec<String>,
    pub(super) max_tokens: Option<usize>,
}

impl DecoderOptions {
    /// No prefix, no suffix and no budget.
    pub fn new() -> Self {
        Self::default()
    }

    /// The text before the first token.
    pub fn prefix(self, text: impl Into<String>) -> Self {
        Self { prefix: text.into(), ..self }
    }

    /// The text after the last token.
    pub fn suffix(self, text: impl Into<String>) -> Self {
        self.suffix_with_gaps([text])
    }

    /// A suffix with a gap between each two of its `pieces`, which stands for any text. A piece may be empty.
    pub fn suffix_with_gaps(self, pieces: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { suffix: pieces.into_iter().map(Into::into).collect(), ..self }
    }

    /// The most tokens before the end token. A token is then allowed only if a closing is known that fits after it.
    pub fn max_tokens(self, tokens: usize) -> Self {
        Self { max_tokens: Some(tokens), ..self }
    }
}
