//! Enumeration: one solver for all radii, and one blocking clause for each string found.

use super::Encoder;
use super::formula::{Formula, Literal, Meaning, TRUE};
use super::narrow::{Narrowed, Narrowing};
use crate::ask::Pass;
use crate::ask::SatBackend;
use crate::ask::SatSettings;
use crate::base::budget::Stop;
use crate::exact::chart::Chart;
use crate::exact::problem::{Enumerator, Problem, Word};

/// A part of the results at one distance, which is not yet encoded.
enum Layer {
    AllLengths,
    OneLength(Narrowed),
}

pub(crate) struct SatSearch<'a> {
    problem: Problem<'a>,
    radius: u32,
    encoder: Encoder,
    solver: Box<dyn SatBackend>,
    /// Whether the chart may rule out a radius before it is encoded.
    asks_chart: bool,
    chart: Option<Chart<'a>>,
    narrowing: Option<Narrowing>,
    /// The distance that is being listed, and its layers that are still to come, the next one last.
    distance: Option<u32>,
    waiting: Vec<Layer>,
    /// The selector of the layer that is being listed.
    selector: Option<Literal>,
}

impl<'a> SatSearch<'a> {
    pub fn new(problem: Problem<'a>, radius: u32, settings: &SatSettings) -> Self {
        let passes = settings.sparsify;
        Self {
            encoder: Encoder::new(Formula::default(), &problem, radius, passes),
            problem,
            radius,
            solver: settings.new_backend(),
            asks_chart: radius > 0 && (passes.has(Pass::Inside) || passes.has(Pass::Outside)),
            chart: None,
            narrowing: passes.has(Pass::Outside).then(Narrowing::default),
            distance: None,
            waiting: Vec::new(),
            selector: None,
        }
    }

    fn layers(&mut self, distance: u32) -> Result<Vec<Layer>, Stop> {
        if self.asks_chart && self.problem.chart_at(&mut self.chart, distance, self.radius)?.is_none() {
            return Ok(Vec::new());
        }
        if let Some(narrowing) = &mut self.narrowing
            && let Some(lengths) = narrowing.lengths(&self.problem, distance)?
        {
            return Ok(lengths.into_iter().rev().map(Layer::OneLength).collect());
        }
        Ok(vec![Layer::AllLengths])
    }

    /// Encodes `layer`, and returns its selector.
    fn open(&mut self, layer: Layer, distance: u32) -> Result<Literal, Stop> {
        let live = match layer {
            Layer::AllLengths => self.encoder.liveness(&self.problem, distance)?,
            Layer::OneLength(narrowed) => narrowed.liveness(&self.problem)?,
        };
        let is_last = distance == self.radius && self.waiting.is_empty();
        let selector = if is_last { TRUE } else { self.encoder.formula.variable(Meaning::Helper) };
        self.encoder.add_layer(&self.problem, distance, &live, selector)?;
        Ok(selector)
    }
}

impl Enumerator for SatSearch<'_> {
    fn next_at(&mut self, distance: u32) -> Result<Option<Word>, Stop> {
        if self.distance != Some(distance) {
            self.waiting = self.layers(distance)?;
            self.distance = Some(distance);
            self.selector = None;
        }
        loop {
            if let Some(selector) = self.selector {
                if let Some(model) = self.encoder.formula.solve(&mut *self.solver, &[selector], &self.problem.budget)? {
                    let word = self.encoder.word(&model)?;
                    self.encoder.block(&word, TRUE);
                    return Ok(Some(word));
                }
                self.encoder.formula.clause([-selector]);
                self.selector = None;
            }
            let Some(layer) = self.waiting.pop() else { return Ok(None) };
            self.selector = Some(self.open(layer, distance)?);
        }
    }
}
