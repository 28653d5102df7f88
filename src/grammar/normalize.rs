//! From the author's rules to the [`Normal`] form: split long rules, drop the empty string, break cycles that stay
//! on one span, and remove what is useless.

use super::normal::{Body, Normal, dependencies};
use super::{Dependencies, Grammar, Nonterminal, Root, Symbol, Terminal};
use crate::base::budget::{Budget, Stop};
use crate::limits;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

/// The rules on their way to the normal form.
struct Normalizer<'a> {
    rules: Vec<(Nonterminal, Body)>,
    origins: Vec<Option<Nonterminal>>,
    helpers: FxHashMap<Body, Nonterminal>,
    /// The symbols with an empty alternative.
    empty: Vec<Nonterminal>,
    budget: &'a Budget,
}

pub(crate) fn normalize(grammar: &Grammar, budget: &Budget) -> Result<Normal, Stop> {
    normalize_keeping(grammar, Vec::new(), budget)
}

/// The normal form, with `kept` in it even if the language does not need them.
pub(crate) fn normalize_keeping(grammar: &Grammar, kept: Vec<Nonterminal>, budget: &Budget) -> Result<Normal, Stop> {
    let origins = (0..grammar.nonterminals.len() as u32).map(|id| Some(Nonterminal(id))).collect();
    let mut draft = Normalizer { rules: Vec::new(), origins, helpers: FxHashMap::default(), empty: Vec::new(), budget };
    draft.split(grammar)?;
    let nullable = draft.nullable();
    let accepts_empty = grammar.root.holds(&|symbol| nullable[symbol.index()]);
    for index in 0..draft.rules.len() {
        if let (head, Body::Pair(left, right)) = draft.rules[index] {
            let kept = [(left, right), (right, left)].into_iter().filter(|(gone, _)| nullable[gone.index()]);
            draft.rules.extend(kept.map(|(_, kept)| (head, Body::Unit(kept))));
        }
    }
    let root = draft.fold(&grammar.root);
    let start = draft.widen(&root, grammar.terminals.len());
    budget.check()?;
    let merged = draft.merge_unit_cycles()?;
    draft.unroll_conjunctive_cycles()?;
    let roots = root.symbols().into_iter().chain([start]).chain(kept).map(|symbol| merged[symbol.index()]);
    let ids = draft.keep_useful(roots.collect())?;
    let id = |symbol: Nonterminal| ids[merged[symbol.index()].index()];
    let symbols_of = (0..grammar.nonterminals.len() as u32).map(|symbol| id(Nonterminal(symbol))).collect();
    let kept = |symbol| id(symbol).expect("the roots are kept");
    let top = (root.renamed(&kept), kept(start), accepts_empty);
    Ok(Normal::new(draft.rules, draft.origins, symbols_of, grammar.terminals.len(), top))
}

