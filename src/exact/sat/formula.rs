//! Clauses under construction, with constants folded away.

use crate::ask::{Outcome, SatBackend};
use crate::base::budget::{Budget, Stop};
use crate::grammar::{Nonterminal, Root, Terminal};
use crate::limits;
use std::sync::Arc;

/// A variable, its negation, or one of the two constants. Only solvers and files see its DIMACS number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Literal(i32);

pub(crate) const TRUE: Literal = Literal(i32::MAX);
pub(crate) const FALSE: Literal = Literal(-i32::MAX);

impl Literal {
    /// The number of its variable, from 1; none for a constant.
    fn variable(self) -> Option<usize> {
        (self != TRUE && self != FALSE).then_some(self.0.unsigned_abs() as usize)
    }
}

impl std::ops::Neg for Literal {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}

/// The options of a choice that are excluded in pairs before one variable sums them up.
const PAIRWISE_RIVALS: usize = 4;

/// What a variable says about the result.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Meaning {
    Token {
        position: usize,
        token: Terminal,
    },
    Length(usize),
    Cell {
        symbol: Nonterminal,
        start: usize,
        end: usize,
    },
    /// The result from `position` on is within `edits` of the input from `state` on.
    Rest {
        position: usize,
        state: usize,
        edits: u32,
    },
    Value {
        slot: usize,
        token: Terminal,
    },
    Helper,
}

#[derive(Default)]
pub(crate) struct Formula {
    /// The clauses that no solver has yet, in DIMACS numbers, each followed by 0.
    pub pending: Vec<i32>,
    pub variables: usize,
    pub clauses: usize,
    /// The meaning of each variable, if wanted.
    pub legend: Option<Vec<Meaning>>,
}

impl Formula {
    pub fn variable(&mut self, meaning: Meaning) -> Literal {
        self.variables += 1;
        if let Some(legend) = &mut self.legend {
            legend.push(meaning);
        }
        Literal(self.variables as i32)
    }

    pub fn clause(&mut self, literals: impl IntoIterator<Item = Literal>) {
        let start = self.pending.len();
        for literal in literals {
            debug_assert!(literal.variable().is_none_or(|variable| variable <= self.variables), "a foreign literal");
            match literal {
                TRUE => return self.pending.truncate(start),
                FALSE => {}
                _ => self.pending.push(literal.0),
            }
        }
        if self.pending.len() == start {
            // Not every solver takes an empty clause.
            let never = self.variable(Meaning::Helper);
            self.clause([never]);
            self.pending.push(-never.0);
        }
        self.pending.push(0);
        self.clauses += 1;
    }

    /// A literal that implies both; with `exact`, that they also imply.
    pub fn and(&mut self, first: Literal, second: Literal, exact: bool) -> Literal {
        match (first, second) {
            (FALSE, _) | (_, FALSE) => FALSE,
            (TRUE, other) | (other, TRUE) => other,
            _ => {
                let both = self.variable(Meaning::Helper);
                self.define_and(both, [first, second], exact);
                both
            }
        }
    }

    pub fn define_and(&mut self, both: Literal, [first, second]: [Literal; 2], exact: bool) {
        self.clause([-both, first]);
        self.clause([-both, second]);
        if exact {
            self.clause([both, -first, -second]);
        }
    }

    /// A literal that is true just when one of the two is.
    pub fn or(&mut self, first: Literal, second: Literal) -> Literal {
        -self.and(-first, -second, true)
    }

    /// A literal that is true just when `root` is, given the literal of each nonterminal.
    pub fn root(&mut self, root: &Root, literal: &impl Fn(Nonterminal) -> Literal) -> Literal {
        match root {
            Root::Symbol(symbol) => literal(*symbol),
            Root::All(parts) => parts.iter().fold(TRUE, |all, part| {
                let part = self.root(part, literal);
                self.and(all, part, true)
            }),
            Root::Any(parts) => parts.iter().fold(FALSE, |any, part| {
                let part = self.root(part, literal);
                self.or(any, part)
            }),
            Root::Not(inner) => -self.root(inner, literal),
        }
    }

    pub fn check(&self, budget: &Budget) -> Result<(), Stop> {
        Stop::within("the formula", self.clauses, limits::CLAUSES, "clauses")?;
        Stop::within("the formula", self.pending.len(), 8 * limits::CLAUSES, "literals")?;
        budget.check()
    }

    /// Hands the new clauses to `solver`, and asks it for a model.
    pub fn solve(
        &mut self,
        solver: &mut dyn SatBackend,
        assumptions: &[Literal],
        budget: &Budget,
    ) -> Result<Option<Assignment>, Stop> {
        if assumptions.contains(&FALSE) {
            return Ok(None);
        }
        for (index, clause) in self.pending.split_inclusive(|&literal| literal == 0).enumerate() {
            if index % 256 == 0 {
                budget.check()?;
            }
            solver.add_clause(&clause[..clause.len() - 1]);
        }
        self.pending.clear();
        if self.clauses == 0 && assumptions.iter().all(|&literal| literal == TRUE) {
            return Ok(Some(Assignment(Vec::new())));
        }
        let assumptions: Vec<i32> =
            assumptions.iter().filter(|&&literal| literal != TRUE).map(|literal| literal.0).collect();
        let clock = budget.clone();
        match solver.solve(&assumptions, Arc::new(move || clock.is_spent())) {
            Outcome::Satisfiable(values) => Ok(Some(Assignment(values))),
            Outcome::Unsatisfiable => Ok(None),
            Outcome::Unknown => budget.check().and(Err(Stop::Solver)),
        }
    }
}

