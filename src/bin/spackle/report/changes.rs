//! Edits for a person: in words, and in place on the lines that they change.

use super::excerpt::{ends, head, margin, shown, tail};
use crate::lines::{LineIndex, is_one_line};
use crate::terminal::{FAINT, STRONG, Terminal};
use anstyle::{AnsiColor, Style};
use spackle::Edit;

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
        if edit.placeholder { phrase + " (a placeholder)" } else { phrase }
    };
    let mut phrases: Vec<String> = edits.iter().take(MOST).map(phrase).collect();
    if edits.len() > MOST {
        phrases.push(format!("and {} more", edits.len() - MOST));
    }
    phrases.join(", ")
}

/// One entry in a list of results. When holes are `filling`, what stood there before is of no interest.
pub fn ranked(rank: usize, lines: &LineIndex, edits: &[Edit], filling: bool, terminal: Terminal) -> String {
    let rank = terminal.paint(STRONG, &format!("{rank:>5}."));
    let words = if filling { String::new() } else { describe(lines.text, edits) };
    let changed = |group| changed_line(lines, group, filling, terminal);
    if is_one_line(lines.text) {
        return format!("{rank}   {}   {}", changed(edits), terminal.paint(FAINT, &words)).trim_end().to_owned() + "\n";
    }
    let mut entry = format!("{rank} {words}").trim_end().to_owned() + "\n";
    for group in edits.chunk_by(|a, b| lines.line_of(a.end) == lines.line_of(b.start)) {
        entry += &format!("{} {}\n", margin(Some(lines.line_of(group[0].start)), terminal), changed(group));
    }
    entry
}

/// The line that holds `edits`, with them in colour, or else between the marks of `git diff --word-diff`.
fn changed_line(lines: &LineIndex, edits: &[Edit], filling: bool, terminal: Terminal) -> String {
    let piece = |style: Style, (open, close): (&str, &str), text: &str| match shown(&ends(text)) {
        text if terminal.color || filling || text.is_empty() => terminal.paint(style, &text),
        text => format!("{open}{text}{close}"),
    };
    let mut position = lines.span(edits.first().map_or(0, |edit| lines.line_of(edit.start))).start;
    let mut line = String::new();
    for (index, edit) in edits.iter().enumerate() {
        let gap = &lines.text[position..edit.start];
        line += &shown(&if index == 0 { tail(gap) } else { ends(gap) });
        let old = if filling { "" } else { &lines.text[edit.start..edit.end] };
        line += &piece(DELETED, ("[-", "-]"), old);
        line += &piece(if old.trim().is_empty() { INSERTED } else { SUBSTITUTED }, ("{+", "+}"), &edit.text);
        position = edit.end;
    }
    let end = lines.span(lines.line_of(position)).end.max(position);
    line + &shown(&head(&lines.text[position..end]))
}
