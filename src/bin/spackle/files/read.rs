//! Reading a file or a pipe that may be endless, and rows of JSON.

use crate::exit::Failure;
use serde::de::DeserializeOwned;
use std::io::{self, Read};
use std::path::Path;

/// The most that is read of one file or one line of `--batch`.
pub const MAX_BYTES: u64 = spackle::limits::TEXT_BYTES as u64;

/// All that `reader` holds, unless it seems endless.
pub fn read_bytes(reader: io::Result<impl Read>) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    let read = reader.and_then(|reader| reader.take(MAX_BYTES + 1).read_to_end(&mut bytes));
    if read.map_err(|error| Failure::usage(format!("cannot read it: {error}")))? as u64 > MAX_BYTES {
        return Err(Failure::limit(format!("it is larger than the limit of {} MiB", MAX_BYTES >> 20)));
    }
    Ok(bytes)
}

/// The objects of a JSON Lines file, each with its line.
pub fn rows<T: DeserializeOwned>(path: &Path) -> Result<Vec<(usize, T)>, Failure> {
    let source = spackle::source::read(path, None)?;
    let text = source.text().replace("\r\n", "\n");
    let lines = (1..).zip(text.split(['\n', '\r'])).filter(|(_, line)| !line.trim().is_empty());
    let row = |(number, line): (usize, &str)| match serde_json::from_str(line.trim()) {
        Ok(row) => Ok((number, row)),
        Err(error) => {
            let cause = error.to_string().replace(" at line 1 column", " at column");
            Err(Failure::usage(cause).at(format!("{}:{number}", path.display())))
        }
    };
    lines.map(row).collect()
}
