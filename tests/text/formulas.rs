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
fn excel_reads_empty_arguments_trims_fields_and_intersections() {
    let valid = [
        "=REDUCE(,A1:A3,LAMBDA(a,b,a+b))+SUM(,A1)+SEQUENCE(,2)",
        "=SUM(A:.A,$B.:.$B,1.:3,$A$1.:.$B$9,A1:.B9)",
        "=INDIRECT(\"A1\")#+Data!$A$1#",
        "=Table1[@Stock].Price+$A$1.[Market cap]+XLOOKUP(1,A:A,B:B).Area.Name+A1#.Price",
        "=SUM(B:B 3:3,Sales $B$2:$B$9,A1:C3 B2,Data!A:A Data!2:2,T[a] 5:5,(A1,B2) A:A)",
        "=INDIRECT(A1) INDIRECT(B1)",
        "=SUM([1]Section2a:Section14g!B175)",
        "=GROUPBY(A:A,B:B,SUM)&REGEXREPLACE(A1,\"a\",\"b\")",
    ];
    let invalid = [
        "=LEN(,)",
        "=COUNTIF(,A:A,1)",
        "=MID(,1)",
        "=SUM(A1)#",
        "=1.Price",
        "=SUM(A1).B2",
        "=$A$1$B$2",
        "=Data$A$1",
        "=INDEX(A:A,1)B1",
        "=ISBLANK(A1) B1",
        "=North Depot!B6",
        "=GROUPBY(A:A)",
    ];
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
            ("='Ann's Budget'!B2", "='Ann''s Budget'!B2"),
            ("=Ann's Budget!B2", "='Ann''s Budget'!B2"),
            ("=SUM($Rent.C2:C8)", "=SUM(Rent!C2:C8)"),
            ("=IF(B2&lt;&gt;&quot;&quot;,1,0)", "=IF(B2<>\"\",1,0)"),
            ("=SUM($C$C)", "=SUM($C:$C)"),
            ("=SUM($C$1$C$9)", "=SUM($C$1:$C$9)"),
            ("=IF(A1,2,3,)", "=IF(A1,2,3)"),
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
fn valid_formulas_that_are_seldom_meant_get_a_suggestion() {
    for (name, typed, meant) in [
        ("excel", "=SUM(A1 B1)", Some("=SUM(A1, B1)")),
        ("excel", "=TODAY-1", Some("=TODAY()-1")),
        ("excel", "=SUM(A1:C3 B2)+TODAY()+Data!NOW", None),
        ("powerfx", "Navigate(Home; Fade)", Some("Navigate(Home, Fade)")),
        ("powerfx", "If(a, Back(); Exit())", None),
        ("powerfx", "Rate = 2; Tax = 3;", None),
    ] {
        let answer = repair(&builtin(name), typed, &Options::new());
        assert_eq!((answer.status, texts(&answer).first().copied()), (Status::Valid, meant), "{typed}");
    }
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
fn power_fx_has_definitions_and_chains_in_any_argument() {
    let valid = [
        "Add(a: Number, b: Number,): Number = a + b;",
        "Rate = 0.2; Tax := Rate * 2; Point := Type({x: Number, tags: [Text]});",
        "Go(): Void = { Set(x, 1); Navigate(Home); }; Stop(): Void { Back() }; Origin(): Point = {x: 0}",
        "[Partial] Total = 1;",
        "Set(x, a; b); Collect(T; T, 1; r;); $\"{a; b}\"",
        "Sum([1, 2,], Value)",
        "// only a comment",
    ];
    let invalid = [
        "Add(a, b): Number = a + b;",
        "Add(a: Number) = a;",
        "If(a, x := 1)",
        "Set(x, 1); Tax := 2;",
        "Tax := ;",
        "[,]",
        "Sum(1, 2,)",
        "(a; b)",
        "{a: 1; 2}",
        "Join(A, B, true)",
    ];
    assert_validity(&builtin("powerfx"), &valid, &invalid);
}

#[test]
fn a_signature_may_give_its_result_and_a_rule_for_it() {
    let grammar =
        "start: call | _place \"!\"\ncall: _place\n_place: NAME \"(\" \")\"\nNAME: /[a-z]+/\nDIGIT: /[0-9]/\n";
    let language = |signatures: &str| {
        let file = format!(
            "version = 2\ngrammar = 'g.lark'\n[functions]\nnames = ['NAME']\nrule = 'call'\nopen = '('\nclose = ')'\n\
             separator = '\",\"'\nempty_first_argument = true\nsignatures = {{ {signatures} }}\n\
             types = {{ digit = 'DIGIT', place = 'DIGIT', '-> place' = '_place' }}\n"
        );
        load(&[("g.toml", &file), ("g.lark", grammar)])
    };
    let typed = language("'digit digit? -> place' = 'at', 'digit+ -> digit' = 'sum'").unwrap();
    let valid = ["at(1)!", "at(,2)", "sum(1)", "sum(,1,2)"];
    assert_validity(&typed, &valid, &["sum(1)!", "at()", "at(,)", "at(,1,2)", "sum(1,)"]);
    let error = language("'digit -> word' = 'say'").unwrap_err().to_string();
    assert!(error.contains("`word` is not one of the types"), "{error}");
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
            ("Navigate(Stock List Page, Fade)", "Navigate('Stock List Page', Fade)"),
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
