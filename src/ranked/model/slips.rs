//! P(typed | repair): how likely each token is to be left out, added or mistaken, and what is typed between two tokens.

use super::unread::Unread;
use super::{Code, pack, unpack};
use crate::syntax::Gap;
use serde::Serialize;

const GAPS: usize = 5;
/// Floors under the rates, since made-up slips leave out many that people make.
const RAREST_OMISSION: f64 = 5e-4;
const RAREST_ADDITION: f64 = 5e-5;

/// Square tables of costs, by two codes.
#[derive(Clone, Serialize)]
pub(crate) struct Slips {
    codes: u16,
    gaps: Vec<[u8; GAPS]>,
    /// By the token left out and the one after it.
    omissions: Vec<u8>,
    /// By the token added and the one after it.
    additions: Vec<u8>,
    /// By the token typed and the one meant.
    mistakes: Vec<u8>,
}

/// Weighted counts, in tables like those of [`Slips`].
pub(crate) struct SlipCounts {
    codes: usize,
    gaps: Vec<[f64; GAPS]>,
    /// Neighbours in the fixed side of the pairs: the chances that an author had to slip.
    chances: Vec<f64>,
    omissions: Vec<f64>,
    additions: Vec<f64>,
    mistakes: Vec<f64>,
}

impl Slips {
    /// The costs of a language without a model: one edit is always cheaper than two.
    pub fn flat(codes: usize) -> Self {
        let [omissions, additions, mistakes] = [60, 66, 78].map(|cost| vec![cost; codes * codes]);
        Self { codes: codes as u16, gaps: vec![[0; GAPS]; codes * codes], omissions, additions, mistakes }
    }

    pub(super) fn read(unread: &mut Unread<'_>) -> Option<Self> {
        Some(Self {
            codes: unread.value()?,
            gaps: unread.table()?.to_vec(),
            omissions: unread.table::<1>()?.as_flattened().to_vec(),
            additions: unread.table::<1>()?.as_flattened().to_vec(),
            mistakes: unread.table::<1>()?.as_flattened().to_vec(),
        })
    }

    pub fn is_consistent(&self, codes: usize) -> bool {
        let sizes = [self.gaps.len(), self.omissions.len(), self.additions.len(), self.mistakes.len()];
        usize::from(self.codes) == codes && sizes == [codes * codes; 4]
    }

    fn cell(&self, row: Code, column: Code) -> usize {
        usize::from(row) * usize::from(self.codes) + usize::from(column)
    }

    pub fn gap(&self, left: Code, right: Code, gap: Gap) -> f32 {
        unpack(self.gaps[self.cell(left, right)][gap as usize])
    }

    pub fn omission(&self, meant: Code, next: Code) -> f32 {
        unpack(self.omissions[self.cell(meant, next)])
    }

    pub fn addition(&self, typed: Code, next: Code) -> f32 {
        unpack(self.additions[self.cell(typed, next)])
    }

    pub fn mistake(&self, typed: Code, meant: Code) -> f32 {
        unpack(self.mistakes[self.cell(typed, meant)])
    }
}

impl SlipCounts {
    pub fn new(codes: usize) -> Self {
        let zeros = || vec![0.0; codes * codes];
        let gaps = vec![[0.0; GAPS]; codes * codes];
        Self { codes, gaps, chances: zeros(), omissions: zeros(), additions: zeros(), mistakes: zeros() }
    }

    fn cell(&self, row: Code, column: Code) -> usize {
        usize::from(row) * self.codes + usize::from(column)
    }

    pub fn gap(&mut self, left: Code, right: Code, gap: Gap, weight: f64) {
        let cell = self.cell(left, right);
        self.gaps[cell][gap as usize] += weight;
    }

