//! Gaps, holes, carets and samples under a JSON Schema.
#![cfg(feature = "schema")]

use crate::support::{builtin, patched, texts};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Value, json};
use spackle::{Answer, Error, Language, NextState, Options, Schema, Status, Task, Viability};
use std::collections::BTreeSet;

fn under(language: &str, schema: &Value) -> Language {
    builtin(language).with_schema(&Schema::from_json(&schema.to_string()).unwrap()).unwrap()
}

fn gaps() -> Options {
    Options::new().gap("§")
}

fn order() -> Value {
    json!({
        "$defs": {"Item": {
            "type": "object",
            "properties": {"sku": {"type": "string", "pattern": "^[A-Z]{2}-\\d{3}$"}, "count": {"type": "integer", "minimum": 1, "maximum": 99}},
            "required": ["sku"],
            "additionalProperties": false,
        }},
        "type": "object",
        "properties": {
            "id": {"type": "integer", "minimum": 1},
            "status": {"enum": ["pending", "shipped", "in_transit"], "default": "shipped"},
            "placed": {"type": "string", "format": "date"},
            "gift": {"type": ["boolean", "null"]},
            "tags": {"type": "array", "items": {"type": "string"}, "uniqueItems": true},
            "items": {"type": "array", "items": {"$ref": "#/$defs/Item"}},
        },
        "required": ["id", "status"],
        "additionalProperties": false,
    })
}

fn complete(language: &Language, text: &str, options: &Options) -> Answer {
    let answer = language.complete(text, options).unwrap();
    for result in &answer.results {
        assert_eq!(patched(text, &result.edits), result.text);
        assert!(language.is_valid(&result.text), "{text} {}", result.text);
    }
    answer
}

