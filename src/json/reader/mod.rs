//! Reads one document in one pass, and mends the slips that have only one plausible reading. At any other error it
//! stalls. It can wait for more text at any place, so it reads streams too.

mod ahead;
mod brackets;
mod ending;
mod interior;
mod scalars;
mod slip;
mod spelling;
mod string_end;
mod strings;

use super::scan::{Arrived, Holdup, Scanned, is_line_end, is_quote, is_space};
use crate::base::budget::Budget;
use crate::syntax::define::JsonDialect;
use crate::{Edit, limits};
use ahead::{Lookout, OpenBracket, Sequel};
pub(super) use slip::BracketPlan;
pub(super) use slip::{Blunder, MendedSlip, ValuePart, joint_chance};
use std::ops::Range;
use string_end::EndSearch;

/// The budget is looked at once in this many tokens.
const POLLED_STEPS: usize = 4096;

/// What the reader looks for next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Awaited {
    /// The document, or the value of a member.
    Value,
    /// A value, or the end of an array.
    Item,
    /// A key, or the end of an object.
    Key,
    Colon,
    /// A comma or a closing bracket.
    Separator,
    Nothing,
}

#[derive(Clone, Debug)]
pub(super) struct JsonReader {
    dialect: JsonDialect,
    plan: BracketPlan,
    /// How far the text is read.
    pub at: usize,
    /// The parts of the value so far, if they are wanted.
    pub parts: Option<Vec<ValuePart>>,
    pub slips: Vec<MendedSlip>,
    awaited: Awaited,
    open: Vec<OpenBracket>,
    /// The keys of the open objects, as they are typed.
    keys: Vec<Range<usize>>,
    string: Option<EndSearch>,
    /// The end of the last token that is no comma.
    last_end: usize,
    /// The comma that has come since.
    comma: Option<usize>,
    /// The indentation of the line that is being read.
    indentation: Range<usize>,
    /// That of the line on which the last bracket that was closed had opened.
    closed_indentation: usize,
    /// Whether a comma has been read inside the brackets that the last closing brackets closed.
    has_closed_several: bool,
    /// Where a lost closing bracket was last put.
    last_supplied: usize,
    /// Whether the author puts a space after a colon, has left a key bare, and has used single quotes.
    is_spaced: bool,
    has_bare_keys: bool,
    is_pythons: bool,
}

impl JsonReader {
    /// A reader of the document at `at`.
    pub fn new(dialect: JsonDialect, plan: BracketPlan, text: &str, at: usize) -> Self {
        Self {
            dialect,
            plan,
            at,
            parts: None,
            slips: Vec::new(),
            awaited: Awaited::Value,
            open: Vec::new(),
            keys: Vec::new(),
            string: None,
            last_end: at,
            comma: None,
            indentation: Arrived::whole(text).indentation(at).unwrap_or(at..at),
            closed_indentation: 0,
            has_closed_several: false,
            last_supplied: 0,
            is_spaced: true,
            has_bare_keys: false,
            is_pythons: false,
        }
    }

    /// A reader of the member at `at` and those after it, for a text whose brackets are not known.
    pub fn at_member(dialect: JsonDialect, text: &str, at: usize) -> Self {
        let mut reader = Self::new(dialect, BracketPlan::AsTyped, text, at);
        reader.open_bracket(true, b'}', at);
        reader
    }

    pub fn is_too_deep(&self) -> bool {
        self.open.len() > limits::STREAM_NESTING
    }

    /// How far the text has been looked at.
    pub fn reach(&self) -> usize {
        self.string.as_ref().map_or(self.at, |string| string.at)
    }

    /// Reads on to the end of the document.
    pub fn read(&mut self, source: Arrived<'_>, budget: &Budget) -> Scanned<()> {
        for step in 1usize.. {
            if self.awaited == Awaited::Nothing {
                break;
            }
            self.step(source)?;
            if self.is_too_deep() || (step.is_multiple_of(POLLED_STEPS) && budget.is_spent()) {
                return Err(Holdup::Wrong);
            }
        }
        Ok(())
    }

    /// Reads a whole text that has nothing but the document.
    pub fn read_all(&mut self, text: &str, budget: &Budget) -> Scanned<()> {
        let source = Arrived::whole(text);
        self.read(source, budget)?;
        self.drop_last_brackets(source);
        self.pass_blanks(source)?.map_or(Ok(()), |_| Err(Holdup::Wrong))
    }

    fn lookout<'a>(&'a self, source: Arrived<'a>) -> Lookout<'a> {
        Lookout { source, open: &self.open, takes_bare: true }
    }

    fn give(&mut self, part: impl FnOnce() -> ValuePart) {
        if let Some(parts) = &mut self.parts {
            parts.push(part());
        }
    }

    fn mend(&mut self, blunder: Blunder, edit: Edit) {
        self.slips.push(MendedSlip { blunder, edit, has_rival: false });
    }

    /// Goes on after the token that ends at `end`.
    fn pass(&mut self, end: usize, awaited: Awaited) {
        (self.at, self.last_end, self.comma, self.awaited) = (end, end, None, awaited);
    }

    /// Goes on after the value that ends at `end`.
    fn pass_value(&mut self, end: usize) {
        self.pass(end, if self.open.is_empty() { Awaited::Nothing } else { Awaited::Separator });
    }

