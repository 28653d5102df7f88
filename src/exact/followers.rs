//! The tokens that can fill one slot, when any further tokens may come straight after it.
//!
//! For a context-free language the chart answers that. Under conjunction or complement it is undecidable, so the chart
//! only names candidates. It then refutes those that some conjunct rules out however the text goes on, and each of the
//! others needs a sentence as its witness. Witnesses are sought shortest first, where the holes leave least freedom.

use crate::ask::SatSettings;
use crate::base::budget::{Budget, Stop};
use crate::exact::chart::{Chart, Tables};
use crate::exact::lattice::{Ball, Fits, Gapped, Slot};
use crate::exact::problem::{Enumerator, Problem};
use crate::exact::sat::SatSearch;
use crate::grammar::Terminal;
use crate::limits;
use std::iter::repeat_n;
use std::time::Duration;

/// How long the gaps past [`limits::NEXT_GAP`] are tried. A candidate without any witness would use them all up.
const PATIENCE: Duration = Duration::from_secs(5);

/// The formulas without a model after which the remaining gaps share one. Refuting a long gap takes the solver much
/// longer than finding a witness among many.
const MISSES: usize = 8;

pub(crate) struct Followers<'a> {
    tables: Tables<'a>,
    slots: Vec<Slot>,
    /// The slot that is asked about.
    at: usize,
    /// The tokens that have a witness, in order.
    pub confirmed: Vec<Terminal>,
    /// The candidates that are neither confirmed nor refuted, in order.
    pub undecided: Vec<Terminal>,
    /// No undecided candidate has a witness with fewer further tokens than this.
    pub gap: usize,
}

impl<'a> Followers<'a> {
    /// Finds the candidates for slot `at` among the tokens that are `wanted`.
    pub fn new(
        tables: Tables<'a>,
        slots: Vec<Slot>,
        at: usize,
        wanted: impl Fn(Terminal) -> bool,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut candidates = tokens_in(tables, &Gapped { slots: &slots, gap: at + 1 }, at, budget)?;
        candidates.retain(|&token| wanted(token));
        let (confirmed, undecided) =
            if tables.form.is_context_free { (candidates, Vec::new()) } else { (Vec::new(), candidates) };
        Ok(Self { tables, slots, at, confirmed, undecided, gap: 0 })
    }

    /// Decides as many candidates as it can. After a failure, what was decided so far still holds.
    pub fn decide(&mut self, settings: &SatSettings, budget: &Budget) -> Result<(), Stop> {
        for token in self.undecided.clone() {
            self.slots[self.at].fits = Fits::Token(token);
            let lattice = Gapped { slots: &self.slots, gap: self.at + 1 };
            if !Chart::new(self.tables, &lattice, budget)?.reaches(&lattice, 0) {
                self.undecided.retain(|&other| other != token);
            }
        }
        while self.gap <= limits::NEXT_GAP && !self.undecided.is_empty() {
            self.witness_up_to(self.gap, settings, budget)?;
        }
        match self.witness_far(settings, &budget.at_most(PATIENCE)) {
            Err(Stop::Deadline) => budget.check(),
            ended => ended,
        }
    }

    /// Tries the long gaps, one by one for as long as the chart predicts the solver well, and then all at once.
    fn witness_far(&mut self, settings: &SatSettings, budget: &Budget) -> Result<(), Stop> {
        let longest = limits::NEXT_GAP + limits::NEXT_GAP_PER_TOKEN * self.slots.len();
        let mut misses = 0;
        while self.gap <= longest && !self.undecided.is_empty() {
            let last = if misses < MISSES { self.gap } else { longest };
            misses += self.witness_up_to(last, settings, budget)?;
        }
        Ok(())
    }

    /// Tries the gaps from the present one to `last`. Returns how many tokens the chart allowed and the solver did not.
    fn witness_up_to(&mut self, last: usize, settings: &SatSettings, budget: &Budget) -> Result<usize, Stop> {
        let holes = repeat_n(Slot::new(Fits::Any), self.gap).chain(repeat_n(Slot::OPTIONAL, last - self.gap));
        let mut slots = self.slots.clone();
        slots[self.at].fits = Fits::Among(self.undecided.as_slice().into());
        slots.splice(self.at + 1..self.at + 1, holes);
        let mut misses = 0;
        // On one gap the conjuncts have to agree on the length, so the chart spares the solver most gaps.
        for token in tokens_in(self.tables, &Gapped { slots: &slots, gap: usize::MAX }, self.at, budget)? {
            slots[self.at].fits = Fits::Token(token);
            let problem =
                Problem::new(self.tables, Ball::new(slots.clone(), self.tables.alphabet.size), budget.clone());
            if SatSearch::new(problem, 0, settings).next_at(0)?.is_some() {
                self.undecided.retain(|&other| other != token);
                self.confirmed.push(token);
                self.confirmed.sort_unstable();
            } else {
                misses += 1;
            }
        }
        self.gap = last + 1;
        Ok(misses)
    }
}

/// The tokens that the chart's derivations read in slot `at`, in order.
fn tokens_in(tables: Tables<'_>, lattice: &Gapped<'_>, at: usize, budget: &Budget) -> Result<Vec<Terminal>, Stop> {
    let mut tokens = Vec::new();
    let on_token = |end, token| {
        if end == at + 1 {
            tokens.push(token);
        }
    };
    let chart = Chart::new(tables, lattice, budget)?;
    chart.outside(lattice, (&[tables.form.start], 0), budget, |_, _, _, _| {}, on_token)?;
    tokens.sort_unstable();
    tokens.dedup();
    Ok(tokens)
}
