use crate::support::*;
use spackle::Options;

#[test]
fn strings_and_comments_hide_their_brackets() {
    let valid =
        ["f(\")\", '(') // :)\n", "/* ( */ a[0] # ]", "x = f(a // 2)", "fn f<'a>(x: &'a str) {}", "it's (fine)"];
    assert_validity(&builtin("brackets"), &valid, &["(]", "f(\")\"", "a)("]);
}

#[test]
fn a_bracket_with_one_likely_place_is_sure_and_one_with_many_is_not() {
    let confidence = |text| repair(&builtin("brackets"), text, &Options::new()).results[0].confidence().unwrap();
    assert!(confidence("items.add(names[0);") >= 0.9);
    assert!(confidence("x = f(g(a, b, h(c, d), e)") < 0.9);
}

#[test]
fn only_brackets_change() {
    let brackets = builtin("brackets");
    assert_first(
        &brackets,
        &[
            ("int n = Math.max(a[0], f(b);", "int n = Math.max(a[0], f(b));"),
            ("x = f(a[i + 1, 2)", "x = f(a[i + 1], 2)"),
        ],
    );
    let rest = |text: &str| text.replace(|c| "()[]{}".contains(c), "");
    for broken in ["if  x > 0) { go( 1 ,  2 ; }", "f(\n  a,\n  g( b ]\n", "print a)"] {
        let answer = repair(&brackets, broken, &Options::new());
        assert!(!answer.results.is_empty());
        texts(&answer).iter().for_each(|text| assert_eq!(rest(text), rest(broken), "{text:?}"));
    }
}
