//! What the page asks: results, trees and the matrix. `page/api.d.ts` describes the replies.

use super::http::Response;
use crate::exit::{Failure, guarded};
use crate::files::notation;
use crate::question::{ENGINES, has_hole};
use crate::report::json;
use crate::report::{advised, sentence};
use serde::Deserialize;
use serde_json::{Value, json};
use spackle::{Diagnostic, Error, GrammarErrors, Language, Notation, Options, Schema, Status, Task};
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// The pictures are for looking at, so they stop well short of the library's limits.
const TREE_NODES: usize = 2_000;
const MATRIX_TOKENS: usize = 48;

/// The page's menus. The static site reads the same file.
#[derive(Default, Deserialize)]
struct Menus {
    /// The extensions in the menu of notations.
    notations: Vec<String>,
    /// The example that the page opens with.
    first: String,
    /// Inputs for the built-in languages whose grammars list none.
    inputs: BTreeMap<String, Vec<String>>,
}

/// What the page is told when an edited grammar is loaded alone.
const ALONE: &str = "the language file names what this grammar lacks, so neither it nor the model is used";

#[derive(Clone, Deserialize, PartialEq)]
#[serde(untagged)]
enum GrammarChoice {
    Edited { builtin: String, grammar: String },
    Builtin { builtin: String },
    Written { grammar: String, notation: String },
}

#[derive(Deserialize)]
struct Query {
    #[serde(flatten)]
    grammar: GrammarChoice,
    text: String,
    engine: Option<String>,
    edits: Option<u32>,
    hole: Option<String>,
    schema: Option<String>,
}

/// A grammar and a schema as they were asked for, and what became of them.
#[derive(Clone)]
struct Loaded {
    choice: (GrammarChoice, Option<String>),
    language: Language,
    note: Option<&'static str>,
}

pub struct Api {
    timeout: Duration,
    /// The grammar that was last asked about, since keystrokes mostly change the input alone.
    latest: Mutex<Option<Loaded>>,
    menus: Menus,
}

impl Api {
    pub fn new(timeout: Duration) -> Self {
        let menus = serde_json::from_str(include_str!("page/menus.json")).unwrap_or_default();
        Self { timeout, latest: Mutex::default(), menus }
    }

    pub fn languages(&self) -> Response {
        let mut names: Vec<_> = Language::builtin_names().collect();
        names.sort_by_key(|&name| name != self.menus.first);
        let example = |name: &str| {
            let language = Language::builtin(name).ok()?;
            let listed = self.menus.inputs.get(name).into_iter().flatten().map(String::as_str);
            let inputs: Vec<_> = language.samples().iter().map(|sample| sample.text.as_str()).chain(listed).collect();
            let (notation, grammar) = match language.has_lexer() {
                true => ("lark", language.source()),
                false => ("cfg", language.source().split("---\n").next()?),
            };
            Some(json!({ "name": name, "notation": notation, "grammar": grammar, "inputs": inputs }))
        };
        Response::ok("application/json", json::line(&names.into_iter().filter_map(example).collect::<Vec<_>>()))
    }

    pub fn notations(&self) -> Response {
        let described = self.menus.notations.iter().map(|extension| {
            let has_lexer = Notation::of(file_name(extension)).is_some_and(Notation::has_lexer);
            json!({ "extension": extension, "lexer": has_lexer })
        });
        Response::ok("application/json", json::line(&described.collect::<Vec<_>>()))
    }

    pub fn answer(&self, path: &str, body: &[u8]) -> Response {
        let route = match path {
            "/api/results" => results,
            "/api/parse" => forest,
            "/api/matrix" => matrix,
            _ => return Response::refusal("404 Not Found", "no such route"),
        };
        let query: Query = match serde_json::from_slice(body) {
            Ok(query) => query,
            Err(error) => return Response::refusal("400 Bad Request", error.to_string()),
        };
        let engine = ENGINES.iter().find(|engine| Some(engine.0) == query.engine.as_deref());
        let options = Options::new().timeout(self.timeout).engine(engine.map(|engine| engine.1).unwrap_or_default());
        let options = query.edits.into_iter().fold(options, Options::max_edits);
        let options = query.hole.iter().fold(options, Options::hole);
        let reply = guarded(|| match self.load(&query) {
            Ok(Loaded { language, note, .. }) => {
                let mut reply = route(&language, &query, &options)?;
                reply["warning"] = json!(note);
                Ok(reply)
            }
            Err(Error::Grammar(errors)) => Ok(json!({
                "message": "The grammar has errors.",
                "faults": remarks(&errors.diagnostics),
                "fixes": if path == "/api/results" { fixes(&errors, &options) } else { Vec::new() },
            })),
            Err(error) => Err(error.into()),
        });
        let reply = reply.unwrap_or_else(|failure| json!({ "message": failure.message }));
        Response::ok("application/json", json::line(&reply))
    }

