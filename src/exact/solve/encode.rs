//! The SAT formula of a question, for other solvers and for people.

use super::question::{EngineRun, Question};
use crate::base::budget::Stop;
use crate::exact::problem::Problem;
use crate::exact::sat::{Encoder, Formula, Liveness, Meaning, TRUE};
use crate::exact::text::TokenLanguage;
use crate::{Options, Result, Sparsify, Task};
use serde::Serialize;
use std::fmt::Write;

/// The longest result for which a report lists its cells.
const LISTED_LENGTH: usize = 200;

/// A formula whose models spell the results of one question.
#[derive(Clone, Debug, Serialize)]
pub struct Encoding {
    #[serde(skip)]
    clauses: Vec<i32>,
    #[serde(skip)]
    legend: Vec<(usize, String)>,
    #[serde(skip)]
    input: String,
    radius: u32,
    variables: usize,
    passes: Vec<PassStatistics>,
}

/// The formula after one sparsification pass and all before it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct PassStatistics {
    /// The pass; `none` for the formula before any.
    pub name: &'static str,
    /// The number of variables.
    pub variables: usize,
    /// The number of clauses.
    pub clauses: usize,
    /// The spans with a nonterminal left for the solver to decide. Empty for results of over 200 tokens.
    pub cells: Vec<LiveCell>,
}

/// One span of the result, in tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct LiveCell {
    /// The position of its first token.
    pub start: usize,
    /// The position after its last.
    pub end: usize,
    /// How many nonterminals of the normal form may or may not derive it.
    pub live: usize,
}

impl Encoding {
    /// The size of the formula as the chosen passes are added one by one. The last report is of the formula itself;
    /// an earlier formula that is past the limits or the deadline has none.
    pub fn passes(&self) -> &[PassStatistics] {
        &self.passes
    }

    /// The formula in the DIMACS format, with the statistics and a legend of the variables in comments.
    pub fn dimacs(&self) -> String {
        let mut out = format!("c spackle encoding 1\nc input {}\nc radius {}\n", self.input, self.radius);
        for PassStatistics { name, variables, clauses, .. } in &self.passes {
            _ = writeln!(out, "c pass {name} variables {variables} clauses {clauses}");
        }
        for (variable, meaning) in &self.legend {
            _ = writeln!(out, "c var {variable} {meaning}");
        }
        _ = writeln!(out, "p cnf {} {}", self.variables, self.passes.last().map_or(0, |last| last.clauses));
        for &literal in &self.clauses {
            _ = write!(out, "{literal}{}", if literal == 0 { '\n' } else { ' ' });
        }
        out
    }
}

/// `text` as a quoted string, in which nothing can end a comment or drive a terminal.
fn quoted(text: &str) -> String {
    format!("\"{}\"", text.escape_debug().to_string().replace("\\'", "'"))
}

fn live_cells(live: &Liveness) -> Vec<LiveCell> {
    let mut cells = Vec::new();
    for end in (1..=live.cells.length).filter(|_| live.cells.length <= LISTED_LENGTH) {
        let mut open = live.cells.ending(end);
        open.retain(|&(start, symbol)| !live.certain.as_ref().is_some_and(|certain| certain.has(symbol, start, end)));
        cells.extend(open.chunk_by(|a, b| a.0 == b.0).rev().map(|span| LiveCell {
            start: span[0].0,
            end,
            live: span.len(),
        }));
    }
    cells
}

fn build(
    problem: &Problem<'_>,
    radius: u32,
    (name, passes): (&'static str, Sparsify),
    formula: Formula,
) -> Result<(Encoder, PassStatistics), Stop> {
    let mut encoder = Encoder::new(formula, problem, radius, passes);
    let live = encoder.liveness(problem, radius)?;
    encoder.add_layer(problem, radius, &live, TRUE)?;
    let report = PassStatistics {
        name,
        variables: encoder.formula.variables,
        clauses: encoder.formula.clauses,
        cells: live_cells(&live),
    };
    Ok((encoder, report))
}

impl TokenLanguage {
    pub fn encode(&self, text: &str, task: Task, options: &Options, run: EngineRun) -> Result<Encoding> {
        let question = Question::new(self, text, task, options, run)?;
        let problem = question.problem()?;
        let radius = question.settled_radius(&problem)?.unwrap_or(0);
        let mut stages = vec![("none", Sparsify::NONE)];
        options
            .sat
            .sparsify
            .passes()
            .enumerate()
            .for_each(|(at, pass)| stages.push((pass.name(), stages[at].1.with(pass))));
        let labelled = Formula { legend: Some(Vec::new()), ..Formula::default() };
        let (Encoder { formula, .. }, report) = build(&problem, radius, stages[stages.len() - 1], labelled)?;
        // Formulas only grow towards the first stage, so none before one that fails is tried.
        let earlier =
            stages.iter().rev().skip(1).map_while(|&stage| build(&problem, radius, stage, Formula::default()).ok());
        let mut passes: Vec<_> = [report].into_iter().chain(earlier.map(|(_, report)| report)).collect();
        passes.reverse();

        let (names, token_name) =
            (problem.tables.form.names(&self.grammar().leaning_left()), |token| quoted(self.terminal_name(token)));
        let describe = |meaning: Meaning| {
            Some(match meaning {
                Meaning::Token { position, token } => format!("token {position} {}", token_name(token)),
                Meaning::Length(length) => format!("length {length}"),
                Meaning::Cell { symbol, start, end } => {
                    format!("cell {start} {end} {}", quoted(&names[symbol.index()]))
                }
                Meaning::Rest { position, state, edits } => format!("rest {position} {state} {edits}"),
                Meaning::Value { slot, token } => format!("value {slot} {}", token_name(token)),
                Meaning::Helper => return None,
            })
        };
        let legend = (1..)
            .zip(formula.legend.unwrap_or_default())
            .filter_map(|(variable, meaning)| Some((variable, describe(meaning)?)));
        Ok(Encoding {
            legend: legend.collect(),
            clauses: formula.pending,
            input: quoted(text),
            radius,
            variables: formula.variables,
            passes,
        })
    }
}
