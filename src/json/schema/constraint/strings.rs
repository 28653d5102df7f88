//! The steps within a key or a string, which are judged by the characters that they stand for.

use super::reader::SchemaReader;
use super::situation::{FORGOTTEN, JsonPhase, JsonSituation, NOTHING_TYPED, StringRole, StringScan};
use super::spelling::{ESCAPES, HIGH_SURROGATES, HalfCharacter, LOW_SURROGATES, REPLACEMENT, Utf8Range};
use super::spelling::{paired, units_from};
use super::texts::{CHARACTERS, NO_TEXT, TextSet};
use serde_json::Value;

impl SchemaReader {
    pub fn begin_key(&mut self, here: JsonSituation) -> Option<JsonSituation> {
        let sets = self.levels.key_sets(here.level);
        self.begin(here, StringRole::Key, &sets, NOTHING_TYPED)
    }

    /// After the set of all strings come those of each claim that the level awaits.
    pub fn begin_string(&mut self, here: JsonSituation) -> Option<JsonSituation> {
        let inners = self.levels.pool[here.level].inners();
        let mut sets: Vec<_> = inners.into_iter().map(|inner| self.levels.sizes.meanings.strings(inner)).collect();
        sets.insert(0, self.texts().union(&sets));
        let typed = if self.levels.is_unique(here.level) { NOTHING_TYPED } else { FORGOTTEN };
        self.begin(here, StringRole::Value, &sets, typed)
    }

    fn begin(&mut self, here: JsonSituation, role: StringRole, sets: &[TextSet], typed: u32) -> Option<JsonSituation> {
        let mut scan = StringScan { role, sets: self.scans.add(sets, 0), typed, high: 0 };
        if here.forgets && self.may_forget(scan) {
            scan.typed = FORGOTTEN;
        }
        self.texts().has_any(sets[0]).then_some(here.at(here.level, JsonPhase::String(scan)))
    }

    /// Whether the string can be no named key, and has so many endings that one less would not matter.
    pub fn may_forget(&mut self, scan: StringScan) -> bool {
        let sets = self.scans.share(scan.sets);
        let is_wide = |(first, last, next)| first < last && next != NO_TEXT;
        scan.typed != FORGOTTEN
            && (scan.role != StringRole::Key || sets[1] == NO_TEXT)
            && self.texts().edges(sets[0]).within(0, CHARACTERS - 1).any(is_wide)
    }

    /// `scan` after one more character.
    fn take(&mut self, scan: StringScan, character: u32, forgets: bool) -> Option<StringScan> {
        let before = self.scans.share(scan.sets);
        let texts = self.texts();
        let allowed = Some(texts.after(before[0], character)).filter(|&allowed| texts.has_any(allowed))?;
        let mut taken = StringScan { high: 0, ..scan };
        if allowed != before[0] || before[1..].iter().any(|&set| texts.after(set, character) != set) {
            let after: Vec<_> = before.iter().map(|&set| texts.after(set, character)).collect();
            taken.sets = self.scans.add(after, 0);
        }
        let is_forgotten = forgets && self.may_forget(taken);
        taken.typed = if is_forgotten { FORGOTTEN } else { self.type_on(scan.typed, char::from_u32(character)?) };
        Some(taken)
    }

    /// `scan` once it is clear that no second half of a surrogate pair comes.
    pub fn unpaired(&mut self, scan: StringScan, forgets: bool) -> Option<StringScan> {
        if scan.high == 0 { Some(scan) } else { self.take(scan, REPLACEMENT, forgets) }
    }

