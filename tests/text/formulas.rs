use crate::support::*;
use spackle::{Options, Status};

#[test]
fn excel_reads_every_kind_of_reference_and_checks_signatures() {
    let valid = [
        "sum($A$1:b2,C:C,1:3)",
        "='My sheet'!A1+[Book.xlsx]Jan:Dec!B2#+#REF!A1",
        "=Table1[[#This Row],[Price]]*[@Count]%",
        "{=SUM({1,-2;\"a\",TRUE}*#N/A)}",
        "=IF(A1,,MYOWN())",
        "=SUM(A1:INDEX(A:A,2),A1:B5 B2:C3)",
        "=LAMBDA(x,x+1)(2)",
    ];
    let invalid = ["=SUM()", "=LEFT(A1,1,2)", "=COUNTIFS(A:A,1,B:B)", "=COUNTIF(1,2)", "=SUM (A1)", "=A1:10", "=(1,2)"];
    assert_validity(&builtin("excel"), &valid, &invalid);
}

#[test]
fn signatures_say_where_an_excel_bracket_goes() {
    assert_first(
        &builtin("excel"),
        &[
            ("=MAX(C2:C9", "=MAX(C2:C9)"),
            ("=IF(ISBLANK(A1,0,1)", "=IF(ISBLANK(A1),0,1)"),
            ("=ROUND(SQRT(A1,2))", "=ROUND(SQRT(A1),2)"),
            ("=IF(A1>1),2,3)", "=IF(A1>1,2,3)"),
            ("=IF(B6=\"\",\"\",LEN(B6)))", "=IF(B6=\"\",\"\",LEN(B6))"),
            ("=SUM A1:A3)", "=SUM(A1:A3)"),
            ("=SUM (A1:A3)", "=SUM(A1:A3)"),
        ],
    );
}

#[test]
fn excel_operators_references_and_criteria_are_rewritten() {
    assert_first(
        &builtin("excel"),
        &[
            ("=B2< =EDATE(TODAY(),-3)", "=B2<=EDATE(TODAY(),-3)"),
            ("=IF(A1=>1,2,IF(A1=>3,4,5))", "=IF(A1>=1,2,IF(A1>=3,4,5))"),
            ("=IF(A1!=1,2,3)", "=IF(A1<>1,2,3)"),
            ("=SUM(B2:20)", "=SUM(B2:B20)"),
            ("=North Depot!B6", "='North Depot'!B6"),
            ("=SUM(Data$A$1:$A$9)", "=SUM(Data!$A$1:$A$9)"),
            ("=COUNTIF(A:A,>5)", "=COUNTIF(A:A,\">5\")"),
            ("=SUMIF(A:A,<=B1,C:C)", "=SUMIF(A:A,\"<=\"&B1,C:C)"),
            ("=IF(A1,\"yes,\"no\")", "=IF(A1,\"yes\",\"no\")"),
        ],
    );
}

#[test]
fn a_near_miss_name_is_legal_but_gets_a_suggestion() {
    let excel = builtin("excel");
    let answer = repair(&excel, "=VLOKUP(A1,B:C,2)+AVG(A:A)", &Options::new());
    assert_eq!((answer.status, texts(&answer)), (Status::Valid, vec!["=VLOOKUP(A1,B:C,2)+AVERAGE(A:A)"]));
    assert!(repair(&excel, "=COLORSUM(A:A)", &Options::new()).results.is_empty());
    let answer = repair(&excel, "=SUM(Revenu", &Options::new().symbols(["Revenue"]));
    assert_eq!(texts(&answer)[..2], ["=SUM(Revenue)", "=SUM(Revenu)"]);
}

#[test]
fn power_fx_has_records_chains_and_interpolation() {
    let valid = [
        "Set(x, {a: 1, 'b c': [1, 2]}); Navigate(Home);",
        "ForAll(Orders As o, o.Total in T[@Sum] And Not IsBlank(o!Name)) // note",
        "$\"a {If(x, $\"{y}\", \"\")} {{b}}\" /* c */",
        "Users.Search({term: \"a\"}).Value",
    ];
    assert_validity(&builtin("powerfx"), &valid, &["{a: 1,}", "Set(x)", "Len(a, b)", "a.", "If(a == b, 1)", "$\"{a\""]);
}

#[test]
fn power_fx_slips_are_mended() {
    assert_first(
        &builtin("powerfx"),
        &[
            ("If(a > 0, \"é\", Sum(1, 2)\n", "If(a > 0, \"é\", Sum(1, 2))\n"),
            ("If(IsBlank(Name.Text, 1, 2)", "If(IsBlank(Name.Text), 1, 2)"),
            ("Patch(T, Defaults(T), {a: 1 b: 2,})", "Patch(T, Defaults(T), {a: 1, b: 2})"),
            ("UpdateContext({a = 1})", "UpdateContext({a : 1})"),
            ("Collect(T, {a: Len(b})", "Collect(T, {a: Len(b)})"),
            ("Filter(T, a != 1)", "Filter(T, a <> 1)"),
        ],
    );
}

#[test]
fn the_semicolon_locale_is_chosen_or_recognised() {
    for (name, local, usual) in [
        ("excel", "=ROUND(1,5*SUM({1\\2;3\\4});0)", "=ROUND(1.5*SUM({1,2;3,4}),0)"),
        ("powerfx", "Set(a; 1,5);; Set(b; \"x;y\")", "Set(a, 1.5); Set(b, \"x;y\")"),
    ] {
        let (language, localised) = (builtin(name), builtin(name).locale("semicolon").unwrap());
        assert_validity(&localised, &[local], &[usual]);
        let answer = repair(&language, local, &Options::new());
        assert_eq!(answer.results[0].text, usual);
        assert!(answer.notes[0].contains("semicolon"));
        assert_first(&localised, &[(&local[..local.len() - 1], local)]);
    }
    assert!(builtin("json").locale("semicolon").unwrap_err().to_string().contains("no locale"));
}
