//! What the solver works out once about a language.

use crate::syntax::Syntax;
use crate::syntax::lex::{Crossings, IGNORED, Kind, LexState, LexTable, is_break};
use crate::syntax::recognise::{Automaton, Cheapest, EarleySet, Items};
use bitvec::vec::BitVec;
use std::sync::{Arc, OnceLock};

/// A terminal with more texts than this counts as having no end of them.
const MOST_SPELLINGS: usize = 64;
const LONGEST_SPELLING: usize = 64;
/// The costs that make one derivation shorter than another.
const SIGN_LENGTH: u32 = 100;
const PLACEHOLDER_LENGTH: u32 = 101;
const UNSPELT_LENGTH: u32 = 100_000;

pub(crate) struct LanguageFacts {
    /// For each terminal, a text that is read as it, if one is known.
    spellings: Vec<Option<String>>,
    /// For each terminal, all its texts if it has few.
    all_spellings: Vec<OnceLock<Option<Vec<String>>>>,
    /// For each symbol, the terminals that its strings can start with.
    firsts: Vec<BitVec>,
    /// For each keyword that may stand wherever some terminal for names may, that terminal.
    pub soft_keywords: Vec<Option<Kind>>,
    pub cheapest: Cheapest,
    /// Whether a comment can stand before a token on its line, which then has that comment's indentation.
    pub has_inline_comments: bool,
}

fn spelling(syntax: &Syntax, crossings: &mut Crossings, kind: Kind) -> Option<String> {
    let usual = syntax.spelling(kind);
    if syntax.is_layout(kind) {
        return Some(String::new());
    }
    if !usual.is_empty() && (syntax.lexer.scanner.is_antlr || syntax.is_text_of(kind, usual)) {
        return Some(usual.into());
    }
    // A pattern that looks around may match only in its place.
    let found = syntax.lexer.scanner.sources(kind).find_map(|source| {
        let reachable = crossings.beginning(source.entry);
        reachable.states.iter().find(|(state, text)| state.accepts() && syntax.is_text_of(kind, text)).cloned()
    });
    found.map(|(_, text)| text.to_string()).or_else(|| (!usual.is_empty()).then(|| usual.into()))
}

/// Every text of `kind`, if it has few.
fn all_spellings(syntax: &Syntax, kind: Kind) -> Option<Vec<String>> {
    let scanner = &syntax.lexer.scanner;
    let entries: Vec<u32> = scanner.sources(kind).map(|source| source.entry).collect();
    let table = &mut LexTable::new(Arc::clone(&scanner.network));
    let start = table.start_rules(&entries, LexState::BLANK);
    let (mut texts, mut agenda) = (Vec::new(), vec![(start, String::new())]);
    for _ in 0..MOST_SPELLINGS * LONGEST_SPELLING {
        let Some((state, text)) = agenda.pop() else { return Some(texts).filter(|texts| !texts.is_empty()) };
        if (state.accepts() || table.finish(state).accepts()) && syntax.is_text_of(kind, &text) {
            texts.push(text.clone());
        }
        let sets = table.taken_sets(state).into_iter().map(|set| &scanner.network.sets[set as usize]);
        let characters = sets.flat_map(|set| set.iter().flat_map(|range| range.start()..=range.end()));
        let mut characters: Vec<char> = characters.take(MOST_SPELLINGS + 1).collect();
        if characters.len().max(texts.len()) > MOST_SPELLINGS || text.len() > LONGEST_SPELLING {
            return None;
        }
        characters.sort_unstable();
        characters.dedup();
        for c in characters.into_iter().rev() {
            agenda.push((table.run(state, c.encode_utf8(&mut [0; 4]).as_bytes()), format!("{text}{c}")));
        }
    }
    None
}

