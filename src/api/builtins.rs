//! The built-in languages with a lexer.

use super::Language;
use super::text::unopened;
use crate::Result;
use crate::syntax::define::{LanguageSource, Surroundings};
use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

/// The language file, the grammar and the model in one folder of `grammars`, each with its name.
type BuiltinFiles = [(&'static str, &'static [u8]); 3];

struct BuiltinFolder(&'static BuiltinFiles);

impl Surroundings for BuiltinFolder {
    fn file(&self, name: &str) -> Result<Cow<'static, [u8]>> {
        self.0.iter().find(|file| file.0 == name).map(|file| Cow::Borrowed(file.1)).ok_or_else(|| unopened(name))
    }

    fn is_tested(&self) -> bool {
        true
    }
}

struct Builtin {
    name: &'static str,
    files: &'static BuiltinFiles,
    /// The locale of those files that it is.
    locale: Option<&'static str>,
    /// Those that its language file gives.
    extensions: &'static [&'static str],
    /// The ends of the paths of other files in it, in lower case. A `*` is any part of one name.
    paths: &'static [&'static str],
    /// Whether valid files may look broken, so that only those that a user names should be read.
    only_named: bool,
}

macro_rules! files {
    ($name:literal) => {
        [files!($name ".toml"), files!($name ".lark"), files!($name ".model")]
    };
    ($name:literal $extension:literal) => {
        (concat!($name, $extension), include_bytes!(concat!("../../grammars/", $name, "/", $name, $extension)))
    };
}

static JSON_FILES: BuiltinFiles = files!("json");

/// Files that are called JSON, and whose readers take comments.
const JSONC_PATHS: &[&str] = &[
    "tsconfig*.json",
    "jsconfig*.json",
    "*.tsconfig.json",
    ".vscode/*.json",
    ".vscode-insiders/*.json",
    ".cursor/*.json",
    ".zed/*.json",
    "user/settings.json",
    "user/keybindings.json",
    "devcontainer.json",
    ".devcontainer.json",
    "devcontainer-feature.json",
    "*language-configuration.json",
    "*-color-theme.json",
    "*icon-theme.json",
    ".eslintrc.json",
    ".babelrc.json",
    "babel.config.json",
    ".jshintrc",
    ".swcrc",
    ".oxlintrc.json",
    "api-extractor.json",
    "appsettings*.json",
    "coc-settings.json",
    "cspell.json",
    "deno.json",
    "launchsettings.json",
    "pyrightconfig.json",
    "rush.json",
    "tslint.json",
    "turbo.json",
    "typedoc.json",
];

impl Builtin {
    const fn new(name: &'static str, files: &'static BuiltinFiles, extensions: &'static [&'static str]) -> Self {
        Self { name, files, locale: None, extensions, paths: &[], only_named: false }
    }
}

static BUILTINS: &[Builtin] = &[
    Builtin::new("brackets", &files!("brackets"), &[]),
    Builtin { only_named: true, ..Builtin::new("c", &files!("c"), &["c", "h"]) },
    Builtin::new("excel", &files!("excel"), &[]),
    Builtin::new("json", &JSON_FILES, &["json"]),
    Builtin { locale: Some("json5"), ..Builtin::new("json5", &JSON_FILES, &["json5"]) },
    Builtin {
        locale: Some("comments"),
        paths: JSONC_PATHS,
        ..Builtin::new("jsonc", &JSON_FILES, &["jsonc", "code-workspace", "code-snippets"])
    },
    Builtin { locale: Some("lines"), ..Builtin::new("jsonl", &JSON_FILES, &["jsonl", "ndjson"]) },
    Builtin::new("powerfx", &files!("powerfx"), &["fx"]),
    Builtin::new("python", &files!("python"), &["py", "pyi", "pyw"]),
];

/// Whether the last names of `path` are those of `pattern`.
fn ends_like(path: &Path, pattern: &str) -> bool {
    let mut names = path.iter().rev().map(|name| name.to_string_lossy().to_lowercase());
    pattern.rsplit('/').all(|wanted| {
        names.next().is_some_and(|name| match wanted.split_once('*') {
            Some((start, end)) => name.strip_prefix(start).is_some_and(|rest| rest.ends_with(end)),
            None => name == wanted,
        })
    })
}

pub(super) fn builtin_names() -> impl Iterator<Item = &'static str> {
    BUILTINS.iter().map(|builtin| builtin.name)
}

pub(super) fn builtin(name: &str) -> Option<Result<Language>> {
    let &Builtin { files, locale, .. } = BUILTINS.iter().find(|builtin| builtin.name == name)?;
    let source = LanguageSource {
        file: files[0].0.into(),
        text: String::from_utf8_lossy(files[0].1).into(),
        loader: Box::new(BuiltinFolder(files)),
    };
    Some(Language::from_text(name, Arc::new(source), locale))
}

impl Language {
    /// The built-in language for the file at `path`: by its name if that is well known, and else by its extension.
    ///
    /// ```
    /// use spackle::Language;
    ///
    /// assert_eq!(Language::builtin_for_path("web/package.json"), Some("json"));
    /// assert_eq!(Language::builtin_for_path("web/tsconfig.base.json"), Some("jsonc"));
    /// ```
    pub fn builtin_for_path(path: impl AsRef<Path>) -> Option<&'static str> {
        // The name of the current folder counts too.
        let path = path.as_ref();
        let whole = std::path::absolute(path).unwrap_or_else(|_| path.into());
        let named = BUILTINS.iter().find(|builtin| builtin.paths.iter().any(|pattern| ends_like(&whole, pattern)));
        named.map(|builtin| builtin.name).or_else(|| Self::builtin_for_extension(path.extension()?.to_str()?))
    }

    /// As [`builtin_for_path`](Self::builtin_for_path), for a file that was found in a folder rather than named. That
    /// leaves out C, in which macros can make a valid file look broken.
    ///
    /// ```
    /// use spackle::Language;
    ///
    /// assert_eq!(Language::builtin_for_found_path("src/main.py"), Some("python"));
    /// assert_eq!(Language::builtin_for_found_path("src/main.c"), None);
    /// ```
    pub fn builtin_for_found_path(path: impl AsRef<Path>) -> Option<&'static str> {
        let name = Self::builtin_for_path(path)?;
        BUILTINS.iter().any(|builtin| builtin.name == name && !builtin.only_named).then_some(name)
    }

    /// The built-in language for files with this extension, given without its dot.
    ///
    /// ```
    /// assert_eq!(spackle::Language::builtin_for_extension("py"), Some("python"));
    /// ```
    pub fn builtin_for_extension(extension: &str) -> Option<&'static str> {
        BUILTINS
            .iter()
            .find(|builtin| builtin.extensions.iter().any(|known| known.eq_ignore_ascii_case(extension)))
            .map(|builtin| builtin.name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Loading a built-in language looks for no fault, so this does.
    #[test]
    fn the_files_load_as_anyone_elses_would() {
        for Builtin { files, locale, .. } in BUILTINS {
            let language = Language::from_files(files[0].0, files.iter().map(|&(name, bytes)| (name, bytes))).unwrap();
            assert!(locale.is_none_or(|locale| language.locale(locale).is_ok()));
        }
    }

    #[test]
    fn the_listed_extensions_are_those_of_the_language_files() {
        for Builtin { name, extensions, .. } in BUILTINS {
            assert_eq!(Language::builtin(name).unwrap().extensions(), *extensions);
        }
    }
}
