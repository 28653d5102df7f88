//! Where inputs come from, and files as people save them.

use crate::support::{Folder, utf16};

/// `text` as different editors would save it.
fn saved(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{FEFF}{text}");
    let spellings =
        [text.replace('\n', "\r\n"), text.replace('\n', "\r"), text.trim_end().into(), text.replace('\n', "\n\n")];
    [utf16(text), utf16(&marked), marked.into()].into_iter().chain(spellings.map(Into::into)).collect()
}

#[test]
fn a_grammar_and_its_input_mean_the_same_however_they_are_saved() {
    let (grammar, input) = ("# Greetings\nS -> привет W\nW -> 世界 | café\n", "привет _\n_ café\n");
    let spaced = |text: &str| [text.replace(' ', "\t").into(), text.replace(' ', "\u{A0}").into()];
    let variants = |text| saved(text).into_iter().chain(spaced(text));
    for (grammar, input) in variants(grammar).zip(variants(input)) {
        let run = Folder::new().with("g.cfg", &grammar).with("input", &input).run("complete g.cfg input");
        let words: Vec<_> = run.out.split_whitespace().collect();
        assert_eq!(words, ["привет", "世界", "привет", "café", "привет", "café"], "{input:?}: {run:?}");
    }
}

#[test]
fn source_files_mean_the_same_however_they_are_saved() {
    for (name, text) in [("a.py", "if é:\n    x = 1\n"), ("a.json", "{\"é\":\n 1}\n")] {
        for bytes in saved(text) {
            assert_eq!(Folder::new().with(name, &bytes).run("check auto .").code, 0, "{bytes:?}");
        }
    }
}

#[test]
fn a_code_page_is_declared_or_named_or_else_reported() {
    let folder =
        Folder::new().with("declared.py", b"# coding: latin-1\ncaf\xE9 = 1\n").with("bare.py", b"\ncaf\xE9 = 1\n");
    assert_eq!(folder.run("check python declared.py").code, 0);
    assert_eq!(folder.run("check python bare.py --encoding windows-1252").code, 0);
    folder.run("check python bare.py").fails_with(2, "bare.py: line 2, column 4: byte 0xE9 is not UTF-8");
    folder.run("check python bare.py").fails_with(2, "--encoding");
}

#[test]
fn piped_input_comes_before_the_grammars_own_lines() {
    let folder = Folder::new().with("g.cfg", "S -> a b | c d\n---\na _\n");
    assert_eq!(folder.run("complete g.cfg").out, "a b\n");
    assert_eq!(folder.pipe("complete g.cfg", "c _").out, "c d\n");
    assert_eq!(folder.pipe("complete g.cfg -e '_ b' -", "c _").out, "a b\n\nc d\n");
    assert_eq!(folder.run("complete g.cfg --json").objects()[0]["line"], 3);
}

#[test]
fn with_a_lexer_a_file_is_one_input_unless_lines_are_asked_for() {
    let folder = Folder::new().with("log", "{\"a\": 1}\n\n{\"a\": 2\n");
    assert_eq!(folder.run("check json log --json").objects().len(), 1);
    assert_eq!(folder.run("repair json log --lines -k 1").out, "{\"a\": 1}\n{\"a\": 2}\n");
    assert!(folder.run("check json log --lines").out.contains("log:3:"));
}

#[test]
fn folders_are_walked_in_order_and_gitignore_is_honoured() {
    let folder = Folder::new()
        .with(".gitignore", "build/\n")
        .with("build/skipped.py", "(")
        .with("notes.txt", "(")
        .with("src/b.json", "[1")
        .with("src/a.py", "x = 1\n");
    let files = |arguments| -> Vec<String> {
        folder
            .run(arguments)
            .objects()
            .iter()
            .map(|answer| answer["file"].as_str().unwrap().replace('\\', "/"))
            .collect()
    };
    assert_eq!(files("check auto . --json"), ["src/a.py", "src/b.json"]);
    assert_eq!(files("check python . --json --no-ignore"), ["build/skipped.py", "src/a.py"]);
    folder.run("check auto .").fails_with(1, "1 of 2 inputs are valid");
    folder.run("check auto notes.txt").fails_with(2, "notes.txt: no built-in language has this extension");
}

#[test]
fn a_file_that_cannot_be_read_does_not_stop_the_others() {
    let run = Folder::new().with("good", "( )").run("check dyck1 absent good --json");
    let statuses: Vec<_> = run.objects().iter().map(|answer| answer["status"].clone()).collect();
    assert_eq!((run.code, statuses), (2, vec!["error".into(), "valid".into()]));
}
