//! The reranker's lessons: the candidates that the search finds for a broken text, and which of them are its fix.

use super::corpus::Pair;
use crate::Edit;
use crate::base::budget::Budget;
use crate::patch::{Locks, Step};
use crate::ranked::candidates::{Facts, candidates};
use crate::ranked::evidence::Evidence;
use crate::ranked::model::{Example, Features, Group, Network};
use crate::ranked::repair::write;
use crate::ranked::search::{Move, Search, SlipKind, Terms, Trail};
use crate::ranked::tuning::TUNING;
use crate::ranked::{Job, TextLanguage};
use crate::syntax::lex::{Holes, Kind};
use std::collections::BTreeMap;

/// The reranker learns about a kind of edit only when it was the right one this often.
const MIN_RIGHT: usize = 8;

/// What the search found for one pair.
pub(super) struct Lesson {
    pub group: Group,
    /// One for each example of the group.
    pub remarks: Vec<Remark>,
    pub trouble: Vec<u32>,
    pub is_real: bool,
    /// Whether the cheapest candidate only undoes slips that the layout of the text shows.
    pub is_evident: bool,
    /// The index of the pair's text.
    pub text: usize,
}

pub(super) struct Remark {
    /// The kind of edit behind each bag, before any is taken out.
    pub kinds: Vec<u32>,
    pub facts: Facts,
    /// Whether it is the fix, names and literals aside.
    pub has_right_shape: bool,
}

impl Lesson {
    pub fn has_right_example(&self) -> bool {
        self.group.examples.iter().any(|example| example.is_right)
    }
}

/// Whether each run of terminals that `moves` write stands somewhere in `wanted`. A name and a function's name are alike.
fn may_spell(search: &Search<'_, '_>, moves: &[Move], wanted: &[Kind]) -> bool {
    let base = |kind: Kind| search.machine.syntax.terminal(kind).map_or(kind, |terminal| terminal.base);
    moves.split(|taken| matches!(taken.step, Step::Stretch)).all(|run| {
        let mut kinds = Vec::new();
        run.iter().for_each(|taken| search.terminals(taken, |kind, _| kinds.push(base(kind))));
        kinds.is_empty()
            || wanted.windows(kinds.len()).any(|part| part.iter().map(|&kind| base(kind)).eq(kinds.iter().copied()))
    })
}

/// The candidates for the first window of `pair`, even if none is right: confidence must know how often that is so.
pub(super) fn search(language: &TextLanguage, pair: &Pair) -> Option<Lesson> {
    let syntax = &*language.syntax;
    let text = pair.broken.as_str();
    let budget = &Budget::default();
    let surcharges = Job::new(language, text, budget).surcharges();
    let words = |text: &str| -> Vec<(Kind, String)> {
        let tokens = syntax.tokens(text, Holes(None)).into_iter();
        tokens
            .map(|token| (token.kind, if syntax.is_layout(token.kind) { "" } else { token.text(text) }.into()))
            .collect()
    };
    let wanted = words(&pair.fixed);
    let wanted_kinds: Vec<Kind> = wanted.iter().map(|&(kind, _)| kind).collect();
    // Authors change names and literals as they fix a text. A made-up slip changes no string that it does not break.
    let is_alike = |(kind, text): &(Kind, String), (wanted_kind, wanted_text): &(Kind, String)| {
        kind == wanted_kind && (pair.is_real || !syntax.is_string(*kind) || text == wanted_text)
    };
    let scorer = language.scorer().ok()?;
    syntax.with_machine(Holes(None), |machine| {
        let mut trail = Trail::new();
        let error = trail.extend(machine, text, || true)?;
        let window = trail.window(machine, scorer, text, error);
        let evidence = Evidence::new(machine, scorer, text, &window);
        let terms = Terms {
            budget,
            max_edits: u32::MAX,
            surcharges: &surcharges,
            locks: Locks::default(),
            hole_choices: &[],
            caret: None,
            settled: &[],
            symbols: &[],
        };
        let mut search = Search::run(machine, scorer, text, &window, &terms);
        let (found, trouble) = candidates(&search, &evidence, TUNING.reranked_paths);
        let is_evident = found.first().is_some_and(|cheapest| {
            let mut edits = cheapest.path.moves.iter().filter(|taken| taken.step.is_edit());
            edits.all(|taken| search.slip(taken).is_some_and(SlipKind::is_evident))
        });
        let mut examples = Vec::new();
        let mut remarks = Vec::new();
        for candidate in found {
            // Writing is slow, so a candidate with the wrong terminals is known to be wrong without it.
            let mut written = Vec::new();
            if may_spell(&search, &candidate.path.moves, &wanted_kinds) {
                let Some(edits) = write(&mut search, &candidate.path.moves) else { continue };
                let edits: Vec<Edit> = edits.into_iter().map(|(edit, _)| edit).collect();
                written = words(&Edit::apply(text, &edits));
            }
            let has_right_shape =
                written.len() == wanted.len() && written.iter().zip(&wanted).all(|(a, b)| is_alike(a, b));
            examples.push(Example { features: candidate.features, is_right: written == wanted });
            remarks.push(Remark { kinds: candidate.kinds, facts: candidate.facts, has_right_shape });
        }
        // The author's very text is the one to learn. Where no candidate has it, the shape must do.
        if !examples.iter().any(|example| example.is_right) {
            examples.iter_mut().zip(&remarks).for_each(|(example, remark)| example.is_right = remark.has_right_shape);
        }
        let mut group = Group { examples, weight: pair.weight };
        group.drop_shared();
        let lesson = Lesson { group, remarks, trouble, is_real: pair.is_real, is_evident, text: pair.text };
        // A later window may hold the rest of the fix, so this one alone proves nothing.
        (lesson.has_right_example() || search.end == text.len()).then_some(lesson)
    })
}

/// Takes out the bags of the kinds of edit that were seldom right, and returns the other kinds. The costs of the
/// seldom ones stay as the language file has them, rather than being learned from wrong examples alone.
pub(super) fn keep_learned(lessons: &mut [Lesson]) -> Vec<u32> {
    let mut right: BTreeMap<u32, usize> = BTreeMap::new();
    for lesson in &*lessons {
        let first = lesson.group.examples.iter().zip(&lesson.remarks).find(|(example, _)| example.is_right);
        first.into_iter().flat_map(|(_, remark)| &remark.kinds).for_each(|&kind| *right.entry(kind).or_default() += 1);
    }
    let learned: Vec<u32> = right.into_iter().filter(|&(_, count)| count >= MIN_RIGHT).map(|(kind, _)| kind).collect();
    for lesson in lessons {
        let examples = lesson.group.examples.iter_mut().zip(&lesson.remarks);
        examples.for_each(|(example, remark)| example.features.keep_bags(&remark.kinds, &learned));
    }
    learned
}

/// The median of what `reranker` charges for an edit of a right candidate.
pub(super) fn usual_edit_cost(groups: &[&Group], reranker: &Network) -> f32 {
    let right = groups.iter().filter_map(|group| group.examples.iter().find(|example| example.is_right));
    let bags = right.flat_map(|example| &example.features.bags);
    let mut costs: Vec<f32> =
        bags.map(|bag| reranker.cost(&Features { bags: vec![bag.clone()], ..Features::default() })).collect();
    costs.sort_by(f32::total_cmp);
    costs.get(costs.len() / 2).copied().unwrap_or(0.0)
}
