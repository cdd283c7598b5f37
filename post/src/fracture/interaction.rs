//! K_I, K_II and K_III by the interaction integral.
//!
//! The auxiliary field at a point is the Williams field of the straight crack that touches the front at the
//! point's station. At a fixed station that field is exact, so all that a curved front adds comes from its
//! change with the station. The front of a ring is a circle, along which the field turns about the axis.

use super::domain::{CELLS_PER_TASK, Domain};
use super::front_weights::End;
use super::geometry::{frame_at, segment_of};
use super::williams::Williams;
use glam::{DMat3, DVec3};
use karb_material::{Stiffness, Tensor};
use karb_mesh::MAX_NODES;
use karb_solver::{CellPoint, Space};
use rayon::prelude::*;
use std::f64::consts::PI;

/// The step in station of the forward difference that gives the change of a field along the front.
const SHIFT: f64 = 1e-6;
/// How the axes of a ring's section change for each radian round it: x turns towards z.
const ROUND_AXIS: DMat3 = DMat3::from_cols(DVec3::Z, DVec3::ZERO, DVec3::NEG_X);

/// A displacement gradient and its elastic stress.
#[derive(Clone, Copy)]
pub(super) struct Elastic {
    gradient: DMat3,
    stress: DMat3,
}

impl Elastic {
    #[inline]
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
    factors: &'a [f64],
    /// The mean rotation at the front. It adds nothing to the exact integral, but would to its quadrature.
    rotation: DMat3,
    williams: Williams,
    stiffness: Stiffness,
}

impl Domain<'_> {
    /// K_I, K_II and K_III at each corner node of the front, for the elastic displacement of some load factors.
    ///
    /// The domain must lie in one elastic solid.
    pub fn intensities(&self, displacement: &[DVec3], factors: &[f64]) -> Vec<[f64; 3]> {
        let state = self.problem.space.stress_state();
        let material = self.material();
        let williams = Williams::new(material.elasticity(), state);
        let interaction = Interaction {
            domain: self,
            displacement,
            factors,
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
        let mut intensities = vec![[0.0; 3]; integrals.len()];
        for (intensity, integral) in intensities.iter_mut().zip(integrals) {
            for mode in 0..self.modes() {
                intensity[mode] = 0.5 * moduli[mode] * integral[mode].value();
            }
        }
        intensities
    }

    /// How many of the modes there are. On one side of a plane of symmetry, the other side cancels those that slide.
    fn modes(&self) -> usize {
        if self.front.one_sided { 1 } else { self.problem.mesh.shape.dimension() }
    }

    /// The skew part of the displacement gradient, averaged over the domain. It is taken as zero next to
    /// a plane of symmetry, where the mirror image cancels it, and in a ring, which cannot turn freely.
    pub(super) fn rotation(&self, displacement: &[DVec3]) -> DMat3 {
        let is_ring = self.problem.space == Space::Axisymmetric;
        if is_ring || self.front.one_sided || self.symmetric_ends().contains(&true) {
            return DMat3::ZERO;
        }

        let mesh = &self.problem.mesh;
        let centre = [1.0 / mesh.shape.corners() as f64; 4];
        let gradient = |&cell: &usize| {
            self.problem.displacement_gradient(displacement, cell, &self.problem.cell_point(cell, centre))
        };
        let gradients: Vec<_> = self.cells.par_iter().with_min_len(CELLS_PER_TASK).map(gradient).collect();
        let sum: DMat3 = gradients.into_iter().sum();
        (sum - sum.transpose()) / (2 * self.cells.len()) as f64
    }
}

/// All that is known at one point of a cell.
struct Sample {
    point: CellPoint,
    station: f64,
    station_gradient: DVec3,
    /// The angle of its cell round the front, where that may pass ±π.
    angle: Option<f64>,
    actual: Elastic,
}

