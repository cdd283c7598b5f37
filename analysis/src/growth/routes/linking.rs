//! What follows when a ligament of a plane part fails: cracks link up, enter holes, and go on beyond them.

use super::route::Next;
use super::tips::{Datums, Tip, tips_of};
use crate::Failure;
use crate::figures::spot;
use crate::growth::driving_force::DrivingForce;
use crate::growth::front_changes::{ChangeKind, FrontChange};
use crate::growth::life::Leap;
use crate::growth::stop_criteria::{End, Stop, nearest};
use crate::job::{Cracks, PathPlan};
use crate::solution::{Cracked, Effort, FarSide, Outcome, Solutions};
use glam::DVec2;
use karb_fatigue::initiation::LONGEST_LIFE;
use karb_mesh::plate::{Beyond, CrackPath, Ligament};
use std::sync::atomic::AtomicBool;

/// A tip that is this near to fracture runs when another does.
const RUNS_TOO: f64 = 0.98;
/// Each state of a leap adds this share of the part's size to the progress, to tell it from the one before.
const MARK: f64 = 1e-7;
/// A continuing flaw takes at most this share of its ligament.
const SHARE_OF_LIGAMENT: f64 = 0.5;
/// Two cracks are on opposite sides of a hole below this cosine: 135° apart.
const OPPOSITE: f64 = -0.707;

/// The cracks as they are joined, and those that are yet to start.
#[derive(Clone)]
pub(super) struct Links<'a> {
    plan: &'a PathPlan,
    pub datums: Datums<'a>,
    /// The far sides on which no crack has started yet, each with the crack that led there and its share of the life
    /// that is used up.
    waiting: Vec<(FarSide, usize, f64)>,
    /// The places of holes beyond which nothing starts, since the model gives no flaw for that.
    pub unattended: Vec<DVec2>,
}

/// The cracks on their way through a leap.
struct Leaping {
    paths: Vec<CrackPath>,
    progress: f64,
    leap: Leap,
}

impl Leaping {
    fn from(last: &Cracked) -> Self {
        let paths = if let Cracks::Paths { paths, .. } = &last.cracks { paths.clone() } else { Vec::new() };
        Self { paths, progress: last.progress, leap: Leap { changes: Vec::new(), delay: 0.0 } }
    }

    fn ended(self, stop: Stop) -> Next {
        Next::End(End { changes: self.leap.changes, ..stop.into() })
    }
}

impl<'a> Links<'a> {
    pub fn new(plan: &'a PathPlan) -> Self {
        Self { plan, datums: Datums::new(plan), waiting: Vec::new(), unattended: Vec::new() }
    }

    /// Whether the failure of a ligament would cut a piece off the part, and whether any crack could go on after it.
    pub fn outlook(&self, paths: &[CrackPath], tip: Tip, ligament: &Ligament) -> [bool; 2] {
        let mut paths = paths.to_vec();
        ligament.fail(&mut paths, tip);
        [
            self.plan.plate.network(&paths).severs,
            self.plan.continuing.is_some() || !tips_of(&paths).is_empty(),
        ]
    }

    /// Takes a tip across its ligament, unless that severs the part.
    fn fail(&mut self, cracks: &mut Leaping, tip: Tip, ligament: &Ligament) -> bool {
        let (plate, paths) = (&self.plan.plate, &mut cracks.paths);
        let length = self.datums.length(paths, tip) + ligament.length;
        ligament.fail(paths, tip);
        let network = plate.network(paths);
        if network.severs {
            return false;
        }
        self.datums.rejoin(paths, tip[0]);

        let in_line = paths[tip[0]].on_boundary.then(|| plate.side_beyond(paths, tip)).flatten();
        let kind = match ligament.beyond {
            Beyond::Boundary(0) if in_line.is_none() => ChangeKind::BreakThrough,
            Beyond::Boundary(ring) if ring == 0 || network.mouths[ring].len() == 1 => ChangeKind::Hole,
            _ => ChangeKind::LinkUp,
        };
        let joined = tips_of(paths).into_iter().filter(|own| network.joins(own[0], tip[0]));
        let length = joined.map(|own| self.datums.length(paths, own)).reduce(f64::max).unwrap_or(length);
        cracks.leap.changes.push(FrontChange { kind, length, place: ligament.to.extend(0.0) });

        // A hole has a far side if its cracks all open on one. A tip that is left among them is shielded now.
        let is_one_sided = |ring: usize| {
            let ways = || network.mouths[ring].iter().map(|mouth| plate.inwards(ring, mouth.0));
            ways().all(|way| ways().all(|other| way.dot(other) > OPPOSITE))
        };
        let mut sides = Vec::from_iter(
            in_line
                .filter(|_| kind == ChangeKind::Hole)
                .map(|at| (FarSide::InLine(at, paths[tip[0]].end(tip[1]).1), at)),
        );
        for (ring, mouths) in network.mouths.iter().enumerate().skip(1) {
            if let Some(&(mouth, _)) = mouths.iter().find(|own| network.joins(own.1, tip[0]))
                && is_one_sided(ring)
            {
                sides.push((FarSide::Hole(ring), mouth));
            }
        }
        self.waiting.retain(|own| !matches!(own.0, FarSide::Hole(ring) if !is_one_sided(ring)));
        for (side, mouth) in sides {
            if self.plan.continuing.is_none() {
                self.unattended.push(mouth);
            } else if self.waiting.iter().all(|own| own.0 != side) {
                self.waiting.push((side, tip[0], 0.0));
            }
        }
        true
    }

