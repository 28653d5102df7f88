//! What must follow the text that is being written, and what that makes of a reader's masks.
//!
//! Quick means come first: the `shelter` and the `bridges` show that the suffix can be reached. Only the referee can
//! prove that it cannot. It is slow, so each of its rulings is remembered by state, and each of its fills is learned.

use super::bits::{MaskCache, TokenMask, allows, forbid};
use super::bridges::Bridges;
use super::index::TokenIndex;
use super::reader::{ByteReader, Fidelity};
use super::referee::{Referee, Ruling};
use super::shelter::Shelter;
use super::tables::table_bytes;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The referee is asked this often for one mask, at most.
const MOST_RULINGS: usize = 48;

/// What does not change while one question is answered.
pub(super) struct Scene<'a> {
    pub reader: &'a mut dyn ByteReader,
    pub tokens: &'a TokenIndex,
    pub referee: &'a dyn Referee,
    /// The prefix and the tokens so far, and the state after them.
    pub text: &'a [u8],
    pub state: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Prospect {
    Open,
    Dead,
    Unknown,
}

pub(super) struct Goal {
    bridges: Bridges,
    shelter: Shelter,
    /// By gap and state.
    prospects: FxHashMap<(usize, u32), Prospect>,
    masks: MaskCache,
    /// For a state, the most tokens that a closing takes after any one token.
    dearest: FxHashMap<u32, u32>,
    rulings_left: usize,
    /// Whether a token was allowed, or the end refused, because nothing was found and nothing proved.
    pub has_guessed: bool,
}

impl Goal {
    /// `pieces` are at least one.
    pub fn new(pieces: Arc<[String]>) -> Self {
        let (shelter, prospects, masks, dearest) = Default::default();
        let bridges = Bridges::new(pieces);
        Self { bridges, shelter, prospects, masks, dearest, rulings_left: MOST_RULINGS, has_guessed: false }
    }

    /// Forgets all states.
    pub fn renew(&mut self) {
        *self = Self { has_guessed: self.has_guessed, ..Self::new(Arc::clone(&self.bridges.pieces)) };
    }

    pub fn bytes(&self) -> usize {
        let tables = table_bytes(&self.prospects) + table_bytes(&self.dearest);
        self.bridges.bytes() + self.shelter.bytes() + self.masks.bytes + tables
    }

    pub fn has_suffix(&self) -> bool {
        self.bridges.pieces.iter().any(|piece| !piece.is_empty())
    }

    /// `text`, which reaches into the gap `first`, with `fills` in the gaps from there on.
    fn whole(&self, text: &[u8], first: usize, fills: &[impl AsRef<[u8]>]) -> Option<String> {
        let rest = fills.iter().zip(&self.bridges.pieces[first..]);
        let parts: Vec<&[u8]> = rest.flat_map(|(fill, piece)| [fill.as_ref(), piece.as_bytes()]).collect();
        String::from_utf8([text, &parts.concat()].concat()).ok()
    }

    /// Asks the referee about `text`, which reaches into `gap`, and learns from its fills.
    fn consult(&mut self, scene: &mut Scene<'_>, text: &[u8], gap: usize) -> Ruling {
        let Ok(start) = std::str::from_utf8(text) else { return Ruling::Unknown };
        let pieces: Vec<&str> =
            [start].into_iter().chain(self.bridges.pieces[gap..].iter().map(|piece| &**piece)).collect();
        let ruling = scene.referee.fill(&pieces);
        if let Ruling::Fits(fills) = &ruling {
            (gap..).zip(fills).for_each(|(gap, fill)| self.bridges.learn(scene.tokens, gap, fill.as_bytes()));
            if let (0, Some(sentence), Some(fill)) = (gap, self.whole(text, gap, fills), fills.first()) {
                scene.reader.show_sentence(&mut self.shelter, &sentence, text.len() + fill.len());
            }
        }
        ruling
    }

