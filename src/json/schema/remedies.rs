//! The small edits that may mend one breach. None drops or replaces a value that the author wrote.

use super::breaches::{Breach, Want};
use super::lexemes::{content, in_quotes};
use super::near::{RETYPE_COST, TRUTH_COST, near_key, near_value, retyped};
use super::outline::Outline;
use super::placeholders::{emptiest, given_values, placeholders};
use super::remedy::{EditSet, Remedy};
use super::shapes::{KeyStanding, ShapeSet, Shapes, set_of};
use crate::Edit;
use crate::base::budget::{Budget, deeper};
use crate::base::error::quoted;
use jsonschema::JsonType;
use rustc_hash::FxHashMap;
use serde_json::Value;
use std::ops::Range;
use std::rc::Rc;

// Costs, in tenths of a nat. They were set by hand, and only their order matters much.

/// Brackets around a lone item.
const WRAP_COST: u32 = 30;
/// Brackets taken from a lone item, or an empty array for an empty object.
const UNWRAP_COST: u32 = 36;
/// A string in another case, or trimmed, for a pattern.
const RECASE_COST: u32 = 24;
/// A closing bracket in another place.
pub(super) const MOVE_COST: u32 = 34;
/// The rest of a listed key or value in which the text is cut off.
const FINISH_COST: u32 = 50;
/// A value that is made up. Each further choice for it costs one more.
const PLACEHOLDER_COST: u32 = 80;
/// What it costs more where the schema has a default.
const UNGIVEN_COST: u32 = 20;
/// The remedies that one breach keeps.
const MOST_REMEDIES: usize = 6;
/// The values of a conforming text whose keys are looked up for a remark.
const MOST_STRAY_SPOTS: usize = 5_000;

/// What the placeholder of this `rank` among `values` costs. After one that the schema gives, the others are far behind.
fn placeholder_cost(rank: u32, values: &[String], given: &[String]) -> u32 {
    let is_behind = rank > 0 && given.contains(&values[0]);
    PLACEHOLDER_COST + rank + if is_behind { UNGIVEN_COST } else { 0 }
}

/// Finds remedies in one text.
pub(super) struct Healer<'a, 's> {
    pub outline: &'a Outline<'a>,
    shapes: &'a mut Shapes<'s>,
    /// The sorted ranges that a repair made up, which may be replaced.
    invented: &'a [Range<usize>],
    /// Whether the rest may be edited too.
    may_edit: bool,
    /// Where the input ended, if a repair wrote on from there.
    pub cut: Option<usize>,
    known_shapes: FxHashMap<usize, ShapeSet>,
}

impl<'a, 's> Healer<'a, 's> {
    pub fn new(
        outline: &'a Outline<'a>,
        shapes: &'a mut Shapes<'s>,
        invented: &'a [Range<usize>],
        may_edit: bool,
    ) -> Self {
        Self { outline, shapes, invented, may_edit, cut: None, known_shapes: FxHashMap::default() }
    }

    pub fn is_invented(&self, spot: usize) -> bool {
        let range = &self.outline.spots[spot].range;
        let next = self.invented.get(self.invented.partition_point(|made| made.end < range.end));
        next.is_some_and(|made| made.start <= range.start)
    }

    /// The remedies for `breach`, cheapest first.
    pub fn remedies(&mut self, breach: &Breach) -> Vec<Remedy> {
        let spot = breach.spot;
        let mut remedies = match &breach.want {
            Want::Member(key) if self.may_edit || self.is_invented(spot) => self.supply(spot, key),
            Want::OtherKey if self.may_edit => self.rekey(spot),
            Want::Member(_) | Want::OtherKey => Vec::new(),
            want if self.is_invented(spot) => self.reinvent(spot, want),
            Want::Branch(branches) => deeper(|| branches.iter().filter_map(|branch| self.satisfy(branch)).collect()),
            _ if !self.may_edit => Vec::new(),
            Want::Types(types) => self.retype(spot, types),
            Want::Values(values) => self.respell(spot, values),
            Want::Match => self.recase(spot),
            Want::Other => Vec::new(),
        };
        remedies.sort_by_key(|remedy| remedy.cost);
        remedies.dedup_by(|one, other| one.edits == other.edits);
        remedies.truncate(MOST_REMEDIES);
        remedies
    }

