//! The simple ways for a number, an array or an object to satisfy a claim, and how two of them combine.

use super::claims::{ALWAYS, ARRAY, Claim, ClaimId, Claims, NEVER, NUMBER, OBJECT, TypeBits};
use super::numbers::NumberRule;
use super::patterns::UNBOUNDED;
use super::pool::sorted;
use super::texts::{NO_TEXT, TextSet, one_less};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum ValueForm {
    Number(NumberRule),
    Array(ArrayForm),
    Object(ObjectForm),
}

/// What is asked of the items that are still to come.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct ArrayForm {
    pub first: Vec<ClaimId>,
    pub rest: ClaimId,
    pub min: u32,
    pub max: u32,
    /// For each of these, some item from the index on satisfies the claim.
    pub wanted: Vec<(usize, ClaimId)>,
    pub is_unique: bool,
    /// The strings that a unique array has had, and that an item is none of its other scalars.
    pub taken: TextSet,
    pub untaken: ClaimId,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct ObjectForm {
    /// In the order of their keys' numbers, as is `required`.
    pub members: Vec<(u32, ClaimId)>,
    pub required: Vec<u32>,
    /// Every member whose key is in the set satisfies the claim.
    pub every: Vec<(TextSet, ClaimId)>,
    /// Some member whose key is in the set satisfies the claim.
    pub wanted: Vec<(TextSet, ClaimId)>,
    pub min: u32,
    pub max: u32,
}

const ANY_ARRAY: ArrayForm = ArrayForm {
    first: Vec::new(),
    rest: ALWAYS,
    min: 0,
    max: UNBOUNDED,
    wanted: Vec::new(),
    is_unique: false,
    taken: NO_TEXT,
    untaken: ALWAYS,
};
const ANY_OBJECT: ObjectForm = ObjectForm {
    members: Vec::new(),
    required: Vec::new(),
    every: Vec::new(),
    wanted: Vec::new(),
    min: 0,
    max: UNBOUNDED,
};

impl ValueForm {
    /// Any value of `kind`, which is one of the three types that have forms.
    pub fn any(kind: TypeBits) -> Self {
        match kind {
            NUMBER => Self::Number(NumberRule::ANY),
            ARRAY => Self::Array(ANY_ARRAY),
            _ => Self::Object(ANY_OBJECT),
        }
    }

    /// The values of `kind` for which a simple `fact` holds.
    pub fn of(fact: &Claim, kind: TypeBits) -> Self {
        match (kind, fact) {
            (NUMBER, Claim::Number(rule)) => Self::Number(rule.clone()),
            (ARRAY, Claim::FirstItems(first)) => Self::Array(ArrayForm { first: first.clone(), ..ANY_ARRAY }),
            (ARRAY, &Claim::EveryItem(from, rest)) => {
                Self::Array(ArrayForm { first: vec![ALWAYS; from], rest, ..ANY_ARRAY })
            }
            (ARRAY, &Claim::SomeItem(from, item)) => Self::Array(ArrayForm { wanted: vec![(from, item)], ..ANY_ARRAY }),
            (ARRAY, Claim::Unique) => Self::Array(ArrayForm { is_unique: true, ..ANY_ARRAY }),
            (ARRAY, &Claim::Count(ARRAY, min, max)) => Self::Array(ArrayForm { min, max, ..ANY_ARRAY }),
            (OBJECT, &Claim::Count(OBJECT, min, max)) => Self::Object(ObjectForm { min, max, ..ANY_OBJECT }),
            (OBJECT, Claim::Members(members)) => Self::Object(ObjectForm { members: members.clone(), ..ANY_OBJECT }),
            (OBJECT, Claim::Required(keys)) => Self::Object(ObjectForm { required: keys.clone(), ..ANY_OBJECT }),
            (OBJECT, &Claim::EveryMember(keys, value)) => {
                Self::Object(ObjectForm { every: vec![(keys, value)], ..ANY_OBJECT })
            }
            (OBJECT, &Claim::SomeMember(keys, value)) => {
                Self::Object(ObjectForm { wanted: vec![(keys, value)], ..ANY_OBJECT })
            }
            _ => Self::any(kind),
        }
    }

    /// The values of both forms. `None` if their bounds already leave none.
    pub fn meet(&self, other: &Self, claims: &mut Claims) -> Option<Self> {
        match (self, other) {
            (Self::Number(one), Self::Number(other)) => one.meet(other).map(Self::Number),
            (Self::Array(one), Self::Array(other)) => one.meet(other, claims).map(Self::Array),
            (Self::Object(one), Self::Object(other)) => one.meet(other, claims).map(Self::Object),
            _ => None,
        }
    }

