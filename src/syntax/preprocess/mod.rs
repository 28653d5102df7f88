//! What a text says about how it is to be read: its directives, its macros and its declarations.
//!
//! A grammar knows none of that. So the solvers get a [`View`] of the text, in which the grammar alone is right: some
//! macros are expanded, some branches are left out, and faulty directives are mended.

mod conditionals;
mod declarations;
mod directives;
mod headers;
mod keywords;
mod macros;
mod readings;
pub(crate) mod settings;
mod survey;
mod view;

pub(crate) use directives::DirectiveFault;
pub(crate) use survey::Preprocessed;
pub(crate) use view::View;
