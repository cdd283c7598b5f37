//! Values on a full grid along the axes, interpolated linearly along each.

use super::points::Point;
use crate::field::components::{self, Values};
use glam::DVec3;

/// A grid reaches beyond its ends by this share of its last spacing, as the centres of cells need.
const LEEWAY: f64 = 0.501;
/// But it reaches no further than this share of its length.
const MOST_LEEWAY: f64 = 0.05;

pub(super) struct Grid {
    /// The coordinates along each axis, in rising order.
    stations: [Vec<f64>; 3],
    /// With z running fastest.
    values: Vec<Values>,
}

impl Grid {
    /// `None` unless the points, no two of which are at one place, fill a grid. Its spacing may vary.
    pub fn new(points: &[Point]) -> Option<Self> {
        let stations = [0, 1, 2].map(|axis| {
            let mut stations: Vec<_> = points.iter().map(|point| point.place[axis]).collect();
            stations.sort_by(f64::total_cmp);
            stations.dedup();
            stations
        });
        if stations.iter().try_fold(1_usize, |count, along| count.checked_mul(along.len()))? != points.len() {
            return None;
        }

        let mut grid = Self { stations, values: vec![[0.0; 6]; points.len()] };
        for point in points {
            let station = |axis: usize| grid.stations[axis].partition_point(|&at| at < point.place[axis]);
            let number = grid.number([0, 1, 2].map(station));
            grid.values[number] = point.values;
        }
        Some(grid)
    }

    pub fn at(&self, place: DVec3) -> Option<Values> {
        let along = |axis: usize| self.weights(axis, place[axis]);
        let (along_x, along_y, along_z) = (along(0)?, along(1)?, along(2)?);

        let mut values = [0.0; 6];
        for (i, x) in along_x {
            for (j, y) in along_y {
                for (k, z) in along_z {
                    components::add(&mut values, x * y * z, &self.values[self.number([i, j, k])]);
                }
            }
        }
        Some(values)
    }

    fn number(&self, [i, j, k]: [usize; 3]) -> usize {
        (i * self.stations[1].len() + j) * self.stations[2].len() + k
    }

    /// The stations on either side of a coordinate, with their weights.
    fn weights(&self, axis: usize, coordinate: f64) -> Option<[(usize, f64); 2]> {
        let stations = &self.stations[axis];
        if let [only] = stations[..] {
            // A flat grid reaches as far out of its plane as it reaches at the least within it.
            let in_plane = self.stations.iter().filter(|along| along.len() > 1);
            let leeway = in_plane.map(|along| leeway(along, 1)).fold(f64::INFINITY, f64::min);
            return ((coordinate - only).abs() <= leeway).then_some([(0, 1.0), (0, 0.0)]);
        }

        let next = stations.partition_point(|&at| at <= coordinate).clamp(1, stations.len() - 1);
        let (before, after) = (stations[next - 1], stations[next]);
        let share = (coordinate - before) / (after - before);
        let beyond = (before - coordinate).max(coordinate - after);
        (beyond <= leeway(stations, next)).then_some([(next - 1, 1.0 - share), (next, share)])
    }
}

/// How far the interval that ends at a station reaches beyond itself.
fn leeway(stations: &[f64], end: usize) -> f64 {
    let length = stations[stations.len() - 1] - stations[0];
    (LEEWAY * (stations[end] - stations[end - 1])).min(MOST_LEEWAY * length)
}