fn has_inline_comments(syntax: &Syntax, crossings: &mut Crossings) -> bool {
    let network = &syntax.lexer.scanner.network;
    let mut skipped = (0..)
        .zip(&network.outcomes)
        .filter(|(index, outcome)| !outcome.is_fragment && syntax.lexer.scanner.kind(*index) == IGNORED);
    skipped.any(|(_, outcome)| {
        let reachable = crossings.beginning(outcome.entry);
        let mut ends = reachable.states.iter().filter(|(state, _)| state.accepts());
        let is_visible = |text: &str| !text.trim().is_empty() && !text.contains(is_break);
        ends.any(|(_, text)| is_visible(text)) && !crossings.runs_to_break(&reachable, outcome.mode)
    })
}

fn soft_keywords(syntax: &Syntax) -> Vec<Option<Kind>> {
    let (items, kinds) = (&*syntax.items, 0..syntax.terminals.len() as Kind);
    // The heads of the rules that are just this terminal, and whether it stands in no other rule.
    let mut uses: Vec<(Vec<u32>, bool)> = vec![(Vec::new(), true); kinds.len()];
    for (head, dot) in items.rules() {
        let is_unit = items.rest(dot).count() == 1;
        for symbol in items.rest(dot) {
            match uses.get_mut(symbol as usize) {
                Some((heads, _)) if is_unit => heads.push(head),
                Some((_, is_alone)) => *is_alone = false,
                None => {}
            }
        }
    }
    let names: Vec<Kind> =
        kinds.clone().filter(|&kind| syntax.is_word_kind(kind) && uses[usize::from(kind)].1).collect();
    let stands_for = |keyword: Kind, name: Kind| {
        let [own, heads] = [keyword, name].map(|kind| &uses[usize::from(kind)].0);
        !heads.is_empty() && heads.iter().all(|head| own.contains(head))
    };
    kinds.map(|kind| names.iter().copied().find(|&name| syntax.is_keyword(kind) && stands_for(kind, name))).collect()
}

impl LanguageFacts {
    pub fn new(syntax: &Syntax, crossings: &mut Crossings) -> Self {
        let kinds = 0..syntax.terminals.len() as Kind;
        let spellings: Vec<_> = kinds.map(|kind| spelling(syntax, crossings, kind)).collect();
        let length = |kind: Kind| match &spellings[usize::from(kind)] {
            None => Some(UNSPELT_LENGTH),
            Some(_) if syntax.terminals[usize::from(kind)].placeholder => Some(PLACEHOLDER_LENGTH),
            Some(_) => Some(SIGN_LENGTH),
        };
        Self {
            firsts: syntax.items.firsts(),
            soft_keywords: soft_keywords(syntax),
            cheapest: Cheapest::new(&syntax.items, length),
            has_inline_comments: syntax.layout.is_some() && has_inline_comments(syntax, crossings),
            all_spellings: vec![OnceLock::new(); spellings.len()],
            spellings,
        }
    }

    pub fn spelling(&self, kind: Kind) -> Option<&str> {
        self.spellings.get(usize::from(kind))?.as_deref()
    }

    pub fn all_spellings(&self, syntax: &Syntax, kind: Kind) -> Option<&[String]> {
        self.all_spellings.get(usize::from(kind))?.get_or_init(|| all_spellings(syntax, kind)).as_deref()
    }

    /// About the tokens of the shortest string of `symbol`.
    pub fn length(&self, symbol: u32) -> u32 {
        self.cheapest.cost(symbol).unwrap_or(u32::MAX) / SIGN_LENGTH
    }

    /// The same for the symbols from `dot` to the end of its rule.
    pub fn rest_length(&self, items: &Items, dot: u32) -> u32 {
        self.cheapest.rest(items, dot) / SIGN_LENGTH
    }

    /// Whether `kind` is a keyword that after `set` is nothing but a name.
    pub fn is_mere_name(&self, automaton: &mut Automaton, set: EarleySet, kind: Kind) -> bool {
        let name = self.soft_keywords.get(usize::from(kind)).copied().flatten();
        name.is_some_and(|name| automaton.step(set, name.into()) == automaton.step(set, kind.into()))
    }

    pub fn may_start(&self, symbol: u32, terminal: u32) -> bool {
        self.firsts[symbol as usize][terminal as usize]
    }
}
