//! `spackle grammar` and `spackle expand`: questions about a grammar itself.

use crate::commands::interrupt::cancel_on_interrupt;
use crate::commands::lint::lint;
use crate::exit::{Exit, Failure};
use crate::files::languages::{explained, open, try_open};
use crate::question::{Reply, SOLVERS, duration, one_of};
use crate::report::{counted, tree};
use crate::terminal::{UserTerminal, visible, visible_lines};
use clap::{Args, Subcommand};
use spackle::{Ambiguity, Bounded, Cancel, Difference, Language, Options, Solver};
use std::borrow::Cow;
use std::path::PathBuf;
use std::time::Duration;

#[derive(Args)]
#[command(
    arg_required_else_help = true,
    after_help = "Examples:
  spackle grammar lint arithmetic
  spackle grammar ambiguous dyck1
  spackle grammar diff dyck1 dyck2 --max-length 8"
)]
pub struct GrammarArgs {
    #[command(subcommand)]
    command: GrammarCommand,

    /// The rule that a whole sentence must match, in place of the grammar's own start
    #[arg(long, value_name = "RULE", global = true)]
    start: Option<String>,

    /// The encoding of a grammar that is not in UTF-8, such as windows-1252
    #[arg(long, value_name = "NAME", global = true)]
    encoding: Option<String>,
}

#[derive(Subcommand)]
enum GrammarCommand {
    /// List the built-in languages
    List,

    /// Report unreachable and unproductive symbols, an empty language, and likely slips
    Lint {
        /// Built-in languages or grammar files
        #[arg(required = true, value_name = "GRAMMAR")]
        grammars: Vec<PathBuf>,
        /// Print one JSON object for each grammar
        #[arg(long)]
        json: bool,
    },

    /// Print the normal form and its size
    Show {
        /// A built-in language or a grammar file
        grammar: PathBuf,
        /// Print the grammar as it is written instead
        #[arg(long)]
        source: bool,
    },

    /// Find a shortest sentence with two trees
    ///
    /// For a grammar with a lexer, the answer is about sequences of terminals, and is no proof about texts.
    Ambiguous {
        /// A built-in language or a grammar file
        grammar: PathBuf,
        #[command(flatten)]
        bound: Bound,
    },

    /// Find a shortest sentence that is in one language and not in the other
    ///
    /// Terminals are compared by name. For a grammar with a lexer, the answer is thus about sequences of terminals, and
    /// is no proof about texts.
    Diff {
        /// A built-in language or a grammar file
        a: PathBuf,
        /// Another
        b: PathBuf,
        #[command(flatten)]
        bound: Bound,
    },
}

#[derive(Args)]
pub struct Bound {
    /// The most tokens in a sentence
    #[arg(long, value_name = "N", default_value_t = 12)]
    max_length: usize,

    /// Time for the whole search, such as 250ms or 60s
    #[arg(long, value_name = "TIME", value_parser = duration)]
    timeout: Option<Duration>,

    /// The SAT back end
    #[arg(long, default_value = "batsat", value_parser = one_of(SOLVERS))]
    solver: Solver,
}

#[derive(Args)]
pub struct ExpandArgs {
    /// A built-in language or a grammar file
    grammar: PathBuf,

    /// A nonterminal, with or without its angle brackets
    stub: String,

    /// The encoding of a grammar that is not in UTF-8, such as windows-1252
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,

    /// Print a JSON object
    #[arg(long)]
    json: bool,
}

pub fn expand(args: &ExpandArgs, terminal: UserTerminal) -> Result<Exit, Failure> {
    let stub = if args.stub.starts_with('<') { args.stub.clone() } else { format!("<{}>", args.stub) };
    let alternatives = open(&args.grammar, args.encoding.as_deref())?.expand_stub(&stub)?;
    let lines: String = alternatives.iter().map(|text| sentence(text) + "\n").collect();
    let reply = Reply::tokens(alternatives);
    terminal.print(if args.json { crate::report::json::line(&reply) } else { lines.into_bytes() })?;
    Ok(reply.exit())
}