    /// The first round of edits towards one branch of a union, at the cost of all that it is seen to need.
    fn satisfy(&mut self, branch: &[Breach]) -> Option<Remedy> {
        let mut best: FxHashMap<(usize, Option<&str>), Option<Remedy>> = FxHashMap::default();
        for breach in branch {
            let first = self.remedies(breach).into_iter().next();
            let known = best.entry(breach.subject()).or_default();
            *known = known.take().into_iter().chain(first).min_by_key(|remedy| remedy.cost);
        }
        let mut best: Vec<Remedy> = best.into_values().collect::<Option<_>>()?;
        best.sort_by_key(|remedy| (remedy.edits[0].start, remedy.edits[0].text.clone()));
        best.dedup_by(|one, other| one.edits == other.edits);
        let cost = best.iter().map(|remedy| remedy.cost).sum();
        Some(Remedy { cost, ..EditSet::of(&best).into_remedy() }).filter(|remedy| !remedy.edits.is_empty())
    }

    /// The shapes that the value `spot` may have, by its path.
    fn shapes_at(&mut self, spot: usize) -> ShapeSet {
        if let Some(known) = self.known_shapes.get(&spot) {
            return Rc::clone(known);
        }
        let shapes = match (self.outline.spots[spot].parent, self.outline.key(spot)) {
            (None, _) => self.shapes.root(),
            (Some(object), Some(key)) => deeper(|| self.member_shapes(object, &key)),
            (Some(array), None) => {
                let index = self.outline.position(spot);
                let outer = deeper(|| self.holder_shapes(array, JsonType::Array));
                set_of(outer.iter().flat_map(|&shape| self.shapes.item(shape, index).to_vec()))
            }
        };
        self.known_shapes.insert(spot, Rc::clone(&shapes));
        shapes
    }

    fn holder_shapes(&mut self, spot: usize, kind: JsonType) -> ShapeSet {
        self.shapes_at(spot).iter().copied().filter(|&shape| self.shapes.facts(shape).allows(kind)).collect()
    }

    /// The shapes of the value of `key` in `object`, by those of the object's shapes that list it, if any do.
    fn member_shapes(&mut self, object: usize, key: &str) -> ShapeSet {
        let outer = self.holder_shapes(object, JsonType::Object);
        let members: Vec<_> = outer.iter().map(|&shape| self.shapes.member(shape, key)).collect();
        let is_listed = members.iter().any(|(standing, _)| *standing == KeyStanding::Named);
        let telling = members.iter().filter(|(standing, _)| !is_listed || *standing == KeyStanding::Named);
        set_of(telling.flat_map(|(_, values)| values.iter().copied()))
    }

    /// Whether the schema lists `key` for `object`.
    pub fn lists(&mut self, object: usize, key: &str) -> bool {
        self.holder_shapes(object, JsonType::Object).iter().any(|&shape| self.shapes.facts(shape).names(key))
    }

    /// Whether the schema lists keys for `object`, and not this one. Of any other object it knows too little to tell.
    pub fn is_out_of_place(&mut self, object: usize, key: &str) -> bool {
        let has_keys =
            self.holder_shapes(object, JsonType::Object).iter().any(|&shape| !self.shapes.facts(shape).keys.is_empty());
        has_keys && !self.lists(object, key)
    }

    /// The rest of `meant`, if the input is cut off in the string `token`, which begins it.
    fn finish(&self, token: &Range<usize>, meant: &str) -> Option<Remedy> {
        let cut = self.cut.filter(|&cut| token.start < cut && cut + 1 == token.end)?;
        let whole = in_quotes(meant);
        let rest = whole.strip_prefix(&self.outline.text[token.start..cut])?.strip_suffix('"')?;
        (!rest.is_empty()).then(|| Remedy::inventing(FINISH_COST, cut..cut, rest.into()))
    }

    /// The remedy that takes the key `token` for `meant`, if it is near.
    fn rename(&self, token: &Range<usize>, meant: &str) -> Option<Remedy> {
        let near = || near_key(&content(&self.outline.text[token.clone()]), meant);
        self.finish(token, meant).or_else(|| Some(Remedy::replacing(near()?, token.clone(), in_quotes(meant))))
    }

