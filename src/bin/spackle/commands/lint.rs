//! `spackle grammar lint`, for a person or as JSON.

use crate::exit::{Exit, Failure};
use crate::files::languages::explained;
use crate::lines::LineIndex;
use crate::report::counted;
use crate::report::json;
use crate::terminal::{UserTerminal, visible_lines};
use codespan_reporting::diagnostic::{Diagnostic, Label};
use codespan_reporting::{files::SimpleFile, term};
use serde::Serialize;
use spackle::{Error, Fix, Language};
use std::path::Path;

/// The object that `--json` prints for one grammar.
#[derive(Serialize)]
struct LintObject<'a> {
    /// `valid` if the grammar loads, `invalid` if it has errors, and `error` if it cannot be read at all.
    status: &'a str,
    file: String,
    warnings: Vec<LintEntry<'a>>,
    errors: Vec<LintEntry<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
}

#[derive(Serialize)]
struct LintEntry<'a> {
    start: usize,
    end: usize,
    line: usize,
    column: usize,
    message: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    help: Option<&'a str>,
    fixes: &'a [Fix],
}

pub fn lint(
    grammar: &Path,
    opened: spackle::Result<Language>,
    as_json: bool,
    terminal: UserTerminal,
) -> Result<Exit, Failure> {
    let lints = opened.as_ref().map(Language::lint).unwrap_or_default();
    if as_json {
        terminal.print(json::line(&object(grammar, &opened, &lints)))?;
    }
    match opened {
        Ok(language) if !as_json => terminal.print(visible_lines(&rendered(&language, &lints)))?,
        Ok(_) => {}
        Err(error) => {
            let failure = explained(error, grammar);
            if !as_json {
                terminal.warn(&failure.to_string());
            }
            return Ok(failure.exit);
        }
    }
    Ok(Exit::success_if(lints.is_empty()))
}

fn rendered(language: &Language, lints: &[spackle::Diagnostic]) -> String {
    // The renderer knows only line feeds. Both replacements keep every offset.
    let file = SimpleFile::new(language.name(), language.source().replace("\r\n", " \n").replace('\r', "\n"));
    let mut text = String::new();
    for lint in lints {
        let label = Label::primary((), lint.span.clone());
        let warning =
            Diagnostic::warning().with_message(&lint.message).with_label(label).with_notes_iter(lint.help.clone());
        let rendered = term::emit_into_string(&term::Config::default(), &file, &warning);
        text += &rendered.unwrap_or_else(|_| format!("warning: {}\n", lint.message));
    }
    text + &format!("{}: {}", language.name(), counted(lints.len(), "warning"))
}

fn object<'a>(
    grammar: &Path,
    opened: &'a spackle::Result<Language>,
    lints: &'a [spackle::Diagnostic],
) -> LintObject<'a> {
    let file = grammar.display().to_string();
    let empty = LintObject { status: "valid", file, warnings: Vec::new(), errors: Vec::new(), message: None };
    match opened {
        Ok(language) => LintObject { warnings: entries(language.source(), lints), ..empty },
        Err(Error::Grammar(faults)) => {
            let errors = entries(&faults.source, &faults.diagnostics);
            LintObject { status: "invalid", file: faults.file.clone(), errors, ..empty }
        }
        Err(error) => LintObject { status: "error", message: Some(error.to_string()), ..empty },
    }
}

fn entries<'a>(source: &str, faults: &'a [spackle::Diagnostic]) -> Vec<LintEntry<'a>> {
    let lines = LineIndex::new(source);
    let entry = |fault: &'a spackle::Diagnostic| {
        let (line, column) = lines.place(source.floor_char_boundary(fault.span.start));
        LintEntry {
            start: fault.span.start,
            end: fault.span.end,
            line: line + 1,
            column: column + 1,
            message: &fault.message,
            help: fault.help.as_deref(),
            fixes: &fault.fixes,
        }
    };
    faults.iter().map(entry).collect()
}
