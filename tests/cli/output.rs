//! What reaches a terminal or a pipe.

use crate::support::{BINARY, Folder, run};

#[test]
fn a_pipe_gets_bare_results_in_the_order_of_the_inputs() {
    let depths = (0..300).map(|index| index * 7 % 40 + 1);
    let (inputs, results): (String, String) = depths
        .map(|depth| ("( ".repeat(depth), ") ".repeat(depth - 1)))
        .map(|(open, close)| (format!("{open}{close}_\n\n"), format!("{open}{close})\n")))
        .unzip();
    for jobs in [1, 4] {
        assert_eq!(Folder::new().pipe(&format!("complete dyck1 -k 1 -j {jobs}"), inputs.clone()).out, results);
    }
}

#[test]
fn edits_are_readable_without_colour() {
    let report = run("repair dyck2 -e '( [ )' -d 1 --format pretty").out;
    assert!(report.contains("( [ ] )   insert `]`\n             +\n"), "{report}");
    assert!(report.contains("( )   delete `[`\n           -\n"), "{report}");
}

#[test]
fn colour_is_for_terminals_and_yields_to_no_color() {
    let coloured = |flags: &[&str], variables: &[&str]| {
        let folder = Folder::new();
        let mut command = folder.command(BINARY);
        command.args(["repair", "dyck1", "-e", "("]).args(flags).envs(variables.iter().map(|name| (name, "1")));
        command.output().unwrap().stdout.contains(&0x1B)
    };
    assert!(!coloured(&[], &[]));
    assert!(coloured(&["--color", "always"], &[]) && coloured(&[], &["CLICOLOR_FORCE"]));
    assert!(!coloured(&[], &["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn a_long_file_shows_one_diagnostic_an_error_and_only_the_changed_lines() {
    let filler = "x = 1\n".repeat(200);
    let folder = Folder::new().with("long.py", format!("{filler}print(1\n{filler}if x\n    pass\n{filler}"));
    let report = folder.run("repair python long.py -k 2 --format pretty").out;
    assert_eq!(report.matches("error: ").count(), 2, "{report}");
    assert!(report.contains("201 | print(1)\n") && report.contains("402 | if x:\n"), "{report}");
    assert!(report.lines().count() < 40, "{report}");
}

#[test]
fn a_long_line_is_shown_only_near_the_error() {
    let folder = Folder::new().with("wide.json", format!("[{0}1 {0}1]", "1, ".repeat(5000)));
    for question in ["check", "repair --format pretty"] {
        let report = folder.run(&format!("{question} json wide.json")).out;
        assert!(report.contains("wide.json:1:15004") && report.lines().all(|line| line.len() < 250), "{report}");
    }
}

#[test]
fn control_characters_stay_text() {
    const EVIL: &str = "\u{1b}]0;x\u{7}\u{9b}2J\u{202e}\u{7f}";
    let folder = Folder::new()
        .with("evil.cfg", format!("S -> {EVIL} \"\\ b\n---\n{EVIL} _ b\n{EVIL} \"\\ b\n{EVIL}{EVIL} b\n"))
        .with("broken.cfg", format!("{EVIL} x"));
    let questions = ["check", "parse", "parse --format dot", "complete", "repair", "sample", "next --caret 0"];
    let forms = ["", "--json", "--format pretty"];
    let mut commands =
        vec!["check broken.cfg".into(), "encode evil.cfg -e '_ _ _'".into(), "grammar show evil.cfg".into()];
    commands.extend([
        "expand evil.cfg '<S>'".into(),
        format!("check dyck1 '{EVIL}'"),
        format!("check dyck1 '--{EVIL}'"),
    ]);
    commands.extend(questions.iter().flat_map(|question| forms.map(|form| format!("{question} evil.cfg {form}"))));
    for command in commands {
        let run = folder.run(&command);
        let printed = run.out + &run.err;
        assert!(
            !printed.is_empty() && !printed.contains(['\u{1b}', '\u{7}', '\u{9b}', '\u{202e}', '\u{7f}']),
            "{command}"
        );
    }
    assert_eq!(folder.run("complete evil.cfg --json").objects()[0]["results"][0]["text"], format!("{EVIL} \"\\ b"));
    assert!(folder.run("parse evil.cfg --format dot").out.contains(r#"[label="\"\\" shape=box]"#));
}

#[cfg(unix)]
#[test]
fn all_results_stream_and_a_closed_pipe_ends_quietly() {
    let holes = "_ ".repeat(80);
    let run =
        Folder::new().shell(&format!("{{ spackle complete dyck4 --all -e '{holes}'; echo $? >&2; }} | head -n 2"));
    assert_eq!((run.lines().len(), run.err.as_str()), (2, "0\n"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    Folder::new().shell("spackle complete dyck1 -e '( _' >/dev/full").fails_with(2, "cannot write the output");
}

#[cfg(unix)]
#[test]
fn an_interrupt_ends_the_search_and_keeps_what_was_found() {
    use std::io::{BufRead, BufReader, Read};
    use std::process::Stdio;
    let folder = Folder::new();
    let mut command = folder.command(BINARY);
    command.args(["complete", "dyck4", "--all", "-e", &"_ ".repeat(80)]).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut search = crate::support::Running(command.spawn().unwrap());
    let (mut results, mut printed) = (BufReader::new(search.0.stdout.take().unwrap()), String::new());
    results.read_line(&mut printed).unwrap();
    folder.shell(&format!("kill -INT {}", search.0.id()));
    results.read_to_string(&mut printed).unwrap();
    assert_eq!(search.0.wait().unwrap().code(), Some(130));
    assert!(printed.lines().all(|result| result.split_whitespace().count() == 80));
}
