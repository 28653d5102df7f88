//! `spackle lsp`: the language server. This module keeps the documents and the protocol's bookkeeping.
//!
//! The main thread never searches. One worker makes diagnostics and another answers requests, each from a snapshot
//! of a document. An edit replaces the snapshot and cancels all work on the old one.

mod actions;
mod args;
mod choices;
mod completion;
mod findings;
mod highlight;
mod positions;
mod snapshot;
mod transport;

use crate::exit::{Exit, Failure, guarded};
use crate::lines::LineIndex;
pub use args::LspArgs;
use choices::Choices;
use crossbeam_channel::{Receiver, Sender, unbounded};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::TextDocumentContentChangeEvent;
use serde::Deserialize;
use serde_json::{Value, from_value, json};
use snapshot::Snapshot;
use spackle::{Cancel, Options};
use std::collections::BTreeMap;
use std::sync::{Arc, Weak};
use transport::Incoming;

/// A document as a message names it. The URI stays as it was sent, since some editors do not escape theirs.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct NamedDocument {
    uri: String,
    #[serde(default)]
    language_id: String,
    #[serde(default)]
    version: i32,
}

/// How far the session has come.
#[derive(Clone, Copy, PartialEq, Eq)]
enum SessionStage {
    Uninitialised,
    Running,
    ShutDown,
}

/// A request that waits for the worker.
struct QueuedRequest {
    request: Request,
    snapshot: Arc<Snapshot>,
    cancel: Arc<Cancel>,
}

struct Server<'a> {
    choices: Choices<'a>,
    stage: SessionStage,
    client: &'a Sender<Value>,
    /// For the news that the editor's process has ended.
    inbox: Sender<Incoming>,
    documents: BTreeMap<String, Arc<Snapshot>>,
    /// The requests that are not answered yet, with their documents.
    pending: Vec<(RequestId, String, Weak<Cancel>)>,
    analyst: Sender<Weak<Snapshot>>,
    responder: Sender<QueuedRequest>,
}

pub fn run(args: &LspArgs) -> Result<Exit, Failure> {
    let choices = Choices::new(args)?;
    let (inbox, messages) = transport::listen();
    if let Some(process) = args.client_process_id {
        transport::watch(process, inbox.clone());
    }
    let (client, outbox) = unbounded();
    let writer = std::thread::spawn(move || transport::write_all(&outbox));
    let ending = std::thread::scope(|scope| {
        let client = &client;
        let ((analyst, snapshots), (responder, jobs)) = (unbounded::<Weak<Snapshot>>(), unbounded());
        scope.spawn(|| snapshots.into_iter().filter_map(|weak| weak.upgrade()).for_each(|one| diagnose(&one, client)));
        scope.spawn(|| jobs.into_iter().for_each(|job| send(client, respond(job))));
        let (documents, pending) = Default::default();
        let stage = SessionStage::Uninitialised;
        Server { choices, stage, client, inbox, documents, pending, analyst, responder }.serve(&messages)
    });
    drop(client);
    let _ = writer.join();
    ending
}

fn introduction() -> Value {
    json!({
        "serverInfo": { "name": "spackle", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": { "openClose": true, "change": lsp_types::TextDocumentSyncKind::INCREMENTAL },
            "codeActionProvider": { "codeActionKinds": actions::KINDS },
            "completionProvider": {},
            "semanticTokensProvider": {
                "legend": { "tokenTypes": highlight::KINDS, "tokenModifiers": [] },
                "full": true,
            },
        },
    })
}

/// Sending fails only when the editor has gone, which the main loop sees too.
fn send(client: &Sender<Value>, message: impl Into<Message>) {
    let _ = client.send(json!(message.into()));
}

fn publish(client: &Sender<Value>, uri: &str, diagnostics: &[Value], version: Option<i32>) {
    let mut params = json!({ "uri": uri, "diagnostics": diagnostics });
    if let Some(version) = version {
        params["version"] = version.into();
    }
    send(client, Notification::new("textDocument/publishDiagnostics".into(), params));
}

/// Takes the value at a JSON pointer out of `params`.
fn field(params: &mut Value, pointer: &str) -> Value {
    params.pointer_mut(pointer).map(Value::take).unwrap_or_default()
}

