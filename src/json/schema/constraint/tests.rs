//! The automaton beside the validator, on random schemas and values.

use super::{SchemaAutomaton, SchemaDialect, SchemaState};
use crate::Schema;
use crate::base::budget::Budget;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Map, Value, json};

const SCHEMAS: u64 = 400;
const KEYS: [&str; 5] = ["a", "b", "ab", "é", ""];
const STRINGS: [&str; 10] = ["", "a", "b", "ab", "ba", "aab", "é", "😀", "a\n", "\"1"];
const NUMBERS: [&str; 14] = ["0", "-0", "1", "2", "3", "-1", "1.5", "10", "12", "0.5", "2.0", "1e1", "25e-1", "-0.25"];
const PATTERNS: [&str; 9] = ["^a", "b$", "^[ab]+$", "a.?b", "^(?!a)", "^.{2}$", "^(a|b*)*$", "\\d", "^[^a]"];
const TYPES: [&str; 7] = ["null", "boolean", "integer", "number", "string", "array", "object"];

fn automaton(schema: &Value, dialect: SchemaDialect) -> SchemaAutomaton {
    SchemaAutomaton::new(Schema::from_json(&schema.to_string()).unwrap(), dialect)
}

fn read(automaton: &mut SchemaAutomaton, text: &str) -> Option<SchemaState> {
    automaton.start().and_then(|start| automaton.run(start, text.as_bytes()))
}

fn closed(schema: Value, text: &str) -> Option<String> {
    let mut automaton = automaton(&schema, SchemaDialect::Strict);
    let state = read(&mut automaton, text)?;
    Some(format!("{text}{}", String::from_utf8(automaton.closing(state).unwrap()).unwrap()))
}

fn random_string(rng: &mut Pcg64, content: &str) -> String {
    if rng.random_bool(0.8) {
        return json!(content).to_string();
    }
    format!("\"{}\"", content.encode_utf16().map(|unit| format!("\\u{unit:04X}")).collect::<String>())
}

fn random_text(rng: &mut Pcg64, depth: u32) -> String {
    let size = rng.random_range(0..4);
    match rng.random_range(0..if depth == 0 { 5 } else { 10 }) {
        0 => ["null", "true", "false"].choose(rng).unwrap().to_string(),
        1 | 2 => NUMBERS.choose(rng).unwrap().to_string(),
        3 | 4 => {
            let content = STRINGS.choose(rng).unwrap();
            random_string(rng, content)
        }
        5 | 6 => format!("[{}]", (0..size).map(|_| random_text(rng, depth - 1)).collect::<Vec<_>>().join(", ")),
        _ => {
            let mut keys = KEYS;
            keys.shuffle(rng);
            let member = |key: &&str| format!("{} :{}", random_string(rng, key), random_text(rng, depth - 1));
            format!("{{{}}}", keys[..size].iter().map(member).collect::<Vec<_>>().join(","))
        }
    }
}

