//! A vocabulary, laid out for walks.

use super::bits::{TokenMask, allow};
use super::bounds;
use super::trie::TokenTrie;
use crate::base::budget::Stop;
use crate::{Error, Result};

/// A plain token of up to this many characters is a short one. Nearly all are.
#[cfg(feature = "schema")]
pub(super) const SHORT_CHARACTERS: u32 = 16;
/// All that JSON has outside strings and comments.
#[cfg(feature = "schema")]
const BARE_BYTES: &[u8] = b" \t\r\n{}[],:+-.0123456789Etruefalsn";

pub(crate) struct TokenIndex {
    bytes: Vec<u8>,
    /// Where each token starts in `bytes`, and then the end of those.
    starts: Vec<u32>,
    pub(super) ends: Vec<u32>,
    pub(super) trie: TokenTrie,
    /// The bytes of the longest token.
    #[cfg(feature = "schema")]
    pub(super) longest: usize,
    /// All tokens that have a text.
    pub(super) ordinary: TokenMask,
    #[cfg(feature = "schema")]
    pub(super) in_json: JsonTokens,
}

/// The tokens by what they do in JSON. A plain one is text without a quote, a backslash or a control character.
#[cfg(feature = "schema")]
pub(super) struct JsonTokens {
    pub short_plain: Vec<u32>,
    pub long_plain: TokenTrie,
    pub quoted: TokenTrie,
    /// The tokens that have no quote and are not plain.
    pub others: TokenTrie,
    /// The tokens with enough quotes to end one string and to hold another.
    pub much_quoted: Vec<u32>,
    /// The tokens that could start outside strings and comments.
    pub outside: TokenTrie,
}

#[cfg(feature = "schema")]
impl JsonTokens {
    fn new(sorted: &[(u32, &[u8])], width: usize) -> Self {
        let (mut short_plain, mut much_quoted) = (vec![0; width], Vec::new());
        let (mut long_plain, mut quoted, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for &(token, bytes) in sorted {
            let is_text = std::str::from_utf8(bytes).map_or_else(|error| error.error_len().is_none(), |_| true);
            let characters = bytes.iter().filter(|&byte| byte & 0xc0 != 0x80).count();
            let quotes = bytes.iter().filter(|&&byte| byte == b'"').count();
            much_quoted.extend((quotes >= 3).then_some(token));
            if quotes > 0 {
                quoted.push((token, bytes));
            } else if !is_text || bytes.iter().any(|&byte| byte < b' ' || byte == b'\\') {
                others.push((token, bytes));
            } else if characters > SHORT_CHARACTERS as usize {
                long_plain.push((token, bytes));
            } else {
                allow(&mut short_plain, token);
            }
        }
        let [long_plain, quoted, others] = [long_plain, quoted, others].map(|list| TokenTrie::new(list.into_iter()));
        let is_bare =
            |bytes: &[u8]| bytes.iter().take_while(|byte| !b"\"/".contains(byte)).all(|byte| BARE_BYTES.contains(byte));
        let outside = TokenTrie::new(sorted.iter().copied().filter(|(_, bytes)| is_bare(bytes)));
        Self { short_plain, long_plain, quoted, others, much_quoted, outside }
    }
}

impl TokenIndex {
    pub(super) fn new(
        pieces: impl IntoIterator<Item = impl AsRef<[u8]>>,
        ends: impl IntoIterator<Item = u32>,
    ) -> Result<Self> {
        let mut ends: Vec<u32> = ends.into_iter().collect();
        ends.sort_unstable();
        ends.dedup();
        let (mut bytes, mut starts) = (Vec::new(), vec![0]);
        for (token, piece) in (0..).zip(pieces) {
            let piece = if ends.binary_search(&token).is_ok() { &[] } else { piece.as_ref() };
            Stop::within("a token", piece.len(), bounds::PIECE_BYTES, "bytes")?;
            Stop::within("the vocabulary", starts.len(), bounds::VOCABULARY_TOKENS, "tokens")?;
            Stop::within("the vocabulary", bytes.len() + piece.len(), bounds::VOCABULARY_BYTES, "bytes")?;
            bytes.extend(piece);
            starts.push(bytes.len() as u32);
        }
        let size = starts.len() - 1;
        match ends.last() {
            None => return Err(Error::Usage("a vocabulary needs an end token".into())),
            Some(&end) if end as usize >= size => {
                return Err(Error::Usage(format!("the end token {end} is not among the {size} tokens")));
            }
            Some(_) => {}
        }
        let texts = starts.windows(2).map(|pair| &bytes[pair[0] as usize..pair[1] as usize]);
        let mut sorted: Vec<(u32, &[u8])> = (0..).zip(texts).filter(|(_, text)| !text.is_empty()).collect();
        sorted.sort_unstable_by_key(|&(token, text)| (text, token));
        let mut ordinary = vec![0; size.div_ceil(32)];
        sorted.iter().for_each(|&(token, _)| allow(&mut ordinary, token));
        Ok(Self {
            #[cfg(feature = "schema")]
            in_json: JsonTokens::new(&sorted, ordinary.len()),
            #[cfg(feature = "schema")]
            longest: sorted.iter().map(|(_, text)| text.len()).max().unwrap_or(0),
            trie: TokenTrie::new(sorted.into_iter()),
            ordinary: ordinary.into(),
            bytes,
            starts,
            ends,
        })
    }

    pub(super) fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The words of a mask.
    pub(super) fn width(&self) -> usize {
        self.ordinary.len()
    }

    /// The bytes of `token`. One that pads the vocabulary has none.
    pub(super) fn piece(&self, token: u32) -> &[u8] {
        match self.starts.get(token as usize..).unwrap_or_default() {
            &[from, to, ..] => &self.bytes[from as usize..to as usize],
            _ => &[],
        }
    }

    /// The fewest tokens that make up `text`, if any do.
    pub(super) fn spell(&self, text: &[u8]) -> Option<Vec<u32>> {
        // For each offset, the fewest tokens from there on and the first of them.
        let mut best: Vec<Option<(u32, u32)>> = vec![None; text.len()];
        best.push(Some((0, 0)));
        for start in (0..text.len()).rev() {
            let mut nodes = self.trie.all();
            for (end, &byte) in (start + 1..).zip(&text[start..]) {
                let Some(node) = self.trie.find(nodes, byte) else { break };
                if let (Some(&token), Some((rest, _))) = (self.trie.tokens_at(node).last(), best[end])
                    && best[start].is_none_or(|(count, _)| rest < count)
                {
                    best[start] = Some((rest + 1, token));
                }
                nodes = self.trie.below(node);
            }
        }
        let (mut tokens, mut at) = (Vec::new(), 0);
        while at < text.len() {
            let (_, token) = best[at]?;
            tokens.push(token);
            at += self.piece(token).len();
        }
        Some(tokens)
    }
}
