//! The linearised equations of a problem, and the choice of how to solve them.

use super::direct::{Direct, Plan};
use super::gradients;
use super::iterative::{Iterative, Kernel};
use super::ordering::elimination_order;
use crate::body::Body;
use crate::error::SolveError;
use crate::instructions::Instructions;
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
/// Up to this many unknowns the cost of a solid's full factor is estimated at once,
const FEW_ENOUGH_TO_ESTIMATE: usize = 150_000;
/// and up to this many once an iteration has taken more than so many steps.
const TOO_MANY_TO_FACTORISE: usize = 400_000;
const SLOW_STEPS: usize = 200;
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
    method: Method,
    memory: u64,
    /// The bytes that it may take.
    available: Option<u64>,
}

enum Method {
    Direct(Box<Direct>),
    Iterative { iterative: Box<Iterative>, reserve: Reserve },
}

/// What takes over from an iteration that is slow.
enum Reserve {
    Nothing,
    /// A factor of the coarse level in place of multigrid; and after that one of the whole, if that may be made.
    Unplanned {
        may_factorise: bool,
    },
    Direct(Box<Plan>),
}

impl<'a> System<'a> {
    /// Orders the unknowns and analyses the pattern; nothing is assembled yet.
    pub fn new(problem: &'a Problem, options: &Options) -> Result<Self, SolveError> {
        let is_solid = problem.mesh.shape.dimension() == 3;
        let least = if is_solid { LEAST_BYTES * problem.mesh.dofs() as u64 } else { 0 };
        checked_memory(problem, options.memory, least)?;

        let body =
            Phase::Assembly.time(|| Body::new(problem, Instructions::new(options.baseline_instructions)));
        Phase::Ordering.time(|| Self::choose_method(body, options))
    }

    fn choose_method(body: Body<'a>, options: &Options) -> Result<Self, SolveError> {
        let (problem, choice) = (body.problem, options.linear_solver);
        let (is_solid, unknowns) = (problem.mesh.shape.dimension() == 3, problem.mesh.dofs());
        if !is_solid || matches!(choice, LinearSolver::Direct | LinearSolver::Plain) {
            let plan = Plan::new(&body);
            return Self::direct(body, plan, options);
        }

        // Multigrid cannot smooth the nodes of a stiff tie, such as those of faces in contact.
        let is_tied = problem.ties.iter().any(|tie| !tie.is_spring);
        let mut plan = None;
        if choice != LinearSolver::Iterative && unknowns <= FEW_ENOUGH_TO_ESTIMATE {
            plan = Some(Plan::new(&body))
                .filter(|plan| checked_memory(problem, options.memory, plan.memory()).is_ok());
        }
        let usual_steps = if problem.can_yield() { NEWTON_STEPS } else { ELASTIC_STEPS };
        if let Some(plan) = plan.take_if(|plan| cost_in_steps(plan, problem) < usual_steps) {
            return Self::direct(body, plan, options);
        }

        let iterative = match &plan {
            Some(plan) if is_tied => Iterative::new(&body, Some(&plan.numbering)),
            None if is_tied => Iterative::new(&body, Some(&elimination_order(&body))),
            _ => Iterative::new(&body, None),
        };
        let may_factorise = choice != LinearSolver::Iterative && unknowns <= TOO_MANY_TO_FACTORISE;
        let reserve =
            plan.map_or(Reserve::Unplanned { may_factorise }, |plan| Reserve::Direct(Box::new(plan)));
        Self::iterative(body, iterative, reserve, options)
    }

    fn direct(body: Body<'a>, plan: Plan, options: &Options) -> Result<Self, SolveError> {
        let memory = checked_memory(body.problem, options.memory, plan.memory())?;

        let mut direct = Direct::new(plan);
        if options.linear_solver == LinearSolver::Plain {
            let too_large = SolveError::TooLarge { needed: memory, available: LARGEST_PLAIN_FACTOR };
            direct = direct.plain().ok_or(too_large)?;
        }
        Ok(Self { body, method: Method::Direct(Box::new(direct)), memory, available: options.memory })
    }

