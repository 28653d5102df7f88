//! `A - B`, where `B` is not recursive. `B` is then a finite automaton, and the strings of `A` that it rejects have a
//! context-free grammar: each nonterminal is split by the states in which its string starts and ends.

use super::classes::{class_expr, class_of};
use super::syntax::{ByteSpan, Expr, Sheet};
use crate::Diagnostic;
use crate::grammar::{Grammar, Nonterminal, NonterminalInfo, Rule, Symbol};
use crate::limits::{LARK_PATTERN_BYTES, LARK_SYMBOLS, LARK_TERMINAL_DEPTH};
use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::util::primitives::StateID;
use regex_automata::{Anchored, Input, MatchKind};
use regex_syntax::hir::ClassUnicode;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

const AUTOMATON_BYTES: usize = 4 << 20;
/// The most steps of a walk through a grammar's rules, which could otherwise be exponential.
const WALKED_ITEMS: usize = 100_000;
/// The most steps that the split of the nonterminals may take.
const SPLIT_STEPS: usize = 20_000_000;

pub(super) struct Exception {
    /// The hidden rule that stands for `A`.
    rule: String,
    excluded: dense::DFA<Vec<u32>>,
    span: ByteSpan,
}

/// Follows names into their rules, for a while.
struct RuleWalk<'a> {
    sheet: &'a Sheet,
    steps: usize,
}

impl<'a> RuleWalk<'a> {
    fn step(&mut self, depth: usize) -> Option<()> {
        self.steps += 1;
        (self.steps < WALKED_ITEMS && depth < 4 * LARK_TERMINAL_DEPTH).then_some(())
    }

    fn body(&self, name: &str) -> Option<&'a Expr> {
        self.sheet.definitions.get(name)?.body.as_ref()
    }

    fn class(&mut self, expr: &Expr, depth: usize) -> Option<ClassUnicode> {
        self.step(depth)?;
        match expr {
            Expr::Literal { text, any_case: false, .. } => class_of(&regex_syntax::escape(text)),
            Expr::Regex { pattern, .. } => class_of(pattern),
            Expr::Name { name, .. } => self.class(self.body(name)?, depth + 1),
            Expr::Choice(items) => items.iter().try_fold(ClassUnicode::empty(), |mut all, item| {
                all.union(&self.class(item, depth + 1)?);
                Some(all)
            }),
            Expr::Except { base, excluded, .. } => {
                let mut class = self.class(base, depth + 1)?;
                class.difference(&self.class(excluded, depth + 1)?);
                Some(class)
            }
            _ => None,
        }
    }

    fn pattern(&mut self, expr: &Expr, depth: usize) -> Option<String> {
        self.step(depth)?;
        let mut all =
            |items: &[Expr]| items.iter().map(|item| self.pattern(item, depth + 1)).collect::<Option<Vec<_>>>();
        let pattern = match expr {
            Expr::Choice(items) if items.is_empty() => "[a&&b]".into(),
            Expr::Choice(items) => all(items)?.join("|"),
            Expr::Sequence(items) => all(items)?.concat(),
            Expr::Repeat { inner, min, max } => {
                format!(
                    "{}{{{min},{}}}",
                    self.pattern(inner, depth + 1)?,
                    max.map_or(String::new(), |max| max.to_string())
                )
            }
            Expr::Alias { inner, .. } => self.pattern(inner, depth + 1)?,
            Expr::Name { name, .. } => return self.pattern(self.body(name)?, depth + 1),
            Expr::Literal { text, .. } => regex_syntax::escape(text),
            Expr::Regex { pattern, .. } => pattern.clone(),
            Expr::Except { span, .. } => {
                let class = class_expr(&self.class(expr, depth + 1)?, span.clone());
                return self.pattern(&class, depth + 1);
            }
        };
        (pattern.len() <= LARK_PATTERN_BYTES).then(|| format!("(?:{pattern})"))
    }
}

