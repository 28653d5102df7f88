//! The flags of `spackle lsp`.

use clap::Args;
use std::time::Duration;

#[derive(Args)]
pub struct LspArgs {
    /// Serve this language too, for its own extensions or for EXT; may be repeated
    #[arg(long, value_name = "[EXT=]GRAMMAR")]
    pub language: Vec<String>,

    /// Hold the JSON files that match PATTERN, such as `*.app.json`, to a JSON Schema; may be repeated
    #[arg(long, value_name = "[PATTERN=]FILE")]
    pub schema: Vec<String>,

    /// The encoding of a grammar that is not in UTF-8, such as windows-1252
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,

    /// The editor's process; the server ends when that does
    #[arg(long = "clientProcessId", value_name = "PID")]
    pub client_process_id: Option<u64>,

    /// The mark of a hole, which turns holes on in languages with a lexer
    #[arg(long, value_name = "MARK", value_parser = crate::question::hole, allow_hyphen_values = true)]
    pub hole: Option<String>,

    /// Time for each search
    #[arg(long, value_name = "TIME", default_value = "2s", value_parser = crate::question::duration)]
    pub timeout: Duration,

    /// Some editors pass this; there is no other transport
    #[arg(long, hide = true)]
    stdio: bool,
}
