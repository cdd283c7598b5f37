//! Forces and displacements that are given node by node, carried over to a solid into which cracks were cut.

use crate::job::{Action, Load, Support};
use glam::DVec3;
use karb_mesh::flaw::Origin;
use karb_mesh::{Mesh, Shape};
use karb_solver::Problem;

/// The tractions are found once their forces miss by this share, or after this many steps.
const SOLVED: (f64, usize) = (1e-12, 500);

/// Holds each node whose parents in the first mesh are all held, at their interpolated displacement.
pub(super) fn hold(problem: &mut Problem, first_mesh: &Mesh, origins: &[Origin], supports: &[&Support]) {
    let mut held = vec![[None; 3]; first_mesh.nodes.len()];
    let mut motions = vec![vec![DVec3::ZERO; first_mesh.nodes.len()]; problem.loads.len()];
    for support in supports.iter().filter(|support| support.by_node) {
        for axis in 0..3 {
            let Some(value) = support.displacement[axis] else { continue };
            for &node in first_mesh.set(&support.set) {
                (held[node][axis], motions[support.pattern][node][axis]) = (Some(&support.set), value);
            }
        }
        problem.mesh.sets.insert(support.set.clone(), Vec::new());
    }

    for Origin { node, parents } in origins {
        for axis in (0..3).filter(|&axis| parents.iter().all(|parent| held[parent.0][axis].is_some())) {
            problem.fixed[*node][axis] = true;
            for (load, old) in problem.loads.iter_mut().zip(&motions) {
                let motion: f64 = parents.iter().map(|&(parent, share)| share * old[parent][axis]).sum();
                if motion != 0.0 {
                    load.motion[*node][axis] = motion;
                }
            }

            // Its reaction counts with that of its nearest parent.
            let nearest = parents.iter().max_by(|a, b| a.1.total_cmp(&b.1));
            if let Some(set) = nearest.and_then(|parent| held[parent.0][axis]) {
                problem.mesh.sets.entry(set.clone()).or_default().push(*node);
            }
        }
    }
    for nodes in problem.mesh.sets.values_mut() {
        nodes.sort_unstable();
        nodes.dedup();
    }
}

/// Where the forces cover whole faces of the first mesh, spreads the traction that they stand for over the new faces.
/// Any other force goes to the nearest node.
pub(super) fn load(
    problem: &mut Problem,
    pattern: usize,
    first_mesh: &Mesh,
    origins: &[Origin],
    loads: &[Load],
) {
    let mut forces = vec![DVec3::ZERO; first_mesh.nodes.len()];
    for load in loads {
        if let Action::NodalForce(force) = load.action {
            first_mesh.set(&load.set).iter().for_each(|&node| forces[node] += force);
        }
    }
    if forces.iter().all(|&force| force == DVec3::ZERO) {
        return;
    }

    let faces = |mesh: &Mesh| -> Vec<_> {
        mesh.surface(|_| true).into_iter().map(|face| mesh.face_nodes(face)).collect()
    };
    let mut loaded = faces(first_mesh);
    loaded.retain(|nodes| nodes[3..].iter().all(|&node| forces[node] != DVec3::ZERO));
    let mut is_covered = vec![false; forces.len()];
    loaded.iter().flatten().for_each(|&node| is_covered[node] = true);

    let mut same_node = vec![None; forces.len()];
    for origin in origins.iter().filter(|origin| origin.parents.len() == 1) {
        same_node[origin.parents[0].0].get_or_insert(origin.node);
    }
    for (old, force) in
        forces.iter_mut().enumerate().filter(|(old, force)| !is_covered[*old] && **force != DVec3::ZERO)
    {
        let node = same_node[old].unwrap_or_else(|| problem.mesh.nearest(first_mesh.nodes[old]));
        problem.loads[pattern].forces[node] += std::mem::take(force);
    }

    let old_tractions = tractions_of(first_mesh, &loaded, &forces);
    let mut tractions = vec![None; problem.mesh.nodes.len()];
    for origin in origins.iter().filter(|origin| origin.parents.iter().all(|parent| is_covered[parent.0])) {
        tractions[origin.node] =
            Some(origin.parents.iter().map(|&(old, share)| old_tractions[old] * share).sum());
    }
    let mut loaded = faces(&problem.mesh);
    loaded.retain(|nodes| nodes.iter().all(|&node| tractions[node].is_some()));
    let tractions: Vec<DVec3> = tractions.into_iter().map(Option::unwrap_or_default).collect();
    for (sum, force) in
        problem.loads[pattern].forces.iter_mut().zip(forces_of(&problem.mesh, &loaded, &tractions))
    {
        *sum += force;
    }
}

/// The nodal forces of a traction that is interpolated over some faces.
fn forces_of(mesh: &Mesh, faces: &[Vec<usize>], tractions: &[DVec3]) -> Vec<DVec3> {
    let (shape, mut forces) = (Shape::Triangle6, vec![DVec3::ZERO; tractions.len()]);
    let points = shape.face_points();
    for nodes in faces {
        for point in &points {
            let area = shape.area_vector(&mesh.positions(nodes), point.at).length() * point.weight;
            let values = || nodes.iter().zip(shape.values(point.at));
            let traction: DVec3 = values().map(|(&node, value)| tractions[node] * value).sum();
            values().for_each(|(&node, value)| forces[node] += traction * (value * area));
        }
    }
    forces
}

/// The reverse of that, by conjugate gradients that are scaled by the area round each node.
fn tractions_of(mesh: &Mesh, faces: &[Vec<usize>], forces: &[DVec3]) -> Vec<DVec3> {
    let mut areas = vec![f64::MIN_POSITIVE; forces.len()];
    for nodes in faces {
        let area = Shape::Triangle6.area_vector(&mesh.positions(nodes), [1.0 / 3.0; 4]).length();
        nodes.iter().for_each(|&node| areas[node] += area);
    }
    let scaled = |forces: &[DVec3]| -> Vec<_> {
        forces.iter().zip(&areas).map(|(force, area)| force / area).collect()
    };
    let product = |a: &[DVec3], b: &[DVec3]| a.iter().zip(b).map(|(a, b)| a.dot(*b)).sum::<f64>();

    let (mut tractions, mut miss) = (vec![DVec3::ZERO; forces.len()], forces.to_vec());
    let mut direction = scaled(&miss);
    let first_size = product(&miss, &direction);
    let mut size = first_size;
    for _ in 0..SOLVED.1 {
        if size <= SOLVED.0.powi(2) * first_size {
            break;
        }
        let change = forces_of(mesh, faces, &direction);
        let step = size / product(&direction, &change);
        for node in 0..forces.len() {
            tractions[node] += direction[node] * step;
            miss[node] -= change[node] * step;
        }
        let (towards, last_size) = (scaled(&miss), size);
        size = product(&miss, &towards);
        for (own, towards) in direction.iter_mut().zip(towards) {
            *own = towards + *own * (size / last_size);
        }
    }
    tractions
}
