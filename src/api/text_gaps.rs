//! Gaps in text that a lexer reads: the router's calls of their solver, and its findings as answers.

use super::Language;
use crate::base::budget::Budget;
use crate::base::porous::{Fill, Fillings, PorousText};
use crate::{Answer, Next, Options, Result, Status, Suggestion, Viability};

/// One question about one text.
pub(super) struct TextGaps<'a> {
    language: &'a Language,
    porous: PorousText<'a>,
    options: &'a Options,
    budget: &'a Budget,
}

impl<'a> TextGaps<'a> {
    pub fn new(language: &'a Language, text: &'a str, options: &'a Options, budget: &'a Budget) -> Result<Self> {
        Ok(Self { language, porous: options.porous(text)?, options, budget })
    }

    pub fn complete(&self) -> Result<Answer> {
        Ok(self.answer(self.fillings()?))
    }

    pub fn sample(&self) -> Result<Answer> {
        Ok(self.answer(self.fillings()?))
    }

    pub fn viable(&self) -> Result<Viability> {
        Ok(self.answer(self.fillings()?).viability())
    }

    pub fn next(&self, caret: usize) -> Result<Next> {
        self.language.next_by_tokens(self.porous.text, caret, self.options, self.budget)
    }

    fn fillings(&self) -> Result<Fillings> {
        Ok(Fillings::Unknown(format!("gaps are not filled in {}, which has a lexer", self.language.name())))
    }

    fn answer(&self, fillings: Fillings) -> Answer {
        match fillings {
            Fillings::Found(ways) => {
                let result = |fills: &Vec<Fill>| Suggestion::new(self.porous.text, self.porous.edits(fills), 0);
                Answer { results: ways.iter().map(result).collect(), ..Answer::new(Status::Found, false) }
            }
            Fillings::Dead(conflict) => Answer { conflict: Some(conflict), ..Answer::new(Status::None, true) },
            Fillings::Unknown(reason) => match self.budget.check() {
                Ok(()) => Answer { notes: vec![reason], ..Answer::new(Status::None, false) },
                Err(stop) => Answer::stopped_by(&stop),
            },
        }
    }
}
