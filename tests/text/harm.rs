//! An answer says what its edits lose and invent, and when the text is in another language.

use crate::support::*;
use spackle::{Edit, Engine, Language, Options};

fn edits(language: &str, text: &str) -> Vec<Edit> {
    repair(&builtin(language), text, &Options::new().top(1)).results.remove(0).edits
}

#[test]
fn an_edit_is_lossy_when_it_loses_a_word_a_number_a_string_or_a_comment() {
    let is_lossy = |language, text| edits(language, text).iter().any(|edit| edit.lossy);
    for (language, text) in
        [("json", "[1 /* one */]"), ("json", "[NaN]"), ("json", "Here it is: [1, 2]"), ("python", "var a = 1")]
    {
        assert!(is_lossy(language, text), "{text}");
    }
    for (language, text) in [("json", "[True, None, 0x1F, 'a', b,]"), ("python", "whlie a && b:\n  f(1")] {
        assert!(!is_lossy(language, text), "{text}");
    }
}

#[test]
fn every_result_that_loses_a_word_or_comments_one_out_says_so() {
    let python = builtin("python");
    for (text, word) in [("f(alpha beta)", "beta"), ("a = 1\n// why not\n", "why"), ("a = '\"' ' # gone '\"", "gone")] {
        for result in repair(&python, text, &Options::new().top(30)).results {
            let code = result
                .text
                .lines()
                .map(|line| if line.contains(['\'', '"']) { line } else { line.split('#').next().unwrap() });
            assert!(result.is_lossy() || code.collect::<String>().contains(word), "{:?}", result.text);
        }
    }
}

#[test]
fn the_exact_engines_mark_losses_too() {
    for (language, text, dropped) in [("json", "[1 2]", "[1]"), ("boolean", "true false", "true")] {
        let answer = repair(&builtin(language), text, &Options::new().engine(Engine::Chart).all().max_edits(1));
        assert!(answer.results.iter().any(|result| result.text == dropped && result.is_lossy()));
        assert!(answer.results.iter().filter(|result| result.text.len() > text.len()).all(|result| !result.is_lossy()));
    }
}

#[test]
fn a_value_that_is_made_up_is_a_placeholder() {
    for text in ["", r#"{"a": }"#, r#"{"a""#] {
        let answer = repair(&builtin("json"), text, &Options::new().top(2));
        assert!(answer.results[0].has_placeholder(), "{text}");
    }
    assert!(!edits("python", "def f:\n  pass")[0].placeholder);
}

#[test]
fn conversions_are_named_and_prose_is_none() {
    let conversion = |text| edits("json", text).remove(0).conversion;
    assert_eq!(conversion("```json\n[1]\n```").as_deref(), Some("fence"));
    assert_eq!(conversion("{\"a\": 1}\n{\"a\": 2}").as_deref(), Some("several documents"));
    assert_eq!(conversion("Here:\n```json\n[1]\n```"), None);
}

#[test]
fn another_language_is_called_foreign() {
    for (language, text, reason) in [
        ("json", " \n", "empty"),
        ("json", "[\n<<<<<<< ours\n1\n=======\n2\n>>>>>>> theirs\n]", "conflict"),
        ("json", "key: value\nlist:\n  - 1\n", "YAML"),
        ("json", "{\"a\": {{ value }}}", "template"),
        ("jsonl", "{\n  \"a\": 1\n}\n", "several lines"),
        ("python", "#!/bin/sh\necho hello there\n", "interpreter"),
        ("python", "x = 1\n%timeit f(x)\n", "magics"),
    ] {
        let language = builtin(language);
        for answer in [language.check(text, &Options::new()), language.repair(text, &Options::new())] {
            assert!(answer.unwrap().foreign.is_some_and(|why| why.contains(reason)), "{text}");
        }
    }
    for (language, text) in [("json", "{\"a\": \"{{ value }}\",}"), ("python", "s = '''\n<<<<<<< a\n'''\nf(s")] {
        assert_eq!(builtin(language).check(text, &Options::new()).unwrap().foreign, None);
    }
}

#[test]
fn too_many_errors_stop_the_search_unless_it_is_forced() {
    let script = |n| {
        format!(
            "function f{n}(a) {{\n  for (let i = 0; i < a.length; i++) {{ a[i] = a[i] ? new B(i) : x => {{ return !x; }}; }}\n}}\n"
        )
    };
    let (python, text) = (builtin("python"), (0..40).map(script).collect::<String>());
    let answer = python.repair(&text, &Options::new().top(1)).unwrap();
    assert!(answer.foreign.is_some_and(|why| why.contains("too many")) && answer.results.is_empty() && !answer.stopped);
    let forced = python.repair(&text, &Options::new().top(1).force(true)).unwrap();
    assert!(forced.errors.len() > answer.errors.len());
    let commas = format!("[{}]", "1 ".repeat(3_000));
    assert_eq!(builtin("json").repair(&commas, &Options::new().top(1)).unwrap().foreign, None);
}

#[test]
fn jsonc_keeps_its_comments() {
    let jsonc = builtin("jsonc");
    assert_validity(&jsonc, &["// a\n{\"a\": [1,], /* b */}", "", "/* only */"], &["[,]", "# a\n1", "/* open"]);
    assert_first(&jsonc, &[("// a\n{\"a\": 1 // b\n \"c\": 2} // d", "// a\n{\"a\": 1, // b\n \"c\": 2} // d")]);
    assert_eq!(Language::builtin_for_path("a/.vscode/tasks.json"), Some("jsonc"));
    assert_eq!(Language::builtin_for_path("a/vscode/tasks.json"), Some("json"));
}

#[test]
fn jsonl_is_mended_a_line_at_a_time() {
    let jsonl = builtin("jsonl");
    assert_validity(&jsonl, &["", "1\r\n\n[2]", "{}\n"], &["[1,\n2]", "1 2"]);
    let answer = repair(&jsonl, "[1\r\n{\"a\": \"b\n\n{'c': 2}\n", &Options::new().top(1));
    assert_eq!(answer.results[0].text, "[1]\r\n{\"a\": \"b\"}\n\n{\"c\": 2}\n");
    assert_eq!(answer.errors.iter().map(|error| error.line).collect::<Vec<_>>(), [1, 2, 4]);
}
