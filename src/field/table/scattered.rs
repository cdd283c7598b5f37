//! Values between scattered points, by the modified Shepard method (Franke and Nielson, 1980).
//!
//! Each point has a gradient, fitted to its neighbours by least squares. The value at a place is a weighted mean
//! of what the nearest points predict there. It is continuous, passes through the points, and is exact for a
//! linear field.

use super::gradient::{self, Difference};
use super::points::{self, Index, Point};
use super::span;
use crate::field::components::{self, Values};
use glam::DVec3;
use std::sync::OnceLock;

/// The points that share in the value at a place.
const BLENDED: usize = 12;
/// The numbers of neighbours that are tried in turn. Points on lines or in layers need many to reach the next.
const NEIGHBOURS: [usize; 5] = [12, 32, 80, 200, 512];
/// Neighbours settle the gradient along a direction if the way to one has this share along it.
const LEAST_SLANT: f64 = 0.3;
/// A direction with only this slant counts too, if it leaves no more than [`MUCH_BETTER`] of the misfit.
const FAINT_SLANT: f64 = 1e-3;
const MUCH_BETTER: f64 = 0.1;
/// A neighbour counts as no nearer than this share of the spacing, or a close pair would magnify its scatter.
const CLOSEST: f64 = 0.03;
/// The field reaches one spacing beyond its points, but no more than this share of their extent.
const MOST_LEEWAY: f64 = 0.05;

pub(super) struct Scattered {
    points: Vec<Point>,
    index: Index,
    /// Fitted when first needed, since a crack visits few of the points.
    fits: Vec<OnceLock<Fit>>,
    /// 2 if the points lie in a plane, and otherwise 3.
    dimension: usize,
    extent: f64,
}

/// What a point's neighbours say.
struct Fit {
    gradients: [DVec3; 6],
    /// The mean distance to the nearest few.
    spacing: f64,
    /// The furthest of those that the gradients are fitted to.
    furthest: usize,
}

impl Scattered {
    /// No two points may be at one place, nor all on one line.
    pub fn new(points: Vec<Point>) -> Self {
        Self {
            index: points::index(&points),
            fits: points.iter().map(|_| OnceLock::new()).collect(),
            dimension: points::dimension(&points),
            extent: points::extent(&points),
            points,
        }
    }

    pub fn at(&self, place: DVec3) -> Option<Values> {
        let nearest = self.nearest(place, BLENDED + 1);
        self.covers(place, *nearest.first()?).then(|| mean(&self.predictions(place, &nearest)))
    }

    /// The most by which points disagree at a sample of places between them, as a share of the range of the
    /// values; and where.
    pub fn greatest_doubt(&self) -> (f64, DVec3) {
        const SAMPLES: usize = 500;
        let mut greatest = (0.0, DVec3::ZERO);
        for number in (0..self.points.len()).step_by(self.points.len().div_ceil(SAMPLES)) {
            let place = self.points[number].place.midpoint(self.points[self.fit(number).furthest].place);
            let predictions = self.predictions(place, &self.nearest(place, BLENDED + 1));
            let mean = mean(&predictions);
            let doubt = predictions
                .iter()
                .map(|(weight, values)| weight * components::difference(values, &mean))
                .sum();
            if doubt > greatest.0 {
                greatest = (doubt, place);
            }
        }

        let range_of = |component: usize| {
            let all = || self.points.iter().map(|point| point.values[component]);
            all().fold(f64::NEG_INFINITY, f64::max) - all().fold(f64::INFINITY, f64::min)
        };
        // A uniform field has no range, but it has round-off.
        let round_off = 1e-6 * components::largest(self.points.iter().map(|point| &point.values));
        (greatest.0 / (0..6).map(range_of).fold(round_off + f64::MIN_POSITIVE, f64::max), greatest.1)
    }

    /// The points nearest to a place, the nearest first.
    fn nearest(&self, place: DVec3, count: usize) -> Vec<usize> {
        self.index.nearest_neighbor_iter(place.to_array()).take(count).map(|entry| entry.data).collect()
    }

