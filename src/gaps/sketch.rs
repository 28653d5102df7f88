//! A path as a list of tokens, of which those in gaps are yet to get their final texts.

use super::effects::Columns;
use super::lattice::{EdgeText, PartEnd, SILENT, TextLattice};
use super::pricing::{Pricing, Recollection};
use crate::base::porous::PorousText;
use crate::syntax::Category;
use crate::syntax::lex::{IGNORED, Kind};
use std::ops::Range;
use std::sync::Arc;

/// One token, or one comment of which a gap holds a part.
#[derive(Clone)]
pub(super) struct SketchToken {
    pub kind: Kind,
    pub category: Category,
    /// Its bytes of the text with gaps, the marks of its own gaps included.
    pub span: Range<usize>,
    /// The first gap that holds a part of it, and a text for the part in that and each following gap.
    pub first_gap: usize,
    pub parts: Vec<Arc<str>>,
    /// If it is the first of its line: the columns that it may stand in.
    pub columns: Option<Columns>,
}

#[derive(Clone)]
pub(super) struct FillSketch {
    pub tokens: Vec<SketchToken>,
    pub cost: f32,
    /// Whether a gap begins a string or comment that takes in typed text.
    pub swallows: bool,
}

impl SketchToken {
    pub fn typed(kind: Kind, category: Category, span: Range<usize>) -> Self {
        Self { kind, category, span, first_gap: 0, parts: Vec::new(), columns: None }
    }

    /// What is typed of it: before its first gap, between its gaps, and after its last.
    pub fn typed_parts<'a>(&self, porous: &PorousText<'a>) -> Vec<&'a str> {
        let mut start = self.span.start;
        let mut typed = Vec::new();
        for gap in &porous.gaps[self.first_gap..self.first_gap + self.parts.len()] {
            typed.push(&porous.text[start..gap.range.start]);
            start = gap.range.end;
        }
        typed.push(&porous.text[start..self.span.end]);
        typed
    }

    /// Its text with `parts` in its gaps.
    pub fn text_with(&self, porous: &PorousText<'_>, parts: &[Arc<str>]) -> String {
        let typed = self.typed_parts(porous);
        let parts = parts.iter().map(|part| &**part).chain([""]);
        typed.into_iter().zip(parts).flat_map(|(typed, part)| [typed, part]).collect()
    }

    /// Whether it is all in one gap.
    pub fn is_written(&self, porous: &PorousText<'_>) -> bool {
        self.parts.len() == 1 && self.span == porous.gaps[self.first_gap].range
    }
}

impl FillSketch {
    /// The path with these edges, after the tokens `before`, of which the model remembers `so_far`.
    pub fn of(
        lattice: &TextLattice<'_>,
        pricing: &mut Pricing<'_>,
        before: &[SketchToken],
        mut so_far: Recollection,
        path: &[usize],
    ) -> Self {
        let mut this = Self { tokens: before.to_vec(), cost: 0.0, swallows: false };
        let gaps = &lattice.porous.gaps;
        let mut open: Option<SketchToken> = None;
        for &index in path {
            let (cost, after) = pricing.price(lattice, so_far, index);
            (this.cost, so_far) = (this.cost + cost, after);
            let edge = &lattice.edges[index];
            let (kind, category) = match edge.symbol {
                SILENT => (IGNORED, lattice.syntax.plain_symbol(IGNORED)),
                symbol if symbol == lattice.end_symbol() => continue,
                symbol => (symbol as Kind, pricing.category(lattice, index)),
            };
            let new = |span| SketchToken { columns: edge.columns, ..SketchToken::typed(kind, category, span) };
            let last_end = this.tokens.last().map_or(0, |last| last.span.end);
            match &edge.text {
                EdgeText::Enter { .. } | EdgeText::Exit { .. } => {}
                EdgeText::Unseen | EdgeText::Written { .. } if kind == IGNORED => {}
                EdgeText::Unseen => this.tokens.push(new(last_end..last_end)),
                &EdgeText::Typed { start, end } => this.tokens.push(new(start..end)),
                &EdgeText::Opens { start } => open = Some(new(start..start)),
                &EdgeText::Written { gap } => {
                    let parts = vec![lattice.facts.spelling(kind).unwrap_or_default().into()];
                    this.tokens.push(SketchToken { first_gap: gap, parts, ..new(gaps[gap].range.clone()) });
                }
                &EdgeText::Part { gap, ref text, end } => {
                    this.swallows |= open.is_none() && lattice.is_prose(index);
                    let mut token = open.take().unwrap_or_else(|| new(gaps[gap].range.clone()));
                    token.first_gap = if token.parts.is_empty() { gap } else { token.first_gap };
                    token.parts.push(Arc::clone(text));
                    (token.kind, token.category) = (kind, category);
                    token.span.end = if let PartEnd::At(end) = end { end } else { gaps[gap].range.end };
                    if end == PartEnd::Beyond { open = Some(token) } else { this.tokens.push(token) }
                }
            }
        }
        this
    }
}
