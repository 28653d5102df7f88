//! `spackle lsp`: the language server. This module keeps the documents and the protocol's bookkeeping.
//!
//! The main thread never searches. One worker makes diagnostics and another answers requests, each from a snapshot
//! of a document. An edit replaces the snapshot and cancels all work on the old one.

mod completion;
mod findings;
mod highlight;
mod positions;
mod snapshot;

use crate::exit::{Exit, Failure, guarded};
use crate::lines::LineIndex;
use clap::Args;
use crossbeam_channel::{Sender, unbounded};
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::{
    CodeActionParams, CompletionParams, DidChangeTextDocumentParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, PublishDiagnosticsParams, SemanticTokensParams, TextDocumentIdentifier, Uri,
};
use serde_json::{Value, from_value, json};
use snapshot::{Choices, Snapshot};
use spackle::{Cancel, Options};
use std::collections::BTreeMap;
use std::sync::{Arc, Weak};
use std::time::Duration;

#[derive(Args)]
pub struct LspArgs {
    /// Serve this language too, for its own extensions or for EXT; may be repeated
    #[arg(long, value_name = "[EXT=]GRAMMAR")]
    language: Vec<String>,

    /// The mark of a hole, which turns holes on in languages with a lexer
    #[arg(long, value_name = "MARK", value_parser = crate::question::hole, allow_hyphen_values = true)]
    hole: Option<String>,

    /// Time for each search
    #[arg(long, value_name = "TIME", default_value = "2s", value_parser = crate::question::duration)]
    timeout: Duration,

    /// Some editors pass this; there is no other transport
    #[arg(long, hide = true)]
    stdio: bool,
}

/// A request that waits for the worker.
struct QueuedRequest {
    request: Request,
    snapshot: Arc<Snapshot>,
    cancel: Arc<Cancel>,
}

struct Server<'a> {
    choices: Choices<'a>,
    client: &'a Sender<Message>,
    documents: BTreeMap<String, Arc<Snapshot>>,
    /// The requests that are not answered yet, with their documents.
    pending: Vec<(RequestId, Uri, Weak<Cancel>)>,
    analyst: Sender<Weak<Snapshot>>,
    responder: Sender<QueuedRequest>,
}

pub fn run(args: &LspArgs) -> Result<Exit, Failure> {
    let choices = Choices::new(args)?;
    let (connection, threads) = Connection::stdio();
    let broken = |error: &dyn std::fmt::Display| Failure::usage(format!("the editor broke the protocol: {error}"));
    let (id, _) = connection.initialize_start().map_err(|error| broken(&error))?;
    connection.initialize_finish(id, introduction()).map_err(|error| broken(&error))?;
    let client = &connection.sender;
    let orderly = std::thread::scope(|scope| {
        let ((analyst, snapshots), (responder, jobs)) = (unbounded::<Weak<Snapshot>>(), unbounded());
        scope.spawn(|| snapshots.into_iter().filter_map(|weak| weak.upgrade()).for_each(|one| diagnose(&one, client)));
        scope.spawn(|| jobs.into_iter().for_each(|job| send(client, respond(job))));
        let (documents, pending) = Default::default();
        Server { choices, client, documents, pending, analyst, responder }.serve(&connection)
    });
    drop(connection);
    threads.join().map_err(|error| broken(&error))?;
    Ok(Exit::success_if(orderly))
}

fn introduction() -> Value {
    json!({
        "serverInfo": { "name": "spackle", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": { "openClose": true, "change": lsp_types::TextDocumentSyncKind::INCREMENTAL },
            "codeActionProvider": { "codeActionKinds": ["quickfix"] },
            "completionProvider": {},
            "semanticTokensProvider": {
                "legend": { "tokenTypes": highlight::KINDS, "tokenModifiers": [] },
                "full": true,
            },
        },
    })
}

/// Sending fails only when the editor has gone, which the main loop sees too.
fn send(client: &Sender<Message>, message: impl Into<Message>) {
    let _ = client.send(message.into());
}

fn publish(client: &Sender<Message>, params: PublishDiagnosticsParams) {
    send(client, Notification::new("textDocument/publishDiagnostics".into(), params));
}

