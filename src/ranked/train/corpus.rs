//! The texts of a training run as tokens, and each pair's broken side aligned with its fix.

use crate::ranked::TextLanguage;
use crate::ranked::model::{Code, Example, Features, Group, MOST_CODES};
use crate::ranked::roles::{ROLES, roles};
use crate::ranked::scorer::{ALWAYS_CODED, Site};
use crate::syntax::gap;
use crate::syntax::lex::{Holes, Token};
use crate::syntax::{Gap, Syntax};
use rayon::prelude::*;
use similar::{Algorithm, DiffTag};

/// A pair with more differing tokens than this is a rewrite, not a slip.
const MAX_SLIP_TOKENS: usize = 5;
/// Fixes by real authors are the closest to what users mean, so together they weigh as much as all other texts, up
/// to this weight each.
const MAX_FIX_WEIGHT: usize = 40;

#[derive(Clone, Copy)]
pub(super) struct CodedToken {
    pub token: Token,
    pub code: Code,
    /// Before the token. `None` next to a line end or indentation.
    pub gap: Option<Gap>,
}

pub(super) struct CorpusText {
    pub text: String,
    pub tokens: Vec<CodedToken>,
    pub weight: u32,
}

pub(super) struct Pair {
    pub broken: String,
    pub fixed: String,
    /// The index of the text that the fix is, or is cut from.
    pub text: usize,
    pub is_real: bool,
    pub weight: f32,
    typed: Vec<CodedToken>,
    /// The places of the alignment: the index among the typed tokens, what was typed, what was meant, and what follows.
    pub places: Vec<(usize, Option<Code>, Option<Code>, Code)>,
}

pub(super) struct Corpus<'a> {
    pub language: &'a TextLanguage,
    /// The names of the model's codes, and the code of each of the language's symbols.
    pub names: Vec<String>,
    codes: Vec<Code>,
    pub texts: Vec<CorpusText>,
    pub pairs: Vec<Pair>,
}

/// The names of a model's codes, and the code of each symbol. The commonest symbols in `texts` get codes of their own.
fn own_codes(syntax: &Syntax, texts: &[&String]) -> (Vec<String>, Vec<Code>) {
    let mut counts = vec![0usize; syntax.symbols.len()];
    counts[usize::from(syntax.edge())..].fill(usize::MAX / 2);
    for text in texts.iter().filter(|_| syntax.symbols.len() > ALWAYS_CODED) {
        syntax
            .tokens(text, Holes(None))
            .into_iter()
            .for_each(|token| counts[usize::from(syntax.symbol(text, token))] += 1);
    }
    let mut ranked: Vec<usize> = (0..counts.len()).collect();
    ranked.sort_by_key(|&symbol| std::cmp::Reverse(counts[symbol]));
    let (mut names, mut codes) = (vec![String::new()], vec![0; counts.len()]);
    let seen = counts.iter().filter(|&&count| count > 0).count();
    for (symbol, code) in ranked.into_iter().take(seen.clamp(ALWAYS_CODED, MOST_CODES - 1)).zip(1..) {
        names.push(syntax.symbols[symbol].clone());
        codes[symbol] = code;
    }
    (names, codes)
}

/// The same for a model that goes by roles.
fn role_codes(syntax: &Syntax) -> (Vec<String>, Vec<Code>) {
    let code = |role: &str| ROLES.iter().position(|&known| known == role).unwrap_or(0) as Code;
    (ROLES.map(String::from).into(), roles(syntax).into_iter().map(code).collect())
}

impl<'a> Corpus<'a> {
    pub fn new(language: &'a TextLanguage, valid: &[String], pairs: &[(String, String)], by_roles: bool) -> Self {
        let syntax = &language.syntax;
        let is_valid = |text: &str| language.is_valid(text);
        let pairs: Vec<&(String, String)> = pairs.par_iter().filter(|pair| is_valid(&pair.1)).collect();
        let all: Vec<&String> = pairs
            .iter()
            .map(|pair| &pair.1)
            .chain(valid.par_iter().filter(|text| is_valid(text)).collect::<Vec<_>>())
            .collect();
        let (names, codes) = if by_roles { role_codes(syntax) } else { own_codes(syntax, &all) };
        let mut this = Self { language, names, codes, texts: Vec::new(), pairs: Vec::new() };
        this.texts =
            all.par_iter().map(|&text| CorpusText { tokens: this.lex(text), text: text.clone(), weight: 1 }).collect();
        let [fixes, others] = [&this.texts[..pairs.len()], &this.texts[pairs.len()..]]
            .map(|texts| texts.iter().map(|text| text.tokens.len()).sum::<usize>());
        this.texts[..pairs.len()]
            .iter_mut()
            .for_each(|text| text.weight = (others / fixes.max(1)).clamp(1, MAX_FIX_WEIGHT) as u32);
        let real = pairs.par_iter().enumerate().filter(|(_, pair)| !is_valid(&pair.0));
        this.pairs = real.filter_map(|(index, pair)| this.pair(pair.0.clone(), pair.1.clone(), index, true)).collect();
        this
    }

