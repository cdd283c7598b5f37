//! Flaws as they are given: ellipses, polygons and triangulated surfaces.

use super::crack::{Crack, FrontLine, LinePoint};
use super::error::FlawError;
use super::nearest::area_vector;
use glam::{DVec2, DVec3};
use std::collections::BTreeMap;
use std::f64::consts::TAU;

/// The sides of the polygon that stands for an ellipse. Its chords lie 1e-5 of the radius inside.
const SIDES: usize = 720;
/// The corners of a polygon may be off its plane by this share of its size, as typed figures are.
const PLANE: f64 = 0.005;

impl Crack {
    /// An ellipse, given its two semi-axes as vectors. Its normal is their cross product.
    pub fn ellipse(centre: DVec3, [first, second]: [DVec3; 2]) -> Self {
        let normal = first.cross(second);
        let point = |side: usize| {
            let (sin, cos) = (-TAU * (side % SIDES) as f64 / SIDES as f64).sin_cos();
            let anticlockwise = second * cos - first * sin;
            LinePoint::new(centre + first * cos + second * sin, anticlockwise.cross(normal), normal)
        };
        let points: Vec<_> = (0..=SIDES).map(point).collect();

        // Halving the arcs in turn gives triangles that are quick to search, which a fan would not be.
        let (mut faces, mut arcs) = (Vec::new(), vec![[0, SIDES / 2], [SIDES / 2, SIDES]]);
        while let Some([from, to]) = arcs.pop() {
            if to > from + 1 {
                let middle = from.midpoint(to);
                faces.push([to, middle, from].map(|side| points[side].at));
                arcs.extend([[from, middle], [middle, to]]);
            }
        }
        Self {
            faces,
            fronts: vec![FrontLine { points, ends: None }],
            centre: Some(centre),
            parents: Vec::new(),
        }
    }

    /// A plane polygon. Its normal is that about which the corners run anticlockwise.
    pub fn polygon(corners: &[DVec3]) -> Result<Self, FlawError> {
        let mut corners = corners.to_vec();
        corners.dedup();
        if corners.len() > 1 && corners.first() == corners.last() {
            corners.pop();
        }
        let middle = corners.iter().sum::<DVec3>() / corners.len() as f64;
        let size = corners.iter().map(|corner| corner.distance(middle)).fold(0.0, f64::max);
        let fan = corners.windows(2).map(|pair| area_vector([corners[0], pair[0], pair[1]]));
        let area: DVec3 = fan.sum();
        if area.length() <= f64::EPSILON.sqrt() * size * size {
            return Err(FlawError::Shape("the polygon has no area, or its sides cross"));
        }
        let normal = area.normalize();
        if corners.iter().any(|&corner| (corner - middle).dot(normal).abs() > PLANE * size) {
            return Err(FlawError::Shape("the corners of the polygon do not lie in one plane"));
        }

        let across = normal.any_orthonormal_vector();
        let up = normal.cross(across);
        let flat: Vec<_> =
            corners.iter().map(|&at| DVec2::new((at - middle).dot(across), (at - middle).dot(up))).collect();
        if crosses_itself(&flat) {
            return Err(FlawError::Shape("the sides of the polygon cross"));
        }
        let coordinates: Vec<_> = flat.iter().flat_map(DVec2::to_array).collect();
        let triangles = earcutr::earcut(&coordinates, &[], 2)
            .map_err(|_| FlawError::Shape("the polygon cannot be divided into triangles"))?;

        let in_plane: Vec<_> = flat.iter().map(|at| middle + across * at.x + up * at.y).collect();
        let mut triangles = triangles.as_chunks::<3>().0.to_vec();
        for triangle in &mut triangles {
            if area_vector(triangle.map(|corner| in_plane[corner])).dot(normal) < 0.0 {
                triangle.reverse();
            }
        }
        Self::triangulated(&in_plane, &triangles)
    }

    /// An open surface of triangles, which may face either way. Its normal is that of the first.
    pub fn triangulated(points: &[DVec3], triangles: &[[usize; 3]]) -> Result<Self, FlawError> {
        let is_triangle = |&[a, b, c]: &[usize; 3]| a != b && b != c && c != a;
        let triangles = oriented(triangles.iter().copied().filter(is_triangle).collect())?;
        let faces: Vec<_> = triangles.iter().map(|corners| corners.map(|corner| points[corner])).collect();

        let mut normals = BTreeMap::new();
        for (triangle, &face) in triangles.iter().zip(&faces) {
            normals.extend(sides(*triangle).map(|side| (side, area_vector(face))));
        }
        // The rim runs against its triangles.
        let mut rim: BTreeMap<usize, Vec<(usize, DVec3)>> = BTreeMap::new();
        for (&[from, to], &normal) in &normals {
            if !normals.contains_key(&[to, from]) {
                rim.entry(to).or_default().push((from, normal));
            }
        }

        let mut fronts = Vec::new();
        for mut corner in rim.keys().copied().collect::<Vec<_>>() {
            let mut line = Vec::new();
            while let Some((next, normal)) = rim.get_mut(&corner).and_then(Vec::pop) {
                let ahead = normal.cross(points[next] - points[corner]);
                line.extend([corner, next].map(|end| LinePoint::new(points[end], ahead, normal)));
                corner = next;
            }
            if !line.is_empty() {
                fronts.push(FrontLine { points: line, ends: None });
            }
        }
        let crack = Self { faces, fronts, centre: None, parents: Vec::new() };
        if crack.fronts.is_empty() || !crack.size().is_normal() {
            return Err(FlawError::Shape("the surface is closed or empty, so it has no front"));
        }
        Ok(crack)
    }
}

fn sides([a, b, c]: [usize; 3]) -> [[usize; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

fn crosses_itself(corners: &[DVec2]) -> bool {
    let side = |index: usize| [corners[index], corners[(index + 1) % corners.len()]];
    let parts = |[from, to]: [DVec2; 2], [a, b]: [DVec2; 2]| {
        (to - from).perp_dot(a - from) * (to - from).perp_dot(b - from) < 0.0
    };
    (0..corners.len()).any(|a| (0..a).any(|b| parts(side(a), side(b)) && parts(side(b), side(a))))
}

/// Turns triangles over until they all agree with their neighbours.
fn oriented(mut triangles: Vec<[usize; 3]>) -> Result<Vec<[usize; 3]>, FlawError> {
    let mut meeting: BTreeMap<[usize; 2], Vec<usize>> = BTreeMap::new();
    for (index, &triangle) in triangles.iter().enumerate() {
        for [from, to] in sides(triangle) {
            meeting.entry([from.min(to), from.max(to)]).or_default().push(index);
        }
    }
    if meeting.values().any(|at_side| at_side.len() > 2) {
        return Err(FlawError::Shape("more than two triangles of the surface meet at one edge"));
    }

    let mut is_settled = vec![false; triangles.len()];
    for first in 0..triangles.len() {
        let mut waiting = if is_settled[first] { Vec::new() } else { vec![first] };
        is_settled[first] = true;
        while let Some(own) = waiting.pop() {
            for [from, to] in sides(triangles[own]) {
                for &other in meeting[&[from.min(to), from.max(to)]].iter().filter(|&&other| other != own) {
                    let disagrees = sides(triangles[other]).contains(&[from, to]);
                    if is_settled[other] && disagrees {
                        return Err(FlawError::Shape("the surface has only one side"));
                    } else if disagrees {
                        triangles[other].reverse();
                    }
                    if !std::mem::replace(&mut is_settled[other], true) {
                        waiting.push(other);
                    }
                }
            }
        }
    }
    Ok(triangles)
}
