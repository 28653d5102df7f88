//! What a claim allows, one type at a time: a set of strings, or a list of forms of which a value must have one.
//!
//! Where a list would grow too long a conjunct is left out, and its keyword is noted as unjudged.

use super::claims::{ALL_TYPES, ALWAYS, ARRAY, Claim, ClaimId, Claims, NEVER, NUMBER, OBJECT, STRING, TypeBits};
use super::forms::ValueForm;
use super::keywords::SchemaSource;
use super::pool::{ENTRY_BYTES, Pool, sorted};
use super::texts::{ANY_TEXT, NO_TEXT, TextSet};
use crate::base::budget::deeper;
use crate::json::schema::Schema;
use crate::limits;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;
use std::collections::BTreeSet;
use std::sync::Arc;

/// Conjuncts may multiply the forms of a value up to this many, and a union may have that many.
const MOST_CROSSED_FORMS: usize = 64;
const MOST_UNITED_FORMS: usize = 2_048;
/// The pairs of forms that are tried for one conjunct.
const MOST_PAIRS: usize = 4_096;
/// A form asks for at most this many members or items that are only known to exist, and not beyond so many listed items.
const MOST_WANTED: usize = 3;
const MOST_ITEMS_BEFORE_WANTED: usize = 8;

pub(super) type FormId = u32;

pub(super) struct Meanings {
    pub source: SchemaSource,
    pub claims: Claims,
    pub root: ClaimId,
    pub forms: Pool<ValueForm>,
    types: FxHashMap<ClaimId, TypeBits>,
    strings: FxHashMap<ClaimId, TextSet>,
    lists: FxHashMap<(ClaimId, TypeBits), Arc<[FormId]>>,
    list_bytes: usize,
    /// The keywords that have been left to the validator so far.
    pub unjudged: BTreeSet<&'static str>,
}

impl Meanings {
    pub fn new(schema: Schema) -> Self {
        let (mut source, mut claims) = (SchemaSource::new(schema), Claims::new());
        Self {
            root: source.root(&mut claims),
            source,
            claims,
            forms: Pool::default(),
            types: FxHashMap::default(),
            strings: FxHashMap::default(),
            lists: FxHashMap::default(),
            list_bytes: 0,
            unjudged: BTreeSet::new(),
        }
    }

    pub fn bytes(&self) -> usize {
        self.claims.pool.bytes + self.claims.texts.bytes() + self.forms.bytes + self.list_bytes
    }

    pub fn number_form(&mut self, form: ValueForm) -> FormId {
        let further_bytes = form.further_bytes();
        self.forms.add(form, further_bytes)
    }

    /// The claim that a reference, a negation or a keyword's wrapper comes down to.
    fn unwrapped(&mut self, claim: &Claim) -> Option<ClaimId> {
        Some(match *claim {
            Claim::Reference(index) => self.source.target(index, &mut self.claims),
            Claim::Under(_, inner) => inner,
            Claim::Not(inner) => match *self.claims.get(inner) {
                Claim::Reference(index) => {
                    let target = self.source.target(index, &mut self.claims);
                    self.claims.not(target)
                }
                _ => self.claims.negation(inner),
            },
            _ => return None,
        })
    }

    /// The types that a value of `claim` may have. For `null`, `true` and `false` that is all there is to know.
    pub fn types(&mut self, claim: ClaimId) -> TypeBits {
        if let Some(&known) = self.types.get(&claim) {
            return known;
        }
        // A reference that leads back here, with no value read on the way, rules nothing out.
        self.types.insert(claim, ALL_TYPES);
        let types = deeper(|| match &*self.claims.get(claim) {
            Claim::All(parts) => parts.iter().fold(ALL_TYPES, |types, &part| types & self.types(part)),
            Claim::Any(parts) => parts.iter().fold(0, |types, &part| types | self.types(part)),
            &Claim::Types(types) => types,
            // These keywords are not about one type.
            &Claim::Unjudged(keyword) if keyword.starts_with('$') || keyword == "oneOf" => {
                self.unjudged.insert(keyword);
                ALL_TYPES
            }
            other => self.unwrapped(other).map_or(ALL_TYPES, |inner| self.types(inner)),
        });
        self.types.insert(claim, types);
        types
    }

    /// Whether `claim` plainly holds for every value of `kind`.
    fn is_idle(&mut self, claim: ClaimId, kind: TypeBits) -> bool {
        match &*self.claims.get(claim) {
            Claim::Types(types) => types & kind != 0,
            &Claim::Not(inner) => self.types(inner) & kind == 0,
            Claim::Any(parts) => parts.iter().any(|&part| deeper(|| self.is_idle(part, kind))),
            _ => claim == ALWAYS,
        }
    }

