//! Real texts for a token in a gap: those that the text has elsewhere, the caller's symbols and a terminal's spellings.

use super::facts::LanguageFacts;
use super::plan::GapPlan;
use super::pricing::REMEMBERED_TOKENS;
use super::sketch::SketchToken;
use super::tuning::*;
use super::usage::{Usage, Usages};
use super::writer::Spelt;
use crate::base::porous::PorousText;
use crate::ranked::Scorer;
use crate::ranked::model::Context;
use crate::syntax::lex::{Kind, Token, is_word};
use crate::syntax::{Category, LetterCase, Syntax};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Arc;

/// A longer literal is never offered again.
const LONGEST_LITERAL: usize = 80;
/// The tokens after one whose likelihood depends much on its class.
const FOLLOWING_TOKENS: usize = 3;

struct Occurrence<'a> {
    start: usize,
    usage: Usage<'a>,
    scope: Option<Range<usize>>,
}

/// One text of one terminal.
struct KnownWord<'a> {
    text: &'a str,
    category: Category,
    occurrences: Vec<Occurrence<'a>>,
    /// Its weight apart from them.
    weight: f32,
}

/// One way to write a token.
pub(super) struct Wording {
    pub spelt: Spelt,
    pub cost: f32,
}

/// All the ways to write one token, cheapest first.
pub(super) struct Wordings {
    pub all: Vec<Wording>,
    /// How much cheaper the token model finds the token in its likeliest class than in none.
    pub saving: f32,
    pub binds: bool,
}

/// The words that do not come from the text in hand: the caller's, and those of the rest of a long text.
#[derive(Clone, Copy, Default)]
pub(super) struct OuterWords<'a> {
    pub symbols: &'a [String],
    pub far: &'a [String],
}

pub(super) struct KnownWords<'a> {
    syntax: &'a Syntax,
    facts: &'a LanguageFacts,
    scorer: &'a Scorer,
    porous: &'a PorousText<'a>,
    plans: &'a [GapPlan],
    outer: OuterWords<'a>,
    /// By terminal, in order of first occurrence. The flag says whether the words that are not in the text are there too.
    words: FxHashMap<Kind, (Vec<KnownWord<'a>>, bool)>,
    /// The case of the author's keywords, where the language leaves that free.
    case: Option<LetterCase>,
}

/// The parts that make `text` of the pieces `typed`, if there are any.
fn parts_of(text: &str, typed: &[&str], any_case: bool) -> Option<Vec<Arc<str>>> {
    let fold = |text: &str| if any_case { text.to_ascii_lowercase() } else { text.into() };
    let folded = fold(text);
    let [first, middle @ .., last] = typed else { return (folded == fold(typed.first()?)).then(Vec::new) };
    let inner = folded.strip_prefix(&fold(first))?.strip_suffix(&fold(last))?;
    let (mut at, mut parts) = (0, Vec::new());
    for piece in middle {
        let start = at + inner[at..].find(&fold(piece))?;
        parts.push(text[first.len() + at..first.len() + start].into());
        at = start + piece.len();
    }
    parts.push(text[first.len() + at..first.len() + inner.len()].into());
    Some(parts)
}