    /// Reads one token, or mends one slip. If it must wait it has changed nothing that it would change again.
    fn step(&mut self, source: Arrived<'_>) -> Scanned<()> {
        if self.string.is_some() {
            return self.read_string(source);
        }
        let Some(byte) = self.pass_blanks(source)? else { return self.close_cut(source) };
        if self.plan != BracketPlan::AsTyped && self.follow_plan(source, byte)? {
            return Ok(());
        }
        match (self.awaited, byte) {
            (Awaited::Key | Awaited::Item | Awaited::Separator, b'}' | b']' | b')') => self.read_closer(source, byte),
            (Awaited::Separator, b',') => {
                (self.comma, self.at) = (Some(self.at), self.at + 1);
                self.await_next();
                Ok(())
            }
            (Awaited::Separator, _) => self.supply_comma(source),
            (Awaited::Colon, b':') => {
                self.is_spaced = source.text.as_bytes().get(self.at + 1).map_or(self.is_spaced, |&next| is_space(next));
                self.pass(self.at + 1, Awaited::Value);
                Ok(())
            }
            (Awaited::Colon, _) => self.supply_colon(source),
            (_, b'"' | b'\'') => self.start_string(source, byte),
            (Awaited::Key, _) => self.read_bare_key(source),
            (_, b'{' | b'[' | b'(') => self.read_opener(byte),
            _ => self.read_scalar(source, byte),
        }
    }

    /// Awaits what follows a comma.
    fn await_next(&mut self) {
        if let Some(bracket) = self.open.last_mut() {
            bracket.has_comma = true;
            self.awaited = if bracket.is_object { Awaited::Key } else { Awaited::Item };
        }
    }

    /// Passes white space and comments, and returns the byte after them.
    fn pass_blanks(&mut self, source: Arrived<'_>) -> Scanned<Option<u8>> {
        loop {
            let end = source.run_end(self.at, is_space);
            if let Some(last) = source.text.as_bytes()[self.at..end].iter().rposition(|&byte| is_line_end(byte)) {
                self.indentation = self.at + last + 1..end;
            }
            self.at = end;
            let Some(comment_end) = source.comment_end(end)? else { return source.byte(end) };
            if self.dialect == JsonDialect::Json {
                self.drop_comment(source, comment_end);
            } else if source.text[end..].starts_with('#') {
                return Err(Holdup::Wrong);
            }
            self.at = comment_end;
        }
    }

    /// Drops the comment from here to `end`, with its line if it has that to itself.
    fn drop_comment(&mut self, source: Arrived<'_>, end: usize) {
        let text = source.text;
        let space_start = text[..self.at].trim_end_matches([' ', '\t']).len();
        let space_end = source.run_end(end, |byte| byte == b' ' || byte == b'\t');
        let line_end = ["\r\n", "\n", "\r"].into_iter().find(|line_end| text[space_end..].starts_with(line_end));
        let range = match (source.indentation(self.at), line_end) {
            (Some(_), Some(line_end)) => space_start..space_end + line_end.len(),
            (Some(_), None) => self.at..space_end,
            (None, _) => space_start..end,
        };
        let start = self.slips.last().map_or(range.start, |last| range.start.max(last.edit.end));
        let name = if text[self.at..].starts_with("/*") { "block comment" } else { "line comment" };
        let lossy = text[self.at..end].contains(char::is_alphanumeric);
        self.mend(Blunder::Comment, Edit { lossy, conversion: Some(name.into()), ..Edit::new(start..range.end, "") });
    }

    /// `sign`, with a space if the author would put one and has not.
    fn insertion(&self, sign: &str) -> Edit {
        let space = if self.is_spaced && self.at == self.last_end { " " } else { "" };
        Edit::new(self.last_end..self.last_end, [sign, space].concat())
    }

    fn supply_comma(&mut self, source: Arrived<'_>) -> Scanned<()> {
        let lookout = self.lookout(source);
        let bytes = source.text.as_bytes();
        let follows_bracket = b"}]".contains(&bytes[self.last_end - 1]);
        let is_apart = self.at > self.last_end || follows_bracket;
        let next = match lookout.is_in_object() {
            true if is_apart || is_quote(bytes[self.at]) => lookout.member(self.at)?,
            false if is_apart && is_quote(bytes[self.at]) => Sequel::Item(self.at),
            false if is_apart || is_quote(bytes[self.at]) => lookout.whole_item(self.at)?,
            _ => Sequel::Misfit,
        };
        if next == Sequel::Misfit {
            return Err(Holdup::Wrong);
        }
        self.mend(Blunder::Separator, self.insertion(","));
        self.await_next();
        self.open.last_mut().ok_or(Holdup::Wrong)?.is_guessed = true;
        Ok(())
    }

    fn supply_colon(&mut self, source: Arrived<'_>) -> Scanned<()> {
        let is_bare_key = !is_quote(source.text.as_bytes()[self.last_end - 1]);
        if is_bare_key || self.lookout(source).whole_item(self.at)? == Sequel::Misfit {
            return Err(Holdup::Wrong);
        }
        self.mend(Blunder::Separator, self.insertion(":"));
        self.awaited = Awaited::Value;
        Ok(())
    }

    /// The slips in the order of their edits, unless two of those overlap.
    pub fn sorted_slips(&mut self) -> Option<Vec<MendedSlip>> {
        let mut slips = std::mem::take(&mut self.slips);
        slips.sort_by_key(|slip| (slip.edit.start, slip.edit.end));
        slips.windows(2).all(|pair| pair[0].edit.end <= pair[1].edit.start).then_some(slips)
    }
}
