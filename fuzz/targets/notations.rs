//! Grammar files in every notation.
#![no_main]

use spackle::Language;
use spackle_fuzz::{exercise, pick};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Some((name, text)) =
        pick(&["g.cfg", "g.tidy", "g.lark", "g.bnf", "g.ebnf", "g.g4", "g.abnf", "g.gbnf"], data)
    {
        exercise(Language::from_source(name, &text));
    }
});
