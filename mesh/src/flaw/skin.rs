//! The curved surfaces of an uncracked mesh, on which new nodes must lie.

use super::crack::{LinePoint, Opening};
use super::nearest::{Foot, Pieces, area_vector, centre};
use super::patches::KeptFace;
use crate::{Mesh, Shape};
use glam::{DMat2, DVec2, DVec3};
use std::collections::BTreeMap;

/// The four flat triangles that stand for a six-node one in a search.
const QUARTERS: [[usize; 3]; 4] = [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]];
/// The steps of Gauss and Newton from a foot on those to that on the curved face.
const STEPS: usize = 2;
/// A face is the wall of a hole if it closes on itself so far that its normals sum to under this share of its area.
const WRAPPED: f64 = 0.5;
/// A face lies in the plane of a crack if it leaves it by less than this angle, in radians.
const IN_PLANE: f64 = 1e-4;

#[derive(Clone, Copy, Debug)]
struct Quarter {
    face: usize,
    nodes: [usize; 3],
    normal: DVec3,
}

/// A point on a face of the uncracked mesh.
#[derive(Clone, Copy)]
pub(super) struct OnFace {
    pub at: DVec3,
    /// The index of the face.
    pub face: usize,
    /// Its barycentric coordinates there.
    pub place: [f64; 4],
}

#[derive(Clone, Debug)]
pub(super) struct Skin {
    pub faces: Vec<KeptFace>,
    shapes: Vec<[DVec3; 6]>,
    patches: Vec<Pieces<3, Quarter>>,
    outer: Pieces<3, Quarter>,
    /// For each patch, one of its faces.
    samples: Vec<usize>,
    holes: Vec<usize>,
}

impl Skin {
    pub fn new(mesh: &Mesh, faces: Vec<KeptFace>) -> Self {
        let shapes: Vec<_> = faces.iter().map(|face| face.nodes.map(|node| mesh.nodes[node])).collect();
        let count = faces.iter().map(|face| face.patch + 1).max().unwrap_or(0);
        let (mut patches, mut outer, mut samples) = (vec![Vec::new(); count], Vec::new(), vec![0; count]);
        for (index, (face, shape)) in faces.iter().zip(&shapes).enumerate() {
            samples[face.patch] = index;
            for nodes in QUARTERS {
                let corners = nodes.map(|node| shape[node]);
                let quarter =
                    Quarter { face: index, nodes, normal: area_vector(corners).normalize_or_zero() };
                patches[face.patch].push((corners, quarter));
                outer.extend(face.is_outer.then_some((corners, quarter)));
            }
        }
        let patches = patches.into_iter().map(Pieces::new).collect();
        Self { holes: holes(&faces, &shapes), faces, shapes, patches, outer: Pieces::new(outer), samples }
    }

    /// One of the faces of a patch, which says what the patch is.
    pub fn sample(&self, patch: usize) -> &KeptFace {
        &self.faces[self.samples[patch]]
    }

    pub fn opening(&self, patch: usize) -> Opening {
        let face = self.sample(patch).smooth_face;
        Opening { face, is_hole: self.holes.contains(&face) }
    }

    /// The point of a patch that is nearest to another.
    pub fn project(&self, patch: usize, from: DVec3) -> OnFace {
        self.on_face(&self.patches[patch].nearest(from).expect("every patch has a face"), from)
    }

