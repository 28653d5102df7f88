//! The lexer as a deterministic automaton over bytes, which is built as it runs.
//!
//! A state is a [`Frontier`], and inside a character also the bytes of it so far. So reading can pause after any byte,
//! and a step that was taken before is one look-up.

use super::threads::{Accept, Follower, Frontier, LexThread};
use crate::grammar::lexis::LexNetwork;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A table is overgrown once it takes about this many bytes.
const TABLE_BYTES: usize = 64 << 20;
/// The characters that stand for their like where there is a choice, best first.
const PREFERRED: &str = "x0X1aAyY \n\"";

/// A state of a [`LexTable`]. Its upper bits are the offset of its row, and its lowest byte holds flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LexState(u32);

const FLAGS: u32 = 0xff;
/// No thread is left.
const SPENT: u32 = 1;
const ACCEPTS: u32 = 2;
/// It accepts late, or with a priority, so the last match need not be the best.
const INTRICATE: u32 = 4;
const UNKNOWN: u32 = 8;
const INSIDE_CHARACTER: u32 = 16;

impl LexState {
    /// Nothing is being matched, and nothing stands before.
    pub const BLANK: Self = Self(SPENT);

    /// Whether more text may still bring a match.
    pub fn is_alive(self) -> bool {
        self.0 & SPENT == 0
    }

    pub fn accepts(self) -> bool {
        self.0 & ACCEPTS != 0
    }

    pub fn is_inside_character(self) -> bool {
        self.0 & INSIDE_CHARACTER != 0
    }

    fn index(self) -> usize {
        (self.0 >> 8) as usize
    }
}

/// How much of a character has been read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum CharacterPart {
    None,
    /// Its first bytes, of which there are `length`.
    Begun {
        bytes: [u8; 4],
        length: usize,
    },
    /// Whichever `missing` bytes finish it, the state is then `after`.
    Decided {
        missing: usize,
        after: LexState,
    },
}

/// The longest match from a place.
pub(super) enum QuickMatch {
    Found {
        end: usize,
        outcome: u32,
    },
    None,
    /// Priorities, late matches or the end of the text have a say.
    Intricate,
}

/// What has been learned of a network's automaton. It changes speed, never answers.
pub(crate) struct LexTable {
    follower: Follower,
    states: Vec<Arc<(Frontier, CharacterPart)>>,
    known: FxHashMap<Arc<(Frontier, CharacterPart)>, LexState>,
    /// A row of 256 for each state.
    steps: Vec<LexState>,
    /// For each state: the outcome of its first match, and the state with the same history and no threads.
    first_outcomes: Vec<u32>,
    histories: Vec<LexState>,
    ends: FxHashMap<LexState, LexState>,
    /// By mode after no history, and else by mode and history.
    first_starts: Vec<Option<LexState>>,
    starts: FxHashMap<(u8, LexState), LexState>,
    alphabets: FxHashMap<Vec<u32>, Arc<[char]>>,
    bytes: usize,
}

/// The first and the last character that start with `bytes`, and the length of those.
fn characters_from(bytes: &[u8]) -> Option<(char, char, usize)> {
    let (length, second) = match bytes[0] {
        0x00..=0x7f => (1, 0..=0),
        0xc2..=0xdf => (2, 0x80..=0xbf),
        0xe0 => (3, 0xa0..=0xbf),
        0xed => (3, 0x80..=0x9f),
        0xe1..=0xef => (3, 0x80..=0xbf),
        0xf0 => (4, 0x90..=0xbf),
        0xf1..=0xf3 => (4, 0x80..=0xbf),
        0xf4 => (4, 0x80..=0x8f),
        _ => return None,
    };
    let character = |mut whole: [u8; 4]| {
        whole[..bytes.len()].copy_from_slice(bytes);
        std::str::from_utf8(&whole[..length]).ok()?.chars().next()
    };
    Some((character([0, *second.start(), 0x80, 0x80])?, character([0, *second.end(), 0xbf, 0xbf])?, length))
}

impl LexTable {
    pub fn new(network: Arc<LexNetwork>) -> Self {
        let mut this = Self {
            first_starts: vec![None; network.modes.len()],
            follower: Follower::new(network),
            states: Vec::new(),
            known: FxHashMap::default(),
            steps: Vec::new(),
            first_outcomes: Vec::new(),
            histories: Vec::new(),
            ends: FxHashMap::default(),
            starts: FxHashMap::default(),
            alphabets: FxHashMap::default(),
            bytes: 0,
        };
        this.intern(Frontier::default(), CharacterPart::None);
        this
    }

