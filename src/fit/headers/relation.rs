//! Headers that name a role, but say that the column holds something else: a range, a multiple, an increment.

use crate::fit::role::Role;
use crate::sheet::{Header, Words};

/// What a column holds in place of the quantity that is needed.
#[derive(Clone, Copy, Debug)]
pub(in crate::fit) struct Relation {
    pub holds: &'static str,
    /// What to multiply it by, in words; `None` if no factor converts it.
    pub factor: Option<&'static str>,
}

const fn multiple(holds: &'static str, factor: &'static str) -> Option<Relation> {
    Some(Relation { holds, factor: Some(factor) })
}

const fn other(holds: &'static str) -> Option<Relation> {
    Some(Relation { holds, factor: None })
}

/// The signs of a product.
const TIMES: [char; 5] = ['*', '·', '⋅', '×', 'x'];
const EXTREMES: &str = "max|min|maximum|minimum|peak|upper|lower|smax|σmax|τmax|kmax|kmin";

pub(in crate::fit) fn relation(header: &Header, role: Role) -> Option<Relation> {
    let text = header.to_string();
    let (words, name) = (Words::new(&text), Words::new(&header.name()));
    let has = |list: &str| words.has_any(list);
    let is_doubled = words.as_str().split([' ', ',', '(', ')', '[', ']']).any(|word| {
        ["2a", "2c", "2n", "2nf", "2σa", "2sa", "2τa"].contains(&word.replace(['*', '·'], "").as_str())
    });

    match role {
        Role::Failed | Role::RunOut => None,
        _ if has("log|lg|ln") => other("a logarithm"),

        Role::Cycles if has("reversals|segments|half cycles|half cycle|halfcycles") || is_doubled => {
            multiple("half cycles", "0.5")
        }
        Role::Cycles if has("δn|dn|delta|increment|interval") => {
            other("the cycles since the reading before")
        }
        Role::Cycles if has("blocks|flights|passes") => multiple("blocks", "the cycles in a block"),
        Role::Cycles if has("h|hours|s|sec|seconds|minutes") && !has("cycles|n|nf") => {
            multiple("a time", "the cycles in each unit of it")
        }
        Role::Cycles if has("k|kc|mcycles|mio|tsd") => multiple("a multiple", "1000 for kilocycles"),

        Role::Length if is_doubled || has("tip to tip") => multiple("the length from tip to tip", "0.5"),
        Role::Length
            if name.has_any("extension|increment|advance|δa|da|delta|a a0")
                || has("from notch|from the notch|beyond notch|beyond the notch")
                || (name.has_any("growth") && !name.has_any("length|size|depth|a")) =>
        {
            other("the growth from some earlier length")
        }
        Role::Length if has("a/w|a / w") => multiple("the length over the width", "W, and give its unit"),

        Role::Rate if has("dn/da|δn/δa") => other("the inverse of a rate"),
        Role::Rate if has("da/dt|mm/s|m/s") => multiple("a rate in time", "the time of a cycle"),
        Role::K if has(EXTREMES) => multiple("an extreme", "1 − R for K_max"),
        Role::K if has("amplitude|ampl|amp") || name.is_any("k a") => multiple("an amplitude", "2"),
        Role::K if has("eff|effective|op|th|δkeff|dkeff|keff") => {
            multiple("a part of the range", "1 to fit it as it is")
        }

        Role::Stress | Role::Shear if name.as_str().replace(' ', "").contains("/2") => None,
        Role::Stress | Role::Shear if has("range|delta|δ|δσ|δτ|δs|double|peak to peak|p p") || is_doubled => {
            multiple("a range", "0.5")
        }
        Role::Stress | Role::Shear if has(EXTREMES) && !has("peak amplitude") => {
            multiple("an extreme", "1 for the maximum of a fully reversed test")
        }

        _ if is_doubled => multiple("twice the value", "0.5"),
        _ if has_power_of_ten(&text) => multiple("a multiple", "1000 for kilocycles"),
        Role::K | Role::Rate
            if has("half|twice|double|doubled")
                && !has("half length|half crack|double edge|double cantilever") =>
        {
            multiple("a multiple", "2 for a half, or 0.5 for twice the value")
        }
        _ if has_factor(&words, role) => multiple("a multiple", "2 for a half, or 0.5 for twice the value"),
        _ => None,
    }
}

