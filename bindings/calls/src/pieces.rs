//! A text that is given as a list of pieces and gaps. Its offsets count in the joined pieces, where a gap has no width.

use crate::offsets::{Offsets, Unit};
use crate::usage;
use serde::Deserialize;
use spackle::Result;
use std::ops::Range;

/// Marks come from the last plane for private use.
const MARKS: std::ops::RangeInclusive<char> = '\u{100000}'..='\u{10FFFD}';

#[derive(Deserialize)]
#[serde(untagged, deny_unknown_fields)]
pub enum Piece {
    Text(String),
    Gap { rule: Option<String> },
}

/// A text as the library takes it.
#[derive(Default)]
pub struct MarkedText {
    pub text: String,
    /// The mark of its gaps, if it was a list.
    pub mark: Option<char>,
    /// The bytes of those gaps.
    gaps: Vec<Range<usize>>,
}

impl MarkedText {
    pub fn plain(text: String) -> Self {
        Self { text, ..Self::default() }
    }

    pub fn joined(pieces: &[Piece]) -> Result<Self> {
        let texts = pieces.iter().filter_map(|piece| if let Piece::Text(text) = piece { Some(text) } else { None });
        let held: std::collections::BTreeSet<char> =
            texts.flat_map(|text| text.chars()).filter(|c| MARKS.contains(c)).collect();
        let mark =
            { MARKS }.find(|mark| !held.contains(mark)).ok_or_else(|| usage("no character is left to mark a gap"))?;
        let mut joined = Self { mark: Some(mark), ..Self::default() };
        for piece in pieces {
            let start = joined.text.len();
            match piece {
                Piece::Text(text) => joined.text += text,
                Piece::Gap { rule: Some(rule) } if !is_name(rule) => {
                    return Err(usage(format!(
                        "the rule of a gap is a name of letters, digits, `_` and `-`, not {rule:?}"
                    )));
                }
                Piece::Gap { rule } => {
                    joined.text += &format!("{mark}<{}>", rule.as_deref().unwrap_or_default());
                    joined.gaps.push(start..joined.text.len());
                }
            }
        }
        Ok(joined)
    }

    pub fn offsets(&self, unit: Unit) -> Offsets {
        unit.without(&self.text, &self.gaps)
    }

    /// The byte at which `offset` stands, which is after any gaps there.
    pub fn byte(&self, unit: Unit, offset: usize) -> Result<usize> {
        let mut passed = offset;
        for gap in &self.gaps {
            if unit.count(&self.text[..gap.start]) <= passed {
                passed += unit.count(&self.text[gap.clone()]);
            }
        }
        unit.byte(&self.text, passed)
    }
}

fn is_name(rule: &str) -> bool {
    !rule.is_empty() && rule.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '-')
}
