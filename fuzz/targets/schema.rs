//! A JSON Schema, a zero byte, and a text to repair under it.
#![no_main]

use spackle::Schema;
use spackle_fuzz::{BUILTINS, options, verify};

libfuzzer_sys::fuzz_target!(|data: &str| {
    let (schema, text) = data.split_once('\0').unwrap_or((data, "{'a': [1 2], B: \"3\""));
    let json = BUILTINS.iter().find(|language| language.name() == "json").unwrap();
    match Schema::from_json(schema).and_then(|schema| json.with_schema(&schema)) {
        Ok(language) => verify(&language, text, language.repair(text, &options())),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});
