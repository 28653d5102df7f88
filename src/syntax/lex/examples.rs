//! A text for each terminal of a [`Scanner`], which the scanner does read as that terminal.

use super::Kind;
use super::nest::ModeStack;
use super::scanner::Scanner;
use super::table::{LexState, LexTable};
use crate::grammar::lexis::{LexOutcome, Yield};
use regex_syntax::hir::ClassUnicode;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// The characters that examples are made of where there is a choice, best first.
const PREFERRED: &str = "x0X1aAyY\n \"";
/// How many characters of one set are tried, and how many texts may lead to one state.
const VARIETY: usize = 3;
/// How many texts the search for one alternative extends.
const SEARCHED_TEXTS: usize = 600;
/// How many runs of `more` are tried from one mode, and the pieces of each.
const SEARCHED_RUNS: usize = 200;
const LONGEST_RUN: usize = 4;

/// How a terminal is written.
#[derive(Clone, Default)]
pub(crate) struct TerminalText {
    /// Empty if no text is read as the terminal.
    pub text: String,
    /// Whether it has no other text, but for the case of its letters.
    pub is_only: bool,
    pub any_case: bool,
}

fn representatives(class: &ClassUnicode) -> impl Iterator<Item = char> {
    let preferred = PREFERRED.chars().filter(|c| class.iter().any(|range| (range.start()..=range.end()).contains(c)));
    let visible = class.iter().flat_map(|range| range.start()..=range.end()).filter(|c| !c.is_control());
    let others = visible.chain(class.iter().map(|range| range.start())).filter(|&c| !PREFERRED.contains(c));
    preferred.chain(others).take(VARIETY)
}

impl Scanner {
    /// The text of each of the first `terminals` kinds.
    pub fn terminal_texts(&self, terminals: usize) -> Vec<TerminalText> {
        let outcomes = self.network.outcomes.iter().enumerate();
        let outcomes = outcomes.filter(|(_, outcome)| !outcome.is_fragment && outcome.result != Yield::Skip);
        let mut pieces: Vec<Vec<(&LexOutcome, String)>> = vec![Vec::new(); self.modes()];
        for (index, outcome) in outcomes {
            pieces[usize::from(outcome.mode)]
                .extend(self.with_table(|table| self.example(table, index as u32)).map(|text| (outcome, text)));
        }
        let mut texts = vec![TerminalText::default(); terminals];
        for mode in 0..self.modes() as u8 {
            self.spell_from(mode, &pieces, &mut texts);
        }
        texts
    }

    /// Spells the terminals that have no text yet and whose token can start in `mode`.
    fn spell_from(&self, mode: u8, pieces: &[Vec<(&LexOutcome, String)>], texts: &mut [TerminalText]) {
        let mut runs = VecDeque::from([(String::new(), ModeStack::of(mode), 0)]);
        for _ in 0..SEARCHED_RUNS {
            let Some((before, modes, length)) = runs.pop_front() else { return };
            for (outcome, piece) in &pieces[usize::from(modes.top())] {
                let text = format!("{before}{piece}");
                if outcome.result == Yield::More && length < LONGEST_RUN {
                    let mut after = modes.clone();
                    outcome.commands.iter().for_each(|&command| after.obey(command));
                    runs.push_back((text, after, length + 1));
                    continue;
                }
                let Yield::Terminal(kind) = outcome.result else { continue };
                let is_read = |text: &str| self.reads_as(text, kind, &mut ModeStack::of(mode));
                if texts[usize::from(kind)].text.is_empty() && is_read(&text) {
                    let is_only = self.has_only(kind, &text);
                    let cases = [text.to_ascii_lowercase(), text.to_ascii_uppercase()];
                    let any_case = is_only && cases[0] != cases[1] && cases.iter().all(|text| is_read(text));
                    texts[usize::from(kind)] = TerminalText { text, is_only, any_case };
                }
            }
        }
    }

    fn has_only(&self, kind: Kind, text: &str) -> bool {
        self.sources(kind).all(|outcome| outcome.literal.as_ref().is_some_and(|only| only.0.eq_ignore_ascii_case(text)))
    }

    /// A shortest text on which this outcome beats all others of its mode.
    fn example(&self, table: &mut LexTable, index: u32) -> Option<String> {
        let outcome = self.network.outcome(index);
        let wins =
            |table: &mut LexTable, text: &str| self.best(table, text, 0, outcome.mode) == Some((text.len(), index));
        if let Some((text, _)) = outcome.literal.as_ref().filter(|(text, _)| wins(table, text)) {
            return Some(text.clone());
        }
        let mut visits: FxHashMap<LexState, usize> = FxHashMap::default();
        let mut queue = VecDeque::from([(table.start_rules(&[outcome.entry], LexState::BLANK), String::new())]);
        for _ in 0..SEARCHED_TEXTS {
            let (state, text) = queue.pop_front()?;
            if !text.is_empty() && state.accepts() && wins(table, &text) {
                return Some(text);
            }
            let sets = table.taken_sets(state).into_iter().map(|set| &self.network.sets[set as usize]);
            let mut next: Vec<char> = sets.flat_map(representatives).collect();
            next.sort_by_key(|&c| (PREFERRED.find(c).unwrap_or(PREFERRED.len()), c));
            next.dedup();
            for c in next {
                let after = table.run(state, c.encode_utf8(&mut [0; 4]).as_bytes());
                let visited = visits.entry(after).or_default();
                if (after.is_alive() || after.accepts()) && *visited < VARIETY {
                    *visited += 1;
                    queue.push_back((after, format!("{text}{c}")));
                }
            }
        }
        None
    }
}