/// Whether a number multiplies or divides the symbol of a role, as in `ΔK/2`, `2da/dN` or `0.5*a`.
fn has_factor(header: &Words, role: Role) -> bool {
    let symbols = match role {
        Role::K => "δk|dk|deltak|delta k|δki|dki|δk i|dk i|k",
        Role::Rate => "da/dn|da / dn|da dn|dadn|δa/δn|dc/dn|dcdn|rate",
        Role::Length => "a|length",
        Role::Cycles => "n|nf|cycles",
        _ => return false,
    };

    let text = header.as_str();
    for symbol in symbols.split('|') {
        for (at, _) in text.match_indices(symbol) {
            let (before, after) = (&text[..at], &text[at + symbol.len()..]);
            let is_word = !before.trim_end_matches('x').ends_with(char::is_alphabetic)
                && !after.trim_start_matches('x').starts_with(char::is_alphabetic);
            // Specimens 1A and 2A are no multiples of a length.
            let needs_sign = matches!(role, Role::Length | Role::Cycles);
            if is_word && (ends_with_factor(before, needs_sign) || starts_with_factor(after)) {
                return true;
            }
        }
    }
    role == Role::Rate && header.has_any("d2a/dn")
}

/// Whether a text is a number that multiplies what follows: `2`, `0.5 *` or `1/2`. A number that stands apart, as
/// in `3 da/dN`, is that of a column or a specimen, unless it is the usual two or a half.
fn ends_with_factor(text: &str, needs_sign: bool) -> bool {
    let bare = text.trim_matches([' ', '(', ')']);
    let number = bare.trim_end_matches(TIMES).trim_end_matches([' ', ')']);
    let is_number = number.starts_with(char::is_numeric)
        && number.chars().all(|c| c.is_numeric() || ".,/".contains(c))
        && number != "1";

    let has_sign = number.len() < bare.len();
    let is_attached = !text.ends_with(' ') || ["2", "0.5", "0,5", "1/2", "½"].contains(&number);
    is_number && (has_sign || (is_attached && !needs_sign))
}

/// Whether a text multiplies or divides what stands before it by a number, or by 1 − R.
fn starts_with_factor(text: &str) -> bool {
    let text = text.trim_start_matches([' ', ')']);
    let Some(rest) = text.strip_prefix(TIMES).or_else(|| text.strip_prefix('/')) else { return false };
    let rest = rest.trim_start_matches([' ', '(', '√']);

    // "N / 1" gives a unit of one.
    rest.starts_with(char::is_numeric) && rest.trim_end_matches(')') != "1"
}

/// Whether a header has a factor such as `×10⁻⁶`, `(1000s)` or `kcycles`.
fn has_power_of_ten(header: &str) -> bool {
    const FACTORS: &str = "10^|10**|10⁻|10²|10³|10⁴|10⁵|10⁶|10⁷|x10|×10|*10|·10|/1000|(1000|[1000|x1,000|x1.000|\
                           (10-|[10-|(1e|[1e|x1e|/1e|*1e|1e-|1e+|(e-|[e-|(000|'000|1000cyc|kcyc|kilocycle|\
                           thousand|million";
    let compact: String = header.to_lowercase().split_whitespace().collect();
    let is_power = |word: &str| ["1e3", "1e6"].contains(&word.to_lowercase().as_str());
    FACTORS.split('|').any(|factor| compact.contains(factor))
        || header.split([' ', ',', '_']).skip(1).any(is_power)
}