    pub fn network(&self) -> &Arc<LexNetwork> {
        &self.follower.network
    }

    /// About how much memory it holds.
    pub fn bytes(&self) -> usize {
        self.bytes + self.follower.bytes
    }

    /// Whether its owner should make a new one, once it holds no state of this.
    pub fn is_overgrown(&self) -> bool {
        self.bytes() > TABLE_BYTES
    }

    /// Whether it has grown so far past that, that the work in hand must be given up.
    pub fn is_bursting(&self) -> bool {
        self.bytes() > 3 * TABLE_BYTES
    }

    fn intern(&mut self, frontier: Frontier, part: CharacterPart) -> LexState {
        let key = (frontier, part);
        if let Some(&known) = self.known.get(&key) {
            return known;
        }
        let Frontier { threads, accepts, history } = &key.0;
        let is_bare = threads.is_empty() && accepts.is_empty() && part == CharacterPart::None;
        let bare = Frontier { history: history.clone(), ..Frontier::default() };
        let bare = (!is_bare).then(|| self.intern(bare, CharacterPart::None));
        let is_odd = |accept: &Accept| accept.delay > 0 || self.network().outcome(accept.outcome).priority != 0;
        let flags = [
            (threads.is_empty(), SPENT),
            (!accepts.is_empty(), ACCEPTS),
            (accepts.iter().any(is_odd), INTRICATE),
            (part != CharacterPart::None, INSIDE_CHARACTER),
        ];
        let state =
            LexState(flags.iter().filter(|flag| flag.0).fold(self.steps.len() as u32, |all, flag| all | flag.1));
        self.bytes += size_of_val(&**threads) + size_of::<[LexState; 256]>();
        self.first_outcomes.push(accepts.first().map_or(0, |accept| accept.outcome));
        self.histories.push(bare.unwrap_or(state));
        self.steps.extend([LexState(UNKNOWN); 256]);
        self.states.push(Arc::new(key));
        self.known.insert(Arc::clone(&self.states[state.index()]), state);
        state
    }

    /// The state that remembers of the text only what look-behind needs of that in `state`.
    pub fn history(&self, state: LexState) -> LexState {
        self.histories[state.index()]
    }

    /// The same for the end of `text`.
    #[inline]
    pub fn history_of(&mut self, text: &[u8]) -> LexState {
        let mut from = text.len();
        for _ in 0..self.network().longest_behind {
            from = text[..from].iter().rposition(|&byte| byte & 0xc0 != 0x80).unwrap_or(0);
        }
        self.run(LexState::BLANK, &text[from..])
    }

    /// The state in which the rules of `mode` are about to match, after a text with this history.
    #[inline]
    pub fn start(&mut self, mode: u8, history: LexState) -> LexState {
        let known = match history {
            LexState::BLANK => self.first_starts.get(usize::from(mode)).copied().flatten(),
            _ => self.starts.get(&(mode, history)).copied(),
        };
        known.unwrap_or_else(|| self.first_start(mode, history))
    }

    #[cold]
    fn first_start(&mut self, mode: u8, history: LexState) -> LexState {
        let network = Arc::clone(self.network());
        let Some(entries) = network.modes.get(usize::from(mode)) else { return LexState::BLANK };
        let state = self.start_rules(entries, history);
        match history {
            LexState::BLANK => self.first_starts[usize::from(mode)] = Some(state),
            _ => _ = self.starts.insert((mode, history), state),
        }
        state
    }

    /// The same for the rules with these entries.
    pub fn start_rules(&mut self, entries: &[u32], history: LexState) -> LexState {
        let frontier = self.follower.start(entries, self.states[history.index()].0.history.clone());
        self.intern(frontier, CharacterPart::None)
    }

    #[inline]
    pub fn advance(&mut self, state: LexState, byte: u8) -> LexState {
        let next = self.steps[(state.0 & !FLAGS) as usize + usize::from(byte)];
        if next.0 & UNKNOWN == 0 { next } else { self.first_advance(state, byte) }
    }

    #[inline]
    pub fn run(&mut self, state: LexState, bytes: &[u8]) -> LexState {
        bytes.iter().fold(state, |state, &byte| self.advance(state, byte))
    }

