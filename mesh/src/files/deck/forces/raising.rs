//! Finding the load that nodal forces stand for. The simplest that has exactly those forces is taken.

use super::density::{self, is_even};
use super::one_stress;
use super::simplex::{Facet, Simplex, connected};
use super::stress_fit::{Fit, Patch, uniform_along, with_slopes};
use super::surroundings::Surroundings;
use crate::files::deck::loading::Dof;
use crate::{Face, Shape};
use glam::DVec3;
use std::collections::{BTreeMap, BTreeSet};

/// A traction below this share of the largest is the rounding of the deck, and its face stays free.
const NEGLIGIBLE: f64 = 1e-5;

/// The forces on the converted mesh that mean what a deck's mean on its own.
pub(in crate::files::deck) fn raise(
    forces: &BTreeMap<Dof, f64>,
    surroundings: &Surroundings,
    notes: &mut Vec<String>,
) -> BTreeMap<Dof, f64> {
    let part = surroundings.part;
    if forces.is_empty() || part.added.iter().all(|added| added.parents.len() != 2) {
        return forces.clone();
    }
    let surface = part.mesh.surface(|_| true);
    let facets: Vec<_> = surface.iter().filter_map(|&face| Facet::new(part, face)).collect();
    let facets: Vec<_> = facets.iter().collect();
    let mut raising =
        Raising { surroundings, left: forces.clone(), raised: forces.clone(), is_uneven: false };
    let axes = 0..part.mesh.shape.dimension();

    for axis in axes.clone() {
        raising.spread_through_body(axis, &surface);
    }
    if facets.len() == surface.len() {
        raising.spread_as_one_stress(&facets);
    }
    for axis in axes {
        for patch in raising.loaded_patches(axis, &facets, forces) {
            raising.spread_as_traction(axis, &patch);
        }
        raising.spread(axis, &facets.iter().map(|facet| &facet.simplex).collect::<Vec<_>>());
        raising.spread_inside(axis);
    }

    let nodes =
        |forces: &BTreeMap<Dof, f64>| forces.keys().map(|dof| dof.node).collect::<BTreeSet<_>>().len();
    if raising.left.len() < forces.len() {
        notes.push(
            "*CLOAD on neighbouring nodes of linear elements is spread as the load that it stands for".into(),
        );
    }
    if raising.is_uneven {
        notes.push(
            "that load is uneven, so nodal forces do not fix it, nor the stress within an element of it; *DLOAD would"
                .into(),
        );
    }
    if !raising.left.is_empty() {
        notes.push(format!(
            "*CLOAD stays a point force at {} of its {} nodes; the stress under a point force depends on the mesh",
            nodes(&raising.left),
            nodes(forces)
        ));
    }
    raising.raised.retain(|_, force| *force != 0.0);
    raising.raised
}

struct Raising<'a> {
    surroundings: &'a Surroundings<'a>,
    /// The deck's forces that have not been spread.
    left: BTreeMap<Dof, f64>,
    raised: BTreeMap<Dof, f64>,
    /// Whether some load had to be taken as continuous, for want of a simpler one.
    is_uneven: bool,
}

impl<'a> Raising<'a> {
    fn is_left(&self, node: usize, axis: usize) -> bool {
        self.left.contains_key(&Dof { node, axis })
    }

    fn covers(&self, nodes: &[usize], axis: usize) -> bool {
        nodes.iter().all(|&node| self.is_left(node, axis))
    }

    /// Moves forces from their parents to the mid-side nodes of a simplex, for a load that is given at its corners.
    fn load(&mut self, simplex: &Simplex, axis: usize, load: impl Fn(usize) -> f64) {
        for (node, force) in simplex.middle_forces(load) {
            let Some(added) = self.surroundings.part.as_added(node) else { continue };
            if self.surroundings.held.contains(&Dof { node, axis }) {
                continue;
            }
            *self.raised.entry(Dof { node, axis }).or_default() += force;
            for &(parent, weight) in &added.parents {
                *self.raised.entry(Dof { node: parent, axis }).or_default() -= weight * force;
            }
        }
    }

