//! `spackle fix`.

use crate::support::{Folder, utf16};

const BROKEN: &str = "for row in rows\n    print(row)\n";
const MENDED: &str = "for row in rows:\n    print(row)\n";

/// One way to save a text.
type Saving<'a> = &'a dyn Fn(&str) -> Vec<u8>;

fn notebook(cells: &[&str]) -> String {
    let cells: Vec<_> = cells.iter().map(|code| serde_json::json!({"cell_type": "code", "source": [code]})).collect();
    serde_json::json!({ "cells": cells }).to_string()
}

#[track_caller]
fn assert_left_alone(name: &str, text: &str, reason: &str) {
    let folder = Folder::new().with(name, text);
    let run = folder.run(&format!("fix {name}"));
    run.fails_with(1, &format!("{name}: left alone: "));
    run.fails_with(1, reason);
    assert_eq!(folder.read(name), text.as_bytes());
}

#[test]
fn the_current_folder_is_mended_and_then_valid() {
    let folder = Folder::new().with("a.py", BROKEN).with("sub/b.json", "{\"a\": 1, \"b\": [2, 3,]}").with("c.txt", "(");
    folder.run("fix").fails_with(0, "2 of 2 files mended");
    assert_eq!(folder.read("a.py"), MENDED.as_bytes());
    assert_eq!(folder.read("sub/b.json"), b"{\"a\": 1, \"b\": [2, 3]}");
    folder.run("fix").fails_with(0, "no errors in 2 files");
    folder.run("fix --diff").fails_with(0, "no errors in 2 files");
}

#[test]
fn a_diff_writes_nothing_and_holds_only_what_would_be_written() {
    let folder = Folder::new().with("a.py", BROKEN).with("b.py", "def f():\n");
    let run = folder.run("fix --diff a.py");
    assert!(run.code == 1 && run.out.contains("+for row in rows:\n"), "{run:?}");
    assert_eq!(folder.run("fix --diff").out, run.out);
    assert_eq!(folder.read("a.py"), BROKEN.as_bytes());
}

#[test]
fn encodings_marks_and_line_ends_stay() {
    let with = |text: &str, end: &str| text.replace('\n', end);
    let latin = |text: &str| [b"# coding: latin-1\n# \xE9\n", text.as_bytes()].concat();
    let cases: [Saving; 5] = [
        &|text| format!("\u{feff}{}", with(text, "\r\n")).into(),
        &|text| with(text, "\r").into(),
        &|text| utf16(&format!("\u{feff}{text}")),
        &|text| text.trim_end().into(),
        &latin,
    ];
    for saved in cases {
        let folder = Folder::new().with("a.py", saved(BROKEN));
        let run = folder.run("fix a.py");
        assert_eq!((run.code, folder.read("a.py")), (0, saved(MENDED)), "{run:?}");
    }
}

#[test]
fn a_notebook_is_mended_wholly_or_not_at_all() {
    let folder = Folder::new().with("a.ipynb", notebook(&["!ls", BROKEN]));
    assert_eq!(folder.run("fix").code, 0);
    assert_eq!(folder.read("a.ipynb"), notebook(&["!ls", MENDED]).as_bytes());
    assert_left_alone("a.ipynb", &notebook(&[BROKEN, "def f():"]), "invents");
}

