//! The calls of the packages' functions for JSON, and of their streams.

use crate::settings::{confidence, seconds};
use crate::{Call, Host, Object, Reply, reply};
use serde::Deserialize;
use serde_json::{Value, json};
use spackle::{
    Edit, JsonChange, JsonEvent, JsonReading, JsonStep, JsonStream, Language, Result, Schema, Status, SyntaxError,
};

/// What a caller who uses a value unseen asks of a repair.
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Demands {
    pub min_confidence: f64,
    /// In seconds.
    pub timeout: Option<f64>,
    /// Whether nothing may be lost, invented or cut short.
    pub strict: bool,
    /// Whether a value may be made up that a schema does not give.
    pub placeholders: bool,
}

impl Demands {
    /// Why a strict caller refuses a repair with these edits, if this is one and does.
    fn objection(self, edits: &[Edit], is_cut: bool) -> Option<&'static str> {
        if self.strict && edits.iter().any(|edit| edit.lossy || edit.placeholder) {
            return Some("the best repair loses or invents something");
        }
        (self.strict && is_cut).then_some("the text is cut short")
    }

    /// The one-pass reading of `text`, if it has one and that meets these demands.
    pub fn reading(self, text: &str) -> Option<JsonReading<'_>> {
        let is_allowed = |reading: &JsonReading<'_>| {
            (0.0..=reading.confidence()).contains(&self.min_confidence)
                && !(self.strict && self.objection(&reading.edits(), reading.is_cut()).is_some())
        };
        JsonReading::new(text).filter(is_allowed)
    }
}

/// The best repair of a JSON text, or `text` itself if that is valid. Where there is none, the inner error says why.
pub fn best_json(language: &Language, text: &str, demands: Demands, host: &Host) -> Result<Result<String, String>> {
    let options = host.options().top(1).min_confidence(confidence(demands.min_confidence)?);
    let options = demands.timeout.map(seconds).transpose()?.into_iter().fold(options, spackle::Options::timeout);
    // A caller who wants a value has not marked any holes, so the mark is one that text never has.
    let mut answer = language.repair(text, &options.hole("\u{FFFF}"))?;
    if answer.status == Status::Valid {
        return Ok(Ok(text.into()));
    }
    if let Some(why) = answer.foreign {
        return Ok(Err(format!("this is not JSON: {why}")));
    }
    if answer.results.is_empty() {
        // Under a schema, the first errors may be slips that were mended.
        let error = answer.errors.iter().find(|error| error.fixes.is_empty()).or(answer.errors.first());
        let place = error.map(|error| format!("line {}, column {}: {}", error.line, error.column, error.message));
        let causes: Vec<String> = ["no repair was found".into()].into_iter().chain(place).chain(answer.notes).collect();
        return Ok(Err(causes.join("; ")));
    }
    let best = answer.results.swap_remove(0);
    if let Some(why) = demands.objection(&best.edits, answer.cut) {
        return Ok(Err(why.into()));
    }
    let is_made_up = |edit: &Edit| edit.placeholder && !edit.from_schema;
    if !demands.placeholders && best.edits.iter().any(is_made_up) {
        let needs_it = |error: &&SyntaxError| error.fixes.first().is_some_and(|fix| fix.edits.iter().any(is_made_up));
        let cut = answer.cut.then_some("the text is cut short");
        let causes = cut.into_iter().chain(answer.errors.iter().find(needs_it).map(|error| &*error.message));
        let refusal = "to conform to the schema a value would have to be made up, which `placeholders` allows";
        return Ok(Err(causes.chain([refusal]).collect::<Vec<_>>().join("; ")));
    }
    Ok(Ok(best.text))
}

/// The document, the path, the kind and the value of a change, as a JSON array.
fn written(JsonChange { document, path, event, .. }: &JsonChange) -> String {
    let step = |step: &JsonStep| match step {
        JsonStep::Key(key) => json!(key),
        JsonStep::Index(index) => json!(index),
    };
    let path: Value = path.iter().map(step).collect();
    // A value goes as it is written, so that the caller's own parser decides what becomes of a long number.
    let (kind, value) = match event {
        JsonEvent::Set(value) => ("set", value.to_string()),
        JsonEvent::Append(more) => ("append", json!(more).to_string()),
        JsonEvent::Violation(message) => ("violation", json!(message).to_string()),
        _ => ("done", "null".into()),
    };
    format!("[{document},{path},\"{kind}\",{value}]")
}

impl Call<'_> {
    /// A new stream. The argument is the text of its schema, if it has one.
    pub(crate) fn stream(&self) -> Result<Reply> {
        let schema = self.parsed::<Option<String>>()?.map(|text| Schema::from_json(&text)).transpose()?;
        let stream = schema.as_ref().map_or_else(JsonStream::new, JsonStream::with_schema);
        Ok(Reply::Object(Object::Stream(Box::new(stream.into()))))
    }

    pub(crate) fn ask_stream(&self, stream: &mut JsonStream) -> Result<Reply> {
        let changes = |stream: &JsonStream| {
            let changes: Vec<String> = stream.changes().iter().map(written).collect();
            Ok(Reply::Bytes(format!("[{}]", changes.join(",")).into()))
        };
        match self.method {
            "push" => stream.push(self.bytes).and_then(|()| changes(stream)),
            "changes" => changes(stream),
            "value" => reply(stream.value().map(ToString::to_string)),
            "text" => reply(stream.text()),
            "is_complete" => reply(stream.is_complete()),
            "stalled_at" => reply(stream.stalled_at().map(|at| self.host.unit.count(&stream.text()[..at]))),
            _ => Err(self.unknown()),
        }
    }
}
