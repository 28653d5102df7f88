//! `--diff` and `--write`: the best result for each input of a document, put back into the document.

use crate::exit::{Exit, Failure};
use crate::inputs::{InputDocument, InputOrigin, InputText};
use crate::notes::Notes;
use crate::ordered::Output;
use crate::question::{QuestionKind, Reply};
use crate::report::{Format, Report, counted};
use crate::terminal::UserTerminal;
use crate::{patch, save};
use clap::Args;
use spackle::{Cancel, Status};
use std::sync::Arc;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct FileChangeArgs {
    /// Print the best result as a patch that `git apply` takes
    #[arg(long, conflicts_with_all = ["all", "batch", "json", "format"])]
    diff: bool,

    /// Replace each file with its best result, unless that holds an invented name or literal
    #[arg(short, long, conflicts_with_all = ["all", "batch", "json", "format", "diff"])]
    write: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileChange {
    Diff,
    Write,
}

impl FileChangeArgs {
    pub fn chosen(&self) -> Option<FileChange> {
        self.diff.then_some(FileChange::Diff).or(self.write.then_some(FileChange::Write))
    }
}

impl FileChange {
    pub fn run(
        self,
        document: &Arc<InputDocument>,
        ask: impl Fn(&InputText) -> Result<Reply, Failure>,
        terminal: UserTerminal,
        cancel: &Cancel,
    ) -> Output {
        let old = document.source.text();
        let (mut output, mut new, mut copied, mut edits) = (Output::default(), String::new(), 0, 0);
        for input in document.inputs().iter().take_while(|_| !cancel.is_cancelled()) {
            match ask(input) {
                Ok(reply) => {
                    if let Some(best) = self.choose(input, &reply, &mut output) {
                        new += &old[copied..input.span.start];
                        new += &best.text;
                        (copied, edits) = (input.span.end, edits + best.edits.len());
                    }
                }
                Err(failure) => fail(&mut output, &failure.at(input.place())),
            }
        }
        new += &old[copied..];
        if new != old
            && !(self == Self::Write && cancel.is_cancelled())
            && let Err(failure) = self.finish(document, &new, edits, terminal, &mut output)
        {
            fail(&mut output, &failure.at(&document.name));
        }
        output
    }

    /// The result that takes the input's place, if any. Says why when an invalid input has none.
    fn choose<'a>(self, input: &InputText, reply: &'a Reply, output: &mut Output) -> Option<&'a spackle::Suggestion> {
        let Reply::Answer(answer) = reply else { return None };
        let best = answer.results.first();
        let refused = self == Self::Write && best.is_some_and(|best| best.has_placeholder());
        output.notes.extend(Notes::of(input, &answer.notes, answer.stopped));
        if answer.status == Status::Valid {
            return None;
        }
        if best.is_none() || refused {
            let report =
                Report::new(input, QuestionKind::Repair, Format::Pretty, UserTerminal::UNCOLOURED).reply(reply);
            output.stderr += &(String::from_utf8_lossy(&report.stdout) + report.stderr.as_str());
            output.exit = output.exit.max(report.exit).max(Exit::Negative);
        }
        if best?.has_placeholder() {
            let outcome = if refused { "not written: the best result" } else { "note: the patch" };
            output.stderr += &format!("{}: {outcome} holds a placeholder for a name or literal\n", input.place());
        }
        best.filter(|_| !refused)
    }

    fn finish(
        self,
        document: &InputDocument,
        new: &str,
        edits: usize,
        terminal: UserTerminal,
        output: &mut Output,
    ) -> Result<(), Failure> {
        let source = &document.source;
        match (self, &document.origin) {
            (Self::Write, InputOrigin::File(path)) => {
                save::replace(path, &source.encode(source.text())?, &source.encode(new)?)
                    .map_err(|error| Failure::usage(format!("not written: {error}")))?;
                output.stderr += &format!("{}: written with {}\n", document.name, counted(edits, "edit"));
            }
            _ if terminal.attended || terminal.color => {
                let patch = patch::unified(&document.name, source.text().as_bytes(), new.as_bytes());
                output.stdout = patch::painted(&String::from_utf8_lossy(&patch), terminal).into_bytes();
            }
            // A patch has to match the file's own bytes.
            _ => output.stdout = patch::unified(&document.name, &source.encode(source.text())?, &source.encode(new)?),
        }
        Ok(())
    }
}

fn fail(output: &mut Output, failure: &Failure) {
    output.stderr += &failure.to_string();
    output.exit = output.exit.max(failure.exit);
}
