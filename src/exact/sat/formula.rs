//! Clauses under construction, with constants folded away.

use super::{Outcome, SatBackend};
use crate::base::budget::{Budget, Stop};
use crate::grammar::{Nonterminal, Root, Terminal};
use crate::limits;
use std::sync::Arc;

/// A DIMACS literal, or one of the two constants.
pub(crate) type Literal = i32;
pub(crate) const TRUE: Literal = i32::MAX;
pub(crate) const FALSE: Literal = -TRUE;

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
    /// The clauses that no solver has yet, each followed by 0.
    pub pending: Vec<Literal>,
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
        self.variables as Literal
    }

    pub fn clause(&mut self, literals: impl IntoIterator<Item = Literal>) {
        let start = self.pending.len();
        for literal in literals {
            match literal {
                TRUE => return self.pending.truncate(start),
                FALSE => {}
                _ => self.pending.push(literal),
            }
        }
        if self.pending.len() == start {
            // Not every solver takes an empty clause.
            let never = self.variable(Meaning::Helper);
            self.clause([never]);
            self.pending.push(-never);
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
        let mut all = |parts: &[Root], sign: Literal| {
            sign * parts.iter().fold(TRUE, |rest, part| {
                let part = sign * self.root(part, literal);
                self.and(rest, part, true)
            })
        };
        match root {
            Root::Symbol(symbol) => literal(*symbol),
            Root::All(parts) => all(parts, 1),
            Root::Any(parts) => all(parts, -1),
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
        let (assumptions, clock): (Vec<_>, _) =
            (assumptions.iter().copied().filter(|&literal| literal != TRUE).collect(), budget.clone());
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
        let value = literal.abs() == TRUE || self.0.get(literal.unsigned_abs() as usize - 1) == Some(&true);
        value == (literal > 0)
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
        if self.rivals.len() == 4 {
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
