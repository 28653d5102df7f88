//! JSON that is cut off, and JSON that arrives in pieces.

use crate::support::*;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Value, json};
use spackle::{JsonEvent, JsonReading, JsonStep, JsonStream, Options};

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
    assert_eq!(read(r#"{"a": 1, "b": 12px, "c": 3}"#), (r#"{"a":1,"b":12}"#.into(), Some(14)));
    assert_eq!(read("[1, 02]"), ("[1,0]".into(), Some(4)));
    assert!(JsonStream::new().push(b"[\"\xff").is_err() && JsonStream::new().push("[".repeat(100_000)).is_err());
}

/// The documents that the changes of each chunk build.
fn replayed(stream: &mut JsonStream, text: &str, size: usize) -> Vec<Value> {
    let mut documents = json!([]);
    for chunk in text.as_bytes().chunks(size) {
        stream.push(chunk).unwrap();
        for change in stream.changes() {
            let steps = [JsonStep::Index(change.document)].into_iter().chain(change.path.iter().cloned());
            let place = steps.fold(&mut documents, |holder, step| match (holder, step) {
                (Value::Array(items), JsonStep::Index(index)) => {
                    items.resize(items.len().max(index + 1), Value::Null);
                    &mut items[index]
                }
                (holder, JsonStep::Key(key)) => &mut holder[key],
                (holder, step) => panic!("{holder} has no {step:?}"),
            });
            match &change.event {
                JsonEvent::Set(value) => *place = json!(value),
                JsonEvent::Append(more) => *place = json!(format!("{}{more}", place.as_str().unwrap())),
                _ => {}
            }
        }
        assert_eq!(documents, json!(stream.documents()));
    }
    serde_json::from_value(documents).unwrap()
}

#[test]
fn a_stream_takes_the_slips_of_the_reader_in_chunks_of_any_size() {
    let texts = [
        "{a: 1 b: [1 2, (3, 4)], 'c' 'it\\'s \\x1b', d: New York, // why\n e: None,}",
        r#"{"a": "x, "b: 2, c": y z", "d": "say "hi", then go", "e": "27"", "f": "a\nb \d"}"#,
        r#"{"p": "C:\new\data\", "q": """a "b" """, "r": "$\theta \sin$", "s\_t": ""}"#,
        "{\"code\": \"d = {\"k\": \"v\", \"l\": \"w\"}\nprint(d[\"k\"], \", \".join(d))\n\", \"n\": 1}",
    ];
    for text in texts {
        let meant = json!(JsonReading::new(text).unwrap_or_else(|| panic!("{text}")).value());
        for size in [1, 2, 7, text.len()] {
            let mut stream = JsonStream::new();
            assert_eq!(replayed(&mut stream, text, size), std::slice::from_ref(&meant), "{size}");
            assert!(stream.is_complete() && stream.stalled_at().is_none());
        }
    }
}

#[test]
fn a_stream_stalls_rather_than_take_back_what_it_has_shown() {
    let mut stream = JsonStream::new();
    assert_eq!(replayed(&mut stream, r#"{"v": 1.2.3", "n": 1}"#, 1), [json!({"v": 1.2})]);
    assert!(stream.stalled_at().is_some());
    let mut stream = JsonStream::new();
    assert_eq!(replayed(&mut stream, r#"{"a": {"b": 1}}, "c": {"d": 2}}"#, 1), [json!({"a": {"b": 1}})]);
    assert_eq!(stream.stalled_at(), Some(15));
}

#[test]
fn a_stream_has_several_documents() {
    let mut stream = JsonStream::new();
    let text = "data: {\"a\": 1}\n\ndata: {\"a\": 2}{\"a\": 3}\ndata: [DONE]\n[4, \"fi";
    assert_eq!(replayed(&mut stream, text, 3), [json!({"a": 1}), json!({"a": 2}), json!({"a": 3}), json!([4, "fi"])]);
    assert_eq!(json!(stream.value()), json!({"a": 1}));
}

#[cfg(feature = "schema")]
#[test]
fn a_stream_mends_each_whole_document_to_its_schema_or_tells_why_not() {
    let schema = r#"{"properties": {"n": {"type": "integer"}, "u": {"default": "m"}}, "required": ["n", "u"]}"#;
    let schema = spackle::Schema::from_json(schema).unwrap();
    let text = "{\"n\": \"1\"}\n{\"u\": \"s\"}\n";
    assert_eq!(
        replayed(&mut JsonStream::with_schema(&schema), text, 2),
        [json!({"n": 1, "u": "m"}), json!({"u": "s"})]
    );
    let mut stream = JsonStream::with_schema(&schema);
    stream.push(text).unwrap();
    let violation = JsonEvent::Violation("the required key `n` is missing, at the top level".into());
    assert_eq!(stream.changes().last().map(|last| (last.document, &last.event)), Some((1, &violation)));
}
