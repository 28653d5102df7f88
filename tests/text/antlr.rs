//! Grammars in ANTLR's notation.

use crate::support::*;
use spackle::{Error, Language, Options};

fn g4(rules: &str) -> Language {
    Language::from_source("T.g4", &format!("grammar T;\n{rules}")).unwrap_or_else(|error| panic!("{error}"))
}

fn fault(rules: &str) -> (String, String) {
    let source = format!("grammar T;\n{rules}");
    let Err(Error::Grammar(errors)) = Language::from_source("T.g4", &source) else { panic!("{rules} loaded") };
    let first = &errors.diagnostics[0];
    (source[first.span.clone()].into(), first.message.clone())
}

const QUERIES: &str = r"
options { caseInsensitive = true; }
script : query (';' query)* EOF ;
query  : SELECT columns+=value (',' columns+=value)* FROM table=ID (WHERE value)? # Selection ;
value  : <assoc=right> value '^' value | '-' value | value ('+' | '=') value | '(' value ')' | ID | NUMBER | TEXT ;
SELECT : 'SELECT' ;  FROM : 'FROM' ;  WHERE : 'WHERE' ;
ID     : [a-z] [a-z0-9]* ;
NUMBER : '0'..'9'+ ;
TEXT   : '\'' (~'\'' | '\'\'')* '\'' ;
SPACE  : ([ \r\n]+ | '--' ~[\n]*) -> channel(HIDDEN) ;
";

#[test]
fn a_combined_grammar_checks_and_repairs() {
    let queries = g4(QUERIES);
    assert_validity(
        &queries,
        &["SELECT a, -b ^ 2 + 1 from T where c = 'it''s' -- why", "select a from t; select (1) from u"],
        &["select from t", "select from from t", "select a from t;", "select a from t ?"],
    );
    assert_first(
        &queries,
        &[("select (a + 1 from t", "select (a + 1) from t"), ("select 'a from t", "select 'a' from t")],
    );
    assert!(queries.lint().is_empty(), "{:?}", queries.lint());
    assert_validity(&queries.with_start("value").unwrap(), &["1 + a"], &["select a from t"]);
}