/// Publishes what a short search finds, and then, if that was cut, what the full one finds.
fn diagnose(snapshot: &Snapshot, client: &Sender<Message>) {
    const GLANCE: Duration = Duration::from_millis(25);
    let show = |findings: &[findings::Finding]| {
        let diagnostics = findings::diagnostics(snapshot, findings);
        let params = PublishDiagnosticsParams::new(snapshot.uri.clone(), diagnostics, Some(snapshot.version));
        snapshot.unless_retired(|| publish(client, params));
    };
    let _ = guarded(|| {
        if let Some(early) = snapshot.glance(GLANCE).filter(|early| !early.is_empty()) {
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
    let (params, lines) = (request.params.clone(), LineIndex::new(&snapshot.text));
    Ok(match request.method.as_str() {
        CODE_ACTION => json!(findings::actions(snapshot, &lines, from_value::<CodeActionParams>(params)?.range)),
        COMPLETION => {
            let caret =
                positions::offset(&lines, from_value::<CompletionParams>(params)?.text_document_position.position);
            json!(completion::items(snapshot, &lines, caret, options))
        }
        _ => {
            from_value::<SemanticTokensParams>(params)?;
            json!(highlight::tokens(snapshot, &lines, options))
        }
    })
}

impl Server<'_> {
    /// Returns whether the editor asked for a shutdown before it left.
    fn serve(&mut self, connection: &Connection) -> bool {
        let mut shut_down = false;
        for message in &connection.receiver {
            match message {
                Message::Request(request) if shut_down => self.refuse(request, ErrorCode::InvalidRequest, "shut down"),
                Message::Request(request) if request.method == "shutdown" => {
                    shut_down = true;
                    send(self.client, Response::new_ok(request.id, ()));
                }
                Message::Request(request) => self.request(request),
                Message::Notification(notification) if notification.method == "exit" => break,
                Message::Notification(Notification { method, params }) => {
                    if let Err(error) = self.notified(&method, params) {
                        let log =
                            json!({ "type": lsp_types::MessageType::ERROR, "message": format!("{method}: {error}") });
                        send(self.client, Notification::new("window/logMessage".into(), log));
                    }
                }
                Message::Response(_) => {}
            }
        }
        while let Some(uri) = self.documents.values().next().map(|snapshot| snapshot.uri.clone()) {
            self.retire(&uri);
        }
        shut_down
    }

    fn refuse(&self, request: Request, code: ErrorCode, message: &str) {
        send(self.client, Response::new_err(request.id, code as i32, format!("{}: {message}", request.method)));
    }

    fn request(&mut self, request: Request) {
        if ![CODE_ACTION, COMPLETION, SEMANTIC_TOKENS].contains(&request.method.as_str()) {
            return self.refuse(request, ErrorCode::MethodNotFound, "not supported");
        }
        let Ok(TextDocumentIdentifier { uri }) = from_value(request.params["textDocument"].clone()) else {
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

    fn notified(&mut self, method: &str, params: Value) -> Result<(), Box<dyn std::error::Error>> {
        match method {
            "textDocument/didOpen" => {
                let DidOpenTextDocumentParams { text_document } = from_value(params)?;
                self.retire(&text_document.uri);
                if let Some(snapshot) = self.choices.open(text_document)? {
                    self.keep(snapshot);
                }
            }
            "textDocument/didChange" => {
                let DidChangeTextDocumentParams { text_document, content_changes } = from_value(params)?;
                if let Some(old) = self.retire(&text_document.uri) {
                    let mut text = old.text.clone();
                    for change in content_changes {
                        let range = change.range.map(|range| positions::span(&LineIndex::new(&text), range));
                        text.replace_range(range.unwrap_or(0..text.len()), &change.text);
                    }
                    self.keep(old.successor(text, text_document.version));
                }
            }
            "textDocument/didClose" => {
                let DidCloseTextDocumentParams { text_document } = from_value(params)?;
                self.retire(&text_document.uri);
                publish(self.client, PublishDiagnosticsParams::new(text_document.uri, Vec::new(), None));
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
        self.documents.insert(snapshot.uri.as_str().into(), snapshot);
    }

    /// Forgets a document's snapshot, and ends all work on it.
    fn retire(&mut self, uri: &Uri) -> Option<Arc<Snapshot>> {
        let snapshot = self.documents.remove(uri.as_str())?;
        snapshot.retire();
        self.cancel(|_, document| document == uri);
        Some(snapshot)
    }

    fn cancel(&self, chosen: impl Fn(&RequestId, &Uri) -> bool) {
        let chosen = self.pending.iter().filter(|(id, uri, _)| chosen(id, uri));
        chosen.filter_map(|(.., cancel)| cancel.upgrade()).for_each(|cancel| cancel.cancel());
    }
}
