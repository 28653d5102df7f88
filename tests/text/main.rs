//! Languages with a lexer, through the library.

mod brackets;
mod formats;
mod formulas;
mod json;
mod language_files;
mod notations;
mod properties;
mod python;
mod support;
mod training;
mod whole_files;
