//! Random sentences of a graph with loops. Each rule that fits is as likely as another, so rare branches show up.

use super::costs::{CostCell, CostChart, Derivation};
use super::graph::GapArc;
use super::stencil::Sizing;
use crate::base::budget::{Budget, Stop, deeper};
use crate::exact::count::SpanSource;
use crate::exact::problem::Word;
use crate::limits;
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64;

/// With this many tokens to spare, a symbol that can grow does not end in one token.
const ROOM_TO_GROW: u32 = 4;

struct Drawing<'c, 'a> {
    chart: &'c CostChart<'a>,
    random: &'c mut Pcg64,
    budget: &'c Budget,
    reading: Vec<GapArc<'a>>,
    word: Word,
}

impl Drawing<'_, '_> {
    /// Derives `cell` with at most `spare` more than its least cost. Returns what is left of that.
    fn derive(&mut self, cell: CostCell, spare: u32) -> Result<u32, Stop> {
        self.budget.check()?;
        Stop::within("a sentence", self.word.len(), limits::INPUT_TOKENS, "tokens")?;
        let mut ways = self.chart.derivations(cell);
        let allowed = ways.iter().map(|way| way.1).min().unwrap_or(0).saturating_add(spare);
        ways.retain(|way| way.1 <= allowed);
        if spare >= ROOM_TO_GROW && ways.iter().any(|way| matches!(way.0, Derivation::Pair(..))) {
            ways.retain(|way| !matches!(way.0, Derivation::Read(..)));
        }
        // A symbol's tokens share one way, and each is a rule of its own.
        let rules =
            |way: &(Derivation<'_>, u32)| if let Derivation::Read(_, tokens) = &way.0 { tokens.len() } else { 1 };
        let Ok((way, cost)) = ways.choose_weighted(self.random, rules) else { return Ok(spare) };
        let spare = allowed - cost;
        match way {
            Derivation::Read(arc, tokens) => {
                self.reading.push(*arc);
                self.word.extend(tokens.choose(self.random));
                Ok(spare)
            }
            Derivation::Unit(only) | Derivation::Both(only, _) => deeper(|| self.derive(*only, spare)),
            Derivation::Pair(left, right) => {
                let share = self.share(*right, spare);
                let unused = deeper(|| self.derive(*left, share))?;
                deeper(|| self.derive(*right, spare - share + unused))
            }
        }
    }

    /// How much of `spare` the left sibling of `right` may use. It gets all of it if `right` has no use for any.
    fn share(&mut self, right: CostCell, spare: u32) -> u32 {
        let is_token = |way: &(Derivation<'_>, u32)| matches!(way.0, Derivation::Read(..));
        if spare == 0
            || !self.chart.graph.is_open(right.start, right.end)
            || self.chart.derivations(right).iter().all(is_token)
        {
            return spare;
        }
        self.random.random_range(0..=spare)
    }
}

impl CostChart<'_> {
    /// A sentence that costs at most `spread` more than the cheapest, and its path. Under conjunction or complement it
    /// is only a candidate.
    pub fn draw(&self, spread: u32, random: &mut Pcg64, budget: &Budget) -> Result<Option<(Sizing, Word)>, Stop> {
        let mut wholes: Vec<_> = self.sentences().into_iter().map(|(whole, cost)| (Some(whole), cost)).collect();
        let spare = random.random_range(0..=spread);
        let least = if self.has_empty_answer() { 0 } else { wholes.first().map_or(0, |cheapest| cheapest.1) };
        let allowed = least.saturating_add(spare);
        wholes.retain(|whole| whole.1 <= allowed);
        wholes.extend((self.has_empty_answer() && wholes.is_empty()).then_some((None, 0)));
        let Some(&(whole, cost)) = wholes.choose(random) else { return Ok(None) };
        let mut drawing = Drawing { chart: self, random, budget, reading: Vec::new(), word: Vec::new() };
        if let Some(whole) = whole {
            drawing.derive(whole, allowed - cost)?;
        }
        Ok(Some((self.graph.sizing(&drawing.reading), drawing.word)))
    }
}
