//! Loads a language: a grammar with a lexer, alone or named by a language file.

mod compile;
mod file;
mod infer;
mod preprocess;
mod rewrites;
mod signatures;
mod spaces;

pub(crate) use file::{Escape, JsonDialect};

use super::Syntax;
use crate::grammar::ebnf::{self, Additions};
use crate::grammar::{Grammar, Notation};
use crate::{Diagnostic, Error, Result};
use file::LanguageFile;
use std::borrow::Cow;
use std::sync::Arc;

/// What loading needs besides a file's own text. A function from names to bytes is one.
pub(crate) trait Surroundings: Send + Sync {
    /// The bytes of a file that a grammar or language file names.
    fn file(&self, name: &str) -> Result<Cow<'static, [u8]>>;

    /// The start rule, if the caller chose one.
    fn start(&self) -> Option<&str> {
        None
    }

    /// The text of the grammar, if the caller gave one in place of the file's.
    fn grammar(&self) -> Option<&str> {
        None
    }

    /// Whether the files are known to have no fault, so that loading need not look for any.
    fn is_tested(&self) -> bool {
        false
    }
}

pub(crate) type Loader = Box<dyn Surroundings>;

impl<F: Fn(&str) -> Result<Cow<'static, [u8]>> + Send + Sync> Surroundings for F {
    fn file(&self, name: &str) -> Result<Cow<'static, [u8]>> {
        self(name)
    }
}

/// The files of `source`, with another start rule or another grammar.
struct Variation {
    source: Arc<LanguageSource>,
    start: Option<String>,
    grammar: Option<String>,
}

impl Surroundings for Variation {
    fn file(&self, name: &str) -> Result<Cow<'static, [u8]>> {
        self.source.loader.file(name)
    }

    fn start(&self) -> Option<&str> {
        self.start.as_deref().or_else(|| self.source.loader.start())
    }

    fn grammar(&self) -> Option<&str> {
        self.grammar.as_deref().or_else(|| self.source.loader.grammar())
    }

    fn is_tested(&self) -> bool {
        self.grammar.is_none() && self.source.loader.is_tested()
    }
}

/// Another way to write the same language.
pub(crate) struct Locale {
    pub name: String,
    pub description: String,
    /// For a terminal's name, what to replace in its text to get the default form.
    pub convert: Vec<(String, String, String)>,
}

pub(crate) struct LoadedLanguage {
    pub grammar: Grammar,
    /// The text of the grammar file, which the grammar's spans point into.
    pub grammar_source: String,
    pub syntax: Syntax,
    pub model: Option<Cow<'static, [u8]>>,
    pub extensions: Vec<String>,
    /// The locales whose texts can be converted to the default form.
    pub locales: Vec<Locale>,
}

/// A language file or a grammar, told apart by the extension of `file`, with the way to the files that it names.
pub(crate) struct LanguageSource {
    pub file: String,
    pub text: String,
    pub loader: Loader,
}

impl LanguageSource {
    /// The same files, read from another start rule.
    pub fn with_start(self: &Arc<Self>, rule: &str) -> Self {
        self.varied(Variation { source: Arc::clone(self), start: Some(rule.into()), grammar: None })
    }

    /// The same files, but for the text of the grammar.
    pub fn with_grammar(self: &Arc<Self>, text: &str) -> Self {
        self.varied(Variation { source: Arc::clone(self), start: None, grammar: Some(text.into()) })
    }

    fn varied(&self, variation: Variation) -> Self {
        Self { file: self.file.clone(), text: self.text.clone(), loader: Box::new(variation) }
    }

    /// `check_model` says what is wrong with the bytes of a model, if anything is.
    pub fn load(&self, locale: Option<&str>, check_model: fn(&[u8]) -> Result<()>) -> Result<LoadedLanguage> {
        load(&self.file, &self.text, locale, &self.loader, check_model)
    }
}

