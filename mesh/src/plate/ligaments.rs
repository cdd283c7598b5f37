//! The ligaments ahead of crack tips, and what is joined once they have failed.
//!
//! A tip whose ligament fails is taken to what lay beyond, and is a tip no more. Paths are never merged.

use super::{CrackPath, Plate};
use crate::DisjointSets;
use crate::outline::{Stroke, least_distance};
use glam::DVec2;

/// A tip runs to another that lies within the angle of this cosine from straight ahead.
const FACING: f64 = 0.7;
/// What lies further round than the angle of this cosine is behind a tip.
const BEHIND: f64 = -0.2;

/// What a ligament ends at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Beyond {
    /// A loop of the boundary: 0 is the outer one.
    Boundary(usize),
    /// A crack.
    Flank(usize),
    /// The tip at one end of a crack.
    Tip(usize, usize),
}

/// The material between a tip and something else.
#[derive(Clone, Copy, Debug)]
pub struct Ligament {
    /// Where it ends.
    pub to: DVec2,
    /// Its length.
    pub length: f64,
    /// What is there.
    pub beyond: Beyond,
}

/// Which cracks and loops of the boundary hang together.
pub struct Network {
    /// For each loop and then each crack, the first of those that it is joined to, other than by the outer loop.
    groups: Vec<usize>,
    /// For each loop, the points at which cracks open on it, each with its crack.
    pub mouths: Vec<Vec<(DVec2, usize)>>,
    /// Whether they cut a piece off the part.
    pub severs: bool,
}

impl Network {
    /// Whether two cracks are joined.
    pub fn joins(&self, first: usize, second: usize) -> bool {
        self.groups[self.mouths.len() + first] == self.groups[self.mouths.len() + second]
    }
}

