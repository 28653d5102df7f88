//! The language server, over the real protocol.

mod client;
mod protocol;

use crate::support::Folder;
use client::{Client, range};
use lsp_server::{ErrorCode, RequestId};
use serde_json::{Value, json};

/// No search is cut, however busy the machine is.
fn start(flags: &[&str]) -> Client {
    Client::start(&[flags, &["--timeout", "60s"]].concat())
}

fn send(client: &mut Client, method: &str, line: u32, column: u32) -> RequestId {
    let (document, range) = (json!({ "uri": client.uri }), range(line, column, column));
    let params = json!({ "textDocument": document, "range": range, "position": range["start"], "context": { "diagnostics": [], "triggerKind": 1 } });
    client.send(&format!("textDocument/{method}"), params)
}

fn ask(client: &mut Client, method: &str, line: u32, column: u32) -> Value {
    let id = send(client, method, line, column);
    client.response(&id).response_result.unwrap()
}

fn labels(client: &mut Client, line: u32, column: u32) -> Vec<String> {
    let items = ask(client, "completion", line, column);
    items.as_array().unwrap().iter().map(|item| item["label"].as_str().unwrap().into()).collect()
}

/// The first diagnostics that are as many as `count`. A search that is slow publishes fewer at first.
fn settled(client: &mut Client, count: usize) -> Vec<Value> {
    std::iter::repeat_with(|| client.diagnostics()).find(|diagnostics| diagnostics.len() == count).unwrap()
}

fn apply_best_fix(client: &mut Client, line: u32) -> Value {
    let action = ask(client, "codeAction", line, 0)[0].clone();
    action["edit"]["changes"][&client.uri].as_array().unwrap().iter().rev().for_each(|edit| client.apply(edit));
    action
}

#[test]
fn each_error_has_a_diagnostic_that_its_quick_fix_clears() {
    let mut client = start(&[]);
    client.open("a.py", &format!("if x\n    pass\n{}def f(a, b:\n    pass\n", "x = 1\n".repeat(50)));
    assert_eq!(settled(&mut client, 2)[0]["range"]["start"]["line"], 0);
    let action = apply_best_fix(&mut client, 0);
    assert_eq!(action["title"], "insert `:` at 1:5");
    settled(&mut client, 1);
    apply_best_fix(&mut client, 52);
    settled(&mut client, 0);
}

#[test]
fn positions_count_utf16_units() {
    let mut client = start(&[]);
    client.open("a.json", "[1,\r\n\"😀é\", true]");
    assert!(client.diagnostics().is_empty());
    client.edit(1, 5, 6, "");
    assert_eq!(settled(&mut client, 1)[0]["range"], range(1, 6, 10));
    let action = apply_best_fix(&mut client, 1);
    assert_eq!(action["edit"]["changes"][&client.uri], json!([{ "range": range(1, 5, 5), "newText": "," }]));
}

#[test]
fn the_lines_of_a_grammar_file_are_checked_against_its_rules() {
    for name in ["g.cfg", "g.tidy"] {
        let mut client = start(&[]);
        client.open(name, "S -> a b\n---\na b\na c\na _\n");
        let places: Vec<_> =
            settled(&mut client, 2).iter().map(|d| (d["range"].clone(), d["severity"].clone())).collect();
        assert_eq!(places, [(range(3, 2, 3), json!(1)), (range(4, 2, 3), json!(4))]);
        client.edit(0, 7, 8, "c");
        assert_eq!(settled(&mut client, 2)[0]["range"], range(2, 2, 3));
    }
}

#[test]
fn a_broken_grammar_gets_diagnostics_and_fixes() {
    let mut client = start(&[]);
    client.open("g.cfg", "S -> a T\nT => b\n");
    assert_eq!(settled(&mut client, 1)[0]["range"]["start"]["line"], 1);
    apply_best_fix(&mut client, 1);
    settled(&mut client, 0);
}

#[test]
fn holes_stubs_and_next_tokens_are_completed() {
    let mut client = start(&[]);
    client.open("g.cfg", "S -> let N be N\nN -> x | y\n---\nlet _ be _\nlet <N> be x\nlet x b\n");
    assert_eq!(labels(&mut client, 3, 5)[..3], ["x", "y", "x … x"]);
    assert_eq!(labels(&mut client, 4, 5), ["x", "y"]);
    assert_eq!(labels(&mut client, 5, 7), ["be"]);
    assert_eq!(labels(&mut client, 6, 0), ["let"]);
    assert!(labels(&mut client, 0, 3).is_empty());
    client.open("a.py", "for x i");
    let next = labels(&mut client, 0, 7);
    assert!(next.contains(&"in".into()) && !next.contains(&"import".into()), "{next:?}");
    client.open("b.py", "height = 2\nprint(hei");
    assert_eq!(labels(&mut client, 1, 9)[0], "height");
    client.open("c.py", "import os\nos.");
    assert!(!labels(&mut client, 1, 3).contains(&"match".into()));
}

