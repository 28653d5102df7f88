//! A whole text that stops before its document does. It is closed where it stops, with nothing moved.

use super::slip::{Blunder, MendedSlip, ValuePart};
use super::{Awaited, BracketPlan, JsonReader};
use crate::Edit;
use crate::json::scan::{Arrived, Holdup, Scanned, is_space};
use std::ops::Range;

impl JsonReader {
    /// Whether nothing speaks for a bracket that was lost in the middle. Only a text that ends in one can have lost one.
    fn ends_as_if_cut(&self, source: Arrived<'_>) -> bool {
        let last = self.last_end - 1;
        if !self.follows_closer(source) {
            return true;
        }
        match source.indentation(last) {
            Some(indentation) => indentation.len() == self.closed_indentation,
            None => !source.text[self.last_end..].contains(['\n', '\r']),
        }
    }

    fn follows_closer(&self, source: Arrived<'_>) -> bool {
        let is_cut_inside = self.slips.last().is_some_and(|last| last.blunder == Blunder::Cut);
        self.comma.is_none() && !is_cut_inside && b"}])".contains(&source.text.as_bytes()[self.last_end - 1])
    }

    pub(super) fn close_cut(&mut self, source: Arrived<'_>) -> Scanned<()> {
        let is_allowed = matches!(self.plan, BracketPlan::AsTyped | BracketPlan::Strict);
        if self.open.is_empty() || !is_allowed || !self.ends_as_if_cut(source) {
            return Err(Holdup::Wrong);
        }
        let follows_closer = self.follows_closer(source);
        let is_cut_inside = self.slips.last().is_some_and(|last| last.blunder == Blunder::Cut);
        let is_whole = follows_closer || source.text.ends_with(['\n', '\r']);
        let has_all_values = self.awaited == Awaited::Separator && !is_cut_inside;
        let blunder = if is_whole && has_all_values { Blunder::Unclosed } else { Blunder::Cut };
        if let Some(comma) = self.comma.take() {
            // The space after it goes too, unless that ends the line.
            let space_end = source.run_end(comma + 1, |byte| byte == b' ');
            let is_last = space_end == source.text.len() || is_cut_inside;
            self.mend(blunder, Edit::new(comma..if is_last { space_end } else { comma + 1 }, ""));
        }
        if matches!(self.awaited, Awaited::Colon | Awaited::Value) {
            let colon = if self.awaited == Awaited::Colon { ":" } else { "" };
            let has_space = colon.is_empty() && source.text[self.last_end..].starts_with(' ');
            let space = if self.is_spaced && !has_space { " " } else { "" };
            self.last_end += usize::from(has_space);
            let edit = Edit::new(self.last_end..self.last_end, [colon, space, "null"].concat());
            self.mend(blunder, Edit { placeholder: true, ..edit });
            self.give(|| ValuePart::Literal(None));
        }
        // On one line, a bracket may as well be lost between two values that the last brackets hold.
        let has_rival =
            follows_closer && self.has_closed_several && source.indentation(self.last_end - 1).is_none() && {
                let last = source.text.as_bytes()[self.last_end - 1];
                self.open.last().is_some_and(|bracket| bracket.closer == last)
            };
        let mut closers = String::new();
        while let Some(bracket) = self.open.last_mut() {
            bracket.is_guessed = follows_closer;
            closers += &self.spaced_closer(source);
            self.close_bracket(source)?;
        }
        self.slips.push(MendedSlip { blunder, edit: Edit::new(self.last_end..self.last_end, closers), has_rival });
        self.pass_value(source.run_end(self.at, is_space));
        Ok(())
    }

    /// Drops the half key from here to `end` if its `content` is all of an earlier one, which it would hide.
    pub(super) fn drop_doubled_half_key(&mut self, source: Arrived<'_>, content: Range<usize>, end: usize) -> bool {
        let own = self.open.last().map_or(&[][..], |bracket| &self.keys[bracket.outer_keys..]);
        let is_doubled = own.iter().any(|key| source.text[key.clone()] == source.text[content.clone()]);
        if is_doubled {
            self.mend(Blunder::Cut, Edit { lossy: true, ..Edit::new(self.at..end, "") });
            self.at = end;
        }
        is_doubled
    }
}
