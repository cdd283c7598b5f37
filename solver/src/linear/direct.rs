//! The whole matrix, and its Cholesky factor.

use super::{BlockMatrix, Multifrontal, NotPositive, Numbering, Precision, Supernodal};
use crate::body::Body;
use crate::graph::Graph;
use crate::{Phase, SolveError};
use rayon::prelude::*;

/// The pattern and its analysis, which tell the cost before any of it is paid.
pub(crate) struct Plan {
    couplings: Graph,
    factor: Multifrontal,
    block: usize,
}

impl Plan {
    pub fn new(body: &Body, numbering: &Numbering) -> Self {
        let (couplings, block) =
            (body.couplings(body.basis(numbering), |_, _| true), body.problem.mesh.shape.dimension());
        let ends_group = |rank: usize| body.is_corner(numbering.order[rank] as usize);
        Self {
            factor: Multifrontal::analyse(&couplings, block, ends_group, Precision::Double, body.simd),
            couplings,
            block,
        }
    }

    pub fn memory(&self) -> u64 {
        BlockMatrix::memory(&self.couplings, self.block) + self.factor.memory()
    }

    /// The multiplications of one whole factorisation.
    pub fn work(&self) -> f64 {
        self.factor.work()
    }
}

enum Factor {
    Multifrontal(Multifrontal),
    Plain(Box<Supernodal>),
}

pub(crate) struct Direct {
    pub matrix: BlockMatrix,
    factor: Factor,
    /// The ranks whose columns were last assembled.
    stale: Vec<bool>,
}

impl Direct {
    pub fn new(Plan { couplings, factor, block }: Plan) -> Self {
        Self {
            stale: vec![true; couplings.len()],
            matrix: BlockMatrix::new(couplings, block),
            factor: Factor::Multifrontal(factor),
        }
    }

    /// The same with faer's factorisation; `None` if its factor is too large to index.
    pub fn plain(self) -> Option<Self> {
        Some(Self { factor: Factor::Plain(Box::new(Supernodal::analyse(&self.matrix.entries)?)), ..self })
    }

    /// Assembles the columns of the nodes that have changed; all of them if those are not given.
    pub fn assemble(&mut self, body: &Body, numbering: &Numbering, changed: Option<&[usize]>) {
        self.stale.fill(changed.is_none() || matches!(self.factor, Factor::Plain(_)));
        changed.into_iter().flatten().for_each(|&node| self.stale[numbering.rank[node] as usize] = true);
        Phase::Assembly.time(|| body.assemble(body.basis(numbering), &self.stale, &mut self.matrix));
    }

    pub fn factorise(&mut self) -> Result<(), SolveError> {
        let outcome = Phase::Factorising.time(|| match &mut self.factor {
            Factor::Multifrontal(factor) => factor.factorise(&self.matrix, &self.stale),
            Factor::Plain(factor) => factor.factorise(&self.matrix.entries),
        });
        outcome.map_err(|NotPositive| SolveError::Singular)
    }

    pub fn solve(&mut self, numbering: &Numbering, forces: &[f64]) -> Vec<f64> {
        let block = self.matrix.block;
        let permute = |vector: &[f64], sources: &[u32]| {
            let mut moved = vec![0.0; vector.len()];
            moved.par_chunks_mut(block).zip(sources).with_min_len(8192).for_each(|(slots, &source)| {
                (0..block).for_each(|axis| slots[axis] = vector[source as usize * block + axis]);
            });
            moved
        };
        Phase::Solving.time(|| {
            let mut ranked = permute(forces, &numbering.order);
            match &mut self.factor {
                Factor::Multifrontal(factor) => factor.solve(&mut ranked),
                Factor::Plain(factor) => factor.solve(&mut ranked),
            }
            permute(&ranked, &numbering.rank)
        })
    }
}
