//! The plane mesh of the side x ≥ 0 of a beam.

use super::Beam;
use crate::draft::{Draft, Node};
use crate::gmsh::Inlay;
use crate::outline::{Sketch, Stroke};
use crate::rosette::Rosette;
use crate::{MeshError, Sizing, gmsh};
use glam::DVec2;

/// The radius of the rosette over the distance from the tip to the nearest surface.
const ROSETTE_SHARE: f64 = 0.5;

/// Six-node triangles over half of a beam's side.
pub(super) struct Section {
    pub draft: Draft,
    /// The centre and the radius of the rosette.
    pub rosette: Option<(DVec2, f64)>,
}

impl Section {
    /// `front` holds the least and the greatest y of the crack front. The tip is meshed between them.
    /// Without a front, `strip` may give a stretch of the plane x = 0 and the size of the cells along it.
    pub fn new(
        beam: &Beam,
        front: Option<[f64; 2]>,
        strip: Option<(Stroke, f64)>,
        sizing: Sizing,
    ) -> Result<Self, MeshError> {
        let root = DVec2::new(0.0, beam.net_height());
        let walls = beam.walls();
        let hole = beam.pin.map_or(Vec::new(), |pin| Stroke::circle(pin.centre, pin.radius).to_vec());
        let clearance =
            |at: DVec2| walls.iter().chain(&hole).map(|wall| wall.distance(at)).fold(f64::INFINITY, f64::min);
        let tip = match front {
            Some([low, high]) if low > 0.0 && high < root.y => {
                let room = clearance(DVec2::new(0.0, low)).min(clearance(DVec2::new(0.0, high)));
                // Bending the mesh to the front then squeezes it as little ahead as behind.
                let y = low + (high - low) * low / (low + root.y - high);
                Some((DVec2::new(0.0, y), ROSETTE_SHARE * sizing.tube() * room))
            }
            Some(_) => return Err(MeshError::CrackOutside),
            None => None,
        };
        let size = |at: DVec2| {
            let near_tip =
                tip.map_or(f64::INFINITY, |(tip, radius)| sizing.growth() * at.distance(tip).max(radius));
            // A plastic hinge spans the ligament, and its slip lines need small cells.
            let ligament = tip.filter(|_| !sizing.is_solid()).map_or(f64::INFINITY, |(tip, _)| {
                0.3 * sizing.largest() * tip.y
                    + sizing.growth() * (at.distance(0.5 * tip) - 0.5 * tip.y).max(0.0)
            });
            let by_strip = strip.map_or(f64::INFINITY, |(line, size)| {
                size + sizing.growth() * (line.distance(at) - 2.0 * size).max(0.0)
            });
            background_size(beam, sizing, tip.is_some() || strip.is_some(), at)
                .min(near_tip)
                .min(ligament)
                .min(by_strip)
        };

        let mut sketch = Sketch::default();
        let mut triangles = Vec::new();
        let mut strokes = walls.clone();
        let boundary = if let Some((tip, radius)) = tip {
            let rosette = Rosette::new(sizing);
            sketch
                .points
                .extend(rosette.points.iter().map(|point| tip + radius * DVec2::new(point.y, -point.x)));
            let (ahead, behind) = (rosette.rim().start, rosette.rim().end - 1);
            strokes.insert(0, Stroke::line(sketch.points[ahead], DVec2::ZERO));
            strokes.push(Stroke::line(root, sketch.points[behind]));
            let mut boundary = sketch.trace([ahead, behind], &strokes, &size);
            boundary.extend(rosette.rim().skip(1).rev());
            triangles = rosette.triangles;
            boundary
        } else {
            let start = sketch.add(DVec2::ZERO);
            let stops: Vec<_> = [root]
                .into_iter()
                .chain(strip.into_iter().flat_map(|(line, _)| [line.from, line.to]))
                .chain([DVec2::ZERO])
                .collect();
            strokes.extend(stops.windows(2).map(|ends| Stroke::line(ends[0], ends[1])));
            sketch.trace([start, start], &strokes, &size)
        };
        let mut loops = vec![boundary];
        if let Some(first) = hole.first() {
            let start = sketch.add(first.from);
            loops.push(sketch.trace([start, start], &hole, &size));
        }
        triangles.extend(gmsh::triangulate(&mut sketch.points, &loops, &Inlay::default(), &size)?);

        // The share of the way from the tip to the nearest surface: its contours swell round the plastic
        // zone ahead of the tip, yet pass between the tip and a notch close behind it.
        let node = |at: DVec2| Node {
            reach: tip.map_or(1.0, |(tip, _)| at.distance(tip) / (at.distance(tip) + clearance(at))),
            cracked: tip.is_some_and(|(tip, _)| at.y > tip.y),
            ..Node::far(at.extend(0.0))
        };
        let corners = sketch.points.iter().map(|&at| node(at)).collect();
        let draft = Draft::raise(corners, &triangles, |edge, [a, b]| match sketch.curved.get(&edge) {
            Some(middle) => Node::far(middle.extend(0.0)),
            None => Node::between(a, b),
        });
        Ok(Self { draft, rosette: tip })
    }
}

/// The element size that the beam and its notch call for, whatever the crack.
pub(super) fn background_size(beam: &Beam, sizing: Sizing, cracked: bool, at: DVec2) -> f64 {
    let net = beam.net_height();
    let root = DVec2::new(0.0, net);
    // Far along the beam the field is a low polynomial, which the largest cells hold exactly.
    let far = sizing.largest() * beam.height.min(beam.length) * (1.0 + 0.25 * at.x / beam.height).min(2.0);
    let by_pin = beam
        .pin
        .map(|pin| sizing.root(true) * pin.radius + sizing.growth() * (at.distance(pin.centre) - pin.radius));
    let by_pad = beam.pad.map(|pad| 4.0 * sizing.largest() * pad + sizing.growth() * at.length());
    let far = by_pin.into_iter().chain(by_pad).fold(far, f64::min);
    let ligament = 0.5 * sizing.largest() * net + sizing.growth() * at.distance(root.with_y(at.y.min(net)));
    let Some(notch) = beam.notch else { return far };
    let scale = notch.radius.min(0.5 * notch.width()).min(net);
    let arc = notch.strokes()[0];
    // An edge on the arc turns by less than a radian, so that curving it folds nothing.
    let on_arc = sizing.root(true) * notch.radius + sizing.growth() * arc.distance(at - root);
    let growth = if cracked { sizing.growth() } else { 0.7 * sizing.growth() };
    far.min(ligament).min(on_arc).min(sizing.root(cracked) * scale + growth * at.distance(root))
}
