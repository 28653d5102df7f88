//! What a C file says of itself: its macros, directives and declarations.

use crate::support::*;
use spackle::{Answer, Options, Status, Viability};

const MACROS: &str = "\
#define rep(i, n) for (int i = 0; i < (n); i++)
#define each rep
#define ll long long
#define local static
#define is ==
#define then
#define begin {
#define end }
#define until(c) while (!(c))
#define apply(op, a, b) ((a) op (b))
#define say(...) printf(__VA_ARGS__);
#define getter(name) int get_##name(void) { return name; }
#define show(x) puts(#x)
#define nl \"\\n\"
";

fn with_macros(statements: &str) -> String {
    format!("{MACROS}\nlocal int f(int s, int n)\n{{\n    {statements}\n    return s;\n}}\n")
}

fn places(answer: &Answer) -> Vec<(usize, usize, &str)> {
    answer.errors.iter().map(|error| (error.line, error.column, error.message.as_str())).collect()
}

#[test]
fn a_macro_is_read_as_what_it_stands_for() {
    let valid = [
        "rep(i, 5) s += i;",
        "each(i, 5) rep(j, i) { s += j; }",
        "unsigned ll big = (unsigned ll)s;",
        "if (s is 1) then begin s++; n++; end else s--;",
        "do s++; until(s > 9);",
        "s = apply(+, s, n);",
        "say(\"%d %d\" nl, s, n) s++;",
        "show(any words at all);",
    ];
    let invalid = ["rep(i, 5) s += ;", "s = n is;", "if (s) begin s++;", "other(i, 5) s += i;", "s = apply(+, s);"];
    let (valid, invalid) = (valid.map(with_macros), invalid.map(with_macros));
    let c = builtin("c");
    assert_validity(&c, &valid.each_ref().map(String::as_str), &invalid.each_ref().map(String::as_str));
    assert_validity(
        &c,
        &[&format!("{MACROS}getter(a)\ngetter(b)\n"), "#define a a b\n#define b a\n#define is =\nint c is 1;"],
        &[
            "int a is 1;\n#define is =\n",
            "#define is =\n#undef is\nint a is 1;",
            "#if 0\n#define is =\n#endif\nint a is 1;",
        ],
    );
}

#[test]
fn macros_that_grow_without_bound_are_given_up() {
    let doubling: String = (1..60).map(|n| format!("#define m{n} m{0} m{0}\n", n - 1)).collect();
    assert!(!builtin("c").is_valid(&format!("{doubling}int a = 1 m59;")));
}

#[test]
fn a_slip_changes_nothing_in_the_uses_of_macros_around_it() {
    let cases = [
        ("s = 1\n    rep(i, 5) s += i;", "s = 1;\n    rep(i, 5) s += i;"),
        ("rep(i, 5) s += i\n    rep(i, 5) n++;", "rep(i, 5) s += i;\n    rep(i, 5) n++;"),
        ("rep(i 5) s += i;", "rep(i, 5) s += i;"),
        ("rep(i n) s += i;", "rep(i, n) s += i;"),
        ("rep(i, 5 s += i;", "rep(i, 5) s += i;"),
        ("if (s is 1 begin s++; end", "if (s is 1) begin s++; end"),
        ("g(s, n;\n    do s++; until(s is 9);", "g(s, n);\n    do s++; until(s is 9);"),
    ];
    let c = builtin("c");
    for (broken, fixed) in cases.map(|(broken, fixed)| (with_macros(broken), with_macros(fixed))) {
        assert_first(&c, &[(&broken, &fixed)]);
        let checked = c.check(&broken, &Options::new()).unwrap();
        assert_eq!(places(&checked), places(&repair(&c, &broken, &Options::new().top(1))));
    }
}

#[test]
fn one_slip_gets_one_edit_however_unusual_the_code_around_it() {
    let fields: String = ["name", "alias", "usage", "help"].map(|field| format!("\t.{field} = \"a\",\n")).concat();
    let text = format!(
        "const struct entry stop = {{\n{fields}\t.args = {{ \"\", 0, 0, NULL }},\n\t.run = run\n}};\n\n\
         static void *\nstart(void *arg) {{\n\texpect(arg, \"some text\");\n\treturn grab(1);\n}}\n"
    );
    for (old, new) in [("\n};", "\n}."), ("= {\n", "=\n"), ("text\"", "text"), ("(1)", "(1{")] {
        let answer = repair(&builtin("c"), &text.replace(old, new), &Options::new().top(1));
        assert_eq!(texts(&answer)[0].replace(' ', ""), text.replace(' ', ""));
    }
}

