//! The linearised equations of a problem, and the choice of how to solve them.

use super::direct::{Direct, Plan};
use super::gradients::{self, Operators};
use super::iterative::Iterative;
use super::ordering::elimination_order;
use crate::body::Body;
use crate::error::SolveError;
use crate::instructions::Instructions;
use crate::linear::Numbering;
use crate::options::{LinearSolver, Options};
use crate::problem::Problem;
use crate::timings::Phase;

/// A step of conjugate gradients takes as long as this many multiplications of a factorisation, for each
/// unknown.
const STEP_COST: f64 = 2000.0;
/// Iteration is chosen if a factorisation costs more steps than an elastic solution needs,
const ELASTIC_STEPS: f64 = 45.0;
/// or, where the body can yield, than the many looser solves of Newton's method need.
const NEWTON_STEPS: f64 = 20.0;
/// With no direct solver in reserve, an iteration that takes more steps than this has failed.
const MOST_STEPS: usize = 2000;
/// Above this many unknowns a solid's full factor is not worth even an estimate.
const TOO_MANY_TO_FACTORISE: usize = 400_000;
/// No method takes fewer bytes for each unknown of a solid, so a hopeless job is refused before anything is built.
const LEAST_BYTES: u64 = 500;
/// The bytes of the largest factor that faer can index: 2³¹ entries.
const LARGEST_PLAIN_FACTOR: u64 = 8 << 31;
/// The springs that stand for constraints are so many times as stiff as the cells: in a factor, and in a preconditioner
/// of two levels.
const STAND_INS: [f64; 2] = [1e5, 2.0];
/// With a factor, a step of conjugate gradients gains so much that the accuracy may as well be this share of the wanted.
const SPARE_ACCURACY: f64 = 0.01;

/// The linearised equations of a problem, and the means to solve them. Vectors hold the displacement components
/// node after node.
pub struct System<'a> {
    pub(crate) body: Body<'a>,
    numbering: Numbering,
    method: Method,
    memory: u64,
}

enum Method {
    Direct(Box<Direct>),
    Iterative {
        iterative: Box<Iterative>,
        /// The direct solver that takes over if the iteration is slow, where that fits in memory.
        reserve: Option<Plan>,
    },
}

impl<'a> System<'a> {
    /// Orders the unknowns and analyses the pattern; nothing is assembled yet.
    pub fn new(problem: &'a Problem, options: &Options) -> Result<Self, SolveError> {
        let is_solid = problem.mesh.shape.dimension() == 3;
        let least = if is_solid { LEAST_BYTES * problem.mesh.dofs() as u64 } else { 0 };
        checked_memory(problem, options, least)?;

        let body =
            Phase::Assembly.time(|| Body::new(problem, Instructions::new(options.baseline_instructions)));
        Phase::Ordering.time(|| Self::choose_method(body, options))
    }

    fn choose_method(body: Body<'a>, options: &Options) -> Result<Self, SolveError> {
        let (problem, choice) = (body.problem, options.linear_solver);
        let numbering = elimination_order(&body);

        let is_solid = problem.mesh.shape.dimension() == 3;
        if !is_solid || matches!(choice, LinearSolver::Direct | LinearSolver::Plain) {
            let plan = Plan::new(&body, &numbering);
            return Self::direct(body, numbering, plan, options);
        }
        if choice == LinearSolver::Iterative || problem.mesh.dofs() > TOO_MANY_TO_FACTORISE {
            return Self::iterative(body, numbering, None, options);
        }

        let plan = Plan::new(&body, &numbering);
        if checked_memory(problem, options, plan.memory()).is_err() {
            drop(plan);
            return Self::iterative(body, numbering, None, options);
        }

        let usual_steps = if problem.can_yield() { NEWTON_STEPS } else { ELASTIC_STEPS };
        if cost_in_steps(&plan, problem) < usual_steps {
            Self::direct(body, numbering, plan, options)
        } else {
            Self::iterative(body, numbering, Some(plan), options)
        }
    }

    fn direct(
        body: Body<'a>,
        numbering: Numbering,
        plan: Plan,
        options: &Options,
    ) -> Result<Self, SolveError> {
        let memory = checked_memory(body.problem, options, plan.memory())?;

        let mut direct = Direct::new(plan);
        if options.linear_solver == LinearSolver::Plain {
            let too_large = SolveError::TooLarge { needed: memory, available: LARGEST_PLAIN_FACTOR };
            direct = direct.plain().ok_or(too_large)?;
        }
        Ok(Self { body, numbering, method: Method::Direct(Box::new(direct)), memory })
    }

