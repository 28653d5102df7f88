//! Editors that bend the protocol. Each session is sent whole, and ends with the server's input.

use super::client::{Client, range};
use super::{ask, labels, settled, start};
use crate::support::{Folder, Running};
use serde_json::{Value, json};
use std::io::Write;

const INITIALIZE: &str = r#"{"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {"capabilities": {}}}"#;
const SHUTDOWN: &str = r#"{"jsonrpc": "2.0", "id": 9, "method": "shutdown"}"#;
const EXIT: &str = r#"{"jsonrpc": "2.0", "method": "exit"}"#;

fn framed(body: &str) -> String {
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

/// The exit status, and the identifier and error code of each message from the server.
fn session(bodies: &[&str]) -> (i32, Vec<Value>) {
    let run = Folder::new().pipe("lsp", bodies.iter().map(|body| framed(body)).collect::<String>());
    let bodies = run.out.split("Content-Length: ").filter_map(|frame| frame.split_once("\r\n\r\n"));
    let messages = bodies.map(|(_, body)| serde_json::from_str::<Value>(body).unwrap());
    (run.code, messages.map(|message| json!([message["id"], message["error"]["code"]])).collect())
}

#[test]
fn a_malformed_message_gets_an_error_and_the_session_goes_on() {
    let (code, replies) = session(&[INITIALIZE, "{oops", "[]", r#"{"id": 2}"#, INITIALIZE, SHUTDOWN, EXIT]);
    let wanted = json!([[1, null], [null, -32700], [null, -32600], [2, -32600], [1, -32600], [9, null]]);
    assert_eq!((code, json!(replies)), (0, wanted));
}

#[test]
fn messages_before_initialize_are_refused_or_dropped() {
    let open =
        r#"{"method": "textDocument/didOpen", "params": {"textDocument": {"uri": "file:///a.py", "text": "("}}}"#;
    let (code, replies) = session(&[open, SHUTDOWN, INITIALIZE, SHUTDOWN, EXIT]);
    assert_eq!((code, json!(replies)), (0, json!([[9, -32002], [1, null], [9, null]])));
    assert_eq!(session(&[EXIT]), (1, Vec::new()));
}

#[test]
fn a_lone_surrogate_keeps_its_place() {
    let mut client = start(&[]);
    client.open("a.json", "");
    let change = r#"{"method": "textDocument/didChange", "params": {"textDocument": {"uri": "file:///a.json", "version": 1},
        "contentChanges": [{"text": "[\"\ud83d\" 1] "}]}}"#;
    client.diagnostics();
    client.server.stdin.as_mut().unwrap().write_all(framed(change).as_bytes()).unwrap();
    assert!(std::iter::repeat_with(|| settled(&mut client, 1)).any(|found| found[0]["range"] == range(0, 5, 6)));
}

#[test]
fn an_unescaped_uri_comes_back_as_it_was_sent_with_related_places() {
    let mut client = start(&[]);
    client.open("my files/é [1].py", "x = foo(1, 2\ny = 3\n");
    let explained = std::iter::repeat_with(|| settled(&mut client, 1))
        .find(|found| found[0]["message"].as_str().unwrap().contains("likely"));
    let location = json!({ "uri": "file:///my files/é [1].py", "range": range(0, 7, 8) });
    assert_eq!(explained.unwrap()[0]["relatedInformation"][0]["location"], location);
    assert!(ask(&mut client, "codeAction", 1, 0)[0]["edit"]["changes"][&client.uri].is_array());
}

#[test]
fn code_actions_are_only_of_the_kinds_asked_for() {
    let mut client = start(&[]);
    client.open("a.json", "[1 2]");
    for (only, is_offered) in [("quickfix", true), ("source.organizeImports", false), ("quickfix.other", false)] {
        let context = json!({ "diagnostics": [], "only": [only] });
        let params = json!({ "textDocument": { "uri": client.uri }, "range": range(0, 0, 0), "context": context });
        let id = client.send("textDocument/codeAction", params);
        assert_eq!(client.response(&id).response_result.unwrap() != json!([]), is_offered, "{only}");
    }
}

#[test]
fn a_fix_is_preferred_and_made_on_saving_just_when_it_is_sure() {
    let mut client = start(&[]);
    for (name, text) in [("a.json", "{\"a\": 1\n \"b\": 2}"), ("b.py", "if x\n    pass\n"), ("c.py", "x = a b\n")] {
        let answer = Folder::new().with(name, text).run(&format!("repair {name} -k 5 --json")).objects().remove(0);
        let is_sure = answer["errors"][0]["fixes"][0]["confidence"].as_f64().unwrap() >= 0.9;
        client.open(name, text);
        assert_eq!(ask(&mut client, "codeAction", 0, 0)[0]["isPreferred"], is_sure, "{name}");
        let context = json!({ "diagnostics": [], "only": ["source.fixAll"] });
        let params = json!({ "textDocument": { "uri": client.uri }, "range": range(0, 0, 0), "context": context });
        let id = client.send("textDocument/codeAction", params);
        assert_eq!(client.response(&id).response_result.unwrap()[0]["edit"].is_object(), is_sure, "{name}");
    }
}

#[test]
fn files_are_known_by_more_than_their_extension() {
    let mut client = start(&[]);
    for (name, text) in [
        ("setup.cfg", "# Settings.\n[metadata]\ndescription = a -> b\n"),
        ("pyvenv.cfg", "home = /usr/bin\n"),
        ("tsconfig.json", "{\n  // why\n  \"a\": 1,\n}\n"),
        ("log.jsonl", "1\n2\n"),
    ] {
        client.open(name, text);
        assert_eq!(client.diagnostics(), [Value::Null; 0], "{name}");
    }
}

#[test]
fn a_lossy_fix_is_marked_and_not_preferred() {
    let mut client = start(&[]);
    client.open("a.json", "{\n  // why\n  \"a\": 1\n}\n");
    let action = &ask(&mut client, "codeAction", 1, 0)[0];
    assert!(action["title"].as_str().unwrap().contains("(lossy)") && action["isPreferred"] == false, "{action}");
}

#[cfg(target_os = "linux")]
#[test]
fn the_server_ends_with_the_editor() {
    let editor = Running(std::process::Command::new("sleep").arg("600").spawn().unwrap());
    let mut client = Client::start(&[&format!("--clientProcessId={}", editor.0.id())]);
    // Waiting would close the server's input, which ends it too.
    let _input = client.server.stdin.take();
    drop(editor);
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
}

#[cfg(unix)]
#[test]
fn a_schema_comes_from_the_document_or_the_arguments() {
    let schema = r#"{"properties": {"colour": {"enum": ["red", "green"]}}}"#;
    let folder = Folder::new().with("s.json", schema);
    let mut client = start(&["--schema", &format!("*.app.json={}", folder.path("s.json").display())]);
    let message = |client: &mut Client| settled(client, 1)[0]["message"].as_str().unwrap().to_owned();
    let beside = folder.path("a.json").display().to_string();
    client.open(&beside[1..], r#"{"$schema": "./s.json", "colour": "rde"}"#);
    assert!(message(&mut client).contains("rde"));
    client.open(&beside[1..], r#"{"$schema": "./lost.json"}"#);
    assert!(message(&mut client).starts_with("this schema is not used"));
    client.open("deep/b.app.json", r#"{"colour": "rde"}"#);
    assert!(message(&mut client).contains("rde"));
    client.open("c.app.json", r#"{"colour": "r"}"#);
    assert_eq!(labels(&mut client, 0, 13), ["\"red\"", "\"green\""]);
    client.open("d.json", r#"{"colour": "rde"}"#);
    assert!(client.diagnostics().is_empty());
}
