//! Quantities with units. Inside karb everything is in mm, N, MPa, radians, seconds and kelvins.

use std::f64::consts::{PI, TAU};

/// Millimetres in a metre: the factor between the J of result files, in MPa·m, and that in MPa·mm.
pub(crate) const METRE: f64 = 1000.0;
/// In t/mm³.
pub(crate) const KG_PER_CUBIC_METRE: f64 = 1e-12;

/// Powers of force, length, angle, time and temperature.
type Dimension = [f64; 5];
/// Units of one dimension, each with its size.
type Group = (&'static [(&'static str, f64)], Dimension);

/// What a quantity measures.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kind {
    pub name: &'static str,
    dimension: Dimension,
    /// The unit of a bare number; `None` where a guess could be wrong by a factor of 1000.
    pub bare: Option<f64>,
    /// A unit for examples.
    pub usual: &'static str,
    /// Units that only this kind knows, or that mean something else in it: `lb` and `g` are masses in a density.
    own_units: &'static [Group],
}

const fn kind(name: &'static str, dimension: Dimension, bare: Option<f64>, usual: &'static str) -> Kind {
    Kind { name, dimension, bare, usual, own_units: &[] }
}

impl Kind {
    /// The same quantity, where a bare number is in another unit.
    pub fn counted_in(self, unit: f64) -> Self {
        Self { bare: Some(unit), ..self }
    }

    /// Whether two kinds measure the same thing.
    pub fn is(self, other: Self) -> bool {
        self.name == other.name
    }

    /// The units that a unit of this kind may be made of.
    pub fn unit_names(self) -> Vec<&'static str> {
        let mut all: Vec<_> = self.own_units.iter().flat_map(|group| group.0).map(|unit| unit.0).collect();
        let common: Vec<_> = names().into_iter().filter(|name| !all.contains(name)).collect();
        all.extend(common);
        all
    }

    /// Why a bare number will not do, where it will not.
    pub fn doubt(self) -> &'static str {
        if self.own_units.is_empty() {
            "both m and mm are in use for it"
        } else {
            "several are in use for it"
        }
    }

    const fn with(self, own_units: &'static [Group]) -> Self {
        Self { own_units, ..self }
    }
}

pub(crate) const NUMBER: Kind = kind("a plain number", [0.0; 5], Some(1.0), "");
pub(crate) const LENGTH: Kind = kind("a length", [0.0, 1.0, 0.0, 0.0, 0.0], Some(1.0), "mm");
pub(crate) const FORCE: Kind = kind("a force", [1.0, 0.0, 0.0, 0.0, 0.0], Some(1.0), "N");
pub(crate) const STRESS: Kind = kind("a stress", [1.0, -2.0, 0.0, 0.0, 0.0], Some(1.0), "MPa");
pub(crate) const ANGLE: Kind = kind("an angle", [0.0, 0.0, 1.0, 0.0, 0.0], Some(PI / 180.0), "deg");
pub(crate) const MOMENT: Kind = kind("a moment", [1.0, 1.0, 0.0, 0.0, 0.0], None, "N*m");
pub(crate) const J: Kind = kind("a value of J", [1.0, -1.0, 0.0, 0.0, 0.0], None, "MPa*m");
pub(crate) const K: Kind = kind("a stress intensity", [1.0, -1.5, 0.0, 0.0, 0.0], None, "MPa*m^0.5");
pub(crate) const RATE: Kind = kind("a growth rate", [0.0, 1.0, 0.0, 0.0, 0.0], None, "m/cycle");
pub(crate) const J_RATE: Kind = kind("J times a growth rate", [1.0, 0.0, 0.0, 0.0, 0.0], None, "MPa*m^2");
/// A difference of temperatures, so that 1 °C is 1 K.
pub(crate) const TEMPERATURE: Kind = kind("a temperature", DEGREES.1, Some(1.0), "K").with(&[DEGREES]);
/// Strain for each kelvin.
pub(crate) const EXPANSION: Kind = kind("a thermal expansion", [0.0, 0.0, 0.0, 0.0, -1.0], Some(1.0), "1/K")
    .with(&[DEGREES, STRAINS, MICROINCHES]);
