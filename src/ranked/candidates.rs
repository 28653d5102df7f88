//! The candidates of one search, as the reranker and the calibration see them. Repair and training share this.

use super::evidence::Evidence;
use super::features::{features, trouble_features};
use super::keys::doubled_keys;
use super::model::{Favourite, Features, Network, Parts, Template};
use super::search::{Move, Path, Search};
use super::tuning::TUNING;
use super::wording;
use crate::patch::Step;
use crate::patch::loss::{has_value, replaces_value};
use rustc_hash::FxHashMap;

/// What is known of a path besides its features.
#[derive(Clone, Copy)]
pub(crate) struct Facts {
    /// What it costs beyond the reranker: for losses, doubled keys, the doubts of a guide and its distance from the caret.
    pub penalty: f32,
    pub shape: u64,
    edits: usize,
    has_placeholder: bool,
    is_lossy: bool,
}

pub(crate) struct Candidate {
    pub path: Path,
    pub features: Features,
    /// The kind of edit behind each bag of the features.
    pub kinds: Vec<u32>,
    pub facts: Facts,
}

/// The candidates, cheapest first under the search's own costs, and the signs of trouble in their window.
pub(crate) fn candidates(search: &Search<'_, '_>, evidence: &Evidence, count: usize) -> (Vec<Candidate>, Vec<u32>) {
    let paths =
        search.paths(if search.edits() > TUNING.many_edits { count / TUNING.many_edits_divisor } else { count });
    let trouble = trouble_features(search, &paths);
    let plain = |path| search.with_plain_fills(path);
    let unguided: Option<Vec<Path>> = search.machine.is_guided().then(|| paths.iter().map(plain).collect());
    let described = features(search, evidence, unguided.as_ref().unwrap_or(&paths)).into_iter().zip(paths);
    let all =
        described.map(|((features, kinds), path)| Candidate { facts: facts(search, &path), path, features, kinds });
    let mut all: Vec<Candidate> = all.collect();
    price_declarations(search, evidence, &mut all);
    (all, trouble)
}

/// Makes it a last resort to leave a name undeclared, in a text that declares the others.
fn price_declarations(search: &Search<'_, '_>, evidence: &Evidence, all: &mut [Candidate]) {
    let declarations = &evidence.declarations;
    let found: Vec<_> = all.iter().map(|one| declarations.after(search, &one.path.moves)).collect();
    let fewest = found.iter().map(|undeclared| undeclared.left).min().unwrap_or(0);
    for (one, undeclared) in all.iter_mut().zip(found) {
        let [made, left] = [undeclared.made, undeclared.left - fewest];
        if search.scorer.parts().knows_contents {
            let counts = [made.min(1), left.min(2), declarations.are_usual.into()];
            one.features.loose.push(Template::UndeclaredNames.of(counts));
        }
        if declarations.are_usual {
            one.facts.penalty += TUNING.undeclaring_cost * made as f32 + TUNING.undeclared_cost * left as f32;
        }
    }
}

/// Whether `taken` loses a word, number or string for no reason that the language file knows.
pub(super) fn is_loss(search: &Search<'_, '_>, taken: &Move) -> bool {
    let syntax = search.machine.syntax;
    match taken.step {
        Step::Delete => has_value(syntax, search.text, taken.token),
        Step::Substitute(kind) => replaces_value(syntax, search.text, taken.token, kind),
        Step::Read(index) => search.readings[index as usize].is_guess(),
        _ => false,
    }
}

fn facts(search: &Search<'_, '_>, path: &Path) -> Facts {
    let mut facts = Facts::of(search, path.moves.iter().filter(|taken| taken.step.is_edit()));
    facts.shape = path.shape;
    facts.penalty += path.doubt;
    facts.penalty += wording::kept_cost(search, &path.moves);
    if search.machine.syntax.key.is_some() {
        facts.penalty += TUNING.doubled_key_cost * doubled_keys(search, &path.moves) as f32;
    }
    facts
}

impl Parts {
    /// The reranker's cost of a candidate, whose bags of unlearned kinds are taken out first.
    pub fn rerank(&self, features: &mut Features, kinds: &[u32]) -> f32 {
        features.keep_bags(kinds, &self.learned_edits);
        self.reranker.cost(features) + self.other_edit_cost * (kinds.len() - features.bags.len()) as f32
    }
}

/// For candidates that are in the order of their costs: each one's share of the probability. The first of each shape
/// has the shares of the others too, since they differ only in names and literals.
pub(crate) fn shares(ranked: &[(f32, Facts)]) -> Vec<f32> {
    let least = ranked.first().map_or(0.0, |&(cost, _)| cost);
    let mut shares: Vec<f32> = ranked.iter().map(|(cost, _)| (least - cost).min(0.0).exp()).collect();
    let total: f32 = shares.iter().sum();
    let mut leaders = FxHashMap::default();
    for (index, (_, facts)) in ranked.iter().enumerate() {
        shares[index] /= total;
        let leader = *leaders.entry(facts.shape).or_insert(index);
        if leader != index {
            shares[leader] += shares[index];
        }
    }
    shares
}

impl Facts {
    /// What some edits say by themselves, without the rest of their path.
    pub fn of<'m>(search: &Search<'_, '_>, edits: impl Iterator<Item = &'m Move>) -> Self {
        let syntax = search.machine.syntax;
        let mut this = Self { penalty: 0.0, shape: 0, edits: 0, has_placeholder: false, is_lossy: false };
        let mut habits = Vec::new();
        for taken in edits {
            // Training never saw a caret, so the reranker gives it too little weight.
            this.penalty += search.caret_cost(taken.at, taken.token);
            let (stance, takes_away) =
                (&search.scorer.stance, matches!(taken.step, Step::Delete | Step::Substitute(_)));
            this.penalty += stance.edit_cost + if takes_away { stance.reranked_deletion_cost } else { 0.0 };
            this.penalty += wording::edit_cost(search, taken);
            if is_loss(search, taken) {
                this.is_lossy = true;
                this.penalty += TUNING.surcharge * syntax.loss;
            }
            if let Some(kind) = taken.step.spelt() {
                let is_made_up = syntax.terminal(kind).is_some_and(|own| own.placeholder || own.is_value);
                this.has_placeholder |= is_made_up;
                if is_made_up {
                    this.penalty += stance.placeholder_cost;
                }
            }
            habits.push(taken.habit());
        }
        // One slip that is repeated is one slip.
        habits.sort_unstable();
        habits.dedup();
        Self { edits: habits.len(), ..this }
    }

    pub fn favourite(self, share: f32, trouble: &Network, signs: &[u32]) -> Favourite {
        let Self { edits, has_placeholder, is_lossy, .. } = self;
        Favourite { share, trouble: trouble.linear(signs), edits, has_placeholder, is_lossy }
    }
}
