//! One text that a model writes, token by token.

use super::bits::{TokenMask, allow, allows};
use super::bounds;
use super::goal::{Goal, Prospect, Scene};
use super::options::DecoderOptions;
use super::reader::{ByteReader, Fidelity};
use super::referee::Referee;
use super::store::{ReaderStore, SharedStore};
use super::vocabulary::Vocabulary;
use crate::base::budget::Stop;
use crate::base::error::quoted;
use crate::base::position::Lines;
use crate::{Error, Result, limits};
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

const BYTE_ORDER_MARK: &str = "\u{feff}";
/// With a suffix, a closing of more bytes than this is compared with the referee's.
const SHORT_CLOSING: usize = 4;

/// Holds a language model to a language: it says which tokens may come next, and follows those that the model picks.
///
/// A token is allowed if the prefix, the tokens so far, that token, some further text and the suffix make a sentence.
/// The end is allowed if they do with no further text. [`notes`](Self::notes) says where a mask may allow more. An
/// error changes nothing. A clone goes on by itself, as a beam does.
///
/// ```
/// use spackle::{DecoderOptions, Language, Vocabulary};
///
/// let vocabulary = Vocabulary::new(["", "[", "1", ",", "]"], [0])?;
/// let mut decoder = Language::builtin("json")?.decoder(&vocabulary, &DecoderOptions::new().prefix("[[").suffix("]"))?;
/// assert_eq!(decoder.mask()?, [0b10110]);
/// decoder.push(2)?;
/// assert!(decoder.push(1).is_err());
/// assert_eq!(decoder.closing()?, b"]");
/// # Ok::<(), spackle::Error>(())
/// ```
#[derive(Clone)]
pub struct Decoder {
    vocabulary: Vocabulary,
    referee: Arc<dyn Referee>,
    store: SharedStore,
    /// Its own goal if it has a suffix, with the generation of the store that it is for. Clones share it.
    goal: Option<Arc<Mutex<(u64, Goal)>>>,
    max_tokens: Option<usize>,
    /// The prefix, and then the bytes of the tokens.
    text: Vec<u8>,
    prefix_length: usize,
    tokens: Vec<u32>,
    /// The reader's state after the prefix and after each token, in this generation of the store.
    states: Vec<u32>,
    generation: Option<u64>,
    /// Under a budget, a closing that fits at each of those places.
    plans: Vec<ClosingPlan>,
    /// What is known of this place: the mask without the end tokens, and whether those are allowed.
    mask: Option<TokenMask>,
    may_end: Option<bool>,
}

/// The tokens of a closing, after the first `done` of them.
#[derive(Clone)]
struct ClosingPlan {
    tokens: Arc<[u32]>,
    done: usize,
}

impl ClosingPlan {
    fn rest(&self) -> &[u32] {
        &self.tokens[self.done..]
    }
}

fn usage(message: impl Into<String>) -> Error {
    Error::Usage(message.into())
}

/// The state after `prefix`, or the error that says where it goes wrong.
fn read_prefix(reader: &mut dyn ByteReader, prefix: &[u8], name: &str) -> Result<u32> {
    let mut state = reader.start().ok_or_else(|| usage(format!("{name} has no valid text")))?;
    let mark = BYTE_ORDER_MARK.as_bytes();
    let skipped = if prefix.starts_with(mark) && reader.run(state, mark).is_none() { mark.len() } else { 0 };
    for (at, &byte) in prefix.iter().enumerate().skip(skipped) {
        state = reader.advance(state, byte).ok_or_else(|| {
            let text = String::from_utf8_lossy(prefix);
            let (line, column) = Lines::new(&text).place(text.floor_char_boundary(at));
            usage(format!(
                "no valid text of {name} starts with the prefix: it goes wrong at line {line}, column {column}"
            ))
        })?;
    }
    Ok(state)
}