    /// Starts the cracks that are due, some cycles after the last look. If `waits`, the cycles go on until one is. Returns
    /// whether the part stands.
    fn start_flaws(
        &mut self,
        solutions: Solutions,
        cracks: &mut Leaping,
        cycles: f64,
        waits: bool,
    ) -> Result<bool, Failure> {
        let Some(continuing) = self.plan.continuing.filter(|_| !self.waiting.is_empty()) else {
            return Ok(true);
        };
        let (plate, sides) = (&self.plan.plate, self.waiting.iter().map(|own| own.0).collect::<Vec<_>>());
        cracks.progress += MARK * plate.size();
        let state = self.datums.state(cracks.paths.clone(), cracks.progress);
        let Some(starts) = solutions.far_sides(&state, &sides, continuing.after_initiation)? else {
            return Ok(false);
        };

        let left = self.waiting.iter().zip(&starts).map(|(own, start)| (1.0 - own.2) * start.life - cycles);
        let soonest = left.fold(f64::INFINITY, f64::min).max(0.0);
        let delay = if waits && soonest < 0.1 * LONGEST_LIFE { soonest } else { 0.0 };
        cracks.leap.delay += delay;

        for ((side, crack, used), start) in std::mem::take(&mut self.waiting).into_iter().zip(starts) {
            if (1.0 - used) * start.life - cycles > delay {
                self.waiting.push((side, crack, used + (cycles + delay) / start.life));
                continue;
            }
            let direction = match side {
                FarSide::Hole(ring) => plate.inwards(ring, start.at),
                FarSide::InLine(_, direction) => direction,
            };
            let length = continuing.length.min(
                SHARE_OF_LIGAMENT
                    * plate.free_run(
                        &cracks.paths,
                        start.at + direction * 1e-2 * continuing.length,
                        direction,
                    ),
            );
            let points = vec![start.at, start.at + direction * length];
            cracks.paths.push(CrackPath {
                points,
                tips: [false, true],
                on_boundary: matches!(side, FarSide::InLine(..)),
            });
            self.datums.rejoin(&cracks.paths, crack);
        }
        Ok(true)
    }

    fn solve(&self, solutions: Solutions, cracks: &mut Leaping) -> Result<Outcome, Failure> {
        cracks.progress += MARK * self.plan.plate.size();
        solutions.cracked(
            &self.datums.state(cracks.paths.clone(), cracks.progress),
            Effort::WholeCycle,
            &AtomicBool::new(false),
        )
    }

    /// Starts any flaws, and solves what has come of a leap.
    fn land(&mut self, solutions: Solutions, mut cracks: Leaping) -> Result<Next, Failure> {
        let waits = tips_of(&cracks.paths).is_empty();
        if !self.start_flaws(solutions, &mut cracks, 0.0, waits)? {
            return Ok(cracks.ended(Stop::Collapse));
        }
        if tips_of(&cracks.paths).is_empty() {
            return Ok(cracks.ended(if self.waiting.is_empty() { Stop::Boundary } else { Stop::Arrest }));
        }
        Ok(match self.solve(solutions, &mut cracks)? {
            Outcome::Solved(solution) => Next::Leap(solution, cracks.leap),
            Outcome::Collapsed(_) => cracks.ended(Stop::Collapse),
        })
    }

