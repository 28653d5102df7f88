//! Shell completions and man pages, made from the same definitions as `--help`.

use crate::commands::flags;
use crate::exit::{Exit, Failure};
use crate::terminal::UserTerminal;
use std::path::Path;

pub fn completions(shell: clap_complete::Shell, terminal: UserTerminal) -> Result<Exit, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut flags::visible_definition(), "spackle", &mut script);
    terminal.print(script).map(|()| Exit::Success)
}

pub fn man(folder: Option<&Path>, terminal: UserTerminal) -> Result<Exit, Failure> {
    if let Some(folder) = folder {
        std::fs::create_dir_all(folder)
            .and_then(|()| clap_mangen::generate_to(flags::definition(), folder))
            .map_err(|error| Failure::usage(format!("cannot write to {}: {error}", folder.display())))?;
    } else {
        let mut page = Vec::new();
        clap_mangen::Man::new(flags::definition()).render(&mut page).map_err(Failure::output)?;
        terminal.print(page)?;
    }
    Ok(Exit::Success)
}