    pub fn edge(&self) -> Code {
        self.codes[usize::from(self.language.syntax.edge())]
    }

    pub fn lex(&self, text: &str) -> Vec<CodedToken> {
        let (syntax, mut previous) = (&self.language.syntax, None::<Token>);
        let tokens = self.language.syntax.tokens(text, Holes(None)).into_iter().map(|token| {
            let spaced = previous
                .replace(token)
                .filter(|before| !syntax.is_layout(before.kind) && !syntax.is_layout(token.kind));
            let code = self.codes[usize::from(syntax.symbol(text, token))];
            CodedToken { token, code, gap: spaced.map(|before| gap(text, before.end, token.start)) }
        });
        tokens.collect()
    }

    /// Aligns the two by their terminals. Line ends and indentation are left out: an unclosed bracket hides them.
    pub fn pair(&self, broken: String, fixed: String, text: usize, is_real: bool) -> Option<Pair> {
        let (typed, meant) = (self.lex(&broken), self.lex(&fixed));
        let written = |tokens: &[CodedToken]| -> (Vec<usize>, Vec<u16>) {
            tokens
                .iter()
                .map(|lexed| lexed.token.kind)
                .enumerate()
                .filter(|&(_, kind)| !self.language.syntax.is_layout(kind))
                .unzip()
        };
        let ((typed_at, typed_kinds), (meant_at, meant_kinds)) = (written(&typed), written(&meant));
        let code = |index: usize| meant.get(index).map_or(self.edge(), |lexed| lexed.code);
        let (mut places, mut slips) = (Vec::new(), 0);
        for change in similar::capture_diff_slices(Algorithm::Myers, &typed_kinds, &meant_kinds) {
            let (tag, old, new) = change.as_tag_tuple();
            for offset in 0..old.len().max(new.len()) {
                let (old_at, new_at) = ((old.start + offset).min(old.end), (new.start + offset).min(new.end));
                let was_meant = (offset < new.len()).then(|| meant[meant_at[new_at]].code);
                let was_typed = if tag == DiffTag::Equal {
                    was_meant
                } else {
                    (offset < old.len()).then(|| typed[typed_at[old_at]].code)
                };
                let passed = new_at + usize::from(was_meant.is_some());
                let next = code(passed.checked_sub(1).map_or(0, |last| meant_at[last] + 1));
                let site = if was_typed.is_some() {
                    typed_at[old_at]
                } else {
                    old_at.checked_sub(1).map_or(0, |last| typed_at[last] + 1)
                };
                places.push((site, was_typed, was_meant, next));
                slips += usize::from(tag != DiffTag::Equal);
            }
        }
        if slips > MAX_SLIP_TOKENS {
            places.clear();
        }
        (slips <= 4 * MAX_SLIP_TOKENS || !is_real).then_some(Pair {
            broken,
            fixed,
            text,
            is_real,
            weight: 1.0,
            typed,
            places,
        })
    }
}

impl Pair {
    /// The localiser's lesson: each place of the broken text, and whether the author slipped there.
    pub fn sites(&self) -> Option<Group> {
        let edge = self.places.last()?.3;
        let code = |index: usize| self.typed.get(index).map_or(edge, |lexed| lexed.code);
        let gap = |index: usize| self.typed.get(index).and_then(|lexed| lexed.gap).unwrap_or(Gap::None);
        let wrong: Vec<usize> = self.places.iter().filter(|place| place.1 != place.2).map(|place| place.0).collect();
        let examples = (0..=self.typed.len()).map(|index| {
            let site =
                Site { codes: [index.wrapping_sub(1), index, index + 1].map(code), gaps: [gap(index), gap(index + 1)] };
            Example {
                features: Features { loose: site.features().into(), ..Features::default() },
                is_right: wrong.contains(&index),
            }
        });
        (!wrong.is_empty()).then(|| Group { examples: examples.collect(), weight: self.weight })
    }
}
