//! The reader for a grammar without a lexer, whose texts are its terminals with white space between them.

use super::bits::{MaskCache, TokenMask, allow};
use super::bounds;
use super::index::TokenIndex;
use super::reader::{ByteReader, Fidelity};
use super::tables::{Interned, table_bytes};
use crate::Result;
use crate::base::budget::Stop;
use crate::grammar::{Grammar, Nonterminal, Root};
use crate::syntax::recognise::{Automaton, Cheapest, EarleySet, Endings, Items};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// About the bytes of the threads of one state.
const STATE_BYTES: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum WordPlace {
    /// Where a word may start.
    Between,
    /// Straight after a terminal.
    After,
    Inside {
        terminal: u16,
        read: usize,
    },
}

/// One way to cut the text up: the parser's state after the terminals that are over, and what has come since.
type WordThread = (EarleySet, WordPlace);

/// What all readers of one grammar share.
struct WordRules {
    items: Arc<Items>,
    names: Vec<String>,
    /// Whether terminals may touch.
    splits: bool,
    cheapest: Cheapest,
    notes: Vec<String>,
}

pub(crate) struct WordReader {
    rules: Arc<WordRules>,
    automaton: Automaton,
    endings: Endings,
    states: Interned<Arc<[WordThread]>>,
    steps: FxHashMap<(u32, u8), Option<u32>>,
    masks: MaskCache,
}

impl WordReader {
    /// The reader of the rule `start`.
    pub fn new(grammar: &Grammar, start: Nonterminal, splits: bool) -> Result<Self> {
        Stop::within("the grammar of a decoder", grammar.terminals.len(), bounds::DECODER_TERMINALS, "terminals")?;
        let items = Arc::new(Items::new(&Grammar { root: Root::Symbol(start), ..grammar.clone() }));
        let names: Vec<String> = grammar.terminals.iter().map(|terminal| terminal.name.clone()).collect();
        let mut sorted: Vec<&String> = names.iter().collect();
        sorted.sort_unstable();
        let reasons = [
            (
                grammar.rules.iter().any(|rule| rule.conjuncts.len() > 1),
                "only the first conjunct of a rule is followed, and the others are judged when the text is to end",
            ),
            (
                splits && sorted.windows(2).any(|pair| pair[1].starts_with(pair[0])),
                "one terminal starts another, so a word may be allowed that turns out to be cut up in another way",
            ),
        ];
        let notes = reasons.into_iter().filter(|reason| reason.0).map(|reason| reason.1.into()).collect();
        let cheapest = Cheapest::new(&items, |terminal| Some(names[usize::from(terminal)].len() as u32 + 1));
        Ok(Self::with(Arc::new(WordRules { items, names, splits, cheapest, notes })))
    }

    fn with(rules: Arc<WordRules>) -> Self {
        let (endings, states, steps, masks) = Default::default();
        Self { automaton: Automaton::new(Arc::clone(&rules.items)), rules, endings, states, steps, masks }
    }

    /// The thread after `byte`, if that is the next one of `terminal`.
    fn read_on(&mut self, set: EarleySet, terminal: u16, read: usize, byte: u8) -> Option<WordThread> {
        match *self.rules.names.get(usize::from(terminal))?.as_bytes().get(read..)? {
            [last] if last == byte => Some((self.automaton.step(set, terminal.into()), WordPlace::After)),
            [next, ..] if next == byte => Some((set, WordPlace::Inside { terminal, read: read + 1 })),
            _ => None,
        }
    }

    fn first_advance(&mut self, state: u32, byte: u8) -> Option<u32> {
        let mut threads = Vec::new();
        for &(set, place) in Arc::clone(&self.states[state]).iter() {
            match place {
                WordPlace::Inside { terminal, read } => threads.extend(self.read_on(set, terminal, read, byte)),
                _ if byte.is_ascii() && char::from(byte).is_whitespace() => threads.push((set, WordPlace::Between)),
                WordPlace::After if !self.rules.splits => {}
                _ => {
                    let expected = Arc::clone(self.automaton.expected(set));
                    threads.extend(expected.iter().filter_map(|&terminal| self.read_on(set, terminal, 0, byte)));
                }
            }
        }
        threads.sort_unstable();
        threads.dedup();
        (!threads.is_empty()).then(|| self.states.number_of(&threads))
    }

    /// The cost of the shortest way from `thread` to the end, and its first bytes.
    fn way_out(&mut self, (set, place): WordThread) -> Option<(u32, Vec<u8>)> {
        let WordRules { names, cheapest, .. } = &*self.rules;
        if let WordPlace::Inside { terminal, read } = place {
            let (after, rest) =
                (self.automaton.step(set, terminal.into()), &names[usize::from(terminal)].as_bytes()[read..]);
            return Some((self.endings.of(cheapest, &mut self.automaton, after)?.0 + rest.len() as u32, rest.into()));
        }
        let (cost, terminals) = self.endings.of(cheapest, &mut self.automaton, set)?;
        let space = if place == WordPlace::After { " " } else { "" };
        Some((cost, [space, &names[usize::from(*terminals.first()?)]].concat().into()))
    }
}

impl ByteReader for WordReader {
    fn start(&mut self) -> Option<u32> {
        let has_text = !self.automaton.expected(EarleySet::START).is_empty();
        has_text.then(|| self.states.number_of(&[(EarleySet::START, WordPlace::Between)]))
    }

    fn advance(&mut self, state: u32, byte: u8) -> Option<u32> {
        if let Some(&known) = self.steps.get(&(state, byte)) {
            return known;
        }
        let next = self.first_advance(state, byte);
        self.steps.insert((state, byte), next);
        next
    }

    fn may_end(&mut self, state: u32) -> bool {
        let is_over = |place| !matches!(place, WordPlace::Inside { .. });
        self.states[state].iter().any(|&(set, place)| is_over(place) && self.automaton.may_end(set))
    }

    fn mask(&mut self, state: u32, tokens: &TokenIndex) -> TokenMask {
        self.masks.get(state).unwrap_or_else(|| {
            let mut mask = vec![0; tokens.width()];
            tokens.trie.follow(state, |state, byte| self.advance(state, byte), |token, _| allow(&mut mask, token));
            self.masks.keep(state, &mask)
        })
    }

    fn closing_move(&mut self, state: u32) -> Option<Vec<u8>> {
        let threads = Arc::clone(&self.states[state]);
        threads.iter().filter_map(|&thread| self.way_out(thread)).min().map(|way| way.1)
    }

    fn fidelity(&self) -> Fidelity {
        if self.rules.notes.is_empty() { Fidelity::Exact } else { Fidelity::Rough }
    }

    fn notes(&mut self) -> Vec<String> {
        self.rules.notes.clone()
    }

    fn bytes(&self) -> usize {
        let states = self.states.bytes() + self.states.len() * STATE_BYTES + table_bytes(&self.steps);
        self.automaton.bytes() + self.endings.bytes() + states + self.masks.bytes
    }

    fn fresh(&self) -> Box<dyn ByteReader> {
        Box::new(Self::with(Arc::clone(&self.rules)))
    }
}
