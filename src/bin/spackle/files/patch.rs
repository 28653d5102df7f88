//! Unified diffs as `git apply` reads them: over bytes, with lines that end at line feeds only.

use crate::terminal::{BAD, GOOD, LABEL, STRONG, UserTerminal};
use similar::udiff::UnifiedHunkHeader;
use similar::{Algorithm, ChangeTag};
use std::ops::Range;
use std::path::Path;

pub fn unified(file: &str, old: &[u8], new: &[u8]) -> Vec<u8> {
    let [old, new] = [old, new].map(|bytes| bytes.split_inclusive(|&byte| byte == b'\n').collect::<Vec<_>>());
    let file = relative(file);
    let mut patch = format!("--- {}\n+++ {}\n", label("a", &file), label("b", &file)).into_bytes();
    for hunk in similar::group_diff_ops(similar::capture_diff_slices(Algorithm::Myers, &old, &new), 3) {
        patch.extend(format!("{}\n", UnifiedHunkHeader::new(&hunk)).bytes());
        for change in hunk.iter().flat_map(|op| op.iter_changes(&old, &new)) {
            patch.push(match change.tag() {
                ChangeTag::Equal => b' ',
                ChangeTag::Delete => b'-',
                ChangeTag::Insert => b'+',
            });
            patch.extend(change.value());
            if !change.value().ends_with(b"\n") {
                patch.extend(b"\n\\ No newline at end of file\n");
            }
        }
    }
    patch
}

/// A patch for a person to read.
pub fn painted(patch: &str, terminal: UserTerminal) -> String {
    let style = |index: usize, line: &str| match line.bytes().next() {
        _ if index < 2 => STRONG,
        Some(b'+') => GOOD,
        Some(b'-') => BAD,
        Some(b'@') => LABEL,
        _ => anstyle::Style::new(),
    };
    patch.lines().enumerate().map(|(index, line)| terminal.paint(style(index, line), line) + "\n").collect()
}

/// Git takes no absolute path, no `.` and no symbolic link.
fn relative(file: &str) -> String {
    let inside =
        || Some(Path::new(file).canonicalize().ok()?.strip_prefix(Path::new(".").canonicalize().ok()?).ok()?.into());
    let path: std::path::PathBuf = inside().unwrap_or_else(|| file.into());
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/").trim_start_matches('/').into()
}

fn label(side: &str, file: &str) -> String {
    if file.contains(|c: char| c.is_control() || c == '"' || c == '\\') {
        let escape = |byte: u8| match byte {
            b' '..=b'~' if byte != b'"' && byte != b'\\' => char::from(byte).to_string(),
            _ => format!("\\{byte:03o}"),
        };
        format!("\"{side}/{}\"", file.bytes().map(escape).collect::<String>())
    } else {
        // A tab ends a name that has spaces.
        format!("{side}/{file}{}", if file.contains(' ') { "\t" } else { "" })
    }
}

/// `text` with sorted, disjoint replacements made.
pub fn patched<'a>(text: &str, replacements: impl IntoIterator<Item = (Range<usize>, &'a String)>) -> String {
    let mut new = String::new();
    let mut copied = 0;
    for (range, replacement) in replacements {
        new += &text[copied..range.start];
        new += replacement;
        copied = range.end;
    }
    new + &text[copied..]
}
