//! Nodal values from the stress points.

use karb_material::{PointState, Tensor};
use karb_mesh::Mesh;
use karb_solver::State;

/// A tensor at every node: extrapolated linearly in each cell, then averaged over the cells that meet there.
pub fn recover(mesh: &Mesh, state: &State, pick: impl Fn(&PointState) -> Tensor) -> Vec<Tensor> {
    let shape = mesh.shape;
    let weights: Vec<_> =
        (0..shape.nodes()).map(|node| shape.extrapolation(shape.node_position(node))).collect();

    let mut tensors = vec![Tensor::ZERO; mesh.nodes.len()];
    let mut cells_at = vec![0_u32; mesh.nodes.len()];
    for (nodes, points) in mesh.cells().zip(state.points.chunks_exact(shape.corners())) {
        for (&node, weights) in nodes.iter().zip(&weights) {
            for (point, &weight) in points.iter().zip(weights) {
                tensors[node] = tensors[node] + pick(point) * weight;
            }
            cells_at[node] += 1;
        }
    }

    for (sum, count) in tensors.iter_mut().zip(cells_at) {
        *sum = *sum * f64::from(count.max(1)).recip();
    }
    tensors
}
