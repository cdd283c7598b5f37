//! The next state of a crack, as two signed distances: from its surface, and within that from its front.
//!
//! The surface is the crack so far, a ribbon from each front in the direction of its advance, and the tangent planes
//! beyond. In it, the crack takes in all that lies within the advance of some point of a front, as in Huygens's
//! construction. So the ends follow any surface of the part, and fronts that meet become one.

use super::crack::{Crack, LinePoint};
use super::nearest::{Pieces, area_vector};
use glam::DVec3;

/// The ribbon is longer than the advance by this share of the crack's size, so that it has a direction everywhere.
const RIBBON_MARGIN: f64 = 0.03;
/// A triangle of a ribbon has been folded by a bend of the front if it differs from it by more than this cosine.
const UNFOLDED: f64 = 0.5;
/// The most triangles that are averaged.
const MOST_BLURRED: usize = 100;
/// A point is behind the fronts if it is nearer to the faces than this share of its distance from the fronts.
const BEHIND: f64 = 0.7;
/// Cracks can join if their normals are within this cosine,
const PARALLEL: f64 = 0.9;
/// they lie off each other's plane by less than this share of the smaller one's size,
const COPLANAR: f64 = 0.06;
/// and the gap that their advance leaves is under this share of the larger one's.
const WITHIN_REACH: f64 = 0.5;

/// One crack, or several in one surface that are about to join.
pub(super) struct Sheet {
    /// The cracks, each with its number, all facing one way.
    pub cracks: Vec<(usize, Crack)>,
    /// The triangles of the faces and the ribbons, with their normals.
    surface: Pieces<3, DVec3>,
    /// The triangles of the faces, with the number of their crack.
    faces: Pieces<3, usize>,
    /// The pieces of the fronts, with the advance of their ends.
    fronts: Pieces<2, [f64; 2]>,
    longest_advance: f64,
    /// The distance over which the triangles are averaged. That makes one surface of a ribbon that has folded over
    /// itself at a sharp bend of the front. It is 0 unless a mesh has failed.
    pub blur: f64,
}

/// The points of each front of a crack, close enough to be joined by straight lines.
pub(super) fn rims(crack: &Crack) -> impl Iterator<Item = Vec<LinePoint>> {
    crack
        .fronts
        .iter()
        .map(|front| if crack.is_flaw() { front.points.clone() } else { front.smooth_points() })
}

impl Sheet {
    /// The sheets of some cracks.
    pub fn all(cracks: &[Crack]) -> Vec<Self> {
        let mut waiting: Vec<_> = cracks.iter().cloned().enumerate().rev().collect();
        let mut sheets = Vec::new();
        while let Some(first) = waiting.pop() {
            let mut sheet = Self::new(vec![first]);
            while let Some((index, faces_same_way)) =
                waiting.iter().enumerate().find_map(|(index, other)| Some((index, sheet.meets(&other.1)?)))
            {
                let (number, crack) = waiting.remove(index);
                sheet.cracks.push((number, if faces_same_way { crack } else { crack.turned_over() }));
                sheet = Self::new(sheet.cracks);
            }
            sheets.push(sheet);
        }
        sheets
    }

    fn new(cracks: Vec<(usize, Crack)>) -> Self {
        let (mut surface, mut faces, mut fronts) = (Vec::new(), Vec::new(), Vec::new());
        for (number, crack) in &cracks {
            for &face in &crack.faces {
                surface.extend(area_vector(face).try_normalize().map(|normal| (face, normal)));
                faces.push((face, *number));
            }
            let margin = RIBBON_MARGIN * crack.size();
            for rim in rims(crack) {
                for pair in rim.windows(2) {
                    fronts.push(([pair[0].at, pair[1].at], [pair[0].advance, pair[1].advance]));
                    if !crack.is_flaw() {
                        surface.extend(ribbon([pair[0], pair[1]], margin));
                    }
                }
            }
        }
        let longest_advance = fronts.iter().flat_map(|piece| piece.1).fold(0.0, f64::max);
        let (surface, faces, fronts) = (Pieces::new(surface), Pieces::new(faces), Pieces::new(fronts));
        Self { cracks, surface, faces, fronts, longest_advance, blur: 0.0 }
    }

