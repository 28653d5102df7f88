//! JSON Schema as a conjunct of JSON. The `jsonschema` crate has the last word on every text.
//!
//! A repair has two steps, which `conform` drives. The reader and the ranked search make the text well formed, while
//! `guide` tells where brackets fit the schema. Then `mend` gives each of the validator's objections a small edit.

mod brackets;
mod breaches;
mod caret;
mod compiled;
mod conform;
pub(crate) mod constraint;
mod dialects;
mod facts;
mod files;
mod guide;
mod lexemes;
mod mend;
mod near;
mod outline;
mod placeholders;
mod remedies;
mod remedy;
mod shapes;
mod survey;

pub(crate) use caret::Offer;
pub(crate) use conform::is_json;

use crate::base::budget::{Budget, Stop};
use crate::syntax::lex::STRAY;
use crate::syntax::recognise::{Guide, GuideState, Piece};
use crate::{Edit, Error, Result, SyntaxError};
use breaches::Breach;
use compiled::{CompiledSchema, STACK_PER_LEVEL, with_stack};
use files::{Neighbours, SchemaFile};
use guide::SchemaGuide;
use jsonschema::Draft;
use lexemes::shown_path;
use outline::{NESTING, Outline};
use serde_json::Value;
use shapes::Shapes;
use std::fmt;
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock};

/// The validator recurses through at most this many subschemas: the levels of a text times the schema's links.
const VALIDATOR_FRAMES: usize = 1_000_000;
/// The stack that it gets for each link. Only what it uses is ever touched.
const STACK_PER_LINK: usize = 1 << 10;
/// The stack for compiling a schema, for each of its levels.
const COMPILER_STACK_PER_LEVEL: usize = 256 << 10;
/// Stacks are sized as if there were this many more levels.
const SPARE_LEVELS: usize = 8;
/// The keywords that apply another subschema to the same value.
const LINKS: [&str; 11] = [
    "nullable",
    "$ref",
    "$dynamicRef",
    "$recursiveRef",
    "allOf",
    "anyOf",
    "oneOf",
    "not",
    "if",
    "dependentSchemas",
    "dependencies",
];
/// The address of a schema that is given as text.
const TEXT_ADDRESS: &str = "json-schema:///";

/// A JSON Schema of draft 4, 6, 7, 2019-09 or 2020-12, for [`Language::with_schema`](crate::Language::with_schema).
/// It is cheap to clone and can be shared by threads.
///
/// The draft is the one that `$schema` names, and else 2020-12. `format` is an annotation. Nothing is ever fetched.
/// OpenAPI's `nullable` and its flags for exclusive bounds count, and the definition of a tool stands for its parameters.
///
/// ```
/// let error = spackle::Schema::from_json(r##"{"items": {"$ref": "#/$defs/item"}}"##).unwrap_err();
/// assert!(error.to_string().contains("`#/$defs/item` does not resolve"));
/// ```
#[derive(Clone)]
pub struct Schema(Arc<CompiledSchema>);

/// The token edits that `edits` stand for: the tokens that each writes, and one if it writes none.
fn tokens_in(edits: &[Edit]) -> u32 {
    edits.iter().map(|edit| lexemes::lexemes(&edit.text).count().max(1) as u32).sum()
}

fn count_links(outline: &Outline<'_>) -> usize {
    (0..outline.spots.len()).filter_map(|spot| outline.key(spot)).filter(|key| LINKS.contains(&&**key)).count()
}

impl Schema {
    /// The schema that `text` holds. It can refer only to itself and to the drafts' own schemas.
    ///
    /// A text that is no valid schema, or a reference that does not resolve, is an [`Error::Grammar`] with its place.
    pub fn from_json(text: &str) -> Result<Self> {
        Self::compile(SchemaFile::new("schema", text)?, None)
    }

