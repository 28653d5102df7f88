//! `spackle fix`: mends the files whose repair is sure, and says why it leaves each other one alone.

use crate::commands::interrupt::cancel_on_interrupt;
use crate::exit::{Exit, Failure, guarded};
use crate::files::change_files::{self, InputChange};
use crate::files::consent;
use crate::files::inputs::{InputArgs, InputDocument, InputOrigin, InputText, UnreadDocument};
use crate::files::languages::{LanguageArgs, Languages, builtin_for_input};
use crate::files::notebook::Notebook;
use crate::question::duration;
use crate::report::notes::Notes;
use crate::report::ordered::{Output, Runner};
use crate::report::{self, counted};
use crate::terminal::UserTerminal;
use clap::Args;
use spackle::{Answer, Cancel, Options, Status};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

#[derive(Args)]
pub struct FixArgs {
    /// Files and folders [default: the current folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Write nothing, and print the changes as a patch that `git apply` takes; the exit status is 1 if any file is broken
    #[arg(long)]
    diff: bool,

    /// A built-in language or a grammar file for all the files [default: each file's own, by its name]
    #[arg(long, value_name = "GRAMMAR", help_heading = "Language")]
    language: Option<PathBuf>,

    /// One of the language's other ways of writing, such as `3.10` for python
    #[arg(long, value_name = "NAME", requires = "language", help_heading = "Language")]
    locale: Option<String>,

    /// The encoding of files without a byte-order mark, such as windows-1252
    #[arg(long, value_name = "NAME", help_heading = "Input")]
    encoding: Option<String>,

    /// In folders, also take hidden files and those that .gitignore lists
    #[arg(long, help_heading = "Input")]
    no_ignore: bool,

    /// How many files are worked on at once [default: the number of cores]
    #[arg(short, long, value_name = "N", help_heading = "Input")]
    jobs: Option<NonZeroUsize>,

    /// Time for each file, or each cell of a notebook; one that takes longer is left alone
    #[arg(long, value_name = "TIME", default_value = "30s", value_parser = duration)]
    timeout: Duration,
}

struct FixRun {
    input: InputArgs,
    is_dry: bool,
    options: Options,
    terminal: UserTerminal,
    cancel: Cancel,
    /// How many files were mended, or would be, and how many are left with an error.
    mended: AtomicUsize,
    left: AtomicUsize,
}

/// An input that is not valid, and what the search made of it.
struct BrokenInput {
    input: InputText,
    answer: Answer,
}

pub fn run(args: FixArgs, terminal: UserTerminal) -> Result<Exit, Failure> {
    let FixArgs { mut paths, diff, language, locale, encoding, no_ignore, jobs, timeout } = args;
    if paths.is_empty() {
        paths.push(".".into());
    }
    if paths.iter().any(|path| path.as_os_str() == "-") {
        return Err(Failure::usage("`fix` needs files; `spackle repair LANGUAGE -k 1` mends standard input"));
    }
    let language = LanguageArgs::of(language, locale, encoding.clone());
    let input = InputArgs::of_files(paths, encoding, no_ignore);
    let mut languages = Languages::new(&language, true, None)?;
    let mut entries = input.entries(&mut languages, &language.grammar)?;
    for entry in &mut entries {
        if let InputOrigin::File(path) = &entry.origin {
            if !path.exists() {
                entry.language = Err(Failure::usage("there is no such file or folder"));
            } else if language.is_auto() && path.is_file() && builtin_for_input(path).is_none() {
                entry.language =
                    Err(Failure::usage("no built-in language has this extension; name one with --language"));
            }
        }
    }

    let cancel = Cancel::new();
    cancel_on_interrupt(cancel.clone());
    let options = Options::new().top(1).cautious(true).timeout(timeout).cancel(cancel.clone());
    let (mended, left) = Default::default();
    let run = FixRun { input, is_dry: diff, options, terminal, cancel, mended, left };
    let threads = jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from);
    let runner = Runner { terminal, threads, cancel: &run.cancel, progress: !crate::logger::is_verbose() };
    let outcomes = runner.run(&entries, |_, entry| run.file(entry))?;
    terminal.warn(&run.summary(outcomes.done, entries.len()));
    Ok(if run.cancel.is_cancelled() { Exit::Interrupted } else { outcomes.exit })
}

impl FixRun {
    fn file(&self, entry: &UnreadDocument) -> Output {
        let mut output = Output::default();
        if let Err(failure) = self.input.read(entry).and_then(|document| self.mend(&document, &mut output)) {
            output.exit = failure.exit;
            output.stderr += &failure.at(entry.origin.name()).to_string();
            self.left.fetch_add(1, Ordering::Relaxed);
        }
        output
    }

    fn mend(&self, document: &Arc<InputDocument>, output: &mut Output) -> Result<(), Failure> {
        if let Some(Notebook::Other(language)) = &document.notebook {
            output.stderr = format!("{}: skipped: this notebook is in {language}\n", document.name);
        }
        let mut broken = Vec::new();
        for input in document.inputs() {
            let answer = self.repair(&input)?;
            output.notes.extend(Notes::of(&input, &answer.notes, answer.stopped));
            broken.extend((answer.status != Status::Valid).then_some(BrokenInput { input, answer }));
        }
        if broken.is_empty() || self.cancel.is_cancelled() {
            return Ok(());
        }
        let answers: Vec<_> = broken.iter().map(|one| (&one.input, &one.answer)).collect();
        if let Some(reason) = guarded(|| Ok(consent::reason_to_leave(&answers, &self.options)))? {
            output.stderr.extend(broken.iter().map(|one| report::left(&one.input, &one.answer)));
            output.stderr += &format!("{}: left alone: {reason}\n", document.name);
            let has_error = |one: &BrokenInput| !one.answer.stopped || !one.answer.errors.is_empty();
            output.exit = if broken.iter().any(has_error) { Exit::Negative } else { Exit::Limit };
            self.left.fetch_add(1, Ordering::Relaxed);
            return Ok(());
        }
        let changes: Vec<InputChange> =
            broken.into_iter().filter_map(|BrokenInput { input, answer }| InputChange::best(input, &answer)).collect();
        match &document.origin {
            InputOrigin::File(path) if !self.is_dry => change_files::write(document, path, &changes, output)?,
            _ => {
                change_files::print_patch(document, &changes, self.terminal, output)?;
                output.exit = Exit::Negative;
            }
        }
        self.mended.fetch_add(1, Ordering::Relaxed);
        Ok(())
    }

    fn repair(&self, input: &InputText) -> Result<Answer, Failure> {
        let mut answer = guarded(|| Ok(input.document.language.repair(input.asked_text(), &self.options)?))?;
        if let Some(cell) = &input.cell {
            cell.unmask(&mut answer);
        }
        Ok(answer)
    }

    /// The last line of a run that has seen to `done` of its `files`.
    fn summary(&self, done: usize, files: usize) -> String {
        let [mended, left] = [&self.mended, &self.left].map(|count| count.load(Ordering::Relaxed));
        let verb = if self.is_dry { "would be mended" } else { "mended" };
        match (mended, left) {
            _ if self.cancel.is_cancelled() => format!("interrupted after {done} of {}", counted(files, "file")),
            _ if files == 0 => "no input: found no file in a known language".into(),
            (0, 0) => format!("no errors in {}", counted(files, "file")),
            (_, 0) => format!("{mended} of {} {verb}", counted(files, "file")),
            _ => format!("{mended} of {} {verb}, {left} left alone", counted(files, "file")),
        }
    }
}
