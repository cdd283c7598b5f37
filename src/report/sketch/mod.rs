//! Drawings of the meshed specimen and of its fields. A solid is seen along z, from its front face.

mod field;
mod specimen;
mod view;

use glam::{DVec2, DVec3};
use karb_analysis::stress::MeshedPart;
use karb_material::Tensor;
use karb_mesh::Mesh;
use karb_mesh::beam::{Portion, sets};
use serde::{Deserialize, Serialize};
use view::View;

/// The drawings of one solution, as SVG.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Sketches {
    pub specimen: String,
    pub stress: String,
    /// Empty if nothing has yielded.
    pub plastic_zone: String,
}

/// The six nodes of each triangle that faces the viewer, the furthest first.
fn visible(mesh: &Mesh) -> Vec<Vec<usize>> {
    if mesh.shape.dimension() == 2 {
        return mesh.cells().map(<[usize]>::to_vec).collect();
    }
    let faces_viewer = |nodes: &Vec<usize>| {
        mesh.shape.face_shape().area_vector(&mesh.positions(nodes), [1.0 / 3.0; 4]).normalize().z > 0.02
    };
    let mut faces: Vec<_> =
        mesh.surface(|_| true).into_iter().map(|face| mesh.face_nodes(face)).filter(faces_viewer).collect();
    faces.sort_by(|a, b| mesh.nodes[a[0]].z.total_cmp(&mesh.nodes[b[0]].z));
    faces
}

impl Sketches {
    /// Draws a solution from its nodal stresses and plastic strains.
    pub fn new(part: &MeshedPart, stress: &[Tensor], plastic: &[Tensor]) -> Self {
        let (mesh, faces) = (&part.problem.mesh, visible(&part.problem.mesh));
        let signs: &[f64] = if part.symmetry.portion == Portion::Whole { &[1.0] } else { &[1.0, -1.0] };
        let stresses: Vec<_> = stress.iter().map(Tensor::von_mises).collect();
        let [low, high] = mesh.bounds();
        let low = if signs.len() > 1 { low.with_x(-high.x) } else { low };
        let (centre, reach) = match (mesh.fronts.first(), mesh.set(sets::ROOT).first()) {
            (Some(front), _) => (
                mesh.nodes[front.points[front.points.len() - 1].node],
                0.25 * (high - low).truncate().min_element(),
            ),
            (None, Some(&root)) => (mesh.nodes[root], 0.12 * (high.y - low.y)),
            _ => (low.midpoint(high), 0.4 * (high - low).truncate().max_element()),
        };
        let half = DVec2::new(1.33, 1.0) * reach;
        let view = View { low: centre.truncate() - half, high: centre.truncate() + half };
        let placed = |nodes: &Vec<usize>, sign: f64| {
            nodes
                .iter()
                .map(|&node| (node, mesh.nodes[node] * DVec3::new(sign, 1.0, 1.0)))
                .collect::<Vec<_>>()
        };
        let in_view = |face: &field::Face| {
            let [from, to] = face.iter().fold([DVec3::INFINITY, DVec3::NEG_INFINITY], |[from, to], node| {
                [from.min(node.1), to.max(node.1)]
            });
            from.truncate().cmplt(view.high).all() && to.truncate().cmpgt(view.low).all()
        };
        let shown: Vec<_> = faces
            .iter()
            .flat_map(|nodes| signs.iter().map(|&sign| placed(nodes, sign)))
            .filter(in_view)
            .collect();

        // The stress at an elastic tip has no limit, so the scale ends at that of a close ring.
        let is_away =
            |at: DVec3| mesh.fronts.is_empty() || at.truncate().distance(centre.truncate()) > 0.12 * reach;
        let top = shown
            .iter()
            .flatten()
            .filter(|node| is_away(node.1))
            .map(|node| stresses[node.0])
            .fold(f64::MIN_POSITIVE, f64::max);
        let strains: Vec<_> = plastic.iter().map(Tensor::equivalent_strain).collect();
        let layered = mesh.shape.dimension() == 3;
        Self {
            specimen: specimen::draw(part, &faces),
            stress: field::stress(&view, &shown, &stresses, top, layered),
            plastic_zone: field::plastic_zone(&view, &shown, &strains, layered),
        }
    }
}
