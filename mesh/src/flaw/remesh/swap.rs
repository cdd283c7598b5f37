//! Removing an edge, by filling the cells round it in another way.
//!
//! The corners round an edge form a ring. Any triangulation of that ring, joined to both ends, fills the same space.
//! If the edge lies in a surface, the ring is cut in two by the surface's new edge.

use super::remesher::Remesher;
use crate::flaw::nearest::area_vector;
use crate::flaw::tets::{Cell, Facet, replaced};

/// A larger ring is not worth trying.
const LARGEST_RING: usize = 8;
/// A swap must gain this factor in quality, so that none is made and then undone.
const GAIN: f64 = 1.02;
/// The four facets of a swap in a surface are within this cosine of each other.
const FLAT: f64 = 0.94;

/// One cell at an edge, with its other two corners in the order of the ring.
#[derive(Clone, Copy)]
struct Wedge {
    number: usize,
    from: usize,
    to: usize,
}

impl Remesher<'_> {
    /// Swaps an edge away if that leaves better cells, and says whether it did.
    pub(super) fn swap(&mut self, edge: [usize; 2]) -> bool {
        let facets: Vec<_> = self.tets.facets_at(edge).collect();
        let new_facets = match facets[..] {
            _ if self.tets.line(edge).is_some() => return false,
            [] => Vec::new(),
            [first, second] => match self.flipped(edge, [first, second]) {
                Some(flipped) => flipped.into(),
                None => return false,
            },
            _ => return false,
        };
        let wedges = self.wedges(edge);
        if wedges.is_empty() || wedges.len() > LARGEST_RING {
            return false;
        }
        let quality = |wedge: &Wedge| self.tets.quality(self.tets.cell(wedge.number).corners);
        let least = GAIN * wedges.iter().map(quality).fold(1.0, f64::min).max(0.0);

        let is_on_facet = |corner: usize| facets.iter().any(|facet| facet.corners.contains(&corner));
        let mut starts: Vec<_> = wedges.iter().copied().filter(|wedge| is_on_facet(wedge.from)).collect();
        if facets.is_empty() {
            starts.push(wedges[0]);
        }
        let mut cells = Vec::new();
        for start in starts {
            let mut ring = vec![start.from, start.to];
            while !is_on_facet(ring[ring.len() - 1])
                && let Some(next) = wedges.iter().find(|wedge| wedge.from == ring[ring.len() - 1])
                && next.to != start.from
            {
                ring.push(next.to);
            }
            let origin = self.tets.cell(start.number).origin;
            match self.filled(edge, &ring, least) {
                Some(filling) => cells.extend(filling.into_iter().map(|corners| Cell { corners, origin })),
                None => return false,
            }
        }
        // A single cell may be peeled off a surface only if others lie behind both the facets that this bares.
        let is_bare = |facet: &Facet| {
            self.tets.facets_at(facet.corners).next().is_some()
                || (cells.is_empty() && self.tets.cells_at(facet.corners).count() < 2)
        };
        if new_facets.iter().any(is_bare) {
            return false;
        }

        for wedge in wedges {
            self.tets.remove_cell(wedge.number);
        }
        cells.into_iter().for_each(|cell| self.tets.add_cell(cell));
        facets.into_iter().for_each(|facet| self.tets.remove_facet(facet));
        new_facets.into_iter().for_each(|facet| self.tets.add_facet(facet));
        true
    }

    /// The two facets that have the other diagonal, if they lie as the old ones do.
    fn flipped(&self, [a, b]: [usize; 2], old: [Facet; 2]) -> Option<[Facet; 2]> {
        let apex = |facet: Facet| facet.corners.into_iter().find(|&corner| corner != a && corner != b);
        let [first, second] = [apex(old[0])?, apex(old[1])?];
        if old[0].surface != old[1].surface
            || self.tets.facets_at([first, second]).next().is_some()
            || self.tets.line([first, second]).is_some()
            || (self.tets.has_edge([first, second])
                && !self.tets.cells_at([a, b, first, second]).any(|_| true))
        {
            return None;
        }
        let new = [a, b].map(|end| Facet { corners: replaced(old[0].corners, end, second), ..old[0] });
        let area = |facet: &Facet| area_vector(self.tets.positions(facet.corners));
        let normal = (area(&old[0]) + area(&old[1])).normalize_or_zero();
        new.iter().all(|facet| area(facet).dot(normal) > FLAT * area(facet).length()).then_some(new)
    }

    fn wedges(&self, [a, b]: [usize; 2]) -> Vec<Wedge> {
        let wedge = |number: usize| {
            let corners = self.tets.cell(number).corners;
            let mut order: Vec<_> = (0..4).collect();
            order.sort_by_key(|&local| (corners[local] != a, corners[local] != b));
            let swaps =
                (0..4).flat_map(|i| (0..i).map(move |j| (i, j))).filter(|&(i, j)| order[j] > order[i]);
            let [from, to] =
                if swaps.count() % 2 == 0 { [2, 3] } else { [3, 2] }.map(|at| corners[order[at]]);
            Wedge { number, from, to }
        };
        self.tets.cells_at([a, b]).map(wedge).collect()
    }

    /// The cells over the best triangulation of a ring, if all are above a quality (Klincsek, 1980).
    fn filled(&self, [a, b]: [usize; 2], ring: &[usize], least: f64) -> Option<Vec<[usize; 4]>> {
        let pair = |[i, j, k]: [usize; 3]| [[a, ring[i], ring[j], ring[k]], [ring[i], ring[j], ring[k], b]];
        let last = ring.len() - 1;

        // For the part of the ring between two corners: its worst quality, and the apex over its chord.
        let mut best = [[(1.0, 0); LARGEST_RING + 1]; LARGEST_RING + 1];
        for span in 2..=last {
            for (i, k) in (0..=last - span).map(|i| (i, i + span)) {
                best[i][k].0 = least;
                for j in i + 1..k {
                    let mut worst: f64 = f64::min(best[i][j].0, best[j][k].0);
                    for corners in pair([i, j, k]) {
                        if worst > best[i][k].0 {
                            worst = worst.min(self.tets.quality(corners));
                        }
                    }
                    if worst > best[i][k].0 {
                        best[i][k] = (worst, j);
                    }
                }
            }
        }
        if best[0][last].0 <= least {
            return None;
        }

        let (mut cells, mut chords) = (Vec::new(), vec![(0, last)]);
        while let Some((i, k)) = chords.pop() {
            if k > i + 1 {
                if k - i < last && self.tets.has_edge([ring[i], ring[k]]) {
                    return None;
                }
                let j = best[i][k].1;
                cells.extend(pair([i, j, k]));
                chords.extend([(i, j), (j, k)]);
            }
        }
        Some(cells)
    }
}
