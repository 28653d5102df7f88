//! From a `GRAMMAR` argument to a language: a built-in name, a path, or `auto` for a choice by each file's extension.

use crate::exit::Failure;
use crate::files::notation;
use crate::files::notebook;
use crate::files::read::read_bytes;
use crate::logger::timed;
use clap::Args;
use spackle::{Error, Language, Notation, Schema, source};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::Duration;

/// The arrows of a `.cfg` file.
pub const ARROWS: [&str; 3] = ["->", "→", "::="];
/// Reading a grammar may always take this long, so that a fault in it is reported as such. A timeout allows for it.
const READING_TIME: Duration = Duration::from_millis(15);
const EXTENSIONS: &str = ".cfg, .tidy, .lark, .bnf, .ebnf, .abnf, .gbnf, .g4 and .toml";

#[derive(Args, Clone)]
pub struct LanguageArgs {
    /// A built-in language (see `spackle grammar list`), a grammar file, or, for a question about files, `auto` to go by
    /// each one's name. `auto` may be left out before a folder or a file in a built-in language
    pub grammar: PathBuf,

    /// Keep only what this grammar accepts too; may be repeated
    #[arg(long, value_name = "GRAMMAR", help_heading = "Language")]
    and: Vec<PathBuf>,

    /// Keep only what this grammar rejects; may be repeated
    #[arg(long, value_name = "GRAMMAR", help_heading = "Language")]
    not: Vec<PathBuf>,

    /// The rule that a whole input must match, in place of the grammar's own start
    #[arg(long, value_name = "RULE", help_heading = "Language")]
    start: Option<String>,

    /// One of the language's other ways of writing, such as `semicolon` for excel and powerfx, or `3.10` for python
    #[arg(long, value_name = "NAME", help_heading = "Language")]
    locale: Option<String>,

    /// Rank repairs with this model, from `spackle train`
    #[arg(long, value_name = "FILE", help_heading = "Language")]
    model: Option<PathBuf>,

    /// Keep only the JSON that conforms to this JSON Schema
    #[arg(long, value_name = "FILE", help_heading = "Language")]
    schema: Option<PathBuf>,

    /// The encoding of inputs without a byte-order mark, and of a grammar that is not in UTF-8, such as windows-1252
    #[arg(long, value_name = "NAME", help_heading = "Input")]
    pub encoding: Option<String>,
}

impl LanguageArgs {
    /// The flags that name just this `grammar`, or else `auto`.
    pub fn of(grammar: Option<PathBuf>, locale: Option<String>, encoding: Option<String>) -> Self {
        let grammar = grammar.unwrap_or_else(|| "auto".into());
        Self { grammar, and: Vec::new(), not: Vec::new(), start: None, locale, model: None, schema: None, encoding }
    }

    /// Undoes the flag with this long name, if it is one of these.
    pub fn forget(&mut self, flag: &str) {
        match flag {
            "and" => self.and.clear(),
            "not" => self.not.clear(),
            "model" => self.model = None,
            "schema" => self.schema = None,
            _ => {}
        }
    }

    pub fn is_auto(&self) -> bool {
        self.grammar.as_os_str() == "auto"
    }

    /// Where the first argument is an input rather than a grammar, puts `auto` in its place and returns it.
    pub fn take_input(&mut self) -> Option<PathBuf> {
        let path = &self.grammar;
        if self.is_auto() || is_builtin(path) {
            return None;
        }
        // A file with any extension may hold `.cfg` rules.
        let is_input =
            path.is_dir() || (Notation::of(path).is_none() && builtin_for_input(path).is_some() && !holds_rules(path));
        is_input.then(|| std::mem::replace(&mut self.grammar, "auto".into()))
    }

    pub fn load(&self) -> Result<Language, Failure> {
        self.refine(self.load_plain()?, self.schema()?.as_ref())
    }

    /// The language before [`refine`](Self::refine).
    pub fn load_plain(&self) -> Result<Language, Failure> {
        if self.is_auto() {
            return Err(Failure::usage("`auto` goes by each file's extension, so it needs files; name a language"));
        }
        self.open(&self.grammar)
    }

    pub fn schema(&self) -> Result<Option<Schema>, Failure> {
        Ok(self.schema.as_ref().map(Schema::load).transpose()?)
    }

    fn open(&self, grammar: &Path) -> Result<Language, Failure> {
        open(grammar, self.encoding.as_deref())
    }

    /// Applies the flags that change a language, with `schema` in place of `--schema`.
    pub fn refine(&self, mut language: Language, schema: Option<&Schema>) -> Result<Language, Failure> {
        if let Some(locale) = &self.locale {
            language = language.locale(locale)?;
        }
        if let Some(rule) = &self.start {
            language = language.with_start(rule)?;
        }
        if let Some(path) = &self.model {
            let bytes = read_bytes(std::fs::File::open(path));
            let model = bytes.and_then(|bytes| Ok(spackle::Model::from_bytes(&bytes)?));
            language = language.with_model(model.map_err(|failure| failure.at(path.display()))?)?;
        }
        if let Some(schema) = schema {
            language = language.with_schema(schema)?;
        }
        for other in &self.and {
            language = language.and(&self.open(other)?)?;
        }
        for other in &self.not {
            language = language.and(&self.open(other)?.complement()?)?;
        }
        Ok(language)
    }

