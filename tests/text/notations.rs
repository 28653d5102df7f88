use crate::support::*;
use spackle::{Error, Language, Options};

fn faults(name: &str, source: &str) -> Vec<(String, String)> {
    let Err(Error::Grammar(errors)) = Language::from_source(name, source) else { panic!("{source} loaded") };
    errors.diagnostics.into_iter().map(|fault| (source[fault.span].into(), fault.message)).collect()
}

#[test]
fn lark_operators_templates_and_imports() {
    let language = lark(
        r#"
start: "select"i list{item, ","} ["limit" INT] ("!" ~ 2..3)?   // a comment
?item: CNAME | STRING
     | "a".."c" "=" SIGNED_NUMBER -> setting
list{x, between}: x (between x)*
%import common (CNAME, INT, SIGNED_NUMBER, WS)
%import common.ESCAPED_STRING -> STRING
%ignore WS
%extend item: "*"
"#,
    );
    assert_validity(
        &language,
        &["SELECT x, \"a\\\"\", *", "select b = -1.5 limit 3 !!", "select limit"],
        &["select", "select x !", "select x,"],
    );
    let tree = &language.parse("select b = 1", &Options::new()).unwrap().trees[0];
    assert_eq!(tree.children[1].children[0].label, "setting");
}

#[test]
fn priority_beats_length_and_look_around_works() {
    let language = lark("start: A B | LONG \"!\"\nA.2: \"a\"\nB: /(?<=a)b(?!c)/\nLONG: /a+bc/");
    assert_validity(&language, &["ab"], &["abc", "b"]);
}

#[test]
fn lark_names_for_indentation_need_no_language_file() {
    let language =
        lark("start: node+\nnode: /\\w+/ _NL [_INDENT node+ _DEDENT]\n_NL: /(\\r?\\n[ ]*)+/\n%declare _INDENT _DEDENT");
    assert_validity(&language, &["a\n  b\n  c\nd"], &["a\n   b\n  c"]);
}

#[test]
fn other_files_are_imported_and_may_be_overridden() {
    let files = [
        ("a.lark", "start: pair\n%import .b.pair\n%import .b.N\n%override N: \"2\""),
        ("b.lark", "pair: half half\nhalf: N\nN: \"1\""),
    ];
    assert_validity(&load(&files).unwrap(), &["22"], &["11", "2"]);
    assert!(load(&[("a.lark", "start: x\n%import .a.x")]).unwrap_err().to_string().contains("cycle"));
    assert!(faults("a.lark", "start: x\n%import .b.x")[0].1.contains("opens none"));
}

#[test]
fn all_faults_are_reported_with_their_places() {
    let found = faults("a.lark", "start: itme A\nitem: (\"a\"\n%include x\nA: item\nitem: \"b\"\nb: \"c");
    let places: Vec<&str> = found.iter().map(|fault| fault.0.as_str()).collect();
    assert_eq!(places, ["itme", "\n", "%include", "item", "item", "\""], "{found:?}");
    assert!(faults("a.lark", "start: /a*/")[0].1.contains("empty"));
    assert!(faults("a.lark", "start: /(a/")[0].1.contains("regular expression"));
}

#[test]
fn a_grammar_that_explodes_is_refused() {
    let deep = format!("start: {}\"a\"{}", "(".repeat(500), ")".repeat(500));
    let doubling: String = (0..40).map(|n| format!("T{n}: T{0} T{0}\n", n + 1)).collect();
    for source in [
        "start: t{\"a\"}\nt{x}: x | t{(x x)}",
        "start: \"a\" ~ 4000000000",
        &deep,
        &format!("start: T0\n{doubling}T40: \"a\""),
    ] {
        assert!(!faults("a.lark", source).is_empty());
    }
}

#[test]
fn classic_bnf_and_both_ebnfs_load() {
    for (name, source) in [
        ("a.bnf", "; sums\n<sum> ::= <digit>\n  | <sum> + <digit>\n<digit> ::= 0 | \"1\"\n<digit> ::= '(' <sum> ')'"),
        (
            "a.ebnf",
            "(* sums *)\nsum = digit, { \"+\", digit } ;\ndigit = \"0\" | \"1\" | '(', sum, [ 2 * \"!\" ], ')' ;",
        ),
        ("a.ebnf", "/* sums */\nsum ::= digit (#x2B digit)*\ndigit ::= [0-1] | '(' sum ')'"),
    ] {
        let language = Language::from_source(name, source).unwrap_or_else(|error| panic!("{error}"));
        assert_validity(&language, &["1+(0 + 1)\n"], &["1+", "2"]);
        assert_first(&language, &[("(1+0+1", "(1+0+1)")]);
    }
}

#[test]
fn any_rule_can_be_the_start() {
    let pairs = lark("start: pair+\npair: key \"=\" key\nkey: /[a-z]/\nunused: \"!\"");
    assert_validity(&pairs.with_start("pair").unwrap(), &["a=b"], &["a=bc=d"]);
    assert_validity(&pairs.with_start("key").unwrap().with_start("unused").unwrap(), &["!"], &["a"]);
    let error = pairs.with_start("Pairs").unwrap_err().to_string();
    assert!(error.contains("no rule `Pairs`; it has `pair`, "), "{error}");

    let both = Language::from_cfg("S -> A c    A -> a | b    B -> x\n&&&\nS -> A c    A -> b | d").unwrap();
    assert_validity(&both.with_start("A").unwrap(), &["b"], &["a", "d", "b c"]);
    assert_validity(&both.with_start("B").unwrap(), &["x"], &["b"]);
    assert!(both.complement().unwrap().with_start("A").is_err());
}

#[path = "characters.rs"]
mod characters;

#[test]
fn ignored_space_is_skipped_where_a_longer_terminal_does_not_fit() {
    let language = lark("start: \"name\" WORD (\"[\" PHRASE \"]\")?\nWORD: /[a-z]+/\nPHRASE: /[a-z ]+/\n%ignore \" \"");
    assert_validity(&language, &["name a", " name  a  ", "name a [b c]"], &["name a b"]);
    assert_first(&language, &[("name a [b c", "name a [b c]")]);
}

#[test]
fn the_python_and_lark_modules_can_be_imported() {
    let values = lark("start: NAME \"=\" test\n%import python (NAME, test)\n%ignore \" \"");
    assert_validity(
        &values,
        &["a = [f(x, *y)[1:] ** -0x1F for x in rb'z' if not x]", "a = 1_0.5e3j"],
        &["a = 1 +", "a = 01"],
    );
    let rules = lark("start: rule\n%import lark.rule\n%ignore \" \"");
    assert_validity(&rules, &["?a.2: b* \"c\"i | /d/ -> e"], &["a: (b"]);
}

#[test]
fn the_text_after_them_decides_among_terminals_that_all_fit() {
    let grammar = "start: (INT | REAL) (\"..\" INT)? | A \"!\" | B \"?\" | \"if\" \"(\"\nINT: /\\d+/\nREAL: /\\d+\\.\\d*/\nA: /[a-z]+/\nB: /\\w+/";
    assert_validity(&lark(grammar), &["1..2", "1...2", "ab!", "ab?", "if("], &["1..", "if!"]);
    let with = |keys: &str| {
        load(&[("a.toml", &format!("version = 2\ngrammar = 'a.lark'\n{keys}")), ("a.lark", grammar)]).unwrap()
    };
    assert!(!with("").is_valid("1..2") && with("lexer.lookahead = true").is_valid("1..2"));
}