    /// The claims that it makes on items or members.
    pub fn inner_claims(&self, claims: &mut Claims) -> Vec<ClaimId> {
        let (mut inner, wishes): (Vec<_>, Vec<_>) = match self {
            Self::Number(_) => return Vec::new(),
            Self::Array(array) => {
                ([&array.first[..], &[array.rest]].concat(), array.wanted.iter().map(|wish| wish.1).collect())
            }
            Self::Object(object) => {
                let named = object.names().into_iter().map(|key| object.named_member(key, claims));
                (
                    named.chain(object.every.iter().map(|rule| rule.1)).collect(),
                    object.wanted.iter().map(|wish| wish.1).collect(),
                )
            }
        };
        inner.extend(wishes);
        inner
    }

    pub fn further_bytes(&self) -> usize {
        match self {
            Self::Number(rule) => size_of_val(&rule.non_divisors[..]),
            Self::Array(array) => size_of_val(&array.first[..]),
            Self::Object(object) => size_of_val(&object.members[..]) + size_of_val(&object.required[..]),
        }
    }
}

impl ArrayForm {
    pub fn item(&self, index: usize) -> ClaimId {
        self.first.get(index).copied().unwrap_or(self.rest)
    }

    fn meet(&self, other: &Self, claims: &mut Claims) -> Option<Self> {
        let (min, max) = (self.min.max(other.min), self.max.min(other.max));
        let listed = 0..self.first.len().max(other.first.len());
        (min <= max).then(|| Self {
            first: listed.map(|index| claims.all(&[self.item(index), other.item(index)])).collect(),
            rest: claims.all(&[self.rest, other.rest]),
            wanted: sorted(self.wanted.iter().chain(&other.wanted).copied()),
            is_unique: self.is_unique || other.is_unique,
            min,
            max,
            ..ANY_ARRAY
        })
    }

    /// Each way to take one more item: the claim on it, and the form of the items after it.
    pub fn ways_on(&self, claims: &mut Claims) -> Vec<(ClaimId, Self)> {
        let fresh = Claim::Text(claims.texts.not(self.taken));
        let fresh = claims.add(fresh);
        let item = claims.all(&[self.item(0), fresh, self.untaken]);
        if self.max == 0 || item == NEVER {
            return Vec::new();
        }
        let first = self.first.get(1..).unwrap_or_default().to_vec();
        let (min, max) = (self.min.saturating_sub(1), one_less(self.max));
        let mut ways = vec![(item, Self { first, min, max, wanted: Vec::new(), ..*self })];
        for &(from, wanted) in &self.wanted {
            let met = ways.iter().filter(|_| from == 0).map(|way| (claims.all(&[way.0, wanted]), way.1.clone()));
            let met: Vec<_> = met.collect();
            ways.iter_mut().for_each(|way| way.1.wanted.push((from.saturating_sub(1), wanted)));
            ways.extend(met);
        }
        ways
    }
}

impl ObjectForm {
    /// The keys that it names.
    pub fn names(&self) -> Vec<u32> {
        sorted(self.members.iter().map(|member| member.0).chain(self.required.iter().copied()))
    }

    /// The claim on the value of a key. `word` is its number, if it has one, and `is_in` tells the sets that hold it.
    pub fn member(
        &self,
        word: Option<u32>,
        claims: &mut Claims,
        is_in: impl Fn(&mut Claims, TextSet) -> bool,
    ) -> ClaimId {
        let place = word.and_then(|word| self.members.binary_search_by_key(&word, |member| member.0).ok());
        let named = place.map_or(ALWAYS, |place| self.members[place].1);
        let with =
            |claim, &(keys, value): &(_, _)| if is_in(claims, keys) { claims.all(&[claim, value]) } else { claim };
        self.every.iter().fold(named, with)
    }

    pub fn named_member(&self, word: u32, claims: &mut Claims) -> ClaimId {
        let key = claims.texts.words.share(word);
        self.member(Some(word), claims, |claims, keys| claims.texts.holds(keys, &key))
    }

    fn meet(&self, other: &Self, claims: &mut Claims) -> Option<Self> {
        let (min, max) = (self.min.max(other.min), self.max.min(other.max));
        let required = sorted(self.required.iter().chain(&other.required).copied());
        if min.max(required.len() as u32) > max {
            return None;
        }
        let mut members = [&self.members[..], &other.members].concat();
        members.sort();
        members.dedup_by(|later, kept| {
            let is_same_key = later.0 == kept.0;
            if is_same_key {
                kept.1 = claims.all(&[kept.1, later.1]);
            }
            is_same_key
        });
        let every = sorted(self.every.iter().chain(&other.every).copied());
        let wanted = sorted(self.wanted.iter().chain(&other.wanted).copied());
        Some(Self { members, required, every, wanted, min, max })
    }
}
