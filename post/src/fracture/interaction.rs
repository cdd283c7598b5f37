//! K_I, K_II and K_III by the interaction integral.
//!
//! The auxiliary field at a point is the Williams field of the straight crack that touches the front at the
//! point's station. At a fixed station that field is exact, so all that a curved front adds comes from its
//! change with the station.

use super::domain::Domain;
use super::front_weights::End;
use super::geometry::{frame_at, segment_of};
use super::williams::Williams;
use glam::{DMat3, DVec3};
use karb_material::{Stiffness, Tensor};
use karb_mesh::MAX_NODES;
use std::f64::consts::PI;

/// The step in station of the forward difference that gives the change of a field along the front.
const SHIFT: f64 = 1e-6;

/// A displacement gradient and its elastic stress.
#[derive(Clone, Copy)]
pub(super) struct Elastic {
    gradient: DMat3,
    stress: DMat3,
}

impl Elastic {
    pub fn new(gradient: DMat3, stiffness: &Stiffness) -> Self {
        Self { gradient, stress: stiffness.apply(&Tensor::symmetric_part(gradient)).matrix() }
    }

    /// The cross term of the energy of two fields.
    fn work_with(&self, other: &Self) -> f64 {
        (0..3).map(|axis| self.stress.col(axis).dot(other.gradient.col(axis))).sum()
    }

    /// The cross term of ∇uᵀ σ − W I.
    pub fn flux_with(&self, other: &Self) -> DMat3 {
        other.gradient.transpose() * self.stress + self.gradient.transpose() * other.stress
            - DMat3::IDENTITY * self.work_with(other)
    }
}

type Forces = [[DVec3; 3]; MAX_NODES];

struct Interaction<'a> {
    domain: &'a Domain<'a>,
    displacement: &'a [DVec3],
    /// The mean rotation at the front. It adds nothing to the exact integral, but would to its quadrature.
    rotation: DMat3,
    williams: Williams,
    stiffness: Stiffness,
}

impl Domain<'_> {
    /// K_I, K_II and K_III at each corner node of the front, for an elastic displacement.
    ///
    /// The domain must lie in one elastic solid.
    pub fn intensities(&self, displacement: &[DVec3]) -> Vec<[f64; 3]> {
        let (mesh, state) = (&self.problem.mesh, self.problem.space.stress_state());
        let material = self.material();
        let williams = Williams::new(material.elasticity(), state);
        let interaction = Interaction {
            domain: self,
            displacement,
            rotation: self.rotation(displacement),
            williams,
            stiffness: material.elastic_tangent(state),
        };

        // On a free surface the auxiliary fields do work that the integral leaves out. So does that of mode III on a
        // plane of symmetry.
        let in_plane =
            self.symmetric_ends().map(|symmetric| if symmetric { End::Even } else { End::Incomplete });
        let integrals =
            self.integrate([in_plane, in_plane, [End::Incomplete; 2]], |cell| interaction.over_cell(cell));

        let moduli = material.elasticity().crack_moduli(state);
        // On one side of a plane of symmetry, the sliding modes are cancelled by the other side.
        let present_modes = if self.front.one_sided { 1 } else { mesh.shape.dimension() };
        let mut intensities = vec![[0.0; 3]; integrals.len()];
        for (intensity, integral) in intensities.iter_mut().zip(integrals) {
            for mode in 0..present_modes {
                intensity[mode] = 0.5 * moduli[mode] * integral[mode].value();
            }
        }
        intensities
    }

    /// The skew part of the displacement gradient, averaged over the domain. It is taken as zero next to
    /// a plane of symmetry, where the mirror image cancels it.
    pub(super) fn rotation(&self, displacement: &[DVec3]) -> DMat3 {
        if self.front.one_sided || self.symmetric_ends().contains(&true) {
            return DMat3::ZERO;
        }

        let mesh = &self.problem.mesh;
        let centre = [1.0 / mesh.shape.corners() as f64; 4];
        let gradient = |&cell: &usize| {
            let gradients = mesh.shape.gradients(&mesh.positions(mesh.cell(cell)), centre).0;
            self.problem.displacement_gradient(displacement, cell, &gradients)
        };
        let sum: DMat3 = self.cells.iter().map(gradient).sum();
        (sum - sum.transpose()) / (2 * self.cells.len()) as f64
    }
}

