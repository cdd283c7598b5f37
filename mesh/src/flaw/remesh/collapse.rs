//! Removing a vertex, by moving it along an edge onto the other end.

use super::remesher::Remesher;
use crate::flaw::nearest::area_vector;
use crate::flaw::tets::{Cell, Facet, replaced};
use glam::DVec3;

/// A collapse may bring cells down to this quality,
const ACCEPTED: f64 = 0.28;
/// and may leave edges this many times longer than they should be.
const LONGEST: f64 = 1.5;
/// Under this share of its proper length an edge is a remnant of the cut, which is worth more:
const REMNANT: f64 = 0.3;
/// this quality,
const ACCEPTED_FOR_REMNANT: f64 = 0.1;
/// and this length.
const LONGEST_FOR_REMNANT: f64 = 2.0;
/// A collapse that is made only for the sake of the cells must gain this factor in quality.
const GAIN: f64 = 1.2;
/// A new facet stays within this cosine of the surface that it replaces.
const SAME_SURFACE: f64 = 0.9;
/// The same on a crack, which has kinks that no edge follows.
const SAME_CRACK: f64 = 0.6;

impl Remesher<'_> {
    /// Collapses an edge that is only a share of its proper length, unless that does harm.
    pub(super) fn collapse_for_size(&mut self, edge: [usize; 2], share: f64) {
        let (accepted, longest) =
            if share < REMNANT { (ACCEPTED_FOR_REMNANT, LONGEST_FOR_REMNANT) } else { (ACCEPTED, LONGEST) };
        self.collapse_better_way(edge, longest, |before| before.min(accepted));
    }

    /// Collapses an edge if that leaves better cells.
    pub(super) fn collapse_for_quality(&mut self, edge: [usize; 2]) {
        self.collapse_better_way(edge, LONGEST_FOR_REMNANT, |before| GAIN * before);
    }

    /// `least` gives the quality that must be left, from that before.
    fn collapse_better_way(&mut self, [a, b]: [usize; 2], longest: f64, least: impl Fn(f64) -> f64) {
        let mut best: Option<(f64, usize, usize)> = None;
        for (from, onto) in [(a, b), (b, a)] {
            if !self.tets.vertices[from].is_active || !self.tets.may_slide(from, onto) {
                continue;
            }
            let left = self.tets.ball(from).filter(|cell| !cell.corners.contains(&onto));
            let after =
                left.map(|cell| self.tets.quality(replaced(cell.corners, from, onto))).reduce(f64::min);
            let Some(after) = after.filter(|&after| after > best.map_or(0.0, |best| best.0)) else {
                continue;
            };

            let is_too_long = |corner: usize| {
                self.stretch([onto, corner]) > longest.max(self.stretch([from, corner]))
                    && !self.tets.has_edge([onto, corner])
            };
            if after >= least(self.tets.worst_if_at(from, self.tets.at(from)))
                && !self.tets.neighbours(from).into_iter().any(is_too_long)
                && self.keeps_surfaces(from, onto)
            {
                best = Some((after, from, onto));
            }
        }
        if let Some((_, from, onto)) = best {
            self.collapse(from, onto);
        }
    }

    /// Whether a collapse leaves the surfaces in their place, and joins none of them to another or to itself.
    fn keeps_surfaces(&self, from: usize, onto: usize) -> bool {
        let tets = &self.tets;
        let facets = &tets.vertices[from].facets;
        for facet in facets.iter().filter(|facet| !facet.corners.contains(&onto)) {
            let same = facets.iter().filter(|other| other.surface == facet.surface);
            let old: DVec3 = same.map(|other| area_vector(tets.positions(other.corners))).sum();
            let corners = replaced(facet.corners, from, onto);
            let new = area_vector(tets.positions(corners));
            let least = if facet.surface.patch.is_some() { SAME_SURFACE } else { SAME_CRACK };
            if new.dot(old) <= least * new.length() * old.length() || tets.facets_at(corners).next().is_some()
            {
                return false;
            }
        }

        // Two edges become one where both ends have the same neighbour.
        let is_kept = |edge: [usize; 2]| tets.line(edge).is_some() || tets.facets_at(edge).next().is_some();
        tets.neighbours(from).into_iter().filter(|&corner| corner != onto).all(|corner| {
            let (old, new) = ([from, corner], [onto, corner]);
            let bounds_facet = tets.facets_at([from, onto, corner]).next().is_some();
            !(is_kept(old) && is_kept(new))
                || (bounds_facet && !(tets.line(old).is_some() && tets.line(new).is_some()))
        })
    }

    fn collapse(&mut self, from: usize, onto: usize) {
        let tets = &mut self.tets;
        for number in tets.vertices[from].cells.clone() {
            let cell = tets.remove_cell(number);
            if !cell.corners.contains(&onto) {
                tets.add_cell(Cell { corners: replaced(cell.corners, from, onto), ..cell });
            }
        }
        for facet in tets.vertices[from].facets.clone() {
            tets.remove_facet(facet);
            if !facet.corners.contains(&onto) {
                tets.add_facet(Facet { corners: replaced(facet.corners, from, onto), ..facet });
            }
        }
        for (other, line) in tets.vertices[from].lines.clone() {
            tets.set_line([from, other], None);
            if other != onto {
                tets.set_line([onto, other], Some(line));
            }
        }
        (tets.vertices[from].is_active, tets.vertices[from].is_astray) = (false, false);
    }
}