    /// Whether a place is among the points near it, or just beside them.
    fn covers(&self, place: DVec3, nearest: usize) -> bool {
        let leeway = self.fit(nearest).spacing.min(MOST_LEEWAY * self.extent);
        let is_among = |count: usize| {
            let offset = |number: usize| self.points[number].place - place;
            span::surround_origin(
                &self.nearest(place, count).into_iter().map(offset).collect::<Vec<_>>(),
                leeway,
            )
        };
        self.points[nearest].place.distance(place) <= leeway || NEIGHBOURS.into_iter().any(is_among)
    }

    /// What each of the nearest points predicts at a place, with weights that add up to 1.
    fn predictions(&self, place: DVec3, nearest: &[usize]) -> Vec<(f64, Values)> {
        let distance = |number: usize| self.points[number].place.distance(place).max(1e-15 * self.extent);
        // A weight falls to zero as its point leaves the nearest. The margin is for points that are all as far.
        let reach = nearest.get(BLENDED).map_or(f64::INFINITY, |&last| distance(last) * (1.0 + 1e-9));
        let weight = |&number: &usize| (1.0 / distance(number) - 1.0 / reach).powi(2);
        let total: f64 = nearest.iter().map(weight).sum();

        let predict = |number: &usize| {
            let (point, gradients) = (&self.points[*number], &self.fit(*number).gradients);
            let value =
                |component: usize| point.values[component] + gradients[component].dot(place - point.place);
            (weight(number) / total, std::array::from_fn(value))
        };
        nearest.iter().map(predict).collect()
    }

    fn fit(&self, number: usize) -> &Fit {
        self.fits[number].get_or_init(|| self.fit_at(&self.points[number]))
    }

    fn fit_at(&self, point: &Point) -> Fit {
        let offset = |number: usize| self.points[number].place - point.place;
        let around = |count: usize| self.nearest(point.place, count + 1).split_off(1);
        let closest = around(2 * self.dimension);
        let spacing =
            closest.iter().map(|&number| offset(number).length()).sum::<f64>() / closest.len() as f64;
        let distance = |number: usize| offset(number).length().max(CLOSEST * spacing);

        // The fewest neighbours that span the most directions. On a surface, none may reach along its normal.
        let (mut neighbours, mut directions) = (closest, Vec::new());
        for count in NEIGHBOURS {
            let tried = around(count);
            let ways: Vec<_> = tried.iter().map(|&number| offset(number) / distance(number)).collect();
            let spanned = span::directions(&ways, LEAST_SLANT);
            if spanned.len() > directions.len() {
                (neighbours, directions) = (tried, spanned);
            }
            if directions.len() >= self.dimension {
                break;
            }
        }

        let differences: Vec<_> = neighbours
            .iter()
            .map(|&number| Difference {
                offset: offset(number),
                change: std::array::from_fn(|at| self.points[number].values[at] - point.values[at]),
                weight: distance(number).powi(-4),
            })
            .collect();
        let mut gradients = gradient::fit(&differences, &directions);

        // Points in a thin wall barely span its thickness, though the field may well vary through it.
        if directions.len() < self.dimension {
            let ways: Vec<_> = neighbours.iter().map(|&number| offset(number) / distance(number)).collect();
            let fuller = gradient::fit(&differences, &span::directions(&ways, FAINT_SLANT));
            if gradient::misfit(&differences, &fuller)
                < MUCH_BETTER * gradient::misfit(&differences, &gradients)
            {
                gradients = fuller;
            }
        }
        Fit { gradients, spacing, furthest: neighbours[neighbours.len() - 1] }
    }
}

fn mean(predictions: &[(f64, Values)]) -> Values {
    let mut mean = [0.0; 6];
    for (weight, values) in predictions {
        components::add(&mut mean, *weight, values);
    }
    mean
}
