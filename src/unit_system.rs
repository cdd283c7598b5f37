//! The units in which results are shown to people. The result files are always in SI.

use karb_analysis::figures::figure;
use regex_lite::{Captures, Regex};

const INCH_IN_MM: f64 = 25.4;
const INCH_IN_M: f64 = 0.0254;
const ROOT_INCH_IN_ROOT_M: f64 = 0.159_373_774_505_092_27;
const POUND_IN_KG: f64 = 0.453_592_37;
const POUND_FORCE_IN_N: f64 = 4.448_221_615_260_5;
const KSI_IN_MPA: f64 = 1e3 * POUND_FORCE_IN_N / (INCH_IN_MM * INCH_IN_MM);
const FAHRENHEIT_IN_K: f64 = 5.0 / 9.0;

/// Each unit that karb prints, the US unit that takes its place, and the size of that in the first.
const UNITS: [(&str, &str, f64); 13] = [
    ("mm", "in", INCH_IN_MM),
    ("mm²", "in²", INCH_IN_MM * INCH_IN_MM),
    ("mm/s²", "in/s²", INCH_IN_MM),
    ("m/cycle", "in/cycle", INCH_IN_M),
    ("N", "lbf", POUND_FORCE_IN_N),
    ("N·m", "lbf·in", POUND_FORCE_IN_N * INCH_IN_M),
    ("MPa", "ksi", KSI_IN_MPA),
    ("MPa√m", "ksi√in", KSI_IN_MPA * ROOT_INCH_IN_ROOT_M),
    ("MPa·m", "ksi·in", KSI_IN_MPA * INCH_IN_M),
    ("MJ/m³", "ksi", KSI_IN_MPA),
    ("kg/m³", "lb/in³", POUND_IN_KG / (INCH_IN_M * INCH_IN_M * INCH_IN_M)),
    ("K", "°F", FAHRENHEIT_IN_K),
    ("/K", "/°F", 1.0 / FAHRENHEIT_IN_K),
];

/// The end of a column's name, what it becomes in US units, and the unit that it stands for.
const ENDINGS: [(&str, &str, &str); 5] = [
    ("_mpa_sqrt_m", "_ksi_sqrt_in", "MPa√m"),
    ("_mpa_m", "_ksi_in", "MPa·m"),
    ("_mpa", "_ksi", "MPa"),
    ("_mm", "_in", "mm"),
    ("_m", "_in", "m/cycle"),
];

const NUMBER: &str = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?";
/// The fewest significant digits that a number in a message stands for.
const DIGITS: usize = 4;

/// SI by default, or US customary units.
#[derive(Clone, Debug, Default)]
pub(crate) struct UnitSystem {
    /// In US units: what finds the quantities in a message, and each number of one.
    patterns: Option<[Regex; 2]>,
}

