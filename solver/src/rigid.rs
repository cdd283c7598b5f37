//! Finding the motions that a problem's supports leave free.

use crate::pieces::{Assembly, Restraint};
use crate::problem::{Problem, Space};
use glam::DVec3;
use std::collections::{BTreeMap, HashMap};

/// A support holds a new motion if more than this is left of what it feels, once the motions that are held
/// already are taken out. Less comes of rounded coordinates.
const INDEPENDENT: f64 = 1e-5;
/// A part of a unit motion that is smaller than this is taken as absent.
const NEGLIGIBLE: f64 = 1e-6;

/// A way in which a body can move without straining.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum FreeMotion {
    /// Sliding along a direction.
    Slide(DVec3),
    /// Turning about an axis: its direction, and a point on it.
    Turn(DVec3, DVec3),
}

impl FreeMotion {
    /// The velocity at a position.
    pub fn at(&self, position: DVec3) -> DVec3 {
        match *self {
            Self::Slide(direction) => direction,
            Self::Turn(axis, centre) => axis.cross(position - centre),
        }
    }
}

/// A rigid motion has so many parts: a slide, and a turn about a centre. The turn is scaled by the size of what turns,
/// so the two weigh alike.
const PARTS: usize = 6;

/// The centre and the size of some nodes.
#[derive(Clone, Copy)]
struct Extent {
    centre: DVec3,
    size: f64,
}

impl Problem {
    /// A free motion, and the nodes that have it: those of a piece, or of several that ties, constraints and
    /// shared nodes join.
    pub fn free_motion(&self) -> Option<(FreeMotion, Vec<usize>)> {
        self.assemblies().into_iter().find_map(|Assembly { pieces, restraints }| {
            let mut nodes = pieces.concat();
            if pieces.len() > 1 {
                nodes.sort_unstable();
                nodes.dedup();
            }
            if let Some(motion) = self.motion_as_one(&nodes, &restraints) {
                return Some((motion, nodes));
            }
            let (motion, piece) = (pieces.len() > 1).then(|| self.mechanism(&pieces, &restraints))??;
            Some((motion, pieces[piece].clone()))
        })
    }

    fn extent(&self, nodes: &[usize]) -> Extent {
        let positions = || nodes.iter().map(|&node| self.mesh.nodes[node]);
        let centre = positions().sum::<DVec3>() / nodes.len() as f64;
        Extent { centre, size: positions().map(|at| at.distance(centre)).fold(0.0, f64::max) }
    }

    /// How much of each part of a rigid motion a weight on a node's displacement feels.
    fn felt(&self, extent: Extent, node: usize, weight: DVec3) -> [f64; PARTS] {
        let turn = (self.mesh.nodes[node] - extent.centre).cross(weight) / extent.size;
        [weight.x, weight.y, weight.z, turn.x, turn.y, turn.z]
    }

    /// The motions of some nodes that the space and their fixed nodes hold.
    fn held_by_supports(&self, nodes: &[usize], extent: Extent) -> Held {
        let mut held = Held::default();
        let impossible: &[usize] = match self.space {
            Space::Solid => &[],
            Space::Axisymmetric => &[2, 3, 4, 0, 5],
            _ => &[2, 3, 4],
        };
        impossible.iter().for_each(|&part| held.add(unit(PARTS, part)));
        for &node in nodes {
            for axis in (0..self.mesh.shape.dimension()).filter(|&axis| self.fixed[node][axis]) {
                held.add(self.felt(extent, node, DVec3::AXES[axis]).into());
            }
        }
        held
    }

    fn motion_as_one(&self, nodes: &[usize], restraints: &[Restraint]) -> Option<FreeMotion> {
        let extent = self.extent(nodes);
        let mut held = self.held_by_supports(nodes, extent);
        for terms in restraints {
            held.add(self.felt_by(terms, PARTS, |_| (0, extent)));
        }

        let free = [3, 4, 5, 0, 1, 2].into_iter().find_map(|part| held.free_part_of(unit(PARTS, part)))?;
        // A slide along an axis is the easiest to explain, so it is named first.
        let is_free = |axis: &usize| held.basis.iter().all(|motion| motion[*axis].abs() < NEGLIGIBLE);
        Some(
            (0..3)
                .find(is_free)
                .map_or(as_motion(&free, extent), |axis| FreeMotion::Slide(DVec3::AXES[axis])),
        )
    }

