//! From moves back to bytes. Only what an edit touches changes, and new tokens are spaced as the model has seen them.

mod case;
mod insert;

use super::loss::{has_value, replaces_value};
use super::spacing::{Spacing, WrittenToken, line_end, space_between, would_fuse};
use super::{PlacedStep, Replacement, Step};
use crate::Edit;
use crate::syntax::LetterCase;
use crate::syntax::Syntax;
use crate::syntax::lex::{BEGIN, END, Indentation, Kind, LineMove, Token, is_break, is_word, line_start};
use rustc_hash::FxHashMap;
use std::ops::Range;

const SPACES: [char; 2] = [' ', '\t'];

pub(crate) struct Renderer<'a> {
    syntax: &'a Syntax,
    spacing: &'a dyn Spacing,
    text: &'a str,
    readings: &'a [&'a Replacement],
    left: WrittenToken<'a>,
    /// The brackets that are open, each with its end if it is typed.
    open: Vec<(Kind, Option<usize>)>,
    /// Whether the author last put a space after a sign, by the sign and the bracket around it.
    style: FxHashMap<(Kind, Option<Kind>), bool>,
    /// The indentation of each open block in the repair.
    columns: Vec<Indentation>,
    /// That of the last line, as it is typed.
    typed_column: Option<Indentation>,
    /// That of the outermost block which the last line closed.
    closed_column: Option<Indentation>,
    /// For each move that crosses lines, by its index: the indentation of the blocks that are open after it.
    landings: FxHashMap<usize, Vec<Indentation>>,
    /// By the place at which a bracket may close: the end of its opener, which the moves need not pass.
    far_openers: FxHashMap<usize, usize>,
    /// The case of the author's keywords, where the language leaves that free.
    case: Option<LetterCase>,
    /// Each with the index of its move.
    edits: Vec<(Edit, usize)>,
}

