//! JSON in chunks, whose size is the first byte.
#![no_main]

use spackle::JsonStream;

fn read<'a>(chunks: impl Iterator<Item = &'a [u8]>) -> Option<JsonStream> {
    let mut stream = JsonStream::new();
    for chunk in chunks {
        stream.push(chunk).ok()?;
    }
    Some(stream)
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&size, text)) = data.split_first() else { return };
    let Some(whole) = read(std::iter::once(text)) else { return };
    let chunked = read(text.chunks(usize::from(size % 8) + 1)).unwrap();
    // Small chunks may show what a later one takes back, and then the stream stalls.
    if chunked.stalled_at().is_none() {
        assert_eq!((whole.is_complete(), whole.stalled_at()), (chunked.is_complete(), None));
        assert!(!whole.is_complete() || whole.value() == chunked.value());
    }
    if serde_json::from_slice::<serde_json::Value>(text).is_ok_and(|value| value.is_object()) {
        assert!(whole.is_complete());
    }
});
