//! The points of a table that has several coordinates.

use super::span;
use crate::InputError;
use crate::field::components::{self, Values};
use crate::field::request::bounds;
use crate::sheet::Sheet;
use glam::DVec3;
use karb_analysis::figures::figure;
use rstar::RTree;
use rstar::primitives::GeomWithData;

/// Points nearer than this share of their extent are at one place.
const SAME_PLACE: f64 = 1e-7;
/// Points that stray no further than this share of their extent lie on a line or in a plane.
const FLAT: f64 = 1e-4;
/// Values at one place that differ by this share of the greatest value are reported.
const NOTABLE_DIFFERENCE: f64 = 0.01;

#[derive(Clone, Copy)]
pub(super) struct Point {
    pub place: DVec3,
    pub values: Values,
}

/// The numbers of some points, by their places.
pub(super) type Index = RTree<GeomWithData<[f64; 3], usize>>;

pub(super) fn index(points: &[Point]) -> Index {
    let entry = |(number, point): (usize, &Point)| GeomWithData::new(point.place.to_array(), number);
    RTree::bulk_load(points.iter().enumerate().map(entry).collect())
}

/// The diagonal of the box round some points.
pub(super) fn extent(points: &[Point]) -> f64 {
    let [low, high] = bounds(points.iter().map(|point| point.place));
    low.distance(high)
}

/// 1 for points on a line, 2 for those in a plane, and otherwise 3.
pub(super) fn dimension(points: &[Point]) -> usize {
    let offsets: Vec<_> = points.iter().map(|point| point.place - points[0].place).collect();
    span::directions(&offsets, FLAT * extent(points)).len()
}

/// The points of a sheet's rows, with the mean of those at one place. They must not all lie on one line.
pub(super) fn merged(sheet: &Sheet, file: &str, points: Vec<Point>) -> Result<Vec<Point>, InputError> {
    if dimension(&points) < 2 {
        let cure = "for values that vary along one coordinate, keep only that coordinate's column";
        return Err(sheet.error(None, "the points of the table lie on one line", cure));
    }

    let (index, near) = (index(&points), SAME_PLACE * extent(&points));
    let (mut merged, mut is_taken) = (Vec::new(), vec![false; points.len()]);
    let (mut worst, mut worst_rows) = (0.0, [0, 0]);
    for (row, point) in points.iter().enumerate() {
        if is_taken[row] {
            continue;
        }
        let (mut sum, mut count) = ([0.0; 6], 0.0);
        for other in index.locate_within_distance(point.place.to_array(), near * near).map(|entry| entry.data)
        {
            if std::mem::replace(&mut is_taken[other], true) {
                continue;
            }
            components::add(&mut sum, 1.0, &points[other].values);
            count += 1.0;
            let difference = components::difference(&point.values, &points[other].values);
            if difference > worst {
                (worst, worst_rows) = (difference, [row, other]);
            }
        }
        merged.push(Point { place: point.place, values: sum.map(|sum| sum / count) });
    }

    let largest = components::largest(points.iter().map(|point| &point.values));
    if worst > NOTABLE_DIFFERENCE * largest {
        let lines = sheet.lines();
        let ([first, second], percent) = (worst_rows.map(|row| lines[row]), figure(100.0 * worst / largest));
        sheet.warn(format!(
            "{file}: rows at one place were averaged; lines {first} and {second} differ most, by {percent}% of the \
             greatest value"
        ));
    }
    Ok(merged)
}
