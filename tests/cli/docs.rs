//! Runs the commands that README.md and the pages under docs/ show.
//!
//! In a block fenced as `console`, a line that starts with `$ ` is a command for `sh`, and the lines up to the next
//! command are what it prints, standard output and error together, when its output is a pipe. A command goes on after a
//! line that ends with a backslash, and through a here-document (`<<'EOF'`). In the output, a line of `...` stands for
//! any number of lines, and `...` inside a line for any text. Exit statuses are not compared; show one with `; echo $?`.
//!
//! The blocks of one page run in order in one scratch folder, which starts with a copy of `grammars/`. A block whose
//! fence is followed by a file's name, as in "```toml mine.toml", is saved there under that name. Commands that are not
//! to be run, such as benchmarks and installation, go in blocks fenced as `sh`.
#![cfg(unix)]

use crate::support::Folder;
use std::path::{Path, PathBuf};

fn pages(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { pages(&path) } else { vec![path] }).collect()
}

/// Each command of a block, with the output that is shown for it.
fn commands(block: &[&str]) -> Vec<(String, Vec<String>)> {
    let mut commands: Vec<(String, Vec<String>)> = Vec::new();
    for line in block {
        let is_open =
            |command: &str| command.ends_with('\\') || (command.contains("<<") && !command.ends_with("\nEOF"));
        match (commands.last_mut(), line.strip_prefix("$ ")) {
            (Some((command, _)), _) if is_open(command) => *command += &format!("\n{line}"),
            (_, Some(command)) => commands.push((command.into(), Vec::new())),
            (Some((_, shown)), None) => shown.push(line.trim_end().into()),
            (None, None) => panic!("a console block starts with {line:?}, which is no command"),
        }
    }
    commands
}

fn agrees(shown: &[String], printed: &str) -> bool {
    let line = |line: &String| match line.trim() {
        "..." => "(?:.*\n)*".into(),
        _ => line.split("...").map(regex_syntax::escape).collect::<Vec<_>>().join(".*") + "\n",
    };
    let pattern = format!(r"\A{}\n*\z", shown.iter().map(line).collect::<String>());
    let printed: String = printed.lines().flat_map(|line| [line.trim_end(), "\n"]).collect();
    regex_automata::meta::Regex::new(&pattern).unwrap().is_match(&printed)
}

#[test]
fn the_commands_in_the_docs_print_what_is_shown() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let (mut count, mut wrong) = (0, String::new());
    let mut pages = [pages(&root.join("docs")), pages(&root.join("encodings")), vec![root.join("README.md")]].concat();
    pages.retain(|page| page.exists() && page.extension().is_some_and(|extension| extension == "md"));
    for page in pages {
        let mut folder = Folder::new();
        assert!(folder.command("cp").arg("-R").arg(root.join("grammars")).arg(".").status().unwrap().success());
        let text = std::fs::read_to_string(&page).unwrap();
        let mut lines = text.lines();
        while let Some(fence) = lines.find_map(|line| line.strip_prefix("```")) {
            let block: Vec<_> = lines.by_ref().take_while(|line| *line != "```").collect();
            if let Some((_, name)) = fence.split_once(' ') {
                folder = folder.with(name, block.join("\n") + "\n");
            }
            for (command, shown) in if fence == "console" { commands(&block) } else { Vec::new() } {
                let printed = folder.shell(&format!("exec 2>&1 </dev/null\n{command}")).out;
                if !agrees(&shown, &printed) {
                    wrong += &format!("\n{}:\n$ {command}\n{printed}", page.display());
                }
                count += 1;
            }
        }
    }
    assert!(count > 0 && wrong.is_empty(), "of {count} commands, these print something else:\n{wrong}");
}

#[test]
fn dots_stand_for_lines_and_for_text() {
    let shown = ["a ... ms".into(), "...".into(), "z".into()];
    assert!(agrees(&shown, "a 12 ms\nz\n") && agrees(&shown, "a 3 ms\nb\nc\nz\n"));
    assert!(!agrees(&shown, "a 12 ms\nz\nmore\n"));
}