    fn on_face(&self, foot: &Foot<3, Quarter>, from: DVec3) -> OnFace {
        let (face, shape) = (foot.data.face, &self.shapes[foot.data.face]);
        let mut place = [0.0; 4];
        for (node, share) in foot.data.nodes.into_iter().zip(foot.shares) {
            for (sum, own) in place.iter_mut().zip(Shape::Triangle6.node_position(node)) {
                *sum += share * own;
            }
        }
        let position = |place: [f64; 4]| -> DVec3 {
            let values = Shape::Triangle6.values(place);
            shape[0] + shape.iter().zip(values).map(|(&node, value)| (node - shape[0]) * value).sum::<DVec3>()
        };

        for _ in 0..STEPS {
            let (slopes, miss) = (Shape::Triangle6.jacobian(shape, place), from - position(place));
            let (u, v) = (slopes.x_axis, slopes.y_axis);
            let metric = DMat2::from_cols_array(&[u.dot(u), u.dot(v), u.dot(v), v.dot(v)]);
            let step = metric.inverse() * DVec2::new(u.dot(miss), v.dot(miss));
            let moved = [place[0] - step.x - step.y, place[1] + step.x, place[2] + step.y, 0.0];
            let inside = moved.map(|share| share.max(0.0));
            let candidate = inside.map(|share| share / inside.iter().sum::<f64>());
            if position(candidate).distance_squared(from) < miss.length_squared() {
                place = candidate;
            }
        }
        OnFace { at: position(place), face, place }
    }

    /// The way from a point of a front to the nearest outer face, and its length, which is negative outside the part.
    /// Faces in the plane of the crack do not count, as a crack may run in a plane of symmetry.
    pub fn depth(&self, point: &LinePoint) -> (DVec3, f64) {
        let is_in_plane = |foot: &Foot<3, Quarter>| {
            let shape = self.shapes[foot.data.face];
            foot.data.normal.cross(point.normal).length() < IN_PLANE
                && (foot.at - point.at).dot(point.normal).abs() < IN_PLANE * shape[0].distance(shape[1])
        };
        let by_patch = || {
            let feet = self.patches.iter().filter_map(|patch| patch.nearest(point.at));
            let feet = feet.filter(|foot| self.faces[foot.data.face].is_outer && !is_in_plane(foot));
            feet.min_by(|a, b| a.distance.total_cmp(&b.distance))
        };
        let Some(foot) = self.outer.nearest(point.at).filter(|foot| !is_in_plane(foot)).or_else(by_patch)
        else {
            return (DVec3::ZERO, 0.0);
        };
        let way = self.on_face(&foot, point.at).at - point.at;
        (way, way.length().copysign(way.dot(foot.data.normal)))
    }

    /// How far a line from a point inside the part runs before it leaves it; 0 if it meets no face on its way out.
    pub fn free_run(&self, from: DVec3, direction: DVec3) -> f64 {
        let mut least = None;
        for (_, shape) in self.faces.iter().zip(&self.shapes).filter(|pair| pair.0.is_outer) {
            let [a, b, c] = [shape[0] - from, shape[1] - from, shape[2] - from];
            if [(a, b), (b, c), (c, a)].iter().all(|(p, q)| p.cross(*q).dot(direction) >= 0.0) {
                let normal = area_vector([a, b, c]);
                let run = a.dot(normal) / direction.dot(normal);
                if run > 0.0 && run < least.unwrap_or(f64::INFINITY) {
                    least = Some(run);
                }
            }
        }
        least.unwrap_or(0.0)
    }
}

/// The smooth faces that wrap round a void.
fn holes(faces: &[KeptFace], shapes: &[[DVec3; 6]]) -> Vec<usize> {
    let mut triangles: BTreeMap<usize, Vec<[DVec3; 3]>> = BTreeMap::new();
    for (face, shape) in faces.iter().zip(shapes).filter(|pair| pair.0.is_outer) {
        triangles.entry(face.smooth_face).or_default().push([shape[0], shape[1], shape[2]]);
    }
    let is_hole = |triangles: &[[DVec3; 3]]| {
        let area: f64 = triangles.iter().map(|&own| area_vector(own).length()).sum();
        let middle =
            triangles.iter().map(|&own| centre(own) * area_vector(own).length()).sum::<DVec3>() / area;
        let outwards: f64 = triangles.iter().map(|&own| area_vector(own).dot(centre(own) - middle)).sum();
        outwards < 0.0 && triangles.iter().copied().map(area_vector).sum::<DVec3>().length() < WRAPPED * area
    };
    triangles.into_iter().filter(|(_, own)| is_hole(own)).map(|(face, _)| face).collect()
}
