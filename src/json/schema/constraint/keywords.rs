//! A schema's keywords as claims. The target of a reference is read only when a text needs it.

use super::claims::{ALL_TYPES, ALWAYS, ARRAY, Claim, ClaimId, Claims, FALSE, NEVER, NULL, NUMBER};
use super::claims::{OBJECT, STRING, TRUE};
use super::numbers::{Divisor, LEAST_INEXACT, NumberRule};
use super::patterns::UNBOUNDED;
use super::pool::sorted;
use super::texts::{ANY_TEXT, NO_TEXT, TextSet};
use crate::base::budget::deeper;
use crate::json::schema::{CompiledSchema, Schema};
use jsonschema::{Draft, Uri};
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Map, Value};
use std::sync::Arc;

/// The branches of a longer `oneOf` are not kept apart.
const MOST_EXCLUSIVE_BRANCHES: usize = 48;

/// What a subschema suggests without demanding it.
#[derive(Default)]
pub(super) struct SchemaHint {
    /// Its default, listed values and examples, likeliest first.
    pub values: Vec<Value>,
    pub format: Option<String>,
}

/// What decides the meaning of a subschema's keywords.
#[derive(Clone)]
struct SchemaPlace {
    base: Arc<Uri<String>>,
    draft: Draft,
}

/// The references that have been met.
#[derive(Default)]
struct ReferenceTable {
    /// Each as it is written, with its claim once that has been read.
    targets: Vec<(SchemaPlace, String, Option<ClaimId>)>,
    /// Their indices, by where their targets lie in memory.
    indices: FxHashMap<usize, usize>,
}

pub(super) struct SchemaSource {
    pub schema: Schema,
    references: ReferenceTable,
    pub hints: Vec<SchemaHint>,
}

impl SchemaSource {
    pub fn new(schema: Schema) -> Self {
        Self { schema, references: ReferenceTable::default(), hints: Vec::new() }
    }

    fn reader<'s>(&'s mut self, claims: &'s mut Claims) -> KeywordReader<'s> {
        KeywordReader { schema: &self.schema.0, references: &mut self.references, hints: &mut self.hints, claims }
    }

    pub fn root(&mut self, claims: &mut Claims) -> ClaimId {
        let mut reader = self.reader(claims);
        let schema = reader.schema;
        match jsonschema::uri::from_str(&schema.address) {
            Ok(base) => reader.read(&SchemaPlace { base: Arc::new(base), draft: schema.draft }, &schema.root),
            Err(_) => reader.claims.add(Claim::Unjudged("$id")),
        }
    }

    /// The claim that a [`Claim::Reference`] stands for.
    pub fn target(&mut self, index: usize, claims: &mut Claims) -> ClaimId {
        if let Some(known) = self.references.targets[index].2 {
            return known;
        }
        let (place, reference, _) = self.references.targets[index].clone();
        let mut reader = self.reader(claims);
        let claim = match reader.resolve(&place, &reference) {
            Some((place, target)) => reader.read_at(&place, target),
            None => reader.claims.add(Claim::Unjudged("$ref")),
        };
        self.references.targets[index].2 = Some(claim);
        claim
    }
}

struct KeywordReader<'s> {
    schema: &'s CompiledSchema,
    references: &'s mut ReferenceTable,
    hints: &'s mut Vec<SchemaHint>,
    claims: &'s mut Claims,
}

type SchemaKeywords = Map<String, Value>;

fn count(keywords: &SchemaKeywords, name: &str) -> Option<u32> {
    keywords.get(name)?.as_f64().map(|count| count as u32)
}

fn entries<'v>(keywords: &'v SchemaKeywords, name: &str) -> impl Iterator<Item = (&'v String, &'v Value)> + use<'v> {
    keywords.get(name).and_then(Value::as_object).into_iter().flatten()
}

fn listed<'v>(keywords: &'v SchemaKeywords, name: &str) -> &'v [Value] {
    keywords.get(name).and_then(Value::as_array).map_or(&[], Vec::as_slice)
}

