//! `and`, `or`, `complement`, constraints and locks on languages with a lexer.

use crate::support::*;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use spackle::{Constraint, Count, Engine, Language, Model, Options, Status, Task};

fn numbers() -> Language {
    lark("start: \"[\" N (\",\" N)* \"]\"\nN: /[0-9]+/\n%ignore \" \"")
}

/// Texts of an even number of characters. Its tokens end in the middle of JSON's.
fn pairs() -> Language {
    lark("start: PAIR*\nPAIR: /../")
}

fn first(language: &Language, text: &str, options: &Options) -> String {
    repair(language, text, options).results[0].text.clone()
}

#[test]
fn a_combination_holds_the_texts_that_its_operands_do() {
    let (json, numbers, pairs) = (builtin("json"), numbers(), pairs());
    let words = Language::from_cfg("S -> [ L ]    L -> 1 | 1 , L").unwrap();
    let not = |language: &Language| language.complement().unwrap();
    type Judge<'a> = &'a dyn Fn(&str) -> bool;
    let cases: [(Language, Judge); 6] = [
        (json.and(&numbers).unwrap(), &|text| json.is_valid(text) && numbers.is_valid(text)),
        (json.and(&not(&numbers)).unwrap(), &|text| json.is_valid(text) && !numbers.is_valid(text)),
        (numbers.or(&json).unwrap(), &|text| json.is_valid(text) || numbers.is_valid(text)),
        (json.and(&pairs).unwrap(), &|text| json.is_valid(text) && text.len() % 2 == 0),
        (words.and(&json).unwrap(), &|text| json.is_valid(text) && words.is_valid(text)),
        (json.and(&not(&words)).unwrap(), &|text| json.is_valid(text) && !words.is_valid(text)),
    ];
    let mut rng = rand_pcg::Pcg64::seed_from_u64(1);
    for round in 0..150 {
        let inner =
            (0..rng.random_range(0..4)).map(|_| *["1", "1", "02", ",", ",1", " ", "true"].choose(&mut rng).unwrap());
        let text = format!("[{}{}", inner.collect::<String>(), if rng.random_bool(0.8) { "]" } else { "" });
        for (language, holds) in &cases {
            let wanted = if holds(&text) { Status::Valid } else { Status::Invalid };
            let checked = language.check(&text, &Options::new()).unwrap();
            assert_eq!((checked.status, checked.errors.is_empty()), (wanted, holds(&text)), "{language:?} {text}");
            assert_eq!(language.parse(&text, &Options::new()).unwrap().status, wanted, "{language:?} {text}");
            if round < 25 {
                let answer = repair(language, &text, &Options::new().top(3));
                assert_eq!(answer.status == Status::Valid, holds(&text), "{language:?} {text}");
                assert!(holds(&text) || !(answer.results.is_empty() || answer.exhaustive), "{language:?} {text}");
                assert!(answer.results.iter().all(|result| holds(&result.text)));
            }
        }
    }
}

