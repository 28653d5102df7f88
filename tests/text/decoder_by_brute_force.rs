//! Masks against the recogniser: on all short texts of small grammars, and on random walks in the built-in languages.

use crate::decoder::bytes_and;
use crate::support::{builtin, lark, load};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use spackle::{Decoder, DecoderOptions, Language, Options, Task, Vocabulary};
use std::collections::BTreeSet;

/// Small grammars in each notation, with their letters and the length up to which all texts are listed.
fn small_languages() -> Vec<(Language, &'static str, usize)> {
    let source = |file, text| Language::from_source(file, text).unwrap();
    let plain = |grammar, more: &str| {
        load(&[
            ("a.toml", &format!("version = 2\ngrammar = \"a.lark\"\n[lexer]\ncontextual = false\n{more}")),
            ("a.lark", grammar),
        ])
        .unwrap()
    };
    let blocks = "start: line*\nline: \"a\" _NL | \":\" _NL _INDENT line+ _DEDENT\n_NL: /\\n/\n%declare _INDENT _DEDENT\n%ignore \" \"\n%ignore /#.*/";
    let modes = "lexer grammar L; A: 'a'; Q: '\"' -> more, pushMode(S); W: ' ' -> skip; P: '(' -> pushMode(P1);
        mode S; E: '\"' -> popMode; T: . -> more; mode P1; B: 'a'+; C: -> skip, popMode;";
    let parser = "parser grammar P; options { tokenVocab = L; } s: (A | E E | P B?)* EOF;";
    let cfg = |text| Language::from_cfg(text).unwrap();
    vec![
        (plain("start: \"(\" start* \")\" | N\nN: /a+/\n%ignore \" \"", ""), "()a ", 7),
        (plain("start: \"ab\" N | N \"b\"\nN: /[ab]+/\n%ignore \" \"", ""), "ab ", 7),
        (plain("start: (N | \".\" \".\" | \"e\")+\nN: /1+(\\.1+)?(e1)?/\n%ignore \" \"", ""), "1.e ", 6),
        (plain("start: (A \"b\" | B | \"c\")+\nA.2: /a(?=bc)/\nB: /(?<!c)[ab]+/\n%ignore \" \"", ""), "abc ", 6),
        (
            plain(
                "start: (N | N \"(\" \")\")+\nN: /a+/\n%ignore \" \"",
                "tight = [[\"N\", \"(\"]]\nspaced = [[\")\", \"N\"]]",
            ),
            "a() ",
            7,
        ),
        (plain(blocks, ""), "a:\n #", 6),
        (lark("start: A B | B \"=\" A\nA: /a+/\nB: /[ab]+/ | \"==\"\n%ignore \" \""), "ab= ", 6),
        (lark("start: Q+ \"b\"\nQ: /([ac])b*\\1/"), "abc", 6),
        (Language::from_files("P.g4", [("P.g4", parser), ("L.g4", modes)]).unwrap(), "a\"( ", 6),
        (source("a.gbnf", "root ::= \"é\" root \"b\" | [aé]?"), "aéb", 7),
        (source("a.abnf", "s = *(\"(\" s \")\") [\"a\"]\n"), "()a", 8),
        (cfg("S -> ( S ) | xy | S S"), "()xy ", 6),
        (cfg("S -> a ab | ab b | a b b"), "ab ", 7),
        (builtin("anbncn"), "abc", 9),
        (cfg("S -> a | a S | b S").and(&cfg("S -> a a").complement().unwrap()).unwrap(), "ab ", 6),
        (source("a.gbnf", "root ::= \"a\"+").or(&lark("start: \"[\" \"a\"* \"]\"\n%ignore \" \"")).unwrap(), "a[] ", 6),
    ]
}

fn texts_of(letters: &str, longest: usize) -> Vec<String> {
    let mut texts = vec![String::new()];
    for done in 0.. {
        let Some(text) = texts.get(done).filter(|text| text.chars().count() < longest).cloned() else { break };
        texts.extend(letters.chars().map(|letter| format!("{text}{letter}")));
    }
    texts
}

fn allowed(decoder: &mut Decoder) -> Vec<u32> {
    let (mut unmasked, mask) = (decoder.clone(), decoder.mask().unwrap_or_default());
    let tokens = 0..decoder.vocabulary().size() as u32;
    let allows = |token: &u32| mask.get(*token as usize / 32).is_some_and(|word| word >> (token % 32) & 1 == 1);
    let allowed: Vec<u32> = tokens.clone().filter(allows).collect();
    assert_eq!(allowed, tokens.filter(|&token| unmasked.allows(token).unwrap()).collect::<Vec<_>>(), "{decoder:?}");
    allowed
}

fn is_valid(language: &Language, parts: &[&[u8]]) -> bool {
    str::from_utf8(&parts.concat()).is_ok_and(|text| language.is_valid(text))
}