impl Decoder {
    pub(crate) fn new(
        vocabulary: &Vocabulary,
        options: &DecoderOptions,
        store: SharedStore,
        referee: Arc<dyn Referee>,
    ) -> Result<Self> {
        let DecoderOptions { prefix, suffix, max_tokens } = options;
        let length = prefix.len() + suffix.iter().map(String::len).sum::<usize>();
        Stop::within("the input", length, limits::INPUT_BYTES, "bytes")?;
        Stop::within("the input", suffix.len(), limits::GAPS, "gaps")?;
        let is_plain = suffix.len() <= 1 && suffix.iter().all(String::is_empty);
        let mut decoder = Self {
            vocabulary: vocabulary.clone(),
            referee,
            store,
            goal: (!is_plain).then(|| Arc::new(Mutex::new((0, Goal::new(suffix[..].into()))))),
            max_tokens: *max_tokens,
            text: prefix.clone().into_bytes(),
            prefix_length: prefix.len(),
            tokens: Vec::new(),
            states: Vec::new(),
            generation: None,
            plans: Vec::new(),
            mask: None,
            may_end: None,
        };
        if decoder.ask(|goal, scene| goal.has_suffix() && goal.prospect(scene) == Prospect::Dead)? {
            let name = decoder.referee.name();
            return Err(usage(format!("no text between the prefix and the suffix makes valid {name}")));
        }
        if let Some(most) = *max_tokens {
            let closing = decoder.shortest_closing()?;
            let tokens = vocabulary.index.spell(&closing).ok_or_else(|| {
                usage(format!("the vocabulary cannot spell the closing {}", quoted(&String::from_utf8_lossy(&closing))))
            })?;
            if tokens.len() > most {
                let needed = tokens.len();
                return Err(usage(format!(
                    "the budget is {most}, and the shortest text that was found takes {needed} tokens"
                )));
            }
            decoder.plans.push(ClosingPlan { tokens: tokens.into(), done: 0 });
        }
        Ok(decoder)
    }

    /// Reads the text again if the store has started afresh.
    fn catch_up(&mut self, store: &mut ReaderStore) -> Result<()> {
        if self.generation == Some(store.generation) {
            return Ok(());
        }
        let before = store.bytes();
        let mut states = vec![read_prefix(&mut *store.reader, &self.text[..self.prefix_length], self.referee.name())?];
        for &token in &self.tokens {
            let next = store.reader.run(states[states.len() - 1], self.vocabulary.index.piece(token));
            states.push(next.ok_or_else(|| Error::Limit("the text cannot be read again within the limits".into()))?);
        }
        // A text that fills the store by itself must not be read again for every token.
        store.most_bytes = store.most_bytes.max(2 * store.bytes().saturating_sub(before));
        (self.states, self.generation) = (states, Some(store.generation));
        Ok(())
    }