#[test]
fn a_file_that_is_cut_off_is_left_alone() {
    let python = "import os\n\ndef names(top):\n    \"\"\"All of\n    them.\"\"\"\n    return sorted(\n        os.listdir(top),\n    )\n";
    let json = "{\n  \"name\": \"left pad\",\n  \"sizes\": [\n    120,\n    4.75\n  ]\n}\n";
    let c = "int twice(int n)\n{\n    if (n > 0) {\n        return 2 * n;\n    }\n    return 0;\n}\n";
    for (extension, text) in [("py", python), ("json", json), ("c", c)] {
        let cuts = (1..text.len()).map(|end| (format!("{end}.{extension}"), &text[..end]));
        let folder = cuts.clone().fold(Folder::new(), |folder, (name, cut)| folder.with(&name, cut));
        let run = folder.run(if extension == "c" { "fix --language c" } else { "fix" });
        run.fails_with(1, "cut off in mid-line");
        for (name, cut) in cuts {
            assert_eq!(String::from_utf8_lossy(&folder.read(&name)), cut);
        }
    }
    assert_left_alone("a.py", &format!("{BROKEN}print(len(ro"), "cut off in mid-line");
}

#[test]
fn each_file_that_is_left_alone_gets_its_reason() {
    assert_left_alone("a.c", "#include stdio.h\nint a;\n", "is not sure: its confidence is ");
    assert_left_alone("a.json", "{\"a\": }\n", "invents text");
    assert_left_alone("a.json", "{\n  // why\n  \"a\": 3\n}\n", "`spackle repair json --write` does that");
    assert_left_alone("a.json", "item,cost\ntea,3\n", "does not seem to be json");
    assert_left_alone("a.c", "void f(int a) {\n    if (a)\n}\nint b;\n", "left alone");
    assert_left_alone("a.c", "int a;\n#endif\n", "loses text");
}

#[test]
fn a_repair_that_the_whole_text_speaks_against_is_not_sure() {
    for (text, objection) in [
        ("{\n  \"a\": \"left\"\"left\",\n  \"b\": 1\n}\n", "a quote into a string"),
        ("{\n  \"a\": 1,\n    \"b\": 2\n  },\n  \"c\": 3\n}\n", "indentation"),
        ("{\"a\": 1,234}\n", "a number"),
        ("[1 000, 2]\n", "a number"),
        ("{\"a\": 1, ...}\n", "an ellipsis"),
        ("[\n  1,\n  \n]\n", "an item beside it"),
        ("[, 1]\n", "an item beside it"),
        ("[1, , 2]\n", "an item beside it"),
        ("{\n  \"a\": 1\n  \"a\": 2\n}\n", "a key stands twice"),
        ("{\n  \"a\": \"b\": \"c\",\n  \"d\": 1\n}\n", "a pair of brackets"),
    ] {
        assert_left_alone("a.json", text, objection);
    }
    let folder = Folder::new().with("a.json", "{\n  \"a\": \"say \"hi\" now\"\n}\n");
    assert_eq!((folder.run("fix").code, folder.read("a.json")), (0, b"{\n  \"a\": \"say \\\"hi\\\" now\"\n}\n".into()));
}

#[test]
fn a_last_line_without_its_end_is_no_cut() {
    let folder = Folder::new().with("a.c", "#inlcude <stdio.h>\nint a;");
    assert_eq!((folder.run("fix a.c").code, folder.read("a.c")), (0, b"#include <stdio.h>\nint a;".into()));
    assert_left_alone("a.c", "int a;\n#include <stdio.h", "cut off");
}

#[test]
fn a_doubt_is_noted_and_not_written() {
    let text = "int f(int w)\n{\n    retrun w;\n}\n";
    let folder = Folder::new().with("a.c", text);
    folder.run("fix a.c").fails_with(0, "`return` may be meant");
    assert_eq!(folder.read("a.c"), text.as_bytes());
}

#[test]
fn what_cannot_be_read_is_named_and_the_rest_is_mended() {
    let folder = Folder::new().with("a.py", BROKEN).with("b.txt", "(").with("c.py", b"'\xE9'");
    let run = folder.run("fix b.txt c.py gone a.py");
    for cause in ["b.txt: no built-in language", "--language", "--encoding", "gone: there is no such file"] {
        run.fails_with(2, cause);
    }
    assert_eq!(folder.read("a.py"), MENDED.as_bytes());
    folder.run("fix -").fails_with(2, "needs files");
}
