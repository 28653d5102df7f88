//! The subcommands and their flags. The doc comments here are the text of `--help` and of the man pages.

use crate::commands::workbench;
use crate::files::change_files::FileChangeArgs;
use crate::files::inputs::InputArgs;
use crate::files::languages::LanguageArgs;
use crate::lsp;
use crate::question::{SearchArgs, TaskArgs};
use crate::report::OutputArgs;
use crate::serve;
use clap::{ArgAction, Args, ColorChoice, Parser, Subcommand};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  spackle repair python broken.py           list the likely fixes of each error
  spackle repair json --write broken.json   apply the best one
  spackle check .                           check every file in a known language
  spackle fix .                             mend those of them whose repair is sure
  spackle complete dyck2 -e '( _ _ _ _ )'   fill holes
  spackle serve                             try all of it in the browser

Exit status:
  0  valid, or results found
  1  invalid, or no result exists
  2  bad usage, file or grammar
  3  a limit was reached before any result";

/// Fills holes in strings and repairs syntax errors, for any grammar
#[derive(Parser)]
#[command(name = "spackle", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,

    /// When to use colour; `auto` honours NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", help_heading = "Output")]
    pub color: ColorChoice,

    /// Say on standard error which solver ran, why, and where the time went; twice for more detail
    #[arg(short, long, global = true, action = ArgAction::Count, help_heading = "Output")]
    pub verbose: u8,
}

#[derive(Subcommand)]
pub enum Command {
    /// Say whether the input is in the language; if not, where and what was expected
    #[command(after_help = "Examples:
  spackle check json -e '[1, 2'
  spackle check .")]
    Check {
        #[command(flatten)]
        ask: AskArgs,
    },

    /// Show parse trees, or the largest well-formed fragments
    #[command(after_help = "Examples:
  spackle parse dyck1 -e '( ) ( ) ( )' --all
  spackle parse json -e '[1, 2]' --format dot")]
    Parse {
        #[command(flatten)]
        ask: AskArgs,
    },

    /// Fill the holes and gaps: `_` is one token, `_?` is one token or none, and the mark of --gap is any text
    #[command(after_help = "Examples:
  spackle complete dyck2 -e '( _ _ _ _ )'
  spackle complete boolean --gap § -e '( tr§ and § )'
  spackle complete python --hole @@ -e 'for x @@ xs @@ pass'")]
    Complete {
        #[command(flatten)]
        ask: AskArgs,
        #[command(flatten)]
        change: FileChangeArgs,
    },

    /// List the nearest valid texts, best first
    #[command(after_help = "Examples:
  spackle repair python -e 'print(1'
  spackle repair dyck2 -e '( [ )' --max-edits 1 --all
  spackle repair auto . --diff")]
    Repair {
        #[command(flatten)]
        ask: AskArgs,
        #[command(flatten)]
        change: FileChangeArgs,
    },

    /// Mend the files whose whole repair is sure and neither loses nor invents anything; report the others
    #[command(after_help = "Examples:
  spackle fix
  spackle fix --diff .
  spackle fix --language c .

Exit status:
  0  no error remains
  1  an error remains; with --diff, a file is broken
  2  bad usage, or a file could not be read or written
  3  the time ran out before a file was checked")]
    Fix(crate::commands::fix::FixArgs),

    /// Count the distinct completions or repairs
    #[command(after_help = "Examples:
  spackle count dyck1 -e '_ _ _ _ _ _ _ _'
  spackle count dyck2 -e '( [ )' --max-edits 3")]
    Count {
        #[command(flatten)]
        ask: AskArgs,
        #[command(flatten)]
        task: TaskArgs,
    },

    /// Draw completions or repairs without replacement; with no input, whole sentences
    #[command(after_help = "Examples:
  spackle sample dyck2 -e '_ _ _ _ _ _ _ _' --top 3 --seed 7
  spackle sample json --top 3")]
    Sample {
        #[command(flatten)]
        ask: AskArgs,
        #[command(flatten)]
        task: TaskArgs,
    },

    /// List the tokens that can stand at the caret, which is at the end by default
    #[command(after_help = "Examples:
  spackle next dyck2 -e '( [ '
  spackle next dyck2 -e '( [  )' --caret 4")]
    Next {
        #[command(flatten)]
        ask: AskArgs,
    },

    /// List the alternatives of a stub such as `<S>`
    #[command(after_help = "Examples:
  spackle expand dyck2 '<S>'")]
    Expand(workbench::ExpandArgs),

    /// Write the SAT formula in DIMACS, with a legend and each pass's statistics
    #[command(after_help = "Examples:
  spackle encode dyck1 -e '( _ _ )' --sparsify none")]
    Encode {
        #[command(flatten)]
        ask: AskArgs,
        #[command(flatten)]
        task: TaskArgs,
    },

    /// Ask questions of a grammar
    Grammar(workbench::GrammarArgs),

    /// Run the language server on standard input and output
    Lsp(lsp::LspArgs),

    /// Serve the playground to a browser
    Serve(serve::ServeArgs),

    /// Learn a language's ranking from valid files, and from broken and fixed pairs where there are some
    #[command(after_help = "Examples:
  spackle train mine.toml samples/ --out mine.model
  spackle train python src/ --pairs fixes.jsonl --out ours.model")]
    Train(crate::commands::learn::TrainArgs),

    /// Measure how often the fix of a broken text is among the first repairs, and how long they take
    #[command(after_help = "Examples:
  spackle eval python fixes.jsonl --match shape
  spackle eval mine.lark fixes.jsonl --model mine.model")]
    Eval(crate::commands::learn::EvalArgs),

    /// Print a completion script for a shell
    #[command(after_help = "Examples:
  spackle completions bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },

    /// Print the man page
    Man {
        /// Write one page for each subcommand into this folder instead
        #[arg(long, value_name = "FOLDER")]
        out: Option<PathBuf>,
    },
}

impl Command {
    /// Undoes the flag with this long name, so that it does not reach the library.
    pub fn forget(&mut self, flag: &str) {
        match self {
            Self::Check { ask }
            | Self::Parse { ask }
            | Self::Complete { ask, .. }
            | Self::Repair { ask, .. }
            | Self::Count { ask, .. }
            | Self::Sample { ask, .. }
            | Self::Next { ask }
            | Self::Encode { ask, .. } => {
                ask.language.forget(flag);
                ask.search.forget(flag);
            }
            Self::Train(args) => args.language.forget(flag),
            _ => {}
        }
    }
}

/// What every question about an input takes. [`crate::commands::flags`] hides those that a question has no use for.
#[derive(Args)]
pub struct AskArgs {
    #[command(flatten)]
    pub language: LanguageArgs,
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub search: SearchArgs,
    #[command(flatten)]
    pub output: OutputArgs,
}

impl AskArgs {
    /// Fills in what the flags imply.
    pub fn settled(mut self) -> Self {
        self.input.encoding.clone_from(&self.language.encoding);
        if !self.input.batch {
            self.input.files.splice(..0, self.language.take_input());
        }
        self
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_flags_are_consistent() {
        crate::commands::flags::definition().debug_assert();
    }
}
