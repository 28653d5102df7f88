//! An editor's side of the protocol, over the server's real standard input and output.

use lsp_server::{Message, Notification, Request, RequestId, Response};
use serde_json::{Value, json};
use std::collections::VecDeque;
use std::io::BufReader;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

pub struct Client {
    pub server: Child,
    messages: Receiver<Message>,
    /// Those that came while another was awaited.
    unread: VecDeque<Message>,
    requests: i32,
    pub uri: String,
    version: i32,
}

impl Client {
    pub fn start(flags: &[&str]) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_spackle"));
        let mut server = command.arg("lsp").args(flags).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, messages)) = (BufReader::new(server.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            std::iter::from_fn(|| Message::read(&mut output).ok()?).try_for_each(|m| sender.send(m).ok())
        });
        let mut client =
            Self { server, messages, unread: VecDeque::new(), requests: 0, uri: String::new(), version: 0 };
        let id = client.send("initialize", json!({ "capabilities": {} }));
        assert_eq!(client.response(&id).response_result.unwrap()["capabilities"]["textDocumentSync"]["change"], 2);
        client.notify("initialized", json!({}));
        client
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        Message::from(Notification::new(method.into(), params)).write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    pub fn send(&mut self, method: &str, params: Value) -> RequestId {
        self.requests += 1;
        let request = Request::new(self.requests.into(), method.into(), params);
        Message::from(request).write(self.server.stdin.as_mut().unwrap()).unwrap();
        self.requests.into()
    }

    fn wait<T>(&mut self, wanted: impl Fn(&Message) -> Option<T>) -> T {
        loop {
            if let Some((index, found)) = self.unread.iter().enumerate().find_map(|(i, m)| Some((i, wanted(m)?))) {
                self.unread.remove(index);
                return found;
            }
            self.unread.push_back(self.messages.recv_timeout(Duration::from_secs(60)).expect("the server is silent"));
        }
    }

    pub fn response(&mut self, id: &RequestId) -> Response {
        self.wait(|message| match message {
            Message::Response(response) if response.id == *id => Some(response.clone()),
            _ => None,
        })
    }

    pub fn open(&mut self, name: &str, text: &str) {
        (self.uri, self.version) = (format!("file:///{name}"), self.version + 1);
        let document = json!({ "uri": self.uri, "languageId": "", "version": self.version, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    /// Replaces the UTF-16 columns from `start` to `end` of a line.
    pub fn edit(&mut self, line: u32, start: u32, end: u32, text: &str) {
        self.apply(&json!({ "range": range(line, start, end), "newText": text }));
    }

    pub fn apply(&mut self, edit: &Value) {
        self.version += 1;
        let change = json!({ "range": edit["range"], "text": edit["newText"] });
        let document = json!({ "uri": self.uri, "version": self.version });
        self.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": [change] }));
    }

    /// The next diagnostics that are published for the document as it now is.
    pub fn diagnostics(&mut self) -> Vec<Value> {
        let version = self.version;
        self.wait(|message| match message {
            Message::Notification(note) if note.params["version"] == version => {
                note.params["diagnostics"].as_array().cloned()
            }
            _ => None,
        })
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

pub fn range(line: u32, start: u32, end: u32) -> Value {
    json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } })
}
