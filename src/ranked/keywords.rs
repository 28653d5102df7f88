//! What a grammar says of terminals that have one role: which of them are the usual ones, and which may be names.

use super::roles::{KEYWORD, plain_name, roles};
use super::tuning::TUNING;
use crate::syntax::lex::{Kind, is_word};
use crate::syntax::{Category, Syntax};
use rustc_hash::{FxHashMap, FxHashSet};

/// Of two connectives, people leave out or mistake the one for both conditions this many times as often.
const CONJUNCTION_ODDS: f32 = 3.0;
/// A rule for single words is followed through so many others.
const DEEPEST_CLASS: usize = 8;

#[derive(Default)]
pub(crate) struct Keywords {
    /// For each terminal, the cost of picking it among those of its role.
    choices: Vec<f32>,
    /// For each terminal, whether it is a keyword that a rule takes for a name.
    soft: Vec<bool>,
}

/// Adds `symbol` and all that it derives to `into`. Says whether each of its rules is a single word.
fn word_class(syntax: &Syntax, symbol: u32, depth: usize, into: &mut FxHashSet<u32>) -> bool {
    if !into.insert(symbol) {
        return true;
    }
    // A rule for any token at all has signs too, and says nothing of names.
    if let Some(terminal) = syntax.terminals.get(symbol as usize) {
        return !terminal.is_literal || terminal.spelling.contains(is_word);
    }
    let items = &syntax.items;
    let mut is_single = |dot: u32| match items.next(dot) {
        Some(only) if items.next(dot + 1).is_none() => word_class(syntax, only, depth + 1, into),
        _ => false,
    };
    depth < DEEPEST_CLASS && items.rules_of(symbol).iter().all(|&dot| is_single(dot))
}

/// The symbols of the rules that give a name or one of many keywords.
fn name_classes(syntax: &Syntax, roles: &[&str]) -> FxHashSet<u32> {
    let mut all = FxHashSet::default();
    let Some(name) = plain_name(syntax).map(u32::from) else { return all };
    let items = &syntax.items;
    for (head, _) in items.rules().filter(|&(_, dot)| items.rest(dot).eq([name])) {
        let mut class = FxHashSet::default();
        let is_keyword =
            |symbol: &&u32| (**symbol as usize) < syntax.terminals.len() && roles[**symbol as usize] == KEYWORD;
        if word_class(syntax, head, 0, &mut class) && class.iter().filter(is_keyword).count() >= TUNING.soft_keywords {
            all.extend(class);
        }
    }
    all
}

impl Keywords {
    pub fn of(syntax: &Syntax) -> Self {
        let roles = roles(syntax);
        let classes = name_classes(syntax, &roles);
        // A word that many rules have is a common one, and so is a short one.
        let mut users: Vec<FxHashSet<u32>> = vec![FxHashSet::default(); syntax.terminals.len()];
        for (head, dot) in syntax.items.rules().filter(|(head, _)| !classes.contains(head)) {
            for symbol in syntax.items.rest(dot) {
                users.get_mut(symbol as usize).into_iter().for_each(|heads| _ = heads.insert(head));
            }
        }
        let weight = |index: usize| {
            let text = syntax.terminals[index].spelling.as_str();
            if roles[index] == KEYWORD {
                return users[index].len().max(1) as f32
                    * (-TUNING.keyword_letter_cost * text.len().min(TUNING.longest_word) as f32).exp();
            }
            if text == "&&" || text.eq_ignore_ascii_case("and") { CONJUNCTION_ODDS } else { 1.0 }
        };
        let kinds = 0..syntax.terminals.len();
        let mut totals: FxHashMap<&str, f32> = FxHashMap::default();
        for index in kinds.clone().filter(|&index| syntax.terminals[index].insert.is_finite()) {
            *totals.entry(roles[index]).or_default() += weight(index);
        }
        let choice = |index: usize| totals.get(roles[index]).map_or(0.0, |total| (total / weight(index)).ln().max(0.0));
        Self {
            choices: kinds.clone().map(choice).collect(),
            soft: kinds.map(|index| roles[index] == KEYWORD && classes.contains(&(index as u32))).collect(),
        }
    }

    pub fn choice(&self, symbol: Category) -> f32 {
        self.choices.get(usize::from(symbol)).copied().unwrap_or(0.0)
    }

    pub fn is_soft(&self, kind: Kind) -> bool {
        self.soft.get(usize::from(kind)).copied().unwrap_or(false)
    }
}
