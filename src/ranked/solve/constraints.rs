//! The caller's constraints, in the terms of the ranked search.

use crate::ask::{Condition, no_such_hole, no_such_token};
use crate::ranked::HoleChoice;
use crate::syntax::Syntax;
use crate::syntax::conjuncts::CountBound;
use crate::syntax::lex::{Holes, Kind, Token};
use crate::{Constraint, Result, Suggestion};

#[derive(Default)]
pub(super) struct TextConstraints {
    pub hole_choices: Vec<HoleChoice>,
    pub counts: Vec<CountBound>,
    /// Pairs of holes that take the same token.
    equal: Vec<(Token, Token)>,
}

impl TextConstraints {
    pub fn new(constraints: &[Constraint], name: &str, syntax: &Syntax, text: &str, holes: Holes<'_>) -> Result<Self> {
        let mut this = Self::default();
        if constraints.is_empty() {
            return Ok(this);
        }
        let holes: Vec<Token> = syntax.tokens(text, holes).into_iter().filter(|token| token.is_hole()).collect();
        let hole = |number: usize| holes.get(number).copied().ok_or_else(|| no_such_hole(number, holes.len()));
        let kinds_called = |token: &String| {
            let kinds: Vec<Kind> = syntax.kinds_called(token).collect();
            if kinds.is_empty() { Err(no_such_token(token, name)) } else { Ok(kinds) }
        };
        for Constraint(condition) in constraints {
            match condition {
                Condition::Hole { hole: number, tokens, allowed } => {
                    // A text stands for its terminal here. To forbid it rules out nothing until the words are chosen.
                    let kinds_of = |token: &String| {
                        let spelt: Vec<Kind> = syntax.kinds_spelt(token).collect();
                        kinds_called(token).or_else(|error| match allowed {
                            _ if spelt.is_empty() => Err(error),
                            true => Ok(spelt),
                            false => Ok(Vec::new()),
                        })
                    };
                    let named = tokens.iter().map(kinds_of).collect::<Result<Vec<_>>>()?.concat();
                    this.choice_at(hole(*number)?.start, syntax).retain(|kind| named.contains(kind) == *allowed);
                }
                Condition::Equal(first, second) => this.equal.push((hole(*first)?, hole(*second)?)),
                Condition::Count(token, times) => {
                    this.counts.push(CountBound {
                        name: token.clone(),
                        kinds: kinds_called(token)?,
                        times: times.clone(),
                    });
                }
            }
        }
        this.share_choices(syntax);
        Ok(this)
    }

    /// Lets each of two equal holes take only what the other may. One round for each pair carries that along any chain.
    fn share_choices(&mut self, syntax: &Syntax) {
        let pairs = self.equal.clone();
        for _ in 0..pairs.len() {
            for &(first, second) in &pairs {
                let mut shared = self.choice_at(first.start, syntax).clone();
                let of_second = self.choice_at(second.start, syntax);
                shared.retain(|kind| of_second.contains(kind));
                of_second.clone_from(&shared);
                *self.choice_at(first.start, syntax) = shared;
            }
        }
    }

    /// The terminals that the hole at `start` may take, which at first are all.
    fn choice_at(&mut self, start: usize, syntax: &Syntax) -> &mut Vec<Kind> {
        let index = self.hole_choices.iter().position(|choice| choice.start == start).unwrap_or_else(|| {
            self.hole_choices.push(HoleChoice { start, kinds: (0..syntax.terminals.len() as Kind).collect() });
            self.hole_choices.len() - 1
        });
        &mut self.hole_choices[index].kinds
    }

    /// Whether `result` has equal holes where it must, and its counts within their bounds.
    pub fn allow(&self, syntax: &Syntax, result: &Suggestion) -> bool {
        let filling = |hole: Token| {
            let edit = result.edits.iter().find(|edit| edit.start <= hole.start && hole.end <= edit.end)?;
            Some(edit.text.trim()).filter(|text| !text.is_empty())
        };
        let is_within = |bound: &CountBound| {
            let tokens = syntax.tokens(&result.text, Holes(None));
            bound.times.contains(&tokens.iter().filter(|token| bound.kinds.contains(&token.kind)).count())
        };
        self.equal.iter().all(|&(first, second)| filling(first).is_some() && filling(first) == filling(second))
            && self.counts.iter().all(is_within)
    }
}
