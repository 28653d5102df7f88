//! Ctrl-C.

use crate::exit::Exit;
use crate::files::save;
use spackle::Cancel;

/// The first Ctrl-C ends the searches, so that what they found is printed. The second ends the process.
pub fn cancel_on_interrupt(cancel: Cancel) {
    // Without a handler Ctrl-C still ends the process.
    let _ = ctrlc::set_handler(move || {
        if cancel.is_cancelled() {
            save::exit_between_saves(Exit::Interrupted);
        }
        cancel.cancel();
    });
}
