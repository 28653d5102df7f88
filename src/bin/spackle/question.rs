//! From flags to calls of the library: the questions, their options and their replies.

use crate::constraints::ConstraintArgs;
use crate::exit::{Exit, Failure, guarded};
use crate::lines::LineIndex;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, value_parser};
use serde::Serialize;
use spackle::{
    Answer, Count, Engine, Language, Next, NextState, Options, Parse, Solver, Sparsify, Status, Suggestion, Task,
};
use std::borrow::Cow;
use std::ops::Range;
use std::path::PathBuf;
use std::time::Duration;

#[derive(Args)]
#[command(next_help_heading = "Search")]
pub struct SearchArgs {
    /// How many results [default: 10, or fewer for a person when the first is sure; for `parse`, 1]
    #[arg(short = 'k', long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    pub top: Option<u64>,

    /// Every result, printed as it is found
    #[arg(long, conflicts_with = "top")]
    pub all: bool,

    /// Neither list nor write a result whose confidence is below P, a number from 0 to 1
    #[arg(long, value_name = "P", value_parser = crate::report::confidence::parse, overrides_with = "min_confidence")]
    min_confidence: Option<f64>,

    /// The radius of a repair [default: the least that has one, and one more]
    #[arg(short = 'd', long, value_name = "D")]
    pub max_edits: Option<u32>,

    /// Time for each input, such as 250ms or 60s; then the results so far are given
    #[arg(long, value_name = "TIME", value_parser = duration)]
    pub timeout: Option<Duration>,

    /// The mark of a hole, for languages in which `_` is a name [default: _]
    #[arg(long, value_name = "MARK", value_parser = hole, allow_hyphen_values = true)]
    hole: Option<String>,

    /// The mark of a gap, which is any text, also none; MARK<rule> is a text of that rule
    #[arg(long, value_name = "MARK", value_parser = hole, allow_hyphen_values = true)]
    pub gap: Option<String>,

    /// The most tokens that a gap takes; `count` and --all need it
    #[arg(long, value_name = "N")]
    max_length: Option<usize>,

    /// Offer stubs such as `<S>` in results
    #[arg(long)]
    stubs: bool,

    /// Only repairs that have no valid proper sub-patch
    #[arg(long)]
    minimal: bool,

    /// A byte offset or LINE:COLUMN: where `next` looks, and where `repair` prefers to edit
    #[arg(long, value_name = "PLACE", value_parser = Caret::parse)]
    pub caret: Option<Caret>,

    /// Make an edit of TOKEN weigh N instead of 1; may be repeated
    #[arg(long, value_name = "TOKEN=N", value_parser = cost, allow_hyphen_values = true)]
    cost: Vec<(String, u32)>,

    /// Never delete or replace TOKEN; may be repeated
    #[arg(long, value_name = "TOKEN", allow_hyphen_values = true)]
    lock: Vec<String>,

    /// Names that exist, such as columns, as targets for misspelt ones
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    symbols: Vec<String>,

    /// The same, from a file with one name a line
    #[arg(long, value_name = "FILE")]
    symbols_file: Option<PathBuf>,

    /// The seed of `sample` and of the sampling engine
    #[arg(long, value_name = "N")]
    seed: Option<u64>,

    /// The method; `auto` is the ranked search, which is not exact, for the best few results in a language with a
    /// lexer, and otherwise the fastest exact engine
    #[arg(long, default_value = "auto", help_heading = "Engines", value_parser = one_of(ENGINES))]
    engine: Engine,

    /// The SAT back end
    #[arg(long, default_value = "batsat", help_heading = "Engines", value_parser = one_of(SOLVERS))]
    solver: Solver,

    /// The passes that shrink the SAT formula: all, none, or a list of their names
    #[arg(long, value_name = "PASS,...", help_heading = "Engines")]
    sparsify: Option<Sparsify>,

    /// Let the sampling engine learn from the repairs that it has found
    #[arg(long, help_heading = "Engines")]
    adaptive: bool,

    #[command(flatten)]
    constraints: ConstraintArgs,

    /// A copy of `--force`, which only the questions that can change a file take.
    #[arg(skip)]
    pub force: bool,
}

pub const ENGINES: &[(&str, Engine)] =
    &[("auto", Engine::Auto), ("chart", Engine::Chart), ("sat", Engine::Sat), ("sample", Engine::Sample)];
