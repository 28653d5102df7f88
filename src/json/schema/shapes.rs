//! What a schema says of the value at one place, worked out only for the places that a text reaches.
//!
//! This steers and never judges, so it is lenient: what it cannot follow, or has no room for, allows anything.

use super::CompiledSchema;
use super::facts::ShapeFacts;
use crate::base::budget::deeper;
use jsonschema::{Draft, Uri};
use rustc_hash::FxHashMap;
use serde_json::Value;
use std::rc::Rc;
use std::sync::Arc;

/// A value has at most this many shapes. The branches of a union that would make more only suggest.
const MOST_SHAPES: usize = 256;
/// References and combinators are followed this deep at one place.
const MOST_LINKS: usize = 100;
/// One question puts at most this many subschemas into shapes.
const MOST_WORK: usize = 2_000_000;

/// One subschema, and the address against which its references resolve.
#[derive(Clone)]
struct Subschema<'s> {
    value: &'s Value,
    base: Arc<Uri<String>>,
}

/// One way to satisfy a schema, with its references followed and a branch taken in each union.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Shape {
    /// The subschemas that all hold.
    must: Vec<usize>,
    /// Those that may hold, such as a `then`. They suggest keys and values.
    may: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct ShapeId(usize);

/// The shapes of which a value must have one. With none, no value is allowed.
pub(super) type ShapeSet = Rc<[ShapeId]>;

/// What an object's shape makes of a key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum KeyStanding {
    /// It is listed.
    Named,
    /// It matches a pattern, or the object is a map whose keys are free.
    Free,
    /// It is allowed, though the object lists others.
    Unknown,
    Forbidden,
}

pub(super) struct Shapes<'s> {
    schema: &'s CompiledSchema,
    subschemas: Vec<Subschema<'s>>,
    /// Their indices, by their addresses in memory.
    indices: FxHashMap<*const Value, usize>,
    expansions: FxHashMap<usize, Rc<[Shape]>>,
    shapes: Vec<(Rc<Shape>, Rc<ShapeFacts<'s>>)>,
    ids: FxHashMap<Rc<Shape>, ShapeId>,
    members: FxHashMap<ShapeId, FxHashMap<String, (KeyStanding, ShapeSet)>>,
    items: FxHashMap<(ShapeId, usize), ShapeSet>,
    work: usize,
}

/// One set with all of `shapes`.
pub(super) fn set_of(shapes: impl IntoIterator<Item = ShapeId>) -> ShapeSet {
    let mut shapes: Vec<_> = shapes.into_iter().collect();
    shapes.sort_unstable();
    shapes.dedup();
    shapes.truncate(MOST_SHAPES * 4);
    shapes.into()
}

/// The subschema of `array` for the item at `index`.
fn item_schema(array: &Value, index: usize) -> Option<&Value> {
    match (array.get("prefixItems"), array.get("items")) {
        (_, Some(Value::Array(first))) => first.get(index).or_else(|| array.get("additionalItems")),
        (Some(Value::Array(first)), rest) => first.get(index).or(rest),
        (_, all) => all,
    }
}

impl<'s> Shapes<'s> {
    pub fn new(schema: &'s CompiledSchema) -> Self {
        Self {
            schema,
            subschemas: Vec::new(),
            indices: FxHashMap::default(),
            expansions: FxHashMap::default(),
            shapes: Vec::new(),
            ids: FxHashMap::default(),
            members: FxHashMap::default(),
            items: FxHashMap::default(),
            work: 0,
        }
    }

