//! The values of a text that is known to be well formed, each with its place.

use super::lexemes::{content, lexemes, scalar};
use crate::base::budget::{Stop, deeper};
use rustc_hash::FxHashMap;
use serde_json::Value;
use std::borrow::Cow;
use std::cell::OnceCell;
use std::ops::Range;

/// How deeply brackets may nest in a schema, and in a text under one.
pub(super) const NESTING: usize = 1_000;

/// One value of a text. Values are named by their index in the [`Outline`].
pub(super) struct Spot {
    pub range: Range<usize>,
    /// The token of its key, if it is a member of an object.
    pub key: Option<Range<usize>>,
    pub parent: Option<usize>,
    pub children: Vec<usize>,
}

pub(super) struct Outline<'t> {
    pub text: &'t str,
    /// In the order in which they start.
    pub spots: Vec<Spot>,
    /// The documents: one, or one for each line.
    pub roots: Vec<usize>,
    pub depth: usize,
    members: OnceCell<FxHashMap<(usize, Cow<'t, str>), usize>>,
}

impl<'t> Outline<'t> {
    pub fn new(text: &'t str) -> Result<Self, Stop> {
        let mut outline = Self { text, spots: Vec::new(), roots: Vec::new(), depth: 0, members: OnceCell::new() };
        let mut open: Vec<usize> = Vec::new();
        let mut key = None;
        for range in lexemes(text) {
            let parent = open.last().copied();
            match &text[range.clone()] {
                "," | ":" => {}
                "}" | "]" => {
                    if let Some(closed) = open.pop() {
                        outline.spots[closed].range.end = range.end;
                    }
                }
                _ if key.is_none() && parent.is_some_and(|parent| outline.is_object(parent)) => key = Some(range),
                token => {
                    let index = outline.spots.len();
                    outline.spots.push(Spot { range, key: key.take(), parent, children: Vec::new() });
                    parent.map_or(&mut outline.roots, |parent| &mut outline.spots[parent].children).push(index);
                    if token == "{" || token == "[" {
                        open.push(index);
                        outline.depth = outline.depth.max(open.len());
                        Stop::within("the nesting of brackets under a schema", open.len(), NESTING, "levels")?;
                    }
                }
            }
        }
        Ok(outline)
    }

    pub fn source(&self, spot: usize) -> &'t str {
        &self.text[self.spots[spot].range.clone()]
    }

    pub fn is_object(&self, spot: usize) -> bool {
        self.source(spot).starts_with('{')
    }

    pub fn is_array(&self, spot: usize) -> bool {
        self.source(spot).starts_with('[')
    }

    pub fn key(&self, spot: usize) -> Option<Cow<'t, str>> {
        Some(content(&self.text[self.spots[spot].key.clone()?]))
    }

    /// The index of `spot` among the values of its holder.
    pub fn position(&self, spot: usize) -> usize {
        self.spots[spot].parent.map_or(0, |parent| self.spots[parent].children.partition_point(|&other| other < spot))
    }

    /// The members that a later one with the same key hides.
    pub fn doubled_keys(&self) -> usize {
        self.spots.iter().filter(|spot| spot.key.is_some()).count() - self.members().len()
    }

    fn members(&self) -> &FxHashMap<(usize, Cow<'t, str>), usize> {
        let entry = |spot: usize| Some(((self.spots[spot].parent?, self.key(spot)?), spot));
        self.members.get_or_init(|| (0..self.spots.len()).filter_map(entry).collect())
    }

    /// The token that stands for `spot` in a message: itself, or its opening bracket.
    pub fn head(&self, spot: usize) -> Range<usize> {
        let range = self.spots[spot].range.clone();
        if self.is_object(spot) || self.is_array(spot) { range.start..range.start + 1 } else { range }
    }

    /// The member of `object` that has `key`. Of two with one key, the last counts.
    pub fn member(&self, object: usize, key: &str) -> Option<usize> {
        self.members().get(&(object, Cow::Borrowed(key))).copied()
    }

    /// The value at a JSON Pointer from `root`, or the last one on the way that exists.
    pub fn find(&self, root: usize, pointer: &str) -> usize {
        let mut spot = root;
        for step in pointer.split('/').skip(1) {
            let child = if self.is_object(spot) {
                self.member(spot, &step.replace("~1", "/").replace("~0", "~"))
            } else {
                step.parse().ok().and_then(|index: usize| self.spots[spot].children.get(index).copied())
            };
            let Some(child) = child else { break };
            spot = child;
        }
        spot
    }

    pub fn value(&self, spot: usize) -> Value {
        let children = self.spots[spot].children.iter();
        if self.is_object(spot) {
            let member = |&child: &usize| (self.key(child).unwrap_or_default().into_owned(), self.value(child));
            deeper(|| Value::Object(children.map(member).collect()))
        } else if self.is_array(spot) {
            deeper(|| Value::Array(children.map(|&child| self.value(child)).collect()))
        } else {
            scalar(self.source(spot))
        }
    }
}
