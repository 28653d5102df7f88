//! Enumeration: one solver for all radii, and one blocking clause for each string found.

use super::SatSettings;
use super::formula::{FALSE, Formula, Literal, Meaning, TRUE};
use super::sparsify::Pass;
use super::{Encoder, SatBackend};
use crate::base::budget::Stop;
use crate::exact::chart::Chart;
use crate::exact::problem::{Enumerator, Problem, Word};

pub(crate) struct SatSearch<'a> {
    problem: Problem<'a>,
    radius: u32,
    encoder: Encoder,
    solver: Box<dyn SatBackend>,
    /// Whether the chart may rule out a radius before it is encoded.
    asks_chart: bool,
    chart: Option<Chart<'a>>,
    /// The distance of the newest layer, and its selector.
    layer: Option<(u32, Literal)>,
}

impl<'a> SatSearch<'a> {
    pub fn new(problem: Problem<'a>, radius: u32, settings: &SatSettings) -> Self {
        let encoder = Encoder::new(Formula::default(), &problem, radius, settings.sparsify);
        let asks_chart = radius > 0 && (settings.sparsify.has(Pass::Inside) || settings.sparsify.has(Pass::Outside));
        Self { problem, radius, encoder, solver: settings.new_backend(), asks_chart, chart: None, layer: None }
    }

    fn open_layer(&mut self, distance: u32) -> Result<Literal, Stop> {
        if let Some((_, finished)) = self.layer {
            self.encoder.formula.clause([-finished]);
        }
        let is_possible = !self.asks_chart || self.problem.chart_at(&mut self.chart, distance, self.radius)?.is_some();
        let mut selector = FALSE;
        if is_possible {
            selector = if distance == self.radius { TRUE } else { self.encoder.formula.variable(Meaning::Helper) };
            let live = self.encoder.liveness(&self.problem, distance)?;
            self.encoder.add_layer(&self.problem, distance, &live, selector)?;
        }
        self.layer = Some((distance, selector));
        Ok(selector)
    }
}

impl Enumerator for SatSearch<'_> {
    fn next_at(&mut self, distance: u32) -> Result<Option<Word>, Stop> {
        let selector = match self.layer {
            Some((open, selector)) if open == distance => selector,
            _ => self.open_layer(distance)?,
        };
        let Some(model) = self.encoder.formula.solve(&mut *self.solver, &[selector], &self.problem.budget)? else {
            return Ok(None);
        };
        let word = self.encoder.word(&model)?;
        self.encoder.block(&word, TRUE);
        Ok(Some(word))
    }
}