impl<'a> KnownWords<'a> {
    /// `tokens` are all those of the text under one reading.
    pub fn new(
        (syntax, facts, scorer): (&'a Syntax, &'a LanguageFacts, &'a Scorer),
        (porous, plans): (&'a PorousText<'a>, &'a [GapPlan]),
        tokens: &[SketchToken],
        outer: OuterWords<'a>,
    ) -> Self {
        let mut this = Self { syntax, facts, scorer, porous, plans, outer, words: FxHashMap::default(), case: None };
        let reader = Usages { syntax, text: porous.text, tokens };
        let is_open = |token: &SketchToken| {
            syntax.terminal(token.kind).is_some_and(|terminal| terminal.placeholder || syntax.is_name(token.kind))
        };
        let usages: Vec<_> =
            tokens.iter().enumerate().map(|(index, token)| is_open(token).then(|| reader.at(index))).collect();
        let mut places: FxHashMap<(Kind, &str), usize> = FxHashMap::default();
        for ((token, usage), scope) in tokens.iter().zip(&usages).zip(reader.scopes(&usages)) {
            let text = &porous.text[token.span.clone()];
            if token.parts.is_empty() && syntax.terminal(token.kind).is_some_and(|terminal| terminal.cases.is_some()) {
                this.case = LetterCase::of(text).or(this.case);
            }
            let is_whole = token.parts.is_empty() && !this.touches_gap(token) && text.len() <= LONGEST_LITERAL;
            let Some(usage) = usage.filter(|_| is_whole) else { continue };
            let words = &mut this.words.entry(token.kind).or_default().0;
            let place = *places.entry((token.kind, text)).or_insert_with(|| {
                let category = syntax
                    .symbol(porous.text, Token { start: token.span.start, end: token.span.end, kind: token.kind });
                words.push(KnownWord { text, category, occurrences: Vec::new(), weight: 0.0 });
                words.len() - 1
            });
            words[place].occurrences.push(Occurrence { start: token.span.start, usage, scope });
        }
        this
    }

    /// Whether a gap beside the typed `token` could make it part of a longer one.
    pub fn touches_gap(&self, token: &SketchToken) -> bool {
        let after = self.porous.gaps.partition_point(|gap| gap.range.start < token.span.end);
        let splits = |gap: usize| self.plans[gap].splits_tokens;
        self.porous.gaps.get(after).is_some_and(|gap| gap.range.start == token.span.end && splits(after))
            || after
                .checked_sub(1)
                .is_some_and(|before| self.porous.gaps[before].range.end == token.span.start && splits(before))
    }

    /// Adds to the words of `kind` those that the text need not have.
    fn complete(&mut self, kind: Kind) {
        let syntax = self.syntax;
        let (words, is_complete) = self.words.entry(kind).or_default();
        if std::mem::replace(is_complete, true) {
            return;
        }
        let called = |text: &str| syntax.lexer.calls.as_ref().and_then(|calls| calls.kind(text));
        let is_function = syntax.terminals[usize::from(kind)].base != kind;
        let weighed = |words: &'a [String], weight: f32| words.iter().map(move |word| (&**word, weight));
        let outer = weighed(self.outer.symbols, SYMBOL).chain(weighed(self.outer.far, FAR_WORD));
        let symbols = outer.filter(|(word, _)| !is_function && syntax.is_text_of(kind, word));
        let functions = syntax
            .functions
            .iter()
            .filter(|name| is_function && called(name) == Some(kind))
            .map(|name| (&**name, SPELLING));
        let spellings = self.facts.all_spellings(syntax, kind).into_iter().flatten().map(|text| (&**text, SPELLING));
        let allowed = self
            .plans
            .iter()
            .flat_map(|plan| &plan.texts)
            .filter(|(own, _)| *own == kind)
            .map(|(_, text)| (&**text, SYMBOL));
        let mut places: FxHashMap<&str, usize> = words.iter().map(|word| word.text).zip(0..).collect();
        for (text, weight) in symbols.chain(functions).chain(spellings).chain(allowed) {
            let place = *places.entry(text).or_insert_with(|| {
                let category =
                    if is_function { kind } else { syntax.symbol(text, Token { start: 0, end: text.len(), kind }) };
                words.push(KnownWord { text, category, occurrences: Vec::new(), weight: 0.0 });
                words.len() - 1
            });
            words[place].weight = words[place].weight.max(weight);
        }
    }

    /// How much speaks for `word` at the offset `at`, where it would be used like this.
    fn weight(&self, word: &KnownWord<'_>, at: usize, usage: &Usage<'_>) -> f32 {
        let agreement = |own: &[_; 2], other: &[_; 2]| match [own[0] == other[0], own[1] == other[1]] {
            [true, true] => SAME_NEIGHBOUR * SAME_NEIGHBOURS,
            [true, false] => SAME_NEIGHBOUR,
            [false, _] => 1.0,
        };
        let is_unused =
            matches!(&word.occurrences[..], [only] if only.usage.binds && !only.usage.is_called && only.start < at);
        // A field or an argument is often set to the variable of its own name.
        let is_set_to_own = [usage.before, usage.after].iter().any(|[sign, name]| {
            name.1 == word.text && self.syntax.names.as_ref().is_some_and(|names| names.bound_before.contains(&sign.0))
        }) && !usage.binds
            && !word
                .occurrences
                .iter()
                .rfind(|other| other.start < at)
                .is_some_and(|last| last.usage.binds && at - last.start <= word.text.len() + " = ".len());
        let each = word.occurrences.iter().map(|Occurrence { start, usage: other, scope }| {
            let factors = [
                (*start > at, LATER),
                ((other.is_member != usage.is_member && !is_set_to_own) || other.is_key != usage.is_key, OTHER_USE),
                (other.is_member && usage.is_member && other.before[1] != usage.before[1], OTHER_OWNER),
                (other.is_called != usage.is_called, OTHER_CALL),
                (!other.is_member && scope.as_ref().is_some_and(|scope| !scope.contains(&at)), OTHER_SCOPE),
                (is_unused && !usage.binds, UNUSED),
                (
                    usage.before[1].1 == word.text || usage.after[1].1 == word.text,
                    if is_set_to_own { OWN_NAME } else { JUST_USED },
                ),
            ];
            let nearness = 1.0 / (1.0 + start.abs_diff(at) as f32 / NEAR_BYTES);
            let factor: f32 = factors.iter().filter(|factor| factor.0).map(|factor| factor.1).product();
            nearness * factor * agreement(&usage.before, &other.before) * agreement(&usage.after, &other.after)
        });
        each.sum::<f32>().powf(REPETITION)
    }

    /// Whether `word` at `index` would get its value from itself: it is bound in that clause, and not before.
    fn is_bound_to_itself(word: &KnownWord<'_>, reader: &Usages<'_, '_>, index: usize, binds: bool) -> bool {
        let (clause, at) = (reader.clause(index), reader.tokens[index].span.start);
        let Some(last) = reader.tokens[clause.clone()].last() else { return false };
        let bytes = reader.tokens[clause.start].span.start..last.span.end;
        let mut inside = word.occurrences.iter().filter(|other| bytes.contains(&other.start) && !other.usage.is_member);
        let is_loop = binds && reader.syntax.is_keyword(reader.tokens[index.saturating_sub(1)].kind);
        let is_new = word.occurrences.first().is_some_and(|first| first.start >= bytes.start) && word.weight < SYMBOL;
        // Nor is a name ever set to nothing but itself.
        let is_all = clause.len() == 3 && index + 1 == clause.end;
        inside.any(|other| {
            if binds {
                other.start > at && (is_new || is_loop)
            } else {
                other.usage.binds && other.start < at && (is_new || is_all)
            }
        })
    }

    /// What the token model makes of each category at `index`, against the token's own.
    fn class_costs<'s>(&'s self, tokens: &'s [SketchToken], index: usize) -> impl FnMut(Category) -> f32 + 's {
        let model = &self.scorer.parts().tokens;
        let seen = |token: &&SketchToken| self.syntax.terminal(token.kind).is_some();
        let code = |token: &SketchToken| self.scorer.code(token.category);
        let before = tokens[index.saturating_sub(REMEMBERED_TOKENS)..index].iter().filter(seen);
        let context = before.fold(Context::default(), |context, token| model.step(context, code(token)).1);
        let cost = move |category: Category| {
            let codes = tokens[index + 1..].iter().filter(seen).take(FOLLOWING_TOKENS).map(code);
            let step = |(total, context), code| {
                (total + model.step(context, code).0.min(self.scorer.typed_cap()), model.step(context, code).1)
            };
            codes.fold(model.step(context, self.scorer.code(category)), step).0
        };
        let (own, mut known) = (cost(tokens[index].category), FxHashMap::default());
        move |category| *known.entry(category).or_insert_with(|| cost(category) - own)
    }

    /// The text of a keyword or sign, in the case that the author uses.
    fn literal(&self, token: &SketchToken, typed: &[&str]) -> Vec<Arc<str>> {
        let cases = self.syntax.terminal(token.kind).and_then(|terminal| terminal.cases.as_ref());
        let case = typed.iter().find_map(|typed| LetterCase::of(typed)).or(self.case);
        let recased = cases.zip(case).and_then(|(cases, case)| parts_of(&cases[case as usize], typed, true));
        recased.unwrap_or_else(|| token.parts.clone())
    }

    /// The parts with which `token` is of its kind though no known word, if there are any.
    fn made_up(&self, token: &SketchToken) -> Option<Vec<Arc<str>>> {
        let is_read = |parts: &Vec<Arc<str>>| self.syntax.is_text_of(token.kind, &token.text_with(self.porous, parts));
        if token.parts.is_empty() || token.is_written(self.porous) || is_read(&token.parts) {
            return Some(token.parts.clone());
        }
        // A keyword may be in the way of a name.
        let longer = |extra: &str| [&[format!("{}{extra}", token.parts[0]).into()], &token.parts[1..]].concat();
        ["x", "0", "_"].into_iter().map(longer).find(is_read).or_else(|| Some(token.parts.clone()))
    }

    /// The ways to write the token at `index`, which has parts in gaps or touches one.
    pub fn wordings(&mut self, tokens: &[SketchToken], index: usize, most: usize) -> Wordings {
        let (syntax, token) = (self.syntax, &tokens[index]);
        let typed = token.typed_parts(self.porous);
        let Some(terminal) =
            syntax.terminal(token.kind).filter(|terminal| terminal.placeholder || syntax.is_name(token.kind))
        else {
            let is_written = token.is_written(self.porous);
            let is_invented = syntax.terminal(token.kind).is_some_and(|terminal| terminal.is_value && is_written);
            let is_padded =
                syntax.terminal(token.kind).is_none() && token.parts.iter().any(|part| part.contains(is_word));
            let spelt = Spelt { parts: self.literal(token, &typed), is_invented: is_invented || is_padded };
            return Wordings {
                all: vec![Wording { spelt, cost: if is_padded { INVENTED_PART } else { 0.0 } }],
                saving: 0.0,
                binds: false,
            };
        };
        self.complete(token.kind);
        let reader = Usages { syntax, text: self.porous.text, tokens };
        let (usage, is_name, is_written) =
            (reader.at(index), syntax.is_word_kind(token.kind), token.is_written(self.porous));
        let is_closed = terminal.base != token.kind || self.facts.all_spellings(syntax, token.kind).is_some();
        let plan = self.plans.get(token.first_gap).filter(|_| !token.parts.is_empty());
        let is_restricted = plan.is_some_and(|plan| plan.texts.iter().any(|(kind, _)| *kind == token.kind));
        let is_allowed = |text: &str| {
            plan.is_none_or(|plan| {
                !plan.forbidden.iter().any(|own| own == text)
                    && (!is_restricted || plan.texts.iter().any(|(_, own)| own == text))
            })
        };
        let any_case = syntax.lexer.calls.as_ref().is_some_and(|calls| calls.any_case) && terminal.base != token.kind;

        let siblings = if usage.is_key { reader.sibling_keys(index) } else { Vec::new() };
        let mut class_cost = self.class_costs(tokens, index);
        let invented = if is_closed || is_restricted {
            0.0
        } else if is_name {
            INVENTED
        } else {
            1.0
        };
        let (mut total, mut saving, mut weighed) = (invented, 0.0f32, Vec::new());
        for word in &self.words[&token.kind].0 {
            let by_use = self.weight(word, token.span.start, &usage) * if is_name || is_closed { 1.0 } else { LITERAL };
            let (in_place, alone) =
                (class_cost(word.category), self.scorer.rarity(word.category) - self.scorer.rarity(token.category));
            let weight = (by_use + word.weight) * (CLASS_TRUST * (alone - in_place)).exp();
            total += weight;
            let Some(parts) = parts_of(word.text, &typed, any_case).filter(|_| is_allowed(word.text)) else { continue };
            let is_free = is_written && is_name && !usage.is_member && !is_restricted;
            let is_absurd = siblings.contains(&word.text)
                || (is_free && Self::is_bound_to_itself(word, &reader, index, usage.binds));
            if !is_absurd {
                saving = saving.max(-in_place);
                weighed.push((weight, Spelt { parts, is_invented: false }));
            }
        }
        let cost = |weight: f32| (total / weight).ln().min(DEAREST_KNOWN) + (total / weight).ln() * LAST_WORD;
        let mut all: Vec<Wording> =
            weighed.into_iter().map(|(weight, spelt)| Wording { spelt, cost: cost(weight) }).collect();
        if let Some(parts) = self.made_up(token).filter(|_| invented > 0.0) {
            let is_invented = is_written || parts.iter().any(|part| part.contains(is_word));
            let typed_cost = if is_name { UNKNOWN_NAME } else { 0.0 };
            let cost = if is_written {
                cost(invented) + INVENTED_TOKEN
            } else {
                typed_cost + if is_invented { INVENTED_PART } else { 0.0 }
            };
            let is_known = all.iter().any(|known| known.spelt.parts == parts);
            all.extend(
                (!is_known && is_allowed(&token.text_with(self.porous, &parts)))
                    .then_some(Wording { spelt: Spelt { parts, is_invented }, cost }),
            );
        }
        all.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        all.truncate(most);
        Wordings { all, saving, binds: usage.binds }
    }
}