impl SchemaPlace {
    /// The place of `value`, which stands in a schema at this one.
    fn enter(&self, value: &Value) -> Self {
        let draft = self.draft.detect(value);
        let resource = draft.create_resource_ref(value);
        let own = resource.id().and_then(|id| jsonschema::uri::resolve_against(&Uri::borrow(&self.base), id).ok());
        Self { base: own.map_or_else(|| Arc::clone(&self.base), Arc::new), draft }
    }
}

impl<'s> KeywordReader<'s> {
    fn resolve(&self, place: &SchemaPlace, reference: &str) -> Option<(SchemaPlace, &'s Value)> {
        let resolver = self.schema.registry()?.resolver((*place.base).clone());
        let (target, resolver, draft) = resolver.lookup(reference).ok()?.into_inner();
        Some((SchemaPlace { base: resolver.base_uri(), draft: draft.detect(target) }, target))
    }

    fn refer(&mut self, place: &SchemaPlace, reference: &str) -> ClaimId {
        let Some((_, target)) = self.resolve(place, reference) else { return self.claims.add(Claim::Unjudged("$ref")) };
        let index = *self.references.indices.entry(std::ptr::from_ref(target).addr()).or_insert_with(|| {
            self.references.targets.push((place.clone(), reference.into(), None));
            self.references.targets.len() - 1
        });
        self.claims.add(Claim::Reference(index))
    }

    fn read(&mut self, outer: &SchemaPlace, value: &'s Value) -> ClaimId {
        deeper(|| self.read_at(&outer.enter(value), value))
    }

    fn read_each(&mut self, outer: &SchemaPlace, values: &'s [Value]) -> Vec<ClaimId> {
        values.iter().map(|value| self.read(outer, value)).collect()
    }

    fn read_at(&mut self, place: &SchemaPlace, value: &'s Value) -> ClaimId {
        let Some(keywords) = value.as_object() else { return if *value == false { NEVER } else { ALWAYS } };
        // A dialect of its own may switch any keyword off.
        if place.draft == Draft::Unknown {
            return self.claims.add(Claim::Unjudged("$schema"));
        }
        let mut parts = Vec::new();
        if let Some(reference) = keywords.get("$ref").and_then(Value::as_str) {
            parts.push(self.refer(place, reference));
            // In the older drafts a reference hides the keywords beside it.
            if place.draft <= Draft::Draft7 {
                return parts[0];
            }
        }
        let mut facts = number_facts(keywords);
        self.read_values(place, keywords, &mut parts, &mut facts);
        self.read_string(keywords, &mut facts);
        self.read_array(place, keywords, &mut facts);
        self.read_object(place, keywords, &mut facts);
        self.read_logic(place, keywords, &mut parts, &mut facts);
        parts.extend(facts.into_iter().map(|fact| self.claims.add(fact)));
        self.claims.all(&parts)
    }

    fn read_values(
        &mut self,
        place: &SchemaPlace,
        keywords: &SchemaKeywords,
        parts: &mut Vec<ClaimId>,
        facts: &mut Vec<Claim>,
    ) {
        if let Some(named) = keywords.get("type") {
            let names = named.as_array().map_or(std::slice::from_ref(named), Vec::as_slice);
            let bits = |name: &Value| match name.as_str() {
                Some("null") => NULL,
                Some("boolean") => TRUE | FALSE,
                Some("integer" | "number") => NUMBER,
                Some("string") => STRING,
                Some("array") => ARRAY,
                Some("object") => OBJECT,
                _ => ALL_TYPES,
            };
            facts.push(Claim::Types(names.iter().map(bits).fold(0, |all, one| all | one)));
            if names.iter().any(|name| name == "integer") && !names.iter().any(|name| name == "number") {
                let is_bare = place.draft == Draft::Draft4;
                facts.push(Claim::Number(NumberRule { divisor: Some(Divisor::ONE), is_bare, ..NumberRule::ANY }));
            }
        }
        let only = keywords.get("const").filter(|_| place.draft > Draft::Draft4);
        let lists = [only.map(std::slice::from_ref), keywords.get("enum").map(|_| listed(keywords, "enum"))];
        parts.extend(lists.iter().flatten().map(|values| self.claims.one_of(values)));
        let values = lists.into_iter().flatten().flatten().chain(listed(keywords, "examples"));
        let values: Vec<_> = keywords.get("default").into_iter().chain(values).cloned().collect();
        let format = keywords.get("format").and_then(Value::as_str).map(String::from);
        if !values.is_empty() || format.is_some() {
            facts.push(Claim::Hint(self.hints.len()));
            self.hints.push(SchemaHint { values, format });
        }
    }

