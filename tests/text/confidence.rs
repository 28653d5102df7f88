//! How sure the ranked search is.

use crate::support::*;
use spackle::{Engine, Options, Status};

const SURE: &str = "for row in rows\n    print(row)\n";
const GUESS: &str = "a b c ) d = [ e";

fn best(text: &str) -> f64 {
    repair(&builtin("python"), text, &Options::new()).results[0].confidence().unwrap()
}

#[test]
fn a_plain_slip_is_sure_and_a_wild_guess_is_not() {
    assert!(best(SURE) >= 0.9 && best(GUESS) < 0.5);
}

#[test]
fn the_best_result_is_the_surest_and_however_many_are_asked_for() {
    let python = builtin("python");
    for text in [SURE, GUESS, "f(g(1, 2)"] {
        let answer = repair(&python, text, &Options::new());
        assert!(answer.results.iter().all(|result| result.confidence() <= answer.results[0].confidence()));
        assert!(answer.errors.iter().flat_map(|error| &error.fixes).all(|fix| fix.confidence().is_some()));
        // A search for one result is narrower, and so sees fewer rivals.
        let alone = repair(&python, text, &Options::new().top(1));
        assert_eq!(alone.results[0].text, answer.results[0].text);
        assert!((alone.results[0].confidence().unwrap() - best(text)).abs() < 0.02);
    }
}

#[test]
fn each_error_has_a_confidence_of_its_own() {
    let answer = repair(&builtin("python"), &format!("{SURE}x = a b ) c = [ d\n"), &Options::new());
    let [first, last] = [answer.errors.first(), answer.errors.last()].map(|error| error.unwrap().fixes[0].confidence());
    assert!(first > last && last >= answer.results[0].confidence());
}

#[test]
fn a_least_confidence_leaves_out_the_rest() {
    let (python, sure) = (builtin("python"), Options::new().min_confidence(0.9));
    assert_eq!(repair(&python, SURE, &sure).results.len(), 1);
    let none = repair(&python, GUESS, &sure);
    assert!(none.status == Status::None && !none.exhaustive && none.notes[0].contains("below 0.9"));
    assert!(python.repair(SURE, &Options::new().min_confidence(2.0)).is_err());
}

#[test]
fn an_exact_engine_and_an_untrained_grammar_are_never_sure() {
    let exact = repair(&builtin("json"), "[1 2]", &Options::new().engine(Engine::Chart));
    assert_eq!(exact.results[0].confidence(), None);
    let untrained = repair(&lark("start: \"a\" \"b\"\n%ignore \" \""), "a", &Options::new());
    assert!(untrained.results[0].confidence().is_some_and(|confidence| confidence < 0.9));
}
