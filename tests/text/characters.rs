//! Grammars about characters: ABNF, GBNF, and EBNF with exceptions.

use crate::support::*;
use spackle::{Language, Options, Task};

fn grammar(name: &str, source: &str) -> Language {
    Language::from_source(name, source).unwrap_or_else(|error| panic!("{error}"))
}

/// Times as RFC 3339 has them, with the ranges of the fields spelled out.
const TIMESTAMP: &str = r#"
   year   = 4DIGIT
   month  = "0" %x31-39 / "1" %x30-32   ; 01 to 12
   day    = "0" %x31-39 / ("1" / "2") DIGIT
          / "3" ("0" / "1")

Writer                      Standards Track                     [Page 8]

RFC 9999                      Timestamps                       July 2030

   hour   = BIT DIGIT / "2" %d48-51
   sixty  = %x30-35 digit
   zone   = "Z"
   zone   =/ ("+" / "-") hour ":" sixty
   date   = year "-" month "-" day
   moment = date "T" hour ":" sixty ":" sixty ["." 1*DIGIT] Zone
"#;

const URI: &str = r##"
uri     = scheme ":" ("//" [*(plain / ":") "@"] *plain [":" *DIGIT] *("/" *part) / 1*part *("/" *part) / 0<none>)
          ["?" tail] ["#" tail]
scheme  = ALPHA *(ALPHA / DIGIT / "+" / "-" / ".")
tail    = *(part / "/" / "?")
part    = plain / ":" / "@"
plain   = ALPHA / DIGIT / "%" 2HEXDIG / "-" / "." / "_" / "~" / "!" / "$" / %x26-2C / ";" / "="
"##;

#[test]
fn a_date_is_checked_completed_repaired_counted_and_sampled() {
    let moment = grammar("time.abnf", TIMESTAMP);
    let valid = ["2031-12-09T23:59:01.5+05:30", "2031-01-31t00:00:00z\n"];
    assert_validity(&moment, &valid, &["2031-13-09T23:59:01Z", "2031-12-09 T23:59:01Z", "2031-12-09"]);
    assert_first(
        &moment,
        &[("2031-12-09T2359:01Z", "2031-12-09T23:59:01Z"), ("2031/12-09T23:59:01Z", "2031-12-09T23:59:01Z")],
    );
    let date = moment.with_start("date").unwrap();
    assert_eq!(
        texts(&date.complete("2031_1_-30", &Options::new().all()).unwrap()),
        ["2031-10-30", "2031-11-30", "2031-12-30"]
    );
    assert_eq!(date.complete("2031_1_-30", &Options::new()).unwrap().results.len(), 3);
    assert_first(&date, &[("2031 -12-09", "2031-12-09")]);
    assert_eq!(
        date.count("203_-__-__", Task::Complete, &Options::new()).unwrap().to_string(),
        (10 * 12 * 31).to_string()
    );
    let drawn = date.sample("____-__-__", Task::Complete, &Options::new().top(20)).unwrap();
    assert!(
        drawn.results.len() == 20 && drawn.results.iter().all(|one| one.text.len() == 10 && date.is_valid(&one.text))
    );
}

#[test]
fn a_uri_is_read_by_characters() {
    let uri = grammar("uri.abnf", URI);
    assert_validity(
        &uri,
        &["https://me@example.org:80/a_b/%2F?c=d#e", "mailto:a@b", "x:"],
        &["http://a b", "1x:a", "x:%2", "x:é"],
    );
    let repairs = repair(&uri, "http//example.org/a", &Options::new().all().max_edits(1));
    assert!(texts(&repairs).contains(&"http://example.org/a"));
    assert_eq!(repair(&uri, "http://example.org/a b", &Options::new()).results[0].distance, 1);
    assert_eq!(uri.complete("x:%2_", &Options::new().all()).unwrap().results.len(), 22);
}