#[test]
fn the_first_fill_is_short_and_likely() {
    let language = under("json", &order());
    let cases = [
        ("§", r#"{"id": 1, "status": "shipped"}"#),
        ("\u{feff}{§", "\u{feff}{\"id\": 1, \"status\": \"shipped\"}"),
        (r#"{"id": 7, "st§"#, r#"{"id": 7, "status": "shipped"}"#),
        (r#"{"id": 7, "status": "in§}"#, r#"{"id": 7, "status": "in_transit"}"#),
        (r#"{"id": 7, §ding"}"#, r#"{"id": 7, "status": "pending"}"#),
        (r#"{§"id":7}"#, r#"{"status":"shipped","id":7}"#),
        (r#"{"id": 7, "status": §, "gift": f§e}"#, r#"{"id": 7, "status": "shipped", "gift": false}"#),
        (
            r#"{"id": 7, "status": "pending", §-123"}]}"#,
            r#"{"id": 7, "status": "pending", "items": [{"sku": "AA-123"}]}"#,
        ),
        (r#"{§<value>: 1, "status": §<STRING>}"#, r#"{"id": 1, "status": "shipped"}"#),
        (r#"{"id": §<NUMBER>, §<member>}"#, r#"{"id": 1, "status": "shipped"}"#),
        ("{\n  \"id\": 7§\n}", "{\n  \"id\": 7,\n  \"status\": \"shipped\"\n}"),
    ];
    for (text, wanted) in cases {
        assert_eq!(texts(&complete(&language, text, &gaps())).first(), Some(&wanted), "{text}");
    }
    let answer = complete(&language, r#"{"id": §, "status": §}"#, &gaps());
    assert_eq!(answer.results[0].edits.iter().map(|edit| edit.placeholder).collect::<Vec<_>>(), [true, false]);
}

#[test]
fn a_dead_text_comes_with_the_pieces_that_rule_it_out() {
    let language = under("json", &order());
    let cases: [(&str, &[&str]); 7] = [
        (r#"{"id": "7§"#, &[r#"{"id": ""#]),
        (r#"{"colour§"#, &[r#"{"c"#]),
        (r#"{§, "id": "7"}"#, &[r#", "id": "7"}"#]),
        ("{§, \"colour\": 1,\n§}", &[", \"colour\": 1,\n"]),
        (r#"{§, "count": 100}]}"#, &[r#", "count": 100}]}"#]),
        ("§]", &["]"]),
        (r#"{"id": §<STRING>, "status": "pending"}"#, &[r#"{"id": "#, r#", "status": "pending"}"#]),
    ];
    for (text, pieces) in cases {
        let answer = complete(&language, text, &gaps());
        assert_eq!((answer.status, answer.exhaustive), (Status::None, true), "{text}");
        assert_eq!(answer.conflict.unwrap().into_iter().map(|piece| &text[piece]).collect::<Vec<_>>(), pieces);
        assert_eq!(language.viable(text, &gaps()).unwrap(), Viability::Dead);
    }
}

#[test]
fn what_is_not_proved_is_unknown() {
    let language = under("json", &order());
    // The validator takes the last of two members with one key.
    assert_eq!(language.viable(r#"{"id": 1, "id": §"#, &gaps()).unwrap(), Viability::Unknown);
    assert_eq!(language.viable("{§}", &gaps().max_length(6)).unwrap(), Viability::Unknown);
    assert_eq!(language.viable("{§}", &gaps().max_length(7)).unwrap(), Viability::Viable);
    let twins = under("json", &json!({"items": {"const": []}, "uniqueItems": true, "minItems": 2, "type": "array"}));
    let answer = complete(&twins, "[§]", &gaps());
    assert!(!answer.exhaustive && answer.notes[0].contains("`uniqueItems`"), "{answer:?}");
    let error = language.complete("§<objet>", &gaps()).unwrap_err();
    assert!(matches!(&error, Error::Usage(message) if message.contains("`object`")), "{error}");
    assert!(matches!(language.complete("§", &gaps().all()), Err(Error::Usage(_))));
}

#[test]
fn holes_take_every_listed_value() {
    let answer = complete(&under("json", &json!({"enum": ["a", "b"]})), "_", &Options::new().all());
    assert_eq!((texts(&answer), answer.exhaustive), (vec![r#""a""#, r#""b""#], true));
    let language = under("json", &order());
    for count in [9, 10, 11, 30] {
        let answer = complete(&language, &vec!["_?"; count].join(" "), &Options::new());
        assert_eq!(texts(&answer)[0], r#"{ "id" : 1 , "status" : "shipped" }"#);
    }
    assert_eq!(language.viable(&"_? ".repeat(8), &Options::new()).unwrap(), Viability::Dead);
    assert_eq!(language.viable(r#"{"id": 1, "id": _, "status": _}"#, &Options::new()).unwrap(), Viability::Viable);
}

#[test]
fn a_gap_opens_all_that_a_later_piece_closes() {
    let text = format!("§{}", "]".repeat(300));
    assert_eq!(complete(&under("json", &json!({"type": "array"})), &text, &gaps().top(1)).results[0].text.len(), 600);
}

#[test]
fn comments_and_lines_are_read_too() {
    let schema = json!({"type": "array", "items": {"enum": [1, 20]}, "minItems": 1});
    assert_eq!(
        texts(&complete(&under("jsonc", &schema), "[ // one§\n 2§, /* or §", &gaps()))[0],
        "[ // one\n 20, /* or */]"
    );
    assert_eq!(texts(&complete(&under("jsonl", &schema), "[1]\n[§\n§0]\n", &gaps()))[0], "[1]\n[1]\n[20]\n");
    assert_eq!(under("jsonl", &schema).viable("§\n[3]\n", &gaps()).unwrap(), Viability::Dead);
}

#[test]
fn the_caret_has_a_state_and_endings() {
    let language = under("json", &order());
    let next = |marked: &str| {
        let next = language.next(&marked.replace('|', ""), marked.find('|').unwrap(), &Options::new()).unwrap();
        (next.state, next.tokens.join(" "), next.endings.join(" "))
    };
    let open = |tokens: &str, endings: &str| (NextState::Open, tokens.into(), endings.into());
    assert_eq!(next(r#"{"i|"#), open(r#""id" "items""#, r#"d" tems""#));
    assert_eq!(next(r#"{"status": "p|"#), open(r#""pending""#, r#"ending""#));
    assert_eq!(next(r#"{"gift": tr|"#), open("true", "ue"));
    assert_eq!(next(r#"{"id": 1 |}"#), open(",", ""));
    assert_eq!(next(r#"{"id": 1, "status": "pending" |}"#), (NextState::Finished, ", }".into(), String::new()));
    // An editor still gets tokens after a mistake.
    assert_eq!(next(r#"{"id": "1", "gift": |"#), (NextState::Dead, "true false null".into(), String::new()));
}

fn samples(language: &Language, text: &str, seed: u64, count: usize) -> Vec<String> {
    let answer = language.sample(text, Task::Complete, &gaps().top(count).seed(seed)).unwrap();
    assert!(answer.results.iter().all(|result| language.is_valid(&result.text)));
    answer.results.into_iter().map(|result| result.text).collect()
}

#[test]
fn samples_are_varied_and_seeded() {
    let language = under("json", &order());
    let drawn = samples(&language, "", 1, 200);
    assert_eq!((drawn.len(), &drawn[..5]), (200, &samples(&language, "", 1, 5)[..]));
    assert_ne!(drawn[..5], samples(&language, "", 2, 5));
    let values: Vec<Value> = drawn.iter().map(|text| serde_json::from_str(text).unwrap()).collect();
    let distinct = |pointer: &str| {
        values.iter().filter_map(|value| value.pointer(pointer)).map(Value::to_string).collect::<BTreeSet<_>>()
    };
    assert_eq!((distinct("/status").len(), distinct("/gift").len()), (3, 3));
    assert!(["/id", "/placed", "/tags/0", "/items/0/sku"].iter().all(|pointer| distinct(pointer).len() > 30));
    assert!(distinct("/placed").iter().all(|date| date.len() == "\"2020-01-01\"".len() && date.starts_with("\"20")));
    assert_eq!(values.iter().map(|value| value.as_object().unwrap().len()).collect::<BTreeSet<_>>().len(), 5);

    let framed = samples(&language, r#"{"id": §, "status": _, "items": [§]}"#, 1, 50);
    assert!(framed.len() == 50 && framed.iter().any(|text| text.matches("sku").count() > 1));
    let tagged = samples(&language, r#"{"id": 1, "status": "pending", "tags": ["a§z"]}"#, 1, 20);
    assert!(tagged.len() == 20 && tagged.iter().all(|text| text.matches(',').count() == 2), "{tagged:?}");
    assert_eq!(samples(&under("json", &json!({"type": "boolean"})), "", 0, 10).len(), 2);
}

fn small_schemas() -> [Value; 6] {
    [
        json!({"type": "array", "items": {"enum": ["a", 1]}, "maxItems": 2}),
        json!({"type": "object", "properties": {"a": {"type": "integer"}, "b": {"$ref": "#"}}, "required": ["a"], "additionalProperties": false}),
        json!({"oneOf": [{"type": "string", "minLength": 1}, {"const": "a"}, {"type": "array", "prefixItems": [{"const": true}], "items": false}]}),
        json!({"type": "object", "patternProperties": {"^a": {"type": "array"}}, "additionalProperties": {"type": "boolean"}, "minProperties": 1}),
        json!({"type": "array", "items": {"type": ["string", "array"], "items": {"$ref": "#"}}, "uniqueItems": true, "contains": {"const": "b"}}),
        json!({"type": "integer", "minimum": 10, "maximum": 11}),
    ]
}

#[test]
fn a_text_with_spans_cut_out_is_completed() {
    let rng = &mut Pcg64::seed_from_u64(1);
    for schema in small_schemas().into_iter().chain([order()]) {
        let language = under("json", &schema);
        for whole in samples(&language, "", 3, 25) {
            let mut text = whole.clone();
            for _ in 0..rng.random_range(1..=3) {
                let start = text.floor_char_boundary(rng.random_range(0..text.len()));
                text.replace_range(start..text.floor_char_boundary(start + rng.random_range(0..20)), "§");
            }
            assert_eq!(complete(&language, &text, &gaps().top(1)).status, Status::Found, "{schema} {whole} {text}");
        }
    }
}

#[test]
fn no_proof_is_refuted_by_brute_force() {
    let parts = ["[", "]", "{", "}", ",", ":", "\"", "a", "1", "\"a\"", "\"b\"", "true"];
    let joined =
        |texts: &[String]| texts.iter().flat_map(|text| parts.map(|part| format!("{text}{part}"))).collect::<Vec<_>>();
    let mut fills = vec![String::new()];
    for _ in 0..3 {
        fills = [vec![String::new()], joined(&fills)].concat();
    }
    let tokens: Vec<_> = parts.into_iter().filter(|part| !["\"", "a"].contains(part)).chain(["10", "\"ab\""]).collect();
    let (rng, mut dead) = (&mut Pcg64::seed_from_u64(2), 0);
    for schema in small_schemas() {
        let language = under("json", &schema);
        let is_valid = |text: &String| serde_json::from_str::<Value>(text).is_ok() && language.is_valid(text);
        for _ in 0..60 {
            let mut piece = |parts: &[&'static str]| {
                (0..rng.random_range(0..3)).map(|_| *parts.choose(rng).unwrap()).collect::<Vec<_>>()
            };
            let (before, after) = (piece(&parts).concat(), piece(&parts).concat());
            let is_possible = fills.iter().map(|fill| format!("{before}{fill}{after}")).any(|text| is_valid(&text));
            let verdict = language.viable(&format!("{before}§{after}"), &gaps().hole("@")).unwrap();
            assert!(!is_possible || verdict == Viability::Viable, "{schema} {before}§{after}");
            dead += usize::from(verdict == Viability::Dead);

            let (before, after) = (piece(&tokens).join(" "), piece(&tokens).join(" "));
            let pairs = tokens.iter().flat_map(|first| tokens.iter().map(move |second| (first, second)));
            let is_possible =
                pairs.map(|(first, second)| format!("{before} {first} {second} {after}")).any(|text| is_valid(&text));
            let verdict = language.viable(&format!("{before} _ _ {after}"), &Options::new()).unwrap();
            assert!(
                verdict == Viability::Viable || (!is_possible && verdict == Viability::Dead),
                "{schema} {before} _ _ {after}"
            );
        }
    }
    assert!(dead > 150, "{dead}");
}