fn random_schema(rng: &mut Pcg64, depth: u32, may_refer: bool) -> Value {
    let value = |rng: &mut Pcg64| serde_json::from_str::<Value>(&random_text(rng, 1)).unwrap();
    let inner = |rng: &mut Pcg64| random_schema(rng, depth - 1, true);
    let beside = |rng: &mut Pcg64| random_schema(rng, depth - 1, may_refer);
    let key = |rng: &mut Pcg64| *KEYS.choose(rng).unwrap();
    let mut schema = Map::new();
    for _ in 0..rng.random_range(1..4) {
        let count = rng.random_range(0..4);
        let (names, keyword): (&[&str], _) = match rng.random_range(0..if depth == 0 { 12 } else { 26 }) {
            0..=2 => (&["type"], json!(TYPES.choose(rng))),
            3 => (&["enum"], json!([value(rng), value(rng), value(rng)])),
            4 => (&["minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum"], json!(f64::from(count) * 1.5 - 1.0)),
            5 => (&["minLength", "maxLength", "minItems", "maxItems", "minProperties", "maxProperties"], json!(count)),
            6 => (&["pattern"], json!(PATTERNS.choose(rng))),
            7 => (&["required"], json!([key(rng)])),
            8 => (&["multipleOf"], json!([0.5, 2.0, 3.0].choose(rng))),
            9 => (&["uniqueItems"], json!(true)),
            10 => (&["additionalProperties", "items", "unevaluatedProperties"], json!(false)),
            11 if may_refer => (&["$ref"], json!("#")),
            11 => (&["dependentRequired"], json!({key(rng): [key(rng)]})),
            12..=15 => (&["properties"], json!({key(rng): inner(rng), key(rng): inner(rng)})),
            16 => (&["patternProperties"], json!({*PATTERNS.choose(rng).unwrap(): inner(rng)})),
            17..=19 => (&["items", "additionalProperties", "contains", "propertyNames"], inner(rng)),
            20 => (&["prefixItems"], json!([inner(rng), inner(rng)])),
            21..=23 => (&["anyOf", "oneOf", "allOf"], json!([beside(rng), beside(rng)])),
            24 => (&["not"], beside(rng)),
            _ => {
                schema.insert("if".into(), beside(rng));
                (&["then", "else"], beside(rng))
            }
        };
        schema.insert(names.choose(rng).unwrap().to_string(), keyword);
    }
    schema.into()
}

fn each_schema(mut test: impl FnMut(&mut Pcg64, &Value, &mut SchemaAutomaton, bool)) {
    let mut exact = 0;
    for seed in 0..SCHEMAS {
        let rng = &mut Pcg64::seed_from_u64(seed);
        let schema = random_schema(rng, 1 + seed as u32 % 3, false);
        let mut automaton = automaton(&schema, SchemaDialect::Strict);
        let is_exact = automaton.unenforced().is_empty();
        exact += u64::from(is_exact);
        test(rng, &schema, &mut automaton, is_exact);
    }
    assert!(exact > SCHEMAS / 2, "{exact}");
}

#[test]
fn it_agrees_with_the_validator() {
    each_schema(|rng, schema, automaton, is_exact| {
        for _ in 0..150 {
            let text = random_text(rng, 2);
            let may_end = read(automaton, &text).is_some_and(|state| automaton.may_end(state));
            let conforms = automaton.conforms(text.as_bytes(), &Budget::default());
            assert!(may_end == conforms || (may_end && !is_exact), "{schema} {text} {may_end}");
        }
    });
}

/// Calls `visit` on each state of some random walks, with the text so far.
fn wander(
    rng: &mut Pcg64,
    automaton: &mut SchemaAutomaton,
    mut visit: impl FnMut(&mut SchemaAutomaton, SchemaState, &[u8]),
) {
    let bytes = "[]{},,::\"\"\"\"aab\\ud83e0125-.tn é😀".as_bytes();
    for _ in 0..6 {
        let (mut state, mut text) = (automaton.start(), Vec::new());
        while let Some(here) = state.filter(|_| text.len() < 24) {
            visit(automaton, here, &text);
            let live: Vec<_> = bytes.iter().filter(|&&byte| automaton.advance(here, byte).is_some()).collect();
            let byte = live.choose(rng).map(|&&byte| byte).or_else(|| automaton.closing(here)?.first().copied());
            state = byte.and_then(|byte| automaton.advance(here, byte));
            text.extend(byte);
        }
    }
}

#[test]
fn every_state_can_be_closed() {
    each_schema(|rng, schema, automaton, is_exact| {
        wander(rng, automaton, |automaton, state, text| {
            let closing = automaton.closing(state);
            let whole = [text, &closing.clone().unwrap_or_default()].concat();
            let conforms = closing.is_some() && automaton.conforms(&whole, &Budget::default());
            let is_json = serde_json::from_slice::<serde::de::IgnoredAny>(&whole).is_ok();
            let shown = String::from_utf8_lossy;
            assert!(!is_exact || (conforms && is_json), "{schema} {} {}", shown(text), shown(&whole));
        });
    });
}

