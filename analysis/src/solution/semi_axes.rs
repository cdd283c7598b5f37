//! The handbooks' a and c of a buried, a surface or a corner crack, and K_I at their ends.

use super::cracked::Cracked;
use crate::fracture::MeasuredFront;
use crate::job::{Cracks, CutCracks, Ruler};
use glam::{DMat2, DVec2, DVec3};
use karb_fatigue::Spline;
use karb_mesh::beam::CrackKind;
use karb_mesh::flaw::Crack;

/// A corner crack may bulge beyond its two sides by this share of their lengths.
const BULGE: f64 = 0.05;
/// Two heights are the same within this share of a crack's width.
const LEVEL: f64 = 1e-4;

/// One of a and c.
#[derive(Clone, Copy, Debug)]
pub struct SemiAxis {
    /// Its length.
    pub length: f64,
    /// Its direction.
    pub direction: DVec3,
    /// K_I at its end, or at the nearest reliable point; of two ends, the larger.
    pub k: f64,
}

impl SemiAxis {
    /// `ends` are nodes of the front.
    fn new(front: &MeasuredFront, line: DVec3, ends: &[usize]) -> Self {
        let opening =
            Spline::new(front.stations.iter().map(|station| [station.along, station.k[0]]).collect());
        let reliable = || front.reliable().map(|station| station.along);
        let (first, last) = (reliable().next().unwrap_or(0.0), reliable().last().unwrap_or(1.0));
        let k = ends.iter().map(|&end| opening.at(front.nodes[end].1.max(first).min(last)));
        Self { length: line.length(), direction: line.normalize_or_zero(), k: k.fold(f64::MIN, f64::max) }
    }
}

impl Cracked {
    /// The c of a specimen's surface or corner crack that has gone through the whole depth, where its a stays.
    pub fn through_length(&self, number: usize) -> Option<f64> {
        let Cracks::Cut(CutCracks { ruler: Ruler::DeepestBelow(depth), .. }) = self.cracks else {
            return None;
        };
        let (crack, _) = self.lines().nth(number)?;
        let across = || crack.faces.iter().flatten().map(|corner| corner.z);
        let width = across().fold(f64::MIN, f64::max) - across().fold(f64::MAX, f64::min);
        (self.fronts[number].extent.length > (1.0 - LEVEL) * depth).then(|| width / crack.fronts.len() as f64)
    }

    /// The c of one front, before and after it has gone through.
    pub fn half_length(&self, number: usize) -> Option<f64> {
        self.through_length(number).or_else(|| Some(self.semi_axes(number)?[1].length))
    }

    /// The a and the c of one front; `None` for a through crack, and for any shape that the handbooks lack.
    pub fn semi_axes(&self, number: usize) -> Option<[SemiAxis; 2]> {
        let front = &self.fronts[number];
        let [first, last] = ends(front);
        let cut = match &self.cracks {
            Cracks::Section { crack, .. } if front.nodes.len() > 1 => {
                return match crack.kind() {
                    CrackKind::Surface => Some(below_flat_face(front)),
                    CrackKind::Corner => Some(from_corner(front, first.with_y(last.y))),
                    _ => None,
                };
            }
            Cracks::Cut(cut) if !matches!(cut.ruler, Ruler::MeanBelow(_)) => cut,
            _ => return None,
        };

        let (crack, line) = self.lines().nth(number).filter(|(crack, _)| crack.fronts.len() == 1)?;
        let Some([from, to]) = line.ends else { return Some(of_loop(front)) };
        let is_half = front.nodes.len() > 2 * line.points.len();
        if is_half {
            let top = crack.faces.iter().flatten().map(|corner| corner.y).fold(f64::MIN, f64::max);
            return (top - first.y < LEVEL * first.distance(last)).then(|| below_flat_face(front));
        }
        if from.face == to.face {
            return Some(below_surface(front, crack));
        }

        let [one, other] = from_corner(front, corner_of(front, crack)?);
        let is_first_depth = match cut.ruler {
            Ruler::DeepestBelow(_) => one.direction.y.abs() > other.direction.y.abs(),
            _ if from.is_hole != to.is_hole => from.is_hole,
            _ => cut.solid.extent_along(one.direction) < cut.solid.extent_along(other.direction),
        };
        Some(if is_first_depth { [one, other] } else { [other, one] })
    }
}

