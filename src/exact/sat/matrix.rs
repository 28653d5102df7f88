//! The clauses of the grammar: one literal for each live cell, which implies one of the ways to derive its span.
//!
//! The papers' matrices are over a finite field, but here the sum is OR: under XOR two parses of a span would cancel.

use super::Liveness;
use super::formula::{FALSE, Formula, Literal, Meaning, OneOf, TRUE};
use crate::base::budget::{Budget, Stop};
use crate::grammar::{Nonterminal, Normal, Root, Terminal};
use rustc_hash::FxHashMap;

pub(crate) struct Matrix(FxHashMap<(Nonterminal, u32, u32), Literal>);

impl Matrix {
    pub fn new(
        formula: &mut Formula,
        form: &Normal,
        live: &Liveness,
        tokens: &[OneOf<Terminal>],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        // A false cell only matters under a complement, and only then is a cell also implied by its derivations.
        let exact = !matches!(form.root, Root::Symbol(_));
        let (mut matrix, mut ways, mut options) = (Self(FxHashMap::default()), Vec::new(), Vec::new());
        for end in 1..=live.cells.length {
            for (start, symbol) in live.cells.ending(end) {
                formula.check(budget)?;
                let entry = form.entry(symbol);
                debug_assert!(entry.units.iter().all(|&only| only < symbol), "a cell comes after those it needs");
                debug_assert!(entry.boths.iter().all(|&(first, second)| first.max(second) < symbol));
                ways.clear();
                if live.certain.as_ref().is_some_and(|certain| certain.has(symbol, start, end)) {
                    matrix.0.insert((symbol, start as u32, end as u32), TRUE);
                    continue;
                }
                if end == start + 1 {
                    ways.extend(entry.tokens.iter().map(|&token| [tokens[start].get(token), TRUE]));
                }
                let cell = |symbol, start, end| {
                    if live.cells.has(symbol, start, end) { matrix.get(symbol, start, end) } else { FALSE }
                };
                ways.extend(entry.units.iter().map(|&only| [cell(only, start, end), TRUE]));
                ways.extend(
                    entry.boths.iter().map(|&(first, second)| [cell(first, start, end), cell(second, start, end)]),
                );
                for &(left, right) in &entry.pairs {
                    let mids = live
                        .cells
                        .row(right, end)
                        .states_from(start + 1)
                        .filter(|&mid| live.cells.has(left, start, mid));
                    ways.extend(mids.map(|mid| [matrix.get(left, start, mid), matrix.get(right, mid, end)]));
                }
                ways.retain(|way| !way.contains(&FALSE));
                let literal = match ways[..] {
                    [[only, TRUE] | [TRUE, only]] => only,
                    _ if ways.contains(&[TRUE, TRUE]) => TRUE,
                    [only] => {
                        let cell = formula.variable(Meaning::Cell { symbol, start, end });
                        formula.define_and(cell, only, exact);
                        cell
                    }
                    _ => {
                        let cell = formula.variable(Meaning::Cell { symbol, start, end });
                        options.clear();
                        options.extend(ways.iter().map(|&[first, second]| formula.and(first, second, exact)));
                        formula.clause(options.iter().copied().chain([-cell]));
                        options.iter().filter(|_| exact).for_each(|&option| formula.clause([-option, cell]));
                        cell
                    }
                };
                matrix.0.insert((symbol, start as u32, end as u32), literal);
            }
        }
        Ok(matrix)
    }

    pub fn get(&self, symbol: Nonterminal, start: usize, end: usize) -> Literal {
        self.0.get(&(symbol, start as u32, end as u32)).copied().unwrap_or(FALSE)
    }
}
