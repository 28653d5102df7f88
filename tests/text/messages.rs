//! Errors name their cause.
