//! Source lines with places marked under them. However long a line is, only the part near a mark is shown.

use crate::lines::LineIndex;
use crate::terminal::{ERROR, FAINT, LABEL, UserTerminal, visible};
use spackle::SyntaxError;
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
    let marks: Vec<_> = spans.iter().map(|span| Underline { span: span.clone(), label: None }).collect();
    underlined(lines, first_line, &marks, terminal)
}

/// The line of an error and those of its related places, each of which has its message below it.
pub fn explained(lines: &LineIndex, first_line: usize, error: &SyntaxError, terminal: UserTerminal) -> String {
    let mut marks = vec![Underline { span: error.start..error.end, label: None }];
    marks.extend(
        error.related.iter().map(|place| Underline { span: place.start..place.end, label: Some(&place.message) }),
    );
    marks.sort_by_key(|mark| mark.span.start);
    underlined(lines, first_line, &marks, terminal)
}

/// A place to mark. One without a label is the error itself.
struct Underline<'a> {
    span: Range<usize>,
    label: Option<&'a str>,
}

fn underlined(lines: &LineIndex, first_line: usize, places: &[Underline], terminal: UserTerminal) -> String {
    let mut excerpt = String::new();
    for group in places.chunk_by(|a, b| lines.line_of(a.span.start) == lines.line_of(b.span.start)) {
        let line = lines.line_of(group[0].span.start);
        let Range { start: mut position, end } = lines.span(line);
        let (mut source, mut marks) = (String::new(), String::new());
        let mut labels = String::new();
        for (index, Underline { span, label }) in group.iter().enumerate() {
            let start = span.start.clamp(position, end);
            let gap = &lines.text[position..start];
            position = span.end.clamp(start, end);
            let gap = shown(&if index == 0 { tail(gap) } else { ends(gap) });
            let token = shown(&head(&lines.text[start..position]));
            let (style, sign) = if label.is_some() { (LABEL, "-") } else { (ERROR, "^") };
            marks += &(" ".repeat(gap.width()) + &terminal.paint(style, &sign.repeat(token.width().max(1))));
            match label.map(|label| terminal.paint(LABEL, label)) {
                Some(label) if index + 1 == group.len() => marks += &format!(" {label}"),
                Some(label) => {
                    let indent = " ".repeat(source.width() + gap.width());
                    labels += &format!("{} {indent}{label}\n", margin(None, terminal));
                }
                None => {}
            }
            source += &(gap + &token);
        }
        source += &shown(&head(&lines.text[position..end]));
        excerpt += format!("{} {source}", margin(Some(first_line + line), terminal)).trim_end();
        excerpt += &format!("\n{} {marks}\n{labels}", margin(None, terminal));
    }
    excerpt
}
