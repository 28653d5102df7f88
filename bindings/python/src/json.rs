//! JSON that the one-pass reader can mend, straight to Python's values.

use crate::{Handle, Watch};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList, PyString};
use spackle::{JsonPart, JsonReading};
use spackle_calls::{Demands, Object};

/// A longer text is read without the GIL.
const SHORT_BYTES: usize = 16 << 10;

enum Holder<'py> {
    Object(Bound<'py, PyDict>),
    Array(Bound<'py, PyList>),
}

fn reading<'t>(text: &'t Bound<'_, PyAny>, min_confidence: f64, strict: bool) -> Option<JsonReading<'t>> {
    let typed = text.cast::<PyString>().ok()?.to_str().ok()?;
    let read = || Demands { min_confidence, strict, placeholders: true, timeout: None }.reading(typed);
    if typed.len() > SHORT_BYTES { text.py().detach(read) } else { read() }
}

/// `None` for what only Python's own parser gets right: an integer past 64 bits, and half of a surrogate pair.
fn value<'py>(py: Python<'py>, reading: &JsonReading<'_>) -> PyResult<Option<Bound<'py, PyAny>>> {
    let mut open: Vec<Holder<'py>> = Vec::new();
    let mut root = None;
    let mut key = "";
    for part in reading.parts() {
        let mut opened = None;
        let value = match part {
            JsonPart::Key(text) | JsonPart::String(text)
                if !text.is_ascii() && text.contains(char::REPLACEMENT_CHARACTER) =>
            {
                return Ok(None);
            }
            JsonPart::Key(text) => {
                key = text;
                continue;
            }
            JsonPart::End => {
                open.pop();
                continue;
            }
            JsonPart::Object => {
                let object = PyDict::new(py);
                opened = Some(Holder::Object(object.clone()));
                object.into_any()
            }
            JsonPart::Array => {
                let array = PyList::empty(py);
                opened = Some(Holder::Array(array.clone()));
                array.into_any()
            }
            JsonPart::String(text) => PyString::new(py, text).into_any(),
            JsonPart::Number(digits) => match (digits.parse::<i64>(), digits.contains(['.', 'e', 'E'])) {
                (Ok(integer), _) => PyInt::new(py, integer).into_any(),
                (_, true) => PyFloat::new(py, digits.parse().unwrap_or(f64::NAN)).into_any(),
                (_, false) => return Ok(None),
            },
            JsonPart::Bool(truth) => PyBool::new(py, truth).to_owned().into_any(),
            JsonPart::Null => py.None().into_bound(py),
        };
        match open.last() {
            Some(Holder::Object(object)) => object.set_item(key, value)?,
            Some(Holder::Array(array)) => array.append(value)?,
            None => root = Some(value),
        }
        open.extend(opened);
    }
    Ok(root)
}

/// The value of `text`, or `NotImplemented` if it needs more than the one-pass reader.
#[pyfunction]
pub fn read_value(text: &Bound<'_, PyAny>, min_confidence: f64, strict: bool) -> PyResult<Py<PyAny>> {
    let py = text.py();
    let value = reading(text, min_confidence, strict).map(|reading| value(py, &reading)).transpose()?.flatten();
    Ok(value.map_or_else(|| py.NotImplemented(), Bound::unbind))
}

/// The repair of `text`, unless it needs more than the one-pass reader.
#[pyfunction]
pub fn read_text(text: &Bound<'_, PyAny>, min_confidence: f64, strict: bool) -> Option<String> {
    reading(text, min_confidence, strict).map(|reading| reading.text().into_owned())
}

/// Whether there is a repair, and then its text or else the reason.
#[pyfunction]
pub fn best_json(
    json: &Bound<'_, Handle>,
    text: &str,
    min_confidence: f64,
    timeout: Option<f64>,
    strict: bool,
    placeholders: bool,
) -> PyResult<(bool, String)> {
    let demands = Demands { min_confidence, timeout, strict, placeholders };
    let object = &json.get().0;
    let best = Watch::new(None, None).run(json.py(), |host| match object {
        Object::Language(language) => spackle_calls::best_json(language, text, demands, host),
        _ => Err(spackle_calls::usage("that is no language")),
    })?;
    Ok((best.is_ok(), best.unwrap_or_else(|why| why)))
}
