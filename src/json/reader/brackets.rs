//! Brackets. Those that are lost, wrong or left over are mended by a plan, which holds only if the document then ends
//! where the text does.

use super::ahead::{OpenBracket, Sequel};
use super::slip::{Blunder, BracketPlan, MendedSlip, StringContent, ValuePart};
use super::{Awaited, JsonReader};
use crate::Edit;
use crate::json::scan::{Arrived, Holdup, Scanned, is_quote, is_space};
use crate::syntax::define::JsonDialect;

/// Other lists are looked for this many bytes to each side.
const NEAR_BYTES: usize = 2048;

/// Whether a list of strings starts near `at`.
fn has_list_near(text: &str, at: usize) -> bool {
    text[text.floor_char_boundary(at.saturating_sub(NEAR_BYTES))..text.floor_char_boundary(at + NEAR_BYTES)]
        .contains("[\"")
}

fn proper_closer(bracket: &OpenBracket) -> &'static str {
    if bracket.is_object { "}" } else { "]" }
}

impl JsonReader {
    /// Opens an object or array whose inside starts at `inside`.
    pub(super) fn open_bracket(&mut self, is_object: bool, closer: u8, inside: usize) {
        self.give(|| if is_object { ValuePart::Object } else { ValuePart::Array });
        self.open.push(OpenBracket {
            is_object,
            closer,
            inside,
            indentation: self.indentation.clone(),
            outer_keys: self.keys.len(),
            has_comma: false,
            is_guessed: !matches!(self.plan, BracketPlan::AsTyped | BracketPlan::Strict),
        });
        self.pass(inside.max(self.at), if is_object { Awaited::Key } else { Awaited::Item });
    }

    pub(super) fn read_opener(&mut self, byte: u8) -> Scanned<()> {
        let closer = match byte {
            b'{' => b'}',
            b'[' => b']',
            _ if self.open.is_empty() => return Err(Holdup::Wrong),
            _ => {
                self.mend(Blunder::Tuple, Edit::new(self.at..self.at + 1, "["));
                b')'
            }
        };
        self.open_bracket(byte == b'{', closer, self.at + 1);
        Ok(())
    }

    /// Closes the last bracket, unless a guess has given it one key twice.
    pub(super) fn close_bracket(&mut self, source: Arrived<'_>) -> Scanned<()> {
        let bracket = self.open.pop().ok_or(Holdup::Wrong)?;
        let own = &mut self.keys[bracket.outer_keys..];
        if bracket.is_guessed {
            let bytes = |key: &std::ops::Range<usize>| (key.len(), &source.text.as_bytes()[key.clone()]);
            own.sort_unstable_by_key(bytes);
            if own.windows(2).any(|pair| bytes(&pair[0]) == bytes(&pair[1])) {
                return Err(Holdup::Wrong);
            }
        }
        self.keys.truncate(bracket.outer_keys);
        let follows_closer = source.text[..self.last_end].ends_with(['}', ']']);
        self.has_closed_several = bracket.has_comma || (follows_closer && self.has_closed_several);
        self.closed_indentation = bracket.indentation.len();
        self.give(|| ValuePart::End);
        Ok(())
    }

    pub(super) fn read_closer(&mut self, source: Arrived<'_>, byte: u8) -> Scanned<()> {
        let bracket = self.open.last().filter(|bracket| bracket.closer == byte).ok_or(Holdup::Wrong)?;
        // One value in parentheses is no tuple.
        if byte == b')' && self.awaited == Awaited::Separator && !bracket.has_comma {
            return Err(Holdup::Wrong);
        }
        self.take_closer(source, if byte == b')' { Blunder::Tuple } else { Blunder::Bracket })
    }

