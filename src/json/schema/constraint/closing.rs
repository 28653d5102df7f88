//! The next few bytes on a short way to the end of a text.

use super::claims::{ALWAYS, ARRAY, ClaimId, LITERALS};
use super::forms::ValueForm;
use super::levels::LevelId;
use super::reader::SchemaReader;
use super::situation::{CommentStage, JsonPhase, JsonSituation, StringRole, StringScan};
use super::sizes::{IMPOSSIBLE, total};
use super::spelling::{ESCAPES, HalfCharacter, LOW_SURROGATES, units_from};
use super::texts::TextSet;
use crate::json::schema::lexemes::in_quotes;
use crate::limits;

/// How the rest of a string is written, with its closing quote.
pub(super) fn string_rest(content: &str) -> Vec<u8> {
    in_quotes(content).into_bytes().split_off(1)
}

impl SchemaReader {
    /// Some bytes, at least one, that bring the end nearer. `None` if the way there is too long to be found.
    pub fn closing_move(&mut self, here: JsonSituation) -> Option<Vec<u8>> {
        if let HalfCharacter::Skipped(range) = here.half {
            return Some(range.rest_of(range.low));
        }
        let text = match (here.comment, here.phase) {
            (CommentStage::Slash, _) => "/",
            (CommentStage::Line, _) => "\n",
            (CommentStage::Block, _) => "*/",
            (CommentStage::Star, _) => "/",
            (_, JsonPhase::String(scan)) => return self.string_move(here, scan),
            (_, JsonPhase::Literal { index, read }) => &LITERALS[usize::from(index)].1[read.into()..],
            (_, JsonPhase::Number { stage, typed }) => {
                let ending = match self.text_of(typed) {
                    Some(text) => self.cheapest(here.level, |this, inner| {
                        let ending = this.levels.sizes.meanings.number_ending(inner, &text)?;
                        Some((ending.len() as u64, ending))
                    })?,
                    None => if stage.is_whole() { "" } else { "0" }.into(),
                };
                return if ending.is_empty() {
                    self.end_number(here).and_then(|done| self.closing_move(done))
                } else {
                    Some(ending.into())
                };
            }
            (_, JsonPhase::Colon) => ":",
            (_, JsonPhase::Value) => return self.value_move(here.level),
            (_, JsonPhase::Done | JsonPhase::Entry { .. }) => {
                let is_array = self.levels.pool[here.level].kind == ARRAY;
                match here.phase {
                    JsonPhase::Done | JsonPhase::Entry { may_close: true } if self.is_best_closed(here.level) => {
                        if is_array {
                            "]"
                        } else {
                            "}"
                        }
                    }
                    JsonPhase::Done => ",",
                    _ if is_array => {
                        return self.levels.await_item(here.level).and_then(|level| self.value_move(level));
                    }
                    _ => "\"",
                }
            }
        };
        Some(text.into())
    }

    /// Whether the shortest way to the end closes `level` at once.
    fn is_best_closed(&mut self, id: LevelId) -> bool {
        let (level, tails) = (self.levels.pool.share(id), self.levels.tails(id));
        let rests = level.strands.iter().map(|strand| self.levels.sizes.rest(strand.form, level.seen));
        tails.iter().zip(rests).min().is_some_and(|(_, rest)| rest == 0)
    }

    /// What `way` gives for that claim of `level` for which its length and that of the rest of the text are least.
    fn cheapest<T>(
        &mut self,
        level: LevelId,
        mut way: impl FnMut(&mut Self, ClaimId) -> Option<(u64, T)>,
    ) -> Option<T> {
        let inners = self.levels.pool[level].inners();
        let whole = |inner| way(self, inner).map(|(length, way)| (total(length, self.levels.tail(level, inner)), way));
        inners
            .into_iter()
            .filter_map(whole)
            .min_by_key(|way| way.0)
            .filter(|way| way.0 <= limits::CLOSING_BYTES as u64)
            .map(|way| way.1)
    }

