//! Grammars made from grammars: Boolean combinations, equivalent rules, and the rules for stubs.

use super::{Grammar, Nonterminal, NonterminalInfo, Root, Rule, Symbol, Terminal, TerminalInfo};
use rustc_hash::FxHashMap;

impl Root {
    pub fn renamed(&self, rename: &impl Fn(Nonterminal) -> Nonterminal) -> Self {
        let all = |roots: &[Self]| roots.iter().map(|root| root.renamed(rename)).collect();
        match self {
            Self::Symbol(symbol) => Self::Symbol(rename(*symbol)),
            Self::All(roots) => Self::All(all(roots)),
            Self::Any(roots) => Self::Any(all(roots)),
            Self::Not(root) => Self::Not(Box::new(root.renamed(rename))),
        }
    }

    pub fn depth(&self) -> usize {
        match self {
            Self::Symbol(_) => 0,
            Self::All(roots) | Self::Any(roots) => 1 + roots.iter().map(Self::depth).max().unwrap_or(0),
            Self::Not(root) => 1 + root.depth(),
        }
    }

    /// The value of the formula, given that of each nonterminal.
    pub fn holds(&self, value: &impl Fn(Nonterminal) -> bool) -> bool {
        match self {
            Self::Symbol(symbol) => value(*symbol),
            Self::All(roots) => roots.iter().all(|root| root.holds(value)),
            Self::Any(roots) => roots.iter().any(|root| root.holds(value)),
            Self::Not(root) => !root.holds(value),
        }
    }

    /// Whether the formula can be true, given which nonterminals can.
    pub fn may_hold(&self, may: &impl Fn(Nonterminal) -> bool) -> bool {
        match self {
            Self::Symbol(symbol) => may(*symbol),
            Self::All(roots) => roots.iter().all(|root| root.may_hold(may)),
            Self::Any(roots) => roots.iter().any(|root| root.may_hold(may)),
            Self::Not(_) => true,
        }
    }

    /// The nonterminals of the formula, left to right.
    pub fn symbols(&self) -> Vec<Nonterminal> {
        match self {
            Self::Symbol(symbol) => vec![*symbol],
            Self::All(roots) | Self::Any(roots) => roots.iter().flat_map(Self::symbols).collect(),
            Self::Not(root) => root.symbols(),
        }
    }
}

impl Grammar {
    fn terminal_ids(&self) -> FxHashMap<String, Terminal> {
        (0..).zip(&self.terminals).map(|(id, terminal)| (terminal.name.clone(), Terminal(id))).collect()
    }

    /// Both grammars side by side under `join` of their roots. Terminals of one name become one, and this grammar's
    /// symbols keep their numbers. The places of `other` mean nothing in this grammar's file, so they are dropped.
    pub fn joined(&self, other: &Self, join: impl FnOnce(Root, Root) -> Root) -> Self {
        let (mut both, known, shift) = (self.clone(), self.terminal_ids(), self.nonterminals.len() as u32);
        let mut renamed = Vec::new();
        for TerminalInfo { name, .. } in &other.terminals {
            renamed.push(known.get(name).copied().unwrap_or_else(|| {
                both.terminals.push(TerminalInfo { name: name.clone(), span: 0..0 });
                Terminal(both.terminals.len() as u32 - 1)
            }));
        }
        both.nonterminals.extend(other.nonterminals.iter().cloned());
        both.nonterminals[shift as usize..].iter_mut().for_each(|info| info.span = 0..0);
        let moved = |symbol: &Symbol| match *symbol {
            Symbol::Terminal(terminal) => Symbol::Terminal(renamed[terminal.index()]),
            Symbol::Nonterminal(nonterminal) => Symbol::Nonterminal(Nonterminal(nonterminal.0 + shift)),
        };
        both.rules.extend(other.rules.iter().map(|rule| Rule {
            head: Nonterminal(rule.head.0 + shift),
            conjuncts: rule.conjuncts.iter().map(|conjunct| conjunct.iter().map(moved).collect()).collect(),
        }));
        both.root = join(self.root.clone(), other.root.renamed(&|symbol| Nonterminal(symbol.0 + shift)));
        both
    }

    /// The same trees, but for hidden helpers that leave no conjunct more than two symbols.
    pub fn with_short_rules(&self) -> Self {
        let (mut grammar, mut helpers) = (self.clone(), Vec::new());
        for conjunct in
            grammar.rules.iter_mut().flat_map(|rule| &mut rule.conjuncts).filter(|conjunct| conjunct.len() > 2)
        {
            let last = conjunct.len() - 1;
            let prefix = conjunct[1..last].iter().fold(conjunct[0], |prefix, &next| {
                let head = Nonterminal(grammar.nonterminals.len() as u32);
                grammar.nonterminals.push(NonterminalInfo { name: String::new(), span: 0..0, hidden: true });
                helpers.push(Rule { head, conjuncts: vec![vec![prefix, next]] });
                Symbol::Nonterminal(head)
            });
            *conjunct = vec![prefix, conjunct[last]];
        }
        grammar.rules.extend(helpers);
        grammar
    }

    /// The same languages with the commonest ambiguity gone: `A -> A x A | y` becomes `A -> A x B | B` and `B -> y`.
    /// A list of `k` items then has one tree, and costs the engines `k` squared steps rather than `k` cubed.
    pub fn leaning_left(&self) -> Self {
        let is_double = |rule: &Rule| matches!(&rule.conjuncts[..], [body] if matches!(body[..], [first, .., last] if [first, last] == [Symbol::Nonterminal(rule.head); 2]));
        let (mut grammar, mut items) = (self.clone(), vec![None; self.nonterminals.len()]);
        for rule in self.rules.iter().filter(|rule| is_double(rule)) {
            items[rule.head.index()].get_or_insert_with(|| {
                let (item, list) =
                    (Nonterminal(grammar.nonterminals.len() as u32), &self.nonterminals[rule.head.index()]);
                grammar.nonterminals.push(NonterminalInfo {
                    name: format!("{}'", list.name),
                    span: list.span.clone(),
                    hidden: true,
                });
                grammar.rules.push(Rule { head: rule.head, conjuncts: vec![vec![Symbol::Nonterminal(item)]] });
                item
            });
        }
        for rule in &mut grammar.rules[..self.rules.len()] {
            match (items[rule.head.index()], is_double(rule), rule.conjuncts[0].last_mut()) {
                (Some(item), true, Some(last)) => *last = Symbol::Nonterminal(item),
                (Some(item), ..) => rule.head = item,
                (None, ..) => {}
            }
        }
        grammar
    }

    /// Adds `X -> <X>` for each visible nonterminal, unless the author uses `<X>` as a terminal. The new terminals
    /// come after all others.
    pub fn with_stubs(&self) -> Self {
        let (mut grammar, mut known) = (self.clone(), self.terminal_ids());
        for (id, info) in (0..).zip(&self.nonterminals).filter(|(_, info)| !info.hidden) {
            let stub = *known.entry(format!("<{}>", info.name)).or_insert_with_key(|name| {
                grammar.terminals.push(TerminalInfo { name: name.clone(), span: info.span.clone() });
                Terminal(grammar.terminals.len() as u32 - 1)
            });
            if stub.index() >= self.terminals.len() {
                grammar.rules.push(Rule { head: Nonterminal(id), conjuncts: vec![vec![Symbol::Terminal(stub)]] });
            }
        }
        grammar
    }
}
