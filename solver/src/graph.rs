//! Lists of lists in one allocation, for the connections of a mesh.

use karb_mesh::Mesh;
use rayon::prelude::*;

/// Lists to a parallel task: enough to outweigh its cost.
const GRAIN: usize = 256;

/// For each vertex, a list of indices.
#[derive(Clone, Debug)]
pub(crate) struct Graph {
    pub starts: Vec<usize>,
    pub items: Vec<u32>,
}

impl Graph {
    /// Builds every list in parallel; each is then sorted and freed of repeats.
    pub fn build(count: usize, fill: impl Fn(usize, &mut Vec<u32>) + Sync) -> Self {
        let list = |scratch: &mut Vec<u32>, vertex| {
            scratch.clear();
            fill(vertex, scratch);
            scratch.sort_unstable();
            scratch.dedup();
            scratch.clone()
        };
        let lists: Vec<_> = (0..count).into_par_iter().with_min_len(GRAIN).map_init(Vec::new, list).collect();

        let mut starts = Vec::with_capacity(count + 1);
        starts.push(0);
        for (vertex, list) in lists.iter().enumerate() {
            starts.push(starts[vertex] + list.len());
        }
        Self { starts, items: lists.concat() }
    }

    /// For each node, the places in the connectivity at which it stands.
    pub fn incidence(mesh: &Mesh) -> Self {
        let mut starts = vec![0; mesh.nodes.len() + 1];
        for &node in &mesh.connectivity {
            starts[node + 1] += 1;
        }
        for node in 0..mesh.nodes.len() {
            starts[node + 1] += starts[node];
        }

        let mut next = starts.clone();
        let mut items = vec![0; mesh.connectivity.len()];
        for (place, &node) in mesh.connectivity.iter().enumerate() {
            items[next[node]] = place as u32;
            next[node] += 1;
        }
        Self { starts, items }
    }

    /// The lists of the first few vertices.
    pub fn first(&self, count: usize) -> Self {
        Self { starts: self.starts[..=count].to_vec(), items: self.items[..self.starts[count]].to_vec() }
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    pub fn of(&self, vertex: usize) -> &[u32] {
        &self.items[self.starts[vertex]..self.starts[vertex + 1]]
    }
}
