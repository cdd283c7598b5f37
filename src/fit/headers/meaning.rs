//! The role that a header names.

use crate::fit::role::Role;
use crate::sheet::{Header, Words};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::fit) enum Meaning {
    /// The header names a role.
    Named(Role),
    /// It hints at one, as by its unit. That counts only if no other header names the role.
    Hinted(Role),
    /// It names something of which a fit has no use, such as a time or a force.
    Foreign,
    Unknown,
}

/// What else a test machine logs. In `Force (N)` and `time_s` the letters are units, not cycles and stress.
const FOREIGN: &str = "time|zeit|laufzeit|date|duration|force|kraft|load|moment|torque|displacement|stroke|position|\
    weg|strain|epsilon|ε|temperature|temp|frequency|freq|width|thickness|diameter|radius|area|gauge|gage|cod|cmod|\
    opening|compliance|voltage|potential|modulus|hardness|roughness|yield|ultimate|residual|humidity|sampling";
/// Lengths that are the same in every row.
const FIXED_LENGTHS: &str =
    "initial|final|precrack|pre crack|critical|gauge|gage|specimen length|notch length";

/// A header has a meaning if it holds one of `words` and none of `unless`.
struct Rule {
    meaning: Meaning,
    words: &'static str,
    unless: &'static [&'static str],
}

const fn named(role: Role, words: &'static str, unless: &'static [&'static str]) -> Rule {
    Rule { meaning: Meaning::Named(role), words, unless }
}

const fn hinted(role: Role, words: &'static str, unless: &'static [&'static str]) -> Rule {
    Rule { meaning: Meaning::Hinted(role), words, unless }
}

/// The first rule that fits a header is taken.
const RULES: [Rule; 24] = [
    named(Role::Rate, "da/dn|da dn|da/d n|da / dn|δa/δn|dc/dn|da/dt|growth rate|fcgr", &[]),
    named(Role::K, "δk|dk|d k|deltak|delta k|stress intensity|sif|kmax|kmin|δkeff|dkeff|keff", &[]),
    hinted(
        Role::Rate,
        "dadn|dcdn|d/dn|d2a/dn|rissgeschwindigkeit|rissfortschrittsrate|rissfortschrittsgeschwindigkeit|\
         risswachstumsrate|risswachstumsgeschwindigkeit|rissausbreitungsgeschwindigkeit",
        &[],
    ),
    named(Role::Rate, "rate", &[FOREIGN, "stress|loading"]),
    named(Role::K, "k", &[FOREIGN, "t|f|n|cycles"]),
    named(Role::RunOut, "runout|runouts|run out|survived|censored|durchläufer", &["to|or"]),
    named(Role::Phase, "phase|φ|phi", &[]),
    hinted(Role::Length, "mean crack|mean length|a mean|mean a", &[]),
    hinted(Role::Cycles, "mean life|mean cycles|n mean|mean n|predicted life|predicted cycles", &[]),
    named(
        Role::Mean,
        "mean|sigma m|σ m|σm|sm|s m|smean|tau m|τ m|τm|mittelspannung",
        &["temperature|frequency|diameter|width|thickness|area|roughness|hardness|grain|crack"],
    ),
    named(Role::Ratio, "ratio|spannungsverhältnis", &["aspect|poisson|biaxiality|amplitude|life"]),
    named(Role::Shear, "tau|τ|τa|δτ|τmax|shear|torsion", &["strain|modulus|moment|angle|cycles"]),
    named(
        Role::Stress,
        "sigma|σ|σa|δσ|δs|σmax|smax|stress|bending|spannung|spannungsamplitude",
        &["yield|ultimate|residual|proof|concentration|moment|strain|cycles"],
    ),
    named(Role::Stress, "amplitude|s|sa", &[FOREIGN, "no|s/n|cycles|specimen"]),
    named(Role::Ratio, "r", &[FOREIGN, "r2|r²|r^2|squared"]),
    named(
        Role::Cycles,
        "cycles|cycle|life|lives|reversals|segments|kcycles|kilocycles|mcycles|zyklen|lastspiele|lastspielzahl|\
         lastwechsel|schwingspiele|schwingspielzahl|bruchlastspielzahl",
        &["length|mm|per|strain"],
    ),
    named(Role::Length, "crack length|crack size|crack depth|risslänge", &[FIXED_LENGTHS]),
    named(Role::Length, "length|crack|δa|da", &[FOREIGN, FIXED_LENGTHS]),
    named(
        Role::Length,
        "a",
        &["specimen|sample|panel|series|test|channel|current|force|load|strain|epsilon|ε"],
    ),
    named(Role::Cycles, "nf", &[]),
    named(Role::Cycles, "n|δn|dn", &[FOREIGN, "n°|y/n|s/n|mm|p|f max|f min|pmax|pmin|fmax|fmin|δp|δf"]),
    hinted(Role::Length, "mm", &[FOREIGN, FIXED_LENGTHS, "n/mm"]),
    hinted(Role::Stress, "load amplitude|load level|load range", &[]),
    Rule { meaning: Meaning::Foreign, words: FOREIGN, unless: &[] },
];

pub(in crate::fit) fn meaning(header: &Header) -> Meaning {
    // The unit in "a (mm)" or "S [N/mm²]" says nothing about the role, unless there is nothing else.
    match first_fit(&header.name()) {
        Meaning::Unknown => match first_fit(&header.to_string()) {
            Meaning::Named(role) => Meaning::Hinted(role),
            other => other,
        },
        found => found,
    }
}

fn first_fit(text: &str) -> Meaning {
    let words = Words::new(text);
    for rule in &RULES {
        if words.has_any(rule.words) && !rule.unless.iter().any(|list| words.has_any(list)) {
            return rule.meaning;
        }
    }
    Meaning::Unknown
}
