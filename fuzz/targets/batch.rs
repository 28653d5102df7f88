//! Lines of `--batch`, with whatever caret and symbols they bring.
#![no_main]

#[path = "../../src/bin/spackle/request.rs"]
mod request;

use spackle_fuzz::{BUILTINS, options, verify};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((first, line)) = data.split_first() else { return };
    let Ok(request::Request { text, caret, symbols }) = request::Request::parse(line) else { return };
    let (language, caret) = (&BUILTINS[usize::from(*first) % BUILTINS.len()], caret.unwrap_or(text.len()));
    let options = options().caret(caret).symbols(symbols);
    verify(language, &text, language.repair(&text, &options));
    let _ = language.next_tokens(&text, caret, &options);
});