fn load(
    file: &str,
    source: &str,
    locale: Option<&str>,
    loader: &Loader,
    check_model: fn(&[u8]) -> Result<()>,
) -> Result<LoadedLanguage> {
    let read = |name: &str| Ok(crate::source::decode(&loader.file(name)?, None)?.text().to_owned());
    let fail = |faults| Error::grammar(file, source, faults);
    let unreadable =
        |name: &file::SpannedText, error: Error| fail(vec![Diagnostic::new(name.span(), error.to_string())]);
    let is_language_file = Notation::of(file) == Some(Notation::LanguageFile);
    let mut settings = if is_language_file { LanguageFile::parse(file, source)? } else { LanguageFile::default() };
    if let Some(name) = locale {
        settings.choose(name);
    }
    // The reader knows only the whole of the grammar that the file names.
    settings.reader.take_if(|_| loader.grammar().is_some() || loader.start().is_some());
    let (grammar_file, grammar_source) = match &settings.grammar {
        Some(name) => (name.get_ref().as_str(), read(name.get_ref()).map_err(|error| unreadable(name, error))?),
        None if is_language_file => {
            let fault = Diagnostic::new(0..0, "a language file must name its grammar");
            return Err(fail(vec![fault.with_help("add a line such as `grammar = \"mine.lark\"`")]));
        }
        None => (file, source.to_owned()),
    };
    let grammar_source = loader.grammar().map_or(grammar_source, String::from);
    let mut faults = Vec::new();
    let mut added =
        settings.functions.as_ref().map_or_else(String::new, |table| signatures::statements(table, &mut faults));
    if !faults.is_empty() {
        return Err(fail(faults));
    }
    if let Some(name) = locale {
        added += &settings.locales.get(name).ok_or_else(|| no_locale(&settings, name))?.grammar;
    }
    let keep = settings.lexer.stray.iter().map(|name| name.get_ref().as_str()).collect();
    let additions =
        Additions { start: loader.start().or(settings.start.as_deref()), lark: &added, keep, ..Additions::default() };
    let mut lexed = ebnf::read(grammar_file, &grammar_source, &additions, &read)?;
    let scanner = infer::scanner(&mut lexed);
    let rules = compile::rules(&lexed, loader.is_tested())
        .map_err(|faults| Error::grammar(grammar_file, &format!("{grammar_source}\n{added}"), faults))?;
    let mut syntax = compile::syntax(&lexed, rules, scanner, &settings, loader.is_tested()).map_err(fail)?;
    syntax.locale = locale.map(String::from);
    let model = settings.model.as_ref().map(|name| {
        let checked = |bytes: Cow<'static, [u8]>| {
            if loader.is_tested() { Ok(bytes) } else { check_model(&bytes).map(|()| bytes) }
        };
        loader.file(name.get_ref()).and_then(checked).map_err(|error| unreadable(name, error))
    });
    let locales = settings.locales.into_iter().filter(|(_, table)| table.respells()).map(|(name, table)| Locale {
        name,
        description: table.description,
        convert: table.convert.into_iter().map(|(terminal, (from, to))| (terminal.into_inner(), from, to)).collect(),
    });
    let mut grammar = lexed.grammar;
    let mut taken = rustc_hash::FxHashSet::default();
    // Terminals that are shown alike, such as one sign in two modes, still need names of their own.
    for (((terminal, spec), lexeme), kind) in
        grammar.terminals.iter_mut().zip(&syntax.terminals).zip(&lexed.lexemes).zip(0..)
    {
        let preferred = if spec.base == kind { &spec.shown } else { &spec.spelling };
        terminal.name.clone_from(if !syntax.lexer.is_owned(kind) && taken.insert(preferred) {
            preferred
        } else {
            &lexeme.name
        });
    }
    let (model, extensions, locales) = (model.transpose()?, settings.extensions, locales.collect());
    Ok(LoadedLanguage { grammar, grammar_source, syntax, model, extensions, locales })
}

fn no_locale(settings: &LanguageFile, name: &str) -> Error {
    let known: Vec<&str> = settings.locales.keys().map(String::as_str).collect();
    let known = if known.is_empty() { "none".into() } else { known.join(", ") };
    Error::Usage(format!("the language has no locale `{name}`; it has: {known}"))
}