    /// Lends `work` the goal, and the text as it stands.
    fn ask<T>(&mut self, work: impl FnOnce(&mut Goal, &mut Scene<'_>) -> T) -> Result<T> {
        let shared = self.store.clone();
        let store = &mut *shared.lock();
        self.catch_up(store)?;
        let (tokens, state) = (&*self.vocabulary.index, self.states[self.states.len() - 1]);
        let scene = &mut Scene { reader: &mut *store.reader, tokens, referee: &*self.referee, text: &self.text, state };
        let Some(own) = &self.goal else { return Ok(work(&mut store.plain_goal, scene)) };
        let (generation, goal) = &mut *own.lock().unwrap_or_else(PoisonError::into_inner);
        if *generation != store.generation || goal.bytes() > bounds::DECODER_SUFFIX_BYTES {
            goal.renew();
            *generation = store.generation;
        }
        Ok(work(goal, scene))
    }

    /// The allowed tokens but for the end tokens.
    fn ordinary_mask(&mut self) -> Result<TokenMask> {
        if let Some(known) = &self.mask {
            return Ok(Arc::clone(known));
        }
        let mut mask = match self.tokens_left() {
            Some(0) => vec![0; self.vocabulary.index.width()].into(),
            Some(left) => self.ask(|goal, scene| goal.mask_within(scene, left.min(u32::MAX as usize) as u32 - 1))?,
            None => self.ask(Goal::mask)?,
        };
        let planned = self.plans.last().and_then(|plan| plan.rest().first()).filter(|_| self.tokens_left() != Some(0));
        if let Some(&token) = planned.filter(|&&token| !allows(&mask, token)) {
            allow(Arc::make_mut(&mut mask), token);
        }
        Ok(Arc::clone(self.mask.insert(mask)))
    }

    fn tokens_left(&self) -> Option<usize> {
        self.max_tokens.map(|most| most.saturating_sub(self.tokens.len()))
    }

    /// The allowed tokens: token `n` is bit `n % 32` of word `n / 32`. After an end token only those are allowed.
    ///
    /// # Errors
    /// [`Error::Usage`] if no token is allowed, because the vocabulary cannot spell what must come or because an
    /// earlier mask allowed too much. [`rollback`](Self::rollback) leads out of that.
    pub fn mask(&mut self) -> Result<Vec<u32>> {
        let mut mask = vec![0; self.vocabulary.mask_words()];
        self.fill_mask(&mut mask)?;
        Ok(mask)
    }

    /// Writes the [`mask`](Self::mask) into `row`, which has [`Vocabulary::mask_words`] words.
    pub fn fill_mask(&mut self, row: &mut [u32]) -> Result<()> {
        let (size, words) = (self.vocabulary.size(), self.vocabulary.mask_words());
        if row.len() != words {
            return Err(usage(format!("a mask of {size} tokens has {words} words of 32 bits, not {}", row.len())));
        }
        let mask = if self.is_finished() { TokenMask::default() } else { self.ordinary_mask()? };
        let may_end = self.may_end()?;
        if !may_end && mask.iter().all(|&word| word == 0) {
            return Err(usage(format!("no token can follow {}, and the text cannot end there", self.last_words())));
        }
        let (own, padding) = row.split_at_mut(mask.len());
        own.copy_from_slice(&mask);
        padding.fill(0);
        self.vocabulary.ends().iter().filter(|_| may_end).for_each(|&end| allow(row, end));
        Ok(())
    }

    /// Whether the end tokens are allowed.
    pub fn may_end(&mut self) -> Result<bool> {
        let may_end = match self.may_end {
            Some(known) => known,
            None => self.is_finished() || self.ask(Goal::may_end)?,
        };
        Ok(*self.may_end.insert(may_end))
    }

    /// The end of the text, for a message.
    fn last_words(&self) -> String {
        const SHOWN_BYTES: usize = 30;
        let last = String::from_utf8_lossy(&self.text[self.text.len().saturating_sub(SHOWN_BYTES)..]);
        if last.is_empty() { "the start of the text".into() } else { format!("{last:?}") }
    }

    /// Whether the mask allows `token`. Without a suffix or a budget this does not make the mask.
    ///
    /// # Errors
    /// [`Error::Usage`] if the vocabulary has no such token.
    pub fn allows(&mut self, token: u32) -> Result<bool> {
        let size = self.vocabulary.size();
        let piece = self.vocabulary.piece(token);
        let piece =
            piece.ok_or_else(|| usage(format!("there is no token {token} among the {size} of the vocabulary")))?;
        if self.vocabulary.ends().contains(&token) {
            return self.may_end();
        }
        if piece.is_empty() || self.is_finished() {
            return Ok(false);
        }
        if self.goal.is_none() && self.max_tokens.is_none() && self.mask.is_none() {
            return self.ask(|_, scene| scene.reader.run(scene.state, scene.tokens.piece(token)).is_some());
        }
        Ok(allows(&self.ordinary_mask()?, token))
    }

    fn refusal(&self, token: u32) -> Error {
        let (piece, place) = (String::from_utf8_lossy(self.vocabulary.index.piece(token)), self.last_words());
        usage(match () {
            () if self.is_finished() => format!("token {token} is not allowed, as the text has ended"),
            () if self.vocabulary.ends().contains(&token) => format!("the text cannot end after {place}"),
            () if piece.is_empty() => format!("token {token} is a special token, which is never allowed"),
            () => format!("token {token}, {piece:?}, is not allowed after {place}"),
        })
    }

    /// Takes the next token.
    ///
    /// # Errors
    /// [`Error::Usage`] if the mask does not allow it.
    pub fn push(&mut self, token: u32) -> Result<()> {
        if !self.allows(token)? {
            return Err(self.refusal(token));
        }
        let next = self.ask(|_, scene| scene.reader.run(scene.state, scene.tokens.piece(token)))?;
        self.states.push(next.ok_or_else(|| self.refusal(token))?);
        self.tokens.push(token);
        self.text.extend(self.vocabulary.index.piece(token));
        (self.mask, self.may_end) = (None, None);
        if let Some(old) = self.plans.last().cloned() {
            let plan = self.plan_after(token, old);
            self.plans.push(plan);
        }
        Ok(())
    }

    /// The shortest closing that is known now that `token` has come where `old` was the plan. It is empty if there is
    /// none, which can only be after a mask that allowed too much.
    fn plan_after(&mut self, token: u32, old: ClosingPlan) -> ClosingPlan {
        let kept = (old.rest().first() == Some(&token)).then(|| ClosingPlan { done: old.done + 1, ..old });
        let is_needed = kept.is_none() && !self.is_finished();
        let new = self.ask(|goal, scene| {
            let quick = goal.quick_closing(scene, scene.reader.fidelity() != Fidelity::Exact);
            let closing = quick.or_else(|| is_needed.then(|| goal.ruled_closing(scene).ok())?)?;
            Some(ClosingPlan { tokens: scene.tokens.spell(&closing)?.into(), done: 0 })
        });
        let shortest = kept.into_iter().chain(new.ok().flatten()).min_by_key(|plan| plan.rest().len());
        shortest.unwrap_or(ClosingPlan { tokens: Arc::default(), done: 0 })
    }

    /// Takes back the last `count` tokens.
    ///
    /// # Errors
    /// [`Error::Usage`] if there are fewer.
    pub fn rollback(&mut self, count: usize) -> Result<()> {
        let pushed = self.tokens.len();
        let kept = pushed.checked_sub(count);
        let kept = kept.ok_or_else(|| usage(format!("cannot take back {count} tokens, as {pushed} were pushed")))?;
        let bytes: usize = self.tokens.drain(kept..).map(|token| self.vocabulary.index.piece(token).len()).sum();
        self.text.truncate(self.text.len() - bytes);
        self.states.truncate(kept + 1);
        self.plans.truncate(kept + 1);
        (self.mask, self.may_end) = (None, None);
        Ok(())
    }

    /// The quick closing, or the referee's if there is none or if that is shorter.
    fn shortest_closing(&mut self) -> Result<Vec<u8>> {
        let found = self.ask(|goal, scene| match goal.quick_closing(scene, true) {
            Some(quick) if quick.len() <= SHORT_CLOSING || !goal.has_suffix() => Ok(quick),
            Some(quick) => {
                Ok(goal.ruled_closing(scene).ok().filter(|ruled| ruled.len() < quick.len()).unwrap_or(quick))
            }
            None => goal.ruled_closing(scene),
        })?;
        found.map_err(|prospect| match prospect {
            Prospect::Dead => usage(format!("no valid text goes on from {}", self.last_words())),
            _ => Error::Limit(format!("no closing was found after {}, and none is ruled out", self.last_words())),
        })
    }

    /// A short text after which the end is allowed. It may start inside a character, if the last token ends in one.
    /// Under a budget it fits in the tokens that are left.
    ///
    /// # Errors
    /// After a mask that allowed too much: [`Error::Usage`] if there is none, and [`Error::Limit`] if none was found.
    pub fn closing(&mut self) -> Result<Vec<u8>> {
        if self.may_end()? {
            return Ok(Vec::new());
        }
        match self.plans.last().map(ClosingPlan::rest) {
            Some(planned @ [_, ..]) => {
                Ok(planned.iter().flat_map(|&token| self.vocabulary.index.piece(token)).copied().collect())
            }
            _ => self.shortest_closing(),
        }
    }

    /// The tokens so far.
    pub fn tokens(&self) -> &[u32] {
        &self.tokens
    }

    /// Their bytes, without the prefix.
    pub fn text(&self) -> &[u8] {
        &self.text[self.prefix_length..]
    }

    /// Whether the last token is an end token.
    pub fn is_finished(&self) -> bool {
        self.tokens.last().is_some_and(|last| self.vocabulary.ends().contains(last))
    }

    /// The vocabulary that it was made for.
    pub fn vocabulary(&self) -> &Vocabulary {
        &self.vocabulary
    }

    /// The known reasons why a mask may allow a token that leads to no valid text. Whatever they are, the end is never
    /// allowed for a text that is not valid.
    pub fn notes(&mut self) -> Vec<String> {
        let has_budget = self.max_tokens.is_some();
        let notes = self.ask(|goal, scene| {
            let mut notes = scene.reader.notes();
            if goal.has_suffix() && scene.reader.fidelity() == Fidelity::Rough {
                notes.push(
                    "in this language the suffix rules out no token, and only decides where the text may end".into(),
                );
            }
            if has_budget && scene.reader.fidelity() != Fidelity::Exact && !notes.is_empty() {
                notes.push("a closing is judged only once its token is taken, so the budget may not be kept".into());
            }
            if goal.has_guessed {
                notes.push("in some place no way to the suffix was found, and none was ruled out".into());
            }
            notes
        });
        let mut notes = notes.unwrap_or_else(|error| vec![error.to_string()]);
        let mut seen = rustc_hash::FxHashSet::default();
        notes.retain(|note| seen.insert(note.clone()));
        notes
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = String::from_utf8_lossy(self.text());
        out.debug_struct("Decoder").field("language", &self.referee.name()).field("text", &text).finish()
    }
}
