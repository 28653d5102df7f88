//! From a sketch to the text of each gap: spaced as the author spaces, and indented to suit the lines around it.

use super::effects::Columns;
use super::sketch::SketchToken;
use crate::base::porous::{Fill, PorousText};
use crate::patch::Spacing;
use crate::patch::spacing::{WrittenToken, line_end, space_between};
use crate::syntax::Syntax;
use crate::syntax::lex::{Holes, IGNORED, Kind, SpaceRule, is_break};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A token of the left that is longer than this is not read again to see whether the next one runs into it.
const LONGEST_REREAD: usize = 4_096;

/// The characters that operators are made of.
const OPERATOR_SIGNS: &str = "=+-*/%<>!&|^@";

/// What parts two tokens at the least. A fill is tried with each in turn, until it is read as it was meant.
pub(super) const SEPARATORS: [&str; 3] = ["", " ", "\n"];

/// The text that a token gets in its gaps.
#[derive(Clone)]
pub(super) struct Spelt {
    pub parts: Vec<Arc<str>>,
    pub is_invented: bool,
}

pub(super) struct FillWriter<'a> {
    syntax: &'a Syntax,
    spacing: &'a dyn Spacing,
    porous: &'a PorousText<'a>,
    line_end: &'static str,
    /// Whether the author last put a space between two terminals, and after a sign for which that is a matter of style.
    /// Inside brackets and outside are told apart.
    pairs: FxHashMap<(Kind, Option<Kind>, bool), bool>,
    /// The white space of the lines that are typed at each column.
    indentations: FxHashMap<u32, &'a str>,
    /// One level of indentation.
    unit: String,
    /// The columns of the blocks that are open before a sketch.
    open_columns: Vec<u32>,
}

/// One fill in the making.
struct Writing {
    fills: Vec<Fill>,
    /// The offset of the text with gaps up to which all is accounted for, and the gap that comes next or is at it.
    at: usize,
    gap: usize,
    /// The last token, and all that has come after it.
    left: Option<(SketchToken, String)>,
    since_left: String,
    /// The token before the last, and whether a space parts the two.
    before_left: Option<(Kind, bool)>,
    /// How many brackets are open.
    depth: usize,
}

struct WrittenBlock {
    outer: usize,
    columns: Columns,
}

/// How many round and square brackets are open after a token of this kind. Braces are often blocks.
fn depth_after(syntax: &Syntax, depth: usize, kind: Kind) -> usize {
    match syntax.spelling(kind) {
        "(" | "[" => depth + 1,
        ")" | "]" => depth.saturating_sub(1),
        _ => depth,
    }
}

impl<'a> FillWriter<'a> {
    /// `typed` are the text's own tokens, in order.
    pub fn new(
        syntax: &'a Syntax,
        spacing: &'a dyn Spacing,
        porous: &'a PorousText<'a>,
        typed: &[SketchToken],
        open_columns: Vec<u32>,
    ) -> Self {
        let text = porous.text;
        let (mut pairs, mut depth) = (FxHashMap::default(), 0);
        for pair in typed.windows(2) {
            depth = depth_after(syntax, depth, pair[0].kind);
            let is_typed = pair.iter().all(|token| token.parts.is_empty() && !syntax.is_layout(token.kind));
            let between = text
                .get(pair[0].span.end..pair[1].span.start)
                .filter(|between| is_typed && matches!(*between, "" | " "));
            if let Some(between) = between {
                pairs.insert((pair[0].kind, Some(pair[1].kind), depth > 0), !between.is_empty());
                if syntax.style.follows_author(&text[pair[0].span.clone()]) && !syntax.closes(pair[1].kind) {
                    pairs.insert((pair[0].kind, None, depth > 0), !between.is_empty());
                }
            }
        }
        let mut indentations = FxHashMap::default();
        for line in text.split(is_break).filter(|_| syntax.layout.is_some()) {
            let white = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
            indentations.entry(syntax.tabs.of(white).width).or_insert(white);
        }
        let shallowest = indentations.iter().filter(|(width, _)| **width > 1).min().map(|(_, white)| white.to_string());
        let usual = syntax.layout.as_ref().map_or(0, |layout| layout.unit as usize);
        let unit = shallowest.filter(|white| white.len() <= usual).unwrap_or_else(|| " ".repeat(usual));
        Self { syntax, spacing, porous, line_end: line_end(text), pairs, indentations, unit, open_columns }
    }

