//! Slips of several tokens that a person mends in one go.

use crate::support::{assert_first, builtin, lark, repair, texts};
use spackle::Options;

const SHOP: &str = r#"class Shop:
    """Sells what it has.

    Prices are in cents.
    """

    def __init__(self, stock):
        """Takes the stock as it is."""
        self.stock = stock
        self.sold = {}

    def sell(self, name, count):
        """Sells some of one article."""
        left = self.stock.get(name, 0)
        if left < count:
            # Nothing is sold in part.
            self.log.warning("only %d left",
                             left)
            raise ValueError(name)
        self.stock[name] = left - count
        return self.price(
            name,
            count,
        )

    def close(self):
        """Returns what was sold."""
        return dict(self.sold)
"#;

const QUEUE: &str = "/* A queue of fixed size. */
static int items[64];
static int count;

int push(int item)
{
    /* A full queue takes nothing. */
    if (count == 64) {
        /* The caller may ask. */
        errors++;
        return 0;
    }
    /* The newest is the last. */
    items[count++] = item;
    return 1;
}

int sum(void)
{
    int total = 0;
    for (int i = 0; i < count; i++) {
        total += items[i];
    }
    return total;
}
";

/// Asserts that the first repair of `text`, with each `right` piece replaced by the `wrong` one, is `text` and loses nothing.
fn assert_restored(language: &str, text: &str, slips: &[(&str, &str)]) {
    for (right, wrong) in slips {
        assert!(text.contains(right), "{right:?}");
        let answer = repair(&builtin(language), &text.replacen(right, wrong, 1), &Options::new().top(1));
        assert_eq!(texts(&answer), [text], "{wrong:?}");
        assert!(answer.results[0].edits.iter().all(|edit| !edit.lossy), "{wrong:?}");
    }
}

#[test]
fn a_doubled_line_is_dropped() {
    let lines =
        ["        if left < count:\n", "        return self.price(\n", "        )\n", "    \"\"\"\n", "class Shop:\n"];
    for line in lines {
        assert_restored("python", SHOP, &[(line, &line.repeat(2))]);
    }
    assert_restored("c", QUEUE, &[("    if (count == 64) {\n", &"    if (count == 64) {\n".repeat(2))]);
}

#[test]
fn a_value_or_a_slip_that_is_repeated_is_no_doubled_line() {
    assert_first(
        &builtin("python"),
        &[
            ("xs = [\n    1,\n    0\n    0\n]\n", "xs = [\n    1,\n    0,\n    0\n]\n"),
            ("print 'a'\nprint 'a'\n", "print('a')\nprint('a')\n"),
        ],
    );
}

#[test]
fn a_block_is_shifted_with_its_comments_and_continued_lines() {
    let block = &SHOP[SHOP.find("        if left").unwrap()..SHOP.find("        self.stock[name]").unwrap()];
    for margin in ["", "      ", "            "] {
        let shifted: String = block.split_inclusive('\n').map(|line| [margin, &line[8..]].concat()).collect();
        assert_restored("python", SHOP, &[(block, &shifted)]);
    }
}

#[test]
fn a_docstring_or_comment_is_closed_where_its_prose_ends() {
    let python = [("cents.\n    \"\"\"", "cents."), ("as it is.\"\"\"", "as it is."), ("sold.\"\"\"", "sold.")];
    assert_restored("python", SHOP, &python);
    assert_restored("c", QUEUE, &[("nothing. */", "nothing."), ("last. */", "last.")]);
}

#[test]
fn a_lost_brace_goes_where_the_indentation_says() {
    let slips = [("return 0;\n    }\n", "return 0;\n"), ("return 1;\n}\n", "return 1;\n"), ("total;\n}\n", "total;\n")];
    assert_restored("c", QUEUE, &slips);
}

#[test]
fn phrases_are_wrapped_moved_and_mended_throughout() {
    assert_first(
        &builtin("python"),
        &[
            ("pairs = [a, b for a, b in rows]\n", "pairs = [(a, b) for a, b in rows]\n"),
            ("big = [n if n > 9 for n in sizes]\n", "big = [n for n in sizes if n > 9]\n"),
            ("def send(to, copy=None, body):\n    pass\n", "def send(to, body, copy=None):\n    pass\n"),
            ("if item not is None:\n    go()\n", "if item is not None:\n    go()\n"),
            ("import import os\n", "import os\n"),
            ("m = [[1 -2] [3 4] [5 6]]\n", "m = [[1, -2], [3, 4], [5, 6]]\n"),
            ("d = {'a'= 1, 'b'= 2, 'c'= 3, 'd'= 4}\n", "d = {'a': 1, 'b': 2, 'c': 3, 'd': 4}\n"),
            ("old = [for dog in dogs if dog.age > 9]\n", "old = [dog for dog in dogs if dog.age > 9]\n"),
        ],
    );
}

#[test]
fn a_clause_is_moved_without_a_model() {
    let orders = lark(
        r#"start: "take" NAME ("from" NAME)? ("where" NAME ">" NUMBER ("and" NAME ">" NUMBER)*)? ("sorted" "by" NAME)?
           NAME: /[A-Z]+/
           NUMBER: /[0-9]+/
           %ignore " ""#,
    );
    assert_first(&orders, &[("take A sorted by B where C > 1 and D > 2", "take A where C > 1 and D > 2 sorted by B")]);
}

#[test]
fn an_act_counts_all_of_its_edits() {
    let answer = repair(&builtin("python"), "m = [1 2 3 4]\n", &Options::new().max_edits(2));
    assert!(!answer.results.is_empty() && answer.results.iter().all(|result| result.distance <= 2));
}

#[test]
fn the_first_repair_is_the_same_for_any_length_of_list() {
    let python = builtin("python");
    let signs = SHOP.match_indices(['(', ')', ':', ',', '=', '.', '[']).map(|(at, _)| at);
    let broken = signs.map(|at| [&SHOP[..at], &SHOP[at + 1..]].concat()).filter(|text| !python.is_valid(text));
    for text in broken.chain(["f(a b c".into(), "x = = 1 2\nif y\n".into()]) {
        let [one, five, many] = [1, 5, 40].map(|top| {
            let best = repair(&python, &text, &Options::new().top(top)).results.swap_remove(0);
            (best.confidence(), best.text)
        });
        assert!(one == five && one == many, "{text}");
    }
}