/// Publishes what a short search finds, and then, if that was cut, what the full one finds.
fn diagnose(snapshot: &Snapshot, client: &Sender<Value>) {
    let show = |findings: &[findings::Finding]| {
        let diagnostics = findings::diagnostics(&snapshot.uri, &snapshot.text, findings);
        snapshot.unless_retired(|| publish(client, &snapshot.uri, &diagnostics, Some(snapshot.version)));
    };
    let _ = guarded(|| {
        if let Some(early) = snapshot.glance().filter(|early| !early.is_empty()) {
            show(&early);
        }
        show(snapshot.findings());
        Ok(())
    });
}

fn respond(QueuedRequest { request, snapshot, cancel }: QueuedRequest) -> Response {
    let options = snapshot.options.clone().cancel(Cancel::clone(&cancel));
    let answer = (!cancel.is_cancelled()).then(|| guarded(|| Ok(answer(&request, &snapshot, &options))));
    let refuse = |code: ErrorCode, message: String| Response::new_err(request.id.clone(), code as i32, message);
    match answer.filter(|_| !cancel.is_cancelled()) {
        Some(Ok(Ok(result))) => Response::new_ok(request.id.clone(), result),
        Some(Ok(Err(error))) => refuse(ErrorCode::InvalidParams, error.to_string()),
        Some(Err(failure)) => refuse(ErrorCode::InternalError, failure.message),
        None if snapshot.is_retired() => refuse(ErrorCode::ContentModified, "the document has changed".into()),
        None => refuse(ErrorCode::RequestCanceled, "the request was cancelled".into()),
    }
}

const CODE_ACTION: &str = "textDocument/codeAction";
const COMPLETION: &str = "textDocument/completion";
const SEMANTIC_TOKENS: &str = "textDocument/semanticTokens/full";

fn answer(request: &Request, snapshot: &Snapshot, options: &Options) -> serde_json::Result<Value> {
    let lines = LineIndex::new(&snapshot.text);
    Ok(match request.method.as_str() {
        CODE_ACTION => {
            let range = from_value(request.params["range"].clone())?;
            let only: Option<Vec<String>> = from_value(request.params["context"]["only"].clone())?;
            json!(actions::offered(snapshot, &lines, range, only.as_deref()))
        }
        COMPLETION => {
            let caret = positions::offset(&lines, from_value(request.params["position"].clone())?);
            json!(completion::items(snapshot, &lines, caret, options))
        }
        _ => json!(highlight::tokens(snapshot, &lines, options)),
    })
}

