//! The models that `karb new` prints.

macro_rules! examples {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../models/", $name, ".toml")))),*] };
}

const EXAMPLES: &[(&str, &str)] = &examples![
    "beam",
    "notch",
    "paris",
    "beam-3d",
    "surface-crack",
    "corner-crack",
    "compact-tension",
    "holed-plate",
    "part",
    "fastener-hole",
    "lug",
    "rivet-row",
    "panel-assessment",
    "weld",
    "cold-worked-hole",
    "vessel",
    "disc",
    "contact",
    "node-release",
    "spectrum",
    "round-bar",
    "whole-life",
    "virkler"
];

pub fn names() -> impl Iterator<Item = &'static str> {
    EXAMPLES.iter().map(|example| example.0)
}

pub fn text(name: &str) -> &'static str {
    EXAMPLES.iter().find(|example| example.0 == name).map_or("", |example| example.1)
}
