use crate::support::*;
use spackle::{Cancel, Options, Status};

fn module(functions: usize) -> String {
    (0..functions)
        .map(|n| format!("def f{n}(rows):\n    if len(rows) > {n}:\n        return sum(rows[1:])\n    return None\n\n"))
        .collect()
}

#[test]
fn long_and_deep_texts_need_no_recursion() {
    let count = 100_000;
    assert!(builtin("json").is_valid(&("[".repeat(count) + &"]".repeat(count))));
    for grammar in
        ["start: \"a\" start | \"b\"", "start: start \"b\" | start \"a\" | \"a\"", "start: \"a\" start? | \"b\""]
    {
        assert!(lark(grammar).is_valid(&("a".repeat(count) + "b")), "{grammar}");
    }
    let cut = r#"{"a": ["#.repeat(5_000) + "1";
    let answer = repair(&builtin("json"), &cut, &Options::new().top(1));
    assert!(answer.results[0].text == cut + &"]}".repeat(5_000));
}

#[test]
fn nesting_past_the_limit_is_refused() {
    let (json, deep) = (builtin("json"), "[".repeat(spackle::limits::TEXT_NESTING + 1));
    for answer in [json.check(&deep, &Options::new()), json.repair(&deep, &Options::new())] {
        assert!(matches!(answer, Err(spackle::Error::Limit(message)) if message.contains("nesting")));
    }
}

#[test]
fn a_long_line_of_slips_loses_no_data() {
    let record = |n| format!("{{'id': {n}, 'url': 'https://a.b/c#d', 'ok': True}}");
    let broken = format!("[{}]", (0..200).map(record).collect::<Vec<_>>().join(", "));
    let answer = repair(&builtin("json"), &broken, &Options::new().top(1));
    assert!(answer.results[0].text == broken.replace('\'', "\"").replace("True", "true"));
}

#[test]
fn each_error_gets_one_diagnostic_and_its_own_fixes() {
    for functions in [4, 200] {
        let (python, whole) = (builtin("python"), module(functions));
        let last = format!("> {}:", functions - 1);
        let broken = whole
            .replacen("rows[1:])", "rows[1:]", 1)
            .replace("def f2(", "dfe f2(")
            .replace(&last, last.trim_end_matches(':'));
        let answer = repair(&python, &broken, &Options::new());
        assert_eq!((answer.results[0].text == whole, answer.results[0].distance, answer.exhaustive), (true, 3, false));
        let lines: Vec<usize> = answer.errors.iter().map(|error| error.line).collect();
        assert_eq!(lines, [4, 11, 5 * functions - 3]);
        for error in &answer.errors {
            let rest = python.check(&patched(&broken, &error.fixes[0].edits), &Options::new()).unwrap();
            assert_eq!((rest.status, rest.errors.len()), (Status::Invalid, 2));
        }
        assert!(answer.errors[0].fixes.len() > 1);
    }
}

#[test]
fn two_edits_of_one_slip_are_one_error() {
    let answer = repair(&builtin("python"), "print 'a', b, c\nx = 1\n", &Options::new());
    assert_eq!((answer.errors.len(), answer.errors[0].fixes[0].distance), (1, 2));
}

#[test]
fn a_bracket_is_restored_far_from_where_its_loss_shows() {
    let members: String = (0..2_000).map(|n| format!("  \"key{n}\": {{\n    \"value\": [{n}]\n  }},\n")).collect();
    let whole = format!("{{\n{members}  \"last\": 0\n}}\n");
    let answer = repair(&builtin("json"), &whole.replace("[7]\n  },", "[7]\n  ,"), &Options::new().top(1));
    assert!(answer.results[0].text == whole, "{:?}", answer.results[0].edits);
}

#[test]
fn a_search_that_is_stopped_names_the_place_that_is_left() {
    let cancel = Cancel::new();
    cancel.cancel();
    let answer = repair(&builtin("python"), &module(9).replace("> 1:", "> 1"), &Options::new().cancel(cancel));
    assert!(answer.stopped && answer.results.is_empty() && !answer.exhaustive);
    assert_eq!((answer.errors[0].line, answer.errors[0].fixes.len()), (7, 0));
    assert!(answer.notes[0].contains("line 7"));
}
