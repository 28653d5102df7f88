//! Languages with a lexer behind the front door: loading them, and choosing between the ranked search and the exact
//! engines.

use super::render::Aligned;
use super::tokens::{Input, InputToken, TokenKind};
use super::{About, Language, Task};
use crate::base::budget::Stop;
use crate::grammar::Terminal;
use crate::ranked::{Job, TextLanguage};
use crate::syntax::define::{LanguageSource, Loader};
use crate::syntax::lex::{self, Holes};
use crate::{Answer, Engine, Error, Model, Notation, Options, Result, Status, Suggestion, limits};
use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

/// The errors that `check` looks for before it stops.
const CHECKED_ERRORS: usize = 100;
/// When the ranked search finds too little in a text of at most this many bytes, the chart gets this long to finish.
const EXACT_BYTES: usize = 2_000;
const EXACT_TIME: Duration = Duration::from_secs(2);

/// A built-in language: its name, the extensions that its language file gives, and its files.
struct Builtin(&'static str, &'static [&'static str], [(&'static str, &'static [u8]); 3]);

macro_rules! builtin {
    ($name:literal, $extensions:expr) => {
        Builtin($name, &$extensions, [builtin!(file $name ".toml"), builtin!(file $name ".lark"), builtin!(file $name ".model")])
    };
    (file $name:literal $extension:literal) => {
        (concat!($name, $extension), include_bytes!(concat!("../../grammars/", $name, "/", $name, $extension)))
    };
}

static BUILTINS: [Builtin; 5] = [
    builtin!("brackets", []),
    builtin!("excel", []),
    builtin!("json", ["json"]),
    builtin!("powerfx", ["fx"]),
    builtin!("python", ["py", "pyi", "pyw"]),
];

pub(super) fn builtin_names() -> impl Iterator<Item = &'static str> {
    BUILTINS.iter().map(|builtin| builtin.0)
}

pub(super) fn builtin(name: &str) -> Option<Result<Language>> {
    let Builtin(_, _, files) = BUILTINS.iter().find(|builtin| builtin.0 == name)?;
    let loader = move |name: &str| {
        files.iter().find(|file| file.0 == name).map(|file| Cow::Borrowed(file.1)).ok_or_else(|| unopened(name))
    };
    let source = LanguageSource {
        file: files[0].0.into(),
        text: String::from_utf8_lossy(files[0].1).into(),
        loader: Box::new(loader),
    };
    Some(Language::from_text(name, Arc::new(source), None))
}

/// Reads `text` if `file` has the extension of a language with a lexer. It may name files in `folder`, if there is one.
pub(super) fn read(file: &str, text: &str, folder: Option<&Path>) -> Option<Result<Language>> {
    if !Notation::of(file).is_some_and(Notation::has_lexer) {
        return None;
    }
    let folder = folder.map(Path::to_path_buf);
    let loader: Loader = Box::new(move |name| {
        let path = folder.as_ref().ok_or_else(|| unopened(name))?.join(name);
        let read = |path: &Path| {
            let mut bytes = Vec::new();
            std::io::Read::read_to_end(
                &mut std::io::Read::take(std::fs::File::open(path)?, limits::INPUT_BYTES as u64 + 1),
                &mut bytes,
            )
            .map(|_| bytes)
        };
        let bytes = read(&path).map_err(|source| Error::Read { path, source })?;
        Stop::within("the file", bytes.len(), limits::INPUT_BYTES, "bytes")?;
        Ok(bytes.into())
    });
    let size = Stop::within("the grammar file", text.len(), limits::INPUT_BYTES, "bytes").map_err(Error::from);
    Some(size.and_then(|()| {
        Language::from_text(file, Arc::new(LanguageSource { file: file.into(), text: text.into(), loader }), None)
    }))
}

fn unopened(name: &str) -> Error {
    Error::Usage(format!("`{name}` is another file, and a language that is given as text opens none"))
}

/// What is a hole in this question. Where the default mark is a token of the language, only completion takes it as one.
fn holes<'a>(text: &TextLanguage, options: &'a Options, task: Option<Task>) -> Holes<'a> {
    let mark = options.hole_mark();
    let is_hole = options.hole.is_some() || task == Some(Task::Complete) || text.syntax.lexer.whole(mark, 0).is_none();
    Holes(is_hole.then_some(mark).filter(|mark| !mark.is_empty()))
}

impl Language {
    fn from_text(name: &str, source: Arc<LanguageSource>, locale: Option<&str>) -> Result<Self> {
        let (text, grammar, source) = TextLanguage::load(source, locale)?;
        Ok(Self::new(About { name: name.into(), source, text: Some(Arc::new(text)), ..About::default() }, grammar))
    }