    /// Takes the sign here for the bracket that is due. If it is another, that is a `blunder`.
    fn take_closer(&mut self, source: Arrived<'_>, blunder: Blunder) -> Scanned<()> {
        let proper = proper_closer(self.open.last().ok_or(Holdup::Wrong)?);
        self.close_bracket(source)?;
        if let Some(comma) = self.comma.filter(|_| self.dialect == JsonDialect::Json) {
            self.mend(Blunder::Separator, Edit::new(comma..comma + 1, ""));
        }
        if !source.text[self.at..].starts_with(proper) {
            self.mend(blunder, Edit::new(self.at..self.at + 1, proper));
        }
        self.pass_value(self.at + 1);
        Ok(())
    }

    /// The bracket that is due, after the space or the line break that its opener has after it.
    pub(super) fn spaced_closer(&self, source: Arrived<'_>) -> String {
        let Some(bracket) = self.open.last() else { return String::new() };
        let gap = &source.text[bracket.inside..source.run_end(bracket.inside, is_space)];
        let is_empty = self.last_end <= bracket.inside;
        let space = match gap.find(['\r', '\n']) {
            _ if is_empty => String::new(),
            Some(at) => {
                let line_end = if gap[at..].starts_with("\r\n") { "\r\n" } else { &gap[at..=at] };
                [line_end, &source.text[bracket.indentation.clone()]].concat()
            }
            None => gap.into(),
        };
        space + proper_closer(bracket)
    }

    /// Closes the last bracket after its last value.
    fn supply_closer(&mut self, source: Arrived<'_>, blunder: Blunder) -> Scanned<bool> {
        let text = source.text;
        let closer = self.spaced_closer(source);
        let (space, sign) = closer.split_at(closer.len() - 1);
        let before = &text[..self.last_end];
        // After a bracket of the same kind on the same line, it may as well be lost further in.
        let is_unplaced =
            before.ends_with(sign) && !space.contains(['\r', '\n']) && self.last_supplied != self.last_end;
        if self.comma.is_some() || is_unplaced || self.open.len() < 2 {
            return Err(Holdup::Wrong);
        }
        let rest = text[self.last_end..].strip_prefix(space);
        if !self.take_closer_from_string(source, sign) {
            // Its place may still be there.
            let has_place = !space.is_empty() && rest.is_some_and(|rest| rest.starts_with([',', '\r', '\n']));
            self.last_end += if has_place { space.len() } else { 0 };
            let edit = Edit::new(self.last_end..self.last_end, if has_place { sign } else { &closer });
            self.mend(blunder, edit);
        }
        self.last_supplied = self.last_end;
        self.close_bracket(source)?;
        self.awaited = Awaited::Separator;
        Ok(true)
    }

    /// Moves the quote before `sign` in a last string such as `"a]"`, which has a bracket that it never opened.
    fn take_closer_from_string(&mut self, source: Arrived<'_>, sign: &str) -> bool {
        let Some(before) = source.text[..self.last_end].strip_suffix('"').and_then(|rest| rest.strip_suffix(sign))
        else {
            return false;
        };
        let content = &before[before.rfind('"').map_or(0, |quote| quote + 1)..];
        let is_mended = self.slips.last().is_some_and(|last| last.edit.end >= before.len() - content.len());
        if content.contains(['[', '{', '\\']) || is_mended {
            return false;
        }
        if let Some(ValuePart::String(StringContent::Typed(range))) =
            self.parts.as_mut().and_then(|parts| parts.last_mut())
        {
            range.end -= 1;
        } else if self.parts.is_some() {
            return false;
        }
        let edit = Edit::new(before.len()..self.last_end, format!("\"{sign}"));
        self.slips.push(MendedSlip { blunder: Blunder::Bracket, edit, has_rival: true });
        true
    }

    fn drop_closer(&mut self, blunder: Blunder, has_rival: bool) -> Scanned<bool> {
        self.slips.push(MendedSlip { blunder, edit: Edit::new(self.at..self.at + 1, ""), has_rival });
        self.at += 1;
        Ok(true)
    }

