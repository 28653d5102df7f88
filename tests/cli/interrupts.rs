//! A run that is interrupted or killed leaves no file of its own behind.

use crate::support::{BINARY, Folder, Running};
use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;

fn names(folder: &Folder) -> Vec<String> {
    let entries = std::fs::read_dir(folder.path("")).unwrap();
    let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// Sends `signals` to a run once it has printed `cue` on standard error, and waits for its end.
fn signal(folder: &Folder, arguments: &str, cue: &str, signals: &[&str]) -> Option<i32> {
    let mut command = folder.command(BINARY);
    let mut running = Running(command.args(arguments.split(' ')).stderr(Stdio::piped()).spawn().unwrap());
    let mut stderr = BufReader::new(running.0.stderr.take().unwrap());
    assert!(stderr.by_ref().lines().any(|line| line.unwrap().contains(cue)));
    let kills: Vec<_> = signals.iter().map(|signal| format!("kill -{signal} {}", running.0.id())).collect();
    folder.shell(&kills.join("; sleep 0.001; "));
    std::io::copy(&mut stderr, &mut std::io::sink()).unwrap();
    running.0.wait().unwrap().code()
}

#[test]
fn training_that_is_stopped_leaves_the_old_model_and_nothing_else() {
    for (name, code) in [("INT", Some(130)), ("TERM", None), ("KILL", None)] {
        let folder = Folder::new().with("a.json", r#"{"a": [1, 2, {"b": null}], "c": "d"}"#).with("old.model", "old");
        let arguments = "train json a.json --slips 200000 --out old.model -v";
        assert_eq!(signal(&folder, arguments, "reading the valid texts", &[name]), code);
        assert_eq!(names(&folder), ["a.json", "old.model"]);
        assert_eq!(folder.read("old.model"), b"old");
    }
}

#[test]
fn a_bad_output_path_fails_before_the_texts_are_read() {
    let folder = Folder::new().with("folder/a.json", "[]");
    for out in ["missing/a.model", "folder", "missing/"] {
        folder.run(&format!("train json absent.json --out {out}")).fails_with(2, "cannot write");
    }
}

#[test]
fn an_interrupted_write_leaves_whole_files_and_no_draft() {
    let folder = (0..400).fold(Folder::new(), |folder, number| folder.with(&format!("{number}.json"), "[1"));
    let before = names(&folder);
    for _ in 0..5 {
        signal(&folder, "repair json . --write -v", "answering", &["INT", "INT"]);
        assert_eq!(names(&folder), before);
    }
    assert!(before.iter().all(|name| matches!(&*folder.read(name), b"[1" | b"[1]")));
}
