//! The reranker's lessons: the candidates that the search finds for a broken text, and which of them are its fix.

use super::corpus::Pair;
use crate::Edit;
use crate::base::budget::Budget;
use crate::patch::Locks;
use crate::ranked::features::features;
use crate::ranked::model::{Example, Features, Group, Network};
use crate::ranked::repair::write;
use crate::ranked::search::{Search, Terms, Trail};
use crate::ranked::tuning::TUNING;
use crate::ranked::{Job, TextLanguage};
use crate::syntax::lex::Holes;
use std::collections::BTreeMap;

/// The reranker learns about a kind of edit only when it was the right one this often.
const MIN_RIGHT: usize = 8;

/// A group, with the kind of edit behind each bag of each example.
pub(super) type Lesson = (Group, Vec<Vec<u32>>);

pub(super) fn search(language: &TextLanguage, pair: &Pair) -> Option<Lesson> {
    let text = pair.broken.as_str();
    let budget = &Budget::default();
    let holes = Holes(None);
    let surcharges = Job::new(language, text, budget).surcharges();
    // Authors rename things as they fix them, so their fixes are matched by terminals alone.
    let words = |text: &str| -> Vec<(u16, String)> {
        let tokens = language.syntax.tokens(text, holes).into_iter();
        let is_compared = |kind| !pair.is_real && language.syntax.quotes.iter().any(|style| style.kind == kind);
        tokens
            .map(|token| (token.kind, if is_compared(token.kind) { token.text(text).into() } else { String::new() }))
            .collect()
    };
    let (scorer, wanted) = (language.scorer().ok()?, words(&pair.fixed));
    language.syntax.with_machine(holes, |machine| {
        let mut trail = Trail::new();
        let error = trail.extend(machine, text, || true)?;
        let window = trail.window(machine, scorer, text, error);
        let terms = Terms {
            budget,
            max_edits: u32::MAX,
            surcharges: &surcharges,
            locks: Locks::default(),
            hole_choices: &[],
            caret: None,
            settled: &[],
        };
        let mut search = Search::run(machine, scorer, text, &window, &terms);
        let paths = search.paths(TUNING.reranked_paths);
        let (mut examples, mut kinds) = (Vec::new(), Vec::new());
        for ((features, edit_kinds), path) in features(&search, &paths).into_iter().zip(&paths) {
            let Some(edits) = write(&mut search, &path.moves) else { continue };
            let edits: Vec<Edit> = edits.into_iter().map(|(edit, _)| edit).collect();
            examples.push(Example { features, is_right: words(&Edit::apply(text, &edits)) == wanted });
            kinds.push(edit_kinds);
        }
        let mut group = Group { examples, weight: pair.weight };
        group.drop_shared();
        group.examples.iter().any(|example| example.is_right).then_some((group, kinds))
    })
}

/// The groups without the bags of the kinds of edit that were seldom right, and the other kinds. The costs of the
/// seldom ones stay as the language file has them, rather than being learned from wrong examples alone.
pub(super) fn keep_learned(lessons: Vec<Lesson>) -> (Vec<Group>, Vec<u32>) {
    let mut right: BTreeMap<u32, usize> = BTreeMap::new();
    for (group, kinds) in &lessons {
        let first = group.examples.iter().zip(kinds).find(|(example, _)| example.is_right);
        first.into_iter().flat_map(|(_, kinds)| kinds).for_each(|&kind| *right.entry(kind).or_default() += 1);
    }
    let learned: Vec<u32> = right.into_iter().filter(|&(_, count)| count >= MIN_RIGHT).map(|(kind, _)| kind).collect();
    let groups = lessons.into_iter().map(|(mut group, kinds)| {
        group.examples.iter_mut().zip(kinds).for_each(|(example, kinds)| example.features.keep_bags(&kinds, &learned));
        group
    });
    (groups.collect(), learned)
}

/// The median of what `reranker` charges for an edit of a right candidate.
pub(super) fn usual_edit_cost(groups: &[Group], reranker: &Network) -> f32 {
    let right = groups.iter().filter_map(|group| group.examples.iter().find(|example| example.is_right));
    let bags = right.flat_map(|example| &example.features.bags);
    let mut costs: Vec<f32> =
        bags.map(|bag| reranker.cost(&Features { bags: vec![bag.clone()], ..Features::default() })).collect();
    costs.sort_by(f32::total_cmp);
    costs.get(costs.len() / 2).copied().unwrap_or(0.0)
}