/// The characters of `expr`, if each of its strings is just one.
pub(super) fn single_characters(expr: &Expr, sheet: &Sheet) -> Option<ClassUnicode> {
    RuleWalk { sheet, steps: 0 }.class(expr, 0)
}

impl Exception {
    pub fn new(rule: &str, excluded: &Expr, span: &ByteSpan, sheet: &Sheet) -> Result<Self, Diagnostic> {
        let pattern = RuleWalk { sheet, steps: 0 }.pattern(excluded, 0).ok_or_else(|| {
            Diagnostic::new(span.clone(), "what follows this `-` is not supported")
                .with_help("it must be defined without recursion, and its own exceptions must be of single characters")
        })?;
        let config = dense::Config::new().match_kind(MatchKind::All).start_kind(StartKind::Anchored).minimize(true);
        let config = config.dfa_size_limit(Some(AUTOMATON_BYTES)).determinize_size_limit(Some(AUTOMATON_BYTES));
        let nfa = regex_automata::nfa::thompson::Config::new().nfa_size_limit(Some(AUTOMATON_BYTES));
        let excluded = dense::Builder::new().configure(config).thompson(nfa).build(&format!(r"{pattern}\z"));
        Ok(Self { rule: rule.into(), excluded: excluded.map_err(|_| too_large(span))?, span: span.clone() })
    }
}

fn too_large(span: &ByteSpan) -> Diagnostic {
    Diagnostic::new(span.clone(), "this exception makes the grammar too large")
}

/// Carries out `exceptions`, the inner ones first. `samples` has a character of each terminal.
pub(super) fn subtract(grammar: &mut Grammar, exceptions: Vec<Exception>, samples: &[char]) -> Result<(), Diagnostic> {
    let head = |exception: &Exception| grammar.nonterminals.iter().position(|info| info.name == exception.rule);
    let mut pending: Vec<(usize, Exception)> =
        exceptions.into_iter().filter_map(|one| Some((head(&one)?, one))).collect();
    if !pending.is_empty() {
        *grammar = grammar.with_short_rules();
    }
    while let Some((_, first)) = pending.first() {
        let mut bodies = vec![Vec::new(); grammar.nonterminals.len()];
        let productive = grammar.deriving(|_| true);
        for rule in grammar.rules.iter().filter(|rule| rule.nonterminals().all(|child| productive[child.index()])) {
            bodies[rule.head.index()].push(rule.conjuncts[0].clone());
        }
        let is_innermost = |(head, _): &(usize, Exception)| {
            let below = descendants(&bodies, *head);
            pending.iter().all(|(other, _)| !below.contains(other))
        };
        let recursive = || Diagnostic::new(first.span.clone(), "an exception within itself is not supported");
        let (head, exception) = pending.remove(pending.iter().position(is_innermost).ok_or_else(recursive)?);
        let mut split = StateSplit { bodies, exception: &exception, samples, ends: FxHashMap::default(), steps: 0 };
        split.replace(grammar, Nonterminal(head as u32)).ok_or_else(|| too_large(&exception.span))?;
    }
    Ok(())
}

fn descendants(bodies: &[Vec<Vec<Symbol>>], head: usize) -> FxHashSet<usize> {
    let mut seen = FxHashSet::default();
    let mut agenda = vec![head];
    while let Some(head) = agenda.pop() {
        for symbol in bodies[head].iter().flatten() {
            if let Symbol::Nonterminal(child) = symbol
                && seen.insert(child.index())
            {
                agenda.push(child.index());
            }
        }
    }
    seen
}

struct StateSplit<'a> {
    /// For each nonterminal, its productive rules, of at most two symbols.
    bodies: Vec<Vec<Vec<Symbol>>>,
    exception: &'a Exception,
    samples: &'a [char],
    /// The states to which the strings of a nonterminal lead from a state.
    ends: FxHashMap<(Nonterminal, StateID), BTreeSet<StateID>>,
    steps: usize,
}

