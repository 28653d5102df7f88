//! Gaps in a long text that is edited. The solver gets an excerpt without the lines that cannot matter, and what it
//! finds is tested on the whole text, of which only the lines near a change are read again.

use super::caret::CaretText;
use super::question::{PorousQuestion, Wanted};
use crate::base::porous::{Fill, Filler, Fillings, GapMark, PorousText};
use crate::ranked::solve::{Abridgement, Excerpts};
use crate::syntax::lex::{END, Holes, is_word};
use crate::syntax::recognise::{Shift, State};
use crate::{Next, NextState, Result};
use rustc_hash::FxHashSet;

/// The bytes that stay on each side of a gap: for a verdict, and for the likeliest fills.
const VERDICT_BYTES: usize = 80;
const CONTEXT_BYTES: usize = 1_500;
/// The most places at which a half-typed word is looked up in the rest of the text.
const MOST_LOOK_UPS: usize = 200;

/// `porous` as it stands in `excerpt`.
fn within<'a>(excerpt: &'a Abridgement, porous: &PorousText<'_>) -> PorousText<'a> {
    let moved = |gap: &GapMark| {
        let start = excerpt.place(gap.range.start);
        GapMark { range: start..start + gap.range.len(), filler: gap.filler.clone() }
    };
    PorousText { text: &excerpt.text, gaps: porous.gaps.iter().map(moved).collect() }
}

fn shifts(porous: &PorousText<'_>, fills: &[Fill]) -> Vec<Shift> {
    let shift = |(gap, fill): (&GapMark, &Fill)| Shift { range: gap.range.clone(), new_length: fill.text.len() };
    porous.gaps.iter().zip(fills).map(shift).collect()
}

