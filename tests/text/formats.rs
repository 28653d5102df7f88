//! What users store must open in every later release. The files under `formats/` are never regenerated.

use crate::support::*;
use spackle::{Language, Model, Options};

const MODEL: &[u8] = include_bytes!("formats/v1.model");

#[test]
fn version_1_of_the_language_file_opens_whole() {
    let language = Language::load(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/text/formats/v1.toml")).unwrap();
    assert_eq!(language.extensions(), ["sample"]);
    assert_validity(&language, &["a:\n b = maximum(1.5, <x (>)"], &["a = goto", "a = f (1)", "a = maximum(1)"]);
    assert_first(
        &language,
        &[
            ("a := 'b'", "a = \"b\""),
            ("a:\nb = f(1", "a:\n  b = f(1)"),
            ("$ a = 1", "a = 1"),
            ("a = maximum(1,5;2)", "a = maximum(1.5,2)"),
            ("a = greatest(1, 2)", "a = maximum(1, 2)"),
        ],
    );
}

#[test]
fn version_2_of_the_language_file_opens_whole() {
    let language = Language::load(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/text/formats/v2.toml")).unwrap();
    assert_first(&language, &[("a = f(1,g(2)3)", "a = f(1,g(2),3)"), ("a = \"x\u{1}", "a = \"x\\001\"")]);
}

#[test]
fn version_2_of_the_language_file_keeps_what_it_says_of_slips() {
    let language = Language::load(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/text/formats/v2.toml")).unwrap();
    assert_first(&language, &[("a = #f_f", "a = 255"), ("a = o", "a = 0")]);
    let answer = |text| repair(&language, text, &Options::new());
    assert_eq!(answer("a = 1 !why").results[0].edits[0].conversion.as_deref(), Some("note"));
    assert_eq!(answer("From: me").foreign.as_deref(), Some("it is mail"));
    assert_eq!(language.locale("rows").unwrap().extensions(), ["rows"]);
}

#[test]
fn version_2_of_the_model_keeps_what_it_learned() {
    // It was trained as that of version 1 was, and calibrated.
    let settings = include_str!("formats/v1.toml").replace("model = ", "# model = ");
    let plain = load(&[("v1.toml", &settings), ("v1.lark", include_str!("formats/v1.lark"))]).unwrap();
    let trained = plain.with_model(Model::from_bytes(include_bytes!("formats/v2.model")).unwrap()).unwrap();
    let best = repair(&trained, "a = f(g(1,2)", &Options::new()).results.remove(0);
    assert_eq!(best.text, "a = f(g(1),2)");
    assert!(repair(&trained, "a f(g(1),2)", &Options::new()).results[0].confidence() > Some(0.9));
}

#[test]
fn version_3_of_the_model_keeps_what_it_learned() {
    // It was trained on calls whose inner call has one argument, as the others were.
    let settings = include_str!("formats/v1.toml").replace("model = ", "# model = ");
    let plain = load(&[("v1.toml", &settings), ("v1.lark", include_str!("formats/v1.lark"))]).unwrap();
    let trained = plain.with_model(Model::from_bytes(include_bytes!("formats/v3.model")).unwrap()).unwrap();
    assert_first(&trained, &[("a = f(g(1,2)", "a = f(g(1),2)")]);
    assert!(repair(&trained, "a f(g(1),2)", &Options::new()).results[0].confidence() > Some(0.9));
}

#[test]
fn the_language_file_says_what_a_tab_is_worth() {
    let grammar = include_str!("formats/v1.lark").replace("%ignore \" \"", "%ignore /[ \\t]/");
    let with = |settings: &str| load(&[("v2.toml", settings), ("v1.lark", &grammar)]).unwrap();
    let (settings, mixed) = (include_str!("formats/v2.toml"), "a:\n\tb = 1\n    c = 2\n");
    assert!(with(settings).is_valid(mixed));
    assert!(!with(&settings.replace("tabs_equal_spaces = true", "")).is_valid(mixed));
    assert!(!with(&settings.replace("tab = 4", "")).is_valid(mixed));
}

#[test]
fn version_1_of_the_model_keeps_what_it_learned() {
    // It was trained on calls whose inner call has one argument.
    let settings = include_str!("formats/v1.toml").replace("model = ", "# model = ");
    let plain = load(&[("v1.toml", &settings), ("v1.lark", include_str!("formats/v1.lark"))]).unwrap();
    assert_first(&plain, &[("a = f(g(1,2)", "a = f(g(1,2))")]);
    assert_first(&plain.with_model(Model::from_bytes(MODEL).unwrap()).unwrap(), &[("a = f(g(1,2)", "a = f(g(1),2)")]);
}

#[test]
fn a_damaged_or_newer_model_gets_a_clear_error() {
    let changed = |index: usize, byte: u8| {
        let mut bytes = MODEL.to_vec();
        bytes[index] = byte;
        Model::from_bytes(&bytes).unwrap_err().to_string()
    };
    assert!(changed(0, b'x').contains("not a spackle model"));
    assert!(changed(8, 9).contains("newer"));
    assert!(changed(40, !MODEL[40]).contains("damaged"));
    for length in [8, 13, 16, MODEL.len() - 1] {
        assert!(Model::from_bytes(&MODEL[..length]).unwrap_err().to_string().contains("damaged"));
    }
}

#[test]
fn version_3_of_the_language_file_opens_whole() {
    let language = Language::load(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/text/formats/v3.toml")).unwrap();
    let valid = [
        "%macro say(x) print \\\n x ~ _a;\nsay(b)",
        "%when never\n?\n%or set a\n%otherwise\n%done\n",
        "%when always\n%otherwise\n?\n%done\n",
        "%use \"lib\"\nlocal a = 1; local b = 2;",
        "type number t; t a;",
    ];
    let invalid = ["%macro b {\n%forget b\nb }", "%when a b\n%done\n", "%when a\n", "number t; t a;"];
    assert_validity(&language, &valid, &invalid);
    assert_first(
        &language,
        &[("%use lib\n", "%use \"lib\"\n"), ("%use \"old\"\n", "%use \"new\"\n"), ("pirnt a;", "print a;")],
    );
}
