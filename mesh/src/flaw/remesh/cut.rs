//! Cutting the cells along the surface of a crack, and that surface along its front.

use super::remesher::Remesher;
use crate::flaw::nearest::{Pieces, centre};
use crate::flaw::tets::{Cell, Facet, Surface};
use glam::DVec3;
use std::collections::BTreeMap;

/// A vertex within this share of an element of a cut is on it, but for rounding.
const ON_CUT: f64 = 1e-5;
/// A vertex within this share of an edge of a cut is moved onto it, if its cells keep this share of their quality.
const MOVED: (f64, f64) = (0.22, 0.4);
/// One within this share is taken to be on it, even if it cannot move.
const TAKEN: f64 = 0.02;
/// The surface is cut this many edges beyond the front.
const APRON: f64 = 2.0;
/// A point within this share of an element of the old faces lies on them.
const ON_FACES: f64 = 0.5;
/// The steps of regula falsi that find a crossing, and the share of its edge to which it is then known.
const SEARCH: (usize, f64) = (6, 1e-3);
/// Closing leaves a front alone that it would move by less than this share of its radius.
const LEEWAY: f64 = 0.06;

/// Where an edge crosses a cut, as a share of its length.
struct Crossing {
    edge: [usize; 2],
    share: f64,
}

/// A signed distance at some vertices.
type Values = BTreeMap<usize, f64>;

/// What cutting a sheet has left.
pub(crate) struct Cut {
    /// The vertices on its front, in order of their numbers.
    pub on_front: Vec<usize>,
    /// Whether it lies in a plane of symmetry, so that only one of its faces is there.
    pub is_one_sided: bool,
}