    #[cold]
    fn first_advance(&mut self, state: LexState, byte: u8) -> LexState {
        let (frontier, part) = &*Arc::clone(&self.states[state.index()]);
        let next = match *part {
            CharacterPart::None => self.after_bytes(frontier, [byte, 0, 0, 0], 1),
            CharacterPart::Begun { mut bytes, length } => {
                bytes[length] = byte;
                self.after_bytes(frontier, bytes, length + 1)
            }
            CharacterPart::Decided { .. } if byte & 0xc0 != 0x80 => LexState::BLANK,
            CharacterPart::Decided { missing: 1, after } => after,
            CharacterPart::Decided { missing, after } => {
                self.intern(frontier.clone(), CharacterPart::Decided { missing: missing - 1, after })
            }
        };
        self.steps[(state.0 & !FLAGS) as usize + usize::from(byte)] = next;
        next
    }

    /// The state after the first `length` bytes of a character.
    fn after_bytes(&mut self, from: &Frontier, bytes: [u8; 4], length: usize) -> LexState {
        let Some((first, last, whole)) = characters_from(&bytes[..length]) else { return LexState::BLANK };
        let missing = whole - length;
        let network = Arc::clone(self.network());
        let are_alike = |follower: &Follower| {
            let is_any_rest = u32::from(last) - u32::from(first) + 1 == 1 << (6 * missing);
            is_any_rest && follower.awaited(from).iter().all(|&set| network.holds_all(set, first, last).is_some())
        };
        let mut part = CharacterPart::Begun { bytes, length };
        if missing == 0 || are_alike(&self.follower) {
            let after = self.follower.step(from, Some(first));
            let after = self.intern(after, CharacterPart::None);
            if missing == 0 {
                return after;
            }
            part = CharacterPart::Decided { missing, after };
        }
        let mut threads = from.threads.clone();
        threads.retain(|&thread| {
            self.follower.set_of(thread).is_none_or(|set| network.holds_all(set, first, last) != Some(false))
        });
        self.intern(Frontier { threads, accepts: Vec::new(), history: from.history.clone() }, part)
    }

    /// The state after the end of the text.
    pub fn finish(&mut self, state: LexState) -> LexState {
        if !state.is_alive() || state.is_inside_character() {
            return LexState::BLANK;
        }
        if let Some(&known) = self.ends.get(&state) {
            return known;
        }
        let frontier = self.follower.step(&Arc::clone(&self.states[state.index()]).0, None);
        let end = self.intern(frontier, CharacterPart::None);
        self.ends.insert(state, end);
        end
    }

    /// The matches that `state` has just made certain, in order of precedence.
    pub fn accepted(&self, state: LexState) -> &[Accept] {
        &self.states[state.index()].0.accepts
    }

    /// The matches that have ended, and that the text after them has yet to settle.
    pub fn undecided(&self, state: LexState) -> impl Iterator<Item = Accept> {
        self.states[state.index()].0.threads.iter().filter_map(|&thread| self.follower.waiting_match(thread))
    }

    /// How many ways `state` follows, and how deeply the deepest is in a recursive rule.
    pub fn breadth_and_depth(&self, state: LexState) -> (usize, usize) {
        let threads = &self.states[state.index()].0.threads;
        (threads.len(), threads.iter().map(|&thread| self.follower.recursion(thread)).max().unwrap_or(0))
    }

    /// The entries of the rules that may still match.
    pub fn live_rules(&self, state: LexState) -> Vec<u32> {
        let mut rules: Vec<u32> = self.states[state.index()].0.threads.iter().map(|thread| thread.rule).collect();
        rules.dedup();
        rules
    }

    /// The same without the rules whose match has ended before the last byte, and only waits.
    pub fn open_rules(&self, state: LexState) -> Vec<u32> {
        let is_open = |thread: &&LexThread| {
            self.follower.set_of(**thread).is_some() || (thread.delay == 0 && !state.is_inside_character())
        };
        let mut rules: Vec<u32> =
            self.states[state.index()].0.threads.iter().filter(is_open).map(|thread| thread.rule).collect();
        rules.dedup();
        rules
    }