impl<'a> Renderer<'a> {
    /// `columns` are those of the blocks that are open before the first move.
    pub fn new(
        syntax: &'a Syntax,
        spacing: &'a dyn Spacing,
        text: &'a str,
        readings: &'a [&'a Replacement],
        columns: Vec<Indentation>,
    ) -> Self {
        let left = WrittenToken { kind: BEGIN, category: None, text: "" };
        Self {
            syntax,
            spacing,
            text,
            readings,
            left,
            open: Vec::new(),
            style: FxHashMap::default(),
            columns,
            typed_column: None,
            closed_column: None,
            landings: FxHashMap::default(),
            far_openers: FxHashMap::default(),
            case: None,
            edits: Vec::new(),
        }
    }

    /// Says that the move with this `index` crosses lines, after which the blocks at `columns` are open.
    pub fn land(&mut self, index: usize, columns: Vec<Indentation>) {
        self.landings.insert(index, columns);
    }

    /// Says that a closing bracket that is inserted at `at` belongs to the opening one that ends at `opener`.
    pub fn pair(&mut self, at: usize, opener: usize) {
        self.far_openers.insert(at, opener);
    }

    /// The sorted, disjoint edits of `moves`, each with the index of its move.
    pub fn render(mut self, moves: &[PlacedStep]) -> Vec<(Edit, usize)> {
        self.case = self.authors_case(moves);
        let mut index = 0;
        while let Some(&PlacedStep { step, at, token }) = moves.get(index) {
            let run = moves[index..].iter().map_while(|taken| match taken.step {
                Step::Insert(kind) => Some(self.spelt(kind)),
                _ => None,
            });
            let run: Vec<WrittenToken<'a>> = run.collect();
            let right = || self.next_written(&moves[index + run.len().max(1)..]);
            match step {
                Step::Keep => {
                    let is_inline = !self.text[at..token.start].contains(is_break);
                    let is_typed = index > 0 && matches!(moves[index - 1].step, Step::Keep);
                    if is_typed
                        && is_inline
                        && self.syntax.style.follows_author(self.left.text)
                        && !self.syntax.closes(token.kind)
                    {
                        self.style.insert((self.left.kind, self.open.last().map(|open| open.0)), at < token.start);
                    }
                    self.pass(self.typed(token), Some(token.end));
                }
                Step::Insert(_) => self.insert(index, at, moves[index + run.len() - 1].token, &run, right()),
                Step::Delete | Step::Fill(None) => {
                    self.replace(index, at, token.start..token.end, "", right());
                    self.mark(has_value(self.syntax, self.text, token), None);
                }
                Step::Substitute(kind) | Step::Fill(Some(kind)) => {
                    let written = self.spelt(kind);
                    self.replace(index, at, token.start..token.end, written.text, right());
                    self.flag(&[written]);
                    self.mark(replaces_value(self.syntax, self.text, token, kind), None);
                    self.pass(written, None);
                }
                Step::Read(reading) if !self.readings[reading as usize].parts.is_empty() => {
                    self.parts(index, self.readings[reading as usize]);
                }
                Step::Read(reading) => {
                    let Replacement { start, end, text, tokens, lossy, rewrite, .. } = self.readings[reading as usize];
                    let recased = self.recased(self.readings[reading as usize]);
                    self.replace(index, at, *start..*end, &recased, right());
                    let conversion =
                        rewrite.map(|index| &self.syntax.rewrites[index]).filter(|rewrite| rewrite.is_conversion);
                    self.mark(*lossy, conversion.map(|rewrite| rewrite.name.clone()));
                    tokens.iter().for_each(|&(Token { kind, .. }, symbol)| {
                        self.pass(WrittenToken { kind, category: Some(symbol), text }, None)
                    });
                }
                Step::Line { line, prompt, .. } => self.line(index, token.end, line, prompt),
                Step::Break(line) => {
                    let indentation = self.syntax.tabs.spell(self.indentation(line, Indentation::default()));
                    let spaces = self.text[at..].len() - self.text[at..].trim_start_matches(SPACES).len();
                    self.push(index, at..at + spaces, line_end(self.text).to_owned() + &indentation);
                }
                Step::Stretch => self.open.clear(),
                Step::Finish => {}
            }
            if let Some(columns) = self.landings.remove(&index) {
                (self.typed_column, self.closed_column) = (columns.last().copied(), None);
                self.columns = columns;
            }
            index += run.len().max(1);
        }
        self.edits.retain(|(edit, _)| self.text[edit.start..edit.end] != edit.text);
        self.edits
    }

    /// Writes the parts of `new` as they are.
    fn parts(&mut self, index: usize, new: &'a Replacement) {
        self.edits.extend(new.parts.iter().map(|part| (part.clone(), index)));
        for &(token, category) in &new.tokens {
            self.pass(WrittenToken { kind: token.kind, category: Some(category), text: token.text(&new.text) }, None);
        }
    }

    fn spelt(&self, kind: Kind) -> WrittenToken<'a> {
        let text = self.in_case(kind, self.case);
        WrittenToken { kind, category: Some(self.syntax.plain_symbol(kind)), text }
    }

    fn typed(&self, token: Token) -> WrittenToken<'a> {
        WrittenToken {
            kind: token.kind,
            category: Some(self.syntax.symbol(self.text, token)),
            text: token.text(self.text),
        }
    }

    /// The first token that `moves` write on this line.
    fn next_written(&self, moves: &[PlacedStep]) -> Option<WrittenToken<'a>> {
        let first = moves.iter().find(|taken| !matches!(taken.step, Step::Delete | Step::Fill(None)))?;
        match first.step {
            Step::Insert(kind) | Step::Substitute(kind) | Step::Fill(Some(kind)) => Some(self.spelt(kind)),
            Step::Read(index) => {
                let Replacement { tokens, text, .. } = self.readings[index as usize];
                tokens.first().map(|&(Token { kind, .. }, symbol)| WrittenToken { kind, category: Some(symbol), text })
            }
            _ => Some(self.typed(first.token)).filter(|next| next.kind != END && !self.syntax.is_layout(next.kind)),
        }
    }

    fn pass(&mut self, written: WrittenToken<'a>, typed_end: Option<usize>) {
        if self.syntax.opens(written.kind) {
            self.open.push((written.kind, typed_end));
        } else if self.syntax.closes(written.kind) {
            self.open.pop();
        }
        self.left = written;
    }

    /// Adds an edit, less any part that the one before it covers.
    fn push(&mut self, index: usize, range: Range<usize>, text: String) {
        let start = range.start.max(self.edits.last().map_or(0, |last| last.0.end));
        self.edits.push((Edit::new(start..range.end.max(start), text), index));
    }

    fn flag(&mut self, written: &[WrittenToken<'_>]) {
        let is_invented = |written: &WrittenToken<'_>| {
            self.syntax.terminal(written.kind).is_some_and(|terminal| terminal.placeholder || terminal.is_value)
        };
        // Empty brackets are a value, unless they follow a word or a bracket as those of a call do.
        let lefts = std::iter::once(&self.left).chain(written);
        let has_empty_value = lefts.zip(written.windows(2)).any(|(left, pair)| {
            let is_call = left.text.ends_with(is_word) || self.syntax.closes(left.kind);
            self.syntax.opens(pair[0].kind) && self.syntax.closes(pair[1].kind) && !is_call
        });
        if let Some((edit, _)) = self.edits.last_mut() {
            edit.placeholder = has_empty_value || written.iter().any(is_invented);
        }
    }

    /// Marks the last edit as a placeholder if it inserts a keyword that ends a line of a language with indentation. Such
    /// a keyword is a whole statement or value, as an invented body is.
    fn flag_statement(&mut self, run: &[WrittenToken<'_>], right: Option<WrittenToken<'_>>) {
        let nexts = run.iter().skip(1).map(Some).chain([right.as_ref()]);
        let is_statement = |(written, next): (&WrittenToken<'_>, Option<&WrittenToken<'_>>)| {
            self.syntax.is_keyword(written.kind) && next.is_none_or(|next| self.syntax.is_layout(next.kind))
        };
        let has_statement = self.syntax.layout.is_some() && run.iter().zip(nexts).any(is_statement);
        if let Some((edit, _)) = self.edits.last_mut() {
            edit.placeholder |= has_statement;
        }
    }

    fn mark(&mut self, lossy: bool, conversion: Option<String>) {
        if let Some((edit, _)) = self.edits.last_mut() {
            edit.lossy = lossy;
            edit.conversion = conversion;
        }
    }

    /// What a person would type between the two.
    fn space(&self, left: WrittenToken<'_>, right: Option<WrittenToken<'_>>) -> &'static str {
        let authors = self.style.get(&(left.kind, self.open.last().map(|open| open.0))).copied();
        right.map_or("", |right| space_between(self.syntax, self.spacing, left, right, authors))
    }

    /// Writes `new` for `range`, which follows the token that ends at `at`.
    fn replace(
        &mut self,
        index: usize,
        at: usize,
        mut range: Range<usize>,
        new: &str,
        right: Option<WrittenToken<'_>>,
    ) {
        let text = self.text;
        let (head, tail) = (text[..range.start].trim_end_matches(SPACES), text[range.end..].trim_start_matches(SPACES));
        let (spaced_before, spaced_after) = (head.len() < range.start, range.end + tail.len() < text.len());
        let starts_line = head.is_empty() || head.ends_with(is_break);
        let touches_left = range.start <= at && !starts_line;
        let right = right.filter(|_| !spaced_after && !tail.starts_with(is_break));
        let pad = |fuses: bool| if fuses { " " } else { "" };
        let written = if !new.is_empty() {
            let after = pad(right.is_some_and(|right| would_fuse(self.syntax, new, right.text)));
            format!("{}{new}{after}", pad(touches_left && would_fuse(self.syntax, self.left.text, new)))
        } else if !self.syntax.lexer.spaces.are_free {
            String::new()
        } else if text[range.clone()].starts_with(is_break) && !tail.is_empty() && !tail.starts_with(is_break) {
            pad(!spaced_before).into()
        } else {
            if self.syntax.is_verbatim() {
                // The space around the token stays.
            } else if starts_line && tail.starts_with(is_break) && self.syntax.lexer.spaces.are_breaks_free {
                range = head.len()..text.len() - tail.len() + if tail.starts_with("\r\n") { 2 } else { 1 };
            } else if tail.is_empty() || tail.starts_with(is_break) {
                range.start = head.len();
            } else if spaced_after && (spaced_before || starts_line || self.syntax.opens(self.left.kind)) {
                range.end = text.len() - tail.len();
            } else if spaced_before && !starts_line && right.is_some() && self.space(self.left, right).is_empty() {
                range.start = head.len();
            }
            pad(touches_left && right.is_some_and(|right| would_fuse(self.syntax, self.left.text, right.text))).into()
        };
        // The line that is dropped may have been indented anew.
        self.edits
            .pop_if(|last| last.0.start >= range.start && last.0.start < range.end && last.0.text.trim().is_empty());
        let edit = Edit::new(range, written).trimmed(text);
        self.push(index, edit.start..edit.end, edit.text);
    }

    /// The indentation of a new line in the repair. A block that opens stays as much deeper as it is `typed`.
    fn indentation(&mut self, line: LineMove, typed: Indentation) -> Indentation {
        self.left = self.spelt(self.syntax.lexer.newline.unwrap_or(BEGIN));
        let kept = self.columns.len().saturating_sub(line.dedents as usize).max(1);
        let sibling = std::mem::replace(&mut self.closed_column, self.columns.get(kept).copied());
        self.columns.truncate(kept);
        let outer = self.columns.last().copied().unwrap_or_default();
        let typed_outer = self.typed_column.replace(typed).unwrap_or(outer);
        if !line.indent {
            return outer;
        }
        let unit =
            self.columns.get(1).map(|first| first.characters).or(self.syntax.layout.as_ref().map(|layout| layout.unit));
        self.columns.push(match typed.compare(typed_outer) {
            Some(std::cmp::Ordering::Greater) if typed_outer == outer || sibling == Some(typed) => typed,
            Some(std::cmp::Ordering::Greater) => self.syntax.tabs.deeper(outer, typed.width - typed_outer.width),
            _ => self.syntax.tabs.deeper(outer, unit.unwrap_or(1)),
        });
        self.columns[self.columns.len() - 1]
    }

    fn line(&mut self, index: usize, first_token: usize, line: LineMove, prompt: bool) {
        let start = line_start(self.text, first_token);
        let mut margin = &self.text[start..first_token];
        if let Some(pattern) = self.syntax.layout.as_ref().and_then(|layout| layout.prompt.as_ref()).filter(|_| prompt)
        {
            margin = margin.trim_start_matches(SPACES);
            margin = &margin[pattern.end(margin, 0).unwrap_or(0)..];
        }
        let typed = self.syntax.tabs.of(margin);
        let wanted = self.indentation(line, typed);
        if prompt || wanted != typed {
            self.push(index, start..first_token, self.syntax.tabs.spell(wanted));
        }
    }
}
