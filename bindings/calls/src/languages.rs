//! The calls that make a language or a model.

use crate::{Call, Object, Reply, usage};
use serde_json::{Value, json};
use spackle::{Language, Result, Schema, Trainer};

#[derive(serde::Deserialize)]
struct Course {
    valid: Vec<String>,
    pairs: Vec<(String, String)>,
    slips: Option<usize>,
    seed: u64,
}

impl Call<'_> {
    /// The language that this call makes, if it is one of those that make one.
    pub(crate) fn language(&self) -> Result<Option<Language>> {
        let text = || self.parsed::<String>();
        let language = match (self.method, self.objects) {
            // WebAssembly has no files, and gets each built-in language only when it is wanted.
            #[cfg(not(target_family = "wasm"))]
            ("builtin", []) => Language::builtin(&text()?),
            #[cfg(not(target_family = "wasm"))]
            ("load", []) => Language::load(text()?),
            ("from_source", []) => {
                self.parsed().and_then(|(name, text): (String, String)| Language::from_source(&name, &text))
            }
            ("from_files", []) => self.files(),
            ("and", [Object::Language(first), Object::Language(second)]) => first.and(second),
            ("or", [Object::Language(first), Object::Language(second)]) => first.or(second),
            ("with_model", [Object::Language(language), Object::Model(model)]) => language.with_model(model.clone()),
            ("not", [Object::Language(language)]) => language.complement(),
            ("with_start", [Object::Language(language)]) => language.with_start(&text()?),
            ("with_source", [Object::Language(language)]) => language.with_source(&text()?),
            ("with_schema", [Object::Language(language)]) => language.with_schema(&Schema::from_json(&text()?)?),
            ("locale", [Object::Language(language)]) => language.locale(&text()?),
            _ => return Ok(None),
        };
        language.map(Some)
    }

    /// The bytes are those of the files in a row. The arguments name the one to load, and each with its length.
    fn files(&self) -> Result<Language> {
        let (main, lengths): (String, Vec<(String, usize)>) = self.parsed()?;
        let mut rest = self.bytes;
        let mut files = Vec::new();
        for (name, length) in lengths {
            let bytes = rest.split_off(..length).ok_or_else(|| usage(format!("the file `{name}` is cut short")))?;
            files.push((name, bytes));
        }
        Language::from_files(&main, files)
    }

    pub(crate) fn describe(&self, language: &Language) -> Value {
        let samples: Vec<&str> = language.samples().iter().map(|sample| sample.text.as_str()).collect();
        json!({ "name": language.name(), "source": language.source(), "has_lexer": language.has_lexer(), "samples": samples })
    }

    pub(crate) fn train(&self, language: &Language) -> Result<Reply> {
        let Course { valid, pairs, slips, seed } = self.parsed()?;
        let mut trainer = Trainer::new(language)?.seed(seed).cancel(self.host.cancel.clone());
        trainer = slips.into_iter().fold(trainer, Trainer::slips);
        trainer = valid.into_iter().fold(trainer, Trainer::valid);
        trainer = pairs.into_iter().fold(trainer, |trainer, (broken, fixed)| trainer.pair(broken, fixed));
        Ok(Reply::Object(Object::Model(trainer.train()?)))
    }
}
