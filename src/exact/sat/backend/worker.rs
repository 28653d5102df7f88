//! A solver on a thread of its own, for those that cannot be stopped at once or cannot move between threads.
//!
//! The caller waits only until its deadline. The abandoned thread ends when its solver next looks up.

use crate::ask::{Halt, Outcome, SatBackend};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

const POLL: Duration = Duration::from_millis(2);

pub(super) struct SolveRequest {
    /// The new clauses, each followed by 0.
    clauses: Vec<i32>,
    pub assumptions: Vec<i32>,
    pub stop: Halt,
}

impl SolveRequest {
    pub fn clauses(&self) -> impl Iterator<Item = &[i32]> {
        self.clauses.split(|&literal| literal == 0).filter(|clause| !clause.is_empty())
    }
}

pub(super) trait Blocking: Default {
    fn run(&mut self, job: &SolveRequest) -> Outcome;
}

pub(super) struct Worker {
    clauses: Vec<i32>,
    /// None once the thread is abandoned, or if it could not start.
    link: Option<(Sender<SolveRequest>, Receiver<Outcome>)>,
}

impl Worker {
    pub fn new<S: Blocking>() -> Self {
        let ((jobs, inbox), (outbox, outcomes)) = (channel::<SolveRequest>(), channel());
        let thread = std::thread::Builder::new().name("sat".into()).spawn(move || {
            let mut solver = S::default();
            inbox.iter().try_for_each(|job| outbox.send(solver.run(&job)))
        });
        Self { clauses: Vec::new(), link: thread.ok().map(|_| (jobs, outcomes)) }
    }
}

impl SatBackend for Worker {
    fn add_clause(&mut self, clause: &[i32]) {
        self.clauses.extend(clause.iter().chain(&[0]));
    }

    fn solve(&mut self, assumptions: &[i32], stop: Halt) -> Outcome {
        let job = SolveRequest {
            clauses: std::mem::take(&mut self.clauses),
            assumptions: assumptions.into(),
            stop: stop.clone(),
        };
        let Some((jobs, outcomes)) = self.link.take().filter(|(jobs, _)| jobs.send(job).is_ok()) else {
            return Outcome::Unknown;
        };
        loop {
            match outcomes.recv_timeout(POLL) {
                Ok(Outcome::Unknown) | Err(RecvTimeoutError::Disconnected) => return Outcome::Unknown,
                Ok(outcome) => {
                    self.link = Some((jobs, outcomes));
                    return outcome;
                }
                Err(RecvTimeoutError::Timeout) if stop() => return Outcome::Unknown,
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }
}
