//! The built-in specimens. Each is a preset of a part: one file here, and one line in [`PRESETS`].

mod bar;
mod compact_tension;
mod middle_tension;
mod notched_beam;
mod preset;
mod round_bar;
mod three_point_bend;

pub(super) use preset::{Fixture, Preset, PresetKind, Resultants, Setting};

/// Every built-in specimen.
pub(super) const PRESETS: &[PresetKind] = &[
    notched_beam::KIND,
    middle_tension::KIND,
    compact_tension::KIND,
    three_point_bend::KIND,
    round_bar::KIND,
];
