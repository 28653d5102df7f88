//! `spackle grammar`, and what a grammar that does not load is told.

use crate::support::{Folder, run};

#[test]
fn every_built_in_language_is_listed_and_free_of_lints() {
    let names = run("grammar list").out;
    assert!(names.contains("python\n") && names.contains("dyck1\n"));
    let linted = run(&format!("grammar lint {}", names.replace('\n', " ")));
    assert_eq!(linted.code, 0, "{}", linted.out);
}

#[test]
fn lint_names_each_fault_with_its_place() {
    let folder =
        Folder::new().with("g.cfg", "Start -> Value | Loop | Valeu\r\nValue -> x\rLoop -> Loop x\nSpare -> y\n");
    let linted = folder.run("grammar lint g.cfg");
    assert_eq!(linted.code, 1);
    assert!(["g.cfg:1:25", "g.cfg:3:1", "g.cfg:4:1"].iter().all(|place| linted.out.contains(place)), "{}", linted.out);
}

#[test]
fn ambiguous_shows_both_trees_or_the_bound_that_it_proved() {
    let found = run("grammar ambiguous dyck1");
    assert!(found.code == 1 && found.out.contains("( ) ( ) ( )") && found.out.contains("tree 2"), "{found:?}");
    let proved = run("grammar ambiguous arithmetic --max-length 6");
    assert!(proved.code == 0 && proved.out.contains("up to 6 tokens"), "{proved:?}");
    assert_eq!(run("grammar ambiguous arithmetic --max-length 60 --timeout 0s").code, 3);
}

#[test]
fn diff_says_which_language_has_the_sentence() {
    let folder = Folder::new().with("same.cfg", "S -> ( T ) T    T -> S | ε");
    for arguments in ["dyck1 dyck2", "dyck2 dyck1"] {
        let found = folder.run(&format!("grammar diff {arguments}"));
        assert!(
            found.code == 1 && found.out.contains("in dyck2 and not in dyck1") && found.out.contains("[ ]"),
            "{found:?}"
        );
    }
    let proved = folder.run("grammar diff dyck1 same.cfg --max-length 8");
    assert!(proved.code == 0 && proved.out.contains("up to 8 tokens"), "{proved:?}");
}

#[test]
fn all_of_a_grammars_errors_come_together() {
    let failed = Folder::new().with("g.cfg", "S -> a |\nT -> b\n-> c\n").run("check g.cfg -e a");
    failed.fails_with(2, "g.cfg:1:8");
    failed.fails_with(2, "g.cfg:3:1");
}

#[test]
fn a_grammar_that_does_not_parse_gets_suggested_fixes() {
    for (name, broken, fixed) in [
        ("g.cfg", "S -> a T\nT => b\n", "T -> b"),
        ("g.cfg", "S -> a T\nT b c\n", "T -> b c"),
        ("g.cfg", "S -> a T\nT->b\n", "T -> b"),
        ("g.cfg", "# Letters\nS -> a | | b\n---\na | |\n", "S -> a | ε | b"),
        ("g.lark", "start: item\nitem: (\"a\" | \"b\"\n", "item: (\"a\" | \"b\")"),
        ("g.lark", "start: item\nitem = \"a\"\n", "item: \"a\""),
        ("g.ebnf", "a = \"x\" , b ;\nb = { \"y\" ;\n", "b = { \"y\" } ;"),
    ] {
        let failed = Folder::new().with(name, broken).run(&format!("grammar lint {name}"));
        let squeezed = |text: &str| text.replace(" }", "}").replace(" :", ":").replace(" ;", ";");
        assert!(
            failed.code == 2 && squeezed(&failed.err).contains(&squeezed(&format!(" {fixed}\n"))),
            "{}",
            failed.err
        );
    }
}

#[test]
fn the_grammar_of_lark_accepts_the_shipped_grammars() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("grammars");
    let files = ignore::Walk::new(&root).map(|entry| entry.unwrap().into_path());
    let mut count = 0;
    for file in files.filter(|file| file.extension().is_some_and(|notation| notation == "lark")) {
        let notation = root.join("notations/lark.lark");
        let checked = run(&format!("check --hole '\u{FFFF}' '{}' '{}'", notation.display(), file.display()));
        assert_eq!(checked.code, 0, "{checked:?}");
        count += 1;
    }
    assert!(count > 5);
}

#[test]
fn diff_claims_nothing_about_texts_when_a_grammar_has_a_lexer() {
    let folder = Folder::new().with("a.lark", "start: X\nX: /a+/\n").with("b.lark", "start: X\nX: /b+/\n");
    let compared = folder.run("grammar diff a.lark b.lark --max-length 3");
    assert!(compared.out.contains("no proof about texts"), "{compared:?}");
    assert!(!folder.run("grammar diff dyck1 dyck2").out.contains("by name"));
}
