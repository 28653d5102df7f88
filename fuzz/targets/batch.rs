//! Lines of `--batch`, with whatever caret, symbols, schema, gaps and constraints they bring.
#![no_main]

#[path = "../../src/bin/spackle/commands/request.rs"]
mod request;

use spackle::Schema;
use spackle_fuzz::{BUILTINS, options, verify};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((first, line)) = data.split_first() else { return };
    let Ok(request) = request::Request::parse(line) else { return };
    let request::Request { text, caret, symbols, schema, gap, max_length, constraints } = request;
    let mut language = BUILTINS[usize::from(*first) % BUILTINS.len()].clone();
    if let Some(schema) = schema {
        let guided = Schema::from_json(&schema.to_string()).and_then(|schema| language.with_schema(&schema));
        let Ok(guided) = guided else { return };
        language = guided;
    }
    let caret = caret.unwrap_or(text.len());
    let options = options().caret(caret).symbols(symbols);
    verify(&language, &text, language.repair(&text, &options));
    let mut options =
        constraints.into_iter().fold(options, |options, constraint| options.constraint(constraint.into()));
    if let Some(mark) = gap {
        options = options.gap(mark);
    }
    if let Some(most) = max_length {
        options = options.max_length(most);
    }
    let _ = language.complete(&text, &options);
    let _ = language.next_tokens(&text, caret, &options);
});
