//! Finding the form of a face from its mesh.
//!
//! The normals give a first guess of each form, and the nodes, which lie on the true face, then settle it.

use super::facets::Skin;
use super::form::Form;
use super::least_squares::{Fitted, fit};
use super::patches::Patch;
use crate::hashing::{IndexMap, IndexSet};
use glam::{DMat3, DVec3};
use std::collections::BTreeSet;

/// A form fits if the nodes are off it by no more than this share of an edge, in the mean,
const FITS: f64 = 3e-3;
/// and a simpler form is preferred unless it is off by this many times more than the best,
const WORSE: f64 = 3.0;
/// and by more than this share of an edge.
const EXACT: f64 = 1e-5;
/// A mid-side node within this share of its edge's length from the chord tells nothing of a curved face.
const STRAIGHT: f64 = 1e-4;
/// The most facets of one face that are looked at.
const MOST_FACETS: usize = 150;
/// Keeps a matrix of normals regular where they all lie in one plane.
const REGULAR: f64 = 1e-9;
/// Squaring a matrix so many times leaves only its greatest eigenvector.
const SQUARINGS: usize = 40;

/// Points and normals of a face, measured from its centroid in units of its size.
struct Samples {
    centroid: DVec3,
    size: f64,
    /// The mean length of an edge.
    edge: f64,
    points: Vec<DVec3>,
    /// The centre and the normal of each facet.
    normals: Vec<(DVec3, DVec3)>,
}

/// A form, and how far the points are off it.
struct Candidate {
    form: Form,
    misfit: f64,
}

impl Skin<'_> {
    /// The simplest form that a patch's nodes lie on.
    pub fn form(&self, patch: &Patch) -> Form {
        let samples = Samples::new(self, patch);
        let plane = samples.plane();
        if plane.misfit <= EXACT * samples.edge {
            return plane.form;
        }

        let mut candidates = vec![Some(plane), samples.cylinder()];
        if self.mesh.shape.dimension() == 3 {
            let axes = samples.likely_axes();
            candidates.push(best(axes.map(|(centre, axis)| samples.cone(centre, axis))));
            candidates.push(samples.sphere());
            candidates.push(best(axes.map(|(centre, axis)| samples.torus(centre, axis))));
        }
        let least = candidates.iter().flatten().map(|own| own.misfit).fold(f64::INFINITY, f64::min);
        let allowed = (WORSE * least).max(EXACT * samples.edge).min(FITS * samples.edge);
        candidates.iter().flatten().find(|own| own.misfit <= allowed).map_or(Form::Other, |own| own.form)
    }
}

impl Samples {
    fn new(skin: &Skin, patch: &Patch) -> Self {
        let (mesh, centroid) = (skin.mesh, skin.centroid(patch));
        let size = patch.nodes.iter().map(|&node| mesh.nodes[node].distance(centroid)).fold(0.0, f64::max);
        let scaled = |at: DVec3| (at - centroid) / size;
        let shape = mesh.shape.face_shape();

        let (mut nodes, mut normals, mut edges) = (BTreeSet::<usize>::new(), Vec::new(), 0.0);
        for &facet in patch.facets.iter().step_by(patch.facets.len().div_ceil(MOST_FACETS)) {
            let facet = &skin.facets[facet];
            nodes.extend(&facet.nodes[..shape.corners()]);
            for (&middle, ends) in facet.nodes[shape.corners()..].iter().zip(shape.edges()) {
                let [from, to] = ends.map(|end| mesh.nodes[facet.nodes[end]]);
                if (mesh.nodes[middle] - from).reject_from(to - from).length() > STRAIGHT * from.distance(to)
                {
                    nodes.insert(middle);
                }
            }
            normals.push((scaled(facet.centre), facet.normal));
            edges += facet.longest_edge / size;
        }
        let centres = centres_of_flat_faces(skin, patch);
        nodes.retain(|node| !centres.contains(node));
        let points = nodes.into_iter().map(|node| scaled(mesh.nodes[node])).collect();
        Self { centroid, size, edge: edges / normals.len() as f64, points, normals }
    }

    fn plane(&self) -> Candidate {
        let normal = self.normals.iter().map(|own| own.1).sum::<DVec3>().normalize_or(DVec3::X);
        let squares: f64 = self.points.iter().map(|at| at.dot(normal).powi(2)).sum();
        Candidate { form: Form::Plane { normal }, misfit: (squares / self.points.len() as f64).sqrt() }
    }

