//! Regular expressions in Python's syntax, matched at one place. Those with look-around use a backtracking engine.
//!
//! They are for what a language file says of a text. The lexer uses one only for a terminal that cannot go into its
//! automaton. A [`Rough`] automaton answers for most places, so the engine itself is compiled only when it is needed.

use super::rough::Rough;
use regex_automata::{Anchored, Input, meta};
use regex_syntax::hir::{Class, Hir, HirKind, Repetition};
use std::borrow::Cow;
use std::sync::OnceLock;

/// How each kind of look-around opens, and how the name of a group starts that stands for one.
pub(super) const LOOKS: [(&str, &str); 4] =
    [("(?=", "_is_ahead_"), ("(?!", "_not_ahead_"), ("(?<=", "_is_behind_"), ("(?<!", "_not_behind_")];

/// What a translation does with look-around.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Looks {
    Kept,
    Dropped,
    Named,
}

pub(crate) struct Pattern {
    source: String,
    parsed: OnceLock<ParsedPattern>,
    rough: OnceLock<Option<Rough>>,
    engine: OnceLock<Result<Matcher, String>>,
}

struct ParsedPattern {
    /// The expression without its look-around, where that parses: it matches at least what the pattern does.
    outline: Option<Hir>,
    /// Whether the outline is all of the pattern.
    is_plain: bool,
    /// Whether it is any run of its first bytes, as white space is.
    is_run: bool,
    first_bytes: [bool; 256],
}

enum Matcher {
    Plain(meta::Regex),
    /// Compiled as `pattern|`, which always matches at the place asked, so that a miss never scans ahead.
    Backtracking(fancy_regex::Regex),
}

impl Pattern {
    /// Compiles `source`, or says what is wrong with it. One that `is_tested` already is left until it is used.
    pub fn new(source: &str, is_tested: bool) -> Result<Self, String> {
        let pattern =
            Self { source: source.into(), parsed: OnceLock::new(), rough: OnceLock::new(), engine: OnceLock::new() };
        if is_tested {
            return Ok(pattern);
        }
        if !pattern.parsed().is_plain {
            fancy_regex::Regex::new(&translate(source, Looks::Kept)).map_err(|error| error.to_string())?;
        }
        pattern.engine().map_err(String::clone)?;
        Ok(pattern)
    }

    fn parsed(&self) -> &ParsedPattern {
        self.parsed.get_or_init(|| {
            let without_look_around = translate(&self.source, Looks::Dropped);
            let outline = regex_syntax::parse(&without_look_around).ok();
            let may_look_around = ["(?=", "(?!", "(?<"].iter().any(|opening| self.source.contains(opening));
            let is_plain =
                outline.is_some() && (!may_look_around || without_look_around == translate(&self.source, Looks::Kept));
            let mut first_bytes = [outline.is_none(); 256];
            if let Some(hir) = &outline {
                mark_first_bytes(hir, &mut first_bytes);
            }
            let is_run = is_plain && outline.as_ref().is_some_and(is_ascii_run);
            ParsedPattern { outline, is_plain, is_run, first_bytes }
        })
    }

    fn rough(&self) -> Option<&Rough> {
        self.rough.get_or_init(|| Rough::new(self.parsed().outline.as_ref()?)).as_ref()
    }

    fn engine(&self) -> Result<&Matcher, &String> {
        let compile = || match self.parsed() {
            ParsedPattern { outline: Some(hir), is_plain: true, .. } => {
                // Searches are anchored and short, so the engines that are slow to build would never pay.
                let config = meta::Config::new().auto_prefilter(false).dfa(false).onepass(false);
                let regex = meta::Builder::new().configure(config).build_from_hir(hir);
                regex.map(Matcher::Plain).map_err(|error| error.to_string())
            }
            _ => {
                let regex = fancy_regex::Regex::new(&format!("(?:{})|", translate(&self.source, Looks::Kept)));
                regex.map(Matcher::Backtracking).map_err(|error| error.to_string())
            }
        };
        self.engine.get_or_init(compile).as_ref()
    }

    pub fn may_start_with(&self, byte: u8) -> bool {
        self.parsed().first_bytes[usize::from(byte)]
    }

    pub fn may_be_empty(&self) -> bool {
        let ParsedPattern { outline, is_plain, .. } = self.parsed();
        let may_be_short = *is_plain && outline.as_ref().is_some_and(|hir| hir.properties().minimum_len() == Some(0));
        may_be_short && matches!(self.engine(), Ok(Matcher::Plain(regex)) if regex.is_match(""))
    }

    /// The end of a non-empty match that starts at `at`.
    #[inline]
    pub fn end(&self, text: &str, at: usize) -> Option<usize> {
        let parsed = self.parsed();
        if parsed.first_bytes[usize::from(*text.as_bytes().get(at)?)] { self.search(parsed, text, at) } else { None }
    }

