//! The components of a field, and the names that they go by.

/// The components of a stress, in the order of [`karb_material::Tensor::new`].
pub(crate) const STRESS_NAMES: [&str; 6] = ["xx", "yy", "zz", "xy", "yz", "xz"];
pub(super) const AXIS_NAMES: [&str; 3] = ["x", "y", "z"];

/// The components at one place. A scalar uses the first, and a vector the first three; the rest are zero.
pub(crate) type Values = [f64; 6];

/// What a field has at each place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rank {
    Scalar,
    Vector,
    Stress,
}

/// What may stand before the indices of a stress. Abaqus writes `S.S11`.
const STRESS_WORDS: [&str; 11] =
    ["s", "ss", "sig", "sigma", "σ", "tau", "τ", "stress", "normalstress", "shearstress", "residualstress"];
const VECTOR_WORDS: [&str; 5] = ["t", "p", "q", "traction", "pressure"];

const CARTESIAN: [&str; 6] = ["xx|x", "yy|y", "zz|z", "xy|yx", "yz|zy", "xz|zx"];
const NUMBERED: [&str; 6] = ["11", "22", "33", "12|21", "23|32", "13|31"];
const POLAR: [&str; 6] = [
    "rr|r|radial",
    "tt|t|hoop|θθ|θ|theta|thetatheta|tangential|circumferential",
    "axial|aa",
    "rt|tr|rθ|rtheta",
    "tz|zt|θz|thetaz",
    "rz|zr",
];

/// The axes that the name of a component of stress refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Axes {
    Cartesian,
    /// 1, 2 and 3.
    Numbered,
    /// Radial, hoop and axial.
    Polar,
}

/// The component of stress that a name such as `S11` or `sigma_yy` stands for.
pub(super) fn of_stress(name: &str) -> Option<(usize, Axes)> {
    let name = plain(name);
    // Alone, a letter or an angle is a coordinate.
    let is_coordinate = name.chars().count() == 1 || name == "theta";
    let mut indices = if is_coordinate { Vec::new() } else { vec![name.as_str()] };
    for word in STRESS_WORDS {
        indices.extend(name.strip_prefix(word));
    }
    indices.extend(name.strip_suffix("stress"));

    for (spellings, axes) in [(CARTESIAN, Axes::Cartesian), (NUMBERED, Axes::Numbered), (POLAR, Axes::Polar)]
    {
        let is_named = |spellings: &&str| spellings.split('|').any(|spelling| indices.contains(&spelling));
        if let Some(index) = spellings.iter().position(is_named) {
            return Some((index, axes));
        }
    }
    None
}

/// The component of a vector that a name such as `tx` or `traction_y` stands for.
pub(super) fn of_vector(name: &str) -> Option<usize> {
    let name = plain(name);
    AXIS_NAMES
        .iter()
        .position(|axis| name.strip_suffix(axis).is_some_and(|word| VECTOR_WORDS.contains(&word)))
}

/// Whether a number is finite, and no marker for a missing value such as 1e38.
pub(super) fn is_ordinary(number: f64) -> bool {
    const LEAST_MARKER: f64 = 1e30;
    number.abs() < LEAST_MARKER
}

/// The letters and digits of a name, in lower case.
pub(super) fn plain(name: &str) -> String {
    name.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect()
}

/// Adds a multiple of some values to a sum.
pub(super) fn add(sum: &mut Values, factor: f64, values: &Values) {
    for (sum, value) in sum.iter_mut().zip(values) {
        *sum += factor * value;
    }
}

/// The greatest size of any component.
pub(super) fn largest<'a>(values: impl IntoIterator<Item = &'a Values>) -> f64 {
    values.into_iter().flatten().fold(0.0, |largest, value| value.abs().max(largest))
}

/// The greatest difference in any component.
pub(super) fn difference(a: &Values, b: &Values) -> f64 {
    a.iter().zip(b).fold(0.0, |largest, (a, b)| (a - b).abs().max(largest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_are_known_by_their_usual_names() {
        for name in ["yy", "SYY", "sigma_yy", "σy", "Stress YY", "SY"] {
            assert_eq!(of_stress(name), Some((1, Axes::Cartesian)), "{name}");
        }
        assert_eq!(of_stress("S.S13"), Some((5, Axes::Numbered)));
        assert_eq!(of_stress("SZX"), Some((5, Axes::Cartesian)));
        assert_eq!(of_stress("Hoop stress"), Some((1, Axes::Polar)));
        // Principal stresses, strains, coordinates and temperatures are none.
        for name in ["S1", "sigma_3", "EXX", "E11", "x", "theta", "T", "stress", "von Mises", "std"] {
            assert_eq!(of_stress(name), None, "{name}");
        }
    }
}