    /// The white space before each token of `tokens` that starts a line, in order.
    fn indentations_of(&self, tokens: &[SketchToken]) -> Option<Vec<String>> {
        let Some(layout) = &self.syntax.layout else { return Some(Vec::new()) };
        let known = self.open_columns.iter().enumerate();
        let mut blocks: Vec<WrittenBlock> = known
            .map(|(index, &column)| WrittenBlock { outer: index.saturating_sub(1), columns: Columns::only(column) })
            .collect();
        let (mut current, mut lines) = (blocks.len() - 1, Vec::new());
        for token in tokens {
            if token.kind == layout.indent {
                blocks.push(WrittenBlock { outer: current, columns: Columns::ANY });
                current = blocks.len() - 1;
            } else if token.kind == layout.dedent {
                current = blocks[current].outer;
            } else if let Some(columns) = token.columns {
                blocks[current].columns = blocks[current].columns.meet(columns)?;
                lines.push(current);
            }
        }
        for index in (1..blocks.len()).rev() {
            let WrittenBlock { outer, columns } = blocks[index];
            blocks[outer].columns = blocks[outer].columns.meet(columns.outer()?)?;
        }
        let mut whites: Vec<String> = vec![String::new()];
        for WrittenBlock { outer, columns } in &blocks[1..] {
            let width = |white: &str| self.syntax.tabs.of(white).width;
            let (outer, usual) = (&whites[*outer], [&*whites[*outer], &self.unit].concat());
            let columns = columns.meet(Columns::only(width(outer)).inner())?;
            let column = width(&usual).clamp(columns.least, columns.most);
            whites.push(match self.indentations.get(&column) {
                _ if column == width(&usual) && columns.least < columns.most => usual,
                Some(typed) => typed.to_string(),
                None => outer.clone() + &" ".repeat((column - width(outer)) as usize),
            });
        }
        Some(lines.into_iter().map(|block| whites[block].clone()).collect())
    }

    /// The fills that give `tokens`, if their blocks can be indented. `spelt` has the texts of some, by their index.
    /// The first `settled` tokens are there only as neighbours.
    pub fn write(
        &self,
        tokens: &[SketchToken],
        settled: usize,
        spelt: &[(usize, Spelt)],
        least: &str,
    ) -> Option<Vec<Fill>> {
        let mut indentations = self.indentations_of(&tokens[settled..])?.into_iter();
        let (text, gaps) = (self.porous.text, &self.porous.gaps);
        let fills = vec![Fill::default(); gaps.len()];
        let mut writing =
            Writing { fills, at: 0, gap: 0, left: None, since_left: String::new(), before_left: None, depth: 0 };
        let mut last_typed: Option<&SketchToken> = None;
        let mut typed_before = None;
        for (index, token) in tokens.iter().enumerate() {
            let indentation = token.columns.and_then(|_| indentations.next());
            let is_block = self.syntax.is_layout(token.kind) && Some(token.kind) != self.syntax.lexer.newline;
            if is_block || (token.span.is_empty() && token.parts.is_empty()) {
                continue;
            }
            let is_past_gap = gaps.get(writing.gap).is_some_and(|gap| gap.range.end <= token.span.start);
            if token.parts.is_empty() && !is_past_gap {
                let left = last_typed.or(writing.left.as_ref().map(|(left, _)| left));
                typed_before = left.map(|left| (left.kind, left.span.end < token.span.start));
                last_typed = Some(token);
                writing.depth = depth_after(self.syntax, writing.depth, token.kind);
                continue;
            }
            if let Some(typed) = last_typed.take() {
                writing.pass(typed, text[typed.span.clone()].into());
                writing.before_left = typed_before;
            }
            let own = spelt.iter().find(|(place, _)| *place == index).map(|(_, spelt)| spelt.clone());
            let own = own.unwrap_or_else(|| Spelt { parts: token.parts.clone(), is_invented: false });
            self.put(&mut writing, token, &own, indentation, least);
            writing.depth = depth_after(self.syntax, writing.depth, token.kind);
        }
        Some(writing.fills)
    }

    /// Writes one token that is in a gap, or the first after one, with what must come before it.
    fn put(&self, writing: &mut Writing, token: &SketchToken, own: &Spelt, indentation: Option<String>, least: &str) {
        let (text, gaps) = (self.porous.text, &self.porous.gaps);
        let whole = token.text_with(self.porous, &own.parts);
        let starts_in_gap = !token.parts.is_empty() && token.span.start == gaps[token.first_gap].range.start;
        let passed = gaps[writing.gap..].iter().take_while(|gap| gap.range.end <= token.span.start).count();
        let before = if starts_in_gap { Some(token.first_gap) } else { (passed > 0).then(|| writing.gap + passed - 1) };
        if let Some(gap) = before {
            for passed in &gaps[writing.gap..=gap] {
                writing.since_left += text.get(writing.at..passed.range.start).unwrap_or_default();
                writing.at = passed.range.end;
            }
            writing.gap = gap;
            let after = if starts_in_gap { "" } else { &text[writing.at..token.span.start] };
            let lead = match indentation {
                _ if Some(token.kind) == self.syntax.lexer.newline => {
                    if token.is_written(self.porous) { self.line_end } else { "" }.into()
                }
                Some(indentation) if !after.contains(is_break) => self.indent(writing, &indentation, after),
                _ => self.separator(writing, token, (after, &whole), least).into(),
            };
            writing.since_left += &lead;
            writing.fills[gap].text += &lead;
            writing.since_left += after;
            writing.at = writing.at.max(token.span.start);
        }
        for (fill, part) in writing.fills[token.first_gap..].iter_mut().zip(&own.parts) {
            fill.text += part;
            fill.is_invented |= own.is_invented;
        }
        if Some(token.kind) == self.syntax.lexer.newline {
            writing.since_left += &whole;
            writing.at = token.span.end;
        } else {
            writing.pass(token, whole);
        }
        // A gap is done with once a token starts or ends after it.
        writing.gap += gaps[writing.gap..].iter().take_while(|gap| gap.range.end < token.span.end).count();
    }

