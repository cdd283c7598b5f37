//! Writing a file whole or not at all.

use crate::Error;
use std::fs;
use std::path::Path;

/// Writes a file under another name and then renames it, so that it is never seen in part.
pub(crate) fn write_whole(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    let mut name = std::ffi::OsString::from(".");
    name.push(path.file_name().unwrap_or_default());
    name.push(".karb-part");
    let partial = path.with_file_name(name);
    let outcome = fs::write(&partial, bytes).and_then(|()| fs::rename(&partial, path));
    if outcome.is_err() {
        fs::remove_file(&partial).ok();
    }
    outcome.map_err(Error::writing(path))
}
