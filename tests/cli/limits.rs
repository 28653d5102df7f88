//! Past a limit comes a clear refusal, in bounded memory, and never a crash.
#![cfg(target_os = "linux")]

use crate::support::{Folder, Run};
use spackle::limits;

fn confined(folder: &Folder, arguments: &str) -> Run {
    folder.shell(&format!("ulimit -v 3000000; exec spackle {arguments}"))
}

#[test]
fn endless_or_huge_input_is_refused() {
    let folder = Folder::new().with("huge.txt", "(".repeat(limits::INPUT_BYTES + 1));
    confined(&folder, "check dyck1 huge.txt").fails_with(3, "limit");
    confined(&folder, "check json /dev/zero").fails_with(3, "limit");
    confined(&folder, "check /dev/zero -e x").fails_with(3, "limit");
    confined(&folder, "check json --model /dev/zero -e 1").fails_with(3, "limit");
}

#[test]
fn a_batch_line_past_the_limit_is_skipped() {
    let lines = format!("head -c {} /dev/zero; echo; echo '{{\"text\": \"1\"}}'", limits::TEXT_BYTES + 9);
    let answers = Folder::new().shell(&format!("{{ {lines}; }} | spackle check json --batch")).objects();
    assert_eq!([&answers[0]["status"], &answers[1]["status"]], ["error", "valid"]);
}

#[test]
fn too_large_a_grammar_or_template_is_refused() {
    let parameters: String = ('A'..='L').map(|name| format!("{name} -> a | b | c | d\n")).collect();
    let uses: String = ('A'..='L').map(|name| format!(" E<{name}>")).collect();
    let folder = Folder::new()
        .with("template.cfg", format!("S ->{uses}\nE<A> -> x\n{parameters}"))
        .with("long.cfg", format!("S ->{}", " a".repeat(limits::GRAMMAR_SYMBOLS + 1)))
        .with("nested.lark", format!("start: {}\"a\"{}", "(".repeat(100_000), ")".repeat(100_000)))
        .with("endless.lark", "start: t{\"a\"}\nt{x}: x | t{p{x}}\np{x}: x x\n");
    for grammar in ["template.cfg", "long.cfg", "nested.lark", "endless.lark"] {
        let run = confined(&folder, &format!("check {grammar} -e a"));
        assert!(
            matches!(run.code, 2 | 3) && run.err.len() < 10_000,
            "{grammar}: {}, {} bytes",
            run.code,
            run.err.len()
        );
    }
}

#[test]
fn too_large_a_radius_or_formula_is_refused() {
    let folder = Folder::new().with("holes", "_ ".repeat(20_000));
    confined(&folder, "repair dyck1 -e '(' -d 4000000000").fails_with(3, "radius");
    confined(&folder, "encode ml holes").fails_with(3, "limit");
    confined(&folder, "complete ml holes --engine sat").fails_with(3, "limit");
}

#[test]
fn deep_nesting_overflows_no_stack() {
    let nested = |open: &str, close: &str, depth| open.repeat(depth) + &close.repeat(depth);
    let folder = Folder::new().with("deep.json", nested("[", "]", 50_000)).with("deep.txt", nested("( ", ") ", 3_000));
    for input in ["json deep.json", "dyck1 deep.txt"] {
        for question in ["check", "repair", "parse", "parse --json", "parse --format dot"] {
            let run = confined(&folder, &format!("{question} {input} >/dev/null"));
            assert!(run.code == 0 || (run.code == 3 && run.err.contains("limit")), "{question} {input}: {run:?}");
        }
    }
}
