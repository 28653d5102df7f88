//! Between the library's UTF-8 offsets and those of the calling language.

use crate::usage;
use serde_json::Value;
use std::ops::Range;

/// What the calling language counts.
#[derive(Clone, Copy)]
pub enum Unit {
    CodePoints,
    Utf16,
}

/// For each character of a text that is not ASCII, or has no width: the offset of its end, in bytes and in units.
pub struct Offsets(Vec<(usize, usize)>);

impl Unit {
    fn width(self, c: char) -> usize {
        match self {
            Self::CodePoints => 1,
            Self::Utf16 => c.len_utf16(),
        }
    }

    pub fn count(self, text: &str) -> usize {
        text.chars().map(|c| self.width(c)).sum()
    }

    /// The byte at which `offset` stands in `text`.
    pub fn byte(self, text: &str, offset: usize) -> spackle::Result<usize> {
        let mut passed = 0;
        for (byte, c) in text.char_indices().chain([(text.len(), ' ')]) {
            if passed == offset {
                return Ok(byte);
            }
            passed += self.width(c);
        }
        Err(usage(format!("the offset {offset} is past the end of the text, or inside a character")))
    }

    pub fn of(self, text: &str) -> Offsets {
        self.without(text, &[])
    }

    /// The offsets of `text` if the sorted ranges `gaps`, none of which is ASCII, had no width.
    pub fn without(self, text: &str, gaps: &[Range<usize>]) -> Offsets {
        let mut ends = Vec::new();
        if !text.is_ascii() {
            let (mut units, mut gaps) = (0, gaps.iter().peekable());
            for (byte, c) in text.char_indices() {
                gaps.next_if(|gap| gap.end <= byte);
                let is_in_gap = gaps.peek().is_some_and(|gap| gap.contains(&byte));
                units += if is_in_gap { 0 } else { self.width(c) };
                ends.extend((is_in_gap || !c.is_ascii()).then_some((byte + c.len_utf8(), units)));
            }
        }
        Offsets(ends)
    }
}

impl Offsets {
    pub fn units(&self, byte: usize) -> usize {
        let passed = self.0.partition_point(|&(end, _)| end <= byte);
        passed.checked_sub(1).map_or(byte, |last| self.0[last].1 + byte - self.0[last].0)
    }

    /// `value` with each `start` and `end` in it converted.
    pub fn converted(&self, mut value: Value) -> Value {
        let mut agenda = if self.0.is_empty() { Vec::new() } else { vec![&mut value] };
        while let Some(inner) = agenda.pop() {
            match inner {
                Value::Array(items) => agenda.extend(items),
                Value::Object(members) => {
                    for (key, member) in members {
                        match member.as_u64() {
                            Some(byte) if key == "start" || key == "end" => *member = self.units(byte as usize).into(),
                            _ => agenda.push(member),
                        }
                    }
                }
                _ => {}
            }
        }
        value
    }
}
