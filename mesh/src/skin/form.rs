//! The forms that a face may have.

use glam::DVec3;

/// The form of a face. In a plane mesh a line is a plane, and an arc a cylinder along z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    /// A plane.
    Plane {
        /// Its outward unit normal.
        normal: DVec3,
    },
    /// A circular cylinder.
    Cylinder {
        /// The point of its axis that is level with the middle of the face.
        centre: DVec3,
        /// The direction of its axis.
        axis: DVec3,
        /// Its radius.
        radius: f64,
    },
    /// A circular cone.
    Cone {
        /// The direction of its axis.
        axis: DVec3,
        /// The angle between its axis and its side.
        half_angle: f64,
    },
    /// A sphere.
    Sphere {
        /// Its centre.
        centre: DVec3,
        /// Its radius.
        radius: f64,
    },
    /// A torus, such as the fillet at a shoulder.
    Torus {
        /// The direction of its axis.
        axis: DVec3,
        /// The radius of the circle along the middle of its tube.
        ring_radius: f64,
        /// The radius of its tube.
        radius: f64,
    },
    /// None of those.
    Other,
}