impl Plate {
    /// Every stroke that could end a ligament of a crack. A side that it runs along is none.
    fn obstacles<'a>(
        &'a self,
        cracks: &'a [CrackPath],
        crack: usize,
    ) -> impl Iterator<Item = (Stroke, Beyond)> + 'a {
        let (origin, direction) = cracks[crack].end(0);
        let is_mirror = move |stroke: &Stroke| {
            let is_in_line =
                |share: f64| direction.perp_dot(stroke.at(share) - origin).abs() <= self.merge_distance();
            cracks[crack].on_boundary && is_in_line(0.0) && is_in_line(0.5)
        };
        let sides =
            self.loops.iter().enumerate().flat_map(|(ring, sides)| {
                sides.iter().map(move |side| (side.stroke, Beyond::Boundary(ring)))
            });
        let others = cracks.iter().enumerate().filter(move |other| other.0 != crack);
        let flanks =
            others.flat_map(|(other, path)| path.strokes().map(move |stroke| (stroke, Beyond::Flank(other))));
        sides.chain(flanks).filter(move |own| !is_mirror(&own.0))
    }

    /// The ligament that would fail if a tip ran on in a direction: to the first thing in its way, or to a tip that faces it.
    pub fn ligament_ahead(
        &self,
        cracks: &[CrackPath],
        [crack, end]: [usize; 2],
        direction: DVec2,
    ) -> Option<Ligament> {
        let tip = cracks[crack].end(end).0;
        let ray = Stroke::line(tip, tip + direction * 2.0 * self.size());
        let mut found = Vec::new();
        for (stroke, beyond) in self.obstacles(cracks, crack) {
            found.extend(stroke.crossings(&ray, self.tolerance()).map(|to| (to, beyond)));
        }
        let faces = |own: &(DVec2, Beyond)| {
            (own.0 - tip).normalize_or_zero().dot(direction) > FACING && self.is_in_sight(cracks, tip, own.0)
        };
        found.extend(opposed_tips(cracks, [crack, end]).filter(faces));
        Self::shortest(cracks, [crack, end], found)
    }

    /// The shortest ligament of a tip, in any direction but backwards.
    pub fn shortest_ligament(&self, cracks: &[CrackPath], [crack, end]: [usize; 2]) -> Option<Ligament> {
        let (tip, direction) = cracks[crack].end(end);
        let nearest =
            self.obstacles(cracks, crack).map(|(stroke, beyond)| (stroke.at(stroke.nearest(tip)), beyond));
        let mut found: Vec<_> = nearest.chain(opposed_tips(cracks, [crack, end])).collect();
        found.retain(|own| (own.0 - tip).normalize_or_zero().dot(direction) > BEHIND);
        Self::shortest(cracks, [crack, end], found)
    }

    fn is_in_sight(&self, cracks: &[CrackPath], from: DVec2, to: DVec2) -> bool {
        self.free_run(cracks, from, (to - from).normalize()) >= from.distance(to) - self.merge_distance()
    }

    /// A flank cannot be met close to its tip, since no mesh could hold the stub. The ligament is then taken to that tip if
    /// the two are opposed. If they run side by side, there is none until one has gone ahead.
    fn shortest(
        cracks: &[CrackPath],
        [crack, end]: [usize; 2],
        ends: Vec<(DVec2, Beyond)>,
    ) -> Option<Ligament> {
        let tip = cracks[crack].end(end).0;
        let (mut to, mut beyond) =
            ends.into_iter().min_by(|a, b| a.0.distance(tip).total_cmp(&b.0.distance(tip)))?;
        if let Beyond::Flank(other) = beyond {
            let is_close = |&own: &usize| {
                cracks[other].tips[own] && cracks[other].end(own).0.distance(to) <= 0.5 * to.distance(tip)
            };
            if let Some(own) = (0..2).find(is_close) {
                (to, beyond) =
                    opposed_tips(cracks, [crack, end]).find(|found| found.1 == Beyond::Tip(other, own))?;
            }
        }
        Some(Ligament { to, length: to.distance(tip), beyond })
    }

    /// How some cracks hang together.
    pub fn network(&self, cracks: &[CrackPath]) -> Network {
        let (loops, merge) = (self.loops.len(), self.merge_distance());
        let mut junctions: Vec<DVec2> = Vec::new();
        for (path, end) in
            cracks.iter().flat_map(|path| [(path, 0), (path, 1)]).filter(|(path, end)| !path.tips[*end])
        {
            if junctions.iter().all(|at| at.distance(path.end(end).0) > merge) {
                junctions.push(path.end(end).0);
            }
        }

        let (mut joined, mut mouths, mut severs) =
            (DisjointSets::new(loops + cracks.len()), vec![Vec::new(); loops], false);
        let mut within = DisjointSets::new(loops + cracks.len());
        for at in junctions {
            let ring = (0..loops).find(|&ring| self.distance_to_loop(ring, at) <= merge);
            let touching: Vec<_> = (0..cracks.len())
                .filter(|&own| cracks[own].strokes().any(|stroke| stroke.distance(at) <= merge))
                .collect();
            // A crack along a side is one half of a crack, and encloses nothing.
            let ring = ring.filter(|_| touching.iter().all(|&own| !cracks[own].on_boundary));
            mouths
                .iter_mut()
                .enumerate()
                .filter(|own| Some(own.0) == ring)
                .for_each(|own| own.1.push((at, touching[0])));
            let members: Vec<_> =
                ring.into_iter().chain(touching.iter().map(|crack| loops + crack)).collect();
            for pair in members.windows(2) {
                severs |= joined.lowest(pair[0]) == joined.lowest(pair[1]);
                joined.join(pair[0], pair[1]);
                if pair[0] != 0 {
                    within.join(pair[0], pair[1]);
                }
            }
        }
        severs |= (0..cracks.len())
            .any(|own| cracks[own].on_boundary && self.whole_stretches(cracks, own, 1).is_empty());
        Network { groups: (0..loops + cracks.len()).map(|own| within.lowest(own)).collect(), mouths, severs }
    }

    /// The distance from a point to one loop of the boundary.
    pub fn distance_to_loop(&self, ring: usize, point: DVec2) -> f64 {
        least_distance(self.loops[ring].iter().map(|side| &side.stroke), point)
    }

    /// The direction into the material from a point of a loop.
    pub fn inwards(&self, ring: usize, point: DVec2) -> DVec2 {
        /// The share of a side over which its direction is taken.
        const SHORT: f64 = 1e-3;
        let strokes = self.loops[ring].iter().map(|side| side.stroke);
        let stroke = strokes
            .min_by(|a, b| a.distance(point).total_cmp(&b.distance(point)))
            .unwrap_or(self.loops[ring][0].stroke);
        let share = stroke.nearest(point);
        let across = (stroke.at(share + SHORT) - stroke.at(share - SHORT)).perp();
        across.normalize()
            * if self.contains(stroke.at(share.clamp(SHORT, 1.0 - SHORT)) + across) { 1.0 } else { -1.0 }
    }

    /// In a half model: where the side that a crack runs along starts again beyond one of its ends, if no crack is there.
    pub fn side_beyond(&self, cracks: &[CrackPath], [crack, end]: [usize; 2]) -> Option<DVec2> {
        let (at, direction) = cracks[crack].end(end);
        let start = self
            .whole_stretches(cracks, crack, end)
            .into_iter()
            .find(|&start| (start - at).dot(direction) > self.merge_distance())?;
        let is_cracked = cracks
            .iter()
            .flat_map(CrackPath::strokes)
            .any(|stroke| stroke.distance(start) <= self.merge_distance());
        (!is_cracked).then_some(start)
    }

    /// The distance from a point to the nearest border of a region.
    pub fn distance_to_regions(&self, point: DVec2) -> f64 {
        least_distance(self.regions.iter().flat_map(|region| &region.outline), point)
    }
}

/// The tips of other cracks that run against one.
fn opposed_tips(cracks: &[CrackPath], [crack, end]: [usize; 2]) -> impl Iterator<Item = (DVec2, Beyond)> {
    let ends =
        (0..cracks.len()).filter(move |&other| other != crack).flat_map(|other| [(other, 0), (other, 1)]);
    let is_opposed = move |&(other, own): &(usize, usize)| {
        cracks[other].tips[own] && cracks[other].end(own).1.dot(cracks[crack].end(end).1) < 0.0
    };
    ends.filter(is_opposed).map(|(other, own)| (cracks[other].end(own).0, Beyond::Tip(other, own)))
}

impl Ligament {
    /// Takes a tip across it.
    pub fn fail(&self, cracks: &mut [CrackPath], [crack, end]: [usize; 2]) {
        cracks[crack].extend(end, self.to);
        cracks[crack].tips[end] = false;
        if let Beyond::Tip(other, its_end) = self.beyond {
            cracks[other].tips[its_end] = false;
        }
    }
}
