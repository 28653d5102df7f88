//! The text of a schema, the local files that it refers to, and the places of their faults. Nothing is fetched.

use super::dialects;
use super::outline::Outline;
use crate::base::budget::Stop;
use crate::base::error::quoted;
use crate::{Diagnostic, Error, Result, limits};
use jsonschema::error::ValidationErrorKind;
use jsonschema::{Draft, ReferencingError, Retrieve, Uri, ValidationError};
use serde_json::Value;
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

/// The files that one schema may refer to.
const FILES: usize = 1_000;

/// The text of one schema, which is well-formed JSON.
pub(super) struct SchemaFile {
    pub name: String,
    text: String,
}

impl SchemaFile {
    pub fn new(name: &str, text: &str) -> Result<Self> {
        Stop::within("the schema", text.len(), limits::INPUT_BYTES, "bytes")?;
        let file = Self { name: name.into(), text: text.trim_start_matches('\u{feff}').into() };
        let Err(error) = serde_json::from_str::<serde::de::IgnoredAny>(&file.text) else { return Ok(file) };
        let line: usize = file.text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let at = file.text.floor_char_boundary(line + error.column().saturating_sub(1));
        Err(file.fault(at..at, format!("the schema is not JSON: {error}")))
    }

    pub fn read(path: &Path) -> Result<Self> {
        let mut text = String::new();
        let file = std::fs::File::open(path);
        let read = file.and_then(|file| file.take(limits::INPUT_BYTES as u64 + 1).read_to_string(&mut text));
        read.map_err(|source| Error::Read { path: path.into(), source })?;
        Self::new(&path.display().to_string(), &text)
    }

    pub fn outline(&self) -> Result<Outline<'_>> {
        Ok(Outline::new(&self.text)?)
    }

    /// The schema itself, if the file is the definition of a tool. What stood around it is blank, so that places stay.
    pub fn unwrapped(self) -> Result<Self> {
        let outline = self.outline()?;
        let spot = dialects::schema_spot(&outline).map_err(|why| self.fault(outline.head(0), why.into()))?;
        if spot == 0 {
            return Ok(self);
        }
        let before =
            self.text[..outline.spots[spot].range.start].chars().map(|c| if c.is_whitespace() { c } else { ' ' });
        Ok(Self { text: before.chain(outline.source(spot).chars()).collect(), name: self.name.clone() })
    }

    fn fault(&self, range: Range<usize>, message: String) -> Error {
        Error::grammar(&self.name, &self.text, vec![Diagnostic::new(range, message)])
    }

    /// The first reference that `is_meant` picks, as an error that says why it does not resolve.
    fn unresolved(&self, is_meant: &dyn Fn(&str) -> bool, why: &str) -> Option<Error> {
        let outline = self.outline().ok()?;
        (0..outline.spots.len()).find_map(|spot| {
            let key = outline.key(spot).filter(|key| ["$ref", "$dynamicRef", "$schema"].contains(&&**key))?;
            let Value::String(target) = outline.value(spot) else { return None };
            let message = || format!("the {key} {} does not resolve: {why}", quoted(&target));
            is_meant(&target).then(|| self.fault(outline.head(spot), message()))
        })
    }
}

/// Opens the files that a schema refers to, each once. Clones share what was read.
#[derive(Clone, Default)]
pub(super) struct Neighbours {
    /// The folder of a schema that came from a file.
    folder: Option<PathBuf>,
    /// The addresses that stand for that folder: its own, and that of the schema's `$id`. Each ends in a slash.
    homes: Vec<String>,
    /// The draft of a file that names none.
    draft: Draft,
    opened: Arc<Mutex<Vec<(PathBuf, SchemaFile)>>>,
}

/// The `file:` address of an absolute path.
pub(super) fn address(path: &Path) -> String {
    let path = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte);
    let spell = |byte: u8| if is_plain(byte) { char::from(byte).to_string() } else { format!("%{byte:02X}") };
    format!("file:///{}", path.trim_start_matches('/').bytes().map(spell).collect::<String>())
}

