//! The guide that follows a text through a schema, and doubts what does not fit.
//!
//! It refuses nothing. A search that had to get past each violation would drop the values that are in its way, so this
//! one only says where brackets fit best, and what is wrong with a value is left to [`mend`](super::mend).

use super::facts::type_of;
use super::lexemes::{content, in_quotes, scalar};
use super::near::{near_key, near_value, retyped};
use super::shapes::{KeyStanding, ShapeId, ShapeSet, Shapes, set_of};
use crate::syntax::recognise::{Guide, GuideState, GuideStates, Piece};
use jsonschema::JsonType;
use rustc_hash::FxHashMap;
use serde_json::Value;
use std::rc::Rc;

// Doubts, in nats. They were set by hand, below the cost of deleting a token and around that of an odd line break.

/// A key of a map, or of an object of which the schema says nothing.
const FREE_KEY: u16 = 1;
/// A key that is allowed, where others are listed.
const UNKNOWN_KEY: u16 = 3;
/// What either costs more if an object around this one lists the key and lacks it.
const OUTER_KEY: u16 = 5;
/// A value that is no object, where the schema lists keys and names no type.
const UNLIKELY_TYPE: u16 = 3;
/// A key or value that a small edit mends.
const MENDABLE: u16 = 2;
/// An item without its array, or a value that a repair writes and would have to mend again.
const ROUNDABOUT: u16 = 4;
/// An object that closes without one required key, and without several.
const MISSING: [u16; 3] = [0, 5, 7];
/// Any other violation.
const VIOLATION: u16 = 8;

/// The objects around a key that are asked whether they list it.
const OUTER_LEVELS: usize = 4;
/// The steps that are remembered.
const REMEMBERED_STEPS: usize = 100_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Holder {
    Text,
    Object,
    Array,
}

/// One open bracket.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Bracket<'s> {
    holder: Holder,
    /// The state to go on in once it closes.
    outer: GuideState,
    /// The shapes that it may still have.
    shapes: ShapeSet,
    /// The listed keys that it has, sorted.
    seen: Vec<&'s str>,
    /// After a key: for each of its shapes, those of the value.
    awaited: Option<Rc<[ShapeSet]>>,
    /// The items so far, as far as the schema tells them apart.
    items: usize,
}

/// How well a token fits. The best fit is the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Misfit {
    violates: bool,
    doubt: u16,
}

impl Misfit {
    const fn allowed(doubt: u16) -> Self {
        Self { violates: false, doubt }
    }

    const fn violation(doubt: u16) -> Self {
        Self { violates: true, doubt }
    }

    /// Whether a shape with this fit stays in the running beside the `best`.
    fn rivals(self, best: Self) -> bool {
        !self.violates || self == best
    }
}

/// The state after each token, and how well the token fits.
type StepsByToken = FxHashMap<Box<str>, (GuideState, Misfit)>;

pub(crate) struct SchemaGuide<'s> {
    shapes: Shapes<'s>,
    root: ShapeSet,
    states: GuideStates<Bracket<'s>>,
    /// By the state and whether the token is typed, then by the token.
    steps: FxHashMap<(GuideState, bool), StepsByToken>,
    remembered: usize,
}

impl<'s> Bracket<'s> {
    fn new(holder: Holder, outer: GuideState, shapes: ShapeSet) -> Self {
        Self { holder, outer, shapes, seen: Vec::new(), awaited: None, items: 0 }
    }

    fn awaits_key(&self) -> bool {
        self.holder == Holder::Object && self.awaited.is_none()
    }
}

impl<'s> SchemaGuide<'s> {
    pub(super) fn new(mut shapes: Shapes<'s>) -> Self {
        let states = GuideStates::new(Bracket::new(Holder::Text, GuideState::START, shapes.anything()));
        Self { root: shapes.root(), shapes, states, steps: FxHashMap::default(), remembered: 0 }
    }

    /// The state after `token`, which the grammar takes, and how well it fits.
    fn step(&mut self, state: GuideState, token: &str, is_typed: bool) -> (GuideState, Misfit) {
        if token.is_empty() || token.starts_with([',', ':', '/']) || token.starts_with(char::is_whitespace) {
            return (state, Misfit::allowed(0));
        }
        if let Some(&known) = self.steps.get(&(state, is_typed)).and_then(|steps| steps.get(token)) {
            return known;
        }
        let bracket = self.states.get(state).clone();
        let step = match token {
            "}" | "]" => (bracket.outer, self.close(&bracket)),
            _ if bracket.awaits_key() => self.key(bracket, &content(token)),
            _ => self.value(bracket, token, is_typed),
        };
        self.remembered += 1;
        if self.remembered.is_multiple_of(REMEMBERED_STEPS) {
            self.steps.clear();
        }
        self.steps.entry((state, is_typed)).or_default().insert(token.into(), step);
        step
    }

