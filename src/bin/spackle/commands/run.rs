//! One run of a question over all of its inputs.

use crate::commands::args::AskArgs;
use crate::commands::interrupt::cancel_on_interrupt;
use crate::exit::{Exit, Failure};
use crate::files::change_files::FileChange;
use crate::files::inputs::{InputDocument, InputOrigin, InputText, UnreadDocument};
use crate::files::languages::Languages;
use crate::files::notebook::Notebook;
use crate::lines::is_one_line;
use crate::logger::timed;
use crate::question::{QuestionKind, Reply};
use crate::report::ordered::{Outcomes, Output, Runner};
use crate::report::{self, Format, Report};
use crate::terminal::{GOOD, UserTerminal, visible};
use spackle::{Cancel, Options, Task};
use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::time::Instant;

/// How many results are found for a cell that is to be changed.
const CELL_RESULTS: usize = 10;

/// The input of `sample` where there is none, unless `--gap` names another mark.
const LONE_GAP: &str = "…";

/// What one thread works on at a time.
enum WorkItem<'a> {
    /// A file is read only when its turn comes, so that a large folder is never in memory at once.
    Unread(&'a UnreadDocument),
    Read(Arc<InputDocument>),
    Line(InputText),
    Failed(&'a UnreadDocument, Failure),
}

struct QuestionRun<'a> {
    question: QuestionKind,
    args: &'a AskArgs,
    change: Option<FileChange>,
    options: Options,
    terminal: UserTerminal,
    cancel: Cancel,
    /// Whether there is just one input.
    alone: bool,
}

pub fn run(
    question: QuestionKind,
    mut args: AskArgs,
    change: Option<FileChange>,
    terminal: UserTerminal,
) -> Result<Exit, Failure> {
    if args.output.format() == Some(Format::Dot) && question != QuestionKind::Parse {
        return Err(Failure::usage("only `parse` has the format `dot`"));
    }
    let started = Instant::now();
    let mut languages = Languages::new(&args.language, !args.input.files.is_empty(), args.search.timeout)?;
    let compiling = started.elapsed();
    if samples_one_gap(question, &args, &languages) {
        let mark = args.search.gap.get_or_insert_with(|| LONE_GAP.into());
        args.input.texts.push(mark.clone());
    }
    let args = &args;
    let entries = args.input.entries(&mut languages, &args.language.grammar)?;
    if matches!(change, Some(FileChange::Write(_)))
        && entries.iter().any(|entry| !matches!(entry.origin, InputOrigin::File(_)))
    {
        return Err(Failure::usage("--write needs files"));
    }
    let reads_stdin = entries.iter().any(|entry| entry.origin == InputOrigin::Stdin);
    if reads_stdin && io::stdin().is_terminal() {
        terminal.warn("reading standard input; end it with Ctrl-D");
    }
    let jobs: Vec<_> = entries.iter().flat_map(|entry| jobs(entry, args, change, entries.len() == 1)).collect();
    if matches!(question, QuestionKind::Encode(_)) && jobs.len() > 1 && args.output.format() != Some(Format::Json) {
        return Err(Failure::usage(format!(
            "DIMACS holds one formula, but there are {} inputs; use -e or --json",
            jobs.len()
        )));
    }

    let (cancel, alone) = (Cancel::new(), jobs.len() == 1);
    let mut options = args.search.options()?.cancel(cancel.clone());
    if let Some(timeout) = args.search.timeout.filter(|_| alone) {
        // Compiling and reading count, but not the wait for another program or a person.
        options = options.timeout(timeout.saturating_sub(if reads_stdin { compiling } else { started.elapsed() }));
    }
    if change.is_some() && args.search.top.is_none() {
        options = options.top(1);
    }
    options = options.cautious(change.is_some());
    let run = QuestionRun { question, args, change, options, terminal, cancel, alone };
    cancel_on_interrupt(run.cancel.clone());
    let cores = || std::thread::available_parallelism().ok();
    let threads = if alone || run.streams() { 1 } else { args.input.jobs.or_else(cores).map_or(1, usize::from) };
    let runner =
        Runner { terminal, threads, cancel: &run.cancel, progress: !run.streams() && !crate::logger::is_verbose() };
    let outcomes = runner.run(&jobs, |index, job| run.work(index, job))?;
    run.sum_up(&outcomes, jobs.len());
    // Freeing a large grammar piece by piece would only delay the exit.
    std::mem::forget(languages);
    Ok(if run.cancel.is_cancelled() { Exit::Interrupted } else { outcomes.exit })
}

/// Whether the question is `sample`, with no input at all. It then draws whole sentences.
fn samples_one_gap(question: QuestionKind, args: &AskArgs, languages: &Languages) -> bool {
    matches!(question, QuestionKind::Sample(None | Some(Task::Complete)))
        && args.search.max_edits.is_none()
        && matches!(languages, Languages::One(language) if language.samples().is_empty())
        && args.input.is_absent()
}

fn jobs<'a>(entry: &'a UnreadDocument, args: &AskArgs, change: Option<FileChange>, only: bool) -> Vec<WorkItem<'a>> {
    let split = change.is_none() && args.input.by_line(entry);
    if !split && !only && entry.origin != InputOrigin::Stdin {
        return vec![WorkItem::Unread(entry)];
    }
    match args.input.read(entry) {
        Ok(document) if split => document.inputs().into_iter().map(WorkItem::Line).collect(),
        Ok(document) => vec![WorkItem::Read(document)],
        Err(failure) => vec![WorkItem::Failed(entry, failure)],
    }
}