    /// For each key that the schema allows without listing it, a listed key that may be meant.
    pub fn stray_keys(&mut self, budget: &Budget) -> Vec<String> {
        let outline = self.outline;
        let mut notes = Vec::new();
        for spot in (0..outline.spots.len()).take(MOST_STRAY_SPOTS).take_while(|_| !budget.is_spent()) {
            let (Some(object), Some(key)) = (outline.spots[spot].parent, outline.key(spot)) else { continue };
            let shapes = self.holder_shapes(object, JsonType::Object);
            let is_expected =
                |&shape| matches!(self.shapes.member(shape, &key).0, KeyStanding::Named | KeyStanding::Free);
            if shapes.iter().any(is_expected) {
                continue;
            }
            if let Some(nearest) = self.near_keys(spot).into_iter().min_by_key(|remedy| remedy.cost) {
                let [key, meant] =
                    [&key, &content(&nearest.edits[0].text)].map(|key| quoted(&key.escape_debug().to_string()));
                let note = format!("the schema does not list the key {key}; {meant} may be meant");
                if !notes.contains(&note) && notes.len() < MOST_REMEDIES {
                    notes.push(note);
                }
            }
        }
        notes
    }

    /// The listed keys that the key of `member` is near and its object lacks, each as a remedy.
    fn near_keys(&mut self, member: usize) -> Vec<Remedy> {
        let outline = self.outline;
        let spot = &outline.spots[member];
        let (Some(object), Some(range)) = (spot.parent, &spot.key) else {
            return Vec::new();
        };
        let shapes = self.holder_shapes(object, JsonType::Object);
        let mut listed: Vec<&str> = shapes.iter().flat_map(|&shape| self.shapes.facts(shape).keys.clone()).collect();
        // Where a key differs only in case, comparing thousands of others letter by letter gains nothing.
        let typed = content(&outline.text[range.clone()]);
        let is_recased = |meant: &&str| meant.eq_ignore_ascii_case(&typed) && **meant != *typed;
        if listed.iter().any(is_recased) {
            listed.retain(is_recased);
        }
        listed.sort_unstable();
        listed.dedup();
        listed.retain(|meant| outline.member(object, meant).is_none());
        listed.into_iter().filter_map(|meant| self.rename(range, meant)).collect()
    }

    fn rekey(&mut self, member: usize) -> Vec<Remedy> {
        let mut remedies = self.near_keys(member);
        remedies.extend(self.moved(member));
        remedies
    }

    /// The ways to give `object` its required `key`: from a near key, from a neighbour, or made up.
    fn supply(&mut self, object: usize, key: &str) -> Vec<Remedy> {
        let outline = self.outline;
        let mut remedies = Vec::new();
        for &member in &outline.spots[object].children {
            if let (Some(typed), Some(range)) = (outline.key(member), outline.spots[member].key.clone())
                && let Some(remedy) = self.rename(&range, key)
                && !self.lists(object, &typed)
                && self.may_edit
            {
                remedies.push(remedy);
            }
        }
        if self.may_edit {
            remedies.extend(self.fetched(object, key));
        }
        let wanted = self.member_shapes(object, key);
        let given = given_values(self.shapes, &wanted);
        let mut values = placeholders(self.shapes, &wanted);
        if values.is_empty() {
            values.push("null".into());
        }
        let (at, before, colon) = outline.room_for_member(object);
        let member = |value| format!("{before}{}{colon}{value}", in_quotes(key));
        remedies.extend((0..).zip(&values).map(|(rank, value)| {
            Remedy::inventing(placeholder_cost(rank, &values, &given), at..at, member(value))
                .given(given.contains(value))
        }));
        remedies
    }

    /// Other values for one that was made up and does not fit.
    fn reinvent(&mut self, spot: usize, want: &Want) -> Vec<Remedy> {
        let wanted = self.shapes_at(spot);
        let mut values = placeholders(self.shapes, &wanted);
        match want {
            Want::Values(listed) => {
                let listed: Vec<String> = listed.as_array().into_iter().flatten().map(ToString::to_string).collect();
                values = values
                    .into_iter()
                    .find(|value| listed.contains(value))
                    .or(listed.into_iter().next())
                    .into_iter()
                    .collect();
            }
            Want::Types(types) => values.extend(types.iter().map(|&kind| emptiest(kind).into())),
            _ => {}
        }
        // Going on from the present value, and never back, each is tried once.
        let tried = values.iter().position(|value| value == self.outline.source(spot)).map_or(0, |index| index + 1);
        let range = &self.outline.spots[spot].range;
        let given = given_values(self.shapes, &wanted);
        let left = &values[tried..];
        let remedy = |(rank, value): (u32, &String)| {
            Remedy::inventing(placeholder_cost(rank, left, &given), range.clone(), value.clone())
                .given(given.contains(value))
        };
        (0..).zip(left).map(remedy).collect()
    }

