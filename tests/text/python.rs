use crate::support::*;
use spackle::{Engine, Options, Status};

#[test]
fn the_grammar_is_as_strict_as_the_parser_of_python() {
    let valid = [
        "",
        "# only a comment",
        "a, *b = [c.d, e[0]] = f",
        "f(a, *b, c=1, *d, **e, g=2)",
        "f(x for x in y)",
        "def f(a, b=1, /, c=2, *, d, **e): ...",
        "lambda *a, b=1: (yield)",
        "with (a as b, c as d,): pass",
        "try: pass\nexcept* A as e: pass\n",
        "match x:\n    case {'a': [1, *_], **r} | P(0, y=-1+2j) if r: pass\n",
        "match = type = case = 1",
        "f'{a!r:>{w}} {{b}}' rf'\\d{c=}' f\"\"\"\"{d}\"\n\"\"\"",
        "f'{d['key']}'",
        "def f[T: int, *U](x: T): pass\ntype A[T] = list[T]\n",
        "if x:\r\n\ty = 1 + \\\r\n 2\r\n",
        "größe = 0x_f + 1_0.e-3j",
        "x = 1if y else 2",
        "t'a{b!r:>{w}}' rt\"\\d{c}\" T'''{d}\\n'''",
        "f\"\"\"{x:\n}\"\"\" f'{x:\">3}' f'{x:\\\n}'",
        "try: pass\nexcept A, B,: pass\n",
        "lazy import a.b as c\nlazy from . import d\nlazy = lazy.lazy\nfrom lazy import lazy\n",
        "[*a for a in b], {*a for a in b}, {**a for a in b}, (*a async for a in b), f(*a for a in b)",
        "type A[T = int, *U = *V, **P = [int]] = T",
    ];
    let invalid = [
        "f() = 1",
        "a + b += 1",
        "del f()",
        "(a, b): int",
        "f(a=1, b)",
        "f(**a, *b)",
        "f(x for x in y, 1)",
        "def f(a=1, b): pass",
        "def f(*): pass",
        "[**a for a in b]",
        "{*k: v for k, v in b}",
        "f(**a for a in b)",
        "t'a' 'b'",
        "f'a' t'b'",
        "ft'a'",
        "f'{x:\n}'",
        "f\"{x:\"\"}\"",
        "try: pass\nexcept A, B as e: pass\n",
        "lazy x = 1",
        "type A[T = *U] = T",
        "(*a)",
        "x := 1",
        "b'a' 'b'",
        "b'é'",
        "'C:\\Users'",
        "\"\"\"a\"",
        "f'{a'",
        "f'a}'",
        "0777",
        "x = 1 \\\n",
        "if x:\n\ta\n        b\n",
        "try: pass\nexcept A: pass\nexcept* B: pass\n",
        "  x = 1",
    ];
    assert_validity(&builtin("python"), &valid, &invalid);
}

#[test]
fn a_locale_holds_a_text_to_an_older_version() {
    // Each text, with the minor version that first reads it.
    let texts = [
        (8, "def f(a, /): return (b := a), *c, f'{a=} {d[\"k\"]:#x} {{\\n}}'"),
        (8, "@a.b(c)\ndef match(lazy, type): pass"),
        (9, "@a[0].b\ndef f(): pass"),
        (9, "with (a as b, c as d): pass"),
        (9, "for x in *a, *b: pass"),
        (9, "{a := 1}"),
        (9, "a[b := 1]"),
        (10, "match a:\n    case 1: pass\n"),
        (11, "try: pass\nexcept* A: pass\n"),
        (11, "a[*b]"),
        (11, "def f(*a: *b): pass"),
        (12, "type A = int"),
        (12, "class A[T]: pass"),
        (12, "f'{a} {d['k']}'"),
        (12, "f\"{'\\n'.join(a)}\""),
        (12, "f'{a +\n b}'"),
        (13, "class A[T = int]: pass"),
        (14, "t'{a}'"),
        (14, "try: pass\nexcept A, B: pass\n"),
        (15, "lazy import a"),
        (15, "[*a for a in b]"),
        (15, "{**a for a in b}"),
    ];
    let newest = builtin("python");
    for version in 8..=15 {
        let python = newest.locale(&format!("3.{version}")).unwrap();
        for (since, text) in texts {
            assert_eq!(python.is_valid(text), version >= since, "3.{version}: {text}");
        }
    }
    let older = newest.locale("3.13").unwrap();
    assert_first(&older, &[("try: pass\nexcept A, B, C: pass\n", "try: pass\nexcept (A, B, C): pass\n")]);
}

#[test]
fn the_old_way_to_name_an_exception_is_valid_but_doubted() {
    let python = builtin("python");
    let answer = repair(&python, "try: f()\nexcept (A, b.C), error: pass\n", &Options::new());
    assert_eq!((answer.status, texts(&answer)), (Status::Valid, vec!["try: f()\nexcept (A, b.C) as error: pass\n"]));
    assert!(answer.notes[0].contains("3.14"));
    assert!(repair(&python, "try: f()\nexcept KeyError, OSError: pass\n", &Options::new()).results.is_empty());
}

