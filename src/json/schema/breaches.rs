//! What the validator objects to: each objection with its place in the text, its words, and what would satisfy it.

use super::near::near_value;
use super::outline::Outline;
use super::shown_path;
use crate::SyntaxError;
use crate::base::error::quoted;
use jsonschema::error::{TypeKind, ValidationErrorKind};
use jsonschema::{JsonType, ValidationError};
use serde_json::Value;
use std::ops::Range;
use std::sync::Arc;

/// An error lists at most this many of the values that could stand there.
const LISTED_VALUES: usize = 50;

/// What the schema wants instead.
#[derive(Clone)]
pub(super) enum Want {
    Types(Vec<JsonType>),
    /// One of the items of this array.
    Values(Arc<Value>),
    /// A member with this key.
    Member(String),
    /// Another key for this member, or another object.
    OtherKey,
    /// A string that matches a pattern.
    Match,
    /// All that one of these branches of a union wants.
    Branch(Vec<Vec<Breach>>),
    Other,
}

/// One way in which one value breaks the schema.
#[derive(Clone)]
pub(super) struct Breach {
    pub spot: usize,
    /// The JSON Pointer of the value in its document.
    pub path: String,
    pub message: String,
    pub want: Want,
}

/// `key` as a step of a JSON Pointer.
pub(super) fn step(key: &str) -> String {
    key.replace('~', "~0").replace('/', "~1")
}

/// How a message names the value `spot`.
pub(super) fn shown_value(outline: &Outline<'_>, spot: usize) -> String {
    match outline.source(spot) {
        _ if outline.is_object(spot) => "the object".into(),
        _ if outline.is_array(spot) => "the array".into(),
        token => quoted(token),
    }
}

/// Adds the breaches that `error` finds in the document `root`.
pub(super) fn gather(outline: &Outline<'_>, root: usize, error: &ValidationError<'_>, into: &mut Vec<Breach>) {
    let path = error.instance_path().as_str();
    let spot = outline.find(root, path);
    let mut refuse_key = |key: &str| {
        into.push(Breach {
            spot: outline.member(spot, key).unwrap_or(spot),
            path: format!("{path}/{}", step(key)),
            message: format!("the key {} is not allowed", quoted(key.escape_debug().to_string().as_str())),
            want: Want::OtherKey,
        });
    };
    let want = match error.kind() {
        ValidationErrorKind::AdditionalProperties { unexpected }
        | ValidationErrorKind::UnevaluatedProperties { unexpected } => {
            return unexpected.iter().for_each(|key| refuse_key(key));
        }
        ValidationErrorKind::PropertyNames { error } => {
            return refuse_key(error.instance().as_str().unwrap_or_default());
        }
        ValidationErrorKind::Type { kind: TypeKind::Single(only) } => Want::Types(vec![*only]),
        ValidationErrorKind::Type { kind: TypeKind::Multiple(all) } => Want::Types(all.iter().collect()),
        ValidationErrorKind::Enum { options } => Want::Values(Arc::clone(options)),
        ValidationErrorKind::Constant { expected_value } => {
            Want::Values(Arc::new(Value::Array(vec![Value::clone(expected_value)])))
        }
        ValidationErrorKind::Required { property } => Want::Member(property.as_str().unwrap_or_default().into()),
        ValidationErrorKind::Pattern { .. } => Want::Match,
        ValidationErrorKind::AnyOf { context } | ValidationErrorKind::OneOfNotValid { context } => {
            let branch = |errors: &Vec<ValidationError<'_>>| {
                let mut breaches = Vec::new();
                errors.iter().for_each(|error| gather(outline, root, error, &mut breaches));
                breaches
            };
            Want::Branch(context.iter().map(branch).collect())
        }
        _ => Want::Other,
    };
    let shown = shown_value(outline, spot);
    let message = match (&want, types_wanted(spot, &want)) {
        (_, Some(types)) => format!("{shown} is not of type {}", types.join(" or ")),
        (Want::Member(key), _) => format!("the required key {} is missing", quoted(key)),
        (Want::Branch(_), _) => format!("{shown} fits none of the schema's alternatives"),
        _ => error.masked_with(shown).to_string(),
    };
    into.push(Breach { spot, path: path.into(), message, want });
}

/// The names of the types that `spot` could have, if its type is wrong whichever branch is taken.
fn types_wanted(spot: usize, want: &Want) -> Option<Vec<String>> {
    match want {
        Want::Types(types) => Some(types.iter().map(JsonType::to_string).collect()),
        Want::Branch(branches) if !branches.is_empty() => {
            let mut all = Vec::new();
            for name in branches.iter().map(|branch| branch_types(spot, branch)).collect::<Option<Vec<_>>>()?.concat() {
                if !all.contains(&name) {
                    all.push(name);
                }
            }
            Some(all)
        }
        _ => None,
    }
}

fn branch_types(spot: usize, branch: &[Breach]) -> Option<Vec<String>> {
    branch.iter().filter(|breach| breach.spot == spot).find_map(|breach| types_wanted(spot, &breach.want))
}

impl Breach {
    /// The breaches of the one branch of a union that the value was meant for, if its type or its tag shows which.
    pub fn meant_branch(&self, outline: &Outline<'_>) -> Option<&[Breach]> {
        let Want::Branch(branches) = &self.want else { return None };
        let mut left: Vec<_> = branches.iter().filter(|branch| branch_types(self.spot, branch).is_none()).collect();
        let is_wrong_tag = |breach: &Breach| {
            let Want::Values(values) = &breach.want else { return false };
            let is_near = |value| near_value(outline.source(breach.spot), value).is_some();
            outline.spots[breach.spot].parent == Some(self.spot)
                && !values.as_array().into_iter().flatten().any(is_near)
        };
        if left.len() > 1 {
            left.retain(|branch| !branch.iter().any(is_wrong_tag));
        }
        (left.len() == 1 && !left[0].is_empty()).then(|| &left[0][..])
    }

    /// Adds what a person should be told: this breach, or those of the branch that was meant.
    pub fn narrow<'b>(&'b self, outline: &Outline<'_>, into: &mut Vec<&'b Breach>) {
        match self.meant_branch(outline) {
            Some(branch) => branch.iter().for_each(|breach| breach.narrow(outline, into)),
            None => into.push(self),
        }
    }

    /// What it is about: a value, or one of the keys that an object lacks.
    pub fn subject(&self) -> (usize, Option<&str>) {
        match &self.want {
            Want::Member(key) => (self.spot, Some(key)),
            _ => (self.spot, None),
        }
    }

    fn range(&self, outline: &Outline<'_>) -> Range<usize> {
        match (&self.want, &outline.spots[self.spot].key) {
            (Want::OtherKey, Some(key)) => key.clone(),
            _ => outline.head(self.spot),
        }
    }

    pub fn error(&self, outline: &Outline<'_>) -> SyntaxError {
        let values = match &self.want {
            Want::Values(values) => values.as_array().map_or(&[][..], Vec::as_slice),
            _ => &[],
        };
        let expected = values.iter().take(LISTED_VALUES).map(Value::to_string).collect();
        let message = format!("{}, at {}", self.message, shown_path(&self.path));
        SyntaxError::new(self.range(outline), message, expected)
    }
}
