//! Texts that lead from a reader's state to a suffix and through it, found without the referee.
//!
//! The reader closes what is open, a move at a time. After each move the suffix is tried, and so are the *tails* of the
//! fills that the referee has found before, which open what the suffix closes. All of it is remembered by state.

use super::index::TokenIndex;
use super::reader::ByteReader;
use super::tables::table_bytes;
use crate::limits;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The cost of a text that the vocabulary cannot spell.
pub(super) const UNSPELT: u32 = u32::MAX;
/// The tails that are kept for one gap, and the most bytes of one that is not a whole fill.
const MOST_TAILS: usize = 256;
const LONGEST_TAIL: usize = 64;
/// The reading of a piece is remembered at offsets that double up to this distance.
const MARK_DISTANCE: usize = 32;

/// Some bytes, with the number of tokens that they take.
type PricedText = (Arc<[u8]>, u32);

/// The start of a text for a gap.
#[derive(Clone)]
struct Bridge {
    bytes: Arc<[u8]>,
    /// The state after them, unless they are all.
    next: Option<u32>,
    /// The tokens of the whole text, at most.
    cost: u32,
}

/// A gap and the piece after it.
#[derive(Default)]
struct SuffixLeg {
    /// The cheapest first.
    tails: Vec<PricedText>,
    /// What the rest of the piece from an offset makes of a state.
    readings: FxHashMap<(usize, u32), Option<u32>>,
    bridges: FxHashMap<u32, Option<Bridge>>,
}

pub(super) struct Bridges {
    /// The suffix, with a gap before each piece. The first gap is the one that is being written.
    pub pieces: Arc<[String]>,
    legs: Vec<SuffixLeg>,
    prices: FxHashMap<Arc<[u8]>, u32>,
    text_bytes: usize,
}

impl Bridges {
    pub fn new(pieces: Arc<[String]>) -> Self {
        let legs = pieces.iter().map(|_| SuffixLeg::default()).collect();
        Self { pieces, legs, prices: FxHashMap::default(), text_bytes: 0 }
    }

    pub fn bytes(&self) -> usize {
        let legs: usize = self.legs.iter().map(|leg| table_bytes(&leg.readings) + table_bytes(&leg.bridges)).sum();
        legs + table_bytes(&self.prices) + self.text_bytes
    }

    fn priced(&mut self, tokens: &TokenIndex, bytes: &[u8]) -> PricedText {
        if let Some((known, &cost)) = self.prices.get_key_value(bytes) {
            return (Arc::clone(known), cost);
        }
        let priced = (Arc::<[u8]>::from(bytes), tokens.spell(bytes).map_or(UNSPELT, |spelt| spelt.len() as u32));
        self.text_bytes += bytes.len();
        self.prices.insert(Arc::clone(&priced.0), priced.1);
        priced
    }

    /// Takes in a text that the referee has found for `gap`.
    pub fn learn(&mut self, tokens: &TokenIndex, gap: usize, fill: &[u8]) {
        let starts = (fill.len().saturating_sub(LONGEST_TAIL)..fill.len()).chain((!fill.is_empty()).then_some(0));
        let new: Vec<_> = starts.map(|start| self.priced(tokens, &fill[start..])).collect();
        let tails = &mut self.legs[gap].tails;
        if tails.len() + new.len() > MOST_TAILS {
            tails.clear();
        }
        tails.extend(new);
        tails.sort_by(|a, b| (a.1, a.0.len(), &a.0).cmp(&(b.1, b.0.len(), &b.0)));
        tails.dedup();
        self.legs[..=gap].iter_mut().for_each(|leg| leg.bridges.retain(|_, bridge| bridge.is_some()));
    }

    /// The state after the piece that follows `gap`. Readings from different states soon fail or meet.
    pub fn read_piece(&mut self, reader: &mut dyn ByteReader, gap: usize, state: u32) -> Option<u32> {
        let (piece, readings) = (self.pieces[gap].as_bytes(), &mut self.legs[gap].readings);
        let (mut at, mut state, mut marks) = (0, Some(state), Vec::new());
        while let Some(here) = state.filter(|_| at < piece.len()) {
            if let Some(&known) = readings.get(&(at, here)) {
                state = known;
                break;
            }
            marks.extend((at > 0).then_some((at, here)));
            let until = piece.len().min(at + at.clamp(1, MARK_DISTANCE));
            (at, state) = (until, reader.run(here, &piece[at..until]));
        }
        readings.extend(marks.into_iter().map(|mark| (mark, state)));
        state
    }

