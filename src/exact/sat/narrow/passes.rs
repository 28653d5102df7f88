//! The inside and outside passes over the positions of a result.

use super::diagonals::{Diagonals, shifted_word};
use super::domains::Domains;
use crate::base::budget::{Budget, Stop};
use crate::exact::chart::row::{Row, below};
use crate::grammar::{Nonterminal, Normal};

/// The passes look at the budget once in this many sizes.
const POLLED_SIZES: usize = 16;

/// The grammar, and a count of the work done on it.
pub(super) struct Passes<'a> {
    pub form: &'a Normal,
    pub budget: &'a Budget,
    /// In words read, roughly.
    pub work: usize,
    pub most_work: usize,
}

/// The starts in word `index` at which a cell of `lefts`, whose size is `split`, is followed by one of `rights`.
#[inline(always)]
fn joined(lefts: Row<'_>, rights: Row<'_>, split: usize, index: usize) -> u64 {
    match lefts.word(index) {
        0 => 0,
        starts => starts & shifted_word(rights, index, split),
    }
}

impl Passes<'_> {
    fn poll(&self, size: usize) -> Result<(), Stop> {
        Stop::within("the narrowing", self.work, self.most_work, "steps")?;
        if size.is_multiple_of(POLLED_SIZES) { self.budget.check() } else { Ok(()) }
    }

    /// The cells among `within` that derive some string of the domains.
    pub fn possible(&mut self, domains: &Domains, within: Option<&Diagonals>) -> Result<Diagonals, Stop> {
        let form = self.form;
        self.inside(domains.length, within, |symbol, index| {
            form.entry(symbol).tokens.iter().fold(0, |word, &token| word | domains.row(token)[index])
        })
    }

    /// Cells among `within` that derive every string of the domains.
    pub fn certain(&mut self, domains: &Domains, within: &Diagonals) -> Result<Diagonals, Stop> {
        let form = self.form;
        self.inside(domains.length, Some(within), |symbol, index| {
            let own = &form.entry(symbol).tokens;
            if own.is_empty() {
                return 0;
            }
            let others = domains.terminals().filter(|token| own.binary_search(token).is_err());
            others.fold(below(domains.length, index), |word, token| word & !domains.row(token)[index])
        })
    }

    /// The closure under the rules of `tokens`, which gives the words of each symbol's row of single tokens.
    fn inside(
        &mut self,
        length: usize,
        within: Option<&Diagonals>,
        tokens: impl Fn(Nonterminal, usize) -> u64,
    ) -> Result<Diagonals, Stop> {
        let mut cells = Diagonals::empty(self.form.len(), length);
        let everywhere = vec![u64::MAX; cells.width];
        let mut found = Vec::new();
        for size in 1..=length {
            self.poll(size)?;
            self.work += self.form.len();
            let anywhere = Row { first: 0, words: &everywhere[..(length - size) / 64 + 1] };
            for symbol in self.form.symbols() {
                let allowed = within.map_or(anywhere, |within| within.row(symbol, size));
                if allowed.words.is_empty() {
                    continue;
                }
                let entry = self.form.entry(symbol);
                found.clear();
                for index in allowed.first..allowed.first + allowed.words.len() {
                    let same = |other| cells.row(other, size).word(index);
                    let mut word = if size == 1 { tokens(symbol, index) } else { 0 };
                    entry.units.iter().for_each(|&only| word |= same(only));
                    entry.boths.iter().for_each(|&(first, second)| word |= same(first) & same(second));
                    found.push(word);
                }
                for &pair in &entry.pairs {
                    let tried = cells.splits(pair, size, |split, lefts, rights| {
                        for (word, index) in found.iter_mut().zip(allowed.first..) {
                            *word |= joined(lefts, rights, split, index);
                        }
                    });
                    self.work += (tried + 1) * found.len();
                }
                found.iter_mut().zip(allowed.words).for_each(|(word, allowed)| *word &= allowed);
                cells.set(symbol, size, Row { first: allowed.first, words: &found });
            }
        }
        Ok(cells)
    }

    /// Leaves the tokens that every conjunct of the whole result has a use for. Returns the cells that take part in a
    /// parse.
    pub fn outside(&mut self, inside: &Diagonals, domains: &mut Domains) -> Result<Diagonals, Stop> {
        let length = domains.length;
        let mut used = vec![0; Diagonals::words(self.form.len(), length)];
        let mut wanted = used.clone();
        let mut agenda = vec![self.form.start];
        let mut is_seen = vec![false; self.form.len()];
        while let Some(symbol) = agenda.pop() {
            if std::mem::replace(&mut is_seen[symbol.index()], true) {
                continue;
            }
            if let Some(parts) = self.only_parts(inside, symbol, length) {
                used[inside.offset(symbol, length)] = 1;
                agenda.extend(parts);
                continue;
            }
            wanted[inside.offset(symbol, length)] = 1;
            let useful = self.descend(inside, length, &mut wanted, &mut used)?;
            domains.intersect(&useful);
        }
        let mut cells = Diagonals::empty(self.form.len(), length);
        for symbol in self.form.symbols() {
            for &size in inside.sizes(symbol) {
                cells.set(symbol, size, Row { first: 0, words: &used[inside.offset(symbol, size)..][..inside.width] });
            }
        }
        Ok(cells)
    }

    /// The symbols that must all derive the whole result if `symbol` does: those of its one live rule, unless that
    /// parts the span.
    fn only_parts(&self, inside: &Diagonals, symbol: Nonterminal, length: usize) -> Option<[Nonterminal; 2]> {
        let entry = self.form.entry(symbol);
        let mut has_other_way = length == 1 && !entry.tokens.is_empty();
        for &pair in &entry.pairs {
            inside
                .splits(pair, length, |split, lefts, rights| has_other_way |= joined(lefts, rights, split, 0) & 1 == 1);
        }
        let ways = entry.units.iter().map(|&only| [only, only]).chain(entry.boths.iter().map(|&both| both.into()));
        let mut live = ways.filter(|parts| parts.iter().all(|&part| inside.row(part, length).has(0)));
        let only = live.next()?;
        (!has_other_way && live.next().is_none()).then_some(only)
    }

    /// Moves the cells of `wanted`, and all that derive a part of one, to `used`. Returns the tokens that they read.
    fn descend(
        &mut self,
        inside: &Diagonals,
        length: usize,
        wanted: &mut [u64],
        used: &mut [u64],
    ) -> Result<Domains, Stop> {
        let mut useful = Domains::empty(self.form.heads.len(), length);
        for size in (1..=length).rev() {
            self.poll(size)?;
            self.work += self.form.len();
            for symbol in self.form.symbols().rev() {
                let own = inside.row(symbol, size);
                let offset = inside.offset(symbol, size);
                let entry = self.form.entry(symbol);
                for index in own.first..own.first + own.words.len() {
                    let starts = std::mem::take(&mut wanted[offset + index]);
                    if starts == 0 {
                        continue;
                    }
                    used[offset + index] |= starts;
                    if size == 1 {
                        entry.tokens.iter().for_each(|&token| useful.row_mut(token)[index] |= starts);
                    }
                    let same = |other| starts & inside.row(other, size).word(index);
                    for (first, second) in
                        entry.units.iter().map(|&only| (only, only)).chain(entry.boths.iter().copied())
                    {
                        let both = same(first) & same(second);
                        wanted[inside.offset(first, size) + index] |= both;
                        wanted[inside.offset(second, size) + index] |= both;
                    }
                    for &(left, right) in &entry.pairs {
                        self.work += inside.splits((left, right), size, |split, lefts, rights| {
                            let both = starts & joined(lefts, rights, split, index);
                            if both == 0 {
                                return;
                            }
                            wanted[inside.offset(left, split) + index] |= both;
                            let moved = u128::from(both) << (split % 64);
                            let target = inside.offset(right, size - split) + index + split / 64;
                            wanted[target] |= moved as u64;
                            if moved >> 64 != 0 {
                                wanted[target + 1] |= (moved >> 64) as u64;
                            }
                        });
                    }
                }
            }
        }
        Ok(useful)
    }

    /// The ways to derive a cell of `live` from two that are both uncertain. Each costs a variable and three clauses.
    pub fn open_ways(&self, live: &Diagonals, certain: &Diagonals) -> usize {
        let mut count = 0;
        for symbol in self.form.symbols() {
            for &size in live.sizes(symbol) {
                let (own, own_certain) = (live.row(symbol, size), certain.row(symbol, size));
                for &(left, right) in &self.form.entry(symbol).pairs {
                    live.splits((left, right), size, |split, lefts, rights| {
                        for (index, starts) in own.words_from(0) {
                            let settled = own_certain.word(index)
                                | certain.row(left, split).word(index)
                                | shifted_word(certain.row(right, size - split), index, split);
                            count += (starts & !settled & joined(lefts, rights, split, index)).count_ones() as usize;
                        }
                    });
                }
            }
        }
        count
    }
}
