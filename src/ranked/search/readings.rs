//! Other readings of the text at one place: slips inside and across tokens, as extra arcs of the lattice.

use super::ledger::Ledger;
use super::quotes::Quoter;
pub(super) use super::slip::{Proposal, SlipKind};
use crate::patch::loss::{loses_letters, swaps_keywords};
use crate::patch::{Locks, Replacement};
use crate::ranked::spelling::misspelling;
use crate::ranked::stance::Stance;
use crate::ranked::tuning::TUNING;
use crate::syntax::Syntax;
use crate::syntax::lex::{END, Holes, IGNORED, Kind, Token, is_break, is_word};

/// A proposal that lexes cleanly, with its tokens.
pub(crate) struct Reading {
    pub slip: SlipKind,
    pub cost: f32,
    pub new: Replacement,
}

impl Reading {
    /// Whether it is more than another way to write what is typed.
    pub fn is_guess(&self) -> bool {
        self.new.rewrite.is_none() && self.new.lossy
    }

    /// Whether it keeps typed words as something that they were not: part of a string, a comment or a new name.
    pub fn is_disguise(&self) -> bool {
        use SlipKind::{Close, Escape, Join, Open, Quote, Rename, Requote};
        self.new.lossy && matches!(self.slip, Close | Escape | Join | Open | Quote | Rename | Requote)
    }

    /// Whether it gives what is typed the spelling that the language has for it.
    pub fn is_respelling(&self) -> bool {
        let is_fused = self.slip == SlipKind::Split && self.cost <= TUNING.fused_keywords_cost;
        is_fused || self.slip == SlipKind::Synonym || (self.slip == SlipKind::Spelling && !self.new.lossy)
    }
}

/// The text around the token that comes next.
pub(super) struct Place<'a> {
    pub syntax: &'a Syntax,
    pub ledger: &'a Ledger,
    pub text: &'a str,
    /// The end of the token before.
    pub at: usize,
    pub token: Token,
    /// The token that the parser refused.
    pub error: Token,
    pub mode: Option<u8>,
    pub locks: Locks<'a>,
    pub symbols: &'a [String],
    /// Whether a conjunct or a constraint may refuse what the grammar allows.
    pub is_guided: bool,
    /// Whether the token is in the match of a rewrite that starts earlier.
    pub is_rewritten: bool,
    pub stance: &'a Stance,
    /// The terminal of a word that is no keyword.
    pub name: Option<Kind>,
}

