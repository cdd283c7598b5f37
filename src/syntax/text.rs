//! Text files, however they were saved.

use crate::InputError;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// A decoded file, whose lines end in a line feed.
pub(crate) struct Text {
    pub content: String,
    /// Set if the encoding had to be assumed.
    pub warning: Option<String>,
}

/// Reads a file of at most `limit` bytes.
pub(crate) fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>, InputError> {
    let unreadable = |error| {
        InputError::new(
            format!("cannot read the file: {error}"),
            path.display(),
            "check the name and the permissions",
        )
    };
    let (file, mut bytes) = (File::open(path).map_err(unreadable)?, Vec::new());
    // A pipe or a device has no size until it is read.
    if file.metadata().map_err(unreadable)?.len() <= limit
        && file.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)? as u64 <= limit
    {
        return Ok(bytes);
    }
    let problem = format!("the file is larger than the limit of {} MB", limit >> 20);
    Err(InputError::new(problem, path.display(), "check that this is the right file"))
}

/// Reads and decodes a file of at most `limit` bytes.
pub(crate) fn read(path: &Path, limit: u64) -> Result<Text, InputError> {
    Ok(decode(path, &read_bytes(path, limit)?))
}

/// Decodes the content of a file.
pub(crate) fn decode(path: &Path, bytes: &[u8]) -> Text {
    let zeros = |parity: usize| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let encoding = match Encoding::for_bom(bytes) {
        Some((encoding, _)) => encoding,
        None if zeros(1) > bytes.len() / 4 => UTF_16LE,
        None if zeros(0) > bytes.len() / 4 => UTF_16BE,
        None => guess(bytes),
    };
    let is_assumed = (encoding != UTF_16LE && encoding != UTF_16BE) && std::str::from_utf8(bytes).is_err();
    let warning = is_assumed.then(|| {
        format!(
            "{} is not sound Unicode and was read as {}; if a name looks wrong, save it as UTF-8",
            path.display(),
            encoding.name()
        )
    });
    let content = encoding.decode(bytes).0.replace("\r\n", "\n").replace('\r', "\n");
    Text { content: content.trim_end_matches('\u{1a}').to_owned(), warning }
}

/// The likeliest encoding of text that has one byte for each ASCII character.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let (mut sound, mut broken) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        broken += chunk.invalid().len();
    }
    if 2 * broken <= sound {
        return UTF_8;
    }
    // The signs of units, such as °, ² and µ, are too few to tell a language by.
    if bytes.iter().all(|byte| byte.is_ascii() || b"\xa0\xb0\xb1\xb2\xb3\xb5\xb7\xbd\xd7".contains(byte)) {
        return WINDOWS_1252;
    }
    let mut detector = chardetng::EncodingDetector::new(chardetng::Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, chardetng::Utf8Detection::Deny)
}
