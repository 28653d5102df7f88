//! One version of an open document: its language, the inputs in it, and what has been worked out about them.

use super::choices::{DocumentKind, DocumentSettings};
use super::findings::{self, Finding};
use crate::lines::LineIndex;
use crate::question::has_hole;
use spackle::{Cancel, Document, Language, Options};
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;

/// How long the editor waits for the first diagnostics of a version.
const GLANCE: Duration = Duration::from_millis(25);
/// The same while a text has at most one. With more, the later ones would blink at each keystroke.
const QUICK_GLANCE: Duration = Duration::from_millis(2);

/// What is kept from one version to the next.
#[derive(Default)]
struct Memory {
    /// The findings for each line, which hold as long as the grammar's text is this.
    grammar: String,
    lines: BTreeMap<String, Vec<Finding>>,
    /// The last version of a text that is one input.
    document: Option<Document>,
    /// How many findings its last whole search had.
    findings: Option<usize>,
}

impl Memory {
    /// The document with `text` in it, unless that is past a limit.
    fn document(&mut self, language: &Language, text: &str, options: &Options) -> Option<&mut Document> {
        let Some(mut document) = self.document.take() else {
            self.document = language.document(text, options).ok();
            return self.document.as_mut();
        };
        let (range, replacement) = change(document.text(), text);
        if !range.is_empty() || !replacement.is_empty() {
            document.edit(range, replacement).ok()?;
        }
        Some(self.document.insert(document))
    }
}

/// The one edit that turns `old` into `new`.
fn change<'a>(old: &str, new: &'a str) -> (Range<usize>, &'a str) {
    /// Comparing this many bytes at once is much quicker than comparing one.
    const BLOCK: usize = 64;
    let same = |(old, new): &(&[u8], &[u8])| old == new;
    let blocks = old.as_bytes().chunks_exact(BLOCK).zip(new.as_bytes().chunks_exact(BLOCK)).take_while(same).count();
    let bytes = old.bytes().zip(new.bytes()).skip(blocks * BLOCK).take_while(|(old, new)| old == new).count();
    let head = old.floor_char_boundary(blocks * BLOCK + bytes);
    let (old_rest, new_rest) = (&old.as_bytes()[head..], &new.as_bytes()[head..]);
    let blocks = old_rest.rchunks_exact(BLOCK).zip(new_rest.rchunks_exact(BLOCK)).take_while(same).count();
    let backwards = old_rest.iter().rev().zip(new_rest.iter().rev()).skip(blocks * BLOCK);
    let end =
        old.ceil_char_boundary(old.len() - blocks * BLOCK - backwards.take_while(|(old, new)| old == new).count());
    (head..end, &new[head..new.len() - (old.len() - end)])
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
    pub fn glance(&self) -> Option<Vec<Finding>> {
        let shown = self.memory.lock().unwrap_or_else(PoisonError::into_inner).findings;
        let time = if shown.is_some_and(|count| count <= 1) { QUICK_GLANCE } else { GLANCE };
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
            let has_holes = self.hole().is_some_and(|mark| has_hole(&self.text, mark));
            let is_incremental = !has_holes && !self.settings.has_schema(&self.text);
            let mut memory = self.memory.lock().unwrap_or_else(PoisonError::into_inner);
            let document = if is_incremental { memory.document(language, &self.text, options) } else { None };
            let (mut found, whole) = match document {
                Some(document) => findings::of_document(language, document, options),
                None => ask(&self.text),
            };
            if whole {
                memory.findings = Some(found.len());
            }
            found.extend(self.schema_fault.get().map(|(span, fault)| Finding::warning(span.clone(), fault)));
            return (found, whole);
        }
        let inputs = self.inputs(&LineIndex::new(&self.text));
        let mut memory = self.memory.lock().unwrap_or_else(PoisonError::into_inner);
        if let (DocumentKind::Grammar(_), Some(first)) = (&self.settings.kind, inputs.first())
            && memory.grammar != self.text[..first.start]
        {
            *memory = Memory { grammar: self.text[..first.start].into(), ..Memory::default() };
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