    /// Counts one place of an alignment: what was typed there and what was meant, and the meant token after it.
    pub fn place(&mut self, typed: Option<Code>, meant: Option<Code>, next: Code, weight: f64) {
        let [before_next, mistaken] = [(meant.or(typed), Some(next)), (typed, meant)]
            .map(|(row, column)| self.cell(row.unwrap_or(0), column.unwrap_or(0)));
        self.chances[before_next] += if meant.is_some() { weight } else { 0.0 };
        match (typed, meant) {
            (None, Some(_)) => self.omissions[before_next] += weight,
            (Some(_), None) => self.additions[before_next] += weight,
            _ if typed != meant => self.mistakes[mistaken] += weight,
            _ => {}
        }
    }

    /// Smooths each cell towards the rates of its row and column.
    pub fn finish(&self) -> Slips {
        let codes = self.codes;
        let rows = |table: &[f64]| -> Vec<f64> { table.chunks(codes).map(|row| row.iter().sum()).collect() };
        let columns =
            |table: &[f64]| -> Vec<f64> { (0..codes).map(|c| table[c..].iter().step_by(codes).sum()).collect() };
        let table = |cost: &dyn Fn(usize, usize, usize) -> f64| -> Vec<u8> {
            (0..codes * codes).map(|cell| pack(cost(cell, cell / codes, cell % codes).min(0.5))).collect()
        };
        let (meant, following) = (rows(&self.chances), columns(&self.chances));
        let all = meant.iter().sum::<f64>() + 100.0;
        let (omitted, added) = (rows(&self.omissions), rows(&self.additions));
        let (typed_wrongly, meant_instead) = (rows(&self.mistakes), columns(&self.mistakes));
        let omission_rate = (omitted.iter().sum::<f64>() + 1.0) / all;
        let mistakes = typed_wrongly.iter().sum::<f64>() + codes as f64 * 0.1;
        Slips {
            codes: codes as u16,
            gaps: self.smooth_gaps(),
            omissions: table(&|cell, token, _| {
                let rate = (omitted[token] + 30.0 * omission_rate) / (meant[token] + 30.0);
                (self.omissions[cell] + 3.0) / (self.chances[cell] + 3.0 / rate) + RAREST_OMISSION
            }),
            additions: table(&|cell, token, next| {
                let rate = (added[token] + 0.5) / all;
                (self.additions[cell] + 1.0) / (following[next] + 1.0 / rate) + RAREST_ADDITION
            }),
            mistakes: table(&|cell, typed, token| {
                let rate = (meant_instead[token] + 0.5) / (meant[token] + 200.0);
                let share = (self.mistakes[cell] + 4.0 * (typed_wrongly[typed] + 0.1) / mistakes)
                    / (meant_instead[token] + 4.0);
                rate * share
            }),
        }
    }

    fn smooth_gaps(&self) -> Vec<[u8; GAPS]> {
        let towards = |counts: [f64; GAPS], prior: [f64; GAPS], strength: f64| -> [f64; GAPS] {
            let (total, mass) = (counts.iter().sum::<f64>(), prior.iter().sum::<f64>());
            std::array::from_fn(|gap| (counts[gap] + strength * prior[gap] / mass) / (total + strength))
        };
        let sum = |cells: &mut dyn Iterator<Item = &[f64; GAPS]>| {
            cells.fold([0.0; GAPS], |sum, cell| std::array::from_fn(|gap| sum[gap] + cell[gap]))
        };
        let overall = towards(sum(&mut self.gaps.iter()), [1.0; GAPS], 5.0);
        let after: Vec<_> =
            self.gaps.chunks(self.codes).map(|row| towards(sum(&mut row.iter()), overall, 5.0)).collect();
        let column = |right: usize| towards(sum(&mut self.gaps[right..].iter().step_by(self.codes)), overall, 5.0);
        let before: Vec<_> = (0..self.codes).map(column).collect();
        let cells = self.gaps.iter().enumerate().map(|(cell, &counts)| {
            let prior = std::array::from_fn(|gap| {
                after[cell / self.codes][gap] * before[cell % self.codes][gap] / overall[gap]
            });
            // No spacing is ever ruled out: people paste text from anywhere.
            towards(counts, prior, 8.0).map(|probability| pack(probability + 4e-4))
        });
        cells.collect()
    }
}
