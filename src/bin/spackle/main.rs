//! The `spackle` command. This is the only part of the crate that prints, or that knows of terminals and protocols.

mod commands;
mod constraints;
mod exit;
mod files;
mod lines;
mod logger;
mod lsp;
mod question;
mod report;
mod serve;
mod terminal;

use clap::FromArgMatches;
use commands::args::{Cli, Command};
use commands::{batch, fix, flags, learn, manual, run, workbench};
use exit::{Exit, Failure};
use question::QuestionKind;
use std::ffi::OsString;
use std::process::ExitCode;
use terminal::UserTerminal;

/// Runs the command with the arguments of this process.
pub fn main() -> ExitCode {
    ExitCode::from(command(&std::env::args_os().collect::<Vec<_>>()))
}

/// Runs the command and returns its exit status. The first argument is its name. The Python package calls this.
pub fn command(arguments: &[OsString]) -> u8 {
    let matches = flags::definition().try_get_matches_from(arguments).unwrap_or_else(|error| refuse(&error, arguments));
    let mut cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| refuse(&error, arguments));
    logger::install(cli.verbose);
    flags::drop_unused(&matches, &mut cli.command);
    let terminal = UserTerminal::new(cli.color);
    let exit = dispatch(cli.command, terminal).unwrap_or_else(|failure| {
        terminal.warn(&failure.to_string());
        failure.exit
    });
    exit.code()
}

/// Ends with the help or a usage error, which may quote an argument.
fn refuse(error: &clap::Error, arguments: &[OsString]) -> ! {
    if !arguments.iter().any(|argument| argument.to_string_lossy().contains(terminal::is_command)) {
        error.exit();
    }
    UserTerminal::UNCOLOURED.warn(&error.to_string());
    std::process::exit(error.exit_code())
}

fn dispatch(command: Command, terminal: UserTerminal) -> Result<Exit, Failure> {
    let (question, ask, change) = match command {
        Command::Check { ask } => (QuestionKind::Check, ask, None),
        Command::Parse { ask } => (QuestionKind::Parse, ask, None),
        Command::Complete { ask, change } => (QuestionKind::Complete, ask, Some(change)),
        Command::Repair { ask, change } => (QuestionKind::Repair, ask, Some(change)),
        Command::Count { ask, task } => (QuestionKind::Count(task.task), ask, None),
        Command::Sample { ask, task } => (QuestionKind::Sample(task.task), ask, None),
        Command::Next { ask } => (QuestionKind::Next, ask, None),
        Command::Encode { ask, task } => (QuestionKind::Encode(task.task), ask, None),
        Command::Fix(args) => return fix::run(args, terminal),
        Command::Expand(args) => return workbench::expand(&args, terminal),
        Command::Grammar(args) => return workbench::run(&args, terminal),
        Command::Lsp(args) => return lsp::run(&args),
        Command::Serve(args) => return serve::run(&args, terminal),
        Command::Train(args) => return learn::train(&args, terminal),
        Command::Eval(args) => return learn::eval(&args, terminal),
        Command::Completions { shell } => return manual::completions(shell, terminal),
        Command::Man { out } => return manual::man(out.as_deref(), terminal),
    };
    let mut ask = ask.settled();
    ask.search.force = change.as_ref().is_some_and(|change| change.force);
    let change = change.and_then(|change| change.chosen(!ask.language.is_auto()));
    if ask.input.batch { batch::run(question, &ask) } else { run::run(question, ask, change, terminal) }
}
