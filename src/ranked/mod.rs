//! The ranked search, which guesses the repair that the author meant, and the models that guide it. It may miss a
//! repair, so it proves nothing. No language's name appears here; each is data.

mod candidates;
mod declarations;
mod evidence;
mod features;
mod keys;
mod keywords;
mod locale;
pub(crate) mod model;
mod repair;
mod roles;
mod scorer;
mod search;
pub(crate) mod solve;
mod spelling;
mod stance;
pub(crate) mod train;
mod tuning;
mod wording;

pub use model::Model;
pub(crate) use repair::{Findings, Job};
pub(crate) use scorer::Scorer;
pub(crate) use search::HoleChoice;
pub use train::Learned;

use crate::Result;
use crate::base::budget::Budget;
use crate::grammar::Grammar;
use crate::patch::{Spacing, Typesetter};
use crate::syntax::Syntax;
use crate::syntax::define::{self, LanguageSource, Locale};
use crate::syntax::lex;
use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

/// The model of a language that has none of its own. It knows only the roles of tokens.
const DEFAULT_MODEL: &[u8] = include_bytes!("../../grammars/default.model");

pub(crate) struct TextLanguage {
    pub source: Arc<LanguageSource>,
    pub syntax: Arc<Syntax>,
    pub extensions: Vec<String>,
    /// The model's file, which is not unpacked until a repair needs it.
    model: Option<Cow<'static, [u8]>>,
    scorer: OnceLock<Scorer>,
    /// The other locales, compiled when first needed. Only the default locale has any.
    locales: Arc<[(Locale, OnceLock<Option<Syntax>>)]>,
}

impl TextLanguage {
    /// Compiles `source`. Returns its grammar too, with the text of the grammar's file.
    pub fn load(source: Arc<LanguageSource>, locale: Option<&str>) -> Result<(Self, Grammar, String)> {
        let define::LoadedLanguage { grammar, grammar_source, syntax, model, extensions, locales } =
            source.load(locale, Model::check)?;
        let locales =
            locales.into_iter().filter(|_| locale.is_none()).map(|locale| (locale, OnceLock::new())).collect();
        Ok((
            Self { source, syntax: Arc::new(syntax), extensions, model, scorer: OnceLock::new(), locales },
            grammar,
            grammar_source,
        ))
    }

    pub fn with_model(&self, model: Model) -> Self {
        Self {
            source: Arc::clone(&self.source),
            syntax: Arc::clone(&self.syntax),
            extensions: self.extensions.clone(),
            model: None,
            scorer: Scorer::new(&self.syntax, model).into(),
            locales: Arc::clone(&self.locales),
        }
    }

    pub fn is_valid(&self, text: &str) -> bool {
        self.syntax.with_machine(lex::Holes(None), |machine| machine.is_valid(text, &Budget::default()))
    }

    /// Whether the model was trained for another language: it and this one have few symbols in common.
    pub fn has_foreign_model(&self) -> bool {
        self.scorer.get().is_some_and(|scorer| scorer.is_foreign)
    }

    pub fn scorer(&self) -> Result<&Scorer> {
        if let Some(scorer) = self.scorer.get() {
            return Ok(scorer);
        }
        log::debug!("unpacking the model");
        let model = Model::from_bytes(self.model.as_deref().unwrap_or(DEFAULT_MODEL))?;
        Ok(self.scorer.get_or_init(|| Scorer::new(&self.syntax, model)))
    }
}

impl Typesetter for TextLanguage {
    fn syntax(&self) -> &Syntax {
        &self.syntax
    }

    fn spacing(&self) -> Option<&dyn Spacing> {
        Some(self.scorer().ok()?)
    }
}
