//! Documents under random edits, against asking afresh.

use crate::brute::{Subject, cases, letters, random_language, spaced};
use crate::{builtin, sorted};
use rand::RngExt;
use spackle::{Engine, Options, Outcome, SatBackend, Solver, Status};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

#[test]
fn random_edits_give_the_answers_of_a_fresh_start() {
    for mut random in cases(60) {
        let Subject { language, description, .. } = random_language(&mut random);
        let options = Options::new().all().engine(if random.random_bool(0.5) { Engine::Sat } else { Engine::Auto });
        let mut document = language.document(&spaced(&letters(&mut random, "abc_", 4)), &options).unwrap();
        for _ in 0..40 {
            let length = document.text().len();
            let start = random.random_range(0..=length);
            let (gone, added) = if random.random_bool(0.5) {
                (1, 1)
            } else {
                (random.random_range(0..=length / 2), random.random_range(0..=3))
            };
            document.edit(start..length.min(start + gone), &letters(&mut random, "aabbcc__   ?", added)).unwrap();
            let text = document.text().to_owned();
            if random.random_bool(0.3) || text.matches('_').count() > 5 {
                continue;
            }
            let (fresh, kept) = (language.complete(&text, &options).unwrap(), document.complete().unwrap());
            assert_eq!((kept.status, sorted(&kept)), (fresh.status, sorted(&fresh)), "{text:?}\n{description}");
            let status = document.status().unwrap();
            assert_eq!(
                if status == Status::Invalid { Status::None } else { status },
                fresh.status,
                "{text:?}\n{description}"
            );
            assert_eq!(document.check().unwrap(), language.check(&text, &options).unwrap());
        }
    }
}

#[test]
fn long_and_dense_documents_stay_right() {
    for (name, text, token) in [("dyck2", "( [ ] ( ) ) ".repeat(20), "["), ("dyck1", "( ) ".repeat(300), "(")] {
        let (language, mut random) = (builtin(name), cases(1).next().unwrap());
        let mut document = language.document(&text, &Options::new()).unwrap();
        for _ in 0..40 {
            let at = 2 * random.random_range(0..text.len() / 2);
            for replacement in [token, &text[at..at + 1]] {
                document.edit(at..at + 1, replacement).unwrap();
                assert_eq!(document.status().unwrap() == Status::Valid, document.text() == text);
            }
        }
        assert!(document.edit(0..text.len() + 1, "").is_err() && document.text() == text);
    }
}

struct Wrapped(Box<dyn SatBackend>);

impl SatBackend for Wrapped {
    fn add_clause(&mut self, clause: &[i32]) {
        self.0.add_clause(clause);
    }

    fn solve(&mut self, assumptions: &[i32], stop: Arc<dyn Fn() -> bool + Send + Sync>) -> Outcome {
        self.0.solve(assumptions, stop)
    }
}

#[test]
fn filling_and_clearing_holes_keeps_the_formula() {
    for solver in [Solver::Batsat, Solver::Varisat, Solver::Splr] {
        let solvers = Arc::new(AtomicUsize::new(0));
        let counter = solvers.clone();
        let options = Options::new().all().engine(Engine::Sat).backend(move || {
            counter.fetch_add(1, Ordering::Relaxed);
            Wrapped(solver.backend())
        });
        let mut document = builtin("dyck2").document("( _ _ _ _ )", &options).unwrap();
        for (at, token) in [(0, "("), (2, "["), (4, "]"), (2, "_"), (4, "_"), (2, ")")] {
            document.edit(at..at + 1, token).unwrap();
            let fresh = builtin("dyck2").complete(document.text(), &Options::new().all()).unwrap();
            assert_eq!(fresh.status, Status::Found);
            assert_eq!(sorted(&document.complete().unwrap()), sorted(&fresh));
        }
        assert_eq!(solvers.load(Ordering::Relaxed), 1);
    }
}