    pub fn facts(&self, shape: ShapeId) -> Rc<ShapeFacts<'s>> {
        Rc::clone(&self.shapes[shape.0].1)
    }

    /// The shape that any value has.
    pub fn anything(&mut self) -> ShapeSet {
        self.number(vec![Shape::default()])
    }

    /// The shapes of a whole document.
    /// Whether `pattern` is known to match in `text`.
    pub fn matches(&self, pattern: &str, text: &str) -> bool {
        self.schema.matches(pattern, text)
    }

    pub fn root(&mut self) -> ShapeSet {
        let schema = self.schema;
        let Ok(base) = jsonschema::uri::from_str(&schema.address) else { return self.anything() };
        let root = self.enter(&Arc::new(base), &schema.root);
        self.all_of(&[root], &[])
    }

    /// What `shape` makes of `key`, and the shapes of its value.
    pub fn member(&mut self, shape: ShapeId, key: &str) -> (KeyStanding, ShapeSet) {
        if let Some(known) = self.members.get(&shape).and_then(|members| members.get(key)) {
            return known.clone();
        }
        let schema = self.schema;
        let facts = self.facts(shape);
        let mut is_free = facts.keys.is_empty();
        let values = self.children(shape, |object, is_certain| {
            let patterns = object.get("patternProperties").and_then(Value::as_object).into_iter().flatten();
            let mut found: Vec<_> =
                patterns.filter(|(pattern, _)| schema.matches(pattern, key)).map(|(_, value)| value).collect();
            is_free |= !found.is_empty();
            found.extend(object.get("properties").and_then(|named| named.get(key)));
            if found.is_empty() && is_certain {
                found.extend(object.get("additionalProperties"));
                is_free |= found.iter().any(|rest| rest.as_object().is_some_and(|rest| !rest.is_empty()));
            }
            found
        });
        let standing = match () {
            () if values.is_empty() => KeyStanding::Forbidden,
            () if facts.names(key) => KeyStanding::Named,
            () if is_free => KeyStanding::Free,
            () if facts.is_sealed => KeyStanding::Forbidden,
            () => KeyStanding::Unknown,
        };
        self.members.entry(shape).or_default().insert(key.into(), (standing, Rc::clone(&values)));
        (standing, values)
    }

    /// The shapes of the item at `index` of an array of `shape`.
    pub fn item(&mut self, shape: ShapeId, index: usize) -> ShapeSet {
        let index = index.min(self.facts(shape).listed_items);
        if let Some(known) = self.items.get(&(shape, index)) {
            return Rc::clone(known);
        }
        let items = self.children(shape, |array, _| item_schema(array, index).into_iter().collect());
        self.items.insert((shape, index), Rc::clone(&items));
        items
    }

    /// The shapes that the subschemas which `pick` finds make together. It is told whether their parent must hold.
    fn children(&mut self, shape: ShapeId, mut pick: impl FnMut(&'s Value, bool) -> Vec<&'s Value>) -> ShapeSet {
        let shape = Rc::clone(&self.shapes[shape.0].0);
        let [must, may] = [(&shape.must, true), (&shape.may, false)].map(|(parents, is_certain)| {
            let mut children = Vec::new();
            for &parent in parents {
                let Subschema { value, base } = self.subschemas[parent].clone();
                children.extend(pick(value, is_certain).into_iter().map(|child| self.enter(&base, child)));
            }
            children
        });
        self.all_of(&must, &may)
    }

    fn all_of(&mut self, must: &[usize], may: &[usize]) -> ShapeSet {
        let mut shapes = vec![Shape::default()];
        for &subschema in must {
            let own = self.expand(subschema, 0);
            self.conjoin(&mut shapes, &own);
        }
        for &subschema in may {
            let own = self.expand(subschema, 0);
            self.suggest(&mut shapes, &own);
        }
        self.number(shapes)
    }

    fn number(&mut self, shapes: Vec<Shape>) -> ShapeSet {
        set_of(shapes.into_iter().map(|shape| {
            *self.ids.entry(Rc::new(shape)).or_insert_with_key(|shape| {
                let values = |indices: &[usize]| indices.iter().map(|&index| self.subschemas[index].value).collect();
                self.shapes.push((Rc::clone(shape), Rc::new(ShapeFacts::new(values(&shape.must), values(&shape.may)))));
                ShapeId(self.shapes.len() - 1)
            })
        }))
    }

    /// The index of `value`, which stands in a schema whose references resolve against `outer`.
    fn enter(&mut self, outer: &Arc<Uri<String>>, value: &'s Value) -> usize {
        let resource = self.schema.draft.create_resource_ref(value);
        let own = resource.id().and_then(|id| jsonschema::uri::resolve_against(&Uri::borrow(outer), id).ok());
        self.index(own.map_or_else(|| Arc::clone(outer), Arc::new), value)
    }

    fn index(&mut self, base: Arc<Uri<String>>, value: &'s Value) -> usize {
        *self.indices.entry(std::ptr::from_ref(value)).or_insert_with(|| {
            self.subschemas.push(Subschema { value, base });
            self.subschemas.len() - 1
        })
    }

    fn resolve(&mut self, base: &Uri<String>, reference: &str) -> Option<usize> {
        let (value, resolver, _) = self.schema.registry()?.resolver(base.clone()).lookup(reference).ok()?.into_inner();
        Some(self.index(resolver.base_uri(), value))
    }

    /// The shapes of one subschema, `depth` links from the place where it is needed.
    fn expand(&mut self, subschema: usize, depth: usize) -> Rc<[Shape]> {
        if let Some(known) = self.expansions.get(&subschema) {
            return Rc::clone(known);
        }
        // A reference that leads back here, with no value read on the way, adds nothing.
        let anything: Rc<[Shape]> = Rc::new([Shape::default()]);
        if depth > MOST_LINKS || self.work > MOST_WORK {
            return anything;
        }
        self.expansions.insert(subschema, anything);
        let shapes: Rc<[Shape]> = deeper(|| self.follow_links(subschema, depth + 1)).into();
        self.expansions.insert(subschema, Rc::clone(&shapes));
        shapes
    }

    fn follow_links(&mut self, subschema: usize, depth: usize) -> Vec<Shape> {
        let Subschema { value, base } = self.subschemas[subschema].clone();
        if *value == Value::Bool(false) {
            return Vec::new();
        }
        let mut shapes = vec![Shape { must: vec![subschema], may: Vec::new() }];
        let target = |keyword| value.get(keyword).and_then(Value::as_str);
        if let Some(target) = target("$ref") {
            let own = self.resolve(&base, target).map(|target| self.expand(target, depth));
            let own = own.unwrap_or_else(|| Rc::new([Shape::default()]));
            // In the older drafts a reference hides the keywords beside it.
            if self.schema.draft <= Draft::Draft7 {
                return own.to_vec();
            }
            self.conjoin(&mut shapes, &own);
        }
        // Where a dynamic reference leads depends on the way there, so its plain target only suggests.
        if let Some(target) = target("$dynamicRef").or(target("$recursiveRef")).and_then(|to| self.resolve(&base, to)) {
            let own = self.expand(target, depth);
            self.suggest(&mut shapes, &own);
        }
        let expand = |this: &mut Self, part| {
            let part = this.enter(&base, part);
            this.expand(part, depth)
        };
        let parts = |keyword| value.get(keyword).and_then(Value::as_array);
        for part in parts("allOf").into_iter().flatten() {
            let own = expand(self, part);
            self.conjoin(&mut shapes, &own);
        }
        for branches in ["anyOf", "oneOf"].into_iter().filter_map(parts) {
            let union: Vec<Shape> = branches.iter().flat_map(|branch| expand(self, branch).to_vec()).collect();
            self.conjoin(&mut shapes, &union);
        }
        let dependents = ["dependentSchemas", "dependencies"].into_iter().filter_map(|key| value.get(key)?.as_object());
        let conditionals = ["then", "else"].into_iter().filter_map(|keyword| value.get(keyword));
        for part in conditionals.chain(dependents.flat_map(|each| each.values())).filter(|part| part.is_object()) {
            let own = expand(self, part);
            self.suggest(&mut shapes, &own);
        }
        shapes
    }

    /// Makes `shapes` those that have one of `others` as well.
    fn conjoin(&mut self, shapes: &mut Vec<Shape>, others: &[Shape]) {
        if shapes.len() * others.len() > MOST_SHAPES || self.work > MOST_WORK {
            return self.suggest(shapes, others);
        }
        let both = |one: &Shape, other: &Shape| Shape {
            must: joined(&one.must, &other.must),
            may: joined(&one.may, &other.may),
        };
        *shapes = shapes.iter().flat_map(|one| others.iter().map(move |other| both(one, other))).collect();
        self.work += shapes.iter().map(|shape| shape.must.len() + shape.may.len()).sum::<usize>();
    }

    /// Lets all that is in `others` suggest to each of `shapes`.
    fn suggest(&mut self, shapes: &mut [Shape], others: &[Shape]) {
        let all: Vec<usize> = others.iter().flat_map(|other| other.must.iter().chain(&other.may)).copied().collect();
        for shape in shapes {
            self.work += all.len() + shape.may.len();
            if self.work <= MOST_WORK {
                shape.may = joined(&shape.may, &all);
            }
        }
    }
}

fn joined(first: &[usize], second: &[usize]) -> Vec<usize> {
    let mut all = [first, second].concat();
    all.sort_unstable();
    all.dedup();
    all
}
