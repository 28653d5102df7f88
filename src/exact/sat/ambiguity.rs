//! The search for a sentence with two trees.
//!
//! The normal form merges derivations, so it only supplies the literals for "this symbol derives this span". Over the
//! author's rules, cut to two symbols each, a further variable says that a symbol derives a span twice: in two ways
//! at the top, or in one way with a child that does. Such variables can only support each other in a cycle when a
//! symbol derives itself over one span, and then it has any number of trees.

use super::Encoder;
use super::formula::{FALSE, Formula, Literal, Meaning, TRUE};
use crate::ask::Pass;
use crate::ask::SatSettings;
use crate::ask::Sparsify;
use crate::base::budget::{Budget, Stop};
use crate::exact::chart::Tables;
use crate::exact::lattice::{Ball, Fits, Slot};
use crate::exact::problem::{Problem, Word};
use crate::grammar::{Alphabet, Grammar, Nonterminal, Root, Rule, Symbol, normalize_keeping};
use rustc_hash::FxHashMap;

/// A shortest sentence of at most `longest` tokens with two trees. `proved` follows the lengths that have none.
pub(crate) fn ambiguous_word(
    grammar: &Grammar,
    longest: usize,
    settings: &SatSettings,
    portable: bool,
    budget: &Budget,
    proved: &mut Option<usize>,
) -> Result<Option<Word>, Stop> {
    let grammar = grammar.with_short_rules();
    // A cycle through a conjunction adds trees but no strings, so the normal form alone would not miss its cells.
    let (kept, passes) = match grammar.rules.iter().any(|rule| rule.conjuncts.len() > 1) {
        true => ((0..grammar.nonterminals.len() as u32).map(Nonterminal).collect(), Sparsify::NONE.with(Pass::Inside)),
        false => (Vec::new(), Sparsify::ALL),
    };
    let (form, nullable, rules) =
        (normalize_keeping(&grammar, kept, budget)?, grammar.nullable(), grammar.rules_by_head());
    let alphabet = Alphabet::new(&form, grammar.terminals.len(), budget)?;
    let tables = Tables { form: &form, alphabet: &alphabet, portable };
    for length in 0..=longest {
        let problem =
            Problem::new(tables, Ball::new(vec![Slot::new(Fits::Any); length], alphabet.size), budget.clone());
        let mut encoder = Encoder::new(Formula::default(), &problem, 0, passes);
        let matrix = encoder.add_layer(&problem, 0, &encoder.liveness(&problem, 0)?, TRUE)?;
        let derives = |symbol: Symbol, start: usize, end: usize| match symbol {
            Symbol::Terminal(token) if end == start + 1 => encoder.tokens[start].get(token),
            Symbol::Nonterminal(symbol) if start == end && nullable[symbol.index()] => TRUE,
            Symbol::Nonterminal(symbol) => {
                form.symbols_of[symbol.index()].map_or(FALSE, |symbol| matrix.get(symbol, start, end))
            }
            Symbol::Terminal(_) => FALSE,
        };
        let mut twice =
            Twice { formula: &mut encoder.formula, derives: &derives, known: FxHashMap::default(), agenda: Vec::new() };
        let whole = twice.root(&grammar.root, length);
        twice.formula.clause([whole.twice]);
        while let Some((variable, symbol, start, end)) = twice.agenda.pop() {
            twice.formula.check(budget)?;
            let ways: Vec<Ways> = rules[symbol.index()].iter().map(|rule| twice.rule(rule, start, end)).collect();
            let ways = twice.any(ways);
            twice.formula.clause([-variable, ways.twice]);
        }
        if let Some(model) = encoder.formula.solve(&mut *settings.new_backend(), &[], budget)? {
            return encoder.word(&model).map(Some);
        }
        *proved = Some(length);
    }
    Ok(None)
}

/// Literals that imply at least one tree, and at least two.
#[derive(Clone, Copy)]
struct Ways {
    once: Literal,
    twice: Literal,
}

struct Twice<'a> {
    formula: &'a mut Formula,
    derives: &'a dyn Fn(Symbol, usize, usize) -> Literal,
    known: FxHashMap<(Nonterminal, usize, usize), Literal>,
    agenda: Vec<(Literal, Nonterminal, usize, usize)>,
}

impl Twice<'_> {
    fn symbol(&mut self, symbol: Symbol, start: usize, end: usize) -> Ways {
        let once = (self.derives)(symbol, start, end);
        let Symbol::Nonterminal(symbol) = symbol else { return Ways { once, twice: FALSE } };
        if once == FALSE {
            return Ways { once, twice: FALSE };
        }
        let twice = *self.known.entry((symbol, start, end)).or_insert_with(|| {
            let twice = self.formula.variable(Meaning::Helper);
            self.formula.clause([-twice, once]);
            self.agenda.push((twice, symbol, start, end));
            twice
        });
        Ways { once, twice }
    }

    fn any(&mut self, parts: Vec<Ways>) -> Ways {
        parts.into_iter().fold(Ways { once: FALSE, twice: FALSE }, |sum, part| {
            let (both, either) = (self.formula.and(sum.once, part.once, false), self.formula.or(sum.twice, part.twice));
            Ways { once: self.formula.or(sum.once, part.once), twice: self.formula.or(both, either) }
        })
    }

    fn all(&mut self, parts: Vec<Ways>) -> Ways {
        let once = parts.iter().fold(TRUE, |all, part| self.formula.and(all, part.once, false));
        let some = parts.iter().fold(FALSE, |some, part| self.formula.or(some, part.twice));
        Ways { once, twice: self.formula.and(once, some, false) }
    }

    fn sequence(&mut self, symbols: &[Symbol], start: usize, end: usize) -> Ways {
        match *symbols {
            [] => Ways { once: if start == end { TRUE } else { FALSE }, twice: FALSE },
            [only] => self.symbol(only, start, end),
            [left, .., right] => {
                let derives = self.derives;
                let mids = (start..=end)
                    .filter(|&mid| derives(left, start, mid) != FALSE && derives(right, mid, end) != FALSE);
                let splits = mids.map(|mid| {
                    let parts = vec![self.symbol(left, start, mid), self.symbol(right, mid, end)];
                    self.all(parts)
                });
                let splits = splits.collect();
                self.any(splits)
            }
        }
    }

    fn rule(&mut self, rule: &Rule, start: usize, end: usize) -> Ways {
        let conjuncts = rule.conjuncts.iter().map(|conjunct| self.sequence(conjunct, start, end)).collect();
        self.all(conjuncts)
    }

    fn root(&mut self, root: &Root, length: usize) -> Ways {
        match root {
            Root::Symbol(symbol) => self.symbol(Symbol::Nonterminal(*symbol), 0, length),
            Root::Not(_) => {
                let derives = |symbol| (self.derives)(Symbol::Nonterminal(symbol), 0, length);
                Ways { once: self.formula.root(root, &derives), twice: FALSE }
            }
            Root::All(parts) | Root::Any(parts) => {
                let parts = parts.iter().map(|part| self.root(part, length)).collect();
                if matches!(root, Root::All(_)) { self.all(parts) } else { self.any(parts) }
            }
        }
    }
}
