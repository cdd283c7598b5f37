//! The weight function: rings round the front, and hat functions along it.

use super::front_weights::{End, FrontWeights};
use super::geometry::{advance_at, segment_of, swept_areas};
use glam::DVec3;
use karb_material::Material;
use karb_mesh::{Face, Front, MAX_NODES, Mesh};
use karb_solver::Problem;
use rayon::prelude::*;

/// The rings overlap, and the outermost stops well short of the surfaces, where the reach is 1.
const RINGS: [Ring; 3] =
    [Ring { inner: 0.2, outer: 0.45 }, Ring { inner: 0.35, outer: 0.6 }, Ring { inner: 0.5, outer: 0.75 }];

/// Fewer cells than this are not worth handing to another thread.
pub(super) const CELLS_PER_TASK: usize = 32;

/// A direction counts as that of an axis if the cosine between them is above this.
const ALONG_AXIS: f64 = 0.9;

/// The reach at which a weight starts to fall, and that at which it is zero.
struct Ring {
    inner: f64,
    outer: f64,
}

impl Ring {
    /// Falls smoothly from 1 to 0 across the ring.
    fn weight(&self, reach: f64) -> f64 {
        let share = ((self.outer - reach) / (self.outer - self.inner)).clamp(0.0, 1.0);
        share * share * (3.0 - 2.0 * share)
    }
}

/// An integral at one point of a front, on each ring.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Estimate {
    rings: [f64; RINGS.len()],
}

impl Estimate {
    /// The mean of the two outer rings. Flow plasticity makes rings close to the tip read low.
    pub fn value(&self) -> f64 {
        0.5 * (self.rings[1] + self.rings[2])
    }

    /// The largest difference between two rings.
    pub fn scatter(&self) -> f64 {
        let [a, b, c] = self.rings;
        a.max(b).max(c) - a.min(b).min(c)
    }

    /// The difference between the two rings that give the value.
    pub fn outer_scatter(&self) -> f64 {
        (self.rings[1] - self.rings[2]).abs()
    }

    /// The scatter over the value; 0 if every ring gives 0.
    pub fn spread(&self) -> f64 {
        self.scatter() / self.value().abs().max(f64::MIN_POSITIVE)
    }
}

/// The cells round one crack front, and the weights of its domain integrals.
pub struct Domain<'a> {
    pub(super) problem: &'a Problem,
    pub(super) front: &'a Front,
    /// The cells in which some weight is not zero.
    pub(super) cells: Vec<usize>,
    /// The faces of those that are on a surface, sorted, if the domain may take any in.
    pub(super) surface: Vec<Face>,
    nodes: Vec<Weighted>,
    front_weights: FrontWeights,
}

/// What a domain knows of a node.
#[derive(Clone, Copy, Default)]
struct Weighted {
    /// Its weight on each ring.
    rings: [f64; RINGS.len()],
    station: f64,
    /// The direction of its virtual advance.
    advance: DVec3,
    angle: Option<f64>,
}

impl<'a> Domain<'a> {
    /// The domain of one of the fronts of a problem's mesh.
    pub fn new(problem: &'a Problem, front: &'a Front) -> Self {
        let mesh = &problem.mesh;
        let mut nodes = vec![Weighted::default(); mesh.nodes.len()];
        for near in &front.near {
            let rings = RINGS.map(|ring| ring.weight(near.reach));
            let advance = advance_at(front, near.station);
            let advance = advance - near.surface * advance.dot(near.surface);
            nodes[near.node] = Weighted { rings, station: near.station, advance, angle: near.angle };
        }

        let is_weighted = |node: usize| nodes[node].rings[RINGS.len() - 1] > 0.0;
        let inside = |cell: &usize| mesh.cell(*cell).iter().copied().any(is_weighted);
        let cells: Vec<_> = (0..mesh.cell_count()).filter(inside).collect();
        let surface = if front.is_cut() { weighted_surface(mesh, &cells, is_weighted) } else { Vec::new() };
        Self {
            problem,
            front,
            cells,
            surface,
            nodes,
            front_weights: FrontWeights::new(front, swept_areas(mesh, front)),
        }
    }

    /// The share of the front that each of its corner nodes stands for. Results come in the same order.
    pub fn shares(&self) -> Vec<f64> {
        self.front_weights.shares()
    }

    /// Whether the first and the last point of the front lie on a plane of symmetry.
    pub fn symmetric_ends(&self) -> [bool; 2] {
        [0, self.front.points.len() - 1].map(|end| {
            let point = &self.front.points[end];
            let is_held = |direction: DVec3| {
                (0..3).any(|axis| self.problem.fixed[point.node][axis] && direction[axis].abs() > ALONG_AXIS)
            };
            self.front.segments() > 0
                && !self.front.closed
                && is_held(point.frame.z_axis)
                && !is_held(point.frame.x_axis)
        })
    }

