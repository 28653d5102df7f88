//! Finds the directives among what the lexer ignores, and checks each by itself.

use super::settings::{DirectiveForm, DirectiveRewrite, DirectiveRole, DirectiveRules};
use crate::Edit;
use crate::base::budget::Budget;
use crate::base::error::quoted;
use crate::syntax::Syntax;
use crate::syntax::lex::{END, Holes, IGNORED, Token, is_break, is_word};
use crate::syntax::recognise::POLLED_TOKENS;
use std::ops::Range;

/// The confidence of the one fix that a faulty directive has, and of a fix that is one of several.
pub(super) const SURE_CHANCE: f32 = 0.95;
pub(super) const GUESS_CHANCE: f32 = 0.4;
/// A name of this many letters may be two slips from the one that was meant.
const LONG_NAME: usize = 6;

pub(super) struct Directive {
    /// From the start of its line to its end.
    pub range: Range<usize>,
    /// Its name as it is typed, with the sign before it.
    pub head: Range<usize>,
    pub role: DirectiveRole,
    /// From its name on, mended, and with spaces for its comments and line ends.
    pub text: String,
    pub is_known: bool,
    pub fault: Option<DirectiveFault>,
    pub doubt: Option<Doubted>,
}

/// An error of a directive, or of how directives nest.
#[derive(Clone)]
pub(crate) struct DirectiveFault {
    pub range: Range<usize>,
    pub message: String,
    /// Empty if there is no fix.
    pub edits: Vec<Edit>,
    pub chance: f32,
}

/// Valid text that is likely to be a slip.
#[derive(Clone)]
pub(crate) struct Doubted {
    pub note: String,
    pub edits: Vec<Edit>,
}

/// The tokens of `text` and its directives. They stop short if the budget runs out.
pub(super) fn scan(syntax: &Syntax, text: &str, budget: &Budget) -> (Vec<Token>, Vec<Directive>) {
    let (mut tokens, mut directives) = (Vec::new(), Vec::new());
    let mut at = 0;
    for count in 1usize.. {
        let token = syntax.lexer.read(text, at, 0, Holes(None));
        if token.kind == END || (count.is_multiple_of(POLLED_TOKENS) && budget.is_spent()) {
            break;
        }
        if token.kind != IGNORED {
            tokens.push(token);
        } else if let Some(rules) = syntax.directives.as_ref().filter(|rules| rules.start.end(text, at).is_some()) {
            // The lexer may skip several lines at once, with further directives among them.
            while at < token.end {
                if let Some(name) = rules.start.end(text, at) {
                    let end = rules.line.end(text, at).unwrap_or(name).max(name);
                    directives.push(DirectiveCheck { syntax, rules, typed: text, name }.directive(at..end));
                    at = end;
                }
                at = text[at..].find(is_break).map_or(text.len(), |length| at + length + 1);
            }
        }
        at = token.end;
    }
    (tokens, directives)
}

/// The check of one directive, whose name starts at the offset `name`.
struct DirectiveCheck<'a> {
    syntax: &'a Syntax,
    rules: &'a DirectiveRules,
    typed: &'a str,
    name: usize,
}

fn name_of(line: &str) -> &str {
    &line[..line.find(|c| !is_word(c)).unwrap_or(line.len())]
}

fn blank(text: &mut String, range: Range<usize>, with: &str) {
    text.replace_range(range.clone(), &with.repeat(range.len()));
}

/// The one edit that turns `old`, which starts at `offset`, into `new`. It replaces words whole.
fn difference(offset: usize, old: &str, new: &str) -> Edit {
    let shared = |(a, b): (char, char)| (a == b).then_some(a.len_utf8());
    let mut prefix: usize = old.chars().zip(new.chars()).map_while(shared).sum();
    let mut suffix: usize = old[prefix..].chars().rev().zip(new[prefix..].chars().rev()).map_while(shared).sum();
    let changed = |text: &str| text[prefix..text.len() - suffix].contains(is_word);
    if changed(old) || changed(new) {
        prefix = old[..prefix].trim_end_matches(is_word).len();
        suffix = old[old.len() - suffix..].trim_start_matches(is_word).len();
    }
    Edit::new(offset + prefix..offset + old.len() - suffix, &new[prefix..new.len() - suffix])
}

