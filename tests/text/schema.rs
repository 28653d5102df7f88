//! JSON under a JSON Schema.
#![cfg(feature = "schema")]

use crate::support::{assert_first, assert_validity, builtin, repair, texts};
use serde_json::{Value, json};
use spackle::{Count, Engine, Error, Language, Options, Schema, Status, Task};

fn under(language: &str, schema: &Value) -> Language {
    builtin(language).with_schema(&Schema::from_json(&schema.to_string()).unwrap()).unwrap()
}

/// A schema as Pydantic writes them.
fn order() -> Value {
    json!({
        "$defs": {"Item": {
            "type": "object",
            "properties": {"sku": {"type": "string"}, "count": {"type": "integer", "minimum": 1}},
            "required": ["sku"],
        }},
        "type": "object",
        "properties": {
            "userId": {"type": "integer"},
            "status": {"enum": ["pending", "shipped", "in_transit"]},
            "gift": {"anyOf": [{"type": "boolean"}, {"type": "null"}]},
            "zip": {"type": "string"},
            "tags": {"type": "array", "items": {"type": "string"}},
            "items": {"type": "array", "items": {"$ref": "#/$defs/Item"}},
            "first": {"anyOf": [{"$ref": "#/$defs/Item"}, {"type": "null"}]},
        },
        "required": ["userId"],
        "additionalProperties": false,
    })
}

#[test]
fn a_violation_has_its_path_and_its_place() {
    let text = "{\"userId\": 1,\n \"first\": {\"sku\": \"a\", \"count\": 0}, \"x/y\": 1}";
    let answer = under("json", &order()).check(text, &Options::new()).unwrap();
    let found: Vec<_> = answer.errors.iter().map(|error| (error.line, error.column, &*error.message)).collect();
    let expected = [
        (2, 33, "`0` is less than the minimum of 1, at `/first/count`"),
        (2, 37, "the key `x/y` is not allowed, at `/x~1y`"),
    ];
    assert_eq!((answer.status, &found[..]), (Status::Invalid, &expected[..]));
}

