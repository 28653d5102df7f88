//! The marks of a text and the caller's constraints, as plans for its gaps. A constraint numbers the holes, or
//! the gaps of a text without any.

use super::plan::GapPlan;
use crate::ask::{Condition, no_such_hole, no_such_token};
use crate::base::porous::{Fill, Filler, GapMark, PorousText};
use crate::exact::text::TokenLanguage;
use crate::syntax::Syntax;
use crate::syntax::conjuncts::CountBound;
use crate::syntax::lex::{Holes, Kind, OPTIONAL_HOLE};
use crate::{Constraint, Options, Result};

pub(super) struct GapConditions {
    pub plans: Vec<GapPlan>,
    pub counts: Vec<CountBound>,
    /// The index of each plan that has a number.
    numbered: Vec<usize>,
}

/// `porous` with its holes as gaps of one token, if it has any.
pub(super) fn with_holes<'a>(syntax: &Syntax, porous: &PorousText<'a>, holes: Holes<'_>) -> Option<PorousText<'a>> {
    holes.0.filter(|mark| porous.text.contains(mark))?;
    let mut gaps = porous.gaps.clone();
    for token in syntax.tokens(porous.text, holes).into_iter().filter(|token| token.is_hole()) {
        if porous.gaps.iter().all(|gap| gap.range.end <= token.start || token.end <= gap.range.start) {
            let filler = Filler::OneToken { is_optional: token.kind == OPTIONAL_HOLE };
            gaps.push(GapMark { range: token.start..token.end, filler });
        }
    }
    gaps.sort_by_key(|gap| (gap.range.start, gap.range.end));
    (gaps.len() > porous.gaps.len()).then_some(PorousText { text: porous.text, gaps })
}

/// The symbol of the rule or terminal with this name.
pub(super) fn symbol_of(syntax: &Syntax, language: &TokenLanguage, name: &str) -> Result<u32> {
    let rule = language.grammar().nonterminals.iter().position(|info| info.name == name);
    let rule = rule.map(|index| (syntax.terminals.len() + 1 + index) as u32);
    rule.or_else(|| syntax.kinds_called(name).next().map(u32::from)).ok_or_else(|| language.no_such_rule(name))
}

impl GapConditions {
    pub fn new(syntax: &Syntax, language: &TokenLanguage, porous: &PorousText<'_>, options: &Options) -> Result<Self> {
        let most = options.max_length.map(|most| u32::try_from(most).unwrap_or(u32::MAX));
        let plan = |gap: &GapMark| -> Result<GapPlan> {
            Ok(match &gap.filler {
                Filler::AnyText => GapPlan::any_text(most),
                Filler::Rule(name) => {
                    GapPlan { rule: Some(symbol_of(syntax, language, name)?), most, ..GapPlan::default() }
                }
                Filler::OneToken { is_optional } => GapPlan::one_token(*is_optional),
            })
        };
        let is_hole = |gap: &GapMark| matches!(gap.filler, Filler::OneToken { .. });
        let has_holes = porous.gaps.iter().any(is_hole);
        let numbered = (0..porous.gaps.len()).filter(|&index| is_hole(&porous.gaps[index]) == has_holes).collect();
        let mut this =
            Self { plans: porous.gaps.iter().map(plan).collect::<Result<_>>()?, counts: Vec::new(), numbered };
        for Constraint(condition) in &options.constraints {
            this.add(syntax, &language.name, condition)?;
        }
        Ok(this)
    }

    fn index(&self, number: usize) -> Result<usize> {
        self.numbered.get(number).copied().ok_or_else(|| no_such_hole(number, self.numbered.len()))
    }

    fn add(&mut self, syntax: &Syntax, language: &str, condition: &Condition) -> Result<()> {
        match condition {
            Condition::Hole { hole, tokens, allowed } => {
                let (mut named, mut texts) = (Vec::new(), Vec::new());
                for token in tokens {
                    let called: Vec<Kind> = syntax.kinds_called(token).collect();
                    let spelt: Vec<Kind> = syntax.kinds_spelt(token).filter(|_| called.is_empty()).collect();
                    if called.is_empty() && spelt.is_empty() {
                        return Err(no_such_token(token, language));
                    }
                    named.extend(called);
                    texts.extend(spelt.into_iter().map(|kind| (kind, token.clone())));
                }
                let index = self.index(*hole)?;
                let plan = &mut self.plans[index];
                let kinds = plan.kinds.get_or_insert_with(|| (0..syntax.terminals.len() as Kind).collect());
                if *allowed {
                    kinds.retain(|kind| named.contains(kind) || texts.iter().any(|(own, _)| own == kind));
                    texts.retain(|(kind, _)| !named.contains(kind));
                    let is_limited = |kind: Kind| plan.texts.iter().any(|(own, _)| *own == kind);
                    let (old, new): (Vec<_>, Vec<_>) = texts.iter().cloned().partition(|(kind, _)| is_limited(*kind));
                    plan.texts.retain(|text| named.contains(&text.0) || old.contains(text));
                    kinds.retain(|kind| {
                        old.iter().all(|(own, _)| own != kind) || plan.texts.iter().any(|(own, _)| own == kind)
                    });
                    plan.texts.extend(new);
                    // A gap that is told what to hold holds one of those.
                    if plan.splits_tokens {
                        (plan.least, plan.most) = (1, Some(1));
                    }
                } else {
                    kinds.retain(|kind| !named.contains(kind));
                    plan.forbidden.extend(texts.into_iter().map(|(_, text)| text));
                }
                plan.splits_tokens = false;
            }
            Condition::Equal(first, second) => {
                let (first, second) = (self.index(*first)?, self.index(*second)?);
                for index in [first, second] {
                    (self.plans[index].least, self.plans[index].splits_tokens) = (1, false);
                }
                self.plans[first.max(second)].same_as.extend((first != second).then_some(first.min(second)));
            }
            Condition::Count(token, times) => {
                let kinds: Vec<Kind> = syntax.kinds_called(token).collect();
                if kinds.is_empty() {
                    return Err(no_such_token(token, language));
                }
                self.counts.push(CountBound { name: token.clone(), kinds, times: times.clone() });
            }
        }
        Ok(())
    }

    /// Whether there is a condition that only a whole text can be tested for.
    pub fn needs_test(&self) -> bool {
        !self.counts.is_empty() || self.plans.iter().any(|plan| !plan.same_as.is_empty())
    }

    pub fn allow(&self, syntax: &Syntax, text: &str, fills: &[Fill]) -> bool {
        let is_same = |(plan, fill): (&GapPlan, &Fill)| {
            plan.same_as.iter().all(|&other| fills[other].text.trim() == fill.text.trim())
        };
        let is_within = |bound: &CountBound| {
            let tokens = syntax.tokens(text, Holes(None));
            bound.times.contains(&tokens.iter().filter(|token| bound.kinds.contains(&token.kind)).count())
        };
        self.plans.iter().zip(fills).all(is_same) && self.counts.iter().all(is_within)
    }
}
