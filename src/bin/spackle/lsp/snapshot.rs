//! One version of an open document: its language, the inputs in it, and what has been worked out about them.

use super::LspArgs;
use super::findings::{self, Finding};
use crate::exit::Failure;
use crate::languages::{self, builtin_for, claims};
use crate::lines::LineIndex;
use crate::question::has_hole;
use lsp_types::{TextDocumentItem, Uri};
use spackle::{Cancel, Language, Notation, Options};
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;

/// What a document is.
#[derive(Clone)]
enum DocumentKind {
    /// Text in a language.
    Text(Language),
    /// A grammar file with this name, whose lines under `---` are inputs.
    Grammar(String),
}

/// Picks the kind of each document that is opened.
pub struct Choices<'a> {
    args: &'a LspArgs,
    own: Vec<(Option<&'a str>, Language)>,
    builtin: BTreeMap<&'static str, Language>,
}

impl<'a> Choices<'a> {
    pub fn new(args: &'a LspArgs) -> Result<Self, Failure> {
        let load = |argument: &'a String| {
            let split = argument.split_once('=').filter(|_| !Path::new(argument).exists());
            let extension = split.map(|(extension, _)| extension.trim_start_matches('.'));
            Ok((extension, languages::open(Path::new(split.map_or(argument.as_str(), |(_, grammar)| grammar)))?))
        };
        Ok(Self {
            args,
            own: args.language.iter().map(load).collect::<Result<_, Failure>>()?,
            builtin: BTreeMap::new(),
        })
    }

    /// The first snapshot of a document, unless it is in no known language.
    pub fn open(&mut self, item: TextDocumentItem) -> spackle::Result<Option<Snapshot>> {
        let Some(kind) = self.kind(Path::new(item.uri.path().as_str()), &item.language_id)? else { return Ok(None) };
        let options = self.args.hole.iter().fold(Options::new().top(5).timeout(self.args.timeout), Options::hole);
        Ok(Some(Snapshot::new(item, kind, options, self.args.hole.clone(), Arc::default())))
    }

    fn kind(&mut self, path: &Path, id: &str) -> spackle::Result<Option<DocumentKind>> {
        let extension = path.extension().unwrap_or_default();
        let claimed = self.own.iter().find(|(named, language)| match named {
            Some(named) => extension.eq_ignore_ascii_case(named),
            None => claims(language, path) || language.name() == id,
        });
        if let Some((_, language)) = claimed {
            return Ok(Some(DocumentKind::Text(language.clone())));
        }
        // Most TOML files are not language files.
        if Notation::of(path).is_some_and(|notation| notation != Notation::LanguageFile) {
            return Ok(Some(DocumentKind::Grammar(path.file_name().unwrap_or_default().to_string_lossy().into())));
        }
        let unclaimed = self.own.iter().find(|(named, language)| named.is_none() && language.extensions().is_empty());
        if let Some((_, language)) = unclaimed {
            return Ok(Some(DocumentKind::Text(language.clone())));
        }
        let Some(name) = Language::builtin_names().find(|&name| name == id).or(builtin_for(path)) else {
            return Ok(None);
        };
        if !self.builtin.contains_key(name) {
            self.builtin.insert(name, Language::builtin(name)?);
        }
        Ok(Some(DocumentKind::Text(self.builtin[name].clone())))
    }
}

/// The findings for the lines of an earlier version, which hold as long as the grammar's text is the same.
#[derive(Default)]
struct Memory {
    grammar: String,
    lines: BTreeMap<String, Vec<Finding>>,
}

pub struct Snapshot {
    pub uri: Uri,
    pub version: i32,
    pub text: String,
    pub options: Options,
    kind: DocumentKind,
    hole: Option<String>,
    cancel: Cancel,
    /// Held while publishing, so that nothing is published once [`retire`](Self::retire) has returned.
    retired: Mutex<bool>,
    language: OnceLock<spackle::Result<Language>>,
    findings: OnceLock<Vec<Finding>>,
    memory: Arc<Mutex<Memory>>,
}

impl Snapshot {
    fn new(
        item: TextDocumentItem,
        kind: DocumentKind,
        options: Options,
        hole: Option<String>,
        memory: Arc<Mutex<Memory>>,
    ) -> Self {
        let TextDocumentItem { uri, version, text, .. } = item;
        let (cancel, retired, language, findings) = <(Cancel, _, _, _)>::default();
        let options = options.cancel(cancel.clone());
        Self { uri, version, text, options, kind, hole, cancel, retired, language, findings, memory }
    }

    pub fn successor(&self, text: String, version: i32) -> Self {
        let item = TextDocumentItem::new(self.uri.clone(), String::new(), version, text);
        Self::new(item, self.kind.clone(), self.options.clone(), self.hole.clone(), self.memory.clone())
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
        let load = || match &self.kind {
            DocumentKind::Text(language) => Ok(language.clone()),
            DocumentKind::Grammar(name) => Language::from_source(name, &self.text),
        };
        self.language.get_or_init(load).as_ref()
    }

    /// The mark of a hole. With a lexer `_` may well be a name, so there holes are off until a mark is chosen.
    pub fn hole(&self) -> Option<&str> {
        self.hole.as_deref().or(self.language().is_ok_and(|language| !language.has_lexer()).then_some("_"))
    }

    /// Whether the whole document is one input.
    pub fn is_one_input(&self) -> bool {
        matches!(&self.kind, DocumentKind::Text(language) if language.has_lexer())
    }

    pub fn inputs(&self, lines: &LineIndex) -> Vec<Range<usize>> {
        match (&self.kind, self.language()) {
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
        match self.kind {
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
        let (language, mut found) = match (self.language(), &self.kind) {
            (Err(error), _) => return (findings::of_faults(error, options), false),
            (Ok(language), DocumentKind::Grammar(_)) => (language, findings::of_lints(language)),
            (Ok(language), DocumentKind::Text(_)) => (language, Vec::new()),
        };
        let ask =
            |text| findings::of_input(language, text, self.hole().is_some_and(|mark| has_hole(text, mark)), options);
        if self.is_one_input() {
            return ask(&self.text);
        }
        let inputs = self.inputs(&LineIndex::new(&self.text));
        let mut memory = self.memory.lock().unwrap_or_else(PoisonError::into_inner);
        if let (DocumentKind::Grammar(_), Some(first)) = (&self.kind, inputs.first())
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
