//! Languages with a lexer, through the library.

mod antlr;
mod brackets;
mod c;
mod combinations;
mod confidence;
mod documents;
mod formats;
mod formulas;
mod harm;
mod json;
mod json_reader;
mod json_values;
mod language_files;
mod messages;
mod notations;
mod properties;
mod python;
mod schema;
mod schema_truth;
mod stream;
mod support;
mod training;
mod untrained;
mod whole_files;
mod words;
