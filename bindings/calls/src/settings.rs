//! The options of a question, as a caller writes them.

use crate::pieces::MarkedText;
use crate::{Host, usage};
use serde::Deserialize;
use serde_json::json;
use spackle::{Constraint, Engine, Options, Suggestion};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum EngineName {
    Auto,
    Chart,
    Sat,
    Sample,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase", tag = "kind", deny_unknown_fields)]
enum Condition {
    Allow { hole: usize, tokens: Vec<String> },
    Forbid { hole: usize, tokens: Vec<String> },
    Equal { first: usize, second: usize },
    Count { token: String, least: usize, most: Option<usize> },
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    top: Option<usize>,
    all: bool,
    max_edits: Option<u32>,
    engine: Option<EngineName>,
    /// In seconds.
    timeout: Option<f64>,
    hole: Option<String>,
    gap: Option<String>,
    max_length: Option<usize>,
    caret: Option<usize>,
    minimal: bool,
    costs: BTreeMap<String, u32>,
    lock: Vec<String>,
    symbols: Vec<String>,
    stubs: bool,
    seed: u64,
    constraints: Vec<Condition>,
    min_confidence: f64,
    force: bool,
}

pub fn seconds(timeout: f64) -> spackle::Result<Duration> {
    Duration::try_from_secs_f64(timeout).map_err(|_| usage("the timeout must be a finite time that is not negative"))
}

pub fn confidence(least: f64) -> spackle::Result<f64> {
    if (0.0..=1.0).contains(&least) { Ok(least) } else { Err(usage("the least confidence must be from 0 to 1")) }
}

impl Host {
    pub(crate) fn options(&self) -> Options {
        self.clock.into_iter().fold(Options::new().cancel(self.cancel.clone()), Options::clock)
    }
}

impl Settings {
    /// The options for a question about `text`.
    pub fn options(self, text: &MarkedText, host: &Host) -> spackle::Result<Options> {
        if self.gap.is_some() && text.mark.is_some() {
            return Err(usage("the option `gap` is for a text with marks, and a list has its own gaps"));
        }
        let engine = match self.engine {
            None | Some(EngineName::Auto) => Engine::Auto,
            Some(EngineName::Chart) => Engine::Chart,
            Some(EngineName::Sat) => Engine::Sat,
            Some(EngineName::Sample) => Engine::Sample,
        };
        let mut options = host.options().engine(engine).minimal(self.minimal).symbols(self.symbols).stubs(self.stubs);
        options = options.seed(self.seed).min_confidence(confidence(self.min_confidence)?).force(self.force);
        options = self.top.into_iter().fold(options, Options::top);
        options = self.max_edits.into_iter().fold(options, Options::max_edits);
        options = self.hole.into_iter().fold(options, Options::hole);
        options = self.gap.or(text.mark.map(String::from)).into_iter().fold(options, Options::gap);
        options = self.max_length.into_iter().fold(options, Options::max_length);
        options = self.lock.into_iter().fold(options, Options::lock);
        options = self.costs.into_iter().fold(options, |options, (token, cost)| options.cost(token, cost));
        if self.all {
            options = options.all();
        }
        if let Some(timeout) = self.timeout {
            options = options.timeout(seconds(timeout)?);
        }
        if let Some(caret) = self.caret {
            options = options.caret(text.byte(host.unit, caret)?);
        }
        for condition in self.constraints {
            options = options.constraint(match condition {
                Condition::Allow { hole, tokens } => Constraint::allow(hole, tokens),
                Condition::Forbid { hole, tokens } => Constraint::forbid(hole, tokens),
                Condition::Equal { first, second } => Constraint::equal(first, second),
                Condition::Count { token, least, most } => Constraint::count(token, least..=most.unwrap_or(usize::MAX)),
            });
        }
        if let Some(filter) = host.filter.as_ref().map(Arc::clone) {
            options = options.filter(move |text| filter(&json!(text).to_string()) == 1.0);
        }
        if let Some(ranker) = host.ranker.as_ref().map(Arc::clone) {
            let offsets = text.offsets(host.unit);
            options = options
                .ranker(move |_: &str, result: &Suggestion| ranker(&offsets.converted(json!(result)).to_string()));
        }
        Ok(options)
    }
}
