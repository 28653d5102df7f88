//! The library's questions as calls by name, with JSON for arguments and replies. The Python and the JavaScript package
//! both stand on this, so each has only to wrap the replies in its own types.

mod json;
mod languages;
mod offsets;
mod pieces;
mod questions;
mod settings;

pub use json::{Demands, best_json};
pub use offsets::Unit;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use spackle::{Cancel, Document, Error, JsonStream, Language, Model};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

/// A caller's function. It gets JSON, and gives a number.
pub type Callback = Arc<dyn Fn(&str) -> f64 + Send + Sync>;

/// What the calling language supplies for one call.
pub struct Host {
    pub unit: Unit,
    pub clock: Option<fn() -> Duration>,
    pub cancel: Cancel,
    /// It gets the text of a result, and gives 1 to keep it.
    pub filter: Option<Callback>,
    /// It gets a result, and gives its cost.
    pub ranker: Option<Callback>,
}

/// Something that the caller holds between calls.
pub enum Object {
    Language(Language),
    Model(Model),
    Results(Box<Mutex<questions::LazyResults>>),
    Document(Box<Mutex<Document>>),
    Stream(Box<Mutex<JsonStream>>),
}

pub enum Reply {
    Json(String),
    Bytes(Vec<u8>),
    Object(Object),
}

/// One call: the objects that it is about, its other arguments as JSON, and any bytes that go with them.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub method: &'a str,
    pub objects: &'a [&'a Object],
    pub arguments: &'a str,
    pub bytes: &'a [u8],
    pub host: &'a Host,
}

pub fn usage(message: impl ToString) -> Error {
    Error::Usage(message.to_string())
}

fn reply(value: impl Serialize) -> spackle::Result<Reply> {
    serde_json::to_string(&value).map(Reply::Json).map_err(usage)
}

/// Waiting would never end if the holder is this very thread, in a callback.
fn locked<T>(object: &Mutex<T>) -> spackle::Result<MutexGuard<'_, T>> {
    object.try_lock().map_err(|_| usage("this object is in use by another call"))
}

impl Call<'_> {
    pub fn run(self) -> spackle::Result<Reply> {
        match (self.method, self.objects) {
            (_, [Object::Results(results)]) => locked(results)?.answer(self.method),
            (_, [Object::Document(document)]) => self.ask_document(&mut *locked(document)?),
            (_, [Object::Stream(stream)]) => self.ask_stream(&mut *locked(stream)?),
            ("bytes", [Object::Model(model)]) => Ok(Reply::Bytes(model.to_bytes())),
            ("model", []) => Ok(Reply::Object(Object::Model(Model::from_bytes(self.bytes)?))),
            ("stream", []) => self.stream(),
            ("describe", [Object::Language(language)]) => reply(self.describe(language)),
            ("lint", [Object::Language(language)]) => {
                reply(diagnostics(&language.lint(), language.source(), self.host.unit))
            }
            ("train", [Object::Language(language)]) => self.train(language),
            _ => match (self.language()?, self.objects) {
                (Some(language), _) => Ok(Reply::Object(Object::Language(language))),
                (None, [Object::Language(language)]) => self.ask(language),
                (None, _) => Err(self.unknown()),
            },
        }
    }

    fn parsed<T: DeserializeOwned>(&self) -> spackle::Result<T> {
        serde_json::from_str(self.arguments).map_err(|error| {
            let message = error.to_string();
            let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
            match error.is_data() {
                true => usage(format!("bad argument: {cause}")),
                false => usage("bad argument: a text holds half of a surrogate pair, or a number is not finite"),
            }
        })
    }

    fn unknown(&self) -> Error {
        usage(format!("`{}` cannot be asked of these arguments", self.method))
    }
}

fn diagnostics(faults: &[spackle::Diagnostic], source: &str, unit: Unit) -> Value {
    let described = faults.iter().map(|spackle::Diagnostic { span, message, help, fixes, .. }| {
        json!({ "start": span.start, "end": span.end, "message": message, "help": help, "fixes": fixes })
    });
    unit.of(source).converted(described.collect())
}

/// `error` as JSON, from which the caller makes an exception.
pub fn fault(error: &Error, unit: Unit) -> String {
    let mut fault = json!({ "message": error.to_string() });
    fault["kind"] = match error {
        Error::Grammar(errors) => {
            fault["file"] = json!(errors.file);
            fault["diagnostics"] = diagnostics(&errors.diagnostics, &errors.source, unit);
            "grammar"
        }
        Error::Read { path, source, .. } => {
            fault["file"] = json!(path.to_string_lossy());
            fault["errno"] = json!(source.raw_os_error());
            "read"
        }
        Error::Model(_) => "model",
        Error::Limit(_) => "limit",
        _ => "usage",
    }
    .into();
    fault.to_string()
}
