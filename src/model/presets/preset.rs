//! What a built-in specimen must say about itself.

use crate::InputError;
use crate::syntax::Table;
use crate::syntax::units::Kind;
use karb_analysis::job::{Metals, Method, Part, Pattern, Timing};
use karb_mesh::beam::{Beam, CrackKind};

/// A value of `specimen.kind`.
#[derive(Clone, Copy)]
pub(crate) struct PresetKind {
    pub name: &'static str,
    /// Its keys in `[specimen]`, besides `kind` and `thickness`.
    pub keys: &'static [&'static str],
    pub read: fn(&mut Table) -> Result<Box<dyn Preset>, InputError>,
}

/// A built-in specimen with its sizes.
pub(crate) trait Preset {
    /// What it is, in words.
    fn words(&self) -> String;

    /// The box that it fills: a beam with its crack in the plane x = 0.
    fn beam(&self) -> Beam;

    /// The kinds of crack that it can have.
    fn crack_kinds(&self) -> &'static [CrackKind] {
        &[CrackKind::Through]
    }

    /// The K_t that the model gives for the closed forms.
    fn given_kt(&self) -> Option<f64> {
        None
    }

    /// Its keys in `[load]`, besides those that say how the load varies.
    fn load_keys(&self) -> &'static [&'static str];

    /// Reads the loads as they are given.
    fn read_loads(&self, table: &Table, method: &Method) -> Result<Resultants, InputError>;

    /// The part and its loads, for the resultants at their maximum.
    fn fixture(&self, loads: &Resultants, setting: Setting) -> Fixture;
}

/// The loads on a section.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Resultants {
    pub bending: f64,
    pub torsion: f64,
    pub force: f64,
    /// How far the torsion lags the rest, from 0 to 2π.
    pub phase: f64,
}

impl Resultants {
    pub(super) fn torsion_timing(&self) -> Timing {
        if self.phase == 0.0 { Timing::InPhase } else { Timing::Lagging(self.phase) }
    }
}

/// What the rest of the model says.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub metals: &'a Metals,
    pub method: &'a Method,
    /// Whether only a half or a quarter may be meshed.
    pub symmetry: bool,
    pub crack: Option<CrackKind>,
    /// The minimum load over the maximum.
    pub ratio: Option<f64>,
}

/// A specimen as a part under loads.
pub(crate) struct Fixture {
    pub part: Part,
    pub patterns: Vec<Pattern>,
}

/// A load that is zero unless it is given.
pub(super) fn amount(table: &Table, key: &str, kind: Kind) -> Result<f64, InputError> {
    Ok(table.optional(key, |field| field.quantity(kind))?.unwrap_or(0.0))
}
