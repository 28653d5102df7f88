//! Where inputs come from: files, folders, `-e`, standard input, or the grammar's own `---` section.

use crate::exit::Failure;
use crate::files::languages::Languages;
use crate::files::notebook::{self, CodeCell, Notebook};
use crate::files::read::read_bytes;
use crate::lines::LineIndex;
use crate::logger::timed;
use clap::Args;
use spackle::Language;
use spackle::source::{self, Source};
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Args)]
pub struct InputArgs {
    /// Files and folders; `-` is standard input [default: piped input, else the lines under the grammar's `---`]
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// Take TEXT as an input; may be repeated
    #[arg(short = 'e', long = "text", value_name = "TEXT", allow_hyphen_values = true, help_heading = "Input")]
    pub texts: Vec<String>,

    /// Take each line as one input, as is always done for a grammar without a lexer
    #[arg(long, help_heading = "Input")]
    lines: bool,

    /// A copy of `--encoding`, which is among the language's flags because it applies to grammars too.
    #[arg(skip)]
    pub encoding: Option<String>,

    /// In folders, also take hidden files and those that .gitignore lists
    #[arg(long, help_heading = "Input")]
    no_ignore: bool,

    /// Be a worker: one {"text": "..."} a line in, one JSON object a line out
    #[arg(long, conflicts_with_all = ["files", "texts", "lines", "format"], help_heading = "Input")]
    pub batch: bool,

    /// How many inputs are worked on at once [default: the number of cores]
    #[arg(short, long, value_name = "N", help_heading = "Input")]
    pub jobs: Option<std::num::NonZeroUsize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum InputOrigin {
    File(PathBuf),
    Stdin,
    Argument(String),
    /// The lines under `---` in the grammar of this name.
    Samples(String),
}

impl InputOrigin {
    pub fn name(&self) -> String {
        match self {
            Self::File(path) => path.display().to_string(),
            Self::Stdin => "stdin".into(),
            Self::Argument(_) => "text".into(),
            Self::Samples(grammar) => grammar.clone(),
        }
    }
}

/// Text that has been read, and that holds one input, or one on each line or in each cell.
pub struct InputDocument {
    pub name: String,
    pub origin: InputOrigin,
    pub language: Language,
    pub source: Source,
    pub notebook: Option<Notebook>,
    by_line: bool,
}

/// One text about which a question is asked.
#[derive(Clone)]
pub struct InputText {
    pub document: Arc<InputDocument>,
    pub span: Range<usize>,
    /// The line and column in the document, from 0, of an input that is one of its lines.
    pub start: Option<(usize, usize)>,
    /// The cell of a notebook that the input is, in place of `span`.
    pub cell: Option<Arc<CodeCell>>,
}

impl InputText {
    pub fn text(&self) -> &str {
        self.cell.as_ref().map_or_else(|| &self.document.source.text()[self.span.clone()], |cell| &cell.code)
    }

    /// The text as the library gets it, which has the same offsets.
    pub fn asked_text(&self) -> &str {
        self.cell.as_ref().map_or_else(|| self.text(), |cell| &cell.python)
    }

    /// The document's name, and the cell if the input is one.
    pub fn name(&self) -> String {
        let name = &self.document.name;
        self.cell.as_ref().map_or_else(|| name.clone(), |cell| format!("{name}:cell {}", cell.number))
    }

    /// The [name](Self::name), and the line if the input is one.
    pub fn place(&self) -> String {
        self.start.map_or_else(|| self.name(), |(line, _)| format!("{}:{}", self.name(), line + 1))
    }
}

impl InputDocument {
    pub fn inputs(self: &Arc<Self>) -> Vec<InputText> {
        let text = self.source.text();
        let input = |span, start| InputText { document: self.clone(), span, start, cell: None };
        match &self.notebook {
            Some(Notebook::Python(cells)) => {
                return cells.iter().map(|cell| InputText { cell: Some(cell.clone()), ..input(0..0, None) }).collect();
            }
            Some(Notebook::Other(_)) => return Vec::new(),
            None => {}
        }
        if !self.by_line {
            return vec![input(0..text.len(), None)];
        }
        let lines = LineIndex::new(text);
        let spans: Vec<_> = match self.origin {
            InputOrigin::Samples(_) => {
                self.language.samples().iter().map(|s| s.start..s.start + s.text.len()).collect()
            }
            _ => lines.spans().filter(|span| !text[span.clone()].trim().is_empty()).collect(),
        };
        spans.into_iter().map(|span| input(span.clone(), Some(lines.place(span.start)))).collect()
    }
}

/// A document that is not read yet, or why it cannot be.
pub struct UnreadDocument {
    pub origin: InputOrigin,
    pub language: Result<Language, Failure>,
}

impl UnreadDocument {
    fn is_notebook(&self) -> bool {
        matches!(&self.origin, InputOrigin::File(path) if notebook::is_notebook(path))
            && self.language.as_ref().is_ok_and(notebook::has_cells_in)
    }
}

impl InputArgs {
    /// The flags that name just these files and folders.
    pub fn of_files(files: Vec<PathBuf>, encoding: Option<String>, no_ignore: bool) -> Self {
        Self { files, texts: Vec::new(), lines: false, encoding, no_ignore, batch: false, jobs: None }
    }

