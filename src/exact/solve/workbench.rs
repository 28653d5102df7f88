//! Questions about a grammar rather than about an input.

use crate::base::budget::{Budget, Stop};
use crate::exact::lattice::{Ball, Fits, Slot};
use crate::exact::problem::{Enumerator, Problem, Word};
use crate::exact::sat::{SatSearch, ambiguous_word};
use crate::exact::text::{Input, InputToken, TokenKind, TokenLanguage};
use crate::grammar::{Root, Terminal, is_deterministic, lint};
use crate::syntax::trees::Starts;
use crate::{Diagnostic, Options, Parse, Status, Tree};
use serde::Serialize;
use std::time::Duration;

/// The outcome of a search for a shortest sentence of some kind.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Bounded<T> {
    /// A shortest such sentence, if one was found.
    pub witness: Option<T>,
    /// It is proved that none has this many tokens or fewer. `None` if nothing is proved.
    pub proved: Option<usize>,
    /// What ended the search before the length asked for.
    pub stopped: Option<String>,
}

/// A sentence with two trees.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Ambiguity {
    /// Its terminals, between spaces.
    pub text: String,
    /// Two of its trees.
    pub trees: Vec<Tree>,
}

/// A sentence of just one of two languages.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// Its terminals, between spaces.
    pub text: String,
    /// Whether it is in the language that was asked, rather than in the other.
    pub in_first: bool,
}

impl<T> Bounded<T> {
    fn new(search: impl FnOnce(&mut Option<usize>) -> Result<Option<T>, Stop>) -> Self {
        let mut proved = None;
        match search(&mut proved) {
            Ok(witness) => Self { witness, proved, stopped: None },
            Err(stop) => Self { witness: None, proved, stopped: Some(stop.to_string()) },
        }
    }
}

impl TokenLanguage {
    /// The likely mistakes of the grammar, whose text is `source`.
    pub fn lint(&self, source: &str) -> Vec<Diagnostic> {
        let mut faults = lint(&self.written, source, self.syntax().is_none());
        let grammar = &self.written;
        let has_conjunction =
            !matches!(grammar.root, Root::Symbol(_)) || grammar.rules.iter().any(|rule| rule.conjuncts.len() > 1);
        if has_conjunction
            && faults.is_empty()
            && let Ok(Some(length)) = self.barren_length()
        {
            let message = format!("the language may be empty: it has no sentence of up to {length} tokens");
            faults.push(Diagnostic::new(grammar.nonterminals[0].span.clone(), message));
        }
        faults
    }

    /// Whether conjuncts share a sentence is undecidable, so this only looks a little past their shortest ones, and
    /// briefly. Returns how far it looked, if it found none.
    fn barren_length(&self) -> Result<Option<usize>, Stop> {
        let (options, budget) = (Options::new(), Budget::default().at_most(Duration::from_millis(500)));
        let tables = self.tables(&options, &budget)?;
        let shortest = if tables.form.accepts_empty {
            0
        } else {
            tables.alphabet.shortest[tables.form.start.index()].min(100) as usize
        };
        for length in shortest..=shortest + 12 {
            if self.sentence_of(length, &options, &budget)?.is_some() {
                return Ok(None);
            }
        }
        Ok(Some(shortest + 12))
    }

    fn sentence_of(&self, length: usize, options: &Options, budget: &Budget) -> Result<Option<Word>, Stop> {
        let tables = self.tables(options, budget)?;
        let ball = Ball::new(vec![Slot::new(Fits::Any); length], tables.alphabet.size);
        SatSearch::new(Problem::new(tables, ball, budget.clone()), 0, &options.sat).next_at(0)
    }

    pub fn find_ambiguity(&self, max_length: usize, options: &Options) -> Bounded<Ambiguity> {
        let budget = options.budget();
        Bounded::new(|proved| {
            // A formula without models can take the solver very long, and here none would have any.
            if is_deterministic(&self.written, &budget)? {
                *proved = Some(max_length);
                return Ok(None);
            }
            let Some(word) =
                ambiguous_word(&self.written, max_length, &options.sat, options.portable, &budget, proved)?
            else {
                return Ok(None);
            };
            let ((text, input), mut parse) = (self.spell(&word), Parse::new(Status::None));
            self.find_trees(&input, Starts::Root, &Options::new().top(2), &Budget::default(), &mut parse)?;
            Ok(Some(Ambiguity { text, trees: parse.trees }))
        })
    }

    /// Looks for a shortest sentence of either language. Each is what one of two others has alone.
    pub fn find_difference(first: &Self, second: &Self, max_length: usize, options: &Options) -> Bounded<Difference> {
        let (budget, options) = (options.budget(), options.clone().stubs(false));
        let sides = [(first, true), (second, false)];
        Bounded::new(|proved| {
            for length in 0..=max_length {
                for (only, in_first) in &sides {
                    if let Some(word) = only.sentence_of(length, &options, &budget)? {
                        return Ok(Some(Difference { text: only.spell(&word).0, in_first: *in_first }));
                    }
                }
                *proved = Some(length);
            }
            Ok(None)
        })
    }

    /// The names of `word` between spaces, and its tokens in that text.
    fn spell(&self, word: &[Terminal]) -> (String, Input) {
        let (mut text, mut input) = (String::new(), Input::default());
        for &token in word {
            let name = self.terminal_name(token);
            input
                .tokens
                .push(InputToken { kind: TokenKind::Terminal(token), range: text.len()..text.len() + name.len() });
            text.extend([name, " "]);
        }
        text.pop();
        (text, input)
    }
}