/// All that is known at one point of a cell.
struct Sample {
    values: [f64; MAX_NODES],
    gradients: [DVec3; MAX_NODES],
    jacobian: f64,
    position: DVec3,
    station: f64,
    station_gradient: DVec3,
    /// The angle of its cell round the front, where that may pass ±π.
    angle: Option<f64>,
    actual: Elastic,
}

impl Interaction<'_> {
    fn sample(&self, cell: usize, at: [f64; 4]) -> Sample {
        let (problem, mesh) = (self.domain.problem, &self.domain.problem.mesh);
        let positions = mesh.positions(mesh.cell(cell));
        let values = mesh.shape.values(at);
        let (gradients, jacobian) = mesh.shape.gradients(&positions, at);
        let actual = Elastic::new(
            problem.displacement_gradient(self.displacement, cell, &gradients) - self.rotation,
            &self.stiffness,
        );

        let (mut position, mut station, mut station_gradient) = (DVec3::ZERO, 0.0, DVec3::ZERO);
        for (a, own) in self.domain.stations(cell).into_iter().enumerate() {
            position += positions[a] * values[a];
            station += own * values[a];
            station_gradient += own * gradients[a];
        }
        if self.domain.front.closed {
            station = station.rem_euclid(self.domain.front.segments() as f64);
        }
        Sample {
            values,
            gradients,
            jacobian,
            position,
            station,
            station_gradient,
            angle: self.domain.angle(cell),
            actual,
        }
    }

    /// The three auxiliary fields at a sample, for the crack that touches the front `shift` further along.
    fn auxiliary(&self, sample: &Sample, shift: f64) -> [Elastic; 3] {
        let (mesh, front) = (&self.domain.problem.mesh, self.domain.front);
        let (origin, frame) =
            frame_at(mesh, front, segment_of(front, sample.station), sample.station + shift);
        let local = frame.transpose() * (sample.position - origin);
        let gradients = self.williams.gradient(local.x, local.y);
        // Beside faces that curve away the fields run on past ±π, where a whole turn changes their sign.
        let is_past_cut = sample.angle.is_some_and(|angle| (angle - local.y.atan2(local.x)).abs() > PI);
        let sign = if is_past_cut { -1.0 } else { 1.0 };
        gradients.map(|gradient| Elastic::new(frame * (gradient * sign) * frame.transpose(), &self.stiffness))
    }

    fn over_cell(&self, cell: usize) -> Forces {
        let mut forces = [[DVec3::ZERO; 3]; MAX_NODES];
        for point in self.domain.problem.mesh.shape.stress_points() {
            let sample = self.sample(cell, point.at);
            let volume = sample.jacobian * point.weight;
            let here = self.auxiliary(&sample, 0.0);
            let further =
                if self.domain.front.segments() == 0 { here } else { self.auxiliary(&sample, SHIFT) };
            for mode in 0..3 {
                let flux = sample.actual.flux_with(&here[mode]);
                let change = sample.actual.flux_with(&further[mode]) - flux;
                let divergence = change * sample.station_gradient / SHIFT;
                for a in 0..MAX_NODES {
                    forces[a][mode] += (flux * sample.gradients[a] + divergence * sample.values[a]) * volume;
                }
            }
        }

        for point in self.domain.surface_points(cell) {
            let sample = self.sample(cell, point.at);
            let (actual, force) = (sample.actual, point.force(sample.actual.stress * point.area));
            for (mode, auxiliary) in self.auxiliary(&sample, 0.0).iter().enumerate() {
                let outflow = auxiliary.gradient.transpose() * force
                    + actual.gradient.transpose() * (auxiliary.stress * point.area)
                    - point.area * actual.work_with(auxiliary);
                for a in 0..MAX_NODES {
                    forces[a][mode] -= outflow * sample.values[a];
                }
            }
        }
        forces
    }
}