fn decoded(part: &str) -> String {
    let mut pieces = part.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece[2..].bytes())),
            None => bytes.extend([b'%'].into_iter().chain(piece.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

impl Neighbours {
    /// For the schema at the absolute `path`, which calls itself `id`.
    pub fn of(path: &Path, id: Option<&str>, draft: Draft) -> Self {
        let own = address(path);
        let homes = [Some(&*own), id].into_iter().flatten().filter_map(|name| Some(name[..=name.rfind('/')?].into()));
        Self { folder: path.parent().map(Path::to_path_buf), homes: homes.collect(), draft, ..Self::default() }
    }

    /// The file that a relative reference to `address` meant.
    fn path(&self, address: &str) -> Option<PathBuf> {
        let folder = self.folder.as_ref()?;
        self.homes.iter().find_map(|home| {
            // Each folder above a home stands for the one as far above the schema, up to the address's host.
            let above = home.rmatch_indices('/').map(|(slash, _)| &home[..=slash]);
            let mut pairs = above.take_while(|home| !home.ends_with("://")).zip(folder.ancestors());
            pairs.find_map(|(home, folder)| Some(folder.join(decoded(address.strip_prefix(home)?))))
        })
    }

    fn open(&self, address: &str) -> Result<Value> {
        let Some(path) = self.path(address) else {
            return Err(Error::Usage("it is not part of the schema, and nothing is ever fetched".into()));
        };
        let mut opened = self.opened.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        let known = opened.iter().position(|(known, _)| *known == path).unwrap_or(opened.len());
        if known == opened.len() {
            Stop::within("the schema", known + 1, FILES, "files")?;
            if !path.is_file() {
                return Err(Error::Usage(format!("there is no file {}, and nothing is ever fetched", path.display())));
            }
            let file = SchemaFile::read(&path)?;
            opened.push((path, file));
        }
        let mut schema = opened[known].1.outline()?.value(0);
        let draft = self.draft.detect(&schema);
        dialects::normalise(&mut schema, draft);
        Ok(schema)
    }

    /// The keywords in all the files read so far that `count` finds.
    pub fn total(&self, count: fn(&Outline<'_>) -> usize) -> usize {
        let opened = self.opened.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        opened.iter().filter_map(|(_, file)| file.outline().ok()).map(|outline| count(&outline)).sum()
    }

    /// The validator's reason to refuse the schema in `root`, with its place.
    pub fn explain(&self, root: &SchemaFile, error: &ValidationError<'_>) -> Error {
        let opened = self.opened.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        let files = || std::iter::once(root).chain(opened.iter().map(|(_, file)| file));
        let ValidationErrorKind::Referencing(cause) = error.kind() else {
            let pointer = error.instance_path().as_str();
            let message = format!("the schema is not valid at {}: {}", super::shown_path(pointer), error.masked());
            let place = |file: &SchemaFile| {
                let outline = file.outline().ok()?;
                let spot = outline.find(0, pointer);
                (outline.value(spot) == **error.instance()).then(|| outline.head(spot))
            };
            let found = files().find_map(|file| Some(file.fault(place(file)?, message.clone())));
            let nearest = root.outline().map_or(0..0, |outline| outline.head(outline.find(0, pointer)));
            return found.unwrap_or_else(|| root.fault(nearest, message));
        };
        let (missing, why) = match cause {
            ReferencingError::Unretrievable { uri, .. } if self.folder.is_none() && !uri.starts_with("http") => {
                (decoded(uri), "a schema given as text opens no file".into())
            }
            ReferencingError::Unretrievable { uri, source } => (decoded(uri), source.to_string()),
            ReferencingError::PointerToNowhere { pointer } | ReferencingError::InvalidArrayIndex { pointer, .. } => {
                (format!("#{}", decoded(pointer)), "nothing is there".into())
            }
            ReferencingError::NoSuchAnchor { anchor } => (format!("#{anchor}"), "there is no such anchor".into()),
            ReferencingError::UnknownSpecification { specification } => {
                (specification.clone(), "it names none of the drafts 4, 6, 7, 2019-09 and 2020-12".into())
            }
            other => return root.fault(0..0, format!("the schema is not valid: {other}")),
        };
        let is_meant = |target: &str| {
            let target = decoded(target);
            let file = target.split('#').next().unwrap_or_default().trim_start_matches(['.', '/']);
            target.ends_with(&missing) || (!file.is_empty() && missing.trim_end_matches('#').ends_with(file))
        };
        let found = files().find_map(|file| file.unresolved(&is_meant, &why));
        found.unwrap_or_else(|| root.fault(0..0, format!("{} does not resolve: {why}", quoted(&missing))))
    }
}

impl Retrieve for Neighbours {
    fn retrieve(&self, uri: &Uri<String>) -> Result<Value, Box<dyn std::error::Error + Send + Sync>> {
        Ok(self.open(uri.as_str())?)
    }
}
