//! Counts derivations. Every string has at least one, so the total is always an upper bound.

use super::Numbered;
use super::spans::{Span, SpanSource, Way};
use crate::base::budget::{Budget, Stop, deeper};
use crate::exact::problem::Word;
use crate::limits;
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

pub(crate) struct Derivations<'a> {
    spans: &'a dyn SpanSource,
    counts: FxHashMap<Span, BigUint>,
    bytes: usize,
}

impl<'a> Derivations<'a> {
    pub fn new(spans: &'a dyn SpanSource, budget: &Budget) -> Result<Self, Stop> {
        let mut derivations = Self { spans, counts: FxHashMap::default(), bytes: 0 };
        spans.wholes(spans.form().start).into_iter().try_for_each(|whole| derivations.visit(whole, budget))?;
        Ok(derivations)
    }

    fn visit(&mut self, span: Span, budget: &Budget) -> Result<(), Stop> {
        if self.counts.contains_key(&span) {
            return Ok(());
        }
        let mut total = BigUint::ZERO;
        for way in self.spans.ways(span) {
            match way {
                Way::Tokens(_) => {}
                Way::Unit(only) => deeper(|| self.visit(only, budget))?,
                Way::Pair(first, second) | Way::Both(first, second) => {
                    deeper(|| self.visit(first, budget).and_then(|()| self.visit(second, budget)))?;
                }
            }
            total += self.count(&way);
        }
        self.bytes += 96 + total.bits() as usize / 8;
        self.counts.insert(span, total);
        Stop::within("the count", self.bytes, limits::CHART_BYTES, "bytes").and_then(|()| budget.check())
    }

    fn count(&self, way: &Way) -> BigUint {
        match way {
            Way::Tokens(tokens) => tokens.len().into(),
            Way::Unit(only) => self.counts[only].clone(),
            Way::Pair(left, right) => &self.counts[left] * &self.counts[right],
            Way::Both(first, second) => (&self.counts[first]).min(&self.counts[second]).clone(),
        }
    }
}

/// Only for a grammar without conjunction.
impl Numbered for Derivations<'_> {
    fn total(&self) -> BigUint {
        let wholes = self.spans.wholes(self.spans.form().start).into_iter();
        wholes.map(|whole| &self.counts[&whole]).sum::<BigUint>() + u32::from(self.spans.has_empty_answer())
    }

    fn word(&self, rank: BigUint) -> Word {
        let wholes = self.spans.wholes(self.spans.form().start).into_iter().map(Way::Unit).collect();
        let (mut word, mut agenda): (_, Vec<(Vec<Way>, _)>) = (Vec::new(), vec![(wholes, rank)]);
        while let Some((ways, mut rank)) = agenda.pop() {
            for way in ways {
                let count = self.count(&way);
                if rank >= count {
                    rank -= count;
                    continue;
                }
                match way {
                    Way::Tokens(tokens) => word.extend(rank.to_usize().map(|rank| tokens[rank])),
                    Way::Unit(only) | Way::Both(only, _) => agenda.push((self.spans.ways(only), rank)),
                    Way::Pair(left, right) => {
                        let rights = &self.counts[&right];
                        agenda
                            .extend([(self.spans.ways(right), &rank % rights), (self.spans.ways(left), rank / rights)]);
                    }
                }
                break;
            }
        }
        word
    }
}
