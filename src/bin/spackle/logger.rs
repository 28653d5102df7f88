//! Shows the records of the `log` crate on standard error: warnings always, and more with each `-v`.

use crate::terminal::{UserTerminal, visible};
use log::{Level, LevelFilter, Log, Metadata, Record};
use std::collections::BTreeSet;
use std::fmt::Display;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

/// How many warnings are remembered, so that a worker that lives long does not grow without end.
const REMEMBERED_WARNINGS: usize = 1000;

struct Logger {
    /// The warnings that have been shown. A run over many inputs would otherwise repeat each.
    warned: Mutex<BTreeSet<String>>,
}

/// Installs the logger. `verbosity` is how often `-v` was given.
pub fn install(verbosity: u8) {
    static LOGGER: Logger = Logger { warned: Mutex::new(BTreeSet::new()) };
    if log::set_logger(&LOGGER).is_ok() {
        log::set_max_level(match verbosity {
            0 => LevelFilter::Warn,
            1 => LevelFilter::Info,
            _ => LevelFilter::Debug,
        });
    }
}

pub fn is_verbose() -> bool {
    log::max_level() >= Level::Info
}

/// Does `work`, and logs how long this phase took.
pub fn timed<T>(phase: impl Display, work: impl FnOnce() -> T) -> T {
    let started = Instant::now();
    let outcome = work();
    log::info!("{phase} took {:.2} ms", started.elapsed().as_secs_f64() * 1e3);
    outcome
}

impl Logger {
    /// The line for `record`, unless it is not to be shown.
    fn line(&self, record: &Record) -> Option<String> {
        if !self.enabled(record.metadata()) {
            return None;
        }
        let label = match record.level() {
            Level::Error => "error",
            Level::Warn => "warning",
            Level::Info => "info",
            Level::Debug | Level::Trace => "debug",
        };
        let line = format!("{label}: {}", visible(&record.args().to_string()));
        if record.level() == Level::Warn {
            let mut warned = self.warned.lock().unwrap_or_else(PoisonError::into_inner);
            if warned.contains(&line) {
                return None;
            }
            if warned.len() < REMEMBERED_WARNINGS {
                warned.insert(line.clone());
            }
        }
        Some(line)
    }
}

impl Log for Logger {
    /// The `log` macros have already compared the level.
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.target().starts_with("spackle")
    }

    fn log(&self, record: &Record) {
        if let Some(line) = self.line(record) {
            UserTerminal::UNCOLOURED.warn(&line);
        }
    }

    fn flush(&self) {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_warning_is_shown_once_and_escaped_and_never_for_a_dependency() {
        let logger = Logger { warned: Mutex::default() };
        let warn = |target| {
            logger.line(&Record::builder().level(Level::Warn).target(target).args(format_args!("a\n\x1b")).build())
        };
        assert_eq!(warn("varisat::solver"), None);
        assert_eq!(warn("spackle::api").as_deref(), Some(r"warning: a\n\u{1b}"));
        assert_eq!(warn("spackle::api"), None);
    }
}
