//! Chooses how each macro and conditional of a text is read.
//!
//! The parser follows all readings at once, and those that reach the same state become one. The text as it is typed
//! is the cheapest, so a macro is expanded only where the grammar needs that. At an error the walk patches the text in
//! every small way and goes on, so that one slip does not change how the rest is read.

use super::headers::{HeaderSearch, MacroSign};
use super::macros::{Expansion, Macros};
use crate::Edit;
use crate::base::budget::Budget;
use crate::syntax::lex::{END, Kind, Token, is_break, is_word};
use crate::syntax::recognise::{Machine, POLLED_TOKENS, State};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// The most readings that are followed at once.
const WIDTH: usize = 32;
/// What a reading pays to depart from the typed text, and to get over an error by a patch or by starting a line afresh.
const DEPARTURE_COST: u32 = 1;
const PATCH_COST: u32 = 8;
const RESTART_COST: u32 = 9;
/// The tokens after a conditional that each of its branches must be able to go on with.
const TOKENS_AFTER_BRANCH: usize = 3;
/// The tokens of a call that are searched for a slip.
const CALL_TOKENS: usize = 400;

/// One way to have read the tokens before `next`.
#[derive(Clone, Copy)]
struct MacroPath {
    next: usize,
    state: State,
    cost: u32,
    /// The index of its last departure.
    departure: Option<usize>,
}

#[derive(PartialEq)]
enum BrokenCall {
    Unclosed,
    /// Its arguments have an error.
    Slipped,
}

/// Some tokens that are read as another text.
struct Departure {
    tokens: Range<usize>,
    text: String,
    previous: Option<usize>,
}

/// What the walk is about.
#[derive(Clone, Copy)]
pub(super) struct MacroText<'a> {
    pub text: &'a str,
    pub tokens: &'a [Token],
    pub macros: &'a Macros<'a>,
    /// The tokens in each branch of the conditionals that have several.
    pub choices: &'a [Vec<Range<usize>>],
    /// The macros of other files, in order.
    pub imported: &'a [&'a str],
    /// Looks for more of those at each error.
    pub headers: Option<&'a HeaderSearch<'a>>,
}

struct MacroWalk<'a, 'm> {
    about: MacroText<'a>,
    machine: &'a mut Machine<'m>,
    /// The conditionals by the index of the first token after their first branch.
    forks: FxHashMap<usize, &'a [Range<usize>]>,
    departures: Vec<Departure>,
    /// The state of the cheapest reading before each token, if one stops there.
    trail: Vec<Option<State>>,
    /// The state in which the last line of each indentation started.
    line_states: FxHashMap<usize, State>,
    /// The indices of the tokens that close a macro's call with a slip in it.
    slipped_calls: FxHashSet<usize>,
    signs: Vec<MacroSign>,
}

impl MacroText<'_> {
    /// The edits that make the text what it is read as, and the signs of macros from other files.
    pub fn read(self, machine: &mut Machine<'_>, budget: &Budget) -> (Vec<Edit>, Vec<MacroSign>) {
        let mut walk = MacroWalk {
            about: self,
            machine,
            forks: self.choices.iter().map(|branches| (branches[0].end, &branches[..])).collect(),
            departures: Vec::new(),
            trail: Vec::with_capacity(self.tokens.len()),
            line_states: FxHashMap::default(),
            slipped_calls: FxHashSet::default(),
            signs: Vec::new(),
        };
        let mut paths = vec![MacroPath { next: 0, state: State::START, cost: 0, departure: None }];
        for index in 0..self.tokens.len() {
            if index.is_multiple_of(POLLED_TOKENS) && budget.is_spent() {
                break;
            }
            paths = walk.step(index, paths);
        }
        let end = Token { start: self.text.len(), end: self.text.len(), kind: END };
        let finished = paths.iter().find(|path| walk.machine.take(self.text, end.start, path.state, end).is_some());
        let last = finished.or(paths.first()).and_then(|path| path.departure);
        let departures = std::iter::successors(last, |&index| walk.departures[index].previous);
        let edits = departures.flat_map(|index| self.edits(&walk.departures[index])).collect();
        (edits, walk.signs)
    }

    /// The tokens of `departure` go, line by line so that lines keep their numbers, and its text is put on the last.
    fn edits(&self, departure: &Departure) -> Vec<Edit> {
        let is_on_one_line = |a: &Token, b: &Token| !self.text[a.end..b.start].contains(is_break);
        let lines = self.tokens[departure.tokens.clone()].chunk_by(is_on_one_line);
        let mut edits: Vec<Edit> = lines.map(|line| Edit::new(line[0].start..line[line.len() - 1].end, "")).collect();
        if let Some(last) = edits.last_mut() {
            let is_apart = |c: char| c.is_whitespace() || "()[]{},;".contains(c);
            let before = if self.text[..last.start].ends_with(|c| !is_apart(c)) { " " } else { "" };
            let after = if self.text[last.end..].starts_with(|c| !is_apart(c)) { " " } else { "" };
            last.text = format!("{before}{}{after}", departure.text);
        }
        edits
    }
}

