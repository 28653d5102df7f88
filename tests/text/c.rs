//! The built-in C.

use crate::support::*;
use spackle::Language;

fn in_main(statements: &str) -> String {
    format!("#include <stdio.h>\n\nint main(void) {{\n    {statements}\n    return 0;\n}}\n")
}

fn assert_statements(valid: &[&str], invalid: &[&str]) {
    let c = builtin("c");
    let refused: Vec<_> = valid.iter().filter(|text| !c.is_valid(&in_main(text))).collect();
    let accepted: Vec<_> = invalid.iter().filter(|text| c.is_valid(&in_main(text))).collect();
    assert!(refused.is_empty() && accepted.is_empty(), "refused {refused:#?}, accepted {accepted:#?}");
}

#[test]
fn declarations_are_read_in_every_standard() {
    let valid = [
        "",
        "static const char *const names[] = {\"a\" \"b\", [4] = u8\"c\",}, (*table[3])(int, ...);",
        "typedef struct node { struct node *next; unsigned flag : 1, : 0; union { int a; }; } node_t;",
        "enum colour : unsigned char { RED = 1 << 0, GREEN, };",
        "int old(a, b) int a; char *b; { return a; }\nmain() {}",
        "void (*signal(int, void (*)(int)))(int); void f(int n, int a[static n][*]);",
        "_Static_assert(sizeof(long) > 2, \"x\"); _Alignas(8) _Atomic(int) n; _Thread_local double _Complex z;",
        "[[nodiscard]] constexpr bool b = true; static_assert(1); typeof(b) c = {}; int n = 0b1'0 + 0x1p-2f;",
        "extern int f(void) __asm__(\"g\") __attribute__((const, format(printf, 1, 2)));",
        "int größe, a$b;",
    ];
    let invalid = [
        "int a",
        "int a b;",
        "int a, int b;",
        "struct s { int a } t;",
        "struct s { int a = 1; };",
        "struct s { int a; }\nint main() {}",
        "enum { A B };",
        "int f(int a,);",
        "int n = 09;",
        "char c = '';",
        "char *s = \"a\nb\";",
        "int a; /* open",
        "int a; # define B",
        "return 0;",
    ];
    assert_validity(&builtin("c"), &valid, &invalid);
}

#[test]
fn statements_are_read_with_the_extensions_of_gcc() {
    let valid = [
        "for (size_t i = 0, *p = &i; i < n; i++, p--) if (a) b(); else continue;",
        "switch (c) { case 'a' ... 'z': int d; default: }",
        "p = (struct point){.x = 1, .y[2] = (unsigned char *)q}; n = sizeof(int[3]) + sizeof *p;",
        "n = ({ int t = a ?: b; t; }); void *at = &&end; goto *at; end: ;",
        "n = _Generic(a, int: 1, default: 2); handler (*call)(int) = 0;",
        "asm volatile(\"nop\" : [a] \"=r\"(a) :: \"memory\");",
    ];
    let invalid = [
        "a + b = c;",
        "if a > b go();",
        "else go();",
        "if (a) int b;",
        "for (i = 0, i < n, i++) go();",
        "do go(); while (a)",
        "read(a[]);",
        "go(int a);",
        "(a[1]) go();",
        "if (a && && b) go();",
        "int inner(void) { return 1; }",
    ];
    assert_statements(&valid, &invalid);
    assert!(builtin("c").locale("nested").unwrap().is_valid(&in_main("int inner(void) { return 1; }")));
}

#[test]
fn a_name_that_looks_like_a_macro_may_do_what_macros_do() {
    let valid = [
        "LIST_FOREACH(item, &list, link) { go(item); }",
        "list_for_each(item, list) go(item);",
        "UNUSED(a) BEGIN_THREADS go();",
        "printf(\"%\" PRIu64 SUFFIX, va_arg(list, unsigned long), offsetof(struct s, m));",
        "CHECK(a, <=, b, return -1);",
    ];
    assert_statements(&valid, &["whiel (a) { go(); }", "a = LIMIT b = 2;", "CHECK(a b c);", "n = MAX(a, b;"]);
    assert_validity(
        &builtin("c"),
        &["API(int) WINAPI f(void) NOTHROW;\nTEST(a, b) { go(); }"],
        &["statc int f(void);"],
    );
}

#[test]
fn lines_of_the_preprocessor_pass_through() {
    let valid = [
        "\u{feff}#define A(x) { \\\r\n  x ( /* a\r\n b */ \"/*\"\r\n  # pragma it's so\r\nint a;",
        "#if 0\nIt's prose.\n#ifdef A\n}\n#endif\n#else\nint a;\n#endif\n",
        "#ifdef __cplusplus\nextern \"C\" { class A : B {};\n#endif\n",
        "#ifdef A\nint f(int a) {\n#elif B\nint f(long a) {\n#else\nint f(void) {\n#endif\n}\n",
    ];
    let invalid = ["#if 0\n#else\nint a\n#endif\n", "#ifdef A\nint a;\n#else\nint b c;\n#endif\n"];
    assert_validity(&builtin("c"), &valid, &invalid);
}

#[test]
fn a_long_list_of_macros_is_read() {
    assert!(builtin("c").is_valid(&"DECLARE_TEST(name)\n".repeat(20_000)));
}

#[test]
fn slips_are_mended_as_their_authors_would() {
    let cases = [
        ("int n = 0 // none yet\n    n++;", "int n = 0; // none yet\n    n++;"),
        ("scanf(\"%d\", &a[i];", "scanf(\"%d\", &a[i]);"),
        ("printf(\"%d\" n);", "printf(\"%d\", n);"),
        ("printf(\"hello);", "printf(\"hello\");"),
        ("printf(“hello”);", "printf(\"hello\");"),
        ("for (i = 0; i < n, i++) sum += i;", "for (i = 0; i < n; i++) sum += i;"),
        ("if (a =< b) go();", "if (a <= b) go();"),
        ("if (a > 0 and b > 0) go();", "if (a > 0 && b > 0) go();"),
        ("whiel (n > 0) { n--; }", "while (n > 0) { n--; }"),
        ("if (s[i] == \\0) go();", "if (s[i] == '\\0') go();"),
        ("n++;\n    add one to it */\n    go();", "n++;\n    /* add one to it */\n    go();"),
        ("n = (h\\2) * n;", "n = (h/2) * n;"),
        ("sort(items[], n);", "sort(items, n);"),
    ];
    let c = builtin("c");
    for (broken, fixed) in cases {
        assert_first(&c, &[(&in_main(broken), &in_main(fixed))]);
    }
}

#[test]
fn c_is_taken_by_name_but_not_looked_for_in_folders() {
    assert_eq!(Language::builtin_for_path("src/main.c"), Some("c"));
    assert_eq!(Language::builtin_for_found_path("src/main.h"), None);
    assert_eq!(Language::builtin_for_found_path("src/main.py"), Some("python"));
}
