//! A grammar without a model is ranked by the roles of its tokens, and by what the text itself does.

use crate::support::*;
use spackle::{Language, Options, Trainer};

const WORDS: &str = "NAME: /[a-z_]+/\nNUMBER: /[0-9]+/\nSTRING: /\"[^\"]*\"/\n%ignore /\\s+/";

fn filters() -> Language {
    lark(&format!(
        r#"start: value
value: atom (("||" | "&&" | "==" | "<" | "+") atom)*
atom: NAME | NUMBER | STRING | "[" (value ("," value)*)? "]" | "(" value ")"
{WORDS}"#
    ))
}

#[test]
fn signs_get_the_roles_that_they_have_in_other_languages() {
    assert_first(
        &filters(),
        &[("[1, 2 3]", "[1, 2, 3]"), ("name = \"bob\"", "name == \"bob\""), ("(a + b", "(a + b)")],
    );
    let queries = lark(&format!(
        r#"start: "SELECT" column ("," column)* "FROM" NAME ("WHERE" NAME "=" NUMBER)?
column: NAME | WORD | "*"
WORD: /[A-Z]+/
{WORDS}"#
    ));
    assert_first(&queries, &[("SELECT a, b, FROM t", "SELECT a, b FROM t"), ("SELECT a FORM t", "SELECT a FROM t")]);
}

/// A language of words, many of which may also be names.
fn orders() -> Language {
    let grammar = r#"grammar Orders;
options { caseInsensitive = true; }
start: note? 'SEND' name (',' name)* 'TO' name name? ('WHEN' test)? ('PACKED' 'IN' name ('FIRST' | 'LAST')?)? ';'? EOF;
test: value ('=' | '<>' | '&' | '<') value (('AND' | 'OR') test)? | '(' test ')';
value: name | NUMBER | TEXT;
name: WORD | 'IN' | 'FIRST' | 'LAST' | 'BOX' | 'BAG' | 'CRATE' | 'TUBE';
note: 'NOTE' ~';'* ';';
WORD: [A-Z]+ | '"' ~'"'* '"';
NUMBER: [0-9]+;
TEXT: '\'' ~'\''* '\'';
SPACE: ' ' -> skip;"#;
    Language::from_source("Orders.g4", grammar).unwrap()
}

#[test]
fn a_clause_is_mended_and_not_put_in_quotes() {
    assert_first(
        &orders(),
        &[
            ("SEND tea TO ann WHEN cost < 3 PACKED paper", "SEND tea TO ann WHEN cost < 3 PACKED IN paper"),
            ("SEND tea TO ann WRAPPED IN paper", "SEND tea TO ann PACKED IN paper"),
            ("SEND tea, milk, TO ann", "SEND tea, milk TO ann"),
            ("SEND tea TO ann PACKEDIN paper", "SEND tea TO ann PACKED IN paper"),
            ("send tea to ann packed in paper firstly", "send tea to ann packed in paper first"),
            ("SEND tea TO ann WHEN day = 'mon AND cost < 3;", "SEND tea TO ann WHEN day = 'mon' AND cost < 3;"),
        ],
    );
}

#[test]
fn the_signs_and_words_of_other_languages_are_known() {
    assert_first(
        &orders(),
        &[
            ("SEND tea TO ann WHEN a = 1 && b = 2", "SEND tea TO ann WHEN a = 1 AND b = 2"),
            ("send tea to ann when a != 1", "send tea to ann when a <> 1"),
        ],
    );
    assert_first(&filters(), &[("a < 1 or b < 2", "a < 1 || b < 2"), ("name == 'bob'", "name == \"bob\"")]);
}

#[test]
fn half_an_operator_is_completed() {
    assert_first(&filters(), &[("a & b", "a && b"), ("a | b", "a || b")]);
}

#[test]
fn a_sign_is_put_back_inside_a_token() {
    let log = lark(&format!("start: (TIME NAME \";\")+\nTIME: /[0-9]+:[0-9]+:[0-9]+/\n{WORDS}"));
    assert_first(&log, &[("10:15:00 up;\n11:2030 down;", "10:15:00 up;\n11:20:30 down;")]);
}

#[test]
fn a_lost_sign_does_not_make_its_line_a_comment() {
    let moves = lark(&format!("start: (\"mov\" NUMBER \",\" NUMBER | COMMENT)+\nCOMMENT: /;.*/\n{WORDS}"));
    assert_first(&moves, &[("; first\nmov 1, 2\nmov 3 4\n", "; first\nmov 1, 2\nmov 3, 4\n")]);
}

#[test]
fn a_word_is_not_parted_after_a_letter_that_the_text_happens_to_have() {
    let calls = lark(&format!("start: (NAME \"(\" NAME? \")\" \";\")+\n{WORDS}"));
    assert_first(&calls, &[("f(m);\nmain);", "f(m);\nmain();")]);
}

#[test]
fn a_command_becomes_a_call_unless_its_name_is_assigned() {
    let scripts = lark(&format!(
        r#"start: ((NAME "=")? sum ";")+
sum: atom ("+" atom)*
atom: NAME | NUMBER | STRING | NAME "(" sum ("," sum)* ")"
{WORDS}"#
    ));
    assert_first(
        &scripts,
        &[
            ("show \"total\", f(a) + 1;", "show(\"total\", f(a) + 1);"),
            ("a = 1;\nshow a;", "a = 1;\nshow(a);"),
            ("total = 1;\ntotal 2;", "total = 1;\ntotal = 2;"),
        ],
    );
}

#[test]
fn the_valid_part_of_a_text_shows_what_is_usual() {
    let steps = lark(&format!("start: (NAME (\"@\" | \"%\" | \"?\") NAME \";\")+\n{WORDS}"));
    for sign in ["@", "%", "?"] {
        let valid = format!("a {sign} b;\nc {sign} d;\ne {sign} f;\n");
        assert_first(&steps, &[(&format!("{valid}g h;\n"), &format!("{valid}g {sign} h;\n"))]);
    }
}

#[test]
fn a_model_from_several_languages_fits_any_other() {
    let json = Trainer::new(&builtin("json")).unwrap().valid("[1, 2, [3, 4]]").slips(40);
    let python = Trainer::new(&builtin("python")).unwrap().valid("f([5, 6], 7)").slips(40);
    let language = filters().with_model(json.and(python).train().unwrap()).unwrap();
    let answer = repair(&language, "[1, 2 3]", &Options::new());
    assert_eq!((answer.results[0].text.as_str(), answer.notes.len()), ("[1, 2, 3]", 0));
}

#[test]
fn a_model_has_codes_for_hundreds_of_keywords() {
    let keywords: Vec<String> = (0..400).map(|number| format!("k{number}")).collect();
    let choice = keywords.iter().map(|keyword| format!("{keyword:?}")).collect::<Vec<_>>().join(" | ");
    let language = lark(&format!("start: word word\nword: {choice}\n%ignore \" \""));
    let texts = keywords.chunks(2).map(|pair| pair.join(" "));
    let model = texts.fold(Trainer::new(&language).unwrap().slips(0), Trainer::valid).train().unwrap();
    let trained = language.with_model(spackle::Model::from_bytes(&model.to_bytes()).unwrap()).unwrap();
    assert_eq!(trained.complete("k398 _", &Options::new()).unwrap().results[0].text, "k398 k399");
}
