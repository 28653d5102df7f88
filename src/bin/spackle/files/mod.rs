//! What is read and written: languages, inputs, notebooks and changed files.

pub mod change_files;
pub mod consent;
mod cut_off;
pub mod inputs;
pub mod languages;
pub mod notation;
pub mod notebook;
pub mod patch;
pub mod read;
pub mod save;
pub mod schemas;
