//! The tokens that could stand at an error: all of their names, and a summary of a long list.
//!
//! No grammar says which of its terminals are operators, so the summary goes by how they behave. An operator stands
//! between two operands, and another terminal could take its place. An expression is what may follow an operator.

use crate::syntax::Syntax;
use crate::syntax::lex::Kind;
use crate::syntax::recognise::{Machine, State};
use std::collections::BTreeMap;
use std::sync::Arc;

/// A list of at most this many names is read faster than a summary.
const SHORT_LIST: usize = 8;
/// The fewest terminals that one phrase stands for.
const SMALLEST_GROUP: usize = 4;
/// Telling operators takes two steps of the parser for each terminal, so it is not tried among more than this.
const MOST_TRIED: usize = 128;

fn kinds(machine: &Machine<'_>, state: State) -> Vec<Kind> {
    let mut kinds = Vec::with_capacity(machine.syntax.terminals.len());
    kinds.extend(machine.expected(state).flatten());
    kinds
}

fn names_of(syntax: &Syntax, kinds: &[Kind]) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for &kind in kinds {
        let name = match &syntax.layout {
            Some(layout) if kind == layout.dedent => continue,
            Some(layout) if kind == layout.newline => "end of line",
            Some(layout) if kind == layout.indent => "an indented block",
            _ => &syntax.terminals[usize::from(kind)].shown,
        };
        if names.iter().all(|known| known != name) {
            names.push(name.into());
        }
    }
    names
}

/// The names of the tokens that can come next in `state`.
pub(super) fn names(machine: &Machine<'_>, state: State) -> Vec<String> {
    names_of(machine.syntax, &kinds(machine, state))
}

/// Phrases for the `count` names that can come next in `state`. There are none if they would be no shorter.
pub(super) fn summary(machine: &mut Machine<'_>, state: State, count: usize) -> Vec<String> {
    if count <= SHORT_LIST {
        return Vec::new();
    }
    let syntax = machine.syntax;
    let mut rest = kinds(machine, state);
    let mut groups = Vec::new();
    let mut gather = |phrase: &str, members: Vec<Kind>, rest: &mut Vec<Kind>| {
        if members.len() >= SMALLEST_GROUP {
            rest.retain(|kind| !members.contains(kind));
            groups.push(phrase.to_owned());
        }
    };
    let starts = expression_starts(machine, state);
    if starts.len() >= SMALLEST_GROUP {
        gather("an expression", starts, &mut rest);
    } else {
        gather("an operator", operators(machine, state), &mut rest);
    }
    if names_of(syntax, &rest).len() > SHORT_LIST {
        let keywords = rest.iter().copied().filter(|&kind| is_keyword(syntax, kind)).collect();
        gather("a keyword", keywords, &mut rest);
    }
    if groups.is_empty() {
        return Vec::new();
    }
    let (layout, tokens): (Vec<Kind>, Vec<Kind>) = rest.iter().partition(|&&kind| syntax.is_layout(kind));
    let tokens = names_of(syntax, &tokens).into_iter().map(|name| format!("`{name}`"));
    groups.into_iter().chain(tokens).chain(names_of(syntax, &layout)).collect()
}

fn is_keyword(syntax: &Syntax, kind: Kind) -> bool {
    syntax
        .terminal(kind)
        .is_some_and(|terminal| terminal.is_literal && terminal.spelling.starts_with(char::is_alphabetic))
}

fn is_structure(syntax: &Syntax, kind: Kind) -> bool {
    syntax.is_layout(kind) || syntax.opens(kind) || syntax.closes(kind)
}

/// The terminals with many texts, such as names and numbers, that can come next.
fn operands<'m>(machine: &Machine<'m>, state: State) -> impl Iterator<Item = Kind> + use<'m> {
    let syntax = machine.syntax;
    let is_operand = move |&kind: &Kind| {
        let terminal = &syntax.terminals[usize::from(kind)];
        !terminal.is_literal && terminal.placeholder && terminal.base == kind && !is_structure(syntax, kind)
    };
    machine.expected(state).flatten().filter(is_operand)
}

/// The terminals that an operand can follow in `state`, and that leave the same choices as some other does.
fn operators(machine: &mut Machine<'_>, state: State) -> Vec<Kind> {
    let syntax = machine.syntax;
    let taken: Vec<Kind> = operands(machine, state).collect();
    let mut alike: BTreeMap<[Arc<[Kind]>; 2], Vec<Kind>> = BTreeMap::new();
    for kind in kinds(machine, state).into_iter().take(MOST_TRIED) {
        if is_structure(syntax, kind) || syntax.terminals[usize::from(kind)].is_separator || taken.contains(&kind) {
            continue;
        }
        let Some(after) = machine.feed(state, kind) else { continue };
        let Some(operand) = operands(machine, after).next() else { continue };
        let Some(whole) = machine.feed(after, operand) else { continue };
        alike.entry([machine.awaited(after), machine.awaited(whole)]).or_default().push(kind);
    }
    // Keywords that behave alike are operators only in the company of signs. Else they may start statements.
    let found: Vec<Kind> = alike.into_values().filter(|group| group.len() > 1).flatten().collect();
    if found.iter().all(|&kind| is_keyword(syntax, kind)) { Vec::new() } else { found }
}

/// The terminals that start an expression, if one can start in `state`.
fn expression_starts(machine: &mut Machine<'_>, state: State) -> Vec<Kind> {
    let mut longest = Vec::new();
    let mut tried = Vec::new();
    for operand in operands(machine, state) {
        let Some(after) = machine.feed(state, operand) else { continue };
        // Operands that leave the same choices take the same operators.
        let choices = machine.awaited(after);
        if tried.contains(&choices) {
            continue;
        }
        tried.push(choices);
        for operator in operators(machine, after) {
            let Some(next) = machine.feed(after, operator) else { continue };
            if machine.awaited(next).len() <= longest.len() {
                continue;
            }
            let starts = kinds(machine, next);
            if starts.len() > longest.len() && starts.iter().all(|&kind| machine.accepts(state, kind)) {
                longest = starts;
            }
        }
        if !longest.is_empty() {
            break;
        }
    }
    longest.retain(|&kind| !machine.syntax.closes(kind));
    longest
}
