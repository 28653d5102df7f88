//! Completing a text with gaps: the proofs first, then searches of growing effort, and the validator on each result.

use super::super::claims::TypeBits;
use super::super::{SchemaAutomaton, SchemaState};
use super::choices::Chooser;
use super::paths::{FillPaths, FillStep};
use super::pieces::{BYTE_ORDER_MARK, has_doubled_key, without_mark};
use super::search::{FillEffort, FillPlace, JsonFillSearch};
use super::spacing::JsonSpacing;
use super::template::{JsonFiller, JsonGap, json_gaps};
use crate::base::budget::{Budget, Stop};
use crate::base::porous::{Fill, Filler, Fillings, GapMark, PorousText};
use crate::json::schema::lexemes::{content, lexemes};
use crate::{Result, limits};
use rustc_hash::FxHashSet;
use std::ops::Range;

/// The searches that are made in turn, until one finds enough.
pub(super) const EFFORTS: [FillEffort; 3] = [
    FillEffort { ways: 24, steps: 4_000, margin: 16 },
    FillEffort { ways: 200, steps: 30_000, margin: 40 },
    FillEffort { ways: 3_000, steps: 200_000, margin: u32::MAX },
];
/// Where no more results than this are wanted, and some gap is no hole, the first search that finds any is the last.
const FEW_RESULTS: usize = 16;
/// The paths that one search may have refused, and the beginnings of paths that it keeps.
const MOST_REFUSED: usize = 2_000;
const MOST_BEGUN: usize = 4_000_000;

/// What is asked about a text with gaps.
#[derive(Clone, Copy)]
pub(crate) struct FillQuestion<'a> {
    /// It has at least one gap.
    pub porous: &'a PorousText<'a>,
    /// How many results are wanted.
    pub top: usize,
    pub max_length: Option<usize>,
    /// Whether a whole text is valid. It has to ask the validator.
    pub is_valid: &'a dyn Fn(&str) -> Result<bool, Stop>,
    /// Whether it asks others too, who may mind how a text is spelt.
    pub has_other_judges: bool,
    pub budget: &'a Budget,
}

pub(crate) struct SchemaFillings {
    pub fillings: Fillings,
    /// Whether it is proved that there are no others, but for other spellings and spaces.
    pub is_exhaustive: bool,
    /// What cut the search short, if some results were found before that.
    pub stop: Option<Stop>,
}

pub(super) struct GapSolver<'a> {
    pub question: FillQuestion<'a>,
    pub chooser: Chooser<'a>,
    pub gaps: Vec<JsonGap<'a>>,
    spacing: JsonSpacing,
    /// The results so far, and the tokens of every text that has been judged.
    pub found: Vec<Vec<Fill>>,
    judged: FxHashSet<String>,
    result_bytes: usize,
    pub refused: usize,
}

/// The texts that `path` writes into each of `gaps` gaps.
pub(super) fn fills_of(path: &[&FillStep], gaps: usize) -> Vec<Fill> {
    let mut fills = vec![Fill::default(); gaps];
    for step in path {
        fills[step.gap].text += &step.choice.text;
        fills[step.gap].is_invented |= step.choice.is_invented;
    }
    fills
}

impl<'a> GapSolver<'a> {
    pub fn new(automaton: &'a mut SchemaAutomaton, question: FillQuestion<'a>) -> Result<Self> {
        let (text, dialect) = (question.porous.text, automaton.reader.dialect);
        let texts = automaton.reader.texts();
        let strings = lexemes(text).map(|token| &text[token]).filter(|token| token.starts_with('"'));
        let words: Vec<_> = strings.map(|token| texts.word(&content(token))).collect();
        Ok(Self {
            question,
            chooser: Chooser { written: texts.listing(words), automaton, is_complete: true },
            gaps: json_gaps(question.porous, dialect)?,
            spacing: JsonSpacing::of(question.porous, dialect),
            found: Vec::new(),
            judged: FxHashSet::default(),
            result_bytes: 0,
            refused: 0,
        })
    }

    /// The state at the first gap, or the bytes that rule out every text.
    pub fn start(&mut self) -> Result<Result<SchemaState, Vec<Range<usize>>>, Stop> {
        let FillQuestion { porous, budget, .. } = self.question;
        let Some(start) = self.chooser.automaton.start() else { return Ok(Err(Vec::new())) };
        let first = &porous.text[porous.piece(0)];
        let unmarked = without_mark(first);
        let state = match self.chooser.read(start, unmarked) {
            Ok(state) => state,
            Err(at) => {
                return Ok(Err(
                    std::iter::once(0..first.ceil_char_boundary(first.len() - unmarked.len() + at + 1)).collect()
                ));
            }
        };
        let automaton = &mut *self.chooser.automaton;
        let outermost: Option<TypeBits> =
            automaton.reader.levels.stack(automaton.situation(state).level).first().copied();
        let is_telling = |text: &str| !text.trim().is_empty() && !text.starts_with(BYTE_ORDER_MARK);
        for (index, gap) in self.gaps.iter().enumerate().filter(|(_, gap)| is_telling(gap.piece.text)) {
            if !gap.piece.may_fit(automaton, outermost, budget)? {
                let needs_first = gap.piece.may_fit(automaton, None, budget)?;
                return Ok(Err(needs_first
                    .then(|| porous.piece(0))
                    .into_iter()
                    .chain([porous.piece(index + 1)])
                    .collect()));
            }
        }
        Ok(Ok(state))
    }

    fn pieces_up_to(&self, last: usize) -> Vec<Range<usize>> {
        let porous = self.question.porous;
        (0..=last)
            .map(|index| porous.piece(index))
            .filter(|piece| !porous.text[piece.clone()].trim().is_empty())
            .collect()
    }