#[test]
fn highlighting_tells_fragments_from_strays() {
    let mut client = start(&[]);
    client.open("g.cfg", "S -> ( ) | ( S )\n---\n😀 ( ( ) ) )\n");
    assert_eq!(
        ask(&mut client, "semanticTokens/full", 0, 0)["data"],
        json!([2, 0, 2, 1, 0, 0, 3, 7, 0, 0, 0, 8, 1, 1, 0])
    );
}

#[test]
fn a_source_file_is_highlighted_only_on_the_line_of_its_error() {
    let mut client = start(&[]);
    client.open("a.json", "[1,\n  [2] }\n]");
    assert_eq!(ask(&mut client, "semanticTokens/full", 0, 0)["data"], json!([1, 2, 3, 0, 0, 0, 4, 1, 1, 0]));
    client.edit(1, 6, 7, "");
    assert_eq!(ask(&mut client, "semanticTokens/full", 0, 0)["data"], json!([]));
}

#[test]
fn a_users_own_language_is_served_for_its_extension() {
    let folder = Folder::new().with("list.lark", "start: \"[\" NUMBER* \"]\"\nNUMBER: /[0-9]+/\n%ignore /\\s+/\n");
    let mut client = start(&["--language", &format!("list={}", folder.path("list.lark").display())]);
    client.open("a.list", "[1\n2");
    settled(&mut client, 1);
    apply_best_fix(&mut client, 1);
    settled(&mut client, 0);
    client.open("unknown.txt", "[1");
    assert_eq!(ask(&mut client, "completion", 0, 0), Value::Null);
}

#[test]
fn stale_work_is_cancelled() {
    // Filling this many holes in a conjunctive language takes far longer than sending the next message.
    let hard = format!(
        "{}\n---\n{}\n",
        include_str!("../../../grammars/anbncn.cfg").split("---").next().unwrap(),
        "_ ".repeat(900)
    );
    let last = hard.lines().count() as u32 - 1;
    let mut client = start(&[]);
    client.open("g.cfg", &hard);
    let (cancelled, outdated) = (send(&mut client, "completion", last, 0), send(&mut client, "completion", last, 0));
    client.notify("$/cancelRequest", json!({ "id": cancelled }));
    assert_eq!(client.response(&cancelled).response_result.unwrap_err().code, ErrorCode::RequestCanceled as i32);
    client.edit(last, 0, 9999, "a b c");
    assert_eq!(client.response(&outdated).response_result.unwrap_err().code, ErrorCode::ContentModified as i32);
    settled(&mut client, 0);
}

#[test]
fn bad_messages_are_refused_and_the_server_carries_on() {
    let mut client = start(&[]);
    client.notify("textDocument/didOpen", json!({ "textDocument": 1 }));
    for (method, code) in
        [("no/such", ErrorCode::MethodNotFound), ("textDocument/completion", ErrorCode::InvalidParams)]
    {
        let id = client.send(method, json!({}));
        assert_eq!(client.response(&id).response_result.unwrap_err().code, code as i32);
    }
    client.open("a.json", "[1");
    client.edit(99, 7, 3, "]");
    settled(&mut client, 0);
}

#[test]
fn it_ends_when_it_is_told_to_or_when_the_editor_is_gone() {
    let mut client = start(&[]);
    client.open("a.json", "[1");
    let id = client.send("shutdown", Value::Null);
    assert_eq!(client.response(&id).response_result.unwrap(), Value::Null);
    client.notify("exit", Value::Null);
    assert_eq!(client.server.wait().unwrap().code(), Some(0));

    let mut client = start(&[]);
    client.open("a.json", "[1");
    drop(client.server.stdin.take());
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
}

#[cfg(target_os = "linux")]
#[test]
fn typing_leaves_no_thread_behind() {
    let mut client = start(&[]);
    let threads_after_typing = |client: &mut Client| {
        client.open("a.json", "[]");
        (0..200).for_each(|_| client.edit(0, 1, 1, "1 "));
        client.edit(0, 1, 401, "");
        settled(client, 0);
        std::fs::read_dir(format!("/proc/{}/task", client.server.id())).unwrap().count()
    };
    assert_eq!(threads_after_typing(&mut client), threads_after_typing(&mut client));
}
