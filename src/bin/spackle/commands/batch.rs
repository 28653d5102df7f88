//! `--batch`: a long-lived worker. Each line in gets one line out, in a single write, on the one thread.

use crate::commands::args::AskArgs;
use crate::commands::request::Request;
use crate::exit::{Exit, Failure, guarded};
use crate::files::read::MAX_BYTES;
use crate::files::schemas::SchemaCache;
use crate::logger::timed;
use crate::question::{Caret, QuestionKind};
use crate::report::json;
use spackle::limits::RESULT_BYTES;
use spackle::{Cancel, Language, Options, Schema};
use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Read, Write};

pub fn run(question: QuestionKind, args: &AskArgs) -> Result<Exit, Failure> {
    let plain = args.language.load_plain()?;
    let language = args.language.refine(plain.clone(), args.language.schema()?.as_ref())?;
    let options = args.search.options()?;
    let mut worker = BatchWorker { question, plain, language, schemas: SchemaCache::default(), options, args };
    let mut input = BufReader::with_capacity(1 << 16, io::stdin().lock());
    let mut output = io::stdout().lock();
    let unreadable = |error| Failure::usage(format!("cannot read standard input: {error}"));
    let (mut request, mut response) = (Vec::new(), Vec::new());
    while input.by_ref().take(MAX_BYTES).read_until(b'\n', &mut request).map_err(unreadable)? > 0 {
        let answered = if request.len() as u64 == MAX_BYTES && !request.ends_with(b"\n") {
            input.skip_until(b'\n').map_err(unreadable)?;
            Err(Failure::limit(format!("the line is longer than the limit of {} MiB", MAX_BYTES >> 20)))
        } else {
            timed("answering a request", || worker.answer(&request, &mut response))
        };
        if let Err(failure) = answered {
            response.clear();
            json::append(&mut response, &json::error(&failure));
        }
        output.write_all(&response).and_then(|()| output.flush()).map_err(Failure::output)?;
        request.clear();
        response.clear();
    }
    Ok(Exit::Success)
}

struct BatchWorker<'a> {
    question: QuestionKind,
    /// The language before the flags change it, to which a request's own schema is added.
    plain: Language,
    language: Language,
    schemas: SchemaCache,
    options: Options,
    args: &'a AskArgs,
}

impl BatchWorker<'_> {
    fn answer(&mut self, line: &[u8], response: &mut Vec<u8>) -> Result<(), Failure> {
        let request = Request::parse(line).map_err(Failure::usage)?;
        let language = match &request.schema {
            Some(schema) => self.schemas.language(schema.to_string(), |source| {
                guarded(|| self.args.language.refine(self.plain.clone(), Some(&Schema::from_json(source)?)))
            })?,
            None => self.language.clone(),
        };
        let mut options = Cow::Borrowed(&self.options);
        if !request.symbols.is_empty() {
            options = Cow::Owned(options.into_owned().symbols(request.symbols));
        }
        if let Some(mark) = &request.gap {
            options = Cow::Owned(options.into_owned().gap(mark));
        }
        if let Some(tokens) = request.max_length {
            options = Cow::Owned(options.into_owned().max_length(tokens));
        }
        for constraint in request.constraints {
            options = Cow::Owned(options.into_owned().constraint(constraint.into()));
        }
        let gap = request.gap.as_deref().or(self.args.search.gap.as_deref());
        let question = self.question.about(&request.text, gap, &self.args.search);
        let caret = request.caret.map(Caret::Offset).or(self.args.search.caret);
        let mut stream = json::AnswerLine::default();
        let reply = if question.streams(&self.args.search) {
            // The line is held until it is whole, so its size ends the search as a deadline would.
            let full = Cancel::new();
            let options = options.into_owned().cancel(full.clone());
            question.stream(&language, &request.text, caret, &options, |result| {
                stream.result(response, result);
                if response.len() > RESULT_BYTES {
                    full.cancel();
                }
                Ok(())
            })?
        } else {
            question.ask(&language, &request.text, caret, &options, &self.args.search)?
        };
        stream.finish(response, &reply);
        Ok(())
    }
}