    pub fn in_string(&mut self, here: JsonSituation, scan: StringScan, byte: u8) -> Option<JsonSituation> {
        let forgets = here.forgets;
        let (scan, half) = match (here.half, byte) {
            (HalfCharacter::Skipped(range), _) => (scan, range.after(byte)?.skipped()),
            (HalfCharacter::Utf8(range), _) => self.in_utf8(scan, range.after(byte)?, forgets)?,
            (HalfCharacter::None, ..b' ') => return None,
            (HalfCharacter::None, b'\\') => self.in_escape(scan, HalfCharacter::Backslash, 0, 0)?,
            (HalfCharacter::None, _) => match (self.unpaired(scan, forgets)?, byte) {
                (scan, b'"') => return self.end_string(here, scan),
                (scan, ..0x80) => (self.take(scan, byte.into(), forgets)?, HalfCharacter::None),
                (scan, _) => self.in_utf8(scan, Utf8Range::of_lead(byte)?, forgets)?,
            },
            (HalfCharacter::Backslash, b'u') => (scan, HalfCharacter::Hex { value: 0, digits: 0 }),
            (HalfCharacter::Backslash, _) => {
                let &(_, character) = ESCAPES.iter().find(|escape| escape.0 == byte)?;
                let scan = self.unpaired(scan, forgets)?;
                (self.take(scan, character.into(), forgets)?, HalfCharacter::None)
            }
            (HalfCharacter::Hex { value, digits }, _) => {
                let (value, digits) = (value << 4 | char::from(byte).to_digit(16)? as u16, digits + 1);
                let (scan, half) = self.in_escape(scan, HalfCharacter::Hex { value, digits }, value, digits)?;
                if digits < 4 { (scan, half) } else { (self.take_unit(scan, value, forgets)?, HalfCharacter::None) }
            }
        };
        Some(JsonSituation { phase: JsonPhase::String(scan), half, ..here })
    }

    fn in_utf8(&mut self, scan: StringScan, range: Utf8Range, forgets: bool) -> Option<(StringScan, HalfCharacter)> {
        let sets = self.scans.share(scan.sets);
        let texts = self.texts();
        let is_alike = sets.iter().all(|&set| texts.edges(set).within(range.low, range.high).nth(1).is_none());
        if is_alike {
            let taken = self.take(scan, range.low, forgets)?;
            if range.left == 0 || taken.typed == FORGOTTEN {
                return Some((taken, range.skipped()));
            }
        }
        let is_live = !self.texts().ways_within(sets[0], range.low, range.high).is_empty();
        is_live.then_some((scan, HalfCharacter::Utf8(range)))
    }

    /// `scan` within an escape, if one whose first hexadecimal digits have this `value` can stand there.
    fn in_escape(
        &mut self,
        scan: StringScan,
        half: HalfCharacter,
        value: u16,
        digits: u8,
    ) -> Option<(StringScan, HalfCharacter)> {
        let allowed = self.scans[scan.sets][0];
        (!self.texts().ways_by_unit(allowed, scan.high, units_from(value, digits)).is_empty()).then_some((scan, half))
    }

    fn take_unit(&mut self, scan: StringScan, unit: u16, forgets: bool) -> Option<StringScan> {
        let is_low = LOW_SURROGATES.contains(&unit.into());
        if is_low && scan.high != 0 {
            return self.take(scan, paired(scan.high.into(), unit.into()), forgets);
        }
        let scan = self.unpaired(scan, forgets)?;
        if HIGH_SURROGATES.contains(&unit.into()) {
            return Some(StringScan { high: unit, ..scan });
        }
        self.take(scan, if is_low { REPLACEMENT } else { unit.into() }, forgets)
    }

    fn end_string(&mut self, here: JsonSituation, scan: StringScan) -> Option<JsonSituation> {
        let sets = self.scans.share(scan.sets);
        if scan.role == StringRole::Detached || !self.texts().edges(sets[0]).has_empty {
            return None;
        }
        let holds: Vec<_> = sets[1..].iter().map(|&set| self.texts().edges(set).has_empty).collect();
        let text = self.text_of(scan.typed);
        if scan.role == StringRole::Key {
            let asked = self.levels.key_sets(here.level);
            let matched: Vec<_> = asked[1..].iter().zip(holds).filter(|pair| pair.1).map(|pair| *pair.0).collect();
            let word = text.map(|text| self.texts().word(&text));
            return Some(here.at(self.levels.await_value(here.level, word, &matched)?, JsonPhase::Colon));
        }
        let inners = self.levels.pool[here.level].inners();
        let satisfied: Vec<_> = inners.into_iter().zip(holds).filter(|pair| pair.1).map(|pair| pair.0).collect();
        Some(here.at(self.levels.finish(here.level, &satisfied, text.map(Value::String).as_ref())?, JsonPhase::Done))
    }
}
