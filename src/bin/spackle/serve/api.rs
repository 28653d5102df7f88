//! What the page asks: results, trees and the matrix. `page/api.d.ts` describes the replies.

use super::http::Response;
use crate::exit::{Failure, guarded};
use crate::question::{ENGINES, has_hole};
use crate::report::{advised, sentence};
use crate::{json, notation};
use serde::Deserialize;
use serde_json::{Value, json};
use spackle::{Diagnostic, Error, GrammarErrors, Language, Notation, Options, Status, Task};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// The pictures are for looking at, so they stop well short of the library's limits.
const TREE_NODES: usize = 2_000;
const MATRIX_TOKENS: usize = 48;

/// The extensions in the page's menu of notations.
const OFFERED: [&str; 5] = ["cfg", "tidy", "lark", "bnf", "ebnf"];

/// The example that the page opens with.
const FIRST: &str = "ml";

/// Inputs for the built-in languages whose grammars list none.
const INPUTS: &[(&str, &[&str])] = &[
    ("python", &["def mean(xs)\n    return sum(xs / len(xs)\n", "if x => 10:\n    print 'big'\n"]),
    ("json", &["{'name': \"spackle\", \"tags\": [1, 2,]", "{\"ok\": True \"next\": None}"]),
    ("excel", &["=IF(A1 > 0, SUM(B1:B9, 0)", "=COUNTIF(A1:A9, >5)"]),
    ("powerfx", &["If(IsBlank(Name.Text, \"none\", Name.Text)", "Filter(Orders, Total == 0"]),
    ("c", &["int main(void) {\n    printf(\"%d\" 1)\n    return 0;\n}\n"]),
    ("jsonc", &["{\n  // the port\n  \"port\": 80\n  \"host\": \"a\"\n}\n"]),
    ("jsonl", &["{\"n\": 1}\n{\"n\": 2\n{\"n\": 3}\n"]),
    ("brackets", &["xs.map(x => f(x, ys[0));"]),
];

#[derive(Clone, Deserialize, PartialEq)]
#[serde(untagged)]
enum GrammarChoice {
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
}

pub struct Api {
    timeout: Duration,
    /// The grammar that was last asked about, since keystrokes mostly change the input alone.
    latest: Mutex<Option<(GrammarChoice, Language)>>,
}

impl Api {
    pub fn new(timeout: Duration) -> Self {
        Self { timeout, latest: Mutex::default() }
    }

    pub fn languages(&self) -> Response {
        let mut names: Vec<_> = Language::builtin_names().collect();
        names.sort_by_key(|&name| name != FIRST);
        let example = |name| {
            let language = Language::builtin(name).ok()?;
            let listed = INPUTS.iter().filter(|inputs| inputs.0 == name).flat_map(|inputs| inputs.1.iter().copied());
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
        let described = OFFERED.map(|extension| {
            let has_lexer = Notation::of(file_name(extension)).is_some_and(Notation::has_lexer);
            json!({ "extension": extension, "lexer": has_lexer })
        });
        Response::ok("application/json", json::line(&described))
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
        let reply = guarded(|| match self.language(&query.grammar) {
            Ok(language) => route(&language, &query, &options),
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

    /// Neither of the two calls that load opens a file.
    fn language(&self, grammar: &GrammarChoice) -> spackle::Result<Language> {
        let latest = || self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, language)) = latest().as_ref().filter(|(known, _)| known == grammar) {
            return Ok(language.clone());
        }
        let language = match grammar {
            GrammarChoice::Builtin { builtin } => Language::builtin(builtin)?,
            GrammarChoice::Written { grammar, notation } => Language::from_source(&file_name(notation), grammar)?,
        };
        *latest() = Some((grammar.clone(), language.clone()));
        Ok(language)
    }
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
fn results(language: &Language, Query { text, edits, .. }: &Query, options: &Options) -> Result<Value, Failure> {
    let (started, holes) = (Instant::now(), has_hole(text, "_"));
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
