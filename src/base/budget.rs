//! Deadlines and cancellation. Every loop whose length depends on the input polls a [`Budget`].

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Stops running questions from another thread. Clones share one flag.
///
/// ```
/// use spackle::{Cancel, Language, Options};
///
/// let cancel = Cancel::new();
/// let options = Options::new().cancel(cancel.clone());
/// cancel.cancel();
/// assert!(Language::builtin("json")?.repair("[1", &options)?.stopped);
/// # Ok::<(), spackle::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A flag that is not yet raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes every question that holds this flag return what it has found.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The time that one question may take.
#[derive(Clone, Debug, Default)]
pub(crate) struct Budget {
    deadline: Option<Instant>,
    cancel: Option<Cancel>,
}

impl Budget {
    pub fn start(timeout: Option<Duration>, cancel: Option<Cancel>) -> Self {
        Self { deadline: timeout.and_then(|timeout| Instant::now().checked_add(timeout)), cancel }
    }

    pub fn is_spent(&self) -> bool {
        self.cancel.as_ref().is_some_and(Cancel::is_cancelled)
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub fn check(&self) -> Result<(), Stop> {
        match self.is_spent() {
            false => Ok(()),
            true if self.cancel.as_ref().is_some_and(Cancel::is_cancelled) => Err(Stop::Cancelled),
            true => Err(Stop::Deadline),
        }
    }

    /// This budget, ending `time` from now at the latest.
    pub fn at_most(&self, time: Duration) -> Self {
        let soon = Instant::now() + time;
        Self { deadline: Some(self.deadline.map_or(soon, |deadline| deadline.min(soon))), cancel: self.cancel.clone() }
    }
}

/// Why a search ended early.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Stop {
    #[error("the deadline was reached")]
    Deadline,
    #[error("the search was cancelled")]
    Cancelled,
    /// What grew too large, the limit, and its unit.
    #[error("{0} would pass the limit of {1} {2}")]
    Size(&'static str, usize, &'static str),
    #[error("the SAT solver gave up")]
    Solver,
}

impl Stop {
    /// Fails when `size` is past `limit`.
    pub fn within(what: &'static str, size: usize, limit: usize, unit: &'static str) -> Result<(), Self> {
        if size > limit { Err(Self::Size(what, limit, unit)) } else { Ok(()) }
    }
}

impl From<Stop> for crate::Error {
    fn from(stop: Stop) -> Self {
        Self::Limit(stop.to_string())
    }
}

/// Runs one level of a recursion whose depth depends on the input, on a larger stack if need be.
pub(crate) fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(64 << 10, 2 << 20, work)
}
