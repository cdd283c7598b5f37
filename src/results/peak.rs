//! The largest stresses of an uncracked part.

use crate::unit_system::UnitSystem;
use karb_analysis::stress::{self, Singularity};
use serde::{Deserialize, Serialize};

/// The largest stresses of an uncracked part at maximum load.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Peak {
    /// The largest principal stress.
    pub principal: PeakStress,
    /// The unit vector along which that acts.
    pub principal_direction: [f64; 3],
    /// The largest von Mises stress.
    pub von_mises: PeakStress,
}

/// The largest value of one measure of stress.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct PeakStress {
    /// The value.
    pub stress_mpa: f64,
    /// Its node.
    pub at_mm: [f64; 3],
    /// Set if the stress has no limit there, so that the value depends on the mesh: `re-entrant-edge`, `clamped-edge`,
    /// `point-load` or `material-edge`.
    pub singular: Option<String>,
}

/// How a singularity is put.
struct Wording {
    key: &'static str,
    place: &'static str,
    cure: &'static str,
}

impl Wording {
    fn of(singularity: Singularity) -> Self {
        let (key, place, cure) = match singularity {
            Singularity::ReEntrantEdge => {
                ("re-entrant-edge", "a sharp re-entrant edge", "draw its real radius")
            }
            Singularity::ClampedEdge => {
                ("clamped-edge", "the edge of a support", "hold the part as it really is held")
            }
            Singularity::PointLoad => {
                ("point-load", "a load or a support on a point or a line", "spread that over a face")
            }
            Singularity::MaterialEdge => {
                ("material-edge", "an edge where two materials meet", "judge the joint by a crack in it")
            }
        };
        Self { key, place, cure }
    }
}

impl Peak {
    pub(super) fn new(peaks: &stress::Peaks) -> Self {
        Self {
            principal: PeakStress::new(&peaks.principal),
            principal_direction: peaks.direction,
            von_mises: PeakStress::new(&peaks.von_mises),
        }
    }
}

impl PeakStress {
    fn new(peak: &stress::Peak) -> Self {
        let singular = peak.singularity.map(|singularity| Wording::of(singularity).key.into());
        Self { stress_mpa: peak.stress, at_mm: peak.at, singular }
    }

    /// The value and its place.
    pub(super) fn words(&self, units: &UnitSystem) -> String {
        let doubt = if self.singular.is_some() { " (singular)" } else { "" };
        format!(
            "at most {}{doubt}, at {}",
            units.amount(self.stress_mpa, "MPa"),
            units.text(&position(self.at_mm))
        )
    }
}

/// A warning for each kind of singular place at which a peak lies.
pub(super) fn warnings(peaks: &stress::Peaks) -> Vec<String> {
    let warning = |subject: &str, peak: &stress::Peak| {
        let Wording { place: what, cure, .. } = Wording::of(peak.singularity?);
        Some(format!(
            "{subject} at or next to {what}, near {}. The elastic stress has no limit there, so the value depends on the mesh; {cure}, or read the stress further off with a [[probe]]",
            position(peak.at)
        ))
    };
    if peaks.principal.singularity == peaks.von_mises.singularity {
        return Vec::from_iter(warning("the peak principal and von Mises stresses are", &peaks.principal));
    }
    let principal = warning("the peak principal stress is", &peaks.principal);
    principal.into_iter().chain(warning("the peak von Mises stress is", &peaks.von_mises)).collect()
}

/// A place to the micrometre, since a part from an assembly may lie metres from the origin.
fn position(at: [f64; 3]) -> String {
    // Adding zero turns −0 into 0.
    let [x, y, z] = at.map(|value| (value * 1e3).round() / 1e3 + 0.0);
    format!("({x}, {y}, {z}) mm")
}
