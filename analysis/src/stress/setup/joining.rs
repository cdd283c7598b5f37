//! Joining a part: its equations, links, springs and local supports become exact constraints, and its reference points
//! become sums of the motions of nodes.

use super::fault::{Fault, Remarks, Subject};
use super::links::{self, along};
use super::renumbered::Renumbered;
use crate::job::{Action, Load, Part, Support};
use glam::DVec3;
use karb_mesh::joints::{Equation, Frame, Freedom, POINT_MOTIONS};
use karb_solver::{Constraint, Contradiction, Elimination, Problem, Sum, Tie};
use std::collections::{BTreeMap, BTreeSet};

/// A weight under this is what rounding has left of none.
const SLACK: f64 = 1e-9;
/// A set of fewer nodes than this covers no face.
const FEWEST_ON_FACE: usize = 4;

/// One motion of a reference point that is held, and what its reaction is made of.
pub(crate) struct HeldPoint {
    pub label: String,
    pub direction: DVec3,
    pub is_rotation: bool,
    /// The displacement of the nodes when the point is moved by one.
    motion: Vec<(usize, DVec3)>,
    /// The work that the loads of each pattern on reference points then do.
    work: BTreeMap<usize, f64>,
}

impl HeldPoint {
    /// By virtual work, from the reactions on the nodes under some load factors.
    pub fn reaction(&self, nodal: &[DVec3], factors: &[f64]) -> f64 {
        let loads: f64 = self.work.iter().map(|(&pattern, work)| work * factors[pattern]).sum();
        self.motion.iter().map(|&(node, motion)| motion.dot(nodal[node])).sum::<f64>() - loads
    }
}

/// The numbering of the motions of nodes and points.
#[derive(Clone, Copy)]
struct Unknowns {
    dimension: usize,
    first_extra: usize,
    /// The unknown of a rotation is the rotation times this length, so that all weigh alike.
    size: f64,
}

impl Unknowns {
    /// A plane has no motions out of itself.
    fn sum(self, terms: impl IntoIterator<Item = (Freedom, f64)>) -> Sum {
        let term = |(freedom, weight): (Freedom, f64)| match freedom {
            Freedom::Node(node, axis) => {
                (axis < self.dimension).then_some((node * self.dimension + axis, weight))
            }
            Freedom::Point(_, 2..=4) if self.dimension == 2 => None,
            Freedom::Point(point, motion) => {
                let weight = if motion < 3 { weight } else { weight / self.size };
                Some((self.first_extra + POINT_MOTIONS * point + motion, weight))
            }
        };
        Sum::of(terms.into_iter().filter_map(term))
    }
}

/// A part whose joints are in its problem.
pub(super) struct Joined {
    unknowns: Unknowns,
    elimination: Elimination,
    /// The constants of these come after those of the load patterns.
    pub held_points: Vec<HeldPoint>,
}

/// Whether a support is kept by constraints, and not by fixing nodes.
pub(super) fn takes(part: &Part, support: &Support) -> bool {
    support.frame.is_some() || part.joints.point(&support.set).is_some()
}

fn of_point(point: usize, is_rotation: bool, direction: DVec3) -> impl Iterator<Item = (Freedom, f64)> {
    (0..3).map(move |axis| (Freedom::Point(point, axis + 3 * usize::from(is_rotation)), direction[axis]))
}

/// The part's plain supports must be in place. `renumbered` is set if the mesh was made anew from its first.
pub(super) fn join(
    problem: &mut Problem,
    part: &Part,
    renumbered: Option<&Renumbered>,
    remarks: &mut Remarks,
) -> Result<Joined, Fault> {
    let mut equations = match renumbered {
        Some(renumbered) => renumbered.equations(&problem.mesh)?,
        None => part.joints.equations.clone(),
    };
    equations.extend(links::equations(problem, &part.joints, remarks)?);
    let ([low, high], dimension) = (problem.mesh.bounds(), problem.mesh.shape.dimension());
    let unknowns = Unknowns { dimension, first_extra: problem.mesh.dofs(), size: low.distance(high) };
    let (springs, equations): (Vec<_>, Vec<_>) =
        equations.into_iter().partition(|own| own.stiffness.is_some());

    if let Some(renumbered) = renumbered {
        warn_of_held_leaders(part, renumbered, remarks);
    }
    let mut held_points = Vec::new();
    let (mut sources, mut sums): (Vec<_>, Vec<_>) =
        supports(problem, part, renumbered, unknowns, &mut held_points)?.into_iter().unzip();
    for Equation { terms, source, .. } in equations {
        sources.push(source.to_string());
        sums.push(unknowns.sum(terms));
    }
    let known = |unknown: usize| {
        let (node, axis) = (unknown / dimension, unknown % dimension);
        let motions = problem.loads.iter().map(|load| load.motion[node][axis]).enumerate();
        problem.fixed[node][axis]
            .then(|| Sum { constants: motions.filter(|own| own.1 != 0.0).collect(), ..Sum::default() })
    };
    let elimination = Elimination::new(sums, unknowns.first_extra, problem.loads.len(), known).map_err(
        |Contradiction(index)| {
            let problem =
                format!("{} asks for a motion that other supports and constraints forbid", sources[index]);
            Fault::new(problem, "keep the two apart, or move them alike")
        },
    )?;

    let mut joined = Joined { unknowns, elimination, held_points };
    joined.add_springs(problem, springs);
    joined.add_constraints(problem);
    Ok(joined)
}

