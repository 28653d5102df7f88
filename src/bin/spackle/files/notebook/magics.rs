//! The lines of a cell that IPython handles itself: magics, shell commands and requests for help.

use crate::lines::LineIndex;
use std::ops::Range;

/// The cell magics whose body is Python.
const PYTHON_CELL_MAGICS: [&str; 8] = ["capture", "debug", "prun", "pypy", "python", "python3", "time", "timeit"];
/// The usual line magics that may go without their `%` in a cell of one line.
const AUTOMAGICS: [&str; 22] = [
    "cat",
    "cd",
    "conda",
    "cp",
    "env",
    "history",
    "load",
    "load_ext",
    "ls",
    "mamba",
    "matplotlib",
    "mkdir",
    "mv",
    "pip",
    "pwd",
    "reload_ext",
    "rm",
    "rmdir",
    "run",
    "time",
    "timeit",
    "uv",
];

/// What stands for a magic: the first of these that fits. No expression can go on into the first two.
const MASKS: [&str; 3] = ["pass", "x;", "0"];

/// Whether a cell magic such as `%%bash` hands the cell to another language.
pub fn is_other_language(code: &str) -> bool {
    let first = code.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'));
    let name = first.and_then(|line| line.strip_prefix("%%")?.split_whitespace().next());
    name.is_some_and(|name| !PYTHON_CELL_MAGICS.contains(&name))
}

/// Where a line of Python leaves off.
#[derive(Default)]
struct LineState {
    brackets: usize,
    /// The quote of the string that is open.
    quote: Option<&'static str>,
    is_continued: bool,
}

impl LineState {
    /// Reads a line. Returns what comes before its comment.
    fn read<'a>(&mut self, line: &'a str) -> &'a str {
        let mut rest = line;
        while let Some(c) = rest.chars().next() {
            let mut length = c.len_utf8();
            match (self.quote, c) {
                (Some(_), '\\') => length += rest[1..].chars().next().map_or(0, char::len_utf8),
                (Some(quote), _) if rest.starts_with(quote) => (self.quote, length) = (None, quote.len()),
                (None, '#') => break,
                (None, '(' | '[' | '{') => self.brackets += 1,
                (None, ')' | ']' | '}') => self.brackets = self.brackets.saturating_sub(1),
                (None, '"' | '\'') => {
                    self.quote = ["\"\"\"", "'''", "\"", "'"].into_iter().find(|quote| rest.starts_with(quote));
                    length = self.quote.map_or(1, str::len);
                }
                _ => {}
            }
            rest = &rest[length..];
        }
        self.is_continued = rest.is_empty() && line.ends_with('\\');
        self.quote.take_if(|quote| quote.len() == 1 && !self.is_continued);
        &line[..line.len() - rest.len()]
    }
}

/// The magics of a cell, each from its first character to the end of its last line.
pub fn find(code: &str) -> Vec<Range<usize>> {
    // After a bracket that is never closed, every line seems to be inside it.
    let (magics, brackets) = scan(code, false);
    if brackets == 0 { magics } else { scan(code, true).0 }
}

/// The magics, and how many brackets are open at the end.
fn scan(code: &str, looks_in_brackets: bool) -> (Vec<Range<usize>>, usize) {
    let is_one_line = code.lines().filter(|line| !line.trim().is_empty() && !line.trim().starts_with('#')).count() == 1;
    let mut magics: Vec<Range<usize>> = Vec::new();
    let mut state = LineState::default();
    let mut magic_goes_on = false;
    for span in LineIndex::new(code).spans() {
        let line = code[span.clone()].trim_start();
        let starts_statement = state.quote.is_none() && !state.is_continued;
        let is_magic = match state.brackets {
            0 => is_command(line) || is_help(line) || (is_one_line && is_automagic(line)),
            _ => looks_in_brackets && line.strip_prefix(['%', '!']).is_some_and(starts_with_name),
        };
        match magics.last_mut() {
            Some(last) if magic_goes_on => last.end = span.end,
            _ if starts_statement && is_magic => magics.push(span.end - line.len()..span.end),
            _ => {
                state.read(line);
                continue;
            }
        }
        magic_goes_on = line.ends_with('\\');
    }
    (magics, state.brackets)
}

fn starts_with_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '.'
}

/// `%time f()`, `!ls`, `?len`, `/f 1`, or an assignment such as `files = !ls`.
fn is_command(line: &str) -> bool {
    let is_assigned = line.split_once('=').is_some_and(|(targets, value)| {
        let value = value.trim_start();
        targets.chars().all(|c| is_in_name(c) || " \t,()[]'\"*".contains(c))
            && targets.matches(['\'', '"']).count().is_multiple_of(2)
            && targets.matches(['(', '[']).count() == targets.matches([')', ']']).count()
            && (value.starts_with('!') || value.strip_prefix('%').is_some_and(starts_with_name))
    });
    line.starts_with(['%', '!', '?']) || line.strip_prefix(['/', ',', ';']).is_some_and(starts_with_name) || is_assigned
}

/// `len?` or `np.*load*??`.
fn is_help(line: &str) -> bool {
    let line = LineState::default().read(line).trim_end();
    line.ends_with('?') && line.trim_end_matches('?').trim_end().chars().all(|c| is_in_name(c) || "*[]-".contains(c))
}

fn is_automagic(line: &str) -> bool {
    let Some((name, arguments)) = line.split_once(' ') else { return false };
    let second = arguments.split_whitespace().next().unwrap_or_default();
    let is_python = second.starts_with(['=', '(', '[', ',', ':']) || second.ends_with('=');
    AUTOMAGICS.contains(&name) && !is_python
}

/// `code` with a statement that does nothing in the place of each magic. Every offset and line stays.
pub fn masked(code: &str, magics: &[Range<usize>]) -> String {
    let mut bytes = code.as_bytes().to_vec();
    for magic in magics {
        bytes[magic.clone()].iter_mut().filter(|byte| !b"\r\n".contains(byte)).for_each(|byte| *byte = b' ');
        let room = code[magic.clone()].lines().next().map_or(0, str::len);
        let mask = MASKS.iter().find(|mask| mask.len() <= room).unwrap_or(&"");
        bytes[magic.start..][..mask.len()].copy_from_slice(mask.as_bytes());
    }
    String::from_utf8_lossy(&bytes).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn magics_are_told_from_python() {
        let cases: [(&str, &[&str]); 8] = [
            ("%time f(\nif x:\n    !echo it's \\\n  é\n", &["%time f(", "!echo it's \\\n  é"]),
            ("a, b = !ls\nlen??\nx = 1 # why?", &["a, b = !ls", "len??"]),
            ("x = (a\n%b\n!= c)\n", &[]),
            ("s = '''\n%d\n'''\nt = a \\\n%b", &[]),
            ("print(1\n%who\n", &["%who"]),
            ("pip install numpy", &["pip install numpy"]),
            ("time = (1", &[]),
            ("print('a = %s' % b", &[]),
        ];
        for (code, magics) in cases {
            assert_eq!(find(code).into_iter().map(|magic| &code[magic]).collect::<Vec<_>>(), magics, "{code}");
        }
    }
}
