//! Counting, uniform sampling and the sampler.

use crate::{builtin, cfg, sorted, texts};
use spackle::{BigUint, Constraint, Count, Engine, Options, Sampler, Task};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

fn catalan(n: u32) -> BigUint {
    (0..n).fold(BigUint::from(1u32), |product, k| product * (4 * k + 2) / (k + 2))
}

#[test]
fn counts_are_exact_past_machine_integers() {
    let count = |language: spackle::Language, holes| {
        language.count(&"_ ".repeat(holes), Task::Complete, &Options::new()).unwrap()
    };
    assert_eq!(count(builtin("dyck4"), 100), Count::Exact(catalan(50) << 100));
    assert_eq!(count(cfg("S -> ( ) | ( S ) | T S    T -> S"), 50), Count::Exact(catalan(25)));
    assert_eq!(count(cfg("S -> a | b | S S | S S S"), 70), Count::Exact(BigUint::from(1u32) << 70));
    // No automaton of these strings fits, but the grammar is provably unambiguous.
    assert_eq!(count(cfg("S -> ε | ( S ) S | [ S ] S"), 120), Count::Exact(catalan(60) << 60));
}

#[test]
fn past_the_budget_a_count_is_a_labelled_bound() {
    match cfg("S -> ( ) | [ ] | { } | < > | ( S ) | [ S ] | { S } | < S > | T S    T -> S")
        .count(&"_ ".repeat(40), Task::Complete, &Options::new())
        .unwrap()
    {
        Count::AtMost(bound) => assert!(bound >= catalan(20) << 40),
        exact => assert_eq!(exact, Count::Exact(catalan(20) << 40)),
    }
}

#[test]
fn counts_and_samples_obey_constraints_and_minimality() {
    let options = Options::new().all().constraint(Constraint::count("[", 1..=1));
    assert_eq!(builtin("dyck2").count("_ _ _ _", Task::Complete, &options).unwrap().to_string(), "4");
    assert_eq!(builtin("dyck2").sample("_ _ _ _", Task::Complete, &options).unwrap().results.len(), 4);
    assert_eq!(builtin("dyck1").count("( ) )", Task::Repair, &Options::new().minimal(true)).unwrap().to_string(), "3");
}

#[test]
fn samples_are_uniform_over_strings_not_derivations() {
    // In the first grammar `( ) ( ) ( ) ( )` has five trees and `( ( ( ( ) ) ) )` has one.
    for language in [cfg("S -> ( ) | ( S ) | T S    T -> S"), builtin("dyck1"), cfg("S -> ε | ( S ) S")] {
        let mut tally = BTreeMap::<String, f64>::new();
        for seed in 0..1400 {
            let answer = language.sample(&"_ ".repeat(8), Task::Complete, &Options::new().top(1).seed(seed)).unwrap();
            *tally.entry(answer.results[0].text.clone()).or_default() += 1.0;
        }
        let chi_squared: f64 = tally.values().map(|count| (count - 100.0).powi(2) / 100.0).sum();
        assert!(tally.len() == 14 && chi_squared < 34.5, "{tally:?}");
    }
}

#[test]
fn the_samplers_order_follows_its_seed_and_not_its_threads() {
    for adaptive in [false, true] {
        let run = |threads, seed| {
            let options = Options::new().engine(Engine::Sample).max_edits(3).top(40).seed(seed).adaptive(adaptive);
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| builtin("dyck2").repair("( [ ( ) ) [ ]", &options).unwrap())
        };
        assert_eq!(run(1, 5), run(3, 5));
        assert_ne!(run(1, 5), run(1, 6));
    }
}

fn balanced(text: &str) -> bool {
    let depth = text.split_whitespace().try_fold(0u32, |depth, token| match token {
        "(" => Some(depth + 1),
        ")" => depth.checked_sub(1),
        _ => Some(depth),
    });
    depth == Some(0)
}

#[test]
fn a_test_can_stand_in_for_a_grammar() {
    let sampler = Sampler::new(["(", ")"], balanced);
    let answer = sampler.repair("f ( x", &Options::new().max_edits(1).all()).unwrap();
    assert_eq!((sorted(&answer), answer.exhaustive), (vec!["f ( )", "f ( ) x", "f ( x )", "f x"], true));
    assert_eq!(texts(&sampler.complete("( y _", &Options::new()).unwrap()), ["( y )"]);
    assert_eq!(sampler.repair("f ( x )", &Options::new()).unwrap().status, spackle::Status::Valid);
}

#[test]
fn adaptive_sampling_needs_fewer_tests() {
    let tests = |adaptive| {
        let calls = Arc::new(AtomicUsize::new(0));
        let (counter, dyck) = (calls.clone(), builtin("dyck4"));
        let sampler = Sampler::new("( ) [ ] { } < >".split(' '), move |text| {
            counter.fetch_add(1, Ordering::Relaxed);
            dyck.check(text, &Options::new()).unwrap().status == spackle::Status::Valid
        });
        let options = Options::new().max_edits(3).top(40).adaptive(adaptive);
        assert_eq!(sampler.repair("( [ ] { < > } [ ( ) ] < ( ) { } > [ ]", &options).unwrap().results.len(), 40);
        calls.load(Ordering::Relaxed)
    };
    let (uniform, adaptive) = (tests(false), tests(true));
    assert!(2 * adaptive < uniform, "{adaptive} against {uniform}");
}
