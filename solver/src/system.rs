//! The linearised equations of a problem, and the choice of how to solve them.

use crate::body::Body;
use crate::instructions::Instructions;
use crate::linear::{
    Ageing, BlockMatrix, Multifrontal, Numbering, Precision, Supernodal, TwoLevel, add_scaled, dot,
};
use crate::{Options, Phase, Problem, SolveError};
use rayon::prelude::*;

/// A step of conjugate gradients takes as long as this many multiplications of a factorisation, for each
/// unknown.
const STEP_COST: f64 = 3000.0;
/// Iteration is chosen if a factorisation costs more steps than an elastic solution needs,
const ELASTIC_STEPS: f64 = 45.0;
/// or, where the body can yield, than the many looser solves of Newton's method need.
const NEWTON_STEPS: f64 = 20.0;
const MOST_STEPS: usize = 2000;
/// Above this many unknowns a solid's full factor is not worth even an estimate.
const TOO_MANY_TO_FACTORISE: usize = 400_000;

/// How linear systems are solved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LinearSolver {
    /// `Direct`, unless `Iterative` is faster or alone fits in memory. If the iteration slows down, as it
    /// does close to collapse, `Direct` takes over.
    #[default]
    Automatic,
    /// Multifrontal Cholesky that refactorises only where the tangent has changed.
    Direct,
    /// Conjugate gradients with a two-level preconditioner. A plane problem is solved directly instead.
    Iterative,
    /// faer's supernodal Cholesky of the whole matrix at every iteration.
    Plain,
}

enum Factor {
    Direct(Multifrontal),
    Iterative(Box<TwoLevel>, Ageing),
    Plain(Box<Supernodal>),
}

/// The stiffness matrix of a problem, and the means to solve with it. Vectors hold the displacement
/// components node after node.
pub struct System<'a> {
    pub(crate) body: Body<'a>,
    numbering: Numbering,
    matrix: BlockMatrix,
    factor: Factor,
    /// The ranks whose columns were last assembled; or while the matrix `lags`, those that are out of date.
    stale: Vec<bool>,
    /// Whether the matrix is that of an earlier tangent. Conjugate gradients use only the elements' own.
    lags: bool,
    memory: u64,
    /// The direct solver held in reserve, and the steps of iteration after which it takes over.
    reserve: Option<(Multifrontal, usize)>,
}

impl<'a> System<'a> {
    /// Orders the unknowns and analyses the pattern; nothing is assembled yet.
    pub fn new(problem: &'a Problem, options: &Options) -> Result<Self, SolveError> {
        let fit = |needed: u64| match options.memory {
            Some(available) if needed > available => Err(SolveError::TooLarge { needed, available }),
            _ => Ok(needed),
        };
        let block = problem.mesh.shape.dimension();
        // No factor has fewer entries than this, so a hopeless job is refused before anything is built.
        fit(Body::memory(problem) + 1000 * problem.mesh.dofs() as u64 * (block as u64 - 2))?;
        let simd = Instructions::new(options.baseline_instructions);
        let body = Phase::Assembly.time(|| Body::new(problem, simd));
        Phase::Ordering.time(|| {
            let numbering = Numbering::new(&body);
            let couplings = body.couplings(&numbering);
            let base = Body::memory(problem) + BlockMatrix::memory(&couplings, block);
            let (choice, unknowns) = (options.linear_solver, problem.mesh.dofs());
            let may_iterate =
                block == 3 && matches!(choice, LinearSolver::Automatic | LinearSolver::Iterative);
            let must_iterate =
                may_iterate && (choice == LinearSolver::Iterative || unknowns > TOO_MANY_TO_FACTORISE);
            let analyse = || {
                Multifrontal::analyse(
                    &couplings,
                    block,
                    |rank| numbering.edges[rank].is_none(),
                    Precision::Double,
                    simd,
                )
            };
            let direct = (!must_iterate)
                .then(analyse)
                .filter(|direct| !may_iterate || fit(base + direct.memory()).is_ok());
            let steps =
                direct.as_ref().map_or(f64::INFINITY, |direct| direct.work() / (STEP_COST * unknowns as f64));
            let usual = if problem.can_yield() { NEWTON_STEPS } else { ELASTIC_STEPS };
            let (mut factor, bytes, reserve) = match direct {
                Some(direct) if !may_iterate || steps < usual => {
                    let bytes = direct.memory();
                    (Factor::Direct(direct), bytes, None)
                }
                direct => {
                    let levels = TwoLevel::new(problem, &numbering, &couplings, simd);
                    let bytes = levels.memory();
                    (
                        Factor::Iterative(Box::new(levels), Ageing::default()),
                        bytes,
                        direct.map(|direct| (direct, (2.0 * steps.max(ELASTIC_STEPS)) as usize)),
                    )
                }
            };
            let memory = fit(base + bytes)?;
            let matrix = BlockMatrix::new(couplings, block);
            if options.linear_solver == LinearSolver::Plain {
                let too_large = SolveError::TooLarge { needed: memory, available: 8 << 31 };
                factor = Factor::Plain(Box::new(Supernodal::analyse(&matrix.entries).ok_or(too_large)?));
            }
            Ok(Self {
                body,
                stale: vec![true; numbering.order.len()],
                lags: false,
                numbering,
                matrix,
                factor,
                memory,
                reserve,
            })
        })
    }

    /// An estimate of the bytes that a whole analysis takes.
    pub fn memory(&self) -> u64 {
        self.memory
    }