    /// What a restraint feels of the motions of several pieces. `place_of` gives a node's piece, and the extent of that.
    fn felt_by(
        &self,
        terms: &Restraint,
        parts: usize,
        place_of: impl Fn(usize) -> (usize, Extent),
    ) -> Vec<f64> {
        let size: f64 = terms.iter().map(|term| term.1.length()).sum();
        let mut sum = vec![0.0; parts];
        for &(node, weight) in terms {
            let (place, extent) = place_of(node);
            for (sum, part) in sum[PARTS * place..].iter_mut().zip(self.felt(extent, node, weight / size)) {
                *sum += part;
            }
        }
        sum
    }

    /// A motion of one of some pieces against the others, and which piece that is.
    fn mechanism(&self, pieces: &[Vec<usize>], restraints: &[Restraint]) -> Option<(FreeMotion, usize)> {
        let extents: Vec<_> = pieces.iter().map(|nodes| self.extent(nodes)).collect();
        let piece_of: HashMap<_, _> = pieces
            .iter()
            .enumerate()
            .flat_map(|(piece, nodes)| nodes.iter().map(move |&node| (node, piece)))
            .collect();

        // The restraints on the same pieces are first boiled down to a few.
        let mut groups: BTreeMap<Vec<usize>, Held> = BTreeMap::new();
        for (piece, nodes) in pieces.iter().enumerate() {
            groups.insert(vec![piece], self.held_by_supports(nodes, extents[piece]));
        }
        for (piece, nodes) in pieces.iter().enumerate() {
            for (&node, other) in nodes.iter().map(|node| (node, piece_of[node])).filter(|own| own.1 != piece)
            {
                for axis in DVec3::AXES {
                    let felt =
                        [self.felt(extents[piece], node, axis), self.felt(extents[other], node, -axis)];
                    groups.entry(vec![piece, other]).or_default().add(felt.concat());
                }
            }
        }
        for terms in restraints {
            let mut touched: Vec<_> = terms.iter().map(|term| piece_of[&term.0]).collect();
            touched.sort_unstable();
            touched.dedup();
            let place_of = |node: usize| {
                (touched.partition_point(|&own| own < piece_of[&node]), extents[piece_of[&node]])
            };
            let felt = self.felt_by(terms, PARTS * touched.len(), place_of);
            groups.entry(touched).or_default().add(felt);
        }

        let (parts, mut held) = (PARTS * pieces.len(), Held::default());
        for (touched, motion) in
            groups.iter().flat_map(|(touched, own)| own.basis.iter().map(move |motion| (touched, motion)))
        {
            let mut whole = vec![0.0; parts];
            for (&piece, own) in touched.iter().zip(motion.chunks(PARTS)) {
                whole[PARTS * piece..][..PARTS].copy_from_slice(own);
            }
            held.add(whole);
        }
        let (part, free) = (0..parts).find_map(|part| Some((part, held.free_part_of(unit(parts, part))?)))?;
        let piece = part / PARTS;
        Some((as_motion(&free[PARTS * piece..], extents[piece]), piece))
    }
}

fn unit(parts: usize, part: usize) -> Vec<f64> {
    (0..parts).map(|own| f64::from(own == part)).collect()
}

fn as_motion(parts: &[f64], Extent { centre, size }: Extent) -> FreeMotion {
    let (slide, turn) = (DVec3::from_slice(parts), DVec3::from_slice(&parts[3..]));
    if turn.length() < NEGLIGIBLE {
        return FreeMotion::Slide(slide.normalize());
    }
    FreeMotion::Turn(turn.normalize(), centre + turn.cross(slide) * size / turn.length_squared())
}

/// The motions that are felt, made orthonormal by Gram-Schmidt.
#[derive(Default)]
struct Held {
    basis: Vec<Vec<f64>>,
}

impl Held {
    fn add(&mut self, felt: Vec<f64>) {
        self.basis.extend(self.free_part_of(felt));
    }

    /// What is left of a motion once all that is held is taken out, at unit length.
    fn free_part_of(&self, mut motion: Vec<f64>) -> Option<Vec<f64>> {
        if self.basis.len() == motion.len() {
            return None;
        }
        let product = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        for held in &self.basis {
            let share = product(&motion, held);
            motion.iter_mut().zip(held).for_each(|(own, held)| *own -= share * held);
        }
        let length = product(&motion, &motion).sqrt();
        (length > INDEPENDENT).then(|| motion.iter().map(|part| part / length).collect())
    }
}
