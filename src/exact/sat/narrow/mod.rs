//! Lets the conjuncts narrow each other's tokens before any clause is written.
//!
//! The chart looks at each conjunct alone, and at all lengths of the result at once. Here the length is fixed, so a
//! position means the same to every conjunct. Each keeps the tokens that it has a use for, the distance from the input
//! keeps those that are near enough, and that repeats until nothing changes. If a large formula would remain, single
//! tokens are tried out, and dropped when the same loop refutes them.

mod diagonals;
mod domains;
mod passes;

use super::Liveness;
use super::cells::Cells;
use crate::base::budget::Stop;
use crate::exact::problem::Problem;
use crate::grammar::Root;
use diagonals::Diagonals;
use domains::Domains;
use passes::Passes;
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

/// The words that the cells of one length may take. A few such sets exist at a time.
const MOST_WORDS: usize = 4 << 20;
/// The work on one length without trials, past which the chart's cells serve instead. That is some tens of milliseconds.
const MOST_WORK: usize = 20_000_000;
/// No trial starts after this much work on one length.
const MOST_TRIAL_WORK: usize = 1_000_000_000;
/// Trials end after this many in a row that refute nothing.
const IDLE_TRIALS: usize = 12;
/// A formula is small if it has at most this many open ways, and so many more for each position.
const SMALL_WAYS: usize = 1_000;
const SMALL_WAYS_PER_POSITION: usize = 8;
/// Up to this radius the input says more than trials would. Beyond it they ignore the input, and serve every radius.
const NEAR_RADIUS: u32 = 2;
/// A radius with more lengths than this is not narrowed.
const MOST_LENGTHS: usize = 100;

/// What is left of the results of one length.
#[derive(Clone)]
struct Remainder {
    domains: Domains,
    /// The cells that take part in a parse, once that is known.
    cells: Option<Diagonals>,
}

/// The tokens that the results of one length may hold.
pub(crate) struct Narrowed(Domains);

#[derive(Default)]
pub(crate) struct Narrowing {
    /// What the grammar alone leaves of each length.
    by_length: FxHashMap<usize, Option<Domains>>,
    /// Whether narrowing has proved too dear, or left too much.
    has_failed: bool,
}

/// The loop for one length.
struct Narrower<'a, 'p> {
    problem: &'a Problem<'p>,
    passes: Passes<'a>,
    /// None ignores the input.
    radius: Option<u32>,
}

impl Narrowing {
    /// The lengths that a result within `radius` may have, nearest to the input's first. None where the chart's cells
    /// are the better choice.
    pub fn lengths(&mut self, problem: &Problem<'_>, radius: u32) -> Result<Option<Vec<Narrowed>>, Stop> {
        let (form, ball) = (problem.tables.form, &problem.ball);
        let longest = ball.len() + radius as usize;
        let mut lengths: Vec<usize> = (ball.len().saturating_sub(ball.optionals + radius as usize)..=longest).collect();
        self.has_failed |= form.is_context_free
            || !matches!(form.root, Root::Symbol(_))
            || lengths.len() > MOST_LENGTHS
            || Diagonals::words(form.len(), longest) > MOST_WORDS;
        lengths.sort_by_key(|length| length.abs_diff(ball.len()));
        let mut left = Vec::new();
        for length in lengths {
            if self.has_failed {
                break;
            }
            match self.narrow(problem, length, radius) {
                Ok(domains) => left.extend(domains.map(Narrowed)),
                Err(Stop::Size(..)) => self.has_failed = true,
                Err(stop) => return Err(stop),
            }
        }
        Ok((!self.has_failed).then_some(left))
    }

    fn narrow(&mut self, problem: &Problem<'_>, length: usize, radius: u32) -> Result<Option<Domains>, Stop> {
        let mut domains = Domains::full(problem.tables.form.heads.len(), length);
        if length == 0 {
            return Ok(
                (problem.tables.form.accepts_empty && domains.keep_near(&problem.ball, radius)).then_some(domains)
            );
        }
        if radius > NEAR_RADIUS {
            if let Entry::Vacant(entry) = self.by_length.entry(length) {
                if !domains.clone().keep_near(&problem.ball, radius) {
                    return Ok(None);
                }
                let left = Narrower::new(problem, None).run(domains, true)?;
                entry.insert(left.map(|(domains, _)| domains));
            }
            let Some(known) = &self.by_length[&length] else { return Ok(None) };
            domains = known.clone();
        }
        let Some((domains, is_small)) = Narrower::new(problem, Some(radius)).run(domains, radius == 0)? else {
            return Ok(None);
        };
        // Positions forget how many edits a span needs, which the chart knows. So it does better on what stays large.
        self.has_failed |= !is_small && (radius > 0 || problem.ball.optionals > 0);
        Ok(Some(domains))
    }
}

