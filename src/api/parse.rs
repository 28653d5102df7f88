//! Parse trees of valid input, and the well-formed fragments of invalid input.

use super::language::{Combination, Language};
use super::route::Ask;
use crate::base::budget::{Budget, timed};
use crate::ranked::solve::PreprocessedQuestion;
use crate::{Answer, Options, Parse, Result, Status, Tree};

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
            None => match self.preprocessed(text, options, &route.budget).filter(|question| !question.is_plain()) {
                Some(question) => self.parse_view(&question, text, options, &route.budget),
                None => self.parse_within(text, options, &route.budget),
            },
        })?;
        parse.notes.splice(..0, route.notes);
        Ok(parse)
    }

    /// The trees of `text` with its macros expanded. The tokens that a macro stands for all have the range of its use.
    fn parse_view(
        &self,
        question: &PreprocessedQuestion<'_>,
        text: &str,
        options: &Options,
        budget: &Budget,
    ) -> Result<Parse> {
        let view = question.expanded();
        let mut parse = self.tokens().parse(&view.text, &question.placed(&view, options), budget, || Ok(Vec::new()))?;
        let mut nodes: Vec<&mut Tree> = parse.trees.iter_mut().chain(&mut parse.fragments).collect();
        while let Some(node) = nodes.pop() {
            let typed = view.cover(node.start..node.end);
            (node.start, node.end) = (typed.start, typed.end);
            nodes.extend(&mut node.children);
        }
        if !parse.stopped {
            parse.errors = self.check_within(text, options, budget)?.errors;
        }
        if !parse.errors.is_empty() {
            parse.status = Status::Invalid;
            parse.fragments.extend(parse.trees.drain(..).next());
        }
        Ok(parse)
    }

    fn parse_within(&self, text: &str, options: &Options, budget: &Budget) -> Result<Parse> {
        self.tokens().parse(text, options, budget, || Ok(self.check_within(text, options, budget)?.errors))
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
