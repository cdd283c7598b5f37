//! Printing that never panics.

use std::fmt::Display;
use std::io::{ErrorKind, Write, stderr, stdout};
use std::sync::OnceLock;

static FAILURE: OnceLock<String> = OnceLock::new();

/// Prints to standard output. A reader that has gone away, such as `head`, is no failure.
pub fn show(text: impl Display) {
    let outcome = write!(stdout(), "{text}").and_then(|()| stdout().flush());
    if let Some(error) = outcome.err().filter(|error| error.kind() != ErrorKind::BrokenPipe) {
        FAILURE.get_or_init(|| error.to_string());
    }
}

/// Why some of the standard output was lost, if any was.
pub fn failure() -> Option<&'static str> {
    FAILURE.get().map(String::as_str)
}

/// Prints a line to standard error. If that is a file on a full disk, there is nowhere left to say so.
pub fn tell(text: impl Display) {
    writeln!(stderr(), "{text}").ok();
}

pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| tell(format_args!("warning: {warning}")));
}
