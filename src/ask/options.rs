//! The options of a question.

use super::{Constraint, SatBackend, SatSettings, Solver, Sparsify};
use crate::base::budget::{Budget, Cancel, Clock, Stop};
use crate::base::porous::PorousText;
use crate::patch::Ranker;
use crate::syntax::Syntax;
use crate::syntax::lex::Holes;
use std::sync::Arc;
use std::time::Duration;

/// The method that answers a question.
///
/// ```
/// use spackle::{Engine, Language, Options, Solver};
///
/// let dyck = Language::builtin("dyck2")?;
/// for engine in [Engine::Chart, Engine::Sat, Engine::Sample] {
///     let options = Options::new().engine(engine).solver(Solver::Varisat).all();
///     assert_eq!(dyck.complete("_ _", &options)?.results.len(), 2);
/// }
/// # Ok::<(), spackle::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// The fastest exact engine that can answer; for the best few repairs of text with a lexer, the ranked search.
    #[default]
    Auto,
    /// The bit-parallel chart.
    Chart,
    /// The SAT encoding.
    Sat,
    /// A walk over the Levenshtein ball that tests each string.
    Sample,
}

/// Which strings a count, a sample or an encoding is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Task {
    /// The sentences that fill the input's holes.
    Complete,
    /// The sentences within the radius of the input.
    Repair,
}

pub(crate) type Filter = Arc<dyn Fn(&str) -> bool + Send + Sync>;

/// How a question is answered. Each method sets one option and returns the whole.
///
/// ```
/// use spackle::{Language, Options};
///
/// let options = Options::new().top(2).max_edits(1).timeout(std::time::Duration::from_secs(60));
/// assert_eq!(Language::builtin("dyck2")?.repair("( [ )", &options)?.results.len(), 2);
/// # Ok::<(), spackle::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Options {
    pub(crate) top: Option<usize>,
    pub(crate) max_edits: Option<u32>,
    pub(crate) engine: Engine,
    pub(crate) timeout: Option<Duration>,
    pub(crate) clock: Option<Clock>,
    pub(crate) cancel: Option<Cancel>,
    pub(crate) hole: Option<String>,
    pub(crate) gap: Option<String>,
    pub(crate) max_length: Option<usize>,
    pub(crate) caret: Option<usize>,
    pub(crate) minimal: bool,
    pub(crate) costs: Vec<(String, u32)>,
    pub(crate) locked: Vec<String>,
    pub(crate) symbols: Vec<String>,
    pub(crate) ranker: Option<Arc<dyn Ranker>>,
    pub(crate) filter: Option<Filter>,
    pub(crate) sat: SatSettings,
    pub(crate) stubs: bool,
    pub(crate) seed: u64,
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) adaptive: bool,
    pub(crate) portable: bool,
    pub(crate) force: bool,
    pub(crate) min_confidence: f64,
    pub(crate) cautious: bool,
    /// Whether the text's directives, macros and declarations have been seen to, so that the grammar alone reads it.
    pub(crate) is_preprocessed: bool,
    /// The test that stands in for a grammar.
    pub(crate) membership: Option<Filter>,
    /// The test of a mixture, for which an exact engine searches one of its operands.
    pub(crate) judge: Option<Filter>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            top: Some(10),
            max_edits: None,
            engine: Engine::Auto,
            timeout: None,
            clock: None,
            cancel: None,
            hole: None,
            gap: None,
            max_length: None,
            caret: None,
            minimal: false,
            costs: Vec::new(),
            locked: Vec::new(),
            symbols: Vec::new(),
            ranker: None,
            filter: None,
            sat: SatSettings::default(),
            stubs: false,
            seed: 0,
            constraints: Vec::new(),
            adaptive: false,
            portable: false,
            force: false,
            min_confidence: 0.0,
            cautious: false,
            is_preprocessed: false,
            membership: None,
            judge: None,
        }
    }
}

impl Options {
    /// The defaults: ten results, the automatic engine and radius, no deadline.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks for at most `count` results.
    pub fn top(self, count: usize) -> Self {
        Self { top: Some(count), ..self }
    }

    /// Asks for every result.
    pub fn all(self) -> Self {
        Self { top: None, ..self }
    }

    /// Sets the radius of a repair. Without it the radius grows until a repair exists, and then by one more edit.
    pub fn max_edits(self, edits: u32) -> Self {
        Self { max_edits: Some(edits), ..self }
    }

    /// Chooses the engine.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Limits the time of each question. On expiry it returns the results so far, marked as not exhaustive.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Measures time by `now`, which gives the time since any fixed moment. The target `wasm32-unknown-unknown` has no
    /// clock of its own, so there a deadline needs this.
    pub fn clock(self, now: fn() -> Duration) -> Self {
        Self { clock: Some(now), ..self }
    }

