//! Parse trees of valid input, and the well-formed fragments of invalid input.

use super::combination::Combination;
use super::route::{Ask, timed};
use super::tokens::{Input, InputToken};
use super::{Language, cached};
use crate::base::budget::{Budget, Stop};
use crate::syntax::trees::{Labels, Parser, Starts};
use crate::{Answer, Options, Result, Status, SyntaxError, Tree, limits};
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
        let route = self.route(Ask::Parse, text, options)?;
        let mut parse = timed("parsing", || match self.mixture() {
            Some(mixture) => mixture.parse(text, options, &route.budget),
            None => self.parse_within(text, options, &route.budget),
        })?;
        parse.notes.splice(..0, route.notes);
        Ok(parse)
    }

    fn parse_within(&self, text: &str, options: &Options, budget: &Budget) -> Result<Parse> {
        let input = self.tokenise(text, options)?;
        Stop::within("the input", input.tokens.len(), limits::INPUT_TOKENS, "tokens")?;
        let mut parse = Parse::new(Status::None);
        let mut ended = self.find_trees(&input, Starts::Root, options, budget, &mut parse);
        if parse.status == Status::Invalid {
            parse.errors = self.check_within(text, options, budget)?.errors;
            ended = self.find_trees(&input, Starts::Anywhere, options, budget, &mut parse);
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

impl Combination {
    /// The trees of the first operand that has some. If the combination rejects the text, they are its fragments.
    fn parse(&self, text: &str, options: &Options, budget: &Budget) -> Result<Parse> {
        let Answer { status, errors, notes, stopped, .. } = self.check(text, options, budget)?;
        let leads: Vec<&Language> = self.leads().into_iter().map(|lead| &self.operands[lead]).collect();
        let Some(lead) = leads.iter().find(|lead| lead.is_valid(text)).or(leads.first()).filter(|_| !stopped) else {
            return Ok(Parse { errors, notes, stopped, ..Parse::new(status) });
        };
        let mut parse = Parse { status, errors, ..lead.parse_within(text, options, budget)? };
        if status == Status::Valid {
            // The other operands have trees of their own.
            parse.exhaustive &= leads.len() == 1;
            parse.fragments.clear();
        } else {
            parse.fragments.extend(parse.trees.drain(..).next());
        }
        Ok(parse)
    }
}
