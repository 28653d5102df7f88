//! Where languages come from: built-in names, files and strings.

use super::{About, Language, builtins, text};
use crate::base::budget::Stop;
use crate::base::error::quoted;
use crate::exact::solve::suggest_fixes;
use crate::grammar::cfg::{self, Dialect};
use crate::grammar::{Grammar, Nonterminal, Root};
use crate::ranked::TextLanguage;
use crate::syntax::define::LanguageSource;
use crate::{Error, Notation, Result, limits, source};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

macro_rules! small_grammars {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../grammars/", $name, ".cfg")))),*]
    };
}

const SMALL_GRAMMARS: [(&str, &str); 11] = small_grammars!(
    "anbncn",
    "arithmetic",
    "boolean",
    "declare-before-use",
    "dyck1",
    "dyck2",
    "dyck3",
    "dyck4",
    "lambda",
    "ml",
    "typed-arithmetic"
);

impl Language {
    /// One of the languages that [`builtin_names`](Self::builtin_names) lists.
    ///
    /// ```
    /// use spackle::{Language, Options, Status};
    ///
    /// let boolean = Language::builtin("boolean")?;
    /// assert_eq!(boolean.check("(true and false)", &Options::new())?.status, Status::Valid);
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn builtin(name: &str) -> Result<Self> {
        match SMALL_GRAMMARS.iter().find(|grammar| grammar.0 == name) {
            Some((name, text)) => Self::from_spaced(name, text, Dialect::Cfg),
            None => builtins::builtin(name).unwrap_or_else(|| {
                let names = Self::builtin_names().collect::<Vec<_>>().join(", ");
                Err(Error::Usage(format!("no built-in language is called `{name}`; there are {names}")))
            }),
        }
    }