    fn iterative(
        body: Body<'a>,
        numbering: Numbering,
        reserve: Option<Plan>,
        options: &Options,
    ) -> Result<Self, SolveError> {
        let iterative = Box::new(Iterative::new(&body, &numbering));
        let memory = checked_memory(body.problem, options, iterative.memory(&body))?;
        Ok(Self { body, numbering, method: Method::Iterative { iterative, reserve }, memory })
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
        let matrix = match &self.method {
            Method::Direct(direct) => Some(&direct.matrix.entries),
            Method::Iterative { .. } => None,
        };

        let entries = matrix.into_iter().flatten();
        entries.map(move |(&value, (row, column))| (unknown(row), unknown(column), value))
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
            Method::Iterative { iterative, .. } => iterative.renew(&self.body),
        }
    }

    pub(crate) fn prepare(&mut self) -> Result<(), SolveError> {
        self.body.ties.stiffen(STAND_INS[usize::from(!matches!(self.method, Method::Direct(_)))]);
        self.assemble();
        self.factorise()
    }

    /// Moves the equations to the displacement whose forces were last taken.
    pub(crate) fn linearise(&mut self, displacement: &[f64]) -> Result<(), SolveError> {
        let changed_cells = Phase::Assembly.time(|| self.body.linearise(displacement));
        let mut changed_nodes = self.body.ties.linearise();
        let ties_changed = !changed_nodes.is_empty();

        match &mut self.method {
            Method::Direct(direct) => {
                for (nodes, has_changed) in self.body.problem.mesh.cells().zip(changed_cells) {
                    if has_changed {
                        changed_nodes.extend(nodes);
                    }
                }
                direct.assemble(&self.body, &self.numbering, Some(&changed_nodes));
                direct.factorise()
            }
            // A tie is far stiffer than the cells, and no old preconditioner copes with its change.
            Method::Iterative { iterative, .. } => iterative.fall_behind(&self.body, ties_changed),
        }
    }

    /// The displacements that forces cause; forces on prescribed unknowns must be zero. An iteration ends
    /// at the given relative `accuracy`.
    pub fn solve(&mut self, forces: &[f64], accuracy: f64) -> Result<Vec<f64>, SolveError> {
        let (iterative, reserve) = match &mut self.method {
            Method::Direct(direct) if self.body.problem.constraints.is_empty() => {
                return Ok(direct.solve(&self.numbering, forces));
            }
            Method::Direct(direct) => {
                let mut by_factor = ByFactor(direct, &self.numbering);
                let solved = gradients::solve(
                    &mut self.body,
                    forces,
                    SPARE_ACCURACY * accuracy,
                    MOST_STEPS,
                    &mut by_factor,
                );
                return solved.map(|(solution, _)| solution).ok_or(SolveError::Singular);
            }
            Method::Iterative { iterative, reserve } => (iterative, reserve),
        };

        // An iteration that has taken twice as long as a factorisation gives way to one.
        let most_steps = match reserve {
            Some(plan) => (2.0 * cost_in_steps(plan, self.body.problem).max(ELASTIC_STEPS)) as usize,
            None => MOST_STEPS,
        };
        if let Some(solution) = iterative.solve(&mut self.body, forces, accuracy, most_steps)? {
            return Ok(solution);
        }

        let plan = reserve.take().ok_or(SolveError::Singular)?;
        self.method = Method::Direct(Box::new(Direct::new(plan)));
        self.prepare()?;
        self.solve(forces, accuracy)
    }
}

/// A factor as a preconditioner, where springs stand for constraints in it.
struct ByFactor<'a>(&'a mut Direct, &'a Numbering);

impl Operators for ByFactor<'_> {
    fn precondition(&mut self, forces: &[f64], displacement: &mut Vec<f64>) {
        *displacement = self.0.solve(self.1, forces);
    }
}

/// The bytes of a whole analysis whose linear solver takes `solver_bytes`; an error if that is more than it may use.
fn checked_memory(problem: &Problem, options: &Options, solver_bytes: u64) -> Result<u64, SolveError> {
    let needed = Body::memory(problem) + solver_bytes;
    match options.memory {
        Some(available) if needed > available => Err(SolveError::TooLarge { needed, available }),
        _ => Ok(needed),
    }
}

/// The steps of iteration that take as long as a factorisation.
fn cost_in_steps(plan: &Plan, problem: &Problem) -> f64 {
    plan.work() / (STEP_COST * problem.mesh.dofs() as f64)
}
