use crate::support::*;
use spackle::{Language, Learned, Trainer};
use std::sync::atomic::{AtomicUsize, Ordering};

fn lists() -> Language {
    lark("start: item\nitem: /[a-z]/ | \"[\" item ((\",\" | \";\") item)* \"]\"\n%ignore \" \"")
}

#[test]
fn the_model_follows_its_texts() {
    for sign in [",", ";"] {
        let valid =
            ["[a_ b]", "[a_ [b_ c]_ d]", "[[a_ b_ c]_ d]", "[a]", "[[a]_ b]"].map(|text| text.replace('_', sign));
        for parts in [Learned::Tokens, Learned::All] {
            let trainer = valid.iter().fold(Trainer::new(&lists()).unwrap(), Trainer::valid);
            let language = lists().with_model(trainer.slips(200).learn(parts).train().unwrap()).unwrap();
            let answer = repair(&language, "[x y]", &spackle::Options::new());
            let separated = texts(&answer).into_iter().find(|text| text.contains([',', ';']));
            assert!(separated.unwrap().contains(sign), "{parts:?}");
        }
    }
}

#[test]
fn a_sign_that_training_never_saw_is_not_replaced_all_along_a_list() {
    let sums = lark("start: \"[\" sum (\",\" sum)* \"]\" \";\"\nsum: NUMBER (\"-\" NUMBER)*\nNUMBER: /[0-9]+/");
    let valid = (1..60).map(|length| format!("[{}];", vec!["1"; length].join("-")));
    let trainer = valid.fold(Trainer::new(&sums).unwrap(), Trainer::valid);
    let language = sums.with_model(trainer.slips(0).learn(Learned::Slips).train().unwrap()).unwrap();
    assert_first(&language, &[("[1,2,3,4,5,6,7,8,9,10,11,12]", "[1,2,3,4,5,6,7,8,9,10,11,12];")]);
}

#[test]
fn pairs_teach_what_authors_meant() {
    let teach = |fixed: &str| {
        let trainer = (0..40).fold(Trainer::new(&lists()).unwrap().valid("[a, b]").valid("[a]"), |trainer, _| {
            trainer.pair("[a, b,]", fixed)
        });
        lists().with_model(trainer.slips(20).train().unwrap()).unwrap()
    };
    assert_first(&teach("[a, b]"), &[("[c, d,]", "[c, d]")]);
    assert_first(&teach("[a, b, c]"), &[("[c, d,]", "[c, d, x]")]);
}

#[test]
fn training_is_repeatable_and_reports_its_progress() {
    let left = AtomicUsize::new(usize::MAX);
    let bytes = |threads: usize, seed: u64| {
        let trainer = Trainer::new(&lists()).unwrap().valid("[a, [b; c]]").valid("[a]").slips(100).seed(seed);
        let trainer = trainer.progress(|done, total| left.store(total - done, Ordering::Relaxed));
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| trainer.train().unwrap().to_bytes())
    };
    assert!(bytes(1, 7) == bytes(3, 7) && bytes(1, 7) != bytes(1, 8));
    assert_eq!(left.load(Ordering::Relaxed), 0);
}

#[test]
fn training_needs_a_lexer_and_a_valid_text() {
    assert!(Trainer::new(&builtin("dyck1")).err().unwrap().to_string().contains("lexer"));
    assert!(Trainer::new(&lists()).unwrap().valid("[").train().unwrap_err().to_string().contains("no text is valid"));
}