impl StateSplit<'_> {
    /// The runs of states, from `from` on, that `body` is so far known to lead through.
    fn runs(&mut self, body: &[Symbol], from: StateID) -> Vec<Vec<StateID>> {
        let automaton = &self.exception.excluded;
        let mut runs = vec![vec![from]];
        for &symbol in body {
            for run in std::mem::take(&mut runs) {
                let state = run[run.len() - 1];
                let ends = match symbol {
                    Symbol::Nonterminal(child) => {
                        self.ends.entry((child, state)).or_default().iter().copied().collect()
                    }
                    Symbol::Terminal(token) => {
                        let sample = self.samples[token.index()].to_string();
                        vec![sample.bytes().fold(state, |state, byte| automaton.next_state(state, byte))]
                    }
                };
                runs.extend(ends.into_iter().map(|end| [&run[..], &[end]].concat()));
            }
        }
        self.steps += 1 + runs.len();
        runs
    }

    fn find_ends(&mut self, head: Nonterminal, start: StateID) -> Option<()> {
        self.ends.insert((head, start), BTreeSet::new());
        loop {
            let size = |this: &Self| this.ends.values().map(|ends| 1 + ends.len()).sum::<usize>();
            let before = size(self);
            for (head, from) in self.ends.keys().copied().collect::<Vec<_>>() {
                for body in self.bodies[head.index()].clone() {
                    let runs = self.runs(&body, from);
                    self.ends.entry((head, from)).or_default().extend(runs.iter().map(|run| run[run.len() - 1]));
                }
                if self.steps > SPLIT_STEPS {
                    return None;
                }
            }
            if size(self) == before {
                return Some(());
            }
        }
    }

    /// Leaves `head` only the strings that the automaton rejects.
    fn replace(&mut self, grammar: &mut Grammar, head: Nonterminal) -> Option<()> {
        let automaton = &self.exception.excluded;
        let start = automaton.start_state_forward(&Input::new("").anchored(Anchored::Yes)).ok()?;
        self.find_ends(head, start)?;
        let fresh = |grammar: &mut Grammar, info: NonterminalInfo| {
            grammar.nonterminals.push(info);
            Nonterminal(grammar.nonterminals.len() as u32 - 1)
        };
        // The old rules stay behind a symbol that derives nothing, so that lint still finds their names used.
        let never = fresh(grammar, grammar.nonterminals[head.index()].clone());
        for rule in grammar.rules.iter_mut().filter(|rule| rule.head == head) {
            rule.conjuncts[0].insert(0, Symbol::Nonterminal(never));
        }
        let mut parts = FxHashMap::default();
        let mut agenda = Vec::new();
        let mut part = |grammar: &mut Grammar, agenda: &mut Vec<_>, key: (Nonterminal, StateID, StateID)| {
            Symbol::Nonterminal(*parts.entry(key).or_insert_with(|| {
                let part = fresh(grammar, grammar.nonterminals[key.0.index()].clone());
                agenda.push((part, key));
                part
            }))
        };
        for &end in
            self.ends[&(head, start)].iter().filter(|&&end| !automaton.is_match_state(automaton.next_eoi_state(end)))
        {
            let body = vec![part(grammar, &mut agenda, (head, start, end))];
            grammar.rules.push(Rule { head, conjuncts: vec![body] });
        }
        while let Some((head, (whole, from, to))) = agenda.pop() {
            for body in self.bodies[whole.index()].clone() {
                for run in self.runs(&body, from).into_iter().filter(|run| run.last() == Some(&to)) {
                    let symbols = body.iter().zip(run.windows(2)).map(|(&symbol, states)| match symbol {
                        Symbol::Nonterminal(child) => part(grammar, &mut agenda, (child, states[0], states[1])),
                        Symbol::Terminal(_) => symbol,
                    });
                    let conjuncts = vec![symbols.collect()];
                    grammar.rules.push(Rule { head, conjuncts });
                }
            }
            if self.steps > SPLIT_STEPS || 3 * grammar.rules.len() > LARK_SYMBOLS {
                return None;
            }
        }
        Some(())
    }
}