impl PorousQuestion<'_> {
    fn excerpt(&self, kept: &mut Excerpts, porous: &PorousText<'_>, margin: usize) -> Abridgement {
        let edges: Vec<usize> = porous.gaps.iter().flat_map(|gap| [gap.range.start, gap.range.end]).collect();
        let (_, lines) = kept.reader(&self.lead.syntax, Holes(None));
        Abridgement::new(porous.text, &lines.loops(porous.text.len(), &edges, margin))
    }

    /// Whether `porous` with `fills` is valid. If it is and `learns` says so, its lines are known from now on.
    fn holds(&self, kept: &mut Excerpts, porous: &PorousText<'_>, fills: &[Fill], learns: bool) -> bool {
        let (mut machine, lines) = kept.reader(&self.lead.syntax, Holes(None));
        let (text, shifts) = (porous.filled(fills), shifts(porous, fills));
        match learns {
            true => lines.learn(&mut machine, &text, &shifts, self.budget) == Ok(true),
            false => lines.first_error(&mut machine, &text, &shifts, self.budget) == Ok(None),
        }
    }

    /// The ways to fill `porous`, from an excerpt if its best holds for the whole.
    fn fill_kept(&self, kept: &mut Excerpts, porous: &PorousText<'_>, wanted: Wanted) -> Result<Fillings> {
        let empty = vec![Fill::default(); porous.gaps.len()];
        let may_stay_empty = wanted == Wanted::Verdict && porous.gaps.iter().all(|gap| gap.filler == Filler::AnyText);
        if may_stay_empty && self.holds(kept, porous, &empty, true) {
            return Ok(Fillings::Found(vec![empty]));
        }
        let excerpt = self.excerpt(kept, porous, if wanted == Wanted::Verdict { VERDICT_BYTES } else { CONTEXT_BYTES });
        if excerpt.text.len() < porous.text.len() {
            let far_words = if wanted == Wanted::Verdict { Vec::new() } else { self.all_words(kept, porous.text) };
            if let Fillings::Found(mut ways) =
                (PorousQuestion { far_words: &far_words, ..*self }).fill(&within(&excerpt, porous), wanted)?
                && self.holds(kept, porous, &ways[0], true)
            {
                let others = ways.split_off(1);
                ways.extend(others.into_iter().filter(|fills| self.holds(kept, porous, fills, false)));
                return Ok(Fillings::Found(ways));
            }
        }
        let fillings = self.fill(porous, wanted)?;
        if let Fillings::Found(ways) = &fillings {
            self.holds(kept, porous, &ways[0], true);
        }
        Ok(fillings)
    }

    /// As [`complete`](Self::complete) for so many results, or else as [`viable`](Self::viable).
    pub fn in_document(
        &self,
        kept: &mut Excerpts,
        porous: &PorousText<'_>,
        count: Option<usize>,
    ) -> Result<(Vec<GapMark>, Fillings)> {
        self.with_any_holes(porous, |porous| {
            self.fill_kept(kept, porous, count.map_or(Wanted::Verdict, Wanted::Likeliest))
        })
    }

    /// The distinct words of `text`, as the lexer alone reads it.
    fn all_words(&self, kept: &mut Excerpts, text: &str) -> Vec<String> {
        let (syntax, mut seen) = (&*self.lead.syntax, FxHashSet::default());
        let (mut machine, _) = kept.reader(syntax, Holes(None));
        let words =
            machine.lex(text, 0, State::START).filter(|token| token.kind != END && syntax.is_word_kind(token.kind));
        words.map(|token| token.text(text)).filter(|word| seen.insert(*word)).map(String::from).collect()
    }

    /// The words on known lines of `text` that start like the one that ends at `caret`.
    fn words_like(&self, kept: &mut Excerpts, text: &str, caret: usize) -> Vec<String> {
        let typed = &text[text[..caret].trim_end_matches(is_word).len()..caret];
        let (mut machine, lines) = kept.reader(&self.lead.syntax, Holes(None));
        let starts = memchr::memmem::find_iter(text.as_bytes(), typed).take_while(|_| !typed.is_empty());
        let mut words: Vec<String> = Vec::new();
        let mut look_ups = 0;
        for start in starts.filter(|&start| !text[..start].ends_with(is_word)) {
            let word = &text[start..text.len() - text[start..].trim_start_matches(is_word).len()];
            if look_ups < MOST_LOOK_UPS && words.iter().all(|known| known != word) {
                look_ups += 1;
                let token =
                    lines.token_at(&mut machine, text, start).filter(|token| self.lead.syntax.is_word_kind(token.kind));
                words.extend(token.map(|token| token.text(text).into()));
            }
        }
        words
    }

    /// As [`next`](Self::next).
    pub fn next_in_document(&self, kept: &mut Excerpts, porous: &PorousText<'_>, caret: usize) -> Result<Next> {
        let whole = CaretText::new(porous, caret)?;
        if !porous.gaps.is_empty() || self.options.hole.is_some() {
            return self.next(porous, caret);
        }
        let (state, fills) = match self.holds(kept, porous, &[], true) {
            true => (NextState::Finished, vec![Fill::default()]),
            false => match (PorousQuestion { options: &self.options.without_max_length(), ..*self }).fill_kept(
                kept,
                &whole.porous,
                Wanted::Verdict,
            )? {
                Fillings::Found(mut ways) => (NextState::Open, ways.swap_remove(0)),
                Fillings::Dead(_) | Fillings::Unknown(_) => return self.next(porous, caret),
            },
        };
        // The lines that are known now are those of a valid text, so a token is proved by any way into them.
        let far_words = self.words_like(kept, porous.text, caret);
        let (_, lines) = kept.reader(&self.lead.syntax, Holes(None));
        let all = lines.loops(porous.text.len(), &[caret], VERDICT_BYTES);
        // A token may need other blocks around the next lines than those that are known, so those lines may have to stay.
        let outermost = all
            .iter()
            .filter(|lines_out| lines_out.end <= caret || lines.is_outermost(lines_out.start))
            .cloned()
            .collect();
        for left_out in [all, outermost] {
            let excerpt = Abridgement::new(porous.text, &left_out);
            let text = CaretText { porous: within(&excerpt, &whole.porous), gap: 0 };
            let valid = text.porous.filled(&fills);
            let checkpoint =
                excerpt.cut_after(text.porous.gaps[0].range.end).map(|cut| (cut, &*valid, cut + fills[0].text.len()));
            let (next, is_partial) =
                (PorousQuestion { far_words: &far_words, ..*self }).next_in(&text, state, checkpoint)?;
            if !is_partial || checkpoint.is_none() {
                return Ok(next);
            }
        }
        Ok(self.next_in(&whole, state, None)?.0)
    }
}
