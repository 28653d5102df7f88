//! What each open document is: its language, and the JSON Schema that holds for it.

use super::LspArgs;
use crate::exit::Failure;
use crate::files::languages::{self, ARROWS, builtin_for, claims};
use crate::files::schemas::SchemaCache;
use crate::report::sentence;
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use spackle::{Error, Language, Notation, Options, Schema};
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

/// The built-in languages whose documents may name their own schema.
const JSON_DIALECTS: [&str; 2] = ["json", "jsonc"];

/// What a document is.
pub enum DocumentKind {
    /// Text in a language.
    Text(Language),
    /// A grammar file with this name, whose lines under `---` are inputs.
    Grammar(String),
}

/// What holds for every version of a document.
pub struct DocumentSettings {
    pub kind: DocumentKind,
    pub options: Options,
    pub hole: Option<String>,
    path: PathBuf,
    /// The language with the schema that the server's arguments give for this file.
    mapped: Option<Language>,
    schemas: Arc<Mutex<SchemaCache>>,
}

/// Picks the settings of each document that is opened.
pub struct Choices<'a> {
    args: &'a LspArgs,
    own: Vec<(Option<&'a str>, Language)>,
    builtin: BTreeMap<&'static str, Language>,
    mappings: Vec<(Gitignore, Schema)>,
    schemas: Arc<Mutex<SchemaCache>>,
}

/// The two parts of `KEY=FILE`. An argument that is a file's name has no key.
fn keyed(argument: &str) -> (Option<&str>, &Path) {
    match argument.split_once('=') {
        Some((key, file)) if !Path::new(argument).exists() => (Some(key), Path::new(file)),
        _ => (None, Path::new(argument)),
    }
}

fn mapping(argument: &str) -> Result<(Gitignore, Schema), Failure> {
    let (pattern, file) = keyed(argument);
    let pattern = pattern.unwrap_or("*");
    let anywhere = if pattern.starts_with('/') { pattern.to_owned() } else { format!("**/{pattern}") };
    let matcher = GitignoreBuilder::new("/").add_line(None, &anywhere).and_then(|builder| builder.build());
    Ok((matcher.map_err(|error| Failure::usage(format!("--schema: {error}")))?, Schema::load(file)?))
}

impl<'a> Choices<'a> {
    pub fn new(args: &'a LspArgs) -> Result<Self, Failure> {
        let load = |argument: &'a String| {
            let (extension, grammar) = keyed(argument);
            let language = languages::open(grammar, args.encoding.as_deref())?;
            Ok((extension.map(|extension| extension.trim_start_matches('.')), language))
        };
        Ok(Self {
            args,
            own: args.language.iter().map(load).collect::<Result<_, Failure>>()?,
            builtin: BTreeMap::new(),
            mappings: args.schema.iter().map(|argument| mapping(argument)).collect::<Result<_, _>>()?,
            schemas: Arc::default(),
        })
    }

    /// The settings of a document, unless it is in no known language.
    pub fn open(&mut self, uri: &str, language_id: &str) -> spackle::Result<Option<DocumentSettings>> {
        let path = path_of(uri);
        let Some(kind) = self.kind(&path, language_id)? else { return Ok(None) };
        let mapping = self.mappings.iter().find(|(pattern, _)| pattern.matched(&path, false).is_ignore());
        // A pattern may also match files that are not JSON.
        let mapped = match (&kind, mapping) {
            (DocumentKind::Text(language), Some((_, schema))) => language.with_schema(schema).ok(),
            _ => None,
        };
        let hole = self.args.hole.clone();
        let options = hole.iter().fold(Options::new().top(5).cautious(true).timeout(self.args.timeout), Options::hole);
        Ok(Some(DocumentSettings { kind, options, hole, path, mapped, schemas: self.schemas.clone() }))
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
        let Some(name) = builtin_name(path, id) else { return Ok(None) };
        if !self.builtin.contains_key(name) {
            self.builtin.insert(name, Language::builtin(name)?);
        }
        Ok(Some(DocumentKind::Text(self.builtin[name].clone())))
    }
}

/// The built-in language that the editor's identifier or the path names.
fn builtin_name(path: &Path, id: &str) -> Option<&'static str> {
    let id = if id == "jsonlines" || id == "ndjson" { "jsonl" } else { id };
    let by_path = builtin_for(path);
    match Language::builtin_names().find(|&name| name == id) {
        // Many editors call every dialect `json`, where the path knows better.
        Some("json") if matches!(by_path, Some("json5" | "jsonc" | "jsonl")) => by_path,
        by_id => by_id.or(by_path),
    }
}