    /// Whether it is found that `gap` may end in `state`.
    pub fn lands(&mut self, reader: &mut dyn ByteReader, tokens: &TokenIndex, gap: usize, state: u32) -> bool {
        match self.read_piece(reader, gap, state) {
            None => false,
            Some(after) if gap + 1 == self.pieces.len() => reader.may_end(after),
            Some(after) => self.cost(reader, tokens, gap + 1, after).is_some(),
        }
    }

    /// The cheapest tail after which `gap` may end, of those that cost less than `bound`.
    fn tail_from(
        &mut self,
        reader: &mut dyn ByteReader,
        tokens: &TokenIndex,
        (gap, state): (usize, u32),
        bound: Option<u32>,
    ) -> Option<Bridge> {
        for index in 0..self.legs[gap].tails.len() {
            let (bytes, cost) = &self.legs[gap].tails[index];
            if bound.is_some_and(|bound| *cost >= bound) {
                break;
            }
            if reader.run(state, bytes).is_some_and(|after| self.lands(reader, tokens, gap, after)) {
                let (bytes, cost) = self.legs[gap].tails[index].clone();
                return Some(Bridge { bytes, next: None, cost });
            }
        }
        None
    }

    /// The tokens of a text that finishes `gap` from `state`, if one is found.
    pub fn cost(&mut self, reader: &mut dyn ByteReader, tokens: &TokenIndex, gap: usize, state: u32) -> Option<u32> {
        let (mut way, mut here, mut length) = (Vec::new(), state, 0);
        let mut rest = loop {
            if let Some(known) = self.legs[gap].bridges.get(&here) {
                break known.as_ref().map(|bridge| bridge.cost);
            }
            if self.lands(reader, tokens, gap, here) {
                self.legs[gap].bridges.insert(here, Some(Bridge { bytes: Arc::default(), next: None, cost: 0 }));
                break Some(0);
            }
            // Moves that run in a circle stop at this entry.
            self.legs[gap].bridges.insert(here, None);
            let bytes = (length <= limits::CLOSING_BYTES && !reader.may_end(here)).then(|| reader.closing_move(here));
            let Some((next, bytes)) = bytes.flatten().and_then(|bytes| Some((reader.run(here, &bytes)?, bytes))) else {
                way.push((here, None));
                break None;
            };
            way.push((here, Some((self.priced(tokens, &bytes), next))));
            (here, length) = (next, length + bytes.len());
        };
        for (here, step) in way.into_iter().rev() {
            let moved = step.zip(rest).map(|(((bytes, cost), next), rest)| Bridge {
                bytes,
                next: Some(next),
                cost: cost.saturating_add(rest),
            });
            let best = self.tail_from(reader, tokens, (gap, here), moved.as_ref().map(|moved| moved.cost)).or(moved);
            rest = best.as_ref().map(|best| best.cost);
            self.legs[gap].bridges.insert(here, best);
        }
        rest
    }

    /// A text for each gap from `first` on, where that one starts in `state`.
    pub fn fills(
        &mut self,
        reader: &mut dyn ByteReader,
        tokens: &TokenIndex,
        first: usize,
        mut state: u32,
    ) -> Option<Vec<Vec<u8>>> {
        let mut fills = Vec::new();
        for gap in first..self.pieces.len() {
            self.cost(reader, tokens, gap, state)?;
            let (mut fill, mut next) = (Vec::new(), Some(state));
            while let Some(here) = next {
                let bridge = self.legs[gap].bridges.get(&here)?.as_ref()?;
                fill.extend(&*bridge.bytes);
                next = bridge.next;
            }
            let before_piece = reader.run(state, &fill)?;
            state = self.read_piece(reader, gap, before_piece)?;
            fills.push(fill);
        }
        Some(fills)
    }
}
