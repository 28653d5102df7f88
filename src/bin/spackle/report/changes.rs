//! Edits for a person: in words, and in place on the lines that they change.

use super::excerpt::{ends, head, margin, shown, tail};
use crate::lines::{LineIndex, is_one_line};
use crate::report::confidence::percent;
use crate::terminal::{FAINT, STRONG, UserTerminal};
use anstyle::{AnsiColor, Style};
use spackle::Edit;
use unicode_width::UnicodeWidthStr;

const INSERTED: Style = AnsiColor::Green.on_default().bold().underline();
const SUBSTITUTED: Style = AnsiColor::Yellow.on_default().bold().underline();
const DELETED: Style = AnsiColor::Red.on_default().strikethrough();

/// The edits in words, such as "insert `)`, delete `,`".
pub fn describe(text: &str, edits: &[Edit]) -> String {
    const MOST: usize = 4;
    let phrase = |edit: &Edit| {
        let (old, new) = (&text[edit.start..edit.end], edit.text.as_str());
        let phrase = match (old.trim(), new.trim()) {
            ("", "") if new.contains(['\r', '\n']) && !old.contains(['\r', '\n']) => "break the line".into(),
            ("", "") if old.contains(['\r', '\n']) && !new.contains(['\r', '\n']) => "join the lines".into(),
            ("", "") if new.len() > old.len() => "add white space".into(),
            ("", "") if new.len() < old.len() => "remove white space".into(),
            ("", "") => "change white space".into(),
            ("", new) => format!("insert `{}`", shown(&head(new))),
            (old, "") => format!("delete `{}`", shown(&head(old))),
            (old, new) => format!("replace `{}` with `{}`", shown(&head(old)), shown(&head(new))),
        };
        match (edit.lossy, edit.placeholder) {
            (true, true) => phrase + " (lossy, a placeholder)",
            (true, false) => phrase + " (lossy)",
            (false, true) => phrase + " (a placeholder)",
            (false, false) => phrase,
        }
    };
    let mut phrases: Vec<String> = edits.iter().take(MOST).map(phrase).collect();
    if edits.len() > MOST {
        phrases.push(format!("and {} more", edits.len() - MOST));
    }
    phrases.join(", ")
}

/// One entry in a list of results. When holes are `filling`, what stood there before is of no interest.
pub fn ranked(
    rank: usize,
    lines: &LineIndex,
    edits: &[Edit],
    confidence: Option<f64>,
    filling: bool,
    terminal: UserTerminal,
) -> String {
    let rank = terminal.paint(STRONG, &format!("{rank:>5}."));
    let mut words = if filling { String::new() } else { describe(lines.text, edits) };
    if let Some(confidence) = confidence {
        words += &format!("{}[{}]", if filling { "" } else { "  " }, percent(confidence));
    }
    let mut rows = Vec::new();
    if is_one_line(lines.text) {
        let (line, marks) = changed_line(lines, edits, filling, terminal);
        rows.push(format!("{rank}   {line}   {}", terminal.paint(FAINT, &words)));
        rows.extend(marks.map(|marks| format!("{:9}{marks}", "")));
    } else {
        rows.push(format!("{rank} {words}"));
        for group in edits.chunk_by(|a, b| lines.line_of(a.end) == lines.line_of(b.start)) {
            let (line, marks) = changed_line(lines, group, filling, terminal);
            rows.push(format!("{} {line}", margin(Some(lines.line_of(group[0].start)), terminal)));
            rows.extend(marks.map(|marks| format!("{} {marks}", margin(None, terminal))));
        }
    }
    rows.iter().flat_map(|row| [row.trim_end(), "\n"]).collect()
}

/// Each line of `text` that `edits` change: its place, the edits in words with the least `confidence` of any, and
/// the line as it is after them. The text is at this line and column of the document `name`.
pub fn made(
    name: &str,
    (first_line, first_column): (usize, usize),
    text: &str,
    edits: &[Edit],
    confidence: &dyn Fn(&Edit) -> Option<f64>,
) -> String {
    let terminal = UserTerminal::UNCOLOURED;
    let lines = LineIndex::new(text);
    let mut rows = Vec::new();
    for group in edits.chunk_by(|a, b| lines.line_of(a.end) == lines.line_of(b.start)) {
        let (number, column) = lines.place(group[0].start);
        let place = format!("{name}:{}:{}", first_line + number + 1, first_column + column + 1);
        let (line, marks) = changed_line(&lines, group, false, terminal);
        let least = group.iter().filter_map(confidence).min_by(f64::total_cmp);
        let least = least.map_or_else(String::new, |least| format!("  [{}]", percent(least)));
        rows.push(format!("{place}: {}{least}", describe(lines.text, group)));
        rows.push(format!("{} {line}", margin(Some(first_line + number), terminal)));
        rows.extend(marks.map(|marks| format!("{} {marks}", margin(None, terminal))));
    }
    rows.iter().flat_map(|row| [row.trim_end(), "\n"]).collect()
}

/// The line that holds `edits`, with them in colour. Without colour it is the new line alone, and a row to go under
/// it with `+` at what is inserted, `~` at what is substituted and `-` where something is deleted.
fn changed_line(lines: &LineIndex, edits: &[Edit], filling: bool, terminal: UserTerminal) -> (String, Option<String>) {
    let mut position = lines.span(edits.first().map_or(0, |edit| lines.line_of(edit.start))).start;
    let (mut line, mut marks, mut width) = (String::new(), String::new(), 0);
    for (index, edit) in edits.iter().enumerate() {
        let gap = &lines.text[position..edit.start];
        let gap = shown(&if index == 0 { tail(gap) } else { ends(gap) });
        let old = if filling { String::new() } else { shown(&ends(&lines.text[edit.start..edit.end])) };
        let new = shown(&ends(&edit.text));
        let (style, mark) = match (old.trim().is_empty(), new.trim().is_empty()) {
            (_, true) if new.len() < old.len() => (INSERTED, "-"),
            (true, _) => (INSERTED, "+"),
            (false, _) => (SUBSTITUTED, "~"),
        };
        line += &gap;
        if terminal.color {
            line += &(painted(DELETED, &old, terminal) + &painted(style, &new, terminal));
        } else {
            let (before, core, _) = padded(&new);
            marks += &" ".repeat((width + gap.width() + before.len()).saturating_sub(marks.len()));
            marks += &mark.repeat(core.width().max(1));
            width += gap.width() + new.width();
            line += &new;
        }
        position = edit.end;
    }
    let end = lines.span(lines.line_of(position)).end.max(position);
    (line + &shown(&head(&lines.text[position..end])), Some(marks).filter(|marks| !filling && !marks.is_empty()))
}

/// `text` between the spaces at its ends, unless those are all there is.
fn padded(text: &str) -> (&str, &str, &str) {
    let core = text.trim_matches(' ');
    let start = text.len() - text.trim_start_matches(' ').len();
    if core.is_empty() { ("", text, "") } else { (&text[..start], core, &text[start + core.len()..]) }
}

fn painted(style: Style, text: &str, terminal: UserTerminal) -> String {
    let (before, core, after) = padded(text);
    format!("{before}{}{after}", terminal.paint(style, core))
}
