//! Each question, its flags and its exit status.

use crate::support::{Folder, run};
use std::collections::BTreeSet;

#[test]
fn the_exit_status_tells_the_outcome() {
    for (arguments, code) in [
        ("check dyck1 -e '( )'", 0),
        ("check dyck1 -e '( ('", 1),
        ("check dyck1 -e '( )' -e '('", 1),
        ("parse dyck1 -e '( ('", 1),
        ("complete dyck1 -e '( _'", 0),
        ("complete dyck1 -e ') _'", 1),
        ("repair dyck1 -e '( )'", 0),
        ("repair dyck1 -e '( ( ( ( ( (' -d 1", 1),
        ("count dyck1 -e '_ _ _'", 1),
        ("repair dyck1 -e '( ( (' --timeout 0s", 3),
        ("repair dyck1 -e '(' -d 100000", 3),
        ("check dyck1 absent.txt", 2),
        ("check absent.cfg -e x", 2),
        ("check dyck1 --top 0", 2),
    ] {
        assert_eq!(run(arguments).code, code, "{arguments}");
    }
}

#[test]
fn bad_usage_names_its_cause() {
    for (arguments, cause) in [
        ("check pyton -e x", "python"),
        ("check auto -e x", "needs files"),
        ("check dyck1 --timeout 5", "such as 250ms"),
        ("check dyck1 -e x --encoding klingon", "unknown encoding"),
        ("repair dyck1 -e x --cost 3", "TOKEN=N"),
        ("repair dyck1 -e é --caret 1", "inside a character"),
        ("repair dyck1 -e x --sparsify most", "parikh"),
        ("repair dyck1 -e x --write", "needs files"),
        ("repair dyck1 -e x --format dot", "only `parse`"),
        ("encode dyck1 -e x -e y", "one formula"),
    ] {
        run(arguments).fails_with(2, cause);
    }
}

#[test]
fn every_engine_and_solver_gives_the_same_repairs() {
    let repairs = |flags: &str| -> BTreeSet<String> {
        run(&format!("repair dyck2 -e '( [ )' -d 1 --all {flags}")).out.lines().map(Into::into).collect()
    };
    assert_eq!(repairs(""), ["( )", "( [ ] )"].map(Into::into).into());
    for flags in ["chart", "sample", "sat", "sat --solver varisat", "sat --solver splr", "sat --sparsify none"] {
        assert_eq!(repairs(&format!("--engine {flags}")), repairs(""), "{flags}");
    }
}

#[test]
fn languages_combine() {
    let folder = Folder::new().with("flat.cfg", "S -> ( ) | ( ) S");
    assert_eq!(folder.run("complete dyck1 --and flat.cfg -e '_ _ _ _'").lines(), ["( ) ( )"]);
    assert_eq!(folder.run("complete dyck1 --not flat.cfg -e '_ _ _ _'").lines(), ["( ( ) )"]);
}

#[test]
fn flags_steer_the_search() {
    assert_eq!(run("complete dyck1 --hole @ -e '( @'").lines(), ["( )"]);
    assert_eq!(run("complete dyck1 --stubs -e '( _ )'").lines(), ["( <S> )"]);
    assert_eq!(run("repair dyck2 -e '( [ )' -d 1 --lock '['").lines(), ["( [ ] )"]);
    assert_eq!(run("repair dyck2 -e '( [ )' -k 1 --cost ']=9'").lines(), ["( )"]);
    assert_eq!(run("repair dyck2 -e '( [ )' -k 1 --cost '[=9'").lines(), ["( [ ] )"]);
    assert_ne!(
        run("repair dyck1 -e '( ( ) ( )' -k 1 --caret 0").out,
        run("repair dyck1 -e '( ( ) ( )' -k 1 --caret 1:10").out
    );
    assert!(
        run("repair dyck2 -e '( [ )' -d 3 --all --minimal").out.len()
            < run("repair dyck2 -e '( [ )' -d 3 --all").out.len()
    );
}

#[test]
fn counts_are_exact_beyond_machine_integers() {
    // The 50th Catalan number.
    let holes = "_ ".repeat(100);
    assert_eq!(run(&format!("count dyck1 -e '{holes}'")).out, "1978261657756160653623774456\n");
    assert_eq!(run("count dyck2 -e '( [ )' -d 1 --json").objects()[0]["count"], "2");
}

#[test]
fn samples_follow_their_seed() {
    let sample = |seed| run(&format!("sample dyck4 -e '_ _ _ _ _ _ _ _' -k 5 --seed {seed}")).out;
    assert_eq!(sample(1).lines().collect::<BTreeSet<_>>().len(), 5);
    assert!(sample(1) == sample(1) && sample(1) != sample(2));
}

#[test]
fn parse_gives_one_tree_or_all_or_the_fragments() {
    let trees = |flags| run(&format!("parse dyck1 -e '( ) ( ) ( )' --json {flags}")).objects()[0]["trees"].clone();
    assert_eq!([trees(""), trees("--all")].map(|trees| trees.as_array().unwrap().len()), [1, 2]);
    assert_eq!(run("parse dyck1 -e '( )'").out, "S\n├─ (\n└─ )\n");
    assert!(run("parse dyck1 -e ') ( )'").out.contains("S\n├─ (\n└─ )\n"));
}

