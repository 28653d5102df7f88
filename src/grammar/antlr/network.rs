//! Turns the lexer rules into a [`LexNetwork`].

use super::Faults;
use super::characters::in_any_case;
use super::syntax::{AntlrRule, Element};
use crate::Diagnostic;
use crate::grammar::ebnf::{ByteSpan, code_range, undefined_among};
use crate::grammar::lexis::{LexNetwork, LexNode, LexOutcome};
use crate::limits::LARK_TERMINAL_DEPTH;
use regex_syntax::hir::ClassUnicode;
use rustc_hash::FxHashMap;

/// The longest text that is taken as a rule's only one.
const LONGEST_LITERAL: usize = 200;

pub(super) struct NetworkBuilder<'a> {
    rules: &'a [AntlrRule],
    by_name: FxHashMap<&'a str, usize>,
    any_case: bool,
    faults: &'a mut Faults,
    nodes: Vec<LexNode>,
    sets: Vec<ClassUnicode>,
    set_of_character: FxHashMap<(char, bool), u32>,
    /// The steps left to the walks through other rules for one alternative, which could otherwise be exponential.
    fuel: usize,
}

impl<'a> NetworkBuilder<'a> {
    const FUEL: usize = 10_000;

    /// The entry of each rule is the node with the rule's own index.
    pub fn new(rules: &'a [AntlrRule], any_case: bool, faults: &'a mut Faults) -> Self {
        let by_name = rules.iter().enumerate().map(|(index, rule)| (rule.name.text.as_str(), index)).collect();
        let nodes = vec![LexNode::Fork { ways: Vec::new(), is_lazy: false }; rules.len()];
        let set_of_character = FxHashMap::default();
        Self { rules, by_name, any_case, faults, nodes, sets: Vec::new(), set_of_character, fuel: 0 }
    }

    /// Adds `body` as the next alternative of rule `index`. Returns its entry, and its only text if it has one.
    pub fn alternative(&mut self, index: usize, body: &Element, outcome: u32) -> (u32, Option<(String, bool)>) {
        let rule = &self.rules[index];
        let finish = self.add(LexNode::Finish { outcome });
        self.fuel = Self::FUEL;
        let entry = self.build(body, finish, rule);
        if let LexNode::Fork { ways, .. } = &mut self.nodes[index] {
            ways.push(entry);
        }
        self.fuel = Self::FUEL;
        (entry, self.only_text(body, rule, 0).filter(|(text, _)| !text.is_empty()))
    }

    pub fn finish(mut self, outcomes: Vec<LexOutcome>, modes: Vec<Vec<u32>>) -> LexNetwork {
        self.refuse_left_recursion();
        LexNetwork { nodes: self.nodes, sets: self.sets, outcomes, modes, ..LexNetwork::default() }
    }

    fn add(&mut self, node: LexNode) -> u32 {
        self.nodes.push(node);
        self.nodes.len() as u32 - 1
    }

    fn take(&mut self, class: ClassUnicode, next: u32) -> u32 {
        self.sets.push(class);
        self.add(LexNode::Take { set: self.sets.len() as u32 - 1, next })
    }

    fn ignores_case(&self, rule: &AntlrRule) -> bool {
        rule.any_case.unwrap_or(self.any_case)
    }

    fn cased(&self, class: &ClassUnicode, rule: &AntlrRule) -> ClassUnicode {
        if self.ignores_case(rule) { in_any_case(class) } else { class.clone() }
    }

    /// The entry of nodes that match `element` and go on to `next`.
    fn build(&mut self, element: &Element, next: u32, rule: &AntlrRule) -> u32 {
        match element {
            Element::Sequence(items) => items.iter().rev().fold(next, |next, item| self.build(item, next, rule)),
            Element::Choice(items) => {
                let is_flat = items.iter().all(|item| matches!(item, Element::Set(..) | Element::Literal(_)));
                if is_flat && let Some(class) = self.class(element, rule, 0) {
                    return self.take(class, next);
                }
                let ways = items.iter().map(|item| self.build(item, next, rule)).collect();
                self.add(LexNode::Fork { ways, is_lazy: false })
            }
            &Element::Repeat { ref inner, is_optional, is_loop, is_greedy } => {
                let fork = self.add(LexNode::Fork { ways: Vec::new(), is_lazy: false });
                let body = self.build(inner, if is_loop { fork } else { next }, rule);
                let ways = if is_greedy { vec![body, next] } else { vec![next, body] };
                self.nodes[fork as usize] = LexNode::Fork { ways, is_lazy: !is_greedy };
                if is_optional { fork } else { body }
            }
            Element::Literal(literal) => literal.text.chars().rev().fold(next, |next, c| {
                let key = (c, self.ignores_case(rule));
                if let Some(&set) = self.set_of_character.get(&key) {
                    return self.add(LexNode::Take { set, next });
                }
                self.set_of_character.insert(key, self.sets.len() as u32);
                self.take(self.cased(&code_range(c.into(), c.into()), rule), next)
            }),
            Element::Name(name) if name.text == "EOF" => self.add(LexNode::AtEnd { next }),
            Element::Name(name) => match self.by_name.get(name.text.as_str()) {
                Some(&entry) => self.add(LexNode::Call { entry: entry as u32, back: next }),
                None => {
                    let known = self.rules.iter().map(|rule| rule.name.text.as_str());
                    self.faults.push((rule.file, undefined_among(known, &name.text, &name.span)));
                    self.take(ClassUnicode::empty(), next)
                }
            },
            Element::Set(class, _) => self.take(self.cased(class, rule), next),
            Element::Any => self.take(code_range(0, char::MAX.into()), next),
            Element::Not(_, span) => {
                let class = self.class(element, rule, 0).unwrap_or_else(|| {
                    self.fault(rule, span, "`~` takes single characters, ranges and sets".into());
                    ClassUnicode::empty()
                });
                self.take(class, next)
            }
        }
    }