#[test]
fn a_new_keyword_is_in_the_authors_case() {
    assert_first(
        &g4(QUERIES),
        &[
            ("SELECT a FORM t", "SELECT a FROM t"),
            ("select a form t", "select a from t"),
            ("Select a t", "Select a From t"),
            ("selct a from t", "select a from t"),
        ],
    );
    let by_letters = g4("s : IF ID THEN ID EOF ; IF : I F ; THEN : [tT] [hH] ('e' | 'E') [nN] ; ID : [a-z] ;
        fragment I : [iI] ; fragment F : [fF] ; WS : ' ' -> skip ;");
    assert_first(&by_letters, &[("if a b", "if a then b"), ("IF a b", "IF a THEN b")]);
}

#[test]
fn the_longest_match_wins_then_the_first_rule_and_the_parser_has_no_say() {
    let language = g4("s : ID EOF | 'if' INT '.' EOF | LATE EOF ; ID : [a-z]+ ; INT : [0-9]+ ; LATE : 'x' | '#' ;
        FLOAT : [0-9]+ '.' ; WS : ' ' -> skip ;");
    assert_validity(&language, &["iffy", "if 1 .", "#"], &["if", "if 1."]);
    assert_validity(&g4("s : A EOF ; A : 'a' | 'ab' | 'abc'? 'd' ;"), &["a", "ab", "abcd"], &["abc"]);
}

#[test]
fn lazy_loops_stop_early_and_rules_may_recurse() {
    let lazy = g4("s : TEXT '>>'? EOF ; TEXT : '<<' .*? '>>' ;");
    assert_validity(&lazy, &["<<a>>", "<<a>>>>"], &["<<a>>b>>", "<<a"]);
    assert_validity(&g4("s : A EOF ; A : 'x' .*? ('a' | 'ab') ;"), &["xza"], &["xzab"]);
    let nested =
        g4("s : 'a'* EOF ; NOTE : '/*' (NOTE | .)*? '*/' -> skip ; LINE : '#' ~'\\n'* ('\\n' | EOF) -> skip ;");
    assert_validity(
        &nested,
        &["a/* /* b */ c */a#d", &format!("{}{}", "/*".repeat(50), "*/".repeat(50))],
        &["/* b */ c */"],
    );
}

#[test]
fn sets_take_escapes_properties_and_complements() {
    let language =
        g4(r"s : A B C EOF ; A : [\p{Lu}\-\]] ; B : '\u{1F600}' | [\u00e0-\u00ff] ; C : ~([\P{Nd}] | '0') ;");
    assert_validity(&language, &["Ж😀1", "-é٣", "]à9"], &["ж😀1", "A😀0", "A😀x"]);
    assert_validity(&g4("s : ~(A | 'b') . EOF ; A : 'a' ; C : [c-d] ;"), &["ca", "db"], &["ac", "bc", "c"]);
}

const TEMPLATE_LEXER: &str = r#"lexer grammar L;
import Names;
tokens { STRING }
channels { NOTES }
OPEN  : '{' -> pushMode(DEFAULT_MODE) ;
CLOSE : '}' -> popMode ;
QUOTE : '"' -> pushMode(TEXT) ;
RAW   : '`' -> more, mode(IN_RAW) ;
NOTE  : '(*' -> skip, pushMode(IN_NOTE) ;
WS    : ' ' -> channel(NOTES) ;
mode TEXT;
SPLICE : '${' -> pushMode(DEFAULT_MODE) ;
END    : '"' -> type(QUOTE), popMode ;
WORDS  : ~["$]+ ;
mode IN_RAW;
RAW_END  : '`' -> type(STRING), mode(DEFAULT_MODE) ;
RAW_PART : . -> more ;
mode IN_NOTE;
INNER     : '(*' -> skip, pushMode(IN_NOTE) ;
NOTE_END  : '*)' -> skip, popMode ;
NOTE_PART : . -> skip ;
"#;

const TEMPLATE_PARSER: &str = "parser grammar P;
options { tokenVocab = L; }
value : NAME | STRING | '{' value* '}' | QUOTE (WORDS | '${' value '}')* QUOTE | '!' STRING ;
file : value EOF ;
";

#[test]
fn a_split_grammar_has_modes_commands_and_imports() {
    let names = "lexer grammar Names; NAME : [a-z]+ ; BANG : '!' ; WS : 'never' ;";
    let language = load(&[("P.g4", TEMPLATE_PARSER), ("L.g4", TEMPLATE_LEXER), ("Names.g4", names)]).unwrap();
    assert_validity(
        &language,
        &[r#"{ "a ${ {b "c${d}"} } }" `"{` never }"#, "(* a (* } *) \" *) b", r#""_""#],
        &[r#""a ${b""#, "`a", "(* (* *) b", "a b"],
    );
    assert_first(&language, &[(r#""a ${b"#, r#""a ${b}""#), ("{ (* } *) a", "{ (* } *) a }")]);
    assert_eq!(texts(&language.complete("! _", &Options::new()).unwrap()), ["! ``"]);
    let error = load(&[("P.g4", TEMPLATE_PARSER), ("L.g4", "lexer grammar L;\nA : 'a' -> jump ;")]).unwrap_err();
    assert!(error.to_string().contains("L.g4:2:12"), "{error}");
    assert!(load(&[("P.g4", TEMPLATE_PARSER)]).unwrap_err().to_string().contains("L.g4"));
}

#[test]
fn eof_matches_anywhere_at_the_end_and_nowhere_else() {
    let lines = g4("line : 'a' end 'b'? ; end : ';' | EOF ; file : line+ EOF EOF ;");
    assert_validity(&lines, &["a", "a;a", "a;ba;"], &["aa", "ab", ""]);
    assert_eq!(lines.parse("a;a", &Options::new()).unwrap().trees.len(), 1);
    assert!(lines.lint().is_empty(), "{:?}", lines.lint());
}

#[test]
fn code_is_passed_over() {
    let language = g4(r#"@header { import a.*; /* } */ } @parser::members { char c = '}'; String s = "{"; }
        s[int[] n] returns [int v] locals [int i] @init { if (x) { y(); } } : {p()}?<fail={"no"}> t[1] {$v = 1;} EOF ;
        catch [Error e] { } finally { }
        t[int n] : A ; A : {q()}? 'a' {r();} ;"#);
    assert_validity(&language, &["a"], &["aa"]);
}

#[test]
fn faults_have_their_places() {
    for (rules, place, cause) in [
        ("s : iten ; item : 'a' ;", "iten", "not defined"),
        ("s : 'a'\nt : 'b' ;", ":", "expected `;`"),
        ("s : A ; A : B? A 'a' ; fragment B : 'b' ;", "A", "left-recursive"),
        ("s : A ; A : 'a' -> pushMode(M) ;", "M", "not defined"),
        ("s : A ; A : ~'ab' ;", "~", "single characters"),
        (r"s : A ; A : [\p{Nope}] ;", r"[\p{Nope}]", "Unicode property"),
        ("s : A ; A : 'a ;", "'", "never closed"),
        ("s : 'a' { ;", "{", "never closed"),
        ("s : 'a' ; s : 'b' ;", "s", "twice"),
    ] {
        let found = fault(rules);
        assert!(found.0 == place && found.1.contains(cause), "{rules}: {found:?}");
    }
}

#[test]
fn loops_that_match_nothing_end() {
    let language = g4("s : A* EOF ; A : ('a'?)* 'b' ; E : -> skip, pushMode(DEFAULT_MODE) ;");
    assert_validity(&language, &["aabb"], &["c"]);
}

#[test]
fn a_long_chain_of_operators_and_many_keywords_are_read() {
    assert!(g4(QUERIES).is_valid(&format!("select {}1 from t", "-a + ".repeat(20_000))));
    let keywords: String = (0..1_000).map(|n| format!("K{n} : 'word{n}' ;\n")).collect();
    let language = g4(&format!("s : '(' (~('(' | ')'))+ ')' EOF ; {keywords} WS : ' ' -> skip ;"));
    assert_first(&language, &[("(word999 word300", "(word999 word300)")]);
}
