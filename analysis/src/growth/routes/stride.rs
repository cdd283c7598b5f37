//! One step of the fronts in a solid: how fast each point goes, and where.
//!
//! Each step is taken twice. An elastic trial goes where the points head now; the step itself takes the mean of the
//! directions, and of the rates, at the two ends of that trial. Shape and life are then of second order in its length.

use crate::fracture::{MeasuredFront, Station};
use crate::growth::driving_force::{DrivingForce, held_at_surfaces};
use crate::growth::travel::{matches, mean_rate, stations_on};
use crate::job::Job;
use crate::solution::Cracked;
use glam::DVec3;
use karb_fatigue::damp_waves;
use karb_mesh::flaw::{Crack, FrontLine};

/// Without a law the points advance as J does, which is K to this power.
const EXPONENT_OF_J: f64 = 2.0;
/// A law counts as no flatter and no steeper than this.
const EXPONENTS: [f64; 2] = [1.0, 30.0];
/// A ripple of wave number k kinks itself by about this times k for each unit of its height.
const RIPPLE_STIFFNESS: f64 = 0.8;
/// Kinks are evened out over at least this many elements of the front.
const SHORTEST_RIPPLE: f64 = 1.5;
/// A point at this share of the fastest rate takes half of its kink. One that is all but shut has no direction.
const SLUGGISH: f64 = 0.01;
/// No step leaves the crack at a steeper angle than this, in degrees.
const STEEPEST_KINK: f64 = 72.0;

/// How the points of one front move.
#[derive(Clone)]
struct Moves {
    rates: Vec<f64>,
    kinks: Vec<f64>,
    /// The power of K with which the rates rise.
    exponent: f64,
}

/// How the points of every front move.
#[derive(Clone)]
pub(super) struct Stride {
    fronts: Vec<Moves>,
}

/// What a trial has found where one point of a front has gone.
#[derive(Clone, Copy)]
struct Arrival {
    /// The elastic driving J there, over that at the start.
    factor: f64,
    /// The ratio there.
    ratio: f64,
    /// The direction in which the point then heads.
    heading: DVec3,
}

fn kink_of(station: &Station) -> f64 {
    station.kink.map_or(0.0, |kink| kink.angle)
}

/// The elastic J that drives a station: of the range, or of the peak if the load is applied once.
fn elastic_drive(front: &MeasuredFront, station: &Station) -> f64 {
    let k = if station.delta_k == [0.0; 3] { station.k } else { station.delta_k };
    front.elastic_j(station.of_driving(k)) * station.kink.map_or(1.0, |kink| kink.gain)
}

/// The rate at each point of a line: where it has arrived, or else where it is.
fn rates(job: &Job, state: &Cracked, front: &MeasuredFront, arrivals: &[Option<Arrival>]) -> Vec<f64> {
    let (force, mirrored) = (DrivingForce::new(job, state, front), front.stations.len() - arrivals.len());
    let rate = |index: usize, station: &Station| {
        let arrival = arrivals[index.abs_diff(mirrored)];
        let (factor, ratio) = arrival.map_or((1.0, station.ratio), |arrival| (arrival.factor, arrival.ratio));
        let station = Station { ratio, ..station.clone() };
        force.as_ref().map_or(factor * station.j_max, |force| force.local_rate(&station, factor))
    };
    held_at_surfaces(front, rate).split_off(mirrored)
}

impl Stride {
    /// Where the points of a state head now.
    pub fn new(job: &Job, state: &Cracked) -> Self {
        let moves = |((_, line), front): ((&Crack, &FrontLine), &MeasuredFront)| {
            let exponent =
                DrivingForce::new(job, state, front).map_or(EXPONENT_OF_J, |force| force.exponent());
            Moves {
                rates: rates(job, state, front, &vec![None; line.points.len()]),
                kinks: stations_on(line, front).iter().map(kink_of).collect(),
                exponent: if exponent.is_nan() {
                    EXPONENT_OF_J
                } else {
                    exponent.clamp(EXPONENTS[0], EXPONENTS[1])
                },
            }
        };
        Self { fronts: state.lines().zip(&state.fronts).map(moves).collect() }
    }

    fn fastest(&self) -> f64 {
        self.fronts.iter().flat_map(|front| front.rates.iter().copied()).fold(0.0, f64::max)
    }

    /// The speed of each front's fastest point, over that of the fastest of all; `None` if none moves.
    pub fn speeds(&self) -> Option<Vec<f64>> {
        let fastest = Some(self.fastest()).filter(|rate| rate.is_normal())?;
        Some(
            self.fronts
                .iter()
                .map(|front| front.rates.iter().copied().fold(0.0, f64::max) / fastest)
                .collect(),
        )
    }

    /// The size of the kinks, as a mean in which fast points count most.
    pub fn mean_kink(&self) -> f64 {
        let points = || self.fronts.iter().flat_map(|front| front.rates.iter().zip(&front.kinks));
        points().map(|(rate, kink)| rate * kink.abs()).sum::<f64>()
            / points().map(|(rate, _)| rate).sum::<f64>()
    }

