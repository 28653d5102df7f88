//! Turns literals and regular expressions into rules of a [`LexNetwork`].

use super::pattern::LOOKS;
use crate::base::budget::deeper;
use crate::grammar::lexis::{LexNetwork, LexNode};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look, Repetition};
use rustc_hash::FxHashMap;

/// An expression that takes more nodes than this stays out of the network, and so do all once it has the second number.
const MOST_RULE_NODES: usize = 30_000;
const MOST_NODES: usize = 2_000_000;

/// The side of a place that an assertion looks at.
#[derive(Clone, Copy)]
enum LookSide {
    Ahead,
    Behind,
}

#[derive(Default)]
pub(super) struct RegularBuilder {
    pub network: LexNetwork,
    known_sets: FxHashMap<Vec<(char, char)>, u32>,
    /// For a set, the node that is reached behind any character of it.
    behind_sets: FxHashMap<u32, u32>,
    /// The number of nodes at which the rule that is being built is given up.
    limit: usize,
    is_looking_behind: bool,
}

fn class_of(characters: impl IntoIterator<Item = char>) -> ClassUnicode {
    ClassUnicode::new(characters.into_iter().map(|c| ClassUnicodeRange::new(c, c)))
}

fn all_but(characters: &str) -> ClassUnicode {
    let mut class = class_of(characters.chars());
    class.negate();
    class
}

fn unicode(class: &Class) -> Option<ClassUnicode> {
    match class {
        Class::Unicode(class) => Some(class.clone()),
        Class::Bytes(class) => class.to_unicode_class(),
    }
}

fn word_class(is_ascii: bool) -> Option<ClassUnicode> {
    match regex_syntax::parse(if is_ascii { r"(?-u:\w)" } else { r"\w" }).ok()?.kind() {
        HirKind::Class(class) => unicode(class),
        _ => None,
    }
}

/// The most characters that `hir` matches, if there is a most.
fn longest(hir: &Hir) -> Option<usize> {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => Some(0),
        HirKind::Literal(literal) => Some(String::from_utf8_lossy(&literal.0).chars().count()),
        HirKind::Class(_) => Some(1),
        HirKind::Repetition(repetition) => longest(&repetition.sub)?.checked_mul(repetition.max? as usize),
        HirKind::Capture(capture) => longest(&capture.sub),
        HirKind::Concat(parts) => parts.iter().try_fold(0usize, |sum, part| sum.checked_add(longest(part)?)),
        HirKind::Alternation(parts) => parts.iter().try_fold(0, |most, part| Some(longest(part)?.max(most))),
    }
}

impl RegularBuilder {
    /// The entry of a rule that matches `text`, with its ASCII letters in either case if `any_case`.
    pub fn literal(&mut self, text: &str, any_case: bool, outcome: u32) -> u32 {
        let finish = self.add(LexNode::Finish { outcome });
        self.text(text, any_case, finish)
    }

    /// The entry of a rule that matches as `hir` does in a backtracking engine, unless it cannot go into a network.
    pub fn expression(&mut self, hir: &Hir, outcome: u32) -> Option<u32> {
        self.limit = MOST_NODES.min(self.network.nodes.len() + MOST_RULE_NODES);
        self.is_looking_behind = false;
        let finish = self.add(LexNode::Finish { outcome });
        let entry = self.build(hir, finish)?;
        // In such an engine the first way that matches ends the search.
        Some(self.add(LexNode::Fork { ways: vec![entry], is_lazy: true }))
    }

    fn add(&mut self, node: LexNode) -> u32 {
        self.network.nodes.push(node);
        self.network.nodes.len() as u32 - 1
    }

    fn fork(&mut self, ways: Vec<u32>) -> u32 {
        self.add(LexNode::Fork { ways, is_lazy: false })
    }

    fn set(&mut self, class: ClassUnicode) -> u32 {
        let sets = &mut self.network.sets;
        *self.known_sets.entry(class.iter().map(|range| (range.start(), range.end())).collect()).or_insert_with(|| {
            sets.push(class);
            sets.len() as u32 - 1
        })
    }

    fn take(&mut self, class: ClassUnicode, next: u32) -> u32 {
        let set = self.set(class);
        self.add(LexNode::Take { set, next })
    }

    fn text(&mut self, text: &str, any_case: bool, next: u32) -> u32 {
        text.chars().rev().fold(next, |next, c| {
            let cases = if any_case { [c.to_ascii_lowercase(), c.to_ascii_uppercase()] } else { [c, c] };
            self.take(class_of(cases), next)
        })
    }

    /// The entry of nodes that match `hir` and go on to `next`.
    fn build(&mut self, hir: &Hir, next: u32) -> Option<u32> {
        if self.network.nodes.len() > self.limit {
            return None;
        }
        deeper(|| match hir.kind() {
            HirKind::Empty => Some(next),
            HirKind::Literal(literal) => Some(self.text(std::str::from_utf8(&literal.0).ok()?, false, next)),
            HirKind::Class(class) => Some(self.take(unicode(class)?, next)),
            HirKind::Look(look) => self.assertion(*look, next),
            HirKind::Repetition(repetition) => self.repetition(repetition, next),
            HirKind::Capture(capture) => {
                let name = capture.name.as_deref().unwrap_or_default();
                match LOOKS.iter().find(|(_, start)| name.starts_with(start)) {
                    Some((opening, _)) if opening.contains('<') => {
                        self.behind(&capture.sub, opening.ends_with('!'), next)
                    }
                    Some((opening, _)) => self.ahead(&capture.sub, opening.ends_with('!'), next),
                    None => self.build(&capture.sub, next),
                }
            }
            HirKind::Concat(parts) => parts.iter().rev().try_fold(next, |next, part| self.build(part, next)),
            HirKind::Alternation(parts) => {
                let ways = parts.iter().map(|part| self.build(part, next)).collect::<Option<_>>()?;
                Some(self.fork(ways))
            }
        })
    }

