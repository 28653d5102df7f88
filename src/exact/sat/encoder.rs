//! The formula of one problem. Each radius adds a layer under its own selector, and all layers share the variables
//! that spell the result; so a clause that blocks one string blocks it for good, under every parse and alignment.

use super::Liveness;
use super::formula::{Assignment, FALSE, Formula, Literal, Meaning, OneOf, TRUE};
use super::matrix::Matrix;
use crate::ask::{Pass, Sparsify};
use crate::base::budget::Stop;
use crate::exact::problem::{Problem, Word};
use crate::grammar::{Root, Terminal};

pub(crate) struct Encoder {
    pub formula: Formula,
    /// The token at each position of the result.
    pub(super) tokens: Vec<OneOf<Terminal>>,
    pub(super) length: OneOf<usize>,
    /// Whether position `p` of the result is always slot `p` of the input.
    pub is_rigid: bool,
    passes: Sparsify,
}

impl Encoder {
    /// `radius` is the largest that a layer will have.
    pub fn new(formula: Formula, problem: &Problem<'_>, radius: u32, passes: Sparsify) -> Self {
        let is_rigid = radius == 0 && problem.ball.optionals == 0;
        let length = if is_rigid { OneOf::settled(problem.ball.len()) } else { OneOf::default() };
        Self { formula, tokens: Vec::new(), length, is_rigid, passes }
    }

    pub fn liveness(&self, problem: &Problem<'_>, radius: u32) -> Result<Liveness, Stop> {
        Liveness::new(problem, radius, self.is_rigid, self.passes)
    }

    /// Adds clauses by which `selector` implies that the result is an answer within `radius`.
    pub fn add_layer(
        &mut self,
        problem: &Problem<'_>,
        radius: u32,
        live: &Liveness,
        selector: Literal,
    ) -> Result<Matrix, Stop> {
        let (form, budget) = (problem.tables.form, &problem.budget);
        debug_assert!(!self.is_rigid || radius == 0, "a rigid formula has no edits");
        debug_assert!(live.lengths.iter().all(|&length| length <= live.domains.len()), "each position has a domain");
        self.tokens.resize_with(self.tokens.len().max(live.domains.len()), OneOf::default);
        for (position, domain) in live.domains.iter().enumerate() {
            self.formula.check(budget)?;
            match problem.ball.slots.get(position).and_then(|slot| slot.token()) {
                Some(token) if self.is_rigid && self.passes.has(Pass::Fixed) => {
                    self.tokens[position] = OneOf::settled(token)
                }
                _ => domain.iter().for_each(|&token| {
                    self.tokens[position].add(token, &mut self.formula, Meaning::Token { position, token });
                }),
            }
        }
        let matrix = Matrix::new(&mut self.formula, form, live, &self.tokens, budget)?;
        let mut lengths = Vec::new();
        for &length in &live.lengths {
            let chosen = self.length.add(length, &mut self.formula, Meaning::Length(length));
            let accepted = match length {
                0 if form.accepts_empty => TRUE,
                0 => FALSE,
                _ => self.formula.root(&form.root, &|symbol| matrix.get(symbol, 0, length)),
            };
            self.formula.clause([-selector, -chosen, accepted]);
            lengths.push((length, chosen));
        }
        self.formula.clause(lengths.iter().map(|length| length.1).chain([-selector]));
        if live.relies_on_domains || !matches!(form.root, Root::Symbol(_)) {
            // No derivation vouches for the tokens of a certain cell, or of a complement.
            for (position, domain) in live.domains.iter().enumerate() {
                let ended = lengths.iter().filter(|length| length.0 <= position).map(|length| length.1);
                let tokens = domain.iter().map(|&token| self.tokens[position].get(token));
                self.formula.clause(tokens.chain(ended).chain([-selector]));
            }
        }
        if self.is_rigid {
            self.bind_equal_positions(problem, selector);
        } else {
            self.add_edits(problem, radius, live, selector)?;
        }
        self.add_counts(problem, live, selector)?;
        self.formula.check(budget).map(|()| matrix)
    }

    /// The string that `model` spells. A model without one is a fault of the solver.
    pub fn word(&self, model: &Assignment) -> Result<Word, Stop> {
        let tokens = self.length.chosen(model).and_then(|length| self.tokens.get(..length)).ok_or(Stop::Solver)?;
        tokens.iter().map(|choice| choice.chosen(model).ok_or(Stop::Solver)).collect()
    }

    /// Rules out `word` for as long as `selector` holds.
    pub fn block(&mut self, word: &[Terminal], selector: Literal) {
        debug_assert!(word.len() <= self.tokens.len(), "the formula spells the word");
        let tokens = word.iter().zip(&self.tokens).map(|(&token, choice)| -choice.get(token));
        self.formula.clause(tokens.chain([-self.length.get(word.len()), -selector]));
    }
}
