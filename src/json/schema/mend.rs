//! From a well-formed text to texts that conform. In each round the validator names the breaches, and each gets its
//! cheapest remedy. The remedies that a round passes over are tried later, cheapest first.

use super::Schema;
use super::breaches::Breach;
use super::outline::Outline;
use super::remedies::Healer;
use super::remedy::{EditSet, Remedy, chance_among};
use super::shapes::Shapes;
use crate::base::budget::{Budget, Stop};
use crate::json::compose::{Origins, compose, written};
use crate::{Edit, Fix, Suggestion, SyntaxError};
use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Range;

/// The rounds that lead to one result. Each mends one level of what a wrong key or a lone item hid from the validator.
const MOST_ROUNDS: usize = 40;
/// No further choice is tried after this many validations, or this many bytes validated.
const MOST_VALIDATIONS: usize = 100;
const MOST_BYTES: usize = 256 << 10;
/// The other choices that one round keeps.
const CHOICES_PER_ROUND: usize = 8;
/// A result that costs this much more than the best is not looked for.
const COST_MARGIN: u32 = 45;

/// A text on the way to conforming. Its edits are those of the input.
#[derive(Clone)]
pub(super) struct Mending {
    /// In tenths of a nat.
    pub cost: u32,
    /// That its remedies are what the author meant.
    pub chance: f32,
    pub edits: Vec<Edit>,
}

/// What became of one well-formed text.
pub(super) struct Conformed {
    /// Cheapest first. Each conforms.
    pub results: Vec<Mending>,
    /// The violations of the text, at their places in the input.
    pub errors: Vec<SyntaxError>,
    /// If there is no result, the paths of those that had no remedy.
    pub unmended: Vec<String>,
}

/// Mends the repairs of one input.
pub(super) struct Mender<'a> {
    schema: &'a Schema,
    shapes: Shapes<'a>,
    input: &'a str,
    /// The mark of a hole in the input.
    hole: &'a str,
    /// Whether more than what fills the holes may be edited.
    may_edit: bool,
    budget: &'a Budget,
    validations: usize,
    bytes: usize,
}

/// One breach with its remedies.
struct Trouble {
    error: SyntaxError,
    path: String,
    is_invented: bool,
    /// Whether an object lacks a key, rather than a value being wrong.
    lacks_key: bool,
    remedies: Vec<Remedy>,
}

/// What the validator and the remedies make of one text.
struct Review {
    troubles: Vec<Trouble>,
    doubled_keys: usize,
}

/// Adds the troubles of `breach`: those of the branch that was meant, unless only another branch can be reached.
fn diagnose<'b>(healer: &mut Healer<'_, '_>, breach: &'b Breach, into: &mut Vec<(&'b Breach, Vec<Remedy>)>) {
    let remedies = healer.remedies(breach);
    let mut told = Vec::new();
    breach.narrow(healer.outline, &mut told);
    if told.len() == 1 && std::ptr::eq(told[0], breach) {
        return into.push((breach, remedies));
    }
    let own: Vec<_> = told.into_iter().map(|inner| (inner, healer.remedies(inner))).collect();
    let is_doubtful = |(_, remedies): &(_, Vec<Remedy>)| remedies.first().is_none_or(Remedy::invents);
    if own.iter().any(is_doubtful) && remedies.first().is_some_and(|best| !best.invents()) {
        into.push((own[0].0, remedies));
    } else {
        into.extend(own);
    }
}

impl<'a> Mender<'a> {
    pub fn new(schema: &'a Schema, input: &'a str, hole: &'a str, may_edit: bool, budget: &'a Budget) -> Self {
        Self { schema, shapes: Shapes::new(&schema.0), input, hole, may_edit, budget, validations: 0, bytes: 0 }
    }

    /// The ranges that `edits` write where the input has no value.
    fn invented(&self, edits: &[Edit]) -> Vec<Range<usize>> {
        let is_made_up = |edit: &Edit| {
            let mut rest = self.input[edit.start..edit.end].split(self.hole).flat_map(str::chars);
            rest.all(|c| c.is_whitespace() || ",:?[]{}".contains(c))
        };
        edits.iter().zip(written(edits.iter())).filter(|(edit, _)| is_made_up(edit)).map(|(_, range)| range).collect()
    }