pub(crate) struct Assignment(Vec<bool>);

impl Assignment {
    pub fn holds(&self, literal: Literal) -> bool {
        match literal.variable() {
            Some(variable) => (self.0.get(variable - 1) == Some(&true)) == (literal.0 > 0),
            None => literal == TRUE,
        }
    }
}

/// A choice of at most one among options that are added over time.
#[derive(Clone, Debug)]
pub(crate) struct OneOf<K> {
    /// Sorted by key.
    pub options: Vec<(K, Literal)>,
    /// What a new option has to exclude. A few are excluded in pairs, and then summed up in one variable.
    rivals: Vec<Literal>,
}

impl<K> Default for OneOf<K> {
    fn default() -> Self {
        Self { options: Vec::new(), rivals: Vec::new() }
    }
}

impl<K: Ord + Copy> OneOf<K> {
    /// A choice that is already made, and takes no further option.
    pub fn settled(key: K) -> Self {
        Self { options: vec![(key, TRUE)], rivals: Vec::new() }
    }

    pub fn get(&self, key: K) -> Literal {
        self.options.binary_search_by_key(&key, |option| option.0).map_or(FALSE, |at| self.options[at].1)
    }

    pub fn add(&mut self, key: K, formula: &mut Formula, meaning: Meaning) -> Literal {
        let at = match self.options.binary_search_by_key(&key, |option| option.0) {
            Ok(at) => return self.options[at].1,
            Err(at) => at,
        };
        debug_assert!(self.options.iter().all(|option| option.1 != TRUE), "a settled choice takes no option");
        if self.rivals.len() == PAIRWISE_RIVALS {
            let any = formula.variable(Meaning::Helper);
            self.rivals.drain(..).for_each(|rival| formula.clause([-rival, any]));
            self.rivals.push(any);
        }
        let option = formula.variable(meaning);
        self.rivals.iter().for_each(|&rival| formula.clause([-rival, -option]));
        self.rivals.push(option);
        self.options.insert(at, (key, option));
        option
    }

    pub fn chosen(&self, model: &Assignment) -> Option<K> {
        self.options.iter().find(|option| model.holds(option.1)).map(|option| option.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Solver;

    fn is_satisfiable(formula: &mut Formula, solver: &mut dyn SatBackend, assumptions: &[Literal]) -> bool {
        formula.solve(solver, assumptions, &Budget::default()).unwrap().is_some()
    }

    #[test]
    fn constants_are_folded_away() {
        let mut formula = Formula::default();
        let x = formula.variable(Meaning::Helper);
        assert_eq!([formula.and(x, TRUE, true), formula.and(x, FALSE, true), formula.or(x, TRUE)], [x, FALSE, TRUE]);
        formula.clause([x, TRUE]);
        formula.clause([FALSE, -x]);
        assert_eq!((&formula.pending[..], formula.clauses), (&[-1, 0][..], 1));
        formula.clause([FALSE]);
        assert!(!is_satisfiable(&mut formula, &mut *Solver::Batsat.backend(), &[]));
    }

    #[test]
    fn exact_gates_follow_their_truth_tables() {
        let (mut formula, mut solver) = (Formula::default(), Solver::Batsat.backend());
        let [x, y] = [(); 2].map(|()| formula.variable(Meaning::Helper));
        let (and, or) = (formula.and(x, y, true), formula.or(x, y));
        let signed = |literal: Literal, value: bool| if value { literal } else { -literal };
        for (a, b) in [(false, false), (false, true), (true, false), (true, true)] {
            for (gate, value) in [(and, a && b), (or, a || b)] {
                assert!(is_satisfiable(&mut formula, &mut *solver, &[signed(x, a), signed(y, b), signed(gate, value)]));
                assert!(!is_satisfiable(
                    &mut formula,
                    &mut *solver,
                    &[signed(x, a), signed(y, b), signed(gate, !value)]
                ));
            }
        }
    }

    #[test]
    fn a_choice_allows_any_one_option_and_no_two() {
        let (mut formula, mut solver, mut choice) = (Formula::default(), Solver::Batsat.backend(), OneOf::default());
        let options: Vec<_> = (0..11).map(|key| choice.add(key, &mut formula, Meaning::Helper)).collect();
        for &first in &options {
            for &second in &options {
                assert_eq!(is_satisfiable(&mut formula, &mut *solver, &[first, second]), first == second);
            }
        }
        assert_eq!((choice.get(3), choice.get(11)), (options[3], FALSE));
    }
}
