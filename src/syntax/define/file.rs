//! The language file: a grammar's name, and what a grammar cannot say. Format version 3. Each version only adds
//! keys to the one before.

use crate::syntax::habits::{ControlEscape, SlipRates, Style};
use crate::syntax::preprocess::settings::DirectiveRole;
use crate::{Diagnostic, Error, Result};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::num::NonZeroU8;
use toml::Spanned;

const VERSION: u32 = 3;
const NO_BREAK_SPACE: char = '\u{a0}';

/// A string that remembers its place in the file.
pub(super) type SpannedText = Spanned<String>;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct LanguageFile {
    #[serde(rename = "version")]
    _version: u32,
    pub grammar: Option<SpannedText>,
    pub model: Option<SpannedText>,
    pub start: Option<String>,
    pub extensions: Vec<String>,
    pub foreign: Vec<ForeignTable>,
    pub reader: Option<JsonDialect>,
    pub lexer: LexerTable,
    pub modes: Vec<ModeTable>,
    pub indentation: Option<IndentationTable>,
    pub edits: EditsTable,
    pub style: Option<Style>,
    pub slips: SlipRates,
    pub spelling: BTreeMap<SpannedText, String>,
    pub quotes: Vec<QuotesTable>,
    pub rewrites: Vec<RewriteTable>,
    pub names: Option<NamesTable>,
    pub directives: Option<DirectivesTable>,
    pub macros: Option<MacrosTable>,
    pub declarations: Option<DeclarationsTable>,
    pub wrapping: Option<WrappingTable>,
    pub cuts: Option<Vec<RewriteTable>>,
    pub mistakes: Vec<MistakeTable>,
    pub classes: Vec<ClassTable>,
    pub functions: Option<FunctionsTable>,
    pub locales: BTreeMap<String, LocaleTable>,
    /// That of the chosen locale.
    #[serde(skip)]
    pub each_line: bool,
}

