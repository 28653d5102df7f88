//! Schemas as tools write them: inside a tool's definition, with OpenAPI's keywords, or with loose patterns.

use super::outline::Outline;
use crate::base::budget::deeper;
use jsonschema::Draft;
use serde_json::{Map, Value, json};

/// The keys under which the definitions of tools and of response formats hold a schema, or another such definition.
const HOLDERS: [&str; 10] = [
    "parameters",
    "input_schema",
    "inputSchema",
    "parametersJsonSchema",
    "schema",
    "function",
    "json_schema",
    "toolSpec",
    "format",
    "json",
];
/// Their `type`s, none of which a schema has.
const DEFINITION_TYPES: [&str; 4] = ["function", "json_schema", "custom", "tool"];
/// A schema with none of these, and no `type`, says nothing of a value.
const CONSTRAINING: [&str; 10] =
    ["properties", "items", "$ref", "enum", "const", "allOf", "anyOf", "oneOf", "required", "$schema"];
/// The keys of the objects of zod and its kin, once they are written as JSON.
const LIBRARY_KEYS: [&str; 3] = ["_def", "_zod", "~standard"];
/// The keywords that hold a subschema or a list of them, and those that hold one for each name.
const SUBSCHEMAS: [&str; 15] = [
    "items",
    "prefixItems",
    "additionalItems",
    "unevaluatedItems",
    "contains",
    "additionalProperties",
    "unevaluatedProperties",
    "propertyNames",
    "allOf",
    "anyOf",
    "oneOf",
    "not",
    "if",
    "then",
    "else",
];
const NAMED_SUBSCHEMAS: [&str; 6] =
    ["properties", "patternProperties", "$defs", "definitions", "dependentSchemas", "dependencies"];
/// At the top of a schema, this says that `\w` and `\d` take in all of Unicode, as they do for Pydantic.
const UNICODE_FLAG: &str = "x-unicode-patterns";