    fn read_string(&mut self, keywords: &SchemaKeywords, facts: &mut Vec<Claim>) {
        let (min, max) = (count(keywords, "minLength").unwrap_or(0), count(keywords, "maxLength").unwrap_or(UNBOUNDED));
        facts.push(Claim::Text(self.claims.texts.length(min, max)));
        if let Some(pattern) = keywords.get("pattern").and_then(Value::as_str) {
            facts.push(match self.claims.texts.pattern(pattern) {
                Some(set) => Claim::Text(set),
                None => self.unjudged_for(STRING, "pattern"),
            });
        }
    }

    /// That `keyword` is left to the validator, in values of `types`.
    fn unjudged_for(&mut self, types: u8, keyword: &'static str) -> Claim {
        Claim::Any([Claim::Types(ALL_TYPES & !types), Claim::Unjudged(keyword)].map(|way| self.claims.add(way)).into())
    }

    fn read_array(&mut self, place: &SchemaPlace, keywords: &'s SchemaKeywords, facts: &mut Vec<Claim>) {
        let (min, max) = (count(keywords, "minItems").unwrap_or(0), count(keywords, "maxItems").unwrap_or(UNBOUNDED));
        facts.push(Claim::Count(ARRAY, min, max));
        let (first, rest) = match keywords.get("items") {
            Some(Value::Array(first)) => (&first[..], keywords.get("additionalItems")),
            rest if place.draft >= Draft::Draft202012 => (listed(keywords, "prefixItems"), rest),
            rest => (&[][..], rest),
        };
        if !first.is_empty() {
            facts.push(Claim::FirstItems(self.read_each(place, first)));
        }
        facts.extend(rest.map(|rest| Claim::EveryItem(first.len(), self.read(place, rest))));
        facts.extend(keywords.get("uniqueItems").filter(|&is_unique| *is_unique == true).map(|_| Claim::Unique));
        let is_recent = place.draft >= Draft::Draft201909;
        if let Some(wanted) = keywords.get("contains").filter(|_| place.draft > Draft::Draft4) {
            let least = count(keywords, "minContains").filter(|_| is_recent).unwrap_or(1);
            if least > 0 {
                facts.extend([Claim::SomeItem(0, self.read(place, wanted)), Claim::Count(ARRAY, least, UNBOUNDED)]);
            }
            facts.extend((least > 1).then(|| self.unjudged_for(ARRAY, "minContains")));
            if is_recent && keywords.contains_key("maxContains") {
                facts.push(self.unjudged_for(ARRAY, "maxContains"));
            }
        }
        if let Some(others) = keywords.get("unevaluatedItems").filter(|_| is_recent && rest.is_none()) {
            let may_evaluate = ["contains", "$ref", "$dynamicRef", "$recursiveRef", "allOf", "anyOf", "oneOf", "if"];
            facts.push(match may_evaluate.iter().any(|&name| keywords.contains_key(name)) {
                true => self.unjudged_for(ARRAY, "unevaluatedItems"),
                false => Claim::EveryItem(first.len(), self.read(place, others)),
            });
        }
    }

    /// The keys that `properties` and `patternProperties` cover, if every pattern has an automaton.
    fn covered_keys(&mut self, keywords: &SchemaKeywords) -> Option<TextSet> {
        let texts = &mut self.claims.texts;
        let named: Vec<_> = entries(keywords, "properties").map(|(key, _)| texts.word(key)).collect();
        let mut sets = vec![texts.listing(named)];
        for (pattern, _) in entries(keywords, "patternProperties") {
            sets.push(texts.pattern(pattern)?);
        }
        Some(texts.union(&sets))
    }

    fn required(&mut self, keys: &[Value]) -> Claim {
        Claim::Required(sorted(keys.iter().filter_map(Value::as_str).map(|key| self.claims.texts.word(key))))
    }