/// The cheapest of each state at each place, cheapest first.
fn pruned(mut paths: Vec<MacroPath>) -> Vec<MacroPath> {
    if paths.len() > 1 {
        paths.sort_by_key(|path| path.cost);
        let mut seen = FxHashSet::default();
        paths.retain(|path| seen.insert((path.next, path.state)));
        paths.truncate(WIDTH);
    }
    paths
}

impl<'a> MacroWalk<'a, '_> {
    fn feed(&mut self, state: State, kinds: impl IntoIterator<Item = Kind>) -> Option<State> {
        kinds.into_iter().try_fold(state, |state, kind| self.machine.feed(state, kind))
    }

    fn feed_typed(&mut self, state: State, range: Range<usize>) -> Option<State> {
        let tokens = self.about.tokens;
        self.feed(state, tokens[range.start..range.end.min(tokens.len())].iter().map(|token| token.kind))
    }

    /// The readings of the tokens up to and with the one at `index`. There is always one.
    fn step(&mut self, index: usize, mut paths: Vec<MacroPath>) -> Vec<MacroPath> {
        let here: Vec<MacroPath> = paths.extract_if(.., |path| path.next == index).collect();
        self.trail.push(here.first().map(|path| path.state));
        self.advance(index, &here, &mut paths);
        let indentation = self.indentation(index);
        if paths.is_empty() {
            let patched = self.patched(index, &here, indentation);
            self.advance(index, &patched, &mut paths);
            self.note_signs(index, here[0], &mut paths);
            paths.extend(here.iter().map(|path| MacroPath {
                next: index + 1,
                cost: path.cost + RESTART_COST,
                ..*path
            }));
        } else if let Some((indentation, path)) = indentation.zip(here.first()) {
            self.line_states.insert(indentation, path.state);
        }
        pruned(paths)
    }

    /// That of the token at `index`, if it starts a line.
    fn indentation(&self, index: usize) -> Option<usize> {
        let before = &self.about.text[..self.about.tokens[index].start];
        let code = before.trim_end_matches([' ', '\t']);
        code.ends_with(is_break).then_some(before.len() - code.len())
    }

    /// `paths` after one more token of any kind, and as they would be at the start of a line.
    fn patched(&mut self, index: usize, paths: &[MacroPath], indentation: Option<usize>) -> Vec<MacroPath> {
        let mut patched = Vec::new();
        for &path in paths.iter().filter(|path| path.cost < paths[0].cost + PATCH_COST) {
            for kind in self.machine.expected(path.state).flatten() {
                let state = self.machine.feed(path.state, kind);
                patched.extend(state.map(|state| MacroPath { state, cost: path.cost + PATCH_COST, ..path }));
            }
        }
        let line_state = indentation.and_then(|indentation| self.line_states.get(&indentation).copied());
        let restarts = line_state.into_iter().chain((indentation == Some(0)).then_some(State::START));
        let restart = |state| MacroPath { next: index, state, cost: paths[0].cost + RESTART_COST, ..paths[0] };
        patched.extend(restarts.map(restart));
        patched
    }

    /// Notes the names that would explain the error at `index` if they were macros, and reads on as if they were.
    fn note_signs(&mut self, index: usize, best: MacroPath, paths: &mut Vec<MacroPath>) {
        let Some(headers) = self.about.headers else { return };
        for (sign, state) in headers.signs(self.machine, &self.trail, index) {
            let kinds = [self.about.tokens[index].kind, headers.stand_in];
            let states = kinds.into_iter().filter_map(|kind| self.machine.feed(state, kind));
            paths.extend(states.map(|state| MacroPath {
                next: index + 1,
                state,
                cost: best.cost + PATCH_COST,
                ..best
            }));
            self.signs.push(sign);
        }
    }

    fn depart(&mut self, path: MacroPath, state: State, end: usize, text: String) -> MacroPath {
        self.departures.push(Departure { tokens: path.next..end, text, previous: path.departure });
        MacroPath { next: end, state, cost: path.cost + DEPARTURE_COST, departure: Some(self.departures.len() - 1) }
    }

    /// Adds to `next` each way in which `paths` go on with the token at `index`.
    fn advance(&mut self, index: usize, paths: &[MacroPath], next: &mut Vec<MacroPath>) {
        let MacroText { text, tokens, macros, imported, .. } = self.about;
        let (token, word) = (tokens[index], tokens[index].text(text));
        let syntax = self.machine.syntax;
        let is_named = word.starts_with(is_word) && !paths.is_empty();
        let definitions: Vec<_> = if is_named { macros.at(word, token.start).collect() } else { Vec::new() };
        let mut expansions: Vec<Expansion<'_>> = Vec::new();
        for (definition, is_deep) in definitions.iter().flat_map(|definition| [(definition, false), (definition, true)])
        {
            let expansion = macros.expand((text, tokens), index, definition, is_deep);
            expansions.extend(expansion.filter(|expansion| !expansions.contains(expansion)));
        }
        // A bracket must be seen, or the one that belongs to it is blamed.
        let is_bracket = matches!(definitions[..], [only] if only.is_bracket(syntax));
        let skipped_to = self.later_branches(index);
        for &path in paths {
            let count = next.len();
            for expansion in &expansions {
                if let Some(state) = self.feed(path.state, expansion.tokens.iter().map(|token| token.kind)) {
                    next.push(self.depart(path, state, expansion.end, spelt(expansion)));
                }
            }
            let is_expanded = next.len() > count;
            if !(is_bracket && is_expanded) {
                let typed = self.machine.feed(path.state, token.kind);
                next.extend(typed.map(|state| MacroPath { next: index + 1, state, ..path }));
            }
            let is_call = !is_expanded && definitions.iter().any(|definition| definition.takes_arguments());
            let is_imported = is_named && imported.binary_search(&word).is_ok();
            let (stand_in, kind) = &macros.rules.stand_in;
            if (is_imported || (is_call && self.note_call(path.state, index) == Some(BrokenCall::Unclosed)))
                && let Some(state) = self.machine.feed(path.state, *kind)
            {
                next.push(self.depart(path, state, index + 1, stand_in.clone()));
            }
            // What a call with a slip stands for is not known, so it may be a whole statement.
            if let Some(end) = syntax.declarations.as_ref().map(|rules| rules.end)
                && self.slipped_calls.contains(&index)
                && let Some(state) = self.feed(path.state, [token.kind, end])
            {
                next.push(self.depart(path, state, index + 1, format!("{word}{}", syntax.spelling(end))));
            }
            if let Some(end) = skipped_to {
                next.push(self.depart(path, path.state, end, String::new()));
            }
        }
    }

    /// What is wrong with the call of the macro at `index`, which is reached in `state`, if anything is.
    fn note_call(&mut self, state: State, index: usize) -> Option<BrokenCall> {
        let (tokens, rules) = (self.about.tokens, self.about.macros.rules);
        tokens.get(index + 1).filter(|token| token.kind == rules.open)?;
        let mut depth = 0;
        let closes = |token: &Token| {
            depth += i32::from(token.kind == rules.open) - i32::from(token.kind == rules.close);
            depth == 0
        };
        let Some(length) = tokens[index + 1..].iter().take(CALL_TOKENS).position(closes) else {
            // A call may also just be long.
            let named = self.machine.feed(state, rules.stand_in.1)?;
            return self.feed_typed(named, index + 1..index + CALL_TOKENS).is_none().then_some(BrokenCall::Unclosed);
        };
        let close = index + 1 + length;
        let named = self.machine.feed(state, tokens[index].kind)?;
        self.feed_typed(named, index + 1..close + 1).is_none().then(|| {
            self.slipped_calls.insert(close);
            BrokenCall::Slipped
        })
    }

    /// The end of a conditional whose first branch ends at `index`, if each later branch could stand in the first one's
    /// place. They have then been checked, and can be left out.
    fn later_branches(&mut self, index: usize) -> Option<usize> {
        let branches = *self.forks.get(&index)?;
        let end = branches.last().map(|last| last.end).filter(|&end| end > index)?;
        let start = self.trail[branches[0].start]?;
        let first = self.trail[index]?;
        for branch in &branches[1..] {
            let after = self.feed_typed(start, branch.clone())?;
            let is_level = self.machine.nests.brackets(after.nest) == self.machine.nests.brackets(first.nest);
            self.feed_typed(after, end..end + TOKENS_AFTER_BRANCH).filter(|_| is_level)?;
        }
        Some(end).filter(|&end| end < self.about.tokens.len())
    }
}

/// The text of `expansion`, spaced much as people space, since the ranking looks at that.
fn spelt(expansion: &Expansion<'_>) -> String {
    let mut text = String::new();
    for token in &expansion.tokens {
        let is_call = text.ends_with(is_word) && token.text.starts_with(['(', '[']);
        if !(text.is_empty() || is_call || text.ends_with(['(', '[']) || token.text.starts_with([')', ']', ',', ';'])) {
            text.push(' ');
        }
        text += &token.text;
    }
    text
}
