//! Rules of operators without their ambiguity, for a recogniser that needs no trees.

use super::{Grammar, Nonterminal, NonterminalInfo, Rule, Symbol};

impl Grammar {
    /// The same languages, where a rule such as `E -> E + E | E ! | - E | x` has become `E -> E + O | E ! | O` with
    /// `O -> - O | x`. A chain of operators is then read in linear time rather than cubic.
    pub fn with_flat_operators(&self) -> Self {
        let ends = |rule: &Rule| {
            let is_head = |symbol: Option<&Symbol>| symbol == Some(&Symbol::Nonterminal(rule.head));
            (is_head(rule.conjuncts[0].first()), rule.conjuncts[0].len() > 1 && is_head(rule.conjuncts[0].last()))
        };
        let mut sides = vec![(false, false); self.nonterminals.len()];
        for rule in &self.rules {
            let (starts, finishes) = ends(rule);
            let known = &mut sides[rule.head.index()];
            *known = (known.0 || starts, known.1 || finishes);
        }
        let mut grammar = self.clone();
        let mut operands = vec![None; self.nonterminals.len()];
        for index in (0..sides.len()).filter(|&index| sides[index] == (true, true)) {
            let operand = Nonterminal(grammar.nonterminals.len() as u32);
            grammar.nonterminals.push(NonterminalInfo { hidden: true, ..self.nonterminals[index].clone() });
            grammar
                .rules
                .push(Rule { head: Nonterminal(index as u32), conjuncts: vec![vec![Symbol::Nonterminal(operand)]] });
            operands[index] = Some(operand);
        }
        for rule in &mut grammar.rules[..self.rules.len()] {
            let Some(operand) = operands[rule.head.index()] else { continue };
            let (starts, finishes) = ends(rule);
            if let Some(last) = rule.conjuncts[0].last_mut().filter(|_| finishes) {
                *last = Symbol::Nonterminal(operand);
            }
            if !starts {
                rule.head = operand;
            }
        }
        grammar
    }
}
