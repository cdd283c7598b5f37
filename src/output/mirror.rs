//! The whole of a mesh of which a half or a quarter was solved.

use glam::DVec3;
use karb_analysis::job::Mirror;
use karb_material::Tensor;
use karb_mesh::Mesh;

/// A mesh with its images.
pub(super) struct Mirrored {
    pub mesh: Mesh,
    /// For each node: the one that it is an image of, and the sign that each axis has taken on the way.
    sources: Vec<(usize, DVec3)>,
}

impl Mirrored {
    /// A node in a plane is shared with its image if `is_joined` there, given the node and the plane's axis. The faces of a
    /// crack are not.
    pub fn new(portion: &Mesh, mirrors: &[Mirror], is_joined: impl Fn(usize, usize) -> bool) -> Self {
        let (mut nodes, mut connectivity) = (portion.nodes.clone(), portion.connectivity.clone());
        let mut sources: Vec<_> = (0..nodes.len()).map(|node| (node, DVec3::ONE)).collect();
        // An image is turned inside out.
        let order = portion.shape.reversed();
        for mirror in mirrors {
            let mut images = Vec::new();
            for node in 0..nodes.len() {
                let (source, signs) = sources[node];
                if mirror.holds(nodes[node]) && is_joined(source, mirror.axis) {
                    images.push(node);
                } else {
                    images.push(nodes.len());
                    nodes.push(mirror.reflect(nodes[node]));
                    sources.push((source, mirror.flip(signs)));
                }
            }
            let cells = connectivity.chunks(order.len());
            let turned: Vec<_> =
                cells.flat_map(|cell| order.iter().map(|&local| images[cell[local]])).collect();
            connectivity.extend(turned);
        }
        Self { mesh: Mesh::new(portion.shape, nodes, connectivity), sources }
    }

    pub fn scalars(&self, values: &[f64]) -> Vec<f64> {
        self.sources.iter().map(|&(node, _)| values[node]).collect()
    }

    pub fn vectors(&self, values: &[DVec3]) -> Vec<DVec3> {
        self.sources.iter().map(|&(node, signs)| values[node] * signs).collect()
    }

    pub fn tensors(&self, values: &[Tensor]) -> Vec<Tensor> {
        self.sources.iter().map(|&(node, signs)| values[node].reflected(signs)).collect()
    }
}