#[test]
fn slips_of_tokens_are_mended_and_spaced_as_a_person_would() {
    assert_first(
        &builtin("python"),
        &[
            ("n = len(rows\nif n > 2:\n  go()\n", "n = len(rows)\nif n > 2:\n  go()\n"),
            ("while busy  # wait\r\n  wait()\r\n", "while busy:  # wait\r\n  wait()\r\n"),
            ("print 'a', b", "print('a', b)"),
            ("def main:\n    return 1", "def main():\n    return 1"),
            ("d = {'a': 1 'b': 2}", "d = {'a': 1, 'b': 2}"),
            ("if x = 1:\n    pass", "if x == 1:\n    pass"),
            ("x = f(a))", "x = f(a)"),
            ("try:\n    f()\nexcept KeyError, e:\n    pass", "try:\n    f()\nexcept KeyError as e:\n    pass"),
            ("call(\n    first,\n    second=2,\n\nimport x\n", "call(\n    first,\n    second=2,\n)\nimport x\n"),
            ("try: pass\nexcept A, B as e: pass\n", "try: pass\nexcept (A, B) as e: pass\n"),
            ("print(f\"{x:.2f\")", "print(f\"{x:.2f}\")"),
            ("log(f'to {user.name', 1)", "log(f'to {user.name}', 1)"),
            ("print(f'{a} and {b')", "print(f'{a} and {b}')"),
        ],
    );
}

#[test]
fn slips_inside_and_across_tokens_are_mended() {
    assert_first(
        &builtin("python"),
        &[
            ("whlie busy: wait()\n", "while busy: wait()\n"),
            ("Class Wand(object):\n    pass", "class Wand(object):\n    pass"),
            ("if a => b: go()", "if a >= b: go()"),
            ("if a < = b: go()", "if a <= b: go()"),
            ("if a && b: go()", "if a and b: go()"),
            ("print(\"hello there)", "print(\"hello there\")"),
            ("print(“hello”)", "print(\"hello\")"),
            ("if a:\n    f()\nelse if b:\n    g()", "if a:\n    f()\nelif b:\n    g()"),
            ("x =\u{a0}1", "x = 1"),
        ],
    );
}

#[test]
fn indentation_and_prompts_are_mended() {
    assert_first(
        &builtin("python"),
        &[
            ("def f():\nreturn 1\n", "def f():\n    return 1\n"),
            ("if a:\n    b()\n  else:\n    c()\n", "if a:\n    b()\nelse:\n    c()\n"),
            ("if a:\n\tx = 1\n        y = 2\n", "if a:\n\tx = 1\n\ty = 2\n"),
            ("a = 1\n  b = 2\nc = 3\n", "a = 1\nb = 2\nc = 3\n"),
            ("    if a:\n        b()\n    c()\n", "if a:\n    b()\nc()\n"),
            ("if a:\n    b()\n   c()\n    d()\n", "if a:\n    b()\n    c()\n    d()\n"),
            (">>> for x in y:\n...     f(x)\n>>> g()\n", "for x in y:\n    f(x)\ng()\n"),
        ],
    );
}

#[test]
fn an_invented_name_is_flagged() {
    let answer = repair(&builtin("python"), "for in range(3): go()", &Options::new());
    let invented = answer.results.iter().find(|result| result.text == "for name in range(3): go()").unwrap();
    assert!(invented.has_placeholder());
    assert!(!repair(&builtin("python"), "f(1", &Options::new()).results[0].has_placeholder());
}

#[test]
fn an_underscore_is_a_hole_only_in_a_completion() {
    let python = builtin("python");
    assert_eq!(python.repair("for _ in x: pass", &Options::new()).unwrap().status, Status::Valid);
    for engine in [Engine::Auto, Engine::Chart, Engine::Sat] {
        let answer = python.complete("for x _ xs _ pass", &Options::new().engine(engine)).unwrap();
        assert_eq!((texts(&answer), answer.exhaustive), (vec!["for x in xs : pass"], true), "{engine:?}");
    }
}

#[test]
fn the_next_tokens_follow_the_line_and_its_block() {
    let next = |text: &str| builtin("python").next_tokens(text, text.len(), &Options::new()).unwrap();
    assert!(next("for x ").contains(&"in".into()) && !next("for x ").contains(&":".into()));
    assert!(next("if a:\n    b\n").contains(&"else".into()) && !next("if a:\n    b\n    ").contains(&"else".into()));
}

#[test]
fn the_caller_may_rank_filter_lock_and_point() {
    let (python, text) = (builtin("python"), "f(a b)");
    let first = |options: Options| repair(&python, text, &options).results[0].text.clone();
    assert_eq!(first(Options::new()), "f(a, b)");
    assert!(!first(Options::new().filter(|text| !text.contains(','))).contains(','));
    assert!(
        first(Options::new().ranker(|_: &str, result: &spackle::Suggestion| f64::from(!result.text.contains('+'))))
            .contains('+')
    );
    assert!(!first(Options::new().cost(",", 20)).contains(','));
    let kept = repair(&python, text, &Options::new().lock("a").lock("b"));
    assert!(texts(&kept).iter().all(|text| text.contains('a') && text.contains('b')));
    for (caret, fixed) in [(5, "f(g(a), b, c)"), (11, "f(g(a, b, c))")] {
        assert_eq!(repair(&python, "f(g(a, b, c)", &Options::new().caret(caret)).results[0].text, fixed);
    }
}
