//! A character of which only some bytes are written: part of its UTF-8, or part of an escape.

use super::text_search::plainest;
use super::texts::{NO_TEXT, TextSet, TextSets};
use std::ops::RangeInclusive;

pub(super) const HIGH_SURROGATES: RangeInclusive<u32> = 0xd800..=0xdbff;
pub(super) const LOW_SURROGATES: RangeInclusive<u32> = 0xdc00..=0xdfff;
/// What half of a surrogate pair is read as.
pub(super) const REPLACEMENT: u32 = char::REPLACEMENT_CHARACTER as u32;
/// The letters of the short escapes, and what they stand for.
pub(super) const ESCAPES: [(u8, char); 8] = [
    (b'"', '"'),
    (b'\\', '\\'),
    (b'/', '/'),
    (b'n', '\n'),
    (b't', '\t'),
    (b'r', '\r'),
    (b'b', '\u{8}'),
    (b'f', '\u{c}'),
];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum HalfCharacter {
    None,
    Utf8(Utf8Range),
    /// Which character it is does not matter, and it has been read already. Only its bytes are to come.
    Skipped(Utf8Range),
    Backslash,
    Hex {
        value: u16,
        digits: u8,
    },
}

/// The characters that begin with some bytes of UTF-8.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Utf8Range {
    pub low: u32,
    pub high: u32,
    /// The bytes that are to come.
    pub left: u8,
}

/// The bits of a character that so many further bytes decide.
fn low_bits(bytes: u8) -> u32 {
    (1 << (6 * bytes)) - 1
}

impl Utf8Range {
    pub fn of_lead(byte: u8) -> Option<Self> {
        let (left, least) = match byte {
            0xc2..=0xdf => (1, 0x80),
            0xe0..=0xef => (2, 0x800),
            0xf0..=0xf4 => (3, 0x1_0000),
            _ => return None,
        };
        let first = u32::from(byte & (0x3f >> left)) << (6 * left);
        let greatest = if byte == 0xed { HIGH_SURROGATES.start() - 1 } else { char::MAX.into() };
        Some(Self { low: first.max(least), high: (first | low_bits(left)).min(greatest), left })
    }

    pub fn after(self, byte: u8) -> Option<Self> {
        let left = self.left - 1;
        let first = (self.low & !low_bits(self.left)) | u32::from(byte & 0x3f) << (6 * left);
        let (low, high) = (first.max(self.low), (first | low_bits(left)).min(self.high));
        (byte & 0xc0 == 0x80 && low <= high).then_some(Self { low, high, left })
    }

    /// The same bytes to come, without those that came.
    pub fn skipped(self) -> HalfCharacter {
        let (low, high) = (self.low & low_bits(self.left), self.high & low_bits(self.left));
        if self.left == 0 { HalfCharacter::None } else { HalfCharacter::Skipped(Self { low, high, ..self }) }
    }

    /// The bytes that are to come for `character`.
    pub fn rest_of(self, character: u32) -> Vec<u8> {
        (0..self.left).rev().map(|later| 0x80 | (character >> (6 * later)) as u8 & 0x3f).collect()
    }
}

pub(super) fn paired(high: u32, low: u32) -> u32 {
    0x1_0000 + ((high & 0x3ff) << 10 | low & 0x3ff)
}

/// The code units that begin with `digits` hexadecimal digits of this `value`.
pub(super) fn units_from(value: u16, digits: u8) -> RangeInclusive<u32> {
    let open_bits = 4 * (4 - digits);
    u32::from(value) << open_bits..=((u32::from(value) + 1) << open_bits) - 1
}

fn overlap(one: &RangeInclusive<u32>, other: &RangeInclusive<u32>) -> Option<(u32, u32)> {
    let (low, high) = (*one.start().max(other.start()), *one.end().min(other.end()));
    (low <= high).then_some((low, high))
}

impl TextSets {
    /// A character of `low..=high` for each way in which `set` can go on with one, with what may follow it.
    pub fn ways_within(&mut self, set: TextSet, low: u32, high: u32) -> Vec<(u32, TextSet)> {
        let edges = self.edges(set);
        let live = edges.within(low, high).filter(|range| self.has_any(range.2));
        live.filter_map(|(first, last, next)| Some((plainest(first, last)?.1.into(), next))).collect()
    }

    /// The same for an escape of one of `units`, after the `high` surrogate unless that is 0.
    pub fn ways_by_unit(&mut self, mut set: TextSet, high: u16, units: RangeInclusive<u32>) -> Vec<(u32, TextSet)> {
        let mut ways = Vec::new();
        if high != 0 {
            if let Some((first, last)) = overlap(&units, &LOW_SURROGATES) {
                let pairs = self.ways_within(set, paired(high.into(), first), paired(high.into(), last));
                ways.extend(pairs.into_iter().map(|(character, next)| (0xdc00 | character & 0x3ff, next)));
            }
            set = self.after(set, REPLACEMENT);
        }
        ways.extend(self.ways_within(set, *units.start(), *units.end()));
        if let Some((first, last)) = overlap(&units, &HIGH_SURROGATES) {
            let pairs = self.ways_within(set, paired(first, 0), paired(last, 0x3ff));
            ways.extend(pairs.into_iter().map(|(character, next)| (0xd800 | (character - 0x1_0000) >> 10, next)));
        }
        let alone = *HIGH_SURROGATES.start()..=*(if high == 0 { LOW_SURROGATES } else { HIGH_SURROGATES }).end();
        let next = self.after(set, REPLACEMENT);
        if next != NO_TEXT && self.has_any(next) {
            ways.extend(overlap(&units, &alone).map(|(first, _)| (first, next)));
        }
        ways
    }
}
