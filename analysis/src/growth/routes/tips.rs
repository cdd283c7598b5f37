//! The cracks of a plane part as they are now, with the lengths and the numbers of their tips.

use crate::fracture::Extent;
use crate::job::PathPlan;
use crate::solution::CrackState;
use glam::DVec2;
use karb_mesh::plate::CrackPath;

/// A crack that is within this share of the length at which it is to stop has that length.
pub(super) const AT_END: f64 = 1e-4;

/// One end of one crack.
pub(super) type Tip = [usize; 2];

/// The ends of some paths that are tips, in the order of their fronts.
pub(super) fn tips_of(paths: &[CrackPath]) -> Vec<Tip> {
    (0..paths.len())
        .flat_map(|crack| [[crack, 0], [crack, 1]])
        .filter(|&[crack, end]| paths[crack].tips[end])
        .collect()
}

/// What the length of each crack is measured from.
#[derive(Clone)]
pub(super) struct Datums<'a> {
    plan: &'a PathPlan,
    /// For each path: a point on it, and what is added to the way from there to each end.
    from: Vec<(DVec2, [f64; 2])>,
}

impl<'a> Datums<'a> {
    pub fn new(plan: &'a PathPlan) -> Self {
        Self { plan, from: plan.paths.iter().map(|path| (path.middle(), [0.0; 2])).collect() }
    }

    pub fn length(&self, paths: &[CrackPath], [crack, end]: Tip) -> f64 {
        paths[crack].length_to(end, self.from[crack].0) + self.from[crack].1[end]
    }

    /// Measures anew all that is joined to a crack. A tip's length is then its distance from the mouth on the outer
    /// boundary; or half that from the furthest other tip; or else that from the furthest end.
    pub fn rejoin(&mut self, paths: &[CrackPath], changed: usize) {
        self.from.extend(paths[self.from.len()..].iter().map(|path| (path.middle(), [0.0; 2])));
        let network = self.plan.plate.network(paths);
        let at = |[crack, end]: Tip| paths[crack].end(end).0;
        // In a half model, cracks hang together across the holes that they run into.
        let is_joined = |crack: usize| {
            network.joins(crack, changed)
                || (crack + 1 == paths.len() && paths[crack].on_boundary && crack >= self.plan.paths.len())
        };
        let tips: Vec<_> = tips_of(paths).into_iter().filter(|tip| is_joined(tip[0])).collect();
        let ends = (0..paths.len())
            .filter(|&crack| is_joined(crack))
            .flat_map(|crack| [at([crack, 0]), at([crack, 1])]);
        let mouth = network.mouths[0].iter().find(|mouth| is_joined(mouth.1));

        for &tip in &tips {
            let furthest = |places: &mut dyn Iterator<Item = DVec2>| {
                places.map(|own| own.distance(at(tip))).fold(0.0, f64::max)
            };
            let length = match mouth {
                Some(mouth) => mouth.0.distance(at(tip)),
                None if tips.len() > 1 => 0.5 * furthest(&mut tips.iter().map(|&other| at(other))),
                None => furthest(&mut ends.clone()),
            };
            self.from[tip[0]].1[tip[1]] += length - self.length(paths, tip);
        }
    }

    /// A tip keeps the number that it had at first, and a new one takes the next.
    fn number(&self, [crack, end]: Tip) -> usize {
        let first = tips_of(&self.plan.paths);
        first
            .iter()
            .position(|&own| own == [crack, end])
            .unwrap_or_else(|| first.len() + crack - self.plan.paths.len())
    }

    /// Some paths, as they are to be solved.
    pub fn state(&self, paths: Vec<CrackPath>, progress: f64) -> CrackState {
        let extent = |&tip: &Tip| {
            let (at, direction) = paths[tip[0]].end(tip[1]);
            let ahead = self
                .plan
                .plate
                .ligament_ahead(&paths, tip, direction)
                .map_or(f64::INFINITY, |own| own.length);
            let ligament = self.plan.plate.free_run(&paths, at, direction).min(ahead);
            let length = self.length(&paths, tip);
            let length = self.plan.end.filter(|end| (length / end - 1.0).abs() <= AT_END).unwrap_or(length);
            Extent { length, ligament, place: at.extend(0.0) }
        };
        let tips = tips_of(&paths);
        let (extents, tips) =
            (tips.iter().map(extent).collect(), tips.into_iter().map(|tip| self.number(tip)).collect());
        CrackState { cracks: self.plan.cracks(paths), progress, extents, tips, is_between: false }
    }
}
