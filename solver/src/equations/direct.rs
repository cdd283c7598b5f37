//! The whole matrix, and its Cholesky factor.

use super::gradients::Operators;
use super::ordering::elimination_order;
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
    pub numbering: Numbering,
    couplings: Graph,
    factor: Multifrontal,
    block: usize,
}

impl Plan {
    pub fn new(body: &Body) -> Self {
        let numbering = elimination_order(body);
        let couplings = body.couplings(body.basis(&numbering), numbering.order.len(), |_, _| true);
        let block = body.problem.mesh.shape.dimension();
        let ends_group = |rank: usize| body.is_corner(numbering.order[rank] as usize);
        Self {
            factor: Multifrontal::analyse(&couplings, block, ends_group, Precision::Double, body.simd),
            numbering,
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
    numbering: Numbering,
    matrix: BlockMatrix,
    factor: Factor,
    /// The ranks whose columns were last assembled.
    stale: Vec<bool>,
}

impl Direct {
    pub fn new(Plan { numbering, couplings, factor, block }: Plan) -> Self {
        Self {
            numbering,
            stale: vec![true; couplings.len()],
            matrix: BlockMatrix::new(couplings, block),
            factor: Factor::Multifrontal(factor),
        }
    }

    /// The same with faer's factorisation; `None` if its factor is too large to index.
    pub fn plain(self) -> Option<Self> {
        let factor = Supernodal::analyse(&self.matrix)?;
        Some(Self { factor: Factor::Plain(Box::new(factor)), ..self })
    }

    /// The lower triangle as last assembled, as row, column and value in the numbering of vectors.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let block = self.matrix.block;
        let unknown =
            move |ranked: usize| self.numbering.order[ranked / block] as usize * block + ranked % block;
        let values = self.matrix.values();
        self.matrix.pattern().map(move |[row, column, place]| (unknown(row), unknown(column), values[place]))
    }

    /// Assembles the columns of the nodes that have changed; all of them if those are not given.
    pub fn assemble(&mut self, body: &Body, changed: Option<&[usize]>) {
        let numbering = &self.numbering;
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
            Factor::Plain(factor) => factor.factorise(&self.matrix),
        });
        outcome.map_err(|NotPositive| SolveError::Singular)
    }

    pub fn solve(&mut self, forces: &[f64]) -> Vec<f64> {
        let (numbering, block) = (&self.numbering, self.matrix.block);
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

/// The factor is a preconditioner, where springs stand for constraints in it.
impl Operators for Direct {
    fn precondition(&mut self, forces: &[f64], displacement: &mut Vec<f64>) {
        *displacement = self.solve(forces);
    }
}