#[test]
fn an_empty_body_is_a_placeholder_and_the_end_of_a_statement_is_not() {
    let has_placeholder = |body: &str| {
        let answer = repair(&builtin("c"), &format!("int f(int a) {{\n    {body}\n}}\n"), &Options::new());
        let ended = answer.results.iter().find(|result| result.text.contains(&format!("{body};")));
        ended.unwrap_or_else(|| panic!("{body}: {answer:?}")).has_placeholder()
    };
    assert_eq!(["if (a)", "for (;;)"].map(has_placeholder), [true; 2]);
    assert_eq!(["f(a)", "return (a)", "a = sizeof(int)", "do a++; while (a)"].map(has_placeholder), [false; 4]);
}

#[test]
fn no_repair_makes_a_faulty_directive_of_a_line() {
    for text in [",f(#", "int a;\n; #b c\n", "({#define {#if 0\n"] {
        assert_ne!(repair(&builtin("c"), text, &Options::new()).status, Status::Valid);
    }
}

#[test]
fn every_question_knows_the_macros() {
    let (c, options) = (builtin("c"), Options::new().gap("§"));
    let text = with_macros("rep(i, 5) s += i;");
    assert_eq!(c.check(&text, &options).unwrap().status, Status::Valid);
    assert_eq!(c.repair(&text, &Options::new().all()).unwrap().status, Status::Valid);
    assert_eq!(c.parse(&text, &Options::new().top(1)).unwrap().trees[0].end, text.trim_end().len());
    let porous = text.replace("return s;", "return s§");
    assert_eq!(c.complete(&porous, &options).unwrap().results[0].text, text);
    assert_eq!(c.viable(&porous, &options).unwrap(), Viability::Viable);
    let caret = text.find("s += i;").unwrap() + "s += i;".len();
    assert!(c.next(&text, caret, &options).unwrap().tokens.contains(&"while".into()));
}

#[test]
fn a_long_document_agrees_with_a_fresh_check() {
    let filler: String = (0..200).map(|n| format!("int twice_{n}(int n) {{\n    return 2 * n;\n}}\n")).collect();
    let c = builtin("c");
    for last in ["int g(int s) { rep(i, 5) s += i; }\n", "int g(int s) { return s; }\n"] {
        let text = format!("#ifndef A\n{MACROS}{filler}{last}#endif\n");
        let options = Options::new().top(1);
        let mut document = c.document(&text, &options).unwrap();
        for (old, new) in [("rep(i, n)", "per(i, n)"), ("#endif", "#ednif"), ("#ifndef A", ""), ("2 * n;", "2 * n")] {
            assert_eq!(document.check().unwrap().status, Status::Valid);
            let start = text.find(old).unwrap();
            document.edit(start..start + old.len(), new).unwrap();
            let fresh = c.repair(document.text(), &options).unwrap();
            assert_eq!(places(&document.check().unwrap()), places(&fresh));
            assert_eq!(texts(&document.repair().unwrap()), texts(&fresh));
            document.edit(start..start + new.len(), old).unwrap();
        }
    }
}

#[test]
fn directives_are_checked_and_mended() {
    let cases = [
        ("#inlcude <stdio.h>\n", "#include <stdio.h>\n"),
        ("#include <math.h // for pow\n", "#include <math.h> // for pow\n"),
        ("#includ<math.h\r\n", "#include<math.h>\r\n"),
        ("#include \"own.h\n", "#include \"own.h\"\n"),
        ("#include stdio.h>\n", "#include <stdio.h>\n"),
        ("#defien is =\nint a is 1\n", "#define is =\nint a is 1;\n"),
        ("#define max(a, b (a > b ? a : b)\n", "#define max(a, b) (a > b ? a : b)\n"),
        ("#if defined(A && B\n#elseif C\n#endif\n", "#if defined(A) && B\n#elif C\n#endif\n"),
        ("#ifndef A_H\r\n#define A_H\r\n\r\nint a;", "#ifndef A_H\r\n#define A_H\r\n\r\nint a;\r\n#endif\r\n"),
        ("#ifdef A\nint a;\n\nint b;\n", "#ifdef A\nint a;\n#endif\n\nint b;\n"),
        ("int f() {\n#if A\n    g();\n}\n", "int f() {\n#if A\n    g();\n#endif\n}\n"),
        ("int a;\n#endif\nint b;\n", "int a;\nint b;\n"),
    ];
    let c = builtin("c");
    assert_first(&c, &cases);
    let valid = [
        "#\n# 1 \"a.c\"\n#include HEADER\n#include <a.h> /* b */\n#define f(a, ...) #a\n#define g(args...)\n",
        "#if defined A && __has_include(<a.h>) || 'a' > 1UL /* c\n d */ \\\n + B(1)\n#endif A\n",
        "#ifdef VMS\n#module a\n#endif\n/*\n#if\n*/",
        "#if 0\n#include <a\n#if\n#endif\n#endif\n",
    ];
    assert_validity(&c, &valid, &["#ifdef\n#endif\n", "#if A &&\n#endif\n", "#else\n", "#banana\n", "#define 1\n"]);
    let answer = repair(&c, "int a;\n#if A\nint b;\n", &Options::new());
    assert_eq!(places(&answer), [(2, 1, "this `#if` is never closed with `#endif`")]);
    assert!(answer.results[0].confidence() < Some(0.9));
}

