//! From a file's groups to the sets of the quadratic mesh.

use super::Raw;
use crate::draft::edge;
use crate::{Face, Mesh};
use std::collections::HashMap;

impl Raw {
    /// Gives a mesh the sets, regions and surfaces of the groups. Its nodes from `given` on are new.
    pub(super) fn name(
        &self,
        mesh: &mut Mesh,
        cells_of: &[Vec<usize>],
        middles: &HashMap<[usize; 2], usize>,
        given: usize,
    ) {
        let mut added: Vec<Vec<(usize, usize)>> = vec![Vec::new(); given];
        middles
            .iter()
            .filter(|entry| *entry.1 >= given)
            .for_each(|(&[a, b], &middle)| added[a].push((b, middle)));
        for (name, group) in &self.groups {
            let mut cells: Vec<_> =
                group.elements.iter().flat_map(|&element| cells_of[element].iter().copied()).collect();
            let mut nodes = group.nodes.clone();
            nodes.sort_unstable();
            // A listed set gains the new nodes between its own, and elements gain those on their edges.
            let between = |nodes: &[usize]| -> Vec<usize> {
                let pairs = nodes.iter().flat_map(|&node| added.get(node).into_iter().flatten());
                pairs.filter(|pair| nodes.binary_search(&pair.0).is_ok()).map(|pair| pair.1).collect()
            };
            if !group.pointwise {
                nodes.extend(between(&nodes));
            }
            for &element in group.elements.iter().filter(|_| group.nodes.is_empty()) {
                let mut own = self.elements[element].nodes.clone();
                own.sort_unstable();
                nodes.extend(between(&own).into_iter().chain(own));
            }
            let face_of = |(element, corners): &(usize, Vec<usize>)| {
                let wanted: Vec<_> =
                    corners.iter().map(|&corner| self.elements[*element].nodes[corner]).collect();
                let mut faces = cells_of[*element]
                    .iter()
                    .flat_map(|&cell| (0..mesh.shape.corners()).map(move |side| Face { cell, side }));
                faces.find(|&face| {
                    mesh.face_nodes(face)[..mesh.shape.dimension()].iter().all(|node| wanted.contains(node))
                })
            };
            nodes.extend(
                group
                    .edges
                    .iter()
                    .filter_map(|&[a, b]| middles.get(&edge(a, b)))
                    .filter(|&&middle| middle >= given),
            );
            let faces: Vec<_> = group.faces.iter().filter_map(face_of).collect();
            nodes.extend(faces.iter().flat_map(|&face| mesh.face_nodes(face)));
            for list in [&mut cells, &mut nodes] {
                list.sort_unstable();
                list.dedup();
            }
            mesh.sets.insert(name.clone(), nodes);
            if !cells.is_empty() {
                mesh.regions.insert(name.clone(), cells);
            }
            if !faces.is_empty() {
                mesh.surfaces.insert(name.clone(), faces);
            }
        }
    }
}
