//! The router: the one place that checks a question's options, picks its solver, and notes what that cannot honour.
//!
//! It logs its choice and the time of each phase at the `info` level of the `log` crate.

use super::Language;
use crate::ask::Condition;
use crate::base::budget::{Budget, Stop};
use crate::base::error::quoted;
use crate::base::porous::{Filler, GapMark};
use crate::exact::solve::EngineRun;
use crate::grammar::cfg::is_space;
use crate::ranked::solve::{ExcerptSearch, WholeRepair};
use crate::{Engine, Error, Options, Result, Solver, Sparsify, Task, limits};

/// The longest text for which an exact engine stands behind the ranked search.
const FALLBACK_BYTES: usize = 2_000;
/// The longest text of a document that is always searched whole.
const SHORT_BYTES: usize = 4 << 10;

/// The kind of a question.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ask {
    Check,
    Parse,
    Next,
    Viable,
    List(Task),
    Count(Task),
    Sample(Task),
    Encode(Task),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    /// The recogniser for text, and the ranked search where it meets an error.
    Ranked,
    /// The solver of gaps in text that a lexer reads.
    TextGaps,
    /// The automaton of a JSON Schema.
    #[cfg(feature = "schema")]
    Schema,
    /// Never [`Engine::Auto`].
    Exact(Engine),
}

/// How one question is answered.
#[derive(Clone)]
pub(super) struct Route {
    pub method: Method,
    /// Its clock, which is already running.
    pub budget: Budget,
    /// Warnings about the options.
    pub notes: Vec<String>,
}

impl Route {
    /// The engine and the clock, for a question that goes to an exact engine.
    pub fn engine_run(&self) -> EngineRun {
        let engine = if let Method::Exact(engine) = self.method { engine } else { Engine::Chart };
        EngineRun { engine, budget: self.budget.clone() }
    }

    /// Logs the warnings, for an answer that has no place for notes.
    pub fn warn(&self) {
        for note in &self.notes {
            log::warn!("{note}");
        }
    }
}

impl Ask {
    fn task(self) -> Option<Task> {
        match self {
            Self::Check | Self::Parse | Self::Next => None,
            Self::Viable => Some(Task::Complete),
            Self::List(task) | Self::Count(task) | Self::Sample(task) | Self::Encode(task) => Some(task),
        }
    }
}

impl Method {
    fn name(self) -> &'static str {
        match self {
            Self::Ranked => "the ranked search",
            Self::TextGaps => "the solver of gaps in text",
            #[cfg(feature = "schema")]
            Self::Schema => "the automaton of the schema",
            Self::Exact(Engine::Sat) => "the SAT engine",
            Self::Exact(Engine::Sample) => "the sampling engine",
            Self::Exact(_) => "the chart engine",
        }
    }
}

impl Language {
    pub(super) fn route(&self, ask: Ask, text: &str, options: &Options) -> Result<Route> {
        let budget = options.budget();
        let (method, reason) = match self.reason_to_be_exact(ask, options) {
            #[cfg(feature = "schema")]
            _ if self.fills_by_schema(ask, text, options) => (Method::Schema, "a schema decides what fits"),
            _ if self.fills_text(ask, text, options) => (Method::TextGaps, "a lexer reads the text around a gap"),
            None => (Method::Ranked, "the language has a lexer, and the best few answers are wanted"),
            Some(reason) => (Method::Exact(self.exact_engine(ask, text, options, &budget)), reason),
        };
        validate(ask, method, text, options)?;
        match ask {
            Ask::Parse => log::info!("{}: the parser for trees", self.name()),
            _ => log::info!("{}: {}, since {reason}", self.name(), method.name()),
        }
        let mut notes = self.unknown_names(text, options);
        notes.extend(self.unused_options(ask, method, options));
        Ok(Route { method, budget, notes })
    }

    /// The exact engine that works for another question, which has been routed already.
    pub(super) fn engine_run(&self, ask: Ask, text: &str, options: &Options, budget: &Budget) -> EngineRun {
        let engine = self.exact_engine(ask, text, options, budget);
        log::info!("{}: {} works on its tokens", self.name(), Method::Exact(engine).name());
        EngineRun { engine, budget: budget.clone() }
    }

    /// Whether an exact engine may go on where the ranked search finds too little in `text`. Under a schema the
    /// nearest sentence is no fallback: it may drop any value that is in the way.
    pub(super) fn falls_back(&self, text: &str) -> bool {
        text.len() <= FALLBACK_BYTES && !self.has_schema()
    }