    /// What follows once a tip has all but crossed its ligament.
    pub fn arrive(
        &mut self,
        solutions: Solutions,
        last: &Cracked,
        tip: Tip,
        ligament: &Ligament,
    ) -> Result<Next, Failure> {
        let mut cracks = Leaping::from(last);
        if self.fail(&mut cracks, tip, ligament) {
            self.land(solutions, cracks)
        } else {
            Ok(Next::End(Stop::Boundary.into()))
        }
    }

    /// The cracks that have started beyond holes in the cycles up to a state, if any have; or that do next, if it `waits`.
    pub fn initiate(
        &mut self,
        solutions: Solutions,
        last: &Cracked,
        cycles: f64,
        waits: bool,
    ) -> Result<Option<Next>, Failure> {
        let mut cracks = Leaping::from(last);
        let count = cracks.paths.len();
        if !self.start_flaws(solutions, &mut cracks, cycles, waits)? || cracks.paths.len() == count {
            return Ok(None);
        }
        Ok(Some(match self.solve(solutions, &mut cracks)? {
            Outcome::Solved(solution) => Next::Leap(solution, cracks.leap),
            Outcome::Collapsed(_) => cracks.ended(Stop::Collapse),
        }))
    }

    /// What follows once a tip has reached the toughness. It runs until something stops it, and so may others then. The
    /// part breaks unless that comes to rest.
    pub fn run(
        &mut self,
        solutions: Solutions,
        last: &Cracked,
        turn: impl Fn(&Cracked, usize) -> f64,
    ) -> Result<Next, Failure> {
        let (before, breaks) = (self.clone(), || Ok(Next::End(Stop::Toughness.into())));
        let (mut cracks, mut latest) = (Leaping::from(last), None::<Box<Cracked>>);
        // Each round ends a tip, and starts no more than there are holes.
        loop {
            let state = latest.as_deref().unwrap_or(last);
            let nearness: Vec<_> = DrivingForce::of_fronts(solutions.job, state)
                .map(|force| force.nearness_to_fracture())
                .collect();
            let mut running: Vec<_> = tips_of(&cracks.paths).into_iter().enumerate().collect();
            running.sort_by(|a, b| nearness[b.0].total_cmp(&nearness[a.0]));
            // At the first end all that are there run together. After it the worst runs, and may relieve the others.
            let count = running.iter().filter(|own| latest.is_none() && nearness[own.0] >= RUNS_TOO).count();

            for &(front, tip) in &running[..count.max(1)] {
                let direction =
                    DVec2::from_angle(turn(state, front)).rotate(cracks.paths[tip[0]].end(tip[1]).1);
                if cracks.paths[tip[0]].tips[tip[1]]
                    && !self
                        .plan
                        .plate
                        .ligament_ahead(&cracks.paths, tip, direction)
                        .is_some_and(|ahead| self.fail(&mut cracks, tip, &ahead))
                {
                    *self = before;
                    return breaks();
                }
            }

            match self.land(solutions, cracks)? {
                Next::Leap(solution, leap)
                    if nearest(solutions.job, &solution).is_fracture() && leap.delay == 0.0 =>
                {
                    cracks = Leaping { leap, ..Leaping::from(&solution) };
                    latest = Some(solution);
                }
                // With no tip left, a crack that has run out of the part has broken it for all that is known.
                Next::End(end)
                    if end.stop == Stop::Collapse
                        || end.changes.iter().any(|own| own.kind == ChangeKind::BreakThrough) =>
                {
                    if end.stop == Stop::Collapse {
                        *self = before;
                    }
                    return breaks();
                }
                Next::Leap(solution, leap)
                    if nearest(solutions.job, &solution).is_collapse() && leap.delay == 0.0 =>
                {
                    *self = before;
                    return breaks();
                }
                next => return Ok(next),
            }
        }
    }

    /// A warning, if the far side of a hole has been left whole.
    pub fn warning(&self) -> Option<String> {
        let first = self.unattended.first()?;
        Some(format!(
            "no crack is started beyond the hole at {}, since [crack] has no `continuing_flaw`; any life after it is reached may be far too long",
            spot(&first.to_array())
        ))
    }
}
