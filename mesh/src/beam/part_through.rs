//! The solid mesh of a beam with a surface or corner crack: a regular tube, and Gmsh's cells round it.

use super::section::background_size;
use super::tube::Tube;
use super::{Beam, Crack, CrackKind, Portion};
use crate::draft::{Draft, Node, edge};
use crate::outline::{Stroke, divide};
use crate::{MeshError, Sizing, gmsh};
use glam::{DVec2, DVec3, Vec3Swizzles};
use std::collections::HashMap;

/// Points in a row, both ends included.
type Chain = Vec<usize>;

fn reversed(chain: &[usize]) -> Chain {
    chain.iter().rev().copied().collect()
}

/// Chains end to end.
fn joined(chains: &[&[usize]]) -> Chain {
    let mut chain = chains.concat();
    chain.dedup();
    chain
}

/// The closed surface round all that lies outside the tube.
struct Skin<'a> {
    points: Vec<DVec3>,
    triangles: Vec<[usize; 3]>,
    /// The middles of the edges on the notch's arc.
    curved: HashMap<[usize; 2], DVec3>,
    size: &'a dyn Fn(DVec3) -> f64,
}

impl Skin<'_> {
    fn add(&mut self, point: DVec3) -> usize {
        self.points.push(point);
        self.points.len() - 1
    }

    fn path(&mut self, [from, to]: [usize; 2], length: f64, at: impl Fn(f64) -> DVec3) -> Chain {
        let shares = divide(length, |share| (self.size)(at(share)));
        let inner: Chain = shares[1..shares.len() - 1].iter().map(|&share| self.add(at(share))).collect();
        [&[from], &inner[..], &[to]].concat()
    }

    fn line(&mut self, from: usize, to: usize) -> Chain {
        let (start, span) = (self.points[from], self.points[to] - self.points[from]);
        self.path([from, to], span.length(), |share| start + span * share)
    }

    /// Meshes the face inside a closed chain, in the plane to which `flatten` maps it without stretching.
    /// Returns the new triangles.
    fn face(
        &mut self,
        ring: &[usize],
        flatten: impl Fn(DVec3) -> DVec2,
        lift: impl Fn(DVec2) -> DVec3,
    ) -> Result<Vec<[usize; 3]>, MeshError> {
        let mut numbers = ring[1..].to_vec();
        let mut flat: Vec<_> = numbers.iter().map(|&point| flatten(self.points[point])).collect();
        let triangles =
            gmsh::triangulate(&mut flat, &[(0..numbers.len()).collect()], &gmsh::Inlay::default(), &|at| {
                (self.size)(lift(at))
            })?;
        for &point in &flat[numbers.len()..] {
            numbers.push(self.add(lift(point)));
        }
        let triangles: Vec<_> =
            triangles.iter().map(|triangle| triangle.map(|point| numbers[point])).collect();
        self.triangles.extend(&triangles);
        Ok(triangles)
    }

    /// Meshes the face that a stroke sweeps along z.
    fn wall(&mut self, ring: &[usize], stroke: Stroke) -> Result<(), MeshError> {
        let flatten = |at: DVec3| DVec2::new(stroke.nearest(at.xy()) * stroke.length(), at.z);
        let lift = |flat: DVec2| stroke.at(flat.x / stroke.length()).extend(flat.y);
        for triangle in self.face(ring, flatten, lift)?.into_iter().filter(|_| stroke.centre.is_some()) {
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

/// Meshes the side x ≥ 0.
pub(super) fn mesh<'a>(
    beam: &Beam,
    crack: &'a Crack,
    portion: Portion,
    sizing: Sizing,
) -> Result<(Draft, Tube<'a>), MeshError> {
    let tube = Tube::new(beam, crack, portion, sizing)?;
    let front: Vec<_> =
        (0..=4 * tube.segments).map(|k| tube.position(0.25 * k as f64, DVec2::ZERO)).collect();
    let size = |at: DVec3| {
        let distance =
            front.iter().map(|point| point.distance_squared(at)).fold(f64::INFINITY, f64::min).sqrt();
        let near_front = 0.9 * sizing.growth() * (distance.max(tube.radius) + 0.5 * tube.radius);
        near_front.min(background_size(beam, sizing, true, at.xy()))
    };
    let mut nodes = tube.corners();
    let mut cells = tube.cells();
    let points = nodes.iter().map(|node| node.at).collect();
    let mut skin = Skin { points, triangles: Vec::new(), curved: HashMap::new(), size: &size };
    for cell in &cells {
        let rim: Vec<_> = cell.iter().copied().filter(|&corner| tube.on_rim(corner)).collect();
        skin.triangles.extend(<[usize; 3]>::try_from(rim));
    }
    let ends_on_root = crack.kind() == CrackKind::Surface && portion != Portion::Quarter;
    let near_side = if portion == Portion::Quarter { 0.0 } else { -0.5 * beam.thickness };
    let crack_face = enclose(&mut skin, beam, &tube, [near_side, 0.5 * beam.thickness], ends_on_root)?;

    cells.extend(gmsh::tetrahedralise(&mut skin.points, &skin.triangles, &size)?);
    nodes.extend(skin.points[nodes.len()..].iter().map(|&at| Node::far(at)));
    crack_face.as_flattened().iter().for_each(|&node| nodes[node].cracked = true);
    let draft = Draft::raise(nodes, &cells, |ends, [a, b]| {
        let straight = Node::between(a, b);
        Node { at: tube.middle(ends).or(skin.curved.get(&ends).copied()).unwrap_or(straight.at), ..straight }
    });
    Ok((draft, tube))
}

/// Meshes the beam's faces round the tube, and returns the triangles of the crack face. The tube ends on
/// the root, and starts either there or on the side `sides[0]`.
fn enclose(
    skin: &mut Skin,
    beam: &Beam,
    tube: &Tube,
    sides: [f64; 2],
    starts_on_root: bool,
) -> Result<Vec<[usize; 3]>, MeshError> {
    let walls = beam.walls();
    let profile = [DVec2::ZERO].into_iter().chain(walls.iter().map(|wall| wall.to));
    let corners: Vec<_> = profile.map(|point| sides.map(|z| skin.add(point.extend(z)))).collect();
    let (bottom, top) = (corners[0], corners[walls.len()]);
    let mut across: Vec<_> = corners[..walls.len()].iter().map(|&[near, far]| skin.line(near, far)).collect();

    let (first, last) = (tube.rim(0), tube.rim(tube.segments));
    let spoke = |k: usize| -> Chain { (0..=tube.segments).map(|section| tube.rim(section)[k]).collect() };
    let (ahead, behind) = (spoke(0), spoke(first.len() - 1));
    let (first_behind, last_behind) = (behind[0], behind[tube.segments]);
    let beyond = skin.line(last[0], top[1]);
    let far_edge = skin.line(top[1], bottom[1]);
    // The parts of the root line, of the near side's edge, and of the two loops in the plane x = 0.
    let (root_start, near_edge, ligament_end, crack_end) = if starts_on_root {
        let (before, edge) = (skin.line(top[0], first[0]), skin.line(top[0], bottom[0]));
        let mouth = skin.line(first_behind, last_behind);
        (
            joined(&[&before, &first, &mouth]),
            edge.clone(),
            joined(&[&reversed(&edge), &before]),
            reversed(&mouth),
        )
    } else {
        let (upper, lower) = (skin.line(top[0], first_behind), skin.line(first[0], bottom[0]));
        let mouth = skin.line(top[0], last_behind);
        let crack_end = joined(&[&reversed(&mouth), &upper]);
        (mouth, joined(&[&upper, &reversed(&first), &lower]), reversed(&lower), crack_end)
    };
    across.push(joined(&[&root_start, &reversed(&last), &beyond]));

    let mut outlines = [near_edge, far_edge.clone()];
    for (index, &wall) in walls.iter().enumerate() {
        let [near, far] = [0, 1].map(|side| {
            let ends = [corners[index][side], corners[index + 1][side]];
            let chain = skin.path(ends, wall.length(), |share| wall.at(share).extend(sides[side]));
            outlines[side].extend(&chain[1..]);
            chain
        });
        skin.wall(&joined(&[&near, &across[index + 1], &reversed(&far), &reversed(&across[index])]), wall)?;
    }
    for (outline, z) in outlines.iter().zip(sides) {
        skin.face(outline, DVec3::truncate, |flat| flat.extend(z))?;
    }
    let ligament = joined(&[&ahead, &beyond, &far_edge, &reversed(&across[0]), &ligament_end]);
    let lift = |flat: DVec2| DVec3::new(0.0, flat.x, flat.y);
    skin.face(&ligament, DVec3::yz, lift)?;
    skin.face(&joined(&[&behind, &crack_end]), DVec3::yz, lift)
}
