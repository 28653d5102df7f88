//! Varisat. It has no way to be interrupted, but it gives up when it cannot write its proof.

use super::worker::{Blocking, SolveRequest};
use crate::ask::{Halt, Outcome};
use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;
use varisat::{ExtendFormula, Lit, ProofFormat, Solver};

/// Discards the proof, and fails once the present job is to stop.
#[derive(Clone, Default)]
struct Fuse(Rc<RefCell<Option<Halt>>>);

impl Write for Fuse {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let is_blown = self.0.borrow().as_ref().is_some_and(|stop| stop());
        if is_blown { Err(io::ErrorKind::TimedOut.into()) } else { Ok(bytes.len()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(super) struct Varisat {
    solver: Solver<'static>,
    fuse: Fuse,
}

impl Default for Varisat {
    fn default() -> Self {
        let (mut solver, fuse) = (Solver::new(), Fuse::default());
        solver.write_proof(fuse.clone(), ProofFormat::Varisat);
        Self { solver, fuse }
    }
}

fn translate(literals: &[i32]) -> Vec<Lit> {
    literals.iter().map(|&literal| Lit::from_dimacs(literal as isize)).collect()
}

impl Blocking for Varisat {
    fn run(&mut self, job: &SolveRequest) -> Outcome {
        self.fuse.0.replace(Some(job.stop.clone()));
        for (index, clause) in job.clauses().enumerate() {
            if index % 1024 == 0 && (job.stop)() {
                return Outcome::Unknown;
            }
            self.solver.add_clause(&translate(clause));
        }
        self.solver.assume(&translate(&job.assumptions));
        match self.solver.solve().map(|_| self.solver.model()) {
            Ok(Some(model)) => {
                let mut values = vec![false; model.iter().map(|literal| literal.index() + 1).max().unwrap_or(0)];
                model.iter().for_each(|literal| values[literal.index()] = literal.is_positive());
                Outcome::Satisfiable(values)
            }
            Ok(None) => Outcome::Unsatisfiable,
            Err(_) => Outcome::Unknown,
        }
    }
}