    /// The cracks of the state, with the advance of each point once the fastest has come a distance.
    pub fn sent(&self, state: &Cracked, distance: f64) -> Vec<Crack> {
        let (mut cracks, fastest) = (state.surfaces.clone(), self.fastest());
        for (line, moves) in cracks.iter_mut().flat_map(|crack| &mut crack.fronts).zip(&self.fronts) {
            let mut places = vec![0.0];
            for pair in line.points.windows(2) {
                places.push(places[places.len() - 1] + pair[0].at.distance(pair[1].at));
            }
            let speeds: Vec<_> = moves.rates.iter().map(|rate| rate / fastest).collect();
            let total: f64 = speeds.iter().sum();
            let usual = distance * speeds.iter().map(|speed| speed * speed).sum::<f64>()
                / total.max(f64::MIN_POSITIVE);

            let kinks = moves
                .kinks
                .iter()
                .zip(&speeds)
                .map(|(kink, speed)| kink * (speed * (1.0 + SLUGGISH)) / (speed + SLUGGISH));
            let element = line.length() / (places.len() - 1) as f64;
            let damped = |values: &[f64], reach: f64| damp_waves(&places, values, line.ends.is_none(), reach);
            let kinks =
                damped(&kinks.collect::<Vec<_>>(), RIPPLE_STIFFNESS * usual.max(SHORTEST_RIPPLE * element));
            let speeds = damped(&speeds, 0.5 * moves.exponent * usual);

            let steepest = STEEPEST_KINK.to_radians();
            for ((point, speed), kink) in line.points.iter_mut().zip(speeds).zip(kinks) {
                (point.advance, point.kink) = (speed.max(0.0), kink.clamp(-steepest, steepest));
            }
        }

        let points = || cracks.iter().flat_map(|crack| &crack.fronts).flat_map(|line| &line.points);
        let scale = distance / points().map(|point| point.advance).fold(f64::MIN_POSITIVE, f64::max);
        for point in cracks.iter_mut().flat_map(|crack| &mut crack.fronts).flat_map(|line| &mut line.points) {
            point.advance *= scale;
        }
        cracks
    }

    /// The moves at the end of a trial, for which the cracks of `start` were `sent` a distance.
    pub fn after_trial(
        &self,
        job: &Job,
        start: &Cracked,
        sent: &[Crack],
        trial: &Cracked,
        distance: f64,
    ) -> Self {
        let mut fronts = self.fronts.clone();
        for ((moves, line), front) in
            fronts.iter_mut().zip(sent.iter().flat_map(|crack| &crack.fronts)).zip(&start.fronts)
        {
            let arrivals = arrivals(line, front, trial, distance);
            moves.rates = rates(job, start, front, &arrivals);
            for ((kink, point), arrival) in moves.kinks.iter_mut().zip(&line.points).zip(arrivals) {
                // A front that keeps its plane is not to pick up the noise of its axes.
                if let Some(Arrival { heading, .. }) = arrival.filter(|_| front.stations[0].kink.is_some()) {
                    *kink += heading.dot(point.normal).atan2(heading.dot(point.ahead)) - point.kink;
                }
            }
        }
        Self { fronts }
    }

    /// By how much the logarithm of the rates differs in another stride, as a mean in which fast points count most.
    pub fn change_to(&self, other: &Self) -> f64 {
        let (mut sum, mut total) = (0.0, f64::MIN_POSITIVE);
        for (own, other) in self.fronts.iter().zip(&other.fronts) {
            for (&first, &last) in
                own.rates.iter().zip(&other.rates).filter(|(first, last)| *first * *last > 0.0)
            {
                sum += first * (last / first).ln().abs();
                total += first;
            }
        }
        sum / total
    }

    /// The mean moves over a share of the way to those of another stride.
    pub fn mean_towards(&self, other: &Self, share: f64) -> Self {
        let mut mean = self.clone();
        for (own, other) in mean.fronts.iter_mut().zip(&other.fronts) {
            for (rate, &last) in own.rates.iter_mut().zip(&other.rates) {
                let reached = if *rate * last > 0.0 { *rate * (last / *rate).powf(share) } else { last };
                *rate = mean_rate(*rate, reached);
            }
            for (kink, last) in own.kinks.iter_mut().zip(&other.kinks) {
                *kink += 0.5 * share * (last - *kink);
            }
        }
        mean
    }
}

/// For each point of a line that was sent some distance, what the trial has there; `None` if no front is near.
fn arrivals(line: &FrontLine, front: &MeasuredFront, trial: &Cracked, distance: f64) -> Vec<Option<Arrival>> {
    let lines: Vec<_> = trial.lines().map(|(_, line)| line).collect();
    let places: Vec<_> = line.points.iter().map(|point| point.advanced().at).collect();
    let mut arrivals = Vec::new();
    for (station, found) in stations_on(line, front).iter().zip(matches(trial, &places)) {
        let (line, measured) = (lines[found.front], &trial.fronts[found.front]);
        let (mut drive, mut peak_over_range, mut heading) = (0.0, 0.0, DVec3::ZERO);
        for (index, share) in found.points {
            let (mut point, station) = (line.points[index], &stations_on(line, measured)[index]);
            point.kink = kink_of(station);
            drive += share * elastic_drive(measured, station);
            peak_over_range += share / (1.0 - station.ratio);
            heading += share * point.advanced().ahead;
        }
        let factor = drive / elastic_drive(front, station);
        arrivals.push((found.distance < distance && factor.is_finite()).then_some(Arrival {
            factor,
            ratio: 1.0 - peak_over_range.recip(),
            heading,
        }));
    }
    arrivals
}
