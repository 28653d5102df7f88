//! Training: counts give the token and slip models; then the search is run on broken texts, and the localiser and the
//! reranker learn from its candidates. Each text is searched under counts that leave it out, as a user's text would be.

mod botches;
mod breaker;
pub(crate) mod conditions;
mod corpus;
mod counts;
mod examples;
mod reranker;

use super::TextLanguage;
use super::tuning::TUNING;
use crate::base::budget::Budget;
use crate::ranked::model::{Group, Network, Parts};
use crate::{Error, Model, Result};
use corpus::{Corpus, Pair};
use rand::SeedableRng;
use rand_pcg::Pcg64;
use rayon::prelude::*;
use reranker::Reranker;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

const FOLDS: usize = 4;
/// The sizes, as powers of two, of the localiser's tables of weights and of embeddings.
const LOCALISER_BITS: (u32, u32) = (16, 0);

/// How much of the ranking a [`Trainer`](crate::Trainer) learns. Each adds to the one before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Learned {
    /// The token model: P(repair).
    Tokens,
    /// The models of slips and spacing: P(typed | repair).
    Slips,
    /// The localiser.
    Localiser,
    /// The reranker, and the calibration of its confidence.
    #[default]
    All,
}

/// What to learn from in one language.
pub(crate) struct Course {
    pub language: Arc<TextLanguage>,
    pub valid: Vec<String>,
    pub pairs: Vec<(String, String)>,
    /// How many broken texts to make from the valid ones.
    pub slips: usize,
}

/// What to learn from, and how.
pub(crate) struct Training<'a> {
    pub course: Course,
    /// If there are any, the model goes by roles.
    pub other_courses: Vec<Course>,
    pub seed: u64,
    pub parts: Learned,
    pub progress: Box<dyn Fn(usize, usize) + Send + Sync + 'a>,
    pub budget: Budget,
}

impl Training<'_> {
    fn corpus<'c>(&self, course: &'c Course) -> Result<Corpus<'c>> {
        let mut corpus = Corpus::new(&course.language, &course.valid, &course.pairs, !self.other_courses.is_empty());
        if corpus.texts.is_empty() {
            return Err(Error::Usage("there is nothing to learn from: no text is valid in the language".into()));
        }
        breaker::add_slips(&course.language, &mut corpus, course.slips, &mut Pcg64::seed_from_u64(self.seed));
        Ok(corpus)
    }

    pub fn train(&self) -> Result<Model> {
        let courses = std::iter::once(&self.course).chain(&self.other_courses);
        let corpora: Vec<Corpus<'_>> = courses.map(|course| self.corpus(course)).collect::<Result<_>>()?;
        let all_pairs = || corpora.iter().flat_map(|corpus| &corpus.pairs);
        let mut parts = counts::count(&corpora, |_| true);
        parts.conditions = conditions::current(self.other_courses.is_empty().then_some(&self.course.language));
        if self.parts == Learned::Tokens {
            parts.slips = crate::ranked::model::Slips::flat(parts.symbols.len());
        }
        let localiser = |pairs: &dyn Fn(&&Pair) -> bool| {
            let groups: Vec<Group> = all_pairs().filter(pairs).filter_map(Pair::sites).collect();
            Network::train(&groups.iter().collect::<Vec<_>>(), LOCALISER_BITS, 2, self.seed)
        };
        if self.parts >= Learned::Localiser {
            parts.localiser = localiser(&|_| true);
        }
        if self.parts < Learned::All {
            return Ok(Model(Arc::new(parts)));
        }
        // Fitting the networks takes about a quarter as long as the searches.
        let total = all_pairs().count() + all_pairs().count() / 4 + 1;
        let done = AtomicUsize::new(0);
        if let [only] = &corpora[..] {
            parts.common_words = counts::common_words(only);
        }
        parts.knows_evidence = true;
        parts.knows_contents = true;
        let mut searched = Vec::new();
        for fold in 0..FOLDS {
            self.budget.check()?;
            let is_seen = |text: usize| text % FOLDS != fold || corpora[0].texts.len() < FOLDS;
            let held_out = Parts {
                localiser: localiser(&|pair| is_seen(pair.text)),
                common_words: parts.common_words.clone(),
                knows_evidence: true,
                knows_contents: true,
                ..counts::count(&corpora, is_seen)
            };
            let held_out = Model(Arc::new(held_out));
            for corpus in &corpora {
                let language = corpus.language.with_model(held_out.clone());
                let pairs = corpus.pairs.par_iter().filter(|pair| pair.text % FOLDS == fold && !self.budget.is_spent());
                searched.par_extend(pairs.filter_map(|pair| {
                    (self.progress)(done.fetch_add(1, Ordering::Relaxed) + 1, total);
                    examples::search(&language, pair)
                }));
            }
        }
        self.budget.check()?;
        log::info!("the search found candidates for {} broken texts", searched.len());
        parts.learned_edits = examples::keep_learned(&mut searched);
        // What is fitted on some languages says too little of another to call anything sure there.
        let calibrate = || self.other_courses.is_empty().then(|| reranker::calibrate(&searched, self.seed));
        let (reranker, calibration) = rayon::join(|| Reranker::train(searched.iter(), self.seed), calibrate);
        parts.reranker = reranker.network;
        parts.other_edit_cost = reranker.other_edit_cost;
        if !self.other_courses.is_empty() {
            parts.other_edit_cost += TUNING.unlearned_role_cost;
        }
        parts.calibration = calibration.unwrap_or(parts.calibration);
        (self.progress)(total, total);
        Ok(Model(Arc::new(parts)))
    }
}
