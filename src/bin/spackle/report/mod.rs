//! Replies as they are printed. Answers go to standard output, and remarks about them to standard error.

mod changes;
pub mod confidence;
mod excerpt;
pub mod json;
pub mod notes;
pub mod ordered;
pub mod tree;
mod wording;

pub use changes::{describe, ranked};
use wording::expectation;
pub use wording::{NOT_IN_LANGUAGE, advised, counted, foreign, sentence};

use crate::exit::Failure;
use crate::files::inputs::{InputOrigin, InputText};
use crate::lines::{LineIndex, is_one_line};
use crate::question::{AtCaret, QuestionKind, Reply};
use crate::report::confidence::worth_listing;
use crate::report::notes::Notes;
use crate::report::ordered::Output;
use crate::terminal::{ERROR, FAINT, GOOD, STRONG, UserTerminal, visible, visible_lines};
use clap::{Args, ValueEnum};
use serde::Serialize;
use spackle::{Answer, Edit, Fix, NextState, Parse, Status, Suggestion, SyntaxError};
use std::cell::OnceCell;

/// The most errors that are shown of a file that `fix` leaves alone.
const SHOWN_ERRORS: usize = 10;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// The form of the output [default: pretty on a terminal, plain in a pipe]
    #[arg(long)]
    format: Option<Format>,

    /// Short for --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Pretty,
    Plain,
    Json,
    Dot,
}

impl OutputArgs {
    pub fn format(&self) -> Option<Format> {
        if self.json { Some(Format::Json) } else { self.format }
    }
}

/// What `edits` make of each line of `input`, and the `confidence` of each.
pub fn made(input: &InputText, edits: &[Edit], confidence: &dyn Fn(&Edit) -> Option<f64>) -> String {
    changes::made(&input.name(), input.start.unwrap_or_default(), input.text(), edits, confidence)
}

/// The first errors of an input that is left as it is, each with its likeliest fix.
pub fn left(input: &InputText, answer: &Answer) -> String {
    let mut report = Report::new(input, QuestionKind::Repair, Format::Pretty, UserTerminal::UNCOLOURED);
    if answer.foreign.is_some() {
        return report.errors_alone(&answer.errors[..answer.errors.len().min(1)]);
    }
    answer.errors.iter().take(SHOWN_ERRORS).for_each(|error| report.error_with_fixes(error));
    if answer.errors.len() > SHOWN_ERRORS {
        let more = counted(answer.errors.len() - SHOWN_ERRORS, "more error");
        report.out += &format!("… and {more}; `spackle check` shows them\n");
    }
    report.out
}

fn located(origin: &InputOrigin, input: Option<&InputText>, object: impl Serialize) -> impl Serialize {
    #[derive(Serialize)]
    struct Located<T> {
        #[serde(flatten)]
        object: T,
        #[serde(skip_serializing_if = "Option::is_none")]
        file: Option<String>,
        #[serde(skip_serializing_if = "Option::is_none")]
        line: Option<usize>,
        #[serde(skip_serializing_if = "Option::is_none")]
        cell: Option<usize>,
    }
    let file = matches!(origin, InputOrigin::File(_) | InputOrigin::Samples(_)).then(|| origin.name());
    let line = input.and_then(|input| input.start).map(|(line, _)| line + 1);
    let cell = input.and_then(|input| input.cell.as_ref()).map(|cell| cell.number);
    Located { object, file, line, cell }
}

/// The output for an input that got no answer.
pub fn failure(args: &OutputArgs, origin: &InputOrigin, input: Option<&InputText>, failure: Failure) -> Output {
    let mut output = Output { exit: failure.exit, ..Output::default() };
    match (args.format(), input, origin) {
        (Some(Format::Json), ..) => output.stdout = json::line(&located(origin, input, json::error(&failure))),
        (_, _, InputOrigin::Argument(_)) if input.is_none_or(|input| input.start.is_none()) => {
            output.stderr = failure.to_string();
        }
        (_, Some(input), _) => output.stderr = failure.at(input.place()).to_string(),
        (_, None, _) => output.stderr = failure.at(origin.name()).to_string(),
    }
    output
}

