//! The value to make up where a schema demands one: its default, a value that it lists, or the emptiest that fits.

use super::facts::ShapeFacts;
use super::lexemes::in_quotes;
use super::shapes::{ShapeId, Shapes};
use jsonschema::JsonType;
use serde_json::Value;

/// The values that are tried for one place.
const MOST_VALUES: usize = 4;
/// A placeholder nests at most this deep, holds at most so many values, and no longer string.
const MOST_DEPTH: usize = 16;
const MOST_PARTS: usize = 1_000;
const LONGEST_STRING: u64 = 1_000;
/// For each `format`, a string that has it and plainly stands for nothing.
const FORMATS: [(&str, &str); 20] = [
    ("date-time", "1970-01-01T00:00:00Z"),
    ("date", "1970-01-01"),
    ("time", "00:00:00Z"),
    ("duration", "PT0S"),
    ("email", "user@example.invalid"),
    ("idn-email", "user@example.invalid"),
    ("hostname", "example.invalid"),
    ("idn-hostname", "example.invalid"),
    ("ipv4", "192.0.2.0"),
    ("ipv6", "2001:db8::"),
    ("uri", "https://example.invalid/"),
    ("url", "https://example.invalid/"),
    ("iri", "https://example.invalid/"),
    ("uuid", "00000000-0000-0000-0000-000000000000"),
    ("uuid1", "00000000-0000-1000-8000-000000000000"),
    ("uuid3", "00000000-0000-3000-8000-000000000000"),
    ("uuid4", "00000000-0000-4000-8000-000000000000"),
    ("uuid5", "00000000-0000-5000-8000-000000000000"),
    ("ipvanyaddress", "192.0.2.0"),
    ("relative-json-pointer", "0"),
];

/// Some values that may have one of `wanted`, likeliest first.
pub(super) fn placeholders(shapes: &mut Shapes<'_>, wanted: &[ShapeId]) -> Vec<String> {
    let mut inventor = Inventor { shapes, parts: 0 };
    let mut all: Vec<String> = Vec::new();
    for value in inventor.values(wanted, 0) {
        if all.len() < MOST_VALUES && !all.contains(&value) {
            all.push(value);
        }
    }
    all
}

/// The values that the schema itself gives for `wanted`: a `default`, or the only one that is allowed.
pub(super) fn given_values(shapes: &Shapes<'_>, wanted: &[ShapeId]) -> Vec<String> {
    let mut given = Vec::new();
    for facts in wanted.iter().map(|&shape| shapes.facts(shape)) {
        given.extend(facts.all("default").map(Value::to_string));
        if let (Some([only]), [_]) = (facts.values.as_deref(), wanted) {
            given.push(only.to_string());
        }
    }
    given
}

/// The emptiest value of a type.
pub(super) fn emptiest(kind: JsonType) -> &'static str {
    match kind {
        JsonType::Null => "null",
        JsonType::String => "\"\"",
        JsonType::Integer | JsonType::Number => "0",
        JsonType::Boolean => "false",
        JsonType::Array => "[]",
        JsonType::Object => "{}",
    }
}

struct Inventor<'a, 's> {
    shapes: &'a mut Shapes<'s>,
    parts: usize,
}

impl Inventor<'_, '_> {
    /// Inside a placeholder only the first value is needed.
    fn values(&mut self, wanted: &[ShapeId], depth: usize) -> Vec<String> {
        self.parts += 1;
        if depth > MOST_DEPTH || self.parts > MOST_PARTS {
            return Vec::new();
        }
        let enough = if depth == 0 { MOST_VALUES } else { 1 };
        let all: Vec<_> = wanted.iter().map(|&shape| (shape, self.shapes.facts(shape))).collect();
        let mut values: Vec<String> = Vec::new();
        for (_, facts) in &all {
            values.extend(facts.all("default").filter(|value| facts.takes(value)).map(Value::to_string));
        }
        // Where it is allowed, `null` claims the least. Where anything is, the keys show that an object is meant.
        if all.iter().any(|(_, facts)| facts.takes(&Value::Null) && facts.keys.is_empty()) {
            values.push("null".into());
        }
        for (shape, facts) in &all {
            let listed = facts.values.as_ref().unwrap_or(&facts.suggested);
            values.extend(listed.iter().take(enough).map(ToString::to_string));
            let is_record = !facts.keys.is_empty() && facts.allows(JsonType::Object);
            let kinds = if is_record { &[JsonType::Object] } else { &facts.types[..] };
            for &kind in kinds.iter().filter(|_| facts.values.is_none()) {
                if values.len() < enough {
                    values.extend(self.of_type(*shape, facts, kind, depth));
                }
            }
            values.extend(facts.all("examples").filter_map(|examples| examples.get(0)).map(Value::to_string));
        }
        values
    }

