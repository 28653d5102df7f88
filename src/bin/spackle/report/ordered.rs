//! Works on many items at once and prints their output in the items' order, with progress for a person who waits.

use crate::exit::{Exit, Failure};
use crate::report::notes::Notes;
use crate::terminal::UserTerminal;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use spackle::Cancel;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

/// What one item has to say.
#[derive(Default)]
pub struct Output {
    pub stdout: Vec<u8>,
    pub stderr: String,
    /// Those of each input in the item. They follow `stderr`.
    pub notes: Vec<Notes>,
    pub exit: Exit,
}

impl Output {
    pub fn append(&mut self, other: Self) {
        self.stdout.extend(other.stdout);
        self.stderr += &other.stderr;
        self.notes.extend(other.notes);
        self.exit = self.exit.max(other.exit);
    }
}

/// How the items ended.
#[derive(Default)]
pub struct Outcomes {
    pub exit: Exit,
    pub done: usize,
    pub succeeded: usize,
}

#[derive(Default)]
struct Queue {
    outcomes: Outcomes,
    waiting: BTreeMap<usize, Output>,
    /// The notes that have been printed.
    noted: BTreeSet<String>,
    failure: Option<Failure>,
}

pub struct Runner<'a> {
    pub terminal: UserTerminal,
    pub threads: usize,
    /// Once it is raised no item is started. A failure to print raises it.
    pub cancel: &'a Cancel,
    pub progress: bool,
}

impl Runner<'_> {
    pub fn run<T: Sync>(&self, items: &[T], work: impl Fn(usize, &T) -> Output + Sync) -> Result<Outcomes, Failure> {
        let (next, queue) = (AtomicUsize::new(0), Mutex::new(Queue::default()));
        let bar = ProgressBar::with_draw_target(Some(items.len() as u64), ProgressDrawTarget::hidden());
        let (running, finished) = mpsc::channel::<()>();
        let worker = |_running: mpsc::Sender<()>| {
            while !self.cancel.is_cancelled() {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(item) = items.get(index) else { break };
                let output = work(index, item);
                bar.inc(1);
                self.deliver(&mut queue.lock().unwrap_or_else(PoisonError::into_inner), index, output, &bar);
            }
        };
        thread::scope(|scope| {
            // A thread that cannot be had only makes the run slower.
            if self.progress && io::stderr().is_terminal() {
                let bar = &bar;
                let _ = thread::Builder::new().spawn_scoped(scope, move || show_progress(bar, &finished));
            }
            for _ in 1..self.threads.min(items.len()) {
                let running = running.clone();
                let _ = thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, || worker(running));
            }
            worker(running);
        });
        let queue = queue.into_inner().unwrap_or_else(PoisonError::into_inner);
        match queue.failure {
            Some(failure) => Err(Failure { exit: failure.exit.max(queue.outcomes.exit), ..failure }),
            None => Ok(queue.outcomes),
        }
    }

    /// Prints whatever is next in order, now that `output` is there.
    fn deliver(&self, queue: &mut Queue, index: usize, output: Output, bar: &ProgressBar) {
        queue.waiting.insert(index, output);
        while let (None, Some(mut output)) = (&queue.failure, queue.waiting.remove(&queue.outcomes.done)) {
            for notes in &output.notes {
                output.stderr += &notes.unseen(&mut queue.noted);
            }
            let print = || {
                let printed = self.terminal.print(&output.stdout);
                self.terminal.warn(&output.stderr);
                printed
            };
            let seen = !output.stderr.is_empty() || (self.terminal.attended && !output.stdout.is_empty());
            if let Err(failure) = if seen { bar.suspend(print) } else { print() } {
                queue.failure = Some(failure);
                self.cancel.cancel();
            }
            queue.outcomes.done += 1;
            queue.outcomes.succeeded += usize::from(output.exit == Exit::Success);
            queue.outcomes.exit = queue.outcomes.exit.max(output.exit);
        }
    }
}

/// Draws the bar until every worker has hung up. A run that is over at once shows none.
fn show_progress(bar: &ProgressBar, finished: &mpsc::Receiver<()>) {
    let goes_on = |millis| finished.recv_timeout(Duration::from_millis(millis)) == Err(RecvTimeoutError::Timeout);
    if goes_on(300) {
        let template = match bar.length() {
            Some(1) => "{spinner} searching for {elapsed}; Ctrl-C shows what was found",
            _ => "{bar:30} {pos}/{len}, {eta} left",
        };
        bar.set_style(ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()));
        bar.set_draw_target(ProgressDrawTarget::stderr());
        while goes_on(100) {
            bar.tick();
        }
        bar.finish_and_clear();
    }
}