    /// The index of the material at the front.
    pub fn region(&self) -> usize {
        let mesh = &self.problem.mesh;
        let place = mesh.connectivity.iter().position(|&node| node == self.front.points[0].node);
        self.problem.regions[place.unwrap_or(0) / mesh.shape.nodes()]
    }

    /// The material at the front.
    pub fn material(&self) -> &Material {
        &self.problem.materials[self.region()]
    }

    /// The length of a ring through a position over that of the front; 1 in any other body.
    pub(super) fn spread_at(&self, position: DVec3) -> f64 {
        let (space, tip) = (self.problem.space, self.problem.mesh.nodes[self.front.points[0].node]);
        space.depth_at(position) / space.depth_at(tip)
    }

    /// The stations of a cell's nodes. Across the seam of a closed front they run on past its start or its end.
    pub(super) fn stations(&self, cell: usize) -> [f64; MAX_NODES] {
        let nodes = self.problem.mesh.cell(cell);
        let (first, turn) = (self.nodes[nodes[0]].station, self.front.segments() as f64);
        let mut stations = [0.0; MAX_NODES];
        for (station, &node) in stations.iter_mut().zip(nodes) {
            *station = self.nodes[node].station;
            if self.front.closed {
                *station -= turn * ((*station - first) / turn).round();
            }
        }
        stations
    }

    /// The angle of a cell round the front, where that may pass ±π.
    pub(super) fn angle(&self, cell: usize) -> Option<f64> {
        let angles = || self.problem.mesh.cell(cell).iter().filter_map(|&node| self.nodes[node].angle);
        angles().next().map(|_| angles().sum::<f64>() / angles().count() as f64)
    }

    /// Weighs nodal forces that are computed cell by cell, for several integrands at once. Returns the
    /// values at each corner node of the front. `ends` says what each integrand's ends are worth.
    pub(super) fn integrate<const K: usize>(
        &self,
        ends: [[End; 2]; K],
        forces: impl Fn(usize) -> [[DVec3; K]; MAX_NODES] + Sync,
    ) -> Vec<[Estimate; K]> {
        let mut estimates = self.weigh(self.assemble(forces));

        for k in 0..K {
            for ring in 0..RINGS.len() {
                let integrals: Vec<_> = estimates.iter().map(|at_corner| at_corner[k].rings[ring]).collect();
                for (at_corner, value) in
                    estimates.iter_mut().zip(self.front_weights.values(&integrals, ends[k]))
                {
                    at_corner[k].rings[ring] = value;
                }
            }
        }
        estimates
    }

    /// Sums the forces of the domain's cells at each node.
    fn assemble<const K: usize>(
        &self,
        forces: impl Fn(usize) -> [[DVec3; K]; MAX_NODES] + Sync,
    ) -> Vec<[DVec3; K]> {
        let by_cell: Vec<_> =
            self.cells.par_iter().with_min_len(CELLS_PER_TASK).map(|&cell| forces(cell)).collect();

        let mut by_node = vec![[DVec3::ZERO; K]; self.nodes.len()];
        for (&cell, forces) in self.cells.iter().zip(by_cell) {
            for (&node, forces) in self.problem.mesh.cell(cell).iter().zip(forces) {
                for k in 0..K {
                    by_node[node][k] += forces[k];
                }
            }
        }
        by_node
    }

    /// The work of nodal forces in the virtual advance of each corner node of the front.
    fn weigh<const K: usize>(&self, by_node: Vec<[DVec3; K]>) -> Vec<[Estimate; K]> {
        let sides = if self.front.one_sided { 2.0 } else { 1.0 };
        let mut sums = vec![[Estimate::default(); K]; self.front.segments() + 1];
        for (node, forces) in self.nodes.iter().zip(by_node) {
            let segment = segment_of(self.front, node.station);
            for corner in segment..(segment + 2).min(sums.len()) {
                let hat = 1.0 - (node.station - corner as f64).abs();
                for (sum, force) in sums[corner].iter_mut().zip(forces) {
                    let work = sides * hat * force.dot(node.advance);
                    for (sum, weight) in sum.rings.iter_mut().zip(node.rings) {
                        *sum += work * weight;
                    }
                }
            }
        }
        sums
    }
}

/// The faces of the surface that have a weighted node. `cells` are all those that have one.
fn weighted_surface(mesh: &Mesh, cells: &[usize], is_weighted: impl Fn(usize) -> bool) -> Vec<Face> {
    let mut faces = Vec::new();
    for face in cells.iter().flat_map(|&cell| (0..mesh.shape.corners()).map(move |side| Face { cell, side }))
    {
        let mut nodes = mesh.face_nodes(face);
        if nodes.iter().copied().any(&is_weighted) {
            nodes.sort_unstable();
            faces.push((nodes, face));
        }
    }
    faces.sort_unstable();
    let single = faces.chunk_by(|a, b| a.0 == b.0).filter(|twins| twins.len() == 1);
    let mut surface: Vec<_> = single.map(|twins| twins[0].1).collect();
    surface.sort_unstable();
    surface
}
