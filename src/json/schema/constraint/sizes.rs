//! The length of the shortest value of a claim, and so whether it has one. This is what keeps dead ends out.
//!
//! Claims may need one another in a circle, so the lengths are a least fixed point.

use super::claims::{ALWAYS, ARRAY, Claim, ClaimId, LITERALS, NEVER, OBJECT};
use super::forms::{ArrayForm, ObjectForm, ValueForm};
use super::meaning::{FormId, Meanings};
use super::patterns::UNBOUNDED;
use super::text_search::written_length;
use super::texts::{ANY_TEXT, NO_TEXT, TextSet};
use crate::base::budget::deeper;
use crate::json::schema::lexemes::{in_quotes, scalar};
use rustc_hash::FxHashMap;
use serde_json::Value;
use std::sync::Arc;

/// The length of a value that does not exist.
pub(super) const IMPOSSIBLE: u64 = u64::MAX;
/// The length of one that is taken to exist, though it is too long to find or to write.
pub(super) const HUGE: u64 = 1 << 40;
/// One fixed point takes in at most this many claims.
const MOST_SOLVED: usize = 20_000;
/// Patterns may part the keys of an object into this many classes.
const MOST_KEY_CLASSES: usize = 64;
/// At most this many keys, or unique items, are made up to reach a minimum.
const MOST_MADE_UP: u32 = 128;
/// A unique array remembers this many scalars that are no strings.
const MOST_REMEMBERED: usize = 48;

pub(super) fn total(one: u64, other: u64) -> u64 {
    if one.max(other) == IMPOSSIBLE { IMPOSSIBLE } else { (one + other).min(HUGE) }
}

/// The keys that an object has had.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct SeenKeys {
    pub listing: TextSet,
    pub count: u32,
}

pub(super) const NO_KEYS: SeenKeys = SeenKeys { listing: NO_TEXT, count: 0 };

/// A member that is to be written, with its length and that of a comma.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct PlannedMember {
    pub length: u64,
    pub key: u32,
    pub value: ClaimId,
}

pub(super) fn length_of(plan: &[PlannedMember]) -> u64 {
    plan.iter().fold(0, |sum, member| total(sum, member.length))
}

/// Some keys, and a claim on their values.
pub(super) type KeyClass = (TextSet, ClaimId);

/// One round of the search for a fixed point.
#[derive(Default)]
struct SizeRound {
    estimates: FxHashMap<ClaimId, u64>,
    /// The claims of this round, and whether each is done.
    visited: FxHashMap<ClaimId, bool>,
    is_circular: bool,
    has_changed: bool,
}

pub(super) struct Sizes {
    pub meanings: Meanings,
    settled: FxHashMap<ClaimId, u64>,
    round: SizeRound,
    scalars: FxHashMap<ClaimId, Option<Arc<str>>>,
    classes: FxHashMap<Vec<KeyClass>, Arc<[KeyClass]>>,
    /// For the form of an object, the keys that it names and those that can have a value.
    keys: FxHashMap<FormId, (TextSet, TextSet)>,
}

impl Sizes {
    pub fn new(meanings: Meanings) -> Self {
        Self {
            meanings,
            settled: FxHashMap::default(),
            round: SizeRound::default(),
            scalars: FxHashMap::default(),
            classes: FxHashMap::default(),
            keys: FxHashMap::default(),
        }
    }

    pub fn has_value(&mut self, claim: ClaimId) -> bool {
        match self.settled.get(&claim) {
            Some(&size) => size != IMPOSSIBLE,
            None => {
                self.scalars.get(&claim).is_some_and(Option::is_some)
                    || self.meanings.has_scalar(claim)
                    || self.size(claim) != IMPOSSIBLE
            }
        }
    }

    /// The shortest text of a value of `claim` that is no array or object.
    pub fn scalar(&mut self, claim: ClaimId) -> Option<Arc<str>> {
        if let Some(known) = self.scalars.get(&claim) {
            return known.clone();
        }
        let (types, strings) = (self.meanings.types(claim), self.meanings.strings(claim));
        let string = self.meanings.claims.texts.shortest(strings).map(|text| in_quotes(&text));
        let literals = LITERALS.iter().filter(|literal| types & literal.0 != 0).map(|literal| literal.1.into());
        let all = self.meanings.number_ending(claim, "").into_iter().chain(string).chain(literals);
        let shortest = all.min_by_key(String::len).map(Arc::from);
        self.scalars.insert(claim, shortest.clone());
        shortest
    }

