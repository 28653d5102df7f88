//! Grammars about characters. Each character that one mentions becomes a terminal, and each class a hidden rule.
//!
//! Past ASCII, a large set of characters that no class tells apart is one terminal.

use super::classes::{class_expr, class_of, code_range};
use super::exceptions::{self, Exception};
use super::syntax::{ByteSpan, Definition, Expr, Sheet, Shown};
use super::{Additions, LexedGrammar, lower};
use crate::Diagnostic;
use regex_syntax::hir::ClassUnicode;
use std::collections::BTreeMap;

/// A set of up to this many characters past ASCII has a terminal for each, while there are few enough in all.
const SMALL_SET: usize = 128;
const SINGLE_CHARACTERS: usize = 1_024;

/// A rule that derives nothing.
pub(super) const NEVER: &str = "never.";

/// What takes the place of a sheet's literals, classes and exceptions.
#[derive(Default)]
struct Speller {
    /// By the name of their hidden rule.
    classes: BTreeMap<String, ClassUnicode>,
    helpers: Vec<Definition>,
    exceptions: Vec<Exception>,
    faults: Vec<Diagnostic>,
}

pub(super) fn lower_characters(
    mut sheet: Sheet,
    additions: &Additions<'_>,
    faults: &mut Vec<Diagnostic>,
) -> LexedGrammar {
    let mut speller = Speller::default();
    let mut definitions = sheet.definitions.clone();
    for definition in definitions.values_mut() {
        definition.is_terminal = false;
        definition.body = definition.body.as_ref().map(|body| speller.spell(body, &sheet));
    }
    let Speller { classes, mut helpers, exceptions, faults: found } = speller;
    faults.extend(found);
    let letters = alphabet(&classes);
    for (name, class) in &classes {
        let members = letters.iter().filter(|(_, letter)| contains(class, letter.ranges()[0].start()));
        helpers.push(hidden(name, Expr::Choice(members.map(|(name, _)| Expr::name(name)).collect())));
    }
    // A class of one terminal needs no rule.
    let only = |rule: &Definition| match &rule.body {
        Some(Expr::Choice(members)) if members.len() == 1 => Some((rule.name.clone(), members[0].clone())),
        _ => None,
    };
    let singles: BTreeMap<String, Expr> = helpers.iter().filter_map(only).collect();
    helpers.push(hidden(NEVER, Expr::Choice(Vec::new())));
    definitions.extend(helpers.into_iter().map(|helper| (helper.name.clone(), helper)));
    for body in definitions.values_mut().filter_map(|rule| rule.body.as_mut()) {
        body.for_each_leaf(&mut |leaf| {
            if let Expr::Name { name, .. } = leaf
                && let Some(terminal) = singles.get(name)
            {
                *leaf = terminal.clone();
            }
        });
    }
    for (name, letter) in &letters {
        let body = match characters(letter).take(2).collect::<Vec<_>>()[..] {
            [only] => Expr::Literal { text: only.into(), any_case: false, span: 0..0 },
            _ => class_expr(letter, 0..0),
        };
        definitions.insert(name.clone(), Definition::new(name.clone(), true, Some(body), 0..0));
    }
    sheet.definitions = definitions;
    if sheet.ignored.is_empty() && !classes.values().any(|class| contains(class, '\n')) {
        sheet.ignored.push((Expr::Regex { pattern: r"\r?\n\z".into(), span: 0..0 }, 0..0));
    }
    let first = letters.iter().map(|(name, _)| name.as_str()).collect();
    let mut lexed = lower(&sheet, &Additions { start: additions.start, first, ..Additions::default() }, faults);
    lexed.is_scannerless = true;
    if faults.is_empty() {
        let samples: Vec<char> = letters.iter().map(|(_, letter)| letter.ranges()[0].start()).collect();
        faults.extend(exceptions::subtract(&mut lexed.grammar, exceptions, &samples).err());
    }
    lexed
}

fn hidden(name: &str, body: Expr) -> Definition {
    Definition { shown: Shown::Never, ..Definition::new(name.into(), false, Some(body), 0..0) }
}

fn contains(class: &ClassUnicode, c: char) -> bool {
    class.iter().any(|range| (range.start()..=range.end()).contains(&c))
}

fn characters(class: &ClassUnicode) -> impl Iterator<Item = char> {
    class.iter().flat_map(|range| range.start()..=range.end())
}

impl Speller {
    fn class(&mut self, class: ClassUnicode) -> Expr {
        let ranges: Vec<String> =
            class.iter().map(|range| format!("{:x}-{:x}", range.start() as u32, range.end() as u32)).collect();
        let name = format!("class.{}", ranges.join(","));
        let used = Expr::name(&name);
        self.classes.insert(name, class);
        used
    }

