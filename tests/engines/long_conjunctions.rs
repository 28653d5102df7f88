//! Conjunctive questions that are too long for brute force, and whose answers are known all the same.

use spackle::{BigUint, Count, Language, Options, Task};

const WCW: &str = "S -> C &&& D\nC -> X C X | c\nD -> a A &&& a D | b B &&& b D | c E
A -> X A X | c E a\nB -> X B X | c E b\nE -> X E | ε\nX -> a | b";
const ABCD: &str =
    "S -> P Q &&& A M D\nP -> a b | a P b\nQ -> c d | c Q d\nM -> b c | b M c\nA -> a | a A\nD -> d | d D";

fn is_wcw(text: &str) -> bool {
    text.split_once(" c ").is_some_and(|(left, right)| left == right && !left.contains('c'))
}

fn abcd(n: usize) -> Vec<&'static str> {
    ["a", "b", "c", "d"].into_iter().flat_map(|letter| vec![letter; n]).collect()
}

#[test]
fn holes_that_one_string_fills_are_proved_to_have_no_other() {
    let language = Language::from_cfg(ABCD).unwrap();
    let only = language.complete(&"_ ".repeat(200), &Options::new()).unwrap();
    assert_eq!((only.results.len(), only.results[0].text.trim(), only.exhaustive), (1, &*abcd(50).join(" "), true));
    let none = language.repair(&"_ ".repeat(202), &Options::new().max_edits(0)).unwrap();
    assert!(none.results.is_empty() && none.exhaustive);
}

#[test]
fn many_slips_are_undone() {
    let mut tokens = abcd(25);
    for at in [3, 11, 30, 42, 58, 69, 90] {
        tokens[at] = if at < 50 { "d" } else { "a" };
    }
    let answer = Language::from_cfg(ABCD).unwrap().repair(&tokens.join(" "), &Options::new().top(1)).unwrap();
    assert_eq!((answer.results[0].text.as_str(), answer.results[0].distance), (&*abcd(25).join(" "), 7));
}

#[test]
fn narrowing_loses_no_repair() {
    let language = Language::from_cfg(WCW).unwrap();
    let text = "a b b a a b c a b a a b";
    let texts = |options: Options| {
        let answer = language.repair(text, &options.max_edits(3).all()).unwrap();
        let mut found: Vec<_> = answer.results.into_iter().map(|result| (result.distance, result.text)).collect();
        found.sort();
        found
    };
    let narrowed = texts(Options::new());
    assert!(narrowed.len() > 20 && narrowed.iter().all(|(_, text)| is_wcw(text)));
    assert_eq!(narrowed, texts(Options::new().sparsify("inside".parse().unwrap())));
}

#[test]
fn copies_are_counted_and_sampled_without_listing_them() {
    let language = Language::from_cfg(WCW).unwrap();
    let text = format!("a {}", "_ ".repeat(200));
    let count = language.count(&text, Task::Complete, &Options::new()).unwrap();
    assert_eq!(count, Count::Exact(BigUint::from(2u32).pow(99)));
    let drawn = language.sample(&text, Task::Complete, &Options::new()).unwrap();
    assert!(drawn.results.len() == 10 && drawn.results.iter().all(|result| is_wcw(result.text.trim())));
}

#[test]
fn ambiguous_operators_and_lookahead_beyond_follow_sets_are_counted_exactly() {
    let source = "S -> L = R | R    L -> * R | x    R -> L | [ E ]    E -> E + E | - E | E ! | ( E ) | { E } | n";
    let language = Language::from_cfg(source).unwrap();
    let count = |holes: usize| language.count(&"_ ".repeat(holes), Task::Complete, &Options::new()).unwrap();
    let listed = language.complete(&"_ ".repeat(8), &Options::new().all()).unwrap().results.len();
    assert_eq!(count(8), Count::Exact(listed.into()));
    assert!(matches!(count(120), Count::Exact(_)));
}
