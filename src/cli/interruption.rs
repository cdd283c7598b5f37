//! What Ctrl-C says.

use super::console::tell;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;
use std::ffi::OsString;
use std::path::Path;

/// From now on, Ctrl-C or a scheduler's signal names the command that carries on, and then ends the process as it would
/// have. Nothing needs tidying, since every file is whole at every moment.
pub fn advise(folder: &Path, command: &[OsString]) {
    let words: Vec<_> = command.iter().map(|word| quoted(&word.to_string_lossy())).collect();
    let advice = format!(
        "\nstopped; what is done is kept in {}. To carry on:\n  {}",
        folder.display(),
        words.join(" ")
    );
    let Ok(mut signals) = Signals::new([SIGINT, SIGTERM]) else { return };
    std::thread::spawn(move || {
        for signal in &mut signals {
            tell(&advice);
            emulate_default_handler(signal).ok();
        }
    });
}

/// A word as a shell takes it.
fn quoted(word: &str) -> String {
    let is_plain = !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_./=+,:%@".contains(c));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
