//! A schema never makes an answer less true, and it may be written as tools write it.
#![cfg(feature = "schema")]

use crate::json_reader::slipped;
use crate::support::{assert_first, assert_validity, builtin, repair, texts};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Value, json};
use spackle::{Language, Options, Schema, Status};

fn under(schema: &Value) -> Language {
    builtin("json").with_schema(&Schema::from_json(&schema.to_string()).unwrap()).unwrap()
}

#[test]
fn no_reading_is_promoted_to_get_past_the_validator() {
    let properties = json!({"name": {"type": "string"}, "status": {"enum": ["pending", "shipped"]}});
    let language = under(&json!({"properties": properties}));
    let cases = [
        ("{'name': 'Ada', 'status': 'cancelled'}", "/status"),
        ("{'name': 'Ada',, 'status': 'cancelled'}", "/status"),
        ("{'status' = 'cancelled'}", "/status"),
        ("{'name': None}", "/name"),
        ("{\"name\": NaN}", "/name"),
    ];
    for (text, path) in cases {
        let answer = repair(&language, text, &Options::new());
        assert_eq!(answer.status, Status::None, "{text}: {:?}", texts(&answer));
        assert!(answer.errors.iter().any(|error| error.message.contains(path)), "{text}: {:?}", answer.errors);
    }
    let language = under(&json!({"properties": {"id": {"type": "integer"}}, "required": ["id"]}));
    for text in [r#"{"user": {"id": 1}}"#, r#"{"user": {"name": "a", "id": 1}}"#] {
        let answer = repair(&language, text, &Options::new());
        assert!(answer.results.iter().all(|result| result.has_placeholder()), "{:?}", texts(&answer));
    }
}

/// The schema of `value`, but for one of its parts, which no small edit can make conform.
fn hostile(value: &Value, rng: &mut Pcg64) -> Value {
    let members = value.as_object().unwrap();
    let (key, inner) = *members.iter().collect::<Vec<_>>().choose(rng).unwrap();
    let refusal = match inner {
        Value::Object(own) if !own.is_empty() && rng.random() => hostile(inner, rng),
        Value::Null => json!({"type": "string"}),
        Value::Array(_) => json!({"type": "array", "maxItems": 1}),
        _ => json!({"enum": ["pending", "shipped"]}),
    };
    let mut properties: Value = members.keys().map(|key| (key, json!({}))).collect();
    properties[key] = refusal;
    json!({"type": "object", "properties": properties})
}

#[test]
fn a_schema_that_the_meant_value_breaks_gives_no_other() {
    let mut rng = Pcg64::seed_from_u64(3);
    let mut tried = 0;
    for case in 0..240 {
        let (meant, mut text) = slipped(&mut rng);
        // A second slip, at which the one-pass reader stalls, brings in the search.
        match case % 3 {
            0 => text = text.replacen(':', " =", 1),
            1 => text = text.replace('"', "'").replacen(',', ",,", 1),
            _ => {}
        }
        let free = repair(&builtin("json"), &text, &Options::new().top(1));
        let best = &free.results[0];
        if serde_json::from_str::<Value>(&best.text).unwrap() != meant || best.confidence() < Some(0.8) {
            continue;
        }
        let answer = repair(&under(&hostile(&meant, &mut rng)), &text, &Options::new().top(3));
        assert!(answer.results.is_empty(), "{text:?} gave {:?}", texts(&answer));
        tried += 1;
    }
    assert!(tried > 150, "{tried}");
}

#[test]
fn results_have_a_confidence_and_say_what_the_schema_gave() {
    let properties = json!({
        "n": {"type": "integer"},
        "kind": {"const": "write"},
        "mode": {"enum": ["append", "replace"], "default": "replace"},
        "when": {"type": "string", "format": "date"},
    });
    let best = |required: &[&str], text: &str| {
        let language = under(&json!({"properties": properties, "required": required}));
        let best = repair(&language, text, &Options::new().top(1)).results.remove(0);
        let is_made_up = best.edits.iter().any(|edit| edit.placeholder && !edit.from_schema);
        (best.confidence().unwrap(), best.text, is_made_up)
    };
    let (sure, ..) = best(&[], r#"{"n": "1"}"#);
    let (unsure, text, is_made_up) = best(&["when"], "{}");
    assert!(sure > 0.9 && unsure < 0.5, "{sure} {unsure}");
    assert_eq!((&*text, is_made_up), (r#"{"when": "1970-01-01"}"#, true));
    let cases = [
        (&["kind", "mode"][..], "{}", false),
        (&[], r#"{"kind": "wr"#, false),
        (&[], r#"{"mode": "#, false),
        (&[], r#"{"mode": "app"#, true),
        (&[], r#"{"mode": "appen"#, true),
        (&[], "{'mode': 'app", true),
        (&["kind", "n"], "{}", true),
        (&[], r#"{"n": "#, true),
    ];
    for (required, text, is_made_up) in cases {
        assert_eq!(best(required, text).2, is_made_up, "{text}");
    }
}

#[test]
fn the_dialects_of_tools_are_taken() {
    let schema = json!({
        "properties": {
            "a": {"type": "string", "enum": ["x"], "nullable": true},
            "b": {"$ref": "#/components/schemas/Size", "nullable": true},
            "c": {"type": "STRING", "pattern": "^[\\w-.]+$"},
            "d": {"pattern": "^a[^]b$"},
            "nullable": {"const": {"nullable": true}},
        },
        "components": {"schemas": {"Size": {"type": "number", "minimum": 0, "exclusiveMinimum": true}}},
    });
    let valid =
        [r#"{"a": null, "b": null, "c": "a-b.c", "d": "a\nb", "nullable": {"nullable": true}}"#, r#"{"b": 0.1}"#];
    assert_validity(&under(&schema), &valid, &[r#"{"a": "y"}"#, r#"{"b": 0}"#, r#"{"c": "é"}"#, r#"{"c": null}"#]);
    let unicode = under(&json!({"x-unicode-patterns": true, "pattern": "^\\w[\\w-]+$"}));
    assert_validity(&unicode, &["\"José-Ñ\""], &["\"a b\""]);
}

#[test]
fn the_definition_of_a_tool_stands_for_its_parameters() {
    let schema = json!({"properties": {"n": {"$ref": "#/$defs/n"}}, "$defs": {"n": {"type": "integer"}}});
    let definitions = [
        json!({"type": "function", "function": {"name": "f", "parameters": schema}}),
        json!({"type": "function", "name": "f", "parameters": schema}),
        json!({"name": "f", "description": "é", "input_schema": schema}),
        json!({"type": "json_schema", "json_schema": {"name": "f", "schema": schema}}),
        json!({"toolSpec": {"name": "f", "inputSchema": {"json": schema}}}),
    ];
    for definition in definitions {
        assert_first(&under(&definition), &[(r#"{"n": "1"}"#, r#"{"n": 1}"#)]);
    }
    let refused = [
        (json!({"name": "f", "description": "none"}), "holds no schema"),
        (json!([{"name": "f", "parameters": schema}]), "list of tools"),
        (json!({"def": {"type": "object"}, "type": "object"}), "validation library"),
    ];
    for (definition, reason) in refused {
        let message = Schema::from_json(&definition.to_string()).unwrap_err().to_string();
        assert!(message.contains(reason), "{message}");
    }
}