/// In N·s²/mm⁴, which is t/mm³.
pub(crate) const DENSITY: Kind =
    kind("a density", [1.0, -4.0, 0.0, 2.0, 0.0], None, "kg/m^3").with(&[MASSES, TIMES]);
/// In mm/s².
pub(crate) const ACCELERATION: Kind =
    kind("an acceleration", GRAVITIES.1, None, "m/s^2").with(&[GRAVITIES, TIMES]);
/// A speed of rotation, in rad/s.
pub(crate) const SPEED: Kind =
    kind("a speed of rotation", SPEEDS.1, None, "rpm").with(&[SPEEDS, TURNS, TIMES]);

/// Standard gravity, in mm/s².
const GRAVITY: f64 = 9806.65;
const FAHRENHEIT: f64 = 5.0 / 9.0;
const POUND: f64 = 4.448_221_615_260_5;
const PSI: f64 = POUND / (25.4 * 25.4);

const DEGREES: Group = (
    &[("K", 1.0), ("°C", 1.0), ("degC", 1.0), ("°F", FAHRENHEIT), ("degF", FAHRENHEIT)],
    [0.0, 0.0, 0.0, 0.0, 1.0],
);
const STRAINS: Group = (&[("ppm", 1e-6)], NUMBER.dimension);
const MICROINCHES: Group = (&[("µin", 25.4e-6), ("μin", 25.4e-6), ("uin", 25.4e-6)], LENGTH.dimension);
const MASSES: Group = (
    &[
        ("g", 1e-6),
        ("kg", 1e-3),
        ("t", 1.0),
        ("tonne", 1.0),
        ("Mg", 1.0),
        ("lb", POUND / GRAVITY),
        ("lbm", POUND / GRAVITY),
        ("slug", POUND / 304.8),
    ],
    [1.0, -1.0, 0.0, 2.0, 0.0],
);
const TIMES: Group = (&[("s", 1.0), ("sec", 1.0), ("min", 60.0)], [0.0, 0.0, 0.0, 1.0, 0.0]);
const GRAVITIES: Group = (&[("g", GRAVITY)], [0.0, 1.0, 0.0, -2.0, 0.0]);
const SPEEDS: Group = (&[("rpm", TAU / 60.0), ("RPM", TAU / 60.0), ("Hz", TAU)], [0.0, 0.0, 1.0, -1.0, 0.0]);
const TURNS: Group = (&[("rev", TAU)], ANGLE.dimension);

const UNITS: [Group; 6] = [
    (
        &[
            ("mm", 1.0),
            ("cm", 10.0),
            ("m", METRE),
            ("um", 1e-3),
            ("µm", 1e-3),
            ("μm", 1e-3),
            ("nm", 1e-6),
            ("in", 25.4),
            ("ft", 304.8),
        ],
        LENGTH.dimension,
    ),
    (
        &[
            ("N", 1.0),
            ("kN", 1e3),
            ("MN", 1e6),
            ("kgf", 9.80665),
            ("lbf", POUND),
            ("lb", POUND),
            ("kip", 1e3 * POUND),
        ],
        FORCE.dimension,
    ),
    (
        &[
            ("Pa", 1e-6),
            ("kPa", 1e-3),
            ("MPa", 1.0),
            ("GPa", 1e3),
            ("bar", 0.1),
            ("psi", PSI),
            ("ksi", 1e3 * PSI),
            ("Msi", 1e6 * PSI),
        ],
        STRESS.dimension,
    ),
    (&[("Nmm", 1.0), ("Nm", 1e3), ("kNm", 1e6), ("J", 1e3), ("kJ", 1e6)], MOMENT.dimension),
    (&[("deg", PI / 180.0), ("°", PI / 180.0), ("rad", 1.0)], ANGLE.dimension),
    (&[("cycle", 1.0), ("cyc", 1.0)], NUMBER.dimension),
];

