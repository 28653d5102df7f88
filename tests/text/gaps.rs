//! Gaps of any length in text that a lexer reads, and real texts in gaps and holes.

use crate::support::*;
use spackle::{Answer, Constraint, Language, NextState, Options, Task, Viability};
use std::collections::BTreeSet;

fn gaps() -> Options {
    Options::new().gap("§")
}

/// The answer, once each result is found to be valid and what its edits make.
fn complete(language: &Language, text: &str, options: &Options) -> Answer {
    let answer = language.complete(text, options).unwrap();
    for result in &answer.results {
        assert_eq!(patched(text, &result.edits), result.text);
        assert!(language.is_valid(&result.text), "{text:?} gave {:?}", result.text);
    }
    answer
}

fn assert_best(language: &Language, cases: &[(&str, &str)]) {
    for (text, best) in cases {
        assert_eq!(texts(&complete(language, text, &gaps())).first(), Some(best), "{text:?}");
    }
}

const QUERIES: &str = r#"start: "SELECT"i column ("," column)* "FROM"i NAME ("WHERE"i cond)?
column: NAME | "*"
cond: value COMPARE value | cond "AND"i cond | "(" cond ")"
value: NAME | NUMBER | TEXT
COMPARE: "=" | "<>" | "<" | ">" | "<=" | ">="
NAME: /[a-z_]+/
NUMBER: /[0-9]+/
TEXT: /'[^']*'/
%ignore " "
"#;