    /// Drops the brackets after the document that repeat its last.
    pub(super) fn drop_last_brackets(&mut self, source: Arrived<'_>) {
        let document = &source.text[..self.last_end];
        if self.plan != BracketPlan::Stray || !document.ends_with(['}', ']']) {
            return;
        }
        // On one line, the one too many may as well be where two stand together further in.
        let inside = document.trim_end_matches(['}', ']']);
        let has_rival = inside.contains("}}") || inside.contains("]]");
        while self.pass_blanks(source) == Ok(document.bytes().next_back()) {
            let _ = self.drop_closer(Blunder::Bracket, has_rival);
        }
    }

    /// Mends a bracket before or at `byte`, if the plan calls for that. Returns whether it did.
    pub(super) fn follow_plan(&mut self, source: Arrived<'_>, byte: u8) -> Scanned<bool> {
        let may_close = matches!(self.awaited, Awaited::Separator | Awaited::Key | Awaited::Item);
        let is_wrong_closer =
            may_close && b"}]".contains(&byte) && self.open.last().is_some_and(|bracket| bracket.closer != byte);
        match self.plan {
            BracketPlan::Indentation => self.follow_indentation(source, byte),
            BracketPlan::Kinds if matches!(self.awaited, Awaited::Value | Awaited::Item) => {
                self.open_other_kind(source, byte)
            }
            BracketPlan::Swapped if is_wrong_closer => self.take_closer(source, Blunder::Bracket).map(|()| true),
            BracketPlan::Lost if is_wrong_closer => self.supply_closer(source, Blunder::Bracket),
            BracketPlan::Stray if is_wrong_closer => {
                let before = &source.text[..self.last_end];
                let repeats = before.ends_with(char::from(byte));
                // The other reading is a list of one item that has lost its `[`. A key in the plural speaks for that.
                // So do other lists of strings, unless the string is a long text.
                let key = self.keys.last().cloned().unwrap_or(0..0);
                let value = &before[key.end.min(before.len())..];
                let is_text = || value.contains("\\n") || value.contains('\n');
                let is_list = || !is_text() && (source.text[key].ends_with('s') || has_list_near(source.text, self.at));
                if repeats || (before.ends_with('"') && self.at == self.last_end && byte == b']' && !is_list()) {
                    return self.drop_closer(Blunder::Bracket, !repeats);
                }
                Err(Holdup::Wrong)
            }
            _ => Ok(false),
        }
    }

    /// Opens an object at `[` or an array at `{`, if what is inside shows that.
    fn open_other_kind(&mut self, source: Arrived<'_>, byte: u8) -> Scanned<bool> {
        if byte != b'[' && byte != b'{' {
            return Ok(false);
        }
        let lookout = self.lookout(source);
        let first = source.blanks_end(self.at + 1)?;
        let is_member = matches!(lookout.member(first)?, Sequel::Member(_));
        let is_other = match source.byte(first)? {
            _ if byte == b'[' => is_member,
            Some(quote) if is_quote(quote) => {
                let after = (source.free_quote(first + 1, quote) + 1).min(source.text.len());
                matches!(source.byte(source.blanks_end(after)?)?, Some(b',' | b'}'))
            }
            Some(b'0'..=b'9') => !is_member,
            _ => false,
        };
        if is_other {
            let (opener, closer) = if byte == b'[' { ("{", b']') } else { ("[", b'}') };
            self.mend(Blunder::Bracket, Edit::new(self.at..self.at + 1, opener));
            self.open_bracket(byte == b'[', closer, self.at + 1);
        }
        Ok(is_other)
    }

