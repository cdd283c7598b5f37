//! Single loads and supports, each on a named set.

use glam::{DMat3, DVec3};

/// Half the angle over which a pin that fills its hole bears on it.
pub const SNUG_PIN: f64 = std::f64::consts::FRAC_PI_2;

/// A load on a set, at its maximum.
#[derive(Clone, Debug)]
pub struct Load {
    /// The set.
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

/// A kind of load.
#[derive(Clone, Copy, Debug)]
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
    Traction(DVec3),
    /// The same, varying in proportion to the distance from a point.
    LinearTraction {
        /// The point.
        centre: DVec3,
        /// The traction there.
        mean: DVec3,
        /// Its change along x, y and z, as columns.
        gradient: DMat3,
    },
    /// A pressure.
    Pressure(f64),
    /// A total moment, as a traction that rises from the centre of the set.
    Moment(DVec3),
}

/// A prescribed displacement: zero for a plain support, and otherwise that at the maximum of the first pattern.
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
}

impl Support {
    /// Holds a set still along some axes, with no report of its reaction.
    pub fn fixed(set: impl Into<String>, axes: &[usize]) -> Self {
        let displacement = [0, 1, 2].map(|axis| axes.contains(&axis).then_some(0.0));
        Self { set: set.into(), displacement, average: false, label: None, by_node: false }
    }
}
