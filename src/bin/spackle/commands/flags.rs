//! Which flags apply to which subcommand.
//!
//! Subcommands share groups of flags, so that a script can pass the same ones to each. A flag that a subcommand has no
//! use for is left out of its help. It is still taken, with a warning, and has no effect.

use crate::commands::args::{Cli, Command};
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, CommandFactory};

/// The flags that say how many results are listed.
const LISTING: &[&str] = &["top", "all"];
/// The flags that say which repairs there are.
const EDITING: &[&str] = &["max-edits", "minimal", "lock"];
const NAMES: &[&str] = &["symbols", "symbols-file"];
const SAMPLER: &[&str] = &["seed", "adaptive"];
const SAT: &[&str] = &["solver", "sparsify"];
const CONSTRAINTS: &[&str] = &["allow", "forbid", "equal", "count"];
const GAPS: &[&str] = &["gap", "max-length"];

/// The questions whose answers have no confidence.
const UNRANKED: &[&str] = &["check", "parse", "count", "sample", "next", "encode"];

/// A worker reads no folder, answers on one thread and writes JSON.
const UNUSED_IN_BATCH: &[&str] = &["no-ignore", "jobs", "color"];

/// The long names of the flags that a subcommand, such as `grammar lint`, takes and has no use for.
fn unused_by(subcommand: &str) -> Vec<&'static str> {
    let mut unused = match subcommand {
        "check" => [GAPS, CONSTRAINTS, LISTING, EDITING, NAMES, SAMPLER, SAT, &["caret", "cost"]].concat(),
        "parse" => [GAPS, CONSTRAINTS, EDITING, NAMES, SAMPLER, SAT, &["caret", "cost"]].concat(),
        "complete" => [EDITING, &["caret", "cost"]].concat(),
        "count" => [LISTING, NAMES, SAMPLER, &["caret", "cost", "model"]].concat(),
        "sample" => [NAMES, &["caret", "cost", "adaptive"]].concat(),
        "next" => [LISTING, EDITING, NAMES, SAMPLER, &["cost", "engine", "model"]].concat(),
        "repair" => GAPS.to_vec(),
        "encode" => [GAPS, LISTING, NAMES, SAMPLER, &["minimal", "caret", "cost", "model", "color"]].concat(),
        "train" => vec!["and", "not", "model", "schema", "color"],
        "expand" | "lsp" | "serve" | "eval" | "completions" | "man" => vec!["color"],
        "grammar list" | "grammar lint" | "grammar show" | "grammar diff" => vec!["color"],
        _ => Vec::new(),
    };
    if UNRANKED.contains(&subcommand) {
        unused.push("min-confidence");
    }
    unused
}

/// The whole command line, for parsing, help, man pages and completions.
pub fn definition() -> clap::Command {
    let root = Cli::command();
    let globals: Vec<Arg> = root.get_arguments().filter(|flag| flag.is_global_set()).cloned().collect();
    root.mut_subcommands(|subcommand| hide_unused(subcommand, "", &globals))
}

fn hide_unused(command: clap::Command, parent: &str, globals: &[Arg]) -> clap::Command {
    let name = format!("{parent}{}", command.get_name());
    let unused = unused_by(&name);
    let is_unused = |flag: &Arg| flag.get_long().is_some_and(|long| unused.contains(&long));
    // A subcommand's own copy of a global flag takes the place of the one that it would inherit.
    command
        .args(globals.iter().filter(|flag| is_unused(flag)))
        .mut_args(|flag| if is_unused(&flag) { flag.hide(true) } else { flag })
        .mut_subcommands(|subcommand| hide_unused(subcommand, &format!("{name} "), globals))
}

/// The command line without its hidden flags, which the makers of completion scripts would offer too.
pub fn visible_definition() -> clap::Command {
    let mut root = definition();
    root.build();
    visible_copy(&root)
}

/// `command` is built, so it lists `--help` and the global flags as its own.
fn visible_copy(command: &clap::Command) -> clap::Command {
    let flags = command.get_arguments().filter(|flag| !flag.is_hide_set()).map(|flag| flag.clone().global(false));
    clap::Command::new(command.get_name().to_owned().leak() as &str)
        .about(command.get_about().cloned().unwrap_or_default())
        .version(env!("CARGO_PKG_VERSION"))
        .disable_help_flag(true)
        .disable_help_subcommand(true)
        .disable_version_flag(true)
        .args(flags)
        .subcommands(command.get_subcommands().map(visible_copy))
}

/// Warns of each flag in `matches` that does not apply, and takes it out of `command`.
pub fn drop_unused(mut matches: &ArgMatches, command: &mut Command) {
    let mut names = Vec::new();
    while let Some((name, inner)) = matches.subcommand() {
        names.push(name);
        matches = inner;
    }
    let subcommand = names.join(" ");
    let unused = unused_by(&subcommand);
    for flag in unused.iter().filter(|flag| is_given(matches, flag)) {
        log::warn!("--{flag} does not apply to `{subcommand}`, and is ignored");
        command.forget(flag);
    }
    if is_given(matches, "batch") {
        for flag in UNUSED_IN_BATCH.iter().filter(|flag| !unused.contains(flag) && is_given(matches, flag)) {
            log::warn!("--{flag} does not apply with --batch, and is ignored");
        }
    }
}

fn is_given(matches: &ArgMatches, long: &str) -> bool {
    let id = long.replace('-', "_");
    matches.ids().any(|known| *known == *id) && matches.value_source(&id) == Some(ValueSource::CommandLine)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_unused_flag_exists_and_is_hidden() {
        for subcommand in definition().get_subcommands() {
            for long in unused_by(subcommand.get_name()) {
                let flag = subcommand.get_arguments().find(|flag| flag.get_long() == Some(long));
                assert!(
                    flag.is_some_and(|flag| flag.is_hide_set() && *flag.get_id() == *long.replace('-', "_")),
                    "{long}"
                );
            }
        }
    }
}