#[test]
fn a_gap_begins_and_ends_inside_tokens() {
    assert_best(
        &builtin("python"),
        &[
            ("counter = 1; print(cou§)", "counter = 1; print(counter)"),
            ("counter = 1; print(§nter)", "counter = 1; print(counter)"),
            ("counter = 1; print(c§nt§r)", "counter = 1; print(counter)"),
            ("def f(x):\n    ret§ x\n", "def f(x):\n    return x\n"),
            ("def f(axis):\n    x = 1\n    g(ax§=axis)", "def f(axis):\n    x = 1\n    g(axis=axis)"),
            ("print('one §two')", "print('one two')"),
            ("print('one§)", "print('one')"),
            ("x = 1  # the §end\n", "x = 1  # the end\n"),
        ],
    );
    assert_best(
        &builtin("json"),
        &[(r#"{"a": tr§}"#, r#"{"a": true}"#), ("[tr§se]", "[true, false]"), ("[1, [2§", "[1, [2]]")],
    );
    assert_best(&builtin("excel"), &[("=VLOOK§(A1,B1:C9,2)", "=VLOOKUP(A1,B1:C9,2)")]);
    assert!(texts(&complete(&builtin("excel"), "=SU§", &gaps())).iter().any(|text| text.starts_with("=SUM(")));
    assert!(texts(&complete(&builtin("excel"), "=SUM(_?)", &Options::new())).contains(&"=SUM(A1)"));
    assert_best(&lark(QUERIES), &[("select a fr§ t", "select a from t"), ("SELECT a § t", "SELECT a FROM t")]);
}

#[test]
fn a_gap_opens_the_blocks_and_brackets_that_the_text_after_it_needs() {
    let python = builtin("python");
    for text in [
        "§\n        return x\n    else:\n        pass\n",
        "class§:\n  a\n b\n",
        "if a:\n\tif b:\n\t\tc(§\n\td = 1\n",
        "def f():\r\n    x = [1,§\r\n  y\r\n",
        "§) ] }'''\n",
        "f'{a§}' + f\"{b:§\"",
        "try:\n    a  # why §\nfinally:\n    b\n",
    ] {
        assert!(!complete(&python, text, &gaps()).results.is_empty(), "{text:?}");
    }
    assert_best(&builtin("json"), &[("§]]]]]]]]", "[[[[[[[[]]]]]]]]")]);
    assert_best(&python, &[("if a:\n  b = 1\n§c = 2\n  d = 3\n", "if a:\n  b = 1\n  c = 2\n  d = 3\n")]);
}

#[test]
fn no_text_fits_only_by_proof_with_the_pieces_that_show_it() {
    let cases = [
        ("json", "[1, 2, §, 3§}", vec!["[1, 2, ", "}"]),
        ("json", "[1 2, 3, 4, 5§]", vec!["[1 2"]),
        ("python", "a = 1\n§\nif x:\n", vec!["\nif x:\n"]),
        ("python", "x = 1 +  # and §", vec!["x = 1 +  # and "]),
    ];
    for (name, text, pieces) in cases {
        let answer = complete(&builtin(name), text, &gaps());
        let conflict: Vec<_> = answer.conflict.iter().flatten().map(|range| &text[range.clone()]).collect();
        assert_eq!((answer.exhaustive, answer.results.len(), conflict), (true, 0, pieces), "{text:?}");
        assert_eq!(builtin(name).viable(text, &gaps()).unwrap(), Viability::Dead);
    }
    let json = builtin("json");
    assert_eq!(json.viable("[[[[1§", &gaps().max_length(3)).unwrap(), Viability::Dead);
    assert_eq!(json.viable("[[[[1§", &gaps().max_length(4)).unwrap(), Viability::Viable);
}

#[test]
fn a_pattern_outside_the_automaton_proves_nothing() {
    let language = lark("start: TWICE\nTWICE: /([ab]+)-\\1/");
    assert_eq!(language.viable("ab-§", &gaps()).unwrap(), Viability::Unknown);
    assert_eq!(language.viable("ab-ab§", &gaps()).unwrap(), Viability::Viable);
}

#[test]
fn a_gap_for_a_rule_holds_a_text_of_that_rule() {
    let queries = lark(QUERIES);
    let answer = complete(&queries, "SELECT age FROM people WHERE §<cond>", &gaps());
    let cond = queries.with_start("cond").unwrap();
    assert!(answer.results.len() == 10 && answer.results.iter().all(|result| cond.is_valid(&result.edits[0].text)));
    assert_eq!(queries.viable("SELECT §<cond> FROM t", &gaps()).unwrap(), Viability::Dead);
    let error = queries.complete("SELECT a FROM t WHERE §<cnod>", &gaps()).unwrap_err().to_string();
    assert!(error.contains("`cnod`") && error.contains("`cond`"), "{error}");
    let file = complete(&builtin("json"), r#"{"file": §<name>.js"}"#, &gaps());
    assert!(file.results[0].text == r#"{"file": "<name>.js"}"# && file.notes[0].contains("`<name>`"), "{file:?}");
    assert!(builtin("python").complete("x = §<expresion>", &gaps()).is_err());
    let function = complete(&builtin("python"), "class A:\n    §<function>\n    x = 1\n", &gaps());
    assert!(function.results[0].text.contains("    def "), "{function:?}");
}

#[test]
fn names_come_from_the_text_by_scope_and_use() {
    let python = builtin("python");
    let answer = complete(&python, "width = 2; height = 3; print(_)", &Options::new());
    let best: BTreeSet<_> =
        answer.results[..2].iter().map(|result| (&*result.edits[0].text, result.has_placeholder())).collect();
    assert_eq!(best, [("height", false), ("width", false)].into());
    let answer = complete(&python, "print(_)", &Options::new().symbols(["total"]));
    assert_eq!(answer.results[0].text, "print(total)");
    assert_best(
        &python,
        &[
            (
                "def f(size):\n    pass\ndef g(side):\n    return si§\n",
                "def f(size):\n    pass\ndef g(side):\n    return side\n",
            ),
            ("self.size = 1\nother.side = 2\nsign = self.si§\n", "self.size = 1\nother.side = 2\nsign = self.size\n"),
        ],
    );
    let c = "int f(struct queue *q, int help) { q->head = 0; return q->he§; }";
    assert_best(&builtin("c"), &[(c, &c.replace('§', "ad"))]);
}

#[test]
fn nothing_is_bound_to_itself() {
    for text in ["for _ in _(_): pass", "for i in _(_): pass", "for _ in rows(_): pass"] {
        for result in complete(&builtin("python"), text, &Options::new()).results {
            let words: Vec<_> = result.text.split(|c: char| !c.is_alphanumeric()).collect();
            assert!(!words[3..].contains(&words[1]), "{}", result.text);
        }
    }
}

#[test]
fn each_spelling_of_a_terminal_is_offered_and_constraints_take_texts() {
    let queries = lark(QUERIES);
    let signs = complete(&queries, "SELECT a FROM t WHERE a ? 1", &Options::new().hole("?"));
    assert_eq!(signs.results.len(), 6);
    for (text, options) in [("SELECT ? FROM ?", Options::new().hole("?")), ("SELECT § FROM §", gaps())] {
        let options =
            options.constraint(Constraint::allow(0, ["age", "id"])).constraint(Constraint::allow(1, ["people"]));
        let answer = complete(&queries, text, &options.constraint(Constraint::forbid(0, ["id"])));
        assert_eq!(texts(&answer), ["SELECT age FROM people"]);
    }
    let same = complete(&queries, "SELECT a, b, § FROM t WHERE § = 1", &gaps().constraint(Constraint::equal(0, 1)));
    assert!(same.results.len() > 1 && same.results.iter().all(|result| result.edits[0].text == result.edits[1].text));
    let three = complete(&queries, "SELECT § FROM t", &gaps().constraint(Constraint::count(",", 3..=3)));
    assert!(!three.results.is_empty() && three.results.iter().all(|result| result.text.matches(',').count() == 3));
}

#[test]
fn other_grammars_have_a_say() {
    let (json, lists) = (builtin("json"), lark("start: \"[\" [/[0-9]+/ (\",\" /[0-9]+/)*] \"]\"\n%ignore \" \""));
    let both = complete(&json.and(&lists).unwrap(), "[1, §]", &gaps());
    assert!(!both.results.is_empty());
    let others = json.and(&lists.complement().unwrap()).unwrap();
    assert!(!complete(&others, "[1§]", &gaps()).results.is_empty());
    assert_eq!(json.and(&lists).unwrap().viable("[\"a§", &gaps()).unwrap(), Viability::Dead);
}

#[test]
fn samples_vary_in_length_branches_and_literals() {
    let queries = lark(QUERIES);
    let drawn = queries.sample("§", Task::Complete, &gaps().top(200).seed(1)).unwrap();
    assert!(drawn.results.len() == 200 && drawn.results.iter().all(|result| queries.is_valid(&result.text)));
    let lengths: BTreeSet<_> = drawn.results.iter().map(|result| result.text.split(' ').count()).collect();
    let words: BTreeSet<_> = drawn.results.iter().flat_map(|result| result.text.split([' ', ','])).collect();
    assert!(lengths.len() > 15 && words.len() > 300, "{lengths:?}, {} words", words.len());
    assert!(["<>", ">=", "AND", "*"].iter().all(|word| words.contains(word)));
    assert_eq!(drawn, queries.sample("§", Task::Complete, &gaps().top(200).seed(1)).unwrap());
    let python = builtin("python");
    let bodies = python.sample("def f(x):\n    §\n    return g(§)\n", Task::Complete, &gaps().top(20)).unwrap();
    assert!(bodies.results.len() == 20 && bodies.results.iter().all(|result| python.is_valid(&result.text)));
}

#[test]
fn a_caret_has_a_state_and_endings() {
    let next = |name: &str, text: &str| builtin(name).next(text, text.len(), &Options::new()).unwrap();
    let states = ["[1]", "[1]]", "[1", "{\"a_"].map(|text| next("json", text).state);
    assert_eq!(states, [NextState::Finished, NextState::Dead, NextState::Open, NextState::Open]);
    let half = next("json", "[tr");
    assert_eq!((half.tokens, half.endings), (vec!["true".to_owned()], vec!["ue".to_owned()]));
    assert_eq!(next("json", "[\"a").endings, ["\""]);
    assert_eq!(
        BTreeSet::from_iter(next("python", "result = 1\nre").endings),
        ["sult", "turn"].map(String::from).into()
    );
    let member = next("python", "os.");
    assert!(member.tokens.iter().all(|token| token == "NAME" || member.soft_keywords.contains(token)), "{member:?}");
    assert!(!next("python", "").soft_keywords.contains(&"match".into()));
}

#[test]
fn a_long_document_answers_as_its_language_does() {
    let python = builtin("python");
    let function =
        |n: usize| format!("def function_{n}(rows):\n    if rows:\n        return [len(row) for row in rows]\n\n");
    let text: String = (0..200).map(function).collect();
    let mut document = python.document(&text, &gaps()).unwrap();
    let mut caret = text.find("def function_90").unwrap() + "def function_90(rows):\n    if rows".len();
    for typed in " and (function_19, 'a'  # c\n)".chars() {
        document.edit(caret..caret, &typed.to_string()).unwrap();
        caret += 1;
        let (mut own, mut whole) =
            (document.next(caret).unwrap(), python.next(document.text(), caret, &gaps()).unwrap());
        own.endings.sort();
        whole.endings.sort();
        assert_eq!((own.tokens, own.state, own.exhaustive), (whole.tokens, whole.state, true), "after {typed:?}");
        assert!(own.endings == whole.endings || whole.endings.len() > 40, "after {typed:?}");
    }
    document.edit(caret..caret, " or §tion_7(rows)").unwrap();
    assert_eq!(document.viable().unwrap(), Viability::Viable);
    assert_eq!(document.complete().unwrap().results[0].edits[0].text, "func");
    document.edit(caret..caret, ")").unwrap();
    assert_eq!(document.viable().unwrap(), Viability::Dead);
}
