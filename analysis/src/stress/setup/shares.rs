//! How a total is shared among the nodes of a set, so that it is the same on any mesh.

use super::tractions;
use karb_mesh::Shape;
use karb_solver::Problem;

/// A node's share of a total.
pub(super) struct Share {
    pub node: usize,
    pub share: f64,
}

/// By the volume, the area or the length that the set covers; equal if it holds single points only.
/// Nodes of the set that lie on none of that are left out.
pub(super) fn of_set(problem: &Problem, set: &str) -> Vec<Share> {
    let mesh = &problem.mesh;
    let mut measures = vec![None; mesh.nodes.len()];
    let mut add = |node: usize, measure: f64| *measures[node].get_or_insert(0.0) += measure;
    let faces = mesh.faces_in_set(set);
    let depth = |shape: Shape, nodes: &[usize], at: [f64; 4]| {
        let place = nodes.iter().zip(shape.values(at)).map(|(&node, value)| mesh.nodes[node] * value).sum();
        problem.space.depth_at(place)
    };

    if let Some(cells) = mesh.cells_of_set(set) {
        for nodes in cells.iter().map(|&cell| mesh.cell(cell)) {
            for point in mesh.shape.stress_points() {
                let volume = mesh.shape.jacobian(&mesh.positions(nodes), point.at).determinant()
                    * point.weight
                    * depth(mesh.shape, nodes, point.at);
                for (&node, value) in nodes.iter().zip(mesh.shape.values(point.at)) {
                    add(node, volume * value);
                }
            }
        }
    } else if !faces.is_empty() {
        let areas = tractions::shares(problem, &faces);
        for node in faces.iter().flat_map(|&face| mesh.face_nodes(face)) {
            measures[node] = Some(areas[node]);
        }
    } else {
        let edges = mesh.edges_in_set(set);
        for edge in &edges {
            for point in Shape::Line3.face_points() {
                let length = Shape::Line3.jacobian(&mesh.positions(edge), point.at).x_axis.length()
                    * point.weight
                    * depth(Shape::Line3, edge, point.at);
                for (&node, value) in edge.iter().zip(Shape::Line3.values(point.at)) {
                    add(node, length * value);
                }
            }
        }
        if edges.is_empty() {
            for &node in mesh.set(set) {
                add(node, 1.0);
            }
        }
    }

    let total: f64 = measures.iter().flatten().sum();
    let share = |(node, measure): (usize, Option<f64>)| Some(Share { node, share: measure? / total });
    measures.into_iter().enumerate().filter_map(share).collect()
}
