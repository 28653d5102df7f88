use crate::support::*;
use spackle::{Language, Options};

const CALLS: &str = "start: _value\n_value: call | NUMBER | NAME\ncall: NAME \"(\" (_value (\",\" _value)*)? \")\"\nNAME: /[a-z]+/\nNUMBER: /[0-9]+/\n%ignore \" \"";

fn language(settings: &str) -> spackle::Result<Language> {
    load(&[("a.toml", &format!("version = 1\ngrammar = \"a.lark\"\n{settings}")), ("a.lark", CALLS)])
}

#[test]
fn costs_order_the_repairs_and_infinity_forbids() {
    assert_first(&language("[edits]\nunreliable = { \",\" = 1 }").unwrap(), &[("f(1 2)", "f(1, 2)")]);
    let answer = repair(&language("[edits]\ninsert = { \",\" = inf }").unwrap(), "f(1 2)", &Options::new());
    assert!(!answer.results.is_empty() && texts(&answer).iter().all(|text| !text.contains(',')));
}

#[test]
fn rewrites_and_spellings_apply() {
    let settings = "rewrites = [{ name = 'negative', match = '-([0-9]+)', to = 'neg($1)' }]\n[spelling]\nNUMBER = '42'\n[edits]\ninsert = { NAME = inf }\ndelete = { ',' = inf }";
    assert_first(&language(settings).unwrap(), &[("f(-1)", "f(neg(1))"), ("f(1,)", "f(1, 42)")]);
}

#[test]
fn signatures_constrain_the_search() {
    let settings = "[functions]\nnames = ['NAME']\nrule = 'call'\nopen = '('\nclose = ')'\nseparator = '\",\"'\n\
        types = { any = '_value', number = 'NUMBER' }\nsignatures = { 'number' = 'one', '(any any)+ any?' = 'pairs', 'any*' = 'list' }";
    let language = language(settings).unwrap();
    assert_validity(
        &language,
        &["one(1)", "pairs(a,1,b,2,3)", "list()", "other(1,2,3)", "one"],
        &["one(a)", "one()", "pairs(1)"],
    );
    assert_first(&language, &[("list(one(1,2,3)", "list(one(1),2,3)")]);
}

#[test]
fn faults_name_their_cause_and_place() {
    for (settings, cause) in [
        ("[edits]\nunreliable = { COMA = 1 }", "terminal `COMA`"),
        ("[edits]\nreliable = -1", "above 0"),
        ("[spelling]\nNUMBER = 'x'", "not read as one"),
        ("\nrewrites = [{ name = 'a', match = '(', to = '' }]", "regular expression"),
        ("\nmodel = 'a.lark'", "not a spackle model"),
        ("\nmacros = { call = ['(', ',', ')'], stand_in = 'f' }", "needs `[directives]`"),
        (
            "\ndirectives = { sign = '#', start = '#', line = '.+', forms = [{ names = 'a', role = 'if' }] }",
            "role `end`",
        ),
        ("\ncolour = 1", "unknown field `colour`"),
    ] {
        let message = language(settings).unwrap_err().to_string();
        assert!(message.contains(cause) && message.contains("a.toml:4:"), "{message}");
    }
    for (source, cause) in [
        ("grammar = 'a.lark'", "needs a version"),
        ("version = 9\nnew = 1", "newer"),
        ("version = 1", "name its grammar"),
    ] {
        assert!(Language::from_source("a.toml", source).unwrap_err().to_string().contains(cause));
    }
}

#[test]
fn files_as_people_save_them_mean_the_same() {
    for end in ["\r\n", "\r"] {
        let settings = "\u{feff}version\u{a0}= 1\ngrammar =\u{a0}\"a.lark\"\n".replace('\n', end);
        let grammar = format!("\u{feff}{}", CALLS.replace('\n', end).replace(": ", ":\u{a0}"));
        assert_validity(
            &load(&[("a.toml", &settings), ("a.lark", &grammar)]).unwrap(),
            &["f(1)", "\u{feff}f(1)"],
            &["f(1"],
        );
    }
}
