//! The errors of the library, and the rendering of a grammar's errors with their source lines.

use crate::base::position::Lines;
use codespan_reporting::{diagnostic, files::SimpleFile, term};
use std::fmt;
use std::ops::Range;
use std::path::PathBuf;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a language could not be loaded or a question could not be asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A grammar or language file is malformed.
    #[error("{0}")]
    Grammar(GrammarErrors),
    /// A file could not be read.
    #[error("cannot read {}: {source}", path.display())]
    #[non_exhaustive]
    Read {
        /// The file.
        path: PathBuf,
        /// The cause.
        source: std::io::Error,
    },
    /// Bytes are not text in their encoding, or text cannot be saved in it.
    #[error("{0}")]
    Encoding(String),
    /// A model file is damaged, or newer than this release.
    #[error("{0}")]
    Model(String),
    /// The options or the input make no sense for this language or question.
    #[error("{0}")]
    Usage(String),
    /// A stated limit was passed.
    #[error("{0}")]
    Limit(String),
}

/// How many rules an error lists in place of one that does not exist.
const SUGGESTED_RULES: usize = 5;

/// The error for a `rule` that is not among the `names` of `language`. It lists the nearest of them.
pub(crate) fn no_such_rule<'a>(rule: &str, language: &str, names: impl Iterator<Item = &'a str>) -> Error {
    let wanted = rule.to_lowercase();
    let mut ranked: Vec<_> = names.map(|name| (strsim::jaro_winkler(&name.to_lowercase(), &wanted), name)).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(b.1)));
    ranked.dedup();
    let nearest: Vec<String> = ranked.iter().take(SUGGESTED_RULES).map(|(_, name)| quoted(name)).collect();
    let lead = if ranked.len() > SUGGESTED_RULES { "the nearest are" } else { "it has" };
    Error::Usage(format!("{language} has no rule {}; {lead} {}", quoted(rule), nearest.join(", ")))
}

/// One fault in a grammar or language file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The bytes of the file that are at fault.
    pub span: Range<usize>,
    /// What is wrong.
    pub message: String,
    /// What might mend it.
    pub help: Option<String>,
    /// Edits of the file that would mend it, best first.
    pub fixes: Vec<crate::Fix>,
}

impl Diagnostic {
    pub(crate) fn new(span: Range<usize>, message: impl Into<String>) -> Self {
        Self { span, message: message.into(), help: None, fixes: Vec::new() }
    }

    pub(crate) fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }
}

/// All the faults of one file. It displays each with its file, line, column and source line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GrammarErrors {
    /// The file's name.
    pub file: String,
    /// The file's text.
    pub source: String,
    /// The faults, in order of place.
    pub diagnostics: Vec<Diagnostic>,
}

impl Error {
    pub(crate) fn grammar(file: &str, source: &str, mut diagnostics: Vec<Diagnostic>) -> Self {
        diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        diagnostics.dedup();
        Self::Grammar(GrammarErrors { file: file.into(), source: source.into(), diagnostics })
    }
}

impl fmt::Display for GrammarErrors {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The renderer knows only line feeds; a lone carriage return ends a line too.
        let source = Lines::with_line_feeds(&self.source);
        let file = SimpleFile::new(&self.file, &source);
        let mut rendered = String::new();
        for fault in &self.diagnostics {
            let report = diagnostic::Diagnostic::error()
                .with_message(&fault.message)
                .with_label(diagnostic::Label::primary((), fault.span.clone()))
                .with_notes_iter(fault.help.clone());
            match term::emit_into_string(&term::Config::default(), &file, &report) {
                Ok(text) => rendered += &text,
                Err(_) => rendered += &format!("error: {}: {}\n", self.file, fault.message),
            }
        }
        out.write_str(rendered.trim_end())
    }
}

/// `text` between backticks, cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("`{}...`", &text[..end]),
        None => format!("`{text}`"),
    }
}
