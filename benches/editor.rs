//! The time from a keystroke to the next diagnostics in files of 1,000 and 10,000 lines, taken at the editor's end of the pipe.

#[path = "../tests/cli/lsp/client.rs"]
mod client;

use client::Client;
use std::time::Instant;

const PYTHON: &str = "\
def summary_#(rows, limit=#):
    totals = {}
    for key, value in sorted(rows.items()):
        if value is not None and len(key) < limit:
            totals[key] = totals.get(key, 0) + float(value)
        else:
            log.warning(\"skipped %s\", key)
    return [(key, round(total, 2)) for key, total in totals.items()]

print(summary_#({\"a\": 1, \"b\": None}))
";
const JSON: &str = "  {\"id\": #, \"tags\": [\"a\", \"b\"], \"size\": {\"width\": 1.5, \"height\": null}},\n";

fn repeated(template: &str, times: usize) -> String {
    (0..times).map(|number| template.replace('#', &number.to_string())).collect()
}

/// Types `typed` as a new line in the middle of the file, a character at a time, then deletes that line's text.
fn measure(name: &str, text: &str, line: u32, typed: &str) {
    let mut client = Client::start(&[]);
    client.open(name, text);
    assert!(client.diagnostics().is_empty());
    client.edit(line, 0, 0, "\n");
    let (mut times, mut flagged) = (Vec::new(), 0);
    for _ in 0..3 {
        for (column, key) in (0..).zip(typed.chars()) {
            let pressed = Instant::now();
            client.edit(line, column, column, &key.to_string());
            flagged += usize::from(!client.diagnostics().is_empty());
            times.push(pressed.elapsed().as_secs_f64() * 1e3);
        }
        client.edit(line, 0, u32::MAX, "");
        assert!(client.diagnostics().is_empty());
    }
    times.sort_by(f64::total_cmp);
    let [median, p95, most] = [50, 95, 100].map(|percent| times[(times.len() - 1) * percent / 100]);
    println!(
        "| {name} | {} | {} | {flagged} | {median:.1} | {p95:.1} | {most:.1} |",
        text.lines().count(),
        times.len()
    );
}

fn main() {
    println!(
        "| file | lines | keystrokes | with an error | median ms | p95 ms | most ms |\n|---|---|---|---|---|---|---|"
    );
    for lines in [1_000, 10_000] {
        let middle = lines as u32 / 2;
        let typed = "    best = max([f(x) for x in rows if x], key=lambda x: x[\"n\"])";
        measure("a.py", &repeated(PYTHON, lines / 10), middle + 2, typed);
        measure(
            "a.json",
            &format!("[\n{}  0\n]\n", repeated(JSON, lines - 3)),
            middle,
            JSON.replace('#', "7").trim_end(),
        );
    }
    let sums = repeated("( x + # ) * y\n", 10).repeat(99);
    let grammar = include_str!("../grammars/arithmetic.cfg").split("---").next().unwrap_or_default();
    measure("a.cfg", &format!("{grammar}---\n{sums}"), 500, "( ( x + 1 ) * ( y - 2 ) ) / ( z * ( 3 + x ) )");
}