fn answering<T>(input: &InputText, work: impl FnOnce() -> T) -> T {
    timed(std::fmt::from_fn(|out| write!(out, "answering {}", input.place())), work)
}

impl QuestionRun<'_> {
    /// Whether results are printed as they are found, which takes one input at a time.
    fn streams(&self) -> bool {
        self.change.is_none() && self.question.streams(&self.args.search)
    }

    fn work(&self, index: usize, job: &WorkItem) -> Output {
        let failed = |entry: &UnreadDocument, failure| report::failure(&self.args.output, &entry.origin, None, failure);
        let document = match job {
            WorkItem::Line(input) => return self.answer(index, input),
            WorkItem::Failed(entry, failure) => return failed(entry, failure.clone()),
            WorkItem::Read(document) => document.clone(),
            WorkItem::Unread(entry) => match self.args.input.read(entry) {
                Ok(document) => document,
                Err(failure) => return failed(entry, failure),
            },
        };
        match (&document.notebook, self.change) {
            (Some(Notebook::Other(language)), _) => {
                let stderr = format!("{}: skipped: this notebook is in {language}\n", document.name);
                Output { stderr, ..Output::default() }
            }
            (_, Some(change)) => {
                change.run(&document, |input| self.ask(input), &self.options, self.terminal, &self.cancel)
            }
            (Some(Notebook::Python(_)), None) => self.answer_cells(index, &document),
            (None, None) => self.answer(index, &document.inputs()[0]),
        }
    }

    /// A notebook counts as one input. A valid cell says nothing, except in JSON.
    fn answer_cells(&self, index: usize, notebook: &Arc<InputDocument>) -> Output {
        let mut output = Output::default();
        for cell in notebook.inputs().iter().take_while(|_| !self.cancel.is_cancelled()) {
            output.append(self.answer(index + usize::from(!output.stdout.is_empty()), cell));
        }
        let is_silent = output.stdout.is_empty() && self.args.output.format() != Some(Format::Json);
        if self.alone && is_silent && output.exit == Exit::Success && !self.streams() && !self.cancel.is_cancelled() {
            output.stdout = format!("{}: {}\n", visible(&notebook.name), self.terminal.paint(GOOD, "valid")).into();
        }
        output
    }

    fn ask(&self, input: &InputText) -> Result<Reply, Failure> {
        let search = &self.args.search;
        let language = &input.document.language;
        // The best result for a cell may touch a magic, so there must be others to fall back on.
        let spare = (input.cell.is_some() && self.change.is_some()).then(|| self.options.clone().top(CELL_RESULTS));
        let options = spare.as_ref().unwrap_or(&self.options);
        let mut reply =
            answering(input, || self.question.ask(language, input.asked_text(), search.caret, options, search))?;
        if let (Some(cell), Reply::Answer(answer)) = (&input.cell, &mut reply) {
            cell.unmask(answer);
        }
        Ok(reply)
    }

    fn answer(&self, index: usize, input: &InputText) -> Output {
        let mut report = Report::new(input, self.question, self.format(input), self.terminal);
        (report.alone, report.first, report.best_only) =
            (self.alone && input.cell.is_none(), index == 0, self.args.search.top == Some(1));
        report.may_abridge = self.args.search.top.is_none() && !self.args.search.all;
        // An exact engine may take long to rule out further results. The ranked search has them all at once.
        let is_watched = self.alone && !input.document.language.has_lexer() && self.format(input) != Format::Json;
        let reported = match self.streams() || (is_watched && self.question.lists()) {
            true => self.stream(input, report),
            false => self.ask(input).map(|reply| report.reply(&reply)),
        };
        reported.unwrap_or_else(|failure| {
            if failure.message.is_empty() {
                // The reader has left, so the other inputs are not wanted either.
                std::process::exit(failure.exit.code().into());
            }
            report::failure(&self.args.output, &input.document.origin, Some(input), failure)
        })
    }

    fn stream(&self, input: &InputText, mut report: Report) -> Result<Output, Failure> {
        let (language, caret) = (&input.document.language, self.args.search.caret);
        let print = |result: &_| match input.cell.as_ref().map(|cell| cell.unmasked(result)) {
            Some(None) => Ok(()),
            Some(Some(unmasked)) => self.terminal.print(report.streamed(&unmasked)),
            None => self.terminal.print(report.streamed(result)),
        };
        let reply =
            answering(input, || self.question.stream(language, input.asked_text(), caret, &self.options, print))?;
        Ok(report.reply(&reply))
    }

    /// A pipe gets bare texts, except where they would run together: many files, or many texts of many lines.
    fn format(&self, input: &InputText) -> Format {
        let one_line = input.start.is_some() || matches!(input.document.origin, InputOrigin::Argument(_)) || self.alone;
        let apart = (one_line && is_one_line(input.text())) || (self.alone && self.args.search.top == Some(1));
        let piped = !self.terminal.attended && !self.terminal.color;
        self.args.output.format().unwrap_or(if piped && apart && input.cell.is_none() {
            Format::Plain
        } else {
            Format::Pretty
        })
    }

    fn sum_up(&self, outcomes: &Outcomes, jobs: usize) {
        let summary = if self.cancel.is_cancelled() {
            if self.alone {
                "interrupted".into()
            } else {
                format!("interrupted after {} of {jobs} inputs", outcomes.done)
            }
        } else if jobs == 0 {
            "no input: found no file or line in this language".into()
        } else if jobs > 1 && self.question == QuestionKind::Check && self.args.output.format() != Some(Format::Json) {
            format!("{} of {jobs} inputs are valid", outcomes.succeeded)
        } else {
            return;
        };
        self.terminal.warn(&summary);
    }
}
