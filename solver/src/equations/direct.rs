//! The whole matrix, and its Cholesky factor.

use crate::body::Body;
use crate::error::SolveError;
use crate::graph::Graph;
use crate::linear::{BlockMatrix, Multifrontal, NotPositive, Numbering, Precision, Supernodal};
use crate::timings::Phase;
use rayon::prelude::*;

/// Nodes to a parallel task that only copies their values.
const GRAIN: usize = 8192;

/// The pattern and its analysis, which tell the cost before any of it is paid.
pub(super) struct Plan {
    couplings: Graph,
    factor: Multifrontal,
    block: usize,
}

impl Plan {
    pub fn new(body: &Body, numbering: &Numbering) -> Self {
        let couplings = body.couplings(body.basis(numbering), |_, _| true);
        let block = body.problem.mesh.shape.dimension();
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

/// The matrix of a body, with its factor.
pub(super) struct Direct {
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
        let factor = Supernodal::analyse(&self.matrix.entries)?;
        Some(Self { factor: Factor::Plain(Box::new(factor)), ..self })
    }

    /// Assembles the columns of the nodes that have changed; all of them if those are not given.
    pub fn assemble(&mut self, body: &Body, numbering: &Numbering, changed: Option<&[usize]>) {
        match (changed, &self.factor) {
            (Some(nodes), Factor::Multifrontal(_)) => {
                self.stale.fill(false);
                for &node in nodes {
                    self.stale[numbering.rank[node] as usize] = true;
                }
            }
            _ => self.stale.fill(true),
        }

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
        Phase::Solving.time(|| {
            let mut ranked = permuted(forces, &numbering.order, block);
            match &mut self.factor {
                Factor::Multifrontal(factor) => factor.solve(&mut ranked),
                Factor::Plain(factor) => factor.solve(&mut ranked),
            }
            permuted(&ranked, &numbering.rank, block)
        })
    }
}

/// A vector of `block` values to a node, in which each node has the values of its source.
fn permuted(vector: &[f64], sources: &[u32], block: usize) -> Vec<f64> {
    let mut moved = vec![0.0; vector.len()];
    moved.par_chunks_mut(block).zip(sources).with_min_len(GRAIN).for_each(|(slots, &source)| {
        for axis in 0..block {
            slots[axis] = vector[source as usize * block + axis];
        }
    });
    moved
}
