//! From a file's mesh to one of quadratic simplices.

use super::cells::Cells;
use super::converted::Converted;
use super::listing::{Kind, Raw};
use crate::files::ReadError;
use crate::{Mesh, MeshError, Shape};

/// A plane mesh may vary in z by this share of its size: the rounding of a file.
const FLATNESS: f64 = 1e-6;

/// What becomes of cells that their curved edges fold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Folds {
    /// The mesh is the user's.
    Refuse,
    /// The mesh was made for karb.
    Straighten,
}

impl Raw {
    /// Converts the elements of the highest dimension. The others only name nodes.
    pub fn finish(self, folds: Folds) -> Result<Mesh, ReadError> {
        Ok(self.convert(folds)?.mesh)
    }

    /// As [`Raw::finish`], for a file that goes on to put loads on its nodes and elements.
    pub fn convert(mut self, folds: Folds) -> Result<Converted, ReadError> {
        let shape = match self.dimension() {
            2 => Shape::Triangle6,
            3 => Shape::Tetrahedron10,
            _ => {
                return Err(ReadError::new(
                    "the file has no plane or solid elements",
                    "mesh the surfaces or volumes, and save them too",
                ));
            }
        };
        let welded = self.weld_collapsed();
        let mut cut = Cells::cut(&mut self)?;
        let cells = std::mem::take(&mut cut.cells);
        let mut connectivity = Vec::new();
        for cell in &cells {
            connectivity.extend(&cell.corners);
            for &[a, b] in shape.edges() {
                connectivity.push(cut.middle(&mut self, cell.corners[a], cell.corners[b]));
            }
        }

        let mut mesh = Mesh::new(shape, self.nodes, connectivity);
        let numbers = drop_unused(&mut mesh);
        if shape == Shape::Triangle6 {
            flatten(&mut mesh)?;
        }
        match folds {
            Folds::Straighten => mesh.unfold(),
            Folds::Refuse => mesh.notes.extend(describe_changes(&cut)),
        }
        if let Err(MeshError::Folded { cell, .. }) = mesh.check() {
            return Err(self.elements[cells[cell].element].folded());
        }

        let mut added = Vec::new();
        let mut children = vec![Vec::new(); mesh.nodes.len()];
        for mut new in cut.added {
            let Some(node) = numbers[new.node] else { continue };
            new.node = node;
            new.parents.retain(|&(parent, _)| numbers[parent].is_some());
            for (parent, _) in &mut new.parents {
                *parent = numbers[*parent].unwrap_or_default();
                children[*parent].push(added.len());
            }
            added.push(new);
        }
        let node_of = welded.iter().map(|&node| numbers[node]).collect();
        let mut converted =
            Converted { mesh, node_of, cells_of: cut.of_element, elements: self.elements, added, children };
        converted.name(&self.groups);
        Ok(converted)
    }

    /// Joins the nodes of each side of a quadrilateral that is collapsed onto a crack tip. Returns the node that
    /// stands for each.
    fn weld_collapsed(&mut self) -> Vec<usize> {
        fn first(joined: &[usize], mut node: usize) -> usize {
            while joined[node] != node {
                node = joined[node];
            }
            node
        }

        let mut joined: Vec<_> = (0..self.nodes.len()).collect();
        for element in self.elements.iter().filter(|element| element.kind == Kind::Quadrilateral) {
            for (side, ends) in element.kind.edges().iter().enumerate() {
                let [start, end] = ends.map(|end| element.nodes[end]);
                if self.nodes[start] != self.nodes[end] {
                    continue;
                }
                let middle =
                    element.nodes.get(4 + side).filter(|&&node| self.nodes[node] == self.nodes[start]);
                for &other in [&end].into_iter().chain(middle) {
                    let [a, b] = [start, other].map(|node| first(&joined, node));
                    joined[a.max(b)] = a.min(b);
                }
            }
        }

        let welded: Vec<_> = (0..joined.len()).map(|node| first(&joined, node)).collect();
        for node in self.elements.iter_mut().flat_map(|element| &mut element.nodes) {
            *node = welded[*node];
        }
        welded
    }
}

/// Removes the nodes that belong to no cell, and returns the new number of each node.
fn drop_unused(mesh: &mut Mesh) -> Vec<Option<usize>> {
    let mut is_used = vec![false; mesh.nodes.len()];
    for &node in &mesh.connectivity {
        is_used[node] = true;
    }

    let mut numbers = vec![None; mesh.nodes.len()];
    for (node, at) in std::mem::take(&mut mesh.nodes).into_iter().enumerate() {
        if is_used[node] {
            numbers[node] = Some(mesh.nodes.len());
            mesh.nodes.push(at);
        }
    }
    mesh.connectivity = mesh.connectivity.iter().filter_map(|&node| numbers[node]).collect();
    numbers
}

/// Moves a plane mesh to z = 0.
fn flatten(mesh: &mut Mesh) -> Result<(), ReadError> {
    let [low, high] = mesh.bounds();
    if high.z - low.z > FLATNESS * low.distance(high) {
        return Err(ReadError::new(
            "the triangles do not lie in a plane of constant z",
            "mesh the volume, or draw a plane part in x and y",
        ));
    }
    for node in &mut mesh.nodes {
        node.z = 0.0;
    }
    Ok(())
}

/// What a user must know before comparing karb's results with another solver's on the same file.
fn describe_changes(cut: &Cells) -> Option<String> {
    let mut changes = Vec::new();
    if cut.raised > 0 {
        changes.push(format!("its linear elements ({}) are raised to quadratic", cut.raised));
    }
    if cut.halved > 0 {
        changes.push(format!("its quadrilaterals ({}) are each split into two triangles", cut.halved));
    }
    let effect = match (cut.raised, cut.halved) {
        (0, 0) => return None,
        (0, _) => "so results differ slightly from those of the file's own elements",
        _ => {
            "so results can differ by tens of per cent from those of the file's own elements, which are too stiff"
        }
    };
    Some(format!("the mesh was changed: {}, {effect}", changes.join(", and ")))
}
