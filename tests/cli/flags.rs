//! Flags that do not apply, notes, and `-v`.

use crate::support::{Folder, run};

#[test]
fn the_help_and_the_man_page_list_only_the_flags_that_apply() {
    let folder = Folder::new();
    assert_eq!(folder.run("man --out pages").code, 0);
    for (subcommand, listed, hidden) in [
        ("check", "--timeout", "--top"),
        ("next", "--caret", "--minimal"),
        ("complete", "--top", "--max-edits"),
        ("train", "--locale", "--and"),
        ("grammar lint", "--verbose", "--color"),
    ] {
        let page = folder.read(&format!("pages/spackle-{}.1", subcommand.replace(' ', "-")));
        let page = String::from_utf8(page).unwrap().replace("\\-", "-");
        for text in [run(&format!("{subcommand} --help")).out, page] {
            assert!(text.contains(listed) && !text.contains(hidden), "{text}");
        }
    }
}

#[test]
fn a_flag_that_does_not_apply_gets_one_warning_and_changes_nothing() {
    for (command, flag, value) in [
        ("check dyck1 -e '( )' -e '('", "--top", "3"),
        ("next dyck1 -e '( '", "--minimal", ""),
        ("complete dyck1 -e '( _'", "--lock", "unknown --lock other"),
        ("count dyck1 -e '_ _'", "--symbols-file", "missing"),
        ("grammar list", "--color", "always"),
        ("repair dyck1 --batch", "--jobs", "2"),
        ("encode dyck1 --batch", "--color", "never"),
    ] {
        let plain = run(command);
        let warned = run(&format!("{command} {flag} {value}"));
        let (warning, rest) = warned.err.split_once('\n').unwrap();
        assert!(warning.starts_with(&format!("warning: {flag} does not apply")), "{warned:?}");
        assert_eq!((warned.code, &*warned.out, rest), (plain.code, &*plain.out, &*plain.err));
    }
    assert_eq!(run("repair dyck1 -e '( ) )' --engine sample --seed 3").err, "");
}

#[test]
fn a_note_on_many_valid_inputs_is_printed_once_but_is_in_each_object() {
    let inputs = "excel -e '=SUMM(A1)' -e '=SUMM(A1)'";
    let objects = run(&format!("repair {inputs} --json")).objects();
    assert_eq!((&objects[0]["status"], &objects[0]["notes"]), (&"valid".into(), &objects[1]["notes"]));
    let note = objects[0]["notes"][0].as_str().unwrap();
    for form in ["", "--format pretty", "--diff"] {
        let shown = run(&format!("repair {inputs} {form}"));
        assert_eq!(shown.err.matches(note).count(), 1, "{shown:?}");
    }
}

#[test]
fn each_input_whose_search_was_stopped_says_so() {
    let stopped = Folder::new().with("in", "( ( (\n) ) )\n").run("repair dyck1 in --timeout 0s");
    assert!(
        stopped.err.contains("in:1: note: ") && stopped.err.contains("in:2: the search was stopped"),
        "{stopped:?}"
    );
}

#[test]
fn verbose_times_each_phase_on_standard_error_alone() {
    let folder = Folder::new().with("in/a.json", "[1");
    let quiet = folder.run("repair json in");
    let verbose = folder.run("-v repair json in");
    assert_eq!((&*quiet.err, &quiet.out), ("", &verbose.out));
    for phase in ["loading the grammar json", "reading in/a.json", "answering in/a.json"] {
        assert!(verbose.err.contains(&format!("info: {phase} took ")), "{verbose:?}");
    }
    assert!(!verbose.err.contains("debug: "), "{verbose:?}");
    let worker = folder.pipe("repair dyck1 --batch -vv --engine sat --solver varisat", "{\"text\": \"(\"}\n");
    assert!(worker.objects().len() == 1 && worker.err.contains("answering a request"), "{worker:?}");
}
