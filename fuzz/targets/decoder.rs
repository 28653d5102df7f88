//! A prefix, a suffix and choices of tokens in a built-in language, with zero bytes between them.
#![no_main]

use spackle::{DecoderOptions, Vocabulary};
use spackle_fuzz::{BUILTINS, pick};
use std::sync::LazyLock;

const WORDS: [&str; 12] = ["\n  ", "):\n", "\": ", "\", \"", "]}", " if", "true", "SUM(", "f'{", "'''", "/*", "é"];
const MOST_TOKENS: usize = 40;

/// The end token, every byte, and some words.
static VOCABULARY: LazyLock<Vocabulary> = LazyLock::new(|| {
    let pieces = (0..=u8::MAX).map(|byte| vec![byte]).chain(WORDS.map(Vec::from));
    Vocabulary::new([Vec::new()].into_iter().chain(pieces), [0]).unwrap()
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((language, text)) = pick(&BUILTINS, data) else { return };
    let mut parts = text.splitn(3, '\0');
    let [prefix, suffix, choices] = [(); 3].map(|()| parts.next().unwrap_or_default());
    let mut options = DecoderOptions::new().prefix(prefix).suffix(suffix);
    if choices.len() % 2 == 1 {
        options = options.max_tokens(choices.len());
    }
    let Ok(mut decoder) = language.decoder(&VOCABULARY, &options) else { return };
    let is_valid = |middle: &[u8]| {
        str::from_utf8(middle).is_ok_and(|middle| language.is_valid(&[prefix, middle, suffix].concat()))
    };
    for choice in choices.bytes().take(MOST_TOKENS) {
        let mut unmasked = decoder.clone();
        let Ok(mask) = decoder.mask() else { return };
        let tokens = 0..VOCABULARY.size() as u32;
        let allowed: Vec<u32> =
            tokens.clone().filter(|&token| mask[token as usize / 32] >> (token % 32) & 1 == 1).collect();
        assert!(tokens.filter(|&token| unmasked.allows(token).unwrap()).eq(allowed.iter().copied()), "{decoder:?}");
        assert!(allowed[0] != 0 || is_valid(decoder.text()), "{decoder:?}");
        decoder.push(allowed[usize::from(choice) % allowed.len()]).unwrap();
    }
    if let Ok(closing) = decoder.closing() {
        assert!(is_valid(&[decoder.text(), &closing].concat()), "{decoder:?} {closing:?}");
    }
});