pub fn run(args: &GrammarArgs, terminal: UserTerminal) -> Result<Exit, Failure> {
    let try_open = |grammar: &PathBuf| {
        let language = try_open(grammar, args.encoding.as_deref())?;
        match &args.start {
            Some(rule) => language.with_start(rule),
            None => Ok(language),
        }
    };
    let open = |grammar: &PathBuf| try_open(grammar).map_err(|error| explained(error, grammar));
    let show = |text: &str| terminal.print(visible_lines(text)).map(|()| Exit::Success);
    match &args.command {
        GrammarCommand::List => show(&Language::builtin_names().collect::<Vec<_>>().join("\n")),
        GrammarCommand::Lint { grammars, json } => grammars
            .iter()
            .try_fold(Exit::Success, |exit, grammar| Ok(exit.max(lint(grammar, try_open(grammar), *json, terminal)?))),
        GrammarCommand::Show { grammar, source: true } => show(open(grammar)?.source()),
        GrammarCommand::Show { grammar, source: false } => show(&open(grammar)?.normal_form()?.to_string()),
        GrammarCommand::Ambiguous { grammar, bound } => ambiguous(&open(grammar)?, bound, terminal),
        GrammarCommand::Diff { a, b, bound } => diff(&open(a)?, &open(b)?, bound, terminal),
    }
}

fn ambiguous(language: &Language, bound: &Bound, terminal: UserTerminal) -> Result<Exit, Failure> {
    let found = language.find_ambiguity(bound.max_length, &bound.options())?;
    let Some(Ambiguity { text, trees, .. }) = &found.witness else {
        let caveat = " (this is about tokens, and no proof about texts: one that two terminals match has two readings)";
        return absent(&found, &format!("has two trees{}", if language.has_lexer() { caveat } else { "" }), terminal);
    };
    let mut shown = format!("a shortest sentence with two trees: {}\n", sentence(text));
    for (index, root) in trees.iter().enumerate() {
        shown += &format!("\ntree {}\n{}", index + 1, tree::outline(root, text, terminal));
    }
    terminal.print(shown).map(|()| Exit::Negative)
}

fn diff(a: &Language, b: &Language, bound: &Bound, terminal: UserTerminal) -> Result<Exit, Failure> {
    let found = a.find_difference(b, bound.max_length, &bound.options())?;
    let caveat = if a.has_lexer() || b.has_lexer() {
        " (terminals are compared by name, so this is no proof about texts)"
    } else {
        ""
    };
    let Some(Difference { text, in_first, .. }) = &found.witness else {
        return absent(&found, &format!("is in one language and not in the other{caveat}"), terminal);
    };
    let [has, lacks] = if *in_first { [a, b] } else { [b, a] }.map(|language| visible(language.name()));
    terminal.print(format!("a shortest sentence in {has} and not in {lacks}{caveat}: {}\n", sentence(text)))?;
    Ok(Exit::Negative)
}

/// States the bound that was proved, and what kept it from the one that was asked for.
fn absent<T>(found: &Bounded<T>, property: &str, terminal: UserTerminal) -> Result<Exit, Failure> {
    terminal.print(match found.proved {
        Some(length) => format!("proved: no sentence of up to {} {property}\n", counted(length, "token")),
        None => "nothing was proved\n".into(),
    })?;
    found.stopped.as_ref().map_or(Ok(Exit::Success), |cause| Err(Failure::limit(cause)))
}

fn sentence(text: &str) -> Cow<'_, str> {
    visible(if text.is_empty() { "ε" } else { text })
}

impl Bound {
    fn options(&self) -> Options {
        let cancel = Cancel::new();
        cancel_on_interrupt(cancel.clone());
        self.timeout.into_iter().fold(Options::new().solver(self.solver).cancel(cancel), Options::timeout)
    }
}