    fn read_object(&mut self, place: &SchemaPlace, keywords: &'s SchemaKeywords, facts: &mut Vec<Claim>) {
        let (min, max) = (count(keywords, "minProperties"), count(keywords, "maxProperties"));
        facts.push(Claim::Count(OBJECT, min.unwrap_or(0), max.unwrap_or(UNBOUNDED)));
        let member = |(key, value): (&String, _)| (self.claims.texts.word(key), self.read(place, value));
        let members = sorted(entries(keywords, "properties").map(member));
        facts.extend((!members.is_empty()).then_some(Claim::Members(members)));
        facts.extend(keywords.get("required").and_then(Value::as_array).map(|keys| self.required(keys)));
        for (pattern, value) in entries(keywords, "patternProperties") {
            facts.push(match self.claims.texts.pattern(pattern) {
                Some(keys) => Claim::EveryMember(keys, self.read(place, value)),
                None => self.unjudged_for(OBJECT, "patternProperties"),
            });
        }
        if let Some(others) = keywords.get("additionalProperties").filter(|&others| *others != true) {
            facts.push(match self.covered_keys(keywords) {
                Some(covered) => Claim::EveryMember(self.claims.texts.not(covered), self.read(place, others)),
                None => self.unjudged_for(OBJECT, "additionalProperties"),
            });
        }
        if let Some(names) = keywords.get("propertyNames").filter(|_| place.draft > Draft::Draft4) {
            facts.push(Claim::Keys(self.read(place, names)));
        }
        if let Some(others) = keywords.get("unevaluatedProperties").filter(|_| place.draft >= Draft::Draft201909) {
            let (evaluated, is_exact) = self.evaluated_keys(place, keywords);
            facts.push(Claim::EveryMember(self.claims.texts.not(evaluated), self.read(place, others)));
            facts.extend((!is_exact).then(|| self.unjudged_for(OBJECT, "unevaluatedProperties")));
        }
    }

    /// The keys that the keywords beside `unevaluatedProperties` may evaluate, and whether they surely do.
    fn evaluated_keys(&mut self, place: &SchemaPlace, start: &'s SchemaKeywords) -> (TextSet, bool) {
        let (mut sets, mut is_exact) = (Vec::new(), true);
        let (mut pending, mut seen) = (vec![(place.clone(), start, true)], FxHashSet::default());
        while let Some((place, keywords, is_sure)) = pending.pop() {
            if !seen.insert((std::ptr::from_ref(keywords), is_sure)) {
                continue;
            }
            let takes_all = keywords.contains_key("additionalProperties")
                || (keywords.contains_key("unevaluatedProperties") && !std::ptr::eq(keywords, start));
            let is_dynamic = keywords.contains_key("$dynamicRef") || keywords.contains_key("$recursiveRef");
            let covered = if takes_all { Some(ANY_TEXT) } else { self.covered_keys(keywords) };
            let Some(covered) = covered.filter(|_| !is_dynamic) else { return (ANY_TEXT, false) };
            is_exact &= is_sure || covered == NO_TEXT;
            sets.push(covered);
            if let Some(reference) = keywords.get("$ref").and_then(Value::as_str) {
                let Some((place, target)) = self.resolve(&place, reference) else { return (ANY_TEXT, false) };
                pending.extend(target.as_object().map(|target| (place, target, is_sure)));
            }
            let branches = ["anyOf", "oneOf"].into_iter().flat_map(|name| listed(keywords, name));
            let conditions = ["if", "then", "else"].into_iter().filter_map(|name| keywords.get(name));
            let dependents = ["dependentSchemas", "dependencies"].into_iter().flat_map(|name| entries(keywords, name));
            let unsure = branches.chain(conditions).chain(dependents.map(|entry| entry.1)).map(|part| (part, false));
            for (part, is_sure) in listed(keywords, "allOf").iter().map(|part| (part, is_sure)).chain(unsure) {
                pending.extend(part.as_object().map(|inner| (place.enter(part), inner, is_sure)));
            }
        }
        (self.claims.texts.union(&sets), is_exact)
    }

