//! The `.cfg` and `.tidy` notations, their errors, and text as people type it.

use crate::{builtin, cfg, patched, sorted, texts};
use spackle::{Diagnostic, Error, Language, Options, Status};

const CFG: &str = include_str!("formats/v1.cfg");

fn status(language: &Language, text: &str) -> Status {
    language.check(text, &Options::new()).unwrap().status
}

fn faults(source: &str) -> Vec<Diagnostic> {
    match Language::from_cfg(source) {
        Err(Error::Grammar(errors)) => errors.diagnostics,
        other => panic!("{source:?} gave {other:?}"),
    }
}

#[test]
fn the_kept_samples_keep_their_meaning() {
    let tidy = Language::from_source("v1.tidy", include_str!("formats/v1.tidy")).unwrap();
    for (language, count, others) in [(cfg(CFG), 4, ["Int : no", "b b", "a b"]), (tidy, 3, ["x x", "x#x", "passing."])]
    {
        assert_eq!(language.samples().len(), count);
        for sample in language.samples() {
            assert!(language.source()[sample.start..].starts_with(&sample.text));
            assert_eq!(status(&language, &sample.text), Status::Valid, "{sample:?}");
        }
        assert_eq!(others.map(|text| status(&language, text)), [Status::Invalid; 3]);
    }
}

#[test]
fn marks_line_ends_and_odd_spaces_change_nothing() {
    let clean = cfg(CFG).normal_form().unwrap();
    let variants = [
        format!("\u{feff}{CFG}"),
        CFG.replace('\n', "\r\n"),
        CFG.replace('\n', "\r"),
        CFG.replace('\n', "\n \n"),
        CFG.replace(' ', "\u{a0}"),
        CFG.replace(' ', "\t"),
        CFG.trim_end().into(),
    ];
    for variant in variants {
        let language = cfg(&variant);
        assert_eq!((language.normal_form().unwrap(), language.samples().len()), (clean.clone(), 4), "{variant:?}");
        assert!(language.samples().iter().all(|sample| status(&language, &sample.text) == Status::Valid));
    }
    let answer = builtin("dyck1").complete("\u{feff}(\u{a0}_\r\n", &Options::new()).unwrap();
    assert_eq!(texts(&answer), ["\u{feff}(\u{a0})\r\n"]);
}

#[test]
fn a_grammar_file_may_be_utf_16() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("греческий.cfg");
    std::fs::write(&path, "\u{feff}Σ → α Σ | ε\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>())
        .unwrap();
    assert_eq!(status(&Language::load(&path).unwrap(), "α α"), Status::Valid);
    assert!(matches!(Language::load(folder.path().join("missing.cfg")), Err(Error::Read { .. })));
}

#[test]
fn templates_take_several_and_nested_parameters() {
    let language = cfg("START -> F<A,B> | L<L<A>>    A -> x | y    B -> 0 | 1    F<A,B> -> A B    L<L<A>> -> [ A ]");
    assert_eq!(
        sorted(&language.complete("_ _ _?", &Options::new()).unwrap()),
        ["[ x ]", "[ y ]", "x 0", "x 1", "y 0", "y 1"]
    );
    assert_eq!(status(&cfg("S -> List<T>    T -> a"), "List<T>"), Status::Valid);
    assert!(faults("E<X> -> a    X -> b c")[0].message.contains("cannot be a parameter"));
}

#[test]
fn all_faults_are_reported_together_with_their_lines() {
    let source = "S -> a | | e\nT = b\nU -> `c\n-> d\n";
    assert_eq!(faults("S -> a | | b\nT = b\nU -> `c\nε -> d").len(), 4);
    let report = Language::from_source("mine.cfg", source).unwrap_err().to_string();
    for part in ["mine.cfg:1:8", "mine.cfg:2:1", "T = b", "mine.cfg:3:6", "mine.cfg:4:1"] {
        assert!(report.contains(part), "{part} is not in {report}");
    }
    for source in ["", "# nothing", "&&&", "S -> a\n|||", "&&& S -> a", "| a", "S ->", "S -> a &&&"] {
        assert!(!faults(source).is_empty());
    }
}

#[test]
fn a_faulty_grammar_gets_the_likeliest_fix_first() {
    for (broken, meant) in [
        ("S => a S | b", "S -> a S | b"),
        ("S = a", "S -> a"),
        ("S a b | c", "S -> a b | c"),
        ("S->a b", "S -> a b"),
        ("S -> a S |", "S -> a S | ε"),
        ("S -> a | | b", "S -> a | ε | b"),
        ("S -> a ||| b", "S -> a `|||` b"),
        ("S -> a\r\n  T := b\r\n", "S -> a\r\n  T -> b\r\n"),
    ] {
        let fault = faults(broken).remove(0);
        assert_eq!(patched(broken, &fault.fixes[0].edits), meant);
        assert!(fault.help.unwrap().contains("did you mean"));
        assert!(
            fault.fixes.iter().all(|fix| Language::from_cfg(&patched(broken, &fix.edits)).is_ok()),
            "{:?}",
            fault.fixes
        );
    }
}

#[test]
fn words_without_spaces_are_split_where_only_one_split_exists() {
    assert_eq!(status(&builtin("boolean"), "(true and false)or not(true)"), Status::Valid);
    let language = cfg("S -> x = = x | x == x | x = x");
    assert_eq!(status(&language, "x=x"), Status::Valid);
    let message = "`x==x` is ambiguous without spaces: `x == x` or `x = = x`";
    assert_eq!(language.check("x==x", &Options::new()).unwrap().errors[0].message, message);
    assert_eq!(language.repair("x==x", &Options::new()).unwrap().notes, [message]);
}

#[test]
fn errors_name_the_place_and_what_was_expected() {
    for (text, place, message, expected) in [
        ("a a b c", (1, 7), "unexpected `c`", "b"),
        ("a\r\na b b c", (2, 8), "unexpected end of input", "c"),
        ("a é", (1, 3), "unknown token `é`", "a b"),
        ("a _ c", (1, 3), "unfilled hole `_`", "a b"),
        ("", (1, 1), "unexpected end of input", "a"),
    ] {
        let error = builtin("anbncn").check(text, &Options::new()).unwrap().errors.remove(0);
        assert_eq!(
            ((error.line, error.column), &*error.message, &*error.expected.join(" ")),
            (place, message, expected)
        );
    }
}

#[test]
fn options_that_make_no_sense_are_named() {
    let dyck = builtin("dyck1");
    for (options, cause) in [
        (Options::new().hole(""), "must be one word"),
        (Options::new().constraint(spackle::Constraint::equal(0, 1)), "names hole 1"),
    ] {
        assert!(
            matches!(dyck.repair("( _ (", &options), Err(Error::Usage(message)) if message.contains(cause)),
            "{cause}"
        );
    }
    for options in [Options::new().lock("x"), Options::new().cost("x", 2)] {
        assert!(dyck.repair("( _ (", &options).unwrap().notes[0].contains("`x` is not a token"));
    }
    assert!(dyck.next_tokens("é", 1, &Options::new()).is_err() && dyck.expand_stub("<T>").is_err());
    assert!("inside,typo".parse::<spackle::Sparsify>().is_err() && Language::builtin("dyck9").is_err());
}
