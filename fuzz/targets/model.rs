//! Model files: as they come, and as a body behind a right header and checksum, which no mutation would hit.
#![no_main]

use spackle::Model;
use spackle_fuzz::{BUILTINS, options, verify};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let _ = Model::from_bytes(data);
    let body = miniz_oxide::deflate::compress_to_vec(data, 0);
    let version = 1 + data.len() as u32 % 2;
    let file = [b"SPACKLEM".as_slice(), &version.to_le_bytes(), &crc32fast::hash(&body).to_le_bytes(), &body].concat();
    let json = BUILTINS.iter().find(|language| language.name() == "json").unwrap();
    if let Ok(language) = Model::from_bytes(&file).and_then(|model| json.with_model(model)) {
        let text = "{'a': [1 2, tru}";
        verify(&language, text, language.repair(text, &options()));
    }
});
