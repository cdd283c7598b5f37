//! The largest stresses of a part, and where they are.

use super::singular::{Singularities, Singularity};
use glam::DVec3;
use karb_fatigue::initiation::principal;
use karb_material::Tensor;
use karb_post::recover;
use karb_solver::{Problem, State};
use serde::{Deserialize, Serialize};

/// The largest stresses of one state.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Peaks {
    /// The largest principal stress.
    pub principal: Peak,
    /// The unit vector along which that acts.
    pub direction: [f64; 3],
    /// The largest von Mises stress.
    pub von_mises: Peak,
}

/// The largest nodal value of one measure of stress.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Peak {
    /// The value.
    pub stress: f64,
    /// Its node.
    pub node: usize,
    /// Where that is.
    pub at: [f64; 3],
    /// Set if the node shares a cell with a place where the stress has no limit, so that the value is the mesh's.
    pub singularity: Option<Singularity>,
}

/// The peaks of a solved state, or of the change between two.
pub fn peaks(problem: &Problem, state: &State) -> Peaks {
    let stresses = recover(&problem.mesh, state, |point| point.stress);
    let singularities = Singularities::new(problem, state);
    let peak_of = |measure: fn(&Tensor) -> f64| {
        let values = stresses.iter().map(measure).enumerate();
        let (node, stress) = values.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        let singularity = singularities.next_to(node, stresses[node].von_mises());
        Peak { stress, node, at: problem.mesh.nodes[node].into(), singularity }
    };

    let largest = peak_of(|stress| principal(stress.matrix())[0].value);
    let axis: DVec3 = principal(stresses[largest.node].matrix())[0].axis;
    let direction = if axis.max_element() < -axis.min_element() { -axis } else { axis };
    Peaks { principal: largest, direction: (direction + 0.0).into(), von_mises: peak_of(Tensor::von_mises) }
}
