//! Repairs a shell command without any grammar: the sampler asks the shell's own parser about each candidate.

use spackle::{Options, Sampler};
use std::process::{Command, Stdio};
use std::time::Duration;

/// `sh -n` reads a script without running it.
fn shell_accepts(script: &str) -> bool {
    let mut shell = Command::new("sh");
    shell.args(["-n", "-c", "--", script]).stdin(Stdio::null()).stderr(Stdio::null());
    shell.status().is_ok_and(|status| status.success())
}

fn main() -> spackle::Result<()> {
    let sampler = Sampler::new([";", "then", "fi", "do", "done"], shell_accepts);
    let options = Options::new().all().max_edits(1).timeout(Duration::from_secs(10));
    for result in sampler.repair("for name in a b ; echo $name ; done", &options)?.results {
        println!("{}", result.text);
    }
    Ok(())
}
