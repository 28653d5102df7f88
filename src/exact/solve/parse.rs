//! The trees of an input's tokens.

use crate::base::budget::{Budget, Stop};
use crate::exact::text::{Input, InputToken, TokenLanguage};
use crate::syntax::trees::{Labels, Starts};
use crate::{Options, Parse, Result, Status, SyntaxError, limits};

impl TokenLanguage {
    /// `errors` finds those of an invalid text.
    pub fn parse(
        &self,
        text: &str,
        options: &Options,
        budget: &Budget,
        errors: impl FnOnce() -> Result<Vec<SyntaxError>>,
    ) -> Result<Parse> {
        let input = self.tokenise(text, options)?;
        Stop::within("the input", input.tokens.len(), limits::INPUT_TOKENS, "tokens")?;
        let mut parse = Parse::new(Status::None);
        let mut ended = self.find_trees(&input, Starts::Root, options, budget, &mut parse);
        if parse.status == Status::Invalid {
            parse.errors = errors()?;
            ended = self.find_trees(&input, Starts::Anywhere, options, budget, &mut parse);
        }
        if let Err(stop) = ended {
            (parse.stopped, parse.notes) = (true, vec![stop.to_string()]);
        }
        Ok(parse)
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
