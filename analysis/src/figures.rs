//! Numbers as people read them.

/// A number to four significant digits, without needless zeros.
pub fn figure(value: f64) -> String {
    if value != 0.0 && !(1e-3..1e9).contains(&value.abs()) {
        let text = format!("{value:.3e}");
        let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        return format!("{}e{exponent}", digits.trim_end_matches('0').trim_end_matches('.'));
    }
    let decimals = (3.0 - value.abs().log10().floor()).clamp(0.0, 8.0) as usize;
    let text = format!("{:.decimals$}", value + 0.0);
    if decimals == 0 { text } else { text.trim_end_matches('0').trim_end_matches('.').to_owned() }
}

/// The components of a vector or a tensor, in brackets.
pub fn tuple(values: &[f64]) -> String {
    format!("({})", values.iter().map(|&value| figure(value)).collect::<Vec<_>>().join(", "))
}

/// A computed position or direction, without its round-off.
pub fn place(coordinates: &[f64]) -> String {
    tuple(&coordinates.iter().map(|value| (value * 1e6).round() / 1e6).collect::<Vec<_>>())
}

/// A position, with its unit.
pub fn spot(coordinates: &[f64]) -> String {
    place(coordinates) + " mm"
}

/// A unit vector, to two decimals.
pub fn direction(unit: glam::DVec3) -> String {
    tuple(&unit.to_array().map(|part| (100.0 * part).round() / 100.0))
}