    fn value_move(&mut self, level: LevelId) -> Option<Vec<u8>> {
        self.cheapest(level, |this, inner| {
            let size = this.levels.sizes.size(inner);
            Some((size, this.levels.sizes.shortest_start(inner).1?.as_bytes().to_vec()))
        })
    }

    /// The one of `ways` after which the shortest string is left.
    fn nearest(&mut self, ways: Vec<(u32, TextSet)>) -> Option<u32> {
        let length = |&(_, next): &(u32, TextSet)| self.texts().shortest(next).map_or(usize::MAX, |rest| rest.len());
        ways.into_iter().min_by_key(length).map(|way| way.0)
    }

    fn string_move(&mut self, here: JsonSituation, scan: StringScan) -> Option<Vec<u8>> {
        let sets = self.scans.share(scan.sets);
        let (units, written) = match here.half {
            HalfCharacter::Utf8(range) | HalfCharacter::Skipped(range) => {
                let ways = self.texts().ways_within(sets[0], range.low, range.high);
                return Some(range.rest_of(self.nearest(ways)?));
            }
            HalfCharacter::Backslash => {
                let short = ESCAPES.iter().find(|escape| self.in_string(here, scan, escape.0).is_some());
                return Some(vec![short.map_or(b'u', |escape| escape.0)]);
            }
            HalfCharacter::Hex { value, digits } => (units_from(value, digits), "\\u".len() + usize::from(digits)),
            HalfCharacter::None => match self.unpaired(scan, here.forgets) {
                Some(scan) if scan.role == StringRole::Key => return self.key_move(here.level, scan),
                Some(scan) => {
                    let (sets, inners) = (self.scans.share(scan.sets), self.levels.pool[here.level].inners());
                    return self.cheapest(here.level, |this, inner| {
                        let own = *sets.get(1 + inners.binary_search(&inner).ok()?)?;
                        let rest = string_rest(&this.texts().shortest(own)?);
                        Some((rest.len() as u64, rest))
                    });
                }
                None => (LOW_SURROGATES, 0),
            },
        };
        let ways = self.texts().ways_by_unit(sets[0], scan.high, units);
        Some(format!("\\u{:04x}", self.nearest(ways)?).into_bytes().split_off(written))
    }

    /// The rest of a key that the object needs anyway, or else of the one that adds least.
    fn key_move(&mut self, id: LevelId, scan: StringScan) -> Option<Vec<u8>> {
        let allowed = self.scans[scan.sets][0];
        let Some(typed) = self.text_of(scan.typed) else { return Some(string_rest(&self.texts().shortest(allowed)?)) };
        let (level, tails) = (self.levels.pool.share(id), self.levels.tails(id));
        let begun = self.texts().starting_with(&typed);
        let mut best = (IMPOSSIBLE, None);
        for (strand, &tail) in level.strands.iter().zip(tails.iter()) {
            let sizes = &mut self.levels.sizes;
            let ValueForm::Object(object) = &*sizes.meanings.forms.share(strand.form) else { continue };
            let Some(plan) = sizes.plan(object, level.seen).filter(|_| tail < best.0) else { continue };
            let words = &sizes.meanings.claims.texts.words;
            let needed = plan.iter().map(|member| member.key).filter(|&key| words[key].starts_with(&typed));
            let way = match needed.min_by_key(|&key| &words[key]) {
                Some(key) => Some((tail, key)),
                None if level.seen.count as usize + sizes.missing(object, level.seen).len() >= object.max as usize => {
                    None
                }
                None => {
                    let spare = sizes.spare_members(object, level.seen, &[], (begun, ALWAYS), 1);
                    spare.first().map(|member| (total(tail, member.length), member.key))
                }
            };
            if let Some((length, key)) = way.filter(|way| way.0 < best.0) {
                best = (length, Some(key));
            }
        }
        Some(string_rest(&self.texts().words[best.1?][typed.len()..]))
    }
}
