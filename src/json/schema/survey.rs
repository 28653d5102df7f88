//! Breaches found from the shapes alone, for texts in which the validator would take too long to list its own.
//!
//! To explain a failed union, the validator explains every branch. Under a recursive union that work, and the memory
//! for it, grow exponentially with the depth of the text. Here each value meets each shape once.

use super::breaches::{Breach, Want, shown_value};
use super::facts::type_of;
use super::lexemes::scalar;
use super::near::near_value;
use super::outline::Outline;
use super::shapes::{KeyStanding, ShapeId, ShapeSet, Shapes};
use crate::base::budget::{Budget, Stop, deeper};
use crate::base::error::quoted;
use jsonschema::JsonType;
use rustc_hash::FxHashMap;
use serde_json::Value;
use std::sync::Arc;

/// The validator explains a text if it would visit at most this many values, and so many more for each in the text.
const VISITS: usize = 20_000;
const VISITS_PER_VALUE: usize = 100;
/// A text that nests less deeply than this is never too much for it.
const SHALLOW: usize = 4;
/// A wrong type, or a value that is near no listed one, counts as this many other faults.
const GRAVE: usize = 10;

/// How one value fits one shape, with all that is inside it.
#[derive(Clone, Copy)]
struct Tally {
    /// By the best branch of each union.
    faults: usize,
    /// By every branch.
    visits: usize,
}

struct Survey<'a, 't, 's> {
    outline: &'a Outline<'t>,
    shapes: &'a mut Shapes<'s>,
    budget: &'a Budget,
    tallies: FxHashMap<(usize, ShapeId), Tally>,
}

/// The breaches of the document `root`, which does not conform, if the validator should not be asked for them.
pub(super) fn survey(
    outline: &Outline<'_>,
    shapes: &mut Shapes<'_>,
    root: usize,
    budget: &Budget,
) -> Result<Option<Vec<Breach>>, Stop> {
    if outline.depth < SHALLOW {
        return Ok(None);
    }
    let wanted = shapes.root();
    let mut survey = Survey { outline, shapes, budget, tallies: FxHashMap::default() };
    let end = outline.spots[root].range.end;
    let values = outline.spots.partition_point(|spot| spot.range.start < end) - root;
    if survey.best(root, &wanted)?.1.visits <= VISITS + VISITS_PER_VALUE * values {
        return Ok(None);
    }
    let mut breaches = Vec::new();
    survey.collect(root, &wanted, "", &mut breaches)?;
    if breaches.is_empty() {
        let message = "the document breaks the schema, whose alternatives nest too deeply to tell where".into();
        breaches.push(Breach { spot: root, path: String::new(), message, want: Want::Other });
    }
    Ok(Some(breaches))
}

impl Survey<'_, '_, '_> {
    /// The shape that `spot` fits best, with its faults and the visits of all.
    fn best(&mut self, spot: usize, wanted: &[ShapeId]) -> Result<(Option<ShapeId>, Tally), Stop> {
        let mut best = None;
        let mut total = Tally { faults: 1, visits: 0 };
        for &shape in wanted {
            let own = deeper(|| self.tally(spot, shape))?;
            total.visits = total.visits.saturating_add(own.visits);
            if best.is_none() || own.faults < total.faults {
                best = Some(shape);
                total.faults = own.faults;
            }
        }
        Ok((best, total))
    }

    fn tally(&mut self, spot: usize, shape: ShapeId) -> Result<Tally, Stop> {
        if let Some(&known) = self.tallies.get(&(spot, shape)) {
            return Ok(known);
        }
        let mut tally = Tally { faults: self.wants(spot, shape).iter().map(|(weight, _)| weight).sum(), visits: 1 };
        let children = self.children(spot, shape);
        for (child, wanted) in &children {
            let (_, inner) = self.best(*child, wanted)?;
            tally.faults += inner.faults;
            tally.visits = tally.visits.saturating_add(inner.visits);
        }
        if !children.is_empty() {
            self.budget.check()?;
            self.tallies.insert((spot, shape), tally);
        }
        Ok(tally)
    }

    fn kind(&self, spot: usize) -> JsonType {
        match self.outline.source(spot) {
            _ if self.outline.is_object(spot) => JsonType::Object,
            _ if self.outline.is_array(spot) => JsonType::Array,
            token => type_of(&scalar(token)),
        }
    }

    /// The values in `spot` with their shapes, which are none for a key that is not allowed.
    fn children(&mut self, spot: usize, shape: ShapeId) -> Vec<(usize, ShapeSet)> {
        let outline = self.outline;
        let facts = self.shapes.facts(shape);
        if facts.certain.is_empty() || !facts.allows(self.kind(spot)) {
            return Vec::new();
        }
        let wanted = |(index, &child): (usize, &usize)| match outline.key(child) {
            Some(key) => match self.shapes.member(shape, &key) {
                (KeyStanding::Forbidden, _) => (child, ShapeSet::default()),
                (_, values) => (child, values),
            },
            None => (child, self.shapes.item(shape, index)),
        };
        outline.spots[spot].children.iter().enumerate().map(wanted).collect()
    }

    /// What `shape` wants of `spot` itself and does not get, each with its weight.
    fn wants(&self, spot: usize, shape: ShapeId) -> Vec<(usize, Want)> {
        let facts = self.shapes.facts(shape);
        let token = self.outline.source(spot);
        let kind = self.kind(spot);
        let is_holder = matches!(kind, JsonType::Object | JsonType::Array);
        match &facts.values {
            Some(values) if !is_holder && !facts.takes(&scalar(token)) => {
                let is_near = values.iter().any(|value| near_value(token, value).is_some());
                let listed = Value::Array(values.iter().copied().cloned().collect());
                vec![(if is_near { 1 } else { GRAVE }, Want::Values(Arc::new(listed)))]
            }
            // Nothing inside it is looked at then, so a long value weighs more.
            _ if !facts.allows(kind) => vec![(GRAVE + token.len(), Want::Types(facts.types.clone()))],
            _ => {
                let is_missing = |key: &&&str| kind == JsonType::Object && self.outline.member(spot, key).is_none();
                facts.required.iter().filter(is_missing).map(|&key| (1, Want::Member(key.into()))).collect()
            }
        }
    }

    fn collect(&mut self, spot: usize, wanted: &[ShapeId], path: &str, into: &mut Vec<Breach>) -> Result<(), Stop> {
        let outline = self.outline;
        let mut add = |want: Want| {
            let message = match (&want, outline.key(spot)) {
                (Want::Member(key), _) => format!("the required key {} is missing", quoted(key)),
                (Want::OtherKey, Some(key)) => format!("the key {} is not allowed", quoted(&key)),
                _ => format!("{} fits none of the schema's alternatives", shown_value(outline, spot)),
            };
            into.push(Breach { spot, path: path.into(), message, want });
        };
        let (best, tally) = self.best(spot, wanted)?;
        let Some(shape) = best else {
            add(Want::OtherKey);
            return Ok(());
        };
        if tally.faults == 0 {
            return Ok(());
        }
        for (_, want) in self.wants(spot, shape) {
            add(match want {
                Want::Types(_) => {
                    Want::Types(wanted.iter().flat_map(|&any| self.shapes.facts(any).types.clone()).collect())
                }
                want => want,
            });
        }
        for (index, (child, wanted)) in self.children(spot, shape).into_iter().enumerate() {
            let step = outline.key(child).map_or_else(|| index.to_string(), |key| super::breaches::step(&key));
            deeper(|| self.collect(child, &wanted, &format!("{path}/{step}"), into))?;
        }
        Ok(())
    }
}
