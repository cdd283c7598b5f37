//! Constraints, means and springs in a deck.
//!
//! Each is a sum of displacements. One that is not zero, or that stretches a spring, is set equal to the displacement of
//! a node of its own.

use karb_solver::Problem;
use std::collections::{BTreeMap, HashSet};
use std::io::{self, Write};

/// A term of an equation below this is round-off.
const NEGLIGIBLE: f64 = 1e-12;

/// A weighted sum of displacements.
struct Sum {
    /// The numbers of the unknowns, with their weights.
    terms: Vec<(usize, f64)>,
    /// Its value under each load pattern; for a spring, that at which it is slack.
    values: Vec<f64>,
    stiffness: Option<f64>,
}

impl Sum {
    fn is_zero(&self) -> bool {
        self.values.iter().all(|&value| value == 0.0)
    }
}

/// The constraints, each with its follower first, and then the ties, in the unknowns that follow no others.
fn sums(problem: &Problem) -> Vec<Sum> {
    let dimension = problem.mesh.shape.dimension();
    let (mut sums, mut places) = (Vec::new(), BTreeMap::new());
    for constraint in &problem.constraints {
        let (follower, led) =
            (constraint.follower, constraint.leaders.iter().map(|&(leader, weight)| (leader, -weight)));
        let values = problem.loads.iter().map(|load| load.motion[follower / dimension][follower % dimension]);
        places.insert(follower, sums.len());
        sums.push(Sum {
            terms: [(follower, 1.0)].into_iter().chain(led).collect(),
            values: values.collect(),
            stiffness: None,
        });
    }

    for (index, tie) in problem.ties.iter().enumerate().filter(|own| !own.1.one_way) {
        let offset =
            |offsets: &[(usize, f64)]| offsets.iter().filter(|own| own.0 == index).map(|own| own.1).sum();
        let mut values: Vec<f64> = problem.loads.iter().map(|load| offset(&load.offsets)).collect();
        let mut terms: BTreeMap<usize, f64> = BTreeMap::new();
        for (node, weights) in &tie.terms {
            for axis in 0..dimension {
                *terms.entry(node * dimension + axis).or_default() += weights[axis];
                let Some(&place) = places.get(&(node * dimension + axis)) else { continue };
                let constraint: &Sum = &sums[place];
                constraint
                    .terms
                    .iter()
                    .for_each(|&(unknown, own)| *terms.entry(unknown).or_default() -= weights[axis] * own);
                values
                    .iter_mut()
                    .zip(&constraint.values)
                    .for_each(|(value, own)| *value -= weights[axis] * own);
            }
        }
        let terms = terms.into_iter().filter(|term| term.1.abs() > NEGLIGIBLE).collect();
        sums.push(Sum { terms, values, stiffness: tie.is_spring.then_some(tie.stiffness) });
    }
    sums
}

/// The numbers of the node that a sum is set equal to, and of the far end of its spring.
fn own_nodes(problem: &Problem, sum: usize) -> [usize; 2] {
    [1, 2].map(|own| problem.mesh.nodes.len() + 2 * sum + own)
}

/// Writes the equations and the springs.
pub(super) fn write(out: &mut impl Write, problem: &Problem) -> io::Result<()> {
    let dimension = problem.mesh.shape.dimension();
    let mut eliminated = HashSet::new();
    for (index, mut sum) in sums(problem).into_iter().enumerate() {
        let [near, far] = own_nodes(problem, index);
        if sum.stiffness.is_none() {
            // The solvers eliminate the first term, so it must be large, free, and first in no other equation.
            if index >= problem.constraints.len() {
                sum.terms.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
            }
            let is_free = |&(unknown, _): &(usize, f64)| {
                !problem.fixed[unknown / dimension][unknown % dimension] && !eliminated.contains(&unknown)
            };
            let Some(first) = sum.terms.iter().position(is_free) else { continue };
            sum.terms.swap(0, first);
            eliminated.insert(sum.terms[0].0);
        }

        let mut terms: Vec<_> = sum
            .terms
            .iter()
            .map(|&(own, weight)| (own / dimension + 1, own % dimension + 1, weight))
            .collect();
        if let Some(stiffness) = sum.stiffness {
            let element = problem.mesh.cell_count() + index + 1;
            writeln!(out, "*NODE\n{near}, 0, 0, 0\n{far}, 1, 0, 0")?;
            writeln!(out, "*ELEMENT, TYPE=SPRING2, ELSET=SPRING{index}\n{element}, {near}, {far}")?;
            writeln!(out, "*SPRING, ELSET=SPRING{index}\n1, 1\n{stiffness:.9e}")?;
            writeln!(out, "*BOUNDARY\n{near}, 2, 3\n{far}, 1, 3")?;
            terms.insert(0, (near, 1, -1.0));
        } else if !sum.is_zero() {
            writeln!(out, "*NODE\n{far}, 0, 0, 0\n*BOUNDARY\n{far}, 1, 1")?;
            terms.push((far, 1, -1.0));
        }
        writeln!(out, "*EQUATION\n{}", terms.len())?;
        for (node, axis, weight) in terms {
            writeln!(out, "{node}, {axis}, {weight:.12e}")?;
        }
    }
    Ok(())
}

/// Writes, as lines of `*BOUNDARY`, the value of each sum that has one under some load factors.
pub(super) fn write_offsets(out: &mut impl Write, problem: &Problem, factors: &[f64]) -> io::Result<()> {
    for (index, sum) in sums(problem).iter().enumerate().filter(|own| !own.1.is_zero()) {
        let value: f64 = sum.values.iter().zip(factors).map(|(value, factor)| value * factor).sum();
        writeln!(out, "{}, 1, 1, {value:.12e}", own_nodes(problem, index)[1])?;
    }
    Ok(())
}
