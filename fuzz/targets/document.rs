//! A text that is edited. Each edit is a place, a number of bytes to remove, and the new text.
#![no_main]

use spackle::{Options, Status};
use spackle_fuzz::{BUILTINS, options, pick, verify};

/// The text is repeated up to this length, so that the document leaves lines out of its searches.
const LONG_BYTES: usize = 6_000;
const MOST_EDITS: usize = 4;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((language, text)) = pick(&BUILTINS, data) else { return };
    let mut parts = text.split('\0');
    let first = parts.next().unwrap_or_default();
    let copies = if language.has_lexer() { LONG_BYTES / (first.len() + 1) + 1 } else { 1 };
    let Ok(mut document) = language.document(&first.repeat(copies), &options().hole("\0")) else { return };
    for part in parts.take(MOST_EDITS) {
        let (Some(&[place, removed]), Some(new)) = (part.as_bytes().first_chunk(), part.get(2..)) else { continue };
        let start = document.text().len() * usize::from(place) / 128;
        if document.edit(start..start + usize::from(removed % 8), new).is_err() {
            continue;
        }
        let answer = document.repair();
        if let Ok(Status::Valid) = answer.as_ref().map(|answer| answer.status) {
            assert_eq!(language.check(document.text(), &Options::new().hole("\0")).unwrap().status, Status::Valid);
        }
        verify(language, document.text(), answer);
    }
});
