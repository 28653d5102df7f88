//! What there is to say about a document, as diagnostics and as quick fixes.

use super::positions;
use super::snapshot::Snapshot;
use crate::lines::LineIndex;
use crate::report::{NOT_IN_LANGUAGE, advised, describe, sentence};
use lsp_types::{CodeAction, CodeActionKind, Diagnostic, DiagnosticSeverity, WorkspaceEdit};
use spackle::{Answer, Edit, Language, Options, Status};
use std::ops::Range;

#[derive(Clone)]
pub struct Finding {
    /// Where the input starts in the document. `span` and `fixes` count from there.
    pub base: usize,
    pub span: Range<usize>,
    pub severity: DiagnosticSeverity,
    pub message: String,
    pub fixes: Vec<Vec<Edit>>,
}

impl Finding {
    fn new(
        span: Range<usize>,
        severity: DiagnosticSeverity,
        message: impl Into<String>,
        fixes: Vec<Vec<Edit>>,
    ) -> Self {
        Self { base: 0, span, severity, message: message.into(), fixes }
    }

    fn of_grammar(fault: &spackle::Diagnostic, severity: DiagnosticSeverity, of_file: &[Vec<Edit>]) -> Self {
        let fixes = fault.fixes.iter().map(|fix| &fix.edits).chain(of_file).cloned().collect();
        Self::new(fault.span.clone(), severity, sentence(fault), fixes)
    }

    fn diagnostic(&self, lines: &LineIndex) -> Diagnostic {
        Diagnostic {
            range: positions::range(lines, &(self.base + self.span.start..self.base + self.span.end)),
            severity: Some(self.severity),
            source: Some("spackle".into()),
            message: self.message.clone(),
            ..Diagnostic::default()
        }
    }
}

/// The findings for a grammar file that does not load.
pub fn of_faults(error: &spackle::Error, options: &Options) -> Vec<Finding> {
    let spackle::Error::Grammar(errors) = error else {
        return vec![Finding::new(0..0, DiagnosticSeverity::ERROR, error.to_string(), Vec::new())];
    };
    let fixes: Vec<_> = crate::notation::fixes(errors, options).into_iter().map(|result| result.edits).collect();
    errors.diagnostics.iter().map(|fault| Finding::of_grammar(fault, DiagnosticSeverity::ERROR, &fixes)).collect()
}

pub fn of_lints(language: &Language) -> Vec<Finding> {
    language.lint().iter().map(|lint| Finding::of_grammar(lint, DiagnosticSeverity::WARNING, &[])).collect()
}

/// The findings for one input, and whether its search ran to the end.
pub fn of_input(language: &Language, text: &str, has_holes: bool, options: &Options) -> (Vec<Finding>, bool) {
    let filled = has_holes.then(|| language.complete(text, options).ok()).flatten();
    let filled = filled.filter(|answer| answer.status == Status::Found || answer.stopped);
    let fillable = filled.is_some();
    let mut answer = match filled.map_or_else(|| language.repair(text, options), Ok) {
        Ok(answer) => answer,
        Err(error) => {
            return (vec![Finding::new(0..0, DiagnosticSeverity::WARNING, error.to_string(), Vec::new())], true);
        }
    };
    if !fillable && !has_holes && answer.status != Status::Valid && answer.errors.is_empty() {
        answer.errors = language.check(text, options).map(|checked| checked.errors).unwrap_or_default();
    }
    (of_answer(&answer, text, fillable), !answer.stopped)
}

fn of_answer(answer: &Answer, text: &str, fillable: bool) -> Vec<Finding> {
    let whole: Vec<_> = answer.results.iter().map(|result| result.edits.clone()).filter(|e| !e.is_empty()).collect();
    let edited = whole.first().and_then(|edits| Some(edits.first()?.start..edits.last()?.end));
    if answer.status == Status::Valid || fillable {
        let (severity, message) = match answer.notes.first() {
            _ if fillable => (DiagnosticSeverity::HINT, "these holes can be filled"),
            note => (DiagnosticSeverity::WARNING, note.map_or("this may be a slip", String::as_str)),
        };
        return edited.map(|span| Finding::new(span, severity, message, whole)).into_iter().collect();
    }
    if answer.errors.is_empty() {
        let span = edited.or((!answer.stopped).then_some(0..text.len()));
        let finding = span.map(|span| Finding::new(span, DiagnosticSeverity::ERROR, NOT_IN_LANGUAGE, whole));
        return finding.into_iter().collect();
    }
    let findings = answer.errors.iter().map(|error| {
        let own: Vec<_> = error.fixes.iter().map(|fix| fix.edits.clone()).collect();
        let fixes = if own.is_empty() && answer.errors.len() == 1 { whole.clone() } else { own };
        let message = advised(error, fixes.first().map(|best| describe(text, best)));
        Finding::new(error.start..error.end, DiagnosticSeverity::ERROR, message, fixes)
    });
    findings.collect()
}

pub fn diagnostics(snapshot: &Snapshot, findings: &[Finding]) -> Vec<Diagnostic> {
    let lines = LineIndex::new(&snapshot.text);
    findings.iter().map(|finding| finding.diagnostic(&lines)).collect()
}

/// The fixes, best first, of each finding that stands or would edit on the lines of `range`.
pub fn actions(snapshot: &Snapshot, lines: &LineIndex, range: lsp_types::Range) -> Vec<CodeAction> {
    let mut actions: Vec<CodeAction> = Vec::new();
    for finding in snapshot.findings() {
        let line = |offset| lines.line_of(finding.base + offset) as u32;
        let near = |start, end| line(start) <= range.end.line && range.start.line <= line(end);
        let offered = near(finding.span.start, finding.span.end)
            || finding.fixes.iter().take(1).flatten().any(|edit| near(edit.start, edit.end));
        for (rank, edits) in finding.fixes.iter().enumerate().filter(|_| offered) {
            let changes = edits.iter().map(|edit| positions::text_edit(lines, finding.base, edit)).collect();
            let edit = Some(WorkspaceEdit::new([(snapshot.uri.clone(), changes)].into()));
            if actions.iter().all(|action| action.edit != edit) {
                actions.push(CodeAction {
                    title: title(lines, finding.base, edits),
                    kind: Some(CodeActionKind::QUICKFIX),
                    diagnostics: Some(vec![finding.diagnostic(lines)]),
                    is_preferred: Some(rank == 0 && !edits.iter().any(|edit| edit.placeholder)),
                    edit,
                    ..CodeAction::default()
                });
            }
        }
    }
    actions
}

/// Several fixes often insert the same token, so a title names the place too.
fn title(lines: &LineIndex, base: usize, edits: &[Edit]) -> String {
    let (line, column) = lines.place(base + edits.first().map_or(0, |edit| edit.start));
    format!("{} at {}:{}", describe(&lines.text[base..], edits), line + 1, column + 1)
}
