//! The places where the elastic stress has no limit, so that it rises with every refinement of the mesh.

use glam::DVec3;
use karb_mesh::skin::{Facet, Seam, Skin};
use karb_solver::{Problem, State};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::f64::consts::FRAC_PI_2;

/// A face slides if it is held along one axis only, and its normal is along that at a cosine above this.
const ACROSS: f64 = 0.999;
/// A force on a point counts if, spread over the section of a cell, it is more than this share of the stress there.
/// A point that only keeps the part from drifting carries far less.
const CARRIES: f64 = 0.02;
/// Under a smooth traction, no node of a face carries this many times more than its most loaded other node.
const UNEVEN: f64 = 6.0;

/// Why the stress at a place has no limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Singularity {
    /// A load or a support acts on a point, or on a line of a solid.
    PointLoad,
    /// The material wraps round an edge that has no radius.
    ReEntrantEdge,
    /// A support ends there.
    ClampedEdge,
    /// Two materials of different stiffness meet at the surface.
    MaterialEdge,
}

/// The singular places of a solved problem.
pub(super) struct Singularities<'a> {
    problem: &'a Problem,
    state: &'a State,
    skin: Skin<'a>,
    on_re_entrant_edges: BTreeSet<usize>,
    /// The nodes that others follow. A load on a rigid link lies on them, though it is spread.
    leaders: BTreeSet<usize>,
}

impl<'a> Singularities<'a> {
    pub fn new(problem: &'a Problem, state: &'a State) -> Self {
        let skin = Skin::of(&problem.mesh);
        let on_re_entrant_edges = skin.re_entrant_seams().flat_map(|seam| &seam.nodes).copied().collect();
        let leaders = problem.constraints.iter().flat_map(|constraint| &constraint.leaders);
        let leaders = leaders.map(|leader| leader.0 / problem.mesh.shape.dimension()).collect();
        Self { problem, state, skin, on_re_entrant_edges, leaders }
    }

    /// What is singular in the cells round a node at which the von Mises stress is `stress`.
    pub fn next_to(&self, node: usize, stress: f64) -> Option<Singularity> {
        let mesh = &self.problem.mesh;
        let near: BTreeSet<_> = self.cells_at(node).flat_map(|cell| mesh.cell(cell)).copied().collect();
        let mut seams =
            self.skin.seams.iter().filter(|seam| seam.nodes.iter().any(|node| near.contains(node)));

        if near.iter().any(|&node| self.is_lone(node) && self.bearing_stress(node) > CARRIES * stress) {
            Some(Singularity::PointLoad)
        } else if !near.is_disjoint(&self.on_re_entrant_edges) {
            Some(Singularity::ReEntrantEdge)
        } else if seams.clone().any(|seam| self.ends_support(seam)) {
            Some(Singularity::ClampedEdge)
        } else if seams.any(|seam| self.joins_materials(seam)) {
            Some(Singularity::MaterialEdge)
        } else {
            None
        }
    }

    fn cells_at(&self, node: usize) -> impl Iterator<Item = usize> {
        let mesh = &self.problem.mesh;
        (0..mesh.cell_count()).filter(move |&cell| mesh.cell(cell).contains(&node))
    }

    /// Whether a node is held or loaded in a way that no whole face or cell round it is.
    fn is_lone(&self, node: usize) -> bool {
        let Problem { mesh, fixed, loads, ties, .. } = self.problem;
        let is_spread = |acts_on: &dyn Fn(&[usize]) -> bool| {
            let mut faces = self.skin.facets.iter().filter(|facet| facet.nodes.contains(&node));
            faces.any(|facet| acts_on(&facet.nodes))
                || self.cells_at(node).any(|cell| acts_on(mesh.cell(cell)))
        };

        let is_held_alone =
            |axis: usize| fixed[node][axis] && !is_spread(&|nodes| nodes.iter().all(|&own| fixed[own][axis]));
        let is_tied_alone = |terms: &[(usize, DVec3)]| {
            let is_tied = |node: usize| terms.iter().any(|term| term.0 == node);
            is_tied(node) && !is_spread(&|nodes| nodes.iter().all(|&own| is_tied(own)))
        };
        let is_loaded_alone = |forces: &[DVec3]| {
            let is_loaded_evenly = |nodes: &[usize]| {
                // An even traction puts nothing on the corners of a triangle, so the mid-side nodes tell.
                let corners = if nodes.len() == mesh.shape.nodes() {
                    mesh.shape.corners()
                } else {
                    mesh.shape.dimension()
                };
                let others = nodes.iter().filter(|&&own| own != node).map(|&own| forces[own].length());
                nodes[corners..].iter().all(|&own| forces[own] != DVec3::ZERO)
                    && forces[node].length() <= UNEVEN * others.fold(0.0, f64::max)
            };
            forces[node] != DVec3::ZERO && !is_spread(&is_loaded_evenly)
        };

        (0..mesh.shape.dimension()).any(is_held_alone)
            || ties.iter().any(|tie| !tie.one_way && is_tied_alone(&tie.terms))
            || (!self.leaders.contains(&node) && loads.iter().any(|load| is_loaded_alone(&load.forces)))
    }

    /// The force from outside on a node, over the section of a cell there. What a face of symmetry or a clamp that
    /// holds the node takes is left out.
    fn bearing_stress(&self, node: usize) -> f64 {
        let (mesh, shape) = (&self.problem.mesh, self.problem.mesh.shape);
        let (mut force, mut volume, mut count) = (DVec3::ZERO, 0.0, 0.0);
        for cell in self.cells_at(node) {
            let nodes = mesh.cell(cell);
            let local = nodes.iter().position(|&own| own == node).unwrap_or(0);
            for (point, state) in shape.stress_points().zip(&self.state.points[cell * shape.corners()..]) {
                let (gradients, jacobian) = shape.gradients(&mesh.positions(nodes), point.at);
                force += state.stress.matrix() * gradients[local] * (jacobian * point.weight);
                volume += jacobian * point.weight;
            }
            count += 1.0;
        }

        for facet in self.skin.facets.iter().filter(|facet| facet.nodes.contains(&node)) {
            force = DVec3::select(self.held_axes(facet).into(), DVec3::ZERO, force);
        }
        let dimension = shape.dimension() as f64;
        force.length() / (volume / count).powf((dimension - 1.0) / dimension)
    }

    fn held_axes(&self, facet: &Facet) -> [bool; 3] {
        let dimension = self.problem.mesh.shape.dimension();
        [0, 1, 2]
            .map(|axis| axis < dimension && facet.nodes.iter().all(|&node| self.problem.fixed[node][axis]))
    }

    /// Whether a support ends at a seam in a way that is singular. A sliding face is a plane of symmetry, and is so only
    /// if the other face makes a groove with its own mirror image.
    fn ends_support(&self, seam: &Seam) -> bool {
        let facets = seam.facets.map(|facet| &self.skin.facets[facet]);
        if self.held_axes(facets[0]) == self.held_axes(facets[1]) {
            return false;
        }
        let slides = |facet: &&Facet| {
            let held = self.held_axes(facet);
            held.contains(&true) && (0..3).all(|axis| !held[axis] || facet.normal[axis].abs() > ACROSS)
        };
        let groove_with_image = 2.0 * (FRAC_PI_2 - seam.turn);
        !facets.iter().any(slides) || groove_with_image > seam.smooth_turn
    }

    fn joins_materials(&self, seam: &Seam) -> bool {
        let Problem { materials, regions, .. } = self.problem;
        let [one, other] =
            seam.facets.map(|facet| materials[regions[self.skin.facets[facet].face.cell]].elasticity());
        one != other
    }
}
