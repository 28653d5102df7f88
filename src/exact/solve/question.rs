//! Tokens and options to a [`Problem`], and the start of an engine on it.

use crate::ask::{Condition, no_such_hole};
use crate::base::budget::{Budget, Stop};
use crate::exact::chart::DepthFirst;
use crate::exact::lattice::{Ball, Fits, Slot, Weights};
use crate::exact::problem::{Enumerator, Problem};
use crate::exact::sample::{Membership, Uniform};
use crate::exact::sat::SatSearch;
use crate::exact::text::{Aligned, Input, InputToken, TokenLanguage};
use crate::grammar::Terminal;
use crate::patch::AlignStep;
use crate::syntax::recognise::Nearest;
use crate::{Engine, Error, Options, Result, Suggestion, Task, limits};
use std::ops::RangeInclusive;

/// The router's choice of an engine, which is never [`Engine::Auto`], and the question's running clock.
#[derive(Clone)]
pub(crate) struct EngineRun {
    pub engine: Engine,
    pub budget: Budget,
}

/// A question that has been checked, before any work on it.
#[derive(Clone)]
pub(crate) struct Question<'a> {
    pub language: &'a TokenLanguage,
    pub task: Task,
    pub text: String,
    pub input: Input,
    pub options: Options,
    pub engine: Engine,
    pub budget: Budget,
    pub ball: Ball,
    /// The radius, unless it is to grow until there is a result.
    pub radius: Option<u32>,
    equal: Vec<(usize, usize)>,
    counts: Vec<(Terminal, RangeInclusive<usize>)>,
}

/// Starts `engine` on the sentences of `problem` within `radius`.
pub(super) fn enumerator<'a>(
    problem: Problem<'a>,
    engine: Engine,
    radius: u32,
    options: &Options,
) -> Box<dyn Enumerator + 'a> {
    match engine {
        Engine::Sat => Box::new(SatSearch::new(problem, radius, &options.sat)),
        Engine::Sample => {
            let (tables, budget) = (problem.tables, problem.budget.clone());
            Box::new(Uniform::new(problem, Box::new(move |word, _| tables.accepts(word, &budget)), options.seed))
        }
        Engine::Chart | Engine::Auto => Box::new(DepthFirst::new(problem, radius)),
    }
}

impl<'a> Question<'a> {
    pub fn new(language: &'a TokenLanguage, text: &str, task: Task, options: &Options, run: EngineRun) -> Result<Self> {
        let EngineRun { engine, budget } = run;
        let radius = if task == Task::Complete { Some(0) } else { options.max_edits };
        // A lexer may take the default mark for a name, unless it is asked for.
        let marked =
            (task == Task::Complete && language.syntax().is_some()).then(|| options.clone().hole(options.hole_mark()));
        let (input, alphabet) =
            (language.tokenise(text, marked.as_ref().unwrap_or(options))?, language.offered(options));
        Stop::within("the input", input.tokens.len(), limits::INPUT_TOKENS, "tokens")?;
        let mut slots: Vec<Slot> = input.tokens.iter().map(InputToken::slot).collect();
        for (slot, token) in slots.iter_mut().zip(&input.tokens) {
            slot.locked |= !token.is_hole() && options.locked.iter().any(|name| language.is_called(text, token, name));
        }

        let hole = |number: usize| {
            let holes = input.tokens.iter().enumerate().filter(|(_, token)| token.is_hole());
            holes.clone().nth(number).map(|(slot, _)| slot).ok_or_else(|| no_such_hole(number, holes.count()))
        };
        let (mut equal, mut counts) = (Vec::new(), Vec::new());
        for constraint in &options.constraints {
            match &constraint.0 {
                Condition::Hole { hole: number, tokens, allowed } => {
                    let named = tokens.iter().map(|name| language.named(name)).collect::<Result<Vec<_>>>()?;
                    let slot = &mut slots[hole(*number)?];
                    let mut fitting: Vec<_> = match &slot.fits {
                        Fits::Among(tokens) => tokens.to_vec(),
                        _ => (0..alphabet).map(Terminal).collect(),
                    };
                    fitting.retain(|token| named.contains(token) == *allowed);
                    (slot.fits, slot.locked) = (Fits::Among(fitting.into()), true);
                }
                Condition::Equal(first, second) => {
                    let pair = [hole(*first)?, hole(*second)?];
                    pair.iter().for_each(|&at| (slots[at].optional, slots[at].locked) = (false, true));
                    equal.push(pair.into());
                }
                Condition::Count(name, times) => counts.push((language.named(name)?, times.clone())),
            }
        }
        let ball = Ball::new(slots, alphabet);
        let moves = radius != Some(0) || ball.optionals > 0;
        if !equal.is_empty() && moves && matches!(options.engine, Engine::Chart | Engine::Sample) {
            return Err(Error::Usage(
                "equal holes need the SAT engine when edits or optional holes can move them".into(),
            ));
        }
        Ok(Self {
            language,
            task,
            text: text.into(),
            input,
            options: options.clone(),
            engine,
            budget,
            ball,
            radius,
            equal,
            counts,
        })
    }