impl Normalizer<'_> {
    fn fresh(&mut self) -> Nonterminal {
        self.origins.push(None);
        Nonterminal(self.origins.len() as u32 - 1)
    }

    /// A symbol that derives just what `body` does.
    fn helper(&mut self, body: Body) -> Nonterminal {
        if let Body::Unit(symbol) = body {
            return symbol;
        }
        self.helpers.get(&body).copied().unwrap_or_else(|| {
            let symbol = self.fresh();
            self.rules.push((symbol, body));
            self.helpers.insert(body, symbol);
            symbol
        })
    }

    /// Joins `bodies` from the left, so that rules share the helpers of their common prefixes.
    fn chain(&mut self, bodies: Vec<Body>, join: fn(Nonterminal, Nonterminal) -> Body) -> Body {
        let joined = bodies.into_iter().reduce(|left, right| join(self.helper(left), self.helper(right)));
        joined.unwrap_or_else(|| {
            let nothing = self.fresh();
            self.empty.push(nothing);
            Body::Unit(nothing)
        })
    }

    fn split(&mut self, grammar: &Grammar) -> Result<(), Stop> {
        let body = |symbol: &Symbol| match *symbol {
            Symbol::Terminal(token) => Body::Token(token),
            Symbol::Nonterminal(symbol) => Body::Unit(symbol),
        };
        for rule in &grammar.rules {
            self.budget.check()?;
            let conjuncts = rule.conjuncts.iter().map(|part| self.chain(part.iter().map(body).collect(), Body::Pair));
            let conjuncts = conjuncts.collect();
            let whole = self.chain(conjuncts, Body::Both);
            self.rules.push((rule.head, whole));
        }
        Ok(())
    }

    /// The symbols that derive the empty string.
    fn nullable(&self) -> Vec<bool> {
        let rules = self.rules.iter().filter(|rule| !matches!(rule.1, Body::Token(_)));
        let rules = rules.map(|&(head, body)| (head, Some(body))).chain(self.empty.iter().map(|&head| (head, None)));
        let children = |body: Option<Body>| body.into_iter().flat_map(Body::children).map(Nonterminal::index);
        Dependencies::new(self.origins.len(), rules.map(|(head, body)| (head.index(), children(body)))).derivable()
    }

    fn join(&mut self, symbols: Vec<Nonterminal>, all: bool) -> Nonterminal {
        let bodies = symbols.into_iter().map(Body::Unit);
        if all {
            let body = self.chain(bodies.collect(), Body::Both);
            return self.helper(body);
        }
        let union = self.fresh();
        self.rules.extend(bodies.map(|body| (union, body)));
        union
    }

    /// Turns each part of `root` that has no complement into a symbol.
    fn fold(&mut self, root: &Root) -> Root {
        match root {
            Root::Symbol(_) => root.clone(),
            Root::Not(inner) => Root::Not(Box::new(self.fold(inner))),
            Root::All(parts) | Root::Any(parts) => {
                let all = matches!(root, Root::All(_));
                let parts: Vec<Root> = parts.iter().map(|part| self.fold(part)).collect();
                if parts.iter().all(|part| matches!(part, Root::Symbol(_))) {
                    Root::Symbol(self.join(parts.iter().flat_map(Root::symbols).collect(), all))
                } else if all {
                    Root::All(parts)
                } else {
                    Root::Any(parts)
                }
            }
        }
    }

    fn widen(&mut self, root: &Root, terminals: usize) -> Nonterminal {
        let is_positive = |part: &&Root| !matches!(part, Root::Not(_));
        match root {
            Root::Symbol(symbol) => *symbol,
            Root::All(parts) if parts.iter().any(|part| is_positive(&part)) => {
                let symbols = parts.iter().filter(is_positive).map(|part| self.widen(part, terminals)).collect();
                self.join(symbols, true)
            }
            Root::Any(parts) => {
                let symbols = parts.iter().map(|part| self.widen(part, terminals)).collect();
                self.join(symbols, false)
            }
            _ => {
                let (token, string) = (self.fresh(), self.fresh());
                self.rules.extend((0..terminals as u32).map(|id| (token, Body::Token(Terminal(id)))));
                self.rules.extend([(string, Body::Unit(token)), (string, Body::Pair(string, token))]);
                string
            }
        }
    }

    /// The strongly connected components under the rules that `follow` picks, children first.
    fn components(&self, follow: impl Fn(Body) -> bool) -> Result<Vec<Vec<Nonterminal>>, Stop> {
        let mut graph = DiGraph::<(), ()>::with_capacity(self.origins.len(), 0);
        for _ in &self.origins {
            graph.add_node(());
        }
        for &(head, body) in self.rules.iter().filter(|rule| follow(rule.1)) {
            for child in body.children() {
                graph.add_edge(head.0.into(), child.0.into(), ());
            }
        }
        self.budget.check()?;
        let symbols = |nodes: Vec<NodeIndex>| nodes.into_iter().map(|node| Nonterminal(node.index() as u32)).collect();
        let components = kosaraju_scc(&graph).into_iter().map(symbols).collect();
        self.budget.check().map(|()| components)
    }

    /// Symbols on a cycle of unit rules derive the same strings. Returns the one that now stands for each.
    fn merge_unit_cycles(&mut self) -> Result<Vec<Nonterminal>, Stop> {
        let mut merged = vec![Nonterminal(0); self.origins.len()];
        for component in self.components(|body| matches!(body, Body::Unit(_)))? {
            let first = component.iter().copied().min().unwrap_or(Nonterminal(0));
            component.iter().for_each(|symbol| merged[symbol.index()] = first);
        }
        for (head, body) in &mut self.rules {
            (*head, *body) = (merged[head.index()], body.map(|child| merged[child.index()]));
        }
        // A rule that needs its own head on the same span adds nothing.
        self.rules.retain(|&(head, body)| !(same_span(body) && body.children().any(|child| child == head)));
        Ok(merged)
    }

    /// A cycle of `k` symbols through a conjunction reaches its least fixpoint in `k` rounds, so each round gets its
    /// own copy of the symbols. Left as a cycle, it would let SAT variables justify each other.
    fn unroll_conjunctive_cycles(&mut self) -> Result<(), Stop> {
        let cycles: Vec<_> = self.components(same_span)?.into_iter().filter(|cycle| cycle.len() > 1).collect();
        let mut places = vec![None; self.origins.len()];
        for (index, cycle) in cycles.iter().enumerate() {
            cycle.iter().enumerate().for_each(|(member, symbol)| places[symbol.index()] = Some((index, member)));
        }
        let mut copies = Vec::new();
        for cycle in &cycles {
            let size = self.origins.len() + cycle.len() * cycle.len();
            Stop::within("the normal form", size, 4 * limits::GRAMMAR_SYMBOLS, "symbols")?;
            let mut rounds: Vec<Vec<_>> =
                cycle[1..].iter().map(|_| cycle.iter().map(|_| self.fresh()).collect()).collect();
            rounds.push(cycle.clone());
            copies.push(rounds);
        }
        for (head, body) in std::mem::take(&mut self.rules) {
            let Some((cycle, member)) = places[head.index()] else {
                self.rules.push((head, body));
                continue;
            };
            let inside = |child: Nonterminal| places[child.index()].filter(|place| place.0 == cycle && same_span(body));
            let rounds = &copies[cycle];
            for round in usize::from(body.children().any(|child| inside(child).is_some()))..rounds.len() {
                let body = body.map(|child| inside(child).map_or(child, |place| rounds[round - 1][place.1]));
                self.rules.push((rounds[round][member], body));
            }
            Stop::within("the normal form", self.rules.len(), 4 * limits::GRAMMAR_SYMBOLS, "rules")?;
        }
        Ok(())
    }

    /// Keeps `roots` and what they need, renumbered with children first. Returns the new number of each.
    fn keep_useful(&mut self, mut agenda: Vec<Nonterminal>) -> Result<Vec<Option<Nonterminal>>, Stop> {
        let productive = dependencies(self.origins.len(), &self.rules).derivable();
        self.rules.retain(|rule| rule.1.children().all(|child| productive[child.index()]));
        self.budget.check()?;
        let own =
            Grouped::new(self.origins.len(), || self.rules.iter().enumerate().map(|(index, rule)| (rule.0, index)));
        let mut reached = vec![false; self.origins.len()];
        while let Some(symbol) = agenda.pop() {
            if !std::mem::replace(&mut reached[symbol.index()], true) {
                agenda.extend(own.of(symbol).iter().flat_map(|&index| self.rules[index].1.children()));
            }
        }
        self.rules.retain(|rule| reached[rule.0.index()]);
        let (mut ids, mut origins) = (vec![Nonterminal(0); self.origins.len()], Vec::new());
        for symbol in self.components(same_span)?.into_iter().flatten().filter(|symbol| reached[symbol.index()]) {
            ids[symbol.index()] = Nonterminal(origins.len() as u32);
            origins.push(self.origins[symbol.index()]);
        }
        self.origins = origins;
        for (head, body) in &mut self.rules {
            (*head, *body) = (ids[head.index()], body.map(|child| ids[child.index()]));
        }
        self.rules.sort_unstable();
        self.rules.dedup();
        self.budget.check()?;
        Ok(ids.into_iter().zip(reached).map(|(id, reached)| reached.then_some(id)).collect())
    }
}

fn same_span(body: Body) -> bool {
    matches!(body, Body::Unit(_) | Body::Both(..))
}

/// Rule numbers grouped by symbol, in two flat arrays.
struct Grouped {
    starts: Vec<usize>,
    items: Vec<usize>,
}

impl Grouped {
    fn new<I: Iterator<Item = (Nonterminal, usize)>>(symbols: usize, pairs: impl Fn() -> I) -> Self {
        let mut starts = vec![0; symbols + 1];
        pairs().for_each(|(symbol, _)| starts[symbol.index()] += 1);
        (1..=symbols).for_each(|index| starts[index] += starts[index - 1]);
        let mut items = vec![0; starts[symbols]];
        for (symbol, item) in pairs() {
            starts[symbol.index()] -= 1;
            items[starts[symbol.index()]] = item;
        }
        Self { starts, items }
    }

    fn of(&self, symbol: Nonterminal) -> &[usize] {
        &self.items[self.starts[symbol.index()]..self.starts[symbol.index() + 1]]
    }
}