    fn fault(&mut self, rule: &AntlrRule, span: &ByteSpan, message: String) {
        self.faults.push((rule.file, Diagnostic::new(span.clone(), message)));
    }

    /// The rule that a walk enters by `name`, unless the walk has gone too far.
    fn enter(&mut self, name: &str, depth: usize) -> Option<&'a AntlrRule> {
        self.fuel = self.fuel.checked_sub(1)?;
        self.by_name.get(name).filter(|_| depth < LARK_TERMINAL_DEPTH).map(|&index| &self.rules[index])
    }

    /// The characters of an element that always matches just one.
    fn class(&mut self, element: &Element, rule: &AntlrRule, depth: usize) -> Option<ClassUnicode> {
        let mut class = ClassUnicode::empty();
        match element {
            Element::Set(set, _) => class = self.cased(set, rule),
            Element::Literal(literal) => {
                let c: char = literal.text.parse().ok()?;
                class = self.cased(&code_range(c.into(), c.into()), rule);
            }
            Element::Choice(items) => {
                for item in items {
                    class.union(&self.class(item, rule, depth + 1)?);
                }
            }
            Element::Not(inner, _) => {
                class = self.class(inner, rule, depth + 1)?;
                class.negate();
            }
            Element::Name(name) => {
                let called = self.enter(&name.text, depth)?;
                for branch in &called.branches {
                    class.union(&self.class(&branch.body, called, depth + 1)?);
                }
            }
            Element::Sequence(_) | Element::Repeat { .. } | Element::Any => return None,
        }
        Some(class)
    }

    /// The one text of `element` up to the case of its letters, and whether more than one case will do.
    fn only_text(&mut self, element: &Element, rule: &AntlrRule, depth: usize) -> Option<(String, bool)> {
        let texts: Vec<(String, bool)> = match element {
            Element::Literal(literal) => vec![(literal.text.clone(), self.ignores_case(rule))],
            Element::Sequence(items) => {
                let mut whole = (String::new(), false);
                for item in items {
                    let (text, any_case) = self.only_text(item, rule, depth + 1)?;
                    whole = (whole.0 + &text, whole.1 || any_case);
                }
                vec![whole]
            }
            Element::Choice(items) => {
                items.iter().map(|item| self.only_text(item, rule, depth + 1)).collect::<Option<_>>()?
            }
            Element::Set(class, _) => {
                let characters = class.iter().flat_map(|range| range.start()..=range.end()).take(3);
                characters.map(|c| (c.to_string(), self.ignores_case(rule))).collect()
            }
            Element::Name(name) => {
                let called = self.enter(&name.text, depth)?;
                called
                    .branches
                    .iter()
                    .map(|branch| self.only_text(&branch.body, called, depth + 1))
                    .collect::<Option<_>>()?
            }
            Element::Repeat { .. } | Element::Not(..) | Element::Any => return None,
        };
        let (first, _) = texts.first()?;
        let is_one = first.len() <= LONGEST_LITERAL && texts.iter().all(|(text, _)| text.eq_ignore_ascii_case(first));
        is_one.then(|| (first.clone(), texts.iter().any(|(text, any_case)| *any_case || text != first)))
    }

    /// Reports rules that can call themselves before they take a character.
    fn refuse_left_recursion(&mut self) {
        let mut is_nullable = vec![false; self.rules.len()];
        let calls = loop {
            let walks: Vec<_> = (0..self.rules.len()).map(|rule| self.first_calls(rule, &is_nullable)).collect();
            if walks.iter().map(|walk| &walk.1).eq(&is_nullable) {
                break walks;
            }
            is_nullable = walks.iter().map(|walk| walk.1).collect();
        };
        let edges = (0..).zip(&calls).flat_map(|(rule, (called, _))| called.iter().map(move |&other| (rule, other)));
        let graph = petgraph::Graph::<(), ()>::from_edges(edges.collect::<Vec<(u32, u32)>>());
        for component in petgraph::algo::kosaraju_scc(&graph) {
            if component.len() > 1 || graph.contains_edge(component[0], component[0]) {
                let rule = &self.rules[component[0].index()];
                self.fault(rule, &rule.name.span, format!("the lexer rule `{}` is left-recursive", rule.name.text));
            }
        }
    }

    /// The rules that `rule` may call before it takes a character, and whether it may finish without taking one.
    fn first_calls(&self, rule: usize, is_nullable: &[bool]) -> (Vec<u32>, bool) {
        let mut called = Vec::new();
        let mut finishes = false;
        let mut seen = rustc_hash::FxHashSet::default();
        let mut agenda = vec![rule as u32];
        while let Some(node) = agenda.pop() {
            match &self.nodes[node as usize] {
                LexNode::Take { .. } | LexNode::Ahead { .. } | LexNode::Behind { .. } | LexNode::Seen => {}
                _ if !seen.insert(node) => {}
                LexNode::AtEnd { next } => agenda.push(*next),
                LexNode::Fork { ways, .. } => agenda.extend(ways),
                LexNode::Call { entry, back } => {
                    called.push(*entry);
                    agenda.extend(is_nullable[*entry as usize].then_some(*back));
                }
                LexNode::Finish { .. } => finishes = true,
            }
        }
        (called, finishes)
    }
}