/// A kind of JSON, whose plain slips are mended in one pass before any search.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "lowercase")]
pub(crate) enum JsonDialect {
    Json,
    Jsonc,
    Json5,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct LexerTable {
    pub contextual: Option<bool>,
    pub lookahead: Option<bool>,
    pub stray: Vec<SpannedText>,
    pub brackets: Option<Vec<(SpannedText, SpannedText)>>,
    pub separators: Option<Vec<SpannedText>>,
    pub tight: Vec<(SpannedText, SpannedText)>,
    pub spaced: Vec<(SpannedText, SpannedText)>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct ModeTable {
    pub enter: Vec<SpannedText>,
    pub switch: Vec<SpannedText>,
    pub leave: Vec<SpannedText>,
    pub own: Vec<SpannedText>,
    /// Whether only `own` and `leave` are read, and nothing is ignored.
    pub exclusive: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct IndentationTable {
    pub newline: SpannedText,
    pub indent: SpannedText,
    pub dedent: SpannedText,
    pub unit: Option<u8>,
    pub tab: Option<NonZeroU8>,
    #[serde(default)]
    pub tabs_equal_spaces: bool,
    pub prompt: Option<SpannedText>,
}

pub(super) type CostTable = BTreeMap<SpannedText, f32>;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct EditsTable {
    pub reliable: Option<Spanned<f32>>,
    pub effort: Option<u8>,
    pub unreliable: CostTable,
    pub insert: CostTable,
    pub delete: CostTable,
    /// Keywords that are values, so that inserting one invents it.
    pub values: Vec<SpannedText>,
    /// A terminal that is a key where the second follows it.
    pub key: Option<(SpannedText, SpannedText)>,
    pub loss: Option<Spanned<f32>>,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Escape {
    Backslash,
    Double,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct QuotesTable {
    pub quote: Spanned<char>,
    pub escape: Escape,
    #[serde(default)]
    pub mistaken: String,
    #[serde(default)]
    pub control: ControlEscape,
    pub bare_ends: Option<String>,
    #[serde(default)]
    pub bare_inner: String,
    pub prefix: Option<SpannedText>,
    pub raw: Option<String>,
    pub followers: Option<SpannedText>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct RewriteTable {
    pub name: String,
    #[serde(rename = "match")]
    pub pattern: SpannedText,
    pub to: String,
    pub remove: Option<SpannedText>,
    #[serde(default)]
    pub instead: String,
    pub radix: Option<Spanned<u32>>,
    pub cost: Option<Spanned<f32>>,
    #[serde(default)]
    pub same: bool,
    #[serde(default)]
    pub conversion: bool,
    pub cause: Option<String>,
    pub doubt: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ForeignTable {
    pub reason: String,
    #[serde(rename = "match")]
    pub pattern: SpannedText,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct NamesTable {
    pub terminal: SpannedText,
    pub joiner: Option<String>,
    #[serde(default)]
    pub members: Vec<SpannedText>,
    #[serde(default)]
    pub bound_after: Vec<SpannedText>,
    #[serde(default)]
    pub bound_before: Vec<SpannedText>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct DirectivesTable {
    pub sign: String,
    pub start: SpannedText,
    pub line: SpannedText,
    pub splice: Option<SpannedText>,
    pub forms: Vec<DirectiveFormTable>,
    #[serde(default)]
    pub rewrites: Vec<DirectiveRewriteTable>,
    pub never: Option<SpannedText>,
    pub always: Option<SpannedText>,
    pub imports: Option<SpannedText>,
    pub terms: Option<SpannedText>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct DirectiveFormTable {
    /// Between spaces.
    pub names: String,
    #[serde(default)]
    pub role: DirectiveRole,
    pub operand: Option<SpannedText>,
    pub frame: Option<(String, String)>,
    pub expects: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct DirectiveRewriteTable {
    #[serde(rename = "match")]
    pub pattern: SpannedText,
    pub to: String,
    #[serde(default)]
    pub guess: bool,
    pub doubt: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct MacrosTable {
    /// What opens, separates and closes arguments.
    pub call: [SpannedText; 3],
    pub stand_in: SpannedText,
    #[serde(default)]
    pub paste: String,
    #[serde(default)]
    pub quote: String,
    #[serde(default)]
    pub rest: (String, String),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct DeclarationsTable {
    pub types: Vec<SpannedText>,
    #[serde(default)]
    pub pointers: Vec<SpannedText>,
    pub alias: SpannedText,
    #[serde(default)]
    pub records: Vec<SpannedText>,
    pub block: SpannedText,
    pub end: SpannedText,
    #[serde(default)]
    pub after_values: Vec<SpannedText>,
    pub as_value: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct MistakeTable {
    #[serde(rename = "match")]
    pub pattern: SpannedText,
    pub to: String,
    pub remove: Option<SpannedText>,
    pub rate: u16,
    #[serde(default)]
    pub everywhere: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct WrappingTable {
    pub start: SpannedText,
    pub data: SpannedText,
    pub join: [String; 3],
    pub escaped: Option<SpannedText>,
    #[serde(default)]
    pub asides: Vec<AsideTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct AsideTable {
    pub name: String,
    #[serde(rename = "match")]
    pub pattern: SpannedText,
    #[serde(default)]
    pub fence: bool,
    #[serde(default)]
    pub conversion: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ClassTable {
    pub name: String,
    pub of: SpannedText,
    #[serde(rename = "match")]
    pub pattern: SpannedText,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct FunctionsTable {
    pub names: Vec<SpannedText>,
    pub rule: SpannedText,
    pub open: String,
    pub close: String,
    /// In Lark's notation, like the types.
    pub separator: String,
    pub member: Option<String>,
    #[serde(default)]
    pub any_case: bool,
    /// Whether an argument after the first may be left empty.
    #[serde(default)]
    pub empty_arguments: bool,
    /// Whether the first argument may be left empty where another follows.
    #[serde(default)]
    pub empty_first_argument: bool,
    pub types: BTreeMap<String, String>,
    /// The names, between spaces, that have each signature.
    pub signatures: BTreeMap<SpannedText, String>,
    #[serde(default)]
    pub synonyms: BTreeMap<String, String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct LocaleTable {
    pub description: String,
    /// Statements in Lark's notation that follow the grammar.
    pub grammar: String,
    /// For a terminal, the text to replace in it, and with what, to get the default locale's form.
    #[serde(default)]
    pub convert: BTreeMap<SpannedText, (String, String)>,
    pub extensions: Option<Vec<String>>,
    pub reader: Option<JsonDialect>,
    #[serde(default)]
    pub foreign: Vec<ForeignTable>,
    /// Whether each line is a document of its own.
    #[serde(default)]
    pub each_line: bool,
}

impl LocaleTable {
    /// Whether the locale spells any terminal in its own way. One that only changes rules, as an older version of a
    /// language does, has no texts to convert, and so is not compiled unless it is chosen. Nor has a format of its own.
    pub fn respells(&self) -> bool {
        let changes = self.grammar.lines().map(str::trim_start);
        let mut names = changes.filter_map(|line| line.strip_prefix("%override").or(line.strip_prefix("%extend")));
        let is_terminal = |name: &str| name.trim_start_matches([' ', '\t', '_']).starts_with(char::is_uppercase);
        !self.convert.is_empty() || (self.extensions.is_none() && names.any(is_terminal))
    }
}

/// The offset of a no-break space on the line of the first fault in `text`, if that line has one.
fn stumbles_on_no_break_space(text: &str) -> Option<usize> {
    let fault = text.floor_char_boundary(toml::from_str::<toml::Table>(text).err()?.span()?.start);
    let start = text[..fault].rfind('\n').map_or(0, |index| index + 1);
    let places = text[start..].lines().next()?.match_indices(NO_BREAK_SPACE).map(|(index, _)| start + index);
    places.min_by_key(|place| place.abs_diff(fault))
}

impl LanguageFile {
    /// Adds the settings of the locale `name` to the language's own.
    pub fn choose(&mut self, name: &str) {
        let Some(locale) = self.locales.get_mut(name) else { return };
        self.each_line = locale.each_line;
        self.reader = locale.reader.or(self.reader);
        if let Some(extensions) = locale.extensions.take() {
            self.extensions = extensions;
        }
        self.foreign.append(&mut locale.foreign);
    }

    pub fn parse(file: &str, source: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Versioned {
            version: Option<Spanned<u32>>,
        }
        let fail = |fault: Diagnostic| Error::grammar(file, source, vec![fault]);
        let malformed = |error: toml::de::Error| fail(Diagnostic::new(error.span().unwrap_or(0..0), error.message()));
        let mut clean = crate::base::position::Lines::with_line_feeds(source);
        // A no-break space is a space wherever TOML cannot take it; two spaces keep every offset.
        while let Some(at) = clean.contains(NO_BREAK_SPACE).then(|| stumbles_on_no_break_space(&clean)).flatten() {
            clean.replace_range(at..at + NO_BREAK_SPACE.len_utf8(), "  ");
        }
        match toml::from_str::<Versioned>(&clean).map_err(malformed)?.version {
            None => Err(fail(
                Diagnostic::new(0..0, "a language file needs a version").with_help("start it with `version = 3`"),
            )),
            Some(version) if !(1..=VERSION).contains(version.get_ref()) => {
                let message = format!("this release reads language files of versions 1 to {VERSION}, not {version}");
                Err(fail(Diagnostic::new(version.span(), message).with_help("a later version needs a newer spackle")))
            }
            Some(_) => toml::from_str(&clean).map_err(|error: toml::de::Error| {
                if !error.message().starts_with("unknown field") {
                    return malformed(error);
                }
                let fault = Diagnostic::new(error.span().unwrap_or(0..0), error.message());
                fail(fault.with_help("if it is not misspelt, it needs a newer spackle"))
            }),
        }
    }
}
