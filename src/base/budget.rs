//! Deadlines and cancellation. Every loop whose length depends on the input polls a [`Budget`].

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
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
pub struct Cancel(Arc<CancelFlag>);

#[derive(Default)]
struct CancelFlag {
    is_raised: AtomicBool,
    test: Option<AssertUnwindSafe<Box<dyn Fn() -> bool + Send + Sync>>>,
}

impl fmt::Debug for CancelFlag {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.is_raised.fmt(out)
    }
}

impl Cancel {
    /// A flag that is not yet raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// A flag that raises itself once `test` is true. A search asks very often, so `test` must be quick.
    ///
    /// ```
    /// assert!(spackle::Cancel::when(|| true).is_cancelled());
    /// ```
    pub fn when(test: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self(Arc::new(CancelFlag { is_raised: AtomicBool::new(false), test: Some(AssertUnwindSafe(Box::new(test))) }))
    }

    /// Makes every question that holds this flag return what it has found.
    pub fn cancel(&self) {
        self.0.is_raised.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        if !self.0.is_raised.load(Ordering::Relaxed) && self.0.test.as_ref().is_some_and(|test| test.0()) {
            self.cancel();
        }
        self.0.is_raised.load(Ordering::Relaxed)
    }
}

/// A caller's own clock, which gives the time since any fixed moment.
pub(crate) type Clock = fn() -> Duration;

/// WebAssembly in a browser has no clock of its own.
const HAS_SYSTEM_CLOCK: bool = !cfg!(all(target_family = "wasm", target_os = "unknown"));

#[derive(Clone, Copy, Debug)]
enum Deadline {
    System(Instant),
    Callers(Clock, Duration),
}

impl Deadline {
    /// None if that is too far away, or there is no clock to tell.
    fn after(time: Duration, clock: Option<Clock>) -> Option<Self> {
        match clock {
            Some(clock) => Some(Self::Callers(clock, clock().checked_add(time)?)),
            None if HAS_SYSTEM_CLOCK => Instant::now().checked_add(time).map(Self::System),
            None => None,
        }
    }

    fn time_left(self) -> Duration {
        match self {
            Self::System(moment) => moment.saturating_duration_since(Instant::now()),
            Self::Callers(clock, moment) => moment.saturating_sub(clock()),
        }
    }
}

/// The time that one question may take.
#[derive(Clone, Debug, Default)]
pub(crate) struct Budget {
    deadline: Option<Deadline>,
    clock: Option<Clock>,
    cancel: Option<Cancel>,
}

impl Budget {
    pub fn start(timeout: Option<Duration>, clock: Option<Clock>, cancel: Option<Cancel>) -> Self {
        Self { deadline: timeout.and_then(|timeout| Deadline::after(timeout, clock)), clock, cancel }
    }

    pub fn is_spent(&self) -> bool {
        self.cancel.as_ref().is_some_and(Cancel::is_cancelled)
            || self.deadline.is_some_and(|deadline| deadline.time_left().is_zero())
    }

    pub fn check(&self) -> Result<(), Stop> {
        match self.is_spent() {
            false => Ok(()),
            true if self.cancel.as_ref().is_some_and(Cancel::is_cancelled) => Err(Stop::Cancelled),
            true => Err(Stop::Deadline),
        }
    }

    /// `None` if there is no deadline.
    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.time_left())
    }

    /// This budget, ending `time` from now at the latest.
    pub fn at_most(&self, time: Duration) -> Self {
        let left = self.deadline.map_or(time, |deadline| deadline.time_left().min(time));
        Self::start(Some(left), self.clock, self.cancel.clone())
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

/// Runs one phase of a question, and logs how long it took.
pub(crate) fn timed<T>(phase: &str, work: impl FnOnce() -> T) -> T {
    if !log::log_enabled!(log::Level::Info) {
        return work();
    }
    let started = Instant::now();
    let result = work();
    log::info!("{phase} took {:.2?}", started.elapsed());
    result
}

/// Fills `cell` unless `make` runs out of time, in which case the next question tries again.
pub(crate) fn cached<T>(cell: &OnceLock<T>, make: impl FnOnce() -> Result<T, Stop>) -> Result<&T, Stop> {
    match cell.get() {
        Some(value) => Ok(value),
        None => make().map(|value| cell.get_or_init(|| value)),
    }
}
