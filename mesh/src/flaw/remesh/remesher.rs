//! A mesh that is being changed, with the shapes that it must keep to.

use crate::flaw::crack::LinePoint;
use crate::flaw::nearest::Pieces;
use crate::flaw::sheet::Sheet;
use crate::flaw::sizes::Sizes;
use crate::flaw::skin::Skin;
use crate::flaw::tets::{Surface, Tets};
use glam::DVec3;

/// A point where surfaces meet is put on each in turn, this many times.
const ROUNDS: usize = 4;
/// To reach its surfaces, a vertex may bring its cells down to this share of their quality,
const SPOILT: f64 = 0.5;
/// or to this quality, whichever is less.
const PASSABLE: f64 = 0.1;

pub(crate) struct Remesher<'a> {
    pub tets: Tets,
    pub skin: &'a Skin,
    pub sheets: &'a [Sheet],
    pub sizes: Sizes,
    /// The smooth fronts, once there are any.
    pub curves: Pieces<2, [LinePoint; 2]>,
}

impl<'a> Remesher<'a> {
    pub fn new(tets: Tets, skin: &'a Skin, sheets: &'a [Sheet], sizes: Sizes) -> Self {
        let mut remesher = Self { tets, skin, sheets, sizes, curves: Pieces::new([]) };
        remesher.take_sizes();
        remesher
    }

    pub fn take_sizes(&mut self) {
        for vertex in self.tets.vertices.iter_mut().filter(|vertex| !vertex.cells.is_empty()) {
            vertex.size = self.sizes.at(vertex.at);
        }
    }

    /// The point near another that lies in all of some surfaces.
    pub fn on_surfaces(&self, mut at: DVec3, surfaces: &[Surface]) -> DVec3 {
        for _ in 0..if surfaces.len() > 1 { ROUNDS } else { 1 } {
            for sheet in surfaces.iter().filter_map(|surface| surface.sheet) {
                at = self.sheets[sheet].project(at);
            }
            for patch in surfaces.iter().filter_map(|surface| surface.patch) {
                at = self.skin.project(patch, at).at;
            }
        }
        at
    }

    /// The point of the smooth fronts that is nearest to another.
    pub fn on_curve(&self, at: DVec3) -> Option<LinePoint> {
        let foot = self.curves.nearest(at)?;
        Some(foot.data[0].towards(&foot.data[1], foot.shares[1]))
    }

    /// The point near another at which a vertex may lie.
    pub(super) fn place_for(&self, vertex: usize, at: DVec3) -> DVec3 {
        let mut surfaces = self.tets.surfaces_at([vertex]);
        if !self.tets.is_on_front(vertex) {
            return self.on_surfaces(at, &surfaces);
        }
        surfaces.iter_mut().for_each(|surface| surface.sheet = None);
        self.on_surfaces(self.on_curve(at).map_or(at, |point| point.at), &surfaces)
    }

    /// Brings a vertex onto its surfaces, or as far towards them as its cells allow.
    pub(super) fn settle(&mut self, vertex: usize) {
        if !self.tets.vertices[vertex].is_astray || self.tets.vertices[vertex].is_pinned {
            return;
        }
        let from = self.tets.at(vertex);
        let target = self.place_for(vertex, from);
        let least = (SPOILT * self.tets.worst_if_at(vertex, from)).min(PASSABLE);
        for share in [1.0, 0.5, 0.2] {
            let at = from.lerp(target, share);
            if self.tets.worst_if_at(vertex, at) > least {
                self.tets.move_to(vertex, at);
                self.tets.vertices[vertex].is_astray = share < 1.0;
                return;
            }
        }
    }
}
