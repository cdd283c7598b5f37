//! The stiffness matrix, assembled into a fixed pattern.
//!
//! Each task computes whole columns, so no two write to one place and the order of every sum is fixed.

use crate::body::{Body, GRAIN};
use crate::corners::{Corners, Share};
use crate::element::{Element, Tangent, for_shape};
use crate::graph::Graph;
use crate::linear::{BlockMatrix, Numbering};
use glam::DVec3;
use karb_material::Lanes;
use rayon::prelude::*;

/// `[k][i]` is the force along i for a displacement along k.
type Block<const D: usize> = [[f64; D]; D];

/// The unknowns of a matrix.
#[derive(Clone, Copy)]
pub(crate) struct Basis<'a> {
    pub numbering: &'a Numbering,
    /// For each node, the directions in which it is held. Those get a unit row and column.
    pub fixed: &'a [[bool; 3]],
    /// Set if the unknowns are those of a solid's corners, which the other nodes follow.
    pub corners: Option<&'a Corners>,
}

impl Basis<'_> {
    /// The nodes that move with an unknown's node, each with its share.
    fn children(&self, node: usize) -> impl Iterator<Item = (usize, f64)> {
        let own = self.corners.is_none().then_some((node, 1.0));
        self.corners.into_iter().flat_map(move |corners| corners.children(node)).chain(own)
    }

    /// The ranks that move a node, each with its share.
    fn parents(&self, node: usize) -> [(u32, f64); 2] {
        let parents = match self.corners {
            Some(corners) => corners.parents[node],
            None => Share::whole(node),
        };
        parents.map(|parent| (self.numbering.rank[parent.node as usize], parent.share))
    }
}

impl Body<'_> {
    /// Every node's unknowns, in some order.
    pub fn basis<'a>(&'a self, numbering: &'a Numbering) -> Basis<'a> {
        Basis { numbering, fixed: &self.problem.fixed, corners: None }
    }

    /// For each rank, itself and those of the higher ranks that share a cell or a tie with it and are to be kept.
    /// Only so many of the first ranks are `coupled` to any.
    pub fn couplings(
        &self,
        basis: Basis,
        coupled: usize,
        keep: impl Fn(usize, usize) -> bool + Sync,
    ) -> Graph {
        let (mesh, Numbering { order, rank }) = (&self.problem.mesh, basis.numbering);
        let count = if basis.corners.is_some() { mesh.shape.corners() } else { mesh.shape.nodes() };
        Graph::build(order.len(), |column, rows| {
            if column >= coupled {
                return rows.push(column as u32);
            }
            let node = order[column] as usize;
            for &place in self.incidence.of(node) {
                let nodes = mesh.cell(place as usize / mesh.shape.nodes());
                rows.extend(nodes[..count].iter().map(|&node| rank[node]));
            }

            for (child, _) in basis.children(node) {
                for partner in self.ties.partners(child) {
                    rows.extend(basis.parents(partner).map(|(rank, _)| rank));
                }
            }

            rows.retain(|&row| row as usize >= column && keep(column, row as usize));
        })
    }

    /// For each rank, a stiffness such that the ties are together no stiffer than springs of those on the nodes.
    pub fn bound_of_ties(&self, basis: Basis) -> Vec<f64> {
        let bound = |&node: &u32| {
            let mut sum = 0.0;
            for (child, share) in basis.children(node as usize) {
                for (tie, weight) in self.ties.stiffening(child) {
                    let weights: f64 = tie.terms.iter().map(|term| term.1.length()).sum();
                    sum += tie.stiffness * share * weight.length() * weights;
                }
            }
            sum
        };
        basis.numbering.order.par_iter().map(bound).collect()
    }

    /// Computes the columns of the ranks marked stale. What the matrix has no place for is left out.
    pub fn assemble(&self, basis: Basis, stale: &[bool], matrix: &mut BlockMatrix) {
        for_shape!(self.problem.mesh.shape, self.assemble_columns(basis, stale, matrix));
    }

    fn assemble_columns<const D: usize, const N: usize>(
        &self,
        basis: Basis,
        stale: &[bool],
        matrix: &mut BlockMatrix,
    ) {
        let tasks: Vec<_> = matrix.columns_mut().filter(|column| stale[column.rank()]).collect();
        tasks.into_par_iter().with_min_len(GRAIN).for_each(|mut column| {
            let (rows, blocks) = (column.rows, column.blocks());
            blocks.fill([[0.0; D]; D]);
            self.simd.run(
                #[inline(always)]
                || self.add_cells::<D, N>(basis, rows, blocks),
            );
            if !self.ties.is_empty() {
                self.add_ties(basis, rows, blocks);
            }
            hold(basis, rows, blocks);
        });
    }

    #[inline(always)]
    fn add_cells<const D: usize, const N: usize>(&self, basis: Basis, rows: &[u32], blocks: &mut [Block<D>]) {
        let (mesh, Numbering { order, rank }) = (&self.problem.mesh, basis.numbering);
        for &place in self.incidence.of(order[rows[0] as usize] as usize) {
            let (cell, local) = (place as usize / N, place as usize % N);
            let element = Element::<D, N>::of(&self.geometry, cell);
            let (tangent, nodes) = (self.tangent(cell), mesh.cell(cell));
            if rows.len() == 1 && basis.corners.is_none() {
                let mut slots = [None; N];
                slots[local] = Some(0);
                add_cell(element, tangent, local, &slots, blocks);
                continue;
            }

            // Counting has no branches, and on lists this short it beats a search.
            let mut slots = [None; N];
            for a in 0..if basis.corners.is_some() { D + 1 } else { N } {
                let row = rank[nodes[a]];
                let before =
                    rows.iter().fold(0, |count: u32, &other| count + u32::from(other < row)) as usize;
                slots[a] = (rows.get(before) == Some(&row)).then_some(before);
            }

            let Some(corners) = basis.corners else {
                add_cell(element, tangent, local, &slots, blocks);
                continue;
            };

            // A corner's linear shape function is its own quadratic one, and a share of those on its edges.
            let mut gradients = [[Lanes::ZERO; D]; 4];
            gradients.copy_from_slice(&element.gradients[..4]);
            for (middle, &[from, to]) in (4..N).zip(mesh.shape.edges()) {
                let first = corners.share(nodes[from], nodes[middle]);
                for (end, share) in [(from, first), (to, 1.0 - first)] {
                    for axis in 0..D {
                        gradients[end][axis] += element.gradients[middle][axis] * share;
                    }
                }
            }
            let linear = Element { volume: element.volume, gradients: &gradients, hoops: None };
            add_cell(linear, tangent, local, &slots, blocks);
        }
    }

    fn add_ties<const D: usize>(&self, basis: Basis, rows: &[u32], blocks: &mut [Block<D>]) {
        let column_node = basis.numbering.order[rows[0] as usize] as usize;
        for (child, own_share) in basis.children(column_node) {
            for (tie, own_weight) in self.ties.stiffening(child) {
                for &(node, weight) in &tie.terms {
                    for (rank, share) in basis.parents(node) {
                        if let Ok(row) = rows.binary_search(&rank) {
                            add_dyad(
                                &mut blocks[row],
                                tie.stiffness * own_share * own_weight,
                                weight * share,
                            );
                        }
                    }
                }
            }
        }
    }
}