    fn search(&self, parsed: &ParsedPattern, text: &str, at: usize) -> Option<usize> {
        if parsed.is_run {
            let is_member = |byte: &&u8| parsed.first_bytes[usize::from(**byte)];
            return Some(at + text.as_bytes()[at..].iter().take_while(is_member).count());
        }
        let end = match self.rough().and_then(|rough| rough.scan(text, at)) {
            Some(found) if found.end.is_none() || (found.is_exact && parsed.is_plain) => found.end?,
            _ => match self.engine().ok()? {
                Matcher::Plain(regex) => {
                    regex.search_half(&Input::new(text).range(at..).anchored(Anchored::Yes))?.offset()
                }
                Matcher::Backtracking(regex) => regex.find_from_pos(text, at).ok()??.end(),
            },
        };
        (end > at).then_some(end)
    }

    /// `template` with `$1` and the like filled from the match at `at`.
    pub fn expand(&self, text: &str, at: usize, template: &str) -> String {
        if !template.contains('$') {
            return template.into();
        }
        let mut expanded = String::new();
        match self.engine() {
            Ok(Matcher::Plain(regex)) => {
                let mut captures = regex.create_captures();
                regex.search_captures(&Input::new(text).range(at..).anchored(Anchored::Yes), &mut captures);
                captures.interpolate_string_into(text, template, &mut expanded);
            }
            Ok(Matcher::Backtracking(regex)) => {
                if let Ok(Some(captures)) = regex.captures_from_pos(text, at) {
                    captures.expand(template, &mut expanded);
                }
            }
            Err(_) => {}
        }
        expanded
    }

    /// The whole expression, with each look-around as a group whose name starts with one of [`LOOKS`]' names.
    pub(super) fn expression(&self) -> Option<Cow<'_, Hir>> {
        match self.parsed() {
            ParsedPattern { outline: Some(hir), is_plain: true, .. } => Some(Cow::Borrowed(hir)),
            _ => regex_syntax::parse(&translate(&self.source, Looks::Named)).ok().map(Cow::Owned),
        }
    }

    /// A short text that the pattern is likely to match, and whether it is the only one.
    pub fn example(&self) -> Option<(String, bool)> {
        let hir = self.parsed().outline.as_ref()?;
        let mut text = String::new();
        write_example(hir, &mut text);
        Some((text, hir.properties().is_literal()))
    }
}

/// Rewrites what Python's syntax and Rust's read differently.
fn translate(source: &str, looks: Looks) -> String {
    let mut out = String::new();
    let (mut depth, mut dropped_from) = (0usize, None);
    let mut class_start = None;
    let mut chars = source.char_indices();
    while let Some((index, c)) = chars.next() {
        let rest = &source[index..];
        match (c, class_start) {
            ('\\', _) => match chars.next().map(|(_, escaped)| escaped) {
                Some('Z') => out += r"\z",
                Some('0') => out += r"\x00",
                Some('b') if class_start.is_some() => out += r"\x08",
                Some(escaped @ ('<' | '>')) => out.push(escaped),
                Some(escaped) if !escaped.is_ascii() => out.push(escaped),
                Some(escaped @ ('x' | 'p' | 'P')) if rest[2..].starts_with('{') => {
                    out.extend(['\\', escaped]);
                    out.extend(chars.by_ref().map(|(_, c)| c).take_while(|&c| c != '}').chain(['}']));
                }
                escaped => out.extend(['\\'].into_iter().chain(escaped)),
            },
            (']', Some(start)) if index > start => {
                class_start = None;
                out.push(c);
            }
            ('[' | ']' | '&' | '~' | ' ' | '#', Some(_)) => out.extend(['\\', c]),
            ('[', None) => {
                class_start = Some(index + if rest.starts_with("[^") { 2 } else { 1 });
                out.push(c);
            }
            ('{', None) if rest.starts_with("{,") => out += "{0",
            ('{', None) if !rest[1..].starts_with(|c: char| c.is_ascii_digit()) => out += r"\{",
            ('(', None) => {
                let look = LOOKS.iter().find(|(opening, _)| rest.starts_with(opening));
                if look.is_some() && looks == Looks::Dropped && dropped_from.is_none() {
                    dropped_from = Some((depth, out.len()));
                }
                depth += 1;
                out.push(c);
                if let Some((opening, name)) = look.filter(|_| looks == Looks::Named) {
                    chars.nth(opening.len() - 2);
                    out += &format!("?P<{name}{index}>");
                }
            }
            (')', None) => {
                depth = depth.saturating_sub(1);
                out.push(c);
                if let Some((_, length)) = dropped_from.take_if(|(opened_at, _)| *opened_at == depth) {
                    out.truncate(length);
                }
            }
            _ => out.push(c),
        }
    }
    out
}

