//! The stiffness matrix, assembled into a fixed pattern.
//!
//! Each task computes whole columns, so no two write to one place and the order of every sum is fixed.

use crate::body::{Body, GRAIN};
use crate::element::{Element, for_shape};
use crate::graph::Graph;
use crate::linear::{BlockMatrix, Numbering};
use karb_material::Lanes;
use rayon::prelude::*;

impl Body<'_> {
    /// For each rank, itself and the higher ranks that share a cell or a tie with it.
    pub fn couplings(&self, Numbering { order, rank, .. }: &Numbering) -> Graph {
        let mesh = &self.problem.mesh;
        Graph::build(order.len(), |column, rows| {
            for &place in self.incidence.of(order[column] as usize) {
                let ranks = mesh.cell(place as usize / mesh.shape.nodes()).iter().map(|&node| rank[node]);
                rows.extend(ranks.filter(|&row| row >= column as u32));
            }
            rows.extend(
                self.ties
                    .partners(order[column] as usize)
                    .map(|node| rank[node])
                    .filter(|&row| row >= column as u32),
            );
        })
    }

    /// Computes the columns of the ranks marked stale. A prescribed unknown gets a unit row and column.
    pub fn assemble(&self, numbering: &Numbering, stale: &[bool], matrix: &mut BlockMatrix) {
        for_shape!(self.problem.mesh.shape, self.assemble_columns(numbering, stale, matrix));
    }

    fn assemble_columns<const D: usize, const N: usize>(
        &self,
        numbering: &Numbering,
        stale: &[bool],
        matrix: &mut BlockMatrix,
    ) {
        let tasks: Vec<_> = matrix.columns_mut().filter(|column| stale[column.rank()]).collect();
        tasks.into_par_iter().with_min_len(GRAIN).for_each_init(Vec::new, |blocks, mut column| {
            blocks.clear();
            blocks.resize(column.rows.len(), [[0.0; D]; D]);
            self.simd.run(
                #[inline(always)]
                || self.sum_blocks::<D, N>(numbering, column.rows, blocks),
            );
            for (tie, own) in self.ties.stiffening(numbering.order[column.rank()] as usize) {
                for &(node, weight) in &tie.terms {
                    if let Ok(row) = column.rows.binary_search(&numbering.rank[node]) {
                        (0..D * D).for_each(|n| {
                            blocks[row][n / D][n % D] += tie.stiffness * own[n / D] * weight[n % D]
                        });
                    }
                }
            }
            let fixed = |rank: u32| self.problem.fixed[numbering.order[rank as usize] as usize];
            let own = fixed(column.rows[0]);
            for (row, block) in blocks.iter_mut().enumerate() {
                let other = fixed(column.rows[row]);
                if own != [false; 3] || other != [false; 3] {
                    for (k, i) in (0..D * D).map(|n| (n / D, n % D)).filter(|&(k, i)| own[k] || other[i]) {
                        block[k][i] = f64::from(row == 0 && i == k);
                    }
                }
            }
            column.set(blocks);
        });
    }

    /// The blocks of one node's column: `[k][i]` is the force along i for a displacement along k.
    #[inline(always)]
    fn sum_blocks<const D: usize, const N: usize>(
        &self,
        numbering: &Numbering,
        rows: &[u32],
        blocks: &mut [[[f64; D]; D]],
    ) {
        for &place in self.incidence.of(numbering.order[rows[0] as usize] as usize) {
            let (cell, local) = (place as usize / N, place as usize % N);
            let element = Element::<D, N>::of(&self.geometry, cell);
            let mut stresses = [[[Lanes::ZERO; D]; D]; D];
            for k in 0..D {
                stresses[k] = element.unit_stress(self.tangent(cell), local, k);
            }
            for (a, &other) in self.problem.mesh.cell(cell).iter().enumerate() {
                let rank = numbering.rank[other];
                if rank < rows[0] {
                    continue;
                }
                let block = &mut blocks[rows.partition_point(|&row| row < rank)];
                for k in 0..D {
                    let force = element.force_on(a, &stresses[k]);
                    for i in 0..D {
                        block[k][i] += force[i];
                    }
                }
            }
        }
    }
}
