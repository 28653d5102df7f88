//! The next token under conjunction and complement, where the search is bounded.

use crate::brute::{Subject, cases, letters, random_language, spaced};
use crate::{builtin, cfg};
use rand::RngExt;
use spackle::{Cancel, Language, Next, Options, Outcome, SatBackend, Solver};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

fn next(language: &Language, before: &str, after: &str) -> Next {
    let before = spaced(before);
    let mut next = language.next(&format!("{before}  {}", spaced(after)), before.len() + 1, &Options::new()).unwrap();
    next.tokens.sort();
    next
}

#[test]
fn the_gap_follows_the_input() {
    let both = builtin("dyck1").and(&builtin("dyck2")).unwrap();
    for (language, before, expected) in [
        (&builtin("anbncn"), "a".repeat(40), &["a", "b"][..]),
        (&builtin("anbncn"), "a".repeat(30) + "b", &["b"]),
        (&builtin("anbncn"), "a".repeat(30) + &"b".repeat(30), &["c"]),
        (&builtin("anbncn"), "a".repeat(30) + &"b".repeat(31), &[]),
        (&both, "(".repeat(80), &["(", ")"]),
    ] {
        let next = next(language, &before, "");
        assert_eq!(next.tokens, expected, "{before}");
        assert!(next.exhaustive && !next.stopped && next.notes.is_empty(), "{before}: {next:?}");
    }
}

#[test]
fn a_witness_past_the_bound_is_not_denied() {
    let far = cfg(&format!("S -> a | b T\nT -> {} &&& Many\nMany -> c | c Many", "c ".repeat(60)));
    let next = next(&far, "", "");
    assert_eq!((next.tokens, next.exhaustive, next.stopped), (vec!["a".to_owned()], false, false));
    assert!(next.notes[0].contains("`b`"), "{:?}", next.notes);
}

#[test]
fn no_token_of_a_short_sentence_is_missed() {
    for mut random in cases(60) {
        let Subject { language, words, description } = random_language(&mut random);
        let word = words.iter().nth(random.random_range(0..words.len())).unwrap();
        let before = &word[..random.random_range(0..=word.len())];
        let length = random.random_range(0..=1);
        let after = letters(&mut random, "abc", length);
        // A solver that gives up on long gaps keeps the test quick, and must not turn that into a proof.
        let options = Options::new().backend(|| Weary { solver: Solver::Batsat.backend(), clauses: 5_000 });
        let text = format!("{}  {}", spaced(before), spaced(&after));
        let next = language.next(&text, spaced(before).len() + 1, &options).unwrap();
        for token in ["a", "b", "c"] {
            let rests = words.iter().filter_map(|word| word.strip_prefix(before)?.strip_prefix(token));
            let can_follow = rests.into_iter().any(|rest| rest.ends_with(&after));
            assert!(!can_follow || next.tokens.contains(&token.into()), "{text:?}: {next:?}\n{description}");
        }
        assert_eq!(next.exhaustive, next.notes.is_empty());
    }
}

/// A solver that gives up once it has been handed so many clauses.
pub struct Weary {
    pub solver: Box<dyn SatBackend>,
    pub clauses: usize,
}

impl SatBackend for Weary {
    fn add_clause(&mut self, clause: &[i32]) {
        self.clauses = self.clauses.saturating_sub(1);
        self.solver.add_clause(clause);
    }

    fn solve(&mut self, assumptions: &[i32], stop: Arc<dyn Fn() -> bool + Send + Sync>) -> Outcome {
        if self.clauses == 0 { Outcome::Unknown } else { self.solver.solve(assumptions, stop) }
    }
}

#[test]
fn a_stopped_search_returns_what_it_has_confirmed() {
    let language = cfg("S -> a | b T\nT -> c c c &&& Many\nMany -> c | c Many");
    let (cancel, formulas) = (Cancel::new(), AtomicUsize::new(0));
    let options = Options::new().cancel(cancel.clone()).backend(move || {
        if formulas.fetch_add(1, Ordering::Relaxed) == 1 {
            cancel.cancel();
        }
        Weary { solver: Solver::Batsat.backend(), clauses: usize::MAX }
    });
    let next = language.next("", 0, &options).unwrap();
    assert_eq!((next.tokens, next.exhaustive, next.stopped), (vec!["a".to_owned()], false, true));
}