/// The output for one input.
pub struct Report<'a> {
    /// Whether this is the run's only input.
    pub alone: bool,
    /// Whether this is the run's first input.
    pub first: bool,
    /// Whether just one result was asked for.
    pub best_only: bool,
    /// Whether the user left it open how many results to list.
    pub may_abridge: bool,
    input: &'a InputText,
    question: QuestionKind,
    format: Format,
    terminal: UserTerminal,
    lines: OnceCell<LineIndex<'a>>,
    listed: usize,
    stream: json::AnswerLine,
    out: String,
    remarks: String,
    notes: Vec<Notes>,
}

impl<'a> Report<'a> {
    pub fn new(input: &'a InputText, question: QuestionKind, format: Format, terminal: UserTerminal) -> Self {
        let (lines, out, remarks) = (OnceCell::new(), String::new(), String::new());
        Self {
            alone: true,
            first: true,
            best_only: false,
            may_abridge: true,
            input,
            question,
            format,
            terminal,
            lines,
            listed: 0,
            stream: json::AnswerLine::default(),
            out,
            remarks,
            notes: Vec::new(),
        }
    }

    /// One more result, ahead of the [`reply`](Self::reply).
    pub fn streamed(&mut self, result: &Suggestion) -> Vec<u8> {
        if self.format == Format::Json {
            let mut piece = Vec::new();
            self.stream.result(&mut piece, result);
            return piece;
        }
        if self.listed == 0 {
            self.separate();
            self.heading();
        }
        self.result(result);
        std::mem::take(&mut self.out).into_bytes()
    }

    pub fn reply(mut self, reply: &Reply) -> Output {
        let exit = reply.exit();
        match reply {
            _ if self.format == Format::Json => {
                let mut stdout = Vec::new();
                self.stream.finish(&mut stdout, &located(&self.input.document.origin, Some(self.input), reply));
                return Output { stdout, exit, ..Output::default() };
            }
            Reply::Answer(answer) if self.question == QuestionKind::Check => self.verdict(answer),
            Reply::Answer(answer) => self.answer(answer),
            Reply::Parse { parse, .. } => self.parse(parse),
            Reply::Count { count, is_bound, notes, .. } => {
                let place = if self.alone || self.format == Format::Plain { String::new() } else { self.place() + " " };
                self.out += &format!("{place}{}{count}\n", if *is_bound { "at most " } else { "" });
                self.notes(notes, false);
            }
            Reply::Tokens { head, tokens, caret, notes, stopped } => {
                self.separate();
                self.heading();
                self.out.extend(tokens.iter().map(|token| visible(token) + "\n"));
                if let Some(remark) = standing(caret.as_ref(), tokens.is_empty() && head.exhaustive) {
                    self.remark(&visible(&remark));
                }
                self.notes(notes, *stopped);
            }
            Reply::Formula { dimacs, .. } => self.out = visible_lines(dimacs),
        }
        Output { stdout: self.out.into_bytes(), stderr: self.remarks, notes: self.notes, exit }
    }

    /// The errors without their fixes.
    pub fn errors_alone(mut self, errors: &[SyntaxError]) -> String {
        errors.iter().for_each(|error| self.error(error, false));
        self.out
    }

    fn verdict(&mut self, answer: &Answer) {
        if let Some(why) = &answer.foreign {
            // The errors of a text in another language are of no interest, but for the place of the first.
            let message = visible(&foreign(self.input.document.language.name(), why)).into_owned();
            self.out += &format!("{} {}: {message}\n", self.place(), self.terminal.paint(ERROR, "error"));
            answer.errors.iter().take(1).for_each(|error| self.error(error, false));
            return;
        }
        answer.errors.iter().for_each(|error| self.error(error, true));
        match answer.status {
            // A folder of valid files is best met with silence.
            Status::Valid if self.alone || self.input.start.is_some() => self.valid(),
            Status::Invalid if answer.errors.is_empty() => {
                self.out += &format!("{} {}: {NOT_IN_LANGUAGE}\n", self.place(), self.terminal.paint(ERROR, "error"));
            }
            _ => {}
        }
        self.notes(&answer.notes, answer.stopped);
    }

