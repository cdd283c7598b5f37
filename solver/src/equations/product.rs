//! The product of a solid's matrix and a vector, in single precision: the main work of each step of an iteration.
//!
//! The cells are sorted along a space-filling curve and cut into clumps. Each clump has its own copy of its nodes, which
//! stays in the processor's nearest cache, and no two tasks write to one place.

use super::batch::Batch;
use crate::body::Body;
use crate::graph::Graph;
use crate::linear::WIDTH;
use glam::{DVec3, Vec4};
use rayon::prelude::*;

const CELLS_IN_CLUMP: usize = 64 * WIDTH;
/// Nodes to a parallel task that only adds up their forces.
const GRAIN: usize = 4096;
/// The bytes for each cell: its batch, a tangent for one in three, and its share of the nodes.
pub(super) const CELL_BYTES: u64 = 350;

struct Clump {
    batches: Vec<Batch>,
    nodes: Vec<u32>,
}

pub(super) struct Product {
    clumps: Vec<Clump>,
    /// The forces on the nodes of each clump in turn.
    forces: Vec<Vec4>,
    /// For each node, its places in those.
    places: Graph,
}

impl Clump {
    fn new(body: &Body, cells: &[u32]) -> Self {
        let mesh = &body.problem.mesh;
        let mut nodes: Vec<_> =
            cells.iter().flat_map(|&cell| mesh.cell(cell as usize)).map(|&node| node as u32).collect();
        nodes.sort_unstable();
        nodes.dedup();
        nodes.shrink_to_fit();
        let place_of = |node: usize| nodes.partition_point(|&other| (other as usize) < node) as u16;
        Self { batches: cells.chunks(WIDTH).map(|own| Batch::new(body, own, place_of)).collect(), nodes }
    }
}

impl Product {
    pub fn new(body: &Body) -> Self {
        let mesh = &body.problem.mesh;
        let cells = mesh.cells_along_curve();
        let clumps: Vec<_> = cells.par_chunks(CELLS_IN_CLUMP).map(|cells| Clump::new(body, cells)).collect();
        let copies: Vec<_> =
            clumps.iter().flat_map(|clump| &clump.nodes).map(|&node| node as usize).collect();
        Self {
            clumps,
            forces: vec![Vec4::ZERO; copies.len()],
            places: Graph::places(&copies, mesh.nodes.len()),
        }
    }

    /// The bytes of its own that an elastic product reads and writes.
    pub fn traffic(&self) -> usize {
        let of_clump = |clump: &Clump| size_of_val(&*clump.batches) + size_of_val(&*clump.nodes);
        let lists = size_of_val(&*self.places.items) + size_of_val(&*self.places.starts);
        self.clumps.iter().map(of_clump).sum::<usize>() + 2 * size_of_val(&*self.forces) + lists
    }

    /// Follows the body's tangents.
    pub fn take_tangents(&mut self, body: &Body) {
        self.clumps
            .par_iter_mut()
            .for_each(|clump| clump.batches.iter_mut().for_each(|batch| batch.take_tangents(body)));
    }

    /// As [`Body::linear_forces`].
    pub fn apply(&mut self, body: &Body, displacement: &[f64], forces: &mut [f64]) {
        let (nodal, mut rest, mut tasks) =
            (displacement.as_chunks::<3>().0, &mut self.forces[..], Vec::new());
        for clump in &self.clumps {
            let own;
            (own, rest) = rest.split_at_mut(clump.nodes.len());
            tasks.push((clump, own));
        }
        tasks.into_par_iter().for_each_init(Vec::new, |moves, (clump, own)| {
            // The clump's own travel strains nothing, and would use up the digits.
            let travel = DVec3::from(nodal[clump.nodes[0] as usize]);
            moves.clear();
            moves.extend(
                clump
                    .nodes
                    .iter()
                    .map(|&node| (DVec3::from(nodal[node as usize]) - travel).as_vec3().extend(0.0)),
            );
            own.fill(Vec4::ZERO);
            body.simd.run(
                #[inline(always)]
                || {
                    for batch in &clump.batches {
                        batch.add_forces(moves, own);
                    }
                },
            );
        });

        forces.as_chunks_mut::<3>().0.par_chunks_mut(GRAIN).enumerate().for_each(|(task, slots)| {
            for (node, slot) in (task * GRAIN..).zip(slots) {
                let sum: Vec4 = self.places.of(node).iter().map(|&place| self.forces[place as usize]).sum();
                *slot = sum.truncate().as_dvec3().to_array();
            }
        });
        body.ties.add_linear_forces(displacement, forces);
    }
}