fn is_ascii_run(hir: &Hir) -> bool {
    let HirKind::Repetition(Repetition { min: 1, max: None, greedy: true, sub }) = hir.kind() else { return false };
    matches!(sub.kind(), HirKind::Class(Class::Unicode(class)) if class.is_ascii())
}

/// Marks the bytes that can start a match of `hir`, and says whether it can match nothing.
fn mark_first_bytes(hir: &Hir, bytes: &mut [bool; 256]) -> bool {
    let lead = |c: char| usize::from(c.encode_utf8(&mut [0; 4]).as_bytes()[0]);
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => return true,
        HirKind::Literal(literal) => literal.0.iter().take(1).for_each(|&byte| bytes[usize::from(byte)] = true),
        HirKind::Class(Class::Unicode(class)) => {
            class.iter().for_each(|range| bytes[lead(range.start())..=lead(range.end())].fill(true));
        }
        HirKind::Class(Class::Bytes(class)) => {
            class.iter().for_each(|range| bytes[usize::from(range.start())..=usize::from(range.end())].fill(true));
        }
        HirKind::Repetition(repetition) => return mark_first_bytes(&repetition.sub, bytes) || repetition.min == 0,
        HirKind::Capture(capture) => return mark_first_bytes(&capture.sub, bytes),
        HirKind::Concat(parts) => return parts.iter().all(|part| mark_first_bytes(part, bytes)),
        HirKind::Alternation(parts) => return parts.iter().filter(|part| mark_first_bytes(part, bytes)).count() > 0,
    }
    false
}

fn write_example(hir: &Hir, text: &mut String) {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => {}
        HirKind::Literal(literal) => *text += &String::from_utf8_lossy(&literal.0),
        HirKind::Class(Class::Unicode(class)) => {
            let holds = |c: &char| class.iter().any(|range| (range.start()..=range.end()).contains(c));
            let first = || class.iter().next().map(|range| range.start());
            text.extend("x0X1aA \n".chars().find(holds).or_else(first));
        }
        HirKind::Class(Class::Bytes(class)) => text.extend(class.iter().next().map(|range| char::from(range.start()))),
        HirKind::Repetition(repetition) => (0..repetition.min).for_each(|_| write_example(&repetition.sub, text)),
        HirKind::Capture(capture) => write_example(&capture.sub, text),
        HirKind::Concat(parts) => parts.iter().for_each(|part| write_example(part, text)),
        HirKind::Alternation(parts) => {
            let shortest = parts.iter().min_by_key(|part| part.properties().minimum_len().unwrap_or(usize::MAX));
            shortest.into_iter().for_each(|part| write_example(part, text));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_only_at_the_place_asked() {
        for source in ["b+", "(?<=a)b+(?!x)"] {
            let pattern = Pattern::new(source, false).unwrap();
            assert_eq!([0, 1, 4].map(|at| pattern.end("abbc", at)), [None, Some(3), None], "{source}");
        }
    }

    #[test]
    fn reads_pythons_syntax() {
        for (source, text) in [(r"[[&]+\Z", "[&"), (r"\<{a{,2}", "<{aa"), ("[]a]+", "]a"), (r"\p{Lu}\/", "É/")] {
            assert_eq!(Pattern::new(source, false).unwrap().end(text, 0), Some(text.len()), "{source}");
        }
    }

    #[test]
    fn the_rough_automaton_never_changes_a_match() {
        let sources = [
            r"\w+",
            r"[^a]+b?",
            r".*?é",
            r"\bé?a\b",
            r"(?i)k+",
            r"[^é]{2}",
            r"(?s).a|b$",
            r"[a\x80-\xe9]+",
            r"\s*.",
            "[a ]+",
        ];
        let letters = ["a", "b", "é", "\u{212a}", " ", "😀", "\n"];
        for source in sources {
            let pattern = Pattern::new(source, true).unwrap();
            let regex = meta::Regex::new(source).unwrap();
            for number in 0..letters.len().pow(4) {
                let text: String =
                    (0..4).map(|place| letters[number / letters.len().pow(place) % letters.len()]).collect();
                for (at, _) in text.char_indices() {
                    let found = regex.search_half(&Input::new(&text).range(at..).anchored(Anchored::Yes));
                    let end = found.map(|found| found.offset()).filter(|&end| end > at);
                    assert_eq!(pattern.end(&text, at), end, "{source} in {text:?} at {at}");
                }
            }
        }
    }

    #[test]
    fn examples_skip_look_around() {
        assert_eq!(Pattern::new(r"(?!0)[a-z]\w*", false).unwrap().example(), Some(("x".into(), false)));
    }
}