#[test]
fn a_stub_expands_to_its_alternatives() {
    assert!(run("expand dyck1 '<S>'").lines().contains(&"( <S> )"));
    run("expand dyck1 '<T>'").fails_with(2, "T");
}

#[test]
fn encode_writes_dimacs() {
    let dimacs = run("encode dyck1 -e '( _ _ )' --sparsify none");
    let mut lines = dimacs.out.lines().filter(|line| !line.starts_with('c'));
    let clauses: usize = lines.next().unwrap().split(' ').nth(3).unwrap().parse().unwrap();
    assert_eq!(lines.filter(|clause| clause.ends_with('0')).count(), clauses);
}

#[test]
fn the_manual_covers_every_subcommand() {
    let folder = Folder::new();
    assert!(folder.run("completions bash").out.contains("--max-edits"));
    assert!(folder.run("man").out.contains(".TH spackle 1"));
    assert_eq!(folder.run("man --out man1").code, 0);
    assert!(folder.path("man1/spackle-repair.1").exists() && folder.path("man1/spackle-grammar-lint.1").exists());
}

#[cfg(unix)]
#[test]
fn the_examples_in_the_help_run() {
    for subcommand in ["check", "parse", "complete", "repair", "count", "sample", "next", "expand", "encode", "grammar"]
    {
        let help = run(&format!("{subcommand} --help")).out;
        for example in help.split_once("Examples:\n").unwrap().1.lines() {
            let run = Folder::new().shell(example);
            assert!(run.code < 2, "{example}: {run:?}");
        }
    }
}

#[test]
fn next_says_that_nothing_follows_only_when_that_is_proved() {
    let long = run("next anbncn -e 'a a a a a a a ' --json");
    assert_eq!(long.objects()[0]["tokens"], serde_json::json!(["a", "b"]));
    run("next dyck1 -e ') '").fails_with(1, "no token can stand");
    let cut = run("next anbncn -e 'a a ' --timeout 0s");
    assert!(cut.code == 3 && cut.err.contains("note: ") && !cut.err.contains("no token can stand"), "{cut:?}");
    let object = &run("next anbncn -e 'a a ' --timeout 0s --json").objects()[0];
    assert!(object["exhaustive"] == false && object["stopped"] == true, "{object}");
}

#[test]
fn gaps_take_a_mark_and_a_length() {
    assert_eq!(run("complete boolean --gap § -e '(tr§ or §)' -k 1").lines(), ["(true or true)"]);
    assert_eq!(run("count dyck2 --gap § -e § --max-length 4").lines(), ["10"]);
    run("count dyck2 --gap § -e §").fails_with(2, "max-length");
    run("complete boolean --gap § -e '§<Claus>'").fails_with(2, "`Clause`");
    run("complete dyck2 --gap § -e '( ] §'").fails_with(1, "these tokens alone rule it out");
    let folder =
        Folder::new().with("even.cfg", "S -> a a | a a S\n---\na §\na a a§\n").with("odd.cfg", "S -> a | a a S");
    assert_eq!(folder.run("complete even.cfg --gap § -k 1").lines(), ["a a", "a a a a"]);
    folder.run("complete odd.cfg --and even.cfg --gap § -e §").fails_with(3, "longer ones are not ruled out");
    assert_eq!(folder.run("sample odd.cfg -k 4").lines().into_iter().collect::<BTreeSet<_>>().len(), 4);
    let counted = folder.pipe("count odd.cfg --batch", r#"{"text": "a @", "gap": "@", "max_length": 4}"#).objects();
    assert_eq!(counted[0]["count"], "3");
}

#[test]
fn constraints_have_flags_and_batch_fields() {
    let folder = Folder::new().with("three.cfg", "S -> X X X    X -> a | b | =");
    let flags = "--allow 0=a --allow 0== --forbid 1=a --equal 0=2 --count ==..1";
    assert_eq!(folder.run(&format!("complete three.cfg -e '_ _ _' {flags}")).lines(), ["a = a", "a b a"]);
    assert_eq!(folder.run("next three.cfg -e 'a ' --count a=1 --count b=2..").lines(), ["b"]);
    let request = r#"{"text": "_ _ _", "constraints": [{"kind": "count", "token": "a", "least": 2}, {"kind": "equal", "first": 0, "second": 1}]}"#;
    assert_eq!(folder.pipe("count three.cfg --batch", request).objects()[0]["count"], "3");
    folder.run("complete three.cfg -e _ --count a=3..1").fails_with(2, "above the greatest");
    folder.run("complete three.cfg -e _ --allow 1=a").fails_with(2, "names hole 1");
}

#[test]
fn no_answer_about_tokens_passes_for_one_about_texts() {
    let folder = Folder::new().with("numbers.lark", "start: INT | HEX\nINT: /[0-9]+/\nHEX: /[0-9a-f]+/");
    assert!(folder.run("grammar ambiguous numbers.lark").out.contains("no proof about texts"));
    let counted = &folder.run("count numbers.lark -e _ --json").objects()[0];
    assert!(counted["exhaustive"] == false && counted["notes"][0].as_str().unwrap().contains("not texts"));
    run(r#"complete json -e '["_"]'"#).fails_with(1, "it is no hole");
    assert_eq!(run(r#"complete json -e '["a_b"]'"#).code, 0);
    for text in ["=SUM(_)", "=SUM(_?)"] {
        assert!(!run(&format!("complete excel -e '{text}'")).lines().contains(&text));
    }
}
