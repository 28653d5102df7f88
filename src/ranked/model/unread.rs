//! Reading a model's file a part at a time.

use serde::Deserialize;

/// The rest of a file's parts, which are read one by one so that a table can be copied at once.
pub(super) struct Unread<'a>(pub &'a [u8]);

impl<'a> Unread<'a> {
    pub fn value<T: Deserialize<'a>>(&mut self) -> Option<T> {
        let (value, rest) = postcard::take_from_bytes(self.0).ok()?;
        self.0 = rest;
        Some(value)
    }

    /// A list whose items take `WIDTH` bytes each.
    pub fn table<const WIDTH: usize>(&mut self) -> Option<&'a [[u8; WIDTH]]> {
        let length = self.value::<usize>()?.checked_mul(WIDTH)?;
        Some(self.0.split_off(..length)?.as_chunks().0)
    }
}
