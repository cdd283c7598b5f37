//! Where the fronts are about to be, so that the cells can be divided there before they are cut.

use super::crack::{LinePoint, length_of};
use super::sheet::{Sheet, rims};
use super::skin::Skin;
use std::f64::consts::FRAC_PI_2;

/// The rim of a flaw is divided until its pieces are under this share of their distance from the surface,
const RIM_PIECE: f64 = 0.3;
/// or have been halved this often.
const MOST_HALVINGS: u32 = 12;
/// The points of the quarter circle that the end of a front may sweep.
const FAN: u32 = 8;

/// A front, or a guess at one, that lies in the part.
pub(super) struct Course {
    pub points: Vec<LinePoint>,
    /// The size of its crack.
    pub crack_size: f64,
    pub sheet: usize,
}

/// Where the fronts of a sheet are about to be, as far as that is in the part.
pub(super) fn expected_courses(sheet: &Sheet, number: usize, skin: &Skin) -> Vec<Course> {
    let mut courses = Vec::new();
    for (_, crack) in &sheet.cracks {
        let longest_advance = crack.points().map(|point| point.advance).fold(0.0, f64::max);
        let crack_size = crack.size() + longest_advance;
        for (front, rim) in crack.fronts.iter().zip(rims(crack)) {
            let mut line: Vec<_> = rim.iter().map(LinePoint::advanced).collect();
            if crack.is_flaw() {
                line = divided(&line, skin);
            } else if front.ends.is_some() {
                let first: Vec<_> = fan(rim[0], -1.0).collect();
                line = first.into_iter().rev().chain(line).chain(fan(rim[rim.len() - 1], 1.0)).collect();
            }
            let is_outside = |point: &LinePoint| skin.depth(point).1 <= f64::EPSILON.sqrt() * crack_size;
            for inside in line.split(is_outside).filter(|inside| length_of(inside) > 0.0) {
                courses.push(Course { points: inside.to_vec(), crack_size, sheet: number });
            }
        }
    }
    courses
}

/// The points that the end of a front reaches to one side of its own advance.
fn fan(end: LinePoint, side: f64) -> impl Iterator<Item = LinePoint> {
    let advanced = end.advanced();
    (1..=FAN).map(move |step| {
        let (sin, cos) = (FRAC_PI_2 * f64::from(step) / f64::from(FAN)).sin_cos();
        let way = advanced.ahead * cos + advanced.along() * side * sin;
        LinePoint::new(end.at + way * end.advance, way, advanced.normal)
    })
}

/// The rim of a flaw, with so many points that no stretch of it in the part is missed.
fn divided(rim: &[LinePoint], skin: &Skin) -> Vec<LinePoint> {
    let shortest = length_of(rim) / f64::from(1 << MOST_HALVINGS);
    let mut points = vec![rim[0]];
    for &end in &rim[1..] {
        let mut waiting = vec![end];
        while let Some(&next) = waiting.last() {
            let last = points[points.len() - 1];
            let (middle, length) = (last.towards(&next, 0.5), last.at.distance(next.at));
            if length > shortest && length > RIM_PIECE * skin.depth(&middle).1.abs() {
                waiting.push(middle);
            } else {
                points.extend(waiting.pop());
            }
        }
    }
    points
}