    fn repetition(&mut self, repetition: &Repetition, next: u32) -> Option<u32> {
        let Repetition { min, max, greedy, ref sub } = *repetition;
        let ways = |again: u32| if greedy { vec![again, next] } else { vec![next, again] };
        let mut entry = next;
        let mut required = min;
        match max {
            Some(max) => {
                for _ in min..max {
                    let body = self.build(sub, entry)?;
                    entry = self.fork(ways(body));
                }
            }
            None => {
                let again = self.fork(Vec::new());
                let body = self.build(sub, again)?;
                self.network.nodes[again as usize] = LexNode::Fork { ways: ways(body), is_lazy: false };
                entry = if min == 0 { self.fork(ways(body)) } else { body };
                required = min.saturating_sub(1);
            }
        }
        (0..required).try_fold(entry, |entry, _| self.build(sub, entry))
    }

    fn ahead(&mut self, hir: &Hir, is_negated: bool, next: u32) -> Option<u32> {
        if self.is_looking_behind {
            return None;
        }
        let seen = self.add(LexNode::Seen);
        let entry = self.build(hir, seen)?;
        Some(self.add(LexNode::Ahead { entry, is_negated, next }))
    }

    fn behind(&mut self, hir: &Hir, is_negated: bool, next: u32) -> Option<u32> {
        if std::mem::replace(&mut self.is_looking_behind, true) {
            return None;
        }
        let length = longest(hir)?;
        let seen = self.add(LexNode::Seen);
        let entry = self.build(hir, seen)?;
        self.is_looking_behind = false;
        self.network.behinds.push(entry);
        self.network.longest_behind = self.network.longest_behind.max(length);
        Some(self.add(LexNode::Behind { seen, is_negated, next }))
    }

    /// Goes on to `next` if whether the character on that side is one of `class` is as `is_wanted` says.
    fn beside(&mut self, side: LookSide, class: &ClassUnicode, is_wanted: bool, next: u32) -> u32 {
        let (set, is_negated) = (self.set(class.clone()), !is_wanted);
        if let (LookSide::Behind, Some(&seen)) = (side, self.behind_sets.get(&set)) {
            return self.add(LexNode::Behind { seen, is_negated, next });
        }
        let seen = self.add(LexNode::Seen);
        let entry = self.add(LexNode::Take { set, next: seen });
        match side {
            LookSide::Ahead => self.add(LexNode::Ahead { entry, is_negated, next }),
            LookSide::Behind => {
                self.behind_sets.insert(set, seen);
                self.network.behinds.push(entry);
                self.network.longest_behind = self.network.longest_behind.max(1);
                self.add(LexNode::Behind { seen, is_negated, next })
            }
        }
    }

    fn assertion(&mut self, look: Look, next: u32) -> Option<u32> {
        use LookSide::{Ahead, Behind};
        if self.is_looking_behind {
            return None;
        }
        Some(match look {
            Look::Start => self.beside(Behind, &all_but(""), false, next),
            Look::End => self.beside(Ahead, &all_but(""), false, next),
            Look::StartLF => self.beside(Behind, &all_but("\n"), false, next),
            Look::EndLF => self.beside(Ahead, &all_but("\n"), false, next),
            Look::StartCRLF => self.line_edge((Behind, '\n'), (Ahead, '\r'), next),
            Look::EndCRLF => self.line_edge((Ahead, '\r'), (Behind, '\n'), next),
            Look::WordAscii | Look::WordAsciiNegate | Look::WordUnicode | Look::WordUnicodeNegate => {
                let word = word_class(matches!(look, Look::WordAscii | Look::WordAsciiNegate))?;
                let is_boundary = matches!(look, Look::WordAscii | Look::WordUnicode);
                let ways = [true, false].map(|is_word_behind| {
                    let after = self.beside(Ahead, &word, is_word_behind != is_boundary, next);
                    self.beside(Behind, &word, is_word_behind, after)
                });
                self.fork(ways.into())
            }
            _ => return None,
        })
    }

    /// The edge of a line, which is never between a carriage return and its line feed. On the `outer` side stands
    /// nothing, its own character, or the other one, unless its own is then on the `inner` side.
    fn line_edge(&mut self, (outer, own): (LookSide, char), (inner, other): (LookSide, char), next: u32) -> u32 {
        let plain = self.beside(outer, &all_but(&own.to_string()), false, next);
        let unsplit = self.beside(inner, &class_of([own]), false, next);
        let lone = self.beside(outer, &class_of([other]), true, unsplit);
        self.fork(vec![plain, lone])
    }
}
