//! `spackle._native`: the shared calls, with the GIL released and Ctrl-C heard. The Python modules give them types.

mod decoder;
mod json;

use pyo3::exceptions::{PyException, PyRuntimeError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use spackle::{Cancel, Language};
use spackle_calls::{Call, Callback, Host, Object, Reply, Unit};
use std::ffi::OsString;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

/// A search takes the GIL to look for signals once in this many milliseconds.
const SIGNAL_MILLISECONDS: u64 = 50;
/// It looks at the clock once in this many polls.
const POLLS_PER_LOOK: u64 = 8;

pyo3::create_exception!(spackle._native, Fault, PyException, "An error of the library, as JSON.");

#[pyclass(frozen)]
struct Handle(Object);

/// The first exception that a callback or a signal handler raised during a search.
type Raised = Arc<Mutex<Option<PyErr>>>;

/// The callbacks of one question, and what stops it. Lazy results keep theirs from call to call.
#[pyclass(frozen)]
struct Watch {
    host: Host,
    raised: Raised,
}

fn record(raised: &Raised, error: PyErr) {
    raised.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error);
}

/// A flag that a signal handler raises by raising an exception.
fn on_signal(raised: Raised) -> Cancel {
    let started = Instant::now();
    let polls = AtomicU64::new(0);
    let next_look = AtomicU64::new(SIGNAL_MILLISECONDS);
    Cancel::when(move || {
        if !polls.fetch_add(1, Ordering::Relaxed).is_multiple_of(POLLS_PER_LOOK) {
            return false;
        }
        let now = started.elapsed().as_millis() as u64;
        if now < next_look.load(Ordering::Relaxed) {
            return false;
        }
        next_look.store(now + SIGNAL_MILLISECONDS, Ordering::Relaxed);
        let checked = Python::try_attach(|py| py.check_signals());
        checked.and_then(Result::err).map(|error| record(&raised, error)).is_some()
    })
}

#[pymethods]
impl Watch {
    #[new]
    #[pyo3(signature = (filter=None, ranker=None))]
    fn new(filter: Option<Py<PyAny>>, ranker: Option<Py<PyAny>>) -> Self {
        let raised = Raised::default();
        let cancel = on_signal(Arc::clone(&raised));
        let callback = |function: Py<PyAny>| -> Callback {
            let (raised, cancel) = (Arc::clone(&raised), cancel.clone());
            Arc::new(move |argument| {
                if cancel.is_cancelled() {
                    return 0.0;
                }
                Python::attach(|py| function.call1(py, (argument,))?.extract::<f64>(py)).unwrap_or_else(|error| {
                    record(&raised, error);
                    cancel.cancel();
                    0.0
                })
            })
        };
        let (filter, ranker) = (filter.map(callback), ranker.map(callback));
        Self { host: Host { unit: Unit::CodePoints, clock: None, cancel, filter, ranker }, raised }
    }
}

impl Watch {
    /// Runs `work` without the GIL. An exception that stopped it takes the place of its result.
    fn run<T: Send>(&self, py: Python<'_>, work: impl FnOnce(&Host) -> spackle::Result<T> + Send) -> PyResult<T> {
        let outcome = detached(py, || work(&self.host));
        self.raised.lock().unwrap_or_else(PoisonError::into_inner).take().map_or(outcome, Err)
    }
}

/// Runs `work` without the GIL, and makes an exception of its error.
fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> spackle::Result<T> + Send) -> PyResult<T> {
    let outcome = py.detach(|| catch_unwind(AssertUnwindSafe(work)));
    let defect = |_| PyRuntimeError::new_err("internal error in spackle; please report it, with the input");
    outcome.map_err(defect)?.map_err(|error| Fault::new_err(spackle_calls::fault(&error, Unit::CodePoints)))
}

#[pyfunction]
fn call(
    py: Python<'_>,
    method: &str,
    handles: Vec<Py<Handle>>,
    arguments: &str,
    bytes: &[u8],
    watch: &Watch,
) -> PyResult<Py<PyAny>> {
    let objects: Vec<&Object> = handles.iter().map(|handle| &handle.get().0).collect();
    Ok(match watch.run(py, |host| Call { method, objects: &objects, arguments, bytes, host }.run())? {
        Reply::Json(json) => json.into_pyobject(py)?.into_any().unbind(),
        Reply::Bytes(bytes) => PyBytes::new(py, &bytes).into_any().unbind(),
        Reply::Object(object) => Py::new(py, Handle(object))?.into_any(),
    })
}

#[pyfunction]
fn builtin_names() -> Vec<&'static str> {
    Language::builtin_names().collect()
}

#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    let status = py.detach(|| spackle_command::command(&arguments));
    // Only a Rust program's own exit would do this.
    let _ = std::io::stdout().flush();
    status
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("Fault", module.py().get_type::<Fault>())?;
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Handle>()?;
    module.add_class::<Watch>()?;
    module.add_class::<decoder::Vocabulary>()?;
    module.add_class::<decoder::Decoder>()?;
    module.add_function(wrap_pyfunction!(call, module)?)?;
    module.add_function(wrap_pyfunction!(json::best_json, module)?)?;
    module.add_function(wrap_pyfunction!(json::read_text, module)?)?;
    module.add_function(wrap_pyfunction!(json::read_value, module)?)?;
    module.add_function(wrap_pyfunction!(builtin_names, module)?)?;
    module.add_function(wrap_pyfunction!(command, module)?)
}
