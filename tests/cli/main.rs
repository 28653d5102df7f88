//! The binary, driven as people and programs drive it.

mod batch;
mod docs;
mod files;
mod fix;
mod flags;
mod grammar;
mod harm;
#[cfg(unix)]
mod interrupts;
mod languages;
mod limits;
mod lsp;
#[cfg(unix)]
mod notebooks;
mod output;
mod questions;
mod serve;
mod support;
#[cfg(unix)]
mod write;
