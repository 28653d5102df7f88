//! The search on its own, under a small grammar and no model.

use super::readings::SlipKind;
use super::*;
use crate::base::budget::Budget;
use crate::patch::{Locks, Step};
use crate::ranked::repair::write;
use crate::ranked::{Job, TextLanguage};
use crate::syntax::define::LanguageSource;
use crate::syntax::lex::Holes;
use crate::{Edit, Error};
use std::sync::Arc;

const GRAMMAR: &str = r#"
start: value
value: NUMBER | STRING | "nothing" | "[" (value ("," value)*)? "]"
NUMBER: /[0-9]+/
STRING: /"[^"]*"/
%ignore " "
"#;

/// Searches the first window of `text` within `max_edits`, keeping the `locked` tokens.
fn searched<T>(text: &str, max_edits: u32, locked: &[String], look: impl FnOnce(&mut Search<'_, '_>) -> T) -> T {
    let loader = Box::new(|name: &str| Err(Error::Usage(name.into())));
    let source = LanguageSource { file: "lists.lark".into(), text: GRAMMAR.into(), loader };
    let (language, ..) = TextLanguage::load(Arc::new(source), None).unwrap();
    let (scorer, budget) = (language.scorer().unwrap(), &Budget::default());
    let surcharges = &Job::new(&language, text, budget).surcharges();
    let terms = Terms {
        budget,
        max_edits,
        surcharges,
        locks: Locks(locked),
        hole_choices: &[],
        caret: None,
        settled: &[],
        symbols: &[],
    };
    language.syntax.with_machine(Holes(None), |machine| {
        let mut trail = Trail::new();
        let error = trail.extend(machine, text, || true).unwrap();
        let window = trail.window(machine, scorer, text, error);
        look(&mut Search::run(machine, scorer, text, &window, &terms))
    })
}

fn texts(search: &mut Search<'_, '_>) -> Vec<String> {
    let written = search.paths(100).into_iter().filter_map(|path| {
        let edits: Vec<Edit> = write(search, &path.moves)?.into_iter().map(|(edit, _)| edit).collect();
        Some(Edit::apply(search.text, &edits))
    });
    written.collect()
}

#[test]
fn paths_come_cheapest_first_and_each_reads_the_text_once() {
    searched("[1 2 [3", u32::MAX, &[], |search| {
        let paths = search.paths(30);
        let costs: Vec<f32> =
            paths.iter().map(|path| path.moves.iter().map(|taken| taken.costs.total()).sum()).collect();
        assert!(costs.len() > 10 && costs.is_sorted_by(|a, b| *a <= b + 1e-3), "{costs:?}");
        for Path { moves, .. } in &paths {
            assert!(moves[0].at == 0 && moves.is_sorted_by_key(|taken| taken.at));
            assert!(matches!(moves[moves.len() - 1].step, Step::Finish));
        }
    });
}

#[test]
fn one_edit_finds_each_way_to_mend_a_list() {
    let found = searched("[1 2]", 1, &[], texts);
    for wanted in ["[1, 2]", "[1]", "[2]", "[12]"] {
        assert!(found.iter().any(|text| text == wanted), "{wanted} is not among {found:?}");
    }
    assert_eq!(searched(r#"[1 2 "a" ["#, 1, &[], |search| search.paths(1).len()), 0);
}

#[test]
fn readings_mend_slips_inside_tokens() {
    for (text, slip, meant) in [
        ("[nothign]", SlipKind::Spelling, "nothing"),
        ("[NOTHING]", SlipKind::Case, "nothing"),
        ("[“a”]", SlipKind::Requote, r#""a""#),
        (r#"["a, 1]"#, SlipKind::Close, r#""a""#),
        ("[a b]", SlipKind::Quote, r#""a b""#),
    ] {
        let has = |reading: &Reading| reading.slip == slip && reading.new.text == meant;
        assert!(searched(text, u32::MAX, &[], |search| search.readings.iter().any(has)), "{text}");
    }
}

#[test]
fn no_reading_takes_in_a_locked_token() {
    let found = searched("[1 2]", u32::MAX, &["NUMBER".into()], texts);
    assert!(!found.is_empty() && found.iter().all(|text| text.contains('1') && !text.contains("12")), "{found:?}");
    assert!(found.iter().all(|text| !text.contains("\"1") && !text.contains("2\"")), "{found:?}");
}

#[test]
fn swallowing_code_is_charged_by_its_length() {
    searched("[1, 2, 3 4]", u32::MAX, &[], |search| {
        let ledger = &search.foresight.ledger;
        assert!(0.0 < ledger.charge(1..3, 0) && ledger.charge(1..3, 0) < ledger.charge(1..8, 0));
        assert_eq!(ledger.charge(1..3, 2), 0.0);
    });
}

#[test]
fn a_window_in_a_long_text_ends_soon_after_its_error() {
    let half = "1, ".repeat(2000);
    let text = format!("[{half}2 3, {half}4]");
    searched(&text, u32::MAX, &[], |search| {
        assert_eq!(search.window.error.text(&text), "3");
        assert!(search.window.near > half.len() - 400 && search.end < half.len() + 400);
        assert_eq!(search.edits(), 1);
    });
}