    /// None of the calls that load opens a file.
    fn load(&self, query: &Query) -> spackle::Result<Loaded> {
        let choice = (query.grammar.clone(), query.schema.clone());
        let latest = || self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(loaded) = latest().as_ref().filter(|loaded| loaded.choice == choice) {
            return Ok(loaded.clone());
        }
        let (mut language, note) = match &query.grammar {
            GrammarChoice::Builtin { builtin } => (Language::builtin(builtin)?, None),
            GrammarChoice::Written { grammar, notation } => {
                (Language::from_source(&file_name(notation), grammar)?, None)
            }
            GrammarChoice::Edited { builtin, grammar } => match Language::builtin(builtin)?.with_source(grammar) {
                Err(Error::Grammar(errors)) if Notation::of(&errors.file) == Some(Notation::LanguageFile) => {
                    (Language::from_source(&file_name("lark"), grammar)?, Some(ALONE))
                }
                edited => (edited?, None),
            },
        };
        if let Some(schema) = &query.schema {
            language = language.with_schema(&Schema::from_json(schema).map_err(schema_fault)?)?;
        }
        Ok(latest().insert(Loaded { choice, language, note }).clone())
    }
}

/// The page marks the faults of a grammar in the grammar's editor, so those of a schema are only told.
fn schema_fault(error: Error) -> Error {
    let Error::Grammar(errors) = &error else { return error };
    Error::Usage(format!("The schema has an error: {}", errors.diagnostics.first().map(sentence).unwrap_or_default()))
}

/// The name under which a grammar from the page is loaded, since a name chooses the notation.
fn file_name(extension: &str) -> String {
    format!("grammar.{extension}")
}

/// The fixes of a grammar's first fault, or else of the whole file.
fn fixes(errors: &GrammarErrors, options: &Options) -> Vec<Value> {
    let own = errors.diagnostics.iter().take(1).flat_map(|fault| &fault.fixes).map(|fix| json!(fix));
    own.chain(notation::fixes(errors, options).iter().map(|repair| json!(repair))).collect()
}

fn remarks(diagnostics: &[Diagnostic]) -> Vec<Value> {
    let remark =
        |fault: &Diagnostic| json!({ "start": fault.span.start, "end": fault.span.end, "message": sentence(fault) });
    diagnostics.iter().map(remark).collect()
}

/// The completions of an input with holes that can be filled, and the repairs of any other.
fn results(language: &Language, Query { text, edits, hole, .. }: &Query, options: &Options) -> Result<Value, Failure> {
    let (started, holes) = (Instant::now(), has_hole(text, hole.as_deref().unwrap_or("_")));
    let filled = (holes && edits.is_none()).then(|| language.complete(text, options)).transpose()?;
    let (task, mut answer) = match filled.filter(|answer| answer.status != Status::None || answer.stopped) {
        Some(answer) => ("complete", answer),
        None => ("repair", language.repair(text, options)?),
    };
    let milliseconds = started.elapsed().as_secs_f64() * 1e3;
    if !holes && answer.status != Status::Valid && answer.errors.is_empty() {
        answer.errors = language.check(text, options)?.errors;
    }
    for error in &mut answer.errors {
        error.message = advised(error, None);
    }
    let mut reply = json!(answer);
    (reply["task"], reply["milliseconds"]) = (json!(task), json!(milliseconds));
    reply["lints"] = json!(remarks(&language.lint()));
    Ok(reply)
}

fn forest(language: &Language, query: &Query, options: &Options) -> Result<Value, Failure> {
    let parse = language.parse(&query.text, &options.clone().top(1))?;
    let mut stack: Vec<_> = parse.trees.iter().chain(&parse.fragments).rev().map(|root| (root, None)).collect();
    let mut nodes = Vec::new();
    while let Some((node, parent)) = stack.pop() {
        if nodes.len() == TREE_NODES {
            return Err(Failure::limit("The tree is too large to draw; `spackle parse` prints it."));
        }
        stack.extend(node.children.iter().rev().map(|child| (child, Some(nodes.len()))));
        let (label, token) = (&node.label, node.is_token);
        nodes.push(json!({ "label": label, "start": node.start, "end": node.end, "token": token, "parent": parent }));
    }
    Ok(json!({ "valid": !parse.trees.is_empty(), "nodes": nodes }))
}

/// The matrix of the input's completion, or of its repair within the least radius that has one.
fn matrix(language: &Language, Query { text, edits, .. }: &Query, options: &Options) -> Result<Value, Failure> {
    let too_long = || Failure::limit(format!("The matrix is drawn for up to {MATRIX_TOKENS} tokens."));
    if text.split_whitespace().count() > MATRIX_TOKENS {
        return Err(too_long());
    }
    let nearest = || {
        language
            .repair(text, &options.clone().top(1))
            .map(|answer| answer.results.first().map_or(0, |best| best.distance))
    };
    let encoding = match edits.map_or_else(nearest, Ok)? {
        0 => language.encode(text, Task::Complete, options)?,
        radius => language.encode(text, Task::Repair, &options.clone().max_edits(radius))?,
    };
    let pass = |pass: &spackle::PassStatistics| {
        let cells: Vec<_> = pass.cells.iter().map(|cell| [cell.start, cell.end, cell.live]).collect();
        match cells.iter().all(|cell| cell[1] <= 2 * MATRIX_TOKENS) {
            true => Ok(json!({ "name": pass.name, "clauses": pass.clauses, "cells": cells })),
            false => Err(too_long()),
        }
    };
    Ok(json!({ "passes": encoding.passes().iter().map(pass).collect::<Result<Vec<_>, _>>()? }))
}
