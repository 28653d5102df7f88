//! Loading languages with a lexer.

use super::{About, Language};
use crate::base::budget::Stop;
use crate::ranked::TextLanguage;
use crate::syntax::define::{LanguageSource, Loader};
use crate::{Error, Model, Notation, Result, limits};
use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

/// Reads `text` if `file` has the extension of a language with a lexer. It may name files in `folder`, if there is one.
pub(super) fn read(file: &str, text: &str, folder: Option<&Path>) -> Option<Result<Language>> {
    let folder = folder.map(Path::to_path_buf);
    let loader: Loader = Box::new(move |name: &str| -> Result<Cow<'static, [u8]>> {
        let path = folder.as_ref().ok_or_else(|| unopened(name))?.join(name);
        let read = |path: &Path| {
            let mut bytes = Vec::new();
            std::io::Read::read_to_end(
                &mut std::io::Read::take(std::fs::File::open(path)?, limits::INPUT_BYTES as u64 + 1),
                &mut bytes,
            )
            .map(|_| bytes)
        };
        let bytes = read(&path).map_err(|source| Error::Read { path, source })?;
        Stop::within("the file", bytes.len(), limits::INPUT_BYTES, "bytes")?;
        Ok(bytes.into())
    });
    read_with(file, text, loader)
}

/// As [`read`], with the other files from `loader`.
pub(super) fn read_with(file: &str, text: &str, loader: Loader) -> Option<Result<Language>> {
    if !Notation::of(file).is_some_and(Notation::has_lexer) {
        return None;
    }
    let size = Stop::within("the grammar file", text.len(), limits::INPUT_BYTES, "bytes").map_err(Error::from);
    Some(size.and_then(|()| {
        let source = Arc::new(LanguageSource { file: file.into(), text: text.into(), loader });
        let language = Language::from_text(file, source, None)?;
        // Another start rule or locale reads the grammar again, and does not repeat these.
        for warning in language.0.about.text.iter().flat_map(|text| &text.syntax.warnings) {
            log::warn!("{file}: {warning}");
        }
        Ok(language)
    }))
}

pub(super) fn unopened(name: &str) -> Error {
    Error::Usage(format!("`{name}` is another file, and a language that is given as text opens none"))
}

impl Language {
    pub(super) fn from_text(name: &str, source: Arc<LanguageSource>, locale: Option<&str>) -> Result<Self> {
        let (text, grammar, source) = TextLanguage::load(source, locale)?;
        Ok(Self::new(About { name: name.into(), source, text: Some(Arc::new(text)), ..About::default() }, grammar))
    }

    /// The extensions, without their dots, of the files that are written in this language.
    pub fn extensions(&self) -> &[String] {
        self.0.about.text.as_ref().map_or(&[], |text| &text.extensions)
    }

    /// The language as one of the locales of its language file writes it.
    ///
    /// ```
    /// use spackle::{Language, Options, Status};
    ///
    /// let excel = Language::builtin("excel")?.locale("semicolon")?;
    /// assert_eq!(excel.check("=ROUND(1,5;0)", &Options::new())?.status, Status::Valid);
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn locale(&self, name: &str) -> Result<Self> {
        Self::from_text(self.name(), Arc::clone(&self.text_language("a locale")?.source), Some(name))
    }

    /// The language with its repairs ranked by `model`, which comes from a [`Trainer`](crate::Trainer).
    pub fn with_model(&self, model: Model) -> Result<Self> {
        let text = Some(Arc::new(self.text_language("a model")?.with_model(model)));
        Ok(Self::new(About { text, has_callers_model: true, ..self.0.about.clone() }, self.written().clone()))
    }

    /// The part with the lexer, which `purpose` needs.
    pub(crate) fn text_language(&self, purpose: &str) -> Result<&Arc<TextLanguage>> {
        let text = self.0.about.text.as_ref().filter(|_| self.0.about.combination.is_none());
        text.ok_or_else(|| {
            Error::Usage(format!("{purpose} needs one grammar with a lexer, and {} is not that", self.name()))
        })
    }
}