    /// The referee's word on the text with `more` after it, which leads into `gap` and to `state`.
    fn ruled(&mut self, scene: &mut Scene<'_>, more: &[u8], gap: usize, state: u32) -> Prospect {
        if let Some(&known) = self.prospects.get(&(gap, state)) {
            return known;
        }
        let text = [scene.text, more].concat();
        let prospect = if self.bridges.pieces.last().is_some_and(|last| scene.reader.refutes(&text, last)) {
            Prospect::Dead
        } else if self.rulings_left == 0 {
            return Prospect::Unknown;
        } else {
            let ruling = self.consult(scene, &text, gap);
            // To find nothing takes longest, and the next state is likely to be as hard.
            self.rulings_left = if matches!(ruling, Ruling::Unknown) { 0 } else { self.rulings_left - 1 };
            match ruling {
                Ruling::Fits(_) => Prospect::Open,
                Ruling::Dead => Prospect::Dead,
                Ruling::Unknown => Prospect::Unknown,
            }
        };
        if scene.reader.fidelity() != Fidelity::Rough {
            self.prospects.insert((gap, state), prospect);
        }
        prospect
    }

    /// The referee's word on the text as it stands.
    pub fn prospect(&mut self, scene: &mut Scene<'_>) -> Prospect {
        self.rulings_left = MOST_RULINGS;
        self.ruled(scene, &[], 0, scene.state)
    }

    /// What is known of `state` without the referee.
    fn quick_prospect(&mut self, scene: &mut Scene<'_>, state: u32) -> Option<Prospect> {
        if let Some(&known) = self.prospects.get(&(0, state)) {
            return Some(known);
        }
        let is_open = scene.reader.is_sheltered(&mut self.shelter, state)
            || self.bridges.cost(scene.reader, scene.tokens, 0, state).is_some();
        is_open.then(|| *self.prospects.entry((0, state)).or_insert(Prospect::Open))
    }

    /// The prospect after `token`, which leads to `after`. Its beginnings are ruled on first, as one dead state there
    /// settles many tokens.
    fn prospect_after(&mut self, scene: &mut Scene<'_>, token: u32, after: u32) -> Prospect {
        if let Some(known) = self.quick_prospect(scene, after) {
            return known;
        }
        let (piece, mut state, mut prospect) = (scene.tokens.piece(token), scene.state, Prospect::Unknown);
        for (length, &byte) in (1..).zip(piece) {
            let Some(next) = scene.reader.advance(state, byte) else { return Prospect::Dead };
            state = next;
            if is_between_characters(scene.text, &piece[..length]) {
                let quick = self.quick_prospect(scene, state);
                prospect = quick.unwrap_or_else(|| self.ruled(scene, &piece[..length], 0, state));
            }
            if prospect == Prospect::Dead {
                break;
            }
        }
        prospect
    }

    /// The tokens after which the suffix can still be reached.
    pub fn mask(&mut self, scene: &mut Scene<'_>) -> TokenMask {
        if !self.has_suffix() || scene.reader.fidelity() == Fidelity::Rough {
            return scene.reader.mask(scene.state, scene.tokens);
        }
        if let Some(known) = self.masks.get(scene.state) {
            return known;
        }
        let mask = scene.reader.mask(scene.state, scene.tokens);
        let exposed = scene.reader.exposed(&mut self.shelter, scene.state, scene.tokens);
        if exposed.is_empty() {
            return mask;
        }
        let mut mask = mask.to_vec();
        self.rulings_left = MOST_RULINGS;
        for (token, after) in exposed {
            match self.prospect_after(scene, token, after) {
                Prospect::Open => {}
                Prospect::Dead => forbid(&mut mask, token),
                Prospect::Unknown => self.has_guessed = true,
            }
        }
        self.masks.keep(scene.state, &mask)
    }

    /// The tokens after which a closing of at most `left` tokens is known.
    pub fn mask_within(&mut self, scene: &mut Scene<'_>, left: u32) -> TokenMask {
        let mask = self.mask(scene);
        if self.dearest.get(&scene.state).is_some_and(|&dearest| dearest <= left) {
            return mask;
        }
        let (mut mask, mut dearest, mut last) = (mask.to_vec(), 0, None);
        self.rulings_left = if scene.reader.fidelity() == Fidelity::Rough { 0 } else { MOST_RULINGS };
        for (token, after) in scene.reader.successors(scene.state, scene.tokens) {
            if !allows(&mask, token) {
                continue;
            }
            let cost = match last {
                Some((state, cost)) if state == after => cost,
                _ => self.cost_after(scene, token, after),
            };
            (last, dearest) = (Some((after, cost)), dearest.max(cost));
            if cost > left {
                forbid(&mut mask, token);
            }
        }
        self.dearest.insert(scene.state, dearest);
        mask.into()
    }

