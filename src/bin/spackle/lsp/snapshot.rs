//! One version of an open document: its language, the inputs in it, and what has been worked out about them.

use super::choices::{DocumentKind, DocumentSettings};
use super::findings::{self, Finding};
use crate::lines::LineIndex;
use crate::question::has_hole;
use spackle::{Cancel, Language, Options};
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;

/// The findings for the lines of an earlier version, which hold as long as the grammar's text is the same.
#[derive(Default)]
struct Memory {
    grammar: String,
    lines: BTreeMap<String, Vec<Finding>>,
}

pub struct Snapshot {
    pub uri: String,
    pub version: i32,
    pub text: String,
    pub options: Options,
    settings: Arc<DocumentSettings>,
    cancel: Cancel,
    /// Held while publishing, so that nothing is published once [`retire`](Self::retire) has returned.
    retired: Mutex<bool>,
    language: OnceLock<spackle::Result<Language>>,
    /// Why the document's `$schema` is not used, and where it is named. It is set with `language`.
    schema_fault: OnceLock<(Range<usize>, String)>,
    findings: OnceLock<Vec<Finding>>,
    memory: Arc<Mutex<Memory>>,
}

impl Snapshot {
    pub fn new(uri: String, version: i32, text: String, settings: Arc<DocumentSettings>) -> Self {
        let (cancel, retired, language, schema_fault, findings, memory) = <(Cancel, _, _, _, _, _)>::default();
        let options = settings.options.clone().cancel(cancel.clone());
        Self { uri, version, text, options, settings, cancel, retired, language, schema_fault, findings, memory }
    }

    pub fn successor(&self, text: String, version: i32) -> Self {
        Self { memory: self.memory.clone(), ..Self::new(self.uri.clone(), version, text, self.settings.clone()) }
    }

    pub fn retire(&self) {
        self.cancel.cancel();
        *self.retired.lock().unwrap_or_else(PoisonError::into_inner) = true;
    }

    pub fn is_retired(&self) -> bool {
        self.cancel.is_cancelled()
    }

    pub fn unless_retired(&self, act: impl FnOnce()) {
        let retired = self.retired.lock().unwrap_or_else(PoisonError::into_inner);
        if !*retired {
            act();
        }
    }

    pub fn language(&self) -> Result<&Language, &spackle::Error> {
        let load = || match &self.settings.kind {
            DocumentKind::Text(language) => match self.settings.with_schema(language, &self.text) {
                Ok(language) => Ok(language),
                Err(fault) => {
                    let _ = self.schema_fault.set(fault);
                    Ok(language.clone())
                }
            },
            DocumentKind::Grammar(name) => Language::from_source(name, &self.text),
        };
        self.language.get_or_init(load).as_ref()
    }

    /// The mark of a hole. With a lexer `_` may well be a name, so there holes are off until a mark is chosen.
    pub fn hole(&self) -> Option<&str> {
        self.settings.hole.as_deref().or(self.language().is_ok_and(|language| !language.has_lexer()).then_some("_"))
    }

    /// Whether the whole document is one input.
    pub fn is_one_input(&self) -> bool {
        matches!(&self.settings.kind, DocumentKind::Text(language) if language.has_lexer())
    }

    pub fn inputs(&self, lines: &LineIndex) -> Vec<Range<usize>> {
        match (&self.settings.kind, self.language()) {
            (_, Err(_)) => Vec::new(),
            _ if self.is_one_input() => std::iter::once(0..self.text.len()).collect(),
            (DocumentKind::Text(_), _) => {
                lines.spans().filter(|span| !self.text[span.clone()].trim().is_empty()).collect()
            }
            (DocumentKind::Grammar(_), Ok(own)) => {
                own.samples().iter().map(|s| s.start..s.start + s.text.len()).collect()
            }
        }
    }

    /// The input in which the caret stands. It may be a line that is still blank.
    pub fn input_at(&self, lines: &LineIndex, caret: usize) -> Option<Range<usize>> {
        let is_divider = |line: &str| line.len() >= 3 && line.bytes().all(|byte| byte == b'-');
        let line = lines.line_of(caret);
        match self.settings.kind {
            _ if self.is_one_input() => Some(0..self.text.len()),
            DocumentKind::Grammar(_) if !lines.spans().take(line).any(|span| is_divider(self.text[span].trim())) => {
                None
            }
            _ => Some(lines.span(line)),
        }
    }

    /// Searches for a short while. If that is enough the findings are kept; if not, those so far are returned.
    pub fn glance(&self, time: Duration) -> Option<Vec<Finding>> {
        let (findings, whole) = self.search(&self.options.clone().timeout(time), false);
        if whole {
            let _ = self.findings.set(findings);
            return None;
        }
        Some(findings)
    }

    pub fn findings(&self) -> &[Finding] {
        self.findings.get_or_init(|| self.search(&self.options, true).0)
    }

    /// The findings, and whether no search was cut. One that was cut is remembered only on the `last_try`.
    fn search(&self, options: &Options, last_try: bool) -> (Vec<Finding>, bool) {
        if self.settings.is_settings_file(&self.text) {
            return (Vec::new(), true);
        }
        let (language, mut found) = match (self.language(), &self.settings.kind) {
            (Err(error), _) => return (findings::of_faults(error, options), false),
            (Ok(language), DocumentKind::Grammar(_)) => (language, findings::of_lints(language)),
            (Ok(language), DocumentKind::Text(_)) => (language, Vec::new()),
        };
        let ask =
            |text| findings::of_input(language, text, self.hole().is_some_and(|mark| has_hole(text, mark)), options);
        if self.is_one_input() {
            let (mut found, whole) = ask(&self.text);
            found.extend(self.schema_fault.get().map(|(span, fault)| Finding::warning(span.clone(), fault)));
            return (found, whole);
        }
        let inputs = self.inputs(&LineIndex::new(&self.text));
        let mut memory = self.memory.lock().unwrap_or_else(PoisonError::into_inner);
        if let (DocumentKind::Grammar(_), Some(first)) = (&self.settings.kind, inputs.first())
            && memory.grammar != self.text[..first.start]
        {
            *memory = Memory { grammar: self.text[..first.start].into(), lines: BTreeMap::new() };
        }
        let (mut kept, mut whole) = (BTreeMap::new(), true);
        for span in inputs {
            let line = &self.text[span.clone()];
            let known = memory.lines.remove(line).or_else(|| kept.get(line).cloned()).map(|known| (known, true));
            let Some((own, finished)) = known.or_else(|| (!self.is_retired()).then(|| ask(line))) else { continue };
            found.extend(own.iter().map(|finding| Finding { base: span.start, ..finding.clone() }));
            whole &= finished;
            if finished || (last_try && !self.is_retired()) {
                kept.insert(line.to_owned(), own);
            }
        }
        memory.lines = kept;
        (found, whole)
    }
}
