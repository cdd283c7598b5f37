//! What a header says that its column holds.

/// Each role, with the words that mark it in a header. The first that fits a header is taken.
const ROLES: [(&str, &[&str]); 11] = [
    ("rate", &["da/dn", "dadn", "da_dn", "rate", "da"]),
    ("k", &["δk", "∆k", "dk", "deltak", "delta_k", "k"]),
    ("runout", &["runout", "run-out", "run", "survived", "censored"]),
    ("phase", &["phase", "φ", "phi"]),
    ("mean", &["sigma_m", "σ_m", "σm", "mean"]),
    ("ratio", &["ratio"]),
    ("shear", &["tau", "τ", "τa", "shear", "torsion"]),
    ("stress", &["sigma", "σ", "σa", "stress", "amplitude", "bending", "s", "sa"]),
    ("ratio", &["r"]),
    ("length", &["length", "crack", "a", "mm"]),
    ("cycles", &["cycles", "cycle", "life", "n", "nf"]),
];

/// Every role, once.
pub(super) fn roles() -> Vec<&'static str> {
    let mut roles = ROLES.map(|role| role.0).to_vec();
    roles.sort_unstable();
    roles.dedup();
    roles
}

/// The role that a header names.
pub(super) fn role(header: &str) -> Option<&'static str> {
    let header = header.to_lowercase();
    // The unit in "a (mm)" or "S [N/mm²]" says nothing about the role, unless there is nothing else.
    [without_unit(&header), &header]
        .into_iter()
        .find_map(|text| ROLES.iter().find(|role| role.1.iter().any(|word| holds(text, word))))
        .map(|role| role.0)
}

fn without_unit(header: &str) -> &str {
    header.split(['(', '[']).next().unwrap_or("")
}

/// Whether a header holds a word, bounded by anything but letters.
fn holds(header: &str, word: &str) -> bool {
    let is_letter = |c: Option<char>| c.is_some_and(char::is_alphabetic);
    header.match_indices(word).any(|(at, _)| {
        !is_letter(header[..at].chars().next_back()) && !is_letter(header[at + word.len()..].chars().next())
    })
}

/// Whether a header says that its column holds something other than the role that it names.
pub(super) fn is_related(header: &str, role: &str) -> bool {
    let header = header.to_lowercase();
    let name = without_unit(&header);
    let others: &[&str] = match role {
        "k" => &["max", "min", "maximum", "minimum", "eff", "op", "th"],
        "stress" | "shear" => &["max", "min", "maximum", "minimum", "range", "delta", "δσ", "δτ", "δs"],
        "cycles" => &["reversals"],
        _ => &[],
    };
    let is_doubled =
        ["2a", "2c", "2n", "2nf"].iter().any(|word| name.split([' ', ',', '_']).any(|part| part == *word));
    let compact: String = header.split_whitespace().collect();
    let has_factor = [
        "10^",
        "10**",
        "10⁻",
        "10³",
        "10⁶",
        "x10",
        "×10",
        "*10",
        "/1000",
        "(1000",
        "[1000",
        "(10-",
        "[10-",
        "(1e",
        "[1e",
        "x1e",
        "kcycle",
        "kilocycle",
        "thousand",
        "million",
    ];
    others.iter().any(|word| holds(name, word))
        || is_doubled
        || has_factor.iter().any(|mark| compact.contains(mark))
}
