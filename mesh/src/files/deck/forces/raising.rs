//! Finding the load that nodal forces stand for. The simplest that has exactly those forces is taken.

use super::density::{self, is_even};
use super::piece::{Facet, Piece, connected};
use super::quadrature::Point;
use super::stress_fit::{Fit, Patch, uniform_along, with_slopes};
use super::surroundings::Surroundings;
use super::{balance, one_stress};
use crate::Face;
use crate::files::deck::loading::Dof;
use crate::files::raw::Kind;
use crate::hashing::IndexMap;
use glam::DVec3;
use std::collections::{BTreeMap, BTreeSet};

/// A traction below this share of the largest is the rounding of the deck, and its face stays free.
const NEGLIGIBLE: f64 = 1e-5;
/// A force below this share of the largest is what rounding leaves of two that cancel.
const CANCELLED: f64 = 1e-13;

/// The forces on the converted mesh that mean what a deck's mean on its own.
pub(in crate::files::deck) fn raise(
    forces: &BTreeMap<Dof, f64>,
    surroundings: &Surroundings,
    notes: &mut Vec<String>,
) -> BTreeMap<Dof, f64> {
    let part = surroundings.part;
    let is_solid = part.mesh.shape.dimension() == 3;
    if forces.is_empty() || !part.added.iter().any(|added| is_solid || added.parents.len() == 2) {
        return forces.clone();
    }
    let surface = part.mesh.surface(|_| true);
    let (facets, is_whole) = Facet::all(part, &surface);
    let facets: Vec<_> = facets.iter().collect();
    let mut raising = Raising {
        surroundings,
        left: forces.clone(),
        raised: forces.clone(),
        on_curves: BTreeSet::new(),
        is_uneven: false,
    };
    let axes = 0..part.mesh.shape.dimension();

    for axis in axes.clone() {
        raising.spread_through_body(axis, &surface);
    }
    if is_whole {
        raising.spread_as_one_stress(&facets);
    }
    for axis in axes {
        for patch in raising.loaded_patches(axis, &facets, forces) {
            raising.spread_as_traction(axis, &patch);
        }
        raising.spread(axis, &facets.iter().map(|facet| &facet.piece).collect::<Vec<_>>());
        raising.spread_inside(axis);
    }
    balance::restore(forces, &mut raising.raised, &raising.on_curves, &part.mesh.nodes);

    let nodes =
        |forces: &BTreeMap<Dof, f64>| forces.keys().map(|dof| dof.node).collect::<BTreeSet<_>>().len();
    if raising.left.len() < forces.len() {
        notes.push(
            "*CLOAD on neighbouring nodes of the changed elements is spread as the load that it stands for"
                .into(),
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
    let largest = forces.values().fold(0.0, |most: f64, force| most.max(force.abs()));
    raising.raised.retain(|dof, force| force.abs() > CANCELLED * largest || raising.left.contains_key(dof));
    raising.raised
}

struct Raising<'a> {
    surroundings: &'a Surroundings<'a>,
    /// The deck's forces that have not been spread.
    left: BTreeMap<Dof, f64>,
    raised: BTreeMap<Dof, f64>,
    /// The nodes of the loaded pieces that are no simplices, and so may be curved.
    on_curves: BTreeSet<usize>,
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

    /// Replaces the forces that a load has on a piece of the deck by those that it has on the mesh.
    fn load(&mut self, piece: &Piece, axis: usize, load: impl Fn(&Point) -> f64) {
        let Surroundings { part, held, .. } = *self.surroundings;
        let mut add = |node: usize, force: f64| *self.raised.entry(Dof { node, axis }).or_default() += force;
        piece.span.forces(&part.mesh.nodes, &load).for_each(|(node, force)| add(node, -force));
        for (node, force) in piece.simplices.iter().flat_map(|own| own.forces(&part.mesh.nodes, &load)) {
            match part.as_added(node).filter(|_| held.contains(&Dof { node, axis })) {
                Some(added) => added.parents.iter().for_each(|&(parent, weight)| add(parent, weight * force)),
                None => add(node, force),
            }
        }
        if !piece.span.kind.is_simplex() {
            self.on_curves.extend(&piece.span.nodes);
        }
    }

    /// Spreads forces continuously over those of some pieces that have one at every node.
    fn spread(&mut self, axis: usize, pieces: &[&Piece]) {
        let part = self.surroundings.part;
        let loaded: Vec<_> = pieces.iter().copied().filter(|own| self.covers(own.bearing(), axis)).collect();
        let force = |node: usize| self.left.get(&Dof { node, axis }).copied().unwrap_or(0.0);
        let density = density::recover(&loaded, &part.mesh.nodes, force);
        let at_node = |node: usize| match part.as_added(node) {
            Some(added) => added.parents.iter().map(|(parent, weight)| density[parent] * weight).sum(),
            None => density[&node],
        };
        for piece in &loaded {
            let spans = piece.simplices.iter().chain([&piece.span]);
            let own: IndexMap<usize, f64> =
                spans.flat_map(|span| &span.nodes).map(|&node| (node, at_node(node))).collect();
            self.load(piece, axis, |point| point.values().map(|(node, value)| own[&node] * value).sum());
        }
        self.is_uneven |= loaded.iter().any(|piece| !is_even(piece, &density));
        for &node in density.keys() {
            self.left.remove(&Dof { node, axis });
        }
    }

    /// Forces on whole elements inside the part are a weight, or the like.
    fn spread_through_body(&mut self, axis: usize, surface: &[Face]) {
        let part = self.surroundings.part;
        let mut is_loaded = vec![false; part.mesh.nodes.len()];
        self.left.keys().filter(|dof| dof.axis == axis).for_each(|dof| is_loaded[dof.node] = true);
        let mut is_surrounded = is_loaded.clone();
        for node in surface.iter().flat_map(|&face| part.mesh.face_nodes(face)) {
            is_surrounded[node] = false;
        }
        if !is_surrounded.contains(&true) {
            return;
        }

        let mut pieces = Vec::new();
        for (element, cells) in part.cells_of.iter().enumerate() {
            if cells.first().is_none_or(|&cell| part.element_of[cell] != element) {
                continue;
            }
            let nodes = || part.elements[element].nodes.iter().filter_map(|&node| part.node_of[node]);
            if !nodes().all(|node| is_loaded[node]) {
                nodes().for_each(|node| is_surrounded[node] = false);
            } else if part.mesh.shape.dimension() == 3 {
                pieces.extend(Piece::solid(part, element));
            } else {
                pieces.extend(
                    cells
                        .iter()
                        .filter_map(|&cell| Piece::linear(part, Kind::Triangle, part.mesh.cell(cell))),
                );
            }
        }

        if pieces.iter().flat_map(|piece| &piece.span.nodes).any(|&node| is_surrounded[node]) {
            self.spread(axis, &pieces.iter().collect::<Vec<_>>());
        }
    }

    /// Tries one simple stress for the whole surface, loaded or free. Every patch test is of this kind.
    fn spread_as_one_stress(&mut self, surface: &[&Facet]) {
        let Surroundings { part, pressures, .. } = *self.surroundings;
        let dimension = part.mesh.shape.dimension();
        let axes: Vec<_> = (0..dimension).collect();
        let pressure_on =
            |facet: &Facet, point: &Point| -point.normal * pressures.get(&facet.face).copied().unwrap_or(0.0);

        let interfaces = one_stress::interfaces(self.surroundings);
        let facets: Vec<_> = surface.iter().copied().chain(&interfaces).collect();
        let mut patch = self.patch(&facets, &axes);
        for facet in facets.iter().filter(|facet| pressures.contains_key(&facet.face)) {
            for &axis in &axes {
                for (node, own) in
                    facet.piece.span.forces(&part.mesh.nodes, |point| pressure_on(facet, point)[axis])
                {
                    if let Some(force) = patch.forces.get_mut(&Dof { node, axis }) {
                        *force += own;
                    }
                }
            }
        }

        if let Some(fit) = one_stress::fit(&patch, self.surroundings) {
            self.load_patch(&patch, &axes, |facet, point| {
                patch.traction(&fit, facet, point) - pressure_on(facet, point)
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
            for &node in &facet.piece.span.nodes {
                let Some(&force) = self.left.get(&Dof { node, axis }) else { continue };
                for &other in &facet.piece.span.nodes {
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
        chosen.retain(|facet| facet.piece.bearing().iter().all(may_carry));
        connected(&chosen)
    }

    /// Tries a uniform and a linear stress on a stretch of surface, without and with its unloaded nodes.
    fn spread_as_traction(&mut self, axis: usize, stretch: &[&Facet]) {
        let dimension = self.surroundings.part.mesh.shape.dimension();
        let mut loaded = stretch.to_vec();
        loaded.retain(|facet| self.covers(facet.piece.bearing(), axis));
        let (narrow, wide) = (self.patch(&loaded, &[axis]), self.patch(stretch, &[axis]));

        let uniform = uniform_along(dimension, axis);
        for terms in [uniform.clone(), with_slopes(dimension, &uniform)] {
            for patch in [&narrow, &wide] {
                if let Some(fit @ Fit { is_confirmed: true, .. }) = patch.fit(terms.clone()) {
                    self.load_patch(patch, &[axis], |facet, point| patch.traction(&fit, facet, point));
                    return;
                }
            }
        }
    }

    /// Forces that cover no face of the surface may cover faces inside a solid, or edges.
    fn spread_inside(&mut self, axis: usize) {
        let part = self.surroundings.part;
        if self.left.keys().all(|dof| dof.axis != axis) {
            return;
        }
        if part.mesh.shape.dimension() == 3 {
            let mut faces = BTreeMap::new();
            for (index, element) in part.elements.iter().enumerate() {
                let is_left = |&node: &usize| part.node_of[node].is_some_and(|node| self.is_left(node, axis));
                if !element.nodes.iter().any(is_left) {
                    continue;
                }
                for side in 0..element.kind.sides().len() {
                    if let Some(Facet { piece, .. }) = Facet::of_side(part, index, side, |_| true) {
                        faces.insert(BTreeSet::from_iter(piece.span.nodes.iter().copied()), piece);
                    }
                }
            }
            self.spread(axis, &faces.values().collect::<Vec<_>>());
        }

        let mut edges = Vec::new();
        for added in &part.added {
            if let [(start, _), (end, _)] = added.parents[..]
                && self.covers(&[start, end], axis)
            {
                edges.extend(Piece::linear(part, Kind::Line, &[start, end, added.node]));
            }
        }
        self.spread(axis, &edges.iter().collect::<Vec<_>>());
    }

    /// Some facets, with the forces that are left at their free nodes along some axes.
    fn patch<'f>(&self, facets: &'f [&'f Facet], axes: &[usize]) -> Patch<'f>
    where
        'a: 'f,
    {
        let Surroundings { part, held, material_of, .. } = *self.surroundings;
        let mut forces = BTreeMap::new();
        for &node in facets.iter().flat_map(|facet| &facet.piece.span.nodes) {
            for dof in axes.iter().map(|&axis| Dof { node, axis }).filter(|dof| !held.contains(dof)) {
                forces.insert(dof, self.left.get(&dof).copied().unwrap_or(0.0));
            }
        }
        Patch { mesh: &part.mesh, material_of, facets, forces }
    }

    /// Takes a traction as the meaning of a patch's forces.
    fn load_patch(&mut self, patch: &Patch, axes: &[usize], traction: impl Fn(&Facet, &Point) -> DVec3) {
        let size = |facet: &&Facet| {
            let points = facet.piece.span.points(&patch.mesh.nodes);
            points.map(|point| traction(facet, &point).abs()).fold(DVec3::ZERO, DVec3::max)
        };
        let sizes: Vec<_> = patch.facets.iter().map(size).collect();
        let largest = sizes.iter().flat_map(|size| axes.iter().map(|&axis| size[axis])).fold(0.0, f64::max);

        for (facet, size) in patch.facets.iter().zip(sizes) {
            for &axis in axes {
                if size[axis] > NEGLIGIBLE * largest {
                    self.load(&facet.piece, axis, |point| traction(facet, point)[axis]);
                }
                for &node in &facet.piece.span.nodes {
                    self.left.remove(&Dof { node, axis });
                }
            }
        }
    }
}