pub const SOLVERS: &[(&str, Solver)] =
    &[("batsat", Solver::Batsat), ("varisat", Solver::Varisat), ("splr", Solver::Splr)];

#[derive(Args)]
pub struct TaskArgs {
    /// Which results are meant [default: completions if the input has holes or gaps and -d is not given, else repairs]
    #[arg(long, help_heading = "Search", value_parser = one_of(&[("complete", Task::Complete), ("repair", Task::Repair)]))]
    pub task: Option<Task>,
}

/// Parses the name of a value of one of the library's types.
pub fn one_of<T: Copy + Send + Sync>(choices: &'static [(&str, T)]) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0))
        .try_map(|name| choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or("unknown value"))
}

pub fn duration(text: &str) -> Result<Duration, String> {
    humantime::parse_duration(text).map_err(|_| "expected a time with its unit, such as 250ms or 60s".into())
}

pub fn hole(mark: &str) -> Result<String, &'static str> {
    if mark.is_empty() || mark.contains(char::is_whitespace) {
        Err("expected a mark without spaces")
    } else {
        Ok(mark.into())
    }
}

fn cost(text: &str) -> Result<(String, u32), &'static str> {
    let parts = text.rsplit_once('=').filter(|(token, _)| !token.is_empty());
    parts.and_then(|(token, cost)| Some((token.into(), cost.parse().ok()?))).ok_or("expected TOKEN=N, such as ')=3'")
}

impl SearchArgs {
    /// Undoes the flag with this long name, if it is one of these.
    pub fn forget(&mut self, flag: &str) {
        match flag {
            "top" => self.top = None,
            "all" => self.all = false,
            "max-edits" => self.max_edits = None,
            "min-confidence" => self.min_confidence = None,
            "gap" => self.gap = None,
            "max-length" => self.max_length = None,
            "minimal" => self.minimal = false,
            "caret" => self.caret = None,
            "cost" => self.cost.clear(),
            "lock" => self.lock.clear(),
            "symbols" => self.symbols.clear(),
            "symbols-file" => self.symbols_file = None,
            "seed" => self.seed = None,
            "engine" => self.engine = Engine::default(),
            "solver" => self.solver = Solver::default(),
            "sparsify" => self.sparsify = None,
            "adaptive" => self.adaptive = false,
            _ => self.constraints.forget(flag),
        }
    }

    pub fn options(&self) -> Result<Options, Failure> {
        let mut options = Options::new().engine(self.engine).solver(self.solver).adaptive(self.adaptive);
        options = options.stubs(self.stubs).minimal(self.minimal).symbols(&self.symbols).force(self.force);
        options = self.top.into_iter().fold(options, |o, top| o.top(top.try_into().unwrap_or(usize::MAX)));
        options = self.max_edits.into_iter().fold(options, Options::max_edits);
        options = self.min_confidence.into_iter().fold(options, Options::min_confidence);
        options = self.timeout.into_iter().fold(options, Options::timeout);
        options = self.hole.iter().fold(options, Options::hole);
        options = self.gap.iter().fold(options, Options::gap);
        options = self.max_length.into_iter().fold(options, Options::max_length);
        options = self.seed.into_iter().fold(options, Options::seed);
        options = self.sparsify.into_iter().fold(options, Options::sparsify);
        options = self.constraints.added_to(options);
        options = self.lock.iter().fold(options, Options::lock);
        options = self.cost.iter().fold(options, |o, (token, cost)| o.cost(token, *cost));
        if let Some(path) = &self.symbols_file {
            let names = spackle::source::read(path, None)?;
            options = options.symbols(names.text().split(['\r', '\n']).map(str::trim).filter(|name| !name.is_empty()));
        }
        Ok(if self.all { options.all() } else { options })
    }

    fn wants_many(&self) -> bool {
        self.all || self.top > Some(1000)
    }

    /// One tree unless more are asked for. Many trees take longer to print than to find, so time is left for that.
    fn for_trees(&self, options: &Options) -> Options {
        match self.timeout {
            Some(timeout) if self.wants_many() => options.clone().timeout(timeout / 5),
            _ if self.all || self.top.is_some() => options.clone(),
            _ => options.clone().top(1),
        }
    }

