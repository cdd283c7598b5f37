//! Single loads and supports, each on a named set.

use glam::DVec3;
use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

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
        Self::Traction(Distribution(Arc::new(at)))
    }

    /// A pressure, as a function of the place.
    pub fn pressure(at: impl Fn(DVec3) -> f64 + Send + Sync + RefUnwindSafe + 'static) -> Self {
        Self::Pressure(Distribution(Arc::new(at)))
    }
}

/// A quantity that may vary from place to place in any way.
#[derive(Clone)]
pub struct Distribution<T>(Arc<dyn Fn(DVec3) -> T + Send + Sync + RefUnwindSafe>);

impl<T> Distribution<T> {
    pub(crate) fn at(&self, place: DVec3) -> T {
        self.0(place)
    }
}

impl<T> fmt::Debug for Distribution<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("Distribution").finish_non_exhaustive()
    }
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