#[test]
fn masks_agree_with_all_short_texts() {
    let rng = &mut Pcg64::seed_from_u64(1);
    for (language, letters, longest) in small_languages() {
        let sentences: Vec<String> =
            texts_of(letters, longest).into_iter().filter(|text| language.is_valid(text)).collect();
        let mut pieces: BTreeSet<Vec<u8>> = texts_of(letters, 3).into_iter().map(String::into_bytes).collect();
        pieces.extend(letters.bytes().map(|byte| vec![byte]));
        let vocabulary = Vocabulary::new(&pieces, [0]).unwrap();
        for round in 0..30 {
            let sentence = sentences.choose(rng).unwrap();
            let mut cuts = [0; 2].map(|_| sentence.floor_char_boundary(rng.random_range(0..=sentence.len())));
            cuts.sort_unstable();
            let (prefix, suffix) = (&sentence[..cuts[0]], if round % 2 == 0 { "" } else { &sentence[cuts[1]..] });
            let middles = sentences.iter().filter_map(|sentence| sentence.strip_prefix(prefix)?.strip_suffix(suffix));
            let middles: Vec<&str> = middles.collect();
            let mut decoder =
                language.decoder(&vocabulary, &DecoderOptions::new().prefix(prefix).suffix(suffix)).unwrap();
            for _ in 0..4 {
                let (allowed, text) = (allowed(&mut decoder), decoder.text().to_vec());
                let place = format!("{}: {prefix:?} {decoder:?} {suffix:?}", language.source());
                assert_eq!(
                    allowed.contains(&0),
                    is_valid(&language, &[prefix.as_bytes(), &text, suffix.as_bytes()]),
                    "{place}"
                );
                let is_exact = decoder.notes().is_empty();
                let mut shown = Vec::new();
                for (token, piece) in (0..).zip(&pieces).skip(1) {
                    let start = [&text[..], piece].concat();
                    if middles.iter().any(|middle| middle.as_bytes().starts_with(&start)) {
                        assert!(allowed.contains(&token), "{place} refuses {piece:?}");
                        shown.push(token);
                    } else if is_exact && allowed.contains(&token) {
                        let mut fork = decoder.clone();
                        fork.push(token).unwrap();
                        let closing =
                            fork.closing().unwrap_or_else(|error| panic!("{place} allows {piece:?}: {error}"));
                        assert!(
                            is_valid(&language, &[prefix.as_bytes(), &start, &closing, suffix.as_bytes()]),
                            "{place}"
                        );
                    }
                }
                let Some(&token) = shown.choose(rng) else { break };
                decoder.push(token).unwrap();
            }
        }
    }
}

/// The built-in languages with a lexer, two under a schema, and some that have none.
fn real_languages() -> Vec<Language> {
    let mut languages: Vec<_> =
        ["json", "jsonc", "python", "c", "excel", "powerfx", "arithmetic", "dyck3"].map(builtin).into();
    #[cfg(feature = "schema")]
    {
        let schema = r#"{"type": "object", "required": ["if", "x"], "properties": {"if": {"enum": ["true", 10]},
            "x": {"type": "array", "minItems": 2, "items": {"type": "string", "pattern": "^x", "maxLength": 4}}}}"#;
        let schema = spackle::Schema::from_json(schema).unwrap();
        languages.extend(["json", "jsonc"].map(|name| builtin(name).with_schema(&schema).unwrap()));
    }
    languages
}

const WORDS: [&str; 24] = [
    "\n    ", "):\n", "\":", "\", \"", "]}", "[[", " if", "def ", "true", "SUM(", "int ", "();", "f'{", "'''", "/*",
    "*/", " (", "é", "\n\n", " =", "10", "x\"", "{\"", "))",
];

#[test]
fn every_token_of_a_sentence_is_allowed() {
    let (rng, vocabulary) = (&mut Pcg64::seed_from_u64(2), bytes_and(&WORDS));
    for language in real_languages() {
        for sentence in language.sample("§", Task::Complete, &Options::new().gap("§").top(8).seed(3)).unwrap().results
        {
            let (text, mut decoder) = (sentence.text, language.decoder(&vocabulary, &DecoderOptions::new()).unwrap());
            while let rest @ [_, ..] = &text.as_bytes()[decoder.text().len()..] {
                let fitting: Vec<u32> = (2..vocabulary.size() as u32)
                    .filter(|&token| rest.starts_with(vocabulary.piece(token).unwrap()))
                    .collect();
                let allowed = allowed(&mut decoder);
                assert!(fitting.iter().all(|token| allowed.contains(token)), "{decoder:?} in {text:?}");
                assert_eq!(allowed.contains(&0), is_valid(&language, &[decoder.text()]), "{decoder:?}");
                decoder.push(*fitting.choose(rng).unwrap()).unwrap();
            }
            assert!(decoder.may_end().unwrap(), "{decoder:?}");
        }
    }
}

#[test]
fn a_random_model_is_closed_within_its_budget() {
    let (rng, vocabulary) = (&mut Pcg64::seed_from_u64(4), bytes_and(&WORDS));
    for language in real_languages().into_iter().chain([builtin("anbncn")]) {
        let sentences = language
            .sample("§", Task::Complete, &Options::new().gap("§").top(6).seed(5).max_length(12))
            .unwrap()
            .results;
        for (round, sentence) in sentences.iter().map(|sentence| &sentence.text).enumerate() {
            let mut cuts = [0; 2].map(|_| sentence.floor_char_boundary(rng.random_range(0..=sentence.len())));
            cuts.sort_unstable();
            let (prefix, suffix) = (&sentence[..cuts[0]], if round % 2 == 0 { "" } else { &sentence[cuts[1]..] });
            let budget = sentence.len() + 20;
            let options = DecoderOptions::new().prefix(prefix).suffix(suffix).max_tokens(budget);
            let mut decoder = language.decoder(&vocabulary, &options).unwrap();
            while !decoder.is_finished() {
                let mask = decoder.mask().unwrap_or_else(|error| panic!("{prefix:?} {decoder:?} {suffix:?}: {error}"));
                let allowed =
                    (1..vocabulary.size() as u32).filter(|token| mask[*token as usize / 32] >> (token % 32) & 1 == 1);
                decoder.push(allowed.collect::<Vec<_>>().choose(rng).copied().unwrap_or(0)).unwrap();
            }
            assert!(decoder.tokens().len() <= budget + 1, "{decoder:?}");
            assert!(
                is_valid(&language, &[prefix.as_bytes(), decoder.text(), suffix.as_bytes()]),
                "{prefix:?} {decoder:?} {suffix:?}"
            );
        }
    }
}