#[test]
fn a_conjunct_keeps_the_ranking_and_steers_it() {
    let json = builtin("json");
    assert_first(&json.and(&json).unwrap(), &[("{'a': True}", r#"{"a": true}"#)]);
    let lists = json.and(&numbers()).unwrap();
    assert_first(&lists, &[(r#"[1, "7""#, "[1, 7]"), ("[1 2]", "[1, 2]"), ("[[1, 2]", "[1, 2]"), ("1, 2", "[1, 2]")]);
    let error = &repair(&lists, "[1, true]", &Options::new()).errors[0];
    assert_eq!((error.column, error.message.as_str()), (5, "`true` is not allowed by test.lark"));
    let python = builtin("python");
    let both = python.and(&python).unwrap();
    assert_first(
        &both,
        &[("if x\n    f(1\ny = 2\n", "if x:\n    f(1)\ny = 2\n"), ("if x:\nf()\n", "if x:\n    f()\n")],
    );
    assert_first(&numbers().or(&json).unwrap(), &[("{'a': 1}", r#"{"a": 1}"#), ("[01, 02", "[01, 02]")]);
}

#[test]
fn the_exact_engines_claim_nothing_across_lexers() {
    let lists = builtin("json").and(&numbers()).unwrap();
    let answer = repair(&lists, "[1 2]", &Options::new().all().max_edits(1));
    assert_eq!((answer.results.len(), answer.exhaustive), (2, false));
    assert!(matches!(lists.count("[_]", Task::Complete, &Options::new()).unwrap(), Count::AtMost(_)));
    assert_eq!(texts(&lists.sample("[_]", Task::Complete, &Options::new()).unwrap()), ["[0]"]);
    let next = lists.next("[1, ", 4, &Options::new()).unwrap();
    assert_eq!((next.tokens, next.exhaustive), (vec!["NUMBER".into()], false));
    assert!(lists.encode("[_]", Task::Complete, &Options::new()).is_err());
}

#[test]
fn grammars_with_one_lexer_are_still_joined_and_proved() {
    let ab = lark("start: l \"c\"+\nl: \"a\" l? \"b\"\n%ignore \" \"");
    let bc = lark("start: \"a\"+ r\nr: \"b\" r? \"c\"\n%ignore \" \"");
    let answer = ab.and(&bc).unwrap().complete(&"_ ".repeat(30), &Options::new().all()).unwrap();
    assert_eq!((answer.results.len(), answer.exhaustive), (1, true));
}

#[test]
fn nothing_is_proved_where_an_edit_changes_how_the_rest_is_read() {
    // A bracket in the hole would hide the line end, which the tokens have.
    let answer = builtin("python").complete("f _ 1,\n2)", &Options::new().all()).unwrap();
    assert!(!answer.exhaustive && answer.conflict.is_none());
    assert!(builtin("json").complete("[_ 1]", &Options::new().all()).unwrap().exhaustive);
}

#[test]
fn constraints_keep_the_ranking() {
    let json = builtin("json");
    let with = |constraint| Options::new().constraint(constraint);
    assert_eq!(first(&json, "{'a': True}", &with(Constraint::count("true", 1..=1))), r#"{"a": true}"#);
    assert_eq!(first(&json, "{'a': _", &with(Constraint::allow(0, ["false"]))), r#"{"a": false}"#);
    assert!(!first(&json, "[1, 2, 3]", &with(Constraint::count(",", 0..=1))).contains(", 2, "));
    let equal = with(Constraint::equal(0, 1)).constraint(Constraint::allow(1, ["false"]));
    assert_eq!(first(&json, "{'a': [_, _]}", &equal), r#"{"a": [false, false]}"#);
}

#[test]
fn locks_hold_against_every_kind_of_edit() {
    let python = builtin("python");
    for engine in [Engine::Auto, Engine::Chart] {
        for (text, lock, kept) in [
            ("pritn x", "NAME", ["pritn", "x"]),
            ("whlie x: go()", "whlie", ["whlie", "whlie"]),
            ("a = 1\nsome stray words\n", "NAME", ["some", "words"]),
        ] {
            let answer = repair(&python, text, &Options::new().lock(lock).engine(engine));
            assert!(!answer.results.is_empty());
            for result in &answer.results {
                let words: Vec<_> = result.text.split(|c: char| !c.is_alphabetic() && c != '"' && c != '\'').collect();
                assert!(kept.iter().all(|word| words.contains(word)), "{text:?} gave {:?}", result.text);
            }
        }
    }
}

#[test]
fn the_empty_text_is_never_the_first_repair() {
    for (name, text) in [("python", ")"), ("python", "$ ? $"), ("python", "else"), ("brackets", ")")] {
        for engine in [Engine::Auto, Engine::Chart] {
            assert_ne!(first(&builtin(name), text, &Options::new().engine(engine)).trim(), "", "{text}");
        }
    }
    assert_eq!(first(&Language::from_cfg("S -> a S b | ε").unwrap(), "b", &Options::new()), "a b");
}

#[test]
fn options_that_do_nothing_get_a_note() {
    let notes = |language: &Language, text, options: Options| repair(language, text, &options).notes.join("\n");
    let (json, dyck) = (builtin("json"), builtin("dyck1"));
    assert_eq!(notes(&json, "[1", Options::new().lock("NUMBER").cost("]", 2).caret(0)), "");
    assert!(
        notes(&json, "[1", Options::new().adaptive(true)).contains("`adaptive` does not apply to the ranked search")
    );
    assert!(notes(&dyck, "(", Options::new().symbols(["a"])).contains("`symbols` does not apply to the chart"));
    for language in [&json, &dyck] {
        assert!(notes(language, "(", Options::new().lock("NUMBR")).contains("`NUMBR` is not a token"));
        assert!(notes(language, "(", Options::new().cost("NUMBR", 2)).contains("`NUMBR` is not a token"));
    }
    let model = |bytes| Model::from_bytes(bytes).unwrap();
    let own = json.with_model(model(include_bytes!("../../grammars/json/json.model"))).unwrap();
    assert_eq!(notes(&own, "[1", Options::new()), "");
    let foreign = json.with_model(model(include_bytes!("../../grammars/excel/excel.model"))).unwrap();
    assert!(notes(&foreign, "[1", Options::new()).contains("trained for another language"));
}
