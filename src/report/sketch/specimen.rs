//! The whole specimen, with the parts that symmetry spares the mesh.

use super::view::{MANY_FACES, View};
use glam::{DVec2, DVec3};
use karb_analysis::stress::MeshedPart;
use karb_mesh::Mesh;
use karb_mesh::beam::{Portion, sets};
use karb_solver::Problem;
use std::collections::{BTreeMap, BTreeSet};

/// The length of the longest arrow, and the distance between marks, in the drawing's units.
const ARROW: f64 = 100.0;
const SPACING: f64 = 50.0;

/// The outline, with the crack in red, the supports in green and the loads in blue. `faces` are those in view.
pub(super) fn draw(part: &MeshedPart, faces: &[Vec<usize>]) -> String {
    let (problem, mesh) = (&part.problem, &part.problem.mesh);
    // Each image is the mesh scaled by these signs about the origin.
    let (is_half, centre_line) = (part.symmetry.portion != Portion::Whole, part.symmetry.centre_line);
    let origin = DVec3::Y * centre_line.unwrap_or(0.0);
    let images: Vec<_> = [(1.0, 1.0), (-1.0, 1.0), (1.0, -1.0), (-1.0, -1.0)]
        .into_iter()
        .filter(|&(x, y)| (x > 0.0 || is_half) && (y > 0.0 || centre_line.is_some()))
        .map(|(x, y)| DVec3::new(x, y, 1.0))
        .collect();
    let placed = |at: DVec3, image: DVec3| origin + (at - origin) * image;
    let on_mirror =
        |at: DVec3| (is_half && at.x == 0.0) || centre_line.is_some_and(|y| at.y > y * (1.0 - 1e-9));
    let view = frame(images.iter().flat_map(|&image| mesh.bounds().map(|corner| placed(corner, image))));

    let twins = if mesh.fronts.is_empty() { Vec::new() } else { mesh.facing_nodes() };
    let cracked: BTreeSet<_> =
        twins.iter().flat_map(|pair| pair.0).chain(mesh.set(sets::CRACK_FACES).iter().copied()).collect();
    let edges = outline(faces);
    let [mut fill, mut outline, mut crack] = [const { String::new() }; 3];
    for &image in &images {
        let at = |node: usize| placed(mesh.nodes[node], image);
        let round = if image.x * image.y > 0.0 { [0, 3, 1, 4, 2, 5] } else { [5, 2, 4, 1, 3, 0] };
        fill.extend(
            faces
                .iter()
                .take(8 * MANY_FACES)
                .map(|nodes| view.path(&round.map(|local| at(nodes[local]))) + "z"),
        );
        for edge in &edges {
            if cracked.contains(&edge[1]) {
                crack += &view.path(&edge.map(at));
            } else if !on_mirror(mesh.nodes[edge[1]]) {
                outline += &view.path(&edge.map(at));
            }
        }
    }

    let everywhere = |marks: Vec<(DVec3, DVec3)>| {
        let image =
            |&image: &DVec3| marks.iter().map(move |&(at, vector)| (placed(at, image), vector * image));
        spread(&view, images.iter().flat_map(image))
    };
    let held =
        everywhere(supports(problem).filter(|&at| !on_mirror(at)).map(|at| (at, DVec3::ZERO)).collect());
    let held: String = held.iter().map(|(at, _)| format!("M{:.0} {:.0}l-13 22h26z", at.x, at.y)).collect();
    let stroked = |path: &str, colour: &str, width: u32| {
        format!("<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"/>")
    };
    let lines = [
        stroked(&outline, "#1c2430", 3),
        stroked(&crack, "#d62728", 6),
        stroked(&arrows(&everywhere(pushes(problem))), "#0072b2", 4),
    ]
    .concat();
    view.svg(
        &format!("<path d=\"{fill}\" fill=\"#e3e8ee\"/>{lines}<path d=\"{held}\" fill=\"#009e73\"/>"),
        "",
        26.0,
    )
}

/// A wide window on some points, with room for the arrows.
fn frame(points: impl Iterator<Item = DVec3>) -> View {
    let [low, high] =
        points.fold([DVec3::INFINITY, DVec3::NEG_INFINITY], |[low, high], at| [low.min(at), high.max(at)]);
    let (size, centre) = ((high - low).truncate(), low.midpoint(high).truncate());
    let width = size.x.max(2.2 * size.y);
    let half = 0.5 * DVec2::new(width, size.y) + 0.07 * width;
    View { low: centre - half, high: centre + half }
}

/// The edges that belong to one face only, each as its three nodes in order.
fn outline(faces: &[Vec<usize>]) -> Vec<[usize; 3]> {
    let mut edges = BTreeMap::new();
    for nodes in faces {
        for edge in [[0, 3, 1], [1, 4, 2], [2, 5, 0]].map(|side| side.map(|local| nodes[local])) {
            edges.entry(edge[1]).and_modify(|edge| *edge = None).or_insert(Some(edge));
        }
    }
    edges.into_values().flatten().collect()
}

fn supports(problem: &Problem) -> impl Iterator<Item = DVec3> {
    let tied = problem.ties.iter().flat_map(|tie| &tie.terms).map(|term| term.0);
    let fixed = (0..problem.fixed.len()).filter(|&node| problem.fixed[node][0] || problem.fixed[node][1]);
    fixed.chain(tied).map(|node| problem.mesh.nodes[node])
}

/// The first load from outside at many points: as a traction, the largest being 1, where it covers faces, and elsewhere by
/// its direction alone. Nodal forces would show the sizes of the elements instead.
fn pushes(problem: &Problem) -> Vec<(DVec3, DVec3)> {
    let acts =
        |load: &&karb_solver::Load| load.forces.iter().chain(&load.motion).any(|&own| own != DVec3::ZERO);
    let (mesh, load) = (&problem.mesh, problem.loads.iter().find(acts).unwrap_or(&problem.loads[0]));
    let middles = |nodes: &[usize]| nodes[mesh.shape.dimension()..].to_vec();
    let is_loaded = |node: usize| load.forces[node] != DVec3::ZERO;
    let mut faces = surface_near(mesh, is_loaded);
    faces.retain(|&face| middles(&mesh.face_nodes(face)).into_iter().all(is_loaded));
    let areas = problem.traction(&faces, |_, _| DVec3::X);
    let (mut pushes, mut covered) = (Vec::new(), BTreeSet::new());
    for nodes in faces.into_iter().map(|face| mesh.face_nodes(face)) {
        for (middle, ends) in middles(&nodes).into_iter().zip(mesh.shape.face_shape().edges()) {
            let [from, to] = ends.map(|end| mesh.nodes[nodes[end]]);
            let along = (0..16).map(|step| from.lerp(to, (f64::from(step) + 0.5) / 16.0));
            pushes.extend(along.map(|at| (at, load.forces[middle] / areas[middle].x)));
        }
        covered.extend(nodes);
    }
    let largest = pushes.iter().map(|push| push.1.length()).fold(f64::MIN_POSITIVE, f64::max);
    pushes.iter_mut().for_each(|push| push.1 /= largest);
    let single = (0..mesh.nodes.len()).filter(|node| !covered.contains(node));
    pushes.extend(single.filter_map(|node| {
        Some((mesh.nodes[node], (load.forces[node] + load.motion[node]).try_normalize()?))
    }));
    pushes
}

/// The faces of the surface in the cells that have a marked node.
fn surface_near(mesh: &Mesh, is_marked: impl Fn(usize) -> bool) -> Vec<karb_mesh::Face> {
    let mut near = vec![false; mesh.nodes.len()];
    mesh.cells()
        .filter(|nodes| nodes.iter().any(|&node| is_marked(node)))
        .flatten()
        .for_each(|&node| near[node] = true);
    mesh.surface(|node| near[node])
}

fn arrows(pushes: &[(DVec2, DVec2)]) -> String {
    let arrow = |&(from, push): &(DVec2, DVec2)| {
        let (to, back) = (from + push * ARROW, -16.0 * push.normalize());
        let [left, right] = [0.5, -0.5].map(|side| to + back + back.perp() * side);
        format!(
            "M{:.0} {:.0} {2:.0} {3:.0}M{4:.0} {5:.0} {2:.0} {3:.0} {6:.0} {7:.0}",
            from.x, from.y, to.x, to.y, left.x, left.y, right.x, right.y
        )
    };
    pushes.iter().filter(|push| push.1.length() > 0.15).map(arrow).collect()
}

/// The mean point and vector in each square of a coarse grid, in the drawing's units.
fn spread(view: &View, marks: impl Iterator<Item = (DVec3, DVec3)>) -> Vec<(DVec2, DVec2)> {
    let mut squares = BTreeMap::new();
    for (position, vector) in marks {
        let at = view.at(position);
        let (count, place, sum) =
            squares.entry((at / SPACING).as_ivec2().to_array()).or_insert((0.0, DVec2::ZERO, DVec2::ZERO));
        (*count, *place, *sum) = (*count + 1.0, *place + at, *sum + DVec2::new(vector.x, -vector.y));
    }
    squares.into_values().map(|(count, place, sum)| (place / count, sum / count)).collect()
}
