//! `--diff` and `--write`: the best result for each input of a document, put back into the document.

use crate::exit::{Exit, Failure};
use crate::files::consent::{Consent, conversions};
use crate::files::cut_off::{CutOff, last_line};
use crate::files::inputs::{InputDocument, InputOrigin, InputText};
use crate::files::patch;
use crate::files::save;
use crate::question::{QuestionKind, Reply};
use crate::report::confidence::{is_sure, percent};
use crate::report::notes::Notes;
use crate::report::ordered::Output;
use crate::report::{self, Format, Report, counted};
use crate::terminal::UserTerminal;
use clap::Args;
use spackle::{Answer, Cancel, Edit, Fix, Options, Status, Suggestion, SyntaxError};
use std::path::Path;
use std::sync::Arc;

/// The most that is shown of a diff that was refused: lines, and characters in a line.
const SHOWN_LINES: usize = 60;
const SHOWN_COLUMNS: usize = 200;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct FileChangeArgs {
    /// Print the best result as a patch that `git apply` takes
    #[arg(long, conflicts_with_all = ["all", "batch", "json", "format"])]
    diff: bool,

    /// Replace each file with its best result, unless that loses or invents text, or the file is in another language
    #[arg(short, long, conflicts_with_all = ["all", "batch", "json", "format", "diff"])]
    write: bool,

    /// Search a text that seems to be in another language too, and let --write write whatever the best result is
    #[arg(long)]
    pub force: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileChange {
    Diff,
    Write(Consent),
}

impl FileChangeArgs {
    /// `is_named` says that the user named the language.
    pub fn chosen(&self, is_named: bool) -> Option<FileChange> {
        let consent = match (self.force, is_named) {
            (true, _) => Consent::Anything,
            (false, true) => Consent::Conversions,
            (false, false) => Consent::SafeEdits,
        };
        self.diff.then_some(FileChange::Diff).or(self.write.then_some(FileChange::Write(consent)))
    }
}

/// An input, and the result that is to take its place.
pub struct InputChange {
    input: InputText,
    best: Suggestion,
    /// Their fixes say how sure each edit is.
    errors: Vec<SyntaxError>,
}

impl InputChange {
    pub fn best(input: InputText, answer: &Answer) -> Option<Self> {
        Some(Self { input, best: answer.results.first()?.clone(), errors: answer.errors.clone() })
    }

    /// Each change, with its confidence.
    fn shown(&self) -> String {
        let fixes = || self.errors.iter().filter_map(|error| error.fixes.first());
        let confidence = |edit: &Edit| {
            let own = fixes().find(|fix| fix.edits.iter().any(|own| own.start == edit.start));
            own.map_or(self.best.confidence(), Fix::confidence)
        };
        report::made(&self.input, &self.best.edits, &confidence)
    }
}

impl FileChange {
    pub fn run(
        self,
        document: &Arc<InputDocument>,
        ask: impl Fn(&InputText) -> Result<Reply, Failure>,
        options: &Options,
        terminal: UserTerminal,
        cancel: &Cancel,
    ) -> Output {
        let mut output = Output::default();
        let mut taken: Vec<InputChange> = Vec::new();
        let mut refused: Vec<InputChange> = Vec::new();
        for input in document.inputs().into_iter().take_while(|_| !cancel.is_cancelled()) {
            let reply = match ask(&input) {
                Ok(reply) => reply,
                Err(failure) => {
                    fail(&mut output, &failure.at(input.place()));
                    continue;
                }
            };
            let Some((answer, best)) = best_of(&input, &reply, &mut output) else { continue };
            let changes =
                if self.takes(&input, answer, best, options, &mut output) { &mut taken } else { &mut refused };
            changes.extend(InputChange::best(input, answer));
        }
        if !refused.is_empty() {
            output.stderr += &refused_diff(document, &refused);
            output.stderr += &format!("{}: --force writes this all the same\n", document.name);
        }
        let is_interrupted = self != Self::Diff && cancel.is_cancelled();
        if !is_interrupted && let Err(failure) = self.finish(document, &taken, terminal, &mut output) {
            fail(&mut output, &failure.at(&document.name));
        }
        output
    }

    /// Whether `best` takes the input's place. Says what speaks against it.
    fn takes(
        self,
        input: &InputText,
        answer: &Answer,
        best: &Suggestion,
        options: &Options,
        output: &mut Output,
    ) -> bool {
        let consent = if let Self::Write(consent) = self { consent } else { Consent::Conversions };
        let mut objection = consent.objection(input.document.language.name(), input.text(), answer, best);
        // A file of one line has no line end to lose, and holes are no sign of a cut.
        let may_be_cut = input.text().contains(['\r', '\n']) && !answer.errors.is_empty() && objection.is_none();
        if may_be_cut && CutOff::of(input, answer, best, options) == Some(CutOff::InLine) {
            let reason = CutOff::InLine.reason();
            let changes_word = |edit: &Edit| {
                let old = &input.text()[edit.start..edit.end];
                edit.end >= last_line(input.text()) && old.contains(char::is_alphanumeric) && !edit.text.contains(old)
            };
            if consent != Consent::Anything && best.edits.iter().any(changes_word) {
                objection = Some(format!("{reason}, and the best result changes a word of that line"));
            } else {
                output.stderr += &format!("{}: warning: {reason}; what is missing stays missing\n", input.place());
            }
        }
        let Some(objection) = objection else { return true };
        if self == Self::Diff {
            output.stderr += &format!("{}: note: {objection}\n", input.place());
            return true;
        }
        if answer.foreign.is_none() {
            output.stderr += &Report::new(input, QuestionKind::Check, Format::Pretty, UserTerminal::UNCOLOURED)
                .errors_alone(&answer.errors);
        }
        output.stderr += &format!("{}: not written: {objection}\n", input.place());
        output.exit = output.exit.max(Exit::Negative);
        false
    }

    fn finish(
        self,
        document: &InputDocument,
        changes: &[InputChange],
        terminal: UserTerminal,
        output: &mut Output,
    ) -> Result<(), Failure> {
        match (self, &document.origin) {
            _ if changed_text(document, changes) == document.source.text() => Ok(()),
            (Self::Write(_), InputOrigin::File(path)) => write(document, path, changes, output),
            _ => print_patch(document, changes, terminal, output),
        }
    }
}

/// Makes `changes` in the file of `document`, and shows them.
pub fn write(
    document: &InputDocument,
    path: &Path,
    changes: &[InputChange],
    output: &mut Output,
) -> Result<(), Failure> {
    let source = &document.source;
    save::replace(path, &source.encode(source.text())?, &source.encode(&changed_text(document, changes))?)
        .map_err(|error| Failure::usage(format!("not written: {error}")))?;
    for change in changes {
        let place = change.input.place();
        output.stderr += &change.shown();
        output.stderr.extend(conversions(&change.best).map(|names| format!("{place}: converted: {names}\n")));
        if let Some(confidence) = change.best.confidence().filter(|&confidence| !is_sure(confidence)) {
            let confidence = percent(confidence);
            output.stderr += &format!("{place}: warning: this repair is a guess, with a confidence of {confidence}\n");
        } else if change.best.confidence().is_none() && document.language.has_lexer() && !change.errors.is_empty() {
            output.stderr += &format!("{place}: warning: this repair is the nearest, and need not be a likely one\n");
        }
    }
    let edits = changes.iter().map(|change| change.best.edits.len()).sum();
    output.stderr += &format!("{}: written with {}\n", document.name, counted(edits, "edit"));
    Ok(())
}

pub fn print_patch(
    document: &InputDocument,
    changes: &[InputChange],
    terminal: UserTerminal,
    output: &mut Output,
) -> Result<(), Failure> {
    let (source, new) = (&document.source, changed_text(document, changes));
    output.stdout = if terminal.attended || terminal.color {
        let patch = patch::unified(&document.name, source.text().as_bytes(), new.as_bytes());
        patch::painted(&String::from_utf8_lossy(&patch), terminal).into_bytes()
    } else {
        // A patch has to match the file's own bytes.
        patch::unified(&document.name, &source.encode(source.text())?, &source.encode(&new)?)
    };
    Ok(())
}

/// The answer for an invalid input, and its best result. Says why when there is none.
fn best_of<'a>(input: &InputText, reply: &'a Reply, output: &mut Output) -> Option<(&'a Answer, &'a Suggestion)> {
    let Reply::Answer(answer) = reply else { return None };
    output.notes.extend(Notes::of(input, &answer.notes, answer.stopped));
    if answer.status == Status::Valid {
        return None;
    }
    if answer.results.is_empty() {
        let report = Report::new(input, QuestionKind::Repair, Format::Pretty, UserTerminal::UNCOLOURED).reply(reply);
        output.stderr += &(String::from_utf8_lossy(&report.stdout) + report.stderr.as_str());
        output.exit = output.exit.max(report.exit).max(Exit::Negative);
    }
    Some((answer, answer.results.first()?))
}

