//! The `spackle` command. This is the only part of the crate that prints, or that knows of terminals and protocols.

mod args;
mod batch;
mod exit;
mod inputs;
mod json;
mod languages;
mod lines;
mod manual;
mod mend;
mod ordered;
mod patch;
mod question;
mod report;
mod run;
mod save;
mod terminal;

use args::{Cli, Command};
use clap::Parser;
use exit::{Exit, Failure};
use question::Question;
use std::process::ExitCode;
use terminal::Terminal;

fn main() -> ExitCode {
    let cli = Cli::parse();
    let terminal = Terminal::new(cli.color);
    let exit = dispatch(cli.command, terminal).unwrap_or_else(|failure| {
        terminal.warn(&failure.to_string());
        failure.exit
    });
    ExitCode::from(exit.code())
}

fn dispatch(command: Command, terminal: Terminal) -> Result<Exit, Failure> {
    let (question, ask, mend) = match command {
        Command::Check { ask } => (Question::Check, ask, None),
        Command::Complete { ask, mend } => (Question::Complete, ask, mend.chosen()),
        Command::Repair { ask, mend } => (Question::Repair, ask, mend.chosen()),
        Command::Completions { shell } => return manual::completions(shell, terminal),
        Command::Man { out } => return manual::man(out.as_deref(), terminal),
    };
    if ask.input.batch { batch::run(question, &ask) } else { run::run(question, &ask, mend, terminal) }
}
