//! Picking nodes by where they lie, so that a set is the same on every mesh of a part.

use glam::{DVec2, DVec3};

/// A set that is named on each new mesh.
#[derive(Clone, Debug)]
pub struct NamedSet {
    /// Its name.
    pub name: String,
    /// Its nodes.
    pub nodes: Selection,
}

/// Some nodes of a mesh.
#[derive(Clone, Copy, Debug)]
pub enum Selection {
    /// The one that is nearest to a point.
    Nearest(DVec3),
    /// All those in a zone.
    Within(Zone),
}

/// A piece of space, with its surface.
#[derive(Clone, Copy, Debug)]
pub enum Zone {
    /// A box along the axes, which may be endless.
    Box {
        /// Its lowest corner.
        low: DVec3,
        /// Its highest corner.
        high: DVec3,
    },
    /// An endless cylinder along z.
    Cylinder {
        /// Where its axis is.
        centre: DVec2,
        /// Its radius.
        radius: f64,
    },
}

impl Zone {
    /// All that lies between two values of x, and between two of y.
    pub fn between([left, right]: [f64; 2], [bottom, top]: [f64; 2]) -> Self {
        Self::Box {
            low: DVec3::new(left, bottom, f64::NEG_INFINITY),
            high: DVec3::new(right, top, f64::INFINITY),
        }
    }

    /// Whether a point lies in the zone.
    pub fn contains(&self, at: DVec3) -> bool {
        match *self {
            Self::Box { low, high } => at.cmpge(low).all() && at.cmple(high).all(),
            Self::Cylinder { centre, radius } => at.truncate().distance(centre) <= radius,
        }
    }
}