impl UnitSystem {
    /// US units. `names` are the user's own, and stay as they are even if they hold a quantity.
    pub fn us<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        let plain = Self::sparing(&[]);
        let mut names: Vec<_> = names.into_iter().filter(|name| plain.text(name) != *name).collect();
        names.sort_by_key(|name| std::cmp::Reverse(name.len()));
        let sparing = Self::sparing(&names);
        if sparing.is_us() { sparing } else { plain }
    }

    fn sparing(names: &[&str]) -> Self {
        let names: String = names.iter().map(|name| regex_lite::escape(name) + "|").collect();
        let item = format!(r"(?:\({NUMBER}(?:, {NUMBER})*\)|{NUMBER})");
        let amounts = format!("{item}(?:(?: to | and | ± | × | by |, then ){item})*");
        let units = UNITS.map(|unit| unit.0).join("|");
        // Names, quotations and words are matched only so that they are passed over.
        let quantity = format!(
            r#"{names}"[^"]*"|`[^`]*`|[A-Za-z_]\w*|(?<amounts>{amounts})(?<gap> ?)(?<unit>{units})(?<next>[^\w/·√²³*^']|$)"#
        );
        Self { patterns: Regex::new(&quantity).ok().zip(Regex::new(NUMBER).ok()).map(<[Regex; 2]>::from) }
    }

    pub fn is_us(&self) -> bool {
        self.patterns.is_some()
    }

    /// The unit that is shown for one of karb's, and its size in that.
    pub fn unit<'a>(&self, own: &'a str) -> (&'a str, f64) {
        let other = UNITS.iter().find(|unit| self.is_us() && unit.0 == own);
        other.map_or((own, 1.0), |&(_, name, size)| (name, size))
    }

    /// A value with its unit, such as "0.25 in".
    pub fn amount(&self, value: f64, unit: &str) -> String {
        let (name, size) = self.unit(unit);
        format!("{} {name}", figure(value / size))
    }

    /// The same for the heading of a column or an axis that ends in its unit, such as "a, mm".
    pub fn heading(&self, heading: &str) -> (String, f64) {
        let Some((name, unit)) = heading.rsplit_once(", ") else { return (heading.to_owned(), 1.0) };
        let (unit, size) = self.unit(unit);
        (format!("{name}, {unit}"), size)
    }

    /// The same for the name of a column in a result file.
    pub fn column(&self, name: &str) -> (String, f64) {
        let renamed = |(own, other, unit): (&str, &str, &str)| {
            Some((name.strip_suffix(own)?.to_owned() + other, self.unit(unit).1))
        };
        ENDINGS.into_iter().filter(|_| self.is_us()).find_map(renamed).unwrap_or((name.to_owned(), 1.0))
    }

    /// One of karb's own messages, with each quantity in it converted.
    ///
    /// A quantity is a number, a tuple, or several joined as in "2 to 5", and then one of [`UNITS`].
    pub fn text(&self, message: &str) -> String {
        let Some([quantity, number]) = &self.patterns else { return message.to_owned() };
        let converted = quantity.replace_all(message, |found: &Captures| {
            let Some(unit) = found.name("unit") else { return found[0].to_owned() };
            let (name, size) = self.unit(unit.as_str());
            let amounts = number.replace_all(&found["amounts"], |own: &Captures| convert(&own[0], size));
            format!("{amounts}{}{name}{}", &found["gap"], &found["next"])
        });
        converted.into_owned()
    }
}

/// A rounded number in a unit of another size: the shortest that agrees with it. So "15.88" mm is 0.625 in again.
fn convert(rounded: &str, size: f64) -> String {
    let value: f64 = rounded.parse().unwrap_or_default();
    if value == 0.0 {
        return "0".into();
    }
    let mantissa = rounded.split('e').next().unwrap_or_default().replace(['-', '.'], "");
    let digits = mantissa.trim_start_matches('0').len().clamp(DIGITS, 9);
    let doubt = 0.500_001 * 10_f64.powf(value.abs().log10().floor() + 1.0 - digits as f64);

    let rounded_to =
        |decimals: usize| format!("{:.decimals$e}", value / size).parse::<f64>().unwrap_or_default();
    let agreeing = (0..digits).map(rounded_to).find(|other| (other * size - value).abs() <= doubt);
    let other = agreeing.unwrap_or_else(|| rounded_to(digits - 1));
    if (1e-3..1e9).contains(&other.abs()) { other.to_string() } else { format!("{other:e}") }
}

#[cfg(test)]
mod tests {
    use super::UnitSystem;

    #[test]
    fn quantities_are_converted_and_all_else_stays() {
        let units = UnitSystem::us(["plate 10 mm"]);
        for (message, expected) in [
            ("a crack of 15.88 mm, from (25.4, -50.8, 0) mm.", "a crack of 0.625 in, from (1, -2, 0) in."),
            ("from 0 to 68.95 MPa, 1.099 MPa√m, 0.1751 MPa·m", "from 0 to 10 ksi, 1 ksi√in, 1 ksi·in"),
            ("a/c = 0.5, 645.2 mm², 4448 N and 1.13 N·m", "a/c = 0.5, 1 in², 1000 lbf and 10 lbf·in"),
            ("up 100 K, 1.8e-5/K, 2768 kg/m³, 2 K_I", "up 180 °F, 1e-5/°F, 0.1 lb/in³, 2 K_I"),
            (
                "plate 10 mm, AlCu4Mg1 N, \"3 mm\", 60 MPa*m^0.5",
                "plate 10 mm, AlCu4Mg1 N, \"3 mm\", 60 MPa*m^0.5",
            ),
        ] {
            assert_eq!(units.text(message), expected);
            assert_eq!(UnitSystem::default().text(message), message);
        }
    }
}
