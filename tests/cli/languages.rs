//! How the arguments name a language: `auto`, grammar files, and schemas.

use crate::support::{Folder, run};

#[test]
fn auto_may_be_left_out() {
    let folder = Folder::new().with("a.py", "print(1\n").with("data/b.json", "[1]").with("json/c.py", "(");
    for inputs in [".", "a.py", "data a.py", "lost.py"] {
        let [short, long] = ["", "auto"].map(|auto| folder.run(&format!("check {auto} {inputs}")));
        assert_eq!((short.code, short.out, short.err), (long.code, long.out, long.err));
    }
    assert_eq!(folder.run("repair a.py -k 1").out, "print(1)\n");
    // A built-in name wins over a folder, and rules over an extension.
    assert_eq!(folder.run("check json -e 1").code, 0);
    assert_eq!(folder.with("rules.py", "# Mine.\nS -> a\n").run("check rules.py -e a").code, 0);
}

#[test]
fn auto_takes_c_only_by_name() {
    let folder = Folder::new().with("a.c", "int x = ;\n").with("b.json", "1");
    assert_eq!(["check .", "check a.c", "check c ."].map(|command| folder.run(command).code), [0, 1, 1]);
}

#[test]
fn an_unknown_extension_is_named_unless_the_file_holds_rules() {
    let folder =
        Folder::new().with("g.peg", "Sum <- Term '+' Sum\n").with("g.txt", "S -> a\n").with("bad.txt", "S -> a |\n");
    folder.run("check g.peg -e a").fails_with(2, "`.peg` is an unknown extension");
    folder.run("check bad.txt -e a").fails_with(2, "nothing follows");
    assert_eq!(folder.run("check g.txt -e a").code, 0);
}

#[test]
fn a_grammar_in_a_code_page_is_read_as_its_error_advises() {
    let folder =
        Folder::new().with("g.cfg", b"S -> caf\xE9\n").with("own.cfg", b"# coding: windows-1252\nS -> caf\xE9\n");
    folder.run("check g.cfg -e café").fails_with(2, "--encoding");
    for command in ["check g.cfg -e café", "grammar lint g.cfg", "expand g.cfg S"] {
        assert_eq!(folder.run(&format!("{command} --encoding windows-1252")).code, 0, "{command}");
    }
    assert_eq!(folder.run("check own.cfg -e café").code, 0);
}

#[test]
fn a_schema_is_given_by_flag_or_by_request() {
    let folder = Folder::new().with("s.json", r#"{"type": "array"}"#);
    assert_eq!(["[]", "1"].map(|text| folder.run(&format!("check json --schema s.json -e {text}")).code), [0, 1]);
    folder.run("check python --schema s.json -e 1").fails_with(2, "not to python");
    let own = r#"{"text": "1", "schema": {"type": "number"}}"#;
    let requests = [own, r#"{"text": "1"}"#, r#"{"text": "1", "schema": {"type": 3}}"#, own].join("\n");
    let objects = folder.pipe("check json --schema s.json --batch", requests).objects();
    assert_eq!(
        objects.iter().map(|object| &object["status"]).collect::<Vec<_>>(),
        ["valid", "invalid", "error", "valid"]
    );
}

#[test]
fn another_rule_may_be_the_start() {
    let folder = Folder::new().with("g.cfg", "S -> T T\nT -> a\n");
    assert_eq!(["", "--start T"].map(|flag| folder.run(&format!("check g.cfg -e a {flag}")).code), [1, 0]);
    folder.run("check g.cfg -e a --start U").fails_with(2, "`U`");
}

#[test]
fn lint_warns_of_habits_from_other_notations() {
    for (rules, warning, mended) in [
        ("S -> a S | b # the last one", "not as a comment", "# the last one\nS -> a S | b"),
        ("S -> a S | epsilon", "written `ε`", "S -> a S | ε"),
        ("S -> a S | ϵ", "written `ε`", "S -> a S | ε"),
        ("S -> aSb | c", "need spaces", "S -> a S b | c"),
        ("S -> aS | c", "need spaces", "S -> a S | c"),
        ("S -> \"if\" S | c", "quotes", "S -> if S | c"),
        ("S -> A & B\nA -> a\nB -> a", "`&&&`", "S -> A &&& B\nA -> a\nB -> a"),
    ] {
        let run = Folder::new().with("g.cfg", rules).run("grammar lint g.cfg --json");
        let found = &run.objects()[0]["warnings"][0];
        assert!(run.code == 1 && found["message"].as_str().unwrap().contains(warning), "{run:?}");
        let mut text = rules.to_owned();
        for edit in found["fixes"][0]["edits"].as_array().unwrap().iter().rev() {
            let [start, end] = ["start", "end"].map(|key| edit[key].as_u64().unwrap() as usize);
            text.replace_range(start..end, edit["text"].as_str().unwrap());
        }
        assert_eq!(text, mended);
    }
    let innocent = "S -> A # A | S & A | S // A | Set | `epsilon` | `aSb` | \" A \"\nA -> a";
    assert_eq!(Folder::new().with("g.cfg", innocent).run("grammar lint g.cfg").out, "g.cfg: 0 warnings\n");
}

#[test]
fn lint_gives_errors_as_json_too() {
    let run = Folder::new().with("g.cfg", "S -> a\nT => b\n").run("grammar lint --json g.cfg lost.cfg dyck1");
    let objects = run.objects();
    assert_eq!(objects.iter().map(|object| &object["status"]).collect::<Vec<_>>(), ["invalid", "error", "valid"]);
    assert_eq!((run.code, &objects[0]["errors"][0]["line"]), (2, &2.into()));
}

#[test]
fn completions_offer_no_hidden_flag() {
    let script = run("completions fish").out;
    let offers = |subcommand: &str, flag: &str| {
        script.lines().any(|line| line.contains(&format!("using_subcommand {subcommand}\"")) && line.contains(flag))
    };
    assert!(offers("repair", "-l top") && offers("check", "-l verbose") && !offers("check", "-l top"));
}