    /// The built-in language for files with this extension, given without its dot.
    ///
    /// ```
    /// assert_eq!(spackle::Language::builtin_for_extension("py"), Some("python"));
    /// ```
    pub fn builtin_for_extension(extension: &str) -> Option<&'static str> {
        BUILTINS
            .iter()
            .find(|builtin| builtin.1.iter().any(|known| known.eq_ignore_ascii_case(extension)))
            .map(|builtin| builtin.0)
    }

    /// The extensions, without their dots, of the files that are written in this language.
    pub fn extensions(&self) -> &[String] {
        self.0.about.text.as_ref().map_or(&[], |text| &text.extensions)
    }

    /// The language as one of the locales of its language file writes it.
    ///
    /// ```
    /// use spackle::{Language, Options, Status};
    ///
    /// let excel = Language::builtin("excel")?.locale("semicolon")?;
    /// assert_eq!(excel.check("=ROUND(1,5;0)", &Options::new())?.status, Status::Valid);
    /// # Ok::<(), spackle::Error>(())
    /// ```
    pub fn locale(&self, name: &str) -> Result<Self> {
        Self::from_text(self.name(), Arc::clone(&self.text_language("a locale")?.source), Some(name))
    }

    /// The language with its repairs ranked by `model`, which comes from a [`Trainer`](crate::Trainer).
    pub fn with_model(&self, model: Model) -> Result<Self> {
        let text = Some(Arc::new(self.text_language("a model")?.with_model(model)));
        Ok(Self::new(About { text, ..self.0.about.clone() }, self.0.written.clone()))
    }

    /// The part with the lexer, which `purpose` needs.
    pub(crate) fn text_language(&self, purpose: &str) -> Result<&Arc<TextLanguage>> {
        let text = self.0.about.text.as_ref().filter(|_| !self.0.about.is_combined);
        text.ok_or_else(|| {
            Error::Usage(format!("{purpose} needs one grammar with a lexer, and {} is not that", self.name()))
        })
    }

    /// The answer of the recogniser and the ranked search, unless the question is for an exact engine. `task` is
    /// `None` for a check.
    pub(super) fn ranked(&self, input: &str, task: Option<Task>, options: &Options) -> Result<Option<Answer>> {
        let is_exact = options.engine != Engine::Auto
            || (task.is_some() && (options.top.is_none() || !options.constraints.is_empty()));
        let Some(language) = self.text_language("").ok().filter(|_| !is_exact) else { return Ok(None) };
        Stop::within("the input", input.len(), limits::TEXT_BYTES, "bytes")?;
        Stop::within("the radius", options.max_edits.unwrap_or(0) as usize, limits::RADIUS as usize, "edits")?;
        let (budget, holes) = (options.budget(), holes(language, options, task));
        let max_edits = if task == Some(Task::Complete) { 0 } else { options.max_edits.unwrap_or(u32::MAX) };
        let job = Job { language, text: input, options, budget: &budget, holes, max_edits, max_errors: usize::MAX };
        let Some(task) = task else { return Job { max_errors: CHECKED_ERRORS, ..job }.check().map(Some) };
        let mut answer = job.repair()?;
        let wanted = if task == Task::Complete { options.top.unwrap_or(0) } else { 1 };
        if answer.status != Status::Valid
            && !budget.is_spent()
            && answer.results.len() < wanted
            && input.len() <= EXACT_BYTES
        {
            let timeout = budget.at_most(EXACT_TIME).remaining();
            self.add_exact(input, task, &Options { engine: Engine::Chart, timeout, ..options.clone() }, &mut answer);
        }
        if task == Task::Complete && !answer.results.is_empty() {
            answer.errors.clear();
        }
        Ok(Some(answer))
    }

    /// Adds what the chart finds. The beam may have lost results, and only an exact engine can prove that it did not.
    fn add_exact(&self, input: &str, task: Task, options: &Options, answer: &mut Answer) {
        let exact = if task == Task::Complete { self.complete(input, options) } else { self.repair(input, options) };
        let Some(mut exact) = exact.ok().filter(|exact| exact.status != Status::Valid) else { return };
        exact.results.retain(|result| answer.results.iter().all(|known| known.text != result.text));
        let shapes =
            |result: &Suggestion| self.0.about.text.as_ref().map(|text| text.syntax.terminal_names(&result.text));
        let known: Vec<_> = answer.results.iter().map(shapes).collect();
        answer.results.extend(exact.results.into_iter().filter(|result| !known.contains(&shapes(result))));
        let top = options.top.unwrap_or(usize::MAX);
        (answer.exhaustive, answer.conflict) = (exact.exhaustive && answer.results.len() <= top, exact.conflict);
        answer.results.truncate(top);
        answer.status = if answer.results.is_empty() { Status::None } else { Status::Found };
        (answer.stopped, answer.notes) = (exact.stopped && answer.results.is_empty(), exact.notes);
    }
}

/// The tokens of `input` for an exact engine.
pub(super) fn tokenise(language: &TextLanguage, input: &str, options: &Options) -> Result<Input> {
    let tokens =
        language.syntax.first_tokens(input, holes(language, options, None), limits::INPUT_TOKENS).into_iter().map(
            |token| {
                let kind = match token.kind {
                    lex::HOLE => TokenKind::Hole,
                    lex::OPTIONAL_HOLE => TokenKind::OptionalHole,
                    lex::STRAY => TokenKind::Unknown,
                    kind => TokenKind::Terminal(Terminal(kind.into())),
                };
                InputToken { kind, range: token.start..token.end }
            },
        );
    let tokens: Vec<InputToken> = tokens.collect();
    Stop::within("the input", tokens.len(), limits::INPUT_TOKENS, "tokens")?;
    Ok(Input { tokens, ..Input::default() })
}

pub(super) fn render(
    language: &TextLanguage,
    input: &str,
    tokens: &[InputToken],
    aligned: &Aligned<'_>,
) -> Option<Suggestion> {
    let kind = |terminal: Terminal| lex::Kind::try_from(terminal.0).unwrap_or(lex::STRAY);
    let lexed = |token: &InputToken| lex::Token {
        start: token.range.start,
        end: token.range.end,
        kind: token.terminal().map_or(lex::STRAY, kind),
    };
    let (tokens, word): (Vec<_>, Vec<_>) =
        (tokens.iter().map(lexed).collect(), aligned.word.iter().copied().map(kind).collect());
    Some(Suggestion::new(
        input,
        crate::patch::spell_word(&language.syntax, language.scorer().ok()?, input, &tokens, aligned.steps, &word)?,
        aligned.distance,
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_listed_extensions_are_those_of_the_language_files() {
        for Builtin(name, extensions, _) in &BUILTINS {
            assert_eq!(Language::builtin(name).unwrap().extensions(), *extensions);
        }
    }
}
