//! Works out from a lexer where it skips white space.

use crate::grammar::lexis::{LexOutcome, ModeCommand};
use crate::syntax::lex::{Lexer, ModeStack, SpaceRule, Spaces};

/// The rule for a place where a space is skipped in these cases, and not in those.
fn rule(cases: impl Iterator<Item = bool> + Clone) -> SpaceRule {
    match (cases.clone().any(|skips| skips), cases.clone().any(|skips| !skips)) {
        (_, false) => SpaceRule::Skipped,
        (true, true) => SpaceRule::Unsure,
        (false, true) => SpaceRule::Read,
    }
}

impl Spaces {
    /// `spellings` has the text of each terminal.
    pub fn of<'a>(lexer: &Lexer, spellings: impl Iterator<Item = &'a str>) -> Self {
        let skips: Vec<bool> = (0..lexer.mode_count()).map(|mode| lexer.skips(" ", 1, mode as u8)).collect();
        let around = (0..).zip(spellings).map(|(kind, spelling)| {
            let scanner = &lexer.scanner;
            if !scanner.is_antlr {
                return [rule([skips[0] && !lexer.is_owned(kind)].into_iter()); 2];
            }
            // A token that is put together by `more` starts in another mode than that of its last rule.
            let mut after_run = ModeStack::of(0);
            let is_run = scanner.sources(kind).all(|source| source.mode != 0)
                && scanner.reads_as(spelling, kind, &mut after_run);
            if is_run {
                return [0, after_run.top()].map(|mode| rule([skips[usize::from(mode)]].into_iter()));
            }
            let skips_after = |source: &LexOutcome| match source.commands.last() {
                Some(ModeCommand::Pop) => skips.clone(),
                Some(&(ModeCommand::Push(mode) | ModeCommand::Set(mode))) => vec![skips[usize::from(mode)]],
                None => vec![skips[usize::from(source.mode)]],
            };
            let sources = scanner.sources(kind);
            [rule(sources.clone().map(|source| skips[usize::from(source.mode)])), rule(sources.flat_map(skips_after))]
        });
        let are_breaks_free = lexer.newline.is_some() || lexer.skips("\nx", 1, 0);
        Self { are_free: skips[0], are_breaks_free, around: around.collect() }
    }
}
