//! Runs the lexer's automaton over a whole text, and picks among its matches: the highest priority, then the longest,
//! then the first in order of precedence.

use super::nest::ModeStack;
use super::pattern::Pattern;
use super::regular::RegularBuilder;
use super::table::{LexState, LexTable, QuickMatch};
use super::{IGNORED, Kind};
use crate::grammar::lexis::{LexNetwork, LexOutcome, Yield};
use regex_automata::util::pool::Pool;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::sync::Arc;

/// How many empty matches in a row may change the mode.
const EMPTY_MATCHES: usize = 32;

/// One terminal, or one ignored pattern, of a notation other than ANTLR's.
pub(crate) struct LexRule {
    pub kind: Kind,
    pub priority: i32,
    /// Where the grammar defines it.
    pub place: usize,
    pub literal: Option<String>,
    pub any_case: bool,
    pub pattern: Option<Arc<Pattern>>,
}

/// A pattern that cannot go into the automaton, such as one with a back-reference.
struct Outsider {
    pattern: Arc<Pattern>,
    outcome: u32,
    modes: Vec<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LexMatch {
    pub end: usize,
    pub outcome: u32,
    pub took_end: bool,
}

pub(crate) struct Scanner {
    pub network: Arc<LexNetwork>,
    /// Whether its rules are ANTLR's, which may match nothing and have commands.
    pub is_antlr: bool,
    /// Whether any rule changes the mode.
    pub has_modes: bool,
    /// The outcomes that yield each terminal.
    sources: FxHashMap<Kind, Vec<u32>>,
    /// The outcomes of each rule, by its entry.
    outcomes: FxHashMap<u32, Vec<u32>>,
    outsiders: Vec<Outsider>,
    tables: Pool<Option<LexTable>>,
}

impl Scanner {
    pub fn of_antlr(network: LexNetwork) -> Self {
        Self::new(network, true, Vec::new())
    }

    /// `modes` says of each mode which of `rules` apply in it. A literal comes before a pattern, and else the rule that
    /// is defined first.
    pub fn of_rules(rules: &[LexRule], modes: &[Vec<bool>]) -> Self {
        let mut order: Vec<usize> = (0..rules.len()).collect();
        order.sort_by_key(|&index| {
            let rule = &rules[index];
            (Reverse(rule.priority), rule.kind != IGNORED, rule.literal.is_none(), rule.place)
        });
        let mut builder = RegularBuilder::default();
        builder.network.modes = vec![Vec::new(); modes.len()];
        let mut outsiders = Vec::new();
        for index in order {
            let (rule, outcome) = (&rules[index], builder.network.outcomes.len() as u32);
            let applies: Vec<bool> = modes.iter().map(|mode| mode[index]).collect();
            let entry = match (&rule.literal, &rule.pattern) {
                (Some(literal), _) => Some(builder.literal(literal, rule.any_case, outcome)),
                (None, Some(pattern)) => pattern.expression().and_then(|hir| builder.expression(&hir, outcome)),
                (None, None) => continue,
            };
            builder.network.outcomes.push(LexOutcome {
                result: if rule.kind == IGNORED { Yield::Skip } else { Yield::Terminal(rule.kind) },
                priority: rule.priority,
                is_visible: None,
                commands: Vec::new(),
                mode: applies.iter().position(|&applies| applies).unwrap_or(0) as u8,
                rule: entry.unwrap_or(u32::MAX),
                entry: entry.unwrap_or(u32::MAX),
                literal: rule.literal.clone().map(|text| (text, rule.any_case)),
                is_fragment: entry.is_none(),
            });
            for (entries, _) in builder.network.modes.iter_mut().zip(&applies).filter(|(_, applies)| **applies) {
                entries.extend(entry);
            }
            if let (None, Some(pattern)) = (entry, &rule.pattern) {
                outsiders.push(Outsider { pattern: Arc::clone(pattern), outcome, modes: applies });
            }
        }
        Self::new(builder.network, false, outsiders)
    }

