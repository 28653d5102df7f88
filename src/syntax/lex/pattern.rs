//! Regular expressions in Python's syntax, matched at one place. Those with look-around use a backtracking engine.

use regex_automata::{Anchored, Input, meta};
use regex_syntax::hir::{Class, Hir, HirKind};

pub(crate) struct Pattern {
    engine: Matcher,
    /// The expression without its look-around, where that parses: it matches at least what the pattern does.
    outline: Option<Hir>,
    first_bytes: [bool; 256],
}

enum Matcher {
    Plain(meta::Regex),
    /// Compiled as `pattern|`, which always matches at the place asked, so that a miss never scans ahead.
    Backtracking(fancy_regex::Regex),
}

impl Pattern {
    /// Compiles `source`, or says what is wrong with it.
    pub fn new(source: &str) -> Result<Self, String> {
        let full = translate(source, true);
        let (engine, outline) = match regex_syntax::parse(&full) {
            Ok(hir) => {
                // Searches are anchored and short, so the engines that are slow to build would never pay.
                let config = meta::Config::new().auto_prefilter(false).dfa(false).onepass(false);
                let regex = meta::Builder::new().configure(config).build_from_hir(&hir);
                (Matcher::Plain(regex.map_err(|error| error.to_string())?), Some(hir))
            }
            Err(_) => {
                let regex =
                    fancy_regex::Regex::new(&full).and_then(|_| fancy_regex::Regex::new(&format!("(?:{full})|")));
                let outline = regex_syntax::parse(&translate(source, false)).ok();
                (Matcher::Backtracking(regex.map_err(|error| error.to_string())?), outline)
            }
        };
        let mut first_bytes = [outline.is_none(); 256];
        if let Some(hir) = &outline {
            mark_first_bytes(hir, &mut first_bytes);
        }
        Ok(Self { engine, outline, first_bytes })
    }

    pub fn may_start_with(&self, byte: u8) -> bool {
        self.first_bytes[usize::from(byte)]
    }

    pub fn may_be_empty(&self) -> bool {
        matches!(&self.engine, Matcher::Plain(regex) if regex.is_match(""))
    }

    /// The end of a non-empty match that starts at `at`.
    pub fn end(&self, text: &str, at: usize) -> Option<usize> {
        if !self.may_start_with(*text.as_bytes().get(at)?) {
            return None;
        }
        let end = match &self.engine {
            Matcher::Plain(regex) => regex.search_half(&Input::new(text).range(at..).anchored(Anchored::Yes))?.offset(),
            Matcher::Backtracking(regex) => regex.find_from_pos(text, at).ok()??.end(),
        };
        (end > at).then_some(end)
    }

    /// `template` with `$1` and the like filled from the match at `at`.
    pub fn expand(&self, text: &str, at: usize, template: &str) -> String {
        let mut expanded = String::new();
        match &self.engine {
            Matcher::Plain(regex) => {
                let mut captures = regex.create_captures();
                regex.search_captures(&Input::new(text).range(at..).anchored(Anchored::Yes), &mut captures);
                captures.interpolate_string_into(text, template, &mut expanded);
            }
            Matcher::Backtracking(regex) => {
                if let Ok(Some(captures)) = regex.captures_from_pos(text, at) {
                    captures.expand(template, &mut expanded);
                }
            }
        }
        expanded
    }

    /// A short text that the pattern is likely to match, and whether it is the only one.
    pub fn example(&self) -> Option<(String, bool)> {
        let hir = self.outline.as_ref()?;
        let mut text = String::new();
        write_example(hir, &mut text);
        Some((text, hir.properties().is_literal()))
    }
}

/// Rewrites what Python's syntax and Rust's read differently, with or without the look-around groups.
fn translate(source: &str, keep_look_around: bool) -> String {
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
                let looks = ["(?=", "(?!", "(?<=", "(?<!"].iter().any(|opening| rest.starts_with(opening));
                if looks && !keep_look_around && dropped_from.is_none() {
                    dropped_from = Some((depth, out.len()));
                }
                depth += 1;
                out.push(c);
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
            let pattern = Pattern::new(source).unwrap();
            assert_eq!([0, 1, 4].map(|at| pattern.end("abbc", at)), [None, Some(3), None], "{source}");
        }
    }

    #[test]
    fn reads_pythons_syntax() {
        for (source, text) in [(r"[[&]+\Z", "[&"), (r"\<{a{,2}", "<{aa"), ("[]a]+", "]a"), (r"\p{Lu}\/", "É/")] {
            assert_eq!(Pattern::new(source).unwrap().end(text, 0), Some(text.len()), "{source}");
        }
    }

    #[test]
    fn examples_skip_look_around() {
        assert_eq!(Pattern::new(r"(?!0)[a-z]\w*").unwrap().example(), Some(("x".into(), false)));
    }
}