    fn cylinder(&self) -> Option<Candidate> {
        let is_plane_mesh =
            self.points.iter().all(|at| at.z == 0.0) && self.normals.iter().all(|own| own.1.z == 0.0);
        let axis = if is_plane_mesh {
            DVec3::Z
        } else {
            least_eigenvector(self.sum(|_, normal| outer(normal, normal)))
        };
        let across: Vec<_> = self.points.iter().map(|at| at.reject_from_normalized(axis)).collect();
        let (centre, radius) = ball_through(&across);
        if is_plane_mesh {
            let found = fit(&self.points, [centre.x, centre.y, radius], |own, at| {
                at.distance(DVec3::new(own[0], own[1], 0.0)) - own[2]
            });
            let [x, y, radius] = found.parameters;
            let centre = self.placed(DVec3::new(x, y, 0.0));
            return self.candidate(&found, 2, Form::Cylinder { centre, axis, radius: radius * self.size });
        }

        let found = self.revolved(centre, axis, [radius, 0.0], |r, _, [radius, _]| r - radius);
        let (centre, axis, [radius, _]) = unpack(&found.parameters);
        let centre = self.placed(centre.reject_from_normalized(axis));
        self.candidate(&found, 5, Form::Cylinder { centre, axis: forwards(axis), radius: radius * self.size })
    }

    fn cone(&self, centre: DVec3, axis: DVec3) -> Option<Candidate> {
        let profile = self.profile(centre, axis);
        let mean = profile.iter().sum::<DVec3>() / profile.len() as f64;
        let slope = profile.iter().map(|at| (at.x - mean.x) * (at.y - mean.y)).sum::<f64>()
            / profile.iter().map(|at| (at.y - mean.y).powi(2)).sum::<f64>();

        let found =
            self.revolved(centre + axis * mean.y, axis, [mean.x, slope.atan()], |r, z, [radius, angle]| {
                (r - radius) * angle.cos() - z * angle.sin()
            });
        let (_, axis, [_, angle]) = unpack(&found.parameters);
        self.candidate(&found, 6, Form::Cone { axis: forwards(axis), half_angle: angle.tan().abs().atan() })
    }

    fn sphere(&self) -> Option<Candidate> {
        let (centre, radius) = ball_through(&self.points);
        let found = fit(&self.points, [centre.x, centre.y, centre.z, radius], |own, at| {
            at.distance(DVec3::from_slice(own)) - own[3]
        });
        let centre = self.placed(DVec3::from_slice(&found.parameters));
        self.candidate(&found, 4, Form::Sphere { centre, radius: found.parameters[3] * self.size })
    }

    fn torus(&self, centre: DVec3, axis: DVec3) -> Option<Candidate> {
        let (middle, radius) = ball_through(&self.profile(centre, axis));
        let found =
            self.revolved(centre + axis * middle.y, axis, [middle.x, radius], |r, z, [ring, tube]| {
                (r - ring).hypot(z) - tube
            });
        let (_, axis, radii) = unpack(&found.parameters);
        let [ring_radius, radius] = radii.map(|radius| radius * self.size);
        self.candidate(&found, 7, Form::Torus { axis: forwards(axis), ring_radius, radius })
    }

    /// `None` if the points are no more than the form's `freedoms`, so that any would fit.
    fn candidate<const N: usize>(&self, found: &Fitted<N>, freedoms: usize, form: Form) -> Option<Candidate> {
        (self.points.len() > freedoms && found.misfit.is_finite())
            .then_some(Candidate { form, misfit: found.misfit })
    }

    /// Fits a surface of revolution. `distance` takes r, z and the two parameters of its profile.
    fn revolved(
        &self,
        centre: DVec3,
        axis: DVec3,
        profile: [f64; 2],
        distance: impl Fn(f64, f64, [f64; 2]) -> f64,
    ) -> Fitted<8> {
        let start = [centre.x, centre.y, centre.z, axis.x, axis.y, axis.z, profile[0], profile[1]];
        fit(&self.points, start, |parameters, at| {
            let (centre, axis, profile) = unpack(parameters);
            distance((at - centre).cross(axis).length(), (at - centre).dot(axis), profile)
        })
    }

