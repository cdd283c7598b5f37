//! The local level of a solid's preconditioner: each node by itself, or with those that lie close to it.

use super::clusters::Clusters;
use crate::body::Body;
use crate::linear::{BlockMatrix, Multifrontal, NotPositive, Numbering, Precision, SparseFactor};
use crate::timings::Phase;
use glam::{DVec3, Mat3A, Vec3A};
use rayon::prelude::*;

pub(super) struct Local {
    /// Cluster after cluster, with no couplings between them; then the nodes that are in none.
    numbering: Numbering,
    matrix: BlockMatrix,
    /// The means to factorise the clusters, and their factor.
    fronts: Multifrontal,
    factor: SparseFactor,
    /// The displacements of their nodes.
    vector: Vec<Vec3A>,
    /// The inverse of the diagonal block of each of the other nodes.
    diagonal: Vec<Mat3A>,
}

impl Local {
    pub fn new(body: &Body) -> Self {
        let clusters = Clusters::new(body);
        let (numbering, clustered) = clusters.numbering(body);
        let cluster_of = |rank: usize| clusters.of(numbering.order[rank] as usize);
        let couplings =
            body.couplings(body.basis(&numbering), clustered, |a, b| cluster_of(a) == cluster_of(b));
        let fronts =
            Multifrontal::analyse(&couplings.first(clustered), 3, |_| true, Precision::Double, body.simd);
        let (matrix, vector) = (BlockMatrix::new(couplings, 3), vec![Vec3A::ZERO; clustered]);
        Self { numbering, matrix, fronts, factor: SparseFactor::default(), vector, diagonal: Vec::new() }
    }

    /// The bytes of the factor, which has about half the entries of the fronts. The matrix is gone before the states come.
    pub fn memory(&self) -> u64 {
        (self.fronts.entries() * size_of::<f32>()) as u64
    }

    /// The bytes of the factors and the lists that a solve reads.
    pub fn traffic(&self) -> usize {
        self.factor.traffic() + size_of_val(&*self.diagonal) + size_of_val(&*self.numbering.rank)
    }

    /// Follows the body's tangent.
    pub fn renew(&mut self, body: &Body) -> Result<(), NotPositive> {
        let every_rank = vec![true; self.numbering.order.len()];
        Phase::Assembly.time(|| body.assemble(body.basis(&self.numbering), &every_rank, &mut self.matrix));

        let alone = (self.vector.len()..every_rank.len()).into_par_iter();
        self.diagonal = alone.map(|rank| self.matrix.diagonal(rank).inverse().as_mat3().into()).collect();
        self.factor = SparseFactor::default();
        self.factor = Phase::Factorising.time(|| self.fronts.factorise_sparsely(&self.matrix))?;
        self.matrix.release();
        Ok(())
    }

    /// Finds the displacements of the clusters under some forces on the nodes.
    pub fn solve(&mut self, forces: &[[f64; 3]]) {
        let force_on = |rank: usize| DVec3::from(forces[self.numbering.order[rank] as usize]).as_vec3a();
        self.factor.solve(&mut self.vector, force_on);
    }

    /// The displacement of a node in the last solution, given its force in that.
    #[inline(always)]
    pub fn displacement(&self, node: usize, force: DVec3) -> DVec3 {
        let rank = self.numbering.rank[node] as usize;
        match rank.checked_sub(self.vector.len()) {
            Some(alone) => (self.diagonal[alone] * force.as_vec3a()).as_dvec3(),
            None => self.vector[rank].as_dvec3(),
        }
    }
}
