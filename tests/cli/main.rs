//! The binary, driven as people and programs drive it.

mod batch;
mod docs;
mod files;
mod grammar;
mod limits;
mod lsp;
mod output;
mod questions;
mod serve;
mod support;
#[cfg(unix)]
mod write;
