//! What there is to say about a document, with the fixes of each finding.

use super::positions;
use crate::lines::LineIndex;
use crate::report::{NOT_IN_LANGUAGE, advised, describe, foreign, sentence};
use lsp_types::DiagnosticSeverity;
use serde_json::{Value, json};
use spackle::{Answer, Document, Edit, Fix, Language, Options, Status, Suggestion};
use std::ops::Range;

#[derive(Clone)]
pub struct Finding {
    /// Where the input starts in the document. `span`, `related` and `fixes` count from there.
    pub base: usize,
    pub span: Range<usize>,
    pub severity: DiagnosticSeverity,
    pub message: String,
    pub related: Vec<(Range<usize>, String)>,
    pub fixes: Vec<Vec<Edit>>,
    /// That of the first fix, if the ranked search made it.
    pub confidence: Option<f64>,
}

impl Finding {
    fn new(
        span: Range<usize>,
        severity: DiagnosticSeverity,
        message: impl Into<String>,
        fixes: Vec<Vec<Edit>>,
    ) -> Self {
        Self { base: 0, span, severity, message: message.into(), related: Vec::new(), fixes, confidence: None }
    }

    pub fn warning(span: Range<usize>, message: impl Into<String>) -> Self {
        Self::new(span, DiagnosticSeverity::WARNING, message, Vec::new())
    }

    fn of_grammar(fault: &spackle::Diagnostic, severity: DiagnosticSeverity, of_file: &[Vec<Edit>]) -> Self {
        let fixes = fault.fixes.iter().map(|fix| &fix.edits).chain(of_file).cloned().collect();
        Self::new(fault.span.clone(), severity, sentence(fault), fixes)
    }

    pub fn diagnostic(&self, uri: &str, lines: &LineIndex) -> Value {
        let range = |start: usize, end: usize| positions::range(lines, &(self.base + start..self.base + end));
        let related = |(place, message): &(Range<usize>, String)| {
            let location = json!({ "uri": uri, "range": range(place.start, place.end) });
            json!({ "location": location, "message": message })
        };
        let mut diagnostic = json!({
            "range": range(self.span.start, self.span.end),
            "severity": self.severity,
            "source": "spackle",
            "message": self.message,
        });
        if !self.related.is_empty() {
            diagnostic["relatedInformation"] = self.related.iter().map(related).collect();
        }
        diagnostic
    }
}

/// The findings for a grammar file that does not load.
pub fn of_faults(error: &spackle::Error, options: &Options) -> Vec<Finding> {
    let spackle::Error::Grammar(errors) = error else {
        return vec![Finding::new(0..0, DiagnosticSeverity::ERROR, error.to_string(), Vec::new())];
    };
    let fixes: Vec<_> = crate::files::notation::fixes(errors, options).into_iter().map(|result| result.edits).collect();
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
    let answer = filled.map_or_else(|| language.repair(text, options), Ok);
    of_reply(language, text, answer, Blanks { has_holes, fillable }, options)
}

/// As [`of_input`], for a document without holes.
pub fn of_document(language: &Language, document: &mut Document, options: &Options) -> (Vec<Finding>, bool) {
    let answer = document.set_options(options).and_then(|()| document.repair());
    of_reply(language, document.text(), answer, Blanks { has_holes: false, fillable: false }, options)
}

/// What is known of the holes of an input.
struct Blanks {
    has_holes: bool,
    fillable: bool,
}

fn of_reply(
    language: &Language,
    text: &str,
    answer: spackle::Result<Answer>,
    Blanks { has_holes, fillable }: Blanks,
    options: &Options,
) -> (Vec<Finding>, bool) {
    let mut answer = match answer {
        Ok(answer) => answer,
        Err(error) => {
            return (vec![Finding::warning(0..0, error.to_string())], true);
        }
    };
    if let Some(why) = &answer.foreign {
        let span = answer.errors.first().map_or(0..0, |error| error.start..error.end);
        let finding = Finding::new(span, DiagnosticSeverity::ERROR, foreign(language.name(), why), Vec::new());
        return (vec![finding], true);
    }
    if !fillable && !has_holes && answer.status != Status::Valid && answer.errors.is_empty() {
        answer.errors = language.check(text, options).map(|checked| checked.errors).unwrap_or_default();
    }
    (of_answer(&answer, text, fillable), !answer.stopped)
}

/// Whether a note warns of the server's own options, which says nothing about the document.
fn is_about_options(note: &str) -> bool {
    note.starts_with("the option `")
}

fn of_answer(answer: &Answer, text: &str, fillable: bool) -> Vec<Finding> {
    let whole: Vec<_> = answer.results.iter().map(|result| result.edits.clone()).filter(|e| !e.is_empty()).collect();
    let whole_confidence = answer.results.first().and_then(Suggestion::confidence);
    let edited = whole.first().and_then(|edits| Some(edits.first()?.start..edits.last()?.end));
    if answer.status == Status::Valid || fillable {
        let (severity, message) = match answer.notes.iter().find(|note| !is_about_options(note)) {
            _ if fillable => (DiagnosticSeverity::HINT, "these holes can be filled"),
            note => (DiagnosticSeverity::WARNING, note.map_or("this may be a slip", String::as_str)),
        };
        // Valid text and holes are never changed unasked, however likely the change is.
        let confidence = whole_confidence.map(|_| 0.0);
        let finding = edited.map(|span| Finding { confidence, ..Finding::new(span, severity, message, whole) });
        return finding.into_iter().collect();
    }
    if answer.errors.is_empty() {
        let span = edited.or((!answer.stopped).then_some(0..text.len()));
        let finding = span.map(|span| Finding::new(span, DiagnosticSeverity::ERROR, NOT_IN_LANGUAGE, whole));
        return finding.map(|finding| Finding { confidence: whole_confidence, ..finding }).into_iter().collect();
    }
    let findings = answer.errors.iter().map(|error| {
        let own: Vec<_> = error.fixes.iter().map(|fix| fix.edits.clone()).collect();
        let fixes = if own.is_empty() && answer.errors.len() == 1 { whole.clone() } else { own };
        let message = advised(error, fixes.first().map(|best| describe(text, best)));
        let finding = Finding::new(error.start..error.end, DiagnosticSeverity::ERROR, message, fixes);
        let related = error.related.iter().map(|place| (place.start..place.end, place.message.clone())).collect();
        let confidence = error.fixes.first().map_or(whole_confidence, Fix::confidence);
        Finding { related, confidence, ..finding }
    });
    findings.collect()
}

pub fn diagnostics(uri: &str, text: &str, findings: &[Finding]) -> Vec<Value> {
    let lines = LineIndex::new(text);
    findings.iter().map(|finding| finding.diagnostic(uri, &lines)).collect()
}
