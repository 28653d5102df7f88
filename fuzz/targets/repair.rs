//! The whole way from text to repairs and completions, in each built-in language.
#![no_main]

use spackle_fuzz::{BUILTINS, options, pick, verify};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Some((language, text)) = pick(&BUILTINS, data) {
        verify(language, &text, language.repair(&text, &options()));
        verify(language, &text, language.complete(&text, &options()));
    }
});
