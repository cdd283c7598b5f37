//! From a file's mesh to one of quadratic simplices.

use super::cells::{Cell, Cells};
use super::converted::Converted;
use super::listing::{Element, Raw};
use super::{changes, hollows};
use crate::buckets::Buckets;
use crate::files::ReadError;
use crate::{Face, Mesh, MeshError, Shape};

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
        let mut cut = Cells::cut(&self)?;
        let cells = std::mem::take(&mut cut.cells);
        let mut connectivity = Vec::with_capacity(cells.len() * shape.nodes());
        for cell in &cells {
            connectivity.extend(&cell.corners[..shape.corners()]);
            for &[a, b] in shape.edges() {
                connectivity.push(cut.middle(cell.corners[a], cell.corners[b]));
            }
        }

        let mut mesh = Mesh::new(shape, std::mem::take(&mut cut.nodes), connectivity);
        check_overlaps(&mesh, &cells, &self.elements)?;
        hollows::check(&mesh, &cells, &self.elements)?;
        let numbers = drop_unused(&mut mesh);
        if shape == Shape::Triangle6 {
            flatten(&mut mesh)?;
        }
        match folds {
            Folds::Straighten => mesh.unfold(),
            Folds::Refuse => mesh.notes.extend(changes::describe(&cut)),
        }
        mesh.warnings.extend(changes::warn(&cut));
        if let Err(MeshError::Folded { cell, .. }) = mesh.check() {
            return Err(self.elements[cells[cell].element].folded());
        }

        let Cells { mut added, of_element, mut centres, .. } = cut;
        added.retain(|new| numbers[new.node].is_some());
        for new in &mut added {
            new.parents.retain(|&(parent, _)| numbers[parent].is_some());
            for node in new.parents.iter_mut().map(|(parent, _)| parent).chain([&mut new.node]) {
                *node = numbers[*node].unwrap_or_default();
            }
        }
        centres.values_mut().for_each(|centre| *centre = numbers[*centre].unwrap_or_default());
        let children = Buckets::new(mesh.nodes.len(), |put| {
            for (place, new) in added.iter().enumerate() {
                new.parents.iter().for_each(|&(parent, _)| put(parent, place));
            }
        });

        let mut converted = Converted {
            mesh,
            node_of: welded.iter().map(|&node| numbers[node]).collect(),
            cells_of: of_element,
            element_of: cells.into_iter().map(|cell| cell.element).collect(),
            elements: self.elements,
            added,
            children,
            centres,
        };
        converted.name(&self.groups);
        Ok(converted)
    }
}

/// Two cells on one side of a face that they share are a fold.
fn check_overlaps(mesh: &Mesh, cells: &[Cell], elements: &[Element]) -> Result<(), ReadError> {
    // Seen from its two sides, a face runs opposite ways round.
    let is_ascending = |face: Face| {
        let corner = |place: usize| cells[face.cell].corners[mesh.shape.faces()[face.side][place]];
        let rises = |from: usize, to: usize| corner(from) < corner(to);
        rises(0, 1) ^ (mesh.shape.dimension() == 3 && rises(1, 2) ^ rises(0, 2))
    };
    let mut first = None;
    mesh.visit_faces(
        |_| true,
        |faces| {
            for (place, &later) in faces.iter().enumerate().take(3) {
                if let Some(earlier) =
                    faces[..place].iter().find(|&&own| is_ascending(own) == is_ascending(later))
                {
                    let pair = [later.cell, earlier.cell];
                    first = Some(first.map_or(pair, |known| pair.min(known)));
                }
            }
        },
    );
    let Some([later, earlier]) = first.map(|pair| pair.map(|cell| &cells[cell])) else { return Ok(()) };

    let block: Vec<_> =
        cells.iter().filter(|cell| elements[cell.element].block == elements[earlier.element].block).collect();
    let alike = block.iter().filter(|cell| cell.is_turned == earlier.is_turned).count();
    let culprit = if 2 * alike < block.len() { earlier } else { later };
    Err(elements[culprit.element].folded())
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
    for node in &mut mesh.connectivity {
        *node = numbers[*node].unwrap_or_default();
    }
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
