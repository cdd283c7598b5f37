//! The plane mesh of the side x ≥ 0 of a beam.

use super::sizes::{Focus, size_at};
use super::{Beam, Crack};
use crate::draft::{Draft, Node};
use crate::gmsh::Inlay;
use crate::outline::{Sketch, Stroke, least_distance};
use crate::rosette::{Disc, ROSETTE_SHARE, Rosette};
use crate::{MeshError, Sizing, frontal, gmsh};
use glam::DVec2;

/// Half of a beam's side.
pub(super) struct Section<'a> {
    beam: &'a Beam,
    sizing: Sizing,
    /// The free outline, from the origin to the root.
    walls: Vec<Stroke>,
    /// The outline of the pin hole; empty without one.
    hole: Vec<Stroke>,
    root: DVec2,
}

impl<'a> Section<'a> {
    pub fn new(beam: &'a Beam, sizing: Sizing) -> Self {
        let hole = match beam.pin {
            Some(pin) => Stroke::circle(pin.centre, pin.radius).to_vec(),
            None => Vec::new(),
        };
        Self { beam, sizing, walls: beam.walls(), hole, root: DVec2::new(0.0, beam.net_height()) }
    }

    /// The place of the rosette for a through crack: between the least and the greatest y of its front.
    pub fn rosette_for(&self, crack: &Crack) -> Result<Disc, MeshError> {
        let [low, high] = crack.span_in_y();
        let is_inside = low > 0.0 && high < self.root.y;
        if !is_inside {
            return Err(MeshError::CrackOutside);
        }

        let room = self.clearance(DVec2::new(0.0, low)).min(self.clearance(DVec2::new(0.0, high)));
        // Bending the mesh to the front then squeezes it as little ahead as behind.
        let y = low + (high - low) * low / (low + self.root.y - high);
        Ok(Disc { centre: DVec2::new(0.0, y), radius: ROSETTE_SHARE * self.sizing.tube_scale() * room })
    }

    /// Six-node triangles over the section.
    pub fn mesh(&self, focus: Focus) -> Result<Draft, MeshError> {
        let size = |at: DVec2| size_at(self.beam, focus, self.sizing, at);
        let mut sketch = Sketch::default();
        let mut triangles = Vec::new();

        let boundary = match focus {
            Focus::Root => self.trace_uncracked(&mut sketch, &[], &size),
            Focus::Strip(strip) => {
                self.trace_uncracked(&mut sketch, &[strip.line.from, strip.line.to], &size)
            }
            Focus::Tip(place) => {
                let rosette = Rosette::new(self.sizing);
                triangles.extend(&rosette.triangles);
                self.trace_cracked(&mut sketch, &rosette, place, &size)
            }
        };
        let mut loops = vec![boundary];
        if let Some(first) = self.hole.first() {
            let start = sketch.add(first.from);
            loops.push(sketch.trace([start, start], &self.hole, &size));
        }
        // Beside the time that a solid takes, Gmsh's is slight.
        let is_hurried = !self.sizing.is_solid() && !self.sizing.is_retry();
        let triangulate = if is_hurried { frontal::triangulate } else { gmsh::triangulate };
        triangles.extend(triangulate(&mut sketch.points, &loops, &Inlay::default(), &size)?);

        let corners = sketch.points.iter().map(|&at| self.corner(at, focus)).collect();
        Ok(Draft::raise(corners, &triangles, |edge, [a, b]| match sketch.curved.get(&edge) {
            Some(middle) => Node::far(middle.extend(0.0)),
            None => Node::between(a, b),
        }))
    }

    /// The distance from a point to the nearest free surface.
    fn clearance(&self, at: DVec2) -> f64 {
        least_distance(self.walls.iter().chain(&self.hole), at)
    }

    /// Divides the outer boundary, with a point at each of `stops` on the way down the plane x = 0.
    fn trace_uncracked(
        &self,
        sketch: &mut Sketch,
        stops: &[DVec2],
        size: &dyn Fn(DVec2) -> f64,
    ) -> Vec<usize> {
        let mut strokes = self.walls.clone();
        for ends in [&[self.root], stops, &[DVec2::ZERO]].concat().windows(2) {
            strokes.push(Stroke::line(ends[0], ends[1]));
        }

        let start = sketch.add(DVec2::ZERO);
        sketch.trace([start, start], &strokes, size)
    }

    /// Starts an empty sketch with the rosette, and divides the boundary of all that lies outside it.
    fn trace_cracked(
        &self,
        sketch: &mut Sketch,
        rosette: &Rosette,
        place: Disc,
        size: &dyn Fn(DVec2) -> f64,
    ) -> Vec<usize> {
        // The crack points down.
        for local in &rosette.points {
            sketch.add(place.centre + place.radius * DVec2::new(local.y, -local.x));
        }

        let (ahead, behind) = (rosette.rim().start, rosette.rim().end - 1);
        let ligament = Stroke::line(sketch.points[ahead], DVec2::ZERO);
        let crack_face = Stroke::line(self.root, sketch.points[behind]);
        let strokes = [&[ligament], &self.walls[..], &[crack_face]].concat();

        let mut boundary = sketch.trace([ahead, behind], &strokes, size);
        boundary.extend(rosette.rim().skip(1).rev());
        boundary
    }

    fn corner(&self, at: DVec2, focus: Focus) -> Node {
        let far = Node::far(at.extend(0.0));
        let Focus::Tip(Disc { centre: tip, .. }) = focus else { return far };

        // The share of the way from the tip to the nearest surface: its contours swell round the plastic
        // zone ahead of the tip, yet pass between the tip and a notch close behind it.
        let reach = at.distance(tip) / (at.distance(tip) + self.clearance(at));
        Node { reach, cracked: at.y > tip.y, ..far }
    }
}