impl<'a, 'p> Narrower<'a, 'p> {
    fn new(problem: &'a Problem<'p>, radius: Option<u32>) -> Self {
        let passes = Passes { form: problem.tables.form, budget: &problem.budget, work: 0, most_work: MOST_WORK };
        Self { problem, passes, radius }
    }

    /// What is left of `domains`, and whether its formula is small.
    fn run(&mut self, domains: Domains, may_try: bool) -> Result<Option<(Domains, bool)>, Stop> {
        let mut left = Remainder { domains, cells: None };
        if !self.settle(&mut left)? {
            return Ok(None);
        }
        self.passes.most_work = usize::MAX;
        let mut is_small = self.is_small(&left)?;
        if !is_small && may_try {
            if !self.try_tokens(&mut left)? {
                return Ok(None);
            }
            is_small = self.is_small(&left)?;
        }
        Ok(Some((left.domains, is_small)))
    }

    /// Narrows until nothing changes. Says whether anything is left.
    fn settle(&mut self, left: &mut Remainder) -> Result<bool, Stop> {
        loop {
            if self.radius.is_some_and(|radius| !left.domains.keep_near(&self.problem.ball, radius)) {
                return Ok(false);
            }
            let inside = self.passes.possible(&left.domains, left.cells.as_ref())?;
            if !inside.row(self.passes.form.start, left.domains.length).has(0) {
                return Ok(false);
            }
            let before = left.domains.clone();
            left.cells = Some(self.passes.outside(&inside, &mut left.domains)?);
            if left.domains == before {
                return Ok(true);
            }
        }
    }

    fn is_small(&mut self, left: &Remainder) -> Result<bool, Stop> {
        let Some(cells) = &left.cells else { return Ok(false) };
        let certain = self.passes.certain(&left.domains, cells)?;
        Ok(self.passes.open_ways(cells, &certain) <= SMALL_WAYS + SMALL_WAYS_PER_POSITION * left.domains.length)
    }

    /// Tries the tokens of each open position, from each end inwards, and drops those that fail. Says whether anything
    /// is left.
    fn try_tokens(&mut self, left: &mut Remainder) -> Result<bool, Stop> {
        let length = left.domains.length;
        for is_forward in [true, false] {
            let mut idle = 0;
            for position in (0..length).map(|step| if is_forward { step } else { length - 1 - step }) {
                for token in left.domains.at(position).collect::<Vec<_>>() {
                    let is_open = left.domains.at(position).nth(1).is_some();
                    if !is_open || idle >= IDLE_TRIALS || self.passes.work > MOST_TRIAL_WORK {
                        break;
                    }
                    let mut trial = left.clone();
                    trial.domains.retain(position, |other| other == token);
                    idle += 1;
                    if !self.settle(&mut trial)? {
                        idle = 0;
                        left.domains.retain(position, |other| other != token);
                        if !self.settle(left)? {
                            return Ok(false);
                        }
                    }
                }
            }
        }
        Ok(true)
    }
}

impl Narrowed {
    pub fn liveness(&self, problem: &Problem<'_>) -> Result<Liveness, Stop> {
        let (form, length) = (problem.tables.form, self.0.length);
        let mut passes = Passes { form, budget: &problem.budget, work: 0, most_work: usize::MAX };
        let mut domains = self.0.clone();
        let mut live = passes.possible(&domains, None)?;
        if length > 0 {
            live = passes.outside(&live, &mut domains)?;
        }
        let certain = passes.certain(&domains, &live)?;
        let by_end = |diagonals: &Diagonals| -> Result<Cells, Stop> {
            let mut cells = Cells::empty(form.len(), length)?;
            for symbol in form.symbols() {
                problem.budget.check()?;
                for &size in diagonals.sizes(symbol) {
                    diagonals
                        .row(symbol, size)
                        .states_from(0)
                        .for_each(|start| cells.insert(symbol, start, start + size));
                }
            }
            Ok(cells)
        };
        Ok(Liveness {
            cells: by_end(&live)?,
            certain: Some(by_end(&certain)?),
            domains: (0..length).map(|position| domains.at(position).collect()).collect(),
            lengths: vec![length],
            relies_on_domains: true,
        })
    }
}
