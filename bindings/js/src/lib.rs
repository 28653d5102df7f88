//! The shared calls as a WebAssembly module. `lib/engine.js` is the other side of this interface.
//!
//! The caller writes a request where `reserve` says and runs `call`, which hands the reply to the import `reply`. No
//! generated glue is needed, so the target alone builds it.
#![cfg(target_family = "wasm")]

mod decoder;

use serde_json::json;
use spackle::{Cancel, Decoder, Vocabulary};
use spackle_calls::{Call, Callback, Demands, Host, Object, Reply, Unit, best_json, fault, usage};
use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

// SAFETY: `lib/engine.js` supplies these with these signatures. They only read the ranges that they are given, and
// never throw.
#[link(wasm_import_module = "host")]
unsafe extern "C" {
    safe fn milliseconds() -> f64;
    safe fn reply(start: *const u8, length: usize);
    /// Gives NaN if the function threw.
    safe fn call_back(function: u32, start: *const u8, length: usize) -> f64;
    safe fn random() -> f64;
}

/// What `call` returns, unless that is the handle of a new object.
const JSON: i32 = 0;
const BYTES: i32 = -1;
const FAULT: i32 = -2;

thread_local! {
    static REQUEST: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    /// The objects by handle, and the last handle given out.
    static OBJECTS: RefCell<(BTreeMap<i32, Rc<Held>>, i32)> = const { RefCell::new((BTreeMap::new(), 0)) };
}

/// What a handle stands for.
enum Held {
    Shared(Object),
    Vocabulary(Vocabulary),
    Decoder(Box<RefCell<Decoder>>),
}

/// What a call gives.
enum Given {
    Reply(Reply),
    Held(Held),
}

/// The method, the handles, and the numbers of the filter and of the ranker.
type Head = (String, Vec<i32>, Option<u32>, Option<u32>);

/// The validator of schemas seeds its hash tables with this.
// SAFETY: `getrandom` passes a range that it may write to.
#[unsafe(no_mangle)]
unsafe extern "Rust" fn __getrandom_v03_custom(start: *mut u8, length: usize) -> Result<(), getrandom::Error> {
    (0..length).for_each(|index| unsafe { start.add(index).write((random() * 256.0) as u8) });
    Ok(())
}

// SAFETY, for each exported name: no other item of the module has it.
#[unsafe(no_mangle)]
extern "C" fn reserve(length: usize) -> *mut u8 {
    REQUEST.with_borrow_mut(|request| {
        *request = vec![0; length];
        request.as_mut_ptr()
    })
}

#[unsafe(no_mangle)]
extern "C" fn release(handle: i32) {
    drop(OBJECTS.with_borrow_mut(|(objects, _)| objects.remove(&handle)));
}

/// The request is the head as JSON, the arguments as JSON, and then bytes.
#[unsafe(no_mangle)]
extern "C" fn call(head_length: usize, arguments_length: usize) -> i32 {
    let send = |bytes: &[u8], kind| {
        reply(bytes.as_ptr(), bytes.len());
        kind
    };
    let hold = |held| {
        OBJECTS.with_borrow_mut(|(objects, last)| {
            *last += 1;
            objects.insert(*last, Rc::new(held));
            *last
        })
    };
    match answer(&REQUEST.take(), head_length, arguments_length) {
        Ok(Given::Reply(Reply::Json(json))) => send(json.as_bytes(), JSON),
        Ok(Given::Reply(Reply::Bytes(bytes))) => send(&bytes, BYTES),
        Ok(Given::Reply(Reply::Object(object))) => hold(Held::Shared(object)),
        Ok(Given::Held(held)) => hold(held),
        Err(error) => send(fault(&error, Unit::Utf16).as_bytes(), FAULT),
    }
}

/// What `read_json` returns.
const NEEDS_MORE: i32 = 0;
const VALID: i32 = 1;
const MENDED: i32 = 2;

