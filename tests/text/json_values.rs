//! JSON from programs and language models keeps every value.

use crate::support::*;
use serde_json::Value;
use spackle::Options;

fn assert_values(cases: &[(&str, &str)]) {
    let json = builtin("json");
    let value = |text: &str| serde_json::from_str::<Value>(text).unwrap();
    let first = |broken| repair(&json, broken, &Options::new().top(1)).results.remove(0).text;
    let wrong: Vec<_> = cases
        .iter()
        .map(|&(broken, meant)| (broken, first(broken), meant))
        .filter(|(_, got, meant)| value(got) != value(meant))
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn bare_values_and_numbers_stay_whole() {
    assert_values(&[
        (r#"{"status": ok}"#, r#"{"status":"ok"}"#),
        (
            r#"{"v": 1.2.3, "ip": 10.0.0.1, "t": 12:30:45, "d": 2025-03-14T10:20:30+02:00}"#,
            r#"{"v":"1.2.3","ip":"10.0.0.1","t":"12:30:45","d":"2025-03-14T10:20:30+02:00"}"#,
        ),
        (
            r#"{"mail": a.b@c.org, "w": 5 kg, "p": 45%, "c": #ff00aa, "m": $5.99}"#,
            r##"{"mail":"a.b@c.org","w":"5 kg","p":"45%","c":"#ff00aa","m":"$5.99"}"##,
        ),
        ("[red, green, dark blue]", r#"["red","green","dark blue"]"#),
        (r#"{"a": New York, "b": /usr/bin/env, "c": v1.2}"#, r#"{"a":"New York","b":"/usr/bin/env","c":"v1.2"}"#),
        (
            r#"{"a": 1/2, "b": 007, "c": -.5, "d": 5., "e": +3, "f": 0b101}"#,
            r#"{"a":"1/2","b":"007","c":-0.5,"d":5.0,"e":3,"f":5}"#,
        ),
        (r#"{"x": 1 + 2, "y": 3 * 4}"#, r#"{"x":"1 + 2","y":"3 * 4"}"#),
        (r#"{"phone": +1 555 123 4567}"#, r#"{"phone":"+1 555 123 4567"}"#),
        (r#"{"id": 550e8400-e29b-41d4-a716-446655440000}"#, r#"{"id":"550e8400-e29b-41d4-a716-446655440000"}"#),
        (r#"{"n": 1,234,567}"#, r#"{"n":1234567}"#),
        ("[1,234,567 8]", "[1,234,567,8]"),
        (r#"{1: "a", 2: "b"}"#, r#"{"1":"a","2":"b"}"#),
        ("{a:1,b:x,c:[y,z]}", r#"{"a":1,"b":"x","c":["y","z"]}"#),
        (r#"{"t": truthy, "n": nullable, "u": none}"#, r#"{"t":"truthy","n":"nullable","u":"none"}"#),
        (r#"{"naam": José Müller, "城市": 北京}"#, r#"{"naam":"José Müller","城市":"北京"}"#),
    ]);
}

#[test]
fn a_string_is_read_one_way() {
    assert_values(&[
        (r#"{"p": "C:\Users\tom"}"#, r#"{"p":"C:\\Users\\tom"}"#),
        (r#"{"p": "$\alpha \times$"}"#, r#"{"p":"$\\alpha \\times$"}"#),
        (r#"{"p": "C:\", "q": 1}"#, r#"{"p":"C:\\","q":1}"#),
        ("{'p': 'C:\\data\\new'}", r#"{"p":"C:\\data\\new"}"#),
        (r#"{"p": C:\data\new}"#, r#"{"p":"C:\\data\\new"}"#),
        (r#"{""a"": ""b c"", ""n"": 1}"#, r#"{"a":"b c","n":1}"#),
        (r#"{"a": "b"", "c": 1}"#, r#"{"a":"b","c":1}"#),
        (r#"{"t": ""Dune" is good"}"#, r#"{"t":"\"Dune\" is good"}"#),
        (r#"{"t": "he said "hi""}"#, r#"{"t":"he said \"hi\""}"#),
        (r#"{"a: 1, "b": 2}"#, r#"{"a":1,"b":2}"#),
        (r#"{a": 1, b": "x"}"#, r#"{"a":1,"b":"x"}"#),
        (r#"{"a: "x", "b: "y"}"#, r#"{"a":"x","b":"y"}"#),
        (r#"{\"a\": \"x \\\"y\\\" z\\n\", \"b\": [1]}"#, r#"{"a":"x \"y\" z\n","b":[1]}"#),
        (r#"{\n  \"a\": 1\n}"#, r#"{"a":1}"#),
        (r#"{\n  "a": 1\n}"#, r#"{"a":1}"#),
        (r#""{"a": 1, "b": "x"}""#, r#"{"a":1,"b":"x"}"#),
        (r#"'{"a": 1}'"#, r#"{"a":1}"#),
        (r#"Result: [{\"a\": \"b\"}, {\"a\": \"c"#, r#"[{"a":"b"},{"a":"c"}]"#),
        ("{\"m\": \"a\" +\n \"b\" + \"c\"}", r#"{"m":"abc"}"#),
        ("{m: 'a' + 'b'}", r#"{"m":"ab"}"#),
        (
            r#"{"d": ISODate("2020-01-01"), "n": NumberLong(5), "e": new Date(3), "f": Decimal('1.5')}"#,
            r#"{"d":"2020-01-01","n":5,"e":3,"f":"1.5"}"#,
        ),
    ]);
}

#[test]
fn strings_hold_quotes_and_fences() {
    assert_values(&[
        (
            "{\"code\": \"Run:\n```python\nprint(\"hi\", x[\"a\"])\n```\nDone\", \"ok\": true}",
            r#"{"code":"Run:\n```python\nprint(\"hi\", x[\"a\"])\n```\nDone","ok":true}"#,
        ),
        (
            "```json\n{\"md\": \"Use:\n```json\n{\"a\": 1, \"b\": \"c\"}\n```\nend\", \"n\": 1}\n```",
            r#"{"md":"Use:\n```json\n{\"a\": 1, \"b\": \"c\"}\n```\nend","n":1}"#,
        ),
        (
            r#"{"h": "<a href="x" class="y" id="z" rel="q" title="w">t</a>", "n": 1}"#,
            r#"{"h":"<a href=\"x\" class=\"y\" id=\"z\" rel=\"q\" title=\"w\">t</a>","n":1}"#,
        ),
        (r#"{"args": "{"a": 1, "b": "x"}", "n": 2}"#, r#"{"args":"{\"a\": 1, \"b\": \"x\"}","n":2}"#),
    ]);
}

#[test]
fn documents_come_out_of_the_text_around_them() {
    assert_values(&[
        (r#"/**/ cb_12({"a": [1]});"#, r#"{"a":[1]}"#),
        ("var x = {a: 1};", r#"{"a":1}"#),
        ("callback([1,2])", "[1,2]"),
        ("<think>maybe {\"a\": 1}? or [2]</think>\nSure [1]: {\"a\": 2} Hope it helps :)", r#"{"a":2}"#),
        ("I think {\"a\": 1} no.</think>\n```json\n{\"a\": 2}\n```", r#"{"a":2}"#),
        (
            "<tool_call>\n{\"n\": \"a\"}\n</tool_call>\n<tool_call>\n{\"n\": \"b\"}\n</tool_call><|im_end|>",
            r#"[{"n":"a"},{"n":"b"}]"#,
        ),
        (r#"[TOOL_CALLS] [{"n": "a"}]</s>"#, r#"[{"n":"a"}]"#),
        (r#"<|python_tag|>{"n": 1}; {"n": 2}<|eom_id|>"#, r#"[{"n":1},{"n":2}]"#),
        (
            "First:\n```json\n{\"a\": 1}\n```\nand second, with \"x\": \n```json\n{\"a\": 2,}\n```\nDone.",
            r#"[{"a":1},{"a":2}]"#,
        ),
        ("Use {name} as in {\"x\": 0} so:\n```json\n{\"a\": [1, 2}\n```\nNote: {\"y\": 1} differs.", r#"{"a":[1,2]}"#),
        (r#"{"a":1}{"a":2}"#, r#"[{"a":1},{"a":2}]"#),
        ("[1,2]\n[3]\n", "[[1,2],[3]]"),
        ("{\"a\":1}\n{\"a\":2\n{\"a\":3}", r#"[{"a":1},{"a":2},{"a":3}]"#),
        ("{\"a\":1}\n{\"a\":\"x", r#"[{"a":1},{"a":"x"}]"#),
        (r#"[2025-01-01 12:00:01] INFO got {"a": 1}"#, r#"{"a":1}"#),
        ("data: {\"a\": 1}\n\ndata: {\"a\": 2}\n\ndata: [DONE]\n", r#"[{"a":1},{"a":2}]"#),
        ("Here you go:\n{\"a\": [1, 2\n\nLet me know!", r#"{"a":[1,2]}"#),
        ("```json\n{\"a\": [1, 2,", r#"{"a":[1,2]}"#),
        ("{'a': [1, 2,", r#"{"a":[1,2]}"#),
        ("{'a': 'x', 'b': 'hel", r#"{"a":"x","b":"hel"}"#),
    ]);
}

#[test]
fn data_beside_a_document_is_no_prose_and_no_key_is_doubled() {
    assert_values(&[
        (r#"{"a": 1}}, "b": 2}"#, r#"{"a":1,"b":2}"#),
        (r#"{"a": {"x": 1}}, "b": 2}"#, r#"{"a":{"x":1},"b":2}"#),
        (r#""a": 1, "b": {"c": 2}}"#, r#"{"a":1,"b":{"c":2}}"#),
        (r#";"a": 1, "b": ["c"]}"#, r#"{"a":1,"b":["c"]}"#),
        (r#""a": 1, "b": [2]"#, r#"{"a":1,"b":[2]}"#),
        (r#"{"id": 1}, {"id": 2}]"#, r#"[{"id":1},{"id":2}]"#),
        (r#"[{"id": 1}, "id": 2}]"#, r#"[{"id":1},{"id":2}]"#),
        (r#"[{"id": 1 {"id": 2}]"#, r#"[{"id":1},{"id":2}]"#),
        (r#"[{"id": 1, {"id": 2}]"#, r#"[{"id":1},{"id":2}]"#),
    ]);
}

#[test]
fn a_cut_drops_only_what_dangles() {
    assert_values(&[
        ("[10, 20,", "[10,20]"),
        (r#"{"name": 1, "name"#, r#"{"name":1}"#),
        (r#"{"a": -"#, r#"{"a":null}"#),
        ("[1.", "[1]"),
        (r#"["\ud83d"#, r#"[""]"#),
        (r#"{"a": "x}"#, r#"{"a":"x"}"#),
        (r#"{"a":"#, r#"{"a":null}"#),
        ("{", "{}"),
        (r#""abc"#, r#""abc""#),
    ]);
}