    /// As [`load`](Self::load), but a user's grammar may take no longer than `timeout` to compile.
    fn load_within(&self, timeout: Option<Duration>) -> Result<Language, Failure> {
        let Some(timeout) = timeout.filter(|_| self.grammar.is_file() && !self.is_auto()) else { return self.load() };
        let (args, (sender, receiver)) = (self.clone(), mpsc::channel());
        let load = move || {
            let opened = try_open(&args.grammar, args.encoding.as_deref());
            sender.send(opened.map(|language| args.refine(language, args.schema()?.as_ref())))
        };
        // When the time is up the process ends, and this thread with it.
        if std::thread::Builder::new().spawn(load).is_err() {
            return self.load();
        }
        let late = || Failure::limit("the time ran out while the grammar was compiled").at(self.grammar.display());
        let opened = receiver.recv_timeout(timeout.max(READING_TIME)).map_err(|_| late())?;
        // The search for a faulty grammar's fixes comes after the wait, so that it cannot hide the fault.
        opened.map_err(|error| explained(error, &self.grammar))?
    }
}

fn is_builtin(grammar: &Path) -> bool {
    Language::builtin_names().any(|name| grammar.as_os_str() == name)
}

/// The built-in language of this name, or else the one in this file. `encoding` is for a file that is not in UTF-8.
pub fn open(grammar: &Path, encoding: Option<&str>) -> Result<Language, Failure> {
    try_open(grammar, encoding).map_err(|error| explained(error, grammar))
}

/// As [`open`], with the library's own error.
pub fn try_open(grammar: &Path, encoding: Option<&str>) -> spackle::Result<Language> {
    let name = grammar.to_string_lossy();
    timed(format_args!("loading the grammar {name}"), || {
        if is_builtin(grammar) || !(name.contains(['.', '/']) || grammar.exists()) {
            return Language::builtin(&name);
        }
        match Language::load(grammar) {
            Err(Error::Encoding(_)) if encoding.is_some() => {
                Language::from_source(&name, source::read(grammar, encoding)?.text())
            }
            loaded => loaded,
        }
    })
}

/// Why `grammar` does not load, with what may help.
pub fn explained(error: Error, grammar: &Path) -> Failure {
    match &error {
        Error::Encoding(message) if message.contains("name its encoding") => {
            Failure::usage(format!("{message}; the flag is --encoding, or start it with `# coding: windows-1252`"))
        }
        Error::Grammar(errors) if Notation::of(grammar).is_none() && !starts_with_rule(&errors.source) => {
            let fault = match grammar.extension() {
                Some(extension) => format!("`.{}` is an unknown extension for a grammar", extension.display()),
                None => "it has no extension to name its notation".into(),
            };
            let message = format!("{fault}, and the file does not read as `.cfg`; the extensions are {EXTENSIONS}");
            Failure::usage(message).at(grammar.display())
        }
        _ => notation::with_fixes(error),
    }
}

/// Whether the first line that is not a comment starts as a rule of a `.cfg` file does.
fn starts_with_rule(text: &str) -> bool {
    let lines = text.split(['\r', '\n']).filter(|line| !line.trim_start().starts_with('#'));
    lines.flat_map(str::split_whitespace).nth(1).is_some_and(|word| ARROWS.contains(&word))
}

fn holds_rules(path: &Path) -> bool {
    // A pipe can be read only once.
    path.is_file() && source::read(path, None).is_ok_and(|source| starts_with_rule(source.text()))
}

/// The built-in language for a file with this name.
pub fn builtin_for(path: &Path) -> Option<&'static str> {
    Language::builtin_for_path(path)
}

/// As [`builtin_for`], and for a notebook the language of its cells.
pub fn builtin_for_input(path: &Path) -> Option<&'static str> {
    if notebook::is_notebook(path) { Some(notebook::CELL_LANGUAGE) } else { builtin_for(path) }
}

/// Whether the language claims this file's extension.
pub fn claims(language: &Language, path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    language.extensions().iter().any(|own| extension.eq_ignore_ascii_case(own))
}

/// Whether a file that was found in a folder is in the language. One that names no extension takes every file.
pub fn takes(language: &Language, path: &Path) -> bool {
    language.extensions().is_empty() || claims(language, path)
}

/// The language of each file in a run.
pub enum Languages<'a> {
    One(Language),
    Auto(&'a LanguageArgs, BTreeMap<&'static str, Language>),
}

impl<'a> Languages<'a> {
    pub fn new(args: &'a LanguageArgs, has_files: bool, timeout: Option<Duration>) -> Result<Self, Failure> {
        Ok(if args.is_auto() && has_files {
            Self::Auto(args, BTreeMap::new())
        } else {
            Self::One(args.load_within(timeout)?)
        })
    }

    /// Whether a file that was found in a folder is an input.
    pub fn wants(&self, path: &Path) -> bool {
        match self {
            Self::One(language) => {
                takes(language, path) || (notebook::is_notebook(path) && notebook::has_cells_in(language))
            }
            Self::Auto(..) => notebook::is_notebook(path) || Language::builtin_for_found_path(path).is_some(),
        }
    }

    pub fn of(&mut self, path: &Path) -> Result<Language, Failure> {
        let (args, loaded) = match self {
            Self::One(language) => return Ok(language.clone()),
            Self::Auto(args, loaded) => (args, loaded),
        };
        let unknown = || Failure::usage("no built-in language has this extension; name one in place of `auto`");
        let name = builtin_for_input(path).ok_or_else(unknown)?;
        if !loaded.contains_key(name) {
            loaded.insert(name, args.refine(args.open(Path::new(name))?, args.schema()?.as_ref())?);
        }
        Ok(loaded[name].clone())
    }
}
