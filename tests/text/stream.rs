//! JSON that is cut off, and JSON that arrives in pieces.

use crate::support::*;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Value, json};
use spackle::{JsonStream, Options};

fn value(rng: &mut Pcg64, depth: u32) -> Value {
    let word = |rng: &mut Pcg64| *["", "a", "ab", "é\u{1}😀", "x \"y\"\\", "${z}", "1, 2", "\n"].choose(rng).unwrap();
    match rng.random_range(if depth == 0 { 4 } else { 0 }..if depth < 3 { 6 } else { 4 }) {
        0 => [json!(null), json!(true), json!(false)].choose(rng).unwrap().clone(),
        1 => [json!(0), json!(-12), json!(3.25), json!(1e-7)].choose(rng).unwrap().clone(),
        2 | 3 => word(rng).into(),
        4 => (0..rng.random_range(0..4)).map(|_| value(rng, depth + 1)).collect(),
        _ => (0..rng.random_range(0..4)).map(|_| (word(rng), value(rng, depth + 1))).collect(),
    }
}

/// Whether `part` is `whole` as far as it goes. Only a last key may be short, and only its value may be null.
fn begins(part: &Value, whole: &Value) -> bool {
    match (part, whole) {
        (Value::Array(ours), Value::Array(theirs)) => ours
            .split_last()
            .is_none_or(|(last, before)| theirs.starts_with(before) && begins(last, &theirs[before.len()])),
        (Value::Object(ours), Value::Object(theirs)) => {
            let mut unfinished = ours.iter().filter(|&(key, value)| theirs.get(key) != Some(value));
            let is_begun = |(key, value): (&String, &Value)| {
                value.is_null() && theirs.keys().any(|full| full.starts_with(key)) || begins(value, &theirs[key])
            };
            unfinished.next().is_none_or(is_begun) && unfinished.next().is_none()
        }
        (Value::String(ours), Value::String(theirs)) => theirs.starts_with(ours),
        (Value::Number(_), Value::Number(_)) => true,
        _ => part == whole,
    }
}

fn documents() -> impl Iterator<Item = (String, Value)> {
    let mut rng = Pcg64::seed_from_u64(1);
    (0..40).map(move |number| {
        let whole = value(&mut rng, 0);
        let text =
            if number % 2 == 0 { format!("{whole}").replace('😀', r"\ud83d\ude00") } else { format!("{whole:#}") };
        (text, whole)
    })
}

#[test]
fn a_cut_at_any_place_invents_nothing() {
    let json = builtin("json");
    for (text, whole) in documents() {
        for (cut, _) in text.char_indices().skip(1) {
            let closed = &repair(&json, &text[..cut], &Options::new().top(1)).results[0].text;
            assert!(begins(&serde_json::from_str(closed).unwrap(), &whole), "{:?} gave {closed:?}", &text[..cut]);
        }
    }
}

#[test]
fn a_stream_only_grows_and_ends_as_the_document() {
    for (text, whole) in documents() {
        let mut stream = JsonStream::new();
        let mut so_far = None;
        for byte in text.bytes() {
            assert!(!stream.is_complete());
            stream.push([byte]).unwrap();
            let now = stream.value().map(|value| serde_json::to_value(value).unwrap());
            assert!(so_far.is_none_or(|before| begins(&before, now.as_ref().unwrap())), "{}", stream.text());
            so_far = now;
        }
        assert!(stream.is_complete(), "{text}");
        assert_eq!(so_far.unwrap(), whole);
        assert_eq!(serde_json::from_str::<Value>(&stream.value().unwrap().to_string()).unwrap(), whole);
    }
}

#[test]
fn a_stream_skips_what_is_around_the_document_and_stalls_at_an_error() {
    let read = |text: &str| {
        let mut stream = JsonStream::new();
        text.bytes().for_each(|byte| stream.push([byte]).unwrap());
        (stream.value().unwrap().to_string(), stream.stalled_at())
    };
    let wrapped = "<think>{\"no\": 1}</think>See [1] and {this}: {'a': [True, 1.5e3,],}\nDone {\"b\": 2}";
    assert_eq!(read(wrapped), (r#"{"a":[true,1.5e3]}"#.into(), None));
    assert_eq!(read(r#"{"a": 1, "b": oops, "c": 3}"#), (r#"{"a":1}"#.into(), Some(14)));
    assert_eq!(read("[1, 02]"), ("[1,0]".into(), Some(5)));
    assert!(JsonStream::new().push(b"[\"\xff").is_err() && JsonStream::new().push("[".repeat(100_000)).is_err());
}
