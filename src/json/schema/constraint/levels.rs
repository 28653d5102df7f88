//! The open brackets of a text, each with the forms that its value may still have.
//!
//! All branches of a union are followed at once, so a text has one stack, however the schema nests.

use super::claims::{ALWAYS, ARRAY, ClaimId, OBJECT, TypeBits};
use super::forms::{ObjectForm, ValueForm};
use super::meaning::FormId;
use super::patterns::UNBOUNDED;
use super::pool::{ENTRY_BYTES, Pool, sorted};
use super::sizes::{IMPOSSIBLE, NO_KEYS, SeenKeys, Sizes, total};
use super::texts::{ANY_TEXT, NO_TEXT, TextSet};
use crate::base::budget::deeper;
use rustc_hash::FxHashMap;
use serde_json::Value;
use std::sync::Arc;

pub(super) type LevelId = u32;

/// The level of the whole document.
pub(super) const TOP: LevelId = 0;

/// One way to read an open array or object. Each can be finished.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Strand {
    /// The claim of the level around it that this way satisfies.
    pub owner: ClaimId,
    /// The form of what comes after the value that is being read, if one is.
    pub form: FormId,
    /// The claim on that value.
    pub inner: ClaimId,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct OpenLevel {
    pub outer: LevelId,
    /// An array, an object, or neither at the top.
    pub kind: TypeBits,
    pub strands: Vec<Strand>,
    pub seen: SeenKeys,
}

impl OpenLevel {
    /// The claims of which the value that is being read must satisfy one.
    pub fn inners(&self) -> Vec<ClaimId> {
        sorted(self.strands.iter().map(|strand| strand.inner))
    }
}

pub(super) struct Levels {
    pub sizes: Sizes,
    pub pool: Pool<OpenLevel>,
    /// For each strand of a level, the length of the text that closes it and those around it.
    tails: FxHashMap<LevelId, Arc<[u64]>>,
    items: FxHashMap<LevelId, Option<LevelId>>,
    key_sets: FxHashMap<LevelId, Arc<[TextSet]>>,
}

impl Levels {
    pub fn new(sizes: Sizes) -> Self {
        let strands = vec![Strand { owner: ALWAYS, form: 0, inner: sizes.meanings.root }];
        let (tails, items, key_sets) = Default::default();
        let mut levels = Self { sizes, pool: Pool::default(), tails, items, key_sets };
        levels.add(OpenLevel { outer: TOP, kind: 0, strands, seen: NO_KEYS });
        levels
    }

    pub fn bytes(&self) -> usize {
        self.pool.bytes + self.sizes.meanings.bytes() + (self.tails.len() + self.key_sets.len()) * ENTRY_BYTES
    }

    pub fn add(&mut self, mut level: OpenLevel) -> Option<LevelId> {
        level.strands = sorted(level.strands);
        let further_bytes = size_of_val(&level.strands[..]);
        (!level.strands.is_empty()).then(|| self.pool.add(level, further_bytes))
    }

    /// The kinds of the brackets that are open at `level`, outermost first.
    pub fn stack(&self, level: LevelId) -> Vec<TypeBits> {
        let open = std::iter::successors(Some(level), |&level| Some(self.pool[level].outer));
        let mut kinds: Vec<_> = open.take_while(|&level| level != TOP).map(|level| self.pool[level].kind).collect();
        kinds.reverse();
        kinds
    }

    /// The level inside a bracket of `kind`, which begins the value that `outer` awaits.
    pub fn open(&mut self, outer: LevelId, kind: TypeBits) -> Option<LevelId> {
        let mut strands = Vec::new();
        for owner in self.pool[outer].inners() {
            let forms = self.sizes.meanings.forms_of(owner, kind);
            let possible = forms.iter().filter(|&&form| self.sizes.rest(form, NO_KEYS) != IMPOSSIBLE);
            strands.extend(possible.map(|&form| Strand { owner, form, inner: ALWAYS }));
        }
        self.add(OpenLevel { outer, kind, strands, seen: NO_KEYS })
    }

    /// The level around `level`, after the closing bracket.
    pub fn close(&mut self, level: LevelId) -> Option<LevelId> {
        let level = self.pool.share(level);
        let done = level.strands.iter().filter(|strand| self.sizes.rest(strand.form, level.seen) == 0);
        let satisfied = sorted(done.map(|strand| strand.owner));
        self.finish(level.outer, &satisfied, None)
    }

    /// `level` after a value that satisfies these of its claims. A unique array needs to know a `scalar`.
    pub fn finish(&mut self, level: LevelId, satisfied: &[ClaimId], scalar: Option<&Value>) -> Option<LevelId> {
        if level == TOP || satisfied.is_empty() {
            return (!satisfied.is_empty()).then_some(TOP);
        }
        let level = self.pool.share(level);
        let mut strands = Vec::new();
        for strand in level.strands.iter().filter(|strand| satisfied.contains(&strand.inner)) {
            let mut form = strand.form;
            if let (ValueForm::Array(array), Some(item)) = (&*self.sizes.meanings.forms.share(form), scalar)
                && array.is_unique
            {
                let after = ValueForm::Array(self.sizes.after_unique(array, item));
                form = self.sizes.meanings.number_form(after);
                if self.sizes.rest(form, NO_KEYS) == IMPOSSIBLE {
                    continue;
                }
            }
            strands.push(Strand { form, inner: ALWAYS, ..*strand });
        }
        self.add(OpenLevel { strands, ..*level })
    }

