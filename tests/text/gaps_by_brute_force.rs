//! Gaps under small lexers, against every short text.

use crate::support::*;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use spackle::{Language, NextState, Options, Viability};

const GAP: &str = "§";
const TEMPLATES: usize = 400;

/// Every valid text of up to `longest` of `letters`.
fn sentences(language: &Language, letters: &str, longest: usize) -> Vec<String> {
    let (mut all, mut layer) = (Vec::new(), vec![String::new()]);
    for _ in 0..longest {
        layer = layer.iter().flat_map(|text| letters.chars().map(move |c| format!("{text}{c}"))).collect();
        all.extend(layer.iter().filter(|text| language.is_valid(text)).cloned());
    }
    all
}

fn fits(template: &str, text: &str) -> bool {
    let pieces: Vec<&str> = template.split(GAP).collect();
    let inner = text.strip_prefix(pieces[0]).and_then(|rest| rest.strip_suffix(pieces[pieces.len() - 1]));
    let middle = &pieces[1..pieces.len() - 1];
    inner.and_then(|inner| middle.iter().try_fold(inner, |rest, piece| Some(rest.split_once(piece)?.1))).is_some()
}

/// Half are cut from a sentence, and half are noise.
fn template(sentences: &[String], letters: &[char], random: &mut Pcg64) -> String {
    let mut characters: Vec<char> = match random.random_bool(0.5) {
        true => sentences.choose(random).unwrap().chars().collect(),
        false => (0..random.random_range(0..6)).map(|_| *letters.choose(random).unwrap()).collect(),
    };
    for _ in 0..random.random_range(1..=2) {
        let start = random.random_range(0..=characters.len());
        let end = characters.len().min(start + random.random_range(0..3));
        characters.splice(start..end, GAP.chars());
    }
    characters.into_iter().collect()
}

/// No answer is wrong, and at most `most_unknown` of the templates get none.
fn assert_exact(language: &Language, letters: &str, longest: usize, most_unknown: usize) {
    let sentences = sentences(language, letters, longest);
    let letters: Vec<char> = letters.chars().collect();
    let (mut random, options) = (Pcg64::seed_from_u64(0), Options::new().gap(GAP).top(3));
    let (mut unknown, mut dead) = (Vec::new(), 0);
    for _ in 0..TEMPLATES {
        let template = template(&sentences, &letters, &mut random);
        let witness = sentences.iter().find(|text| fits(&template, text));
        let answer = language.complete(&template, &options).unwrap();
        for result in &answer.results {
            assert!(language.is_valid(&result.text) && fits(&template, &result.text), "{template:?}: {result:?}");
            assert_eq!(patched(&template, &result.edits), result.text);
        }
        let is_dead = answer.results.is_empty() && answer.exhaustive;
        assert!(!is_dead || witness.is_none(), "{template:?} is called dead, but {witness:?} fits");
        match language.viable(&template, &options).unwrap() {
            Viability::Viable => assert!(!is_dead, "{template:?}"),
            Viability::Dead => assert!(witness.is_none() && answer.results.is_empty(), "{template:?}"),
            _ => {}
        }
        dead += usize::from(is_dead);
        unknown.extend((answer.results.is_empty() && !is_dead).then(|| template.clone()));

        let (before, after) = template.split_once(GAP).unwrap();
        if !after.contains(GAP) {
            let text = [before, after].concat();
            let next = language.next(&text, before.len(), &Options::new()).unwrap();
            assert_eq!(next.state == NextState::Finished, language.is_valid(&text), "{template:?}");
            assert!(next.state != NextState::Dead || witness.is_none(), "{template:?}");
            for ending in next.endings {
                let finished = format!("{before}{ending}{GAP}{after}");
                assert_ne!(language.viable(&finished, &options).unwrap(), Viability::Dead, "{finished:?}");
            }
        }
    }
    assert!(dead > 0 && unknown.len() <= most_unknown, "{dead} dead; no answer for {unknown:?}");
}

#[test]
fn json() {
    assert_exact(&builtin("json"), "[]\",1\\ ", 6, 0);
}

#[test]
fn keywords_names_and_comments() {
    let grammar = r#"start: item+
item: "ab" NAME ";" | NAME "=" NAME | "(" start ")"
NAME: /[ab]+/
%ignore " "
%ignore /#[^;]*;/
"#;
    assert_exact(&lark(grammar), "ab ;=#(", 6, 4);
}

#[test]
fn characters_of_several_bytes_and_look_around() {
    let grammar = r#"start: (WORD | SIGN MARK)+
WORD: /é+(?!a)/
SIGN: /(?<!é)a/
MARK: /😀a?\b|a/
%ignore " "
"#;
    assert_exact(&lark(grammar), "éa😀 ", 7, 8);
}

#[test]
fn indentation() {
    let grammar = r#"start: line+
line: value _NEWLINE | "a" ":" _NEWLINE _INDENT line+ _DEDENT
value: "a" | "(" value* ")"
_NEWLINE: "\n"
%declare _INDENT _DEDENT
%ignore " "
"#;
    assert_exact(&lark(grammar), "a: \n)(", 7, 0);
}

#[test]
fn python() {
    assert_exact(&builtin("python"), "f'{}#\n ", 5, 4);
}

#[test]
fn the_modes_of_an_antlr_lexer() {
    let lexer = "lexer grammar L;
OPEN : '{' -> pushMode(Tag) ;  TEXT : ~[{]+ ;
mode Tag;
CLOSE : '}' -> popMode ;  NAME : [a]+ ;  SPACE : ' ' -> skip ;  QUOTE : '\"' -> more, pushMode(Quoted) ;
mode Quoted;
STRING : '\"' -> popMode ;  ANY : . -> more ;
";
    let parser = "parser grammar P;\noptions { tokenVocab = L; }\ntext : (TEXT | OPEN NAME STRING* CLOSE)+ EOF ;\n";
    assert_exact(&load(&[("P.g4", parser), ("L.g4", lexer)]).unwrap(), "{}a \"", 7, 12);
}

#[test]
fn a_grammar_of_characters() {
    let language = Language::from_source("test.gbnf", r#"root ::= [a-b]+ | "(" root ("," root)* ")""#).unwrap();
    assert_exact(&language, "ab(),", 7, 0);
}
