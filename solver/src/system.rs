//! The linearised equations of a problem, and the choice of how to solve them.

use crate::body::Body;
use crate::instructions::Instructions;
use crate::linear::{Direct, Iterative, Numbering, Plan};
use crate::{Options, Phase, Problem, SolveError};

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

enum Method {
    Direct(Box<Direct>),
    /// With the direct solver that is held in reserve, if that fits in memory.
    Iterative(Box<Iterative>, Option<Plan>),
}

/// The linearised equations of a problem, and the means to solve them. Vectors hold the displacement components
/// node after node.
pub struct System<'a> {
    pub(crate) body: Body<'a>,
    numbering: Numbering,
    method: Method,
    memory: u64,
}

/// The steps of iteration that take as long as a factorisation.
fn cost_in_steps(plan: &Plan, problem: &Problem) -> f64 {
    plan.work() / (STEP_COST * problem.mesh.dofs() as f64)
}

impl<'a> System<'a> {
    /// Orders the unknowns and analyses the pattern; nothing is assembled yet.
    pub fn new(problem: &'a Problem, options: &Options) -> Result<Self, SolveError> {
        let fit = |bytes: u64| match (Body::memory(problem) + bytes, options.memory) {
            (needed, Some(available)) if needed > available => {
                Err(SolveError::TooLarge { needed, available })
            }
            (needed, _) => Ok(needed),
        };
        let (is_solid, unknowns) = (problem.mesh.shape.dimension() == 3, problem.mesh.dofs());
        // No method takes less than this, so a hopeless job is refused before anything is built.
        fit(if is_solid { 500 * unknowns as u64 } else { 0 })?;
        let body =
            Phase::Assembly.time(|| Body::new(problem, Instructions::new(options.baseline_instructions)));
        Phase::Ordering.time(|| {
            let (numbering, choice) = (Numbering::new(&body), options.linear_solver);
            let may_iterate = is_solid && matches!(choice, LinearSolver::Automatic | LinearSolver::Iterative);
            let must_iterate =
                may_iterate && (choice == LinearSolver::Iterative || unknowns > TOO_MANY_TO_FACTORISE);
            let plan = (!must_iterate)
                .then(|| Plan::new(&body, &numbering))
                .filter(|plan| !may_iterate || fit(plan.memory()).is_ok());
            let usual_steps = if problem.can_yield() { NEWTON_STEPS } else { ELASTIC_STEPS };
            let (memory, method) = match plan {
                Some(plan) if !may_iterate || cost_in_steps(&plan, problem) < usual_steps => {
                    let (needed, mut direct) = (fit(plan.memory())?, Direct::new(plan));
                    if choice == LinearSolver::Plain {
                        direct = direct.plain().ok_or(SolveError::TooLarge { needed, available: 8 << 31 })?;
                    }
                    (needed, Method::Direct(Box::new(direct)))
                }
                reserve => {
                    let iterative = Box::new(Iterative::new(&body, &numbering));
                    (fit(iterative.memory())?, Method::Iterative(iterative, reserve))
                }
            };
            Ok(Self { body, numbering, method, memory })
        })
    }

    /// An estimate of the bytes that a whole analysis takes.
    pub fn memory(&self) -> u64 {
        self.memory
    }

    /// The lower triangle as last assembled, as row, column and value in the numbering of vectors. An iterative
    /// solver has none.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let block = self.body.problem.mesh.shape.dimension() as u32;
        let unknown = move |ranked: u32| {
            (self.numbering.order[(ranked / block) as usize] * block + ranked % block) as usize
        };
        let matrix =
            if let Method::Direct(direct) = &self.method { Some(&direct.matrix.entries) } else { None };
        matrix
            .into_iter()
            .flatten()
            .map(move |(&value, (row, column))| (unknown(row), unknown(column), value))
    }

    /// Assembles the whole matrix of a direct solver.
    pub fn assemble(&mut self) {
        if let Method::Direct(direct) = &mut self.method {
            direct.assemble(&self.body, &self.numbering, None);
        }
    }

    /// Factorises the matrix as last assembled, or makes the preconditioner of an iterative solver.
    pub fn factorise(&mut self) -> Result<(), SolveError> {
        match &mut self.method {
            Method::Direct(direct) => direct.factorise(),
            Method::Iterative(iterative, _) => iterative.renew(&self.body),
        }
    }

    pub(crate) fn prepare(&mut self) -> Result<(), SolveError> {
        self.assemble();
        self.factorise()
    }

    /// Moves the equations to the displacement whose forces were last taken.
    pub(crate) fn linearise(&mut self, displacement: &[f64]) -> Result<(), SolveError> {
        let cells = Phase::Assembly.time(|| self.body.linearise(displacement));
        let mut changed = self.body.ties.linearise();
        match &mut self.method {
            Method::Direct(direct) => {
                let cells = self.body.problem.mesh.cells().zip(cells).filter(|&(_, changed)| changed);
                changed.extend(cells.flat_map(|(nodes, _)| nodes));
                direct.assemble(&self.body, &self.numbering, Some(&changed));
                direct.factorise()
            }
            Method::Iterative(iterative, _) if changed.is_empty() => iterative.fall_behind(&self.body),
            // A tie is far stiffer than the cells, and no old preconditioner copes with its change.
            Method::Iterative(iterative, _) => iterative.renew(&self.body),
        }
    }

    /// The displacements that forces cause; forces on prescribed unknowns must be zero. An iteration ends
    /// at the given relative `accuracy`.
    pub fn solve(&mut self, forces: &[f64], accuracy: f64) -> Result<Vec<f64>, SolveError> {
        let (iterative, reserve) = match &mut self.method {
            Method::Direct(direct) => return Ok(direct.solve(&self.numbering, forces)),
            Method::Iterative(iterative, reserve) => (iterative, reserve),
        };
        let patience =
            |plan: &Plan| (2.0 * cost_in_steps(plan, self.body.problem).max(ELASTIC_STEPS)) as usize;
        let most_steps = reserve.as_ref().map_or(MOST_STEPS, patience);
        if let Some(solution) = iterative.solve(&mut self.body, forces, accuracy, most_steps)? {
            return Ok(solution);
        }
        self.method = Method::Direct(Box::new(Direct::new(reserve.take().ok_or(SolveError::Singular)?)));
        self.prepare()?;
        self.solve(forces, accuracy)
    }
}
