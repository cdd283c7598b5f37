//! The unit that a header gives.

use super::header::Header;
use crate::syntax::units::{self, Kind};

/// Spellings in headers, each with that of a model.
const SPELLINGS: [(&str, &str); 26] = [
    ("_", " "),
    ("[", "("),
    ("]", ")"),
    (",", " "),
    ("cycles", "cycle"),
    ("zyklus", "cycle"),
    ("zyklen", "cycle"),
    ("lastspiele", "cycle"),
    ("lastspiel", "cycle"),
    ("lastwechsel", "cycle"),
    ("schwingspiele", "cycle"),
    ("schwingspiel", "cycle"),
    (" per ", "/"),
    (" pro ", "/"),
    (" je ", "/"),
    ("/ ", "/"),
    ("/lw", "/cycle"),
    ("/lsp", "/cycle"),
    ("/ssp", "/cycle"),
    ("/zyk", "/cycle"),
    (" in mm", " mm"),
    ("inches", "in"),
    ("inch", "in"),
    ("in.", "in"),
    ("microns", "µm"),
    ("micron", "µm"),
];

/// The size of the unit of this kind in a header: the longest tail of it that is one, or else a pair of brackets.
pub(crate) fn header_unit(header: &Header, kind: Kind) -> Option<f64> {
    let written = header.to_string();
    let recased = written.to_lowercase().replace("mpa", "MPa").replace("n/mm", "N/mm");

    for mut text in [written, recased] {
        for (from, to) in SPELLINGS {
            text = text.replace(from, to);
        }
        let tails = text.match_indices([' ', '(', '/']).map(|(at, _)| &text[at + 1..]);
        let bracketed = text.split('(').skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        for candidate in [text.as_str()].into_iter().chain(tails).chain(bracketed) {
            if let Ok(size) = units::unit(candidate, kind) {
                return Some(size);
            }
        }
    }
    None
}