    /// The strings that `claim` allows.
    pub fn strings(&mut self, claim: ClaimId) -> TextSet {
        if let Some(&known) = self.strings.get(&claim) {
            return known;
        }
        self.strings.insert(claim, ANY_TEXT);
        let set = deeper(|| match &*self.claims.get(claim) {
            _ if self.types(claim) & STRING == 0 => NO_TEXT,
            _ if self.is_idle(claim, STRING) => ANY_TEXT,
            Claim::All(parts) => {
                let sets: Vec<_> = parts.iter().map(|&part| self.strings(part)).collect();
                self.claims.texts.meet(&sets)
            }
            Claim::Any(parts) => {
                let sets: Vec<_> = parts.iter().map(|&part| self.strings(part)).collect();
                self.claims.texts.union(&sets)
            }
            &Claim::Text(set) => set,
            &Claim::Unjudged(keyword) => {
                self.unjudged.insert(keyword);
                ANY_TEXT
            }
            other => self.unwrapped(other).map_or(ANY_TEXT, |inner| self.strings(inner)),
        });
        self.strings.insert(claim, set);
        set
    }

    /// The forms of the numbers, the arrays or the objects that `claim` allows. Some may turn out to hold no value.
    pub fn forms_of(&mut self, claim: ClaimId, kind: TypeBits) -> Arc<[FormId]> {
        self.forms_under("allOf", claim, kind)
    }

    /// The same, where `keyword` is to blame for what is left out.
    fn forms_under(&mut self, keyword: &'static str, claim: ClaimId, kind: TypeBits) -> Arc<[FormId]> {
        if let Some(known) = self.lists.get(&(claim, kind)) {
            return Arc::clone(known);
        }
        let any = self.number_form(ValueForm::any(kind));
        self.lists.insert((claim, kind), Arc::new([any]));
        let forms = deeper(|| match &*self.claims.get(claim) {
            _ if self.types(claim) & kind == 0 => Vec::new(),
            _ if self.is_idle(claim, kind) => vec![any],
            Claim::All(parts) => self.cross(keyword, parts, kind, any),
            Claim::Any(parts) => {
                let forms = sorted(parts.iter().flat_map(|&part| self.forms_under(keyword, part, kind).to_vec()));
                self.unjudged.extend((forms.len() > MOST_UNITED_FORMS).then_some(keyword));
                if forms.len() > MOST_UNITED_FORMS || forms.contains(&any) { vec![any] } else { forms }
            }
            &Claim::Under(keyword, inner) => self.forms_under(keyword, inner, kind).to_vec(),
            &Claim::Unjudged(keyword) => {
                self.unjudged.insert(keyword);
                vec![any]
            }
            &Claim::Keys(names) if kind == OBJECT => {
                let allowed = self.strings(names);
                let fact = Claim::EveryMember(self.claims.texts.not(allowed), NEVER);
                vec![self.number_form(ValueForm::of(&fact, kind))]
            }
            other => match self.unwrapped(other) {
                Some(inner) => self.forms_under(keyword, inner, kind).to_vec(),
                None => self.settle(keyword, ValueForm::of(other, kind)).into_iter().collect(),
            },
        });
        let forms: Arc<[FormId]> = forms.into();
        self.list_bytes += size_of_val(&*forms) + ENTRY_BYTES;
        self.lists.insert((claim, kind), Arc::clone(&forms));
        forms
    }

    /// The forms that satisfy all of `parts`. Denials come last, since by then most of them hold anyway.
    fn cross(&mut self, keyword: &'static str, parts: &[ClaimId], kind: TypeBits, any: FormId) -> Vec<FormId> {
        let mut order = Vec::new();
        for &part in parts {
            let (denied, blamed) = match *self.claims.get(part) {
                Claim::Not(denied) => (Some(denied), keyword),
                Claim::Under(own, _) => (None, own),
                _ => (None, keyword),
            };
            let width = if denied.is_some() { usize::MAX } else { self.forms_under(keyword, part, kind).len() };
            order.push((width, part, denied, blamed));
        }
        order.sort_unstable();
        let mut forms = vec![any];
        for (_, part, denied, blamed) in order {
            match self.narrow(blamed, &forms, part, denied, kind) {
                Some(narrowed) => forms = narrowed,
                None => drop(self.unjudged.insert(blamed)),
            }
        }
        forms
    }

