//! Languages with a lexer, through the library.

mod antlr;
mod brackets;
mod c;
mod combinations;
mod formats;
mod formulas;
mod json;
mod language_files;
mod messages;
mod notations;
mod properties;
mod python;
mod schema;
mod stream;
mod support;
mod training;
mod whole_files;