    /// Spreads forces continuously over those of some simplices that have one at every corner.
    fn spread(&mut self, axis: usize, simplices: &[&Simplex]) {
        let loaded: Vec<_> =
            simplices.iter().copied().filter(|own| self.covers(&own.corners, axis)).collect();
        let density = density::recover(&loaded, |node| self.left[&Dof { node, axis }]);
        for simplex in &loaded {
            self.load(simplex, axis, |node| density[&node]);
        }
        self.is_uneven |= loaded.iter().any(|simplex| !is_even(simplex, &density));
        for &node in density.keys() {
            self.left.remove(&Dof { node, axis });
        }
    }

    /// Forces on whole cells inside the part are a weight, or the like.
    fn spread_through_body(&mut self, axis: usize, surface: &[Face]) {
        let part = self.surroundings.part;
        let mut is_surrounded = vec![true; part.mesh.nodes.len()];
        for node in surface.iter().flat_map(|&face| part.mesh.face_nodes(face)) {
            is_surrounded[node] = false;
        }
        let mut cells = Vec::new();
        for nodes in part.mesh.cells() {
            let corners = &nodes[..part.mesh.shape.corners()];
            if self.covers(corners, axis) {
                cells.extend(Simplex::new(part, part.mesh.shape, nodes));
            } else {
                corners.iter().for_each(|&node| is_surrounded[node] = false);
            }
        }

        if cells.iter().flat_map(|cell| &cell.corners).any(|&node| is_surrounded[node]) {
            self.spread(axis, &cells.iter().collect::<Vec<_>>());
        }
    }

    /// Tries one simple stress for the whole surface, loaded or free. Every patch test is of this kind.
    fn spread_as_one_stress(&mut self, surface: &[&Facet]) {
        let Surroundings { part, pressures, .. } = *self.surroundings;
        let dimension = part.mesh.shape.dimension();
        let axes: Vec<_> = (0..dimension).collect();
        let pressure_on = |facet: &Facet| -facet.normal * pressures.get(&facet.face).copied().unwrap_or(0.0);

        let interfaces = one_stress::interfaces(self.surroundings);
        let facets: Vec<_> = surface.iter().copied().chain(&interfaces).collect();
        let mut patch = self.patch(&facets, &axes);
        for facet in &facets {
            for &node in &facet.simplex.corners {
                for &axis in &axes {
                    if let Some(force) = patch.forces.get_mut(&Dof { node, axis }) {
                        *force += pressure_on(facet)[axis] * facet.simplex.share();
                    }
                }
            }
        }

        if let Some(fit) = one_stress::fit(&patch, self.surroundings) {
            self.load_patch(&patch, &axes, |facet, node| {
                patch.traction(&fit, facet, node) - pressure_on(facet)
            });
        }
    }

