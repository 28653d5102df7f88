//! Faults of a grammar that reads without error.

use super::{Grammar, Nonterminal, Symbol};
use crate::Diagnostic;

/// The pairs of names that the search for misspellings may compare.
const COMPARISONS: usize = 2_000_000;

/// `is_spaced` says that an undefined name is read as a terminal, so that a misspelling goes unnoticed.
pub(crate) fn lint(grammar: &Grammar, source: &str, is_spaced: bool) -> Vec<Diagnostic> {
    let (productive, rules) = (grammar.deriving(|_| true), grammar.rules_by_head());
    let (mut reachable, mut agenda) = (vec![false; grammar.nonterminals.len()], grammar.root.symbols());
    while let Some(symbol) = agenda.pop() {
        if !std::mem::replace(&mut reachable[symbol.index()], true) {
            agenda.extend(rules[symbol.index()].iter().flat_map(|rule| rule.nonterminals()));
        }
    }
    let arguments: rustc_hash::FxHashSet<&str> =
        super::cfg::template_arguments(if is_spaced { source } else { "" }).collect();
    let mut faults = Vec::new();
    for (index, info) in grammar.nonterminals.iter().enumerate().filter(|(_, info)| !info.hidden) {
        if !productive[index] {
            let fault =
                Diagnostic::new(info.span.clone(), format!("`{}` is unproductive: it derives no string", info.name));
            faults.push(fault.with_help("every alternative needs itself or another such symbol; add one that ends"));
        }
        if !reachable[index] && !arguments.contains(&*info.name) {
            let message = format!("`{}` is unreachable from the start symbol", info.name);
            faults.push(Diagnostic::new(info.span.clone(), message));
        }
    }
    if !grammar.root.may_hold(&|symbol| productive[symbol.index()]) {
        let span = grammar.root.symbols().first().map_or(0..0, |root| grammar.nonterminals[root.index()].span.clone());
        faults.push(Diagnostic::new(span, "the language is empty"));
    }
    if is_spaced && grammar.terminals.len() * grammar.nonterminals.len() <= COMPARISONS {
        faults.extend(misspellings(grammar, source, &reachable));
    }
    if is_spaced {
        let slips = super::cfg::slips(grammar, source);
        faults.retain(|fault| slips.iter().all(|slip| !slip.span.contains(&fault.span.start)));
        faults.extend(slips);
    }
    faults.sort_by_key(|fault| fault.span.start);
    faults
}

fn misspellings(grammar: &Grammar, source: &str, reachable: &[bool]) -> Vec<Diagnostic> {
    let mut uses = vec![0; grammar.terminals.len()];
    for symbol in grammar.rules.iter().flat_map(|rule| rule.conjuncts.iter().flatten()) {
        if let Symbol::Terminal(token) = symbol {
            uses[token.index()] += 1;
        }
    }
    let is_quoted = |start: usize| source.get(start..).is_some_and(|rest| rest.starts_with('`'));
    let bare = grammar.terminals.iter().zip(uses).filter(|(info, _)| !is_quoted(info.span.start));
    bare.filter_map(|(terminal, uses)| {
        let name = &terminal.name;
        let likeness = |(id, info): (u32, &super::NonterminalInfo)| {
            let (is_unused, length) = (!reachable[id as usize], name.chars().count().min(info.name.chars().count()));
            let is_comparable = length <= 64 && name.len().abs_diff(info.name.len()) <= 8;
            let distance = is_comparable.then(|| strsim::osa_distance(name, &info.name))?;
            // A keyword is often its nonterminal's name in lower case, so that alone is no evidence.
            let same_case = name.starts_with(char::is_uppercase) == info.name.starts_with(char::is_uppercase);
            let allowed = match length {
                0..=1 => 0,
                2 => usize::from(is_unused && same_case),
                3..=7 => usize::from(is_unused || (same_case && uses == 1)),
                _ => 2 * usize::from(is_unused || (same_case && uses == 1)),
            };
            let only_case = is_unused && name.eq_ignore_ascii_case(&info.name) && length > 1;
            (distance <= allowed || only_case).then_some((distance, !is_unused, Nonterminal(id)))
        };
        let (_, _, nearest) = (0..).zip(&grammar.nonterminals).filter_map(likeness).min()?;
        let meant = &grammar.nonterminals[nearest.index()].name;
        let fault =
            Diagnostic::new(terminal.span.clone(), format!("`{name}` is a terminal here; is it a misspelt `{meant}`?"));
        Some(fault.with_help("if it is meant as a terminal, put it in backticks"))
    })
    .collect()
}