    fn answer(&mut self, answer: &Answer) {
        let text = self.input.text();
        let valid = answer.status == Status::Valid;
        if self.listed == 0 && (self.format == Format::Plain || !valid || self.input.start.is_some()) {
            self.separate();
        }
        if self.format == Format::Plain {
            if valid && self.listed == 0 {
                self.bare(text);
            } else {
                answer.results.iter().for_each(|result| self.result(result));
            }
        } else if self.listed == 0 && by_error(text, answer) {
            answer.errors.iter().for_each(|error| self.error_with_fixes(error));
        } else if self.listed == 0 {
            answer.errors.iter().for_each(|error| self.error(error, answer.results.is_empty()));
            if valid && (self.alone || self.input.start.is_some() || !answer.results.is_empty()) {
                self.valid();
            } else if !valid && answer.errors.is_empty() {
                self.heading();
            }
            let listed = self.to_list(answer.results.iter().map(Suggestion::confidence));
            answer.results[..listed]
                .iter()
                .filter(|result| !result.edits.is_empty())
                .for_each(|result| self.result(result));
        }
        if let Some(why) = &answer.foreign {
            let hint = if answer.results.is_empty() { "; --force searches it all the same" } else { "" };
            self.remark(&format!("{}{hint}", foreign(self.input.document.language.name(), why)));
        } else if answer.status == Status::None {
            self.absence(answer);
        }
        self.notes(&answer.notes, answer.stopped);
    }

    /// Says why there is no result.
    fn absence(&mut self, answer: &Answer) {
        match &answer.conflict {
            Some(tokens) if tokens.is_empty() => {
                self.remark("no completion: the language has no sentence of this length")
            }
            Some(tokens) => {
                self.remark("no completion: these tokens alone rule it out");
                self.remarks += &excerpt::marked(self.lines(), self.first_line(), tokens, UserTerminal::UNCOLOURED);
            }
            None if answer.stopped => {}
            None if self.question == QuestionKind::Complete && !answer.exhaustive => {
                self.remark("no completion was found; `repair` may edit other tokens too")
            }
            None if self.question == QuestionKind::Complete => {
                self.remark("no completion; `repair` may edit other tokens too")
            }
            None if answer.exhaustive => self.remark("no result exists within the radius"),
            None => self.remark("no result was found"),
        }
        if self.format == Format::Plain {
            for error in answer.errors.iter().filter(|error| error.fixes.is_empty()) {
                self.remarks += &format!("{} {}\n", self.place_of(error), visible(&error.message));
            }
        }
    }

    fn parse(&mut self, parse: &Parse) {
        let (text, valid) = (self.input.text(), parse.status == Status::Valid);
        let trees = if valid { &parse.trees } else { &parse.fragments };
        if self.format == Format::Dot {
            self.out = tree::dot(trees, text);
            for error in &parse.errors {
                self.remarks += &format!("{} {}\n", self.place_of(error), visible(&error.message));
            }
        } else {
            self.separate();
            parse.errors.iter().for_each(|error| self.error(error, true));
            if parse.errors.is_empty() {
                self.heading();
            }
            for (index, root) in trees.iter().enumerate() {
                if trees.len() > 1 || !valid {
                    let title = format!("{} {} of {}", if valid { "tree" } else { "fragment" }, index + 1, trees.len());
                    self.out += &(self.terminal.paint(FAINT, &title) + "\n");
                }
                self.out += &tree::outline(root, text, self.terminal);
            }
        }
        self.notes(&parse.notes, parse.stopped);
        if valid && !parse.stopped && !parse.exhaustive && !self.best_only {
            self.notes(&["the input may have more trees; --all shows every one".into()], false);
        }
    }

    fn error(&mut self, error: &SyntaxError, with_expected: bool) {
        let paint = |style, text| self.terminal.paint(style, text);
        let place = self.place_of(error);
        let head = format!("{} {}: {}\n", paint(STRONG, &place), paint(ERROR, "error"), visible(&error.message));
        let source = excerpt::explained(self.lines(), self.first_line(), error, self.terminal);
        self.out += &(head + &source);
        if let Some(expected) = expectation(error).filter(|_| with_expected) {
            self.out += &format!("{:6} {} {}\n", "", self.terminal.paint(FAINT, "="), visible(&expected));
        }
    }

