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
        let task = |first: usize| {
            let (mut lengths, mut items, mut list) = (Vec::new(), Vec::new(), Vec::new());
            for vertex in first..count.min(first + GRAIN) {
                list.clear();
                fill(vertex, &mut list);
                list.sort_unstable();
                list.dedup();
                lengths.push(list.len());
                items.extend_from_slice(&list);
            }
            (lengths, items)
        };
        let (lengths, items): (Vec<_>, Vec<_>) = (0..count).into_par_iter().step_by(GRAIN).map(task).unzip();

        let mut starts = Vec::with_capacity(count + 1);
        starts.push(0);
        for (vertex, length) in lengths.iter().flatten().enumerate() {
            starts.push(starts[vertex] + length);
        }
        Self { starts, items: items.concat() }
    }

    /// For each node, the places in the connectivity at which it stands.
    pub fn incidence(mesh: &Mesh) -> Self {
        Self::places(&mesh.connectivity, mesh.nodes.len())
    }

    /// For each of so many nodes, the places in a list at which it stands.
    pub fn places(list: &[usize], count: usize) -> Self {
        let mut starts = vec![0; count + 1];
        for &node in list {
            starts[node + 1] += 1;
        }
        for node in 0..count {
            starts[node + 1] += starts[node];
        }

        let mut next = starts.clone();
        let mut items = vec![0; list.len()];
        for (place, &node) in list.iter().enumerate() {
            items[next[node]] = place as u32;
            next[node] += 1;
        }
        Self { starts, items }
    }

    /// For each of so many indices, the vertices that list it; and in step with those, the places at which they do.
    pub fn transposed(&self, count: usize) -> (Self, Vec<u32>) {
        let items: Vec<_> = self.items.iter().map(|&item| item as usize).collect();
        let Self { starts, items: places } = Self::places(&items, count);
        let owners: Vec<_> =
            (0..self.len()).flat_map(|vertex| self.of(vertex).iter().map(move |_| vertex as u32)).collect();
        (Self { starts, items: places.iter().map(|&place| owners[place as usize]).collect() }, places)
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