/// What equations pass to a held node is in no reaction. The rest is that node's own share, which a new mesh changes.
fn warn_of_held_leaders(part: &Part, renumbered: &Renumbered, remarks: &mut Remarks) {
    let equations = || part.joints.equations.iter().filter(|own| own.stiffness.is_none());
    for support in part.supports.iter().filter(|support| support.by_node && !takes(part, support)) {
        let nodes = renumbered.first_mesh.set(&support.set);
        let is_held = |term: &(Freedom, f64)| matches!(term.0, Freedom::Node(node, axis) if nodes.contains(&node) && support.displacement[axis].is_some());
        if let Some(label) = &support.label
            && nodes.len() < FEWEST_ON_FACE
            && equations().any(|own| own.terms.iter().any(is_held))
        {
            remarks.warnings.push(format!(
                "the reaction on {label} leaves out what equations pass to its nodes; to read the whole force, lead them by a reference node outside the mesh"
            ));
        }
    }
}

/// The equation of each motion that is held in local axes or at a point, with where it comes from.
fn supports(
    problem: &Problem,
    part: &Part,
    renumbered: Option<&Renumbered>,
    unknowns: Unknowns,
    held_points: &mut Vec<HeldPoint>,
) -> Result<Vec<(String, Sum)>, Fault> {
    // The values of several patterns for one motion make one equation.
    let mut held: BTreeMap<Vec<(usize, u64)>, (String, Sum)> = BTreeMap::new();
    let mut hold = |support: &Support, sum: Sum, value: f64, virtual_pattern: Option<usize>| {
        let key = sum.terms.iter().map(|(&unknown, weight)| (unknown, weight.to_bits())).collect();
        let is_new = !held.contains_key(&key);
        let (_, sum) = held.entry(key).or_insert_with(|| (format!("the support on {}", support.set), sum));
        if !sum.terms.is_empty() {
            sum.constants.insert(support.pattern, -value);
            sum.constants.extend(virtual_pattern.filter(|_| is_new).map(|pattern| (pattern, -1.0)));
        }
    };

    for support in &part.supports {
        // A deck holds the nodes of its own mesh.
        let renumbered = renumbered.filter(|_| support.by_node);
        let mesh = renumbered.map_or(&problem.mesh, |renumbered| renumbered.first_mesh);
        let nodes = constrained_nodes(problem, part, support, renumbered);
        let frame = support.frame.unwrap_or(Frame::GLOBAL);
        let values = support.displacement.into_iter().chain(support.rotation).enumerate();
        for (motion, value) in values.filter_map(|(motion, value)| Some((motion, value?))) {
            let (axis, is_rotation) = (motion % 3, motion >= 3);
            if let Some(point) = part.joints.point(&support.set) {
                let direction = frame.at(part.joints.points[point].at).col(axis);
                let pattern = problem.loads.len() + held_points.len();
                hold(support, unknowns.sum(of_point(point, is_rotation, direction)), value, Some(pattern));
                let label = support.label.clone().unwrap_or_default();
                held_points.push(HeldPoint {
                    label,
                    direction,
                    is_rotation,
                    motion: Vec::new(),
                    work: BTreeMap::new(),
                });
                continue;
            }
            for &node in &nodes {
                let at = mesh.nodes[node];
                let profile = support.profiles[axis].as_ref().map(|profile| profile.at(at)).transpose();
                let value = value * profile.map_err(Fault::uncovered)?.unwrap_or(1.0);
                let terms = along(node, frame.at(at).col(axis));
                let sum = match renumbered {
                    Some(renumbered) => unknowns.sum(renumbered.terms(&problem.mesh, terms)?),
                    None => unknowns.sum(terms),
                };
                hold(support, sum, value, None);
            }
        }
    }
    Ok(held.into_values().collect())
}