    /// For `states` that are inside the same character, the rest of one character of each kind that they tell apart.
    pub fn character_rests(&self, states: &[LexState]) -> Vec<Vec<u8>> {
        let (mut begun, mut missing, mut sets) = (None, 0, Vec::new());
        for (frontier, part) in states.iter().map(|state| &*self.states[state.index()]) {
            match *part {
                CharacterPart::Begun { bytes, length } => {
                    begun = characters_from(&bytes[..length]).map(|(first, last, _)| (first..=last, length));
                    sets.extend(self.follower.awaited(frontier));
                }
                CharacterPart::Decided { missing: own, .. } => missing = own,
                CharacterPart::None => {}
            }
        }
        let Some((range, length)) = begun else { return vec![vec![0x80; missing]] };
        let ranges = sets.iter().flat_map(|&set| self.network().sets[set as usize].iter());
        let edges = ranges.flat_map(|own| [Some(own.start()), char::from_u32(u32::from(own.end()) + 1)]).flatten();
        let mut kinds = rustc_hash::FxHashSet::default();
        let candidates = [*range.start()].into_iter().chain(edges.filter(|c| range.contains(c)));
        candidates
            .filter(|&c| kinds.insert(sets.iter().map(|&set| self.network().holds(set, c)).collect::<Vec<_>>()))
            .map(|c| c.to_string().into_bytes().split_off(length))
            .collect()
    }

    /// `state`, which is between two characters, with only the rules whose entry passes `is_kept`, and without its matches.
    pub fn only(&mut self, state: LexState, is_kept: impl Fn(u32) -> bool) -> LexState {
        let Frontier { threads, history, .. } = &self.states[state.index()].0;
        let threads = threads.iter().copied().filter(|thread| is_kept(thread.rule)).collect();
        self.intern(Frontier { threads, accepts: Vec::new(), history: history.clone() }, CharacterPart::None)
    }

    /// The sets from which the threads of `state` take their next character.
    pub fn taken_sets(&self, state: LexState) -> Vec<u32> {
        self.states[state.index()].0.threads.iter().filter_map(|&thread| self.follower.set_of(thread)).collect()
    }

    /// One character of each kind that `state` tells apart, the plainest first.
    pub fn alphabet(&mut self, state: LexState) -> Arc<[char]> {
        let network = Arc::clone(self.network());
        let sets = self.follower.awaited(&self.states[state.index()].0);
        Arc::clone(self.alphabets.entry(sets).or_insert_with_key(|sets| {
            let ranges = sets.iter().flat_map(|&set| network.sets[set as usize].iter());
            let edges = ranges.flat_map(|range| [Some(range.start()), (range.end()..=char::MAX).nth(1)]).flatten();
            let ascii = ('!'..='~').filter(char::is_ascii_alphanumeric).chain('!'..='~');
            let mut kinds = rustc_hash::FxHashSet::default();
            let candidates = PREFERRED.chars().chain(ascii).chain("\té".chars()).chain(edges).chain(['\0']);
            candidates
                .filter(|&c| kinds.insert(sets.iter().map(|&set| network.holds(set, c)).collect::<Vec<_>>()))
                .collect()
        }))
    }

    /// The best match of `bytes` from `at` on, if it is simply the last.
    #[inline]
    pub(super) fn quick_match(&mut self, mut state: LexState, bytes: &[u8], at: usize) -> QuickMatch {
        let (mut end, mut last) = (at, LexState::BLANK);
        for (after, &byte) in (at + 1..).zip(&bytes[at..]) {
            let mut next = self.steps[(state.0 & !FLAGS) as usize + usize::from(byte)];
            if next.0 & (SPENT | INTRICATE | UNKNOWN) != 0 {
                if next.0 & UNKNOWN != 0 {
                    next = self.first_advance(state, byte);
                    if self.is_bursting() {
                        return QuickMatch::None;
                    }
                }
                if next.0 & INTRICATE != 0 {
                    return QuickMatch::Intricate;
                }
                if !next.is_alive() {
                    return if next.accepts() { self.found(after, next) } else { self.found(end, last) };
                }
            }
            if next.accepts() {
                (end, last) = (after, next);
            }
            state = next;
        }
        if self.finish(state).accepts() { QuickMatch::Intricate } else { self.found(end, last) }
    }

    #[inline]
    fn found(&self, end: usize, last: LexState) -> QuickMatch {
        if last.accepts() {
            QuickMatch::Found { end, outcome: self.first_outcomes[last.index()] }
        } else {
            QuickMatch::None
        }
    }
}
