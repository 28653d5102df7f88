//! The protocol of `--batch`.

use crate::support::{BINARY, Folder, Running};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

#[test]
fn each_answer_comes_before_the_next_request_is_sent() {
    let folder = Folder::new();
    let mut command = folder.command(BINARY);
    command.args(["repair", "dyck2", "--top", "1", "--batch"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut worker = Running(command.spawn().unwrap());
    let mut answers = BufReader::new(worker.0.stdout.take().unwrap()).lines();
    let mut ask = |text: &str| -> Value {
        writeln!(worker.0.stdin.as_mut().unwrap(), "{}", json!({ "text": text })).unwrap();
        serde_json::from_str(&answers.next().unwrap().unwrap()).unwrap()
    };
    let edits = json!([{ "start": 4, "end": 4, "text": "] " }]);
    assert_eq!(ask("( [ )")["results"], json!([{ "text": "( [ ] )", "distance": 1, "edits": edits }]));
    assert_eq!(ask("( )"), json!({ "status": "valid", "exhaustive": true, "results": [] }));
    drop(worker.0.stdin.take());
    assert!(worker.0.wait().unwrap().success());
}

#[test]
fn a_bad_line_gets_an_error_and_the_worker_carries_on() {
    let bad: [&[u8]; 9] = [
        b"",
        b"( )",
        b"[\"( )\"]",
        b"{}",
        b"{\"text\": 1}",
        b"{\"text\": \"\xFF\"}",
        b"{\"text\": \"\\ud800\"}",
        b"{\"text\": \"( )\"} x",
        b"{\"text\": \"( )\", \"caret\": 99}",
    ];
    let lines = [b"\xEF\xBB\xBF{\"text\": \"( )\"}\r", &bad.join(&b'\n')[..], b"{\"id\": 1, \"text\": \"(\"}"];
    let answers = Folder::new().pipe("check dyck1 --batch", lines.join(&b'\n')).objects();
    let statuses: Vec<_> = answers.iter().map(|answer| answer["status"].as_str().unwrap()).collect();
    assert_eq!(statuses, [&["valid"][..], &["error"; 9], &["invalid"]].concat());
    assert!(answers[1..10].iter().all(|answer| answer["message"].is_string() && answer["results"] == json!([])));
}

#[test]
fn every_question_answers_with_the_common_fields() {
    for question in ["check", "parse", "complete", "repair", "count", "sample", "next", "encode"] {
        let answer = &Folder::new().pipe(&format!("{question} dyck1 --batch"), r#"{"text": "( _"}"#).objects()[0];
        assert!(answer["status"].is_string() && answer["status"] != "error", "{question}: {answer}");
        assert!(answer["exhaustive"].is_boolean() && answer["results"].is_array(), "{question}: {answer}");
    }
}

#[test]
fn a_request_may_bring_its_own_caret() {
    let answer = &Folder::new().pipe("next dyck2 --batch", r#"{"text": "( [  )", "caret": 4}"#).objects()[0];
    assert!(answer["tokens"].as_array().unwrap().contains(&json!("]")));
    assert!(!answer["tokens"].as_array().unwrap().contains(&json!(")")));
}

#[test]
fn a_streamed_answer_is_the_same_object() {
    let requests = ["_ _ _ _", "( )", ") _"].map(|text| json!({ "text": text }).to_string()).join("\n");
    let answers = |flags| Folder::new().pipe(&format!("complete dyck2 --batch {flags}"), requests.clone()).objects();
    assert_eq!(answers("--all"), answers("--top 100"));
    assert_eq!(Folder::new().run("complete dyck2 -e '_ _ _ _' --all --json").objects(), answers("--all")[..1]);
}