    fn retype(&mut self, spot: usize, types: &[JsonType]) -> Vec<Remedy> {
        let outline = self.outline;
        let Range { start, end } = outline.spots[spot].range;
        let typed = outline.source(spot);
        let children = &outline.spots[spot].children;
        let is_holder = outline.is_array(spot) || outline.is_object(spot);
        let mut remedies = Vec::new();
        if !is_holder {
            let texts = types.iter().filter_map(|&kind| retyped(typed, kind));
            let edit = |cost, text| Edit { lossy: cost == TRUTH_COST, ..Edit::new(start..end, text) };
            remedies.extend(texts.map(|(cost, text)| Remedy { cost, edits: vec![edit(cost, text)] }));
        }
        // `null` is no item, and a string that looks like a list is not meant as one item.
        let is_item = typed != "null" && !(typed.starts_with("\"[") && typed.ends_with("]\""));
        if is_holder && children.is_empty() {
            let others = types.iter().filter(|kind| matches!(kind, JsonType::Array | JsonType::Object));
            remedies.extend(others.map(|&kind| Remedy::replacing(WRAP_COST + 1, start..end, emptiest(kind))));
        }
        if types.contains(&JsonType::Array) && is_item {
            remedies
                .push(Remedy { cost: WRAP_COST, edits: vec![Edit::new(start..start, "["), Edit::new(end..end, "]")] });
        }
        if let (true, &[only]) = (outline.is_array(spot), &children[..]) {
            let inner = &outline.spots[only].range;
            let brackets = [start..inner.start, inner.end..end];
            // A comment beside the item would go with the brackets.
            if brackets.iter().all(|range| outline.text[range.clone()].trim().len() == 1) {
                remedies.push(Remedy { cost: UNWRAP_COST, edits: brackets.map(|range| Edit::new(range, "")).into() });
            }
        }
        if outline.spots[spot].key.is_none() {
            remedies.extend(self.moved(spot));
        }
        remedies
    }

    fn respell(&mut self, spot: usize, values: &Value) -> Vec<Remedy> {
        if self.outline.is_array(spot) || self.outline.is_object(spot) {
            return Vec::new();
        }
        let range = &self.outline.spots[spot].range;
        let is_cut = self.cut.is_some_and(|cut| cut + 1 == range.end);
        let wanted = if is_cut { self.shapes_at(spot) } else { ShapeSet::default() };
        let given = given_values(self.shapes, &wanted);
        let remedy = |meant: &Value| {
            if let Some(rest) = meant.as_str().and_then(|meant| self.finish(range, meant)) {
                return Some(rest.given(given.contains(&meant.to_string())));
            }
            // What is cut off may have gone on in any way, so a value that is near it is made up too.
            let cost = near_value(self.outline.source(spot), meant)?;
            let is_whole = !is_cut || content(self.outline.source(spot)).len() >= content(&meant.to_string()).len();
            let make = if is_whole { Remedy::replacing } else { Remedy::inventing };
            Some(make(cost, range.clone(), meant.to_string()))
        };
        values.as_array().into_iter().flatten().filter_map(remedy).collect()
    }

    fn recase(&self, spot: usize) -> Vec<Remedy> {
        let typed = content(self.outline.source(spot));
        let trimmed = typed.trim();
        let texts = [
            (RETYPE_COST, trimmed.into()),
            (RECASE_COST, trimmed.to_lowercase()),
            (RECASE_COST, trimmed.to_uppercase()),
        ];
        let wanted = |(_, text): &(u32, String)| *text != typed;
        let range = &self.outline.spots[spot].range;
        texts
            .into_iter()
            .filter(wanted)
            .map(|(cost, text)| Remedy::replacing(cost, range.clone(), in_quotes(&text)))
            .collect()
    }
}
