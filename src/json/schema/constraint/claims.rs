//! What a schema says of one value, as a formula over simple facts.
//!
//! A fact about one type of value holds for every other type. `Unjudged` stands for a keyword that is left to the
//! validator. It is taken to hold and so is its negation, so a formula may allow too much but never too little.

use super::numbers::{Divisor, LEAST_INEXACT, NumberRule};
use super::patterns::UNBOUNDED;
use super::pool::{Pool, sorted};
use super::texts::{ANY_TEXT, NO_TEXT, TextSet, TextSets};
use crate::base::budget::deeper;
use rustc_hash::FxHashMap;
use serde_json::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct ClaimId(u32);

pub(super) const NEVER: ClaimId = ClaimId(0);
pub(super) const ALWAYS: ClaimId = ClaimId(1);

/// Types of values, one bit each.
pub(super) type TypeBits = u8;

pub(super) const NULL: TypeBits = 1;
pub(super) const TRUE: TypeBits = 2;
pub(super) const FALSE: TypeBits = 4;
pub(super) const NUMBER: TypeBits = 8;
pub(super) const STRING: TypeBits = 16;
pub(super) const ARRAY: TypeBits = 32;
pub(super) const OBJECT: TypeBits = 64;
pub(super) const ALL_TYPES: TypeBits = 127;
/// The types that have one value, with its text.
pub(super) const LITERALS: [(TypeBits, &str); 3] = [(NULL, "null"), (TRUE, "true"), (FALSE, "false")];

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Claim {
    Any(Vec<ClaimId>),
    All(Vec<ClaimId>),
    Not(ClaimId),
    /// The target of a reference, which is read when it is needed.
    Reference(usize),
    /// The same as its claim, which comes from this keyword.
    Under(&'static str, ClaimId),
    Unjudged(&'static str),
    /// It always holds. The number is that of some suggestions.
    Hint(usize),
    Types(TypeBits),
    Text(TextSet),
    Number(NumberRule),
    /// Each of these keys, if it is there, has a value of its claim.
    Members(Vec<(u32, ClaimId)>),
    Required(Vec<u32>),
    /// Every key is a string of the claim.
    Keys(ClaimId),
    /// Every member, or some member, whose key is in the set has a value of the claim.
    EveryMember(TextSet, ClaimId),
    SomeMember(TextSet, ClaimId),
    /// The first items, as far as they are there.
    FirstItems(Vec<ClaimId>),
    /// Every item, or some item, from an index on.
    EveryItem(usize, ClaimId),
    SomeItem(usize, ClaimId),
    Unique,
    /// The bounds on the size of an array or of an object.
    Count(TypeBits, u32, u32),
}

pub(super) struct Claims {
    pub pool: Pool<Claim>,
    pub texts: TextSets,
    negations: FxHashMap<ClaimId, ClaimId>,
}

impl Claims {
    pub fn new() -> Self {
        let mut claims = Self { pool: Pool::default(), texts: TextSets::new(), negations: FxHashMap::default() };
        claims.add(Claim::Any(Vec::new()));
        claims.add(Claim::All(Vec::new()));
        claims
    }

    pub fn get(&self, claim: ClaimId) -> std::sync::Arc<Claim> {
        self.pool.share(claim.0)
    }

    pub fn add(&mut self, claim: Claim) -> ClaimId {
        let further_bytes = match &claim {
            Claim::Text(ANY_TEXT) | Claim::EveryMember(NO_TEXT, _) | Claim::Count(_, 0, UNBOUNDED) => return ALWAYS,
            Claim::EveryMember(_, ALWAYS) | Claim::EveryItem(_, ALWAYS) | Claim::Types(ALL_TYPES) => return ALWAYS,
            Claim::Any(parts) | Claim::All(parts) | Claim::FirstItems(parts) => size_of_val(&parts[..]),
            Claim::Members(members) => size_of_val(&members[..]),
            Claim::Required(keys) => size_of_val(&keys[..]),
            _ => 0,
        };
        ClaimId(self.pool.add(claim, further_bytes))
    }

    pub fn all(&mut self, claims: &[ClaimId]) -> ClaimId {
        let parts = sorted(claims.iter().flat_map(|claim| match &self.pool[claim.0] {
            Claim::All(parts) => parts.iter().copied(),
            _ => std::slice::from_ref(claim).iter().copied(),
        }));
        let is_denied = |part: &ClaimId| match &self.pool[part.0] {
            Claim::Not(inner) => match &self.pool[inner.0] {
                Claim::All(inner) => inner.iter().all(|inner| parts.binary_search(inner).is_ok()),
                _ => parts.binary_search(inner).is_ok(),
            },
            _ => false,
        };
        match parts[..] {
            [only] => only,
            [NEVER, ..] => NEVER,
            _ if parts.iter().any(is_denied) => NEVER,
            _ => self.add(Claim::All(parts)),
        }
    }

    pub fn any(&mut self, claims: &[ClaimId]) -> ClaimId {
        let parts = sorted(claims.iter().copied().filter(|&claim| claim != NEVER));
        match parts[..] {
            [only] => only,
            [ALWAYS, ..] => ALWAYS,
            _ => self.add(Claim::Any(parts)),
        }
    }

    pub fn not(&mut self, claim: ClaimId) -> ClaimId {
        match self.pool[claim.0] {
            _ if claim == ALWAYS => NEVER,
            _ if claim == NEVER => ALWAYS,
            Claim::Not(inner) => inner,
            _ => self.add(Claim::Not(claim)),
        }
    }

    /// That a value has one of `types`, and that `facts` hold.
    pub fn typed(&mut self, types: TypeBits, facts: impl IntoIterator<Item = Claim>) -> ClaimId {
        let parts: Vec<_> = facts.into_iter().chain([Claim::Types(types)]).map(|fact| self.add(fact)).collect();
        self.all(&parts)
    }

    /// That a value is one of `values`.
    pub fn one_of(&mut self, values: &[Value]) -> ClaimId {
        let words: Vec<_> = values.iter().filter_map(Value::as_str).map(|text| self.texts.word(text)).collect();
        let mut ways: Vec<_> =
            values.iter().filter(|value| !value.is_string()).map(|value| self.equal(value)).collect();
        if !words.is_empty() {
            let listing = self.texts.listing(words);
            ways.push(self.typed(STRING, [Claim::Text(listing)]));
        }
        self.any(&ways)
    }

    fn equal(&mut self, value: &Value) -> ClaimId {
        match value {
            Value::Null => self.typed(NULL, []),
            Value::Bool(truth) => self.typed(if *truth { TRUE } else { FALSE }, []),
            Value::String(_) => self.one_of(std::slice::from_ref(value)),
            Value::Number(number) => {
                let value = number.as_f64().unwrap_or(0.0);
                let rule = Claim::Number(NumberRule { low: value, high: value, ..NumberRule::ANY });
                let doubt = (value.abs() >= LEAST_INEXACT).then_some(Claim::Unjudged("enum"));
                self.typed(NUMBER, doubt.into_iter().chain([rule]))
            }
            Value::Array(items) => {
                let count = Claim::Count(ARRAY, items.len() as u32, items.len() as u32);
                let items = items.iter().map(|item| deeper(|| self.equal(item))).collect();
                self.typed(ARRAY, [count, Claim::FirstItems(items)])
            }
            Value::Object(members) => {
                let member = |(key, value): (&String, _)| (self.texts.word(key), deeper(|| self.equal(value)));
                let members = sorted(members.iter().map(member));
                let keys: Vec<_> = members.iter().map(|member| member.0).collect();
                let count = Claim::Count(OBJECT, 0, keys.len() as u32);
                self.typed(OBJECT, [count, Claim::Required(keys), Claim::Members(members)])
            }
        }
    }

    /// The opposite of `claim`, which is no reference, with the negation moved inward by one step.
    pub fn negation(&mut self, claim: ClaimId) -> ClaimId {
        if let Some(&known) = self.negations.get(&claim) {
            return known;
        }
        let negation = match &*self.get(claim) {
            Claim::Any(parts) => {
                let parts: Vec<_> = parts.iter().map(|&part| self.not(part)).collect();
                self.all(&parts)
            }
            Claim::All(parts) => {
                let parts: Vec<_> = parts.iter().map(|&part| self.not(part)).collect();
                self.any(&parts)
            }
            &Claim::Not(inner) => inner,
            &Claim::Under(keyword, inner) => {
                let inner = self.not(inner);
                self.add(Claim::Under(keyword, inner))
            }
            Claim::Unjudged(_) => claim,
            Claim::Reference(_) => self.add(Claim::Unjudged("$ref")),
            Claim::Hint(_) => NEVER,
            Claim::Types(types) => self.add(Claim::Types(ALL_TYPES & !types)),
            fact => {
                let (types, breaches) = self.breaches(fact);
                let ways: Vec<_> = breaches.into_iter().map(|breach| self.typed(types, breach)).collect();
                self.any(&ways)
            }
        };
        self.negations.insert(claim, negation);
        negation
    }

    /// The type that `fact` is about, and each way for it to be false.
    fn breaches(&mut self, fact: &Claim) -> (TypeBits, Vec<Vec<Claim>>) {
        match *fact {
            Claim::Text(set) => (STRING, vec![vec![Claim::Text(self.texts.not(set))]]),
            Claim::Number(ref rule) => (NUMBER, number_breaches(rule)),
            Claim::Members(ref members) => {
                let breach =
                    |&(key, value)| vec![Claim::Required(vec![key]), Claim::Members(vec![(key, self.not(value))])];
                (OBJECT, members.iter().map(breach).collect())
            }
            Claim::Required(ref keys) => {
                (OBJECT, keys.iter().map(|&key| vec![Claim::Members(vec![(key, NEVER)])]).collect())
            }
            Claim::Keys(_) => {
                (OBJECT, vec![vec![Claim::Count(OBJECT, 1, UNBOUNDED), Claim::Unjudged("propertyNames")]])
            }
            Claim::EveryMember(keys, value) => (OBJECT, vec![vec![Claim::SomeMember(keys, self.not(value))]]),
            Claim::SomeMember(keys, value) => (OBJECT, vec![vec![Claim::EveryMember(keys, self.not(value))]]),
            Claim::FirstItems(ref items) => {
                let breach = |(index, &item)| {
                    let items = std::iter::repeat_n(ALWAYS, index).chain([self.not(item)]).collect();
                    vec![Claim::Count(ARRAY, index as u32 + 1, UNBOUNDED), Claim::FirstItems(items)]
                };
                (ARRAY, items.iter().enumerate().map(breach).collect())
            }
            Claim::EveryItem(from, item) => (ARRAY, vec![vec![Claim::SomeItem(from, self.not(item))]]),
            Claim::SomeItem(from, item) => (ARRAY, vec![vec![Claim::EveryItem(from, self.not(item))]]),
            Claim::Count(types, min, max) => {
                let fewer = (min > 0).then(|| vec![Claim::Count(types, 0, min - 1)]);
                let more = (max < UNBOUNDED).then(|| vec![Claim::Count(types, max + 1, UNBOUNDED)]);
                (types, fewer.into_iter().chain(more).collect())
            }
            _ => (ARRAY, vec![vec![Claim::Count(ARRAY, 2, UNBOUNDED), Claim::Unjudged("uniqueItems")]]),
        }
    }
}

fn number_breaches(rule: &NumberRule) -> Vec<Vec<Claim>> {
    let below = (rule.low > f64::MIN).then(|| NumberRule { high: rule.low.next_down(), ..NumberRule::ANY });
    let above = (rule.high < f64::MAX).then(|| NumberRule { low: rule.high.next_up(), ..NumberRule::ANY });
    let undivided = rule.divisor.map(|divisor| NumberRule { non_divisors: vec![divisor], ..NumberRule::ANY });
    let divided = |&divisor: &Divisor| NumberRule { divisor: Some(divisor), ..NumberRule::ANY };
    let rules = [below, above, undivided].into_iter().flatten().chain(rule.non_divisors.iter().map(divided));
    let spelling = rule.is_bare.then(|| vec![Claim::Unjudged("type")]);
    rules.map(|rule| vec![Claim::Number(rule)]).chain(spelling).collect()
}
