//! Filling an outline with triangles at each step of growth, several times faster than Gmsh and with no lock.
//!
//! This is Rebay's frontal Delaunay method (1993), as in Gmsh: from each edge of the part that is done, a point is put where
//! it makes a triangle of the wanted size.

use crate::MeshError;
use crate::gmsh::{self, Inlay, check_filled, sides};
use glam::DVec2;
use spade::handles::{FixedDirectedEdgeHandle, FixedVertexHandle};
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::FRAC_1_SQRT_2;

/// A triangle is small enough if the radius of its circle is under this share of the size.
const LARGEST_RADIUS: f64 = FRAC_1_SQRT_2;
/// No point is put where it sees an edge that must be kept under an angle whose cosine is below this.
const FLATTEST: f64 = -0.4;
/// The most triangles that are crossed on the way from an edge to its new point.
const LONGEST_WALK: usize = 1000;
const SMOOTHINGS: usize = 2;
/// More points than this are left to Gmsh.
const MOST_POINTS: usize = 5_000_000;

#[derive(Clone, Copy)]
struct Vertex {
    at: DVec2,
    size: f64,
    /// Its place among the caller's points.
    number: usize,
}

impl HasPosition for Vertex {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        Point2::new(self.at.x, self.at.y)
    }
}

type Delaunay = ConstrainedDelaunayTriangulation<Vertex>;

/// As [`gmsh::triangulate`], which is left what this method cannot fill.
pub(crate) fn triangulate(
    points: &mut Vec<DVec2>,
    loops: &[Vec<usize>],
    inlay: &Inlay,
    size: &dyn Fn(DVec2) -> f64,
) -> Result<Vec<[usize; 3]>, MeshError> {
    match fill(points, loops, inlay, size) {
        Some(triangles) => Ok(triangles),
        None => gmsh::triangulate(points, loops, inlay, size),
    }
}

/// `None` leaves the points as they were.
fn fill(
    points: &mut Vec<DVec2>,
    loops: &[Vec<usize>],
    inlay: &Inlay,
    size: &dyn Fn(DVec2) -> f64,
) -> Option<Vec<[usize; 3]>> {
    // Each edge of the boundary, with the part on its left.
    let mut boundary = Vec::new();
    for (index, ring) in loops.iter().enumerate() {
        let (edges, origin) = (sides(ring), points[ring[0]]);
        let area: f64 = edges.iter().map(|&[a, b]| (points[a] - origin).perp_dot(points[b] - origin)).sum();
        boundary.extend(
            edges.into_iter().map(|[a, b]| if (area > 0.0) == (index == 0) { [a, b] } else { [b, a] }),
        );
    }

    let (mut mesh, mut handles) = (Delaunay::new(), vec![None; points.len()]);
    for &number in [boundary.as_flattened(), inlay.edges.as_flattened(), &inlay.points].concat().iter() {
        if handles[number].is_none() {
            let at = points[number];
            handles[number] = Some(mesh.insert(Vertex { at, size: size(at), number }).ok()?);
        }
    }
    let mut seeds = Vec::new();
    for (index, &[a, b]) in boundary.iter().chain(&inlay.edges).enumerate() {
        let [a, b] = [handles[a]?, handles[b]?];
        if mesh.try_add_constraint(a, b).len() != 1 {
            return None;
        }
        seeds.push([a, b]);
        seeds.extend((index >= boundary.len()).then_some([b, a]));
    }

    let mut all = points.clone();
    advance(&mut mesh, &seeds, &mut all, size)?;
    let triangles = inside(&mesh, &seeds)?;
    check_filled(&triangles, boundary.into_iter()).ok()?;
    smooth(&mut all, points.len(), &triangles);
    *points = all;
    Some(triangles)
}

/// Adds points from some edges on, the finest first, until every triangle is small enough.
fn advance(
    mesh: &mut Delaunay,
    seeds: &[[FixedVertexHandle; 2]],
    points: &mut Vec<DVec2>,
    size: &dyn Fn(DVec2) -> f64,
) -> Option<()> {
    let entry = |mesh: &Delaunay, ends: [FixedVertexHandle; 2]| {
        Reverse((ends.map(|end| mesh.vertex(end).data().size).iter().sum::<f64>().to_bits(), ends))
    };
    let mut front: BinaryHeap<_> = seeds.iter().map(|&ends| entry(mesh, ends)).collect();
    // For each face, the corners that it had when it was accepted.
    let mut accepted = Vec::new();
    while let Some(Reverse((_, ends))) = front.pop() {
        let Some(edge) = mesh.get_edge_from_neighbors(ends[0], ends[1]) else { continue };
        let face = edge.face().as_inner()?;
        let (index, corners) = (face.fix().index(), Some(face.vertices().map(|corner| corner.fix())));
        accepted.resize(mesh.num_all_faces(), None);
        if accepted[index] == corners {
            continue;
        }

        if let Some(at) = new_point(mesh, edge.fix()) {
            mesh.insert_with_hint(Vertex { at, size: size(at), number: points.len() }, ends[0]).ok()?;
            points.push(at);
            front.push(entry(mesh, ends));
        } else {
            accepted[index] = corners;
            let onwards = [edge.next(), edge.prev()].into_iter().filter(|other| !other.is_constraint_edge());
            front.extend(onwards.map(|other| entry(mesh, other.rev().vertices().map(|end| end.fix()))));
        }
        if points.len() > MOST_POINTS {
            return None;
        }
    }
    Some(())
}

