//! The distance from an axis, and stresses in polar components about it.

use crate::InputError;
use crate::field::components::Values;
use crate::field::request::Request;
use crate::syntax::units::{LENGTH, NUMBER};
use glam::{DMat3, DVec3};
use karb_analysis::figures;
use karb_material::Tensor;

/// The line that a radius counts from.
pub(super) struct Radius {
    centre: DVec3,
    /// Of unit length.
    axis: DVec3,
}

impl Radius {
    /// Reads `centre` and `axis`. A plane part needs one of them, since r has two meanings there.
    pub fn read(request: Request) -> Result<Self, InputError> {
        let (keys, dimension) = (request.keys, request.dimension);
        let centre = keys.optional("centre", |field| field.vector(LENGTH, dimension))?;
        let axis = keys.optional("axis", |field| {
            let direction = field.vector(NUMBER, dimension)?.try_normalize();
            direction
                .ok_or_else(|| field.error(format!("`{}` has no direction", field.key), "give it a length"))
        })?;

        if dimension == 2 && centre.is_none() && axis.is_none() {
            return Err(keys.error_at(
                "file",
                format!("the radius in {} could count from a point or from an axis", request.file_name()),
                "add centre = [0, 0] for a point, such as the centre of a hole; or axis = [0, 1] in an axisymmetric \
                 part",
            ));
        }
        Ok(Self { centre: centre.unwrap_or(DVec3::ZERO), axis: axis.unwrap_or(DVec3::Z) })
    }

    pub fn is_about_z(&self) -> bool {
        self.axis.truncate() == glam::DVec2::ZERO
    }

    /// Whether a polar component is a shear that a plane part lacks.
    pub fn leaves_plane(&self, component: usize) -> bool {
        const RT: usize = 3;
        const RZ: usize = 5;
        let in_plane = if self.is_about_z() { RT } else { RZ };
        component >= RT && component != in_plane
    }

    /// The radius of a place.
    pub fn of(&self, place: DVec3) -> f64 {
        self.outward(place).length()
    }

    /// A stress in the part's axes, from its radial, hoop and axial components at a place.
    pub fn cartesian(&self, polar: Values, place: DVec3) -> Values {
        // On the axis every direction is radial.
        let across = if self.is_about_z() { DVec3::X } else { self.axis.cross(DVec3::Z).normalize() };
        let radial = self.outward(place).normalize_or(across);
        let turn = DMat3::from_cols(radial, self.axis.cross(radial), self.axis);
        Tensor::symmetric_part(turn * Tensor::new(polar).matrix() * turn.transpose()).components()
    }

    pub fn words(&self, dimension: usize) -> String {
        let shown = |vector: DVec3| figures::place(&vector.to_array()[..dimension]);
        if dimension == 2 && self.is_about_z() {
            return format!("about the point {}", shown(self.centre));
        }
        format!("about the axis {} through {}", shown(self.axis), shown(self.centre))
    }

    fn outward(&self, place: DVec3) -> DVec3 {
        (place - self.centre).reject_from_normalized(self.axis)
    }
}