    fn close(&self, bracket: &Bracket<'s>) -> Misfit {
        let lacks = |key: &&&str| bracket.holder == Holder::Object && !bracket.seen.contains(key);
        let missing = |&shape: &ShapeId| self.shapes.facts(shape).required.iter().filter(lacks).count();
        let missing = bracket.shapes.iter().map(missing).min().unwrap_or(0);
        Misfit { violates: missing > 0, doubt: MISSING[missing.min(MISSING.len() - 1)] }
    }

    /// Whether an object around `bracket` lists `key` and has not had it.
    fn is_wanted_outside(&self, bracket: &Bracket<'s>, key: &str) -> bool {
        let around = std::iter::successors(Some(bracket), |inner| Some(self.states.get(inner.outer)));
        around.skip(1).take(OUTER_LEVELS).any(|outer| {
            let lists = |&shape: &ShapeId| self.shapes.facts(shape).names(key);
            outer.holder == Holder::Object && !outer.seen.contains(&key) && outer.shapes.iter().any(lists)
        })
    }

    /// How `key` fits an object of `shape`: the listed key that it stands for, if any, and the shapes of its value.
    fn fit_key(&mut self, bracket: &Bracket<'s>, shape: ShapeId, key: &str) -> (Misfit, Option<&'s str>, ShapeSet) {
        let facts = self.shapes.facts(shape);
        let (standing, values) = self.shapes.member(shape, key);
        let mut fit = match standing {
            KeyStanding::Named if bracket.seen.contains(&key) => return (Misfit::violation(VIOLATION), None, values),
            KeyStanding::Named => {
                return (Misfit::allowed(0), facts.keys.iter().copied().find(|&listed| listed == key), values);
            }
            KeyStanding::Free => Misfit::allowed(FREE_KEY),
            KeyStanding::Unknown => Misfit::allowed(UNKNOWN_KEY),
            KeyStanding::Forbidden => Misfit::violation(VIOLATION),
        };
        if self.is_wanted_outside(bracket, key) {
            fit.doubt += OUTER_KEY;
        } else if standing != KeyStanding::Free {
            let lacking = facts.keys.iter().filter(|listed| !bracket.seen.contains(listed));
            if let Some((_, meant)) = lacking.filter_map(|&listed| Some((near_key(key, listed)?, listed))).min() {
                return (Misfit { doubt: MENDABLE, ..fit }, Some(meant), self.shapes.member(shape, meant).1);
            }
        }
        (fit, None, if values.is_empty() { self.shapes.anything() } else { values })
    }

    fn key(&mut self, mut bracket: Bracket<'s>, key: &str) -> (GuideState, Misfit) {
        let mut fits: Vec<_> =
            bracket.shapes.iter().map(|&shape| (shape, self.fit_key(&bracket, shape, key))).collect();
        let best = fits.iter().map(|(_, (fit, ..))| *fit).min().unwrap_or(Misfit::allowed(0));
        fits.retain(|(_, (fit, ..))| fit.rivals(best));
        bracket.seen.extend(fits.iter().filter_map(|(_, (_, listed, _))| *listed));
        bracket.seen.sort_unstable();
        bracket.seen.dedup();
        bracket.shapes = fits.iter().map(|(shape, _)| *shape).collect();
        bracket.awaited = Some(fits.into_iter().map(|(_, (.., values))| values).collect());
        (self.states.number(bracket), best)
    }

    /// For each shape of `bracket`, the shapes of the value that comes next.
    fn awaited(&mut self, bracket: &Bracket<'s>) -> Rc<[ShapeSet]> {
        match (&bracket.awaited, bracket.holder) {
            (Some(awaited), _) => Rc::clone(awaited),
            (None, Holder::Array) => {
                bracket.shapes.iter().map(|&shape| self.shapes.item(shape, bracket.items)).collect()
            }
            (None, _) => Rc::new([Rc::clone(&self.root)]),
        }
    }

    /// How `value` fits `shape` as it stands. An empty array or object stands for one that opens.
    fn fit_plainly(&self, shape: ShapeId, token: &str, value: &Value) -> Misfit {
        let facts = self.shapes.facts(shape);
        let opens = value.is_array() || value.is_object();
        if if opens { facts.allows(type_of(value)) } else { facts.takes(value) } {
            let is_unlikely = !value.is_object() && !facts.keys.is_empty() && facts.all("type").next().is_none();
            return Misfit::allowed(if is_unlikely { UNLIKELY_TYPE } else { 0 });
        }
        let is_mendable = match &facts.values {
            _ if opens => false,
            Some(values) => values.iter().any(|listed| near_value(token, listed).is_some()),
            None => facts.types.iter().any(|&kind| retyped(token, kind).is_some()),
        };
        Misfit::violation(if is_mendable { MENDABLE } else { VIOLATION })
    }

    /// Adds how `value` fits `shape`, and how it fits as the lone item of an array of that shape.
    fn fit_value(&mut self, shape: ShapeId, token: &str, value: &Value, into: &mut Vec<(Misfit, ShapeId)>) {
        let fit = self.fit_plainly(shape, token, value);
        into.push((fit, shape));
        if fit.doubt == VIOLATION && self.shapes.facts(shape).allows(JsonType::Array) {
            let items = self.shapes.item(shape, 0);
            let fitting = items.iter().filter(|&&item| self.fit_plainly(item, token, value).doubt < VIOLATION);
            into.extend(fitting.map(|&item| (Misfit::violation(ROUNDABOUT), item)));
        }
    }