/// The one-pass reader alone, with no head to read. The request starts with `length` bytes of JSON. The reply is its repair.
#[unsafe(no_mangle)]
extern "C" fn read_json(length: usize, min_confidence: f64, strict: i32) -> i32 {
    let request = REQUEST.take();
    let demands = Demands { min_confidence, strict: strict != 0, placeholders: true, timeout: None };
    let text = request.get(..length).and_then(|bytes| str::from_utf8(bytes).ok());
    match text.and_then(|text| demands.reading(text)).map(|reading| reading.text()) {
        None => NEEDS_MORE,
        Some(Cow::Borrowed(_)) => VALID,
        Some(Cow::Owned(mended)) => {
            reply(mended.as_ptr(), mended.len());
            MENDED
        }
    }
}

fn host(filter: Option<u32>, ranker: Option<u32>) -> Host {
    let cancel = Cancel::new();
    let callback = |function: u32| -> Callback {
        let cancel = cancel.clone();
        Arc::new(move |argument| {
            let value =
                if cancel.is_cancelled() { 0.0 } else { call_back(function, argument.as_ptr(), argument.len()) };
            if value.is_nan() {
                cancel.cancel();
            }
            value
        })
    };
    let clock = || Duration::from_micros((milliseconds() * 1e3) as u64);
    Host { unit: Unit::Utf16, clock: Some(clock), filter: filter.map(callback), ranker: ranker.map(callback), cancel }
}

fn answer(mut request: &[u8], head_length: usize, arguments_length: usize) -> spackle::Result<Given> {
    let mut part = |length| str::from_utf8(request.split_off(..length).unwrap_or_default()).map_err(usage);
    let (method, handles, filter, ranker): Head = serde_json::from_str(part(head_length)?).map_err(usage)?;
    let arguments = part(arguments_length)?;
    let held: Option<Vec<Rc<Held>>> =
        OBJECTS.with_borrow(|(objects, _)| handles.iter().map(|handle| objects.get(handle).cloned()).collect());
    let held = held.ok_or_else(|| usage("this object has been freed"))?;
    let held: Vec<&Held> = held.iter().map(|held| &**held).collect();
    let new_decoder = |decoder| Given::Held(Held::Decoder(Box::new(RefCell::new(decoder))));
    Ok(match (&*method, &held[..]) {
        ("vocabulary" | "tokenizer", []) => {
            Given::Held(Held::Vocabulary(decoder::vocabulary(method == "tokenizer", arguments, request)?))
        }
        (_, [Held::Vocabulary(vocabulary)]) => Given::Reply(decoder::ask_vocabulary(vocabulary, &method, arguments)?),
        ("decoder", [Held::Shared(Object::Language(language)), Held::Vocabulary(vocabulary)]) => {
            new_decoder(decoder::start(language, vocabulary, arguments)?)
        }
        ("copy", [Held::Decoder(own)]) => new_decoder(own.borrow().clone()),
        (_, [Held::Decoder(own)]) => Given::Reply(decoder::ask(&mut own.borrow_mut(), &method, arguments)?),
        _ => {
            let objects = held.iter().map(|held| if let Held::Shared(object) = held { Some(object) } else { None });
            let objects: Vec<&Object> =
                objects.collect::<Option<_>>().ok_or_else(|| usage("this object is of the wrong kind"))?;
            Given::Reply(shared(Call {
                method: &method,
                objects: &objects,
                arguments,
                bytes: request,
                host: &host(filter, ranker),
            })?)
        }
    })
}

/// The calls that the Python package has too.
fn shared(call: Call<'_>) -> spackle::Result<Reply> {
    let ("best_json", [Object::Language(language)]) = (call.method, call.objects) else { return call.run() };
    let demands = serde_json::from_str(call.arguments).map_err(|_| usage("bad argument: expected a number"))?;
    Ok(match best_json(language, str::from_utf8(call.bytes).map_err(usage)?, demands, call.host)? {
        Ok(text) => Reply::Bytes(text.into()),
        Err(why) => Reply::Json(json!(why).to_string()),
    })
}
