//! The chart of a porous string, kept up to date under edits.
//!
//! A cell is stored at both of its ends, by its length, so that moving the text around it changes nothing. An edit
//! drops the cells that overlap it, and an agenda derives those that overlap its replacement.

use super::Tables;
use crate::base::budget::{Budget, Stop};
use crate::exact::lattice::{Fits, Slot};
use crate::grammar::Nonterminal;
use rustc_hash::FxHashSet;
use std::ops::Range;

/// The cells on one side of a position, as symbol and length.
type Side = Vec<(Nonterminal, u32)>;

pub(crate) struct Incremental {
    starting: Vec<Side>,
    ending: Vec<Side>,
    /// No cell that starts at each position is longer than this, nor any that ends there.
    reach: Vec<[u32; 2]>,
    found: FxHashSet<(Nonterminal, u32, u32)>,
    agenda: Vec<(Nonterminal, u32, u32)>,
}

/// The chart of the empty string.
impl Default for Incremental {
    fn default() -> Self {
        let (starting, ending) = (vec![Side::new()], vec![Side::new()]);
        Self { starting, ending, reach: vec![[0; 2]], found: FxHashSet::default(), agenda: Vec::new() }
    }
}

impl Incremental {
    pub fn len(&self) -> usize {
        self.reach.len() - 1
    }

    /// Whether `symbol` derives the whole string.
    pub fn derives(&self, symbol: Nonterminal) -> bool {
        self.starting[0].contains(&(symbol, self.len() as u32))
    }

    /// Replaces the slots `old` with `new`, none of which is optional. It returns false, and is of no further use, if
    /// that takes more than `effort` steps.
    pub fn replace(
        &mut self,
        tables: Tables<'_>,
        old: Range<usize>,
        new: &[Slot],
        mut effort: usize,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        self.make_room(old.clone(), new.len());
        let Self { starting, ending, reach, found, agenda } = self;
        let form = tables.form;
        found.clear();
        for (start, slot) in (old.start as u32..).zip(new) {
            let heads = match slot.fits {
                Fits::Token(token) => &form.heads[token.index()][..],
                Fits::Any => &tables.alphabet.heads,
                _ => &[],
            };
            agenda.extend(heads.iter().map(|&head| (head, start, start + 1)));
        }
        if new.is_empty() {
            // No token is new, but two runs of cells now touch.
            let joint = old.start as u32;
            for &(left, before) in &ending[old.start] {
                for &(head, right) in &form.entry(left).left_of {
                    let rights = starting[old.start].iter().filter(|cell| cell.0 == right);
                    agenda.extend(rights.map(|&(_, after)| (head, joint - before, joint + after)));
                }
            }
        }
        while let Some((symbol, start, end)) = agenda.pop() {
            if !found.insert((symbol, start, end)) {
                continue;
            }
            if found.len().is_multiple_of(64) {
                budget.check()?;
            }
            let (entry, first, last) = (form.entry(symbol), start as usize, end as usize);
            starting[first].push((symbol, end - start));
            ending[last].push((symbol, end - start));
            reach[first][0] = reach[first][0].max(end - start);
            reach[last][1] = reach[last][1].max(end - start);
            agenda.extend(entry.unit_of.iter().map(|&head| (head, start, end)));
            agenda.extend(
                entry
                    .conjunct_of
                    .iter()
                    .filter(|rule| found.contains(&(rule.1, start, end)))
                    .map(|rule| (rule.0, start, end)),
            );
            for &(head, right) in &entry.left_of {
                agenda.extend(
                    starting[last].iter().filter(|cell| cell.0 == right).map(|cell| (head, start, end + cell.1)),
                );
            }
            for &(head, left) in &entry.right_of {
                agenda
                    .extend(ending[first].iter().filter(|cell| cell.0 == left).map(|cell| (head, start - cell.1, end)));
            }
            let steps = 1 + entry.left_of.len() * starting[last].len() + entry.right_of.len() * ending[first].len();
            let Some(left) = effort.checked_sub(steps) else { return Ok(false) };
            effort = left;
        }
        Ok(true)
    }

    /// Drops the cells that overlap `old`, and makes it `length` slots long.
    fn make_room(&mut self, old: Range<usize>, length: usize) {
        let trim = |side: &mut Side, reach: &mut u32, room: usize| {
            if *reach as usize > room {
                side.retain(|cell| cell.1 as usize <= room);
                *reach = room as u32;
            }
        };
        for at in 0..old.start {
            trim(&mut self.starting[at], &mut self.reach[at][0], old.start - at);
        }
        for at in old.end + 1..self.reach.len() {
            trim(&mut self.ending[at], &mut self.reach[at][1], at - old.end);
        }
        let (before, after) = (self.reach[old.start][1], self.reach[old.end][0]);
        self.starting.splice(old.clone(), vec![Side::new(); length]);
        self.ending.splice(old.start + 1..old.end + 1, vec![Side::new(); length]);
        self.reach.splice(old.start..=old.end, vec![[0; 2]; length + 1]);
        self.reach[old.start][1] = before;
        self.reach[old.start + length][0] = after;
    }
}
