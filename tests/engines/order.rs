//! The order of results: costs, the caret, rankers and filters.

use crate::{builtin, engines, texts};
use spackle::{Options, Ranker, Status, Suggestion};

#[test]
fn costs_reorder_results_and_leave_distances_alone() {
    for (name, options) in engines() {
        let first = |options: Options| {
            builtin("dyck2").repair("( [ )", &options.max_edits(3).top(1)).unwrap().results.remove(0)
        };
        assert_eq!(first(options.clone().cost("[", 5)).text, "( [ ] )", "{name}");
        assert_eq!(first(options.clone().cost("]", 5)).text, "( )", "{name}");
        let light = first(options.cost("]", 9).cost("[", 2).cost("(", 0).cost(")", 0));
        assert_eq!((light.text.as_str(), light.distance), ("( )", 1), "{name}");
    }
}

#[test]
fn the_caret_draws_the_first_repair_to_itself() {
    for (name, options) in engines() {
        let first = |caret| {
            builtin("dyck2").repair("( [ ] [ ] [ ]", &options.clone().max_edits(1).caret(caret).top(1)).unwrap()
        };
        assert_eq!(texts(&first(6)), ["( [ ] ) [ ] [ ]"], "{name}");
        assert_eq!(texts(&first(13)), ["( [ ] [ ] [ ] )"], "{name}");
    }
}

#[test]
fn a_caret_does_not_hold_up_distant_repairs() {
    let answer = builtin("ml").repair(&"let f x = in ( f x + if ".repeat(3), &Options::new().caret(9)).unwrap();
    assert_eq!((answer.results.len(), answer.stopped), (10, false));
}

struct Prefers(&'static str);

impl Ranker for Prefers {
    fn step(&self, _: &[&str], next: &str) -> f64 {
        if self.0.contains(next) { 0.0 } else { 1.0 }
    }
}

#[test]
fn step_costs_find_the_best_of_more_results_than_could_be_listed() {
    let answer = builtin("dyck4").complete(&"_ ".repeat(40), &Options::new().ranker(Prefers("<>"))).unwrap();
    assert_eq!((answer.results.len(), answer.exhaustive), (10, false));
    assert!(texts(&answer).concat().chars().all(|token| "<> ".contains(token)));
}

#[test]
fn a_ranker_reorders_and_a_filter_removes() {
    for (name, options) in engines() {
        let longest = options.clone().ranker(|_: &str, result: &Suggestion| -(result.text.len() as f64)).max_edits(1);
        assert_eq!(texts(&builtin("dyck2").repair("( [ )", &longest).unwrap()), ["( [ ] )", "( )"], "{name}");
        // The radius grows past the repairs that the filter rejects.
        let filtered = builtin("dyck2").repair("( (", &options.filter(|text| !text.contains('('))).unwrap();
        assert_eq!(texts(&filtered), ["[ ]"], "{name}");
    }
}

#[test]
fn finishing_returns_what_the_iterator_has_not() {
    let (dyck, options) = (builtin("dyck1"), Options::new());
    let (whole, mut lazy) =
        (dyck.complete("_ _ _ _ _ _", &options).unwrap(), dyck.completions("_ _ _ _ _ _", &options).unwrap());
    assert_eq!(lazy.by_ref().take(2).collect::<Vec<_>>(), whole.results[..2]);
    let rest = lazy.finish();
    assert_eq!((rest.status, rest.exhaustive, &rest.results[..]), (Status::Found, true, &whole.results[2..]));
    assert!(!dyck.complete("_ _ _ _ _ _", &options.top(4)).unwrap().exhaustive);
}

#[test]
fn the_only_repair_asked_for_is_the_first_of_a_list() {
    let grammars = ["S -> ( ) | [ ] | ( S ) | [ S ] | S S", "S -> ( | S ] S | ) S | S [", "S -> ε | ( S ( | ) S ) | ]"];
    for grammar in grammars {
        let language = spackle::Language::from_cfg(grammar).unwrap();
        for (length, number) in (0..=5).flat_map(|length| (0..4usize.pow(length)).map(move |number| (length, number))) {
            let tokens: Vec<_> = (0..length).map(|at| ["(", ")", "[", "]"][number >> (2 * at) & 3]).collect();
            let ask = |top| language.repair(&tokens.join(" "), &spackle::Options::new().top(top)).unwrap();
            let (only, list) = (ask(1), ask(2));
            assert_eq!(
                (only.status, only.results.first()),
                (list.status, list.results.first()),
                "{grammar}: {tokens:?}"
            );
        }
    }
}