    fn iterative(
        body: Body<'a>,
        iterative: Iterative,
        reserve: Reserve,
        options: &Options,
    ) -> Result<Self, SolveError> {
        let memory = checked_memory(body.problem, options.memory, iterative.memory(&body))?;
        let method = Method::Iterative { iterative: Box::new(iterative), reserve };
        Ok(Self { body, method, memory, available: options.memory })
    }

    /// An estimate of the bytes that a whole analysis takes.
    pub fn memory(&self) -> u64 {
        self.memory
    }

    /// The lower triangle as last assembled, as row, column and value in the numbering of vectors. An iterative
    /// solver has none.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let direct = match &self.method {
            Method::Direct(direct) => Some(direct),
            Method::Iterative { .. } => None,
        };
        direct.into_iter().flat_map(|direct| direct.entries())
    }

    /// For a benchmark: runs a kernel of an iterative solver that is ready, and returns the bytes that it has moved.
    pub fn run_kernel(&mut self, kernel: Kernel, from: &[f64], to: &mut [f64]) -> Option<usize> {
        let Method::Iterative { iterative, .. } = &mut self.method else { return None };
        Some(iterative.run_kernel(kernel, &self.body, from, to))
    }

    /// Assembles the whole matrix of a direct solver.
    pub fn assemble(&mut self) {
        if let Method::Direct(direct) = &mut self.method {
            direct.assemble(&self.body, None);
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
                direct.assemble(&self.body, Some(&changed_nodes));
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
                return Ok(direct.solve(forces));
            }
            Method::Direct(direct) => {
                let accuracy = SPARE_ACCURACY * accuracy;
                let solved = gradients::solve(&mut self.body, forces, accuracy, MOST_STEPS, &mut **direct);
                return solved.map(|(solution, _)| solution).ok_or(SolveError::Singular);
            }
            Method::Iterative { iterative, reserve } => (iterative, reserve),
        };

        // An iteration that has taken twice as long as a factorisation gives way to one.
        let most_steps = match reserve {
            Reserve::Direct(plan) => {
                (2.0 * cost_in_steps(plan, self.body.problem).max(ELASTIC_STEPS)) as usize
            }
            Reserve::Unplanned { .. } => SLOW_STEPS,
            Reserve::Nothing => MOST_STEPS,
        };
        if let Some(solution) = iterative.solve(&mut self.body, forces, accuracy, most_steps)? {
            return Ok(solution);
        }

        let (body, available) = (&self.body, self.available);
        let fits = |bytes: u64| checked_memory(body.problem, available, bytes).is_ok();
        match std::mem::replace(reserve, Reserve::Nothing) {
            Reserve::Direct(plan) => self.method = Method::Direct(Box::new(Direct::new(*plan))),
            Reserve::Unplanned { may_factorise } => {
                if let Some(plan) = may_factorise.then(|| Plan::new(body)).filter(|plan| fits(plan.memory()))
                {
                    *reserve = Reserve::Direct(Box::new(plan));
                }
                // If no factor fits, multigrid goes on for longer.
                let factorising = Iterative::new(body, Some(&elimination_order(body)));
                if fits(factorising.memory(body)) {
                    **iterative = factorising;
                }
            }
            Reserve::Nothing => return Err(SolveError::Singular),
        }
        self.prepare()?;
        self.solve(forces, accuracy)
    }
}

/// The bytes of a whole analysis whose linear solver takes `solver_bytes`; an error if that is more than it may use.
fn checked_memory(problem: &Problem, available: Option<u64>, solver_bytes: u64) -> Result<u64, SolveError> {
    let needed = Body::memory(problem) + solver_bytes;
    match available {
        Some(available) if needed > available => Err(SolveError::TooLarge { needed, available }),
        _ => Ok(needed),
    }
}

/// The steps of iteration that take as long as a factorisation.
fn cost_in_steps(plan: &Plan, problem: &Problem) -> f64 {
    plan.work() / (STEP_COST * problem.mesh.dofs() as f64)
}