#[test]
fn keys_and_values_are_mended() {
    let cases = [
        (r#"{"userid": 1}"#, r#"{"userId": 1}"#),
        (r#"{"user_id": "1", "stauts": "Shipped"}"#, r#"{"userId": 1, "status": "shipped"}"#),
        (r#"{"userId": 1, "status": "in transit"}"#, r#"{"userId": 1, "status": "in_transit"}"#),
        (r#"{"userId": 1, "gift": "True", "zip": 10115}"#, r#"{"userId": 1, "gift": true, "zip": "10115"}"#),
        (r#"{"userId": 1, "tags": "a"}"#, r#"{"userId": 1, "tags": ["a"]}"#),
        (r#"{"userId": [1], "tags": "[\"a\", \"b\"]"}"#, r#"{"userId": 1, "tags": ["a", "b"]}"#),
        (
            r#"{"userId": 1, "items": {"SKU": "a", "count": "2"}}"#,
            r#"{"userId": 1, "items": [{"sku": "a", "count": 2}]}"#,
        ),
        ("{'userId': '1', status: PENDING,}", r#"{"userId": 1, "status": "pending"}"#),
        (r#"{"userId": 1, "zip": 01234}"#, r#"{"userId": 1, "zip": "01234"}"#),
    ];
    assert_first(&under("json", &order()), &cases);
}

#[test]
fn the_schema_places_brackets() {
    let cases = [
        (r#"{"first": {"sku": "a", "userId": 1}"#, r#"{"first": {"sku": "a"}, "userId": 1}"#),
        (r#"{"userId": 1, "first": {"sku": "a", "zip": "b"}"#, r#"{"userId": 1, "first": {"sku": "a"}, "zip": "b"}"#),
        (r#"{"userId": 1, "tags": "a"]}"#, r#"{"userId": 1, "tags": ["a"]}"#),
        (r#"{"userId": 1, "tags": "a", "b"}"#, r#"{"userId": 1, "tags": ["a", "b"]}"#),
        (r#"{"items": [{"sku": "a", "userId": 1}]}"#, r#"{"items": [{"sku": "a"}], "userId": 1}"#),
        (r#"{"first": {"sku": "a"}, "count": 2, "userId": 1}"#, r#"{"first": {"sku": "a", "count": 2}, "userId": 1}"#),
    ];
    assert_first(&under("json", &order()), &cases);
}

#[test]
fn a_bracket_is_placed_far_before_the_error() {
    let tags = vec!["\"t\""; 400].join(",");
    let text = |closer| format!(r#"{{"first":{{"sku":"a"{closer},"userId":1,"tags":[{tags}]}}"#);
    assert_first(&under("json", &order()), &[(&text(""), &text("}"))]);
}

#[test]
fn a_union_is_mended_towards_its_tag() {
    let branch = |tag: &str, key: &str, kind: &str| json!({"properties": {"kind": {"const": tag}, key: {"type": kind}}, "required": ["kind", key]});
    let pets = under("json", &json!({"oneOf": [branch("cat", "lives", "integer"), branch("dog", "good", "boolean")]}));
    let cases = [
        (r#"{"kind": "Cat", "lives": "9"}"#, r#"{"kind": "cat", "lives": 9}"#),
        (r#"{"kind": "dog"}"#, r#"{"kind": "dog", "good": false}"#),
    ];
    assert_first(&pets, &cases);
}

#[test]
fn what_is_missing_is_a_placeholder() {
    let schema = json!({
        "properties": {
            "a": {"type": "string"},
            "b": {"type": "integer", "exclusiveMinimum": 4},
            "c": {"properties": {"d": {"enum": ["x", "y"]}}, "required": ["d"]},
        },
        "required": ["a", "b", "c"],
    });
    let language = under("json", &schema);
    for text in ["{}", r#"{"a":"#] {
        let answer = repair(&language, text, &Options::new());
        let value: Value = serde_json::from_str(&answer.results[0].text).unwrap();
        assert_eq!(value, json!({"a": "", "b": 5, "c": {"d": "x"}}));
        assert!(answer.results[0].has_placeholder());
    }
    assert_first(&language, &[("{\n  \"b\": 7,\n  \"c\": 1\n}", "{\n  \"b\": 7,\n  \"c\": 1,\n  \"a\": \"\"\n}")]);
}

#[test]
fn no_value_is_dropped_or_replaced_to_conform() {
    let language = under("json", &order());
    let cases = [
        (r#"{"userId": "seven"}"#, "/userId"),
        (r#"{"userId": 1, "status": "lost"}"#, "/status"),
        (r#"{"userId": 1, "colour": "red""#, "/colour"),
        (r#"{"userId": 1 "zip": null}"#, "/zip"),
        (r#"{"userId": 1, "Zip": "a", "ZIP": "b"}"#, "/Zip"),
    ];
    for (text, path) in cases {
        let answer = repair(&language, text, &Options::new());
        assert_eq!((answer.status, answer.exhaustive), (Status::None, false), "{text}: {:?}", texts(&answer));
        assert!(answer.errors.iter().any(|error| error.message.contains(path)), "{text}: {:?}", answer.errors);
    }
    // Inside an array the value would be out of this schema's sight.
    let untyped = under("json", &json!({"properties": {"age": {"minimum": 0}}}));
    assert_eq!(repair(&untyped, r#"{"age": -5"#, &Options::new()).status, Status::None);
    let places = under("json", &json!({"enum": ["Iraq", "us-east-1", "inactive"]}));
    for text in ["\"Iran\"", "\"us-east-2\"", "\"active\""] {
        assert_eq!(repair(&places, text, &Options::new()).status, Status::None, "{text}");
    }
}

#[test]
fn evidence_never_makes_conforming_text_invalid() {
    let text = r#"{"userId": 1, "first": {"sku": "a", "zip": "b", "Count": 1}}"#;
    let answer = repair(&under("json", &order()), text, &Options::new());
    assert_eq!(answer.status, Status::Valid);
    assert_eq!(answer.notes, ["the schema does not list the key `Count`; `count` may be meant"]);
}

#[test]
fn a_cut_in_a_listed_key_or_value_is_finished() {
    let cases = [
        (r#"{"userId": 1, "status": "shi"#, r#"{"userId": 1, "status": "shipped"}"#),
        (r#"{"userId": 1, "ta"#, r#"{"userId": 1, "tags": []}"#),
    ];
    assert_first(&under("json", &order()), &cases);
}

#[test]
fn each_error_has_its_own_fix_even_beside_one_that_has_none() {
    let answer =
        repair(&under("json", &order()), r#"{"userid": 1, "gift": "true", "status": "lost"}"#, &Options::new());
    let fixes: Vec<_> = answer.errors.iter().map(|error| Some(&*error.fixes.first()?.edits[0].text)).collect();
    assert_eq!(fixes, [Some("\"userId\""), Some("true"), None]);
}

#[test]
fn comments_stay_and_each_line_conforms() {
    let commented = ("{\n  // who\n  \"userid\": \"1\", /* } */\n}", "{\n  // who\n  \"userId\": 1, /* } */\n}");
    assert_first(&under("jsonc", &order()), &[commented]);
    let lines = under("jsonl", &order());
    assert_first(&lines, &[("{\"userId\": \"1\"}\n{\"UserId\": 2\n", "{\"userId\": 1}\n{\"userId\": 2}\n")]);
    assert_eq!(lines.check("{\"userId\": 1}\n{}\n", &Options::new()).unwrap().errors[0].line, 2);
}

#[test]
fn holes_take_what_the_schema_lists() {
    let language = under("json", &order());
    let complete = |text| language.complete(text, &Options::new()).unwrap();
    let statuses =
        ["pending", "shipped", "in_transit"].map(|status| format!(r#"{{"userId": 1, "status": "{status}"}}"#));
    assert_eq!(texts(&complete(r#"{"userId": 1, "status": _}"#)), statuses);
    assert_eq!(texts(&complete("{_: 1}")), [r#"{"userId": 1}"#]);
    assert_eq!(complete(r#"{"userId": "1", "gift": _}"#).status, Status::None);
}

#[test]
fn the_next_tokens_are_those_that_the_schema_allows() {
    let language = under("json", &order());
    let next = |marked: &str| {
        let next = language.next(&marked.replace('|', ""), marked.find('|').unwrap(), &Options::new()).unwrap();
        assert!(!next.exhaustive);
        next.tokens.join(" ")
    };
    assert_eq!(next(r#"{"first": {|"#), r#""sku" "count" STRING"#);
    assert_eq!(next(r#"{"first": {|, "sku": "a"}"#), r#""count" STRING"#);
    assert_eq!(next(r#"{"st|"}"#), r#""status""#);
    assert_eq!(next(r#"{"status": |"#), r#""pending" "shipped" "in_transit""#);
    assert_eq!(next(r#"{"gift": |"#), "true false null");
    assert_eq!(next(r#"{"gift": true |"#), ",");
}

#[test]
fn the_other_questions_honour_it_or_say_that_they_cannot() {
    let language = under("json", &json!({"items": {"type": "boolean"}, "type": "array"}));
    let options = Options::new();
    assert_eq!(language.parse("[1]", &options).unwrap().status, Status::Invalid);
    assert_eq!(language.document("[1]", &options).unwrap().status().unwrap(), Status::Invalid);
    assert_eq!(language.count("[_]", Task::Complete, &options).unwrap(), Count::Exact(2u8.into()));
    assert!(matches!(language.count("[]", Task::Repair, &options), Ok(Count::AtMost(_))));
    assert!(matches!(language.encode("[_]", Task::Complete, &options), Err(Error::Usage(_))));
    let drawn = language.sample("[_]", Task::Complete, &options).unwrap();
    let listed = language.complete("[_]", &Options::new().engine(Engine::Chart)).unwrap();
    for answer in [drawn, listed] {
        let mut found = texts(&answer);
        found.sort_unstable();
        assert_eq!((found, answer.exhaustive), (vec!["[false]", "[true]"], false));
    }
    let others = builtin("json").and(&language.complement().unwrap()).unwrap();
    assert_validity(&others, &["[1]"], &["[true]", "[1"]);
    assert!(matches!(builtin("python").with_schema(&Schema::from_json("{}").unwrap()), Err(Error::Usage(_))));
}

#[test]
fn a_bad_schema_is_an_error_with_its_place() {
    let cases = [
        ("{\n \"type\": ", "is not JSON", 2),
        ("{\n \"items\": {\n  \"type\": \"text\"}}", "not valid at `/items/type`", 3),
        ("{\n \"$ref\": \"#/$defs/a\"}", "`#/$defs/a` does not resolve", 2),
        ("{\n \"$ref\": \"other.json\"}", "opens no file", 2),
        ("{\n \"$ref\": \"https://schemas.invalid/a.json#/b\"}", "nothing is ever fetched", 2),
        ("{\n \"pattern\": \"(\"}", "not valid at `/pattern`", 2),
    ];
    for (text, cause, line) in cases {
        let message = Schema::from_json(text).unwrap_err().to_string();
        assert!(message.contains(cause) && message.contains(&format!("schema:{line}:")), "{message}");
    }
}

#[test]
fn references_lead_to_local_files() {
    let folder = tempfile::Builder::new().prefix("a b%").tempdir().unwrap();
    let write = |name: &str, schema: Value| std::fs::write(folder.path().join(name), schema.to_string()).unwrap();
    std::fs::create_dir(folder.path().join("v1")).unwrap();
    write("order.json", order());
    write("v1/plain.json", json!({"items": {"$ref": "../order.json"}}));
    write("v1/named.json", json!({"$id": "https://schemas.invalid/v1/named.json", "items": {"$ref": "../order.json"}}));
    write("v1/broken.json", json!({"$ref": "gone.json"}));
    for name in ["v1/plain.json", "v1/named.json"] {
        let language = builtin("json").with_schema(&Schema::load(folder.path().join(name)).unwrap()).unwrap();
        assert_first(&language, &[(r#"[{"userId": 1, "Zip": "a"}]"#, r#"[{"userId": 1, "zip": "a"}]"#)]);
    }
    let message = Schema::load(folder.path().join("v1/broken.json")).unwrap_err().to_string();
    assert!(message.contains("`gone.json` does not resolve: there is no file"), "{message}");
}

#[test]
fn a_recursive_union_is_not_explained_branch_by_branch() {
    let operator = |name| json!({"type": "object", "properties": {"op": {"const": name}, "arg": {"$ref": "#"}}});
    let terms = under("json", &json!({"anyOf": [{"type": "integer"}, operator("a"), operator("b"), operator("c")]}));
    let term = |leaf: &str| format!("{}{leaf}{}", r#"{"op": "c", "arg": "#.repeat(12), "}".repeat(12));
    assert_first(&terms, &[(&term("\"1\""), &term("1"))]);
    let errors = terms.check(&term("null"), &Options::new()).unwrap().errors;
    assert!(errors[0].message.ends_with(&format!("`{}`", "/arg".repeat(12))), "{errors:?}");
}

#[test]
fn deep_and_recursive_schemas_keep_to_the_stack() {
    let nested = |depth: usize, inner: &str| format!("{}{inner}{}", "[".repeat(depth), "]".repeat(depth));
    let tree = under("json", &json!({"anyOf": [{"type": "integer"}, {"type": "array", "items": {"$ref": "#"}}]}));
    assert_first(&tree, &[(&nested(900, "\"1\""), &nested(900, "1"))]);
    assert!(tree.check(&nested(5_000, "1"), &Options::new()).unwrap().stopped);
    assert!(matches!(tree.repair(&nested(5_000, "1"), &Options::new()), Err(Error::Limit(_))));

    let deep = format!("{}{{\"type\": \"integer\"}}{}", "{\"items\": ".repeat(900), "}".repeat(900));
    let deep = builtin("json").with_schema(&Schema::from_json(&deep).unwrap()).unwrap();
    assert_first(&deep, &[(&nested(900, "\"1\""), &nested(900, "1"))]);

    let link = |index: usize| (index.to_string(), json!({"allOf": [{"$ref": format!("#/$defs/{}", index + 1)}]}));
    let mut links: serde_json::Map<_, _> = (0..5_000).map(link).collect();
    links.insert("5000".into(), json!({"type": "array", "items": {"type": "integer"}}));
    assert_first(&under("json", &json!({"$ref": "#/$defs/0", "$defs": links})), &[("[\"1\"", "[1]")]);
    assert_first(&under("json", &json!({"$ref": "#"})), &[("[1", "[1]")]);
}
