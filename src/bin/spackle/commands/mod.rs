//! The subcommands: their flags, and what each does.

pub mod across;
pub mod args;
pub mod batch;
pub mod fix;
pub mod flags;
pub mod interrupt;
pub mod learn;
pub mod lint;
pub mod manual;
pub mod request;
pub mod run;
pub mod workbench;
