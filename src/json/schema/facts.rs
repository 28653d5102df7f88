//! What the subschemas of one shape say together of a value itself, its members and items aside.

use jsonschema::JsonType;
use serde_json::Value;

/// The types, in the order in which a placeholder prefers them.
const TYPES: [(JsonType, &str); 7] = [
    (JsonType::Null, "null"),
    (JsonType::String, "string"),
    (JsonType::Integer, "integer"),
    (JsonType::Number, "number"),
    (JsonType::Boolean, "boolean"),
    (JsonType::Array, "array"),
    (JsonType::Object, "object"),
];

pub(super) struct ShapeFacts<'s> {
    /// The subschemas that hold.
    pub certain: Vec<&'s Value>,
    /// Any number includes the integers, and is listed with them.
    pub types: Vec<JsonType>,
    /// The only values that are allowed, if the schema lists them.
    pub values: Option<Vec<&'s Value>>,
    /// Values that some condition lists.
    pub suggested: Vec<&'s Value>,
    /// The keys that are listed, sorted.
    pub keys: Vec<&'s str>,
    pub required: Vec<&'s str>,
    /// Whether `unevaluatedProperties` or a list of names rules out the keys that nothing mentions.
    pub is_sealed: bool,
    /// From this index on, all items have the same subschemas.
    pub listed_items: usize,
}

pub(super) fn type_of(value: &Value) -> JsonType {
    match value {
        Value::Null => JsonType::Null,
        Value::Bool(_) => JsonType::Boolean,
        Value::Number(number) if number.as_f64().is_some_and(|number| number.fract() == 0.0) => JsonType::Integer,
        Value::Number(_) => JsonType::Number,
        Value::String(_) => JsonType::String,
        Value::Array(_) => JsonType::Array,
        Value::Object(_) => JsonType::Object,
    }
}

/// Equality, under which `1` is `1.0`.
pub(super) fn is_same(one: &Value, other: &Value) -> bool {
    one == other || (one.is_number() && one.as_f64() == other.as_f64())
}

fn listed_values(schema: &Value) -> Option<&[Value]> {
    schema.get("const").map(std::slice::from_ref).or_else(|| Some(schema.get("enum")?.as_array()?))
}

fn allows_type(schema: &Value, name: &str) -> bool {
    let covers = |given: &Value| given == name || (given == "number" && name == "integer");
    match schema.get("type") {
        Some(Value::Array(names)) => names.iter().any(covers),
        given => given.is_none_or(covers),
    }
}

fn strings(list: Option<&Value>) -> impl Iterator<Item = &str> {
    list.and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_str)
}

impl<'s> ShapeFacts<'s> {
    pub fn new(certain: Vec<&'s Value>, possible: Vec<&'s Value>) -> Self {
        let allowed = TYPES.iter().filter(|(_, name)| certain.iter().all(|schema| allows_type(schema, name)));
        let mut types: Vec<_> = allowed.map(|&(kind, _)| kind).collect();
        let mut lists = certain.iter().filter_map(|schema| listed_values(schema));
        let mut values: Option<Vec<_>> =
            lists.next().map(|first| first.iter().filter(|value| types.contains(&type_of(value))).collect());
        if let Some(values) = &mut values {
            lists.for_each(|list| values.retain(|value| list.iter().any(|other| is_same(value, other))));
            types.retain(|&kind| values.iter().any(|value| type_of(value) == kind));
        }

        let all = || certain.iter().chain(&possible).copied();
        let names = |schema: &'s Value| schema.get("propertyNames").and_then(|names| names.get("enum"));
        let properties = all().filter_map(|schema| schema.get("properties")?.as_object()).flatten();
        let mut keys: Vec<&str> = properties.map(|(key, _)| key.as_str()).collect();
        keys.extend(all().flat_map(|schema| strings(schema.get("required")).chain(strings(names(schema)))));
        keys.sort_unstable();
        keys.dedup();
        let mut required: Vec<&str> = certain.iter().flat_map(|schema| strings(schema.get("required"))).collect();
        required.sort_unstable();
        required.dedup();
        let seals = |schema: &&'s Value| {
            schema.get("unevaluatedProperties") == Some(&Value::Bool(false)) || names(schema).is_some()
        };
        let tuples = all().flat_map(|schema| ["prefixItems", "items"].map(|keyword| schema.get(keyword)));
        Self {
            types,
            values,
            suggested: possible.iter().filter_map(|schema| listed_values(schema)).flatten().collect(),
            keys,
            required,
            is_sealed: certain.iter().any(seals),
            listed_items: tuples.filter_map(|tuple| Some(tuple?.as_array()?.len())).max().unwrap_or(0),
            certain,
        }
    }

    pub fn names(&self, key: &str) -> bool {
        self.keys.binary_search(&key).is_ok()
    }

    pub fn allows(&self, kind: JsonType) -> bool {
        self.types.contains(&kind)
    }

    /// Whether a value that is no array or object has an allowed type, and is listed if values are.
    pub fn takes(&self, value: &Value) -> bool {
        let is_listed = |values: &Vec<&Value>| values.iter().any(|listed| is_same(listed, value));
        self.values.as_ref().map_or_else(|| self.allows(type_of(value)), is_listed)
    }

    /// The values of `keyword` in the subschemas that hold.
    pub fn all(&self, keyword: &'static str) -> impl Iterator<Item = &'s Value> {
        self.certain.iter().filter_map(move |schema| schema.get(keyword))
    }
}
