//! One step of reading JSON under a schema. A step is refused unless the text can still be finished after it.

use super::claims::{ALWAYS, ARRAY, ClaimId, LITERALS, NUMBER, OBJECT, TypeBits};
use super::forms::ValueForm;
use super::levels::{LevelId, Levels, TOP};
use super::pool::Pool;
use super::situation::{CommentStage, FORGOTTEN, JsonPhase, JsonSituation, NOTHING_TYPED, NumberStage};
use super::spelling::{HalfCharacter, Utf8Range};
use super::texts::{NO_TEXT, TextSet, TextSets};
use crate::json::schema::lexemes::scalar;
use rustc_hash::FxHashMap;

/// A number of more characters is left to the validator.
const LONGEST_NUMBER: usize = 400;

/// The texts that a [`SchemaAutomaton`](super::SchemaAutomaton) reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SchemaDialect {
    Strict,
    /// With comments and trailing commas. The document may be missing.
    Comments,
    /// A document or none on each line.
    Lines,
}

pub(super) struct SchemaReader {
    pub levels: Levels,
    pub dialect: SchemaDialect,
    /// The sets that follow a string. The first has all strings that can stand there.
    pub scans: Pool<[TextSet]>,
    /// Texts, each as a shorter one and its last character.
    typed: Pool<(u32, char)>,
    /// Whether a text begins a number of a claim.
    begins_number: FxHashMap<(ClaimId, u32), bool>,
}

impl SchemaReader {
    pub fn new(levels: Levels, dialect: SchemaDialect) -> Self {
        let mut typed = Pool::default();
        typed.add((FORGOTTEN, '\0'), 0);
        Self { levels, dialect, scans: Pool::default(), typed, begins_number: FxHashMap::default() }
    }

    pub fn bytes(&self) -> usize {
        self.levels.bytes() + self.scans.bytes + self.typed.bytes
    }

    pub fn texts(&mut self) -> &mut TextSets {
        &mut self.levels.sizes.meanings.claims.texts
    }

    pub fn type_on(&mut self, typed: u32, character: char) -> u32 {
        if typed == FORGOTTEN { typed } else { self.typed.add((typed, character), 0) }
    }

    pub fn text_of(&self, typed: u32) -> Option<String> {
        let way = std::iter::successors(Some(typed), |&typed| Some(self.typed[typed].0));
        let last_first = way.take_while(|&typed| typed != NOTHING_TYPED).map(|typed| self.typed[typed].1);
        (typed != FORGOTTEN).then(|| last_first.collect::<Vec<_>>().into_iter().rev().collect())
    }

    pub fn may_end(&mut self, here: JsonSituation) -> bool {
        let is_whole = match here.phase {
            _ if here.level != TOP => false,
            JsonPhase::Done => true,
            JsonPhase::Value => self.dialect != SchemaDialect::Strict,
            JsonPhase::Number { .. } => self.end_number(here).is_some(),
            _ => false,
        };
        is_whole
            && here.half == HalfCharacter::None
            && matches!(here.comment, CommentStage::Outside | CommentStage::Line)
    }

    pub fn step(&mut self, here: JsonSituation, byte: u8) -> Option<JsonSituation> {
        match here.phase {
            _ if here.comment != CommentStage::Outside => in_comment(here, byte),
            JsonPhase::String(scan) => self.in_string(here, scan, byte),
            JsonPhase::Number { stage, typed } => match stage.after(byte) {
                Some(stage) => self.in_number(here, stage, typed, byte),
                None if b" \t\r\n,]}/".contains(&byte) => self.end_number(here).and_then(|done| self.step(done, byte)),
                None => None,
            },
            JsonPhase::Literal { index, read } => self.in_literal(here, index, read, byte),
            _ if byte == b'\n' && self.dialect == SchemaDialect::Lines => {
                (here.level == TOP).then_some(here.at(TOP, JsonPhase::Value))
            }
            _ if matches!(byte, b' ' | b'\t' | b'\r' | b'\n') => Some(here),
            _ if byte == b'/' => (self.dialect == SchemaDialect::Comments)
                .then_some(JsonSituation { comment: CommentStage::Slash, ..here }),
            JsonPhase::Colon => (byte == b':').then_some(here.at(here.level, JsonPhase::Value)),
            JsonPhase::Value => self.begin_value(here, byte),
            JsonPhase::Done if byte == b',' && here.level != TOP => {
                let may_close = self.dialect == SchemaDialect::Comments && self.levels.close(here.level).is_some();
                (may_close || self.has_room(here.level)).then_some(here.at(here.level, JsonPhase::Entry { may_close }))
            }
            JsonPhase::Done | JsonPhase::Entry { may_close: true } if matches!(byte, b']' | b'}') => {
                let kind = if byte == b']' { ARRAY } else { OBJECT };
                let outer = (self.levels.pool[here.level].kind == kind).then(|| self.levels.close(here.level))??;
                Some(here.at(outer, JsonPhase::Done))
            }
            JsonPhase::Entry { .. } if self.levels.pool[here.level].kind == ARRAY => {
                let level = self.levels.await_item(here.level)?;
                self.begin_value(here.at(level, JsonPhase::Value), byte)
            }
            JsonPhase::Entry { .. } if byte == b'"' => self.begin_key(here),
            JsonPhase::Entry { .. } | JsonPhase::Done => None,
        }
    }

