//! From a `GRAMMAR` argument to a language: a built-in name, a path, or `auto` for a choice by each file's extension.

use crate::exit::Failure;
use crate::inputs::read_bytes;
use crate::logger::timed;
use crate::notation;
use clap::Args;
use spackle::Language;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::Duration;

#[derive(Args, Clone)]
pub struct LanguageArgs {
    /// A built-in language (see `spackle grammar list`), a grammar file, or, for a question about files, `auto` to go by
    /// each one's extension
    pub grammar: PathBuf,

    /// Keep only what this grammar accepts too; may be repeated
    #[arg(long, value_name = "GRAMMAR", help_heading = "Language")]
    and: Vec<PathBuf>,

    /// Keep only what this grammar rejects; may be repeated
    #[arg(long, value_name = "GRAMMAR", help_heading = "Language")]
    not: Vec<PathBuf>,

    /// One of the language's other ways of writing, such as `semicolon` for excel and powerfx
    #[arg(long, value_name = "NAME", help_heading = "Language")]
    locale: Option<String>,

    /// Rank repairs with this model, from `spackle train`
    #[arg(long, value_name = "FILE", help_heading = "Language")]
    model: Option<PathBuf>,
}

impl LanguageArgs {
    /// Undoes the flag with this long name, if it is one of these.
    pub fn forget(&mut self, flag: &str) {
        match flag {
            "and" => self.and.clear(),
            "not" => self.not.clear(),
            "model" => self.model = None,
            _ => {}
        }
    }

    pub fn is_auto(&self) -> bool {
        self.grammar.as_os_str() == "auto"
    }

    pub fn load(&self) -> Result<Language, Failure> {
        if self.is_auto() {
            return Err(Failure::usage("`auto` goes by each file's extension, so it needs files; name a language"));
        }
        self.refine(open(&self.grammar)?)
    }

    /// Applies the flags that change a language.
    fn refine(&self, mut language: Language) -> Result<Language, Failure> {
        if let Some(locale) = &self.locale {
            language = language.locale(locale)?;
        }
        if let Some(path) = &self.model {
            let bytes = read_bytes(std::fs::File::open(path));
            let model = bytes.and_then(|bytes| Ok(spackle::Model::from_bytes(&bytes)?));
            language = language.with_model(model.map_err(|failure| failure.at(path.display()))?)?;
        }
        for other in &self.and {
            language = language.and(&open(other)?)?;
        }
        for other in &self.not {
            language = language.and(&open(other)?.complement()?)?;
        }
        Ok(language)
    }

    /// As [`load`](Self::load), but a user's grammar may take no longer than `timeout` to compile.
    fn load_within(&self, timeout: Option<Duration>) -> Result<Language, Failure> {
        let Some(timeout) = timeout.filter(|_| self.grammar.is_file()) else { return self.load() };
        let (args, (sender, receiver)) = (self.clone(), mpsc::channel());
        // When the time is up the process ends, and this thread with it.
        if std::thread::Builder::new().spawn(move || sender.send(args.load())).is_err() {
            return self.load();
        }
        let late = || Failure::limit("the time ran out while the grammar was compiled").at(self.grammar.display());
        receiver.recv_timeout(timeout).map_err(|_| late())?
    }
}

/// The built-in language of this name, or else the one in this file.
pub fn open(grammar: &Path) -> Result<Language, Failure> {
    let name = grammar.to_string_lossy();
    timed(format_args!("loading the grammar {name}"), || {
        if Language::builtin_names().any(|builtin| builtin == name) || !(name.contains(['.', '/']) || grammar.exists())
        {
            return Ok(Language::builtin(&name)?);
        }
        Language::load(grammar).map_err(notation::with_fixes)
    })
}

/// The built-in language for a file with this name.
pub fn builtin_for(path: &Path) -> Option<&'static str> {
    Language::builtin_for_extension(path.extension()?.to_str()?)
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
            Self::One(language) => takes(language, path),
            Self::Auto(..) => builtin_for(path).is_some(),
        }
    }

    pub fn of(&mut self, path: &Path) -> Result<Language, Failure> {
        let (args, loaded) = match self {
            Self::One(language) => return Ok(language.clone()),
            Self::Auto(args, loaded) => (args, loaded),
        };
        let unknown = || Failure::usage("no built-in language has this extension; name one in place of `auto`");
        let name = builtin_for(path).ok_or_else(unknown)?;
        if !loaded.contains_key(name) {
            loaded.insert(name, args.refine(open(Path::new(name))?)?);
        }
        Ok(loaded[name].clone())
    }
}
