//! Exit statuses, and the failures that lead to them.

use std::{fmt, io};

/// How a run ended. With many inputs the greatest stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    #[default]
    Success,
    Negative,
    Limit,
    Usage,
    Interrupted,
}

impl Exit {
    pub fn code(self) -> u8 {
        match self {
            Self::Success => 0,
            Self::Negative => 1,
            Self::Usage => 2,
            Self::Limit => 3,
            Self::Interrupted => 130,
        }
    }

    pub fn success_if(holds: bool) -> Self {
        if holds { Self::Success } else { Self::Negative }
    }
}

/// Why a question got no answer. It displays as it is shown on standard error.
#[derive(Clone, Debug)]
pub struct Failure {
    pub exit: Exit,
    /// Empty when there is nothing to say.
    pub message: String,
}

impl Failure {
    pub fn usage(message: impl Into<String>) -> Self {
        Self { exit: Exit::Usage, message: message.into() }
    }

    pub fn limit(message: impl Into<String>) -> Self {
        Self { exit: Exit::Limit, message: message.into() }
    }

    /// A failure to write the output. A reader that has left, as `head` does, is no error.
    pub fn output(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self { exit: Exit::Success, message: String::new() },
            _ => Self::usage(format!("cannot write the output: {error}")),
        }
    }

    /// The same failure, said of a file or of a line in it.
    pub fn at(self, place: impl fmt::Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }
}

impl From<spackle::Error> for Failure {
    fn from(error: spackle::Error) -> Self {
        match error {
            spackle::Error::Limit(message) => Self::limit(message),
            other => Self::usage(other.to_string()),
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.message.as_str() {
            "" => Ok(()),
            // A grammar's errors come rendered.
            rendered if rendered.starts_with("error: ") => writeln!(out, "{rendered}"),
            message => writeln!(out, "error: {message}"),
        }
    }
}

/// Runs `work`, so that a defect met on one input costs a worker or a server that answer alone.
pub fn guarded<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Failure::usage("internal error in spackle; please report it, with the input")))
}