fn ends(front: &MeasuredFront) -> [DVec3; 2] {
    [front.nodes[0].0, front.nodes[front.nodes.len() - 1].0]
}

/// The node of a front at which a measure is greatest.
fn greatest(front: &MeasuredFront, measure: impl Fn(DVec3) -> f64) -> usize {
    let values = front.nodes.iter().map(|node| measure(node.0)).enumerate();
    values.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |best| best.0)
}

/// A surface crack. `depth_at` is the line from its mouth to a point of its front.
fn of_surface_crack(front: &MeasuredFront, depth_at: impl Fn(DVec3) -> DVec3) -> [SemiAxis; 2] {
    let ([first, last], deepest) = (ends(front), greatest(front, |at| depth_at(at).length()));
    [
        SemiAxis::new(front, depth_at(front.nodes[deepest].0), &[deepest]),
        SemiAxis::new(front, 0.5 * (last - first), &[0, front.nodes.len() - 1]),
    ]
}

fn below_flat_face(front: &MeasuredFront) -> [SemiAxis; 2] {
    let [first, last] = ends(front);
    of_surface_crack(front, |at| (at - first).reject_from(last - first))
}

/// The depth is measured through the crack itself, square to its chord, since the surface may curve.
fn below_surface(front: &MeasuredFront, crack: &Crack) -> [SemiAxis; 2] {
    let [first, last] = ends(front);
    of_surface_crack(front, |at| {
        let mut depth = DVec3::ZERO;
        for [from, to] in crack.faces.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]) {
            let [before, after] = [from, to].map(|corner| (corner - at).dot(last - first));
            if (before > 0.0) != (after > 0.0) {
                let line = at - from.lerp(to, before / (before - after));
                depth = if line.length() > depth.length() { line } else { depth };
            }
        }
        depth
    })
}

fn from_corner(front: &MeasuredFront, corner: DVec3) -> [SemiAxis; 2] {
    [0, front.nodes.len() - 1].map(|end| SemiAxis::new(front, front.nodes[end].0 - corner, &[end]))
}

/// The point at which a crack's mouth turns, if the crack lies between the lines from there to the ends of its front.
fn corner_of(front: &MeasuredFront, crack: &Crack) -> Option<DVec3> {
    let [first, last] = ends(front);
    let bulge = (front.nodes[front.nodes.len() / 2].0 - first).reject_from(last - first);
    let vertices = || crack.faces.iter().flatten().copied();
    let corner = vertices().min_by(|a, b| a.dot(bulge).total_cmp(&b.dot(bulge)))?;

    let sides = [first - corner, last - corner];
    let on_sides = |line: DVec3| DVec2::from(sides.map(|side| side.dot(line)));
    let to_shares = DMat2::from_cols(on_sides(sides[0]), on_sides(sides[1])).inverse();
    vertices().all(|at| (to_shares * on_sides(at - corner)).min_element() > -BULGE).then_some(corner)
}

/// A buried crack: half of its greatest length, and half of its width across that.
fn of_loop(front: &MeasuredFront) -> [SemiAxis; 2] {
    let at = |node: usize| front.nodes[node].0;
    let furthest_from = |point: DVec3| greatest(front, |other| other.distance(point));
    let from = greatest(front, |point| point.distance(at(furthest_from(point))));
    let to = furthest_from(at(from));
    let length = at(to) - at(from);

    let aside = |point: DVec3| (point - at(from)).reject_from(length);
    let one = greatest(front, |point| aside(point).length());
    let other = greatest(front, |point| -aside(point).dot(aside(at(one))));
    [
        SemiAxis::new(front, 0.5 * (aside(at(one)) - aside(at(other))), &[one, other]),
        SemiAxis::new(front, 0.5 * length, &[from, to]),
    ]
}