/// Adds the outer product of two vectors to a block.
fn add_dyad<const D: usize>(block: &mut Block<D>, column: DVec3, row: DVec3) {
    for k in 0..D {
        for i in 0..D {
            block[k][i] += column[k] * row[i];
        }
    }
}

/// Adds one cell to the column of its node `local`. `slots` gives the block of each of its nodes, if there is one.
#[inline(always)]
fn add_cell<const D: usize, const N: usize>(
    element: Element<D, N>,
    tangent: &Tangent,
    local: usize,
    slots: &[Option<usize>],
    blocks: &mut [Block<D>],
) {
    if element.hoops.is_some() {
        return add_ring(element, tangent, local, slots, blocks);
    }
    let mut stresses = [[[Lanes::ZERO; D]; D]; D];
    for k in 0..D {
        stresses[k] = element.unit_stress(tangent, local, k);
    }

    for a in 0..N {
        let Some(row) = slots[a] else { continue };
        for k in 0..D {
            let force = element.force_on(a, &stresses[k]);
            for i in 0..D {
                blocks[row][k][i] += force[i];
            }
        }
    }
}

/// The same for a ring.
fn add_ring<const D: usize, const N: usize>(
    element: Element<D, N>,
    tangent: &Tangent,
    local: usize,
    slots: &[Option<usize>],
    blocks: &mut [Block<D>],
) {
    for k in 0..D {
        for (force, slot) in element.ring_column(tangent, local, k).iter().zip(slots) {
            let Some(row) = *slot else { continue };
            for i in 0..D {
                blocks[row][k][i] += force[i];
            }
        }
    }
}

/// Gives the unknowns that are held a unit row and column.
fn hold<const D: usize>(basis: Basis, rows: &[u32], blocks: &mut [Block<D>]) {
    let fixed = |row: usize| basis.fixed[basis.numbering.order[rows[row] as usize] as usize];
    let own = fixed(0);
    for (row, block) in blocks.iter_mut().enumerate() {
        let other = fixed(row);
        if own == [false; 3] && other == [false; 3] {
            continue;
        }

        for k in 0..D {
            for i in 0..D {
                if own[k] || other[i] {
                    block[k][i] = if row == 0 && i == k { 1.0 } else { 0.0 };
                }
            }
        }
    }
}