impl Place<'_> {
    pub fn readings(&self) -> Vec<Reading> {
        let Self { syntax, text, token, .. } = *self;
        let mut proposals = self.rewrites();
        let rewrites = proposals.len();
        if token.kind != END && !syntax.is_layout(token.kind) && syntax.delete_cost(token.kind).is_finite() {
            for style in &syntax.quotes {
                let mode = self.mode.unwrap_or(0);
                let (styles, lexer, is_untrained) = (&syntax.quotes, &syntax.lexer, self.stance.guesses_inside_tokens);
                Quoter { text, style, styles, lexer, mode, start: token.start, is_untrained }.propose(&mut proposals);
            }
            self.unquoted(&mut proposals);
            self.keywords(&mut proposals);
            self.names(&mut proposals);
            self.call(&mut proposals);
            self.tightened(&mut proposals);
            self.neighbours(&mut proposals);
            self.whole_line(&mut proposals);
            self.remark(&mut proposals);
            if self.stance.guesses_inside_tokens {
                self.parted(&mut proposals);
                self.made_whole(&mut proposals);
                self.synonyms(&mut proposals);
                self.whole_sign(&mut proposals);
                self.command(&mut proposals);
            }
        }
        // Where the language knows this very slip, the general readings are the less likely.
        for general in &mut proposals[rewrites..] {
            if rewrites > 0 || (self.is_rewritten && general.slip == SlipKind::Quote) {
                general.cost += TUNING.rivalled_cost;
            }
        }
        let readings = proposals.into_iter().filter_map(|proposal| self.lex(proposal));
        readings.filter(|reading| self.keeps_locks(&reading.new)).collect()
    }

    pub fn after(&self, at: usize) -> Token {
        self.syntax.lexer.scan(self.text, at, self.mode, Holes(None))
    }

    /// The terminal of `text`, if that is one token here.
    pub fn kind_of(&self, text: &str) -> Option<Kind> {
        self.syntax.lexer.whole(text, self.mode.unwrap_or(0))
    }

    pub fn is_one_token(&self, text: &str) -> bool {
        self.kind_of(text).is_some()
    }

    /// Whether `text[from..to]` is white space within a line.
    fn is_space(&self, from: usize, to: usize) -> bool {
        self.text[from..to].chars().all(|c| c.is_whitespace() && !is_break(c))
    }

    /// Whether every locked token that `new` touches is still a token of it.
    fn keeps_locks(&self, new: &Replacement) -> bool {
        if self.locks.is_empty() {
            return true;
        }
        let typed = std::iter::successors(Some(self.token), |token| Some(self.after(token.end)));
        let touched = typed.take_while(|token| token.start < new.end);
        self.locks.hold(self.syntax, self.text, touched, new.tokens.iter().map(|(token, _)| token.text(&new.text)))
    }

    /// The language file's rewrites that match at the gap or at the token.
    fn rewrites(&self) -> Vec<Proposal> {
        let mut proposals = Vec::new();
        for (index, rewrite) in self.syntax.rewrites.iter().enumerate() {
            if rewrite.cost.is_infinite() {
                continue;
            }
            for start in [self.at, self.token.start] {
                if let Some((end, text)) = rewrite.apply(self.text, start) {
                    let cost = TUNING.rewrite_cost * rewrite.cost;
                    proposals.push(Proposal::new(SlipKind::Rewrite(index), start..end, text, cost).swallowing(start));
                    break;
                }
            }
        }
        proposals
    }

    /// A string that holds one other token, as in `"3"`. The grammar alone is seldom the reason, so it needs a guide.
    fn unquoted(&self, into: &mut Vec<Proposal>) {
        let Token { start, end, kind } = self.token;
        if !self.is_guided {
            return;
        }
        for style in self.syntax.quotes.iter().filter(|style| style.kind == kind) {
            let content =
                self.text[start..end].strip_prefix(style.quote).and_then(|rest| rest.strip_suffix(style.quote));
            if let Some(content) = content.filter(|content| self.is_one_token(content)) {
                into.push(Proposal::new(SlipKind::Unquote, start..end, content.into(), TUNING.unquote_cost));
            }
        }
    }

    /// A built-in function whose brackets are lost, or whose first one is wrong.
    fn call(&self, into: &mut Vec<Proposal>) {
        let Token { start, end, kind } = self.token;
        let word = self.token.text(self.text);
        let Some(calls) = &self.syntax.lexer.calls else { return };
        if !calls.names.contains(&kind) || word.len() >= TUNING.longest_word {
            return;
        }
        let mut propose = |end, text, cost| into.push(Proposal::new(SlipKind::Call, start..end, text, cost));
        if calls.kind(word).is_some() {
            let next = self.after(end);
            let opened = format!("{word}{}", calls.open);
            propose(if next.kind == END { end } else { next.start }, opened.clone(), TUNING.call_cost);
            propose(end, format!("{opened}{}", calls.close), TUNING.call_cost);
            if self.syntax.opens(next.kind) {
                propose(next.end, opened, TUNING.odd_call_cost);
            }
            return;
        }
        // The name may run into its first argument, as in `SUMA1`. The longest known name is taken.
        let splits = word.char_indices().skip(2).map(|(split, _)| split);
        if let Some(split) = splits.filter(|&split| calls.kind(&word[..split]).is_some()).last() {
            propose(start + split, format!("{}{}", &word[..split], calls.open), TUNING.odd_call_cost);
        }
    }

    /// A space before a token that may have none before it.
    fn tightened(&self, into: &mut Vec<Proposal>) {
        let Self { syntax, text, at, token, .. } = *self;
        let may_be_tight = syntax.tight.iter().any(|&(_, right)| right == token.kind);
        if may_be_tight && token.start > at && self.is_space(at, token.start) {
            into.push(Proposal::new(SlipKind::Tighten, at..token.end, token.text(text).into(), TUNING.tighten_cost));
        }
    }

    /// Two tokens that are one, or are in the wrong order.
    fn neighbours(&self, into: &mut Vec<Proposal>) {
        let Self { syntax, text, token, .. } = *self;
        let next = self.after(token.end);
        let is_on_same_line = next.kind != END && !syntax.is_layout(next.kind) && self.is_space(token.end, next.start);
        if !is_on_same_line || next.end - token.start > TUNING.longest_pair {
            return;
        }
        let first = token.text(text);
        let second = next.text(text);
        let is_sign = |typed: &str| !typed.contains(|c| is_word(c) || c == '"' || c == '\'');
        let are_signs = is_sign(first) && is_sign(second);
        let mut propose = |slip, text, cost| into.push(Proposal::new(slip, token.start..next.end, text, cost));

        let joined = format!("{first}{second}");
        if next.start > token.end && self.is_one_token(&joined) {
            let is_keyword = |kind: Kind| syntax.terminal(kind).is_some_and(|terminal| terminal.is_literal);
            let has_keyword = is_keyword(token.kind) || is_keyword(next.kind);
            // Where the language file describes names, those have readings of their own.
            let is_name = syntax.is_name(token.kind);
            if are_signs {
                propose(SlipKind::Fuse, joined, TUNING.operator_cost);
            } else if syntax.names.is_none() && self.kind_of(&joined) == self.name && self.has_name(&joined) {
                propose(SlipKind::KnownName, joined, TUNING.known_name_cost);
            } else if (!has_keyword && !is_name) || syntax.lexer.whole(&joined, 0).is_some_and(is_keyword) {
                // Joining two words loses one of them, which is as bad as deleting it.
                let loss = TUNING.surcharge * (syntax.delete_cost(next.kind).min(TUNING.join_loss_cap) - 1.0);
                propose(SlipKind::Join, joined, TUNING.join_cost + loss);
            }
        }
        if are_signs && first != second && syntax.delete_cost(next.kind).is_finite() {
            let swapped = format!("{second}{first}");
            if self.is_one_token(&swapped) {
                propose(SlipKind::Reverse, swapped, TUNING.operator_cost);
            } else {
                propose(SlipKind::Swap, swapped, TUNING.swap_cost);
            }
        }
    }

    /// A line that does not belong to the text, such as a program's output.
    fn whole_line(&self, into: &mut Vec<Proposal>) {
        let Self { syntax, text, token, .. } = *self;
        let before = text[..token.start].trim_end_matches([' ', '\t']);
        if !before.is_empty() && !before.ends_with(is_break) {
            return;
        }
        let mut last = token;
        let mut count = 1;
        let mut cost = TUNING.drop_line_cost;
        loop {
            cost += syntax.delete_cost(last.kind);
            let next = self.after(last.end);
            if next.kind == END || syntax.is_layout(next.kind) || text[last.end..next.start].contains(is_break) {
                break;
            }
            last = next;
            count += 1;
            if count > TUNING.longest_dropped_line {
                return;
            }
        }
        if count > 1 && cost.is_finite() {
            let line = token.start..last.end;
            into.push(Proposal::new(SlipKind::DropLine, line, String::new(), cost).swallowing(token.start));
        }
    }

    /// The reading for `proposal`, unless its text holds a stray.
    fn lex(&self, proposal: Proposal) -> Option<Reading> {
        let Proposal { slip, start, end, text, mut cost, swallowed } = self.as_quotation(proposal);
        let mut tokens = Vec::new();
        let mut at = 0;
        loop {
            let token = self.syntax.lexer.scan(&text, at, self.mode.or(Some(0)), Holes(None));
            match token.kind {
                END => break,
                IGNORED.. => return None,
                _ => tokens.push((token, self.syntax.symbol(&text, token))),
            }
            at = token.end;
        }
        // Where a quote is lost the ledger has strings and code the wrong way round, so quotes count on their own.
        if text.is_empty() {
            let is_quote = |c: &char| self.syntax.quotes.iter().any(|style| style.quote == *c);
            cost += TUNING.dropped_quote_cost * self.text[start..end].chars().filter(is_quote).count() as f32;
        }
        let spared = if matches!(slip, SlipKind::Rewrite(_)) { tokens.len() + TUNING.rewrite_spare_tokens } else { 0 };
        let swallowed = if self.ledger.starts_token(self.token.start) { swallowed } else { start };
        cost += self.ledger.charge(swallowed..end, spared);
        let rewrite = if let SlipKind::Rewrite(index) = slip { Some(index) } else { None };
        let mut new = Replacement { rewrite, ..Replacement::new(start..end, text, tokens) };
        let hides_code = self.hides_code(slip, start..end);
        new.lossy = hides_code || self.is_lossy(slip, &new);
        if hides_code {
            cost += TUNING.hidden_code_cost + self.stance.disguise_cost * self.contents(start..end).words as f32;
        }
        // Quotes that make a name are seldom the ones that were lost, where others make a string.
        if slip == SlipKind::Quote && new.tokens.first().is_some_and(|(token, _)| Some(token.kind) == self.name) {
            cost += TUNING.quoted_name_cost;
        }
        if matches!(slip, SlipKind::DropLine | SlipKind::Quote) {
            cost += self.stance.deletion_cost;
        }
        Some(Reading { slip, cost, new })
    }

    fn is_row_of_values(&self, typed: &str) -> bool {
        let is_value = |word: &str| {
            let terminal = self.syntax.lexer.whole(word, 0).and_then(|kind| self.syntax.terminal(kind));
            terminal.is_some_and(|own| {
                own.is_value
                    || (!own.is_stray
                        && !word.starts_with(|c: char| c.is_alphabetic() || c == '_')
                        && word.contains(char::is_numeric))
            })
        };
        typed.contains(char::is_whitespace) && typed.split_whitespace().all(is_value)
    }

    fn is_lossy(&self, slip: SlipKind, new: &Replacement) -> bool {
        let typed = &self.text[new.start..new.end];
        match slip {
            SlipKind::Rewrite(index) if self.syntax.rewrites[index].same => false,
            // What the new text has outside its tokens is a comment.
            SlipKind::Rewrite(_) | SlipKind::DropLine => {
                loses_letters(typed, &new.tokens.iter().map(|(token, _)| token.text(&new.text)).collect::<String>())
            }
            SlipKind::Comment => true,
            // Two words or numbers that become a new one lose both values.
            SlipKind::Join => !new.tokens.iter().all(|(token, _)| self.syntax.is_keyword(token.kind)),
            // Only an assignment shows that a keyword was meant as a name.
            SlipKind::Rename => !self.is_assigned(typed),
            SlipKind::Spelling => {
                let swaps = |(token, _): &(Token, _)| swaps_keywords(self.syntax, self.token.kind, token.kind);
                new.tokens.iter().any(swaps) || misspelling(typed, &new.text).is_none()
            }
            // A row of numbers that becomes one string loses them all.
            SlipKind::Quote if self.is_row_of_values(typed) => true,
            // Where line ends count, a string on a line of its own does no more than a comment.
            SlipKind::Quote if self.syntax.layout.is_some() && self.mode.is_none() => {
                let is_edge = |c: Option<char>| c.is_none_or(is_break);
                is_edge(self.text[..new.start].trim_end_matches([' ', '\t']).chars().next_back())
                    && is_edge(self.text[new.end..].trim_start_matches([' ', '\t']).chars().next())
            }
            _ => false,
        }
    }
}