    fn follow_indentation(&mut self, source: Arrived<'_>, byte: u8) -> Scanned<bool> {
        let is_closer = b"}]".contains(&byte);
        let Some(bracket) = self.open.last() else { return self.supply_opener(source, byte) };
        let (level, is_broken, is_due) = (bracket.indentation.len(), bracket.is_broken(source), bracket.closer == byte);
        // The level of the token here, or of the one after the comma here, if that starts a line.
        let next = if byte == b',' { source.blanks_end(self.at + 1)? } else { self.at };
        let next_is_closer = matches!(source.byte(next)?, Some(b'}' | b']'));
        let own = source.indentation(next).map(|indentation| indentation.len()).filter(|_| next < source.text.len());
        let is_outside = own.is_some_and(|own| own < level || (own == level && !next_is_closer));
        let is_first = self.last_end == bracket.inside;
        match self.awaited {
            Awaited::Separator if is_outside => self.supply_closer(source, Blunder::Indented),
            Awaited::Key | Awaited::Item if is_first && (is_outside || byte == b',') && level > 0 => {
                self.supply_closer(source, Blunder::Indented)
            }
            Awaited::Separator | Awaited::Key | Awaited::Item if is_closer && is_broken => {
                let after = source.blanks_end(source.run_end(self.at + 1, |byte| byte == b','))?;
                let closes_later =
                    source.indentation(after).filter(|_| after < source.text.len()).is_some_and(|later| {
                        later.len() > level || (later.len() == level && source.text[after..].starts_with(['}', ']']))
                    });
                let repeats = self.comma.is_none() && source.text[..self.last_end].ends_with(['}', ']']);
                if closes_later && repeats && own != Some(level) {
                    return self.drop_closer(Blunder::Indented, false);
                }
                if own == Some(level) && !is_due {
                    return self.take_closer(source, Blunder::Indented).map(|()| true);
                }
                Ok(false)
            }
            Awaited::Value | Awaited::Item => self.supply_opener(source, byte),
            _ => Ok(false),
        }
    }

    /// Opens the object or array whose first member, item or closing bracket stands where a value should.
    fn supply_opener(&mut self, source: Arrived<'_>, byte: u8) -> Scanned<bool> {
        let text = source.text;
        let is_member = is_quote(byte) && matches!(self.lookout(source).member(self.at)?, Sequel::Member(_));
        let is_after_key = self.awaited == Awaited::Value && !self.open.is_empty();
        let starts_line = source.indentation(self.at).is_some();
        let is_empty = is_after_key && b"}]".contains(&byte) && !starts_line;
        let gap_start = self.comma.map_or(self.last_end, |comma| comma + 1);
        let gap = &text[gap_start..self.at];
        let has_own_line = starts_line
            && gap.matches('\n').count() > 1
            && gap.rsplit('\n').nth(1).is_some_and(|line| line.starts_with([' ', '\t']));
        if !(is_member || is_empty || has_own_line || (is_after_key && starts_line)) {
            return Ok(false);
        }
        // The line of the key, or else the one that the bracket had to itself.
        let line_end = gap.rfind('\n').map_or(gap.len(), |at| at - usize::from(gap[..at].ends_with('\r')));
        let inside = gap_start + line_end;
        let indentation = if starts_line {
            let line_start = text[..inside].rfind('\n').map_or(0, |at| at + 1);
            line_start..Arrived::whole(&text[..inside]).run_end(line_start, is_space)
        } else {
            self.indentation.clone()
        };
        let is_deeper = starts_line && self.indentation.len() > indentation.len();
        if !(is_member || is_empty || is_deeper) || !gap.trim_ascii().is_empty() {
            return Ok(false);
        }
        let is_object = is_member || byte == b'}';
        let blunder = if is_deeper { Blunder::Indented } else { Blunder::Bracket };
        // In an array, the object before this member may as well have been closed too early.
        let has_rival = !is_deeper && !is_after_key && text[..self.last_end].ends_with('}');
        let edit = Edit::new(inside..inside, if is_object { "{" } else { "[" });
        self.slips.push(MendedSlip { blunder, edit, has_rival });
        self.open_bracket(is_object, if is_object { b'}' } else { b']' }, inside);
        if let Some(bracket) = self.open.last_mut() {
            bracket.indentation = indentation;
        }
        Ok(true)
    }
}