fn changed_text(document: &InputDocument, changes: &[InputChange]) -> String {
    let mut replacements = Vec::new();
    for InputChange { input, best, .. } in changes {
        match &input.cell {
            Some(cell) => replacements.extend(best.edits.iter().flat_map(|edit| cell.in_notebook(edit))),
            None => replacements.push((input.span.clone(), best.text.clone())),
        }
    }
    patch::patched(document.source.text(), replacements.iter().map(|(range, text)| (range.clone(), text)))
}

/// The start of a diff. Where its lines are too long to be read, the parts around the edits stand in for it.
fn refused_diff(document: &InputDocument, changes: &[InputChange]) -> String {
    let new = changed_text(document, changes);
    let diff = patch::unified(&document.name, document.source.text().as_bytes(), new.as_bytes());
    let mut diff = String::from_utf8_lossy(&diff).into_owned();
    if diff.lines().any(|line| line.chars().nth(SHOWN_COLUMNS).is_some()) {
        diff = changes.iter().map(InputChange::shown).collect();
    }
    let more = diff.lines().skip(SHOWN_LINES).count();
    let rest = (more > 0).then(|| format!("… and {}; --diff shows all\n", counted(more, "more line")));
    diff.lines().take(SHOWN_LINES).map(|line| format!("{line}\n")).chain(rest).collect()
}

fn fail(output: &mut Output, failure: &Failure) {
    output.stderr += &failure.to_string();
    output.exit = output.exit.max(failure.exit);
}