impl Server<'_> {
    /// Succeeds if the editor asked for a shutdown before it left.
    fn serve(&mut self, messages: &Receiver<Incoming>) -> Result<Exit, Failure> {
        let broken = loop {
            match messages.recv() {
                Ok(Incoming::Request(request)) => self.admit(request),
                Ok(Incoming::Notification(Notification { method, .. })) if method == "exit" => break None,
                Ok(Incoming::Notification(_)) if self.stage != SessionStage::Running => {}
                Ok(Incoming::Notification(Notification { method, params })) => {
                    if let Err(error) = self.notified(&method, params) {
                        let log =
                            json!({ "type": lsp_types::MessageType::ERROR, "message": format!("{method}: {error}") });
                        send(self.client, Notification::new("window/logMessage".into(), log));
                    }
                }
                Ok(Incoming::Malformed(response)) => drop(self.client.send(response)),
                Ok(Incoming::Broken(cause)) => break Some(cause),
                Ok(Incoming::End) | Err(_) => break None,
            }
        };
        while let Some(uri) = self.documents.keys().next().cloned() {
            self.retire(&uri);
        }
        match broken {
            Some(cause) => Err(Failure::usage(format!("the editor broke the protocol: {cause}"))),
            None => Ok(Exit::success_if(self.stage == SessionStage::ShutDown)),
        }
    }

    /// Answers the requests that start and end a session, and those that come outside of one.
    fn admit(&mut self, request: Request) {
        match (self.stage, request.method.as_str()) {
            (SessionStage::Uninitialised, "initialize") => {
                if let Some(process) = request.params["processId"].as_u64() {
                    transport::watch(process, self.inbox.clone());
                }
                self.stage = SessionStage::Running;
                send(self.client, Response::new_ok(request.id, introduction()));
            }
            (SessionStage::Uninitialised, _) => {
                self.refuse(request, ErrorCode::ServerNotInitialized, "`initialize` must come first");
            }
            (SessionStage::Running, "initialize") => {
                self.refuse(request, ErrorCode::InvalidRequest, "already initialised");
            }
            (SessionStage::Running, "shutdown") => {
                self.stage = SessionStage::ShutDown;
                send(self.client, Response::new_ok(request.id, ()));
            }
            (SessionStage::Running, _) => self.request(request),
            (SessionStage::ShutDown, _) => self.refuse(request, ErrorCode::InvalidRequest, "shut down"),
        }
    }

    fn refuse(&self, request: Request, code: ErrorCode, message: &str) {
        send(self.client, Response::new_err(request.id, code as i32, format!("{}: {message}", request.method)));
    }

    fn request(&mut self, request: Request) {
        if ![CODE_ACTION, COMPLETION, SEMANTIC_TOKENS].contains(&request.method.as_str()) {
            return self.refuse(request, ErrorCode::MethodNotFound, "not supported");
        }
        let Ok(NamedDocument { uri, .. }) = from_value(request.params["textDocument"].clone()) else {
            return self.refuse(request, ErrorCode::InvalidParams, "no document is named");
        };
        let Some(snapshot) = self.documents.get(uri.as_str()).cloned() else {
            return send(self.client, Response::new_ok(request.id, ()));
        };
        let cancel = Arc::new(Cancel::new());
        self.pending.retain(|(.., cancel)| cancel.strong_count() > 0);
        self.pending.push((request.id.clone(), uri, Arc::downgrade(&cancel)));
        let _ = self.responder.send(QueuedRequest { request, snapshot, cancel });
    }

    fn notified(&mut self, method: &str, mut params: Value) -> Result<(), Box<dyn std::error::Error>> {
        match method {
            "textDocument/didOpen" => {
                let text = from_value(field(&mut params, "/textDocument/text"))?;
                let document: NamedDocument = from_value(field(&mut params, "/textDocument"))?;
                self.retire(&document.uri);
                if let Some(settings) = self.choices.open(&document.uri, &document.language_id)? {
                    self.keep(Snapshot::new(document.uri, document.version, text, Arc::new(settings)));
                }
            }
            "textDocument/didChange" => {
                let document: NamedDocument = from_value(field(&mut params, "/textDocument"))?;
                let changes: Vec<TextDocumentContentChangeEvent> = from_value(field(&mut params, "/contentChanges"))?;
                if let Some(old) = self.retire(&document.uri) {
                    let mut text = old.text.clone();
                    for change in changes {
                        let range = change.range.map(|range| positions::span(&LineIndex::new(&text), range));
                        text.replace_range(range.unwrap_or(0..text.len()), &change.text);
                    }
                    self.keep(old.successor(text, document.version));
                }
            }
            "textDocument/didClose" => {
                let document: NamedDocument = from_value(field(&mut params, "/textDocument"))?;
                self.retire(&document.uri);
                publish(self.client, &document.uri, &[], None);
            }
            "$/cancelRequest" => {
                let cancelled: RequestId = from_value(params["id"].clone())?;
                self.cancel(|id, _| *id == cancelled);
            }
            _ => {}
        }
        Ok(())
    }

    fn keep(&mut self, snapshot: Snapshot) {
        let snapshot = Arc::new(snapshot);
        let _ = self.analyst.send(Arc::downgrade(&snapshot));
        self.documents.insert(snapshot.uri.clone(), snapshot);
    }

    /// Forgets a document's snapshot, and ends all work on it.
    fn retire(&mut self, uri: &str) -> Option<Arc<Snapshot>> {
        let snapshot = self.documents.remove(uri)?;
        snapshot.retire();
        self.cancel(|_, document| document == uri);
        Some(snapshot)
    }

    fn cancel(&self, chosen: impl Fn(&RequestId, &str) -> bool) {
        let chosen = self.pending.iter().filter(|(id, uri, _)| chosen(id, uri));
        chosen.filter_map(|(.., cancel)| cancel.upgrade()).for_each(|cancel| cancel.cancel());
    }
}