    fn new(network: LexNetwork, is_antlr: bool, outsiders: Vec<Outsider>) -> Self {
        let mut sources: FxHashMap<Kind, Vec<u32>> = FxHashMap::default();
        let mut outcomes: FxHashMap<u32, Vec<u32>> = FxHashMap::default();
        for (index, outcome) in (0..).zip(&network.outcomes).filter(|(_, outcome)| !outcome.is_fragment) {
            outcomes.entry(outcome.rule).or_default().push(index);
            if let Yield::Terminal(kind) = outcome.result
                && outcome.is_visible != Some(false)
            {
                sources.entry(kind).or_default().push(index);
            }
        }
        let has_modes = network.outcomes.iter().any(|outcome| !outcome.commands.is_empty());
        Self {
            network: Arc::new(network),
            is_antlr,
            has_modes,
            sources,
            outcomes,
            outsiders,
            tables: Pool::new(|| None),
        }
    }

    pub fn modes(&self) -> usize {
        self.network.modes.len()
    }

    /// Whether the automaton knows every terminal, so that what it rules out is proved.
    pub fn is_whole(&self) -> bool {
        self.outsiders.is_empty()
    }

    /// The alternatives that yield `kind`.
    pub fn sources(&self, kind: Kind) -> impl Iterator<Item = &LexOutcome> + Clone {
        self.sources.get(&kind).into_iter().flatten().map(|&index| self.network.outcome(index))
    }

    /// The kind of a token that ends with this outcome. A piece that `more` joins to the next counts as ignored.
    pub fn kind(&self, outcome: u32) -> Kind {
        match self.network.outcome(outcome) {
            LexOutcome { result: Yield::Terminal(kind), is_visible: None | Some(true), .. } => *kind,
            _ => IGNORED,
        }
    }

    /// The entry of the rule that has this outcome.
    pub fn rule_of(&self, outcome: u32) -> u32 {
        self.network.outcome(outcome).rule
    }

    /// The kinds of token that the rule with this entry yields.
    pub fn kinds_of_rule(&self, rule: u32) -> impl Iterator<Item = Kind> {
        self.outcomes.get(&rule).into_iter().flatten().map(|&outcome| self.kind(outcome))
    }

    /// Lends a table for the reading of a few tokens. Its states mean nothing afterwards.
    #[inline]
    pub fn with_table<T>(&self, work: impl FnOnce(&mut LexTable) -> T) -> T {
        let mut table = self.tables.get();
        table.take_if(|table| table.is_overgrown());
        work(table.get_or_insert_with(|| LexTable::new(Arc::clone(&self.network))))
    }

    /// Adds to `matches` those that `state` has made certain at the offset `at`, in place of earlier ones of their rules.
    pub fn note(&self, table: &LexTable, state: LexState, at: usize, matches: &mut Vec<LexMatch>) {
        for accept in table.accepted(state) {
            let Some(end) = at.checked_sub(accept.delay as usize) else { continue };
            let new = LexMatch { end, outcome: accept.outcome, took_end: accept.took_end };
            match matches.iter_mut().find(|old| old.outcome == new.outcome) {
                Some(old) => *old = new,
                None => matches.push(new),
            }
        }
    }

    /// Puts the best match first.
    pub fn rank(&self, matches: &mut [LexMatch]) {
        matches.sort_by_key(|found| {
            (Reverse((self.network.outcome(found.outcome).priority, found.end, found.took_end)), found.outcome)
        });
    }

    /// Runs from `state` over `bytes` from `at` on, noting the `matches`. Returns the last state, and its offset.
    pub fn gather(
        &self,
        table: &mut LexTable,
        mut state: LexState,
        bytes: &[u8],
        mut at: usize,
        matches: &mut Vec<LexMatch>,
    ) -> (LexState, usize) {
        while let Some(&byte) = bytes.get(at).filter(|_| state.is_alive() && !table.is_bursting()) {
            (state, at) = (table.advance(state, byte), at + 1);
            if state.accepts() {
                self.note(table, state, at, matches);
            }
        }
        (state, at)
    }

