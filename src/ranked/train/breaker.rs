//! Breaks valid texts as authors do. The language's costs say which tokens slip; real pairs, where there are some, add
//! the slips that were seen.

use super::botches::Botcher;
use super::corpus::{CodedToken, Corpus};
use crate::Edit;
use crate::ranked::TextLanguage;
use crate::ranked::model::Code;
use crate::syntax::Syntax;
use crate::syntax::habits::SlipRates;
use crate::syntax::lex::{STRAY, Token, is_break, is_word};
use crate::syntax::rewrite::Mistake;
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64;

/// A longer text is cut to a valid run of lines about this long, where one can be found.
const PIECE_BYTES: usize = 1_200;
const MAX_BYTES: usize = 20_000;
const TEXTS_PER_MISTAKE: usize = 40;
/// What all made-up slips weigh together against all real ones, which count as at least this many.
const MADE_UP_SHARE: f32 = 0.5;
const FEW_PAIRS: f32 = 400.0;
/// The share of general slips that are of several tokens, where the text gives the chance.
const BOTCH_SHARE: f64 = 0.4;

pub(super) fn add_slips(language: &TextLanguage, corpus: &mut Corpus<'_>, count: usize, rng: &mut Pcg64) {
    let syntax = &*language.syntax;
    let is_valid = |text: &str| language.is_valid(text);
    let real = corpus.pairs.len();
    let shares = corpus.texts.iter().scan(0u64, |sum, text| {
        *sum += u64::from(text.weight) * text.tokens.len() as u64;
        Some(*sum)
    });
    let shares: Vec<u64> = shares.collect();
    let seen: Vec<KnownSlip> = corpus
        .pairs
        .iter()
        .flat_map(|pair| &pair.places)
        .filter(|place| place.1 != place.2)
        .map(|place| (place.1, place.2, place.3))
        .collect();
    let mut spellings = vec![None; corpus.names.len()];
    for terminal in syntax.terminals.iter().filter(|terminal| terminal.is_literal) {
        corpus
            .lex(&terminal.spelling)
            .first()
            .into_iter()
            .for_each(|lexed| spellings[usize::from(lexed.code)] = Some(&*terminal.spelling));
    }
    for _ in 0..count.saturating_mul(10) {
        let Some(&total) = shares.last().filter(|&&total| total > 0 && corpus.pairs.len() - real < count) else {
            break;
        };
        // Few texts give the chance for one of the language's own mistakes, so several are tried.
        let mistake = draw_mistake(syntax, rng);
        let found = (0..TEXTS_PER_MISTAKE).find_map(|_| {
            let drawn = rng.random_range(0..total);
            let index = shares.partition_point(|&sum| sum <= drawn);
            let fixed = piece(&corpus.texts[index].text, rng, is_valid)?;
            let edits = match mistake {
                Some(mistake) => Breaker { syntax, text: &fixed, tokens: corpus.lex(&fixed), rng }.make(mistake)?,
                None => Vec::new(),
            };
            Some((index, Edit::apply(&fixed, &edits), fixed))
        });
        let Some((index, mut broken, fixed)) = found else { continue };
        for _ in 0..usize::from(mistake.is_none()) + usize::from(rng.random_bool(chance(syntax.slip_rates.second))) {
            let mut breaker = Breaker { syntax, text: &broken, tokens: corpus.lex(&broken), rng };
            let edit = if !seen.is_empty() && breaker.rng.random_bool(chance(syntax.slip_rates.copied)) {
                breaker.as_seen(&seen, &spellings)
            } else {
                breaker.any()
            };
            broken = Edit::apply(&broken, edit.as_slice());
        }
        if !is_valid(&broken) {
            let pair = corpus.pair(broken, fixed, index, false);
            corpus.pairs.extend(pair);
        }
    }
    let made_up = (corpus.pairs.len() - real).max(1) as f32;
    // With few real pairs each weighs more, rather than each made-up one less.
    let ratio = if real == 0 { 1.0 } else { (MADE_UP_SHARE * (real as f32).max(FEW_PAIRS) / made_up).min(1.0) };
    let scale = if (real as f32) < FEW_PAIRS { ratio.recip().min(8.0) } else { 1.0 };
    corpus.pairs.iter_mut().for_each(|pair| pair.weight = scale * if pair.is_real { 1.0 } else { ratio });
}