    fn read_logic(
        &mut self,
        place: &SchemaPlace,
        keywords: &'s SchemaKeywords,
        parts: &mut Vec<ClaimId>,
        facts: &mut Vec<Claim>,
    ) {
        parts.extend(self.read_each(place, listed(keywords, "allOf")));
        if let Some(Value::Array(branches)) = keywords.get("anyOf") {
            let branches = self.read_each(place, branches);
            facts.push(Claim::Under("anyOf", self.claims.any(&branches)));
        }
        if let Some(Value::Array(branches)) = keywords.get("oneOf") {
            let mut branches = self.read_each(place, branches);
            if branches.len() > MOST_EXCLUSIVE_BRANCHES {
                facts.push(Claim::Unjudged("oneOf"));
            } else {
                let denials: Vec<_> = branches.iter().map(|&branch| self.claims.not(branch)).collect();
                for (index, branch) in branches.iter_mut().enumerate() {
                    *branch = self.claims.all(&[&denials[..index], &[*branch], &denials[index + 1..]].concat());
                }
            }
            facts.push(Claim::Under("oneOf", self.claims.any(&branches)));
        }
        if let Some(denied) = keywords.get("not") {
            let denied = self.read(place, denied);
            facts.push(Claim::Under("not", self.claims.not(denied)));
        }
        if keywords.contains_key("if") && place.draft >= Draft::Draft7 {
            let read = |name| keywords.get(name).map_or(ALWAYS, |part| self.read(place, part));
            let [condition, then, otherwise] = ["if", "then", "else"].map(read);
            facts.push(Claim::Under("if", self.conditional(condition, then, otherwise)));
        }
        let dependents = if place.draft >= Draft::Draft201909 { 3 } else { 1 };
        for name in ["dependencies", "dependentRequired", "dependentSchemas"].into_iter().take(dependents) {
            for (key, needed) in entries(keywords, name) {
                let needed = match needed {
                    Value::Array(keys) => {
                        let required = self.required(keys);
                        self.claims.add(required)
                    }
                    _ => self.read(place, needed),
                };
                let key = self.claims.texts.word(key);
                let is_there = self.claims.typed(OBJECT, [Claim::Required(vec![key])]);
                facts.push(Claim::Under(name, self.conditional(is_there, needed, ALWAYS)));
            }
        }
        let dynamic = [("$dynamicRef", Draft::Draft202012), ("$recursiveRef", Draft::Draft201909)];
        let dynamic = dynamic.into_iter().filter(|&(name, draft)| place.draft >= draft && keywords.contains_key(name));
        facts.extend(dynamic.map(|(name, _)| Claim::Unjudged(name)));
    }

    fn conditional(&mut self, condition: ClaimId, then: ClaimId, otherwise: ClaimId) -> ClaimId {
        if then == otherwise {
            return then;
        }
        let denial = self.claims.not(condition);
        let ways = [self.claims.all(&[condition, then]), self.claims.all(&[denial, otherwise])];
        self.claims.any(&ways)
    }
}

fn number_facts(keywords: &SchemaKeywords) -> Vec<Claim> {
    let mut facts = Vec::new();
    let sides = [("minimum", "exclusiveMinimum", true), ("maximum", "exclusiveMaximum", false)];
    for (plain, exclusive, is_lower) in sides {
        // In draft 4 a flag makes the plain bound exclusive.
        let is_flagged = keywords.get(exclusive).is_some_and(|flag| *flag == true);
        for (name, excludes) in [(plain, is_flagged), (exclusive, true)] {
            let Some(bound) = keywords.get(name).and_then(Value::as_f64) else { continue };
            let is_exact = bound.abs() < LEAST_INEXACT;
            let excludes = excludes && is_exact;
            facts.extend((!is_exact).then_some(Claim::Unjudged(name)));
            facts.push(Claim::Number(match is_lower {
                true => NumberRule { low: if excludes { bound.next_up() } else { bound }, ..NumberRule::ANY },
                false => NumberRule { high: if excludes { bound.next_down() } else { bound }, ..NumberRule::ANY },
            }));
        }
    }
    let divisor = keywords.get("multipleOf").and_then(Value::as_f64).and_then(Divisor::of);
    facts.extend(divisor.map(|_| Claim::Number(NumberRule { divisor, ..NumberRule::ANY })));
    facts
}