    /// Whether the array or object of `level` can take one more value.
    pub fn has_room(&mut self, level: LevelId) -> bool {
        match self.levels.pool[level].kind {
            ARRAY => self.levels.await_item(level).is_some(),
            _ => self.levels.key_sets(level)[0] != NO_TEXT,
        }
    }

    fn begin_value(&mut self, here: JsonSituation, byte: u8) -> Option<JsonSituation> {
        match byte {
            b'"' => self.begin_string(here),
            b'[' | b'{' => {
                let level = self.levels.open(here.level, if byte == b'[' { ARRAY } else { OBJECT })?;
                Some(here.at(level, JsonPhase::Entry { may_close: true }))
            }
            b'-' | b'0'..=b'9' => {
                let inners = self.levels.pool[here.level].inners();
                let meanings = &mut self.levels.sizes.meanings;
                let any = meanings.number_form(ValueForm::any(NUMBER));
                let is_free =
                    inners.iter().all(|&inner| meanings.forms_of(inner, NUMBER).iter().all(|&form| form == any));
                let typed = if is_free && !self.levels.is_unique(here.level) { FORGOTTEN } else { NOTHING_TYPED };
                self.in_number(here, NumberStage::Start.after(byte)?, typed, byte)
            }
            _ => {
                let index = LITERALS.iter().position(|literal| literal.1.as_bytes()[0] == byte)?;
                let is_allowed = !self.inners_of_type(here.level, LITERALS[index].0).is_empty();
                is_allowed.then_some(here.at(here.level, JsonPhase::Literal { index: index as u8, read: 1 }))
            }
        }
    }

    fn inners_of_type(&mut self, level: LevelId, kind: TypeBits) -> Vec<ClaimId> {
        let meanings = &mut self.levels.sizes.meanings;
        let mut inners = self.levels.pool[level].inners();
        inners.retain(|&inner| {
            if kind == NUMBER { !meanings.forms_of(inner, kind).is_empty() } else { meanings.types(inner) & kind != 0 }
        });
        inners
    }

    fn in_literal(&mut self, here: JsonSituation, index: u8, read: u8, byte: u8) -> Option<JsonSituation> {
        let (kind, text) = LITERALS[usize::from(index)];
        match text.as_bytes()[usize::from(read)..] {
            [last] if last == byte => {
                let satisfied = self.inners_of_type(here.level, kind);
                Some(here.at(self.levels.finish(here.level, &satisfied, Some(&scalar(text)))?, JsonPhase::Done))
            }
            [next, ..] if next == byte => Some(here.at(here.level, JsonPhase::Literal { index, read: read + 1 })),
            _ => None,
        }
    }

    fn in_number(&mut self, here: JsonSituation, stage: NumberStage, typed: u32, byte: u8) -> Option<JsonSituation> {
        let mut typed = self.type_on(typed, byte.into());
        let inners = self.inners_of_type(here.level, NUMBER);
        let meanings = |this: &mut Self, inner, text: &str| this.levels.sizes.meanings.number_ending(inner, text);
        let is_live = match self.text_of(typed) {
            Some(text) if text.len() <= LONGEST_NUMBER => inners.into_iter().any(|inner| {
                let known = self.begins_number.get(&(inner, typed)).copied();
                let begins = known.unwrap_or_else(|| inner == ALWAYS || meanings(self, inner, &text).is_some());
                self.begins_number.insert((inner, typed), begins);
                begins
            }),
            text => {
                self.levels.sizes.meanings.unjudged.extend(text.map(|_| "type"));
                typed = FORGOTTEN;
                !inners.is_empty()
            }
        };
        is_live.then_some(here.at(here.level, JsonPhase::Number { stage, typed }))
    }

    /// The situation once the number that is being read is over.
    pub fn end_number(&mut self, here: JsonSituation) -> Option<JsonSituation> {
        let JsonPhase::Number { stage, typed } = here.phase else { return None };
        let text = stage.is_whole().then(|| self.text_of(typed))?;
        let mut satisfied = self.inners_of_type(here.level, NUMBER);
        satisfied
            .retain(|&inner| text.as_ref().is_none_or(|text| self.levels.sizes.meanings.takes_number(inner, text)));
        let level = self.levels.finish(here.level, &satisfied, text.as_deref().map(scalar).as_ref())?;
        Some(here.at(level, JsonPhase::Done))
    }
}

fn in_comment(here: JsonSituation, byte: u8) -> Option<JsonSituation> {
    let half = match here.half {
        HalfCharacter::Skipped(range) => range.after(byte)?.skipped(),
        _ if byte.is_ascii() => HalfCharacter::None,
        _ => Utf8Range::of_lead(byte)?.skipped(),
    };
    let comment = match (here.comment, byte) {
        (CommentStage::Slash, b'/') => CommentStage::Line,
        (CommentStage::Slash, b'*') => CommentStage::Block,
        (CommentStage::Slash | CommentStage::Outside, _) => return None,
        (CommentStage::Line, b'\n' | b'\r') | (CommentStage::Star, b'/') => CommentStage::Outside,
        (CommentStage::Line, _) => CommentStage::Line,
        (_, b'*') => CommentStage::Star,
        _ => CommentStage::Block,
    };
    Some(JsonSituation { comment, half, ..here })
}
