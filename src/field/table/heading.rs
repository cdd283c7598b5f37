//! The name and the unit in the header of a column.

use crate::field::scale::Unit;
use crate::sheet::Header;
use crate::syntax::units::{self, Kind};

/// What may stand between a name and its unit.
const SEPARATORS: [char; 7] = [' ', '_', ',', '/', '-', '(', '['];
/// Units that karb does not know, and must not take for a part of a name.
const FOREIGN_UNITS: &str = "hpa|mbar|kbar|atm|torr|mmhg|psf|ksf|psig|psia|barg|bara|pascal|pascals|kilopascal|\
                             kilopascals|f|fahrenheit|rankine";
/// Units that may be joined to the end of a name, as in `PressureKPa`.
const JOINED_UNITS: [&str; 9] = ["Pa", "kpa", "KPA", "psi", "Psi", "ksi", "Ksi", "°F", "degF"];

/// A header, as that of a column of one kind of quantity.
pub(super) struct Heading {
    pub name: String,
    pub unit: Stated,
}

/// What a header says of its unit.
pub(super) enum Stated {
    Nothing,
    Unit(Unit),
    /// Something that stands where a unit would, but is none of this kind.
    Other(String),
}

impl Heading {
    /// Reads `x (mm)`, `x_mm`, `x / mm`, `x in mm` and the like.
    pub fn new(header: &Header, kind: Kind) -> Self {
        let text = header.to_string();
        let first_bracket = text.find(['(', '[']).unwrap_or(text.len());
        let last_bracket = text.rfind(['(', '[']);

        for (at, _) in text.match_indices(SEPARATORS) {
            let (name, rest) = (text[..at].trim_end_matches(SEPARATORS), &text[at + 1..]);
            let written = rest.trim_start_matches(SEPARATORS).trim_end_matches([')', ']']);
            if (at <= first_bracket || Some(at) == last_bracket)
                && let Some(size) = size_of(written, kind)
            {
                let unit = Stated::Unit(Unit { size, name: written.to_owned(), is_assumed: false });
                let name = name.strip_suffix(" in").unwrap_or(name).to_owned();
                let unit = if has_factor(&name) { Stated::Other(text.clone()) } else { unit };
                return Self { name, unit };
            }
        }

        if let Some(at) = last_bracket {
            let written = text[at + 1..].trim_end_matches([')', ']']).to_owned();
            return Self { name: text[..at].to_owned(), unit: Stated::Other(written) };
        }
        let is_unit = |word: &&str| {
            let is_joined = JOINED_UNITS.iter().any(|unit| word.ends_with(unit));
            let is_foreign = FOREIGN_UNITS.split('|').any(|unit| unit.eq_ignore_ascii_case(word));
            (word.len() > 1 && size_of(word, kind).is_some()) || is_joined || (is_foreign && *word != text)
        };
        let unit = match text.split(SEPARATORS).find(is_unit) {
            Some(word) => Stated::Other(word.to_owned()),
            None if has_factor(&text) => Stated::Other(text.clone()),
            None => Stated::Nothing,
        };
        Self { name: text, unit }
    }
}

/// The size of a unit that may lack its capitals, or its sign for degrees.
fn size_of(written: &str, kind: Kind) -> Option<f64> {
    let written = match written {
        "inch" | "inches" => "in",
        "Kelvin" | "kelvin" => "K",
        "C" | "Celsius" | "celsius" => "°C",
        "F" | "Fahrenheit" | "fahrenheit" => "°F",
        other => other,
    };
    let alike = kind.unit_names().into_iter().filter(|name| name.eq_ignore_ascii_case(written));
    [written].into_iter().chain(alike).find_map(|name| units::unit(name, kind).ok())
}

/// Whether a name holds a power of ten, such as `×1000` or `10^3`, which could multiply or divide.
fn has_factor(name: &str) -> bool {
    ["10^", "1000", "×10", "x10", "*10", "1e3", "1e6", "10³", "10⁶"]
        .iter()
        .any(|factor| name.contains(factor))
}