    pub fn size(&mut self, claim: ClaimId) -> u64 {
        if let Some(&known) = self.settled.get(&claim) {
            return known;
        }
        if !self.round.visited.is_empty() {
            return self.estimate(claim);
        }
        loop {
            let size = self.estimate(claim);
            let SizeRound { estimates, visited, is_circular, has_changed } = std::mem::take(&mut self.round);
            if !is_circular || !has_changed {
                let found = |claim| (claim, estimates.get(&claim).copied().unwrap_or(IMPOSSIBLE));
                self.settled.extend(visited.into_keys().map(found));
                return size;
            }
            self.round.estimates = estimates;
        }
    }

    fn estimate(&mut self, claim: ClaimId) -> u64 {
        let before = self.round.estimates.get(&claim).copied().unwrap_or(IMPOSSIBLE);
        if let Some(&is_done) = self.round.visited.get(&claim) {
            self.round.is_circular |= !is_done;
            return before;
        }
        if self.round.visited.len() >= MOST_SOLVED {
            self.meanings.unjudged.insert("$ref");
            return HUGE;
        }
        self.round.visited.insert(claim, false);
        let size = deeper(|| self.shortest_start(claim).0).min(before);
        self.round.visited.insert(claim, true);
        self.round.estimates.insert(claim, size);
        self.round.has_changed |= size < before;
        size
    }

    /// The length of the shortest value of `claim`, and how it starts: with all of a scalar, or with a bracket.
    pub fn shortest_start(&mut self, claim: ClaimId) -> (u64, Option<Arc<str>>) {
        let mut best = match self.scalar(claim) {
            Some(text) => (text.len() as u64, Some(text)),
            None => (if self.meanings.has_scalar(claim) { HUGE } else { IMPOSSIBLE }, None),
        };
        for (kind, bracket) in [(OBJECT, "{"), (ARRAY, "[")] {
            if best.0 <= "{}".len() as u64 {
                break;
            }
            for &form in self.meanings.forms_of(claim, kind).iter() {
                // The closing bracket takes the place of the last comma.
                let size = total(self.rest(form, NO_KEYS).max(1), 1);
                if size < best.0 {
                    best = (size, Some(bracket.into()));
                }
            }
        }
        best
    }

    /// The length of the items or members that `form` still needs, each with a comma.
    pub fn rest(&mut self, form: FormId, seen: SeenKeys) -> u64 {
        match &*self.meanings.forms.share(form) {
            ValueForm::Array(array) => self.rest_of_array(array),
            ValueForm::Object(object) => self.plan(object, seen).map_or(IMPOSSIBLE, |plan| length_of(&plan)),
            ValueForm::Number(_) => 0,
        }
    }

    fn rest_of_array(&mut self, array: &ArrayForm) -> u64 {
        if array.wanted.is_empty() {
            return self.needed_items(array);
        }
        // Among items that are all alike, those that are wanted may as well come first.
        let is_uniform = array.first.is_empty() && array.wanted.iter().all(|wanted| wanted.0 == 0);
        let mut best = IMPOSSIBLE;
        for (item, after) in array.ways_on(&mut self.meanings.claims) {
            let size = total(self.size(item), 1);
            if size < best && (!is_uniform || after.wanted.len() < array.wanted.len()) {
                best = best.min(total(size, self.rest_of_array(&after)));
            }
        }
        best
    }

    fn needed_items(&mut self, array: &ArrayForm) -> u64 {
        let listed = array.first.iter().take(array.min as usize);
        let mut sum = listed.fold(0, |sum, &item| total(sum, total(self.size(item), 1)));
        let mut left = array.min.saturating_sub(array.first.len() as u32);
        let mut array = ArrayForm { first: Vec::new(), ..array.clone() };
        while left > 0 {
            let Some(&(item, _)) = array.ways_on(&mut self.meanings.claims).first() else { return IMPOSSIBLE };
            let size = total(self.size(item), 1);
            let is_counted = array.is_unique && array.min <= MOST_MADE_UP && size != IMPOSSIBLE;
            let Some(text) = is_counted.then(|| self.scalar(item)).flatten() else {
                return if size == IMPOSSIBLE { size } else { total(sum, size.saturating_mul(left.into()).min(HUGE)) };
            };
            array = self.after_unique(&array, &scalar(&text));
            (sum, left) = (total(sum, text.len() as u64 + 1), left - 1);
        }
        sum
    }