    fn fault(&mut self, span: &ByteSpan, message: &str) -> Expr {
        self.faults.push(Diagnostic::new(span.clone(), message));
        Expr::Choice(Vec::new())
    }

    fn spell(&mut self, expr: &Expr, sheet: &Sheet) -> Expr {
        match expr {
            Expr::Choice(items) => Expr::Choice(items.iter().map(|item| self.spell(item, sheet)).collect()),
            Expr::Sequence(items) => Expr::Sequence(items.iter().map(|item| self.spell(item, sheet)).collect()),
            Expr::Repeat { inner, min, max } => self.spell(inner, sheet).repeat(*min, *max),
            Expr::Alias { inner, name } => {
                Expr::Alias { inner: Box::new(self.spell(inner, sheet)), name: name.clone() }
            }
            Expr::Name { .. } => expr.clone(),
            Expr::Literal { text, any_case, .. } => {
                let cased = |c: char| {
                    let cases = if *any_case { [c.to_ascii_lowercase(), c.to_ascii_uppercase()] } else { [c; 2] };
                    ClassUnicode::new(cases.map(|c| regex_syntax::hir::ClassUnicodeRange::new(c, c)))
                };
                Expr::Sequence(text.chars().map(|c| self.class(cased(c))).collect())
            }
            Expr::Regex { pattern, span } => match class_of(pattern) {
                Some(class) => self.class(class),
                None => self.fault(span, "this is not a class of characters"),
            },
            Expr::Except { base, excluded, span } => {
                // The second alternative derives nothing. It has the names in it checked, and counted as used.
                let mention = Expr::Sequence(vec![Expr::name(NEVER), self.spell(excluded, sheet)]);
                let name = format!("except.{}", span.start);
                let body = match exceptions::single_characters(expr, sheet) {
                    Some(class) => {
                        let mention = Expr::Sequence(vec![mention, self.spell(base, sheet)]);
                        Expr::Choice(vec![self.class(class), mention])
                    }
                    None => {
                        match Exception::new(&name, excluded, span, sheet) {
                            Ok(exception) => self.exceptions.push(exception),
                            Err(fault) => self.faults.push(fault),
                        }
                        Expr::Choice(vec![self.spell(base, sheet), mention])
                    }
                };
                self.helpers.push(hidden(&name, body));
                Expr::name(&name)
            }
        }
    }
}

/// The terminals, each with its name: sets of characters that lie inside or outside each of `classes`. Those that
/// people lose most often come first.
fn alphabet(classes: &BTreeMap<String, ClassUnicode>) -> Vec<(String, ClassUnicode)> {
    let bounds =
        classes.values().flat_map(ClassUnicode::iter).flat_map(|range| [range.start() as u32, range.end() as u32 + 1]);
    let mut cuts: Vec<u32> = bounds.chain(0..=0x80).collect();
    cuts.sort_unstable();
    cuts.dedup();
    let mut owners = vec![Vec::new(); cuts.len()];
    for (index, class) in classes.values().enumerate() {
        for range in class.iter() {
            let from = cuts.partition_point(|&cut| cut < range.start() as u32);
            let to = cuts.partition_point(|&cut| cut <= range.end() as u32);
            owners[from..to].iter_mut().for_each(|owners| owners.push(index));
        }
    }
    let mut sets: BTreeMap<(u32, &[usize]), ClassUnicode> = BTreeMap::new();
    for (piece, owners) in cuts.windows(2).zip(&owners).filter(|(_, owners)| !owners.is_empty()) {
        let set = sets.entry((piece[0].min(0x80), owners)).or_insert_with(ClassUnicode::empty);
        set.union(&code_range(piece[0], piece[1] - 1));
    }
    let mut letters = Vec::new();
    for set in sets.into_values() {
        let size = characters(&set).take(SMALL_SET + 1).count();
        if size <= 1 || (size <= SMALL_SET && letters.len() + size <= SINGLE_CHARACTERS) {
            letters.extend(characters(&set).map(|c| (character_name(c), code_range(c.into(), c.into()))));
        } else {
            let ranges = set.ranges();
            let name = format!("U+{:04X}..U+{:04X}", ranges[0].start() as u32, ranges[ranges.len() - 1].end() as u32);
            letters.push((name, set));
        }
    }
    letters.sort_by_key(|(_, letter)| {
        let c = letter.ranges()[0].start();
        (!c.is_ascii() || c.is_control(), !c.is_ascii_punctuation(), !c.is_ascii_digit(), !c.is_lowercase(), c)
    });
    letters
}

fn character_name(c: char) -> String {
    if c.is_control() || c.is_whitespace() { format!("U+{:04X}", c as u32) } else { format!("'{c}'") }
}