    /// Adds `fills` to the results, with their spaces, if their text is new and valid.
    pub fn offer(&mut self, fills: &[Fill]) -> Result<(), Stop> {
        let FillQuestion { porous, is_valid, budget, .. } = self.question;
        budget.check()?;
        let fills = self.spacing.apply(porous, fills);
        let text = porous.filled(&fills);
        self.result_bytes += 2 * text.len();
        Stop::within("the results", self.result_bytes, limits::RESULT_BYTES, "bytes")?;
        let tokens: Vec<_> = lexemes(&text).map(|token| &text[token]).collect();
        if self.judged.insert(tokens.join(" ")) {
            if is_valid(&text)? { self.found.push(fills) } else { self.refused += 1 }
        }
        Ok(())
    }

    /// What is known where no text was found. `conflict` rules out every text without a doubled key.
    pub fn failure(&self, conflict: Option<Vec<Range<usize>>>) -> Fillings {
        let porous = self.question.porous;
        let bare = porous.filled(&vec![Fill { text: " ".into(), is_invented: false }; porous.gaps.len()]);
        match conflict {
            _ if has_doubled_key(&bare) => {
                Fillings::Unknown("no text with a doubled key is tried under a schema".into())
            }
            Some(conflict) => Fillings::Dead(conflict),
            None if self.refused > 0 => {
                Fillings::Unknown(format!("{} texts were tried, and each was refused as a whole", self.refused))
            }
            None => Fillings::Unknown("no text that conforms to the schema was found, and none is ruled out".into()),
        }
    }

    /// Whether the results are all that there are, or else what rules every text out.
    fn search(&mut self) -> Result<Result<bool, Vec<Range<usize>>>, Stop> {
        let FillQuestion { top, max_length, budget, .. } = self.question;
        let state = match self.start()? {
            Ok(state) => state,
            Err(conflict) => return Ok(Err(conflict)),
        };
        let has_only_holes = self.gaps.iter().all(|gap| matches!(gap.filler, JsonFiller::Token { .. }));
        for effort in EFFORTS {
            let mut search = JsonFillSearch::new(&mut self.chooser, &self.gaps, max_length, effort, budget);
            let goal = search.run(FillPlace::entering(0, state))?;
            let JsonFillSearch { steps, nodes, is_thorough, is_complete, stuck_at, .. } = search;
            if let Some(gap) = stuck_at.filter(|_| is_thorough && is_complete) {
                return Ok(Err(self.pieces_up_to(gap + 1)));
            }
            let mut is_all = is_thorough && is_complete;
            if let Some(goal) = goal {
                let (mut paths, mut idle) = (FillPaths::new(&steps, nodes.len(), goal), 0);
                while let Some(path) = paths.next() {
                    let known = self.found.len();
                    if known >= top || idle > MOST_REFUSED || paths.size() > MOST_BEGUN {
                        is_all = false;
                        break;
                    }
                    is_all &= path.iter().all(|step| !step.choice.stands_for_more);
                    self.offer(&fills_of(&path, self.gaps.len()))?;
                    idle = if self.found.len() > known { 0 } else { idle + 1 };
                }
            }
            let is_enough = !self.found.is_empty() && top <= FEW_RESULTS && !has_only_holes;
            if is_thorough || is_enough || self.found.len() >= top {
                return Ok(Ok(is_all && (self.refused == 0 || !self.question.has_other_judges)));
            }
        }
        Ok(Ok(false))
    }

    pub fn conclude(self, outcome: Result<Result<bool, Vec<Range<usize>>>, Stop>) -> SchemaFillings {
        let (is_exhaustive, stop) = (outcome == Ok(Ok(true)), outcome.clone().err());
        let fillings = match outcome {
            _ if !self.found.is_empty() => Fillings::Found(self.found),
            Err(stop) => Fillings::Unknown(stop.to_string()),
            // Every text was tried, and the validator has refused each.
            Ok(Ok(true)) => self.failure(Some(self.pieces_up_to(self.gaps.len()))),
            Ok(verdict) => self.failure(verdict.err()),
        };
        SchemaFillings { fillings, is_exhaustive, stop }
    }
}

impl SchemaAutomaton {
    /// A [`closing`](Self::closing) of `text`, which has led to `state`, that the validator accepts too. Where it refuses
    /// the shortest, others are searched. `None` if none is found.
    #[cfg_attr(not(test), expect(dead_code, reason = "only masks of tokens need it"))]
    pub fn conforming_closing(&mut self, text: &[u8], state: SchemaState, budget: &Budget) -> Option<Vec<u8>> {
        let shortest = self.closing(state)?;
        let whole = String::from_utf8([text, &shortest].concat()).ok()?;
        if self.conforms(whole.as_bytes(), budget) {
            return Some(shortest);
        }
        // A character that is half written ends as it does in the shortest closing.
        let end = whole.ceil_char_boundary(text.len());
        let porous =
            PorousText { text: &whole[..end], gaps: vec![GapMark { range: end..end, filler: Filler::AnyText }] };
        let schema = self.schema().clone();
        let is_valid = |text: &str| schema.accepts(text, budget);
        let question = FillQuestion {
            porous: &porous,
            top: 1,
            max_length: None,
            is_valid: &is_valid,
            has_other_judges: false,
            budget,
        };
        let Fillings::Found(ways) = self.complete(question).ok()?.fillings else { return None };
        Some(porous.filled(ways.first()?).into_bytes().split_off(text.len()))
    }

    /// The likeliest ways to fill the gaps. It is an error if one names a rule that JSON does not have.
    pub fn complete(&mut self, question: FillQuestion<'_>) -> Result<SchemaFillings> {
        let mut solver = GapSolver::new(self, question)?;
        let outcome = solver.search();
        Ok(solver.conclude(outcome))
    }
}
