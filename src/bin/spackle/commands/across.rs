//! `spackle train --across`: one model from the texts of several languages, which knows only the roles of tokens.

use crate::exit::Failure;
use crate::files::read::rows;
use serde::Deserialize;
use spackle::{Language, Trainer};
use std::path::PathBuf;

/// A valid text, or a pair.
#[derive(Deserialize)]
pub struct TaggedRow {
    language: String,
    #[serde(alias = "fixed")]
    text: String,
    broken: Option<String>,
}

pub fn tagged_rows(files: &[&PathBuf]) -> Result<Vec<TaggedRow>, Failure> {
    let mut all = Vec::new();
    for path in files {
        all.extend(rows(path)?.into_iter().map(|(_, row)| row));
    }
    Ok(all)
}

/// A trainer for `language`, with those of `rows` that name it.
pub fn trainer<'a>(language: &Language, rows: &[TaggedRow]) -> Result<Trainer<'a>, Failure> {
    let mut own = rows.iter().filter(|row| row.language == language.name()).peekable();
    if own.peek().is_none() {
        return Err(Failure::usage(format!("no row has \"language\": \"{}\"", language.name())));
    }
    Ok(own.fold(Trainer::new(language)?, |trainer, row| match &row.broken {
        Some(broken) => trainer.pair(broken, &row.text),
        None => trainer.valid(&row.text),
    }))
}
