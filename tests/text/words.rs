//! What a text says is evidence: its words are kept, and its names are used.

use crate::support::*;
use spackle::Options;

#[test]
fn words_are_kept() {
    assert_first(
        &builtin("python"),
        &[
            ("from shapes import area side corner\n", "from shapes import area, side, corner\n"),
            ("city = input(which city)\n", "city = input(\"which city\")\n"),
            ("n = 2\nm = 5n + 1\n", "n = 2\nm = 5*n + 1\n"),
            ("low = min[w[0] for w in rows]\n", "low = min(w[0] for w in rows)\n"),
            ("chmod(path, 0640)\n", "chmod(path, 0o640)\n"),
            ("home = 'C:\\Users\\tim'\n", "home = r'C:\\Users\\tim'\n"),
            ("import my-own-tools\n", "import my_own_tools\n"),
            ("3rd_row = rows[2]\n", "_3rd_row = rows[2]\n"),
            ("width = 1\nspan = 2width + 1\n", "width = 1\nspan = 2*width + 1\n"),
            ("connect(host=10.0.0.12)\n", "connect(host=\"10.0.0.12\")\n"),
            ("names = listdir(./old/logs)\n", "names = listdir(\"./old/logs\")\n"),
            ("total = add(**price**, tax)\n", "total = add(price, tax)\n"),
        ],
    );
}

#[test]
fn a_minus_among_words_stays_out_of_a_name() {
    let answer = repair(&builtin("python"), "for i in range size-1:\n    show(i)\n", &Options::new());
    assert_eq!(answer.results[0].text, "for i in range(size-1):\n    show(i)\n");
    assert!(answer.results.iter().all(|result| !result.text.contains("range_size_1")));
}

#[test]
fn habits_from_other_languages_are_known() {
    assert_first(
        &builtin("python"),
        &[
            ("queue = new Queue()\n", "queue = Queue()\n"),
            ("def area(float side):\n    return side\n", "def area(side):\n    return side\n"),
            ("for each row in rows:\n    show(row)\n", "for row in rows:\n    show(row)\n"),
            ("mean = total \\ count\n", "mean = total / count\n"),
            ("log(row) if loud else pass\n", "log(row) if loud else None\n"),
            ("count := 0\n", "count = 0\n"),
        ],
    );
}

#[test]
fn names_in_the_text_are_evidence() {
    assert_first(
        &builtin("python"),
        &[
            ("unit_cost = 3\nprint(unit cost)\n", "unit_cost = 3\nprint(unit_cost)\n"),
            ("unit = cost = 3\nprint(unit cost)\n", "unit = cost = 3\nprint(unit, cost)\n"),
            ("sizes = [len(word) for in words]\n", "sizes = [len(word) for word in words]\n"),
            ("class = pick()\nshow(class, 2)\n", "class_ = pick()\nshow(class_, 2)\n"),
        ],
    );
    let filled = repair(&builtin("python"), "sizes = [len(word) for in words]\n", &Options::new());
    assert!(filled.results[0].has_placeholder());
}

#[test]
fn one_slip_repeated_is_one_slip() {
    assert_first(
        &builtin("python"),
        &[
            ("sizes = [1 2 3 4 5 6]\n", "sizes = [1, 2, 3, 4, 5, 6]\n"),
            ("if a = 1 and b = 2:\n    go()\n", "if a == 1 and b == 2:\n    go()\n"),
            ("let a = 1\nlet b = 2\nprint(a, b)\n", "a = 1\nb = 2\nprint(a, b)\n"),
        ],
    );
}
