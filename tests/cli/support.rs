//! A scratch folder in which the binary is run.

use serde_json::Value;
use std::path::PathBuf;
use std::process::{Child, Command};
use std::time::Duration;

pub const BINARY: &str = env!("CARGO_BIN_EXE_spackle");

pub struct Folder(tempfile::TempDir);

pub struct Run {
    pub code: i32,
    pub bytes: Vec<u8>,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(self, name: &str, bytes: impl AsRef<[u8]>) -> Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// `program`, to be run here without the variables that choose colour.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
        command
    }

    /// Runs the binary with arguments that are quoted as in a shell.
    pub fn run(&self, arguments: &str) -> Run {
        self.pipe(arguments, "")
    }

    pub fn pipe(&self, arguments: &str, stdin: impl Into<Vec<u8>>) -> Run {
        let mut command = self.command(BINARY);
        command.args(shlex::split(arguments).unwrap());
        finish(command, stdin)
    }

    /// Runs a shell script in which `spackle` is the binary.
    pub fn shell(&self, script: &str) -> Run {
        let own = std::path::Path::new(BINARY).parent().unwrap().display();
        let mut command = self.command("sh");
        command.args(["-c", script]).env("PATH", format!("{own}:{}", std::env::var("PATH").unwrap()));
        finish(command, "")
    }
}

fn finish(command: Command, stdin: impl Into<Vec<u8>>) -> Run {
    let output =
        assert_cmd::Command::from_std(command).write_stdin(stdin).timeout(Duration::from_secs(120)).output().unwrap();
    let (out, err) = (String::from_utf8_lossy(&output.stdout).into(), String::from_utf8_lossy(&output.stderr).into());
    Run { code: output.status.code().unwrap_or(-1), bytes: output.stdout, out, err }
}

pub fn run(arguments: &str) -> Run {
    Folder::new().run(arguments)
}

impl std::fmt::Debug for Run {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "exit status {}\n{:.2000}\n{:.2000}", self.code, self.out, self.err)
    }
}

impl Run {
    pub fn lines(&self) -> Vec<&str> {
        self.out.lines().collect()
    }

    pub fn objects(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    #[track_caller]
    pub fn fails_with(&self, code: i32, cause: &str) {
        assert!(self.code == code && self.err.contains(cause), "wanted {code} and {cause:?}: {self:?}");
    }
}

/// A process that ends with its test.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}
