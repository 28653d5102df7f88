//! The cases of `cases.toml`, against every configuration.

use crate::{cfg, configurations, patched, sorted};
use serde::Deserialize;
use spackle::{Language, Options, Status};

#[derive(Deserialize)]
struct Cases {
    case: Vec<Case>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    grammar: String,
    input: String,
    edits: Option<u32>,
    hole: Option<String>,
    #[serde(default)]
    stubs: bool,
    results: Vec<String>,
}

#[test]
fn every_case_holds_in_every_configuration() {
    for case in toml::from_str::<Cases>(include_str!("cases.toml")).unwrap().case {
        let language = Language::builtin(&case.grammar).unwrap_or_else(|_| cfg(&case.grammar));
        for (name, options) in configurations() {
            let options = options.stubs(case.stubs).hole(case.hole.as_deref().unwrap_or("_"));
            let answer = match case.edits {
                Some(edits) => language.repair(&case.input, &options.max_edits(edits)).unwrap(),
                None => language.complete(&case.input, &options).unwrap(),
            };
            assert_eq!(sorted(&answer), case.results, "{name}: {case:?}");
            assert_eq!(answer.status, if case.results.is_empty() { Status::None } else { Status::Found });
            assert!(answer.exhaustive && !answer.stopped, "{name}: {case:?}");
            assert!(answer.results.iter().all(|result| patched(&case.input, &result.edits) == result.text));
        }
    }
}

#[test]
fn the_small_grammars_are_clean_and_their_samples_have_results() {
    let small = Language::builtin_names().map(crate::builtin).filter(|language| !language.has_lexer());
    for language in small {
        assert_eq!(language.lint(), [], "{language:?}");
        let [porous, broken] = language.samples() else { panic!("{language:?} should have two samples") };
        for answer in [language.complete(&porous.text, &Options::new()), language.repair(&broken.text, &Options::new())]
        {
            let answer = answer.unwrap();
            assert_eq!(answer.status, Status::Found, "{language:?}");
            let is_valid = |text| language.check(text, &Options::new()).unwrap().status == Status::Valid;
            assert!(answer.results.iter().all(|result| is_valid(&result.text)), "{answer:?}");
        }
    }
}

#[test]
fn a_valid_input_has_no_results_on_any_engine() {
    for (name, options) in configurations() {
        let answer = crate::builtin("anbncn").repair("a b c", &options).unwrap();
        assert_eq!((answer.status, answer.exhaustive, answer.results.len()), (Status::Valid, true, 0), "{name}");
    }
}