    /// The form of a unique array once it has had the scalar `item`.
    pub fn after_unique(&mut self, array: &ArrayForm, item: &Value) -> ArrayForm {
        let claims = &mut self.meanings.claims;
        if let Value::String(text) = item {
            let word = claims.texts.word(text);
            return ArrayForm { taken: claims.texts.with_word(array.taken, word), ..array.clone() };
        }
        if matches!(&*claims.get(array.untaken), Claim::All(parts) if parts.len() >= MOST_REMEMBERED) {
            self.meanings.unjudged.insert("uniqueItems");
            return array.clone();
        }
        let equal = claims.one_of(std::slice::from_ref(item));
        let other = claims.not(equal);
        ArrayForm { untaken: claims.all(&[array.untaken, other]), ..array.clone() }
    }

    pub fn planned(&mut self, key: u32, value: ClaimId) -> PlannedMember {
        let written: usize = self.meanings.claims.texts.words[key].chars().map(written_length).sum();
        PlannedMember { length: total((written + "\"\":,".len()) as u64, self.size(value)), key, value }
    }

    /// The required keys of `object` that are not among `seen`.
    pub fn missing(&mut self, object: &ObjectForm, seen: SeenKeys) -> Vec<u32> {
        let texts = &mut self.meanings.claims.texts;
        object.required.iter().copied().filter(|&key| !texts.holds(seen.listing, &texts.words.share(key))).collect()
    }

    /// The shortest members with which an object that has had `seen` can end.
    pub fn plan(&mut self, object: &ObjectForm, seen: SeenKeys) -> Option<Vec<PlannedMember>> {
        let mut plan = Vec::new();
        for key in self.missing(object, seen) {
            let value = object.named_member(key, &mut self.meanings.claims);
            plan.push(Some(self.planned(key, value)).filter(|member| member.length != IMPOSSIBLE)?);
        }
        self.plan_wanted(object, seen, plan, &object.wanted)
    }

    fn plan_wanted(
        &mut self,
        object: &ObjectForm,
        seen: SeenKeys,
        mut plan: Vec<PlannedMember>,
        wanted: &[(TextSet, ClaimId)],
    ) -> Option<Vec<PlannedMember>> {
        let count = seen.count + plan.len() as u32;
        let room = object.max.checked_sub(count)?;
        let Some((&(keys, claim), later)) = wanted.split_first() else {
            let lacking = object.min.saturating_sub(count);
            let made_up = lacking.min(MOST_MADE_UP) as usize;
            if made_up > 0 {
                let spare = self.spare_members(object, seen, &plan, (ANY_TEXT, ALWAYS), made_up);
                plan.extend(spare.get(..made_up)?);
            }
            return Some(plan);
        };
        let mut plans = Vec::new();
        for (index, member) in plan.iter().enumerate() {
            let claims = &mut self.meanings.claims;
            if claims.texts.holds(keys, &claims.texts.words.share(member.key)) {
                let (both, mut changed) = (claims.all(&[member.value, claim]), plan.clone());
                changed[index] = self.planned(member.key, both);
                plans.extend((changed[index].length != IMPOSSIBLE).then_some(changed));
            }
        }
        if room > 0 {
            // Each later wish takes one key at the most, so a few are enough, unless wishes must share a member.
            let mut spare = self.spare_members(object, seen, &plan, (keys, claim), wanted.len());
            spare.truncate(if room as usize >= wanted.len() { wanted.len() } else { usize::MAX });
            plans.extend(spare.into_iter().map(|member| [&plan[..], &[member]].concat()));
        }
        let whole = plans.into_iter().filter_map(|plan| self.plan_wanted(object, seen, plan, later));
        whole.min_by_key(|plan| length_of(plan))
    }