    fn review(&mut self, text: &str, edits: &[Edit]) -> Result<Review, Stop> {
        self.validations += 1;
        self.bytes += text.len();
        let outline = Outline::new(text)?;
        let invented = self.invented(edits);
        let typed = self.input.trim_end();
        let last_quote = |(edit, range): (&Edit, Range<usize>)| {
            let is_open = edit.end >= typed.len() && (edit.start == edit.end || !typed.ends_with(['"', '\'']));
            // A string that had other quotes is written anew as a whole.
            let is_whole = self.input[edit.start..edit.end].starts_with('\'');
            let quote = if is_whole { edit.text.rfind('"') } else { edit.text.starts_with('"').then_some(0) };
            Some(range.start + quote.filter(|_| is_open)?)
        };
        let cut = edits.iter().zip(written(edits.iter())).find_map(last_quote);
        self.schema.validating(&outline, || {
            let breaches = self.schema.breaches(&outline, &mut self.shapes, self.budget)?;
            let mut healer = Healer::new(&outline, &mut self.shapes, &invented, self.may_edit);
            healer.cut = cut;
            let mut found = Vec::new();
            for breach in &breaches {
                self.budget.check()?;
                diagnose(&mut healer, breach, &mut found);
            }
            // A value may break several keywords at once, and one edit is all that it gets.
            let mut troubles: Vec<Trouble> = Vec::new();
            let mut subjects = FxHashMap::default();
            for (breach, remedies) in found {
                let index = *subjects.entry(breach.subject()).or_insert(troubles.len());
                if let Some(known) = troubles.get_mut(index) {
                    known.remedies.extend(remedies);
                    known.remedies.sort_by_key(|remedy| remedy.cost);
                    known.remedies.dedup_by(|one, other| one.edits == other.edits);
                } else {
                    let is_invented = healer.is_invented(breach.spot);
                    troubles.push(Trouble {
                        error: breach.error(&outline),
                        path: breach.path.clone(),
                        is_invented,
                        lacks_key: breach.subject().1.is_some(),
                        remedies,
                    });
                }
            }
            Ok(Review { troubles, doubled_keys: outline.doubled_keys() })
        })
    }

    /// Remarks on the keys of a conforming `text` that are near listed ones.
    pub fn remarks(&mut self, text: &str) -> Vec<String> {
        let Ok(outline) = Outline::new(text) else { return Vec::new() };
        Healer::new(&outline, &mut self.shapes, &[], true).stray_keys(self.budget)
    }

    /// Whether the work that one question may spend on further choices is done.
    fn is_tired(&self) -> bool {
        self.validations >= MOST_VALIDATIONS || self.bytes >= MOST_BYTES
    }

    /// Up to `wanted` conforming texts near `base`, which is a well-formed repair of the input, or the input itself.
    pub fn mend(&mut self, base: &Suggestion, wanted: usize) -> Result<Conformed, Stop> {
        let first = self.review(&base.text, &base.edits)?;
        let mut mended = Conformed { results: Vec::new(), errors: Vec::new(), unmended: Vec::new() };
        let mut waiting = vec![Mending { cost: 0, chance: 1.0, edits: base.edits.clone() }];
        let mut seen = FxHashSet::default();
        let mut dead_end = None;
        while let Some(cheapest) = (0..waiting.len()).min_by_key(|&index| waiting[index].cost) {
            let mut mending = waiting.remove(cheapest);
            let is_beaten =
                |rank: usize, by: u32| mended.results.get(rank).is_some_and(|other| other.cost + by <= mending.cost);
            if is_beaten(wanted - 1, 0) || is_beaten(0, COST_MARGIN) || (mending.cost > 0 && self.is_tired()) {
                break;
            }
            for _ in 0..MOST_ROUNDS {
                let text = Edit::apply(self.input, &mending.edits);
                if !seen.insert(BuildHasherDefault::<DefaultHasher>::default().hash_one(&text)) {
                    break;
                }
                let later = if mending.cost == 0 { None } else { Some(self.review(&text, &mending.edits)?) };
                let Review { troubles, doubled_keys } = later.as_ref().unwrap_or(&first);
                // Of two members with one key, one is lost.
                if *doubled_keys > first.doubled_keys {
                    break;
                }
                if troubles.is_empty() {
                    mended.results.push(mending);
                    mended.results.sort_by_key(|result| result.cost);
                    break;
                }
                let mut rounds = rounds(troubles).into_iter().map(|remedy| Mending {
                    cost: mending.cost + remedy.cost,
                    chance: mending.chance * chance_of(&remedy, troubles),
                    edits: compose(&mending.edits, &text, &remedy.edits),
                });
                let Some(next) = rounds.next() else {
                    if dead_end.is_none() {
                        mended.unmended = troubles.iter().map(|trouble| trouble.path.clone()).collect();
                        dead_end = Some(mending.edits.clone());
                    }
                    break;
                };
                waiting.extend(rounds);
                mending = next;
            }
        }
        mended.results.truncate(wanted);
        if !mended.results.is_empty() {
            mended.unmended.clear();
        }
        let furthest = mended.results.first().map(|best| &best.edits).or(dead_end.as_ref());
        mended.errors = errors(first.troubles, &base.edits, furthest.map_or(&[], Vec::as_slice), &mended.unmended);
        Ok(mended)
    }
}

