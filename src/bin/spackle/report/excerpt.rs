//! Source lines with places marked under them. However long a line is, only the part near a mark is shown.

use crate::lines::LineIndex;
use crate::terminal::{ERROR, FAINT, UserTerminal, visible};
use std::borrow::Cow;
use std::ops::Range;
use unicode_width::UnicodeWidthStr;

/// How many characters are kept on each side of a mark or an edit.
const CONTEXT: usize = 72;

pub fn head(text: &str) -> Cow<'_, str> {
    text.char_indices().nth(CONTEXT).map_or(text.into(), |(cut, _)| format!("{}…", &text[..cut]).into())
}

pub fn tail(text: &str) -> Cow<'_, str> {
    text.char_indices()
        .nth_back(CONTEXT)
        .map_or(text.into(), |(cut, c)| format!("…{}", &text[cut + c.len_utf8()..]).into())
}

pub fn ends(text: &str) -> Cow<'_, str> {
    if text.chars().nth(2 * CONTEXT).is_none() { text.into() } else { format!("{} {}", head(text), tail(text)).into() }
}

/// Text whose width on a terminal does not depend on its column.
pub fn shown(text: &str) -> String {
    visible(text).replace('\t', "    ")
}

/// The margin of a source line, with its number from 0 if it has one.
pub fn margin(line: Option<usize>, terminal: UserTerminal) -> String {
    let number = line.map(|line| (line + 1).to_string()).unwrap_or_default();
    terminal.paint(FAINT, &format!("{number:>6} |"))
}

/// The lines on which the sorted `spans` start, each span underlined. `first_line` lines come before the text.
pub fn marked(lines: &LineIndex, first_line: usize, spans: &[Range<usize>], terminal: UserTerminal) -> String {
    let mut excerpt = String::new();
    for group in spans.chunk_by(|a, b| lines.line_of(a.start) == lines.line_of(b.start)) {
        let line = lines.line_of(group[0].start);
        let Range { start: mut position, end } = lines.span(line);
        let (mut source, mut marks) = (String::new(), String::new());
        for (index, span) in group.iter().enumerate() {
            let start = span.start.clamp(position, end);
            let gap = &lines.text[position..start];
            position = span.end.clamp(start, end);
            let gap = shown(&if index == 0 { tail(gap) } else { ends(gap) });
            let token = shown(&head(&lines.text[start..position]));
            marks += &(" ".repeat(gap.width()) + &terminal.paint(ERROR, &"^".repeat(token.width().max(1))));
            source += &(gap + &token);
        }
        source += &shown(&head(&lines.text[position..end]));
        excerpt += format!("{} {source}", margin(Some(first_line + line), terminal)).trim_end();
        excerpt += &format!("\n{} {marks}\n", margin(None, terminal));
    }
    excerpt
}