    /// The names of the languages that are part of the library.
    pub fn builtin_names() -> impl Iterator<Item = &'static str> {
        builtins::builtin_names().chain(SMALL_GRAMMARS.iter().map(|grammar| grammar.0))
    }

    /// Reads a grammar or language file, in the notation that its extension names.
    ///
    /// ```
    /// use spackle::Language;
    ///
    /// let json = Language::load("grammars/json/json.toml")?;
    /// assert_eq!(json.extensions(), ["json"]);
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let (name, source) = (path.to_string_lossy(), source::read(path, None)?);
        text::read(&name, source.text(), path.parent()).unwrap_or_else(|| Self::from_source(&name, source.text()))
    }

    /// Reads `text` in the notation that the extension of `file_name` names, or else as `.cfg`. It opens no file.
    ///
    /// ```
    /// use spackle::Language;
    ///
    /// let words = Language::from_source("words.lark", "start: /[a-z]+/+\n%ignore \" \"")?;
    /// assert!(words.has_lexer() && words.is_valid("two words"));
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn from_source(file_name: &str, text: &str) -> Result<Self> {
        match Notation::of(file_name) {
            Some(Notation::Tidy) => Self::from_spaced(file_name, text, Dialect::Tidy),
            _ => text::read(file_name, text, None).unwrap_or_else(|| Self::from_spaced(file_name, text, Dialect::Cfg)),
        }
    }

    /// As [`load`](Self::load), with `files` in place of a folder: each is a name and its bytes.
    ///
    /// ```
    /// use spackle::Language;
    ///
    /// let files = [("Sum.g4", "grammar Sum; import Digits; sum: N ('+' N)* EOF;"), ("Digits.g4", "lexer grammar Digits; N: [0-9]+;")];
    /// assert!(Language::from_files("Sum.g4", files)?.is_valid("1+23"));
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn from_files(
        file_name: &str,
        files: impl IntoIterator<Item = (impl Into<String>, impl Into<Vec<u8>>)>,
    ) -> Result<Self> {
        let files: FxHashMap<String, Vec<u8>> =
            files.into_iter().map(|(name, bytes)| (name.into(), bytes.into())).collect();
        let find = move |name: &str| -> Result<Cow<'static, [u8]>> {
            let bytes =
                files.get(name).ok_or_else(|| Error::Usage(format!("{} is not among the files", quoted(name))))?;
            Stop::within("the file", bytes.len(), limits::INPUT_BYTES, "bytes")?;
            Ok(bytes.clone().into())
        };
        let source = source::decode(&find(file_name)?, None)?;
        text::read_with(file_name, source.text(), Box::new(find))
            .unwrap_or_else(|| Self::from_source(file_name, source.text()))
    }

    /// Reads a grammar in the `.cfg` notation.
    pub fn from_cfg(text: &str) -> Result<Self> {
        Self::from_spaced("grammar.cfg", text, Dialect::Cfg)
    }

    /// The language of another rule of the same grammar, in any notation. The locale and the model stay.
    ///
    /// In a `.cfg` file of several grammars, a rule that all of them define starts each. A rule of just one stands
    /// alone.
    ///
    /// ```
    /// use spackle::Language;
    ///
    /// let items = Language::from_cfg("List -> [ Items ]    Items -> a | a , Items")?.with_start("Items")?;
    /// assert!(items.is_valid("a , a") && !items.is_valid("[ a ]"));
    /// # Ok::<(), spackle::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Usage`] if the grammar has no such rule, or if the language is a combination.
    pub fn with_start(&self, rule: &str) -> Result<Self> {
        let about = &self.0.about;
        let written = self.written();
        if about.combination.is_some() {
            let message = format!("{} is a combination; choose each start rule before combining", self.name());
            return Err(Error::Usage(message));
        }
        let named = (0..).zip(&written.nonterminals).filter(|(_, info)| info.name == rule);
        let named: Vec<Nonterminal> = named.map(|(id, _)| Nonterminal(id)).collect();
        if named.is_empty() {
            return Err(self.no_such_rule(rule));
        }
        if let Some(text) = &about.text {
            return self.reloaded(text, text.source.with_start(rule));
        }
        let starts = written.root.symbols();
        let root = match named[..] {
            [only] => Root::Symbol(only),
            _ if named.len() == starts.len() => {
                written.root.renamed(&|old| named[starts.iter().position(|&start| start == old).unwrap_or(0)])
            }
            _ => {
                let message = format!("only some of the grammars in {} define {}", self.name(), quoted(rule));
                return Err(Error::Usage(format!("{message}; a start rule must be in one of them, or in all")));
            }
        };
        Ok(Self::new(about.clone(), Grammar { root, ..written.clone() }))
    }

    /// The language with `grammar` in place of its [`source`](Self::source). Its language file, locale and model stay.
    ///
    /// ```
    /// use spackle::Language;
    ///
    /// let python = Language::builtin("python")?;
    /// let edited = python.with_source(&python.source().replace("\"pass\"", "\"skip\""))?;
    /// assert!(edited.is_valid("if x:\n    skip\n") && edited.is_valid("pass = 1\n"));
    /// # Ok::<(), spackle::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Grammar`] for a fault of `grammar`, or of the language file if that names what the grammar now lacks.
    pub fn with_source(&self, grammar: &str) -> Result<Self> {
        Stop::within("the grammar file", grammar.len(), limits::INPUT_BYTES, "bytes")?;
        if self.0.about.combination.is_some() || self.has_schema() {
            return Err(Error::Usage(format!(
                "{} is a combination; change each grammar before combining",
                self.name()
            )));
        }
        match &self.0.about.text {
            Some(text) => self.reloaded(text, text.source.with_grammar(grammar)),
            None => Self::from_source(self.name(), grammar),
        }
    }

    /// This language, whose part with the lexer is `text`, as `source` defines it.
    fn reloaded(&self, text: &TextLanguage, source: LanguageSource) -> Result<Self> {
        let language = Self::from_text(self.name(), Arc::new(source), text.syntax.locale.as_deref())?;
        if self.0.about.has_callers_model { language.with_model(text.scorer()?.model().clone()) } else { Ok(language) }
    }

    /// The error for a `rule` that the grammar lacks, which names the nearest that it has.
    pub(super) fn no_such_rule(&self, rule: &str) -> Error {
        self.tokens().no_such_rule(rule)
    }

    fn from_spaced(name: &str, text: &str, dialect: Dialect) -> Result<Self> {
        Stop::within("the grammar file", text.len(), limits::INPUT_BYTES, "bytes")?;
        let cfg::File { grammar, samples } = cfg::read(text, dialect).map_err(|mut faults| {
            faults.sort_by_key(|fault| fault.span.start);
            suggest_fixes(text, &mut faults);
            Error::grammar(name, text, faults)
        })?;
        // Tidyparse never splits a word, and its files keep their meaning.
        let splits_words = dialect == Dialect::Cfg;
        Ok(Self::new(
            About {
                name: name.into(),
                source: text.into(),
                samples,
                has_stubs: true,
                splits_words,
                ..About::default()
            },
            grammar,
        ))
    }
}
