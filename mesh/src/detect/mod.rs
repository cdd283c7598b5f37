//! Finding the cracks in a mesh.

mod chain;
mod facet;
mod frames;
mod quarter_points;
mod stretches;
mod survey;

pub use facet::Restraints;

use crate::{Face, Mesh};
use survey::Survey;

/// A crack whose faces end this close to another tip, as a share of their length, is an inner one.
const ENDS_IN_TIP: f64 = 0.01;

/// The faces of the surface that slide on a plane of symmetry.
pub(crate) fn sliding_faces(mesh: &Mesh, restraints: &Restraints) -> Vec<Face> {
    let facets = mesh.surface(|_| true).into_iter().zip(facet::all(mesh, restraints));
    facets.filter(|(_, facet)| facet.slides).map(|(face, _)| face).collect()
}

/// Finds every tip or front, moves the mid-side nodes next to it to the quarter points, and adds it to
/// `mesh.fronts`.
///
/// A crack is where two faces fold back on each other, or where a plane of symmetry gives way to a free face.
pub fn find_cracks(mesh: &mut Mesh, restraints: &Restraints) {
    let facets = facet::all(mesh, restraints);
    let mut chains = chain::find(mesh, &facets);
    // A stable order, whatever the numbering of the nodes.
    let start = |chain: &chain::Chain| mesh.nodes[chain.first_node()].to_array();
    chains.sort_by(|a, b| start(a).partial_cmp(&start(b)).unwrap_or(std::cmp::Ordering::Equal));

    for chain in &chains {
        let mut front = frames::front_along(mesh, chain, &facets);
        quarter_points::focus(mesh, &front);

        let surroundings = Survey::new(mesh, &front, chain.opening()).surroundings(&facets, restraints);
        let (origin, ahead) = (mesh.nodes[chain.first_node()], front.points[0].frame.x_axis);
        let far_end = origin - ahead * surroundings.length;
        let ends_in_tip = chains.iter().any(|other| {
            mesh.nodes[other.first_node()].distance(far_end) < ENDS_IN_TIP * surroundings.length
        });
        let length =
            if front.closed || ends_in_tip { 0.5 * surroundings.length } else { surroundings.length };

        front.extent = Some([length, surroundings.room]);
        front.near = surroundings.near;
        front.face_nodes = surroundings.face_nodes;
        front.swept = surroundings.swept;
        front.coarse = surroundings.coarse;
        mesh.fronts.push(front);
    }
}