    /// What a gap must add for a token to stand at `indentation`, where `after` is typed between the two.
    fn indent(&self, writing: &Writing, indentation: &str, after: &str) -> String {
        let wanted = indentation.strip_suffix(after).unwrap_or(indentation);
        let line = match writing.since_left.rfind(is_break) {
            Some(index) => Some(&writing.since_left[index + 1..]),
            None => writing.left.is_none().then(|| writing.since_left.trim_start_matches('\u{feff}')),
        };
        line.and_then(|line| wanted.strip_prefix(line)).map_or_else(|| [self.line_end, wanted].concat(), String::from)
    }

    /// What a gap must add before `after` and then `token` with its `text`.
    fn separator(
        &self,
        writing: &Writing,
        token: &SketchToken,
        (after, text): (&str, &str),
        least: &str,
    ) -> &'static str {
        let Some((left, left_text)) = &writing.left else { return "" };
        let is_free = self.syntax.lexer.spaces.between(left.kind, token.kind) == SpaceRule::Skipped;
        let is_touching = writing.since_left.is_empty() && after.is_empty();
        let is_untouched = writing.fills[writing.gap].text.is_empty() && token.parts.is_empty();
        let usual = match (left.kind, token.kind) {
            _ if !is_touching => "",
            (IGNORED, _) | (_, IGNORED) if is_free && self.syntax.lexer.spaces.are_free => " ",
            _ if is_untouched && !self.syntax.is_spaced(left.kind, token.kind) => "",
            _ => {
                let [left_token, right] = [(left, &**left_text), (token, text)].map(|(token, text)| WrittenToken {
                    kind: token.kind,
                    category: Some(token.category),
                    text,
                });
                let typed_after = self.porous.text[token.span.end..].chars().next().filter(|_| token.parts.is_empty());
                // An operator between two operands is spaced alike on both sides.
                let mirrored = match (writing.before_left, typed_after) {
                    (Some((before, is_spaced)), _) if self.is_operator(left.kind) && self.ends_operand(before) => {
                        Some(is_spaced)
                    }
                    (_, Some(c))
                        if self.is_operator(token.kind)
                            && self.ends_operand(left.kind)
                            && !self.starts_gap(token.span.end) =>
                    {
                        Some(c.is_whitespace())
                    }
                    _ => None,
                };
                let learned = [Some(token.kind), None]
                    .into_iter()
                    .find_map(|right| self.pairs.get(&(left.kind, right, writing.depth > 0)));
                space_between(self.syntax, self.spacing, left_token, right, mirrored.or(learned.copied()))
            }
        };
        if !is_free || self.syntax.is_tight(left.kind, token.kind) || left_text.len() > LONGEST_REREAD {
            return usual;
        }
        let parts_them =
            |separator: &&str| self.stands_apart(left_text, &[&*writing.since_left, separator, after].concat(), text);
        let ladder = ["", " ", self.line_end];
        let first = SEPARATORS.iter().position(|&rung| rung == least).unwrap_or(0).max(usual.len());
        ladder[first..].iter().copied().find(parts_them).unwrap_or(usual)
    }

    fn starts_gap(&self, offset: usize) -> bool {
        self.porous.gaps.iter().any(|gap| gap.range.start == offset)
    }

    fn is_operator(&self, kind: Kind) -> bool {
        let (syntax, text) = (self.syntax, self.syntax.spelling(kind));
        let is_sign = !text.is_empty() && text.chars().all(|c| OPERATOR_SIGNS.contains(c));
        is_sign
            && syntax.terminal(kind).is_some_and(|terminal| terminal.is_literal)
            && !syntax.opens(kind)
            && !syntax.closes(kind)
    }

    fn ends_operand(&self, kind: Kind) -> bool {
        self.syntax.closes(kind) || self.syntax.terminal(kind).is_some_and(|terminal| terminal.placeholder)
    }

    /// Whether `left` stops short of `right`, and all of `between` is ignored.
    fn stands_apart(&self, left: &str, between: &str, right: &str) -> bool {
        let (all, end) = ([left, between, right].concat(), left.len() + between.len());
        let first = self.syntax.lexer.read(&all, 0, 0, Holes(None));
        let is_skipped = |kind: Kind| kind == IGNORED || self.syntax.is_layout(kind);
        if first.end > left.len() && !is_skipped(first.kind) {
            return false;
        }
        let mut at = first.end.max(left.len());
        while at < end {
            let next = self.syntax.lexer.read(&all, at, 0, Holes(None));
            at = if is_skipped(next.kind) { next.end } else { usize::MAX };
        }
        at == end
    }
}

impl Writing {
    fn pass(&mut self, token: &SketchToken, text: String) {
        self.at = token.span.end;
        self.before_left = self.left.as_ref().map(|(left, _)| (left.kind, !self.since_left.is_empty()));
        self.left = Some((token.clone(), text));
        self.since_left.clear();
    }
}
