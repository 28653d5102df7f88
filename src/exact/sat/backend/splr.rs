//! Splr. It has no assumptions, so they become unit clauses of a solver that is rebuilt whenever they change. Its
//! time-outs are whole seconds, so it runs a second at a time.

use super::worker::{Blocking, SolveRequest};
use crate::ask::Outcome;
use splr::{Certificate, Config, SatSolverIF, SolveIF, Solver, SolverError};
use std::time::Instant;

#[derive(Default)]
pub(super) struct Splr {
    clauses: Vec<Vec<i32>>,
    variables: u32,
    assumptions: Vec<i32>,
    solver: Option<Solver>,
}

fn failure(error: &SolverError) -> Outcome {
    match error {
        SolverError::EmptyClause | SolverError::RootLevelConflict(_) | SolverError::Inconsistent => {
            Outcome::Unsatisfiable
        }
        _ => Outcome::Unknown,
    }
}

impl Splr {
    /// A solver that holds the job's formula, unless loading it already settles the job.
    fn load(&mut self, job: &SolveRequest) -> Result<Solver, Outcome> {
        let (old, variables) = (self.clauses.len(), self.variables);
        self.clauses.extend(job.clauses().map(<[i32]>::to_vec));
        self.variables = job.clauses().flatten().fold(variables, |most, literal| most.max(literal.unsigned_abs()));
        if let Some(mut solver) =
            self.solver.take().filter(|_| self.assumptions == job.assumptions && self.variables == variables)
        {
            for clause in &self.clauses[old..] {
                solver.add_clause(clause).map_err(|error| failure(&error))?;
            }
            return Ok(solver);
        }
        self.assumptions.clone_from(&job.assumptions);
        let all: Vec<&[i32]> = job.assumptions.chunks(1).chain(self.clauses.iter().map(Vec::as_slice)).collect();
        let config = Config { c_timeout: 1.0, quiet_mode: true, ..Config::default() };
        Solver::try_from((config, &all[..]))
            .map_err(|result| result.map_or_else(|error| failure(&error), |_| Outcome::Unsatisfiable))
    }
}

impl Blocking for Splr {
    fn run(&mut self, job: &SolveRequest) -> Outcome {
        let mut solver = match self.load(job) {
            Ok(solver) => solver,
            Err(outcome) => return outcome,
        };
        while !(job.stop)() {
            solver.state.start = Instant::now();
            match solver.solve() {
                Ok(Certificate::SAT(model)) => {
                    solver.reset();
                    self.solver = Some(solver);
                    return Outcome::Satisfiable(model.iter().map(|&literal| literal > 0).collect());
                }
                Ok(Certificate::UNSAT) => return Outcome::Unsatisfiable,
                Err(SolverError::TimeOut) => solver.reset(),
                Err(error) => return failure(&error),
            }
        }
        Outcome::Unknown
    }
}
