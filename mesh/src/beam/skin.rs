//! A closed surface of triangles, built face by face for Gmsh to fill.

use crate::draft::edge;
use crate::outline::{Stroke, divide};
use crate::{MeshError, gmsh};
use glam::{DVec2, DVec3, Vec3Swizzles};
use std::collections::HashMap;

/// Points in a row, both ends included.
pub(super) type Chain = Vec<usize>;

pub(super) fn reversed(chain: &[usize]) -> Chain {
    chain.iter().rev().copied().collect()
}

/// Chains end to end.
pub(super) fn joined(chains: &[&[usize]]) -> Chain {
    let mut chain = chains.concat();
    chain.dedup();
    chain
}

/// The closed surface round all that lies outside the tube.
pub(super) struct Skin<'a> {
    pub points: Vec<DVec3>,
    pub triangles: Vec<[usize; 3]>,
    /// The middles of the edges on the notch's arc.
    pub curved: HashMap<[usize; 2], DVec3>,
    size: &'a dyn Fn(DVec3) -> f64,
}

impl<'a> Skin<'a> {
    /// A surface with no triangles yet, whose faces will follow a size field.
    pub fn new(points: Vec<DVec3>, size: &'a dyn Fn(DVec3) -> f64) -> Self {
        Self { points, triangles: Vec::new(), curved: HashMap::new(), size }
    }

    pub fn add(&mut self, point: DVec3) -> usize {
        self.points.push(point);
        self.points.len() - 1
    }

    /// Divides a curve between two existing points. `at` takes a share of its length.
    pub fn path(&mut self, [from, to]: [usize; 2], length: f64, at: impl Fn(f64) -> DVec3) -> Chain {
        let shares = divide(length, |share| (self.size)(at(share)));
        let inner: Chain = shares[1..shares.len() - 1].iter().map(|&share| self.add(at(share))).collect();
        [&[from], &inner[..], &[to]].concat()
    }

    pub fn line(&mut self, from: usize, to: usize) -> Chain {
        let (start, span) = (self.points[from], self.points[to] - self.points[from]);
        self.path([from, to], span.length(), |share| start + span * share)
    }

    /// Meshes the face inside a closed chain, in the plane to which `flatten` maps it without stretching.
    /// Returns the new triangles.
    pub fn face(
        &mut self,
        ring: &[usize],
        flatten: impl Fn(DVec3) -> DVec2,
        lift: impl Fn(DVec2) -> DVec3,
    ) -> Result<Vec<[usize; 3]>, MeshError> {
        let mut numbers = ring[1..].to_vec();
        let mut flat: Vec<_> = numbers.iter().map(|&point| flatten(self.points[point])).collect();
        let outline = (0..numbers.len()).collect();
        let size = |at| (self.size)(lift(at));
        let triangles = gmsh::triangulate(&mut flat, &[outline], &gmsh::Inlay::default(), &size)?;

        for &point in &flat[numbers.len()..] {
            numbers.push(self.add(lift(point)));
        }
        let triangles: Vec<_> =
            triangles.iter().map(|triangle| triangle.map(|point| numbers[point])).collect();
        self.triangles.extend(&triangles);
        Ok(triangles)
    }

    /// Meshes the face that a stroke sweeps along z.
    pub fn wall(&mut self, ring: &[usize], stroke: Stroke) -> Result<(), MeshError> {
        let flatten = |at: DVec3| DVec2::new(stroke.nearest(at.xy()) * stroke.length(), at.z);
        let lift = |flat: DVec2| stroke.at(flat.x / stroke.length()).extend(flat.y);
        let triangles = self.face(ring, flatten, lift)?;
        if stroke.centre.is_none() {
            return Ok(());
        }

        for triangle in triangles {
            for side in 0..3 {
                let ends = edge(triangle[side], triangle[(side + 1) % 3]);
                let [a, b] = ends.map(|end| self.points[end]);
                if a.x != 0.0 || b.x != 0.0 {
                    self.curved.insert(ends, lift(0.5 * (flatten(a) + flatten(b))));
                }
            }
        }
        Ok(())
    }
}