    /// The schema in a file. A relative `$ref` is read from the local file that it names, whatever the `$id` is.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let file = SchemaFile::read(path)?;
        let absolute = path.canonicalize().or_else(|_| std::path::absolute(path));
        Self::compile(file, Some(&absolute.map_err(|source| Error::Read { path: path.into(), source })?))
    }

    fn compile(file: SchemaFile, path: Option<&Path>) -> Result<Self> {
        let file = &file.unwrapped()?;
        let outline = file.outline()?;
        // The files that it refers to may be deeper than itself.
        let levels = SPARE_LEVELS + if path.is_some() { NESTING } else { outline.depth };
        with_stack(levels * COMPILER_STACK_PER_LEVEL, || {
            let mut root = outline.value(0);
            let draft = Draft::default().detect(&root);
            dialects::normalise(&mut root, draft);
            let id = root.get(draft.id_keyword()).and_then(Value::as_str);
            let neighbours = path.map_or_else(Neighbours::default, |path| Neighbours::of(path, id, draft));
            let address = path.map_or_else(|| TEXT_ADDRESS.into(), files::address);
            let options = jsonschema::options()
                .with_base_uri(&address)
                .with_retriever(neighbours.clone())
                .should_validate_formats(false)
                .without_content_media_type_support("application/json")
                .without_content_encoding_support("base64");
            let validator = options.build(&root).map_err(|error| neighbours.explain(file, &error))?;
            let links = count_links(&outline) + neighbours.total(count_links);
            Ok(Self(Arc::new(CompiledSchema {
                name: file.name.clone(),
                validator,
                links,
                root: Arc::new(root),
                address,
                draft,
                neighbours,
                registry: OnceLock::new(),
                patterns: Mutex::default(),
            })))
        })
    }

    /// A guide for one question.
    pub(crate) fn guide(&self) -> SchemaGuide<'_> {
        SchemaGuide::new(Shapes::new(&self.0))
    }

    /// How much the guide doubts the well-formed `text`, in nats.
    fn doubt(&self, text: &str) -> u16 {
        let mut guide = self.guide();
        let follow = |state, token: std::ops::Range<usize>| {
            guide.follow(state, Piece::Written { kind: STRAY, text: &text[token] })
        };
        lexemes::lexemes(text).try_fold(GuideState::START, follow).map_or(u16::MAX, GuideState::doubt)
    }

    /// Runs `work` with enough stack to validate the documents of `outline`.
    fn validating<T>(&self, outline: &Outline<'_>, work: impl FnOnce() -> Result<T, Stop>) -> Result<T, Stop> {
        let frames = (outline.depth + 1) * self.0.links;
        Stop::within("the nesting of the text times the links of the schema", frames, VALIDATOR_FRAMES, "levels")?;
        with_stack(frames * STACK_PER_LINK + (outline.depth + SPARE_LEVELS) * STACK_PER_LEVEL, work)
    }

    /// Whether each document of the well-formed `text` conforms.
    pub(crate) fn accepts(&self, text: &str, budget: &Budget) -> Result<bool, Stop> {
        let outline = Outline::new(text)?;
        self.validating(&outline, || {
            for &root in &outline.roots {
                budget.check()?;
                if !self.0.validator.is_valid(&outline.value(root)) {
                    return Ok(false);
                }
            }
            Ok(true)
        })
    }

    /// All that the validator objects to. The caller provides the stack.
    fn breaches(&self, outline: &Outline<'_>, shapes: &mut Shapes<'_>, budget: &Budget) -> Result<Vec<Breach>, Stop> {
        let mut breaches = Vec::new();
        for &root in &outline.roots {
            budget.check()?;
            let value = outline.value(root);
            if self.0.validator.is_valid(&value) {
                continue;
            }
            if let Some(found) = survey::survey(outline, shapes, root, budget)? {
                breaches.extend(found);
                continue;
            }
            for error in self.0.validator.iter_errors(&value) {
                budget.check()?;
                breaches::gather(outline, root, &error, &mut breaches);
            }
        }
        Ok(breaches)
    }

    /// The violations in the well-formed `text`, without their lines and columns.
    pub(crate) fn violations(&self, text: &str, budget: &Budget) -> Result<Vec<SyntaxError>, Stop> {
        let outline = Outline::new(text)?;
        self.validating(&outline, || {
            let breaches = self.breaches(&outline, &mut Shapes::new(&self.0), budget)?;
            let mut told = Vec::new();
            breaches.iter().for_each(|breach| breach.narrow(&outline, &mut told));
            Ok(told.into_iter().map(|breach| breach.error(&outline)).collect())
        })
    }
}

impl fmt::Debug for Schema {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Schema").field(&self.0.name).finish()
    }
}