#[test]
fn branches_may_fit_only_one_at_a_time() {
    let valid = [
        "int a =\n#ifdef A\n1;\n#else\n2;\n#endif\nint b;",
        "#ifndef __cplusplus\nint a;\n#else\ntemplate <class T> T a;\n#endif\n",
    ];
    assert_validity(&builtin("c"), &valid, &["int a =\n#ifdef A\n1;\n#else\n2\n#endif\nint b;"]);
}

#[test]
fn a_misspelt_keyword_is_doubted_unless_the_file_declares_it() {
    let c = builtin("c");
    let function = |head: &str, body: &str| format!("{head}\nint f(int w) {{\n    {body}\n}}\n");
    for (typed, meant) in [("retrun w;", "return w;"), ("retun (w);", "return (w);"), ("flaot x;", "float x;")] {
        let answer = repair(&c, &function("", typed), &Options::new());
        assert_eq!((answer.status, texts(&answer)), (Status::Valid, vec![&*function("", meant)]));
        assert_eq!(c.check(&function("", typed), &Options::new()).unwrap().notes, answer.notes);
    }
    for (head, body) in [
        ("typedef int retrun;", "retrun x;"),
        ("#define flaot int", "flaot x;"),
        ("", "uint x; rint(w);"),
        ("#include \"own.h\"", "sort(w); Char c;"),
    ] {
        assert_eq!(repair(&c, &function(head, body), &Options::new()).results, []);
    }
}

#[test]
fn a_variable_is_no_type() {
    let c = builtin("c");
    let valid = [
        "int f(int list) { return list; }\nint g() { list a; }",
        "int f() { { int item; } item a; }",
        "struct s { int key; key other; };",
        "typedef int a, b;\nb c;",
    ];
    assert_validity(&c, &valid, &["int f(int sum, int i) { sum i; }", "int a, b;\nint f() { b a; }"]);
    let answer = repair(&c, "int f(int sum, int i) {\n    sum i;\n}\n", &Options::new());
    assert_eq!(places(&answer), [(2, 9, "`sum` is a variable, so it cannot be a type")]);
    assert!(texts(&answer).iter().any(|text| text.replace(' ', "").contains("\nsum=i;\n")));
}

#[test]
fn a_macro_of_a_header_is_known_by_its_use() {
    let c = builtin("c");
    let twice = "local int f(void) { return 1; }\nlocal void g(void) { f(); }\n";
    let answer = c.check(&format!("#include \"own.h\"\n{twice}"), &Options::new()).unwrap();
    assert_eq!((answer.status, &*answer.notes[0]), (Status::Valid, "`local` is taken for a macro of another file"));
    assert!(!c.is_valid(&format!("#include <stdio.h>\n{twice}")));
    assert!(!c.is_valid(&format!("#include \"own.h\"\n{}", twice.replace("local", "statci"))));
    let once = repair(&c, "#include \"own.h\"\nvoid f(int a) {\n    each(a)\n        a++;\n}\n", &Options::new());
    assert!(once.results[0].confidence() < Some(0.9) && once.notes[0].contains("`each`"));
}

#[test]
fn declarations_of_a_c_library_are_read() {
    let valid = [
        "extern void *grab (size_t __n) __THROW __a __b ((1)) __c ((2)) __wur __d;",
        "extern struct tm *__RENAME (stamp, (const time_t *__at), __stamp64) __nonnull ((1));",
    ];
    assert_validity(&builtin("c"), &valid, &[]);
}
