//! The connected cracks that a cut has left, with their fronts and mouths.

use super::cut::Cut;
use super::remesher::Remesher;
use crate::DisjointSets;
use crate::flaw::error::FlawError;
use crate::flaw::nearest::{area_vector, centre};
use crate::flaw::tets::{Facet, Line, Surface};
use std::collections::{BTreeMap, BTreeSet};

/// The centre of a facet lies on the old faces if it is within this share of the facet's width of them.
const ON_OLD_FACES: f64 = 0.2;
/// A facet of the surface is in the plane of a crack if their normals are within this cosine.
const IN_PLANE: f64 = 0.999;

/// One connected crack in the mesh.
pub(crate) struct Piece {
    pub sheet: usize,
    /// Its facets, anticlockwise about the sheet's normal.
    pub facets: Vec<Facet>,
    /// The vertices along each front. The last of a loop is its first.
    pub fronts: Vec<Vec<usize>>,
    /// The cracks that it has grown from.
    pub parents: Vec<usize>,
}

impl Remesher<'_> {
    /// Drops what a cut has marked beyond a void, and marks the fronts and mouths of the rest.
    pub fn outline(&mut self, sheet: usize, cut: &Cut) -> Result<(), FlawError> {
        for facets in self.connected(sheet) {
            if self.parents(sheet, &facets).is_empty() {
                for facet in facets {
                    self.tets.relabel(facet, Surface { sheet: None, ..facet.surface });
                }
            }
        }

        let facets = self.facets_of(sheet);
        for edge in facets.iter().flat_map(Facet::edges) {
            let line = self.line_at(edge, sheet, cut)?;
            self.tets.set_line(edge, line);
        }
        for facet in facets {
            // The faces of a crack are neither held nor the border of a region.
            self.tets.relabel(facet, Surface { patch: None, ..facet.surface });
            for corner in facet.corners {
                self.tets.vertices[corner].is_active = true;
            }
        }
        Ok(())
    }

    fn line_at(&self, edge: [usize; 2], sheet: usize, cut: &Cut) -> Result<Option<Line>, FlawError> {
        let (own, others): (Vec<_>, Vec<_>) =
            self.tets.facets_at(edge).partition(|facet| facet.surface.sheet == Some(sheet));
        let at = self.tets.at(edge[0]);
        if own.len() > 2 || others.iter().any(|facet| facet.surface.sheet.is_some()) {
            return Err(FlawError::unsound("two cracks, or two parts of one, meet out of plane", at));
        }

        let is_outer = |facet: &&Facet| self.tets.cells_at(facet.corners).count() == 1;
        let normal = |facet: &Facet| area_vector(self.tets.positions(facet.corners)).normalize_or_zero();
        let is_ligament = |facet: &Facet| cut.is_one_sided && normal(facet).dot(normal(&own[0])) > IN_PLANE;
        let is_front = own.len() == 1 && others.iter().filter(is_outer).all(is_ligament);
        if is_front && !edge.iter().all(|end| cut.on_front.binary_search(end).is_ok()) {
            return Err(FlawError::unsound("the surface of the crack has a gap", at));
        }
        Ok(match self.tets.line(edge) {
            _ if is_front => Some(Line::Front),
            _ if others.is_empty() => None,
            old => old.or(Some(Line::Mouth)),
        })
    }

    /// The facets of a sheet, in groups that hang together.
    fn connected(&self, sheet: usize) -> Vec<Vec<Facet>> {
        let facets = self.facets_of(sheet);
        let mut groups = DisjointSets::new(self.tets.vertices.len());
        for [from, to] in facets.iter().flat_map(Facet::edges) {
            groups.join(from, to);
        }
        let mut connected: BTreeMap<usize, Vec<Facet>> = BTreeMap::new();
        for facet in facets {
            connected.entry(groups.lowest(facet.corners[0])).or_default().push(facet);
        }
        connected.into_values().collect()
    }

    fn parents(&self, sheet: usize, facets: &[Facet]) -> Vec<usize> {
        let holder = |facet: &Facet| {
            let corners = self.tets.positions(facet.corners);
            self.sheets[sheet].holder(centre(corners), ON_OLD_FACES * area_vector(corners).length().sqrt())
        };
        let mut parents = BTreeSet::new();
        for parent in facets.iter().filter_map(holder) {
            parents.insert(parent);
            if parents.len() == self.sheets[sheet].cracks.len() {
                break;
            }
        }
        parents.into_iter().collect()
    }

    /// Every crack in the mesh.
    pub fn pieces(&self) -> Result<Vec<Piece>, FlawError> {
        let mut pieces = Vec::new();
        for sheet in 0..self.sheets.len() {
            for mut facets in self.connected(sheet) {
                // Facets in a patch have been left facing as it does.
                let corners = |facet: &Facet| self.tets.positions(facet.corners);
                let upwards = |facet: &Facet| {
                    area_vector(corners(facet)).dot(self.sheets[sheet].height(centre(corners(facet))).1)
                };
                if facets.iter().map(upwards).sum::<f64>() < 0.0 {
                    facets.iter_mut().for_each(|facet| facet.corners.reverse());
                }
                let (fronts, parents) = (self.chains(&facets)?, self.parents(sheet, &facets));
                pieces.push(Piece { sheet, facets, fronts, parents });
            }
        }
        Ok(pieces)
    }

    /// The fronts of some facets, which run against their edges.
    fn chains(&self, facets: &[Facet]) -> Result<Vec<Vec<usize>>, FlawError> {
        let (mut next, mut has_previous) = (BTreeMap::new(), BTreeSet::new());
        for [from, to] in facets.iter().flat_map(Facet::edges) {
            if self.tets.line([from, to]) == Some(Line::Front)
                && (next.insert(to, from).is_some() || !has_previous.insert(from))
            {
                return Err(FlawError::unsound("a front touches itself", self.tets.at(from)));
            }
        }

        let (inner, first): (Vec<usize>, Vec<usize>) =
            next.keys().partition(|vertex| has_previous.contains(vertex));
        let mut chains = Vec::new();
        for start in first.into_iter().chain(inner) {
            let mut chain = vec![start];
            while let Some(vertex) = next.remove(&chain[chain.len() - 1]) {
                chain.push(vertex);
            }
            let is_on_patch = |vertex: &usize| {
                self.tets.facets_at([*vertex]).any(|facet| {
                    self.tets.cells_at(facet.corners).count() == 1
                        && facet.surface.patch.is_some_and(|patch| !self.skin.sample(patch).slides)
                })
            };
            if let [_, inner @ .., _] = &chain[..] {
                if let Some(&vertex) = inner.iter().find(|vertex| is_on_patch(vertex)) {
                    return Err(FlawError::unsound("a front grazes the surface", self.tets.at(vertex)));
                }
                chains.push(chain);
            }
        }
        Ok(chains)
    }
}