    fn value(&mut self, mut bracket: Bracket<'s>, token: &str, is_typed: bool) -> (GuideState, Misfit) {
        let (holder, value) = match token {
            "{" => (Some(Holder::Object), Value::Object(serde_json::Map::new())),
            "[" => (Some(Holder::Array), Value::Array(Vec::new())),
            _ => (None, scalar(token)),
        };
        let mut fits = Vec::new();
        for (&own, values) in bracket.shapes.iter().zip(self.awaited(&bracket).iter()) {
            let mut each = Vec::new();
            values.iter().for_each(|&shape| self.fit_value(shape, token, &value, &mut each));
            fits.extend(each.into_iter().map(|(fit, shape)| (fit, own, shape)));
        }
        let mut best = fits.iter().map(|&(fit, ..)| fit).min().unwrap_or(Misfit::violation(VIOLATION));
        fits.retain(|(fit, ..)| fit.rivals(best) && fit.doubt < VIOLATION);
        if !fits.is_empty() {
            bracket.shapes = set_of(fits.iter().map(|&(_, own, _)| own));
        }
        // What a repair makes up is replaced by a placeholder that fits.
        if best.violates && !is_typed && (best.doubt == MENDABLE || value.is_null()) {
            best.doubt = ROUNDABOUT;
        }
        let listed_items = bracket.shapes.iter().map(|&shape| self.shapes.facts(shape).listed_items).max();
        bracket.items = (bracket.items + 1).min(listed_items.unwrap_or(0));
        bracket.awaited = None;
        let after = self.states.number(bracket);
        let Some(holder) = holder else { return (after, best) };
        let shapes = if fits.is_empty() { self.shapes.anything() } else { set_of(fits.iter().map(|fit| fit.2)) };
        (self.states.number(Bracket::new(holder, after, shapes)), best)
    }

    /// Whether `token` can follow `state`, as far as the guide can tell.
    pub(super) fn allows(&mut self, state: GuideState, token: &str) -> bool {
        !self.step(state, token, true).1.violates
    }

    pub(super) fn awaits_key(&self, state: GuideState) -> bool {
        self.states.get(state).awaits_key()
    }

    /// Whether a value of type `kind` that the schema does not list can follow `state`.
    pub(super) fn allows_any(&mut self, state: GuideState, kind: JsonType) -> bool {
        let bracket = self.states.get(state).clone();
        if bracket.awaits_key() {
            let is_open = |&shape: &ShapeId| {
                self.shapes.facts(shape).all("patternProperties").next().is_some()
                    || self.shapes.member(shape, "\0").0 != KeyStanding::Forbidden
            };
            return bracket.shapes.iter().any(is_open);
        }
        let awaited = self.awaited(&bracket);
        let mut facts = awaited.iter().flat_map(|shapes| shapes.iter()).map(|&shape| self.shapes.facts(shape));
        facts.any(|facts| facts.values.is_none() && facts.allows(kind))
    }
}

impl Guide for SchemaGuide<'_> {
    fn follow(&mut self, state: GuideState, piece: Piece<'_>) -> Option<GuideState> {
        let (after, fit) = match piece {
            Piece::Typed { text, token, .. } => self.step(state.settled(), token.text(text), true),
            Piece::Written { text, .. } => self.step(state.settled(), text, false),
            Piece::Line | Piece::Dropped => return Some(state),
        };
        Some(after.doubted(state.doubt()).doubted(fit.doubt))
    }

    fn objection(&mut self, _: GuideState, _: Piece<'_>) -> String {
        String::new()
    }

    /// The listed keys that the object lacks, the required ones first; or the listed values.
    fn proposals(&mut self, state: GuideState) -> Vec<String> {
        let state = state.settled();
        let bracket = self.states.get(state).clone();
        let mut texts: Vec<String> = Vec::new();
        if bracket.awaits_key() {
            let facts: Vec<_> = bracket.shapes.iter().map(|&shape| self.shapes.facts(shape)).collect();
            let required = facts.iter().flat_map(|facts| &facts.required);
            texts.extend(required.chain(facts.iter().flat_map(|facts| &facts.keys)).map(|key| in_quotes(key)));
        } else {
            for &shape in self.awaited(&bracket).iter().flat_map(|shapes| shapes.iter()) {
                let facts = self.shapes.facts(shape);
                let values = facts.values.as_ref().unwrap_or(&facts.suggested).iter();
                texts.extend(values.filter(|value| value.is_string() || value.is_number()).map(ToString::to_string));
            }
        }
        let mut known = rustc_hash::FxHashSet::default();
        texts.retain(|text| known.insert(text.clone()));
        texts.retain(|text| !bracket.awaits_key() || self.allows(state, text));
        texts
    }
}
