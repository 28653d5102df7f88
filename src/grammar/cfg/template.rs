//! Parameterised rules: `E<X> -> E<X> + E<X>` with `X -> Int | Bool` becomes one rule for each alternative of `X`.

use super::rules::{Name, Section, Written};
use crate::{Diagnostic, limits};
use rustc_hash::{FxHashMap, FxHashSet};
use std::iter::once;

const PUNCTUATION: [char; 3] = ['<', '>', ','];

/// The `E` and the `<X,Y>` of `E<X,Y>`.
fn parts(name: &str) -> Option<(&str, &str)> {
    name.find('<').filter(|&at| at > 0 && name.ends_with('>')).map(|at| name.split_at(at))
}

/// Every word that `source` uses between angle brackets.
pub(crate) fn template_arguments(source: &str) -> impl Iterator<Item = &str> {
    super::spaced_words(source)
        .filter_map(|(_, word)| parts(word))
        .flat_map(|(_, arguments)| arguments.split(PUNCTUATION))
}

fn names<'r, 'a>(rule: &'r Written<'a>) -> impl Iterator<Item = &'r Name<'a>> {
    once(&rule.head).chain(rule.conjuncts.iter().flatten())
}

/// Expands the rules of `section`, and adds their symbols to `size`.
pub(super) fn expand(section: &mut Section<'_>, size: &mut usize, faults: &mut Vec<Diagnostic>) {
    let written = std::mem::take(&mut section.rules);
    let families: FxHashSet<&str> = written.iter().filter_map(|rule| Some(parts(&rule.head.text)?.0)).collect();
    // The alternatives of each nonterminal, when each is a single symbol.
    let mut domains: FxHashMap<&str, Option<Vec<&Name<'_>>>> = FxHashMap::default();
    for rule in &written {
        let domain = domains.entry(&rule.head.text).or_insert(Some(Vec::new()));
        match (domain.as_mut(), &rule.conjuncts[..]) {
            (Some(values), [only]) if only.len() == 1 => values.push(&only[0]),
            _ => *domain = None,
        }
    }
    for rule in &written {
        if *size > limits::GRAMMAR_SYMBOLS {
            return;
        }
        let mut parameters: Vec<(&str, &[&Name<'_>])> = Vec::new();
        let mut seen = FxHashSet::default();
        for name in names(rule).filter(|name| !name.quoted) {
            let Some((_, arguments)) = parts(&name.text).filter(|(family, _)| families.contains(family)) else {
                continue;
            };
            for argument in arguments.split(PUNCTUATION).filter(|argument| seen.insert(*argument)) {
                match domains.get(argument) {
                    Some(Some(values)) => parameters.push((argument, values)),
                    Some(None) => faults.push(
                        Diagnostic::new(name.span.clone(), format!("`{argument}` cannot be a parameter"))
                            .with_help(format!("each alternative of `{argument}` must be a single symbol")),
                    ),
                    None => {}
                }
            }
        }
        let instances = parameters.iter().fold(1usize, |product, (_, values)| product.saturating_mul(values.len()));
        if instances > limits::TEMPLATE_INSTANCES {
            let message = format!("this template passes the limit of {} rules", limits::TEMPLATE_INSTANCES);
            faults.push(Diagnostic::new(rule.head.span.clone(), message));
            continue;
        }
        for mut instance in 0..instances {
            let mut binding = FxHashMap::default();
            for &(parameter, values) in parameters.iter().rev() {
                binding.insert(parameter, values[instance % values.len()]);
                instance /= values.len();
            }
            let bind = |name| substitute(name, &binding, &families);
            let conjuncts = rule.conjuncts.iter().map(|conjunct| conjunct.iter().map(bind).collect()).collect();
            let head = if parts(&rule.head.text).is_some() { bind(&rule.head) } else { rule.head.clone() };
            let rule = Written { head, conjuncts };
            // A long name counts for several symbols, so that the limit also bounds memory.
            *size += names(&rule).map(|name| 1 + name.text.len() / 64).sum::<usize>();
            if *size > limits::GRAMMAR_SYMBOLS {
                let message = format!("here the grammar passes the limit of {} symbols", limits::GRAMMAR_SYMBOLS);
                return faults.push(Diagnostic::new(rule.head.span, message));
            }
            section.rules.push(rule);
        }
    }
}

fn substitute<'a>(name: &Name<'a>, binding: &FxHashMap<&str, &Name<'a>>, families: &FxHashSet<&str>) -> Name<'a> {
    if name.quoted || binding.is_empty() {
        return name.clone();
    }
    if let Some(&value) = binding.get(&*name.text) {
        return value.clone();
    }
    let Some((family, arguments)) = parts(&name.text).filter(|(family, _)| families.contains(family)) else {
        return name.clone();
    };
    let mut text = family.to_owned();
    for piece in arguments.split_inclusive(PUNCTUATION) {
        let (argument, mark) = piece.split_at(piece.len() - 1);
        text += binding.get(argument).map_or(argument, |value| &value.text);
        text += mark;
    }
    Name { text: text.into(), ..name.clone() }
}
