//! White space for fills, as the author writes it.

use super::super::SchemaDialect;
use crate::base::porous::{Fill, Filler, PorousText};
use crate::json::schema::lexemes::lexemes;

pub(super) struct JsonSpacing {
    after_colon: &'static str,
    after_comma: &'static str,
    /// The end of a line and one step of indentation, if the author puts entries on lines of their own.
    lines: Option<(&'static str, String)>,
}

/// The white space at the start of the line in which `text` ends.
fn indentation(text: &str) -> &str {
    let line = &text[text.rfind('\n').map_or(0, |end| end + 1)..];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

impl JsonSpacing {
    pub fn of(porous: &PorousText<'_>, dialect: SchemaDialect) -> Self {
        let text = porous.text;
        let is_gap = |at: usize| at == text.len() || porous.gaps.iter().any(|gap| gap.range.start == at);
        // Whether a space follows the first such sign that is followed by anything on its line.
        let is_spaced = |sign: &str| {
            let ends = lexemes(text).filter(|token| text[token.clone()] == *sign).map(|token| token.end);
            let mut next = ends.filter(|&end| !is_gap(end)).map(|end| text.as_bytes()[end]);
            next.find(|byte| !b"\r\n".contains(byte)).map(|byte| byte == b' ')
        };
        let (colon, comma) = (is_spaced(":"), is_spaced(","));
        let space = |is_spaced: Option<bool>| if is_spaced == Some(false) { "" } else { " " };
        let indented = text.lines().skip(1).map(indentation).find(|step| !step.is_empty());
        let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
        let lines = indented.filter(|_| dialect != SchemaDialect::Lines).map(|step| (line_end, step.into()));
        Self { after_colon: space(colon.or(comma)), after_comma: space(comma.or(colon)), lines }
    }

    /// `fills` with white space between their tokens, and where they touch a token of the text. Holes get none.
    pub fn apply(&self, porous: &PorousText<'_>, fills: &[Fill]) -> Vec<Fill> {
        let whole = porous.filled(fills);
        let mut spans = Vec::new();
        for (index, fill) in fills.iter().enumerate() {
            let start = spans.last().map_or(0, |last: &std::ops::Range<usize>| last.end) + porous.piece(index).len();
            spans.push(start..start + fill.text.len());
        }
        let is_spaced =
            |index: usize| !spans[index].is_empty() && !matches!(porous.gaps[index].filler, Filler::OneToken { .. });
        let gap_at = |at: usize| {
            (0..spans.len()).find(|&index| is_spaced(index) && (spans[index].start..=spans[index].end).contains(&at))
        };
        let mut inserted = vec![Vec::new(); fills.len()];
        // For each open bracket the indentation of its line, and whether its entries have lines of their own.
        let mut open: Vec<(String, bool)> = Vec::new();
        let (mut indent, mut last) = (String::new(), 0..0);
        for token in lexemes(&whole) {
            let (before, between, text) = (&whole[last.clone()], &whole[last.end..token.start], &whole[token.clone()]);
            let (has_opened, closes) = (matches!(before, "{" | "["), matches!(text, "}" | "]"));
            let gap = gap_at(token.start).filter(|_| between.is_empty());
            if let Some(bracket) = open.last_mut().filter(|_| has_opened && gap.is_none()) {
                bracket.1 = between.contains('\n');
            }
            if between.contains('\n') {
                indent = indentation(between).into();
            }
            let is_at_entry = if closes { !has_opened } else { has_opened || before == "," };
            let space = match (open.last(), &self.lines) {
                _ if gap.is_none() => String::new(),
                (Some((outer, true)), Some((line_end, step))) if is_at_entry => {
                    indent = format!("{outer}{}", if closes { "" } else { step });
                    format!("{line_end}{indent}")
                }
                _ if before == ":" => self.after_colon.into(),
                _ if before == "," && !closes => self.after_comma.into(),
                _ => String::new(),
            };
            if let Some(gap) = gap {
                inserted[gap].push((token.start - spans[gap].start, space));
            }
            match text {
                "{" | "[" => open.push((indent.clone(), open.last().is_none_or(|outer| outer.1))),
                "}" | "]" => drop(open.pop()),
                _ => {}
            }
            last = token;
        }
        let spaced = |(fill, spaces): (&Fill, Vec<(usize, String)>)| {
            let (mut text, mut done) = (String::new(), 0);
            for (at, space) in spaces {
                text.extend([&fill.text[done..at], &space]);
                done = at;
            }
            Fill { text: text + &fill.text[done..], ..*fill }
        };
        fills.iter().zip(inserted).map(spaced).collect()
    }
}