    /// Whether no argument names an input, and nothing is piped in.
    pub fn is_absent(&self) -> bool {
        self.files.is_empty() && self.texts.is_empty() && !stdin_is_socket() && !stdin_has_data()
    }

    /// The documents that the arguments name, in order, with folders opened.
    pub fn entries(&self, languages: &mut Languages, grammar: &Path) -> Result<Vec<UnreadDocument>, Failure> {
        source::decode(&[], self.encoding.as_deref())?;
        let mut origins: Vec<_> = self.texts.iter().map(|text| Ok(InputOrigin::Argument(text.clone()))).collect();
        for path in &self.files {
            match path.to_str() {
                Some("-") => origins.push(Ok(InputOrigin::Stdin)),
                _ if path.is_dir() => origins.extend(self.walk(path, languages)),
                _ => origins.push(Ok(InputOrigin::File(path.clone()))),
            }
        }
        if let (Languages::One(language), [], []) = (&languages, &*self.files, &*self.texts) {
            let samples = !language.samples().is_empty() && !stdin_has_data();
            origins.push(Ok(if samples {
                InputOrigin::Samples(grammar.display().to_string())
            } else {
                InputOrigin::Stdin
            }));
        }
        let entry = |origin| match origin {
            Ok(InputOrigin::File(path)) => {
                UnreadDocument { language: languages.of(&path), origin: InputOrigin::File(path) }
            }
            Ok(origin) => UnreadDocument { origin, language: languages.of(Path::new("")) },
            Err((folder, failure)) => UnreadDocument { origin: InputOrigin::File(folder), language: Err(failure) },
        };
        Ok(origins.into_iter().map(entry).collect())
    }

    fn walk(&self, folder: &Path, languages: &Languages) -> Vec<Result<InputOrigin, (PathBuf, Failure)>> {
        let mut walk = ignore::WalkBuilder::new(folder);
        walk.standard_filters(!self.no_ignore).require_git(false).sort_by_file_path(Path::cmp);
        let found = walk.filter_entry(|entry| entry.file_name() != ".git").build().filter_map(|entry| match entry {
            Ok(entry) if entry.file_type()?.is_file() && languages.wants(entry.path()) => {
                Some(Ok(InputOrigin::File(entry.path().strip_prefix(".").unwrap_or(entry.path()).into())))
            }
            Ok(_) => None,
            Err(error) => Some(Err((folder.into(), Failure::usage(error.to_string())))),
        });
        found.collect()
    }

    pub fn by_line(&self, entry: &UnreadDocument) -> bool {
        let lexed = entry.language.as_ref().map_or(true, Language::has_lexer);
        match &entry.origin {
            InputOrigin::Samples(_) => true,
            // An empty argument asks about the empty string.
            InputOrigin::Argument(text) if text.trim().is_empty() || !text.contains(['\r', '\n']) => false,
            _ => !entry.is_notebook() && (self.lines || !lexed),
        }
    }

    pub fn read(&self, entry: &UnreadDocument) -> Result<Arc<InputDocument>, Failure> {
        let language = entry.language.clone()?;
        let source = match &entry.origin {
            InputOrigin::File(path) => {
                timed(format_args!("reading {}", path.display()), || self.decode(std::fs::File::open(path)))?
            }
            InputOrigin::Stdin => timed("reading standard input", || self.decode(Ok(io::stdin().lock())))?,
            InputOrigin::Argument(text) => source::decode(text.as_bytes(), Some("utf-8"))?,
            InputOrigin::Samples(_) => source::decode(language.source().as_bytes(), Some("utf-8"))?,
        };
        let (name, origin, by_line) = (entry.origin.name(), entry.origin.clone(), self.by_line(entry));
        let notebook = entry.is_notebook().then(|| Notebook::read(source.text(), &language)).transpose()?;
        Ok(Arc::new(InputDocument { name, origin, language, source, notebook, by_line }))
    }

    fn decode(&self, reader: io::Result<impl Read>) -> Result<Source, Failure> {
        source::decode(&read_bytes(reader)?, self.encoding.as_deref()).map_err(|error| {
            let flag = if error.to_string().contains("name its encoding") { "; the flag is --encoding" } else { "" };
            Failure::usage(format!("{error}{flag}"))
        })
    }
}

/// Whether something is piped or redirected to standard input. It waits for a pipe's first byte or its end.
fn stdin_has_data() -> bool {
    use io::{BufRead, IsTerminal};
    // Job runners hand down a socket that nobody writes to or closes.
    !stdin_is_socket()
        && !io::stdin().is_terminal()
        && io::stdin().lock().fill_buf().is_ok_and(|bytes| !bytes.is_empty())
}

fn stdin_is_socket() -> bool {
    #[cfg(unix)]
    return std::fs::metadata("/dev/stdin")
        .is_ok_and(|meta| std::os::unix::fs::FileTypeExt::is_socket(&meta.file_type()));
    #[cfg(not(unix))]
    false
}
