//! A grammar with a lexer of its own kind, and after a zero byte a text to read and repair under it.
#![no_main]

use spackle::Language;
use spackle_fuzz::{options, pick, verify};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((name, both)) = pick(&["g.g4", "g.abnf", "g.gbnf", "g.ebnf", "g.lark"], data) else { return };
    let Some((grammar, text)) = both.split_once('\0') else { return };
    if let Ok(language) = Language::from_source(name, grammar) {
        verify(&language, text, language.repair(text, &options()));
        verify(&language, text, language.complete(text, &options()));
        let _ = language.parse(text, &options());
    }
});
