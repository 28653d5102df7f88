//! The `spackle` command. This is the only part of the crate that prints, or that knows of terminals and protocols.

mod args;
mod batch;
mod exit;
mod inputs;
mod json;
mod languages;
mod learn;
mod lines;
mod lsp;
mod manual;
mod mend;
mod notation;
mod ordered;
mod patch;
mod question;
mod report;
mod request;
mod run;
mod save;
mod serve;
mod terminal;
mod workbench;

use args::{Cli, Command};
use clap::Parser;
use exit::{Exit, Failure};
use question::Question;
use std::process::ExitCode;
use terminal::Terminal;

fn main() -> ExitCode {
    let cli = Cli::try_parse().unwrap_or_else(|error| refuse(&error));
    let terminal = Terminal::new(cli.color);
    let exit = dispatch(cli.command, terminal).unwrap_or_else(|failure| {
        terminal.warn(&failure.to_string());
        failure.exit
    });
    ExitCode::from(exit.code())
}

/// Ends with the help or a usage error, which may quote an argument.
fn refuse(error: &clap::Error) -> ! {
    if !std::env::args_os().any(|argument| argument.to_string_lossy().contains(terminal::is_command)) {
        error.exit();
    }
    Terminal::UNCOLOURED.warn(&error.to_string());
    std::process::exit(error.exit_code())
}

fn dispatch(command: Command, terminal: Terminal) -> Result<Exit, Failure> {
    let (question, ask, mend) = match command {
        Command::Check { ask } => (Question::Check, ask, None),
        Command::Parse { ask } => (Question::Parse, ask, None),
        Command::Complete { ask, mend } => (Question::Complete, ask, mend.chosen()),
        Command::Repair { ask, mend } => (Question::Repair, ask, mend.chosen()),
        Command::Count { ask, task } => (Question::Count(task.task), ask, None),
        Command::Sample { ask, task } => (Question::Sample(task.task), ask, None),
        Command::Next { ask } => (Question::Next, ask, None),
        Command::Encode { ask, task } => (Question::Encode(task.task), ask, None),
        Command::Expand(args) => return workbench::expand(&args, terminal),
        Command::Grammar(command) => return workbench::run(&command, terminal),
        Command::Lsp(args) => return lsp::run(&args),
        Command::Serve(args) => return serve::run(&args, terminal),
        Command::Train(args) => return learn::train(&args, terminal),
        Command::Eval(args) => return learn::eval(&args, terminal),
        Command::Completions { shell } => return manual::completions(shell, terminal),
        Command::Man { out } => return manual::man(out.as_deref(), terminal),
    };
    if ask.input.batch { batch::run(question, &ask) } else { run::run(question, &ask, mend, terminal) }
}