    /// The tokens of a closing after `token`, which leads to `after`. It is the greatest number if none is found.
    fn cost_after(&mut self, scene: &mut Scene<'_>, token: u32, after: u32) -> u32 {
        if let Some(cost) = self.bridges.cost(scene.reader, scene.tokens, 0, after) {
            return cost;
        }
        let piece = scene.tokens.piece(token);
        if self.rulings_left > 0 && is_between_characters(scene.text, piece) {
            // The shelter may have shown the state to be open, which gives no text.
            if self.prospects.get(&(0, after)) == Some(&Prospect::Open) {
                self.prospects.remove(&(0, after));
            }
            self.ruled(scene, piece, 0, after);
        }
        self.bridges.cost(scene.reader, scene.tokens, 0, after).unwrap_or(u32::MAX)
    }

    /// Whether the text may end here.
    pub fn may_end(&mut self, scene: &mut Scene<'_>) -> bool {
        let Some(after) = self.bridges.read_piece(scene.reader, 0, scene.state) else { return false };
        let is_exact = scene.reader.fidelity() == Fidelity::Exact;
        let pieces = Arc::clone(&self.bridges.pieces);
        let accepts = |whole: Option<String>| whole.is_some_and(|whole| scene.referee.accepts(&whole));
        if pieces.len() == 1 {
            return scene.reader.may_end(after) && (is_exact || accepts(self.whole(scene.text, 0, &[""])));
        }
        if is_exact && self.bridges.cost(scene.reader, scene.tokens, 1, after).is_some() {
            return true;
        }
        let text = [scene.text, pieces[0].as_bytes()].concat();
        if accepts(
            self.bridges.fills(scene.reader, scene.tokens, 1, after).and_then(|fills| self.whole(&text, 1, &fills)),
        ) {
            return true;
        }
        if !is_between_characters(scene.text, &[]) {
            return false;
        }
        // That another text in this state was open proves nothing where the referee judges more than the reader.
        if !is_exact && self.prospects.get(&(1, after)) == Some(&Prospect::Open) {
            self.prospects.remove(&(1, after));
        }
        self.rulings_left = MOST_RULINGS;
        let prospect = self.ruled(scene, pieces[0].as_bytes(), 1, after);
        self.has_guessed |= prospect == Prospect::Unknown;
        prospect == Prospect::Open
    }

    /// A closing from the bridges. The referee reads it again if it `is_checked`.
    pub fn quick_closing(&mut self, scene: &mut Scene<'_>, is_checked: bool) -> Option<Vec<u8>> {
        let fills = self.bridges.fills(scene.reader, scene.tokens, 0, scene.state)?;
        let is_valid =
            !is_checked || self.whole(scene.text, 0, &fills).is_some_and(|whole| scene.referee.accepts(&whole));
        fills.into_iter().next().filter(|_| is_valid)
    }

    /// A closing from the referee, or else what is known without one.
    pub fn ruled_closing(&mut self, scene: &mut Scene<'_>) -> Result<Vec<u8>, Prospect> {
        let (mut start, mut state) = (Vec::new(), scene.state);
        while !is_between_characters(scene.text, &start) {
            let mut steps = (0x80..0xc0).filter_map(|byte| Some((byte, scene.reader.advance(state, byte)?)));
            let (byte, next) = steps.next().filter(|_| start.len() < char::MAX.len_utf8()).ok_or(Prospect::Unknown)?;
            start.push(byte);
            state = next;
        }
        match self.consult(scene, &[scene.text, &start].concat(), 0) {
            Ruling::Fits(fills) => Ok([&start[..], fills.first().map_or(&[][..], String::as_bytes)].concat()),
            Ruling::Dead if start.is_empty() => Err(Prospect::Dead),
            _ => Err(Prospect::Unknown),
        }
    }
}

/// Whether `text` with `more` after it ends with a whole character.
fn is_between_characters(text: &[u8], more: &[u8]) -> bool {
    let mut last = more.iter().rev().chain(text.iter().rev()).take(char::MAX.len_utf8()).enumerate();
    let lead = last.find(|(_, byte)| *byte & 0xc0 != 0x80);
    lead.is_none_or(|(followers, byte)| followers + 1 >= byte.leading_ones() as usize)
}
