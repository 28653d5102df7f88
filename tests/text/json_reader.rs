//! The one-pass reader: strings keep their content at any length, and it agrees with the search.

use crate::support::*;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::{Value, json};
use spackle::{JsonReading, JsonStream, Language, Options, Status};

fn best(language: &Language, text: &str) -> Option<Value> {
    let answer = repair(language, text, &Options::new().top(1));
    answer.results.first().map(|best| serde_json::from_str(&best.text).unwrap())
}

fn assert_meant(cases: &[(&str, Value)]) {
    let json = builtin("json");
    let wrong = cases.iter().map(|(text, meant)| (text, best(&json, text), meant));
    let wrong: Vec<_> = wrong.filter(|(_, got, meant)| got.as_ref() != Some(meant)).collect();
    let wrong: Vec<_> = wrong.iter().map(|(text, got, _)| format!("{text:?} gave {}", json!(got))).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn what_a_string_holds_decides_what_its_backslashes_are() {
    assert_meant(&[
        (r#"{"c":"a\nb \d"}"#, json!({"c": "a\nb \\d"})),
        (
            r#"["try:\n  re.sub(\"\s+\")\nexcept E as e:\n  pass"]"#,
            json!(["try:\n  re.sub(\"\\s+\")\nexcept E as e:\n  pass"]),
        ),
        (r#"["\bword\d\b"]"#, json!([r"\bword\d\b"])),
        (
            r#"["C:\Program Files\new\tool.exe", "src\test\Main.java"]"#,
            json!([r"C:\Program Files\new\tool.exe", r"src\test\Main.java"]),
        ),
        (r#"["\\server\share\new"]"#, json!([r"\\server\share\new"])),
        (r#"["import os\nopen('C:\data\new')\n"]"#, json!(["import os\nopen('C:\\data\\new')\n"])),
        (r#"["So:\n$\frac{1}{2} \times \alpha$\nDone"]"#, json!(["So:\n$\\frac{1}{2} \\times \\alpha$\nDone"])),
        (
            r#"["one\ntwo\_three", "copy C:\temp\a.txt D:\new\b.txt"]"#,
            json!(["one\ntwo_three", r"copy C:\temp\a.txt D:\new\b.txt"]),
        ),
        (r#"{"tool\_name": "read\_file"}"#, json!({"tool_name": "read_file"})),
        (r"{'a': 'x\x1b[0m \'q\' \U0001f600'}", json!({"a": "x\u{1b}[0m 'q' 😀"})),
        ("[\"a = 1\nb = 2\nprint(\"x\\n\")\n\"]", json!(["a = 1\nb = 2\nprint(\"x\\n\")\n"])),
        // Here the search reads the string, since the error before it has several readings.
        (r#"[1,, "a\nb \d"]"#, json!([1, "a\nb \\d"])),
    ]);
}

#[test]
fn a_string_of_any_length_keeps_its_lines_and_quotes() {
    let code = "def f(d):\n    \"\"\"Say \"hi\".\"\"\"\n    e = {\"k\": \"v\", \"l\": [\"w\", '\"']}\n    return \", \".join(d[\"k\"])\n";
    for content in ["one more line\n".repeat(5_000), "he said \"yes\", and ".repeat(2_000), code.repeat(300)] {
        let call = format!(r#"{{"path": "a.py", "old": "{content}", "new": "{content}x", "n": 1}}"#);
        let meant = json!({"path": "a.py", "old": content, "new": format!("{content}x"), "n": 1});
        let fenced = format!("Here it is:\n```json\n{call}\n```\nAnything else?");
        let with_other_errors = call.replacen(',', ",,", 1).replace(r#""n": 1"#, r#""n": 0x1"#);
        for text in [&call, &fenced, &with_other_errors] {
            assert!(best(&builtin("json"), text) == Some(meant.clone()), "{:?}", &text[..80]);
        }
        assert_eq!(builtin("json").check(&call, &Options::new()).unwrap().errors.len(), 2);
    }
}

#[test]
fn quotes_and_brackets_go_where_the_text_shows() {
    assert_meant(&[
        (r#"{"screen": "27"", "pipe": "3" long", "n": 3}"#, json!({"screen": "27\"", "pipe": "3\" long", "n": 3})),
        (r#"["Mon", "Tue" Wed", "Thu"]"#, json!(["Mon", "Tue", "Wed", "Thu"])),
        (r#"["a1""b2"]"#, json!(["a1", "b2"])),
        (r#"{"m": "one " + "two"}"#, json!({"m": "one two"})),
        (r#"[{"h": ""One two"}, {"h": ""Three"}]"#, json!([{"h": "One two"}, {"h": "Three"}])),
        (r#"{"text":"xs[0]\n"],"mode":"w"}"#, json!({"text": "xs[0]\n", "mode": "w"})),
        (r#"{"tags": "a"]}"#, json!({"tags": ["a"]})),
        ("{\n  \"a\": {\n    \"b\": [\n      1,\n  \"c\": 2\n}", json!({"a": {"b": [1]}, "c": 2})),
        ("```json\n{\n  \"a\": {\n    \"b\": [\n      1,\n  \"c\": 2\n}\n```", json!({"a": {"b": [1]}, "c": 2})),
        (
            r#"{"cat": ["name": "Tom"], "tags": {"red", "old"}}"#,
            json!({"cat": {"name": "Tom"}, "tags": ["red", "old"]}),
        ),
        ("{\n  \"hosts\": [\"a.test]\"\n}\n", json!({"hosts": ["a.test"]})),
        ("{'memo': 'at the back do", json!({"memo": "at the back do"})),
    ]);
}

#[test]
fn a_valid_document_in_a_fence_wins_over_brackets_in_the_prose() {
    let proses =
        ["It opens with \"[\".", "Use {\"x\": or [\"y", "[1, 2] are the ids", "See a] and b}:", "{name} is ['a', b"];
    for prose in proses {
        let text = format!("{prose}\n```json\n{{\"ok\": true}}\n```\n{prose}");
        assert_meant(&[(&text, json!({"ok": true}))]);
    }
    assert_meant(&[("It starts with \"[\".\n{\"ok\": true}", json!({"ok": true}))]);
}

#[test]
fn prose_and_tables_are_foreign() {
    for text in [
        "Sorry, I cannot help.",
        "Sorry.",
        "No, thanks",
        "I cannot do that [policy].",
        "抱歉，我无法帮助。",
        "item,cost\ntea,3\n",
        "1;2\n3;4\n",
    ] {
        assert!(repair(&builtin("json"), text, &Options::new().top(1)).foreign.is_some(), "{text}");
    }
}

#[test]
fn an_answer_says_whether_the_text_was_cut() {
    let is_cut = |text: &str| repair(&builtin("json"), text, &Options::new().top(1)).cut;
    for text in [
        r#"{"c": "git push origin fea"#,
        "[1, 2,",
        "{\"a\": [1]\n",
        "```json\n[0x1, {\"a\": 1",
        "\"abc",
        "{\"a\": 1}\n{\"a\": \"x",
    ] {
        assert!(is_cut(text), "{text}");
    }
    for text in
        ["[1 2]", "[1]", r#"{"a": 1]"#, r#"{"a": "x}"#, "{\"a\": 1}\n{\"a\": 2}", r#""a": 1"#, "Here: [\"a\"] ok"]
    {
        assert!(!is_cut(text), "{text}");
    }
}

/// A record whose keys are all different, as those of real ones mostly are.
fn record(rng: &mut Pcg64, keys: &mut Vec<&'static str>, depth: u32) -> Value {
    let members = (0..rng.random_range(1..4)).filter_map(|_| {
        let key = keys.pop()?;
        let scalars =
            [json!("red"), json!("New York"), json!("a/b.txt"), json!(12), json!(-0.5), json!(true), json!(null)];
        let value = match rng.random_range(0..if depth < 2 { 4 } else { 2 }) {
            2 => (0..rng.random_range(2..4)).map(|_| scalars.choose(rng).unwrap().clone()).collect(),
            3 => record(rng, keys, depth + 1),
            _ => scalars.choose(rng).unwrap().clone(),
        };
        Some((key, value))
    });
    members.collect()
}

/// A record, and its text with one slip.
pub fn slipped(rng: &mut Pcg64) -> (Value, String) {
    let slips = [
        (",", ""),
        (":", ""),
        ("}", ",}"),
        ("]", "}"),
        ("true", "True"),
        ("null", "None"),
        ("\"red\"", "'red'"),
        ("\"red\"", "red"),
        ("\"red\"", "\"red"),
        ("\"New York\"", "New York\""),
        ("\"name\"", "name"),
        ("\"size\"", "\"size"),
        (",", ", /* why */"),
    ];
    loop {
        let meant = record(rng, &mut vec!["tags", "path", "kind", "port", "city", "mode", "size", "name"], 0);
        let mut text =
            if rng.random() { format!("{meant:#}") } else { meant.to_string().replace(',', ", ").replace(':', ": ") };
        let (old, new) = slips.choose(rng).unwrap();
        if let Some(&(at, _)) = text.match_indices(old).collect::<Vec<_>>().choose(rng) {
            text.replace_range(at..at + old.len(), new);
            return (meant, text);
        }
    }
}

#[test]
fn the_reader_has_the_value_of_the_search() {
    let file = |name: &str| std::fs::read(format!("{}/grammars/json/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let settings = String::from_utf8(file("json.toml")).unwrap().replacen("reader = \"json\"\n", "", 1);
    let files = [("json.toml", settings.into()), ("json.lark", file("json.lark")), ("json.model", file("json.model"))];
    let search = Language::from_files("json.toml", files.iter().map(|(name, bytes)| (*name, &bytes[..]))).unwrap();
    let json = builtin("json");
    let mut rng = Pcg64::seed_from_u64(1);
    let (mut read, mut agreed) = (0, 0);
    for case in 0..600 {
        let (meant, mut text) = slipped(&mut rng);
        let is_cut = case % 4 == 0;
        if is_cut {
            text = meant.to_string();
            text.truncate(rng.random_range(1..text.len()));
        }
        let Some(reading) = JsonReading::new(&text) else { continue };
        let (value, searched) =
            (serde_json::from_str::<Value>(&reading.value().to_string()).unwrap(), best(&search, &text));
        // They may differ only where the search is wrong.
        assert!(Some(&value) == searched.as_ref() || value == meant, "{text:?} gave {value}, not {searched:?}");
        assert_eq!(repair(&json, &text, &Options::new().top(1 + case % 3)).results[0].text, reading.text());
        read += 1;
        agreed += usize::from(Some(value) == searched);
    }
    assert!(read > 560 && agreed > 540, "{read} {agreed}");
}

#[test]
fn any_text_that_the_reader_takes_becomes_valid_and_has_its_value() {
    let pieces = [
        "{", "}", "[", "]", "(", ")", ",", ":", "\"", "\"", "'", "\\", "\\u", "\"a\"", "\"b\": ", "c", "é", "1", "-",
        ".", "e", "tr", "None", " ", "\n", "\n  ", "\r", "//", "/*", "*/", "# ", "```", "C:\\", "\\n",
    ];
    let languages = ["json", "jsonc", "jsonl", "json5"].map(builtin);
    let mut rng = Pcg64::seed_from_u64(2);
    for case in 0..60_000 {
        let mut text = if case % 2 == 0 { slipped(&mut rng).1 } else { ["{", "[", "{\"k\": "][case % 3].into() };
        for _ in 0..rng.random_range(0..if case % 2 == 0 { 3 } else { 9 }) {
            let at =
                if case % 2 == 0 { text.floor_char_boundary(rng.random_range(0..=text.len())) } else { text.len() };
            let end = text.floor_char_boundary(at + rng.random_range(0..2));
            text.replace_range(at..end, pieces.choose(&mut rng).unwrap());
        }
        let mut stream = JsonStream::new();
        text.as_bytes().chunks(1 + case % 5).for_each(|chunk| stream.push(chunk).unwrap());
        if case % 199 == 0 {
            repair(&languages[case % 4], &text, &Options::new().top(1));
        }
        let typed = serde_json::from_str::<Value>(&text).ok();
        let Some(reading) = JsonReading::new(&text) else {
            assert!(typed.is_none(), "{text:?}");
            continue;
        };
        assert!(languages[0].is_valid(&reading.text()), "{text:?} gave {:?}", reading.text());
        assert!(typed.is_none() || reading.edits().is_empty(), "{text:?}");
        if let Ok(value) = serde_json::from_str::<Value>(&reading.text()) {
            assert_eq!(serde_json::from_str::<Value>(&reading.value().to_string()).unwrap(), value, "{text:?}");
        }
    }
}

#[test]
fn a_line_of_json_lines_may_end_in_a_carriage_return() {
    let lines = builtin("jsonl");
    assert_validity(&lines, &["{\"a\":1}\r{\"a\":2}\r", "1\r\n\r\n2"], &["[1,\r2]"]);
    assert_first(
        &lines,
        &[("{\"a\":1\r{\"a\":0x2}\r", "{\"a\":1}\r{\"a\":2}\r"), ("// log\r\n[1]\r\n# end", "[1]\r\n")],
    );
}

#[test]
fn json5_is_a_language_of_its_own() {
    let json5 = builtin("json5");
    let valid = [
        "{a1:2, $b: 'x\\\ny', null: +.5e1, NaN: -Infinity, é\\u0041: [0xFF, 5., NaN,], /* c */ 'k': \"\\x41\\d\t\",} // end",
        "\u{feff}\u{a0}''",
    ];
    assert_validity(&json5, &valid, &["", "{a-b: 1}", "[01]", "['\\1']", "'a\nb'", "[a]", "[,]", "{1: 2}", "# c\n1"]);
    let cases = [
        ("{\n  // why\n  a: 0x1F\n  b: 'x',\n}", "{\n  // why\n  a: 0x1F,\n  b: 'x',\n}"),
        ("{max-age: True, t: 'it's\nfine', u: [.5, 'c", "{\"max-age\": true, t: 'it\\'s\\nfine', u: [.5, 'c']}"),
    ];
    assert_first(&json5, &cases);
    assert_eq!(Language::builtin_for_path("renovate.json5"), Some("json5"));
    assert_eq!(builtin("json").check("{a: 1}", &Options::new()).unwrap().status, Status::Invalid);
}
