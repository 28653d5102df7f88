//! The built-in languages with a lexer.

use super::Language;
use super::text::unopened;
use crate::Result;
use crate::syntax::define::LanguageSource;
use std::borrow::Cow;
use std::sync::Arc;

/// A built-in language: its name, the extensions that its language file gives, and its files.
struct Builtin(&'static str, &'static [&'static str], [(&'static str, &'static [u8]); 3]);

macro_rules! builtin {
    ($name:literal, $extensions:expr) => {
        Builtin($name, &$extensions, [builtin!(file $name ".toml"), builtin!(file $name ".lark"), builtin!(file $name ".model")])
    };
    (file $name:literal $extension:literal) => {
        (concat!($name, $extension), include_bytes!(concat!("../../grammars/", $name, "/", $name, $extension)))
    };
}

static BUILTINS: [Builtin; 5] = [
    builtin!("brackets", []),
    builtin!("excel", []),
    builtin!("json", ["json"]),
    builtin!("powerfx", ["fx"]),
    builtin!("python", ["py", "pyi", "pyw"]),
];

pub(super) fn builtin_names() -> impl Iterator<Item = &'static str> {
    BUILTINS.iter().map(|builtin| builtin.0)
}

pub(super) fn builtin(name: &str) -> Option<Result<Language>> {
    let Builtin(_, _, files) = BUILTINS.iter().find(|builtin| builtin.0 == name)?;
    let loader = move |name: &str| {
        files.iter().find(|file| file.0 == name).map(|file| Cow::Borrowed(file.1)).ok_or_else(|| unopened(name))
    };
    let source = LanguageSource {
        file: files[0].0.into(),
        text: String::from_utf8_lossy(files[0].1).into(),
        loader: Box::new(loader),
    };
    Some(Language::from_text(name, Arc::new(source), None))
}

impl Language {
    /// The built-in language for files with this extension, given without its dot.
    ///
    /// ```
    /// assert_eq!(spackle::Language::builtin_for_extension("py"), Some("python"));
    /// ```
    pub fn builtin_for_extension(extension: &str) -> Option<&'static str> {
        BUILTINS
            .iter()
            .find(|builtin| builtin.1.iter().any(|known| known.eq_ignore_ascii_case(extension)))
            .map(|builtin| builtin.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_listed_extensions_are_those_of_the_language_files() {
        for Builtin(name, extensions, _) in &BUILTINS {
            assert_eq!(Language::builtin(name).unwrap().extensions(), *extensions);
        }
    }
}