/// The value in `outline` that is the schema, or else why there is none.
pub(super) fn schema_spot(outline: &Outline<'_>) -> Result<usize, &'static str> {
    let mut spot = 0;
    while outline.is_object(spot) {
        let has = |key: &&str| outline.member(spot, key).is_some();
        let def_has_type = outline.member(spot, "def").is_some_and(|def| outline.member(def, "type").is_some());
        if LIBRARY_KEYS.iter().any(has) || def_has_type {
            return Err(
                "this is an object of a validation library, and no JSON Schema; convert it first, as zod's `z.toJSONSchema` does",
            );
        }
        let kind = outline.member(spot, "type").map(|kind| outline.source(kind).trim_matches('"'));
        if kind.is_some_and(|kind| !DEFINITION_TYPES.contains(&kind)) || CONSTRAINING.iter().any(has) {
            break;
        }
        match HOLDERS.iter().filter_map(|key| outline.member(spot, key)).find(|&inner| outline.is_object(inner)) {
            Some(inner) => spot = inner,
            None if has(&"name") || kind.is_some() => {
                return Err("this is the definition of a tool, and it holds no schema");
            }
            None if has(&"tools") || has(&"functions") => {
                return Err("this is a list of tools; give the one that is meant");
            }
            None => break,
        }
    }
    let is_tool = |&item: &usize| ["name", "function"].iter().any(|key| outline.member(item, key).is_some());
    if outline.is_array(spot) && outline.spots[spot].children.iter().any(is_tool) {
        return Err("this is a list of tools; give the one that is meant");
    }
    Ok(spot)
}

/// Rewrites the schema `root` in the terms of its `draft`.
pub(super) fn normalise(root: &mut Value, draft: Draft) {
    let is_unicode = root.get(UNICODE_FLAG) == Some(&Value::Bool(true));
    let normaliser = Normaliser { draft, is_unicode };
    normaliser.visit(root);
    // This is where OpenAPI keeps what references lead to.
    let components = root.pointer_mut("/components/schemas").and_then(Value::as_object_mut);
    components.into_iter().flatten().for_each(|(_, schema)| normaliser.visit(schema));
}

#[derive(Clone, Copy)]
struct Normaliser {
    draft: Draft,
    is_unicode: bool,
}

impl Normaliser {
    fn visit(self, value: &mut Value) {
        let schema = match value {
            Value::Array(list) => return list.iter_mut().for_each(|schema| deeper(|| self.visit(schema))),
            Value::Object(schema) => schema,
            _ => return,
        };
        for (keyword, inner) in schema.iter_mut() {
            match inner {
                _ if SUBSCHEMAS.contains(&&**keyword) => deeper(|| self.visit(inner)),
                Value::Object(named) if NAMED_SUBSCHEMAS.contains(&&**keyword) => {
                    named.values_mut().for_each(|schema| deeper(|| self.visit(schema)));
                    if keyword == "patternProperties" {
                        *named = std::mem::take(named)
                            .into_iter()
                            .map(|(key, schema)| (self.pattern(&key), schema))
                            .collect();
                    }
                }
                Value::String(pattern) if keyword == "pattern" => *pattern = self.pattern(pattern),
                // Some interfaces write `OBJECT` and `STRING`.
                Value::String(name) if keyword == "type" && !name.contains(char::is_lowercase) => {
                    name.make_ascii_lowercase()
                }
                _ => {}
            }
        }
        if self.draft != Draft::Draft4 {
            bound_by_number(schema, "exclusiveMinimum", "minimum");
            bound_by_number(schema, "exclusiveMaximum", "maximum");
        }
        if schema.get("nullable") == Some(&Value::Bool(true)) {
            allow_null(schema);
        }
    }

    /// `pattern` without what only JavaScript's lax mode takes.
    fn pattern(self, pattern: &str) -> String {
        let mut strict = String::with_capacity(pattern.len());
        let mut rest = pattern;
        let mut is_in_class = false;
        let mut follows_class = false;
        let starts_class = |text: &str| matches!(text.as_bytes(), [b'\\', b'w' | b'W' | b'd' | b'D' | b's' | b'S', ..]);
        while let Some(c) = rest.chars().next() {
            let escaped = if c == '\\' { rest[1..].chars().next().map_or(0, char::len_utf8) } else { 0 };
            let is_anything = !is_in_class && rest.starts_with("[^]");
            let (piece, after) = rest.split_at(if is_anything { "[^]".len() } else { c.len_utf8() + escaped });
            strict += match piece {
                "[^]" => r"[\s\S]",
                "-" if is_in_class && (follows_class || starts_class(after)) => r"\-",
                r"\w" if self.is_unicode && is_in_class => r"\p{L}\p{M}\p{Nd}\p{Pc}",
                r"\w" if self.is_unicode => r"[\p{L}\p{M}\p{Nd}\p{Pc}]",
                r"\W" if self.is_unicode && !is_in_class => r"[^\p{L}\p{M}\p{Nd}\p{Pc}]",
                r"\d" if self.is_unicode => r"\p{Nd}",
                r"\D" if self.is_unicode => r"\P{Nd}",
                _ => piece,
            };
            is_in_class = if is_in_class { piece != "]" } else { piece == "[" };
            follows_class = starts_class(piece);
            rest = after;
        }
        strict
    }
}

/// Turns a flag that makes the `plain` bound exclusive into a bound of its own.
fn bound_by_number(schema: &mut Map<String, Value>, exclusive: &str, plain: &str) {
    let Some(is_exclusive) = schema.get(exclusive).and_then(Value::as_bool) else { return };
    schema.remove(exclusive);
    if let Some(bound) = is_exclusive.then(|| schema.remove(plain)).flatten() {
        schema.insert(exclusive.into(), bound);
    }
}

fn allow_null(schema: &mut Map<String, Value>) {
    let add = |list: &mut Vec<Value>, item: Value| list.extend((!list.contains(&item)).then_some(item));
    match schema.get_mut("type") {
        Some(Value::Array(names)) => add(names, json!("null")),
        Some(name) if name != "null" => *name = json!([name.take(), "null"]),
        _ => {}
    }
    if let Some(Value::Array(values)) = schema.get_mut("enum") {
        add(values, Value::Null);
    }
    let others = ["$ref", "allOf", "anyOf", "oneOf", "const"].into_iter().filter_map(|key| schema.remove_entry(key));
    let others: Map<String, Value> = others.collect();
    if !others.is_empty() {
        schema.insert("anyOf".into(), json!([others, {"type": "null"}]));
    }
}
