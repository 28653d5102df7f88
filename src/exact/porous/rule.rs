//! Gaps that hold a text of one rule.
//!
//! That the text is the rule's and the whole a sentence is a conjunction. A stencil only knows how such texts start and
//! end, which tokens they hold and how long they are. Once the lengths are settled the rule becomes a conjunct.

use super::stencil::{ENDLESS, Origin, Stencil, Stretch};
use crate::base::budget::{Budget, Stop, deeper};
use crate::grammar::{
    Body, Grammar, Nonterminal, NonterminalInfo, Normal, Root, Rule, Symbol, Terminal, UNBOUNDED, normalize,
};
use std::ops::Range;
use std::sync::Arc;

/// What holds for all texts of a rule.
pub(crate) struct RuleFacts {
    /// The nonterminals of its name, of which a combination may have several.
    symbols: Vec<Nonterminal>,
    /// The language of its texts.
    pub form: Normal,
    /// The fewest and the most tokens of one that is not empty.
    shortest: usize,
    longest: usize,
    firsts: Arc<[Terminal]>,
    pub tokens: Arc<[Terminal]>,
    lasts: Arc<[Terminal]>,
}

/// The most tokens that `symbol` derives. A symbol is [`ENDLESS`] in `known` while it is being measured.
fn longest(form: &Normal, symbol: Nonterminal, known: &mut [Option<usize>]) -> usize {
    if let Some(length) = known[symbol.index()] {
        return length;
    }
    known[symbol.index()] = Some(ENDLESS);
    let own = &form.rules[form.rules.partition_point(|rule| rule.0 < symbol)..];
    let mut of = |child| deeper(|| longest(form, child, known));
    let lengths = own.iter().take_while(|rule| rule.0 == symbol).map(|rule| match rule.1 {
        Body::Token(_) => 1,
        Body::Unit(only) => of(only),
        Body::Pair(left, right) => of(left).saturating_add(of(right)),
        Body::Both(first, second) => of(first).min(of(second)),
    });
    let length = lengths.max().unwrap_or(0);
    known[symbol.index()] = Some(length);
    length
}

impl RuleFacts {
    /// The facts of the texts of `symbols` whose tokens are below `alphabet`.
    pub fn new(grammar: &Grammar, symbols: Vec<Nonterminal>, alphabet: u32, budget: &Budget) -> Result<Self, Stop> {
        let root = Root::Any(symbols.iter().copied().map(Root::Symbol).collect());
        let form = normalize(&Grammar { root, ..grammar.leaning_left() }, budget)?;
        let held = |at_start, at_end| {
            let mut tokens = Vec::new();
            for token in (0..alphabet).map(Terminal) {
                budget.check()?;
                tokens.extend(form.holders(token, at_start, at_end)[form.start.index()].then_some(token));
            }
            Ok::<_, Stop>(tokens.into())
        };
        let (firsts, tokens, lasts) = (held(true, false)?, held(true, true)?, held(false, true)?);
        let shortest = form.least(|token| if token.0 < alphabet { 1 } else { UNBOUNDED }, budget)?[form.start.index()];
        let longest = if shortest == UNBOUNDED { 0 } else { longest(&form, form.start, &mut vec![None; form.len()]) };
        Ok(Self { symbols, form, shortest: shortest as usize, longest, firsts, tokens, lasts })
    }

    /// Adds to `stencil` a gap with this number and these bytes, which takes at most `most` tokens. The last stretch
    /// spans the whole gap, and the others are for texts of two tokens or more.
    pub fn add_to(&self, stencil: &mut Stencil, gap: usize, range: Range<usize>, most: usize) {
        let (from, most) = (stencil.last, most.min(self.longest));
        if most >= self.shortest.max(2) {
            let inner = self.shortest.saturating_sub(2)..=if most == ENDLESS { ENDLESS } else { most - 2 };
            stencil.push(Arc::clone(&self.firsts), Origin::Gap(gap), range.clone());
            stencil.push(Arc::clone(&self.tokens), Origin::Gap(gap), range.clone()).lengths = inner;
            stencil.push(Arc::clone(&self.lasts), Origin::Gap(gap), range.clone());
        } else {
            stencil.last += 1;
        }
        let mut short = Stretch::one(from..stencil.last, Arc::clone(&self.firsts), Origin::Gap(gap), range);
        short.narrow(|token| self.lasts.contains(&token));
        short.lengths = usize::from(!self.form.accepts_empty)..=usize::from(self.shortest == 1 && most > 0);
        stencil.stretches.push(short);
    }
}

fn fresh(grammar: &mut Grammar, alternatives: impl Iterator<Item = Vec<Symbol>>) -> Nonterminal {
    let head = Nonterminal(grammar.nonterminals.len() as u32);
    grammar.nonterminals.push(NonterminalInfo { name: String::new(), span: 0..0, hidden: true });
    grammar.rules.extend(alternatives.map(|body| Rule { head, conjuncts: vec![body] }));
    head
}

/// The sentences of `grammar` with `length` tokens in which each rule derives its span.
pub(crate) fn with_spans(
    grammar: &Grammar,
    spans: &[(&RuleFacts, Range<usize>)],
    length: usize,
    budget: &Budget,
) -> Result<Normal, Stop> {
    let mut grammar = grammar.leaning_left();
    let tokens = (0..grammar.terminals.len() as u32).map(|token| vec![Symbol::Terminal(Terminal(token))]);
    // Entry `k` derives any 2^k tokens.
    let mut blocks = vec![Symbol::Nonterminal(fresh(&mut grammar, tokens))];
    while 1 << blocks.len() <= length {
        let doubled = vec![blocks[blocks.len() - 1]; 2];
        blocks.push(Symbol::Nonterminal(fresh(&mut grammar, std::iter::once(doubled))));
    }
    let any = |count: usize| blocks.iter().enumerate().filter(move |(k, _)| count >> k & 1 == 1).map(|(_, &any)| any);
    let mut conjuncts = vec![grammar.root.clone()];
    for (rule, span) in spans {
        let around =
            |&symbol| any(span.start).chain([Symbol::Nonterminal(symbol)]).chain(any(length - span.end)).collect();
        conjuncts.push(Root::Symbol(fresh(&mut grammar, rule.symbols.iter().map(around))));
    }
    grammar.root = Root::All(conjuncts);
    normalize(&grammar, budget)
}