/// The units that others are made of.
pub(crate) fn names() -> Vec<&'static str> {
    UNITS.iter().flat_map(|group| group.0).map(|unit| unit.0).collect()
}

/// Why a quantity could not be read.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Fault {
    NoNumber,
    /// A comma before three digits may be a decimal comma or a thousands separator.
    AmbiguousComma,
    NoUnit,
    UnknownUnit(String),
    WrongKind,
}

/// Reads a number with its unit, such as `15,64 N·m`.
pub(crate) fn quantity(text: &str, kind: Kind) -> Result<f64, Fault> {
    let text = text.trim().replace('−', "-");
    let numeric = |c: char| c.is_ascii_digit() || "+-.,eE".contains(c);
    let (digits, rest) = text.split_at(text.find(|c| !numeric(c)).unwrap_or(text.len()));
    if let Some((whole, fraction)) = digits.trim_start_matches(['+', '-']).split_once(',')
        && fraction.len() == 3
        && fraction.bytes().all(|byte| byte.is_ascii_digit())
        && !whole.starts_with('0')
    {
        return Err(Fault::AmbiguousComma);
    }
    let number: f64 = digits.replace(',', ".").parse().map_err(|_| Fault::NoNumber)?;
    Ok(number * if rest.is_empty() { kind.bare.ok_or(Fault::NoUnit)? } else { unit(rest, kind)? })
}

/// The size of a unit, such as `MPa*m^0.5`, `MPa√m` or `kJ/m²`.
pub(crate) fn unit(text: &str, kind: Kind) -> Result<f64, Fault> {
    let spelling = [
        ("sqrt", " √"),
        ("√", " √"),
        ("**", "^"),
        ("1/2", "0.5"),
        ("3/2", "1.5"),
        ("½", "^0.5"),
        ("²", "^2"),
        ("³", "^3"),
        ("⁻¹", "^-1"),
        ("℃", "°C"),
        ("º", "°"),
        ("° ", "°"),
        ("deg C", "°C"),
        ("deg F", "°F"),
        ("/", " /"),
        ("in-", "in "),
        ("ft-", "ft "),
        ("-in", " in"),
        ("-ft", " ft"),
        ("N-m", "N m"),
    ];
    let plain = spelling
        .iter()
        .fold(without_bracketed_divisor(text), |text, (from, to)| text.replace(from, to))
        .replace(['(', ')'], "");
    let plain = plain.trim_start().strip_prefix("1 /").map_or(plain.clone(), |rest| format!("/{rest}"));
    let (mut size, mut dimension) = (1.0, [0.0; 5]);
    // `/` and `√` act on the next name.
    let mut pending = 1.0;
    for mut term in plain.split(|c: char| c.is_whitespace() || "*·⋅×".contains(c)) {
        for (sign, power) in [('/', -1.0), ('√', 0.5)] {
            if let Some(rest) = term.strip_prefix(sign) {
                (term, pending) = (rest, pending * power);
            }
        }
        if term.is_empty() {
            continue;
        }
        let unknown = || Fault::UnknownUnit(term.to_owned());
        let (name, exponent) =
            term.split_at(term.find(|c: char| c == '^' || c.is_ascii_digit()).unwrap_or(term.len()));
        let exponent: f64 = if exponent.is_empty() {
            1.0
        } else {
            exponent.trim_start_matches('^').parse().map_err(|_| unknown())?
        };
        let power = exponent * std::mem::replace(&mut pending, 1.0);
        let known =
            |(units, dimension): &Group| Some((units.iter().find(|unit| unit.0 == name)?.1, *dimension));
        let (factor, own) = kind.own_units.iter().chain(&UNITS).find_map(known).ok_or_else(unknown)?;
        size *= factor.powf(power);
        (0..dimension.len()).for_each(|base| dimension[base] += own[base] * power);
    }
    if dimension == kind.dimension && size.is_normal() { Ok(size) } else { Err(Fault::WrongKind) }
}

