//! The crack fronts of a part, once its supports and loads are known.

use super::body_loads;
use super::fault::{Fault, Remarks, Subject};
use super::materials::Materials;
use crate::figures::place;
use crate::job::{Action, InnerLoad, Load, Pattern};
use glam::DVec3;
use karb_mesh::plate::CrackPath;
use karb_mesh::{Mesh, Restraints};
use karb_solver::Problem;
use std::collections::BTreeSet;

/// Finds the fronts. With `paths` they are their tips, in order, and no others. `points` marks the nodes of point
/// loads and point supports. The cells grow away from a tip, and follow an initial strain only within its `detail`.
pub(super) fn find(
    problem: &mut Problem,
    materials: &Materials,
    points: &[bool],
    paths: &[CrackPath],
    detail: f64,
) -> Result<(), Fault> {
    let mut restraints = restraints(problem, materials, points);
    restraints.farthest = detail;
    let mesh = &mut problem.mesh;
    karb_mesh::find_cracks(mesh, &restraints);
    if !paths.is_empty() {
        keep_tips(mesh, paths)?;
    }

    for front in &mesh.fronts {
        let middle = front.points[front.points.len() / 2].node;
        let mut touching = mesh.cells().filter(|nodes| nodes.contains(&middle)).flatten();
        let has_room = front.near.iter().any(|near| near.reach > 0.0 && near.reach < 1.0);
        if !has_room || touching.any(|&node| restraints.obstacles[node]) {
            let at = place(&mesh.nodes[front.points[0].node].to_array()[..mesh.shape.dimension()]);
            return Err(Fault::new(
                format!("a load, a point support, another material or a bend touches the crack tip at {at}"),
                "J needs one material round the tip, and no load on the crack but with on = \"crack faces\"",
            ));
        }
    }
    Ok(())
}

/// Gives the fronts that were cut into a solid their domains, which may take in any face that is held or loaded.
pub(super) fn survey_cut(
    problem: &mut Problem,
    materials: &Materials,
    points: &[bool],
    idle_sets: &[String],
) -> Result<(), Fault> {
    let mesh = &problem.mesh;
    let mut loose_forces: Vec<_> = (0..mesh.nodes.len())
        .map(|node| problem.loads.iter().any(|load| load.forces[node] != DVec3::ZERO))
        .collect();
    let mut loose_supports = problem.fixed.clone();
    for face in mesh.surface(|_| true) {
        let (nodes, is_loaded) = (mesh.face_nodes(face), problem.is_loaded(face));
        let held = [0, 1, 2].map(|axis| nodes.iter().all(|&node| problem.fixed[node][axis]));
        for node in nodes {
            loose_forces[node] &= !is_loaded;
            loose_supports[node] = [0, 1, 2].map(|axis| loose_supports[node][axis] && !held[axis]);
        }
    }

    let mut obstacles = points.to_vec();
    mark_ties_and_borders(problem, materials, &mut obstacles);
    for (node, is_obstacle) in obstacles.iter_mut().enumerate() {
        *is_obstacle |= loose_forces[node] || loose_supports[node].contains(&true);
    }
    for &node in idle_sets.iter().flat_map(|set| mesh.set(set)) {
        obstacles[node] = false;
    }
    karb_mesh::flaw::survey(&mut problem.mesh, &obstacles);

    let mesh = &problem.mesh;
    for front in &mesh.fronts {
        let corners: Vec<_> = front.points.iter().step_by(2).map(|point| mesh.nodes[point.node]).collect();
        let is_blocked =
            |element: &usize| front.room[*element] < corners[*element].distance(corners[*element + 1]);
        if let Some(element) = (0..front.segments()).find(is_blocked) {
            let at = place(&corners[element].to_array());
            let problem = format!(
                "a point load, a point support, a joint, a support in local axes or another material touches the front at {at}"
            );
            return Err(Fault {
                subject: Subject::Cracks,
                ..Fault::new(
                    problem,
                    "J needs one material round the front, loads that are spread, and supports along x, y or z",
                )
            });
        }
    }
    Ok(())
}

fn restraints(problem: &Problem, materials: &Materials, points: &[bool]) -> Restraints {
    let mut restraints = Restraints::none(&problem.mesh);
    restraints.fixed.clone_from(&problem.fixed);
    restraints.obstacles = points.to_vec();
    for load in &problem.loads {
        for node in 0..points.len() {
            restraints.obstacles[node] |= load.forces[node] != DVec3::ZERO;
            for axis in 0..3 {
                restraints.moved[node][axis] |= load.motion[node][axis] != 0.0;
            }
        }
    }
    mark_ties_and_borders(problem, materials, &mut restraints.obstacles);
    restraints
}

/// Marks the nodes that are tied, and those between two materials or two temperatures.
fn mark_ties_and_borders(problem: &Problem, materials: &Materials, obstacles: &mut [bool]) {
    body_loads::mark_jumps(problem, obstacles);
    for (node, _) in problem.restraints().flatten() {
        obstacles[node] = true;
    }

    let mut metals = vec![None; obstacles.len()];
    for (nodes, region) in problem.mesh.cells().zip(&problem.regions) {
        let material = &problem.materials[materials.outside_grips(*region)];
        let own = (material.elasticity(), material.polygon(), problem.thicknesses.get(*region));
        for &node in nodes {
            obstacles[node] |= *metals[node].get_or_insert(own) != own;
        }
    }
}

fn keep_tips(mesh: &mut Mesh, paths: &[CrackPath]) -> Result<(), Fault> {
    let mut fronts = Vec::new();
    for path in paths {
        for end in (0..2).filter(|&end| path.tips[end]) {
            let tip = path.end(end).0;
            let node = mesh.nearest(tip.extend(0.0));
            match mesh.fronts.iter().find(|front| front.points[0].node == node) {
                Some(front) => fronts.push(front.clone()),
                None if path.on_boundary => {
                    return Err(Fault::new(
                        format!(
                            "the crack runs along a side, which is no plane of symmetry at {}",
                            place(&tip.to_array())
                        ),
                        "for a half model, lay that side along x or y, and hold it across itself only",
                    ));
                }
                None => {
                    return Err(Fault::new("a tip is lost in the mesh", "move it away from the boundary"));
                }
            }
        }
    }
    mesh.fronts = fronts;
    Ok(())
}

/// Warns of each pressure that acts right up to the mouth of a crack. A fluid would enter it.
pub(super) fn warn_of_dry_faces(mesh: &Mesh, pattern: &Pattern, remarks: &mut Remarks) {
    let (loads, is_wet) = (&pattern.loads, pattern.inner.iter().any(InnerLoad::needs_crack));
    if is_wet
        || mesh.fronts.is_empty()
        || !loads.iter().any(|load| matches!(load.action, Action::Pressure(_)))
    {
        return;
    }
    let mut on_faces: BTreeSet<_> = mesh.facing_nodes().into_iter().flat_map(|pair| pair.0).collect();
    on_faces.extend(mesh.fronts.iter().flat_map(|front| &front.face_nodes));

    let presses_on_mouth = |load: &&Load| {
        let Action::Pressure(pressure) = &load.action else { return false };
        mesh.set(&load.set).iter().any(|&node| {
            on_faces.contains(&node) && pressure.at(mesh.nodes[node]).is_ok_and(|value| value > 0.0)
        })
    };
    if let Some(load) = loads.iter().find(presses_on_mouth) {
        remarks.warnings.push(format!(
            "a crack opens on {}, which carries a pressure, but its faces are left dry; if a fluid can enter it, K and J are too low and the life too long: add \"crack\" to its `on`",
            load.set
        ));
    }
}
