//! No repair hides what is typed in a string, a comment or a new name without saying so, and such a repair is seldom first.

use crate::support::*;
use spackle::{Language, Options};

/// Whether `fixed` is marked as lossy. It must be among the repairs of `broken`.
fn is_lossy(language: &Language, broken: &str, fixed: &str) -> bool {
    let answer = repair(language, broken, &Options::new().top(100));
    let found = answer.results.iter().find(|result| result.text == fixed);
    found.unwrap_or_else(|| panic!("{fixed:?} is not among {:?}", texts(&answer))).is_lossy()
}

fn program(statement: &str) -> String {
    format!("int main(void)\n{{\n    int rows = 4, cols = 5;\n    {statement}\n    return 0;\n}}\n")
}

#[test]
fn code_in_a_string_is_lossy_and_prose_is_not() {
    let python = builtin("python");
    assert!(is_lossy(&python, "low = top = 1\nshow(low top)\n", "low = top = 1\nshow(\"low top\")\n"));
    assert!(!is_lossy(&python, "show(good morning)\n", "show(\"good morning\")\n"));
}

#[test]
fn glued_words_are_lossy_unless_the_text_has_the_name() {
    let python = builtin("python");
    assert!(is_lossy(&python, "show(unit cost)\n", "show(unit_cost)\n"));
    assert!(!is_lossy(&python, "unit_cost = 1\nshow(unit cost)\n", "unit_cost = 1\nshow(unit_cost)\n"));
}

#[test]
fn one_keyword_for_another_is_lossy_and_a_misspelt_one_is_not() {
    let python = builtin("python");
    assert!(is_lossy(&python, "def get_na", "del get_na"));
    assert!(is_lossy(&python, "for row if rows:\n    go(row)\n", "for row in rows:\n    go(row)\n"));
    assert!(!is_lossy(&python, "fro row in rows:\n    go(row)\n", "for row in rows:\n    go(row)\n"));
}

#[test]
fn a_keyword_is_a_name_without_loss_only_where_it_is_assigned() {
    let python = builtin("python");
    assert!(!is_lossy(&python, "class = 1\n", "class_ = 1\n"));
    assert!(is_lossy(&python, "show(1, break)\n", "show(1, break_)\n"));
}

#[test]
fn a_remark_becomes_a_comment() {
    let python = builtin("python");
    assert_first(
        &python,
        &[
            ("stack.append(top) put it back\n", "stack.append(top) # put it back\n"),
            ("limit = 10 never goes above this", "limit = 10 # never goes above this"),
            ("a = 1\nnow we print the result\nprint(a)\n", "a = 1\n# now we print the result\nprint(a)\n"),
        ],
    );
    assert!(is_lossy(&python, "go() then wait here\n", "go() # then wait here\n"));
}

#[test]
fn words_in_quotes_stay_in_their_string() {
    assert_first(
        &builtin("c"),
        &[(&program(r#"puts("say "good day" first");"#), &program(r#"puts("say \"good day\" first");"#))],
    );
}

#[test]
fn declared_names_stay_declared() {
    let cases = [
        ("printf(\"%d %d\", rows cols);", "printf(\"%d %d\", rows, cols);"),
        ("char first == 'a'; putchar(first);", "char first = 'a'; putchar(first);"),
    ];
    for (broken, fixed) in cases {
        assert_first(&builtin("c"), &[(&program(broken), &program(fixed))]);
    }
}
