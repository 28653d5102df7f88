//! Jupyter notebooks. Each Python cell is one input, and an edit of a cell becomes edits of the notebook's own bytes.

mod magics;
mod spans;

use crate::exit::{Exit, Failure};
use crate::files::patch::patched;
use spackle::{Answer, Edit, Language, Status, Suggestion};
use spans::JsonSpan;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

/// The built-in language of the cells.
pub const CELL_LANGUAGE: &str = "python";

pub fn is_notebook(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ipynb"))
}

/// Whether a notebook's cells are inputs of this language. For any other, such as JSON, the whole file is one.
pub fn has_cells_in(language: &Language) -> bool {
    language.extensions().iter().any(|extension| extension == "py")
}

pub enum Notebook {
    /// The cells that hold Python.
    Python(Vec<Arc<CodeCell>>),
    /// The name of its kernel's language.
    Other(String),
}

pub struct CodeCell {
    /// Its place among all of the notebook's cells, from 1.
    pub number: usize,
    pub code: String,
    /// `code` with its magics masked, which is what questions are asked about.
    pub python: String,
    magics: Vec<Range<usize>>,
    /// For each character of `code`, its offset there and the bytes of the notebook that spell it.
    spellings: Vec<(usize, Range<usize>)>,
}

impl Notebook {
    pub fn read(text: &str, language: &Language) -> Result<Self, Failure> {
        let invalid = |message: String| Failure { exit: Exit::Negative, message };
        let root = JsonSpan::root(text).map_err(|error| {
            invalid(format!("this notebook is not valid JSON: {error}; `spackle repair json` may mend it"))
        })?;
        let metadata = root.get("metadata");
        let named = |table: &str, key: &str| metadata?.get(table)?.get(key)?.string();
        let kernel = named("kernelspec", "language").or_else(|| named("language_info", "name"));
        if let Some(kernel) = kernel.filter(|name| !name.is_empty() && !name.to_lowercase().contains(CELL_LANGUAGE)) {
            return Ok(Self::Other(kernel));
        }
        let cells = root.get("cells").and_then(JsonSpan::items);
        let cells = cells.ok_or_else(|| invalid("this is no notebook of format 4: it has no list `cells`".into()))?;
        let cells = (1..).zip(cells).filter_map(|(number, cell)| CodeCell::read(number, cell, language));
        Ok(Self::Python(cells.map(Arc::new).collect()))
    }
}

impl CodeCell {
    /// `None` for a cell without Python.
    fn read(number: usize, cell: JsonSpan, language: &Language) -> Option<Self> {
        // VS Code notes the language of a cell that differs from the notebook's.
        let own_language = || cell.get("metadata")?.get("vscode")?.get("languageId")?.string();
        if cell.get("cell_type")?.string()? != "code" || own_language().is_some_and(|name| name != CELL_LANGUAGE) {
            return None;
        }
        let source = cell.get("source")?;
        let mut code = String::new();
        let mut spellings = Vec::new();
        for piece in source.items().unwrap_or_else(|| vec![source]) {
            for spelt in piece.characters()? {
                spellings.push((code.len(), spelt.spelling));
                code.push(spelt.character);
            }
        }
        if code.trim().is_empty() || magics::is_other_language(&code) {
            return None;
        }
        let magics = if language.is_valid(&code) { Vec::new() } else { magics::find(&code) };
        let python = magics::masked(&code, &magics);
        if dedented(&python).is_some_and(|dedented| language.is_valid(&dedented)) {
            return None;
        }
        Some(Self { number, code, python, magics, spellings })
    }

    /// Whether `edits` leave every magic as it is, on a line of its own.
    fn spares_magics(&self, edits: &[Edit]) -> bool {
        let harms = |edit: &Edit, magic: &Range<usize>| {
            let line = self.code[..magic.start].trim_end_matches([' ', '\t']).len();
            let indents = line <= edit.start && edit.end <= magic.start && edit.text.trim().is_empty();
            !indents && edit.end >= line && edit.start <= magic.end
        };
        !edits.iter().any(|edit| self.magics.iter().any(|magic| harms(edit, magic)))
    }

    /// A result for [`python`](Self::python) as one for the cell, unless it would change a magic.
    pub fn unmasked(&self, result: &Suggestion) -> Option<Suggestion> {
        let mut result = result.clone();
        result.text = patched(&self.code, result.edits.iter().map(|edit| (edit.start..edit.end, &edit.text)));
        self.spares_magics(&result.edits).then_some(result)
    }

    /// As [`unmasked`](Self::unmasked), for all of an answer.
    pub fn unmask(&self, answer: &mut Answer) {
        let found = answer.results.len();
        answer.results = answer.results.iter().filter_map(|result| self.unmasked(result)).collect();
        for error in &mut answer.errors {
            if let Some(magic) = self.magics.iter().find(|magic| magic.start == error.start)
                && error.message.starts_with("unexpected `")
            {
                error.message = "unexpected magic or shell command".into();
                error.end = magic.end;
            }
            error.fixes.retain(|fix| self.spares_magics(&fix.edits));
        }
        answer.exhaustive &= answer.results.len() == found;
        if answer.status == Status::Found && answer.results.is_empty() {
            answer.status = Status::None;
        }
    }

    /// The replacements of the notebook's bytes that make `edit`, in order. The strings of `source` stay as many.
    pub fn in_notebook(&self, edit: &Edit) -> Vec<(Range<usize>, String)> {
        let index = |offset: usize| self.spellings.partition_point(|(start, _)| *start < offset);
        let (first, last) = (index(edit.start), index(edit.end));
        let place = match self.spellings.get(first) {
            Some((_, spelling)) => spelling.start,
            None => self.spellings.last().map_or(0, |(_, spelling)| spelling.end),
        };
        let quoted = serde_json::Value::from(edit.text.as_str()).to_string();
        let removed = self.spellings[first..last].iter().map(|(_, spelling)| (spelling.clone(), String::new()));
        std::iter::once((place..place, quoted[1..quoted.len() - 1].to_owned())).chain(removed).collect()
    }
}

/// IPython takes the indentation of a cell's first line off every line. `None` if that has none.
fn dedented(code: &str) -> Option<String> {
    let first = code.lines().find(|line| !line.trim().is_empty())?;
    let indentation = &first[..first.len() - first.trim_start().len()];
    let lines = code.split_inclusive('\n').map(|line| line.strip_prefix(indentation).unwrap_or(line));
    (!indentation.is_empty()).then(|| lines.collect())
}