    /// The connected stretches of surface that may carry the forces along an axis. A stretch takes in the nodes
    /// beside it where a deck has reason to give no force: at a support, or where the traction changes sign.
    fn loaded_patches<'f>(
        &self,
        axis: usize,
        facets: &[&'f Facet],
        given: &BTreeMap<Dof, f64>,
    ) -> Vec<Vec<&'f Facet>> {
        let mut beside: BTreeMap<usize, Vec<f64>> = BTreeMap::new();
        for facet in facets {
            for &node in &facet.simplex.corners {
                let Some(&force) = self.left.get(&Dof { node, axis }) else { continue };
                for &other in &facet.simplex.corners {
                    beside.entry(other).or_default().push(force);
                }
            }
        }
        let may_carry = |node: &usize| {
            let Some(forces) = beside.get(node) else { return false };
            (0..3).any(|axis| given.contains_key(&Dof { node: *node, axis }))
                || self.surroundings.held.contains(&Dof { node: *node, axis })
                || (forces.iter().any(|&force| force > 0.0) && forces.iter().any(|&force| force < 0.0))
        };
        let mut chosen = facets.to_vec();
        chosen.retain(|facet| facet.simplex.corners.iter().all(may_carry));
        connected(&chosen)
    }

    /// Tries a uniform and a linear stress on a stretch of surface, without and with its unloaded nodes.
    fn spread_as_traction(&mut self, axis: usize, stretch: &[&Facet]) {
        let dimension = self.surroundings.part.mesh.shape.dimension();
        let mut loaded = stretch.to_vec();
        loaded.retain(|facet| self.covers(&facet.simplex.corners, axis));
        let (narrow, wide) = (self.patch(&loaded, &[axis]), self.patch(stretch, &[axis]));

        let uniform = uniform_along(dimension, axis);
        for terms in [uniform.clone(), with_slopes(dimension, &uniform)] {
            for patch in [&narrow, &wide] {
                if let Some(fit @ Fit { is_confirmed: true, .. }) = patch.fit(terms.clone()) {
                    self.load_patch(patch, &[axis], |facet, node| patch.traction(&fit, facet, node));
                    return;
                }
            }
        }
    }

    /// Forces that cover no face of the surface may cover faces inside a solid, or edges.
    fn spread_inside(&mut self, axis: usize) {
        let part = self.surroundings.part;
        if part.mesh.shape == Shape::Tetrahedron10 {
            let mut faces = BTreeMap::new();
            for cell in 0..part.mesh.cell_count() {
                for side in 0..part.mesh.shape.corners() {
                    let nodes = part.mesh.face_nodes(Face { cell, side });
                    if self.covers(&nodes[..3], axis) {
                        let key: BTreeSet<_> = nodes[..3].iter().copied().collect();
                        faces.insert(key, Simplex::new(part, Shape::Triangle6, &nodes));
                    }
                }
            }
            self.spread(axis, &faces.values().flatten().collect::<Vec<_>>());
        }

        let mut edges = Vec::new();
        for added in &part.added {
            if let [(start, _), (end, _)] = added.parents[..]
                && self.covers(&[start, end], axis)
            {
                edges.extend(Simplex::new(part, Shape::Line3, &[start, end, added.node]));
            }
        }
        self.spread(axis, &edges.iter().collect::<Vec<_>>());
    }

    /// Some facets, with the forces that are left at their free corners along some axes.
    fn patch<'f>(&self, facets: &'f [&'f Facet], axes: &[usize]) -> Patch<'f>
    where
        'a: 'f,
    {
        let Surroundings { part, held, material_of, .. } = *self.surroundings;
        let mut forces = BTreeMap::new();
        for &node in facets.iter().flat_map(|facet| &facet.simplex.corners) {
            for dof in axes.iter().map(|&axis| Dof { node, axis }).filter(|dof| !held.contains(dof)) {
                forces.insert(dof, self.left.get(&dof).copied().unwrap_or(0.0));
            }
        }
        Patch { mesh: &part.mesh, material_of, facets, forces }
    }

    /// Takes a traction as the meaning of a patch's forces.
    fn load_patch(&mut self, patch: &Patch, axes: &[usize], traction: impl Fn(&Facet, usize) -> DVec3) {
        let size = |facet: &Facet, axis: usize| {
            facet.simplex.corners.iter().map(|&node| traction(facet, node)[axis].abs()).fold(0.0, f64::max)
        };
        let sizes = patch.facets.iter().flat_map(|facet| axes.iter().map(|&axis| size(facet, axis)));
        let largest = sizes.fold(0.0, f64::max);

        for facet in patch.facets {
            for &axis in axes {
                if size(facet, axis) > NEGLIGIBLE * largest {
                    self.load(&facet.simplex, axis, |node| traction(facet, node)[axis]);
                }
                for &node in &facet.simplex.corners {
                    self.left.remove(&Dof { node, axis });
                }
            }
        }
    }
}
