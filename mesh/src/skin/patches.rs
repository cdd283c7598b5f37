//! Grouping facets into the faces of a part.

use super::facets::{SMOOTH_TURN, Seam, Skin};
use std::collections::{BTreeMap, BTreeSet};

/// Flat facets lie in one plane if they turn by less than this, in radians. Files round their coordinates.
const COPLANAR: f64 = 0.005;
/// A surface of a geometry is cut only where it turns by more than this, 60°, as a merged STL file does.
const CAD_CREASE: f64 = 1.05;
/// A vertex with this many facets round it may be only the centre of a brick's face, and says nothing of the shape.
const IN_CROSSED_FACE: u32 = 4;

/// What is known about the faces of a mesh.
#[derive(Clone, Debug, Default)]
pub struct Division {
    /// Sets whose borders no face crosses. Faces are numbered in their order.
    pub sets: Vec<String>,
    /// Whether each of those is one surface of a geometry, and so a face as it is.
    pub is_cad: bool,
}

/// A face of a part: a surface of its geometry, or else a smooth piece of its outside.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Patch {
    /// Its places among the skin's facets, rising.
    pub facets: Vec<usize>,
    /// Its nodes, sorted.
    pub nodes: Vec<usize>,
    /// Those of them that other patches have too.
    pub border: Vec<usize>,
    /// Its area, or its length in a plane mesh.
    pub area: f64,
}

impl Skin<'_> {
    /// The faces of the part. A smooth patch ends at a crease, and where a plane runs into a curved face.
    pub fn patches(&self, division: &Division) -> Vec<Patch> {
        let labels = self.labels(&division.sets);
        let is_within_set = |seam: &Seam| labels[seam.facets[0]] == labels[seam.facets[1]];
        let planes = self.groups(|seam| is_within_set(seam) && self.is_coplanar(seam));
        let is_face = self.planes_that_are_faces(&planes);

        let groups = self.groups(|seam| {
            let [one, other] = seam.facets.map(|facet| planes[facet]);
            if !is_within_set(seam) {
                false
            } else if division.is_cad && !labels[seam.facets[0]].is_empty() {
                seam.turn.abs() < CAD_CREASE
            } else {
                one == other || !(seam.is_crease() || is_face[one] || is_face[other])
            }
        });

        let mut members: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for (facet, &group) in groups.iter().enumerate() {
            let first_set = labels[facet].first().copied().unwrap_or(usize::MAX);
            members.entry((first_set, group)).or_default().push(facet);
        }
        let on_border = self.borders(&groups);
        members.into_values().map(|facets| self.patch(facets, &on_border)).collect()
    }

    /// The seams at which the material wraps round a sharp groove, so that the elastic stress has no limit.
    pub fn re_entrant_seams(&self) -> impl Iterator<Item = &Seam> {
        let planes = self.groups(|seam| self.is_coplanar(seam));
        let is_face = self.planes_that_are_faces(&planes);
        self.seams.iter().filter(move |seam| {
            let joins_planes = seam.facets.iter().all(|&facet| is_face[planes[facet]]);
            -seam.turn > if joins_planes { SMOOTH_TURN } else { seam.smooth_turn }
        })
    }

    fn patch(&self, facets: Vec<usize>, on_border: &[bool]) -> Patch {
        let nodes: BTreeSet<_> =
            facets.iter().flat_map(|&facet| &self.facets[facet].nodes).copied().collect();
        Patch {
            area: facets.iter().map(|&facet| self.facets[facet].area).sum(),
            border: nodes.iter().copied().filter(|&node| on_border[node]).collect(),
            nodes: nodes.into_iter().collect(),
            facets,
        }
    }

    /// For each facet, the places among `sets` of those that hold it.
    fn labels(&self, sets: &[String]) -> Vec<Vec<usize>> {
        let mut of_node = vec![Vec::new(); self.mesh.nodes.len()];
        for (index, name) in sets.iter().enumerate() {
            for &node in self.mesh.set(name) {
                of_node[node].push(index);
            }
        }

        let mut labels = Vec::new();
        for facet in &self.facets {
            let holds_facet = |set: &usize| facet.nodes.iter().all(|&node| of_node[node].contains(set));
            labels.push(of_node[facet.nodes[0]].iter().copied().filter(holds_facet).collect());
        }
        labels
    }

    fn is_coplanar(&self, seam: &Seam) -> bool {
        seam.turn.abs() < COPLANAR && seam.facets.iter().all(|&facet| self.facets[facet].is_flat)
    }

    /// For each facet, the first of those that it is joined to by the seams that pass a test.
    fn groups(&self, joins: impl Fn(&Seam) -> bool) -> Vec<usize> {
        let mut neighbours = vec![Vec::new(); self.facets.len()];
        for seam in self.seams.iter().filter(|seam| joins(seam)) {
            neighbours[seam.facets[0]].push(seam.facets[1]);
            neighbours[seam.facets[1]].push(seam.facets[0]);
        }

        let mut groups = vec![None; self.facets.len()];
        for first in 0..self.facets.len() {
            let mut open = vec![first];
            while let Some(facet) = open.pop() {
                if groups[facet].is_none() {
                    groups[facet] = Some(first);
                    open.extend(&neighbours[facet]);
                }
            }
        }
        groups.into_iter().flatten().collect()
    }

    /// Marks the nodes between groups.
    fn borders(&self, groups: &[usize]) -> Vec<bool> {
        let mut on_border = vec![false; self.mesh.nodes.len()];
        for seam in self.seams.iter().filter(|seam| groups[seam.facets[0]] != groups[seam.facets[1]]) {
            for &node in &seam.nodes {
                on_border[node] = true;
            }
        }
        on_border
    }

    /// For each group of facets in one plane, whether it is a face of the part, and not a piece of a curved face that
    /// is drawn with flat cells. It is if it has a vertex inside it, or if it runs on only into curved facets.
    fn planes_that_are_faces(&self, planes: &[usize]) -> Vec<bool> {
        let corners = self.mesh.shape.dimension();
        let on_border = self.borders(planes);
        let mut facets_at = vec![0_u32; self.mesh.nodes.len()];
        self.facets.iter().flat_map(|facet| &facet.nodes[..corners]).for_each(|&node| facets_at[node] += 1);
        let is_vertex = |node: usize| !on_border[node] && facets_at[node] != IN_CROSSED_FACE;

        let (mut has_vertex, mut counts) = (vec![false; planes.len()], vec![0; planes.len()]);
        for (facet, &plane) in self.facets.iter().zip(planes).filter(|(facet, _)| facet.is_flat) {
            has_vertex[plane] |= facet.nodes[..corners].iter().any(|&node| is_vertex(node));
            counts[plane] += 1;
        }

        let mut runs_into_flat = vec![false; planes.len()];
        for seam in self.seams.iter().filter(|seam| !seam.is_crease()) {
            let [one, other] = seam.facets;
            if planes[one] != planes[other] {
                runs_into_flat[planes[one]] |= self.facets[other].is_flat;
                runs_into_flat[planes[other]] |= self.facets[one].is_flat;
            }
        }

        // A lone flat triangle among curved ones is one whose edges were straightened.
        let fewest = corners - 1;
        (0..planes.len())
            .map(|plane| has_vertex[plane] || (counts[plane] >= fewest && !runs_into_flat[plane]))
            .collect()
    }
}
