//! Nodal values from the stress points.

use karb_material::{PointState, Tensor};
use karb_mesh::Mesh;
use karb_solver::State;

/// A tensor at every node: extrapolated linearly in each cell, then averaged over the cells that meet there.
pub fn recover(mesh: &Mesh, state: &State, pick: impl Fn(&PointState) -> Tensor) -> Vec<Tensor> {
    let shape = mesh.shape;
    let weights: Vec<_> =
        (0..shape.nodes()).map(|node| shape.extrapolation(shape.node_position(node))).collect();
    let mut sums = vec![(Tensor::ZERO, 0.0); mesh.nodes.len()];
    for (nodes, points) in mesh.cells().zip(state.points.chunks_exact(shape.corners())) {
        for (&node, weights) in nodes.iter().zip(&weights) {
            let (sum, count) = &mut sums[node];
            *sum = points.iter().zip(weights).fold(*sum, |sum, (point, &weight)| sum + pick(point) * weight);
            *count += 1.0;
        }
    }
    sums.into_iter().map(|(sum, count): (_, f64)| sum * count.max(1.0).recip()).collect()
}
