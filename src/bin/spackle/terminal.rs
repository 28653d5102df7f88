//! Standard output and error: whether a person is looking, colour, and text that cannot drive their terminal.

use crate::exit::Failure;
use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use std::borrow::Cow;
use std::io::{self, IsTerminal, Write};

pub const STRONG: Style = Style::new().bold();
pub const FAINT: Style = Style::new().dimmed();
pub const ERROR: Style = AnsiColor::Red.on_default().bold();
pub const GOOD: Style = AnsiColor::Green.on_default();
pub const BAD: Style = AnsiColor::Red.on_default();
pub const LABEL: Style = AnsiColor::Cyan.on_default();

#[derive(Clone, Copy, Debug)]
pub struct UserTerminal {
    /// Whether standard output is a terminal.
    pub attended: bool,
    pub color: bool,
}

impl UserTerminal {
    /// For a report that goes to standard error.
    pub const UNCOLOURED: Self = Self { attended: true, color: false };

    pub fn new(choice: clap::ColorChoice) -> Self {
        let color = match choice {
            clap::ColorChoice::Auto => AutoStream::choice(&io::stdout()) != ColorChoice::Never,
            choice => choice == clap::ColorChoice::Always,
        };
        Self { attended: io::stdout().is_terminal(), color }
    }

    /// `text` in `style`, with its control characters made [visible].
    pub fn paint(self, style: Style, text: &str) -> String {
        if self.color && !text.is_empty() { format!("{style}{}{style:#}", visible(text)) } else { visible(text).into() }
    }

    /// Writes to standard output at once.
    pub fn print(self, bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
        // Neither choice strips anything; the first also prepares a Windows console.
        let choice = if self.color { ColorChoice::Always } else { ColorChoice::AlwaysAnsi };
        let mut out = AutoStream::new(io::stdout().lock(), choice);
        out.write_all(bytes.as_ref()).and_then(|()| out.flush()).map_err(Failure::output)
    }

    /// Writes whole lines to standard error. If that fails, there is nowhere left to say so.
    pub fn warn(self, lines: &str) {
        let _ = io::stderr().write_all(visible_lines(lines).as_bytes());
    }
}

/// Whether a terminal would act on `c` instead of showing it. The overrides of direction reorder what follows them.
pub fn is_command(c: char) -> bool {
    (c.is_control() && c != '\t') || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// `text` on one line, with each [command](is_command) spelt as an escape such as `\n` or `\u{1b}`.
pub fn visible(text: &str) -> Cow<'_, str> {
    if !text.contains(is_command) {
        return text.into();
    }
    let mut shown = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        if is_command(c) { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    shown.into()
}

/// As [`visible`], but lines stay lines, and each ends with a line feed.
pub fn visible_lines(text: &str) -> String {
    text.lines().map(|line| visible(line) + "\n").collect()
}
