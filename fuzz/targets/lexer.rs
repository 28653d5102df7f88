//! Bytes to text, and text to tokens and trees, in each built-in language.
#![no_main]

use spackle_fuzz::{BUILTINS, options, verify};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((first, bytes)) = data.split_first() else { return };
    let Ok(source) = spackle::source::decode(bytes, None) else { return };
    assert!(source.encode(source.text()).ok().is_none_or(|saved| saved == bytes));
    let (language, text) = (&BUILTINS[usize::from(*first) % BUILTINS.len()], source.text());
    verify(language, text, language.check(text, &options()));
    let _ = language.parse(text, &options());
});