impl DirectiveCheck<'_> {
    fn directive(&self, range: Range<usize>) -> Directive {
        let line = self.cleaned(range.end);
        let name = name_of(&line);
        let sign = self.typed[range.start..self.name].rfind(&self.rules.sign).map_or(self.name, |at| range.start + at);
        let head = sign..self.name + name.len();
        // A sign alone, or with a number after it, asks for nothing.
        let is_idle = line.is_empty() || name.starts_with(char::is_numeric);
        let (mut text, mut fault, mut doubt) = (line.clone(), None, None);
        if is_idle || self.is_well_formed(&line) {
            doubt = self.rules.rewrites.iter().find_map(|rewrite| {
                let note = rewrite.doubt.clone()?;
                Some(Doubted { note, edits: self.edits(&line, &rewritten(rewrite, &line)?)? })
            });
        } else {
            let shown = quoted(&format!("{}{name}", self.rules.sign));
            let (range, message) = match self.rules.form(name) {
                Some(form) => (sign..self.name + line.len(), format!("{shown} must be followed by {}", form.expects)),
                None => (head.clone(), format!("unknown directive {shown}")),
            };
            let mended = self.mended(&line).and_then(|(new, chance)| Some((self.edits(&line, &new)?, new, chance)));
            let (edits, new, chance) = mended.unwrap_or((Vec::new(), text, 0.0));
            (text, fault) = (new, Some(DirectiveFault { range, message, edits, chance }));
        }
        let form = self.rules.form(name_of(&text));
        let role = form.map_or(DirectiveRole::Other, |form| form.role);
        Directive { range, head, role, is_known: form.is_some(), text, fault, doubt }
    }

    /// The directive from its name to `end`, with as many spaces as each comment and line end has bytes.
    fn cleaned(&self, end: usize) -> String {
        let mut line = self.typed[self.name..end].to_owned();
        let mut at = 0;
        let splice = self.rules.splice.as_ref().filter(|_| line.contains(is_break));
        while let Some(splice) = splice.filter(|_| at < line.len()) {
            let end = splice.end(&line, at);
            end.into_iter().for_each(|end| blank(&mut line, at..end, " "));
            at = line.ceil_char_boundary(end.unwrap_or(at + 1));
        }
        let mut token = self.syntax.lexer.read(&line, 0, 0, Holes(None));
        while token.kind != END {
            if token.kind == IGNORED {
                blank(&mut line, token.start..token.end, " ");
            }
            token = self.syntax.lexer.read(&line, token.end, 0, Holes(None));
        }
        line.truncate(line.trim_end().len());
        line
    }

    fn is_well_formed(&self, line: &str) -> bool {
        let name = name_of(line);
        let Some(form) = self.rules.form(name) else { return false };
        form.operand.as_ref().is_none_or(|operand| operand.end(line, name.len()).is_some())
            && self.fits_frame(form, &line[name.len()..])
    }

    fn fits_frame(&self, form: &DirectiveForm, operand: &str) -> bool {
        let Some((before, after)) = &form.frame else { return true };
        let mut operand = operand.to_owned();
        let mut at = 0;
        while let Some(terms) = self.rules.terms.as_ref().filter(|_| at < operand.len()) {
            let end = terms.end(&operand, at);
            end.into_iter().for_each(|end| blank(&mut operand, at..end, "x"));
            at = operand.ceil_char_boundary(end.unwrap_or(at + 1));
        }
        let framed = format!("{before}{operand}{after}");
        self.syntax.with_machine(Holes(None), |machine| machine.is_valid(&framed, &Budget::default()))
    }

    /// A well-formed directive that `line` may stand for, and the chance that it does.
    fn mended(&self, line: &str) -> Option<(String, f32)> {
        if let Some(mended) = self.by_rewrite(line) {
            return Some(mended);
        }
        let typed = name_of(line);
        if self.rules.form(typed).is_some() {
            return None;
        }
        let mut near = Vec::new();
        for known in self.rules.forms.iter().flat_map(|form| &form.names) {
            if typed.len().abs_diff(known.len()) > 2 {
                continue;
            }
            let slips = strsim::osa_distance(&typed.to_lowercase(), known);
            let respelt = format!("{known}{}", &line[typed.len()..]);
            if slips <= 1 + usize::from(known.len() >= LONG_NAME) {
                let whole = self.is_well_formed(&respelt).then(|| (respelt.clone(), SURE_CHANCE));
                let has_lost_operand =
                    self.rules.form(known).is_some_and(|form| !form.takes_operand()) && typed != line;
                near.extend(whole.or_else(|| self.by_rewrite(&respelt)).map(|new| ((slips, has_lost_operand), new)));
            }
        }
        near.sort_by_key(|&(distance, _)| distance);
        let is_tied = matches!(&near[..], [first, second, ..] if first.0 == second.0);
        let ((slips, _), (new, chance)) = near.into_iter().next()?;
        Some((new, if is_tied || slips > 1 { GUESS_CHANCE } else { chance }))
    }

    fn by_rewrite(&self, line: &str) -> Option<(String, f32)> {
        self.rules.rewrites.iter().filter(|rewrite| rewrite.doubt.is_none()).find_map(|rewrite| {
            let new = rewritten(rewrite, line).filter(|new| self.is_well_formed(new))?;
            Some((new, if rewrite.is_guess { GUESS_CHANCE } else { SURE_CHANCE }))
        })
    }

    /// The edit that turns the cleaned `line` into `new`, unless a comment or a line end would go with it.
    fn edits(&self, line: &str, new: &str) -> Option<Vec<Edit>> {
        let edit = difference(self.name, line, new);
        let old = self.typed.get(edit.start..edit.end)?;
        let cleaned = &line[edit.start - self.name..edit.end - self.name];
        old.split_whitespace().eq(cleaned.split_whitespace()).then(|| vec![edit])
    }
}

impl DirectiveForm {
    fn takes_operand(&self) -> bool {
        !matches!(self.role, DirectiveRole::Else | DirectiveRole::End)
    }
}

fn rewritten(rewrite: &DirectiveRewrite, line: &str) -> Option<String> {
    let end = rewrite.pattern.end(line, 0)?;
    Some(rewrite.pattern.expand(line, 0, &rewrite.to) + &line[end..])
}