    pub fn is_unique(&self, level: LevelId) -> bool {
        let (level, forms) = (&self.pool[level], &self.sizes.meanings.forms);
        let is_unique = |strand: &Strand| matches!(&forms[strand.form], ValueForm::Array(array) if array.is_unique);
        level.kind == ARRAY && level.strands.iter().any(is_unique)
    }

    /// The array of `level` as it awaits one more item.
    pub fn await_item(&mut self, id: LevelId) -> Option<LevelId> {
        if let Some(&known) = self.items.get(&id) {
            return known;
        }
        let level = self.pool.share(id);
        let mut strands = Vec::new();
        for strand in &level.strands {
            let ValueForm::Array(array) = &*self.sizes.meanings.forms.share(strand.form) else { continue };
            for (inner, after) in array.ways_on(&mut self.sizes.meanings.claims) {
                let form = self.sizes.meanings.number_form(ValueForm::Array(after));
                if self.sizes.has_value(inner) && self.sizes.rest(form, NO_KEYS) != IMPOSSIBLE {
                    strands.push(Strand { form, inner, ..*strand });
                }
            }
        }
        let awaiting = self.add(OpenLevel { strands, ..*level });
        self.items.insert(id, awaiting);
        awaiting
    }

    /// The sets that follow the next key of the object of `level`: first the keys that can stand there, then those that
    /// are named, and then each set that a form asks about.
    pub fn key_sets(&mut self, id: LevelId) -> Arc<[TextSet]> {
        if let Some(known) = self.key_sets.get(&id) {
            return Arc::clone(known);
        }
        let level = self.pool.share(id);
        let (mut named, mut allowed, mut asked) = (Vec::new(), Vec::new(), Vec::new());
        for strand in &level.strands {
            let ValueForm::Object(object) = &*self.sizes.meanings.forms.share(strand.form) else { continue };
            let own = self.sizes.keys(strand.form, object, level.seen);
            named.push(own.0);
            allowed.push(own.1);
            asked.extend(object.every.iter().chain(&object.wanted).map(|rule| rule.0));
        }
        let texts = &mut self.sizes.meanings.claims.texts;
        let allowed = texts.union(&allowed);
        let fresh = Some(texts.without(allowed, level.seen.listing)).filter(|&fresh| texts.has_any(fresh));
        let sets = [fresh.unwrap_or(NO_TEXT), texts.union(&named)].into_iter().chain(sorted(asked)).collect();
        Arc::clone(self.key_sets.entry(id).or_insert(sets))
    }

    /// The object of `level` as it awaits the value of a key. `matched` has those of its key sets that hold the key,
    /// and `word` is the key unless it is forgotten.
    pub fn await_value(&mut self, level: LevelId, word: Option<u32>, matched: &[TextSet]) -> Option<LevelId> {
        let level = self.pool.share(level);
        let texts = &mut self.sizes.meanings.claims.texts;
        let listing = word.map_or(level.seen.listing, |word| texts.with_word(level.seen.listing, word));
        let seen = SeenKeys { listing, count: level.seen.count + 1 };
        let mut strands = Vec::new();
        for strand in &level.strands {
            let ValueForm::Object(object) = &*self.sizes.meanings.forms.share(strand.form) else { continue };
            let claims = &mut self.sizes.meanings.claims;
            let is_in = |keys| keys == ANY_TEXT || matched.contains(&keys);
            let mut ways = vec![(object.member(word, claims, |_, keys| is_in(keys)), object.wanted.clone())];
            for wish in object.wanted.iter().filter(|wish| is_in(wish.0)) {
                let others = |wishes: &[_]| wishes.iter().copied().filter(|other| other != wish).collect();
                let met: Vec<_> = ways.iter().map(|way| (claims.all(&[way.0, wish.1]), others(&way.1))).collect();
                ways.extend(met);
            }
            // One more member can only harm a form that has wishes or little room.
            let is_safe = object.wanted.is_empty() && object.max == UNBOUNDED;
            for (inner, wanted) in ways {
                let form = match wanted == object.wanted {
                    true => strand.form,
                    false => {
                        self.sizes.meanings.number_form(ValueForm::Object(ObjectForm { wanted, ..object.clone() }))
                    }
                };
                if self.sizes.has_value(inner) && (is_safe || self.sizes.rest(form, seen) != IMPOSSIBLE) {
                    strands.push(Strand { form, inner, ..*strand });
                }
            }
        }
        self.add(OpenLevel { outer: level.outer, kind: OBJECT, strands, seen })
    }

    pub fn tails(&mut self, id: LevelId) -> Arc<[u64]> {
        if let Some(known) = self.tails.get(&id) {
            return Arc::clone(known);
        }
        let level = self.pool.share(id);
        let tail = |strand: &Strand| match id {
            TOP => 0,
            _ => total(
                total(self.sizes.rest(strand.form, level.seen), 1),
                deeper(|| self.tail(level.outer, strand.owner)),
            ),
        };
        let tails = level.strands.iter().map(tail).collect();
        Arc::clone(self.tails.entry(id).or_insert(tails))
    }

    /// The length of the text that ends the document after a value of `inner`, which `level` awaits.
    pub fn tail(&mut self, level: LevelId, inner: ClaimId) -> u64 {
        let tails = self.tails(level);
        let strands = self.pool[level].strands.iter().zip(tails.iter());
        strands.filter(|(strand, _)| strand.inner == inner).map(|(_, &tail)| tail).min().unwrap_or(IMPOSSIBLE)
    }
}