    /// Whether another crack, which is about to join this sheet, faces the same way; `None` if it is not about to.
    fn meets(&self, other: &Crack) -> Option<bool> {
        let sizes = [self.cracks[0].1.size(), other.size()];
        let (offset, reach) = (COPLANAR * sizes[0].min(sizes[1]), WITHIN_REACH * sizes[0].max(sizes[1]));
        let (middle, radius) = ball_round(other);
        let is_apart = |(own_middle, own_radius): (DVec3, f64)| {
            own_middle.distance(middle) > own_radius + radius + reach
        };
        if self.cracks.iter().map(|(_, own)| ball_round(own)).all(is_apart) {
            return None;
        }

        let nearest = |sheet: &Self, crack: &Crack| {
            let points = crack.points().map(LinePoint::advanced);
            let gaps = points.map(|point| (sheet.surface.distance(point.at), point));
            let (gap, point) = gaps.min_by(|a, b| a.0.total_cmp(&b.0))?;
            let (height, normal) = sheet.height(point.at);
            let cosine = normal.dot(point.normal);
            (gap < reach && height.abs() < offset && cosine.abs() > PARALLEL).then_some(cosine > 0.0)
        };
        // Either may lie wholly inside the other.
        nearest(self, other).or_else(|| {
            let sheet = Self::new(vec![(0, other.clone())]);
            self.cracks.iter().find_map(|(_, own)| nearest(&sheet, own))
        })
    }

    /// How far a point is above the surface, and the normal there.
    pub fn height(&self, at: DVec3) -> (f64, DVec3) {
        let mut feet = self.surface.outwards(at);
        let nearest = feet.next().expect("a crack has an area");
        let (mut height, mut normal) = ((at - nearest.at).dot(*nearest.data), *nearest.data);
        if self.blur == 0.0 {
            return (height, normal);
        }

        let mut total = 1.0;
        for foot in feet.take_while(|foot| foot.distance < nearest.distance + self.blur).take(MOST_BLURRED) {
            let weight = (1.0 - (foot.distance - nearest.distance) / self.blur).powi(2);
            height += weight * (at - foot.at).dot(*foot.data);
            normal += weight * *foot.data;
            total += weight;
        }
        (height / total, normal.normalize_or(*nearest.data))
    }

    /// The point of the surface that is nearest to another.
    pub fn project(&self, at: DVec3) -> DVec3 {
        let (height, normal) = self.height(at);
        at - normal * height
    }

    /// Whether a point is within some distance of the box that holds the crack.
    pub fn is_near(&self, at: DVec3, distance: f64) -> bool {
        self.surface.distance_to_box(at) < distance + self.longest_advance
    }

    /// The crack whose faces hold a point already, to within a tolerance.
    pub fn holder(&self, at: DVec3, tolerance: f64) -> Option<usize> {
        let foot = self.faces.nearest(at)?;
        (foot.distance < tolerance.min(BEHIND * self.fronts.distance(at))).then_some(*foot.data)
    }

    /// How far a point of the surface is ahead of the new front. `tolerance` is that of [`Self::holder`].
    pub fn lead(&self, at: DVec3, tolerance: f64) -> f64 {
        let is_behind = self.holder(at, tolerance).is_some();
        let mut lead = f64::INFINITY;
        for foot in self.fronts.outwards(at) {
            let advance = foot.shares[0] * foot.data[0] + foot.shares[1] * foot.data[1];
            if is_behind {
                return -(foot.distance + advance);
            }
            if foot.distance - self.longest_advance >= lead {
                break;
            }
            lead = lead.min(foot.distance - advance);
        }
        lead
    }
}

/// The centre and the radius of a ball that holds a crack with its ribbons.
fn ball_round(crack: &Crack) -> (DVec3, f64) {
    let middle = crack.centroid();
    let radius = crack.faces.as_flattened().iter().map(|corner| corner.distance(middle)).fold(0.0, f64::max);
    let advance = crack.points().map(|point| point.advance).fold(0.0, f64::max);
    (middle, radius + advance + RIBBON_MARGIN * crack.size())
}

/// The two triangles that a piece of a front sweeps, with their normals.
fn ribbon(ends: [LinePoint; 2], margin: f64) -> [([DVec3; 3], DVec3); 2] {
    let [first, second] = ends.map(|end| LinePoint { advance: end.advance + margin, ..end }.advanced());
    [[ends[0].at, ends[1].at, first.at], [ends[1].at, second.at, first.at]].map(|corners| {
        let own = area_vector(corners).normalize_or_zero();
        (corners, if own.dot(first.normal) > UNFOLDED { own } else { first.normal })
    })
}