#[test]
fn the_short_cuts_allow_what_the_state_does() {
    let tokens = ["a", "ab", "bbb", "é😀", "\\n", "\"", "a\"", "b\":", "\",", "ba\"}", "\":1", "\"]", "é\":[", "1,"];
    each_schema(|rng, schema, automaton, _| {
        wander(rng, automaton, |automaton, state, text| {
            let (forgetful, inside) = (automaton.forgetful(state), automaton.inside_string(state, 6));
            for token in tokens {
                let place = format!("{schema} {} {token}", String::from_utf8_lossy(text));
                let is_allowed = automaton.run(state, token.as_bytes()).is_some();
                assert_eq!(automaton.run(forgetful, token.as_bytes()).is_some(), is_allowed, "{place}");
                if let Some(inside) = inside.filter(|_| !token.contains('"')) {
                    assert_eq!(automaton.run(inside, token.as_bytes()).is_some(), is_allowed, "{place}");
                }
                let is_plain =
                    !token.contains(['"', '\\']) && token.chars().count() as u32 <= automaton.plain_run(state);
                assert!(is_allowed || !is_plain, "{place}");
            }
        });
    });
}

#[test]
fn a_number_is_followed_exactly_as_far_as_it_can_end() {
    let schemas = [
        json!({"type": "integer", "minimum": 15, "maximum": 120}),
        json!({"type": "number", "exclusiveMinimum": 0, "exclusiveMaximum": 1}),
        json!({"type": "number", "multipleOf": 0.25, "maximum": -1.5}),
        json!({"type": "integer", "multipleOf": 7, "exclusiveMinimum": 0}),
        json!({"enum": [0, 1.25, -200]}),
        json!({"type": "number", "not": {"type": "integer"}, "minimum": 11, "maximum": 12}),
        json!({"$schema": "http://json-schema.org/draft-04/schema#", "type": "integer", "minimum": 20, "maximum": 110}),
    ];
    for schema in schemas {
        let mut automaton = automaton(&schema, SchemaDialect::Strict);
        let mut texts = vec![String::new()];
        for _ in 0..5 {
            texts = texts.iter().flat_map(|text| "0125.e-".chars().map(move |c| format!("{text}{c}"))).collect();
            for text in &texts {
                let conforms = |automaton: &SchemaAutomaton, text: &[u8]| {
                    serde_json::from_slice::<serde::de::IgnoredAny>(text).is_ok()
                        && automaton.conforms(text, &Budget::default())
                };
                let state = read(&mut automaton, text);
                let may_end = state.is_some_and(|state| automaton.may_end(state));
                assert_eq!(may_end, conforms(&automaton, text.as_bytes()), "{schema} {text}");
                if let Some(state) = state {
                    let whole = [text.as_bytes(), &automaton.closing(state).unwrap()].concat();
                    assert!(conforms(&automaton, &whole), "{schema} {text}");
                }
            }
        }
    }
}

