//! From a plate and its cracks to a checked mesh with named sets.

use super::drawing::Drawing;
use super::layout::Layout;
use super::sizes::SizeField;
use super::slits::open_slits;
use super::{CrackPath, Plate};
use crate::draft::{Draft, Node, edge};
use crate::outline::encloses;
use crate::{Face, Mesh, MeshError, Sizing, frontal, gmsh};

impl Plate {
    /// A checked mesh with the cracks open, and a rosette at each tip. If one fails, finer ones are tried.
    /// Its fronts are left to [`crate::find_cracks`], which needs to know the supports.
    pub fn mesh(&self, cracks: &[CrackPath], sizing: Sizing) -> Result<Mesh, MeshError> {
        self.mesh_finely(cracks, sizing, f64::INFINITY)
    }

    /// A mesh of the uncracked plate, with the same boundary as [`Self::mesh`] gives, that needs no Gmsh. It is for naming
    /// the sides.
    pub fn mesh_quickly(&self, sizing: Sizing) -> Result<Mesh, MeshError> {
        let mut drawing = Drawing::new(self, &[]);
        drawing.is_hurried = true;
        sizing.first_sound(|sizing| fill(self, &drawing, sizing, &SizeField::new(self, &drawing, sizing)))
    }

    /// As [`Self::mesh`], with each tip meshed as if something lay no further from it than a distance.
    pub fn mesh_finely(
        &self,
        cracks: &[CrackPath],
        sizing: Sizing,
        distance: f64,
    ) -> Result<Mesh, MeshError> {
        let mut drawing = Drawing::new(self, cracks);
        drawing.most_room = distance;
        drawing.is_hurried = !cracks.is_empty();
        sizing.first_sound(|sizing| fill(self, &drawing, sizing, &SizeField::new(self, &drawing, sizing)))
    }
}

pub(super) fn fill(
    plate: &Plate,
    drawing: &Drawing,
    sizing: Sizing,
    sizes: &SizeField,
) -> Result<Mesh, MeshError> {
    let size = |at| sizes.at(at);
    let mut layout = Layout::new(plate, drawing, sizing, &size);

    let mut triangles = std::mem::take(&mut layout.triangles);
    let triangulate =
        if drawing.is_hurried && !sizing.is_retry() { frontal::triangulate } else { gmsh::triangulate };
    triangles.extend(triangulate(&mut layout.sketch.points, &layout.loops, &layout.inlay, &size)?);
    let origins = open_slits(&mut triangles, &layout.slits, layout.sketch.points.len());

    let mut mesh = with_mid_side_nodes(&triangles, &layout, &origins);
    let free_edges = layout.boundary_sets.len() + 2 * layout.slits.len();
    if mesh.surface(|_| true).len() != free_edges {
        return Err(MeshError::Gmsh("follow the crack"));
    }

    name_edges(&mut mesh, &layout, &origins);
    name_points(&mut mesh, plate, drawing);
    name_regions(&mut mesh, plate);
    for nodes in mesh.sets.values_mut() {
        nodes.sort_unstable();
        nodes.dedup();
    }

    mesh.unfold();
    mesh.check()?;
    Ok(mesh)
}

/// `origins` gives the point of the layout that each corner stands on.
fn with_mid_side_nodes(triangles: &[[usize; 3]], layout: &Layout, origins: &[usize]) -> Mesh {
    let sketch = &layout.sketch;
    let corners = origins.iter().map(|&origin| Node::far(sketch.points[origin].extend(0.0))).collect();
    let middle = |[from, to]: [usize; 2], [a, b]: [Node; 2]| match sketch
        .curved
        .get(&edge(origins[from], origins[to]))
    {
        Some(on_curve) => Node::far(on_curve.extend(0.0)),
        None => Node::between(a, b),
    };
    Draft::raise(corners, triangles, middle).finish()
}

/// Puts the nodes of each edge on a side or an inner line into the sets of that.
fn name_edges(mesh: &mut Mesh, layout: &Layout, origins: &[usize]) {
    for cell in 0..mesh.cell_count() {
        for side in 0..3 {
            let nodes = mesh.face_nodes(Face { cell, side });
            let ends = edge(origins[nodes[0]], origins[nodes[1]]);
            let Some(&names) = layout.boundary_sets.get(&ends).or(layout.line_sets.get(&ends)) else {
                continue;
            };
            for name in names {
                mesh.sets.entry(name.clone()).or_default().extend(&nodes);
            }
        }
    }
}

fn name_points(mesh: &mut Mesh, plate: &Plate, drawing: &Drawing) {
    for ((_, name), &vertex) in plate.points.iter().zip(&drawing.points) {
        let node = mesh.nearest(drawing.vertices[vertex].extend(0.0));
        mesh.sets.entry(name.clone()).or_default().push(node);
    }
}

fn name_regions(mesh: &mut Mesh, plate: &Plate) {
    for region in &plate.regions {
        let is_inside = |&cell: &usize| encloses(&region.outline, mesh.centre(cell).truncate());
        let cells: Vec<_> = (0..mesh.cell_count()).filter(is_inside).collect();
        if region.is_set {
            let nodes = cells.iter().flat_map(|&cell| mesh.cell(cell)).copied().collect();
            mesh.sets.insert(region.name.clone(), nodes);
        }
        mesh.regions.insert(region.name.clone(), cells);
    }
}
