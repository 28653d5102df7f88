//! What is left for the solver to decide, once the sparsification passes have run.

use super::bounds;
use super::cells::Cells;
use crate::ask::{Pass, Sparsify};
use crate::base::budget::Stop;
use crate::exact::chart::Chart;
use crate::exact::chart::row::ones;
use crate::exact::lattice::{Grid, Label, Lattice};
use crate::exact::problem::Problem;
use crate::grammar::{Root, Terminal};
use crate::limits;
use bitvec::prelude::*;

pub(crate) struct Liveness {
    /// The cells that may be true.
    pub cells: Cells,
    /// The cells known to be true.
    pub certain: Option<Cells>,
    /// The tokens that each position of the result may hold, in order.
    pub domains: Vec<Vec<Terminal>>,
    /// The lengths that the result may have.
    pub lengths: Vec<usize>,
    /// Whether a cell is certain only as long as each position holds a token of its domain.
    pub relies_on_domains: bool,
}

impl Liveness {
    /// `is_rigid` says that no token will ever move: there are no edits and no optional holes.
    pub fn new(problem: &Problem<'_>, radius: u32, is_rigid: bool, passes: Sparsify) -> Result<Self, Stop> {
        let Problem { tables, ball, budget, .. } = problem;
        let (form, grid) = (tables.form, Grid::new(ball, radius, budget)?);
        let (longest, terminals) = (grid.rows.len() - 1, form.heads.len());
        Stop::within("the formula", longest * terminals, limits::FORMULA_CELLS, "cells")?;
        let mut domains = vec![bitvec![0; terminals]; longest];
        let mut ends: Vec<usize> = (0..grid.states()).filter(|&end| grid.final_cost(end) <= radius).collect();
        let is_exact = passes.has(Pass::Inside) || passes.has(Pass::Outside);
        let mut cells =
            if is_exact { Cells::empty(form.len(), longest)? } else { Cells::full(form.len(), longest, budget)? };
        let fixes = is_rigid && passes.has(Pass::Fixed);
        let mut chart = if is_exact || fixes { Some(Chart::new(*tables, &grid, budget)?) } else { None };
        chart.iter_mut().try_for_each(|chart| chart.grow(&grid, radius, budget))?;
        let position = |state: usize| grid.places[state].0;

        match &chart {
            Some(chart) if passes.has(Pass::Outside) => {
                // The start symbol bounds the strings. A complemented symbol does not, but needs its cells.
                let is_plain = matches!(form.root, Root::Symbol(_));
                let mut on_spans = |symbol, end, index, starts| {
                    ones(index, starts).for_each(|start| cells.insert(symbol, position(start), position(end)));
                };
                let on_token = |end, token: Terminal| domains[position(end) - 1].set(token.index(), true);
                if is_plain {
                    chart.outside(&grid, (&[form.start], radius), budget, &mut on_spans, on_token)?;
                } else {
                    chart.outside(&grid, (&[form.start], radius), budget, |_, _, _, _| {}, on_token)?;
                    chart.outside(&grid, (&form.root.symbols(), radius), budget, &mut on_spans, |_, _| {})?;
                }
                ends.retain(|&end| end == 0 || chart.has(form.start, 0, end, radius - grid.final_cost(end)));
            }
            _ => {
                for end in 1..grid.states() {
                    budget.check()?;
                    let domain = &mut domains[position(end) - 1];
                    grid.arcs(end, radius, |_, label| match label {
                        Label::Any => domain[..ball.alphabet as usize].fill(true),
                        Label::Among(tokens) => tokens.iter().for_each(|token| domain.set(token.index(), true)),
                    });
                    for (chart, symbol) in chart
                        .iter()
                        .filter(|_| is_exact)
                        .flat_map(|chart| form.symbols().map(move |symbol| (chart, symbol)))
                    {
                        for start in chart.row(symbol, end, radius).states_from(0) {
                            cells.insert(symbol, position(start), position(end));
                        }
                    }
                }
                // The outside pass leaves nothing for these to find.
                let slack = radius + ball.optionals as u32;
                for pass in passes.passes() {
                    match pass {
                        Pass::Length => bounds::by_length(&mut cells, form, budget)?,
                        Pass::Reach => bounds::by_reach(&mut cells, form, budget)?,
                        Pass::Parikh => bounds::by_parikh_image(&mut cells, form, ball, slack, budget)?,
                        Pass::Intervals => bounds::by_parikh_intervals(&mut cells, form, ball, slack, budget)?,
                        Pass::Fixed | Pass::Inside | Pass::Outside => {}
                    }
                }
            }
        }

        let mut certain = None;
        if let Some(chart) = chart.filter(|_| fixes) {
            let mut holes = vec![0];
            ball.slots.iter().enumerate().for_each(|(at, slot)| holes.push(holes[at] + usize::from(slot.is_hole())));
            let certain = certain.insert(Cells::empty(form.len(), longest)?);
            cells.retain(budget, |symbol, start, end| {
                let (is_fixed, derives) = (holes[start] == holes[end], chart.has(symbol, start, end, 0));
                if is_fixed && derives {
                    certain.insert(symbol, start, end);
                }
                derives || !is_fixed
            })?;
        }
        let mut lengths: Vec<usize> = ends.into_iter().map(position).collect();
        lengths.dedup();
        Stop::within(
            "the formula",
            domains.iter().map(|domain| domain.count_ones()).sum(),
            limits::CLAUSES,
            "clauses",
        )?;
        let domains = domains.iter().map(|domain| domain.iter_ones().map(|id| Terminal(id as u32)).collect()).collect();
        Ok(Self { cells, certain, domains, lengths, relies_on_domains: false })
    }
}
