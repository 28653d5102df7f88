//! Training a model for a language with a lexer.

use crate::base::budget::Budget;
use crate::ranked::train::{Course, Training};
use crate::{Cancel, Language, Learned, Model, Result};
use std::sync::Arc;

/// Learns a [`Model`] for a language with a lexer, from valid texts and from pairs of a broken text and its fix.
/// The same texts and seed give the same model.
///
/// ```
/// use spackle::{Language, Options, Trainer};
///
/// let lists = Language::from_source("lists.lark", r#"start: "[" (/\d+/ ("," /\d+/)*)? "]""#)?;
/// let model = Trainer::new(&lists)?.valid("[1,2,3]").pair("[4,5", "[4,5]").slips(50).train()?;
/// let answer = lists.with_model(model)?.repair("[6,7", &Options::new())?;
/// assert_eq!(answer.results[0].text, "[6,7]");
/// # Ok::<(), spackle::Error>(())
/// ```
#[must_use]
pub struct Trainer<'a>(Training<'a>);

impl<'a> Trainer<'a> {
    /// A trainer with no texts.
    ///
    /// # Errors
    /// [`Error::Usage`](crate::Error::Usage) when the language has no lexer.
    pub fn new(language: &Language) -> Result<Self> {
        let (language, progress) = (Arc::clone(language.text_language("training")?), Box::new(|_, _| {}));
        let course = Course { language, valid: Vec::new(), pairs: Vec::new(), slips: 10_000 };
        Ok(Self(Training {
            course,
            other_courses: Vec::new(),
            seed: 0,
            parts: Learned::All,
            progress,
            budget: Budget::default(),
        }))
    }

    /// Adds the language, texts and slips of `other`. The model then knows only the roles of tokens, such as bracket,
    /// keyword or name, so it fits any language. That of a language without a model is made in this way.
    pub fn and(mut self, other: Trainer<'_>) -> Self {
        self.0.other_courses.push(other.0.course);
        self.0.other_courses.extend(other.0.other_courses);
        self
    }

    /// Adds a valid text. One that is not valid is left out.
    pub fn valid(mut self, text: impl Into<String>) -> Self {
        self.0.course.valid.push(text.into());
        self
    }

    /// Adds a broken text and its fix. A fix that is not valid is left out.
    pub fn pair(mut self, broken: impl Into<String>, fixed: impl Into<String>) -> Self {
        self.0.course.pairs.push((broken.into(), fixed.into()));
        self
    }

    /// Sets how many broken texts the trainer makes from the valid ones. The default is 10,000.
    pub fn slips(mut self, slips: usize) -> Self {
        self.0.course.slips = slips;
        self
    }

    /// Seeds the breaking and the order of learning.
    pub fn seed(self, seed: u64) -> Self {
        Self(Training { seed, ..self.0 })
    }

    /// Stops after some parts of the ranking, to measure what each adds or to train faster.
    pub fn learn(self, parts: Learned) -> Self {
        Self(Training { parts, ..self.0 })
    }

    /// Calls `report` with the steps done and the steps in all, from any thread.
    pub fn progress(self, report: impl Fn(usize, usize) + Send + Sync + 'a) -> Self {
        Self(Training { progress: Box::new(report), ..self.0 })
    }

    /// Lets `cancel` end the training with an [`Error::Limit`]. Its last phase, about a fifth of the time, runs on.
    ///
    /// [`Error::Limit`]: crate::Error::Limit
    pub fn cancel(self, cancel: Cancel) -> Self {
        Self(Training { budget: Budget::start(None, None, Some(cancel)), ..self.0 })
    }

    /// Learns the model, on all cores.
    ///
    /// # Errors
    /// [`Error::Usage`](crate::Error::Usage) when no text is valid.
    pub fn train(&self) -> Result<Model> {
        self.0.train()
    }
}

#[cfg(test)]
mod tests {
    use crate::ranked::train::conditions;
    use crate::{Language, Model};
    use std::path::Path;

    #[test]
    fn no_shipped_model_is_stale() {
        let grammars = Path::new(env!("CARGO_MANIFEST_DIR")).join("grammars");
        let mut stale = Vec::new();
        for name in ["brackets", "c", "excel", "json", "powerfx", "python", "default"] {
            let language = (name != "default").then(|| Language::builtin(name).unwrap());
            let folder = if language.is_some() { grammars.join(name) } else { grammars.clone() };
            let model = Model::from_bytes(&std::fs::read(folder.join(format!("{name}.model"))).unwrap()).unwrap();
            let text = language.as_ref().map(|language| &**language.text_language("a model").unwrap());
            let changed = conditions::current(text).into_iter().filter(|part| !model.0.conditions.contains(part));
            stale.extend(changed.map(|(part, _)| format!("{name}: {part}")));
        }
        assert!(stale.is_empty(), "these have changed since training; run scripts/train_models.py: {stale:#?}");
    }
}
