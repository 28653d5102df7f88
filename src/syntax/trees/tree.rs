//! Parse trees. They can be as deep as their input is long, so everything that recurses grows its own stack.

use crate::base::budget::deeper;
use serde::ser::{Serialize, SerializeStruct, Serializer};
use std::fmt;

/// A node of a parse tree.
///
/// Each conjunct of a rule is a child labelled `&&&`, and so is the node over the trees of an intersection.
/// A complement is a node labelled `not` over its tokens.
#[derive(Eq)]
#[non_exhaustive]
pub struct Tree {
    /// The name of the nonterminal or terminal.
    pub label: String,
    /// The UTF-8 offset of the node's first byte.
    pub start: usize,
    /// The offset after its last byte.
    pub end: usize,
    /// The node's children, in order.
    pub children: Vec<Tree>,
    /// Whether the node is a token, rather than a nonterminal that may have no children.
    pub is_token: bool,
}

impl Drop for Tree {
    fn drop(&mut self) {
        let mut orphans = std::mem::take(&mut self.children);
        while let Some(mut orphan) = orphans.pop() {
            orphans.append(&mut orphan.children);
        }
    }
}

impl Clone for Tree {
    fn clone(&self) -> Self {
        Self { label: self.label.clone(), children: deeper(|| self.children.clone()), ..*self }
    }
}

impl PartialEq for Tree {
    fn eq(&self, other: &Self) -> bool {
        (&self.label, self.start, self.end, self.is_token) == (&other.label, other.start, other.end, other.is_token)
            && deeper(|| self.children == other.children)
    }
}

/// One line, such as `S[( S[( )] )]`.
impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.label)?;
        if self.is_token {
            return Ok(());
        }
        out.write_str("[")?;
        for (index, child) in self.children.iter().enumerate() {
            deeper(|| write!(out, "{}{child}", if index == 0 { "" } else { " " }))?;
        }
        out.write_str("]")
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{self}@{}..{}", self.start, self.end)
    }
}

impl Serialize for Tree {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Tree", 5)?;
        fields.serialize_field("label", &self.label)?;
        fields.serialize_field("start", &self.start)?;
        fields.serialize_field("end", &self.end)?;
        fields.serialize_field("is_token", &self.is_token)?;
        deeper(|| fields.serialize_field("children", &self.children))?;
        fields.end()
    }
}