    fn of_type(&mut self, shape: ShapeId, facts: &ShapeFacts<'_>, kind: JsonType, depth: usize) -> Option<String> {
        let least = |keyword| facts.all(keyword).filter_map(Value::as_u64).max().unwrap_or(0);
        Some(match kind {
            JsonType::String => {
                let pattern = facts.all("pattern").find_map(Value::as_str);
                let sample = FORMATS.iter().find(|(name, _)| facts.all("format").any(|format| format == name));
                let fits = |sample: &str| {
                    let length = sample.len() as u64;
                    let is_short = facts.all("maxLength").filter_map(Value::as_u64).all(|most| length <= most);
                    is_short
                        && length >= least("minLength")
                        && pattern.is_none_or(|pattern| self.shapes.matches(pattern, sample))
                };
                if let Some((_, sample)) = sample.filter(|(_, sample)| fits(sample)) {
                    return Some(in_quotes(sample));
                }
                let witness = pattern.and_then(jsonschema_regex::pattern_witness).unwrap_or_default();
                let filler = witness.chars().last().unwrap_or('_');
                let lacking = (least("minLength").min(LONGEST_STRING) as usize).saturating_sub(witness.chars().count());
                in_quotes(&witness.chars().chain(std::iter::repeat_n(filler, lacking)).collect::<String>())
            }
            JsonType::Integer | JsonType::Number => number(facts, kind == JsonType::Integer)?.to_string(),
            JsonType::Array => {
                let item = |index| {
                    let wanted = self.shapes.item(shape, index as usize);
                    self.values(&wanted, depth + 1).into_iter().next()
                };
                format!("[{}]", (0..least("minItems")).map(item).collect::<Option<Vec<_>>>()?.join(", "))
            }
            JsonType::Object => {
                let member = |key: &&str| {
                    let (_, wanted) = self.shapes.member(shape, key);
                    Some(format!("{}: {}", in_quotes(key), self.values(&wanted, depth + 1).first()?))
                };
                format!("{{{}}}", facts.required.iter().map(member).collect::<Option<Vec<_>>>()?.join(", "))
            }
            JsonType::Null | JsonType::Boolean => emptiest(kind).into(),
        })
    }
}

/// Zero, or else a number next to a bound.
fn number(facts: &ShapeFacts<'_>, is_whole: bool) -> Option<f64> {
    let bounds = |keyword| facts.all(keyword).filter_map(Value::as_f64);
    // In draft 4 a flag makes the plain bound exclusive.
    let excludes = |keyword| facts.all(keyword).any(|flag| *flag == true);
    let is_within = |number: &f64| {
        bounds("minimum").all(|low| *number > low || (*number == low && !excludes("exclusiveMinimum")))
            && bounds("maximum").all(|high| *number < high || (*number == high && !excludes("exclusiveMaximum")))
            && bounds("exclusiveMinimum").all(|low| *number > low)
            && bounds("exclusiveMaximum").all(|high| *number < high)
            && (!is_whole || number.fract() == 0.0)
    };
    let step = bounds("multipleOf").next().unwrap_or(1.0);
    let edges: Vec<f64> =
        ["minimum", "exclusiveMinimum", "maximum", "exclusiveMaximum"].into_iter().flat_map(bounds).collect();
    let beside = edges.iter().flat_map(|edge| [0.0, 1.0, -1.0].map(|steps| ((edge / step).round() + steps) * step));
    let middle = edges.iter().sum::<f64>() / edges.len() as f64;
    [0.0].into_iter().chain(beside).chain([middle]).filter(|number| number.is_finite()).find(is_within)
}