/// The nodes of a support that are held by equations; those of the first mesh if it is `renumbered`.
fn constrained_nodes(
    problem: &Problem,
    part: &Part,
    support: &Support,
    renumbered: Option<&Renumbered>,
) -> Vec<usize> {
    let is_taken = takes(part, support);
    let Some(renumbered) = renumbered else {
        return if is_taken { problem.mesh.set(&support.set).to_vec() } else { Vec::new() };
    };
    let nodes = renumbered.first_mesh.set(&support.set);
    nodes.iter().copied().filter(|&node| is_taken || renumbered.is_lost(node)).collect()
}

impl Joined {
    fn on_nodes<'s>(&self, sum: &'s Sum) -> impl Iterator<Item = (usize, f64)> + use<'s> {
        sum.terms.range(..self.unknowns.first_extra).map(|(&unknown, &weight)| (unknown, weight))
    }

    /// A point that only springs hold goes where they balance.
    fn add_springs(&mut self, problem: &mut Problem, springs: Vec<Equation>) {
        let stiffnesses: Vec<_> = springs.iter().map(|spring| spring.stiffness.unwrap_or(0.0)).collect();
        let mut stretches: Vec<_> = springs
            .into_iter()
            .map(|spring| self.elimination.value_of(self.unknowns.sum(spring.terms)))
            .collect();
        let extras =
            stretches.iter().flat_map(|sum| sum.terms.range(self.unknowns.first_extra..).map(|term| *term.0));
        for extra in extras.collect::<BTreeSet<_>>() {
            let mut balance = Sum::default();
            for (stretch, stiffness) in stretches.iter().zip(&stiffnesses) {
                stretch
                    .terms
                    .get(&extra)
                    .into_iter()
                    .for_each(|weight| balance.add(stretch, stiffness * weight));
            }
            if balance.terms.get(&extra).is_some_and(|stiffness| *stiffness > 0.0) {
                self.elimination.condense(extra, balance);
                stretches = stretches.into_iter().map(|stretch| self.elimination.value_of(stretch)).collect();
            }
        }

        for (stretch, stiffness) in stretches.iter().zip(stiffnesses) {
            let terms = problem.by_nodes(self.on_nodes(stretch).filter(|term| term.1.abs() > SLACK));
            if terms.is_empty() {
                continue;
            }
            for (&pattern, constant) in stretch.constants.range(..problem.loads.len()) {
                problem.loads[pattern].offsets.push((problem.ties.len(), -constant));
            }
            problem.ties.push(Tie { terms, stiffness, one_way: false, is_spring: true });
        }
    }

    fn add_constraints(&mut self, problem: &mut Problem) {
        let (Unknowns { dimension, first_extra, .. }, patterns) = (self.unknowns, problem.loads.len());
        for (follower, value) in self.elimination.iter().filter(|solved| solved.0 < first_extra) {
            let (node, axis) = (follower / dimension, follower % dimension);
            if problem.fixed[node][axis] {
                continue;
            }
            for (&pattern, &constant) in &value.constants {
                match pattern.checked_sub(patterns) {
                    None => problem.loads[pattern].motion[node][axis] = constant,
                    Some(held) => self.held_points[held].motion.push((node, DVec3::AXES[axis] * constant)),
                }
            }
            problem
                .constraints
                .push(Constraint { follower: *follower, leaders: self.on_nodes(value).collect() });
        }
    }

    /// Puts a force or a moment on a reference point, as the forces on nodes that do the same work.
    pub fn load_point(
        &mut self,
        problem: &mut Problem,
        pattern: usize,
        point: usize,
        load: &Load,
    ) -> Result<(), Fault> {
        let refusal = |problem: &str, cure: &str| {
            Fault::new(format!("{problem} {}", load.set), cure).of(Subject::Loads)
        };
        let (is_rotation, vector) = match load.action {
            Action::Force(force) | Action::NodalForce(force) => (false, force),
            Action::Moment(moment) => (true, moment),
            _ => {
                return Err(refusal(
                    "only a force or a moment can act on the reference point",
                    "load a face instead",
                ));
            }
        };
        let given = self.unknowns.sum(of_point(point, is_rotation, vector));
        let size = given.terms.values().map(|weight| weight.abs()).sum::<f64>();
        let work = self.elimination.value_of(given);
        let is_loose = work.terms.range(self.unknowns.first_extra..).any(|term| term.1.abs() > SLACK * size);
        if is_loose || (size == 0.0 && vector != DVec3::ZERO) {
            return Err(refusal(
                "nothing takes up the load on the reference point",
                "link that motion to the part",
            ));
        }

        for (node, force) in problem.by_nodes(self.on_nodes(&work)) {
            problem.loads[pattern].forces[node] += force;
        }
        for (&virtual_pattern, done) in work.constants.range(problem.loads.len()..) {
            *self.held_points[virtual_pattern - problem.loads.len()].work.entry(pattern).or_default() += done;
        }
        Ok(())
    }
}