    /// The search for a document's repairs, unless they may depend on any part of `text`.
    pub(super) fn by_excerpts<'a>(
        &'a self,
        text: &str,
        options: &Options,
        repair: WholeRepair<'a>,
    ) -> Result<Option<ExcerptSearch<'a>>> {
        let Ok(language) = self.text_language("an excerpt") else { return Ok(None) };
        let syntax = &*language.syntax;
        let sees_all = !options.constraints.is_empty()
            || options.filter.is_some()
            || options.ranker.is_some()
            || !options.symbols.is_empty()
            || !syntax.functions.is_empty();
        if sees_all || text.len() <= SHORT_BYTES {
            return Ok(None);
        }
        let Route { method, budget, .. } = self.route(Ask::List(Task::Repair), text, options)?;
        Ok((method == Method::Ranked).then_some(ExcerptSearch { syntax, repair, budget }))
    }

    /// The route of a question about gaps in a document that gets only an excerpt of `text`, if it does.
    pub(super) fn gaps_by_excerpts(&self, ask: Ask, text: &str, options: &Options) -> Result<Option<Route>> {
        let sees_all = !options.constraints.is_empty() || options.filter.is_some() || self.mixture().is_some();
        if sees_all || text.len() <= SHORT_BYTES || !self.fills_text(ask, text, options) {
            return Ok(None);
        }
        let route = self.route(ask, text, options)?;
        Ok(self.expanded(text, options, &route.budget).is_none().then_some(route))
    }

    /// Whether the question is about gaps that may cut through a lexer's tokens. A caret is such a gap.
    fn fills_text(&self, ask: Ask, text: &str, options: &Options) -> bool {
        let has_gaps = || options.engine == Engine::Auto && options.has_gaps(text);
        let is_about_gaps = match ask {
            Ask::Next => true,
            Ask::Viable | Ask::Sample(Task::Complete) => has_gaps(),
            Ask::List(Task::Complete) => options.top.is_some() && has_gaps(),
            _ => false,
        };
        is_about_gaps && self.reads_free_text()
    }

    /// Why the ranked search cannot answer, if it cannot.
    pub(super) fn reason_to_be_exact(&self, ask: Ask, options: &Options) -> Option<&'static str> {
        if options.engine != Engine::Auto {
            Some("it was asked for")
        } else if !self.reads_free_text() {
            Some("the grammar has no lexer")
        } else if !matches!(ask, Ask::Check | Ask::List(_)) {
            Some("the question is about all sentences")
        } else if ask != Ask::Check && options.top.is_none() {
            Some("every result is wanted")
        } else {
            None
        }
    }

    /// The engine that was asked for; else the chart if it decides the question alone, and SAT if not.
    fn exact_engine(&self, ask: Ask, text: &str, options: &Options, budget: &Budget) -> Engine {
        if ask.task().is_none() {
            return Engine::Chart;
        }
        if options.engine != Engine::Auto {
            return options.engine;
        }
        let spans_holes = options.constraints.iter().any(|constraint| !matches!(constraint.0, Condition::Hole { .. }));
        let is_rule = |gap: &GapMark| matches!(gap.filler, Filler::Rule(_));
        let has_rule =
            ask.task() == Some(Task::Complete) && options.porous(text).is_ok_and(|text| text.gaps.iter().any(is_rule));
        // If compiling runs out of time, so will any engine, at once.
        let is_context_free = self.mixture().is_some_and(|mixture| !mixture.shares_lexer)
            || self.tokens().tables(options, budget).map_or(true, |tables| tables.form.is_context_free);
        if is_context_free && !spans_holes && !has_rule { Engine::Chart } else { Engine::Sat }
    }

    /// Warnings of locks and costs that name nothing, and of a model that does not fit.
    fn unknown_names(&self, text: &str, options: &Options) -> Vec<String> {
        let mut notes = Vec::new();
        let mut unknown = |name: &str, effect: &str| {
            notes.push(format!("{} is not a token of {}, so {effect} does nothing", quoted(name), self.name()));
        };
        for name in &options.locked {
            let is_typed = || text.contains(name.as_str());
            if !self.has_terminal(name) && !is_typed() {
                unknown(name, "locking it");
            }
        }
        for (name, _) in &options.costs {
            if !self.has_terminal(name) {
                unknown(name, "its cost");
            }
        }
        if self.0.about.text.as_ref().is_some_and(|language| language.has_foreign_model()) {
            notes.push(format!("the model seems to be trained for another language than {}", self.name()));
        }
        notes
    }

    fn has_terminal(&self, name: &str) -> bool {
        let is_called = |language: &Language| {
            language.0.about.text.as_ref().is_some_and(|text| text.syntax.kinds_called(name).next().is_some())
        };
        self.tokens().terminal(name).is_some() || is_called(self)
    }

    /// A warning for each option that is set and that `method` has no use for.
    ///
    /// Checking, parsing and the next tokens get none: a document asks those under the options of its searches.
    fn unused_options(&self, ask: Ask, method: Method, options: &Options) -> Vec<String> {
        let Some(task) = ask.task() else { return Vec::new() };
        let is_ranked = method == Method::Ranked;
        let has_model = is_ranked || method == Method::TextGaps;
        let is_sat = method == Method::Exact(Engine::Sat);
        let is_sampler = method == Method::Exact(Engine::Sample);
        let is_list = matches!(ask, Ask::List(_));
        let is_encode = matches!(ask, Ask::Encode(_));
        let solver = method.name();
        let mut notes = Vec::new();
        let mut note = |is_unused: bool, option: &str, user: &str| {
            if is_unused {
                notes.push(format!("the option `{option}` does not apply to {user}, and was not used"));
            }
        };

        let sat = &options.sat;
        note((sat.solver != Solver::default() || sat.backend.is_some()) && !is_sat, "solver", solver);
        note(sat.sparsify != Sparsify::default() && !is_sat && !is_encode, "sparsify", solver);
        note(options.seed != 0 && !is_sampler && !matches!(ask, Ask::Sample(_)), "seed", solver);
        note(options.adaptive && !is_sampler, "adaptive", solver);
        note(options.adaptive && is_sampler && options.minimal, "adaptive", "minimal repairs");
        note(!options.symbols.is_empty() && !has_model, "symbols", solver);
        note(options.min_confidence > 0.0 && !is_ranked, "min-confidence", solver);
        note(self.0.about.has_callers_model && !has_model, "model", solver);
        note(options.stubs && self.has_lexer(), "stubs", "a language with a lexer");

        note(options.gap.is_some() && task == Task::Repair, "gap", "repair");
        note(options.max_length.is_some() && task == Task::Repair, "max-length", "repair");

        let weighs = [(!options.costs.is_empty(), "cost"), (options.caret.is_some(), "caret")];
        if task == Task::Complete {
            let edits = [
                (options.max_edits > Some(0), "max-edits"),
                (options.minimal, "minimal"),
                (!options.locked.is_empty(), "lock"),
            ];
            for (is_set, option) in edits.into_iter().chain(weighs) {
                note(is_set, option, "completion");
            }
        } else if !is_list {
            for (is_set, option) in weighs {
                note(is_set, option, "results without an order");
            }
        }
        note(options.ranker.is_some() && !is_list, "ranker", "results without an order");
        note(options.filter.is_some() && is_encode, "filter", "a formula");
        note(options.minimal && task == Task::Repair && is_encode, "minimal", "a formula");
        notes
    }
}