    fn error_with_fixes(&mut self, error: &SyntaxError) {
        if !self.out.trim().is_empty() {
            self.out.push('\n');
        }
        self.error(error, error.fixes.is_empty());
        let listed = self.to_list(error.fixes.iter().map(Fix::confidence));
        for (index, fix) in error.fixes[..listed].iter().enumerate() {
            self.change(index + 1, &fix.edits, fix.confidence());
        }
        if error.fixes.is_empty() {
            self.out += &format!("{:6} = no fix was found for this place\n", "");
        }
    }

    fn result(&mut self, result: &Suggestion) {
        self.listed += 1;
        if self.format == Format::Plain {
            self.bare(&result.text)
        } else {
            self.change(self.listed, &result.edits, result.confidence())
        }
    }

    fn bare(&mut self, text: &str) {
        // The one result for a file, sent to a pipe, is data: it stays exact.
        if self.best_only && !self.terminal.attended && !matches!(self.input.document.origin, InputOrigin::Argument(_))
        {
            self.out += text;
            self.out += if self.input.start.is_some() || !(self.alone || text.ends_with('\n')) { "\n" } else { "" };
        } else {
            self.out += &if text.is_empty() { "\n".into() } else { visible_lines(text) };
        }
    }

    /// How many of the results or fixes with these confidences a person is shown.
    fn to_list(&self, confidences: impl Iterator<Item = Option<f64>>) -> usize {
        let confidences: Vec<_> = confidences.collect();
        if self.may_abridge { worth_listing(&confidences) } else { confidences.len() }
    }

    fn change(&mut self, rank: usize, edits: &[Edit], confidence: Option<f64>) {
        let filling = self.question != QuestionKind::Repair;
        self.out += &changes::ranked(rank, self.lines(), edits, confidence, filling, self.terminal);
    }

    fn valid(&mut self) {
        self.out += &format!("{} {}\n", self.place(), self.terminal.paint(GOOD, "valid"));
    }

    /// Names the input, where there are several.
    fn heading(&mut self) {
        if !self.alone && self.format == Format::Pretty {
            let text = Some(self.input.text()).filter(|text| is_one_line(text)).unwrap_or_default();
            self.out += &format!("{} {}\n", self.place(), visible(&excerpt::head(text.trim())));
        }
    }

    fn separate(&mut self) {
        let one_for_one = self.best_only && self.format == Format::Plain;
        if !self.first && !one_for_one {
            self.out.push('\n');
        }
    }

    fn notes(&mut self, notes: &[String], stopped: bool) {
        self.notes.extend(Notes::of(self.input, notes, stopped));
    }

    fn remark(&mut self, remark: &str) {
        self.remarks += &format!("{}: {remark}\n", visible(&self.input.place()));
    }

    fn lines(&self) -> &LineIndex<'a> {
        self.lines.get_or_init(|| LineIndex::new(self.input.text()))
    }

    fn first_line(&self) -> usize {
        self.input.start.map_or(0, |(line, _)| line)
    }

    fn place(&self) -> String {
        self.terminal.paint(STRONG, &(self.input.place() + ":"))
    }

    fn place_of(&self, error: &SyntaxError) -> String {
        let (line, column) = self.input.start.unwrap_or_default();
        format!("{}:{}:{}:", visible(&self.input.name()), line + error.line, column + error.column)
    }
}

/// What there is to say of a caret besides its tokens, of which it may be proved that it `has_no_token`.
fn standing(caret: Option<&AtCaret>, has_no_token: bool) -> Option<String> {
    let endings: Vec<_> = caret.iter().flat_map(|caret| &caret.endings).map(|ending| format!("`{ending}`")).collect();
    match caret.map(|caret| caret.state) {
        _ if !endings.is_empty() => Some(format!("the token at the caret can end in {}", endings.join(" or "))),
        _ if !has_no_token => None,
        Some(NextState::Finished) => Some("no token can stand at the caret: the text is finished".into()),
        Some(NextState::Dead) => Some("no token can stand at the caret: no text there makes a sentence".into()),
        _ => Some("no token can stand at the caret".into()),
    }
}

/// Whether each error is shown with its own fixes, because whole results would be long or are lacking.
fn by_error(text: &str, answer: &Answer) -> bool {
    let long = !is_one_line(text) || text.len() > 200;
    (long || answer.results.is_empty()) && answer.errors.iter().any(|error| !error.fixes.is_empty())
}