    /// The lower triangle as last assembled, as row, column and value in the numbering of vectors.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let block = self.matrix.block as u32;
        let unknown = move |ranked: u32| {
            (self.numbering.order[(ranked / block) as usize] * block + ranked % block) as usize
        };
        self.matrix.entries.iter().map(move |(&value, (row, column))| (unknown(row), unknown(column), value))
    }

    /// Assembles the whole matrix.
    pub fn assemble(&mut self) {
        self.stale.fill(true);
        Phase::Assembly.time(|| self.body.assemble(&self.numbering, &self.stale, &mut self.matrix));
    }

    /// Factorises the matrix as last assembled.
    pub fn factorise(&mut self) -> Result<(), SolveError> {
        let outcome = Phase::Factorising.time(|| match &mut self.factor {
            Factor::Direct(factor) => factor.factorise(&self.matrix, &self.stale),
            Factor::Iterative(levels, ageing) => {
                *ageing = Ageing::default();
                levels.factorise(&self.matrix)
            }
            Factor::Plain(factor) => factor.factorise(&self.matrix.entries),
        });
        outcome.map_err(|_| SolveError::Singular)
    }

    /// Moves the equations to the displacement whose forces were last taken.
    pub(crate) fn linearise(&mut self, displacement: &[f64]) -> Result<(), SolveError> {
        let changed = Phase::Assembly.time(|| self.body.linearise(displacement));
        if !std::mem::replace(&mut self.lags, true) {
            self.stale.fill(matches!(self.factor, Factor::Plain(_)));
        }
        let cells = self.body.problem.mesh.cells().zip(changed).filter(|&(_, changed)| changed);
        let tied = self.body.ties.linearise();
        for &node in cells.flat_map(|(nodes, _)| nodes).chain(&tied) {
            self.stale[self.numbering.rank[node] as usize] = true;
        }
        match &self.factor {
            Factor::Iterative(_, ageing) if tied.is_empty() && !ageing.is_spent() => Ok(()),
            _ => self.catch_up(),
        }
    }

    /// Brings the matrix and its factor up to date.
    fn catch_up(&mut self) -> Result<(), SolveError> {
        self.lags = false;
        Phase::Assembly.time(|| self.body.assemble(&self.numbering, &self.stale, &mut self.matrix));
        self.factorise()
    }

    /// The displacements that forces cause; forces on prescribed unknowns must be zero. An iteration ends
    /// at the given relative `accuracy`.
    pub fn solve(&mut self, forces: &[f64], accuracy: f64) -> Result<Vec<f64>, SolveError> {
        let Factor::Iterative(_, ageing) = &self.factor else {
            return Ok(Phase::Solving.time(|| self.apply_factor(forces)));
        };
        let most_steps = self.reserve.as_ref().map_or(MOST_STEPS, |reserve| reserve.1);
        let most_steps = if self.lags { most_steps.min(ageing.patience(accuracy)) } else { most_steps };
        if let Some((solution, steps)) =
            Phase::Solving.time(|| self.conjugate_gradients(forces, accuracy, most_steps))
        {
            if let Factor::Iterative(_, ageing) = &mut self.factor {
                ageing.record(steps, accuracy);
            }
            return Ok(solution);
        }
        if !self.lags {
            self.factor = Factor::Direct(self.reserve.take().ok_or(SolveError::Singular)?.0);
        }
        self.catch_up()?;
        self.solve(forces, accuracy)
    }

    fn apply_factor(&mut self, forces: &[f64]) -> Vec<f64> {
        let block = self.matrix.block;
        let permute = |vector: &[f64], sources: &[u32]| {
            let mut moved = vec![0.0; vector.len()];
            moved.par_chunks_mut(block).zip(sources).with_min_len(8192).for_each(|(slots, &source)| {
                (0..block).for_each(|axis| slots[axis] = vector[source as usize * block + axis]);
            });
            moved
        };
        let mut ranked = permute(forces, &self.numbering.order);
        match &mut self.factor {
            Factor::Direct(factor) => factor.solve(&mut ranked),
            Factor::Iterative(levels, _) => levels.apply(&mut ranked),
            Factor::Plain(factor) => factor.solve(&mut ranked),
        }
        permute(&ranked, &self.numbering.rank)
    }

    /// Zeroes the entries of prescribed unknowns.
    pub(crate) fn drop_prescribed(&self, vector: &mut [f64]) {
        let nodes = vector.chunks_exact_mut(self.matrix.block).zip(&self.body.problem.fixed);
        for (values, fixed) in nodes.filter(|(_, fixed)| **fixed != [false; 3]) {
            values.iter_mut().zip(fixed).filter(|(_, fixed)| **fixed).for_each(|(value, _)| *value = 0.0);
        }
    }

    /// The solution, and the steps that it took.
    fn conjugate_gradients(
        &mut self,
        forces: &[f64],
        accuracy: f64,
        most_steps: usize,
    ) -> Option<(Vec<f64>, usize)> {
        let zeros = vec![0.0; forces.len()];
        let (mut solution, mut direction, mut response) = (zeros.clone(), zeros.clone(), zeros);
        let mut residual = forces.to_vec();
        let (mut last, mut energy) = (f64::INFINITY, 0.0);
        for step in 0..most_steps {
            let mut next = self.apply_factor(&residual);
            self.drop_prescribed(&mut next);
            let size = dot(&next, &residual);
            if size <= accuracy * accuracy * energy {
                return Some((solution, step));
            }
            add_scaled(&mut next, size / last, &direction);
            (direction, last) = (next, size);
            self.body.linear_forces(&direction, &mut response);
            self.drop_prescribed(&mut response);
            let length = size / dot(&direction, &response);
            if !length.is_finite() {
                break;
            }
            energy += length * size;
            add_scaled(&mut solution, length, &direction);
            add_scaled(&mut residual, -length, &response);
        }
        None
    }
}
