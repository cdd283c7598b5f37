//! The nearest of many points, segments or triangles.

use glam::DVec3;
use rstar::{AABB, PointDistance, RTree, RTreeObject};

/// A point, a segment or a triangle, with what is known of it.
#[derive(Clone, Debug)]
pub(super) struct Piece<const CORNERS: usize, Data> {
    pub corners: [DVec3; CORNERS],
    pub data: Data,
}

/// The point of a piece that is nearest to another.
pub(super) struct Foot<'a, const CORNERS: usize, Data> {
    pub at: DVec3,
    pub distance: f64,
    /// The share of each corner in it.
    pub shares: [f64; CORNERS],
    pub data: &'a Data,
}

/// Pieces, sorted for searching.
#[derive(Clone, Debug)]
pub(super) struct Pieces<const CORNERS: usize, Data>(RTree<Piece<CORNERS, Data>>);

impl<const CORNERS: usize, Data> Pieces<CORNERS, Data> {
    pub fn new(pieces: impl IntoIterator<Item = ([DVec3; CORNERS], Data)>) -> Self {
        Self(RTree::bulk_load(pieces.into_iter().map(|(corners, data)| Piece { corners, data }).collect()))
    }

    /// `None` if there are no pieces.
    pub fn nearest(&self, at: DVec3) -> Option<Foot<'_, CORNERS, Data>> {
        self.outwards(at).next()
    }

    /// The distance to the nearest; endless if there is none.
    pub fn distance(&self, at: DVec3) -> f64 {
        self.nearest(at).map_or(f64::INFINITY, |foot| foot.distance)
    }

    /// The foot on every piece, the nearest first.
    pub fn outwards(&self, at: DVec3) -> impl Iterator<Item = Foot<'_, CORNERS, Data>> {
        self.0.nearest_neighbor_iter(at.to_array()).map(move |piece| piece.foot(at))
    }

    /// The distance to the box round the pieces.
    pub fn distance_to_box(&self, at: DVec3) -> f64 {
        self.0.root().envelope().distance_2(&at.to_array()).sqrt()
    }
}

impl<const CORNERS: usize, Data> Piece<CORNERS, Data> {
    fn foot(&self, from: DVec3) -> Foot<'_, CORNERS, Data> {
        let all = match self.corners[..] {
            [a, b, c] => shares_in_triangle([a, b, c], from),
            [a, b] => {
                let share = share_of_segment(a, b, from);
                [1.0 - share, share, 0.0]
            }
            _ => [1.0, 0.0, 0.0],
        };
        let shares = std::array::from_fn(|corner| all[corner]);
        let at: DVec3 = self.corners.iter().zip(shares).map(|(&corner, share)| corner * share).sum();
        Foot { at, distance: at.distance(from), shares, data: &self.data }
    }
}

fn share_of_segment(from: DVec3, to: DVec3, at: DVec3) -> f64 {
    ((at - from).dot(to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}

fn shares_in_triangle(corners: [DVec3; 3], at: DVec3) -> [f64; 3] {
    let normal = area_vector(corners);
    let area = |corner: usize| area_vector([at, corners[(corner + 1) % 3], corners[(corner + 2) % 3]]);
    let inside = [0, 1, 2].map(|corner| area(corner).dot(normal) / normal.length_squared());
    if inside.iter().all(|&share| share >= 0.0 && share.is_finite()) {
        let total: f64 = inside.iter().sum();
        return inside.map(|share| share / total);
    }

    let (mut shares, mut least) = ([1.0, 0.0, 0.0], f64::INFINITY);
    for (from, to) in [(0, 1), (1, 2), (2, 0)] {
        let share = share_of_segment(corners[from], corners[to], at);
        let distance = corners[from].lerp(corners[to], share).distance_squared(at);
        if distance < least {
            (shares, least) = ([0.0; 3], distance);
            (shares[from], shares[to]) = (1.0 - share, share);
        }
    }
    shares
}

/// The normal of a triangle, as long as its area.
pub(super) fn area_vector([a, b, c]: [DVec3; 3]) -> DVec3 {
    0.5 * (b - a).cross(c - a)
}

/// The mean of some corners.
pub(super) fn centre<const CORNERS: usize>(corners: [DVec3; CORNERS]) -> DVec3 {
    corners.iter().sum::<DVec3>() / CORNERS as f64
}

impl<const CORNERS: usize, Data> RTreeObject for Piece<CORNERS, Data> {
    type Envelope = AABB<[f64; 3]>;

    fn envelope(&self) -> Self::Envelope {
        AABB::from_points(&self.corners.map(|corner| corner.to_array()))
    }
}

impl<const CORNERS: usize, Data> PointDistance for Piece<CORNERS, Data> {
    fn distance_2(&self, point: &[f64; 3]) -> f64 {
        self.foot(DVec3::from_array(*point)).distance.powi(2)
    }
}