impl DocumentSettings {
    /// Whether `text` has the extension `.cfg` because it holds settings, as `setup.cfg` does, and not rules.
    pub fn is_settings_file(&self, text: &str) -> bool {
        if !matches!(self.kind, DocumentKind::Grammar(_)) || Notation::of(&self.path) != Some(Notation::Cfg) {
            return false;
        }
        let mut lines = text.split(['\r', '\n']).map(str::trim).filter(|line| !line.starts_with(['#', ';']));
        let has_arrow = |line: &str| ARROWS.iter().any(|arrow| line.contains(arrow));
        let first = lines.find(|line| !line.is_empty()).unwrap_or_default();
        let is_section = first.starts_with('[') && first.ends_with(']');
        !has_arrow(first) && (is_section || !lines.any(has_arrow))
    }

    /// `language` with the local schema that `text` names, or else the one that the server's arguments give. An error
    /// is the place of the name, and why that schema cannot be used.
    pub fn with_schema(&self, language: &Language, text: &str) -> Result<Language, (Range<usize>, String)> {
        let named = if JSON_DIALECTS.contains(&language.name()) { named_schema(text) } else { None };
        let Some((span, file)) = named.and_then(|(span, name)| Some((span, self.local_file(&name)?))) else {
            return Ok(self.mapped.as_ref().unwrap_or(language).clone());
        };
        let compiled = || {
            let metadata = std::fs::metadata(&file).ok();
            if metadata.as_ref().is_some_and(|metadata| !metadata.is_file()) {
                return Err(Error::Usage(format!("{} is not a regular file", file.display())));
            }
            // A schema that has been saved since is read again.
            let stamp = metadata.map(|metadata| (metadata.modified().ok(), metadata.len()));
            let key = format!("{} {} {stamp:?}", language.name(), file.display());
            let mut schemas = self.schemas.lock().unwrap_or_else(PoisonError::into_inner);
            schemas.language(key, |_| language.with_schema(&Schema::load(&file)?))
        };
        compiled().map_err(|error| {
            let cause = match &error {
                Error::Grammar(errors) => errors.diagnostics.first().map(sentence).unwrap_or_default(),
                other => other.to_string(),
            };
            (span, format!("this schema is not used: {cause}"))
        })
    }

    /// Whether [`with_schema`](Self::with_schema) may add anything to the language of `text`.
    pub fn has_schema(&self, text: &str) -> bool {
        let is_json = matches!(&self.kind, DocumentKind::Text(language) if JSON_DIALECTS.contains(&language.name()));
        self.mapped.is_some()
            || (is_json && named_schema(text).is_some_and(|(_, name)| self.local_file(&name).is_some()))
    }

    /// The file that a `$schema` names. A URL names none, since nothing is ever fetched.
    fn local_file(&self, name: &str) -> Option<PathBuf> {
        match scheme(name) {
            Some("file") => Some(path_of(name)),
            Some(_) => None,
            None if name.is_empty() || name.starts_with("//") => None,
            None => Some(self.path.parent()?.join(name.trim_end_matches('#'))),
        }
    }
}

/// The value of the outermost object's `$schema`, and its place. The text need not be valid after it.
fn named_schema(text: &str) -> Option<(Range<usize>, String)> {
    let key = "\"$schema\"";
    let before = &text[..text.find(key)?];
    let count = |brackets: [char; 2]| before.matches(brackets).count();
    if count(['{', '[']) != count(['}', ']']) + 1 {
        return None;
    }
    let value = text[before.len() + key.len()..].trim_start().strip_prefix(':')?.trim_start();
    let mut strings = serde_json::Deserializer::from_str(value).into_iter::<String>();
    let name = strings.next()?.ok()?;
    let start = text.len() - value.len();
    Some((start..start + strings.byte_offset(), name))
}

/// What comes before the colon of a URI. One letter is a drive.
fn scheme(uri: &str) -> Option<&str> {
    let (scheme, _) = uri.split_once(':')?;
    (scheme.len() > 1 && scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c))).then_some(scheme)
}

/// The path in a URI, escaped or not. A file has no query or fragment, so there `?` and `#` are part of its name.
fn path_of(uri: &str) -> PathBuf {
    let mut path = scheme(uri).map_or(uri, |scheme| &uri[scheme.len() + 1..]);
    if scheme(uri) != Some("file") {
        path = path.split(['?', '#']).next().unwrap_or(path);
    }
    if let Some(with_host) = path.strip_prefix("//") {
        path = &with_host[with_host.find('/').unwrap_or(0)..];
    }
    let mut pieces = path.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend(std::iter::once(byte).chain(piece[2..].bytes())),
            None => bytes.extend(std::iter::once(b'%').chain(piece.bytes())),
        }
    }
    let has_drive = cfg!(windows) && matches!(bytes[..], [b'/', _, b':', ..]);
    String::from_utf8_lossy(&bytes[usize::from(has_drive)..]).into_owned().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_uri_gives_its_path_whether_or_not_it_is_escaped() {
        let cases = [
            ("file:///a%20b/%C3%A9.py", "/a b/é.py"),
            ("file:///a b/c#/100%é.py", "/a b/c#/100%é.py"),
            ("git:/a.py?{}", "/a.py"),
        ];
        for (uri, path) in cases {
            assert_eq!(path_of(uri), Path::new(path));
        }
    }
}