/// `text` if it is short, else a valid run of its lines with their common indentation taken off.
fn piece(text: &str, rng: &mut Pcg64, is_valid: impl Fn(&str) -> bool) -> Option<String> {
    if text.len() <= PIECE_BYTES {
        return Some(text.into());
    }
    let found = (0..12).find_map(|_| {
        let start = text[..text.floor_char_boundary(rng.random_range(0..text.len()))]
            .rfind(is_break)
            .map_or(0, |index| index + 1);
        let length = rng.random_range(PIECE_BYTES / 8..PIECE_BYTES);
        let lines = &text[start..text.floor_char_boundary(start + length)];
        let margin = &lines[..lines.len() - lines.trim_start_matches([' ', '\t']).len()];
        let lines = lines[..lines.rfind(is_break)? + 1].split_inclusive('\n');
        let piece: String = lines
            .map_while(|line| if line.trim().is_empty() { Some(line) } else { line.strip_prefix(margin) })
            .collect();
        (piece.trim().len() > 20 && is_valid(&piece)).then_some(piece)
    });
    found.or_else(|| (text.len() <= MAX_BYTES).then(|| text.into()))
}

/// One of the language file's own mistakes, as often as their rates say against the general slips.
fn draw_mistake<'a>(syntax: &'a Syntax, rng: &mut Pcg64) -> Option<&'a Mistake> {
    let general: u32 = Damage::with_rates(&syntax.slip_rates).iter().map(|&(_, rate)| u32::from(rate)).sum();
    let listed: u32 = syntax.mistakes.iter().map(|mistake| u32::from(mistake.rate)).sum();
    if listed == 0 || !rng.random_ratio(listed, listed + general) {
        return None;
    }
    syntax.mistakes.choose_weighted(rng, |mistake| u32::from(mistake.rate)).ok()
}

fn chance(percent: u8) -> f64 {
    f64::from(percent.min(100)) / 100.0
}

/// A kind of slip that the trainer makes.
#[derive(Clone, Copy)]
enum Damage {
    Indentation,
    LostToken,
    ExtraCloser,
    LostCloser,
    DoubledToken,
    ExtraToken,
    WrongToken,
    SimilarToken,
    LostClosers,
    TrailingSeparator,
    Quotes,
    Typo,
}

impl Damage {
    fn with_rates(rates: &SlipRates) -> [(Self, u16); 12] {
        [
            (Self::Indentation, rates.indentation),
            (Self::LostToken, rates.lost_token),
            (Self::ExtraCloser, rates.extra_closer),
            (Self::LostCloser, rates.lost_closer),
            (Self::DoubledToken, rates.doubled_token),
            (Self::ExtraToken, rates.extra_token),
            (Self::WrongToken, rates.wrong_token),
            (Self::SimilarToken, rates.similar_token),
            (Self::LostClosers, rates.lost_closers),
            (Self::TrailingSeparator, rates.trailing_separator),
            (Self::Quotes, rates.quotes),
            (Self::Typo, rates.typo),
        ]
    }

    /// Draws one by `rates`, unless they are all zero.
    fn draw(rates: &SlipRates, rng: &mut Pcg64) -> Option<Self> {
        Self::with_rates(rates).choose_weighted(rng, |&(_, rate)| u32::from(rate)).ok().map(|&(damage, _)| damage)
    }
}

/// What was typed, what was meant, and the token after.
type KnownSlip = (Option<Code>, Option<Code>, Code);

struct Breaker<'a> {
    syntax: &'a Syntax,
    text: &'a str,
    tokens: Vec<CodedToken>,
    rng: &'a mut Pcg64,
}

/// How likely a token of this cost is to slip, against one that costs a single edit.
fn frailty(cost: f32) -> f32 {
    (-1.5 * (cost - 1.0)).exp().min(20.0)
}