#[test]
fn abnf_has_cases_counts_and_lists() {
    let language = grammar("a.abnf", "a = %s\"aB\" %i\"c\" 2*%b1111000 *2\"y\" 1#DIGIT CRLF\r\nDIGIT = \"0\"");
    assert_validity(
        &language,
        &["aBCxx0\r\n", "aBcxxxyY0 ,0\r\n"],
        &["abcxx0\r\n", "aBcx0\r\n", "aBcxxyyy0\r\n", "aBcxx1\r\n", "aBcxx0"],
    );
    let error = Language::from_source("a.abnf", "a = \"x\" | \"y\"").unwrap_err().to_string();
    assert!(error.contains("a.abnf:1:9") && error.contains("`/`"), "{error}");
}

#[test]
fn gbnf_starts_at_root_and_ignores_nothing() {
    let source = "# lists\nitem ::= [^\\x00-\\x20,\\]]{2,3} | \"\\\"\" . \"\\\"\"\nroot ::= \"[\" (\n item (\",\" \" \"? item)*\n)? \"]\" [α-γ-]{0,}";
    let language = grammar("a.gbnf", source);
    assert_validity(&language, &["[]β-", "[ab, 漢字,\" \"]"], &["[ ab]", "[a]", "[abcd]", "[]δ"]);
    assert_first(&language, &[("[abc,def", "[abc,def]")]);
    assert_eq!(language.complete("[]_", &Options::new().all()).unwrap().results.len(), 4);
    assert!(Language::from_source("a.gbnf", "root ::= [a-z").unwrap_err().to_string().contains("never closed"));
}

#[test]
fn w3c_grammars_have_numbers_notes_and_exceptions() {
    let language = grammar(
        "a.ebnf",
        "[1] doc ::= '<' Name S Text '?>' [ WFC: Some Rule ]\n[2a] Name ::= [a-z]+ - ('x' | 'xml' [a-z]*) [VC: Other]\n\
         [3] Text ::= Char* - (Char* '?>' Char*)\n[4] Char ::= [#x20-#xD7FF] - '<'\n[5] S ::= #x20+",
    );
    assert_validity(&language, &["<xm a?b>??>", "<a ?>"], &["<x a?>", "<xmlns a?>", "<a b?>c?>", "<a <?>", "< a b?>"]);
    assert!(language.lint().is_empty(), "{:?}", language.lint());
}

#[test]
fn an_exception_is_the_difference_of_the_two_languages() {
    let bases = ["{ 'a' | 'b' }", "n", "({ 'a' | 'b' } - ('a', 'b'))"];
    let excluded = ["'a'", "{ 'a', 'b' }", "({ 'a' | 'b' }, 'b', 'b', { 'a' | 'b' })", "['aabb']"];
    let language = |body: &str| grammar("a.ebnf", &format!("s = {body} ;\nn = ['a', n, 'b', n] ;"));
    for (base, excluded) in bases.into_iter().flat_map(|base| excluded.map(|excluded| (base, excluded))) {
        let [a, b, difference] = [base, excluded, &format!("{base} - {excluded}")].map(language);
        for (length, bits) in (0..=6).flat_map(|length| (0..1u32 << length).map(move |bits| (length, bits))) {
            let text: String = (0..length).map(|at| if bits >> at & 1 == 0 { 'a' } else { 'b' }).collect();
            assert_eq!(
                difference.is_valid(&text),
                a.is_valid(&text) && !b.is_valid(&text),
                "{base} - {excluded}: {text}"
            );
        }
    }
    let recursive = Language::from_source("a.ebnf", "s = { 'a' } - n ;\nn = ['a', n] ;").unwrap_err().to_string();
    assert!(recursive.contains("without recursion"), "{recursive}");
}

#[test]
fn iso_names_have_spaces_and_go_has_ranges() {
    let iso =
        grammar("a.ebnf", "whole number = first digit, { first digit | '0' }, { '!' }- ;\nfirst digit = '1' | '2' ;");
    assert_validity(&iso, &["102!"], &["01!", "1"]);
    let go = grammar("a.ebnf", "Word = letter { letter | `\\` | \"\\\"\" } .\nletter = \"a\" … \"c\" .");
    assert_validity(&go, &["ab\\c\""], &["d"]);
}
