//! Errors name their cause.

use crate::support::{builtin, lark};
use spackle::{Language, Options, SyntaxError};

fn first_error(language: &Language, text: &str) -> SyntaxError {
    let errors = language.check(text, &Options::new()).unwrap().errors;
    errors.into_iter().next().unwrap_or_else(|| panic!("{text:?} has no error"))
}

/// Each case is a text, the message of its first error, and the text of that error's related place.
fn assert_messages(language: &Language, cases: &[(&str, &str, &str)]) {
    let mut wrong = Vec::new();
    for &(text, message, related) in cases {
        let error = first_error(language, text);
        let marked: String = error.related.iter().map(|place| &text[place.start..place.end]).collect();
        if error.message != message || marked != related {
            wrong.push(format!("{text:?} gave {:?} and {marked:?}", error.message));
        }
    }
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

#[test]
fn a_bracket_is_blamed_when_it_is_the_cause() {
    assert_messages(
        &builtin("python"),
        &[
            ("x = foo(1, 2\ny = 3\n", "the `(` on line 1 was never closed", "("),
            ("import a\nx = f([1, 2)\n", "the `[` on line 2 was never closed", "["),
            ("x = f(1, 2]\n", "`]` does not match the `(` on line 1", "("),
            ("x = f(1))\n", "unmatched `)`: no bracket is open here", ""),
            ("x = f(a b)\n", "unexpected `b`", ""),
        ],
    );
    assert_messages(
        &builtin("json"),
        &[
            ("{\n  \"a\": [1, 2]\n", "the `{` on line 1 was never closed", "{"),
            ("[1 2", "unexpected `2`", ""),
            ("[1, 2,]", "unexpected `]` after `,`", ""),
        ],
    );
}

#[test]
fn a_grammar_without_a_language_file_names_causes_too() {
    let language =
        lark("start: item+\nitem: NAME | TEXT | \"(\" item+ \")\"\nNAME: /[a-z]+/\nTEXT: /'[^'\\n]*'/\n%ignore /\\s+/");
    assert_messages(
        &language,
        &[("a\n(b c", "the `(` on line 2 was never closed", "("), ("a 'b c", "this string was never closed", "")],
    );
}

#[test]
fn a_related_place_is_in_the_input_whatever_was_mended_before_it() {
    let text = format!("if é\n    pass\n{}é = foo(1, 2\ny = 3\n", "x = 1\n".repeat(80));
    let errors = builtin("python").check(&text, &Options::new()).unwrap().errors;
    let place = &errors[1].related[0];
    assert_eq!((&text[place.start..place.end], place.line, place.column), ("(", 83, 8));
}

#[test]
fn a_bad_string_says_what_is_wrong_with_it() {
    assert_messages(
        &builtin("json"),
        &[
            (r#"["C:\Users"]"#, r"invalid escape `\U` in a string", r"\U"),
            ("[\"a\tb\"]", r"a string cannot hold a bare `\t`", "\t"),
            ("[\"a,\n \"b\"]", "this string is not closed before the end of its line", ""),
            ("['a']", "a string is quoted with `\"`, not with `'`", ""),
        ],
    );
    assert_messages(&builtin("python"), &[("x = 'abc\ny = 1\n", "this string was never closed", "")]);
}

#[test]
fn bad_indentation_is_named() {
    assert_messages(
        &builtin("python"),
        &[
            ("if x:\npass\n", "expected an indented block", "if x:"),
            ("def f():\n", "expected an indented block", ""),
            ("x = 1\n  y = 2\n", "unexpected indentation", ""),
            ("if x:\n        a\n\tb\n", "this indentation mixes tabs and spaces unlike the lines above it", ""),
        ],
    );
}

#[test]
fn a_long_list_of_expected_tokens_has_a_summary_and_stays_whole() {
    let python = builtin("python");
    let error = first_error(&python, "f(a b)\n");
    assert_eq!(error.expected_summary[0], "an operator");
    assert!(error.expected_summary.contains(&"`)`".into()) && error.expected_summary.contains(&"`,`".into()));
    assert!(error.expected.contains(&"+".into()) && !error.expected_summary.contains(&"`+`".into()));
    assert_eq!(first_error(&python, "x = 1 + * 2\n").expected_summary, ["an expression"]);
    assert!(first_error(&python, "if x\n    pass\n").expected_summary.contains(&"`:`".into()));
    assert!(first_error(&builtin("json"), "[1 2]").expected_summary.is_empty());
}

#[test]
fn a_rewrite_gives_its_cause() {
    let error = first_error(&builtin("json"), "{\n  // why\n  \"a\": 1\n}");
    assert_eq!((error.message.as_str(), error.line), ("JSON has no comments", 2));
}
