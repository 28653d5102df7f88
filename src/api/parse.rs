//! Parse trees of valid input, and the well-formed fragments of invalid input.

use super::tokens::{Input, InputToken};
use super::{Language, cached};
use crate::base::budget::{Budget, Stop};
use crate::syntax::trees::{Labels, Parser, Starts};
use crate::{Options, Result, Status, SyntaxError, Tree, limits};
use serde::Serialize;

/// The structure of one input.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Parse {
    /// Valid or invalid; [`Status::None`] if the parser was stopped before it knew.
    pub status: Status,
    /// Whether `trees` is proved to hold every tree.
    pub exhaustive: bool,
    /// The trees of a valid input, in the grammar as its author wrote it.
    pub trees: Vec<Tree>,
    /// For an invalid input: disjoint runs of tokens that some nonterminal derives, chosen longest first.
    pub fragments: Vec<Tree>,
    /// What [`Language::check`] says of an invalid input.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub errors: Vec<SyntaxError>,
    /// Remarks for a person, such as the name of the limit that was reached.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// Whether a deadline, a cancellation or a size limit ended the work early.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub stopped: bool,
}

impl Parse {
    pub(super) fn new(status: Status) -> Self {
        let (trees, fragments, errors, notes) = Default::default();
        Self { status, exhaustive: false, trees, fragments, errors, notes, stopped: false }
    }
}

impl Language {
    /// The trees of `text`, as many as [`Options::top`] or [`Options::all`] ask for.
    ///
    /// ```
    /// use spackle::{Language, Options};
    ///
    /// let sums = Language::from_cfg("E -> E + E | n")?;
    /// assert_eq!(sums.parse("n + n + n", &Options::new())?.trees.len(), 2);
    /// assert_eq!(sums.parse("n + n +", &Options::new())?.fragments[0].to_string(), "E[E[n] + E[n]]");
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn parse(&self, text: &str, options: &Options) -> Result<Parse> {
        let budget = options.budget();
        let input = self.tokenise(text, options)?;
        Stop::within("the input", input.tokens.len(), limits::INPUT_TOKENS, "tokens")?;
        let mut parse = Parse::new(Status::None);
        let mut ended = self.find_trees(&input, Starts::Root, options, &budget, &mut parse);
        if parse.status == Status::Invalid {
            parse.errors = self.check(text, &Options { timeout: budget.remaining(), ..options.clone() })?.errors;
            ended = self.find_trees(&input, Starts::Anywhere, options, &budget, &mut parse);
        }
        if let Err(stop) = ended {
            (parse.stopped, parse.notes) = (true, vec![stop.to_string()]);
        }
        Ok(parse)
    }

    fn parser(&self, budget: &Budget) -> Result<&Parser, Stop> {
        cached(&self.0.parser, || Parser::new(self.grammar(), budget))
    }

    pub(super) fn find_trees(
        &self,
        input: &Input,
        starts: Starts,
        options: &Options,
        budget: &Budget,
        parse: &mut Parse,
    ) -> Result<(), Stop> {
        let (grammar, tokens) = (self.grammar(), input.tokens.iter().map(InputToken::terminal).collect::<Vec<_>>());
        let labels = Labels { grammar, ranges: input.tokens.iter().map(|token| token.range.clone()).collect() };
        let wanted = if starts == Starts::Root { options.top.unwrap_or(usize::MAX) } else { 0 };
        let mut run = self.parser(budget)?.run(grammar, &tokens, (starts, wanted), budget)?;
        if starts == Starts::Anywhere {
            for fragment in run.fragments() {
                run.forest.trees(fragment, &labels, 1, &mut parse.fragments, budget)?;
            }
        } else if let Some(whole) = run.whole(&grammar.root) {
            parse.status = Status::Valid;
            parse.exhaustive = run.forest.trees(whole, &labels, wanted, &mut parse.trees, budget)?;
        } else {
            (parse.status, parse.exhaustive) = (Status::Invalid, true);
        }
        Ok(())
    }
}
