//! A long text that is edited gets the verdicts and errors that it would get afresh.

use crate::support::*;
use rand::{RngExt, SeedableRng};
use spackle::{Answer, Language, Options, Status};

const PYTHON: &str = "\
def total_#(rows):
    \"\"\"Sums the rows.\"\"\"
    for row in rows:
        yield [row[0],
               row[#]]

";
const C: &str = "int twice_#(int *p) {\n    /* of p */\n    return # * *p;\n}\n";
const JSON: &str = "  {\n    \"id\": #,\n    \"tags\": [\"é\", null]\n  },\n";

fn repeated(template: &str, times: usize) -> String {
    (0..times).map(|number| template.replace('#', &number.to_string())).collect()
}

fn first_error(answer: &Answer) -> Option<(usize, usize)> {
    answer.errors.first().map(|error| (error.line, error.column))
}

#[test]
fn random_edits_never_change_a_verdict_or_give_an_invalid_result() {
    let json = format!("[\n{}  0\n]\n", repeated(JSON, 150));
    for (name, text) in [("python", repeated(PYTHON, 70)), ("c", repeated(C, 120)), ("json", json)] {
        let language = builtin(name);
        let options = Options::new().top(3);
        let mut document = language.document(&text, &options).unwrap();
        let mut random = rand_pcg::Pcg64::seed_from_u64(1);
        assert_eq!(document.status().unwrap(), Status::Valid);
        for _ in 0..25 {
            let start = text.floor_char_boundary(random.random_range(0..text.len()));
            let end = text.floor_char_boundary(start + random.random_range(0..3));
            let typed = ["", "(", "]", "\"", "\n", ",", " x "][random.random_range(0..7)];
            document.edit(start..end, typed).unwrap();
            let answer = document.repair().unwrap();
            assert_eq!(answer.status == Status::Valid, language.is_valid(document.text()), "{name} at {start}");
            assert!(answer.status == Status::Valid || !answer.results.is_empty(), "{name} at {start}");
            assert!(answer.results.iter().all(|result| language.is_valid(&result.text)), "{name} at {start}");
            document.edit(start..start + typed.len(), &text[start..end]).unwrap();
            assert_eq!(document.check().unwrap().status, Status::Valid);
        }
    }
}

#[test]
fn errors_far_apart_keep_their_places_and_messages() {
    let (python, text) = (builtin("python"), repeated(PYTHON, 200));
    let mut document = python.document(&text, &Options::new()).unwrap();
    assert_eq!(document.status().unwrap(), Status::Valid);
    for lost in ["def total_150(rows)", "row[20]"] {
        let at = document.text().find(lost).unwrap() + lost.len();
        document.edit(at..at + 1, "").unwrap();
        let fresh = python.check(document.text(), &Options::new()).unwrap();
        assert_eq!(document.check().unwrap(), fresh);
        assert_eq!(document.repair().unwrap().results[0].text, text);
    }
}

#[test]
fn an_answer_that_is_cut_short_has_its_errors_in_their_own_places() {
    let (python, text) = (builtin("python"), repeated(PYTHON, 200));
    let mut document = python.document(&text, &Options::new()).unwrap();
    assert_eq!(document.status().unwrap(), Status::Valid);
    let at = text.find("def total_150(rows)").unwrap();
    document.edit(at..at, "x = max([f(y) for y in\n").unwrap();
    let line = text[..at].lines().count() + 1;
    for micros in (0..16).map(|doublings| 10 << doublings) {
        document.set_options(&Options::new().timeout(std::time::Duration::from_micros(micros))).unwrap();
        let answer = document.repair().unwrap();
        assert!(answer.stopped || answer.status == Status::Found);
        assert!(first_error(&answer).is_none_or(|(found, _)| (line..=line + 1).contains(&found)), "{micros}");
    }
}

#[test]
fn a_comment_may_start_far_before_the_edit_that_closes_it() {
    let language: Language = lark(
        r#"start: (NAME (("/" | "*")+ NAME)* ";")+
NAME: /[a-z]+/
%ignore /\s+/
%ignore /\/\*(.|\n)*?\*\//"#,
    );
    let text = format!("a /* b;\n{}", "c / d;\n".repeat(1_500));
    let mut document = language.document(&text, &Options::new()).unwrap();
    assert_eq!(document.status().unwrap(), Status::Valid);
    // With the comment closed, `a` stands right before `d`.
    let at = text.len() - "/ d;\n".len();
    document.edit(at..at, "*").unwrap();
    let fresh = language.check(document.text(), &Options::new()).unwrap();
    assert_eq!(fresh.status, Status::Invalid);
    assert_eq!(first_error(&document.check().unwrap()), first_error(&fresh));
}

#[test]
fn a_doubt_far_from_the_edit_is_still_raised() {
    let text = format!("{0}try: pass\nexcept OSError, e: pass\n{0}", repeated(PYTHON, 80));
    let mut document = builtin("python").document(&text, &Options::new()).unwrap();
    for _ in 0..2 {
        document.edit(0..0, "x = 1\n").unwrap();
        assert!(document.repair().unwrap().results[0].text.contains("except OSError as e"));
    }
}
