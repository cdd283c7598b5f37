//! The equations of a part's first mesh, on a mesh that was made anew round its cracks.

use super::fault::{Fault, Subject};
use super::links::following;
use crate::figures::place;
use karb_mesh::flaw::Origin;
use karb_mesh::joints::{Equation, Freedom, Joints};
use karb_mesh::{Face, Mesh};
use karb_solver::Problem;

/// In a plane, a node lies on an edge if it is this close to it, as a share of that edge's length.
const ON_EDGE: f64 = 1e-3;
/// It is a node of that edge if it has this share in it.
const WHOLE: f64 = 1.0 - 1e-6;

/// Where the nodes of a plane mesh lie on those sides and nodes of the first that are bound.
pub(super) fn plane_origins(mesh: &Mesh, first_mesh: &Mesh, joints: &Joints) -> Vec<Origin> {
    let kept = joints
        .bound
        .iter()
        .map(|&old| Origin { node: mesh.nearest(first_mesh.nodes[old]), parents: vec![(old, 1.0)] });
    let mut origins: Vec<_> = kept.collect();
    let sides: Vec<Face> = first_mesh.surface(|node| joints.bound.binary_search(&node).is_ok());
    let nodes: Vec<_> = mesh.surface(|_| true).into_iter().flat_map(|face| mesh.face_nodes(face)).collect();
    let places: Vec<_> = nodes.iter().map(|&node| mesh.nodes[node]).collect();
    for (&node, foot) in nodes.iter().zip(first_mesh.feet(&sides, &places)) {
        let is_new = foot.parents.iter().all(|parent| parent.1 < WHOLE);
        if is_new && foot.at.distance(mesh.nodes[node]) <= ON_EDGE * foot.size {
            origins.push(Origin { node, parents: foot.parents });
        }
    }
    origins
}

/// The equations on the new nodes. A new node between bound ones follows them.
pub(super) fn equations(
    problem: &Problem,
    first_mesh: &Mesh,
    origins: &[Origin],
    joints: &Joints,
) -> Result<Vec<Equation>, Fault> {
    if joints.bound.is_empty() {
        return Ok(joints.equations.clone());
    }
    let mut same_node = vec![None; first_mesh.nodes.len()];
    for origin in origins.iter().filter(|origin| origin.parents.len() == 1) {
        same_node[origin.parents[0].0].get_or_insert(origin.node);
    }
    // A mid-side node whose edge was halved is a corner now, at the same place.
    let mut found = |old: usize| {
        let at = first_mesh.nodes[old];
        let is_there =
            |origin: &&Origin| origin.parents.iter().any(|&(parent, share)| parent == old && share > WHOLE);
        same_node[old] = same_node[old].or_else(|| origins.iter().find(is_there).map(|origin| origin.node));
        let inside = || problem.mesh.interpolation(at);
        same_node[old].map(|node| vec![(node, 1.0)]).or_else(inside).ok_or_else(|| {
            let problem = format!(
                "a crack comes too close to the node at {}, which is in an equation",
                place(&at.to_array())
            );
            Fault::new(problem, "refine the mesh there, or join whole faces by a [[link]]")
                .of(Subject::Cracks)
        })
    };

    let mut equations = Vec::new();
    for equation in &joints.equations {
        let mut terms = Vec::new();
        for &(freedom, weight) in &equation.terms {
            match freedom {
                Freedom::Node(old, axis) => {
                    terms.extend(
                        found(old)?
                            .into_iter()
                            .map(|(node, share)| (Freedom::Node(node, axis), weight * share)),
                    );
                }
                Freedom::Point(..) => terms.push((freedom, weight)),
            }
        }
        equations.push(Equation { terms, ..equation.clone() });
    }

    let is_bound = |parent: &(usize, f64)| joints.bound.binary_search(&parent.0).is_ok();
    let source: std::sync::Arc<str> = "a node between those of an equation".into();
    for Origin { node, parents } in
        origins.iter().filter(|own| own.parents.len() > 1 && own.parents.iter().all(is_bound))
    {
        let mut led = Vec::new();
        for &(old, share) in parents {
            led.extend(found(old)?.into_iter().map(|(node, own)| (node, own * share)));
        }
        equations.extend(following(*node, &led).map(|terms| Equation {
            terms,
            stiffness: None,
            source: source.clone(),
        }));
    }
    Ok(equations)
}
