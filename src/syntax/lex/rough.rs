//! A pattern as a lazy automaton that tells ASCII characters apart, and no others.
//!
//! Unicode classes make an expression slow to compile, and most text never needs them. On ASCII this automaton is
//! exact. Beyond it, a class that holds any character holds them all.

use regex_automata::Anchored;
use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::pool::Pool;
use regex_automata::util::start;
use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, ClassUnicode, Hir, HirKind, Repetition};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering};

/// The most bytes that the automaton's expression may compile to.
const MOST_BYTES: usize = 10 << 20;

/// A pattern gets a table after this many scans, if that takes no more than so many bytes.
const BUSY_SCANS: u32 = 2_000;
const TABLE_BYTES: usize = 64 << 10;

pub(super) struct Rough {
    automaton: DFA,
    caches: Pool<Option<Cache>>,
    /// The whole automaton as a table, which is faster to run. It is made once the pattern has proved to be busy.
    table: OnceLock<Option<dense::DFA<Vec<u32>>>>,
    scans: AtomicU32,
    /// Whether each class holds all characters beyond ASCII or none, so that nothing was lost.
    is_exact: bool,
}

/// What the automaton made of one place.
pub(super) struct RoughMatch {
    pub end: Option<usize>,
    /// Whether the expression itself gives the same.
    pub is_exact: bool,
}

#[inline]
fn anchored(bytes: &[u8], at: usize) -> start::Config {
    start::Config::new().anchored(Anchored::Yes).look_behind(bytes[..at].last().copied())
}

fn bytes(first: u8, last: u8) -> Hir {
    Hir::class(Class::Bytes(ClassBytes::new([ClassBytesRange::new(first, last)])))
}

fn rough_class(class: &ClassUnicode, is_exact: &mut bool) -> Hir {
    let (within, beyond) = class.ranges().split_at(class.ranges().partition_point(|range| range.start().is_ascii()));
    let ascii = within.iter().map(|range| ClassBytesRange::new(range.start() as u8, range.end().min('\x7f') as u8));
    let ascii = Hir::class(Class::Bytes(ClassBytes::new(ascii)));
    let last = within.last().map_or('\0', |range| range.end());
    if beyond.is_empty() && last.is_ascii() {
        return ascii;
    }
    let has_all = |first| matches!(beyond, [only] if only.start() == first && only.end() == char::MAX);
    *is_exact &= last == char::MAX || (last.is_ascii() && has_all('\u{80}'));
    let rest = Hir::repetition(Repetition { min: 1, max: None, greedy: true, sub: Box::new(bytes(0x80, 0xbf)) });
    Hir::alternation(vec![ascii, Hir::concat(vec![bytes(0xc0, 0xff), rest])])
}

fn roughened(hir: &Hir, is_exact: &mut bool) -> Hir {
    let mut each = |parts: &[Hir]| parts.iter().map(|part| roughened(part, is_exact)).collect();
    match hir.kind() {
        HirKind::Concat(parts) => Hir::concat(each(parts)),
        HirKind::Alternation(parts) => Hir::alternation(each(parts)),
        HirKind::Capture(capture) => roughened(&capture.sub, is_exact),
        HirKind::Repetition(repetition) => Hir::repetition(repetition.with(roughened(&repetition.sub, is_exact))),
        HirKind::Class(Class::Unicode(class)) => rough_class(class, is_exact),
        _ => hir.clone(),
    }
}

impl Rough {
    pub fn new(hir: &Hir) -> Option<Self> {
        let mut is_exact = true;
        let hir = roughened(hir, &mut is_exact);
        let config =
            thompson::Config::new().utf8(false).which_captures(WhichCaptures::None).nfa_size_limit(Some(MOST_BYTES));
        let network = thompson::Compiler::new().configure(config).build_from_hir(&hir).ok()?;
        // With a Unicode word boundary the automaton gives up at the first byte that is not ASCII.
        let automaton =
            DFA::builder().configure(DFA::config().unicode_word_boundary(true)).build_from_nfa(network).ok()?;
        Some(Self { automaton, caches: Pool::new(|| None), table: OnceLock::new(), scans: AtomicU32::new(0), is_exact })
    }

    /// The match that starts at `at`, unless the automaton gives up.
    #[inline]
    pub fn scan(&self, text: &str, at: usize) -> Option<RoughMatch> {
        match self.table.get() {
            Some(Some(table)) => return self.scan_table(table, text, at),
            None if self.scans.fetch_add(1, Ordering::Relaxed) == BUSY_SCANS => _ = self.table.set(self.tabulate()),
            _ => {}
        }
        self.scan_lazily(text, at)
    }

    fn tabulate(&self) -> Option<dense::DFA<Vec<u32>>> {
        let config = dense::Config::new().start_kind(StartKind::Anchored).accelerate(false).unicode_word_boundary(true);
        let config = config.dfa_size_limit(Some(TABLE_BYTES)).determinize_size_limit(Some(TABLE_BYTES));
        dense::Builder::new().configure(config).build_from_nfa(self.automaton.get_nfa()).ok()
    }

    #[inline]
    fn scan_table(&self, table: &dense::DFA<Vec<u32>>, text: &str, at: usize) -> Option<RoughMatch> {
        let bytes = text.as_bytes();
        let mut state = table.start_state(&anchored(bytes, at)).ok()?;
        let mut end = None;
        for (index, &byte) in (at..).zip(&bytes[at..]) {
            state = table.next_state(state, byte);
            if !table.is_special_state(state) {
                continue;
            }
            if table.is_match_state(state) {
                end = Some(index);
            } else if table.is_dead_state(state) {
                return Some(self.found(bytes, at, end, index + 1));
            } else if table.is_quit_state(state) {
                return None;
            }
        }
        if table.is_match_state(table.next_eoi_state(state)) {
            end = Some(bytes.len());
        }
        Some(self.found(bytes, at, end, bytes.len() + 1))
    }

    #[inline]
    fn found(&self, bytes: &[u8], at: usize, end: Option<usize>, reach: usize) -> RoughMatch {
        RoughMatch { end, is_exact: self.is_exact || bytes[at..reach.min(bytes.len())].is_ascii() }
    }

    fn scan_lazily(&self, text: &str, at: usize) -> Option<RoughMatch> {
        let automaton = &self.automaton;
        let mut guard = self.caches.get();
        let cache = guard.get_or_insert_with(|| automaton.create_cache());
        let bytes = text.as_bytes();
        let mut state = automaton.start_state(cache, &anchored(bytes, at)).ok()?;
        let mut end = None;
        // The automaton reports each match one byte late.
        for (index, &byte) in (at..).zip(&bytes[at..]) {
            state = automaton.next_state(cache, state, byte).ok()?;
            if !state.is_tagged() {
                continue;
            }
            if state.is_match() {
                end = Some(index);
            } else if state.is_dead() {
                return Some(self.found(bytes, at, end, index + 1));
            } else if state.is_quit() {
                return None;
            }
        }
        if automaton.next_eoi_state(cache, state).ok()?.is_match() {
            end = Some(bytes.len());
        }
        Some(self.found(bytes, at, end, bytes.len() + 1))
    }
}