    /// The task that was named, or else the one that `text` calls for, in which `gap` marks a gap.
    fn task(&self, named: Option<Task>, text: &str, gap: Option<&str>) -> Task {
        let is_porous =
            || has_hole(text, self.hole.as_deref().unwrap_or("_")) || gap.is_some_and(|mark| text.contains(mark));
        named.unwrap_or_else(|| if self.max_edits.is_none() && is_porous() { Task::Complete } else { Task::Repair })
    }
}

/// Where `mark` stands in `text` other than as a part of a name, with the `?` that may follow it.
pub fn holes(text: &str, mark: &str) -> impl Iterator<Item = Range<usize>> {
    let in_name = |c: char| c.is_alphanumeric() || c == '_';
    text.match_indices(mark).filter_map(move |(start, _)| {
        let (before, after) = (&text[..start], &text[start + mark.len()..]);
        let joined = (mark.starts_with(in_name) && before.ends_with(in_name))
            || (mark.ends_with(in_name) && after.starts_with(in_name));
        (!joined).then(|| start..start + mark.len() + usize::from(after.starts_with('?')))
    })
}

pub fn has_hole(text: &str, mark: &str) -> bool {
    holes(text, mark).next().is_some()
}

#[derive(Clone, Copy, Debug)]
pub enum Caret {
    Offset(usize),
    /// A line and a column in characters, both from 0.
    Place(usize, usize),
}

