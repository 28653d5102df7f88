//! The route of the ranked search: it reads by each lead of a mixture in turn, and an exact engine stands behind it.

use super::Language;
use crate::base::budget::{Budget, timed};
use crate::gaps::PorousQuestion;
use crate::json::{self, Reliance};
use crate::ranked::solve::{RankedQuestion, look_again, settled};
use crate::ranked::{Findings, Job, TextLanguage};
use crate::syntax::recognise::Guide;
use crate::{Answer, Options, Result, Status, Suggestion, Task};
use std::sync::Arc;
use std::time::Duration;

/// The time that an exact engine gets when the ranked search has found too little.
const EXACT_TIME: Duration = Duration::from_secs(2);

/// One completion or repair of a text.
pub(super) struct Guess<'a> {
    pub language: &'a Language,
    pub text: &'a str,
    pub task: Task,
    pub options: &'a Options,
    pub budget: &'a Budget,
    /// Whether the router lets an exact engine go on where the search finds too little.
    pub falls_back: bool,
}

impl Guess<'_> {
    pub fn answer(&self) -> Result<Answer> {
        let mut answer = timed("the ranked search", || self.search_thriftily())?.into_answer();
        if answer.status != Status::Valid {
            let needed = if self.task == Task::Complete { self.top() } else { 1 };
            let may_fall_back = self.falls_back && (answer.foreign.is_none() || self.options.force);
            if let Err(stop) = self.budget.check() {
                answer.stop(&stop);
            } else if answer.results.len() < needed && may_fall_back {
                log::info!("the ranked search found too little, so an exact engine goes on");
                timed("the exact engine", || self.add_exact(&mut answer));
            }
        }
        if self.task == Task::Complete && self.options.ranker.is_none() && !self.language.has_schema() {
            timed("choosing the words", || self.reword(&mut answer))?;
        }
        if let Some(lead) =
            self.language.0.about.text.as_ref().filter(|_| self.options.cautious && answer.status != Status::Valid)
        {
            look_again(&lead.syntax, self.text, &mut answer);
        }
        answer.cut =
            self.language.0.about.text.as_ref().is_some_and(|lead| json::is_cut(&lead.syntax, self.text, &answer));
        Ok(settled(answer, self.task, self.options.min_confidence))
    }

    /// Puts the text's own names, the caller's symbols and other spellings in place of made-up ones.
    fn reword(&self, answer: &mut Answer) -> Result<()> {
        let Self { language, text, options, budget, .. } = *self;
        let reword = |question: PorousQuestion<'_>| question.reworded(text, answer.results.clone(), self.top());
        let lead =
            language.gap_leads().first().and_then(|&lead| language.with_gap_question(lead, options, budget, reword));
        if let Some(results) = lead.transpose()? {
            answer.exhaustive &= results == answer.results;
            answer.results = results;
        }
        Ok(())
    }

    fn top(&self) -> usize {
        self.options.top.unwrap_or(usize::MAX)
    }

    /// As [`search`](Self::search). If the best result edits several lines where one edit would do, that comes first:
    /// the beam has lost it among edits of valid code that the model finds unusual.
    fn search_thriftily(&self) -> Result<Findings> {
        let findings = self.search()?;
        let is_free_form = |lead: &Arc<TextLanguage>| lead.syntax.layout.is_none() && lead.syntax.reader.is_none();
        let is_spread = findings.gave_up || findings.results.first().is_some_and(|best| best.is_spread(self.text));
        let applies = self.task == Task::Repair && self.language.0.about.text.as_ref().is_some_and(is_free_form);
        if !applies || !is_spread || findings.is_valid || self.options.max_edits.is_some_and(|most| most <= 1) {
            return Ok(findings);
        }
        let options = &self.options.clone().max_edits(1);
        Ok(findings.or_thriftier(Guess { options, ..*self }.search()?, self.top()))
    }

    /// Searches by each lead in turn. One that every text must be in is enough, if it need invent nothing.
    fn search(&self) -> Result<Findings> {
        let Some(mixture) = self.language.mixture() else {
            return self.search_by(self.language, None);
        };
        let marks_holes = self.task == Task::Complete || self.options.hole.is_some();
        let may_have_holes = marks_holes && self.text.contains(self.options.hole_mark());
        if !may_have_holes && self.options.constraints.is_empty() && mixture.accepts(self.text, self.budget) {
            return Ok(Findings {
                is_valid: true,
                #[cfg(feature = "schema")]
                notes: super::schema::remarks(mixture, self.text, self.budget),
                ..Findings::default()
            });
        }
        let mut all = Vec::new();
        for lead in mixture.leads() {
            let language = &mixture.operands[lead];
            if !language.has_lexer() {
                continue;
            }
            let others = (mixture.operands.len() > 1).then(|| Box::new(mixture.guide(lead)) as _);
            let findings = self.search_by(language, others)?;
            let is_enough =
                mixture.requires(lead) && findings.results.first().is_some_and(|best| !best.has_placeholder());
            if findings.is_valid || is_enough {
                return Ok(findings);
            }
            all.push(findings);
        }
        // The costs of different models cannot be compared, so the leads are ordered by their best results.
        all.sort_by_key(|findings| {
            findings.results.first().map_or((true, u32::MAX), |best| (best.has_placeholder(), best.distance))
        });
        let mut all = all.into_iter();
        let mut best = all.next().unwrap_or_default();
        for result in all.flat_map(|findings| findings.results) {
            if best.results.len() < self.top() && best.results.iter().all(|known| known.text != result.text) {
                best.results.push(result);
            }
        }
        if best.errors.is_empty() && !may_have_holes {
            best.errors = self.language.check_within(self.text, self.options, self.budget)?.errors;
        }
        Ok(best)
    }

    /// Searches by the lexer, grammar and model of `operand`, with `others` to guide it.
    fn search_by(&self, operand: &Language, others: Option<Box<dyn Guide + '_>>) -> Result<Findings> {
        let lead = operand.text_language("the ranked search")?;
        let Self { language, text, task, options, budget, .. } = *self;
        let has_other_say = others.is_some() || !options.constraints.is_empty() || operand.0.about.has_callers_model;
        let reliance = if has_other_say { Reliance::Strings } else { Reliance::All };
        let mut guides: Vec<Box<dyn Guide + '_>> = Vec::new();
        guides.extend(others.map(|others| others as _));
        #[cfg(feature = "schema")]
        if let Some(schema) = &operand.0.about.schema {
            guides.push(Box::new(schema.guide()));
        }
        let is_in_language = |text: &str| language.mixture().is_none_or(|mixture| mixture.accepts(text, budget));
        let question = RankedQuestion { lead, name: language.name(), text, task, options, budget };
        question.findings(guides, &is_in_language, &|job, guide| operand.repairs_for(job, guide, reliance))
    }

    /// Adds what an exact engine finds. The beam may have lost results, and only such an engine can prove that it did not.
    fn add_exact(&self, answer: &mut Answer) {
        let budget = self.budget.at_most(EXACT_TIME);
        let Ok(exact) = self.language.exact_results(self.text, self.task, self.options, &budget) else { return };
        let exact = exact.finish();
        if exact.status == Status::Valid {
            return;
        }
        // A result that differs from a known one only in the spelling of a placeholder is no news.
        let lexer = self.language.0.about.text.as_ref();
        let shape = |result: &Suggestion| lexer.map(|language| language.syntax.terminal_names(&result.text));
        let known: Vec<_> = answer.results.iter().filter_map(shape).collect();
        for result in exact.results {
            let is_known = answer.results.iter().any(|other| other.text == result.text);
            if !is_known && shape(&result).is_none_or(|shape| !known.contains(&shape)) {
                answer.results.push(result);
            }
        }
        answer.exhaustive = exact.exhaustive && answer.results.len() <= self.top();
        answer.results.truncate(self.top());
        answer.stopped = exact.stopped && answer.results.is_empty();
        answer.conflict = exact.conflict;
        answer.notes = exact.notes;
    }
}

impl Language {
    /// The repairs of `job` under this operand, with its schema if it has one.
    fn repairs_for(&self, job: &Job<'_>, guide: Option<&mut (dyn Guide + '_)>, reliance: Reliance) -> Result<Findings> {
        #[cfg(feature = "schema")]
        if let Some(schema) = &self.0.about.schema {
            return schema.repair(job, guide, reliance);
        }
        json::repair(job, guide, reliance)
    }
}