    /// Two guesses at an axis of revolution, each as a point and a direction.
    ///
    /// Turning about the axis, with the velocity v + ω × p, moves no point p along its normal n: v·n + ω·(p × n) = 0.
    /// The first guess comes closest to that. A narrow band is nearly a sphere, which any axis suits, so the second is
    /// the direction in which the normals vary least.
    fn likely_axes(&self) -> [(DVec3, DVec3); 2] {
        let normals = self.sum(|_, normal| outer(normal, normal)) + DMat3::IDENTITY * REGULAR;
        let mixed = self.sum(|at, normal| outer(normal, at.cross(normal)));
        let moments = self.sum(|at, normal| outer(at.cross(normal), at.cross(normal)));

        let velocity_by_axis = -(normals.inverse() * mixed);
        let mean = self.normals.iter().map(|own| own.1).sum::<DVec3>() / self.normals.len() as f64;
        let spread = self.sum(|_, normal| outer(normal - mean, normal - mean));
        let axes = [moments + mixed.transpose() * velocity_by_axis, spread].map(least_eigenvector);
        axes.map(|axis| (axis.cross(velocity_by_axis * axis), axis))
    }

    /// Each point as (r, z, 0) about an axis.
    fn profile(&self, centre: DVec3, axis: DVec3) -> Vec<DVec3> {
        let turned = |at: DVec3| DVec3::new(at.cross(axis).length(), at.dot(axis), 0.0);
        self.points.iter().map(|&at| turned(at - centre)).collect()
    }

    fn sum(&self, term: impl Fn(DVec3, DVec3) -> DMat3) -> DMat3 {
        self.normals.iter().map(|&(at, normal)| term(at, normal)).sum()
    }

    /// A point in the mesh's own coordinates.
    fn placed(&self, at: DVec3) -> DVec3 {
        self.centroid + at * self.size
    }
}

/// The corners that lie amid four others, as in the crossed face of a linear brick. They are off a curved face.
fn centres_of_flat_faces(skin: &Skin, patch: &Patch) -> IndexSet<usize> {
    const FACETS_IN_FACE: usize = 4;

    let mut around: IndexMap<usize, (usize, DVec3, f64)> = IndexMap::default();
    for facet in patch.facets.iter().map(|&facet| &skin.facets[facet]) {
        for &node in &facet.nodes[..skin.mesh.shape.dimension()] {
            let (count, offset, edge) = around.entry(node).or_default();
            *count += 1;
            *offset += facet.centre - skin.mesh.nodes[node];
            *edge = facet.longest_edge;
        }
    }
    around.retain(|_, &mut (count, offset, edge)| {
        count == FACETS_IN_FACE && offset.length() <= STRAIGHT * edge
    });
    around.into_keys().collect()
}

fn best(candidates: [Option<Candidate>; 2]) -> Option<Candidate> {
    candidates.into_iter().flatten().min_by(|a, b| a.misfit.total_cmp(&b.misfit))
}

/// The centre, the axis and the profile of a surface of revolution.
fn unpack(parameters: &[f64; 8]) -> (DVec3, DVec3, [f64; 2]) {
    (
        DVec3::from_slice(parameters),
        DVec3::from_slice(&parameters[3..]).normalize(),
        [parameters[6], parameters[7]],
    )
}

/// The centre and the radius of the sphere through some points, or of the circle if they lie in a plane.
fn ball_through(points: &[DVec3]) -> (DVec3, f64) {
    let count = points.len() as f64;
    let mean = points.iter().sum::<DVec3>() / count;
    let offsets = || points.iter().map(|&at| at - mean);

    let spread: DMat3 = offsets().map(|offset| outer(offset, offset)).sum();
    let right: DVec3 = offsets().map(|offset| 0.5 * offset * offset.length_squared()).sum();
    let centre = mean + (spread + DMat3::IDENTITY * (REGULAR * trace(spread))).inverse() * right;
    (centre, points.iter().map(|at| at.distance(centre)).sum::<f64>() / count)
}

/// The eigenvector of the least eigenvalue of a symmetric matrix that has no negative one.
fn least_eigenvector(matrix: DMat3) -> DVec3 {
    let mut power = DMat3::IDENTITY * trace(matrix) - matrix;
    for _ in 0..SQUARINGS {
        power /= trace(power);
        power = power * power;
    }
    let columns = [power.x_axis, power.y_axis, power.z_axis];
    let longest = columns.into_iter().max_by(|a, b| a.length().total_cmp(&b.length()));
    longest.unwrap_or_default().normalize_or(DVec3::Z)
}

/// An axis, turned so that its largest component is positive.
fn forwards(axis: DVec3) -> DVec3 {
    if axis.max_element() < -axis.min_element() { -axis } else { axis }
}

fn outer(column: DVec3, row: DVec3) -> DMat3 {
    DMat3::from_cols(column * row.x, column * row.y, column * row.z)
}

fn trace(matrix: DMat3) -> f64 {
    matrix.x_axis.x + matrix.y_axis.y + matrix.z_axis.z
}