impl Breaker<'_> {
    /// A typed token, drawn by `weight`.
    fn token(&mut self, weight: impl Fn(usize, &CodedToken) -> f32) -> Option<CodedToken> {
        let is_written = |lexed: &CodedToken| lexed.token.kind != STRAY && !self.syntax.is_layout(lexed.token.kind);
        let weighed: Vec<(CodedToken, f32)> = self
            .tokens
            .iter()
            .enumerate()
            .filter(|(_, lexed)| is_written(lexed))
            .map(|(index, lexed)| (*lexed, weight(index, lexed)))
            .collect();
        weighed.choose_weighted(self.rng, |entry| entry.1).ok().map(|entry| entry.0)
    }

    fn frail_token(&mut self) -> Option<CodedToken> {
        let syntax = self.syntax;
        self.token(|_, lexed| syntax.terminal(lexed.token.kind).map_or(0.0, |terminal| frailty(terminal.insert)))
    }

    /// The text of a token that an author might add: often one that is in the text, else any.
    fn extra(&mut self) -> Option<String> {
        let (syntax, typed) = (self.syntax, self.rng.random_bool(0.7));
        if typed {
            return Some(
                self.token(|_, lexed| frailty(syntax.delete_cost(lexed.token.kind)))?.token.text(self.text).into(),
            );
        }
        let literals: Vec<_> = syntax.terminals.iter().filter(|terminal| terminal.is_literal).collect();
        Some(literals.choose_weighted(self.rng, |terminal| frailty(terminal.delete)).ok()?.spelling.clone())
    }

    /// The edits that make `mistake`, if the text gives the chance.
    fn make(&mut self, mistake: &Mistake) -> Option<Vec<Edit>> {
        let text = self.text;
        let mut edits: Vec<Edit> = Vec::new();
        for start in self.tokens.iter().map(|lexed| lexed.token.start) {
            if edits.last().is_none_or(|last| last.end <= start)
                && let Some((end, new)) = mistake.apply(text, start)
            {
                edits.push(Edit::new(start..end, new));
            }
        }
        let one = edits.choose(self.rng)?.clone();
        Some(if mistake.is_everywhere { edits } else { vec![one] })
    }

    fn any(&mut self) -> Option<Edit> {
        let (syntax, text) = (self.syntax, self.text);
        let lexed = self.frail_token()?;
        let range = lexed.token.start..lexed.token.end;
        let damage = Damage::draw(&syntax.slip_rates, self.rng)?;
        if syntax.reader.is_none()
            && !syntax.is_verbatim()
            && self.rng.random_bool(BOTCH_SHARE)
            && let Some(edit) = self.botch(damage)
        {
            return Some(edit);
        }
        match damage {
            Damage::Indentation if syntax.layout.is_some() => self.misindent(),
            Damage::Indentation | Damage::LostToken => Some(Edit::new(range, "")),
            // People lose count of closing brackets most of all at the end.
            Damage::ExtraCloser => self.last_closers(1).map(|range| Edit::new(range.end..range.end, &text[range])),
            Damage::LostCloser => self.last_closers(1).map(|range| Edit::new(range, "")),
            Damage::DoubledToken => Some(Edit::new(range.end..range.end, &text[range])),
            Damage::ExtraToken => {
                let place = self.token(|_, _| 1.0)?.token.end;
                let extra = self.extra()?;
                Some(Edit::new(place..place, if extra.starts_with(is_word) { format!(" {extra} ") } else { extra }))
            }
            Damage::WrongToken => Some(Edit::new(range, self.extra()?)),
            Damage::SimilarToken => {
                let is_kin = |kind: u16| {
                    syntax.opens(kind) == syntax.opens(lexed.token.kind)
                        && syntax.closes(kind) == syntax.closes(lexed.token.kind)
                };
                let kin: Vec<_> = syntax
                    .terminals
                    .iter()
                    .zip(0..)
                    .filter(|&(terminal, kind)| terminal.is_literal && is_kin(kind))
                    .collect();
                Some(Edit::new(range, &kin.choose_weighted(self.rng, |kin| frailty(kin.0.delete)).ok()?.0.spelling))
            }
            Damage::LostClosers => {
                let count = self.rng.random_range(2..5);
                self.last_closers(count).map(|range| Edit::new(range, ""))
            }
            Damage::TrailingSeparator => {
                let place = self.token(|_, lexed| f32::from(u8::from(syntax.closes(lexed.token.kind))))?.token.start;
                let separator =
                    syntax.terminals.iter().find(|terminal| terminal.is_separator && terminal.delete.is_finite())?;
                let place = text[..place].trim_end().len();
                Some(Edit::new(place..place, &separator.spelling))
            }
            Damage::Quotes => self.quotes(),
            Damage::Typo => self.mistype(),
        }
    }

    /// The slip of several tokens that is akin to `damage`, if there is one and the text gives the chance.
    fn botch(&mut self, damage: Damage) -> Option<Edit> {
        let tokens: Vec<Token> = self.tokens.iter().map(|lexed| lexed.token).collect();
        let mut botcher = Botcher { syntax: self.syntax, text: self.text, tokens: &tokens, rng: self.rng };
        match damage {
            Damage::Indentation => botcher.shift_block(),
            Damage::LostCloser => botcher.lose_hanging_closer(),
            Damage::LostClosers => botcher.unwrap(),
            Damage::DoubledToken => botcher.double_word(),
            Damage::ExtraToken => botcher.double_line(),
            Damage::WrongToken => botcher.reorder(),
            Damage::SimilarToken => botcher.swap_words(),
            Damage::TrailingSeparator => botcher.strip_row(),
            Damage::Quotes => botcher.open_prose(),
            Damage::Typo => botcher.confuse_signs(),
            Damage::LostToken | Damage::ExtraCloser => None,
        }
    }

    /// The place of up to `count` closing brackets that end the text, or one of its lines.
    fn last_closers(&mut self, count: usize) -> Option<std::ops::Range<usize>> {
        let (syntax, text) = (self.syntax, self.text);
        let ends_line = |lexed: &CodedToken| {
            text[lexed.token.end..].trim_start_matches([' ', '\t']).chars().next().is_none_or(is_break)
        };
        let last =
            self.token(|_, lexed| f32::from(u8::from(syntax.closes(lexed.token.kind) && ends_line(lexed))))?.token;
        let before = self.tokens.iter().rev().skip_while(|lexed| lexed.token != last);
        Some(before.take_while(|lexed| syntax.closes(lexed.token.kind)).take(count).last()?.token.start..last.end)
    }

    /// A line with more or less indentation.
    fn misindent(&mut self) -> Option<Edit> {
        let (syntax, text) = (self.syntax, self.text);
        let starts: Vec<usize> = self
            .tokens
            .iter()
            .filter(|lexed| syntax.is_layout(lexed.token.kind))
            .map(|lexed| lexed.token.end)
            .collect();
        let start = *starts.choose(self.rng)?;
        let (change, typed) = (*[1, 1, 2, 4].choose(self.rng)?, start - text[..start].trim_end_matches(' ').len());
        Some(if typed > 0 && self.rng.random() {
            Edit::new(start - change.min(typed)..start, "")
        } else {
            Edit::new(start..start, " ".repeat(change))
        })
    }

    /// Repeats a slip that an author made, where this text has the chance.
    fn as_seen(&mut self, seen: &[KnownSlip], spellings: &[Option<&str>]) -> Option<Edit> {
        let &(typed, meant, next) = seen.choose(self.rng)?;
        let codes: Vec<Code> = self.tokens.iter().map(|lexed| lexed.code).collect();
        let fits = |index: usize, lexed: &CodedToken| match meant.is_none_or(|meant| meant == lexed.code) {
            true if codes.get(index + 1).is_none_or(|&code| code == next) => 1.0,
            true if meant.is_some() => 0.05,
            _ => 0.0,
        };
        let token = self.token(fits)?.token;
        let text =
            typed.map_or(Some(""), |typed| spellings[usize::from(typed)].filter(|text| !text.starts_with(is_word)))?;
        Some(Edit::new(if meant.is_some() { token.start } else { token.end }..token.end, text))
    }

    fn quotes(&mut self) -> Option<Edit> {
        let (style, text) = (self.syntax.quotes.choose(self.rng)?, self.text);
        let token = self.token(|_, lexed| f32::from(u8::from(lexed.token.kind == style.kind)))?.token;
        let content = token.text(text).strip_prefix(style.quote)?.strip_suffix(style.quote)?;
        let (quote, other) = (style.quote, style.mistaken.first().copied().unwrap_or(style.quote));
        let typed = match self.rng.random_range(0..10) {
            0..3 => format!("{quote}{content}"),
            3..5 => format!("{content}{quote}"),
            5..7 if content.len() < 30 => content.into(),
            7 => format!("{quote}{content}{other}"),
            _ => format!("{other}{content}{other}"),
        };
        Some(Edit::new(token.start..token.end, typed))
    }

    /// A slip inside a keyword or an operator.
    fn mistype(&mut self) -> Option<Edit> {
        let syntax = self.syntax;
        let is_long = |lexed: &CodedToken| {
            syntax.terminal(lexed.token.kind).is_some_and(|terminal| {
                terminal.is_literal && terminal.spelling.len() > 1 && terminal.delete.is_finite()
            })
        };
        let token = self.token(|_, lexed| f32::from(u8::from(is_long(lexed))))?.token;
        let mut letters: Vec<char> = token.text(self.text).chars().collect();
        let place = self.rng.random_range(0..letters.len());
        match self.rng.random_range(0..4) {
            0 if place > 0 => letters.swap(place - 1, place),
            1 if letters[0].is_alphabetic() => letters[0] = letters[0].to_ascii_uppercase(),
            1 | 2 if place > 0 => letters.insert(place, if letters[0].is_alphabetic() { letters[place] } else { ' ' }),
            _ => _ = letters.remove(place),
        }
        Some(Edit::new(token.start..token.end, letters.into_iter().collect::<String>()))
    }
}
