//! Single loads and supports, each on a named set.

use super::distribution::Distribution;
use glam::DVec3;
use karb_mesh::joints::Frame;
use std::panic::RefUnwindSafe;

/// Half the angle over which a pin that fills its hole bears on it.
pub const SNUG_PIN: f64 = std::f64::consts::FRAC_PI_2;

/// A load on a set, at its maximum.
#[derive(Clone, Debug)]
pub struct Load {
    /// The set, or the reference point.
    pub set: String,
    /// What acts on it.
    pub action: Action,
}

impl Load {
    /// A load on a set.
    pub fn on(set: impl Into<String>, action: Action) -> Self {
        Self { set: set.into(), action }
    }
}

/// What acts on a set.
#[derive(Clone, Debug)]
pub enum Action {
    /// A total force, spread evenly.
    Force(DVec3),
    /// A total force, as the pressure of a pin on a hole.
    Bearing {
        /// The force.
        force: DVec3,
        /// How far to either side of it the pin bears.
        half_angle: f64,
    },
    /// A force on each node.
    NodalForce(DVec3),
    /// A force on each unit of area.
    Traction(Distribution<DVec3>),
    /// A pressure.
    Pressure(Distribution<f64>),
    /// A total moment, as a traction that rises from the centre of the set.
    Moment(DVec3),
}

impl Action {
    /// A force on each unit of area, as a function of the place.
    pub fn traction(at: impl Fn(DVec3) -> DVec3 + Send + Sync + RefUnwindSafe + 'static) -> Self {
        Self::Traction(Distribution::new(at))
    }
}

/// A prescribed displacement: zero for a plain support, and otherwise that at the maximum of its pattern.
#[derive(Clone, Debug)]
pub struct Support {
    /// The set.
    pub set: String,
    /// The displacement along each axis that is held.
    pub displacement: [Option<f64>; 3],
    /// Whether only the mean over the set is held.
    pub average: bool,
    /// The name under which its reaction is reported; `None` for one that only stands for symmetry or a grip.
    pub label: Option<String>,
    /// Whether it is one of many that give a displacement node by node, as a deck does.
    pub by_node: bool,
    /// The number of the pattern that moves it.
    pub pattern: usize,
    /// Along each axis, a factor on the displacement that varies over the set.
    pub profiles: [Option<Distribution<f64>>; 3],
    /// The axes, if they are not x, y and z.
    pub frame: Option<Frame>,
    /// For a reference point: the rotation about each axis that is held.
    pub rotation: [Option<f64>; 3],
}

impl Support {
    /// Holds a set still along some axes, with no report of its reaction.
    pub fn fixed(set: impl Into<String>, axes: &[usize]) -> Self {
        Self::moved(set, [0, 1, 2].map(|axis| axes.contains(&axis).then_some(0.0)))
    }

    /// Moves a set with the first pattern, with no report of its reaction.
    pub fn moved(set: impl Into<String>, displacement: [Option<f64>; 3]) -> Self {
        let profiles = [None, None, None];
        Self {
            set: set.into(),
            displacement,
            average: false,
            label: None,
            by_node: false,
            pattern: 0,
            profiles,
            frame: None,
            rotation: [None; 3],
        }
    }

    /// Whether it is a load, and does not only hold.
    pub fn moves(&self) -> bool {
        self.displacement.iter().chain(&self.rotation).flatten().any(|&value| value != 0.0)
    }
}
