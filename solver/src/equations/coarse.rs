//! The coarse level of a solid's preconditioner: the problem of the linear tetrahedra on its corners.

use crate::assembly::Basis;
use crate::body::Body;
use crate::corners::Corners;
use crate::graph::Graph;
use crate::linear::{
    BlockMatrix, MULTIGRID_NODE_BYTES, Multifrontal, Multigrid, NotPositive, Numbering, Precision, Site,
};
use crate::timings::Phase;
use glam::DVec3;
use rayon::prelude::*;

/// Corners to a parallel task that only gathers their forces.
const GRAIN: usize = 1024;

enum Method {
    Factor(Multifrontal),
    /// It is made anew for each matrix.
    Multigrid(Option<Box<Multigrid>>),
}

pub(super) struct Coarse {
    corners: Corners,
    /// For each corner, the directions in which this level holds it.
    fixed: Vec<[bool; 3]>,
    numbering: Numbering,
    matrix: BlockMatrix,
    method: Method,
    /// For each rank, the nodes that follow it; and in step with those, their shares.
    followers: Graph,
    shares: Vec<f32>,
    /// For each node, the ranks of its two corners, and its share in the second.
    leaders: Vec<([u32; 2], f32)>,
    /// The forces on the ranks, and then their displacements.
    vector: Vec<[f64; 3]>,
}

impl Coarse {
    /// With an order of elimination the level is factorised, and without one it is solved by multigrid.
    pub fn new(body: &Body, elimination: Option<&Numbering>) -> Self {
        let mesh = &body.problem.mesh;
        let corners = Corners::new(mesh);
        let fixed = corners.fixed(&body.problem.fixed);
        let is_corner = |node: &u32| body.is_corner(*node as usize);
        let order = match elimination {
            Some(numbering) => numbering.order.iter().copied().filter(is_corner).collect(),
            None => {
                let nodes: Vec<_> = (0..mesh.nodes.len() as u32).filter(is_corner).collect();
                let order = mesh.along_curve(nodes.iter().map(|&node| mesh.nodes[node as usize]));
                order.into_iter().map(|index| nodes[index as usize]).collect()
            }
        };
        let numbering = Numbering::new(order, mesh.nodes.len());

        let basis = Basis { numbering: &numbering, fixed: &fixed, corners: Some(&corners) };
        let couplings = body.couplings(basis, numbering.order.len(), |_, _| true);
        let method = match elimination {
            Some(_) => {
                Method::Factor(Multifrontal::analyse(&couplings, 3, |_| true, Precision::Single, body.simd))
            }
            None => Method::Multigrid(None),
        };

        let (mut followers, mut shares) = (Graph { starts: vec![0], items: Vec::new() }, Vec::new());
        for &corner in &numbering.order {
            for (child, share) in corners.children(corner as usize) {
                followers.items.push(child as u32);
                shares.push(share as f32);
            }
            followers.starts.push(shares.len());
        }
        let leaders = corners
            .parents
            .par_iter()
            .map(|parents| {
                (parents.map(|parent| numbering.rank[parent.node as usize]), parents[1].share as f32)
            })
            .collect();
        let (vector, matrix) = (vec![[0.0; 3]; couplings.len()], BlockMatrix::new(couplings, 3));
        Self { corners, fixed, numbering, matrix, method, followers, shares, leaders, vector }
    }

    /// The bytes of the matrix, and of the means to solve it.
    pub fn memory(&self) -> u64 {
        let solving = match &self.method {
            Method::Factor(factor) => factor.memory(),
            Method::Multigrid(_) => MULTIGRID_NODE_BYTES * self.vector.len() as u64,
        };
        solving + BlockMatrix::memory(&self.matrix.couplings, 3)
    }

    /// The bytes of the matrices and the lists that a solve reads.
    pub fn traffic(&self) -> usize {
        let solving = match &self.method {
            Method::Factor(factor) => 2 * size_of::<f32>() * factor.entries(),
            Method::Multigrid(multigrid) => multigrid.as_ref().map_or(0, |own| own.traffic()),
        };
        solving
            + size_of_val(&*self.followers.items)
            + size_of_val(&*self.shares)
            + size_of_val(&*self.leaders)
    }

    /// Follows the body's tangent.
    pub fn renew(&mut self, body: &Body) -> Result<(), NotPositive> {
        let Self { corners, fixed, numbering, matrix, .. } = self;
        let (basis, every_rank) =
            (Basis { numbering, fixed, corners: Some(corners) }, vec![true; self.vector.len()]);
        Phase::Assembly.time(|| body.assemble(basis, &every_rank, matrix));

        Phase::Factorising.time(|| match &mut self.method {
            Method::Factor(factor) => factor.factorise(matrix, &every_rank),
            Method::Multigrid(multigrid) => {
                *multigrid = None;
                let site = |&node: &u32| Site {
                    at: body.problem.mesh.nodes[node as usize],
                    fixed: fixed[node as usize],
                };
                let sites: Vec<_> = numbering.order.iter().map(site).collect();
                *multigrid =
                    Some(Box::new(Multigrid::new(matrix, &sites, &body.bound_of_ties(basis), body.simd)?));
                matrix.release();
                Ok(())
            }
        })
    }

    /// Finds the displacements of the corners under some forces on the nodes.
    pub fn solve(&mut self, forces: &[[f64; 3]]) {
        let Self { fixed, numbering, followers, shares, .. } = self;
        self.vector.par_iter_mut().enumerate().with_min_len(GRAIN).for_each(|(rank, slot)| {
            let terms = followers.of(rank).iter().zip(&shares[followers.starts[rank]..]);
            let sum =
                terms.map(|(&child, &share)| DVec3::from(forces[child as usize]) * f64::from(share)).sum();
            *slot = DVec3::select(fixed[numbering.order[rank] as usize].into(), DVec3::ZERO, sum).to_array();
        });
        match &mut self.method {
            Method::Factor(factor) => factor.solve(self.vector.as_flattened_mut()),
            Method::Multigrid(multigrid) => {
                multigrid.as_mut().expect("the level is renewed before it is solved").solve(&mut self.vector);
            }
        }
    }

    /// The displacement of a node in the last solution.
    #[inline(always)]
    pub fn displacement(&self, node: usize) -> DVec3 {
        let (ranks, share) = self.leaders[node];
        let [a, b] = ranks.map(|rank| DVec3::from(self.vector[rank as usize]));
        a + (b - a) * f64::from(share)
    }
}