/// Refuses what no solver could take, and an input that is too large for this one.
fn validate(ask: Ask, method: Method, text: &str, options: &Options) -> Result<()> {
    let most_bytes = if method == Method::Ranked { limits::TEXT_BYTES } else { limits::INPUT_BYTES };
    Stop::within("the input", text.len(), most_bytes, "bytes")?;
    if ask.task() == Some(Task::Repair) {
        Stop::within("the radius", options.max_edits.unwrap_or(0) as usize, limits::RADIUS as usize, "edits")?;
    }
    if !(0.0..=1.0).contains(&options.min_confidence) {
        return Err(Error::Usage(format!("a confidence is a number from 0 to 1, not {}", options.min_confidence)));
    }
    if options.gap.as_deref() == Some("") {
        return Err(Error::Usage("the mark of a gap must not be empty".into()));
    }
    if options.gap.as_deref().is_some_and(|mark| mark == options.hole.as_deref().unwrap_or_default()) {
        return Err(Error::Usage("a gap and a hole cannot have the same mark".into()));
    }
    // The ranked search takes an empty mark to mean that nothing is a hole.
    let hole = options.hole_mark();
    if matches!(method, Method::Exact(_)) && (hole.is_empty() || hole.contains(is_space)) {
        return Err(Error::Usage(format!("the hole mark {hole:?} must be one word")));
    }
    Ok(())
}
