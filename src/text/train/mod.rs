//! Training: counts give the token and slip models; then the search is run on broken texts, and the localiser and the
//! reranker learn from its candidates. Each text is searched under counts that leave it out, as a user's text would be.

mod breaker;
mod corpus;
mod counts;
mod examples;

use super::TextLanguage;
use crate::rank::{Group, Network, Parts};
use crate::{Error, Language, Model, Result};
use corpus::{Corpus, Pair};
use rand::SeedableRng;
use rand_pcg::Pcg64;
use rayon::prelude::*;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

const FOLDS: usize = 4;
/// The sizes, as powers of two, of the tables of weights and of embeddings.
const RERANKER_BITS: (u32, u32) = (18, 15);
const LOCALISER_BITS: (u32, u32) = (16, 0);
const EPOCHS: usize = 5;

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
pub struct Trainer<'a> {
    language: Arc<TextLanguage>,
    valid: Vec<String>,
    pairs: Vec<(String, String)>,
    slips: usize,
    seed: u64,
    parts: Learned,
    progress: Box<dyn Fn(usize, usize) + Send + Sync + 'a>,
}

/// How much of the ranking a [`Trainer`] learns. Each adds to the one before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Learned {
    /// The token model: P(repair).
    Tokens,
    /// The models of slips and spacing: P(typed | repair).
    Slips,
    /// The localiser.
    Localiser,
    /// The reranker.
    #[default]
    All,
}

impl<'a> Trainer<'a> {
    /// A trainer with no texts.
    ///
    /// # Errors
    /// [`Error::Usage`] when the language has no lexer.
    pub fn new(language: &Language) -> Result<Self> {
        let (language, progress) = (Arc::clone(language.text_language("training")?), Box::new(|_, _| {}));
        Ok(Self {
            language,
            valid: Vec::new(),
            pairs: Vec::new(),
            slips: 10_000,
            seed: 0,
            parts: Learned::All,
            progress,
        })
    }

    /// Adds a valid text. One that is not valid is left out.
    pub fn valid(mut self, text: impl Into<String>) -> Self {
        self.valid.push(text.into());
        self
    }

    /// Adds a broken text and its fix. A fix that is not valid is left out.
    pub fn pair(mut self, broken: impl Into<String>, fixed: impl Into<String>) -> Self {
        self.pairs.push((broken.into(), fixed.into()));
        self
    }

    /// Sets how many broken texts the trainer makes from the valid ones. The default is 10,000.
    pub fn slips(self, slips: usize) -> Self {
        Self { slips, ..self }
    }

    /// Seeds the breaking and the order of learning.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Stops after some parts of the ranking, to measure what each adds or to train faster.
    pub fn learn(self, parts: Learned) -> Self {
        Self { parts, ..self }
    }

    /// Calls `report` with the steps done and the steps in all, from any thread.
    pub fn progress(self, report: impl Fn(usize, usize) + Send + Sync + 'a) -> Self {
        Self { progress: Box::new(report), ..self }
    }

    /// Learns the model, on all cores.
    ///
    /// # Errors
    /// [`Error::Usage`] when no text is valid.
    pub fn train(&self) -> Result<Model> {
        let mut corpus = Corpus::new(&self.language, &self.valid, &self.pairs);
        if corpus.texts.is_empty() {
            return Err(Error::Usage("there is nothing to learn from: no text is valid in the language".into()));
        }
        breaker::add_slips(&self.language, &mut corpus, self.slips, &mut Pcg64::seed_from_u64(self.seed));
        let mut parts = counts::count(&corpus, |_| true);
        if self.parts == Learned::Tokens {
            parts.slips = crate::rank::Slips::flat(parts.symbols.len());
        }
        let localiser = |pairs: &dyn Fn(&&Pair) -> bool| {
            let groups: Vec<Group> = corpus.pairs.iter().filter(pairs).filter_map(Pair::sites).collect();
            Network::train(&groups, LOCALISER_BITS, 2, self.seed)
        };
        if self.parts >= Learned::Localiser {
            parts.localiser = localiser(&|_| true);
        }
        if self.parts < Learned::All {
            return Ok(Model(Arc::new(parts)));
        }
        let (done, total) = (AtomicUsize::new(0), corpus.pairs.len() + corpus.pairs.len() / 4 + 1);
        let mut searched = Vec::new();
        for fold in 0..FOLDS {
            let is_seen = |text: usize| text % FOLDS != fold || corpus.texts.len() < FOLDS;
            let held_out =
                Parts { localiser: localiser(&|pair| is_seen(pair.text)), ..counts::count(&corpus, is_seen) };
            let language = self.language.with_model(Model(Arc::new(held_out)));
            let pairs = corpus.pairs.par_iter().filter(|pair| pair.text % FOLDS == fold);
            searched.par_extend(pairs.filter_map(|pair| {
                (self.progress)(done.fetch_add(1, Ordering::Relaxed) + 1, total);
                examples::search(&language, pair)
            }));
        }
        let groups;
        (groups, parts.learned_edits) = examples::keep_learned(searched);
        parts.reranker = Network::train(&groups, RERANKER_BITS, EPOCHS, self.seed);
        parts.other_edit_cost = examples::usual_edit_cost(&groups, &parts.reranker);
        (self.progress)(total, total);
        Ok(Model(Arc::new(parts)))
    }
}
