//! Vocabularies and decoders. `lib/decoder.js` is the other side of these calls.

use serde_json::json;
use spackle::{Decoder, DecoderOptions, EndToken, Language, Vocabulary};
use spackle_calls::{Reply, usage};

/// The bytes of a length.
const LENGTH_BYTES: usize = 4;

/// The end tokens by id and by name, and the size to pad to.
type VocabularyArguments = (Vec<u32>, Vec<String>, Option<usize>);

fn bad_argument(_: serde_json::Error) -> spackle::Error {
    usage("bad argument: tokens and counts are whole numbers from 0, and a text has no half of a surrogate pair")
}

fn json(value: serde_json::Value) -> spackle::Result<Reply> {
    Ok(Reply::Json(value.to_string()))
}

/// Each piece comes after its length, lowest byte first.
fn pieces(mut bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let (length, rest) = bytes.split_first_chunk::<LENGTH_BYTES>()?;
        bytes = rest;
        bytes.split_off(..u32::from_le_bytes(*length) as usize)
    })
}

/// `bytes` are the pieces, or else the text of a `tokenizer.json`.
pub fn vocabulary(is_tokenizer: bool, arguments: &str, bytes: &[u8]) -> spackle::Result<Vocabulary> {
    let (ids, names, size): VocabularyArguments = serde_json::from_str(arguments).map_err(bad_argument)?;
    let vocabulary = if is_tokenizer {
        let ends = ids.into_iter().map(EndToken::Id).chain(names.iter().map(|name| EndToken::Name(name)));
        Vocabulary::from_tokenizer_json(str::from_utf8(bytes).map_err(usage)?, ends)?
    } else {
        Vocabulary::new(pieces(bytes), ids)?
    };
    match size {
        Some(size) => vocabulary.padded(size),
        None => Ok(vocabulary),
    }
}

pub fn ask_vocabulary(vocabulary: &Vocabulary, method: &str, arguments: &str) -> spackle::Result<Reply> {
    if method != "piece" {
        return json(json!({ "size": vocabulary.size(), "ends": vocabulary.ends() }));
    }
    let token = serde_json::from_str(arguments).map_err(bad_argument)?;
    let piece = vocabulary.piece(token).ok_or_else(|| usage(format!("there is no token {token}")))?;
    Ok(Reply::Bytes(piece.into()))
}

pub fn start(language: &Language, vocabulary: &Vocabulary, arguments: &str) -> spackle::Result<Decoder> {
    let (prefix, suffix, max_tokens): (String, Vec<String>, Option<usize>) =
        serde_json::from_str(arguments).map_err(bad_argument)?;
    let mut options = DecoderOptions::new().prefix(prefix).suffix_with_gaps(suffix);
    if let Some(most) = max_tokens {
        options = options.max_tokens(most);
    }
    language.decoder(vocabulary, &options)
}

pub fn ask(decoder: &mut Decoder, method: &str, arguments: &str) -> spackle::Result<Reply> {
    let number = || serde_json::from_str::<u32>(arguments).map_err(bad_argument);
    match method {
        "mask" => Ok(Reply::Bytes(decoder.mask()?.into_iter().flat_map(u32::to_le_bytes).collect())),
        "allows" => json(json!(decoder.allows(number()?)?)),
        "may_end" => json(json!(decoder.may_end()?)),
        "push" => json(json!(decoder.push(number()?)?)),
        "rollback" => json(json!(decoder.rollback(number()? as usize)?)),
        "closing" => Ok(Reply::Bytes(decoder.closing()?)),
        "tokens" => json(json!(decoder.tokens())),
        "text" => Ok(Reply::Bytes(decoder.text().into())),
        "is_finished" => json(json!(decoder.is_finished())),
        "notes" => json(json!(decoder.notes())),
        _ => Err(usage(format!("`{method}` cannot be asked of a decoder"))),
    }
}