    /// Lets `cancel` end the question as a deadline would.
    pub fn cancel(self, cancel: Cancel) -> Self {
        Self { cancel: Some(cancel), ..self }
    }

    /// Marks holes with `mark` instead of `_`. The mark followed by `?` is one token or none.
    ///
    /// ```
    /// use spackle::{Language, Options};
    ///
    /// let answer = Language::builtin("python")?.complete("for _ @@ xs: pass", &Options::new().hole("@@"))?;
    /// assert_eq!(answer.results[0].text, "for _ in xs: pass");
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn hole(self, mark: impl Into<String>) -> Self {
        Self { hole: Some(mark.into()), ..self }
    }

    /// Makes `mark` stand for any text: of any length, also none, and beginning or ending inside a token.
    /// `mark<rule>` is a text of that rule, and `mark<>` is the same as `mark`. There is no default mark, and an empty
    /// one is an [`Error::Usage`](crate::Error::Usage). Repairs have no gaps.
    pub fn gap(self, mark: impl Into<String>) -> Self {
        Self { gap: Some(mark.into()), ..self }
    }

    /// Lets each [gap](Self::gap) take at most `tokens` tokens. A count needs this, and so does [`all`](Self::all).
    pub fn max_length(self, tokens: usize) -> Self {
        Self { max_length: Some(tokens), ..self }
    }

    /// Favours edits near this byte offset of the input.
    ///
    /// ```
    /// use spackle::{Language, Options};
    ///
    /// let answer = Language::builtin("python")?.repair("f(g(a, b, c)", &Options::new().caret(5))?;
    /// assert_eq!(answer.results[0].text, "f(g(a), b, c)");
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn caret(self, offset: usize) -> Self {
        Self { caret: Some(offset), ..self }
    }

    /// Keeps only the repairs that have no valid proper sub-patch.
    ///
    /// ```
    /// use spackle::{Language, Options};
    ///
    /// let dyck = Language::builtin("dyck2")?;
    /// let answer = dyck.repair("( [ )", &Options::new().max_edits(3).minimal(true).all())?;
    /// assert!(answer.results.iter().all(|result| result.text != "( [ ] ) ( )"));
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn minimal(self, minimal: bool) -> Self {
        Self { minimal, ..self }
    }

    /// Makes an edit of `token` weigh `cost` instead of 1 in the order of results. Distances stay as they are.
    ///
    /// ```
    /// use spackle::{Language, Options};
    ///
    /// let dyck = Language::builtin("dyck2")?;
    /// assert_eq!(dyck.repair("( [ )", &Options::new().cost("]", 5))?.results[0].text, "( )");
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn cost(mut self, token: impl Into<String>, cost: u32) -> Self {
        self.costs.push((token.into(), cost));
        self
    }

    /// Keeps each `token` of the input as it is. It names a terminal, or is the text of a token.
    ///
    /// ```
    /// use spackle::{Language, Options};
    ///
    /// let dyck = Language::builtin("dyck2")?;
    /// let answer = dyck.repair("( [ )", &Options::new().lock("["))?;
    /// assert!(answer.results.iter().all(|result| result.text.contains('[')));
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn lock(mut self, token: impl Into<String>) -> Self {
        self.locked.push(token.into());
        self
    }

    /// Adds names that exist where the text is used, such as columns or functions, as targets for misspelt ones.
    ///
    /// ```
    /// use spackle::{Language, Options};
    ///
    /// let answer = Language::builtin("excel")?.repair("=SUM(Revenu", &Options::new().symbols(["Revenue"]))?;
    /// assert_eq!(answer.results[0].text, "=SUM(Revenue)");
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn symbols(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.symbols.extend(names.into_iter().map(Into::into));
        self
    }

    /// Orders the results by the caller's own ranker.
    pub fn ranker(self, ranker: impl Ranker + 'static) -> Self {
        Self { ranker: Some(Arc::new(ranker)), ..self }
    }

    /// Keeps only the results whose text passes `test`, such as a real compiler.
    ///
    /// ```
    /// use spackle::{Language, Options};
    ///
    /// let dyck = Language::builtin("dyck2")?;
    /// let answer = dyck.complete("_ _", &Options::new().filter(|text| text.contains('[')))?;
    /// assert_eq!(answer.results.len(), 1);
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn filter(self, test: impl Fn(&str) -> bool + Send + Sync + 'static) -> Self {
        Self { filter: Some(Arc::new(test)), ..self }
    }