/// The point that is wanted to the left of an edge; `None` if the triangle there is to stay.
fn new_point(mesh: &Delaunay, edge: FixedDirectedEdgeHandle) -> Option<DVec2> {
    let mut edge = mesh.directed_edge(edge);
    let [from, to, apex] = [edge.from(), edge.to(), edge.next().to()].map(|vertex| *vertex.data());
    let (middle, half, inwards) =
        (from.at.midpoint(to.at), 0.5 * from.at.distance(to.at), (to.at - from.at).perp().normalize());
    let to_centre =
        (apex.at.distance_squared(middle) - half * half) / (2.0 * (apex.at - middle).dot(inwards));
    if to_centre <= 0.0 || half.hypot(to_centre) < LARGEST_RADIUS * (from.size + to.size + apex.size) / 3.0 {
        return None;
    }
    let radius = (0.5 * (from.size + to.size) / 3_f64.sqrt()).max(half);
    let at = middle + inwards * (radius + (radius * radius - half * half).sqrt()).min(to_centre);

    // It must be in sight of the edge, and not flat against one that is kept.
    for _ in 0..LONGEST_WALK {
        edge.face().as_inner()?;
        let way = if inwards.perp_dot(edge.next().to().data().at - middle) > 0.0 {
            edge.next()
        } else {
            edge.prev()
        };
        let [a, b] = way.vertices().map(|end| end.data().at);
        if (b - a).perp_dot(at - a) > 0.0 {
            let near = [edge, edge.next(), edge.prev()]
                .into_iter()
                .flat_map(|own| [own, own.rev().next(), own.rev().prev()]);
            let is_flat = |[a, b]: [DVec2; 2]| {
                (a - at).normalize_or_zero().dot((b - at).normalize_or_zero()) < FLATTEST
            };
            let mut kept = near.filter(|own| own.is_constraint_edge());
            return (!kept.any(|own| is_flat(own.vertices().map(|end| end.data().at)))).then_some(at);
        }
        if way.is_constraint_edge() {
            return None;
        }
        edge = way.rev();
    }
    None
}

/// The triangles that can be reached from the left of some edges without crossing one that is kept.
fn inside(mesh: &Delaunay, seeds: &[[FixedVertexHandle; 2]]) -> Option<Vec<[usize; 3]>> {
    let mut waiting: Vec<_> =
        seeds.iter().map(|&[a, b]| mesh.get_edge_from_neighbors(a, b)).collect::<Option<_>>()?;
    let (mut is_seen, mut triangles) = (vec![false; mesh.num_all_faces()], Vec::new());
    while let Some(edge) = waiting.pop() {
        let face = edge.face().as_inner()?;
        if !std::mem::replace(&mut is_seen[face.fix().index()], true) {
            triangles.push(face.vertices().map(|corner| corner.data().number));
            waiting.extend(
                face.adjacent_edges()
                    .into_iter()
                    .filter(|own| !own.is_constraint_edge())
                    .map(|own| own.rev()),
            );
        }
    }
    Some(triangles)
}

/// Moves each point from the `first` on to the mean of its neighbours, where that improves its worst triangle.
fn smooth(points: &mut [DVec2], first: usize, triangles: &[[usize; 3]]) {
    let mut rims = vec![Vec::new(); points.len() - first];
    for &[a, b, c] in triangles {
        for [corner, from, to] in [[a, b, c], [b, c, a], [c, a, b]] {
            if corner >= first {
                rims[corner - first].push([from, to]);
            }
        }
    }
    for _ in 0..SMOOTHINGS {
        for (point, rim) in (first..).zip(&rims) {
            let shape = |at: DVec2, &[from, to]: &[usize; 2]| {
                let (a, b) = (points[from] - at, points[to] - at);
                a.perp_dot(b) / (a.length_squared() + b.length_squared() + a.distance_squared(b))
            };
            let worst = |at: DVec2| rim.iter().map(|edge| shape(at, edge)).fold(f64::MAX, f64::min);
            let mean = rim.iter().map(|edge| points[edge[0]]).sum::<DVec2>() / rim.len() as f64;
            if worst(mean) > worst(points[point]) {
                points[point] = mean;
            }
        }
    }
}