/// The chance of `round`, which has remedies of `troubles`. One remedy may mend several, and counts once.
fn chance_of(round: &Remedy, troubles: &[Trouble]) -> f32 {
    let mut made: FxHashSet<&Edit> = round.edits.iter().collect();
    let mut by_cost: FxHashMap<u32, f32> = FxHashMap::default();
    for Trouble { remedies, .. } in troubles {
        let Some(chosen) = remedies.iter().find(|remedy| remedy.edits.iter().all(|edit| made.contains(edit))) else {
            continue;
        };
        chosen.edits.iter().for_each(|edit| _ = made.remove(edit));
        // Remedies of one cost are of one kind, and a habit is one slip however often it shows.
        let least = by_cost.entry(chosen.cost).or_insert(1.0);
        *least = least.min(chance_among(chosen, remedies));
    }
    by_cost.into_values().product()
}

/// The ways to go on: the cheapest remedy of each trouble, and then the same with one other choice.
fn rounds(troubles: &[Trouble]) -> Vec<Remedy> {
    let cheapest =
        || troubles.iter().enumerate().filter_map(|(index, trouble)| Some((index, trouble.remedies.first()?)));
    let mut others: Vec<(u32, usize, &Remedy)> = Vec::new();
    for (index, best) in cheapest() {
        others.extend(troubles[index].remedies[1..].iter().map(|other| (other.cost - best.cost, index, other)));
    }
    others.sort_by_key(|&(extra_cost, ..)| extra_cost);
    let mut sets = vec![EditSet::of(cheapest().map(|(_, remedy)| remedy))];
    let usual_cost = sets[0].cost;
    for (extra_cost, changed, other) in others.into_iter().take(CHOICES_PER_ROUND) {
        // A placeholder would wait for the others, and then be passed over again.
        let rest = cheapest().filter(|&(index, _)| index != changed && !other.invents());
        let mut set = EditSet::of([other].into_iter().chain(rest.map(|(_, remedy)| remedy)));
        if other.invents() {
            set.cost = set.cost.max(usual_cost + extra_cost);
        }
        sets.push(set);
    }
    sets.into_iter().map(EditSet::into_remedy).filter(|remedy| !remedy.edits.is_empty()).collect()
}

/// The errors of the input for the `troubles` of the text that `edits` make. `made` are the edits of the best result,
/// or else of the try that left only the `unmended` paths.
fn errors(troubles: Vec<Trouble>, edits: &[Edit], made: &[Edit], unmended: &[String]) -> Vec<SyntaxError> {
    let origins = Origins::new(edits);
    let made: FxHashSet<&Edit> = made.iter().collect();
    let is_made = |fix: &Fix| fix.edits.iter().all(|edit| made.contains(edit));
    let holders = unmended.iter().flat_map(|path| path.match_indices('/').map(|(slash, _)| &path[..slash]));
    let unsettled: FxHashSet<&str> = holders.chain(unmended.iter().map(String::as_str)).collect();
    let moved = |edit: Edit| {
        let (source, is_untouched) = origins.source(edit.start..edit.end);
        is_untouched.then_some(Edit { start: source.start, end: source.end, ..edit })
    };
    let mut errors = Vec::new();
    for Trouble { error, path, is_invented, lacks_key, remedies } in troubles {
        if is_invented && !made.is_empty() && !unsettled.contains(&*path) {
            continue;
        }
        let fix = |remedy: &Remedy| {
            let edits: Vec<Edit> = remedy.edits.iter().cloned().map(moved).collect::<Option<_>>()?;
            Some(Fix::new(super::tokens_in(&edits), edits).with_chance(chance_among(remedy, &remedies)))
        };
        let mut fixes: Vec<Fix> = remedies.iter().filter_map(fix).collect();
        // A remedy is only a try until the validator has passed the value that it gives.
        let is_passed = !made.is_empty() && !unsettled.contains(&*path);
        fixes.retain(|fix| is_passed || (lacks_key && is_made(fix)) || fix.edits.iter().all(|edit| edit.placeholder));
        fixes.sort_by_key(|fix| !is_made(fix));
        let (source, _) = origins.source(error.start..error.end);
        errors.push(SyntaxError { start: source.start, end: source.end, fixes, ..error });
    }
    // A misspelt key is both missing and not allowed. That is one error, and it is at the key.
    errors.sort_by_key(|error| std::cmp::Reverse(error.start));
    let mut offered = FxHashSet::default();
    errors.retain(|error| error.fixes.first().is_none_or(|fix| offered.insert(fix.edits.clone())));
    errors
}