    /// Chooses one of the built-in SAT solvers.
    pub fn solver(self, solver: Solver) -> Self {
        Self { sat: SatSettings { solver, backend: None, ..self.sat }, ..self }
    }

    /// Solves formulas with the caller's own SAT solver. `make` is called once for each formula.
    pub fn backend<B: SatBackend + 'static>(self, make: impl Fn() -> B + Send + Sync + 'static) -> Self {
        Self { sat: SatSettings { backend: Some(Arc::new(move || Box::new(make()))), ..self.sat }, ..self }
    }

    /// Chooses the passes that thin out the SAT formula. They change its size and never its answers.
    pub fn sparsify(self, sparsify: Sparsify) -> Self {
        Self { sat: SatSettings { sparsify, ..self.sat }, ..self }
    }

    /// Lets results hold new stubs such as `<X>`. Those of the input are always accepted.
    ///
    /// ```
    /// use spackle::{Language, Options};
    ///
    /// let answer = Language::from_cfg("S -> a | ( S )")?.complete("( _ )", &Options::new().stubs(true))?;
    /// assert!(answer.results.iter().any(|result| result.text == "( <S> )"));
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn stubs(self, stubs: bool) -> Self {
        Self { stubs, ..self }
    }

    /// Seeds sampling. One seed always gives the same results.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Adds a condition that every result must meet.
    pub fn constraint(mut self, constraint: Constraint) -> Self {
        self.constraints.push(constraint);
        self
    }

    /// Makes the sampler also try variations of the repairs that it has found. It then finds distant repairs far
    /// sooner, but no longer the nearest first.
    pub fn adaptive(self, adaptive: bool) -> Self {
        Self { adaptive, ..self }
    }

    /// Keeps the chart off the vector instructions that it would pick at run time. The answers are the same.
    pub fn portable(self, portable: bool) -> Self {
        Self { portable, ..self }
    }

    /// Leaves out the results and fixes whose [confidence](crate::Suggestion::confidence) is below `least`.
    pub fn min_confidence(self, least: f64) -> Self {
        Self { min_confidence: least, ..self }
    }

    /// Whether the best repair is read once more as a whole, for a caller who will write it unseen. Its confidence is
    /// lowered, with a note, if its brackets do not stand as its indentation says, if it doubles a key, or if a string
    /// has swallowed its neighbour. Those are the signs of damage that no ranking knows, such as a lost line.
    ///
    /// ```
    /// use spackle::{Language, Options};
    ///
    /// let doubled_line = "{\n  \"a\": 1\n  \"a\": 1\n  \"a\": 2\n}\n";
    /// let answer = Language::builtin("json")?.repair(doubled_line, &Options::new().cautious(true))?;
    /// assert!(answer.results[0].confidence() < Some(0.9));
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn cautious(mut self, cautious: bool) -> Self {
        self.cautious = cautious;
        self
    }

    /// Goes on through a long text that is [foreign](crate::Answer::foreign), however slow that is. By default the
    /// search stops there, with no result.
    pub fn force(self, force: bool) -> Self {
        Self { force, ..self }
    }

    pub(crate) fn hole_mark(&self) -> &str {
        self.hole.as_deref().unwrap_or("_")
    }

    /// What is a hole in a text of `syntax`. Where the default mark is a token of it, only completion takes it as one.
    pub(crate) fn holes(&self, syntax: &Syntax, task: Option<Task>) -> Holes<'_> {
        let mark = self.hole_mark();
        let is_hole = self.hole.is_some() || task == Some(Task::Complete) || !syntax.lexer.can_read(mark);
        Holes(is_hole.then_some(mark).filter(|mark| !mark.is_empty()))
    }

    pub(crate) fn has_gaps(&self, text: &str) -> bool {
        self.gap.as_deref().is_some_and(|mark| !mark.is_empty() && text.contains(mark))
    }

    /// `text` with its gaps, of which it may have none.
    pub(crate) fn porous<'a>(&self, text: &'a str) -> Result<PorousText<'a>, Stop> {
        match self.gap.as_deref().filter(|mark| !mark.is_empty()) {
            Some(mark) => PorousText::new(text, mark),
            None => Ok(PorousText { text, gaps: Vec::new() }),
        }
    }

    /// These options for a caret, at which any length of text may be typed.
    pub(crate) fn without_max_length(&self) -> Self {
        Self { max_length: None, ..self.clone() }
    }

    /// Starts the clock of one question.
    pub(crate) fn budget(&self) -> Budget {
        Budget::start(self.timeout, self.clock, self.cancel.clone())
    }
}