impl Remesher<'_> {
    /// Cuts a sheet in, and marks the facets of its crack. A ligament too narrow for a disc of `radius` is broken.
    pub fn cut(&mut self, sheet: usize, radius: f64) -> Cut {
        let heights = self.cut_along_surface(sheet, radius);
        let is_one_sided = self.mark_surface(sheet, &heights);
        let on_front = self.cut_along_front(sheet, radius);
        Cut { on_front, is_one_sided }
    }

    fn lead(&self, sheet: usize, at: DVec3) -> f64 {
        self.sheets[sheet].lead(at, ON_FACES * self.sizes.at(at))
    }

    pub(super) fn facets_of(&self, sheet: usize) -> Vec<Facet> {
        self.tets.facets().filter(|facet| facet.surface.sheet == Some(sheet)).collect()
    }

    fn values(&self, edges: &[[usize; 2]], distance: impl Fn(DVec3) -> f64) -> Values {
        let mut values = Values::new();
        for &end in edges.as_flattened() {
            values.entry(end).or_insert_with(|| {
                let vertex = &self.tets.vertices[end];
                let value = distance(vertex.at);
                if value.abs() < ON_CUT * vertex.size.min(vertex.first_size) { 0.0 } else { value }
            });
        }
        values
    }

    fn cut_along_surface(&mut self, number: usize, radius: f64) -> Values {
        let sheet = &self.sheets[number];
        let reach = |vertex: usize| radius + (APRON + 1.0) * self.tets.vertices[vertex].size;
        let edges = self.tets.edges_from(|vertex| sheet.is_near(self.tets.at(vertex), reach(vertex)));
        let mut heights = self.values(&edges, |at| sheet.height(at).0);

        // The surface runs on without end, and would cut the far side of a hole.
        let mut crossings = self.crossings(&edges, &heights, |at| sheet.height(at).0);
        crossings.retain(|&Crossing { edge, share }| {
            let at = self.tets.at(edge[0]).lerp(self.tets.at(edge[1]), share);
            self.lead(number, at) < radius + APRON * self.tets.length(edge).max(self.sizes.at(at))
        });
        self.cut_edges(crossings, &mut heights, Some(number));
        heights
    }

    /// Marks the faces between the two sides of a sheet, or else those of the plane of symmetry that it lies in.
    /// Returns whether it is the latter.
    fn mark_surface(&mut self, sheet: usize, heights: &Values) -> bool {
        let height = |vertex: &usize| heights.get(vertex).copied().unwrap_or(f64::NAN);
        let is_in_sheet = |corners: &[usize; 3]| corners.iter().all(|corner| height(corner) == 0.0);
        let on_sheet = || heights.iter().filter(|pair| *pair.1 == 0.0).map(|pair| *pair.0);

        let mut outer: Vec<_> = on_sheet().flat_map(|vertex| self.tets.facets_at([vertex])).collect();
        outer.retain(|facet| is_in_sheet(&facet.corners) && self.tets.cells_at(facet.corners).count() == 1);
        let slides = |facet: &Facet| facet.surface.patch.is_some_and(|patch| self.skin.sample(patch).slides);
        let is_one_sided = outer.iter().any(slides);

        let mut faces = Vec::new();
        if is_one_sided {
            faces.extend(outer.iter().map(|facet| facet.corners));
        } else {
            let side = |cell: Cell| match cell.corners.iter().map(height).sum::<f64>() {
                0.0 => self.sheets[sheet].height(centre(self.tets.positions(cell.corners))).0,
                sum => sum,
            };
            for vertex in on_sheet() {
                for cell in self.tets.ball(vertex).filter(|&cell| side(cell) < 0.0) {
                    let own = cell.faces().into_iter().filter(|face| face[0] == vertex && is_in_sheet(face));
                    faces.extend(own.filter(|&face| {
                        self.tets.cells_at(face).any(|other| side(self.tets.cell(other)) >= 0.0)
                    }));
                }
            }
        }

        faces.sort_unstable();
        faces.dedup();
        for corners in faces {
            let old = self.tets.facets_at(corners).next();
            match old {
                Some(old) if old.surface.sheet.is_some() => {}
                Some(old) => self.tets.relabel(old, Surface { sheet: Some(sheet), ..old.surface }),
                None => self
                    .tets
                    .add_facet(Facet { corners, surface: Surface { patch: None, sheet: Some(sheet) } }),
            }
        }
        is_one_sided
    }

    /// Cuts the marked surface along the front, and unmarks what lies ahead. Returns the vertices of the front.
    fn cut_along_front(&mut self, sheet: usize, radius: f64) -> Vec<usize> {
        let facets = self.facets_of(sheet);
        let mut edges: Vec<_> =
            facets.iter().flat_map(Facet::edges).map(|[a, b]| [a.min(b), a.max(b)]).collect();
        edges.sort_unstable();
        edges.dedup();

        // The ligament is what discs of the radius cover whose centres are in the part, and which touch no crack.
        let centres = self.contour(&facets, &self.values(&edges, |at| self.lead(sheet, at) - radius));
        let closed_lead = |at: DVec3| match self.lead(sheet, at) {
            lead if lead.abs() < radius => {
                lead.min(((1.0 + LEEWAY) * radius - centres.distance(at)).max(-radius))
            }
            lead => lead,
        };
        let mut leads = self.values(&edges, closed_lead);
        let crossings = self.crossings(&edges, &leads, closed_lead);
        let was_behind: Vec<_> = facets
            .iter()
            .filter(|facet| closed_lead(centre(self.tets.positions(facet.corners))) < 0.0)
            .map(|facet| facet.corners)
            .collect();
        self.cut_edges(crossings, &mut leads, None);

        for facet in self.facets_of(sheet) {
            let sum: f64 = facet.corners.iter().map(|corner| leads[corner]).sum();
            if sum > 0.0 || (sum == 0.0 && !was_behind.contains(&facet.corners)) {
                self.tets.relabel(facet, Surface { sheet: None, ..facet.surface });
            }
        }
        leads.into_iter().filter(|pair| pair.1 == 0.0).map(|pair| pair.0).collect()
    }

    /// The lines on some facets at which a value is zero.
    fn contour(&self, facets: &[Facet], values: &Values) -> Pieces<2, ()> {
        let crossing = |[a, b]: [usize; 2]| {
            let (from, to) = (values[&a], values[&b]);
            ((from < 0.0) != (to < 0.0)).then(|| self.tets.at(a).lerp(self.tets.at(b), from / (from - to)))
        };
        Pieces::new(facets.iter().filter_map(|facet| {
            let mut ends = facet.edges().into_iter().filter_map(crossing);
            Some(([ends.next()?, ends.next()?], ()))
        }))
    }

    fn crossings(
        &self,
        edges: &[[usize; 2]],
        values: &Values,
        distance: impl Fn(DVec3) -> f64,
    ) -> Vec<Crossing> {
        let mut crossings = Vec::new();
        for &edge in edges.iter().filter(|[a, b]| values[a] * values[b] < 0.0) {
            let [from, to] = self.tets.positions(edge);
            let (mut low, mut high) = ((0.0, values[&edge[0]]), (1.0, values[&edge[1]]));
            let mut share = 0.5;
            for _ in 0..SEARCH.0 {
                share = low.0 + (high.0 - low.0) * low.1 / (low.1 - high.1);
                let value = distance(from.lerp(to, share));
                if value.abs() < SEARCH.1 * from.distance(to) {
                    break;
                }
                *(if value * low.1 > 0.0 { &mut low } else { &mut high }) = (share, value);
            }
            let is_past_middle = share > 0.5;
            crossings.push(match is_past_middle {
                true => Crossing { edge: [edge[1], edge[0]], share: 1.0 - share },
                false => Crossing { edge, share },
            });
        }
        crossings
    }

    /// Puts a vertex at each crossing: the nearer end where that can be done, which saves a sliver, or else a new one.
    /// With a `sheet` the cut is along its surface.
    fn cut_edges(&mut self, mut crossings: Vec<Crossing>, values: &mut Values, sheet: Option<usize>) {
        crossings.sort_by(|a, b| a.share.total_cmp(&b.share));
        for Crossing { edge: [near, far], share } in crossings {
            if values[&near] == 0.0 || values[&far] == 0.0 {
                continue;
            }
            let mut surfaces = self.tets.surfaces_at([near, far]);
            surfaces.extend(sheet.map(|sheet| Surface { patch: None, sheet: Some(sheet) }));
            let (from, to) = (self.tets.at(near), self.tets.at(far));
            let at = self.on_surfaces(from.lerp(to, share), &surfaces);
            let keeps_quality = |remesher: &Self, vertex: usize| {
                let before = remesher.tets.worst_if_at(vertex, remesher.tets.at(vertex));
                remesher.tets.worst_if_at(vertex, at) > MOVED.1 * before
            };

            let slides = share < MOVED.0 && self.tets.may_slide(near, far) && keeps_quality(self, near);
            let vertex = if slides || share < TAKEN { near } else { self.tets.split([near, far], share) };
            let is_placed = slides || (vertex != near && keeps_quality(self, vertex));
            if is_placed {
                self.tets.move_to(vertex, at);
            }
            (self.tets.vertices[vertex].is_astray, self.tets.vertices[vertex].is_active) = (!is_placed, true);
            values.insert(vertex, 0.0);
        }
    }
}