    /// Compiles the language if need be.
    pub fn problem(&self) -> Result<Problem<'a>, Stop> {
        let (tables, mut ball) = (self.language.tables(&self.options, &self.budget)?, self.ball.clone());
        if self.radius != Some(0) {
            let bigrams = self.language.bigrams(tables.form, &self.budget)?;
            ball.find_faults(|left, right| bigrams.allows(left, right));
        }
        Ok(Problem {
            tables,
            ball,
            equal: self.equal.clone(),
            counts: self.counts.clone(),
            budget: self.budget.clone(),
        })
    }

    /// Whether the input is a sentence as it stands.
    pub fn is_valid(&self, problem: &Problem<'_>) -> Result<bool, Stop> {
        if problem.ball.fixed_from > 0 || problem.ball.faults() > 0 {
            return Ok(false);
        }
        let word: Vec<_> = self.ball.slots.iter().filter_map(Slot::token).collect();
        match &self.options.membership {
            _ if !problem.allows(&word) => Ok(false),
            Some(test) => Ok(test(&self.text)),
            None if self.options.judge.as_ref().is_some_and(|judge| !judge(&self.text)) => Ok(false),
            None => problem.tables.accepts(&word, &self.budget),
        }
    }

    /// Whether the input is valid just when the chart has a string at distance 0.
    pub fn is_valid_by_chart(&self, problem: &Problem<'_>) -> bool {
        let is_judged = self.options.membership.is_some() || self.options.judge.is_some();
        problem.ball.fixed_from == 0 && problem.is_context_free() && !is_judged && self.radius != Some(0)
    }

    /// What a parser can say at once, if only the nearest sentence is wanted and any edit is as good as another.
    pub fn nearest_at_once(&self) -> Option<Nearest> {
        let Options { top, ranker, filter, judge, membership, .. } = &self.options;
        let is_judged = ranker.is_some() || filter.is_some() || judge.is_some() || membership.is_some();
        let is_plain = self.radius != Some(0) && !self.has_side_constraints() && self.weights().is_uniform();
        if self.engine != Engine::Chart || *top != Some(1) || is_judged || !is_plain || self.language.syntax().is_some()
        {
            return None;
        }
        let mut input = Vec::with_capacity(self.ball.len());
        for slot in &self.ball.slots {
            input.push(slot.token().filter(|_| !slot.locked)?);
        }
        // A repair that leaves nothing of the input may have to wait for another.
        self.language
            .single_edits()
            .filter(|_| input.len() > 1 && !self.budget.is_spent())?
            .nearest(&input, self.ball.alphabet)
    }

    pub fn search(&self, problem: Problem<'a>, engine: Engine) -> Box<dyn Enumerator + 'a> {
        match engine {
            Engine::Sample => Box::new(self.sampler(problem)),
            _ => enumerator(problem, engine, self.radius.unwrap_or(limits::RADIUS), &self.options),
        }
    }

    pub fn sampler(&self, problem: Problem<'a>) -> Uniform<'a> {
        let (question, tables) = (self.clone(), problem.tables);
        let test: Membership<'a> = Box::new(move |word, distance| match &question.options.membership {
            Some(test) => Ok(question.render(word, distance).is_some_and(|suggestion| test(&suggestion.text))),
            None => tables.accepts(word, &question.budget),
        });
        Uniform::new(problem, test, self.options.seed)
    }

    /// Whether there is a constraint that the slots do not express.
    pub fn has_side_constraints(&self) -> bool {
        !self.equal.is_empty() || !self.counts.is_empty()
    }

    /// Whether there are equal holes whose positions edits or optional holes can change.
    pub fn has_moving_equals(&self) -> bool {
        !self.equal.is_empty() && (self.radius != Some(0) || self.ball.optionals > 0)
    }

    /// A token with several texts that a hole or an edit supplies in `word`, which is within `radius`.
    pub fn token_of_many_texts(&self, word: &[Terminal], radius: u32) -> Option<Terminal> {
        self.language.syntax()?;
        self.ball.align(word, radius)?.1.into_iter().find_map(|step| match step {
            AlignStep::Fill(token) | AlignStep::Replace(token) | AlignStep::Insert(token) => {
                self.language.has_many_texts(token).then_some(token)
            }
            AlignStep::Keep | AlignStep::Delete => None,
        })
    }

    pub fn weights(&self) -> Weights {
        let costs = self.options.costs.iter().filter_map(|(name, cost)| Some((self.language.terminal(name)?, *cost)));
        let state = |offset: usize| self.input.tokens.partition_point(|token| token.range.start < offset);
        if self.radius == Some(0) {
            return Weights::default();
        }
        Weights { costs: costs.collect(), caret: self.options.caret.map(state) }
    }

    fn render(&self, word: &[Terminal], distance: u32) -> Option<Suggestion> {
        let (_, steps) = self.ball.align(word, distance)?;
        self.language.render(&self.text, &self.input.tokens, &Aligned { word, steps: &steps, distance })
    }

    /// The text of an engine's word, unless it is not read back as that word or the judge of a mixture rejects it.
    /// Another spelling might have passed, so a search that loses a word here proves nothing.
    pub fn spell(&self, word: &[Terminal], distance: u32) -> Option<Suggestion> {
        let suggestion = self.render(word, distance)?;
        self.options.judge.as_ref().is_none_or(|judge| judge(&suggestion.text)).then_some(suggestion)
    }

    pub fn passes_filter(&self, suggestion: &Suggestion) -> bool {
        self.options.filter.as_ref().is_none_or(|test| test(&suggestion.text))
    }

    /// The result for an engine's word, if it can be spelt and passes the caller's filter.
    pub fn suggest(&self, word: &[Terminal], distance: u32) -> Option<Suggestion> {
        self.spell(word, distance).filter(|suggestion| self.passes_filter(suggestion))
    }

    /// Ends a search whose words the judge of a mixture goes on rejecting.
    pub fn check_losses(&self, lost_words: usize) -> Result<(), Stop> {
        let most = if self.options.judge.is_some() { limits::REJECTED_WORDS } else { usize::MAX };
        Stop::within("the candidates that another grammar rejects", lost_words, most, "strings")
    }
}
