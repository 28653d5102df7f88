//! Limits, deadlines and cancellation. No test here measures time: without the deadline these would never end.

use crate::{builtin, cfg, configurations};
use spackle::{Cancel, Engine, Error, Language, Options, Outcome, SatBackend, Solver, Status, Task, limits};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

fn is_limit<T>(result: spackle::Result<T>) -> bool {
    matches!(result, Err(Error::Limit(message)) if message.contains("limit of"))
}

#[test]
fn inputs_past_a_limit_are_refused() {
    let (dyck, options) = (builtin("dyck1"), Options::new());
    assert!(is_limit(dyck.check(&"( ".repeat(limits::INPUT_TOKENS + 1), &options)));
    assert!(is_limit(dyck.parse(&" ".repeat(limits::INPUT_BYTES + 1), &options)));
    assert!(is_limit(dyck.repair("(", &options.clone().max_edits(limits::RADIUS + 1))));
    assert!(is_limit((0..=limits::COMBINATOR_DEPTH).try_fold(dyck.clone(), |language, _| language.complement())));
    let dense = dyck.complete(&"_ ".repeat(100_000), &options.clone().engine(Engine::Sat)).unwrap();
    assert!(dense.stopped && dense.notes[0].contains("the formula"));
    let far = dyck.repair(&"? ".repeat(150), &options).unwrap();
    assert_eq!((far.status, far.stopped, far.exhaustive), (Status::None, true, false));
    assert!(dyck.complete(&"_ ".repeat(200), &options.engine(Engine::Sample)).unwrap().notes[0].contains("127 bits"));
}

#[test]
fn grammars_past_a_limit_are_refused() {
    let domains: String =
        "ABCDEF".chars().map(|name| format!("{name} -> 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9\n")).collect();
    let refusal = |source: String| Language::from_cfg(&source).unwrap_err().to_string();
    assert!(refusal(format!("E<A,B,C,D,E,F> -> x\n{domains}")).contains("template passes the limit"));
    assert!(refusal(format!("E<A,B,C,D> -> {}\n{domains}", "x ".repeat(60))).contains("grammar passes the limit"));
}

#[test]
fn long_chains_of_rules_overflow_no_stack() {
    let chain: String = (0..30_000).map(|at| format!("N{at} -> N{}\n", at + 1)).collect();
    let (language, options) = (cfg(&(chain + "N30000 -> a | N0 b")), Options::new());
    assert_eq!(language.complete("_ _", &options).unwrap().results[0].text, "a b");
    assert_eq!(language.count("_ _", Task::Complete, &options).unwrap().to_string(), "1");
    assert!(language.parse("a", &options).unwrap().exhaustive && language.lint().is_empty());
}

#[test]
fn a_deadline_returns_what_was_found() {
    for (name, options) in configurations() {
        let answer = builtin("dyck4").complete(&"_ ".repeat(30), &options.timeout(Duration::from_millis(30))).unwrap();
        assert!(answer.stopped && !answer.exhaustive && answer.notes.last().unwrap().contains("deadline"), "{name}");
        assert_eq!(answer.status == Status::Found, !answer.results.is_empty());
    }
}

#[test]
fn cancelling_stops_every_question_and_spoils_nothing() {
    let (dyck, cancel) = (builtin("dyck1"), Cancel::new());
    cancel.cancel();
    let options = Options::new().cancel(cancel);
    assert!(dyck.check("( )", &options).unwrap().stopped && dyck.parse("( )", &options).unwrap().stopped);
    assert!(
        dyck.repair("(", &options).unwrap().stopped && dyck.sample("_ _", Task::Complete, &options).unwrap().stopped
    );
    assert!(
        dyck.count("_ _", Task::Complete, &options).is_err() && dyck.encode("_ _", Task::Complete, &options).is_err()
    );
    assert!(dyck.next_tokens("(", 1, &options).is_err() && dyck.document("( )", &options).unwrap().status().is_err());
    assert!(dyck.find_ambiguity(9, &options).unwrap().stopped.is_some());
    assert_eq!(dyck.check("( )", &Options::new()).unwrap().status, Status::Valid);
}

#[test]
fn every_solver_can_be_stopped_on_a_hard_formula() {
    for solver in [Solver::Batsat, Solver::Varisat, Solver::Splr] {
        // Twenty pigeons in nineteen holes.
        let (mut backend, sits) = (solver.backend(), |pigeon: i32, hole: i32| 1 + pigeon * 19 + hole);
        for pigeon in 0..20 {
            backend.add_clause(&(0..19).map(|hole| sits(pigeon, hole)).collect::<Vec<_>>());
            (0..pigeon * 19).for_each(|at| backend.add_clause(&[-sits(pigeon, at % 19), -sits(at / 19, at % 19)]));
        }
        let polls = AtomicUsize::new(0);
        assert_eq!(backend.solve(&[], Arc::new(move || polls.fetch_add(1, Ordering::Relaxed) > 20)), Outcome::Unknown);
    }
}

struct Broken(Outcome);

impl SatBackend for Broken {
    fn add_clause(&mut self, _: &[i32]) {}

    fn solve(&mut self, _: &[i32], _: Arc<dyn Fn() -> bool + Send + Sync>) -> Outcome {
        self.0.clone()
    }
}

#[test]
fn a_solver_that_fails_is_reported() {
    for outcome in [Outcome::Unknown, Outcome::Satisfiable(Vec::new())] {
        let options = Options::new().engine(Engine::Sat).backend(move || Broken(outcome.clone()));
        assert_eq!(builtin("dyck1").complete("_ _", &options).unwrap().notes, ["the SAT solver gave up"]);
    }
}