    #[inline]
    pub fn start(&self, table: &mut LexTable, text: &str, at: usize, mode: u8) -> LexState {
        let history = table.history_of(&text.as_bytes()[..at]);
        table.start(mode, history)
    }

    /// The matches at `at` of the patterns that are not in the automaton.
    pub fn outside_matches(&self, text: &str, at: usize, mode: u8) -> impl Iterator<Item = LexMatch> {
        self.outsiders.iter().filter(move |outsider| outsider.modes[usize::from(mode)]).filter_map(move |outsider| {
            Some(LexMatch { end: outsider.pattern.end(text, at)?, outcome: outsider.outcome, took_end: false })
        })
    }

    /// The kinds of those that may start with `byte` in `mode`.
    pub fn outside_kinds(&self, mode: u8, byte: u8) -> impl Iterator<Item = Kind> {
        let may_start =
            move |outsider: &&Outsider| outsider.modes[usize::from(mode)] && outsider.pattern.may_start_with(byte);
        self.outsiders.iter().filter(may_start).map(|outsider| self.kind(outsider.outcome))
    }

    /// The match of each rule at `at`, best first. There is none if one token alone fills the table three times over.
    pub fn matches(&self, table: &mut LexTable, text: &str, at: usize, mode: u8) -> Vec<LexMatch> {
        let mut matches = Vec::new();
        let start = self.start(table, text, at, mode);
        self.note(table, start, at, &mut matches);
        let (last, reached) = self.gather(table, start, text.as_bytes(), at, &mut matches);
        if table.is_bursting() {
            return Vec::new();
        }
        let end = table.finish(last);
        self.note(table, end, reached, &mut matches);
        matches.extend(self.outside_matches(text, at, mode));
        matches.retain(|found| found.end > at || self.is_antlr);
        self.rank(&mut matches);
        matches
    }

    /// The end and the outcome of the best match at `at`.
    #[inline]
    pub fn best(&self, table: &mut LexTable, text: &str, at: usize, mode: u8) -> Option<(usize, u32)> {
        let start = self.start(table, text, at, mode);
        if self.outsiders.is_empty() {
            match table.quick_match(start, text.as_bytes(), at) {
                QuickMatch::Found { end, outcome } => return Some((end, outcome)),
                QuickMatch::None if !start.accepts() => return None,
                QuickMatch::None | QuickMatch::Intricate => {}
            }
        }
        self.matches(table, text, at, mode).first().map(|best| (best.end, best.outcome))
    }

    /// The end and the kind of the token at `start`, which is never empty. `modes` follows its commands, and means
    /// nothing if there is no token.
    pub fn read(
        &self,
        table: &mut LexTable,
        text: &str,
        start: usize,
        modes: &mut ModeStack<'_>,
    ) -> Option<(usize, Kind)> {
        let mut at = start;
        let mut is_visible = true;
        let mut empty_matches = 0;
        loop {
            let (end, outcome) = self.best(table, text, at, modes.top())?;
            let outcome = self.network.outcome(outcome);
            outcome.commands.iter().for_each(|&command| modes.obey(command));
            is_visible = outcome.is_visible.unwrap_or(is_visible);
            match outcome.result {
                Yield::More => {}
                Yield::Terminal(kind) if is_visible => return (end > start).then_some((end, kind)),
                _ if end > start => return Some((end, IGNORED)),
                _ => is_visible = true,
            }
            empty_matches = if end == at { empty_matches + 1 } else { 0 };
            if empty_matches > EMPTY_MATCHES {
                return None;
            }
            at = end;
        }
    }

    /// As [`read`](Self::read), where what becomes of the modes does not matter.
    #[inline]
    pub fn read_in(&self, table: &mut LexTable, text: &str, start: usize, mode: u8) -> Option<(usize, Kind)> {
        if self.is_antlr {
            return self.read(table, text, start, &mut ModeStack::of(mode));
        }
        self.best(table, text, start, mode).map(|(end, outcome)| (end, self.kind(outcome)))
    }