#[test]
fn a_closing_is_short() {
    let order = json!({
        "properties": {"id": {"type": "integer", "minimum": 10}, "kind": {"enum": ["letter", "box"]}},
        "required": ["id", "kind"],
    });
    assert_eq!(closed(order.clone(), "{").unwrap(), r#"{"id":10,"kind":"box"}"#);
    assert_eq!(closed(order.clone(), r#"{"\u006b"#).unwrap(), r#"{"\u006bind":"box","id":10}"#);
    assert_eq!(closed(order, r#"{"id": 11, "id""#), None);
    let tags = json!({"items": {"enum": ["a", "b"]}, "uniqueItems": true});
    assert_eq!(closed(tags.clone(), r#"["a","#).unwrap(), r#"["a","b"]"#);
    assert_eq!(closed(tags, r#"["a","b","#), None);
    assert_eq!(closed(json!({"pattern": "^[A-Z]{2}-\\d+$", "minLength": 5}), "\"").unwrap(), r#""AA-00""#);
}

#[test]
fn a_closing_that_the_validator_refuses_gives_way_to_another() {
    let mut automaton = automaton(&json!({"uniqueItems": true}), SchemaDialect::Strict);
    let state = read(&mut automaton, "[[],[").unwrap();
    assert_eq!(automaton.closing(state).unwrap(), b"]]");
    let closing = automaton.conforming_closing(b"[[],[", state, &Budget::default()).unwrap();
    let items: [Vec<Value>; 2] = serde_json::from_slice(&[&b"[[],["[..], &closing].concat()).unwrap();
    assert_eq!(items.map(|item| item.len()), [0, 1]);
}

#[test]
fn dialects_take_comments_and_lines() {
    let schema = json!({"type": "array", "items": {"type": "integer"}, "maxItems": 1});
    let cases = [
        ("/* é */ [1, // one\n] // end", [false, true, false]),
        ("[1]\n\n[]\n", [false, false, true]),
        ("[\n1]", [true, true, false]),
        ("", [false, true, true]),
        ("[,]", [false; 3]),
        ("[1] /", [false; 3]),
    ];
    for (text, verdicts) in cases {
        let takes = |dialect| {
            let mut automaton = automaton(&schema, dialect);
            read(&mut automaton, text).is_some_and(|state| automaton.may_end(state))
        };
        assert_eq!(
            [SchemaDialect::Strict, SchemaDialect::Comments, SchemaDialect::Lines].map(takes),
            verdicts,
            "{text}"
        );
    }
}

#[test]
fn hostile_schemas_stay_small() {
    let chain = |link: &dyn Fn(Value) -> Value| {
        let definition = |index: usize| (format!("d{index}"), link(json!({"$ref": format!("#/$defs/d{}", index + 1)})));
        let mut definitions: Map<_, _> = (0..24).map(definition).collect();
        definitions.insert("d24".into(), json!({"const": 7}));
        automaton(&json!({"$defs": definitions, "$ref": "#/$defs/d0"}), SchemaDialect::Strict)
    };
    let mut unions = chain(&|next| json!({"anyOf": [next, next]}));
    let start = unions.start().unwrap();
    assert_eq!(unions.closing(start).unwrap(), b"7");
    let mut doubling = chain(&|next| json!({"type": "array", "prefixItems": [next, next], "minItems": 2}));
    let start = doubling.start().unwrap();
    assert_eq!(doubling.closing(start), None);
    assert!(unions.size() + doubling.size() < 1 << 20);

    let endless =
        json!({"type": "object", "properties": {"a": {"$ref": "#"}, "b": {"$ref": "#"}}, "required": ["a", "b"]});
    assert_eq!(automaton(&endless, SchemaDialect::Strict).start(), None);
    let conditions: Vec<_> = (0..40)
        .map(|n| json!({"if": {"required": [format!("a{n}")]}, "then": {"required": [format!("b{n}")]}}))
        .collect();
    assert_eq!(automaton(&json!({"allOf": conditions}), SchemaDialect::Strict).unenforced(), ["if"]);
}

#[test]
fn states_recur() {
    let schema = json!({"additionalProperties": {"type": "string", "maxLength": 5000}});
    let mut automaton = automaton(&schema, SchemaDialect::Strict);
    let [short, long] = [r#"{"a": "x"#, r#"{"b": "", "c": "xyz"#].map(|text| read(&mut automaton, text).unwrap());
    assert_eq!(automaton.inside_string(short, 100), automaton.inside_string(long, 100));
    assert_eq!(automaton.plain_run(long), 4997);
    let [one, other] = [r#"{"x"#, r#"{"yz"#].map(|text| read(&mut automaton, text).unwrap());
    assert_eq!(automaton.forgetful(one), automaton.forgetful(other));
    let colon = read(&mut automaton, r#"{"x""#).unwrap();
    assert!((0..=u8::MAX).filter(|&byte| automaton.advance(colon, byte).is_some()).eq(*b"\t\n\r :"));
}