    /// The forms that have one of `forms` and satisfy `part`, which may be the denial of a claim. `None` for too many.
    fn narrow(
        &mut self,
        keyword: &'static str,
        forms: &[FormId],
        part: ClaimId,
        denied: Option<ClaimId>,
        kind: TypeBits,
    ) -> Option<Vec<FormId>> {
        let (mut narrowed, mut pairs) = (FxHashSet::default(), 0);
        for &form in forms {
            if let Some(denied) = denied {
                let unwanted = self.forms_under(keyword, denied, kind);
                pairs += unwanted.len();
                if unwanted.iter().all(|&other| self.meet(keyword, form, other).is_none()) {
                    narrowed.insert(form);
                    continue;
                }
            }
            let others = self.forms_under(keyword, part, kind);
            pairs += others.len();
            let is_crowded = others.len() > 1 && self.bytes() > limits::SCHEMA_AUTOMATON_BYTES;
            if pairs > MOST_PAIRS || is_crowded {
                return None;
            }
            let met: Vec<_> = others.iter().filter_map(|&other| self.meet(keyword, form, other)).collect();
            narrowed.extend(if met.contains(&form) { vec![form] } else { met });
            if narrowed.len() > MOST_CROSSED_FORMS.max(forms.len()).max(others.len()) {
                return None;
            }
        }
        Some(sorted(narrowed))
    }

    fn meet(&mut self, keyword: &'static str, one: FormId, other: FormId) -> Option<FormId> {
        let both = self.forms[one].meet(&self.forms[other], &mut self.claims)?;
        self.settle(keyword, both)
    }

    /// The number of `form`, unless a glance shows that it holds no value.
    fn settle(&mut self, keyword: &'static str, mut form: ValueForm) -> Option<FormId> {
        let is_cut = match &mut form {
            ValueForm::Number(_) => false,
            ValueForm::Array(array) => {
                let needed = (array.min as usize).min(array.first.len() + 1);
                if (0..needed).any(|index| self.is_plainly_void(array.item(index))) {
                    return None;
                }
                let is_far = |wanted: &(usize, _)| wanted.0.max(array.first.len()) > MOST_ITEMS_BEFORE_WANTED;
                let kept = if array.wanted.iter().any(is_far) { 0 } else { MOST_WANTED };
                array.wanted.drain(kept.min(array.wanted.len())..).count() > 0
            }
            ValueForm::Object(object) => {
                for &key in &object.required {
                    let value = object.named_member(key, &mut self.claims);
                    if self.is_plainly_void(value) {
                        return None;
                    }
                }
                object.wanted.drain(MOST_WANTED.min(object.wanted.len())..).count() > 0
            }
        };
        self.unjudged.extend(is_cut.then_some(keyword));
        Some(self.number_form(form))
    }

    /// Whether `claim` allows no array or object by its types, and no other value either.
    fn is_plainly_void(&mut self, claim: ClaimId) -> bool {
        self.types(claim) & (ARRAY | OBJECT) == 0 && !self.has_scalar(claim)
    }

    /// The numbers of the suggestions that come with `claim`.
    pub fn hints(&mut self, claim: ClaimId) -> Vec<usize> {
        let (mut hints, mut pending, mut seen) = (Vec::new(), vec![claim], FxHashSet::default());
        while let Some(claim) = pending.pop() {
            match &*self.claims.get(claim) {
                _ if !seen.insert(claim) => {}
                Claim::All(parts) | Claim::Any(parts) => pending.extend(parts.iter().rev()),
                &Claim::Hint(hint) => hints.push(hint),
                Claim::Not(_) => {}
                other => pending.extend(self.unwrapped(other)),
            }
        }
        hints
    }

    /// The default, listed and example values of `claim`, which need not all satisfy it.
    pub fn suggested(&mut self, claim: ClaimId) -> Vec<Value> {
        self.hints(claim).into_iter().flat_map(|hint| self.source.hints[hint].values.clone()).collect()
    }

    pub fn has_scalar(&mut self, claim: ClaimId) -> bool {
        if self.types(claim) & !(ARRAY | OBJECT | STRING | NUMBER) != 0 {
            return true;
        }
        let strings = self.strings(claim);
        self.claims.texts.has_any(strings) || self.number_ending(claim, "").is_some()
    }

    /// A short text that makes `typed` a number of `claim`.
    pub fn number_ending(&mut self, claim: ClaimId, typed: &str) -> Option<String> {
        let forms = self.forms_of(claim, NUMBER);
        let ending = |&form: &FormId| match &self.forms[form] {
            ValueForm::Number(rule) => rule.ending(typed),
            _ => None,
        };
        forms.iter().filter_map(ending).min_by_key(String::len)
    }

    pub fn takes_number(&mut self, claim: ClaimId, text: &str) -> bool {
        let forms = self.forms_of(claim, NUMBER);
        forms.iter().any(|&form| matches!(&self.forms[form], ValueForm::Number(rule) if rule.takes(text)))
    }
}