    /// Whether all of `text` is one token of this kind. `modes` then follows it.
    pub fn reads_as(&self, text: &str, kind: Kind, modes: &mut ModeStack<'_>) -> bool {
        self.with_table(|table| self.read(table, text, 0, modes)) == Some((text.len(), kind))
    }

    /// The offset up to which `text` bears on a match at `start`. That is past the text if the match sees its end. A
    /// rule that fails may have looked far ahead, as that of a comment which is never closed has.
    pub fn reach(&self, text: &str, start: usize, mode: u8) -> usize {
        let (last, reached) = self.with_table(|table| {
            let mut state = self.start(table, text, start, mode);
            let mut bytes = text.as_bytes()[start..].iter();
            while state.is_alive()
                && !table.is_bursting()
                && let Some(&byte) = bytes.next()
            {
                state = table.advance(state, byte);
            }
            (state, text.len() - bytes.len())
        });
        let others = self.outsiders.iter().filter_map(|outsider| outsider.pattern.end(text, start));
        others.fold(if last.is_alive() { text.len() + 1 } else { reached }, usize::max)
    }

    /// Lets `modes` follow a token that a repair writes as `text`.
    pub fn write(&self, kind: Kind, text: &str, modes: &mut ModeStack<'_>) {
        let mut after = modes.clone();
        if self.reads_as(text, kind, &mut after) {
            *modes = after;
            return;
        }
        let here = self.sources(kind).find(|outcome| outcome.mode == modes.top());
        if let Some(outcome) = here.or_else(|| self.sources(kind).next()) {
            outcome.commands.iter().for_each(|&command| modes.obey(command));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scanner(source: &str) -> (Scanner, Arc<Pattern>) {
        let pattern = Arc::new(Pattern::new(source, false).unwrap());
        let rule =
            LexRule { kind: 0, priority: 0, place: 0, literal: None, any_case: false, pattern: Some(pattern.clone()) };
        (Scanner::of_rules(&[rule], &[vec![true]]), pattern)
    }

    #[test]
    fn the_automaton_matches_as_a_backtracking_engine_does() {
        let sources = r"\w+ a|ab ab|a a+?b? (?s).*?é \bé?a\b a\B. (?i)k+ [^é]{2} (a|ab)(b|bé)? a{2,3}?b* (?m)^a.*$ a\Z
            (?mR)^[^a]$ a(?=b) a+(?!b) (?<=a)b+ (?<![aé]b)a a(?!\n?\Z) a(?=.*b)|aé (a(?!bb)|b)+ a(?=bé)|ab|a
            (?!a+\b)\w+ \Aa|b a(?=b(?!a)). (?-u:\w)+(?-u:\b) ((?!ab).)+ a(?=\w*\n)\w? .(?<=a).(?<!b)";
        let letters = ["a", "b", "é", "\u{212a}", "\r", "😀", "\n"];
        for source in sources.split_whitespace() {
            let (scanner, pattern) = scanner(source);
            assert!(scanner.is_whole(), "{source}");
            for number in 0..letters.len().pow(4) {
                let text: String =
                    (0..4).map(|place| letters[number / letters.len().pow(place) % letters.len()]).collect();
                for (at, _) in text.char_indices() {
                    let end = scanner.with_table(|table| scanner.best(table, &text, at, 0)).map(|best| best.0);
                    assert_eq!(end, pattern.end(&text, at), "{source} in {text:?} at {at}");
                }
            }
        }
    }

    #[test]
    fn a_back_reference_stays_outside_the_automaton() {
        let (scanner, _) = scanner(r"([ab])x*\1");
        assert!(!scanner.is_whole());
        let end = |text| scanner.with_table(|table| scanner.best(table, text, 0, 0)).map(|best| best.0);
        assert_eq!([end("axxab"), end("axxb")], [Some(4), None]);
    }
}
