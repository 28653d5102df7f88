//! Lines of `--batch`, with whatever caret, symbols and schema they bring.
#![no_main]

#[path = "../../src/bin/spackle/commands/request.rs"]
mod request;

use spackle::Schema;
use spackle_fuzz::{BUILTINS, options, verify};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((first, line)) = data.split_first() else { return };
    let Ok(request::Request { text, caret, symbols, schema, .. }) = request::Request::parse(line) else { return };
    let mut language = BUILTINS[usize::from(*first) % BUILTINS.len()].clone();
    if let Some(schema) = schema {
        let guided = Schema::from_json(&schema.to_string()).and_then(|schema| language.with_schema(&schema));
        let Ok(guided) = guided else { return };
        language = guided;
    }
    let caret = caret.unwrap_or(text.len());
    let options = options().caret(caret).symbols(symbols);
    verify(&language, &text, language.repair(&text, &options));
    let _ = language.next_tokens(&text, caret, &options);
});