/// Writes `µm/(m·K)` as `µm/m/K`.
fn without_bracketed_divisor(text: &str) -> String {
    if let Some((above, rest)) = text.split_once("/(")
        && let Some(below) = rest.trim_end().strip_suffix(')')
        && !below.contains(['(', '/', '√'])
        && !below.contains("**")
        && !below.contains("sqrt")
    {
        let factors: Vec<_> = below.split([' ', '*', '·', '⋅']).filter(|name| !name.is_empty()).collect();
        return format!("{above}/{}", factors.join("/"));
    }
    text.to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_quantity_agree() {
        let cases: [(Kind, f64, &[&str]); 14] = [
            (TEMPERATURE, 100.0, &["100", "100 K", "100°C", "100 degC", "180 °F", "180 deg F"]),
            (EXPANSION, 18e-6, &["18e-6", "18e-6 /K", "18e-6/K", "1e-5 1/°F", "18 µm/m/K", "18 µm/(m·K)"]),
            (EXPANSION, 18e-6, &["18 ppm/K", "18e-6 K^-1", "18e-6 K⁻¹", "10 µin/in/°F", "1e-5 in/(in*degF)"]),
            (DENSITY, 7.85e-9, &["7850 kg/m^3", "7850 kg/m³", "7.85 g/cm^3", "7.85e-9 t/mm^3"]),
            (DENSITY, 0.453_592_37e-3 / 16_387.064, &["1 lb/in^3", "1 lbm/in³", "1728 lb/ft3"]),
            (ACCELERATION, 19_613.3, &["2 g", "19.6133 m/s^2", "19613.3 mm/s²"]),
            (ACCELERATION, 304.8, &["1 ft/s^2", "12 in/s^2"]),
            (
                SPEED,
                100.0 * PI,
                &["3000 rpm", "3000 rev/min", "50 rev/s", "50 Hz", "314.1592653589793 rad/s"],
            ),
            (MOMENT, 15_640.0, &["15.64 N*m", "15,64 Nm", "15.64N·m", "15640 N mm", "1.564e-2 kNm"]),
            (J, 26.0, &["0.026 MPa*m", "0,026 MPa·m", "26 kJ/m²", "26 N/mm", "26 kJ / m2"]),
            (K, 1000_f64.sqrt(), &["1 MPa*m^0.5", "1 MPa√m", "1 MPa sqrt(m)", "1 MN/m^(3/2)", "1 MPa·m^1/2"]),
            (MOMENT, 25.4 * POUND, &["1 in-lb", "1 lbf-in", "1 in*lbf"]),
            (LENGTH, 25.4, &["1 in", "25.4", "0.0254 m"]),
            (J_RATE, 0.0811, &["8.11e-8 MPa*m^2", "8.11e-8 MPa·m²/cycle"]),
        ];
        for (kind, expected, spellings) in cases {
            for text in spellings {
                assert!((quantity(text, kind).unwrap() / expected - 1.0).abs() < 1e-12, "{text}");
            }
        }
    }

    #[test]
    fn doubtful_quantities_are_refused() {
        assert_eq!(quantity("15.64", MOMENT), Err(Fault::NoUnit));
        assert_eq!(quantity("15,640 N*mm", MOMENT), Err(Fault::AmbiguousComma));
        assert_eq!(quantity("15 N/m", MOMENT), Err(Fault::WrongKind));
        assert_eq!(quantity("15 nm", MOMENT), Err(Fault::WrongKind));
        assert_eq!(quantity("72 Gpa", STRESS), Err(Fault::UnknownUnit("Gpa".into())));
        assert_eq!(quantity("1 000 N", FORCE), Err(Fault::UnknownUnit("000".into())));
        assert_eq!(quantity("7850", DENSITY), Err(Fault::NoUnit));
        assert_eq!(quantity("77 kN/m^3", DENSITY), Err(Fault::WrongKind));
        assert_eq!(quantity("50 1/s", SPEED), Err(Fault::WrongKind));
        assert_eq!(quantity("5 kg", FORCE), Err(Fault::UnknownUnit("kg".into())));
        assert_eq!(quantity("NaN", NUMBER), Err(Fault::NoNumber));
    }
}
