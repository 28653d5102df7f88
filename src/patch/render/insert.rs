//! Where in a gap inserted tokens go.

use super::{Renderer, SPACES};
use crate::patch::spacing::{WrittenToken, line_end};
use crate::syntax::lex::{Holes, Token, is_break, is_word};
use crate::syntax::{Gap, gap};
use std::ops::Range;

/// A bracket that closes a hanging one gets a line of its own unless that is this much rarer, in nats.
const OWN_LINE_BIAS: f32 = 1.5;

impl<'a> Renderer<'a> {
    /// Writes `run` into the gap between `at` and the typed token `next`.
    pub(super) fn insert(
        &mut self,
        index: usize,
        at: usize,
        next: Token,
        run: &[WrittenToken<'a>],
        right: Option<WrittenToken<'a>>,
    ) {
        let (first, last) = (run[0], run[run.len() - 1]);
        let mut body = first.text.to_owned();
        run.windows(2).for_each(|pair| body.extend([self.space(pair[0], Some(pair[1])), pair[1].text]));
        let (before, after) = (self.space(self.left, Some(first)), self.space(last, right));
        // A space on one side only would make an operator between two words look like a sign of the second.
        let joins_words = at == next.start && !body.contains(is_word) && !self.syntax.opens(last.kind);
        let before = if joins_words && after.is_empty() && right.is_some() && self.left.text.ends_with(is_word) {
            ""
        } else {
            before
        };
        let is_line_end = self.syntax.is_layout(next.kind);
        let end = if is_line_end { next.end } else { next.start }.max(at);
        let between = &self.text[at..end];
        let opener = self.open.last().map_or(self.far_openers.get(&at).copied(), |open| open.1);
        let opener = opener.filter(|_| self.syntax.closes(first.kind));
        // A closing bracket mirrors the space inside the one that it closes.
        let is_padded = self.syntax.lexer.spaces.are_free
            && opener.is_some_and(|end| self.text[end..].starts_with(' ') && end < at);
        let (range, text) = if self.syntax.is_verbatim() && between.is_empty() {
            (at..at, body)
        } else if between.contains(is_break) {
            self.place_among_lines(at..end, run, right, opener, body)
        } else if between.is_empty() {
            (at..at, format!("{}{body}{after}", if is_padded { " " } else { before }))
        } else if is_padded && between.starts_with(' ') && !self.syntax.style.starts_trailing_comment(between) {
            (at + 1..at + 1, body + if between.len() == 1 { after } else { "" })
        } else if right.is_none() || !between.trim().is_empty() {
            (at..at, format!("{before}{body}"))
        } else {
            match (before, after) {
                (" ", " ") if between.starts_with("  ") => (at + 1..at + 1, body),
                (" ", "") => (end..end, body),
                ("", "")
                    if between == " "
                        && (self.syntax.opens(last.kind) || self.syntax.style.has_no_space_after(last.text))
                        && !self.syntax.is_verbatim() =>
                {
                    (at..end, body)
                }
                _ => (at..at, format!("{before}{body}")),
            }
        };
        self.push(index, range, text);
        self.flag(run);
        self.flag_statement(run, right);
        run.iter().for_each(|&written| self.pass(written, None));
    }

    /// Where `body` goes in a gap with line breaks: after the token before, on a line of its own, or before the next.
    fn place_among_lines(
        &self,
        range: Range<usize>,
        run: &[WrittenToken<'_>],
        right: Option<WrittenToken<'_>>,
        opener: Option<usize>,
        body: String,
    ) -> (Range<usize>, String) {
        let (text, first, last) = (self.text, run[0], run[run.len() - 1]);
        let cost = |left: WrittenToken<'_>, right: WrittenToken<'_>, gap| {
            self.spacing.cost(left.category, right.category, gap)
        };
        let inline = |left, right| cost(left, right, Gap::None).min(cost(left, right, Gap::Space));
        // Each line that starts in the gap: its start, the width of its white space, and the character after that.
        let starts = text[range.clone()].match_indices(is_break).map(|(index, _)| range.start + index + 1);
        let lines = starts.filter(|&start| !text[start - 1..].starts_with("\r\n")).map(|start| {
            let rest = text[start..].trim_start_matches(SPACES);
            (start, text.len() - start - rest.len(), rest.chars().next())
        });
        let left_blank = lines.clone().find(|&(_, width, next)| width > 0 && next.is_some_and(is_break));
        if let Some((start, width, _)) =
            left_blank.filter(|_| self.syntax.closes(first.kind) || self.syntax.opens(last.kind))
        {
            return (start + width..start + width, body);
        }
        let hangs = |&end: &usize| {
            self.syntax.lexer.scan(text, end, Some(0), Holes(None)).start
                > end + text[end..].find(is_break).unwrap_or(usize::MAX - end)
        };
        if let Some(end) = opener.filter(hangs) {
            let margin = self.syntax.tabs.at(text, end);
            let width = margin.characters as usize;
            let continues = |start: usize, typed: usize| {
                right.is_some() && start + typed == range.end && (width..=width + 1).contains(&typed)
            };
            if let Some((start, typed, _)) = lines.clone().find(|&(start, typed, _)| continues(start, typed)) {
                return (
                    start + width..start + width,
                    body + if typed == width { self.space(last, right) } else { "" },
                );
            }
            let is_open_ended = self.syntax.terminal(self.left.kind).is_some_and(|terminal| terminal.is_separator);
            let may_add_line = !self.syntax.is_verbatim();
            if is_open_ended || cost(self.left, first, Gap::Shallower) < inline(self.left, first) + OWN_LINE_BIAS {
                let emptied = lines.clone().find(|&(_, typed, next)| {
                    (typed == 0 && width == 0 && next.is_some_and(is_break)) || (typed == width + 2 && right.is_none())
                });
                let end_of_line = range.start + text[range.clone()].find(is_break).unwrap_or(0);
                return match emptied {
                    Some((start, ..)) => (start + width..start + width, body),
                    None if !may_add_line => (range.start..range.start, body),
                    None => (
                        end_of_line..end_of_line,
                        format!("{}{}{body}", line_end(self.text), self.syntax.tabs.spell(margin)),
                    ),
                };
            }
        }
        let (before, typed) = (self.space(self.left, Some(first)), gap(text, range.start, range.end));
        match right {
            Some(right)
                if cost(self.left, first, typed) + inline(last, right)
                    < inline(self.left, first) + cost(last, right, typed) =>
            {
                (range.end..range.end, body + self.space(last, Some(right)))
            }
            _ => {
                let start = range.start
                    + usize::from(
                        before == " "
                            && text[range.start..].strip_prefix(' ').is_some_and(|rest| rest.starts_with(is_break)),
                    );
                (start..start, if start == range.start { format!("{before}{body}") } else { body })
            }
        }
    }
}