impl Interaction<'_> {
    fn sample(&self, cell: usize, at: [f64; 4]) -> Sample {
        let (problem, shape) = (self.domain.problem, self.domain.problem.mesh.shape);
        let point = problem.cell_point(cell, at);
        let gradient = problem.displacement_gradient(self.displacement, cell, &point) - self.rotation;
        let mut strain = Tensor::symmetric_part(gradient);
        if problem.loads.iter().any(|load| !load.inner.strain.is_empty()) {
            for (index, share) in shape.extrapolation(at).into_iter().enumerate().take(shape.corners()) {
                strain =
                    strain - problem.initial_strain(self.factors, cell * shape.corners() + index) * share;
            }
        }
        let actual = Elastic { gradient, stress: self.stiffness.apply(&strain).matrix() };

        let (mut station, mut station_gradient) = (0.0, DVec3::ZERO);
        for (a, own) in self.domain.stations(cell).into_iter().enumerate() {
            station += own * point.values[a];
            station_gradient += own * point.gradients[a];
        }
        if self.domain.front.closed {
            station = station.rem_euclid(self.domain.front.segments() as f64);
        }
        Sample { point, station, station_gradient, angle: self.domain.angle(cell), actual }
    }

    /// A sample on a face of the crack, where only its cell tells on which side of the cut it lies.
    fn sample_on_face(&self, cell: usize, at: [f64; 4]) -> Sample {
        let (mesh, front) = (&self.domain.problem.mesh, self.domain.front);
        let sample = self.sample(cell, at);
        let (origin, frame) = frame_at(mesh, front, segment_of(front, sample.station), sample.station);
        let side = PI.copysign(frame.y_axis.dot(mesh.centre(cell) - origin));
        Sample { angle: sample.angle.or(Some(side)), ..sample }
    }

    /// The three auxiliary fields at a sample, for the crack that touches the front `shift` further along.
    fn auxiliary(&self, sample: &Sample, shift: f64) -> [Elastic; 3] {
        let (mesh, front) = (&self.domain.problem.mesh, self.domain.front);
        let (origin, frame) =
            frame_at(mesh, front, segment_of(front, sample.station), sample.station + shift);
        let local = frame.transpose() * (sample.point.position - origin);
        let gradients = self.williams.gradient(local.x, local.y);
        // Beside faces that curve away the fields run on past ±π, where a whole turn changes their sign.
        let is_past_cut = sample.angle.is_some_and(|angle| (angle - local.y.atan2(local.x)).abs() > PI);
        let sign = if is_past_cut { -1.0 } else { 1.0 };
        let mut fields = [Elastic { gradient: DMat3::ZERO, stress: DMat3::ZERO }; 3];
        for mode in 0..self.domain.modes() {
            fields[mode] =
                Elastic::new(frame * (gradients[mode] * sign) * frame.transpose(), &self.stiffness);
        }
        fields
    }

    fn over_cell(&self, cell: usize) -> Forces {
        let mut forces = [[DVec3::ZERO; 3]; MAX_NODES];
        let shape = self.domain.problem.mesh.shape;
        for (index, rule) in shape.stress_points().enumerate() {
            let sample = self.sample(cell, rule.at);
            let point = &sample.point;
            let volume = point.jacobian * rule.weight * self.domain.spread_at(point.position);
            let sources = self.domain.sources(self.factors, cell, index, point);
            let here = self.auxiliary(&sample, 0.0);
            let further =
                if self.domain.front.segments() == 0 { here } else { self.auxiliary(&sample, SHIFT) };
            for mode in 0..self.domain.modes() {
                let flux = sample.actual.flux_with(&here[mode]);
                let change = sample.actual.flux_with(&further[mode]) - flux;
                let mut divergence = change * sample.station_gradient / SHIFT;
                if point.curvature != 0.0 {
                    let gradient = here[mode].gradient;
                    let turning =
                        Elastic::new(ROUND_AXIS * gradient - gradient * ROUND_AXIS, &self.stiffness);
                    divergence += sample.actual.flux_with(&turning).z_axis * point.curvature;
                }
                if let Some(sources) = &sources {
                    divergence += sources.on(here[mode].gradient, here[mode].stress);
                }
                for a in 0..shape.nodes() {
                    forces[a][mode] += (point.force_on(a, flux) + divergence * point.values[a]) * volume;
                }
            }
        }

        for (at, load) in self.domain.face_forces(self.factors, cell) {
            let sample = self.sample_on_face(cell, at);
            let load = load * self.domain.spread_at(sample.point.position);
            for (mode, auxiliary) in self.auxiliary(&sample, 0.0).iter().enumerate() {
                for a in 0..MAX_NODES {
                    forces[a][mode] -= auxiliary.gradient.transpose() * load * sample.point.values[a];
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
                    forces[a][mode] -= outflow * sample.point.values[a];
                }
            }
        }
        forces
    }
}
