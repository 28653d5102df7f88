use crate::support::*;
use spackle::Options;

#[test]
fn the_grammar_is_rfc_8259() {
    let valid = ["0", " -0.5e+10\n", "\"\\u00e9\\/\u{7f}\"", "[[], {}]", "{\"\": null, \"\": true}"];
    let invalid =
        ["", "01", "1.", "+1", "[1,]", "{a: 1}", "'a'", "\"\t\"", "\"\\x\"", "NaN", "[] []", "\u{c}[]", "[]//"];
    assert_validity(&builtin("json"), &valid, &invalid);
}

#[test]
fn punctuation_is_restored_where_the_layout_shows() {
    assert_first(
        &builtin("json"),
        &[
            (r#"{"a": 2"#, r#"{"a": 2}"#),
            (r#"{ "a": 2"#, r#"{ "a": 2 }"#),
            ("{\"a\": 1}\n{\"a\": 2}\n{\"a\": 3}\n", "[{\"a\": 1},\n{\"a\": 2},\n{\"a\": 3}]\n"),
            ("[1 2]", "[1, 2]"),
            ("[1 2 3]", "[1, 2, 3]"),
            ("[true false]", "[true, false]"),
            (r#"["a" "b"]"#, r#"["a", "b"]"#),
            (r#"{"a": [1, 2,], "b" 3}"#, r#"{"a": [1, 2], "b": 3}"#),
            (r#"{"tags":["x","y","size":3}"#, r#"{"tags":["x","y"],"size":3}"#),
            ("{\n  \"a\": {\n    \"b\": 1\n  ,\n  \"c\": 2\n}", "{\n  \"a\": {\n    \"b\": 1\n  },\n  \"c\": 2\n}"),
            ("{\n  \"a\": [\n    1\n  ]\n", "{\n  \"a\": [\n    1\n  ]\n}\n"),
        ],
    );
}

#[test]
fn strings_keep_all_of_their_text() {
    assert_first(
        &builtin("json"),
        &[
            (r#"{'a': 'it\'s "b"', 'c': True, 'd': None}"#, r#"{"a": "it's \"b\"", "c": true, "d": null}"#),
            (r#"{'a': {"b": [1, "c"], "d": "e"}}"#, r#"{"a": {"b": [1, "c"], "d": "e"}}"#),
            (r#"{name: "x", max-age: 3}"#, r#"{"name": "x", "max-age": 3}"#),
            (r#"{"parts":["pipe 3" long"]}"#, r#"{"parts":["pipe 3\" long"]}"#),
            (r#"{"hue":"red,green,"qty":4}"#, r#"{"hue":"red,green","qty":4}"#),
            (r#"{"url": http://a.b/c", "n": 1}"#, r#"{"url": "http://a.b/c", "n": 1}"#),
            (r#"{"path": "C:\data\new"}"#, r#"{"path": "C:\\data\\new"}"#),
            ("{\"a\": \"one\ntwo\"}", r#"{"a": "one\ntwo"}"#),
            ("{“a”: “b”}", r#"{"a": "b"}"#),
        ],
    );
}

#[test]
fn what_is_not_data_is_dropped() {
    assert_first(
        &builtin("json"),
        &[
            ("{\n  // why\n  \"a\": 1 /* x */\n}", "{\n  \"a\": 1\n}"),
            ("```json\n{\"city\":\"Oslo}\n```", r#"{"city":"Oslo"}"#),
            ("Here it is:\n```json\n[1]\n```\nAnything else?", "[1]"),
            ("Sure, the result is {\"a\": 1} as you asked.", r#"{"a": 1}"#),
        ],
    );
}

#[test]
fn a_document_that_is_cut_off_is_finished() {
    let deep = (r#"{"a": ["#.repeat(40) + "1", r#"{"a": ["#.repeat(40) + "1" + &"]}".repeat(40));
    let cases = [
        (r#"{"box":{"wi"#, r#"{"box":{"wi":null}}"#),
        (r#"[{"a": "som"#, r#"[{"a": "som"}]"#),
        ("[tr", "[true]"),
        ("{a: True,", r#"{"a": true}"#),
        (&deep.0, &deep.1),
    ];
    assert_first(&builtin("json"), &cases);
}

#[test]
fn holes_are_filled_and_a_radius_holds() {
    let json = builtin("json");
    let answer = json.complete("[1_ 2 _", &Options::new()).unwrap();
    assert_eq!((texts(&answer), answer.exhaustive), (vec!["[1, 2 ]"], true));
    let none = repair(&json, "[[[1", &Options::new().max_edits(1));
    assert!(none.results.is_empty() && none.exhaustive);
}