impl Caret {
    fn parse(text: &str) -> Result<Self, &'static str> {
        let from_one = |number: &str| number.parse::<usize>().ok()?.checked_sub(1);
        let caret = match text.split_once(':') {
            Some((line, column)) => {
                from_one(line).zip(from_one(column)).map(|(line, column)| Self::Place(line, column))
            }
            None => text.parse().ok().map(Self::Offset),
        };
        caret.ok_or("expected a byte offset from 0, or LINE:COLUMN from 1")
    }

    pub fn offset(self, text: &str) -> Result<usize, Failure> {
        match self {
            Self::Place(line, column) => Ok(LineIndex::new(text).offset(line, column, |_| 1)),
            Self::Offset(offset) if text.is_char_boundary(offset) => Ok(offset),
            Self::Offset(offset) => {
                let fault = if offset > text.len() { "past the end of the input" } else { "inside a character" };
                Err(Failure::usage(format!("the caret at byte {offset} is {fault}")))
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum QuestionKind {
    Check,
    Parse,
    Complete,
    Repair,
    Count(Option<Task>),
    Sample(Option<Task>),
    Next,
    Encode(Option<Task>),
}

fn placed<'a>(options: &'a Options, caret: Option<usize>) -> Cow<'a, Options> {
    caret.map_or(Cow::Borrowed(options), |caret| Cow::Owned(options.clone().caret(caret)))
}

impl QuestionKind {
    /// This question, with the task that `text` calls for if none was named. `gap` is the mark of its gaps.
    pub fn about(self, text: &str, gap: Option<&str>, search: &SearchArgs) -> Self {
        match self {
            Self::Count(task) => Self::Count(Some(search.task(task, text, gap))),
            Self::Sample(task) => Self::Sample(Some(search.task(task, text, gap))),
            other => other,
        }
    }

    /// Whether it can give its results one by one.
    pub fn lists(self) -> bool {
        matches!(self, Self::Complete | Self::Repair)
    }

    /// Whether so many results are wanted that each is written as it is found.
    pub fn streams(self, search: &SearchArgs) -> bool {
        self.lists() && search.wants_many()
    }

    /// Hands over each result of a question that [lists](Self::lists) them. The reply holds the rest of the answer.
    pub fn stream(
        self,
        language: &Language,
        text: &str,
        caret: Option<Caret>,
        options: &Options,
        mut each: impl FnMut(&Suggestion) -> Result<(), Failure>,
    ) -> Result<Reply, Failure> {
        let options = placed(options, caret.map(|caret| caret.offset(text)).transpose()?);
        guarded(|| {
            let mut results = match self {
                Self::Complete => language.completions(text, &options)?,
                _ => language.repairs(text, &options)?,
            };
            results.by_ref().try_for_each(|result| each(&result))?;
            Ok(Reply::Answer(results.finish()))
        })
    }

    pub fn ask(
        self,
        language: &Language,
        text: &str,
        caret: Option<Caret>,
        options: &Options,
        search: &SearchArgs,
    ) -> Result<Reply, Failure> {
        let caret = caret.map(|caret| caret.offset(text)).transpose()?;
        let options = &*placed(options, caret);
        let task_of = |named| search.task(named, text, search.gap.as_deref());
        guarded(|| {
            Ok(match self {
                Self::Check => Reply::Answer(language.check(text, options)?),
                Self::Complete => Reply::Answer(language.complete(text, options)?),
                Self::Repair => Reply::Answer(language.repair(text, options)?),
                Self::Sample(task) => Reply::Answer(language.sample(text, task_of(task), options)?),
                Self::Parse => Reply::Parse { parse: language.parse(text, &search.for_trees(options))?, results: [] },
                Self::Count(task) => Reply::count(&language.count(text, task_of(task), options)?)?,
                Self::Next => Reply::next(language.next(text, caret.unwrap_or(text.len()), options)?),
                Self::Encode(task) => {
                    let dimacs = language.encode(text, task_of(task), options)?.dimacs();
                    Reply::Formula { head: Head::new(true, true), dimacs }
                }
            })
        })
    }
}

/// What a count is that is not one of texts.
const SEQUENCES: &str =
    "this counts sequences of whole tokens, not texts: a name or a number counts once, in any spelling";

/// The reply to a question. It serialises to the object of `--json` and `--batch`.
#[derive(Serialize)]
#[serde(untagged)]
pub enum Reply {
    Answer(Answer),
    Parse {
        #[serde(flatten)]
        parse: Parse,
        results: [(); 0],
    },
    /// The count is in decimal, since JSON readers round large numbers. Unless it is `exhaustive`, it is a bound
    /// or a note says what was counted.
    Count {
        #[serde(flatten)]
        head: Head,
        count: String,
        #[serde(skip)]
        is_bound: bool,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        notes: Vec<String>,
    },
    Tokens {
        #[serde(flatten)]
        head: Head,
        tokens: Vec<String>,
        #[serde(flatten)]
        caret: Option<AtCaret>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        notes: Vec<String>,
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        stopped: bool,
    },
    Formula {
        #[serde(flatten)]
        head: Head,
        dimacs: String,
    },
}

/// What `next` says besides its tokens.
#[derive(Serialize)]
pub struct AtCaret {
    pub state: NextState,
    pub endings: Vec<String>,
}

/// The fields that every object has.
#[derive(Serialize)]
pub struct Head {
    status: Status,
    pub exhaustive: bool,
    results: [(); 0],
}

impl Head {
    fn new(found: bool, exhaustive: bool) -> Self {
        Self { status: if found { Status::Found } else { Status::None }, exhaustive, results: [] }
    }
}

impl Reply {
    fn count(count: &Count) -> Result<Self, Failure> {
        let (is_exact, is_bound) = (matches!(count, Count::Exact(_)), matches!(count, Count::AtMost(_)));
        let (count, notes) = match count {
            Count::Exact(count) | Count::AtMost(count) => (count.to_string(), Vec::new()),
            Count::Sequences(count) => (count.to_string(), vec![SEQUENCES.into()]),
            _ => return Err(Failure::limit("the results could not be counted")),
        };
        Ok(Self::Count { head: Head::new(count != "0", is_exact), count, is_bound, notes })
    }

    pub fn tokens(tokens: Vec<String>) -> Self {
        Self::Tokens {
            head: Head::new(!tokens.is_empty(), true),
            tokens,
            caret: None,
            notes: Vec::new(),
            stopped: false,
        }
    }

    fn next(Next { tokens, exhaustive, state, endings, notes, stopped, .. }: Next) -> Self {
        let head = Head::new(!tokens.is_empty() || !endings.is_empty(), exhaustive);
        let caret = Some(AtCaret { state, endings });
        Self::Tokens { head, tokens, caret, notes, stopped }
    }

    pub fn exit(&self) -> Exit {
        match self {
            Self::Answer(answer) => exit(answer.status, answer.stopped),
            Self::Parse { parse, .. } => exit(parse.status, parse.stopped),
            // An empty list that is not proved whole means that the search met its bound.
            Self::Tokens { head, .. } => exit(head.status, !head.exhaustive),
            Self::Count { head, .. } | Self::Formula { head, .. } => exit(head.status, false),
        }
    }
}

pub fn exit(status: Status, stopped: bool) -> Exit {
    match status {
        Status::Valid | Status::Found => Exit::Success,
        Status::None if stopped => Exit::Limit,
        _ => Exit::Negative,
    }
}
