//! How long the edges are along the fronts, and away from them.

use super::courses::Course;
use super::crack::{LinePoint, length_of};
use super::error::FlawError;
use super::nearest::Pieces;
use super::skin::Skin;
use glam::DVec3;

/// The elements along a front are its scale over this. The scale is the size of the crack, or twice the greatest
/// depth of the front below the surface if that is less.
const DIVISIONS: f64 = 12.0;
/// Fronts of more elements than this change slowly along their length, and get longer ones,
const MANY_ELEMENTS: f64 = 100.0;
/// by this factor at most.
const LONGEST: f64 = 2.2;
/// The most elements along all fronts. Each brings about 600 unknowns.
const MOST_ELEMENTS: f64 = 4000.0;
/// No front of a sheet has a scale under this share of another's.
const LEAST_SCALE: f64 = 0.3;
/// At a bend, or close to another front or a surface, the elements shrink by this factor at most.
const SHORTEST: f64 = 3.0;
/// The radius of a domain integral, in elements of the front.
const ROOM: f64 = 5.0;
/// Where another front is nearer than that, it keeps this share.
const LEAST_ROOM: f64 = 0.6;
/// A ligament in front of the crack, or the crack's own depth, has this many elements.
const ACROSS_LIGAMENT: f64 = 1.5;
/// A surface is ahead of or behind a front, rather than beside it, if the cosine of the way there is above this.
const FACING: f64 = 0.6;
/// How much the elements grow for each unit of distance from a front,
const GROWTH: f64 = 0.5;
/// at most this on a coarse mesh, as more would only make poor cells,
const STEEPEST_GROWTH: f64 = 0.7;
/// and along it.
const GROWTH_ALONG: f64 = 0.2;

#[derive(Clone, Copy, Debug)]
struct Local {
    size: f64,
    /// The radius of the largest ball that touches the front here, and holds no part of any.
    clearance: f64,
}

/// The length that the edges should have at any point.
pub(super) struct Sizes {
    points: Pieces<1, Local>,
    refinement: f64,
    /// For each sheet, the scale of its largest front; 0 if it has none.
    pub scales: Vec<f64>,
}

impl Sizes {
    pub fn new(courses: &[Course], sheets: usize, skin: &Skin, refinement: f64) -> Result<Self, FlawError> {
        let scale = |course: &Course| {
            let depth = course.points.iter().map(|point| skin.depth(point).1).fold(0.0, f64::max);
            course.crack_size.min(2.0 * depth)
        };
        let (own_scales, mut scales): (Vec<_>, _) = (courses.iter().map(scale).collect(), vec![0.0; sheets]);
        for (course, &own) in courses.iter().zip(&own_scales) {
            scales[course.sheet] = own.max(scales[course.sheet]);
        }

        let (mut lines, mut elements) = (Vec::new(), 0.0);
        for (course, own) in courses.iter().zip(own_scales).filter(|pair| scales[pair.0.sheet] > 0.0) {
            let usual = own.max(LEAST_SCALE * scales[course.sheet]) / DIVISIONS;
            let usual =
                usual * (length_of(&course.points) / usual / MANY_ELEMENTS).sqrt().clamp(1.0, LONGEST);
            elements += length_of(&course.points) / usual * refinement.max(1.0);
            if elements > MOST_ELEMENTS {
                return Err(FlawError::TooLong(MOST_ELEMENTS));
            }
            lines.push((evened(&course.points, usual / SHORTEST), usual));
        }

        let all: Vec<_> = lines.iter().flat_map(|line| &line.0).map(|point| point.at).collect();
        let mut points = Vec::new();
        for (line, usual) in &lines {
            let mut locals: Vec<_> = line.iter().map(|point| local(point, *usual, &all, skin)).collect();
            let forwards = (1..line.len()).map(|index| (index - 1, index));
            for (from, to) in forwards.clone().chain(forwards.rev().map(|(to, from)| (from, to))) {
                let grown = locals[from].size + GROWTH_ALONG * line[from].at.distance(line[to].at);
                locals[to].size = locals[to].size.min(grown);
            }
            points.extend(line.iter().map(|point| [point.at]).zip(locals));
        }
        Ok(Self { points: Pieces::new(points), refinement, scales })
    }

    pub fn at(&self, at: DVec3) -> f64 {
        let growth = (GROWTH / self.refinement).min(STEEPEST_GROWTH);
        let foot = self.points.nearest(at);
        foot.map_or(f64::INFINITY, |foot| foot.data.size / self.refinement + growth * foot.distance)
    }

    /// The usual length of an element along the fronts of a sheet.
    pub fn usual(&self, sheet: usize) -> f64 {
        self.scales[sheet] / DIVISIONS / self.refinement
    }

    /// The radius of a domain integral at a point of a front.
    pub fn room(&self, at: DVec3) -> f64 {
        self.points.nearest(at).map_or(0.0, |foot| {
            let Local { size, clearance } = *foot.data;
            let wanted = ROOM * size / self.refinement.min(1.0).sqrt();
            wanted.min(clearance.max(LEAST_ROOM * wanted))
        })
    }
}

/// `others` are the points of all fronts.
fn local(point: &LinePoint, usual: f64, others: &[DVec3], skin: &Skin) -> Local {
    let (along, mut clearance) = (point.along(), f64::INFINITY);
    for way in others.iter().map(|&other| other - point.at) {
        if way.length_squared() > usual * usual {
            clearance =
                clearance.min(0.5 * way.length_squared() / way.reject_from_normalized(along).length());
        }
    }
    let mut size = usual.min(clearance / ROOM);
    let (way, depth) = skin.depth(point);
    if depth > 0.0 && way.dot(point.ahead).abs() > FACING * depth {
        size = size.min(depth / ACROSS_LIGAMENT);
    }
    Local { size: size.max(usual / SHORTEST), clearance }
}

/// A line with its points evenly spaced, at about a given distance.
fn evened(points: &[LinePoint], spacing: f64) -> Vec<LinePoint> {
    let length = length_of(points);
    let spacing = length / (length / spacing).ceil().max(1.0);
    let (mut even, mut passed) = (vec![points[0]], 0.0);
    for pair in points.windows(2) {
        let piece = pair[0].at.distance(pair[1].at);
        while piece > 0.0 && (even.len() as f64 - 1e-6) * spacing <= passed + piece {
            even.push(pair[0].towards(&pair[1], (even.len() as f64 * spacing - passed) / piece));
        }
        passed += piece;
    }
    even
}