    /// Possible members with new keys of a set and values of a claim, shortest first: all that are named, and up to
    /// `most` of each class of other keys.
    pub fn spare_members(
        &mut self,
        object: &ObjectForm,
        seen: SeenKeys,
        plan: &[PlannedMember],
        (keys, claim): (TextSet, ClaimId),
        most: usize,
    ) -> Vec<PlannedMember> {
        let classes = self.key_classes(object);
        let texts = &mut self.meanings.claims.texts;
        let taken = plan.iter().fold(seen.listing, |taken, member| texts.with_word(taken, member.key));
        let (free, mut words) = (texts.without(keys, taken), object.names());
        let named = texts.listing(words.iter().copied());
        let unnamed = texts.without(free, named);
        words.retain(|&word| texts.holds(free, &texts.words.share(word)));
        for &(class, _) in classes.iter() {
            let set = texts.meet(&[class, unnamed]);
            words.extend(texts.some_of(set, most).iter().map(|key| texts.word(key)));
        }
        let mut spare = Vec::new();
        for key in words {
            let value = object.named_member(key, &mut self.meanings.claims);
            let value = self.meanings.claims.all(&[value, claim]);
            spare.extend(Some(self.planned(key, value)).filter(|member| member.length != IMPOSSIBLE));
        }
        spare.sort_unstable();
        spare
    }

    /// The sets of keys that the patterns of `object` treat alike, each with the claim that they make on a value.
    pub fn key_classes(&mut self, object: &ObjectForm) -> Arc<[KeyClass]> {
        let wishes = object.wanted.iter().map(|wanted| (wanted.0, ALWAYS));
        let rules: Vec<_> = object.every.iter().copied().chain(wishes).collect();
        if let Some(known) = self.classes.get(&rules) {
            return Arc::clone(known);
        }
        let claims = &mut self.meanings.claims;
        let mut classes = vec![(ANY_TEXT, ALWAYS)];
        for &(keys, value) in &rules {
            let mut parted = Vec::new();
            for &(class, claim) in &classes {
                parted.push((claims.texts.meet(&[class, keys]), claims.all(&[claim, value])));
                parted.push((claims.texts.without(class, keys), claim));
            }
            parted.retain(|&(class, _)| claims.texts.has_any(class));
            if parted.len() <= MOST_KEY_CLASSES {
                classes = parted;
            } else {
                self.meanings.unjudged.insert("patternProperties");
            }
        }
        Arc::clone(self.classes.entry(rules).or_insert(classes.into()))
    }

    /// The keys that `form` names, and those that it may take after `seen`, which may include some of `seen`.
    pub fn keys(&mut self, form: FormId, object: &ObjectForm, seen: SeenKeys) -> (TextSet, TextSet) {
        let (named, allowed) = self.keys.get(&form).copied().unwrap_or_else(|| self.possible_keys(object));
        self.keys.insert(form, (named, allowed));
        if object.max == UNBOUNDED {
            return (named, allowed);
        }
        let missing = self.missing(object, seen);
        let has_room = seen.count + (missing.len() as u32) < object.max;
        (named, if has_room { allowed } else { self.meanings.claims.texts.listing(missing) })
    }

    fn possible_keys(&mut self, object: &ObjectForm) -> (TextSet, TextSet) {
        let classes = self.key_classes(object);
        let live: Vec<_> = classes.iter().filter(|class| self.has_value(class.1)).map(|class| class.0).collect();
        let texts = &mut self.meanings.claims.texts;
        let covered = if live.len() == classes.len() { ANY_TEXT } else { texts.union(&live) };
        let mut void = object.names();
        let named = texts.listing(void.iter().copied());
        void.retain(|&key| {
            let value = object.named_member(key, &mut self.meanings.claims);
            value == NEVER || !self.has_value(value)
        });
        let texts = &mut self.meanings.claims.texts;
        let void = texts.listing(void);
        (named, texts.without(covered, void))
    }

    /// The keyword of `form` that is enforced only in part, if there is one.
    pub fn partly_enforced(&mut self, form: &ValueForm) -> Option<&'static str> {
        match form {
            ValueForm::Array(array) if array.is_unique && array.max > 1 => {
                let is_simple = array.first.is_empty() && array.wanted.is_empty() && array.min <= MOST_MADE_UP;
                let has_brackets = self.meanings.types(array.rest) & (ARRAY | OBJECT) != 0;
                (!is_simple || has_brackets).then_some("uniqueItems")
            }
            ValueForm::Object(object) if object.min > MOST_MADE_UP => Some("minProperties"),
            ValueForm::Object(object) if object.max < UNBOUNDED && !object.wanted.is_empty() => Some("maxProperties"),
            _ => None,
        }
    }
}
